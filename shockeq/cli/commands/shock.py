"""`shockeq shock`: the gas behind an incident shock and behind its reflection."""

from functools import partial
from typing import Any

from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.waves import shock_options, wave_job, wave_sheets
from shockeq.report.plots.sweeps import shock_states
from shockeq.report.results.waves.outlines import shock_outline
from shockeq.waves.shock import AIMS, check_aims, normal_shock


@grid_command()
@shock_options
@gas_options
def shock(source: str, **options: Any) -> None:
    """Find the gas behind an incident and a reflected shock.

    Give --p1 or --p5, and one of --us, --mach, --T2 and --T5. With --T5 and --p5, the
    result is the fill pressure and the speed that a shot needs.

    \b
    Examples:
      shockeq shock air --p1 1torr --us 3:7:1km/s
      shockeq shock H2:4,O2:2,Ar:94 --T5 1200 --p5 2 --p-unit torr
    """
    job = wave_job(source, options, partial(check_aims, aims=AIMS))
    job.deliver(wave_sheets(normal_shock, shock_outline), shock_states, states=3)
