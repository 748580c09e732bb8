"""`shockeq species import`: species files from other programs' data."""

import math
import sys
import textwrap
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from shockeq.cli.notes import note
from shockeq.cli.options.common import split_names
from shockeq.cli.options.grids import flag_of
from shockeq.core.errors import InputError, blaming
from shockeq.core.text_file import read_text
from shockeq.exchange.pressures import STANDARD_PRESSURES
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import Catalogue
from shockeq.library.names import resolve, suggest
from shockeq.report.destination import opened

# The readers are loaded inside the functions, so that other commands need not wait.
if TYPE_CHECKING:
    from shockeq.exchange.readers.entries import Draft, Skipped

_HEAT = ("name", "enthalpy", "enthalpy_at")
_TWIN = "another entry gives the same substance"
_FITS = ("species", "p0", "trust_names")
_OPTIONS = {
    "nist": (*_HEAT, "unit", "ionization_energy"),
    "glenn": _FITS,
    "chemkin": _FITS,
    "chemkin-transport": ("species",),
    "cantera": _FITS,
    "exomol": (*_HEAT, "formula", "spin_factor"),
}


@click.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--to",
    required=True,
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the species files. It is made if need be.",
)
@click.option(
    "--from",
    "kind",
    type=click.Choice(list(_OPTIONS), case_sensitive=False),
    help="The format, if it is not to be told from the content.",
)
@click.option("--overwrite", is_flag=True, help="Replace species that DIR has.")
@click.option(
    "--species",
    metavar="A,B",
    multiple=True,
    help="Fits, transport: import only these.",
)
@click.option(
    "--p0",
    type=click.Choice(list(STANDARD_PRESSURES), case_sensitive=False),
    help="Fits: their standard pressure, if it is not what the format says.",
)
@click.option(
    "--trust-names",
    is_flag=True,
    default=None,
    help="Fits: replace the species of an entry's name, whatever its heat of formation.",
)
@click.option("--name", metavar="SPECIES", help="NIST, ExoMol: the species.")
@click.option(
    "--enthalpy",
    type=float,
    metavar="KJ/MOL",
    help="NIST, ExoMol: the heat of formation. A known species keeps its own.",
)
@click.option(
    "--enthalpy-at",
    type=click.Choice(["0", "298.15"]),
    help="The temperature of --enthalpy, in K.  [default: 0]",
)
@click.option(
    "--unit",
    type=click.Choice(["cm-1", "eV", "Rydberg"], case_sensitive=False),
    help="NIST: the unit of the levels, if the header has none.",
)
@click.option(
    "--ionization-energy",
    type=click.FloatRange(0, min_open=True),
    metavar="EV",
    help="NIST: in place of the lowest Limit row.",
)
@click.option("--formula", metavar="FORMULA", help="ExoMol: if the name is not one.")
@click.option(
    "--spin-factor",
    type=click.IntRange(1, 10**15),
    metavar="N",
    help="ExoMol: the product of 2I + 1 over the nuclei, which Q is divided by.",
)
def import_species(
    file: Path, to: Path, kind: str | None, overwrite: bool, **options: Any
) -> None:
    """Write species files from the data of other programs.

    FILE is a level export of NIST ASD, NASA Glenn's thermo.inp, Chemkin thermo or
    transport data, Cantera YAML, or an ExoMol partition function. What it lacks is asked
    for, and what cannot be imported is listed. The exit code is 1 if a species was left
    out for a fault or because DIR has it, and 2 if nothing was imported.

    \b
    Example:
      shockeq species import examples/argon-therm.dat --to my-species
    """
    from shockeq.exchange.effects import effects
    from shockeq.exchange.import_folder import Folder
    from shockeq.exchange.readers.detection import TITLES, detect

    given = {key: value for key, value in options.items() if value not in (None, ())}
    text = read_text(file)
    folder = Folder(to.expanduser())
    known = folder.known
    skipped: list[Skipped]
    with blaming(str(file)):
        kind = kind or detect(text)
        _check_options(given, kind, TITLES[kind])
        origin = f"{file.name} ({TITLES[kind]})"
        if kind in ("nist", "exomol"):
            drafts, skipped = [_from_levels(kind, text, file.name, given, known)], []
        elif kind == "chemkin-transport":
            drafts, skipped = _from_transport(text, origin, known)
        else:
            drafts, skipped = _from_fits(kind, text, origin, given, known)
        if "species" in given:
            drafts = _chosen(split_names(given["species"]), drafts, skipped)
            skipped = []
    written = []
    for draft in drafts:
        result = folder.add(draft, overwrite)
        if isinstance(result, Path):
            written.append(draft)
        else:
            skipped.append(result)
    _report(written, skipped)
    for title, words in effects(folder.added, known).items():
        _listed(f"Note: {title}:", words)
    if count := sum(one.name in bundled_entries() for one in folder.added):
        note(f"with --species-dir, this folder overrides {count} bundled species.")
    if count := sum("transport" in one.values for one in written):
        note(
            f"{count} species have Lennard-Jones parameters. With --species-dir, "
            "--transport takes those in place of the bundled tables."
        )
    if not written:
        raise InputError(f"{file}: nothing was imported")
    with opened(None) as stream:
        stream.write(
            f"{len(written)} species imported to {to} from {TITLES[kind]}, "
            f"{len(skipped)} skipped\n"
        )
    if not all(one.expected for one in skipped):
        raise click.exceptions.Exit(1)


