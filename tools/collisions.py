"""Write the bundled collision data. DIR has the CSV tables that are named below.

python -m tools.collisions DIR
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import click

from shockeq.collisions.catalogue import SPECIES_FOLDER, TABLES_FOLDER
from shockeq.exchange.import_folder import species_toml
from shockeq.library.bundled import bundled_entries
from shockeq.library.collision_file import ELECTRON_INTEGRALS
from shockeq.library.elements import elements
from shockeq.library.species_file import FORMAT
from tools.sources import Row, Values, rows, rows_where

# Bound in a molecule, these atoms count for other than they do alone.
_IN_MOLECULES = {"H": (0.36, 1), "C": (1.4, 4), "N": (0.89, 5), "O": (0.89, 6)}
# From the same table as the others, as mendeleev 1.3 has it.
_ACTINIDES = {"Th": (32.156, 2), "Pa": (22.820, 2), "U": (19.116, 2)}
_ELEMENTS = """\
# symbol = [polarizability (cubic angstroms), outer electrons]
#
# A species with no polarizability of its own gets the sum over its atoms. The values are
# from Schwerdtfeger and Nagle's table of 2023, and Cl's from the CRC Handbook. Those of
# H, C, N and O are estimates for atoms that are bound.

"""


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def build(folder: Path) -> None:
    """Replace the collision data with those of the tables in FOLDER."""
    for path in SPECIES_FOLDER.glob("*.toml"):
        path.unlink()
    for name, section in _sections(folder).items():
        if name not in bundled_entries():
            raise click.ClickException(f"{name} is not a bundled species")
        values = {"format": FORMAT, "name": name, "transport": section}
        _write(SPECIES_FOLDER / f"{name}.toml", species_toml(values))
    _write(TABLES_FOLDER / "coulomb.toml", species_toml(_coulomb(folder)))
    _write(TABLES_FOLDER / "laricchiuta.toml", species_toml(_laricchiuta(folder)))
    _write(TABLES_FOLDER / "elements.toml", _ELEMENTS + species_toml(_elements(folder)))


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8", newline="\n")


def _sections(folder: Path) -> dict[str, Values]:
    sections: dict[str, Values] = defaultdict(dict)
    for row in rows(folder / "species.csv"):
        name, source = row["species"], row["alpha_source"]
        if not source.startswith(("Schwerdtfeger", "estimate")):
            sections[name]["polarizability"] = {
                "source": f"{source}. Electrons: {row['N_eff_source']}",
                "value": float(row["alpha_A3"]),
                "electrons": float(row["N_eff"]),
            }
    for (name,), its in _grouped(folder / "internal_factor.csv", "species"):
        curves = _curves(its, ["f"])
        curves["factor"] = curves.pop("f")
        sections[name]["internal"] = curves
    for (name,), its in _grouped(folder / "electron_neutral.csv", "species"):
        sections[name]["electron"] = _curves(its, ELECTRON_INTEGRALS)
    for pair, its in _grouped(folder / "pairs.csv", "a", "b"):
        name, other = sorted(pair, key=lambda one: bundled_entries()[one].charge != "0")
        estimated = its[0]["source"].startswith("estimate") or None
        sections[name].setdefault("pairs", []).append(
            {"with": other, "estimated": estimated}
            | _curves(its, ["Q11", "Q22", "Bstar"])
        )
    return sections


def _grouped(path: Path, *keys: str) -> list[tuple[tuple[str, ...], list[Row]]]:
    runs = groupby(rows(path), lambda row: tuple(row[key] for key in keys))
    return [(key, list(its)) for key, its in runs]


def _curves(its: Sequence[Row], keys: Iterable[str]) -> Values:
    runs = [list(run) for _, run in groupby(its, lambda row: row["source"])]
    sources = [
        f"From {run[0]['T_K']} K: " * (len(runs) > 1) + run[0]["source"] for run in runs
    ]
    values: Values = {"source": ". ".join(sources), "T": _column(its, "T_K")}
    return values | {key: _column(its, key) for key in keys if its[0][key]}


def _column(its: Sequence[Row], key: str) -> list[float]:
    return [float(row[key]) for row in its]


def _coulomb(folder: Path) -> Values:
    path = folder / "coulomb.csv"
    keys = [key for key in rows(path)[0] if key not in ("sign", "source")]
    values: Values = {
        "description": "Integrals of the screened Coulomb potential, times Tstar squared",
        "source": rows(path)[0]["source"],
    }
    for (sign,), its in _grouped(path, "sign"):
        values[sign] = {key: _column(its, key) for key in keys}
    return values


def _laricchiuta(folder: Path) -> Values:
    path = folder / "phenomenological.csv"
    values: Values = {
        "description": "For two neutrals: the coefficients of a1 to a7, by powers of beta",
        "source": rows(path)[0]["source"],
    }
    for name in ("Q11", "Q12", "Q13", "Q22"):
        its = rows_where(path, quantity=name)
        values[name] = [[float(row[f"c{n}"]) for n in range(3)] for row in its]
    return values


def _elements(folder: Path) -> Values:
    values = {
        row["species"]: (float(row["alpha_A3"]), int(float(row["N_eff"])))
        for row in rows(folder / "species.csv")
        if row["species"] in elements()
    }
    values |= _ACTINIDES | _IN_MOLECULES
    return {symbol: list(pair) for symbol, pair in values.items()}


if __name__ == "__main__":
    build()
