"""The sheet of Chapman-Jouguet detonations."""

from shockeq.report.results.layout import Layout
from shockeq.report.results.state import compressibility_columns, property_columns
from shockeq.report.results.transport import TransportColumns
from shockeq.report.sheets import Block, Column, Sheet, View
from shockeq.report.statuses import status_column
from shockeq.waves.detonation import Detonation

_LEGEND = (
    "D_cj is the speed of the wave into the gas at rest. State 2 is the burnt gas, and "
    "vn the unburnt gas just behind the leading shock."
)


def detonation_sheet(layout: Layout, wave: Detonation) -> Sheet:
    """Return a row for each fill."""
    columns = layout.feed_columns() | {
        "D_cj": Column("D_cj_m_s", wave.D_cj, "D_cj", "m/s")
    }
    states = {"1": wave.initial, "2": wave.burnt, "_vn": wave.von_neumann}
    for tag, state in states.items():
        columns |= property_columns(state, layout.p_unit, tag)
    results = [columns[name] for name in ("D_cj", "T2", "p2", "rho2", "T_vn", "p_vn")]
    dense = compressibility_columns(states)
    transport = TransportColumns.of(states, layout.extras.transport)
    amounts = layout.amounts.columns(wave.burnt, "2")
    phases = layout.amounts.phase_columns(wave.burnt, "2")

    def view() -> View:
        keys, fixed = layout.split_inputs(columns)
        blocks = [
            Block("", [*results, *dense]),
            *transport.blocks,
            layout.amounts.block(wave.burnt, amounts, " in state 2"),
        ]
        if phases:
            blocks.append(layout.amounts.phase_block(phases, " in state 2"))
        return View(f"{layout.title}\n{fixed}".rstrip(), keys, blocks, _LEGEND)

    in_file = [
        *layout.feed_columns().values(),
        columns["T1"],
        columns["p1"],
        *results,
        *amounts,
        *phases,
        *dense,
        *transport.columns,
    ]
    return Sheet(in_file, status_column(transport.flagging(wave)), view)
