"""Panels of columns against the input that is swept, and which each wave and flow has."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.quantities import FUEL_RATIOS
from shockeq.report.plots import canvas
from shockeq.report.plots.amounts import Composition, label_curves
from shockeq.report.plots.canvas import Drawing, Panel, Plot, axis_label
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import place_of
from shockeq.report.sheets import Column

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
    counts = layout.inputs
    along = max(counts, key=lambda name: (counts[name], name in FUEL_RATIOS))
    others = [name for name in layout.varied if name != along]
    flags = " by ".join(f"--{name.replace('_', '-')}" for name in others)
    canvas.check_parts(prod(counts[name] for name in others), f"values of {flags}")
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

    def draw(drawing: Drawing) -> None:
        named, x = drawing.by_label, drawing.values(along)
        tag = next(tag for tag in tags if f"T{tag}" in named)
        species = Composition(drawing, amounts, tag)
        if len(x) == 1 and not ("transport" in layout.extras and "mu" in named):
            species.bars(layout.title)
            return
        parts, results = {}, named.keys() - inputs
        for words, labels in quantities.items():
            if columns := {named[k]: labels[k] for k in labels if k in results}:
                parts[words] = columns
        has_curves = not others and (amounts.chosen or with_species)
        painters = species.painters if has_curves else []
        if others and amounts.chosen:
            parts |= {words: {one: ""} for words, one in species.each.items()}
        elif species.phases and not painters:
            parts["Condensed mass fraction"] = {named[f"y{tag}_condensed"]: ""}
        sets = drawing.groups(map(layout.label_of, others))
        count = len(parts) + len(painters)
        grid = drawing.panels(count, layout.title, 2.6, sharex=True)
        grid[0].set_xscale(canvas.scale_for(x))
        for panel, (words, columns) in zip(grid, parts.items(), strict=False):
            _draw_columns(panel, drawing, x, sets, columns)
            panel.set_ylabel(axis_label(next(iter(columns)), words))
        for panel, paint in zip(grid[len(parts) :], painters, strict=True):
            paint(panel, x, np.arange(len(x)))
            panel.set_title(f"Species{place_of(tag)}" * bool(tag), loc="left")
            label_curves(panel)
        canvas.name_x_axis(grid, axis_label(named[along], _AXES.get(along, "")))
        drawing.named = grid[0] if others else None

    return draw


def _draw_columns(
    panel: Panel,
    drawing: Drawing,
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
            label = caption * (not keys)
            drawing.draw(panel, x, column.shown, rows, index, label, **look)
        keys.append(Line2D([], [], color="k", linestyle=dashes, label=meaning))
    if any(columns.values()):
        place: Any = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        panel.legend(handles=keys, ncols=3, columnspacing=1, **place)
    values = np.concatenate([column.shown for column in columns])
    values = values[np.isfinite(values)]
    # An amount of 0 among others that span decades is left out of a log scale.
    if values.min(initial=0) == 0 and canvas.scale_for(values[values > 0]) == "log":
        panel.set_yscale("log", nonpositive="mask")
        if values[values > 0].min() < (floor := values.max() / 10**_DECADES):
            panel.set_ylim(floor, 2.5 * values.max())


def _of_states(meanings: dict[str, str], **words: str) -> Quantities:
    """Return a panel for each property in `words`, with the states that have `meanings`."""
    return {
        its: {name + tag: meaning for tag, meaning in meanings.items()}
        for name, its in words.items()
    }


def shock_states(layout: Layout) -> Plot:
    """Return a figure of what shots need, in a tube with or without a driver, and give."""
    states = {"2": "incident", "5": "reflected", "5s": "later"}
    if layout.inputs.keys() >= {"T5", "p5"}:  # a plan
        states = {"5s": "later"}
    quantities = {
        "Fill pressure p1": {"p1": ""},
        "Driver pressure p4": {"p4": ""},
        "Share of the tailoring gas": {"tailor_fraction": ""},
        **_of_states(states, T="Temperature", p="Pressure"),
        "Shock speed": {"us": ""},
        "Test time of state 5": {"test_time": ""},
        "Test time of state 2": {
            "test_time2": "ideal",
            "test_time2_mirels": "with a boundary layer",
        },
    }
    if "us" in layout.inputs and not layout.amounts.chosen:
        quantities |= _of_states(states, rho="Density")
    return sweep(layout, quantities, ["5s", "5", "2"])


def detonation_states(layout: Layout) -> Plot:
    """Return a figure of the speed and the states of a detonation."""
    states = {"2": "burnt", "_vn": "von Neumann", "5": "reflected"}
    quantities = _of_states(states, T="Temperature", p="Pressure")
    return sweep(layout, {"Detonation speed": {"D_cj": ""}, **quantities}, ["2"])


def nozzle_states(layout: Layout) -> Plot:
    """Return a figure of the exit of a nozzle."""
    quantities = {
        "Exit temperature": {"T_exit": ""},
        "Pressure": {"p_exit": "static", "p_pitot": "Pitot"},
        "Exit Mach number": {"mach_exit": ""},
        "Area ratio": {"area_ratio": ""},
    }
    return sweep(layout, quantities, ["_exit"])


def probe_states(layout: Layout) -> Plot:
    """Return a figure of the Pitot state, or else of the surface of a body."""
    is_body = layout.inputs.keys() & {"wedge", "cone"}
    tag, place = ("_surface", "Surface") if is_body else ("_pitot", "Pitot")
    quantities = {
        "Shock angle": {"shock_angle": ""},
        **_of_states({tag: ""}, T=f"{place} temperature", p=f"{place} pressure"),
        "Heat flux": {"q": ""},
    }
    return sweep(layout, quantities, ["_surface", "2"])


def expanded_states(layout: Layout) -> Plot:
    """Return a figure of the test gas of an expansion tube."""
    states = {"7": "test gas", "8": "after the nozzle"}
    quantities = _of_states(states, v="Speed", T="Temperature", p="Pressure")
    return sweep(layout, {**quantities, "Test time": {"test_time": ""}}, ["8", "7"])
