"""Figures of a gas: its composition, its transport, its levels, its Q and its stages."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import BOLTZMANN, WAVENUMBER
from shockeq.report.plots import canvas
from shockeq.report.plots.canvas import Plot, Results, axis_label, formula, shown
from shockeq.report.plots.labels import label_curves
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import Amounts
from shockeq.report.sheets import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SPECIES = 14
_MOST_BARS = 20
_MOST_SENSITIVITIES = 7
_DECADES = 6  # below the largest amount or conductivity
_PHASES = "Condensed phases"

_TRANSPORT = {
    "mu": "Viscosity (µPa s)",
    "sigma": "Electrical conductivity (S/m)",
    "k_frozen": "Frozen conductivity (W/(m K))",
    "k_eq": "Equilibrium conductivity (W/(m K))",
    "Pr_frozen": "Frozen Prandtl number",
    "Pr_eq": "Equilibrium Prandtl number",
}


def _along_and_across(layout: Layout) -> tuple[str, list[str]]:
    """Return the input that a grid of states is drawn against, and the other inputs.

    T stands in for the fastest input, be that an enthalpy or a fill's temperature.
    """
    fastest = next(iter(layout.inputs))
    along, *others = layout.varied or [fastest]
    flags = " by ".join(f"--{name}" for name in others)
    canvas.check_parts(layout.combinations(others), f"values of {flags}")
    across = [name for name in layout.inputs if name != along]
    return "T" if along == fastest else along, across


def composition(layout: Layout) -> Plot:
    """Return a figure of the amounts against T, with a panel for each of the other inputs.

    With --transport, the figure is of the transport properties.
    """
    if layout.extras.transport:
        return _transport_properties(layout)
    along, across = _along_and_across(layout)

    def draw(figure: "Figure", results: Results) -> None:
        if len(results.status) == 1:
            _one_state(figure, layout, results)
            return
        parts, kinds = results.groups(across), _amount_panels(results, layout.amounts)
        sharey = layout.amounts.form in ("x", "y") and len(kinds) == 1
        count = len(parts) * len(kinds)
        grid = canvas.panels(figure, count, layout.title, sharey=sharey)
        for panel, (caption, kind) in zip(grid, product(parts, kinds), strict=True):
            kind(panel, layout.amounts, results, along, parts[caption])
            panel.set_title(caption)
        for panel in grid:
            label_curves(panel)

    return draw


def flames(layout: Layout) -> Plot:
    """Return a figure of a flame's temperature, and its amounts if one input varies.

    With --transport, the figure is of the transport properties.
    """
    if layout.extras.transport:
        return _transport_properties(layout)
    *others, along = layout.varied or ["T1"]
    canvas.check_parts(layout.combinations(others), "curves")

    def draw(figure: "Figure", results: Results) -> "Axes | None":
        x, T = results.values(along), results.values("T")
        if len(x) == 1:
            _one_state(figure, layout, results)
            return None
        kinds = [] if others else _amount_panels(results, layout.amounts)
        top, *below = canvas.panels(figure, 1 + len(kinds), layout.title, 3.0)
        for index, (caption, rows) in enumerate(results.groups(others).items()):
            results.draw(top, x, T, rows, index, caption)
        canvas.set_x_axis(top, results.by_label[along])
        top.set_ylabel("Flame temperature (K)")
        top.margins(x=0)
        for panel, kind in zip(below, kinds, strict=True):
            kind(panel, layout.amounts, results, along, np.arange(len(x)))
            label_curves(panel)
        return top

    return draw


def _gases_in(results: Results, amounts: Amounts) -> list[Column]:
    """Return the columns of the gases, the most abundant first."""
    columns = [results.by_name[amounts.column_name(name)] for name in amounts.names]
    return sorted(columns, key=lambda one: -np.fmax.reduce(one.values, initial=0.0))


def _phases_in(results: Results, amounts: Amounts) -> list[Column]:
    """Return the columns of the phases that are there at some point."""
    columns = (results.by_name[f"molkg_{name}"] for name in amounts.phases or ())
    return [column for column in columns if (column.values > 0).any()]


def _one_state(figure: "Figure", layout: Layout, results: Results) -> None:
    """Draw the amounts at a single point as bars."""
    amounts = layout.amounts
    gases = _gases_in(results, amounts)[: None if amounts.chosen else _MOST_BARS]
    parts = {amounts.words: gases, _PHASES: _phases_in(results, amounts)}
    parts = {words: columns for words, columns in parts.items() if columns}
    grid = canvas.panels(figure, len(parts) or 1, layout.title, 4.5 - len(parts) // 2)
    for panel, (words, columns) in zip(grid, parts.items(), strict=False):
        present = [column for column in columns if column.values[0] > 0]
        names = [formula(column.label) for column in present]
        ends = np.array([column.values[0] for column in present], dtype=float)
        panel.barh(names, ends, color="0.4", log=words != _PHASES and bool(present))
        places, flagged = np.arange(len(ends), dtype=float), results.flagged
        canvas.mark(panel, ends, places, flagged.repeat(len(ends)), joined=False)
        panel.invert_yaxis()
        panel.set_xlabel(axis_label(columns[0], words))
    grid[0].set_title("".join(results.groups(["T", "p"])))


def _amount_panels(results: Results, amounts: Amounts) -> list[Callable[..., None]]:
    """Return the functions that draw the gases and the phases, as far as there are any."""
    phases = [_phase_curves] * bool(_phases_in(results, amounts))
    return [_gas_curves] * bool(amounts.names) + phases or [_phase_curves]


def _phase_curves(
    panel: "Axes", amounts: Amounts, results: Results, along: str, rows: Integers
) -> None:
    """Draw the phases at some rows, each where it is present, and down to 0 at its ends."""
    x = results.values(along)
    for index, column in enumerate(_phases_in(results, amounts)):
        there = column.values[rows] > 0
        if there.any():
            y = shown(column)
            y[rows[~(there | canvas.beside(there))]] = np.nan
            results.draw(panel, x, y, rows, index, formula(column.label))
    canvas.set_x_axis(panel, results.by_label[along].part(rows))
    panel.set_xlim(np.nanmin(x[rows]), np.nanmax(x[rows]))
    panel.set(ylim=(0, 1.1 * panel.get_ylim()[1]), ylabel=f"{_PHASES} (mol/kg)")


def _gas_curves(
    panel: "Axes", amounts: Amounts, results: Results, along: str, rows: Integers
) -> None:
    """Draw the gases at some rows. Unless the species were chosen, only the largest."""
    columns, chosen = _gases_in(results, amounts), amounts.chosen
    x = results.values(along)
    peaks = np.array([np.fmax.reduce(c.values[rows], initial=0.0) for c in columns])
    floor = peaks.max(initial=0) / 10**_DECADES
    largest = np.argsort(-peaks)[: None if chosen else _MOST_SPECIES]
    for index in largest[chosen | (peaks[largest] > 3 * floor)]:
        y = np.where(columns[index].values > 0, columns[index].values, np.nan)
        results.draw(panel, x, y, rows, index, formula(columns[index].label))
    if chosen and peaks.any():
        floor = min(floor, peaks[peaks > 0].min() / 1000)
    if peaks.any():
        panel.set(yscale="log", ylim=(floor, 2.5 * peaks.max()))
    canvas.set_x_axis(panel, results.by_label[along].part(rows))
    panel.set_ylabel(axis_label(columns[0], amounts.words))
    panel.margins(x=0)


def _transport_properties(layout: Layout) -> Plot:
    """Return a figure of each property against T, or the input that varies in its place."""
    along, across = _along_and_across(layout)

    def draw(figure: "Figure", results: Results) -> "Axes":
        x, sets = results.values(along), results.groups(across)
        grid = canvas.panels(figure, len(_TRANSPORT), layout.title, 2.6)
        for panel, (name, words) in zip(grid, _TRANSPORT.items(), strict=True):
            y = results.values(name)
            if name == "sigma":
                least = np.fmax.reduce(y, initial=0.0) / 10**_DECADES
                y = np.where(y >= least, y, np.nan)
            for index, (caption, rows) in enumerate(sets.items()):
                results.draw(panel, x, y, rows, index, caption)
            canvas.set_x_axis(panel, results.by_label[along])
            panel.set(yscale=canvas.scale_for(y), ylabel=words)
            if panel is not grid[0]:
                panel.sharex(grid[0])
        return grid[0]

    return draw


def _curve_panels(
    figure: "Figure",
    results: Results,
    title: str,
    x: Column,
    ylabel: str,
    parts: Mapping[str, Integers],
    curves: Mapping[str, tuple[Floats, Integers]],
) -> "Axes":
    """Draw the same curves in a panel for each part of the rows, and return one panel.

    `parts` has the rows of each caption, and `curves` the y and the rows of each label.
    """
    grid = canvas.panels(figure, len(parts), title)
    for panel, (caption, part) in zip(grid, parts.items(), strict=True):
        drawn = np.empty(0)
        for index, (label, (y, rows)) in enumerate(curves.items()):
            rows = np.intersect1d(rows, part)
            results.draw(panel, shown(x), y, rows, index, label)
            drawn = np.append(drawn, y[rows])
        canvas.set_x_axis(panel, x)
        panel.set(title=caption, ylabel=ylabel, yscale=canvas.scale_for(drawn))
    return grid[0]


def ratios(layout: Layout, change: str) -> Plot:
    """Return a figure of what a `change` does to the amounts."""
    canvas.check_parts(len(layout.amounts.names), "species, which --show chooses")
    along, across = _along_and_across(layout)
    return columns_against(
        layout.title, along, across, "ratio_", f"Ratio with {change}"
    )


def columns_against(
    title: str, along: str, across: list[str], prefix: str, ylabel: str
) -> Plot:
    """Return a figure of the columns whose names start with `prefix`.

    Each combination of the inputs `across` has a panel.
    """

    def draw(figure: "Figure", results: Results) -> "Axes":
        curves = {
            formula(column.label): (shown(column), np.arange(len(column.values)))
            for name, column in results.by_name.items()
            if name.startswith(prefix) and np.isfinite(column.values).any()
        }
        x, parts = results.by_label[along], results.groups(across)
        return _curve_panels(figure, results, title, x, ylabel, parts, curves)

    return draw


def partition_functions(figure: "Figure", results: Results) -> "Axes":
    """Draw Q against T or the cut-off, with a panel a species and a curve a model."""
    x, keys = results.by_label["T"], [results.by_label["model"]]
    if "cutoff" in results.by_label:
        cutoffs = results.by_label["cutoff"].values
        if len(set(x.values)) > len(set(cutoffs)):
            keys.append(Column("", np.array([f"cut-off {n}" for n in cutoffs], object)))
        else:
            keys.append(x)
            numbers = np.array([np.nan if n == "all" else float(n) for n in cutoffs])
            x = Column("", numbers, "Cut-off (effective quantum number)")
    Q, title = results.values("Q_int"), "Internal partition function"
    parts = {formula(name): rows for name, rows in results.groups(["species"]).items()}
    curves = {words: (Q, rows) for words, rows in canvas.groups(keys, len(Q)).items()}
    return _curve_panels(figure, results, title, x, "Q", parts, curves)


def sensitivities(layout: Layout, of: str) -> Plot:
    """Return a figure of the largest sensitivities, with a panel for each other input."""
    along, across = _along_and_across(layout)

    def draw(figure: "Figure", results: Results) -> "Axes":
        y, names = results.values("dlnx/dlnQ"), results.by_name["species"].values
        largest = [*dict.fromkeys(names[np.argsort(-np.abs(y))])][:_MOST_SENSITIVITIES]
        curves = {formula(name): (y, np.flatnonzero(names == name)) for name in largest}
        x, parts = results.by_label[along], results.groups(across)
        ylabel = f"d ln x({formula(of)}) / d ln Q"
        return _curve_panels(figure, results, layout.title, x, ylabel, parts, curves)

    return draw


def boltzmann(layout: Layout) -> Plot:
    """Return a Boltzmann plot of the levels, with a series for each state of the gas."""

    def draw(figure: "Figure", results: Results) -> None:
        (panel,) = canvas.panels(figure, 1, layout.title, 4.0)
        E, y = results.values("E"), results.values("n") / results.values("g")
        names = results.by_name["species"].values
        series = {
            f"{formula(name)}, {words}".strip(", "): rows[names[rows] == name]
            for name in dict.fromkeys(names)
            for words, rows in results.groups(layout.inputs).items()
        }
        ground = y * np.exp(E * WAVENUMBER / (BOLTZMANN * results.values("T")))
        for index, (words, rows) in enumerate(series.items()):
            # The last traces of a level that dissolves would stretch the scale.
            rows = rows[ground[rows] > 0.01 * np.nanmax(ground[rows], initial=0)]
            look = canvas.style(index, 1)
            look.update(linestyle="", fillstyle="none", rasterized=len(rows) > 2000)
            panel.plot(E[rows], y[rows], label=words, **look)
            canvas.mark(panel, E[rows], y[rows], results.flagged[rows], joined=False)
        panel.set_xlabel("Energy of the level (cm⁻¹)")
        panel.set_ylabel("n / g (m⁻³)")
        if (y > 0).any():
            panel.set_yscale("log")
        panel.legend()

    return draw
