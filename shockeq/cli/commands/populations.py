"""`shockeq populations`: the number of particles in each level of a species."""

from functools import partial
from typing import Any

import click

from shockeq.analysis.populations import populations as solve_populations
from shockeq.cli.job import Chunk, Job
from shockeq.cli.notes import note
from shockeq.cli.options.common import split_names, value_option
from shockeq.cli.options.physics import method_option
from shockeq.cli.options.places import place_command, place_job, solved_place
from shockeq.core.errors import InputError
from shockeq.equilibrium.state import internals_of
from shockeq.report.plots.canvas import Plot, check_parts
from shockeq.report.plots.gas import boltzmann
from shockeq.report.results.analyses import levels_sheet
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import Sheet

_LEVELS_IN_A_TABLE = 30


@place_command
@click.option(
    "--of", required=True, multiple=True, metavar="A,B", help="Whose levels are listed."
)
@value_option("min_energy", "E")
@value_option("max_energy", "E")
@click.option("--rotational", is_flag=True, help="List a diatomic's rotational levels.")
@value_option("populations.length", "L")
@method_option
def populations(source: str, of: tuple[str, ...], **options: Any) -> None:
    """Give the number density in each level of a species.

    The species may be atoms, ions or diatomics. The levels are those of their partition
    functions.

    \b
    Examples:
      shockeq populations Ar:1,Fe:1e-4 --T 6000 --p 1 --of Fe,Fe+ --length 5cm
      shockeq populations Ar:1,Fe:1e-4 --p1 10torr --us 1700 --of Fe --max-energy 1eV
    """
    job = place_job(source, options)
    names = [job.request.species_named(name, "--of") for name in split_names(of) or of]
    own = {k: options[k] for k in ("min_energy", "max_energy", "rotational", "length")}
    names, (first, _) = [*dict.fromkeys(names)], solved_place(job, job.first)
    counts = [len(solve_populations(first, name, **own).level) for name in names]
    if not any(counts):
        raise InputError(f"{', '.join(names)}: no level is within those energies")
    is_cut = own["max_energy"] is None
    shown = max(_LEVELS_IN_A_TABLE // len(counts), 5) if is_cut else max(counts)

    def plot(layout: Layout) -> Plot:
        check_parts(job.grid.count * len(counts), "species and states of the gas")
        return boltzmann(layout)

    on_screen = sum(min(count, shown) for count in counts)
    job.deliver(partial(_sheet, own, names, shown), plot, 1, sum(counts), on_screen)


def _sheet(own: Any, names: list[str], shown: int, job: Job, chunk: Chunk) -> Sheet:
    state, columns = solved_place(job, chunk)
    levels = [solve_populations(state, name, **own) for name in names]
    is_frozen = ~internals_of(state).reacts
    for one in levels:
        if one.level and (is_frozen & (one.n == 0).all(axis=1)).any():
            note(f"where the gas is frozen, it has no {one.species}")
    return levels_sheet(job.layout, columns, levels, shown)
