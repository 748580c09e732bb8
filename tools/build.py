"""Write the species files that come from tables, and the index.

The rules are in docs/data.md.

python -m tools.build --glenn thermo.inp --atoms DIR --molecules DIR
"""

from pathlib import Path

import click

from shockeq.core.errors import InputError
from shockeq.library.bundled import INDEX, bundled_folder
from tools.drafts import new_drafts
from tools.files import library_files
from tools.index import index_text
from tools.sources import FILE, FOLDER, Sources, fuels, glenn_entries, kept


@click.command()
@click.option("--glenn", required=True, type=FILE, help="NASA Glenn's thermo.inp.")
@click.option("--atoms", required=True, type=FOLDER, help="The tables of atoms.")
@click.option("--molecules", required=True, type=FOLDER, help="Those of molecules.")
def build(glenn: Path, atoms: Path, molecules: Path) -> None:
    """Replace the species files, but for the common gases, the fuels and choices/kept.toml."""
    try:
        sources = Sources(glenn_entries(glenn), atoms, molecules)
        files = library_files(new_drafts(sources))
    except InputError as error:
        raise click.ClickException(str(error)) from None
    folder = bundled_folder()
    spared = {one.path for one in (*kept().values(), *fuels().values())}
    for path in {*folder.glob("*/*.toml")} - spared:
        path.unlink()
    for file, text in files.items():
        (folder / file).parent.mkdir(exist_ok=True)
        (folder / file).write_text(text, "utf-8", newline="\n")
    (folder / INDEX).write_text(index_text(), "utf-8", newline="\n")
    click.echo(f"{len(files)} species written to {folder}")


if __name__ == "__main__":
    build()
