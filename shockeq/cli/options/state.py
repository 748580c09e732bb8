"""The options of the commands that solve an equilibrium over a grid of states."""

from collections.abc import Collection, Mapping
from typing import Any

from shockeq.cli.job import Job
from shockeq.cli.options.common import Decorator, grid_option, together
from shockeq.cli.options.grids import flag_of
from shockeq.cli.options.output import output_options, plot_option, pressure_unit_option
from shockeq.cli.options.physics import model_option
from shockeq.core.units import (
    DENSITY_UNITS,
    ENERGY_UNITS,
    ENTROPY_UNITS,
    NUMBER_DENSITY_UNITS,
    PRESSURE_UNITS,
    TEMPERATURE_UNITS,
)
from shockeq.equilibrium.equilibrate import DOMAINS, state_pair
from shockeq.equilibrium.papers.methods import check_method
from shockeq.library.mixtures.mixture import contents_of

STATE_HELP = """Give --T with --p, --rho or --ne; --p with --rho, --h or --s; or --rho
with --u or --s. All combinations of their values are solved."""

state_options: Decorator[Any] = together(
    grid_option("T", TEMPERATURE_UNITS, DOMAINS["T"], "Temperature, K."),
    grid_option("p", PRESSURE_UNITS, DOMAINS["p"], "Pressure, atm."),
    grid_option("rho", DENSITY_UNITS, DOMAINS["rho"], "Density, kg/m3."),
    grid_option("h", ENERGY_UNITS, DOMAINS["h"], "Enthalpy, J/kg."),
    grid_option("u", ENERGY_UNITS, DOMAINS["u"], "Internal energy, J/kg."),
    grid_option("s", ENTROPY_UNITS, DOMAINS["s"], "Entropy, J/(kg K)."),
    grid_option("ne", NUMBER_DENSITY_UNITS, DOMAINS["ne"], "Electron density, m-3."),
)
closing_options: Decorator[Any] = together(
    plot_option, model_option, pressure_unit_option, output_options
)


def state_job(source: str, options: Mapping[str, Any]) -> Job:
    """Return the job of a command that solves a grid of equilibrium states."""

    def check(given: Collection[str]) -> None:
        state_pair(given, flag_of)
        check_method(options.get("method", "exact"), given, "--method")

    return Job.of(source, options, DOMAINS, check, lambda m: contents_of(m).products)
