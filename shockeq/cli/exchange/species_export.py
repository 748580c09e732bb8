"""`shockeq species export`: our thermodynamics as fits that other programs read."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from shockeq.cli.notes import note
from shockeq.cli.options import common
from shockeq.cli.options.grids import read_axis
from shockeq.cli.options.mixture import note_fallbacks, species_dir_option
from shockeq.cli.options.output import overwrite_option
from shockeq.cli.options.physics import model_option
from shockeq.core.errors import InputError, blaming
from shockeq.core.quantities import TEMPERATURE
from shockeq.exchange.pressures import STANDARD_PRESSURES, in_words
from shockeq.library.catalogue import Catalogue, open_catalogue
from shockeq.library.mixtures.files import bundled_mixtures
from shockeq.library.mixtures.loading import load_mixture
from shockeq.library.mixtures.mixture import Mixture, gases_of
from shockeq.report.destination import opened
from shockeq.report.ownership import protect

if TYPE_CHECKING:
    from shockeq.exchange.writers.fitting import FittedSpecies

# A fit beyond these errors is named. One in G/RT moves a mole fraction by as much.
_ROUGH_CP, _ROUGH_G = 0.1, 0.01
_ROUGH = (
    f"the fit is off by over {100 * _ROUGH_CP:g} % in Cp or {_ROUGH_G:g} in G/RT. "
    "Narrow --T-range, or export to .yaml."
)


def _read_range(text: str) -> tuple[float, float]:
    ends = text.split(":")
    if len(ends) != 2 or not all(re.fullmatch(r"\s*[-+.\d][^,]*", T) for T in ends):
        raise InputError(f"--T-range {text:.60}: give low:high, as in 200:20000")
    axis = read_axis(",".join(ends), TEMPERATURE, "--T-range")
    # The header of thermo.inp holds two decimals.
    low, high = (round(float(T), 2) for T in axis.values)
    if high < low + 1:
        raise InputError(f"--T-range {text:.60}: low:high must rise, by 1 K or more")
    return low, high


@click.command("export")
@click.argument("targets", metavar="SPECIES...", nargs=-1, required=True)
@click.option(
    "--to",
    "path",
    required=True,
    metavar="FILE",
    type=common.FILE_TO_WRITE,
    help="The file to write: .yaml or .yml for Cantera, .inp for NASA CEA.",
)
@click.option(
    "--T-range",
    "T_range",
    default="200:20000",
    metavar="LOW:HIGH",
    callback=lambda _, __, text: _read_range(text),
    help="The temperatures to fit, in K unless a unit follows. Default: 200:20000.",
)
@common.choice_option(
    "--p0",
    STANDARD_PRESSURES,
    "1bar",
    "The standard pressure. Most Cantera mechanisms need 1atm. Default: 1bar.",
)
@common.names_option("--exclude", "exclude", "Leave these species out.")
@click.option("--no-ions", is_flag=True, help="Leave all charged species out.")
@click.option("--condensed", is_flag=True, help="Add a mixture's solids and liquids.")
@overwrite_option
@model_option
@species_dir_option
def export_species(
    targets: tuple[str, ...],
    path: Path,
    T_range: tuple[float, float],
    p0: str,
    exclude: list[str] | None,
    no_ions: bool,
    condensed: bool,
    overwrite: bool,
    model: str,
    species_dirs: tuple[Path, ...],
) -> None:
    """Write NASA-9 fits, as Cantera YAML or as thermo.inp.

    Each SPECIES is a species, or a mixture (air, a TOML file, N2:0.79,O2:0.21),
    which stands for all its products. The file gives the sources and the fit error
    of each.

    \b
    Examples:
      shockeq species export air --to air.yaml
      shockeq species export N2 O2 NO N O --to thermo.inp --T-range 200:6000
    """
    from shockeq.exchange.writers import cantera, glenn

    suffix = path.suffix.lower()
    if suffix not in (".yaml", ".yml", ".inp"):
        raise InputError(
            f"--to {path}: the extension sets the format. "
            "Use .yaml or .yml for Cantera, or .inp for NASA Glenn's thermo.inp."
        )
    if suffix == ".inp" and p0 != "1bar":
        raise InputError(f"--p0 {p0}: CEA takes every thermo.inp to be at 1 bar")
    writer = glenn if suffix == ".inp" else cantera
    protect(path, "--to", writer.holds_export, overwrite)
    catalogue = open_catalogue(species_dirs)
    load = partial(load_mixture, species_dirs=species_dirs, condensed=condensed or None)
    names, feed = _named(targets, catalogue, load)
    with blaming("--exclude"):
        excluded = catalogue.names_of(exclude or ())
    species = [catalogue.load(name) for name in names if name not in excluded]
    species = [one for one in species if not (no_ions and one.charge)]
    if not species:
        raise InputError("no species is left to export")
    note_fallbacks(species, model)

    if suffix == ".inp":
        fits = glenn.glenn_fits(species, model, *T_range)
        text = glenn.glenn_text(fits, model)
    else:
        fits = cantera.cantera_fits(species, model, *T_range)
        text = cantera.cantera_text(fits, model, feed, p0)
    with opened(path, "--to") as stream:
        stream.write(text)
    _report(fits, path, p0)


def _named(
    targets: Sequence[str], catalogue: Catalogue, load: Callable[[str], Mixture]
) -> tuple[list[str], dict[str, float]]:
    """Return the species that `targets` mean, and the first mixture's feed."""
    names: list[str] = []
    feed: dict[str, float] = {}
    for target in targets:
        whole = ":" in target or os.path.isfile(target)  # noqa: PTH113  (never raises)
        for text in [target] if whole else common.split_names((target,)):
            if text not in bundled_mixtures() and (name := catalogue.find(text)):
                names.append(name)
            else:
                mixture = load(text)
                names += gases_of(mixture).species
                feed = feed or mixture.composition
    return list(dict.fromkeys(names)), feed


def _report(fits: Sequence["FittedSpecies"], path: Path, p0: str) -> None:
    """Say what was written, how good the fits are, and which species are in doubt."""
    from shockeq.exchange.writers.fitting import span

    groups: dict[str, list[str]] = {}
    for one in fits:
        rough = one.errors.cp > _ROUGH_CP or one.errors.g > _ROUGH_G
        for caveat in (*one.caveats, _ROUGH) if rough else one.caveats:
            groups.setdefault(caveat, []).append(one.species.name)
    for caveat, names in groups.items():
        note(f"{', '.join(names)}: {caveat}")
    in_cp = max(fits, key=lambda one: one.errors.cp)
    in_g = max(fits, key=lambda one: one.errors.g)
    low, high = span(fits)
    click.echo(
        f"Wrote {len(fits)} species to {click.format_filename(path)}, "
        f"for {low:g} to {high:g} K at {in_words(p0)}.\n"
        f"Largest fit errors: {100 * in_cp.errors.cp:.2g} % in Cp "
        f"({in_cp.species.name}), {in_g.errors.g:.1e} in G/RT ({in_g.species.name}).",
        err=True,
    )
