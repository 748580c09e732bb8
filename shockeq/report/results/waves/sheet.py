"""The one sheet of all waves and flows. An Outline lists each sheet's columns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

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
    files_only,
    quantity_column,
    section,
    sheet_of,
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
        states: the states by their tags. A state that was not asked for is None.
        derived: the quantities that are no attributes of the result, in SI units.
        detailed: the tags of the states that get the columns of Debye theory, of the
            real gas and of transport.
        with_amounts: the tags of the states whose amounts are given.
        models: the chemistries, by the names of their columns.
        flags: those of the states by their tags, where they are not just their own.
        legend: what the states and the speeds are.
        hidden: the labels of the columns that only a file has.
        left_out: words for the hidden columns, under a table.
        headline: the caption of a section that a terminal shows first.
        lists_inputs: a terminal lists the inputs of a single point among its results,
            and not only in its title.
    """

    result: Outcome
    sections: Mapping[str, str]
    states: Mapping[str, State | None]
    derived: Mapping[str, Floats | None] = field(default_factory=dict)
    detailed: Collection[str]
    with_amounts: Collection[str]
    models: Mapping[str, str | Texts] = field(default_factory=dict)
    flags: Mapping[str, Mapping[str, Booleans]] = field(default_factory=dict)
    legend: str
    hidden: Collection[str] = ()
    left_out: str = ""
    headline: str | None = None
    lists_inputs: bool = False

    def present(self, tags: Collection[str]) -> dict[str, State]:
        """Return the states of some `tags` by their tags, but for any that is None."""
        return {tag: state for tag in tags if (state := self.states[tag])}

    @property
    def reacts(self) -> bool:
        """Whether any of the states is in chemical equilibrium."""
        return any(map(reacts, self.present(self.states).values()))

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
            if (
                label.endswith(state_tag)
                and label.removesuffix(state_tag) in PROPERTIES
            ):
                key, tag, source = label.removesuffix(state_tag), state_tag, state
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
        return [found for key in keys if (found := outline.column(key, given, unit))]

    own = {caption: columns(keys.split()) for caption, keys in outline.sections.items()}
    placed = by_label(column for part in own.values() for column in part)
    leading = layout.feed_columns() | by_label(
        columns([label for label in given if label not in placed])
    )
    keys, fixed = layout.split_inputs(leading | placed)
    hidden = [*outline.hidden, *(given if keys or not outline.lists_inputs else ())]
    sections = [files_only([*leading.values()])]
    sections += [section(*item, hidden, outline.left_out) for item in own.items()]

    detailed = outline.present(outline.detailed)
    sections += _nonideal_sections(detailed, unit)
    if layout.extras.transport:
        result, transport = with_transport(result, detailed, unit)
        sections += transport
    sections += _amount_sections(layout, outline)

    models = {
        name: text_column(name, its, len(result.solved))
        for name, its in outline.models.items()
    }
    sections.append(files_only([*models.values()]))
    taken = {
        name: " or ".join(dict.fromkeys(its.values)) for name, its in models.items()
    }
    words = [fixed] * bool(fixed) + [f"{name}: {its}" for name, its in taken.items()]
    title, spans = f"{layout.title}\n{'; '.join(words)}".rstrip(), {}
    if keys and "gas" in models:
        gas, along = models["gas"], keys[0]
        for model in set(gas.values):
            own_values = along.values[gas.values == model]
            spans[model] = replace(
                along, values=np.array([own_values.min(), own_values.max()])
            )
        keys += [gas] * (len(spans) > 1)
    sheet = sheet_of(
        sections, status_column(result), title, keys, outline.legend, outline.headline
    )
    return replace(sheet, places=outline.places, spans=spans)


def _nonideal_sections(states: Mapping[str, State], p_unit: Unit) -> list[Section]:
    """Return the columns of Debye theory and of the real gas, for states that have either."""
    screening, real_gas = [], []
    for tag, state in states.items():
        if tag != _FILL:
            screening += screening_columns(state, p_unit, tag)
        real_gas += real_gas_columns(state, p_unit, tag)
    return [section("Screening", screening), section("Real gas", real_gas)]


def _amount_sections(layout: Layout, outline: Outline) -> list[Section]:
    """Return the amounts of the gases in each state, and then of the phases."""
    amounts, states = layout.amounts, outline.present(outline.with_amounts).items()
    gases = [amounts.gas_section(state, tag) for tag, state in states]
    if not outline.reacts and amounts.form == "x" and not amounts.chosen:
        # The title has the fractions of a gas that does not react.
        gases = [files_only(gas.columns) for gas in gases]
    return gases + [amounts.phase_section(state, tag) for tag, state in states]
