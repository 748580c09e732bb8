"""`shockeq flame`: the adiabatic state that a feed burns to."""

from dataclasses import replace
from functools import partial
from typing import Any

from shockeq.cli.job import Chunk, Job
from shockeq.cli.notes import note
from shockeq.cli.options.common import choice_option, grid_options
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.report.plots.gas import flames
from shockeq.report.results.composition import composition_sheet
from shockeq.report.results.state import columns_of
from shockeq.report.sheets import Sheet, quantity_column
from shockeq.waves.flame import HELD, flagged_places
from shockeq.waves.flame import flame as solve_flame


@grid_command()
@grid_options("T1", "T_oxidizer", "flame.p1")
@choice_option(
    "--constant",
    HELD,
    "p",
    "Burn at constant pressure (default), or at constant volume.",
)
@gas_options
def flame(source: str, constant: str, **options: Any) -> None:
    """Find the adiabatic flame of a feed.

    The flame is the equilibrium that the feed reaches from T1 and p1 with no heat lost.

    \b
    Examples:
      shockeq flame CH4 --phi 0.6:1.4:0.2
      shockeq flame RP-1 --oxidizer LOX --mass-ratio 2.4 --p1 60
      shockeq flame H2:2,O2:1 --p1 1,10 --constant v
    """
    job = Job.of(source, options)
    if options["T_oxidizer"] and options["diluent"]:
        note("the diluent enters at T1. To heat it, make it a part of --oxidizer.")
    job = job.titled(f"burnt at constant {HELD[constant]}")
    job.deliver(partial(_sheet, constant), flames)


def _sheet(constant: str, job: Job, chunk: Chunk) -> Sheet:
    burnt = job.solve(solve_flame, chunk, constant=constant)
    if not job.at_ratio and (burnt.T < burnt.initial.T + 1).all():
        note("this gas releases no heat. To burn a fuel in air, add --phi 1.")
    fill = columns_of(burnt.initial, ("T", "p"), job.layout.p_unit, "1")
    if burnt.oxidizer:
        fill.insert(1, quantity_column("T_oxidizer", chunk["T_oxidizer"]))
    sheet = composition_sheet(job.layout, burnt, fill=fill)
    return replace(sheet, places=flagged_places(burnt))
