"""Figures of shocks and of what is built from them: their states, and a log of shots."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from shockeq.report.plots import canvas
from shockeq.report.plots.canvas import Plot, Results, axis_label, shown
from shockeq.report.results.layout import Layout

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SPEEDS = ("us", "mach", "T2", "T5", "p4")
_AXES = {
    "us": "Shock speed",
    "us2": "Speed of the second shock",
    "v": "Speed of the stream",
    "area_ratio": "Area ratio",
    "pitot_ratio": "Pitot pressure over the supply's",
    "wedge": "Angle of the wedge",
    "cone": "Half-angle of the cone",
}
_DASHES = ("-", "--", ":")  # of the states in one panel
_MOST_NAMED_SHOTS = 40
_OF_SHOCKS = {
    words: {f"{name}2": "incident", f"{name}5": "reflected"}
    for name, words in {"T": "Temperature", "p": "Pressure", "rho": "Density"}.items()
}
_OF_DETONATIONS = {
    "Detonation speed": {"D_cj": ""},
    "Temperature": {"T2": "burnt", "T_vn": "von Neumann"},
    "Pressure": {"p2": "burnt", "p_vn": "von Neumann"},
}


def shock_states(layout: Layout) -> Plot:
    """Return a figure of the states behind both shocks."""
    quantities = _OF_SHOCKS
    if layout.inputs.keys() & {"relax_to", "at"}:
        quantities = {
            words: labels | {f"{max(labels)}s": "later"}
            for words, labels in quantities.items()
        }
    return _states(
        layout, quantities, {"y2_condensed": "incident", "y5_condensed": "reflected"}
    )


def detonation_states(layout: Layout) -> Plot:
    """Return a figure of the speed and the states of a detonation."""
    return _states(layout, _OF_DETONATIONS, {"y2_condensed": "burnt"})


def nozzle_states(layout: Layout) -> Plot:
    """Return a figure of the exit of a nozzle."""
    quantities = {
        "Temperature": {"T_exit": "exit"},
        "Pressure": {"p_exit": "exit", "p_pitot": "Pitot"},
        "Mach number": {"mach_exit": "exit"},
    }
    return _states(layout, quantities, {"y_exit_condensed": "exit"})


def probe_states(layout: Layout) -> Plot:
    """Return a figure of the Pitot state, or else of the surface of a body."""
    tag, place, labels = "_pitot", "Pitot", {}
    if layout.inputs.keys() & {"wedge", "cone"}:
        tag, place, labels = "_surface", "Surface", {"Shock angle": "shock_angle"}
    labels |= {f"{place} temperature": f"T{tag}", f"{place} pressure": f"p{tag}"}
    if "radius" in layout.inputs:
        labels["Heat flux"] = "q"
    quantities = {words: {label: ""} for words, label in labels.items()}
    return _states(layout, quantities, {"y2_condensed": ""})


def expanded_states(layout: Layout) -> Plot:
    """Return a figure of the test gas of an expansion tube."""
    states = {7: ""}
    if "area_ratio" in layout.inputs:
        states = {7: "test gas", 8: "after the nozzle"}
    quantities = {
        words: {f"{name}{state}": meaning for state, meaning in states.items()}
        for words, name in {"Speed": "v", "Temperature": "T", "Pressure": "p"}.items()
    }
    return _states(layout, quantities, {"y7_condensed": ""})


def _states(
    layout: Layout,
    quantities: Mapping[str, Mapping[str, str]],
    phases: Mapping[str, str],
) -> Plot:
    """Return a figure with a panel for each quantity, against the speed of the wave.

    `quantities` gives each panel's words, and its columns' labels with their meaning.
    Where the speed is not varied, the first input that is takes its place.
    `phases` are the columns of one more panel, if any has a solid or a liquid.
    """
    first, *others = layout.varied or [*layout.inputs][:1]
    canvas.check_parts(layout.combinations(others), "sets of curves")
    along = "us" if first in _SPEEDS else layout.label_of(first)

    def draw(figure: "Figure", results: Results) -> "Axes":
        named, x = results.by_label, results.values(along)
        there = {label: its for label, its in phases.items() if label in named}
        sets = results.groups(map(layout.label_of, others))
        shown = {
            words: {label: its for label, its in meanings.items() if label in named}
            for words, meanings in quantities.items()
        }
        if any((results.values(one) > 0).any() for one in there):
            shown["Condensed mass fraction"] = there
        grid = canvas.panels(figure, len(shown), layout.title, 2.3, sharex=True)
        for panel, (words, meanings) in zip(grid, shown.items(), strict=True):
            for dashes, (label, meaning) in zip(
                _DASHES, meanings.items(), strict=False
            ):
                for index, (caption, rows) in enumerate(sets.items()):
                    name = ", ".join(filter(None, (meaning, caption)))
                    look = {
                        "linestyle": dashes,
                        "marker": canvas.style(index, 1)["marker"],
                        "markevery": max(len(rows) // 8, 1),
                    }
                    results.draw(
                        panel, x, results.values(label), rows, index, name, **look
                    )
            values = np.concatenate([results.values(label) for label in meanings])
            panel.set(xscale=canvas.scale_for(x), yscale=canvas.scale_for(values))
            panel.set_ylabel(axis_label(named[next(iter(meanings))], words))
        for panel in grid[-2 if len(grid) > 3 else -1 :]:
            panel.set_xlabel(axis_label(named[along], _AXES.get(along, "")))
            panel.tick_params(labelbottom=True)
        return max(
            reversed(grid), key=lambda one: len(one.get_legend_handles_labels()[0])
        )

    return draw


def shot_results(layout: Layout, label: str | None) -> Plot:
    """Return a figure of the last T and p of each shot, which the column `label` names."""

    def draw(figure: "Figure", results: Results) -> None:
        rows = np.arange(1, len(results.status) + 1.0)
        grid = canvas.panels(figure, 2, layout.title, 2.4, sharex=True)
        tag = "5" if "T5_sigma_K" in results.by_name else "2"
        units = {f"T{tag}": "K", f"p{tag}": layout.p_unit.name}
        for panel, (name, unit) in zip(grid, units.items(), strict=True):
            y = shown(results.by_name[f"{name}_{unit}"])
            sigma = np.nan_to_num(shown(results.by_name[f"{name}_sigma_{unit}"]))
            panel.errorbar(rows, y, sigma, fmt="ko", markersize=3.5, capsize=3)
            canvas.mark(panel, rows, y, results.flagged, joined=False)
            canvas.make_room(panel, rows)
            panel.set_ylabel(f"{name} ({unit})")
        grid[1].set_xlabel("Row of the log")
        grid[1].locator_params(axis="x", integer=True)
        first = results.by_name.get(label or "")
        if len(rows) <= _MOST_NAMED_SHOTS and first and first.is_text:
            names = [canvas.plain(f"{text:.20}") for text in first.values]
            grid[1].set_xticks(rows, names, rotation=90 * (sum(map(len, names)) > 50))
            grid[1].set_xlabel(canvas.plain(first.name))

    return draw
