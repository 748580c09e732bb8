"""`shockeq nozzle`: the flow that a reservoir or a reflected shock gives a nozzle."""

from itertools import combinations
from typing import Any

from shockeq.cli.options.common import choice_option, grid_options, is_default
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.waves import shot_options, wave_job, wave_sheets
from shockeq.facilities.nozzle import check_nozzle
from shockeq.facilities.nozzle import nozzle as solve_nozzle
from shockeq.report.plots.sweeps import nozzle_states
from shockeq.report.results.waves.outlines import nozzle_outline

_FLOWS = "equilibrium", "frozen", "vib-frozen"


@grid_command()
@grid_options("T0", "h0", "p0")
@shot_options
@grid_options("nozzle.area_ratio", "pitot_ratio", "p_exit", "mach_exit")
@choice_option(
    "--flow",
    [",".join(its) for count in (1, 2) for its in combinations(_FLOWS, count)],
    None,
    "In the expansion: equilibrium, frozen or vib-frozen. Default: as --gas. "
    "With equilibrium,frozen it freezes at the throat.",
    metavar="A[,B]",
)
@gas_options
def nozzle(source: str, **options: Any) -> None:
    """Find the flow through a nozzle, as in a shock tunnel.

    The supply is a reservoir (--p0, and --T0 or --h0), or a shot as for `shock`, with
    --relax-to for its measured pressure. Give one of --area-ratio, --pitot-ratio,
    --p-exit and --mach-exit.

    \b
    Examples:
      shockeq nozzle air --T0 6000 --p0 100 --area-ratio 10,100 --flow frozen
      shockeq nozzle air --p1 2 --us 1679 --relax-to 19MPa --pitot-ratio 0.0105
    """
    if is_default("T1") and (options["T0"] or options["h0"] or options["p0"]):
        options["T1"] = None  # a reservoir has no fill
    job = wave_job(source, options, check_nozzle).laid_out(relaxed="p0")
    job.deliver(wave_sheets(solve_nozzle, nozzle_outline), nozzle_states, states=6)
