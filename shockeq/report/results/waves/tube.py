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
    shocks = ShockColumns.of(tube, layout.amounts, layout.extras, given)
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
    inputs = {"T4": "K", "area_ratio": "", "driver_length": "m", "driven_length": "m"}
    columns += [
        Column(f"{name}_{unit}".rstrip("_"), given[name], name, unit)
        for name, unit in (inputs | {"diameter": "m"}).items()
        if name in given
    ]
    if tube.compression_ratio is not None:
        columns += [
            pressure_column("piston_fill", given["piston_fill"], p_unit),
            Column("T4_K", tube.T4, "T4", "K"),
            Column("compression_ratio", tube.compression_ratio, "compression_ratio"),
        ]
    if tube.gap is not None:
        columns += [
            Column(f"{name}_s", getattr(tube, name), name, "ms", 1e-3)
            for name in ("test_time2", "test_time2_mirels")
        ]
        columns += [
            Column(f"{n}_m", getattr(tube, n), n, "m") for n in ("gap", "gap_max")
        ]
    return by_label(columns)
