"""Write the files of the fuels and tracers that NASA Glenn lacks, and the index.

python -m tools.fuels DIR

DIR has the fits in Cantera's format in fuels.yaml. Its fuels.csv has name, dfH298_kJ_mol,
cp_source_T_min_K, cp_source_T_max_K, and cp_source, dfH_source and S_source as keys of
choices/credits.toml.
"""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.text_file import read_text
from shockeq.exchange.fit_drafts import fit_sections, formation_section
from shockeq.exchange.readers.cantera import read_cantera
from shockeq.exchange.readers.entries import FitEntry
from shockeq.library.bundled import INDEX, bundled_folder
from shockeq.library.species_file import FORMAT
from shockeq.thermo.curves import fit_functions
from tools.files import library_files
from tools.index import FUELS, index_text
from tools.sources import FOLDER, Row, Values, choices, rows

# A fit is trusted so far beyond its table, as Cp is by then near its classical limit.
_CONTINUED_TO = 2500.0  # K


def fuel_files(folder: Path) -> dict[str, str]:
    """Return the text of each fuel's file, by its path from the folder of the species.

    A fuel is left out unless choices/credits.toml has all of its sources.
    """
    fits = {one.label: one for one in read_cantera(read_text(folder / "fuels.yaml"))}
    drafts = []
    for row in rows(folder / "fuels.csv"):
        if not isinstance(entry := fits[row["name"]], FitEntry):
            raise click.ClickException(f"{entry.label}: {entry.reason}")
        if all(
            row[f"{key}_source"] in choices("credits") for key in ("cp", "dfH", "S")
        ):
            drafts.append(_draft(row, entry))
    return library_files(drafts, FUELS)


def _draft(row: Row, entry: FitEntry) -> Values:
    """Return a file under the table's own name: isomers are too alike to be matched."""
    cp, heat, entropy = (
        choices("credits")[row[f"{key}_source"]] for key in ("cp", "dfH", "S")
    )
    low, high = (float(row[f"cp_source_T_{end}_K"]) for end in ("min", "max"))
    trusted = _trusted_part(entry, low, max(high, _CONTINUED_TO))
    source = f"Cp from {low:g} to {high:g} K: {cp}."
    source += " Above that, a smooth continuation." * (trusted.joins[-1] > high)
    source += f" Entropy: {'the same' if entropy == cp else entropy}."
    enthalpy = 1000 * float(row["dfH298_kJ_mol"])
    return {
        "format": FORMAT,
        "name": row["name"],
        "composition": dict(entry.formula[0]),
        "charge": 0,
        "linear": False,
        "feed_only": True,
        "formation": formation_section(enthalpy, REFERENCE_TEMPERATURE, heat),
        "fit": fit_sections(trusted, "")["fit"] | {"source": source},
    }


def _trusted_part(entry: FitEntry, low: float, high: float) -> FitEntry:
    """Cut a fit to some temperatures (K), and to where its Cp starts to fall."""
    low, high = max(low, entry.joins[0]), min(high, entry.joins[-1])
    T = np.arange(1000, high + 1, 100.0)
    high = min([high, *T[:-1][np.diff(fit_functions(entry.fit, T).cp) < 0].tolist()])
    joins = [low, *(join for join in entry.joins if low < join < high), high]
    places = np.searchsorted(entry.joins, joins[1:]) - 1
    return replace(entry, joins=joins, rows=[entry.rows[place] for place in places])


@click.command()
@click.argument("tables", type=FOLDER)
def main(tables: Path) -> None:
    """Replace the files of the fuels."""
    files, folder = fuel_files(tables), bundled_folder()
    (folder / FUELS).mkdir(exist_ok=True)
    for path in (folder / FUELS).glob("*.toml"):
        path.unlink()
    for file, text in files.items():
        (folder / file).write_text(text, "utf-8", newline="\n")
    (folder / INDEX).write_text(index_text(), "utf-8", newline="\n")
    click.echo(f"{len(files)} species written to {folder / FUELS}")


if __name__ == "__main__":
    main()
