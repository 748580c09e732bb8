"""The species of one state of a gas, as curves or as bars."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.report.plots import canvas
from shockeq.report.plots.canvas import Results, axis_label, formula, shown
from shockeq.report.results.state import Amounts, place_of
from shockeq.report.sheets import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SPECIES = 14
_MOST_BARS = 20
_DECADES = 6  # below the largest amount
_PHASES = "Condensed phases"


class Composition:
    """The amounts in the state of a `tag`, such as 5.

    Attributes:
        gases: their columns, the most abundant first.
        phases: the columns of the solids and liquids that are there at some point.
        asked_for: whether --show chose them, by name or as the major ones.
    """

    def __init__(self, results: Results, amounts: Amounts, tag: str = "") -> None:
        self._results, self._amounts, self._tag = results, amounts, tag
        named = results.by_name
        of_gases = [amounts.column_name(name, tag) for name in amounts.names]
        of_phases = [f"molkg{tag}_{name}" for name in amounts.phases or ()]
        gases, phases = (
            [named[n] for n in its if n in named] for its in (of_gases, of_phases)
        )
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

    def bars(self, figure: "Figure", title: str) -> None:
        """Draw the amounts at a single point."""
        results, amounts, tag = self._results, self._amounts, self._tag
        gases = self.gases[: None if amounts.chosen else _MOST_BARS]
        parts = {amounts.words: gases, _PHASES: self.phases}
        parts = {words: columns for words, columns in parts.items() if columns}
        grid = canvas.panels(figure, len(parts) or 1, title, 4.5 - len(parts) // 2)
        for panel, (words, columns) in zip(grid, parts.items(), strict=False):
            present = [column for column in columns if column.values[0] > 0]
            names = [formula(column.label) for column in present]
            ends = np.array([shown(column)[0] for column in present])
            panel.barh(names, ends, color="0.4", log=words != _PHASES and bool(present))
            places, flagged = np.arange(len(ends), dtype=float), results.flagged
            canvas.mark(panel, ends, places, flagged.repeat(len(ends)), joined=False)
            panel.invert_yaxis()
            panel.set_xlabel(axis_label(columns[0], words + place_of(tag)))
        state = "".join(results.groups([f"T{tag}", f"p{tag}"]))
        grid[0].set_title(results.failure or state, wrap=True)

    @property
    def painters(self) -> Sequence[Callable[["Axes", Floats, Integers], None]]:
        """What draws the gases and the phases, if any, in a panel against x at some rows."""
        phases = [self._phase_curves] * bool(self.phases)
        return [self._gas_curves] * bool(self.gases) + phases or [self._phase_curves]

    def _phase_curves(self, panel: "Axes", x: Floats, rows: Integers) -> None:
        """Draw each phase where it is present, and down to 0 at its ends."""
        for index, column in enumerate(self.phases):
            there = column.values[rows] > 0
            if there.any():
                y = shown(column)
                y[rows[~(there | canvas.beside(there))]] = np.nan
                self._results.draw(panel, x, y, rows, index, formula(column.label))
        canvas.make_room(panel, x[rows])
        panel.set(ylim=(0, 1.1 * panel.get_ylim()[1]), ylabel=f"{_PHASES} (mol/kg)")

    def _gas_curves(self, panel: "Axes", x: Floats, rows: Integers) -> None:
        """Draw the gases. Unless the species were chosen, only the largest."""
        columns, chosen = self.gases, self._amounts.chosen
        peaks = np.array([np.fmax.reduce(shown(c)[rows], initial=0.0) for c in columns])
        floor = peaks.max(initial=0) / 10**_DECADES
        largest = np.argsort(-peaks)[: None if chosen else _MOST_SPECIES]
        least = np.inf
        for index in largest[chosen | (peaks[largest] > 3 * floor)]:
            y = np.where(columns[index].values > 0, shown(columns[index]), np.nan)
            self._results.draw(panel, x, y, rows, index, formula(columns[index].label))
            least = np.fmin.reduce(y, initial=least)
        if peaks.any():
            floor = min(floor, peaks[peaks > 0].min() / 1000) if chosen else floor
            top = np.nanmax(shown(columns[0]))  # of all rows, as panels may share it
            panel.set(yscale="log", ylim=(max(floor, least / 2.5), 2.5 * top))
        panel.set_ylabel(axis_label(columns[0], self._amounts.words))
