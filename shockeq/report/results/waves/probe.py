"""The sheet of probes, wedges and cones."""

from collections.abc import Mapping

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.facilities.probe import Probe
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.facility import facility_sheet, of_state, speed_column
from shockeq.report.sheets import Block, Column, Sheet

_LEGEND = (
    "State 2 is behind a normal shock, which the gas leaves at v2. The Pitot state is that "
    "gas at rest."
)


def probe_sheet(
    layout: Layout, met: Probe, given: Mapping[str, Floats], upstream: str
) -> Sheet:
    """Return a row for each stream that is `given`, which is as `upstream` says."""
    unit, states = (
        layout.p_unit,
        {"": met.stream, "2": met.shocked, "_pitot": met.pitot},
    )
    T, p, rho = of_state(met.stream, unit, "", "T p rho")
    stream = [
        T,
        p,
        speed_column("v", given["v"]),
        rho,
        Column("mach", met.mach, "mach"),
    ]
    shock = [*of_state(met.shocked, unit, "2", "T p rho"), speed_column("v2", met.v2)]
    pitot = of_state(met.pitot, unit, "_pitot", "T p")
    if met.q is not None:
        pitot.append(Column("q_W_m2", met.q, "q", "MW/m2", 1e6, digits=3))
    blocks = [
        Block("Stream and normal shock", stream + shock),
        Block("Pitot state", pitot),
    ]
    if met.surface and met.v_surface is not None:
        states["_surface"] = met.surface
        body = [
            Column(f"{name}_deg", np.degrees(getattr(met, name)), name, "deg")
            for name in ("shock_angle", "max_angle")
        ]
        body += of_state(met.surface, unit, "_surface", "T p rho")
        body.append(speed_column("v_surface", met.v_surface))
        blocks.append(Block("Cone" if "cone" in given else "Wedge", body))
    composed = [tag for tag in states if tag in ("2", "_surface")]
    models = {"upstream": upstream, "gas": met.gas}
    return facility_sheet(layout, met, given, blocks, states, composed, models, _LEGEND)
