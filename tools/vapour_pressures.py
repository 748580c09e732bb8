"""Write the vapour pressures of the bundled gases that have no equation of state.

python -m tools.vapour_pressures vapour_pressures.csv

Its columns are name, over, form, A to F, T_min_K, T_max_K, source, Tc_K, pc_Pa and omega.
"""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.flags.vapours import CURVES
from shockeq.equilibrium.nonideal.fluids import fluid_names
from shockeq.library.bundled import bundled_entries
from tools.sources import FILE, Row, choices, rows, rows_where

_HEAD = """\
# Made by `python -m tools.vapour_pressures`. The rows hold T (K), the vapour pressure (Pa)
# and the liquid's density (mol/m^3, estimated as by Yamada and Gunn 1973), up to the
# critical point.
"""
_POWERS = {"wagner25": (1, 1.5, 2.5, 5), "wagner36": (1, 1.5, 3, 6)}
_STEP = 0.04  # in ln T, so that a straight line in 1 / T is within 1 % between rows


def curve_file(pieces: Sequence[Row]) -> str:
    """Return the file of a species. Where two pieces overlap, the warmer one counts."""
    pieces = sorted(pieces, key=lambda row: float(row["T_min_K"]))
    table: list[tuple[float, float]] = []
    sources = []
    for row in pieces:
        low, high = float(row["T_min_K"]), float(row["T_max_K"])
        T = np.geomspace(low, high, 2 + int(np.log(high / low) / _STEP)).round(2)
        table = [point for point in table if point[0] < low - 1]
        table += zip(T.tolist(), np.exp(_ln_p(row, T)).tolist(), strict=True)
        credit = choices("credits")[row["source"]]
        sources.append(f"{credit} ({row['over']}, {low:g} to {high:g} K)")
    Tc, pc, omega = (float(pieces[-1][key]) for key in ("Tc_K", "pc_Pa", "omega"))
    if table[-1][0] < 0.95 * Tc:
        table.append((Tc, pc))
        sources.append("from there straight in 1 / T to the critical point")
    lines = [_HEAD, f'source = "{"; ".join(sources)}"', "saturation = ["]
    for at, p in table:
        power = 1 + max(1 - at / Tc, 0) ** (2 / 7)
        volume = GAS_CONSTANT * Tc / pc * (0.29056 - 0.08775 * omega) ** power
        lines.append(f"  [{at:g}, {p:.5g}, {1 / volume:.0f}],")
    return "\n".join([*lines, "]\n"])


def _ln_p(row: Row, T: Floats) -> Floats:
    """Return ln of a vapour pressure (Pa) at T (K), in the form that its source uses."""
    A, B, C, D, E, F = (float(row[key] or 0) for key in "ABCDEF")
    if row["form"] == "antoine":
        return A - B / (T + C)
    if row["form"] == "dippr101":
        return np.asarray(A + B / T + C * np.log(T) + D * T**E)
    terms = np.maximum(1 - T / E, 0)[:, None] ** _POWERS[row["form"]]
    return np.asarray(np.log(F) + E / T * (terms @ [A, B, C, D]))


@click.command()
@click.argument("table", type=FILE)
def main(table: Path) -> None:
    """Replace the files of the vapour pressures."""
    names = {row["name"] for row in rows(table)} & bundled_entries().keys()
    files = {n: curve_file(rows_where(table, name=n)) for n in names - fluid_names()}
    CURVES.mkdir(exist_ok=True)
    for path in CURVES.glob("*.toml"):
        path.unlink()
    for name, text in files.items():
        (CURVES / f"{name}.toml").write_text(text, "utf-8", newline="\n")
    click.echo(f"{len(files)} curves written to {CURVES}")


if __name__ == "__main__":
    main()
