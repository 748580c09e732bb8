"""`shockeq species`: what the library holds, and whether a species file is valid."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from shockeq.cli.exchange.species_export import export_species
from shockeq.cli.exchange.species_import import import_species
from shockeq.cli.invocation import deliver
from shockeq.cli.options.common import names_option
from shockeq.cli.options.mixture import species_dir_option
from shockeq.cli.options.output import format_options, output_in
from shockeq.core.errors import InputError
from shockeq.library.bundled import Entry, bundled_folder
from shockeq.library.catalogue import (
    Catalogue,
    open_catalogue,
    species_files,
    user_folders,
)
from shockeq.library.elements import elements
from shockeq.library.mixtures.products import library_order
from shockeq.library.records import Species
from shockeq.library.species_file import SpeciesFile, read_species_file
from shockeq.report.destination import opened
from shockeq.report.results.species_list import listing_sheet
from shockeq.thermo.checks import doubts


@click.group(commands=[import_species, export_species])
def species() -> None:
    """List, show, check, import and export species.

    \b
    Examples:
      shockeq species list --elements N,O
      shockeq species show NO+
    """


@species.command("list")
@names_option("--elements", "symbols", "Only species made of these elements.")
@species_dir_option
@format_options
def list_species(
    symbols: list[str] | None, species_dirs: tuple[Path, ...], **options: Any
) -> None:
    """List the species, with their heats of formation.

    \b
    Example:
      shockeq species list --elements N,O
    """
    catalogue = open_catalogue(species_dirs)
    wanted = {symbol.capitalize() for symbol in symbols or elements()}
    if unknown := wanted - set(elements()):
        raise InputError(f"--elements: {min(unknown)} is not the symbol of an element")
    records = [catalogue.load(entry.name) for entry in catalogue.made_of(wanted)]
    rank = {symbol: number for number, symbol in enumerate(elements())}
    records.sort(key=library_order)
    records.sort(key=lambda one: sorted((rank[s] for s in one.elements), reverse=True))
    make = partial(listing_sheet, catalogue=catalogue)
    deliver(output_in(options), make, [records], len(records))


@species.command()
@click.argument("name", metavar="SPECIES")
@species_dir_option
def show(name: str, species_dirs: tuple[Path, ...]) -> None:
    """Show the data of a species, and their sources.

    \b
    Example:
      shockeq species show NO+
    """
    from shockeq.report.results.species_card import card  # which imports rich

    catalogue = open_catalogue(species_dirs)
    record = catalogue.load(name)
    with opened(None, styled=True) as stream:
        stream.write(card(record, catalogue.collisions, stream))


@species.command()
@click.argument("targets", metavar="[FILE|DIR|SPECIES]...", nargs=-1)
@species_dir_option
def check(targets: tuple[str, ...], species_dirs: tuple[Path, ...]) -> None:
    """Check species files, for their form and their physics.

    With nothing named, your species folders are checked or, if you have none, the
    bundled library. The exit code is 2 if a file cannot be used, and 1 if one can but
    looks wrong.

    \b
    Example:
      shockeq species check O2 CO2
    """
    folders = user_folders(species_dirs)
    paths = [
        path
        for target in targets or map(str, folders or [bundled_folder()])
        for path in _files_of(target, species_dirs)
    ]
    errors = []
    records: dict[str, Species] = {}
    files: list[SpeciesFile] = []
    for path in dict.fromkeys(paths):
        try:
            files.append(read_species_file(path))
        except InputError as error:
            errors.append(str(error))
            continue
        record = files[-1].species
        if record and (first := records.setdefault(record.name, record)) is not record:
            errors.append(f"{first.path} and {path} both define {record.name}")

    # Each file is judged beside the others, as it would be used.
    entries = {n: Entry.of(r) for n, r in records.items()}
    others = open_catalogue(species_dirs).entries if not errors else {}
    catalogue = Catalogue({**others, **entries})
    errors = errors or list(_transport_faults(files, catalogue))
    found = [
        f"{r.path}: {doubt}" for r in records.values() for doubt in doubts(r, catalogue)
    ]
    with opened(None) as stream:
        stream.writelines(f"Doubtful: {doubt}\n" for doubt in found)
        stream.write(
            f"{len(set(paths))} checked: {len(errors)} unusable, {len(found)} doubts\n"
        )
    if errors:
        raise InputError("\n".join(errors))
    if found:
        raise click.exceptions.Exit(1)


def _transport_faults(files: list[SpeciesFile], catalogue: Catalogue) -> Iterator[str]:
    """Yield the faults in the collision data of each file, and then between files."""
    from shockeq.library.collision_file import collisions_in  # seldom needed

    valid = []
    for file in files:
        try:
            collisions_in([file], catalogue.gas_named)
            valid.append(file)
        except InputError as error:
            yield str(error)
    try:
        collisions_in(valid, catalogue.gas_named)
    except InputError as error:
        yield str(error)


def _files_of(target: str, species_dirs: tuple[Path, ...]) -> list[Path]:
    """Return the species files of a folder, a file or the name of a species."""
    path = Path(target)
    # No shell of Windows expands *.toml.
    if path.suffix.lower() == ".toml" and not path.exists():
        return sorted(path.parent.glob(path.name)) or [path]
    if path.is_dir():
        if not (files := species_files(path)):
            raise InputError(f"{target}: there is no TOML file in this folder")
        return files
    if path.exists():
        return [path]
    return [Path(open_catalogue(species_dirs).load(target).path)]
