"""The sheet of expansion tubes."""

from collections.abc import Mapping

from shockeq.core.arrays import Floats
from shockeq.facilities.expansion_tube import ExpansionTube
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.facility import facility_sheet, of_state, speed_column
from shockeq.report.sheets import Block, Column, Sheet, pressure_column

_LEGEND = (
    "State 2 is behind the first shock, and 7 is that gas after it has expanded. State 6 is "
    "the accelerator gas behind the second shock, and 8 is after a nozzle. Speeds are in "
    "the laboratory."
)


def expansion_tube_sheet(
    layout: Layout, tube: ExpansionTube, given: Mapping[str, Floats]
) -> Sheet:
    """Return a row for each shot that is `given`."""
    unit, states = layout.p_unit, {"2": tube.incident, "7": tube.expanded}
    first = [
        *of_state(tube.initial, unit, "1", "T p"),
        speed_column("us", tube.us),
        Column("mach1", tube.mach1, "mach1"),
        *of_state(tube.incident, unit, "2", "T p rho h"),
        speed_column("v2_lab", tube.v2_lab),
        *of_state(tube.incident, unit, "2", "ne"),
    ]
    second = [speed_column("us2", tube.us2)]
    if tube.accelerated and tube.v6 is not None:
        second += [
            *of_state(tube.accelerated, unit, "6", "T p"),
            speed_column("v6", tube.v6),
        ]
    test = [
        *of_state(tube.expanded, unit, "7", "T p rho"),
        speed_column("v7", tube.v7),
        Column("mach7", tube.mach7, "mach7"),
        pressure_column("p_pitot", tube.pitot.p, unit),
        Column("h0_J_kg", tube.expanded.h + tube.v7**2 / 2, "h0", "MJ/kg", 1e6),
    ]
    if tube.test_time is not None:
        test.append(Column("test_time_s", tube.test_time, "test_time", "us", 1e-6))
    parts = {"First shock": first, "Second shock": second, "Test gas": test}
    if tube.exit and tube.exit_pitot and tube.v8 is not None and tube.mach8 is not None:
        states["8"] = tube.exit
        parts["After the nozzle"] = [
            *of_state(tube.exit, unit, "8", "T p rho"),
            speed_column("v8", tube.v8),
            Column("mach8", tube.mach8, "mach8"),
            pressure_column("p8_pitot", tube.exit_pitot.p, unit),
        ]
    blocks = [Block(caption, columns) for caption, columns in parts.items()]
    models = {"gas": tube.gas, "flow": tube.flow}
    return facility_sheet(
        layout, tube, given, blocks, states, [*states], models, _LEGEND
    )
