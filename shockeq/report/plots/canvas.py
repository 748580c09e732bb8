"""A figure's file, and what all figures are made of: panels, curves and flagged points."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.errors import InputError
from shockeq.report.destination import opened
from shockeq.report.sheets import Column, by_label
from shockeq.report.statuses import advice, failure_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

# A Plot may return a panel. If that has several curves, a legend under the figure
# names them.
Plot = Callable[["Figure", "Results"], "Axes | None"]

_MOST_PARTS = 12
_LETTERS_AN_INCH = 16  # of a legend, each sample of a curve counting as 10
# Okabe and Ito's colours for the colour-blind. The dashes tell curves apart in grey.
_COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10,
    "lines.linewidth": 1.3,
    "axes.grid": True,
    "grid.color": "0.92",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "text.usetex": False,
}

# The pale band under flagged points. Matplotlib keeps a label with an underscore
# out of its legends.
MARK = "_flagged"
_BAND: dict[str, Any] = {
    "color": "#FAE9A0",
    "linewidth": 6,
    "solid_capstyle": "round",
    "marker": "o",
    "markeredgewidth": 0,
    "zorder": 0.8,  # over the grid, and under bars and curves
}
_DOT_SIZE = 11
_LETTERS_A_LINE = 44


class Results:
    """The columns that a figure draws.

    Attributes:
        by_name: the columns by their headers in a file, the status among them.
        by_label: the columns by their labels on a terminal.
        status: the status of each row.
        flagged: whether each row has a flag. A failed row may, for its other cells.
    """

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.by_name = columns
        self.by_label = by_label(columns.values())
        self.status: list[str] = columns["status"].values.tolist()
        flags = {status for status in set(self.status) if any(advice([status]))}
        self.flagged = np.array([status in flags for status in self.status], dtype=bool)

    @property
    def failure(self) -> str:
        """Why the first row failed, if it did."""
        reasons = failure_reasons({self.status[0]: 1})
        return plain("".join(f"failed: {reason}" for reason in reasons))

    def values(self, label: str) -> Floats:
        """Return a column's values, in the unit that a terminal shows."""
        return shown(self.by_label[label])

    def groups(self, labels: Iterable[str]) -> dict[str, Integers]:
        """Return the `groups` of rows that agree in the columns of some `labels`."""
        return groups([self.by_label[label] for label in labels], len(self.status))

    def draw(
        self,
        axes: "Axes",
        x: Floats,
        y: Floats,
        rows: Integers,
        index: int,
        label: str,
        **look: Any,
    ) -> None:
        """Draw y against rising x at some `rows`, as curve number `index`.

        An empty cell leaves a gap, and so does a change of the gas's model. A flagged row
        is marked.
        """
        rows = rows[np.argsort(_positions(x[rows]), kind="stable")]
        models = self.by_name["gas"].values[rows] if "gas" in self.by_name else rows * 0
        steps = np.flatnonzero(models[1:] != models[:-1]) + 1
        x, y = (np.insert(values[rows], steps, np.nan) for values in (x, y))
        look = style(index, len(x)) | look
        # A point between two gaps has no line to show it.
        dots = _isolated(np.isfinite(x) & np.isfinite(y))
        if look["marker"]:
            dots[:: look.get("markevery", 1)] = True
        look["marker"] = style(index, 1)["marker"] if dots.any() else ""
        axes.plot(x, y, label=label, **look | {"markevery": dots.tolist()})
        mark(axes, x, y, np.insert(self.flagged[rows], steps, False))
        make_room(axes, x)


def save(plot: Plot, columns: Mapping[str, Column], path: Path) -> None:
    """Draw a figure, in the format of the extension of `path`."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), opened(path, "--plot") as stream:
        figure, results = Figure(layout="constrained"), Results(columns)
        named = plot(figure, results)
        curves = named.get_legend_handles_labels()[0] if named else []
        _legend_below(
            figure, curves * (len(curves) > 1) + _flags_entry(figure, results)
        )
        figure.savefig(stream.buffer, format=path.suffix[1:].lower(), dpi=200)


def _legend_below(figure: "Figure", entries: list[Any]) -> None:
    """Name some curves under a figure, in as many columns as fit."""
    if entries:
        letters = max(len(s) for one in entries for s in one.get_label().split("\n"))
        room = _LETTERS_AN_INCH * figure.get_figwidth()
        columns = int(np.clip(room // (letters + 10), 1, 3))
        figure.legend(
            handles=entries, loc="outside lower center", ncols=columns, handlelength=3
        )


def check_parts(count: int, what: str) -> None:
    """Refuse more panels or curves than a figure can show."""
    if count > _MOST_PARTS:
        raise InputError(
            f"--plot: a figure has room for {_MOST_PARTS} {what}, not {count}"
        )


def panels(
    figure: "Figure", count: int, title: str, height: float = 3.4, **shared: Any
) -> list["Axes"]:
    """Return so many panels under a title, stacked or in two columns."""
    across = 1 if count <= 3 else 2
    down = -(-count // across)
    figure.set_size_inches(6.5 if across == 1 else 9, 0.6 + down * height)
    figure.suptitle(plain(title), wrap=True)
    grid = list(figure.subplots(down, across, squeeze=False, **shared).flat)
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


def style(index: int, points: int = 100) -> dict[str, Any]:
    """Return the look of curve number `index`. A curve of few `points` has markers."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)] if points <= 12 else "",
        "markersize": 3.5,
    }


