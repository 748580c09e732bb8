"""The options that say by which physics a mixture is solved."""

from collections.abc import Mapping
from typing import Any

import click

from shockeq.cli.options.common import choice_option, split_names, together
from shockeq.core.errors import InputError
from shockeq.equilibrium.papers.methods import METHODS
from shockeq.equilibrium.physics import EQUATIONS_OF_STATE, PLASMAS
from shockeq.thermo.models import MODELS

_USUAL = {"plasma": PLASMAS[0], "eos": EQUATIONS_OF_STATE[0]}

nonideal_options = together(
    click.option(
        "--ideal",
        is_flag=True,
        help="Leave out all forces between particles, as NASA's CEA does.",
    ),
    choice_option(
        "--plasma", PLASMAS, None, "The forces between charges. Default: debye."
    ),
    choice_option(
        "--eos",
        EQUATIONS_OF_STATE,
        None,
        "The forces between molecules. Default: real.",
    ),
)
transport_option = click.option(
    "--transport",
    is_flag=True,
    help="Add the viscosity, the conductivities and the Prandtl numbers.",
)
model_option = choice_option(
    "--model",
    MODELS,
    "best",
    f"How partition functions are computed: {', '.join(MODELS)}. Default: best.",
    metavar="NAME",
)
method_option = choice_option(
    "--method",
    METHODS,
    "exact",
    f"How the composition is found: {', '.join(METHODS)}. Default: exact.",
    metavar="NAME",
)


def physics_in(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options of a command that the library takes as its physics."""
    names = ("model", "method", "plasma", "eos", "gas", "reflected", "flow", "upstream")
    physics = {name: options[name] for name in names if name in options}
    ideal = "--ideal" if options.get("ideal") else paper_method_in(options)
    for name, usual in _USUAL.items() if "ideal" in options else ():
        if ideal and physics[name] == usual:
            raise InputError(f"--{name} {usual} does not go with {ideal}")
        physics[name] = physics[name] or ("ideal" if ideal else usual)
    return physics


def extras_in(options: Mapping[str, Any]) -> list[str]:
    """Return the further results that a command's options ask for."""
    return [*filter(options.get, ("transport", "relaxation", "derivatives"))]


def paper_method_in(options: Mapping[str, Any]) -> str:
    """Return the words that ask for a paper's method, which is of the ideal gas alone."""
    varied = (item.partition("=") for item in split_names(options.get("vary", ())))
    methods = [name for what, _, name in varied if what.strip().lower() == "method"]
    for name in (one.strip().lower() for one in (options.get("method", ""), *methods)):
        if name in METHODS[1:]:
            return f"the {name} method, which is of the ideal gas alone"
    return ""
