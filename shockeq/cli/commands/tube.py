"""`shockeq tube`: the driver for a shock, or the shock from a driver."""

from functools import partial
from typing import Any

import click

from shockeq.cli.notes import note
from shockeq.cli.options.common import grid_options
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.mixture import mixture_option
from shockeq.cli.options.waves import shock_options, wave_job, wave_sheets
from shockeq.core.errors import InputError
from shockeq.facilities.tube import check_tube, shock_tube
from shockeq.report.plots.canvas import Plot
from shockeq.report.plots.diagrams import is_diagram, wave_diagram
from shockeq.report.plots.sweeps import shock_states
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.outlines import tube_outline

_ROOM = 25.0  # K, to either side of 298


@grid_command()
@mixture_option("--driver", "The driver gas.", required=True)
@grid_options("p4", "T4")
@click.option(
    "--tailor", metavar="GAS", help="Find how much of GAS tailors the driver."
)
@grid_options(
    "tube.area_ratio", "driver_length", "driven_length", "diameter", "piston_fill"
)
@shock_options
@gas_options
def tube(source: str, driver: str, tailor: str | None, **options: Any) -> None:
    """Find the driver for a shock, or the shock from a driver.

    Give --driver, --p1 or --p5, and one of --us, --mach, --T2, --T5 and --p4. This is
    ideal theory: a real tube needs more pressure, and gives less test time.

    \b
    Examples:
      shockeq tube air --driver He --p1 10torr --p4 5,10,20
      shockeq tube Ar --driver He --T5 1500 --p5 2 --tailor N2
      shockeq tube Ar --driver He --p1 0.1 --mach 3 --area-ratio 4
    """
    job = wave_job(source, options, partial(check_tube, reflected=options["reflected"]))
    gas = job.request.second_gas
    gases: Any = {"driver": gas(driver, "--driver"), "tailor": gas(tailor, "--tailor")}
    solve = partial(shock_tube, **gases)
    T1 = options["T1"].values
    if not (options["T4"] or options["piston_fill"]) and (abs(T1 - 298) > _ROOM).any():
        note(
            "the driver is taken to be at T1 too. If it is at room temperature, give --T4."
        )
    job = job.titled(f"driven by {driver}" + f", tailored with {tailor}" * bool(tailor))

    def plot(layout: Layout) -> Plot:
        if not is_diagram(layout, "driver_length"):
            return shock_states(layout)
        if not options["reflected"]:
            raise InputError("--plot: the x-t diagram needs the reflected shock")
        return wave_diagram(layout.title, job.solve(solve, job.first))

    job.deliver(wave_sheets(solve, tube_outline), plot, states=5)
