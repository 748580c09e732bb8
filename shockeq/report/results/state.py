"""The columns of one state of a gas."""

from collections.abc import Mapping
from typing import Any

from shockeq.core.arrays import Floats
from shockeq.core.constants import ELEMENTARY_CHARGE
from shockeq.core.units import Unit
from shockeq.equilibrium.state import State, workings_of
from shockeq.report.sheets import Column, by_label, pressure_column


def property_columns(state: State, p_unit: Unit, tag: str = "") -> dict[str, Column]:
    """Return all but the composition, by label. `tag` tells one state from another."""

    def column(
        name: str, suffix: str, values: Floats, unit: str = "", **look: Any
    ) -> Column:
        return Column(f"{name}{tag}{suffix}", values, name + tag, unit, **look)

    return by_label(
        [
            column("T", "_K", state.T, "K"),
            pressure_column(f"p{tag}", state.p, p_unit),
            column("rho", "_kg_m3", state.rho, "kg/m3"),
            column("M", "_g_mol", state.M * 1000, "g/mol"),
            column("Z", "", state.Z),
            column("h", "_J_kg", state.h, "MJ/kg", scale=1e6),
            column("u", "_J_kg", state.u, "MJ/kg", scale=1e6),
            column("s", "_J_kgK", state.s, "kJ/kgK", scale=1e3),
            column("cp_eq", "_J_kgK", state.cp_eq, "kJ/kgK", scale=1e3),
            column("cp_frozen", "_J_kgK", state.cp_frozen, "kJ/kgK", scale=1e3),
            column("gamma_s", "", state.gamma_s),
            column("a_eq", "_m_s", state.a_eq, "m/s"),
            column("a_frozen", "_m_s", state.a_frozen, "m/s"),
            column("ne", "_m3", state.ne, "1/m3", digits=2),
        ]
    )


def screening_columns(state: State, tag: str = "") -> dict[str, Column]:
    """Return the columns that only a Debye plasma has, by their labels."""
    if workings_of(state).material.plasma != "debye":
        return {}
    lowering = state.lowering / ELEMENTARY_CHARGE
    columns = [
        Column(f"lowering{tag}_eV", lowering, f"lowering{tag}", "eV", digits=3),
        Column(
            f"debye_length{tag}_m",
            state.debye_length,
            f"debye_length{tag}",
            "m",
            digits=3,
        ),
    ]
    return by_label(columns)


def compressibility_columns(states: Mapping[str, State]) -> list[Column]:
    """Return the columns that only a real gas has, for some states by their tags."""
    return [
        Column(name := f"compressibility{tag}", state.compressibility, name)
        for tag, state in states.items()
        if workings_of(state).material.eos == "real"
    ]


def place_of(tag: str) -> str:
    """Return words for where the state of a tag is, to follow a caption."""
    named = {"": "", "0": " in the supply", "_pitot": " in the Pitot state"}
    named |= {"_exit": " at the exit", "_surface": " on the surface"}
    return named.get(tag, f" in state {tag.lstrip('_')}")
