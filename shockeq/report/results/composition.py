"""The sheet of equilibrium states: their properties, amounts and error bars."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from shockeq.equilibrium.state import State
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import (
    PROPERTIES,
    Amounts,
    columns_of,
    reacts,
    real_gas_columns,
    screening_columns,
    with_transport,
)
from shockeq.report.sheets import Column, Section, Sheet, by_label, lead, section
from shockeq.report.statuses import joined_status, status_column

if TYPE_CHECKING:
    from shockeq.analysis.sensitivity import Uncertainty

# The properties in a table of several rows, as far as it has room.
_FIRST = "T p rho ne compressibility iterations | h cp_eq gamma_s a_eq M s lowering"


def composition_sheet(
    layout: Layout,
    state: State,
    bars: "Uncertainty | None" = None,
    fill: Sequence[Column] = (),
) -> Sheet:
    """Return a row for each state, with any error `bars`, and a flame's unburnt `fill`."""
    amounts, unit = layout.amounts, layout.p_unit
    own = columns_of(state, PROPERTIES, unit) + screening_columns(state, unit)
    own += real_gas_columns(state, unit)
    own += columns_of(state, ["iterations"] * (state.iterations is not None), unit)
    properties = layout.feed_columns() | by_label([*fill, *own])
    shown = {k: one for k, one in properties.items() if k not in layout.inputs}
    sections = [section("", [*properties.values()], layout.inputs)]
    if fill and (properties["p1"].values == properties["p"].values).all():
        del shown["p"]
    if len(state.T) > 1:
        first = lead(shown, _FIRST, "some properties")
        sections = [first._replace(filed=sections[0].filed)]
    if "derivatives" in layout.extras:
        slopes = columns_of(state, ("cv_eq", "dp_du", "dp_drho"), unit)
        sections.append(section("Derivatives", slopes))
    flagged = state
    if "transport" in layout.extras:
        flagged, transport = with_transport(state, {"": state}, unit)
        sections += transport
    gases, phases = amounts.gas_section(state), amounts.phase_section(state)
    if "T" in layout.inputs and reacts(state):  # then the composition is the answer
        sections += [gases._replace(filed=[]), phases._replace(filed=[])]
        gases, phases = gases.shown_if(False), phases.shown_if(False)
    sections += [gases, phases]
    status = status_column(flagged)
    if bars:
        sections.append(_error_section(amounts, state, bars))
        status = joined_status(status, status_column(bars))
    keys, fixed = layout.keys(properties), ""
    if fill:
        keys, fixed = layout.split_inputs(properties)
    return Sheet(f"{layout.title}\n{fixed}".strip(), keys, sections, status)


def _error_section(amounts: Amounts, state: State, bars: "Uncertainty") -> Section:
    """Return the relative error of each mole fraction."""
    relsigma = dict(zip(bars.species, bars.relsigma.T, strict=True))
    columns = [
        Column(f"relsigma_{name}", relsigma[name], name, "%", 0.01, 2)
        for name in amounts.names
    ]
    return Section(columns, amounts.section(state, columns).shown, "Relative errors")
