"""`shockeq nozzle`: the flow that a reservoir or a reflected shock gives a nozzle."""

from dataclasses import replace
from functools import partial
from typing import Any

from shockeq.cli.options.common import grid_options
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.waves import (
    deliver_waves,
    flow_option,
    is_default,
    shot_options,
    wave_job,
)
from shockeq.facilities.nozzle import check_nozzle
from shockeq.facilities.nozzle import nozzle as solve_nozzle
from shockeq.report.plots.waves import nozzle_states
from shockeq.report.results.waves.outlines import nozzle_outline


@grid_command()
@grid_options("T0", "p0")
@shot_options
@grid_options("nozzle.area_ratio", "pitot_ratio", "p_exit")
@flow_option
@gas_options
def nozzle(source: str, **options: Any) -> None:
    """Find the flow through a nozzle, as in a shock tunnel.

    The supply is a reservoir (--T0 and --p0), or a shot as for `shock`, with --relax-to
    for its measured pressure. Give one of --area-ratio, --pitot-ratio and --p-exit.

    \b
    Examples:
      shockeq nozzle air --T0 6000 --p0 100 --area-ratio 10,100 --flow frozen
      shockeq nozzle air --p1 2 --us 1679 --relax-to 19MPa --pitot-ratio 0.0105
    """
    if is_default("T1") and (options["T0"] or options["p0"]):
        options["T1"] = None  # a reservoir has no fill
    job = wave_job(source, options, check_nozzle)
    job = replace(job, layout=replace(job.layout, relaxed="p0"))

    plot = partial(nozzle_states, job.layout)
    deliver_waves(job, solve_nozzle, nozzle_outline, plot, states=6)
