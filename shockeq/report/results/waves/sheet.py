"""The one sheet of all waves and flows. An Outline lists each sheet's columns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from shockeq.core.arrays import Booleans, Floats, Texts
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import INPUTS, name_in
from shockeq.core.units import Unit
from shockeq.equilibrium.state import State
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import (
    PROPERTIES,
    reacts,
    real_gas_columns,
    screening_columns,
    with_transport,
)
from shockeq.report.sheets import (
    Column,
    Section,
    Sheet,
    by_label,
    lead,
    quantity_column,
    section,
    text_column,
)
from shockeq.report.statuses import Places, status_column

_FILL = "1"  # the tag of the gas at rest, which has no plasma to speak of
_PLACES = {
    **{"": "the stream", "0": "the supply", "1": "the fill", "5s": "the later state 5"},
    **{"_vn": "state vn", "_throat": "the throat", "_exit": "the exit"},
    **{"_pitot": "the Pitot state", "8_pitot": "the Pitot state"},
    **{"_surface": "the surface", "3": "the driver"},
}


@dataclass(frozen=True, kw_only=True)
class Outline:
    """What the sheet of a wave or a flow holds.

    Attributes:
        result: the source of the status, and of any quantity that is not found below.
        sections: the keys of the quantities under each caption, in their order. A
            property of a state ends in its tag, as rho2 does. A quantity that has no
            values is left out.
        lead: the labels of the table that its user came for. Those after a | are spare.
        on_request: the captions of the sections that a table of many rows shows too.
        states: the states by their tags. A state that was not asked for is None.
        derived: the quantities that are no attributes of the result, in SI units.
        detailed: the tags of the states that get the columns of Debye theory, of the
            real gas and of transport.
        with_amounts: the tags of the states whose amounts are given.
        featured: the tag of the state whose composition a terminal shows for one point.
        with_recipe: whether partial pressures are given for the fill too.
        models: the chemistries, by the names of their columns.
        flags: those of the states by their tags, where they are not just their own.
        legend: what the states are.
        hidden: the labels of the columns that only a file has.
    """

    result: Outcome
    sections: Mapping[str, str]
    lead: str
    on_request: Collection[str] = ()
    states: Mapping[str, State | None]
    derived: Mapping[str, Floats | None] = field(default_factory=dict)
    detailed: Collection[str]
    with_amounts: Collection[str]
    featured: str | None = None
    with_recipe: bool = False
    models: Mapping[str, str | Texts] = field(default_factory=dict)
    flags: Mapping[str, Mapping[str, Booleans]] = field(default_factory=dict)
    legend: str = ""
    hidden: Collection[str] = ()

    def present(self, tags: Collection[str]) -> dict[str, State]:
        """Return the states of some `tags` by their tags, but for any that is None."""
        return {tag: state for tag in tags if (state := self.states[tag])}

    @property
    def places(self) -> Places:
        """The states that raise each kind of flag."""
        states = self.present(self.states)
        flags = {tag: state.flags for tag, state in states.items()} | dict(self.flags)
        return frozenset(
            (flag.partition(":")[0], _PLACES.get(tag, f"state {tag}"))
            for tag, its in flags.items()
            for flag in its
        )

    def column(
        self, key: str, given: Mapping[str, Floats], p_unit: Unit
    ) -> Column | None:
        """Return the column of a quantity, with the values that were `given`, if any."""
        label, tag = name_in(key), ""
        source: object = self.result
        for state_tag, state in self.states.items():
            stem = label.removesuffix(state_tag)
            if label.endswith(state_tag) and stem in PROPERTIES:
                key, tag, source = stem, state_tag, state
        known = {**self.derived, **given}
        if label in known:
            values = known[label]
        elif source is None or (label in INPUTS and not hasattr(source, key)):
            values = None
        else:
            values = getattr(source, name_in(key))
        return None if values is None else quantity_column(key, values, p_unit, tag)


def wave_sheet(layout: Layout, outline: Outline, inputs: Mapping[str, Floats]) -> Sheet:
    """Return a row for each point of a wave or a flow, at which `inputs` are in SI units.

    An input is shown even in a row that failed. Its column stands at its place in the
    outline or, if the outline has none, before the results.
    """
    unit, result = layout.p_unit, outline.result
    given = {layout.label_of(name): values for name, values in inputs.items()}

    def columns(keys: Collection[str]) -> list[Column]:
        # A Reynolds number needs the viscosity, which is found only on request.
        keys = [k for k in keys if "transport" in layout.extras or k[:2] != "Re"]
        return [found for key in keys if (found := outline.column(key, given, unit))]

    own = {caption: columns(keys.split()) for caption, keys in outline.sections.items()}
    placed = by_label(column for part in own.values() for column in part)
    unplaced = columns([label for label in given if label not in placed])
    leading = layout.feed_columns() | by_label(unplaced)
    needed = outline.lead.partition("|")[0].split()
    keys, fixed = layout.split_inputs(leading | placed, needed)
    varied = [key.label for key in keys]
    others = {k: one for k, one in placed.items() if k not in given}
    others |= {k: placed[k].as_input for k in needed if k in given and k not in varied}
    is_one = len(result.solved) == 1 and not varied
    sections = [lead(others, outline.lead, "the rest of each state" * (not is_one))]
    sections.append(Section([*leading.values()]))
    hidden = [*outline.hidden, *outline.lead.split(), *given]
    for caption, its in own.items():
        is_shown = is_one or caption in outline.on_request
        sections.append(section(caption, its, hidden).shown_if(is_shown))

    detailed = outline.present(outline.detailed)
    sections.append(_nonideal_section(detailed, unit).shown_if(is_one))
    if "transport" in layout.extras:
        result, transport = with_transport(result, detailed, unit)
        sections += transport
    sections += _amount_sections(layout, outline, is_one)

    rows, words = len(result.solved), [fixed] * bool(fixed)
    models = {k: text_column(k, its, rows) for k, its in outline.models.items()}
    sections.append(Section([*models.values()]))
    words += [f"{k}: {' or '.join(dict.fromkeys(models[k].values))}" for k in models]
    gas = models["gas"].values if keys and "gas" in models else None
    if gas is not None and len(set(gas)) > 1:
        keys.append(models["gas"])
    title = f"{layout.title}\n{'; '.join(words)}".rstrip()
    sheet = Sheet(title, keys, sections, status_column(result), outline.legend)
    return replace(sheet, places=outline.places, models=gas)


def _nonideal_section(states: Mapping[str, State], p_unit: Unit) -> Section:
    """Return the columns of Debye theory and of the real gas, for states that have either."""
    screening, real_gas = [], []
    for tag, state in states.items():
        if tag != _FILL:
            screening += screening_columns(state, p_unit, tag)
        real_gas += real_gas_columns(state, p_unit, tag)
    return section("Forces between particles", screening + real_gas)


def _amount_sections(layout: Layout, outline: Outline, is_one: bool) -> list[Section]:
    """Return the amounts of the gases in each state, and then of the phases."""
    amounts, states = layout.amounts, outline.present(outline.with_amounts)
    fill = outline.states.get(_FILL) if outline.with_recipe else None
    sections = [amounts.of_the_fill(fill)] if fill and amounts.form == "p" else []
    asked_for, phases = amounts.chosen or amounts.form != "x", []
    for tag, state in states.items():
        # The title or the recipe has the fractions of a gas that does not react.
        is_news = reacts(state) or amounts.chosen or amounts.form not in ("x", "p")
        is_featured = tag == outline.featured
        gases = amounts.gas_section(state, tag)
        is_wanted = asked_for or (is_one and is_featured and len(gases.shown) > 1)
        sections.append(gases.shown_if(is_news and is_wanted))
        condensed = amounts.phase_section(state, tag)
        phases.append(condensed.shown_if(asked_for or is_featured))
    return sections + phases
