"""What the commands that solve a mixture over a grid share: help, options and a job."""

from collections.abc import Callable, Collection, Mapping
from operator import attrgetter
from typing import Any

import click

from shockeq.cli.job import Job
from shockeq.cli.options.common import (
    GRID_HELP,
    Decorator,
    command,
    grid_options,
    together,
)
from shockeq.cli.options.mixture import (
    MIXTURE_HELP,
    amount_options,
    complete_mixture,
    phi_options,
    product_options,
)
from shockeq.cli.options.output import output_options, plot_option, unit_options
from shockeq.cli.options.physics import model_option, nonideal_options, transport_option
from shockeq.equilibrium.equilibrate import check_gas, state_pair
from shockeq.equilibrium.papers.methods import check_method

STATE = "T", "p", "rho", "h", "u", "s", "ne"
STATE_HELP = """Give --T with --p, --rho or --ne; --p with --rho, --h, --s or --ne; or --rho
with --u or --s. All combinations of their values are solved."""

# Of every command that solves a mixture.
run_options = together(
    product_options, plot_option, model_option, unit_options, output_options
)
# Of the commands whose results are whole states of a gas.
gas_options = together(amount_options, nonideal_options, transport_option)


def grid_command(*paragraphs: str) -> Decorator:
    """Return a decorator that makes a command of a MIXTURE, which --phi may mix.

    The `paragraphs` join those on mixtures and on grids in the command's help.
    """
    return together(
        command(MIXTURE_HELP, *paragraphs, GRID_HELP),
        click.argument("source", metavar="MIXTURE", shell_complete=complete_mixture),
        phi_options,
        run_options,
    )


state_command = together(grid_command(STATE_HELP), grid_options(*STATE))


def state_job(source: str, options: Mapping[str, Any]) -> Job:
    """Return the job of a command that solves a grid of equilibrium states."""
    method, gas = options.get("method", "exact"), options.get("gas", "equilibrium")

    def check(given: Collection[str], spell: Callable[[str], str]) -> None:
        state_pair(given, spell)
        check_gas(gas, method, given, spell)
        check_method(method, given, "--method")

    present = attrgetter("feed" if gas == "frozen" else "products")
    return Job.of(source, options, check, present)
