"""The sheet of equilibrium states: their properties, amounts and error bars."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from shockeq.equilibrium.state import State
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import (
    compressibility_columns,
    property_columns,
    screening_columns,
)
from shockeq.report.results.transport import TransportColumns
from shockeq.report.sheets import AS_GIVEN, Block, Column, Sheet, View, by_label
from shockeq.report.statuses import joined_status, status_column

if TYPE_CHECKING:
    from shockeq.analysis.sensitivity import Uncertainty

# Properties that a table of several rows has no room for.
_SECONDARY = ("Z", "u", "cp_frozen", "a_frozen")


def composition_sheet(
    layout: Layout,
    state: State,
    bars: "Uncertainty | None" = None,
    fill: Sequence[Column] = (),
) -> Sheet:
    """Return a row for each state, with error `bars` if there are any, after its `fill`."""
    shown = layout.amounts
    properties = layout.feed_columns() | by_label(fill)
    properties |= property_columns(state, layout.p_unit)
    amounts, phases = shown.columns(state), shown.phase_columns(state)
    further = screening_columns(state) | by_label(compressibility_columns({"": state}))
    if state.iterations is not None:
        name = "iterations"
        further = {name: Column(name, state.iterations, name, digits=AS_GIVEN)}
    transport = TransportColumns.of({"": state}, layout.extras.transport)
    status, errors = status_column(transport.flagging(state)), []
    if bars:
        status = joined_status(status, status_column(bars))
        relsigma = dict(zip(bars.species, bars.relsigma.T, strict=True))
        errors = [
            Column(f"relsigma_{name}", relsigma[name], name, "%", 0.01, 2)
            for name in shown.names
        ]

    def view() -> View:
        blocks = [
            _property_block(properties | further, layout.inputs),
            *transport.blocks,
            shown.block(state, amounts),
        ]
        if phases:
            blocks.append(shown.phase_block(phases))
        if errors:
            blocks.append(Block("Relative errors", shown.block(state, errors).columns))
        if not fill:
            return View(layout.title, layout.keys(properties), blocks)
        keys, fixed = layout.split_inputs(properties)
        return View(f"{layout.title}\n{fixed}".strip(), keys, blocks)

    columns = [*properties.values(), *amounts, *errors, *further.values(), *phases]
    return Sheet([*columns, *transport.columns], status, view)


def _property_block(properties: dict[str, Column], given: Collection[str]) -> Block:
    several = len(properties["T"].values) > 1
    hidden = [name for name in _SECONDARY if several and name not in given]
    shown = [c for name, c in properties.items() if name not in (*given, *hidden)]
    return Block("", shown, ", ".join(hidden))
