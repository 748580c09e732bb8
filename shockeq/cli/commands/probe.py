"""`shockeq probe`: what a probe, a wedge or a cone meets in a supersonic stream."""

from functools import partial
from typing import Any

from shockeq.cli.notes import note
from shockeq.cli.options.common import choice_option, grid_options, is_default
from shockeq.cli.options.grid_command import gas_options, grid_command
from shockeq.cli.options.waves import one_gas_option, wave_job, wave_sheets
from shockeq.facilities.probe import UPSTREAMS, check_probe
from shockeq.facilities.probe import probe as solve_probe
from shockeq.report.plots.sweeps import probe_states
from shockeq.report.results.waves.outlines import probe_outline

_MAY_HAVE_REACTED = 2000.0  # K


@grid_command()
@grid_options("probe.T", "probe.p", "v", required=True)
@choice_option(
    "--upstream",
    UPSTREAMS,
    "feed",
    "The stream is the mixture as given (default), or has reacted.",
)
@one_gas_option
@grid_options("wedge", "cone", "radius", "T_wall")
@gas_options
def probe(source: str, **options: Any) -> None:
    """Find what a probe, wedge or cone meets in a fast stream.

    Give the stream's --T, --p and --v. That gives the Pitot state; --wedge or --cone
    adds its shock, and --radius the heat flux into a sphere.

    \b
    Examples:
      shockeq probe air --T 250 --p 20Pa --v 7km/s --radius 0.5
      shockeq probe air --T 1284 --p 93.6kPa --v 2950 --cone 5:30:5
    """
    job = wave_job(source, options, check_probe)
    is_hot = options["T"].values.max() > _MAY_HAVE_REACTED
    if is_hot and is_default("upstream") and "frozen" not in options["gas"]:
        note(
            "the stream is taken as the mixture that you gave, however hot. "
            "If it has had time to react, use --upstream equilibrium."
        )
    outline = partial(probe_outline, upstream=options["upstream"])
    job.deliver(wave_sheets(solve_probe, outline), probe_states, states=5)
