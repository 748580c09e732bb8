"""`shockeq partition`: partition functions, and the thermodynamics that follow."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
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
from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError
from shockeq.core.quantities import INPUTS
from shockeq.library.catalogue import open_catalogue
from shockeq.library.records import Species
from shockeq.report.plots.canvas import Plot, check_parts
from shockeq.report.plots.gas import partition_functions
from shockeq.report.results.partition import partition_sheet
from shockeq.report.sheets import Sheet, Work
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF, filled
from shockeq.thermo.models import MODELS, check_model
from shockeq.thermo.partition import partition_of

_Part = list[tuple[int, Floats]]  # the places of some species, and temperatures of each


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
    "models",
    default="best",
    metavar="A[,B...]",
    help=f"{', '.join(MODELS)}. Several are shown side by side.",
)
@species_dir_option
@plot_option
@output_options
def partition(
    names: tuple[str, ...],
    T: Axis,
    cutoff: str,
    rydberg: bool,
    p0: float,
    models: str,
    species_dirs: tuple[Path, ...],
    **options: Any,
) -> None:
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
    catalogue = open_catalogue(species_dirs)
    records = [catalogue.load(name) for name in split_names(names) or names]
    note_spectra(catalogue, split_names(names))
    if rydberg:
        records = [filled(one, catalogue.next_ion(one)) for one in records]
    cutoffs = _read_cutoffs(cutoff)
    grid = Grid({"T": T})
    output = output_in(options)
    chosen = [check_model(m.lower(), "--model") for m in split_names((models,)) or [""]]
    for model in chosen:
        note_fallbacks(records, model)
    variants = len(chosen) * len(cutoffs)
    size = output.chunk_rows(40) // variants + 1

    def plot() -> Plot:
        check_parts(len(records), "species")
        check_parts(len(chosen) * min(len(cutoffs), grid.count), "curves")
        return partition_functions

    credit(records)
    work = Work(
        partial(_sheet, records, chosen, cutoffs, p0),
        _parts(len(records), grid, size),
    )
    deliver(output, work, grid.count * len(records) * variants, plot)


def _parts(species: int, grid: Grid, size: int) -> Iterator[_Part]:
    """Yield the rows of each sheet. Short results of several species share a table."""
    waiting: _Part = []
    for place in range(species):
        for chunk in grid.chunks(size):
            waiting.append((place, chunk["T"]))
            if sum(len(T) for _, T in waiting) >= size:
                yield waiting
                waiting = []
    if waiting:
        yield waiting


def _sheet(
    records: list[Species],
    models: list[str],
    cutoffs: list[float],
    p0: float,
    part: _Part,
) -> Sheet:
    groups = [
        [
            partition_of(records[place], T, model=model, cutoff=cutoff, p0=p0)
            for model in models
            for cutoff in cutoffs
        ]
        for place, T in part
    ]
    return partition_sheet(groups, models, cutoffs, p0)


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
