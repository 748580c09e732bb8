"""Figures of a gas: its composition, its transport, its levels, its Q and its stages."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import BOLTZMANN, WAVENUMBER
from shockeq.report.plots import canvas
from shockeq.report.plots.amounts import Composition, label_curves
from shockeq.report.plots.canvas import Drawing, Plot, formula
from shockeq.report.plots.sweeps import Quantities, sweep, swept
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import Column, text_column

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
    if "transport" in layout.extras or not layout.varied:
        return sweep(layout, _TRANSPORT, [""], along)

    def draw(drawing: Drawing) -> None:
        parts, x = drawing.groups(across), drawing.by_label[along]
        painters = Composition(drawing, amounts).painters
        sharey = amounts.form in ("x", "y") and not (painters[1:] or amounts.chosen)
        count = len(parts) * len(painters)
        grid = drawing.panels(count, layout.title, sharey=sharey)
        for panel, (caption, paint) in zip(grid, product(parts, painters), strict=True):
            paint(panel, x.shown, parts[caption])
            canvas.set_x_axis(panel, x.part(parts[caption]))
            panel.set(title=caption, xmargin=0)
        for panel in grid:
            label_curves(panel)

    return draw


def flames(layout: Layout) -> Plot:
    """Return a figure of a flame's temperature, and its amounts or its transport."""
    quantities = {"Flame temperature": {"T": ""}, **_TRANSPORT}
    with_species = "transport" not in layout.extras
    return sweep(layout, quantities, [""], with_species=with_species)


def _curve_panels(
    drawing: Drawing,
    title: str,
    x: Column,
    ylabel: str,
    parts: Mapping[str, Integers],
    curves: Mapping[str, tuple[Floats, Integers]],
) -> None:
    """Draw the same curves in a panel for each part of the rows.

    `parts` has the rows of each caption, and `curves` the y and the rows of each label.
    """
    grid = drawing.panels(len(parts), title)
    for panel, (caption, part) in zip(grid, parts.items(), strict=True):
        drawn = np.empty(0)
        for index, (label, (y, rows)) in enumerate(curves.items()):
            rows = np.intersect1d(rows, part)
            drawing.draw(panel, x.shown, y, rows, index, label)
            drawn = np.append(drawn, y[rows])
        canvas.set_x_axis(panel, x)
        panel.set(title=caption, ylabel=ylabel, yscale=canvas.scale_for(drawn))
    drawing.named = grid[0]


def ratios(layout: Layout, change: str) -> Plot:
    """Return a figure of what a `change` does to the amounts."""
    canvas.check_parts(len(layout.amounts.names), "species, which --show chooses")
    along, across = _along_and_across(layout)
    ylabel = f"Ratio with {change}"
    return _columns_against(layout.title, along, across, "ratio_", ylabel)


def limits(layout: Layout) -> Plot:
    """Return a figure of Harrison's limit temperatures against p."""
    title = f"Where each stage ends in {layout.title}"
    return _columns_against(title, "p", [], "T_L", "T (K)")


def _columns_against(
    title: str, along: str, across: list[str], prefix: str, ylabel: str
) -> Plot:
    """Return a figure of the columns whose names start with `prefix`.

    Each combination of the inputs `across` has a panel.
    """

    def draw(drawing: Drawing) -> None:
        curves = {
            formula(column.label): (column.shown, np.arange(len(column.values)))
            for name, column in drawing.by_name.items()
            if name.startswith(prefix) and np.isfinite(column.values).any()
        }
        x, parts = drawing.by_label[along], drawing.groups(across)
        _curve_panels(drawing, title, x, ylabel, parts, curves)

    return draw


def partition_functions(drawing: Drawing) -> None:
    """Draw Q against T or the cut-off, with a panel a species and a curve a model."""
    x, keys = drawing.by_label["T"], [drawing.by_label["model"]]
    if "cutoff" in drawing.by_label:
        cutoffs = drawing.by_label["cutoff"].values
        if len(set(x.values)) > len(set(cutoffs)):
            keys.append(text_column("", [f"cut-off {n}" for n in cutoffs]))
        else:
            keys.append(x)
            numbers = np.array([np.nan if n == "all" else float(n) for n in cutoffs])
            x = Column("", numbers, "Cut-off (effective quantum number)")
    Q, title = drawing.values("Q_int"), "Internal partition function"
    parts = {formula(name): rows for name, rows in drawing.groups(["species"]).items()}
    curves = {words: (Q, rows) for words, rows in drawing.groups(keys).items()}
    _curve_panels(drawing, title, x, "Q", parts, curves)


def sensitivities(layout: Layout, of: str) -> Plot:
    """Return a figure of the largest sensitivities, with a panel for each other input."""
    along, across = _along_and_across(layout)

    def draw(drawing: Drawing) -> None:
        y, names = drawing.values("dlnx/dlnQ"), drawing.by_name["species"].values
        largest = [*dict.fromkeys(names[np.argsort(-np.abs(y))])][:_MOST_SENSITIVITIES]
        curves = {formula(name): (y, np.flatnonzero(names == name)) for name in largest}
        x, parts = drawing.by_label[along], drawing.groups(across)
        ylabel = f"d ln x({formula(of)}) / d ln Q"
        _curve_panels(drawing, layout.title, x, ylabel, parts, curves)

    return draw


def boltzmann(layout: Layout) -> Plot:
    """Return a Boltzmann plot of the levels, with a series for each state of the gas."""

    def draw(drawing: Drawing) -> None:
        (panel,) = drawing.panels(1, layout.title, 4.0)
        E, y = drawing.values("E"), drawing.values("n") / drawing.values("g")
        names = drawing.by_name["species"].values
        states = drawing.groups(map(layout.label_of, layout.inputs))
        series = {
            f"{formula(name)}, {words}".strip(", "): rows[names[rows] == name]
            for name in dict.fromkeys(names)
            for words, rows in states.items()
        }
        ground = y * np.exp(E * WAVENUMBER / (BOLTZMANN * drawing.values("T")))
        for index, (words, rows) in enumerate(series.items()):
            # The last traces of a level that dissolves would stretch the scale.
            rows = rows[ground[rows] > 0.01 * np.nanmax(ground[rows], initial=0)]
            look = canvas.style(index, 1)
            look.update(linestyle="", fillstyle="none", rasterized=len(rows) > 2000)
            panel.plot(E[rows], y[rows], label=words, **look)
            canvas.mark(panel, E[rows], y[rows], drawing.flagged[rows], joined=False)
        panel.set_xlabel("Energy of the level (cm⁻¹)")
        panel.set_ylabel(canvas.axis_label(drawing.by_label["n"], "n / g"))
        if (y > 0).any():
            panel.set_yscale("log")
        panel.legend()

    return draw
