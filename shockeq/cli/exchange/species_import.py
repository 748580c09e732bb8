"""`shockeq species import`: species files from other programs' data."""

import math
import sys
import textwrap
from pathlib import Path
from typing import Any

import click

from shockeq.cli.notes import note
from shockeq.cli.options.common import choice_option, names_option
from shockeq.cli.options.grids import flag_of
from shockeq.core.errors import InputError, blaming
from shockeq.core.text_file import read_text
from shockeq.exchange.pressures import STANDARD_PRESSURES
from shockeq.library.bundled import bundled_entries
from shockeq.report.destination import opened

_HEAT = ("name", "enthalpy", "enthalpy_at")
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
@names_option("--species", "species", "Fits, transport: import only these.")
@choice_option(
    "--p0",
    STANDARD_PRESSURES,
    None,
    "Fits: their standard pressure, if it is not what the format says.",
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
@choice_option(
    "--unit",
    ["cm-1", "eV", "Rydberg"],
    None,
    "NIST: the unit of the levels, if the header has none.",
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
    # Loaded only now, so that other commands need not wait.
    from shockeq.exchange.effects import effects
    from shockeq.exchange.import_folder import Folder
    from shockeq.exchange.importing import TITLES, detect, drafts_of
    from shockeq.exchange.level_drafts import Answers

    given = {key: value for key, value in options.items() if value is not None}
    text, folder = read_text(file), Folder(to.expanduser())
    answers, known = Answers(given, _ask), folder.known
    with blaming(str(file)):
        kind = kind or detect(text)
        for key, value in given.items():
            if key not in _OPTIONS[kind]:
                raise InputError(f"{flag_of(key)} does not apply to {TITLES[kind]}")
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(f"{flag_of(key)} must be a finite number")
        drafts, skipped = drafts_of(kind, text, file.name, answers, known)
    written = []
    for draft in drafts:
        if refusal := folder.add(draft, overwrite):
            skipped.append(refusal)
        else:
            written.append(draft)

    by_reason: dict[str, list[str]] = {}
    for label, reason, _ in dict.fromkeys(skipped):
        by_reason.setdefault(reason, []).append(label)
    for reason, labels in by_reason.items():
        _listed(f"Skipped, {reason}:", labels)
    renamed = (one for one in written if one.label.casefold() != one.name.casefold())
    _listed("Renamed:", [f"{one.label}={one.name}" for one in renamed])
    _listed("Solids and liquids:", [one.name for one in folder.added if one.condensed])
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


def _on_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _ask(key: str, question: str) -> Any:
    """Prompt for what an option would have given. A script is told the option instead."""
    flag = flag_of(key)
    if not _on_terminal():
        raise InputError(f"the file does not give {question}. Give it with {flag}.")
    option = next(one for one in import_species.params if one.name == key)
    return click.prompt(f"Give {question}", type=option.type, err=True)


def _listed(title: str, words: list[str]) -> None:
    if not words:
        return
    # A damaged file must not send control codes to the terminal.
    text = "".join(c if c.isprintable() else "?" for c in " ".join([title, *words]))
    lines = textwrap.fill(
        text, 88, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    click.echo(lines, err=True)