def _check_options(given: dict[str, Any], kind: str, title: str) -> None:
    """Refuse the options that do not apply to a format, and numbers that are not finite."""
    for key, value in given.items():
        if key not in _OPTIONS[kind]:
            raise InputError(f"{flag_of(key)} does not apply to {title}")
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{flag_of(key)} must be a finite number")


def _on_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _ask(key: str, question: str) -> Any:
    """Prompt for what an option would have given. A script is told the option instead."""
    if not _on_terminal():
        raise InputError(
            f"the file does not give {question}. Give it with {flag_of(key)}."
        )
    option = next(one for one in import_species.params if one.name == key)
    return click.prompt(f"Give {question}", type=option.type, err=True)


def _from_levels(
    kind: str, text: str, file: str, given: dict[str, Any], known: Catalogue
) -> "Draft":
    """Return the one species of a file of NIST's levels or of ExoMol's Q."""
    from shockeq.exchange.level_drafts import Answers, atom_draft, table_draft
    from shockeq.exchange.readers.exomol import check_file_name, read_exomol
    from shockeq.exchange.readers.nist import read_nist

    if kind == "nist":
        return atom_draft(read_nist(text), file, Answers(given, _ask), known)
    check_file_name(file)
    return table_draft(read_exomol(text), file, Answers(given, _ask), known)


def _from_fits(
    kind: str, text: str, origin: str, given: dict[str, Any], known: Catalogue
) -> tuple[list["Draft"], list["Skipped"]]:
    """Return the species of a file of polynomial fits, and the entries left out."""
    from shockeq.exchange.fit_drafts import fit_drafts
    from shockeq.exchange.matching import substances
    from shockeq.exchange.readers.cantera import read_cantera
    from shockeq.exchange.readers.chemkin import read_chemkin
    from shockeq.exchange.readers.entries import FitEntry, Skipped
    from shockeq.exchange.readers.glenn import read_glenn

    readers = {"glenn": read_glenn, "chemkin": read_chemkin, "cantera": read_cantera}
    found = readers[kind](text)
    if not found:
        raise InputError("there is no species in it")
    entries = [one for one in found if isinstance(one, FitEntry)]
    if "p0" in given:
        pressure = STANDARD_PRESSURES[given["p0"]]
        entries = [replace(one, pressure=pressure) for one in entries]
    # Of two entries for one substance, the one that is asked for counts.
    wanted = split_names(given.get("species", ()))
    entries = [replace(one, rank=-1) if one.label in wanted else one for one in entries]
    kept, skipped = substances(entries, known, "trust_names" in given)
    skipped += [
        Skipped(f"{twin.label}={one.name}", _TWIN, expected=True)
        for one in kept
        for twin in one.twins
    ]
    skipped += [one for one in found if isinstance(one, Skipped)]
    return fit_drafts(kept, origin, known), skipped


def _from_transport(
    text: str, origin: str, known: Catalogue
) -> tuple[list["Draft"], list["Skipped"]]:
    """Return the species of Chemkin's transport data, and the entries left out."""
    from shockeq.exchange.fit_drafts import transport_drafts
    from shockeq.exchange.readers.chemkin import read_chemkin_transport

    return transport_drafts(read_chemkin_transport(text), origin, known)


def _chosen(
    wanted: list[str], drafts: list["Draft"], skipped: list["Skipped"]
) -> list["Draft"]:
    """Return the drafts that are named, in our spelling or in the source's."""
    by_name = {one.label: one for one in drafts} | {one.name: one for one in drafts}
    reasons = {one.label: one.reason for one in skipped}
    chosen = {}
    for text in wanted:
        name = resolve(text, by_name)
        if name is None:
            reason = reasons.get(text, f"not in the file.{suggest(text, by_name)}")
            raise InputError(f"--species: {text}: {reason}")
        chosen[by_name[name].name] = by_name[name]
    return list(chosen.values())


def _report(written: list["Draft"], skipped: list["Skipped"]) -> None:
    by_reason = defaultdict(list)
    for one in skipped:
        by_reason[one.reason].append(one.label)
    for reason, labels in by_reason.items():
        _listed(f"Skipped, {reason}:", list(dict.fromkeys(labels)))
    renamed = [
        f"{one.label}={one.name}"
        for one in written
        if one.label.casefold() != one.name.casefold()
    ]
    _listed("Renamed:", renamed)
    phases = [one.name for one in written if one.values.get("condensed")]
    _listed("Solids and liquids:", phases)


def _listed(title: str, words: list[str]) -> None:
    if not words:
        return
    # A damaged file must not send control codes to the terminal.
    text = "".join(c if c.isprintable() else "?" for c in " ".join([title, *words]))
    lines = textwrap.fill(
        text, 88, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    click.echo(lines, err=True)
