"""The sheet of nozzles."""

from collections.abc import Mapping

from shockeq.core.arrays import Floats
from shockeq.facilities.nozzle import Nozzle
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.facility import facility_sheet, of_state, speed_column
from shockeq.report.sheets import Block, Column, Sheet

_LEGEND = (
    "State 0 is the supply, at rest. The mass flux is the throat's. The Pitot state is the "
    "exit's gas at rest on a probe."
)


def nozzle_sheet(
    layout: Layout, flow: Nozzle, given: Mapping[str, Floats], gas: str
) -> Sheet:
    """Return a row for each nozzle that is `given`, whose supply has the chemistry `gas`."""
    unit, shot = layout.p_unit, []
    if fired := flow.shock:
        shot = [
            *of_state(fired.initial, unit, "1", "T p"),
            speed_column("us", fired.us),
        ]
        shot += [
            Column("mach1", fired.mach1, "mach1"),
            *of_state(fired.reflected, unit, "5", "T p"),
        ]
    supply = of_state(flow.supply, unit, "0", "T p h") + of_state(
        flow.throat, unit, "_throat", "T p"
    )
    supply.append(Column("mass_flux_kg_m2_s", flow.mass_flux, "mass_flux", "kg/m2s"))
    end = [
        Column("area_ratio", flow.area_ratio, "area_ratio"),
        *of_state(flow.exit, unit, "_exit", "T p rho"),
        speed_column("v_exit", flow.v_exit),
        Column("mach_exit", flow.mach_exit, "mach_exit"),
    ]
    pitot = of_state(flow.pitot, unit, "_pitot", "p T")
    pitot.append(Column("pitot_ratio", flow.pitot.p / flow.supply.p, "pitot_ratio"))
    parts = {
        "Shot": shot,
        "Supply and throat": supply,
        "Exit": end,
        "Pitot state": pitot,
    }
    blocks = [Block(caption, columns) for caption, columns in parts.items()]
    states = {"0": flow.supply, "_exit": flow.exit}
    models = {"gas": gas, "flow": flow.flow}
    return facility_sheet(
        layout, flow, given, blocks, states, ["_exit"], models, _LEGEND
    )
