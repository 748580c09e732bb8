"""`shockeq boundaries`: where each of Harrison's stages gives way to the next."""

from functools import partial
from typing import Any

import click

from shockeq.analysis.boundaries import boundaries as solve_boundaries
from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import GRID_HELP, command, grid_options
from shockeq.cli.options.grid_command import run_options
from shockeq.cli.options.mixture import complete_mixture
from shockeq.report.plots.gas import limits
from shockeq.report.results.analyses import BOUNDARIES_LEGEND, boundaries_sheet
from shockeq.report.sheets import Sheet


@command(BOUNDARIES_LEGEND, GRID_HELP)
@click.argument("source", metavar="GAS", shell_complete=complete_mixture)
@grid_options("p", required=True)
@click.option("--stages", default=1, metavar="N", help="Go up to T_LN. Default: 1.")
@run_options
def boundaries(source: str, stages: int, **options: Any) -> None:
    """Find where dissociation and each ionization end.

    GAS is a mixture of one element, such as N2 or Ar.

    \b
    Example:
      shockeq boundaries N2 --p 1e-4:100:log7 --stages 3
    """
    Job.of(source, options).deliver(partial(_sheet, stages), limits)


def _sheet(stages: int, job: Job, chunk: Chunk) -> Sheet:
    result = job.solve(solve_boundaries, chunk, stages=stages)
    return boundaries_sheet(job.layout, result)
