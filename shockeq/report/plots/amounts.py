"""The species of one state of a gas, as bars or as curves that bear their names."""

from collections.abc import Callable, Sequence

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.report.plots import canvas
from shockeq.report.plots.canvas import MARK, Drawing, Panel, axis_label, formula
from shockeq.report.results.state import Amounts, place_of
from shockeq.report.sheets import Column

_MOST_SPECIES = 14
_MOST_BARS = 20
_DECADES = 6  # below the largest amount
_PHASES = "Condensed phases"
# Half the size of a label, as a share of the panel.
_LABEL = np.array([0.03, 0.035])
_BOX = {"boxstyle": "round,pad=0.15", "fc": "white", "lw": 0.6}
_A_LETTER = 0.024
_PLACES = np.linspace(0.03, 0.97, 120)


class Composition:
    """The amounts in the state of a `tag`, such as 5.

    Attributes:
        gases: their columns, the most abundant first.
        phases: the columns of the solids and liquids that are there at some point.
        asked_for: whether --show chose them, by name or as the major ones.
    """

    def __init__(self, drawing: Drawing, amounts: Amounts, tag: str = "") -> None:
        self._drawing, self._amounts, self._tag = drawing, amounts, tag
        named = drawing.by_name
        of_gases = [amounts.column_name(name, tag) for name in amounts.names]
        of_phases = [f"molkg{tag}_{name}" for name in amounts.phases or ()]
        gases = [named[name] for name in of_gases if name in named]
        phases = [named[name] for name in of_phases if name in named]
        self.asked_for = amounts.chosen or len(gases) < len(of_gases)
        self.gases = sorted(gases, key=lambda c: -np.fmax.reduce(c.values, initial=0.0))
        self.phases = [column for column in phases if (column.values > 0).any()]

    @property
    def each(self) -> dict[str, Column]:
        """The columns of all the species, by words for an axis of their own."""
        kinds = {self._amounts.words: self.gases, _PHASES: self.phases}
        return {
            f"{words}:\n{formula(column.label)}{place_of(self._tag)}": column
            for words, columns in kinds.items()
            for column in columns
        }

    def bars(self, title: str) -> None:
        """Draw the amounts at a single point."""
        drawing, amounts, tag = self._drawing, self._amounts, self._tag
        gases = self.gases[: None if amounts.chosen else _MOST_BARS]
        parts = {amounts.words: gases, _PHASES: self.phases}
        parts = {words: columns for words, columns in parts.items() if columns}
        grid = drawing.panels(len(parts) or 1, title, 4.5 - len(parts) // 2)
        for panel, (words, columns) in zip(grid, parts.items(), strict=False):
            present = [column for column in columns if column.values[0] > 0]
            names = [formula(column.label) for column in present]
            ends = np.array([column.shown[0] for column in present])
            panel.barh(names, ends, color="0.4", log=words != _PHASES and bool(present))
            places, flagged = np.arange(len(ends), dtype=float), drawing.flagged
            canvas.mark(panel, ends, places, flagged.repeat(len(ends)), joined=False)
            panel.invert_yaxis()
            panel.set_xlabel(axis_label(columns[0], words + place_of(tag)))
        state = "".join(drawing.groups([f"T{tag}", f"p{tag}"]))
        grid[0].set_title(drawing.failure or state, wrap=True)

    @property
    def painters(self) -> Sequence[Callable[[Panel, Floats, Integers], None]]:
        """What draws the gases and the phases, if any, in a panel against x at some rows."""
        phases = [self._phase_curves] * bool(self.phases)
        return [self._gas_curves] * bool(self.gases) + phases or [self._phase_curves]

    def _phase_curves(self, panel: Panel, x: Floats, rows: Integers) -> None:
        """Draw each phase where it is present, and down to 0 at its ends."""
        for index, column in enumerate(self.phases):
            there = column.values[rows] > 0
            if there.any():
                y = column.shown
                y[rows[~(there | canvas.beside(there))]] = np.nan
                self._drawing.draw(panel, x, y, rows, index, formula(column.label))
        canvas.make_room(panel, x[rows])
        panel.set(ylim=(0, 1.1 * panel.get_ylim()[1]), ylabel=f"{_PHASES} (mol/kg)")

    def _gas_curves(self, panel: Panel, x: Floats, rows: Integers) -> None:
        """Draw the gases. Unless the species were chosen, only the largest."""
        columns, chosen = self.gases, self._amounts.chosen
        peaks = np.array([np.fmax.reduce(c.shown[rows], initial=0.0) for c in columns])
        floor = peaks.max(initial=0) / 10**_DECADES
        largest = np.argsort(-peaks)[: None if chosen else _MOST_SPECIES]
        least = np.inf
        for index in largest[chosen | (peaks[largest] > 3 * floor)]:
            y = np.where(columns[index].values > 0, columns[index].shown, np.nan)
            self._drawing.draw(panel, x, y, rows, index, formula(columns[index].label))
            least = np.fmin.reduce(y, initial=least)
        if peaks.any():
            floor = min(floor, peaks[peaks > 0].min() / 1000) if chosen else floor
            top = np.nanmax(columns[0].shown)  # of all rows, as panels may share it
            panel.set(yscale="log", ylim=(max(floor, least / 2.5), 2.5 * top))
        panel.set_ylabel(axis_label(columns[0], self._amounts.words))


def label_curves(axes: Panel) -> None:
    """Write each label on its curve. The panel's limits must be final."""
    axes.get_xlim()  # settles them
    to_panel = axes.transScale + axes.transLimits
    curves = {}
    for line in axes.get_lines():
        with np.errstate(invalid="ignore"):
            x, y = to_panel.transform(np.asarray(line.get_xydata())).T
        if line.get_label() != MARK and (known := np.isfinite(x * y)).any():
            points = _on_curve(x, np.where(known, y, np.nan))
            curves[line] = points[(points[:, 1] > 0.01) & (points[:, 1] < 0.98)]
    curves = {line: points for line, points in curves.items() if len(points)}
    written = np.empty((0, 2))
    # Short curves have the fewest places to choose from.
    for line, points in sorted(curves.items(), key=lambda item: len(item[1])):
        others = np.vstack([written, *(curves[one] for one in curves if one != line)])
        score = (
            np.minimum(_distance(points, others), 1.3)
            + 2 * np.minimum(_distance(points, written), 2.2)
            + 0.6 * points[:, 1]
            - (points[:, 1] < 0.04)
        )
        x, y = points[score.argmax()]
        written = np.vstack([written, (x, y)])
        label = str(line.get_label())
        margin = _A_LETTER * len(label) / 2
        x = np.clip(x, margin, 1 - margin)
        box = _BOX | {"ec": line.get_color()}
        axes.text(
            x, y, label, transform=axes.transAxes, ha="center", va="center", bbox=box
        )


def _on_curve(x: Floats, y: Floats) -> Floats:
    """Return points along a curve, and none in its gaps."""
    known = np.isfinite(y)
    along = np.interp(_PLACES, x[known], y[known], left=np.nan, right=np.nan)
    # The rows on the two sides of a place are neighbours, unless a gap parts them.
    rows = np.flatnonzero(known)
    after = np.searchsorted(x[known], _PLACES)
    on = np.diff(rows, prepend=-2, append=-1)[after] == 1
    return np.column_stack([_PLACES[on], along[on]] if on.any() else [x, y])


def _distance(points: Floats, others: Floats) -> Floats:
    """Return how far each point is from the nearest of `others`, in half labels."""
    gaps = np.abs(points[:, None] - others) / _LABEL
    return np.asarray(gaps.max(axis=-1).min(axis=1, initial=np.inf))
