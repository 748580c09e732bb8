"""`shockeq compose`: the equilibrium of a mixture over a grid of states."""

from dataclasses import replace
from functools import partial
from typing import Any

import click

from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import choice_option
from shockeq.cli.options.grid_command import gas_options, state_command, state_job
from shockeq.cli.options.physics import method_option
from shockeq.core.errors import InputError
from shockeq.core.quantities import FUEL_RATIOS
from shockeq.equilibrium.equilibrate import GASES, equilibrate
from shockeq.report.plots.gas import composition
from shockeq.report.results.composition import composition_sheet
from shockeq.report.sheets import Sheet


@state_command
@choice_option(
    "--gas", GASES, "equilibrium", "frozen gives the feed as it is, with no reaction."
)
@click.option(
    "--uncertainty",
    is_flag=True,
    help="Add each mole fraction's relative error, from the heats of formation.",
)
@click.option(
    "--derivatives",
    is_flag=True,
    help="Add cv, and the slopes of p in u and in rho, for flow solvers.",
)
@gas_options
@method_option
def compose(source: str, uncertainty: bool, **options: Any) -> None:
    """Solve a mixture's equilibrium over a grid of states.

    \b
    Examples:
      shockeq compose air --T 3000:10000:1000 --p 0.01,1,10
      shockeq compose Ar --T 8000:30000:log50 --p 10torr --as n -o argon.csv
      shockeq compose Ar --T 1eV --ne 1e16cm-3
    """
    job = state_job(source, options)
    if uncertainty:
        _check_error_bars(job)
    if options["gas"] == "frozen":
        job = job.titled("frozen")
    job.deliver(partial(_sheet, uncertainty), composition)


def _check_error_bars(job: Job) -> None:
    inputs = job.grid.axes.keys() - FUEL_RATIOS
    if inputs != {"T", "p"} or job.physics["method"] != "exact":
        raise InputError("--uncertainty needs --T and --p, and the exact method")
    if job.physics["gas"] == "frozen":
        raise InputError("--uncertainty is of an equilibrium, and not of --gas frozen")


def _sheet(error_bars: bool, job: Job, chunk: Chunk) -> Sheet:
    state, bars = job.solve(equilibrate, chunk), None
    if error_bars:
        from shockeq.analysis.sensitivity import uncertainty  # seldom needed

        physics = {name: job.physics[name] for name in ("model", "plasma", "eos")}
        bars = replace(job, physics=physics).solve(uncertainty, chunk)
    return composition_sheet(job.layout, state, bars)
