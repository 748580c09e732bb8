"""The pale band that every figure lays under its flagged points."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.report.sheets import Column
from shockeq.report.statuses import advice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

# Matplotlib keeps a label with an underscore out of its legends.
MARK = "_flagged"
_LOOK: dict[str, Any] = {
    "color": "#FAE9A0",
    "linewidth": 6,
    "solid_capstyle": "round",
    "marker": "o",
    "markeredgewidth": 0,
    "zorder": 0.8,  # over the grid, and under bars and curves
}
_DOT = 11
_LETTERS_A_LINE = 44


def flagged(results: Mapping[str, Column]) -> Booleans:
    """Return which rows have a flag. One that failed may have, for its other cells."""
    statuses = results["status"].values.tolist()
    doubtful = {status for status in set(statuses) if any(advice([status]))}
    return np.array([status in doubtful for status in statuses], dtype=bool)


def alone(known: Booleans) -> Booleans:
    """Return which of the known points of a curve have no known neighbour."""
    beside = np.append(known[1:], False) | np.append(False, known[:-1])
    return np.asarray(known & ~beside)


def mark(
    axes: "Axes", x: Floats, y: Floats, which: Booleans, joined: bool = True
) -> None:
    """Mark some points of a curve, or some points that are not `joined`."""
    which = which & np.isfinite(x) & np.isfinite(y)
    if which.any():
        dots = alone(which) if joined else which
        axes.plot(
            x,
            np.where(which, y, np.nan),
            label=MARK,
            linestyle="-" if joined else "",
            markevery=dots.tolist(),
            markersize=_DOT,
            rasterized=dots.sum() > 2000,
            **_LOOK,
        )


def legend_entry(figure: "Figure", results: Mapping[str, Column]) -> list["Line2D"]:
    """Return the entry that names the flags, if any point of a figure is marked."""
    from textwrap import fill

    from matplotlib.lines import Line2D

    if not any(line.get_label() == MARK for one in figure.axes for line in one.lines):
        return []
    kinds = [words.partition(":")[0] for words in advice(set(results["status"].values))]
    label = fill(
        f"flagged: {', '.join(kinds)}", _LETTERS_A_LINE, break_on_hyphens=False
    )
    return [Line2D([], [], label=label, markersize=0, **_LOOK)]
