"""The columns of a state of a gas: its properties, its transport and its amounts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeVar

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.outcome import Outcome, own_flags, with_flags
from shockeq.core.quantities import FRACTION
from shockeq.core.units import Unit
from shockeq.equilibrium.state import State, internals_of, matters_in, pull_of_charges
from shockeq.report.sheets import (
    Column,
    Section,
    Sheet,
    any_correction,
    by_label,
    quantity_column,
    section,
)

_Result = TypeVar("_Result", bound=Outcome)

PROPERTIES = "T p rho M Z h u s cp_eq cp_frozen gamma_s a_eq a_frozen ne".split()
TRANSPORT = "mu k_frozen k_eq Pr_frozen Pr_eq sigma".split()
_MAJOR = 1e-3
_PLACES = {
    "": "",
    "0": " in the supply",
    "_pitot": " in the Pitot state",
    "_exit": " at the exit",
    "_surface": " on the surface",
}
# Each form's attribute of a State, its unit on a terminal, and its words.
_FORMS = {
    "x": ("x", "", "Mole fractions"),
    "y": ("y", "", "Mass fractions"),
    "n": ("n", "1/m3", "Number densities"),
    "molkg": ("molkg", "mol/kg", "Moles in a kg"),
    "p": ("partial_pressures", "Pa", "Partial pressures"),
}


def reacts(state: State) -> bool:
    """Tell whether a state is in chemical equilibrium at any point."""
    return bool(internals_of(state).reacts.any())


def screening_columns(state: State, p_unit: Unit, tag: str = "") -> list[Column]:
    """Return the columns that a state has only with Debye theory."""
    if not internals_of(state).gas.physics.debye:
        return []
    matters = any_correction(pull_of_charges(state))
    columns = columns_of(state, ["lowering", "debye_length"], p_unit, tag)
    return [replace(column, matters=matters) for column in columns]


def real_gas_columns(state: State, p_unit: Unit, tag: str = "") -> list[Column]:
    """Return the columns that a state has only as a real gas."""
    is_real = internals_of(state).gas.physics.real
    return columns_of(state, ["compressibility"] * is_real, p_unit, tag)


def columns_of(
    result: object, names: Iterable[str], p_unit: Unit, tag: str = ""
) -> list[Column]:
    """Return the columns of some attributes of a result. `tag` names its state."""
    return [quantity_column(name, getattr(result, name), p_unit, tag) for name in names]


def property_columns(state: State, p_unit: Unit) -> dict[str, Column]:
    """Return the columns of a state's `PROPERTIES`, by their labels."""
    return by_label(columns_of(state, PROPERTIES, p_unit))


def with_transport(
    result: _Result, states: Mapping[str, State], p_unit: Unit
) -> tuple[_Result, list[Section]]:
    """Return a result with the flags of its states' transport, and a section a state."""
    from shockeq.collisions.transport import transport  # seldom needed

    sections = []
    for tag, state in states.items():
        found = transport(state)
        result = with_flags(result, own_flags(found))
        columns = columns_of(found, TRANSPORT, p_unit, tag)
        sections.append(section(f"Transport{place_of(tag)}", columns))
    return result, sections


def place_of(tag: str) -> str:
    """Return words for where the state of a tag is, to follow a caption."""
    return _PLACES.get(tag, f" in state {tag.lstrip('_')}")


