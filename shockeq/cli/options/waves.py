"""What the commands about waves and flows share: options, a job and its sheets."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import click

from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import choice_option, grid_options, together
from shockeq.core.outcome import Outcome
from shockeq.equilibrium.physics import Chemistry
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.sheet import Outline, wave_sheet
from shockeq.report.sheets import Sheet
from shockeq.waves.gathering import reported_species

_Result = TypeVar("_Result", bound=Outcome)
SHOT = "T1", "p1", "p5", "us", "mach", "T2", "T5"
_CHEMISTRIES = [chemistry.value for chemistry in Chemistry]
# FROSH's letters say whether vibration is frozen or in equilibrium, behind each shock.
_FROSH = {"FF": "vib-frozen", "FE": "vib-frozen,frozen", "EE": "frozen"}
_GAS_HELP = (
    "equilibrium, frozen (no chemistry) or vib-frozen (no vibration either). The default, "
    "auto, freezes a gas that burns or falls apart, up to 3500 K."
)


def _chemistries(_: click.Context, __: click.Parameter, text: str) -> tuple[str, str]:
    return Chemistry.of_shocks(_FROSH.get(text.upper(), text), "--gas")


gas_option = click.option(
    "--gas",
    default="auto",
    metavar="A[,B]",
    callback=_chemistries,
    help=f"{_GAS_HELP} A,B sets the incident and the reflected shock apart.",
)
reflected_option = click.option(
    "--no-reflected",
    "reflected",
    flag_value=False,
    default=True,
    help="Give state 2 alone.",
)
shot_options = together(grid_options(*SHOT), gas_option, grid_options("relax_to"))
relaxation_option = click.option(
    "--relaxation",
    is_flag=True,
    help="Add how long vibration and equilibrium take, and whether the reflected shock splits.",
)
shock_options = together(
    shot_options, reflected_option, grid_options("dp5_dt", "at"), relaxation_option
)
one_gas_option = choice_option(
    "--gas", _CHEMISTRIES, "auto", f"Behind a shock: {_GAS_HELP}", metavar="NAME"
)
flow_option = choice_option(
    "--flow",
    _CHEMISTRIES[1:],
    None,
    "In the expansion: equilibrium, frozen or vib-frozen. Default: as --gas.",
    metavar="NAME",
)


def wave_job(
    source: str, options: Mapping[str, Any], check: Callable[..., object] | None = None
) -> Job:
    """Return the job of a command that solves a grid of waves. See `Job.of`."""
    chemistries = [*Chemistry.of_shocks(options.get("gas", "equilibrium"))]
    chemistries += [Chemistry.EQUILIBRIUM] * (options.get("upstream") == "equilibrium")
    return Job.of(source, options, check, lambda c: reported_species(c, chemistries))


def wave_sheets(
    solve: Callable[..., _Result], outline: Callable[[_Result, Layout], Outline]
) -> Callable[[Job, Chunk], Sheet]:
    """Return what makes the sheets of a wave, for `Job.deliver`."""
    return partial(_sheet, solve, outline)


def _sheet(solve: Any, outline: Any, job: Job, chunk: Chunk) -> Sheet:
    return wave_sheet(job.layout, outline(job.solve(solve, chunk), job.layout), chunk)
