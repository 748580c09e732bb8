"""What the figure of a sweep shows, for each wave and flow."""

from shockeq.report.plots.canvas import Plot
from shockeq.report.plots.sweeps import Quantities, sweep
from shockeq.report.results.layout import Layout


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
