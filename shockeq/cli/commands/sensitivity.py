"""`shockeq sensitivity`: which species' data decide the amount of one species."""

from functools import partial
from typing import Any

import click

from shockeq.analysis.sensitivity import sensitivity as solve_sensitivity
from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import grid_options
from shockeq.cli.options.grid_command import grid_command, state_job
from shockeq.cli.options.physics import nonideal_options
from shockeq.report.plots.gas import sensitivities
from shockeq.report.results.analyses import sensitivity_sheet
from shockeq.report.sheets import Sheet


@grid_command()
@click.option(
    "--of", required=True, metavar="SPECIES", help="The species that answers."
)
@grid_options("T", "p", required=True)
@nonideal_options
def sensitivity(source: str, of: str, **options: Any) -> None:
    """Show whose data decide the amount of one species.

    Each row says how the mole fraction x of that species answers to another's partition
    function Q, and to its heat of formation in kJ/mol. The largest come first.

    \b
    Example:
      shockeq sensitivity air --T 6000 --p 1 --of e-
    """
    job = state_job(source, options)
    name = job.request.species_named(of, "--of")
    count, plot = len(job.mixture.species), partial(sensitivities, of=name)
    job.deliver(partial(_sheet, name), plot, rows=count, rows_on_screen=count // 8 + 1)


def _sheet(of: str, job: Job, chunk: Chunk) -> Sheet:
    result = job.solve(solve_sensitivity, chunk, of=of)
    return sensitivity_sheet(job.layout, result, chunk["T"], chunk["p"])
