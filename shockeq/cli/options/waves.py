"""The options of the commands about shocks."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

import click

from shockeq.cli.job import Job
from shockeq.cli.options.common import Decorator, grid_option, together
from shockeq.cli.options.mixture import mixture_options
from shockeq.cli.options.output import output_options, plot_option, pressure_unit_option
from shockeq.cli.options.physics import model_option, nonideal_options, transport_option
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.units import (
    NO_UNITS,
    PRESSURE_UNITS,
    RATE_UNITS,
    SPEED_UNITS,
    TEMPERATURE_UNITS,
    TIME_UNITS,
)
from shockeq.waves.assembly import reported_species
from shockeq.waves.media import CHEMISTRIES, read_chemistries
from shockeq.waves.shock import DOMAINS


def _chemistries(_: click.Context, __: click.Parameter, text: str) -> tuple[str, str]:
    return read_chemistries(text, "--gas")


gas_option = click.option(
    "--gas",
    default="equilibrium",
    metavar="A[,B]",
    callback=_chemistries,
    help="equilibrium (default), frozen (no chemistry) or vib-frozen (no vibration "
    "either). A,B sets the incident and the reflected shock apart.",
)
fill_temperature_option: Decorator[Any] = grid_option(
    "T1",
    TEMPERATURE_UNITS,
    DOMAINS["T1"],
    f"Fill temperature, K. Default: {REFERENCE_TEMPERATURE}.",
    default=[str(REFERENCE_TEMPERATURE)],
)
fill_pressure_option: Decorator[Any] = grid_option(
    "p1", PRESSURE_UNITS, DOMAINS["p1"], "Fill pressure, atm."
)
speed_options: Decorator[Any] = together(
    grid_option("us", SPEED_UNITS, DOMAINS["us"], "Speed of the incident shock, m/s."),
    grid_option("mach", NO_UNITS, DOMAINS["mach"], "Or its Mach number."),
    grid_option(
        "T2", TEMPERATURE_UNITS, DOMAINS["T2"], "Or the wanted T behind it, K."
    ),
)
shot_options: Decorator[Any] = together(
    fill_temperature_option,
    fill_pressure_option,
    grid_option(
        "p5", PRESSURE_UNITS, DOMAINS["p5"], "Wanted p5, atm, in place of --p1."
    ),
    speed_options,
    grid_option(
        "T5",
        TEMPERATURE_UNITS,
        DOMAINS["T5"],
        "Or the wanted T behind its reflection, K.",
    ),
    gas_option,
    grid_option(
        "relax_to",
        PRESSURE_UNITS,
        DOMAINS["relax_to"],
        "Also take state 5 to this pressure at constant entropy, atm.",
    ),
)
drift_options: Decorator[Any] = together(
    grid_option(
        "dp5_dt",
        RATE_UNITS,
        DOMAINS["dp5_dt"],
        "Measured rise of p5, %/ms. Needs --at.",
    ),
    grid_option(
        "at",
        TIME_UNITS,
        DOMAINS["at"],
        "With --dp5-dt: also give state 5 this much later, s. As in 1ms.",
    ),
)
relaxation_option = click.option(
    "--relaxation",
    is_flag=True,
    help="Add how long vibration takes, and whether the reflected shock splits.",
)
shock_options: Decorator[Any] = together(shot_options, drift_options, relaxation_option)
one_gas_option = click.option(
    "--gas",
    type=click.Choice(CHEMISTRIES, case_sensitive=False),
    default="equilibrium",
    metavar="NAME",
    help="Behind a shock: equilibrium (default), frozen (no chemistry) or vib-frozen "
    "(no vibration either).",
)
flow_option = click.option(
    "--flow",
    type=click.Choice(CHEMISTRIES, case_sensitive=False),
    metavar="NAME",
    help="In the expansion: equilibrium, frozen or vib-frozen. Default: as --gas.",
)


def wave_options(*physics: Decorator[Any]) -> Decorator[Any]:
    """Return the options that close every such command, with its own `physics`."""
    return together(
        *(mixture_options, model_option, *physics, transport_option),
        *(pressure_unit_option, plot_option, output_options),
    )


closing_shock_options = wave_options(nonideal_options)


def wave_job(
    source: str,
    options: Mapping[str, Any],
    inputs: Iterable[str],
    check: Callable[[Collection[str]], object] = lambda _: None,
) -> Job:
    """Return the job of a command that solves a grid of waves. See `Job.of`."""
    chemistries = read_chemistries(options.get("gas", "equilibrium"))
    present = partial(
        reported_species, chemistries=[*chemistries, options.get("upstream", "")]
    )
    return Job.of(source, options, inputs, check, present)
