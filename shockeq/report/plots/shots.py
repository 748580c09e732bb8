"""The figure of a log: its ignition delays against 1000 / T, or else its shots in turn."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import fill

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.units import TIME_UNITS
from shockeq.logs.columns import Source
from shockeq.logs.names import Rank, is_delay, plain_header, splits, unit_of
from shockeq.logs.reduction import Reduction
from shockeq.logs.tables.log import Log
from shockeq.report.plots import canvas
from shockeq.report.plots.amounts import Composition
from shockeq.report.plots.canvas import Drawing, Plot, axis_label
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import Column

_MOST_NAMED_SHOTS = 40
_MOST_GASES = 7  # as many as there are colours


def shot_results(layout: Layout, reduction: Reduction, label: str | None) -> Plot:
    """Return a figure with a series for each gas. The column `label` names the shots."""
    log, amounts = reduction.measured.log, layout.amounts
    tag, rows = "5" if reduction.physics["reflected"] else "2", np.arange(log.rows)
    delays = dict(_delays(log))
    count = len(delays) + amounts.chosen * len(amounts.names + (amounts.phases or []))
    exact = np.zeros(log.rows)  # the errors of what has none
    canvas.check_parts(count, "delays and species of --show")

    def states(drawing: Drawing) -> Iterator[tuple[str, Floats, Floats]]:
        """Yield the words, the values and the errors of T, p and the chosen species."""
        for name, unit in {f"T{tag}": "K", f"p{tag}": layout.p_unit.name}.items():
            sigma = drawing.by_name[f"{name}_sigma_{unit}"]
            y = replace(sigma, values=_numbers(drawing.by_name[f"{name}_{unit}"], log))
            yield axis_label(y, name), y.shown, sigma.shown
        species = Composition(drawing, amounts, tag)
        for words, one in species.each.items() if species.asked_for else ():
            bar = drawing.by_name.get(amounts.column_name(f"{one.label}_sigma", tag))
            yield axis_label(one, words), one.shown, bar.shown if bar else exact

    def draw(drawing: Drawing) -> None:
        parts = list(states(drawing))
        x, dx, xlabel = rows.astype(float) + 1, exact, "Row of the log"
        if delays:
            _, T, dT = parts.pop(0)
            x, dx, xlabel = 1000 / T, 1000 * dT / T**2, f"1000 / T{tag} (1/K)"
            parts[:0] = [(canvas.plain(k), y, exact) for k, y in delays.items()]
        feeds = reduction.feeds(rows, 4)
        gases = {name: feeds == name for name in dict.fromkeys(feeds) if name}
        if not 0 < len(gases) <= _MOST_GASES:
            gases = {"": rows >= 0}
        grid = drawing.panels(len(parts), layout.title, 2.8, sharex=True)
        for panel, (words, y, dy) in zip(grid, parts, strict=True):
            for index, (gas, its) in enumerate(gases.items()):
                look = canvas.style(index, 1)
                look.update(linestyle="", elinewidth=0.8)
                name = fill(canvas.plain(gas.replace(",", ", ")), 60)
                panel.errorbar(x[its], y[its], dy[its], dx[its], label=name, **look)
            canvas.mark(panel, x, y, drawing.flagged, joined=False)
            canvas.make_room(panel, x)
            panel.set(ylabel=words, yscale=canvas.scale_for(y))
        for panel, y in zip(grid, delays.values(), strict=False):
            panel.set_yscale("log" if np.isfinite(x * y).any() else "linear")
            if lacking := np.isnan(x * y).sum():
                panel.set_title(f"No delay, or no T{tag}: {lacking} of {len(x)} shots")
        if not delays:
            grid[-1].locator_params(axis="x", integer=True)
        if label and not delays and len(rows) <= _MOST_NAMED_SHOTS:
            names = [canvas.plain(text) for text in log.columns[label]]
            xlabel, turned = canvas.plain(label), sum(map(len, names)) > 40
            for panel in grid:
                panel.set_xticks(x, names, rotation=90 * turned)
        canvas.name_x_axis(grid, xlabel)
        drawing.named = grid[0]

    return draw


def _delays(log: Log) -> Iterator[tuple[str, Floats]]:
    """Yield each header of delays, and its numbers. A word or a bound is NaN."""
    for header in filter(is_delay, log.columns):
        units = (unit_of("t", rest) for _, rest in splits(plain_header(header)) if rest)
        own = next(filter(None, units), None)
        unit = own or TIME_UNITS.find("us")
        y = Source(header, "t", unit, Rank.USUAL, not own).numbers(log) / unit.scale
        if (y > 0).any():
            units_in_cells = not own and np.isnan(log.values(header)[y > 0]).all()
            words = header + " (µs)" * bool(units_in_cells)
            yield words, np.where(y > 0, y, np.nan)


def _numbers(column: Column, log: Log) -> Floats:
    """Return the values of a result. It may be a column of the log, with its gaps filled."""
    if not column.is_text:
        return np.asarray(column.values, dtype=float)
    numbers = log.numbers(column.name)
    filled = column.values != log.columns[column.name]
    numbers[filled] = column.values[filled].astype(float)
    return numbers
