"""Panels of columns against the input that is swept."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.quantities import FUEL_RATIOS
from shockeq.report.plots import canvas
from shockeq.report.plots.amounts import Composition
from shockeq.report.plots.canvas import Plot, Results, axis_label, shown
from shockeq.report.plots.labels import label_curves
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import place_of
from shockeq.report.sheets import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The words of each panel, and the labels of its columns with their meanings.
Quantities = Mapping[str, Mapping[str, str]]

_AXES = {
    "us": "Shock speed",
    "us2": "Speed of the second shock",
    "mach1": "Mach number of the shock",
    "phi": "Equivalence ratio",
    "mass_ratio": "Oxidizer over fuel, by mass",
    "v": "Speed of the stream",
    "area_ratio": "Area ratio",
    "pitot_ratio": "Pitot pressure over the supply's",
    "wedge": "Angle of the wedge",
    "cone": "Half-angle of the cone",
}
_DASHES: Any = ("-", "--", ":", "-.")  # of the columns in one panel
_DECADES = 8  # the most on a log scale


def swept(layout: Layout) -> tuple[str, list[str]]:
    """Return the input that has the most values, and the others that vary."""
    along = max(
        layout.inputs, key=lambda name: (layout.inputs[name], name in FUEL_RATIOS)
    )
    others = [name for name in layout.varied if name != along]
    flags = " by ".join(f"--{name.replace('_', '-')}" for name in others)
    canvas.check_parts(layout.combinations(others), f"values of {flags}")
    return (along if layout.varied else next(iter(layout.inputs))), others


def sweep(
    layout: Layout,
    quantities: Quantities,
    tags: Sequence[str],
    along: str = "",
    with_species: bool = False,
) -> Plot:
    """Return a figure of some quantities, with a set of curves for each other input.

    A column is left out if it is an input, or if the results lack it. The species are
    those of the first of the states `tags` that the results have. They are drawn if they
    were chosen, or `with_species`, and a single point has only them.
    """
    name, others = swept(layout)
    along, amounts = along or layout.label_of(name), layout.amounts
    inputs = set(map(layout.label_of, layout.inputs))
    if others and amounts.chosen:
        count = len(amounts.names) + len(amounts.phases or ())
        canvas.check_parts(count, "species of --show, if two inputs vary")

    def draw(figure: "Figure", results: Results) -> "Axes | None":
        named, x = results.by_label, results.values(along)
        tag = next(tag for tag in tags if f"T{tag}" in named)
        species = Composition(results, amounts, tag)
        if len(x) == 1 and not (layout.extras.transport and "mu" in named):
            species.bars(figure, layout.title)
            return None
        parts = {
            words: columns
            for words, labels in quantities.items()
            if (
                columns := {
                    named[k]: labels[k] for k in labels if k in named.keys() - inputs
                }
            )
        }
        painters = [*species.painters] * (
            not others and (amounts.chosen or with_species)
        )
        if others and amounts.chosen:
            parts |= {words: {one: ""} for words, one in species.each.items()}
        elif species.phases and not painters:
            parts["Condensed mass fraction"] = {named[f"y{tag}_condensed"]: ""}
        count, sets = (
            len(parts) + len(painters),
            results.groups(map(layout.label_of, others)),
        )
        grid = canvas.panels(figure, count, layout.title, 2.6, sharex=True)
        grid[0].set_xscale(canvas.scale_for(x))
        for panel, (words, columns) in zip(grid, parts.items(), strict=False):
            _draw_columns(panel, results, x, sets, columns)
            panel.set_ylabel(axis_label(next(iter(columns)), words))
        for panel, paint in zip(grid[len(parts) :], painters, strict=True):
            paint(panel, x, np.arange(len(x)))
            panel.set_title(f"Species{place_of(tag)}" * bool(tag), loc="left")
            label_curves(panel)
        canvas.name_x_axis(grid, axis_label(named[along], _AXES.get(along, "")))
        return grid[0] if others else None

    return draw


def _draw_columns(
    panel: "Axes",
    results: Results,
    x: Floats,
    sets: Mapping[str, Integers],
    columns: Mapping[Column, str],
) -> None:
    """Draw columns that differ in their dashes, for sets of rows that differ in colour."""
    from matplotlib.lines import Line2D

    keys: list[Line2D] = []
    for dashes, (column, meaning) in zip(_DASHES, columns.items(), strict=False):
        for index, (caption, rows) in enumerate(sets.items()):
            look = canvas.style(index, 1) | {"linestyle": dashes, "gid": column.name}
            look["markevery"] = max(len(rows) // 8, 1)
            results.draw(
                panel, x, shown(column), rows, index, caption * (not keys), **look
            )
        keys.append(Line2D([], [], color="k", linestyle=dashes, label=meaning))
    if any(columns.values()):
        place: Any = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        panel.legend(handles=keys, ncols=3, columnspacing=1, **place)
    values = np.concatenate([shown(column) for column in columns])
    values = values[np.isfinite(values)]
    # An amount of 0 among others that span decades is left out of a log scale.
    if values.min(initial=0) == 0 and canvas.scale_for(values[values > 0]) == "log":
        panel.set_yscale("log", nonpositive="mask")
        if values[values > 0].min() < (floor := values.max() / 10**_DECADES):
            panel.set_ylim(floor, 2.5 * values.max())