@dataclass(frozen=True)
class Amounts:
    """The species of a composition that are shown, and the form of their amounts.

    Attributes:
        form: x, y, n, molkg or p.
        names: the gases that get a column.
        chosen: whether the user named the species, with --show.
        p_unit: the unit of pressures, partial or not.
        phases: the condensed species that get a column, or None if none may form.
        viewed: whether a terminal will show them, so that the minor ones must be found.
        seeks_major: whether a first pass is to choose the species, for --show major.
    """

    form: str
    names: list[str]
    chosen: bool
    p_unit: Unit
    phases: list[str] | None
    viewed: bool
    seeks_major: bool

    def columns(self, state: State, tag: str = "") -> list[Column]:
        """Return the amounts of the species. `tag` tells one state from another."""
        attribute, unit, _ = _FORMS[self.form]
        amounts = getattr(state, attribute)
        if self.form == "p":
            amounts, unit = amounts / self.p_unit.scale, self.p_unit.name
        digits = 3 if unit else FRACTION
        return [
            Column(self.column_name(name, tag), values, name, unit, digits=digits)
            for name, values in _by_species(state, amounts, self.names).items()
        ]

    def column_name(self, species: str, tag: str = "") -> str:
        """Return the header of a gas's amount in a file, such as n5_Fe_m3."""
        suffix = {"n": "_m3", "p": f"_{self.p_unit.name}"}.get(self.form, "")
        return f"{self.form}{tag}_{species}{suffix}"

    def gas_section(self, state: State, tag: str = "") -> Section:
        """Return the amounts of the gases in the state of a `tag`."""
        gases = self.section(state, self.columns(state, tag), place_of(tag))
        if not self.seeks_major:
            return gases
        # A phase counts by its moles in a mole of gas.
        moles = np.fmax.reduce(state.molkg * state.M[:, None], axis=0, initial=0.0)
        return gases._replace(major=[*compress(state.species, moles > _MAJOR)])

    def phase_section(self, state: State, tag: str = "") -> Section:
        """Return the mass fraction of all the phases, and the moles in a kg of each.

        A terminal shows the phases that are there at some point.
        """
        if self.phases is None:
            return Section([])
        name, where = f"y{tag}_condensed", place_of(tag)
        total = Column(name, state.y_condensed, name, digits=FRACTION)
        molkg = _by_species(state, state.molkg, self.phases)
        columns = [Column(f"molkg{tag}_{k}", molkg[k], k, "mol/kg") for k in molkg]
        there = [
            c for c in columns * self.viewed if self.chosen or (c.values > 0).any()
        ]
        shown = [total] * bool(there) + there
        return Section([total, *columns], shown, f"Condensed phases{where}")

    def of_the_fill(self, fill: State) -> Section:
        """Return the partial pressures that the fill is mixed to. The form must be p."""
        names = [one.name for one in internals_of(fill).gas.contents.feed]
        feed = replace(self, names=names)
        columns = [replace(one, digits=4) for one in feed.columns(fill, "1")]
        return section("Partial pressures in the fill", columns)

    def of_the_major(self, sheets: Iterable[Sheet]) -> "Amounts":
        """Return the amounts of only the species that pass 1e-3 on any of some sheets."""
        major = {name for sheet in sheets for name in sheet.major}
        names = [name for name in self.names if name in major]
        phases = self.phases and [name for name in self.phases if name in major]
        return replace(self, names=names, phases=phases, chosen=True, seeks_major=False)

    @property
    def words(self) -> str:
        """The name of the amounts, such as "Mole fractions"."""
        return _FORMS[self.form][-1]

    def section(self, state: State, columns: list[Column], where: str = "") -> Section:
        """Return the gases' `columns`, of which a terminal shows the species that matter."""
        if not self.viewed:
            return Section(columns)
        of_the_gas = self.form == "x" and bool((state.y_condensed > 0).any())
        caption = self.words + " of the gas" * of_the_gas + where
        if self.chosen:
            hidden = len(state.species) - len(state.phases) - len(columns)
            left_out = f"{hidden} other species" * bool(hidden)
            return Section(columns, columns, caption, left_out)
        gases = [state.species.index(name) for name in self.names]
        peaks = np.fmax.reduce(state.x, axis=0)[gases]
        # One point is listed downwards, where there is room for more.
        has_room = len(state.x) == 1 and not where
        shown = np.asarray(matters_in(state).any(axis=0))[gases]
        shown |= has_room & (peaks > 1e-6)
        order = [index for index in np.argsort(-peaks, kind="stable") if shown[index]]
        hidden = int((~shown).sum()) * bool(state.solved.any())
        left_out = f"{hidden} minor species" * bool(hidden)
        return Section(columns, [columns[index] for index in order], caption, left_out)


def _by_species(state: State, amounts: Floats, names: list[str]) -> dict[str, Floats]:
    """Return the amounts of some species, with 0 for one that the state cannot hold."""
    place = {name: index for index, name in enumerate(state.species)}
    absent = np.where(state.solved, 0.0, np.nan)
    return {k: amounts[:, place[k]] if k in place else absent for k in names}
