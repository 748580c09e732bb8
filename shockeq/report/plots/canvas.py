"""A figure's file, and what all figures are made of: panels, curves and flagged points."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.errors import InputError
from shockeq.report.destination import opened
from shockeq.report.sheets import Column, by_label
from shockeq.report.statuses import advice, failure_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel: TypeAlias = "Axes"
Plot = Callable[["Drawing"], None]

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
_BELOW: dict[str, Any] = {"loc": "outside lower center", "handlelength": 3}
_DOT_SIZE = 11
_LETTERS_A_LINE = 44


class Drawing:
    """A figure, and the columns that it draws.

    Attributes:
        by_name: the columns by their headers in a file, the status among them.
        by_label: the columns by their labels on a terminal.
        status: the status of each row.
        flagged: whether each row has a flag. A failed row may, for its other cells.
        named: the panel whose curves, if it has several, a legend under the figure names.
    """

    def __init__(self, figure: "Figure", columns: Mapping[str, Column]) -> None:
        self._figure, self.by_name = figure, columns
        self.named: Panel | None = None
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
        return self.by_label[label].shown

    def groups(self, keys: Iterable[str | Column]) -> dict[str, Integers]:
        """Return the rows that agree in some columns, by captions such as "p = 1 atm"."""
        by = [self.by_label[key] if isinstance(key, str) else key for key in keys]
        found: dict[str, list[int]] = {}
        for row in range(len(self.status)):
            words = [plain(k.values[row]) if k.is_text else k.stated(row) for k in by]
            found.setdefault(", ".join(words), []).append(row)
        return {name: np.array(members) for name, members in found.items()}

    def draw(
        self,
        axes: Panel,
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
        dots = (known := np.isfinite(x) & np.isfinite(y)) & ~beside(known)
        if look["marker"]:
            dots[:: look.get("markevery", 1)] = True
        look["marker"] = style(index, 1)["marker"] if dots.any() else ""
        axes.plot(x, y, label=label, **look | {"markevery": dots.tolist()})
        mark(axes, x, y, np.insert(self.flagged[rows], steps, False))
        make_room(axes, x)

    def panels(
        self, count: int, title: str, height: float = 3.4, **shared: Any
    ) -> list[Panel]:
        """Return so many panels under a title, stacked or in two columns."""
        across = 1 if count <= 3 else 2
        down = -(-count // across)
        self._figure.set_size_inches(6.5 if across == 1 else 9, 0.6 + down * height)
        self._figure.suptitle(plain(title), wrap=True)
        grid = list(self._figure.subplots(down, across, squeeze=False, **shared).flat)
        for spare in grid[count:]:
            spare.remove()
        return grid[:count]

    def add_legend(self) -> None:
        """Name the curves and any flags under the figure, in as many columns as fit."""
        from textwrap import fill

        from matplotlib.lines import Line2D

        figure = self._figure
        curves = self.named.get_legend_handles_labels()[0] if self.named else []
        entries: list[Any] = curves * (len(curves) > 1)
        if any(line.get_label() == MARK for one in figure.axes for line in one.lines):
            kinds = ", ".join(one.partition(":")[0] for one in advice(set(self.status)))
            label = fill(f"flagged: {kinds}", _LETTERS_A_LINE, break_on_hyphens=False)
            entries.append(Line2D([], [], label=label, markersize=0, **_BAND))
        if entries:
            lines = [line for one in entries for line in one.get_label().split("\n")]
            room = _LETTERS_AN_INCH * figure.get_figwidth()
            columns = int(np.clip(room // (max(map(len, lines)) + 10), 1, 3))
            figure.legend(handles=entries, ncols=columns, **_BELOW)


def save(plot: Plot, columns: Mapping[str, Column], path: Path) -> None:
    """Draw a figure, in the format of the extension of `path`."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), opened(path, "--plot") as stream:
        drawing = Drawing(figure := Figure(layout="constrained"), columns)
        plot(drawing)
        drawing.add_legend()
        figure.savefig(stream.buffer, format=path.suffix[1:].lower(), dpi=200)


def check_parts(count: int, what: str) -> None:
    """Refuse more panels or curves than a figure can show."""
    if count > _MOST_PARTS:
        raise InputError(
            f"--plot: a figure has room for {_MOST_PARTS} {what}, not {count}"
        )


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


def scale_for(values: Floats) -> str:
    """Return "log" for positive values that span decades, and else "linear"."""
    known = values[np.isfinite(values)]
    return "log" if len(known) and 0 < 80 * known.min() < known.max() else "linear"


def set_x_axis(axes: Panel, column: Column) -> None:
    """Name the horizontal axis for a column, and scale it to suit the column's values."""
    axes.set(xscale=scale_for(column.shown), xlabel=axis_label(column))


def name_x_axis(grid: Sequence[Panel], words: str) -> None:
    """Name the horizontal axis that `panels` share, at the foot of each column."""
    for panel in grid[-2 if len(grid) > 3 else -1 :]:
        panel.set_xlabel(words)
        panel.tick_params(labelbottom=True)


def _positions(x: Floats) -> Floats:
    """Return x, with the empty cell of a failed row interpolated from its neighbours."""
    rows, known = np.arange(len(x)), np.isfinite(x)
    if not known.any():
        return x
    return np.asarray(np.interp(rows, rows[known], x[known], left=np.nan, right=np.nan))


def make_room(axes: Panel, x: Floats) -> None:
    """Let the horizontal axis span x, so that a gap shows at its ends too."""
    x = x[np.isfinite(x)]
    axes.update_datalim(np.column_stack([x, np.ones(len(x))]), updatey=False)


def beside(points: Booleans) -> Booleans:
    """Return which points of a curve have one of `points` as a neighbour."""
    return np.asarray(np.append(points[1:], False) | np.append(False, points[:-1]))


def mark(
    axes: Panel, x: Floats, y: Floats, which: Booleans, joined: bool = True
) -> None:
    """Lay the band of flags under some points, as a line if they are `joined`."""
    which = which & np.isfinite(x) & np.isfinite(y)
    if which.any():
        dots = which & ~beside(which) if joined else which
        look = {"linestyle": "-" * joined, "rasterized": dots.sum() > 2000, **_BAND}
        look |= {"markevery": dots.tolist(), "markersize": _DOT_SIZE}
        axes.plot(x, np.where(which, y, np.nan), label=MARK, **look)