def plain(text: str) -> str:
    """Return a user's text so that it is drawn as it is, and never as mathematics."""
    return re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text).replace("$", r"\$")


def formula(name: str) -> str:
    """Return a species' name with its counts lowered and its charge raised."""
    found = re.fullmatch(r"([A-Za-z][A-Za-z\d()']*?)(?:([+-])(\d*))?", name)
    if not found:
        return plain(name)
    charge = (found[3] or "") + (found[2] or "")
    return found[1].translate(_LOWERED) + charge.translate(_RAISED)


_LOWERED = {ord("0") + digit: 0x2080 + digit for digit in range(10)}
_RAISED = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")


def axis_label(column: Column, words: str = "") -> str:
    """Return a column's label, or other words, with its unit."""
    unit = re.sub(r"(?<=m)\d", lambda power: power[0].translate(_RAISED), column.unit)
    unit = re.sub(r"^u(?=s$|Pa|m$)", "µ", unit)
    return plain(words or column.label) + f" ({unit})" * bool(unit)


def shown(column: Column) -> Floats:
    """Return a column's values in the unit of its label."""
    return np.asarray(column.values / column.scale, dtype=float)


def scale_for(values: Floats) -> str:
    """Return "log" for positive values that span decades, and else "linear"."""
    known = values[np.isfinite(values)]
    return "log" if len(known) and 0 < 80 * known.min() < known.max() else "linear"


def set_x_axis(axes: "Axes", column: Column) -> None:
    """Name the horizontal axis for a column, and scale it to suit the column's values."""
    axes.set(xscale=scale_for(shown(column)), xlabel=axis_label(column))


def name_x_axis(grid: Sequence["Axes"], words: str) -> None:
    """Name the horizontal axis that `panels` share, at the foot of each column."""
    for panel in grid[-2 if len(grid) > 3 else -1 :]:
        panel.set_xlabel(words)
        panel.tick_params(labelbottom=True)


def groups(keys: Sequence[Column], rows: int) -> dict[str, Integers]:
    """Return the groups of rows that share their `keys`, by captions such as "p = 1 atm"."""
    found: dict[str, list[int]] = {}
    words = [
        [
            plain(str(value))
            if key.is_text
            else f"{key.label} = {value / key.scale:.6g} {key.unit}".rstrip()
            for value in key.values
        ]
        for key in keys
    ]
    for row in range(rows):
        found.setdefault(", ".join(column[row] for column in words), []).append(row)
    return {name: np.array(members) for name, members in found.items()}


def _positions(x: Floats) -> Floats:
    """Return x, with the empty cell of a failed row interpolated from its neighbours."""
    rows, known = np.arange(len(x)), np.isfinite(x)
    if not known.any():
        return x
    return np.asarray(np.interp(rows, rows[known], x[known], left=np.nan, right=np.nan))


def make_room(axes: "Axes", x: Floats) -> None:
    """Let the horizontal axis span x, so that a gap shows at its ends too."""
    x = x[np.isfinite(x)]
    axes.update_datalim(np.column_stack([x, np.ones(len(x))]), updatey=False)


def beside(points: Booleans) -> Booleans:
    """Return which points of a curve have one of `points` as a neighbour."""
    return np.asarray(np.append(points[1:], False) | np.append(False, points[:-1]))


def _isolated(points: Booleans) -> Booleans:
    return points & ~beside(points)


def mark(
    axes: "Axes", x: Floats, y: Floats, which: Booleans, joined: bool = True
) -> None:
    """Lay the band of flags under some points, as a line if they are `joined`."""
    which = which & np.isfinite(x) & np.isfinite(y)
    if which.any():
        dots = _isolated(which) if joined else which
        axes.plot(
            x,
            np.where(which, y, np.nan),
            label=MARK,
            linestyle="-" if joined else "",
            markevery=dots.tolist(),
            markersize=_DOT_SIZE,
            rasterized=dots.sum() > 2000,
            **_BAND,
        )


def _flags_entry(figure: "Figure", results: Results) -> list["Line2D"]:
    """Return the entry that names the flags, if any point of a figure is marked."""
    from textwrap import fill

    from matplotlib.lines import Line2D

    if not any(line.get_label() == MARK for one in figure.axes for line in one.lines):
        return []
    kinds = [words.partition(":")[0] for words in advice(set(results.status))]
    label = fill(
        f"flagged: {', '.join(kinds)}", _LETTERS_A_LINE, break_on_hyphens=False
    )
    return [Line2D([], [], label=label, markersize=0, **_BAND)]
