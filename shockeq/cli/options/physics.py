"""The options that say by which physics a mixture is solved."""

from collections.abc import Mapping
from typing import Any

import click

from shockeq.cli.options.common import Decorator, together
from shockeq.equilibrium.papers.methods import METHODS
from shockeq.equilibrium.system import EQUATIONS_OF_STATE, PLASMAS
from shockeq.thermo.models import MODELS

_plasma_option = click.option(
    "--plasma",
    type=click.Choice(PLASMAS, case_sensitive=False),
    default="ideal",
    help="For dense plasma, debye lowers the ionization energies. Default: ideal.",
)
eos_option = click.option(
    "--eos",
    type=click.Choice(EQUATIONS_OF_STATE, case_sensitive=False),
    default="ideal",
    help="For dense gas, real takes better equations of state. Default: ideal.",
)
nonideal_options: Decorator[Any] = together(_plasma_option, eos_option)
transport_option = click.option(
    "--transport",
    is_flag=True,
    help="Add the viscosity, the conductivities and the Prandtl numbers.",
)
model_option = click.option(
    "--model",
    type=click.Choice(MODELS, case_sensitive=False),
    default="best",
    metavar="NAME",
    help=f"How partition functions are computed: {', '.join(MODELS)}. Default: best.",
)
method_option = click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="exact",
    metavar="NAME",
    help=f"How the composition is found: {', '.join(METHODS)}. Default: exact.",
)


def physics_in(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of a command's options that the library takes as its physics."""
    names = ("model", "method", "plasma", "eos", "gas", "flow", "upstream")
    return {name: options[name] for name in names if name in options}
