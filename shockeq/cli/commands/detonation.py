"""`shockeq detonation`: the Chapman-Jouguet speed and state, and the spike before it."""

from typing import Any

import click

from shockeq.cli.options.common import grid_options
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.waves import wave_job, wave_sheets
from shockeq.report.plots.sweeps import detonation_states
from shockeq.report.results.waves.outlines import detonation_outline
from shockeq.waves.detonation import detonation as solve_detonation


@grid_command()
@grid_options("T1")
@grid_options("p1", required=True)
@click.option(
    "--reflected", is_flag=True, help="Add state 5, which the end wall must bear."
)
@gas_options
def detonation(source: str, **options: Any) -> None:
    """Find a mixture's Chapman-Jouguet detonation.

    \b
    Example:
      shockeq detonation H2:2,O2:1 --p1 0.1,1,10
    """
    sheets = wave_sheets(solve_detonation, detonation_outline)
    wave_job(source, options).deliver(sheets, detonation_states, states=4)
