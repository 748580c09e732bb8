"""`shockeq compare`: what a simpler method or model does to the composition."""

from functools import partial
from typing import Any

import click

from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import split_names
from shockeq.cli.options.grid_command import state_command, state_job
from shockeq.cli.options.mixture import amount_options, note_fallbacks
from shockeq.cli.options.physics import method_option, nonideal_options
from shockeq.core.errors import InputError
from shockeq.core.quantities import FUEL_RATIOS
from shockeq.equilibrium.equilibrate import equilibrate
from shockeq.equilibrium.papers.methods import check_method
from shockeq.library.mixtures.mixture import contents_of
from shockeq.report.plots.gas import ratios
from shockeq.report.results.analyses import comparison_sheet
from shockeq.report.sheets import Sheet
from shockeq.thermo.models import check_model


@state_command
@click.option(
    "--vary",
    required=True,
    multiple=True,
    metavar="WHAT=NAME",
    help="What is changed: method=NAME, model=NAME, plasma=NAME or eos=NAME.",
)
@amount_options
@nonideal_options
@method_option
def compare(source: str, vary: tuple[str, ...], **options: Any) -> None:
    """Compare another method, model or plasma with the base case.

    Each ratio is a species' amount with --vary, over its amount without.

    \b
    Examples:
      shockeq compare air --T 4000,8000 --p 1 --vary method=saha --show e-,NO+
      shockeq compare CO2 --T 3000:9000:2000 --p 1 --vary model=rrho
      shockeq compare Ar --T 10000:20000:2500 --p 10 --vary plasma=ideal
    """
    job = state_job(source, options | {"vary": vary})
    changes = _changes(vary, job)
    words = ", ".join(f"{what}={name}" for what, name in changes.items())
    job.deliver(partial(_sheet, changes, words), lambda layout: ratios(layout, words))


def _changes(vary: tuple[str, ...], job: Job) -> dict[str, str]:
    """Return the settings of the physics that --vary changes, by their names."""
    changes = {}
    for item in split_names(vary) or [""]:
        what, _, name = (part.strip().lower() for part in item.partition("="))
        if what not in job.physics or what in changes:
            forms = " or ".join(f"{key}=NAME" for key in job.physics)
            raise InputError(f"--vary {item}: expected {forms}, each at most once")
        changes[what] = name
    if "method" in changes:
        inputs = job.grid.axes.keys() - FUEL_RATIOS
        check_method(changes["method"], inputs, "--vary method")
    if "model" in changes:
        model = check_model(changes["model"], "--vary model")
        note_fallbacks(contents_of(job.mixture).products, model)
    return changes


def _sheet(changes: dict[str, str], words: str, job: Job, chunk: Chunk) -> Sheet:
    base = job.solve(equilibrate, chunk)
    varied = job.solve(equilibrate, chunk, **changes)
    return comparison_sheet(job.layout, base, varied, words)
