"""The sheet of shocks with their drivers."""

from shockeq.core.arrays import Floats
from shockeq.core.units import Unit
from shockeq.facilities.tube import Tube
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.shock import ShockColumns
from shockeq.report.sheets import Column, Sheet, by_label, pressure_column


def tube_sheet(
    layout: Layout, tube: Tube, given: dict[str, Floats], driver: str
) -> Sheet:
    """Return a row for each shot that is `given`, with the gas named `driver`."""
    columns = _driver_columns(tube, given, layout.p_unit)
    shocks = ShockColumns.of(tube, layout.amounts, layout.transport)
    return shocks.sheet(layout, columns, f"Driver: {driver}")


def _driver_columns(
    tube: Tube, given: dict[str, Floats], p_unit: Unit
) -> dict[str, Column]:
    """Return the driver's results and then its inputs, by their labels."""
    columns = [
        pressure_column("p4", tube.p4, p_unit),
        Column("T3_K", tube.T3, "T3", "K"),
    ]
    if tube.tailor_fraction is not None:
        columns.append(
            Column("tailor_fraction", tube.tailor_fraction, "tailor_fraction")
        )
    if tube.test_time is not None and tube.ended_by is not None:
        columns.append(Column("test_time_s", tube.test_time, "test_time", "ms", 1e-3))
        columns.append(Column("ended_by", tube.ended_by, "ended_by"))
    if tube.compressibility4 is not None:
        name = "compressibility4"
        columns.append(Column(name, tube.compressibility4, name))
    units = {"T4": "K", "area_ratio": "", "driver_length": "m", "driven_length": "m"}
    columns += [
        Column(f"{name}_{unit}".rstrip("_"), given[name], name, unit)
        for name, unit in units.items()
        if name in given
    ]
    return by_label(columns)
