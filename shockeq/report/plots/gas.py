"""Figures of a gas: its composition, its transport, its levels, its Q and its stages."""

from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import BOLTZMANN, WAVENUMBER
from shockeq.report.plots import canvas
from shockeq.report.plots.amounts import Composition
from shockeq.report.plots.canvas import Plot, Results, formula, shown
from shockeq.report.plots.labels import label_curves
from shockeq.report.plots.sweeps import Quantities, sweep, swept
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SENSITIVITIES = 7
_TRANSPORT: Quantities = {
    "Viscosity": {"mu": ""},
    "Electrical conductivity": {"sigma": ""},
    "Thermal conductivity": {"k_eq": "equilibrium", "k_frozen": "frozen"},
    "Prandtl number": {"Pr_eq": "equilibrium", "Pr_frozen": "frozen"},
}


def _along_and_across(layout: Layout) -> tuple[str, list[str]]:
    """Return the input that a grid of states is drawn against, and the other inputs.

    T stands in for the fastest input, be that an enthalpy or an entropy.
    """
    along, _ = swept(layout)
    across = [name for name in layout.inputs if name != along]
    return "T" if along == next(iter(layout.inputs)) else along, across


def composition(layout: Layout) -> Plot:
    """Return a figure of the amounts against T, with a panel for each of the other inputs.

    With --transport, the figure is of the transport properties.
    """
    along, across = _along_and_across(layout)
    amounts = layout.amounts
    if layout.extras.transport or not layout.varied:
        return sweep(layout, _TRANSPORT, [""], along)

    def draw(figure: "Figure", results: Results) -> None:
        parts, x = results.groups(across), results.by_label[along]
        painters = Composition(results, amounts).painters
        sharey = amounts.form in ("x", "y") and not (painters[1:] or amounts.chosen)
        count = len(parts) * len(painters)
        grid = canvas.panels(figure, count, layout.title, sharey=sharey)
        for panel, (caption, paint) in zip(grid, product(parts, painters), strict=True):
            paint(panel, shown(x), parts[caption])
            canvas.set_x_axis(panel, x.part(parts[caption]))
            panel.set(title=caption, xmargin=0)
        for panel in grid:
            label_curves(panel)

    return draw


def flames(layout: Layout) -> Plot:
    """Return a figure of a flame's temperature, and its amounts or its transport."""
    quantities = {"Flame temperature": {"T": ""}, **_TRANSPORT}
    return sweep(layout, quantities, [""], with_species=not layout.extras.transport)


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
        panel.set_ylabel(canvas.axis_label(results.by_label["n"], "n / g"))
        if (y > 0).any():
            panel.set_yscale("log")
        panel.legend()

    return draw
