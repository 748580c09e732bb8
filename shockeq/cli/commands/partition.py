"""`shockeq partition`: partition functions, and the thermodynamics that follow."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import click
import numpy as np

from shockeq.cli.invocation import credit, deliver
from shockeq.cli.options.common import (
    GRID_HELP,
    command,
    grid_options,
    split_names,
    value_option,
)
from shockeq.cli.options.grids import Axis, Grid, read_axis
from shockeq.cli.options.mixture import note_fallbacks, note_spectra, species_dir_option
from shockeq.cli.options.output import output_in, output_options, plot_option
from shockeq.core.errors import InputError
from shockeq.core.quantities import INPUTS
from shockeq.library.catalogue import open_catalogue
from shockeq.report.plots.canvas import Plot, check_parts
from shockeq.report.plots.gas import partition_functions
from shockeq.report.results.partition import Part, partition_sheet
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF, filled
from shockeq.thermo.models import MODELS, check_model


@command(GRID_HELP)
@click.argument("names", metavar="SPECIES...", nargs=-1, required=True)
@grid_options("T", required=True)
@click.option(
    "--cutoff",
    default=str(DEFAULT_CUTOFF),
    metavar="all|N",
    help=f"Sum levels below this effective quantum number. Default: {DEFAULT_CUTOFF}. "
    "A list or a range compares several.",
)
@click.option(
    "--rydberg", is_flag=True, help="First fill an atom's Rydberg series, to n = 40."
)
@value_option("partition.p0", "P")
@click.option(
    "--model",
    default="best",
    metavar="A[,B...]",
    help=f"{', '.join(MODELS)}. Several are shown side by side.",
)
@species_dir_option
@plot_option
@output_options
def partition(names: tuple[str, ...], T: Axis, p0: float, **options: Any) -> None:
    """Give partition functions, with G, H, S and Cp.

    SPECIES are names such as O2, NO+, Ar+2 or e-. Energies count from the lowest level,
    and nuclear spin is left out.

    \b
    Examples:
      shockeq partition O2 --T 5000
      shockeq partition N N+ --T 5000:20000:5000 --cutoff all
      shockeq partition Ar --T 20000 --cutoff 3.5:12.5:1 --rydberg
      shockeq partition CO --T 6000 --model best,rrho,horton,miner
    """
    catalogue = open_catalogue(options["species_dirs"])
    records = [catalogue.load(name) for name in split_names(names) or names]
    note_spectra(catalogue, split_names(names))
    if options["rydberg"]:
        records = [filled(one, catalogue.next_ion(one)) for one in records]
    cutoffs = _read_cutoffs(options["cutoff"])
    grid, output = Grid({"T": T}), output_in(options)
    models = split_names((options["model"],)) or [""]
    chosen = [check_model(model.lower(), "--model") for model in models]
    for model in chosen:
        note_fallbacks(records, model)
    variants = len(chosen) * len(cutoffs)
    size = output.chunk_rows(40) // variants + 1

    def plot() -> Plot:
        check_parts(len(records), "species")
        check_parts(len(chosen) * min(len(cutoffs), grid.count), "curves")
        return partition_functions

    credit(records)
    make = partial(partition_sheet, records, chosen, cutoffs, p0)
    rows = grid.count * len(records) * variants
    deliver(output, make, _parts(len(records), grid, size), rows, plot)


def _parts(species: int, grid: Grid, size: int) -> Iterator[Part]:
    """Yield the rows of each sheet. Short results of several species share a table."""
    waiting: Part = []
    for place in range(species):
        for chunk in grid.chunks(size):
            waiting.append((place, chunk["T"]))
            if sum(len(T) for _, T in waiting) >= size:
                yield waiting
                waiting = []
    if waiting:
        yield waiting


def _read_cutoffs(text: str) -> list[float]:
    """Return the effective quantum numbers of --cutoff, with infinity for `all`."""
    cutoffs: list[float] = []
    for part in text.lower().split(","):
        if part.strip() == "all":
            cutoffs.append(np.inf)
            continue
        axis = read_axis(part, INPUTS["cutoff"], "--cutoff")
        if axis.count > 1000:
            raise InputError("--cutoff: give at most 1000 values")
        cutoffs += axis.values.tolist()
    return cutoffs
