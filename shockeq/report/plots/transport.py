"""The figure of the transport properties."""

from math import prod
from typing import TYPE_CHECKING

import numpy as np

from shockeq.report.plots import canvas, doubts
from shockeq.report.plots.canvas import Plot, Results, axis_label, groups, shown
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import by_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS = {
    "mu": "Viscosity (µPa s)",
    "sigma": "Electrical conductivity (S/m)",
    "k_frozen": "Frozen conductivity (W/(m K))",
    "k_eq": "Equilibrium conductivity (W/(m K))",
    "Pr_frozen": "Frozen Prandtl number",
    "Pr_eq": "Equilibrium Prandtl number",
}
_DECADES_OF_SIGMA = 6


def properties(layout: Layout) -> Plot:
    """Return a figure of each property against T, or the input that varies in its place."""
    first, *others = [n for n, count in layout.inputs.items() if count > 1] or ["T"]
    along = first if first in ("phi", "p1") or "T" in layout.inputs else "T"
    canvas.check_parts(prod(layout.inputs[name] for name in others), "curves")

    def draw(figure: "Figure", results: Results) -> None:
        named = by_label(results.values())
        x, flagged = shown(named[along]), doubts.flagged(results)
        sets = groups([named[name] for name in others], len(x))
        grid = canvas.panels(figure, len(_PANELS), layout.title, 2.6)
        for panel, (name, words) in zip(grid, _PANELS.items(), strict=True):
            y = shown(named[name])
            if name == "sigma":
                least = np.fmax.reduce(y, initial=0.0) / 10**_DECADES_OF_SIGMA
                y = np.where(y >= least, y, np.nan)
            for index, (caption, its) in enumerate(sets.items()):
                canvas.draw_curve(panel, x[its], y[its], flagged[its], index, caption)
            panel.set(xscale=canvas.scale_for(x), xlabel=axis_label(named[along]))
            panel.set(yscale=canvas.scale_for(y), ylabel=words)
            if panel is not grid[0]:
                panel.sharex(grid[0])
        canvas.legend(grid[1])

    return draw
