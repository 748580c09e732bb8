"""`shockeq expansion-tube`: the test gas after its unsteady expansion."""

from collections.abc import Callable
from functools import partial
from typing import Any

from shockeq.cli.options.common import grid_options
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.mixture import mixture_option
from shockeq.cli.options.waves import flow_option, one_gas_option, wave_job, wave_sheets
from shockeq.facilities.expansion_tube import check_expansion_tube
from shockeq.facilities.expansion_tube import expansion_tube as solve_expansion_tube
from shockeq.report.plots.canvas import Plot
from shockeq.report.plots.diagrams import acceleration_diagram, is_diagram
from shockeq.report.plots.sweeps import expanded_states
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.outlines import expansion_tube_outline


@grid_command()
@grid_options("T1")
@grid_options("p1", required=True)
@grid_options("us", "mach", "T2")
@one_gas_option
@mixture_option("--accelerator", "The gas in the acceleration tube.")
@grid_options("p_accelerator", "us2", "length", "area_ratio")
@flow_option
@gas_options
def expansion_tube(source: str, accelerator: str | None, **options: Any) -> None:
    """Find the test flow of an expansion tube.

    Give --p1 and one of --us, --mach and --T2. Then give --accelerator with
    --p-accelerator, or the measured speed --us2 of the second shock, to which the test
    gas is then expanded.

    \b
    Examples:
      shockeq expansion-tube air --p1 3kPa --us 4090 --us2 8500 --area-ratio 5.64
      shockeq expansion-tube air --p1 3kPa --us 4090 --us2 8500 --length 5
    """

    def check(given: list[str], spell: Callable[[str], str]) -> None:
        check_expansion_tube(given + ["accelerator"] * (accelerator is not None), spell)

    job = wave_job(source, options, check)
    gas = job.request.second_gas(accelerator, "--accelerator")
    solve = partial(solve_expansion_tube, accelerator=gas)

    def plot(layout: Layout) -> Plot:
        if not is_diagram(layout, "length"):
            return expanded_states(layout)
        shot = job.solve(solve, job.first)
        return acceleration_diagram(layout.title, shot, job.first["length"][0])

    job.deliver(wave_sheets(solve, expansion_tube_outline), plot, states=7)
