"""`shockeq lines`: the atomic lines of a gas."""

import re
from functools import partial
from typing import Any

import click

from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import input_option, names_option, value_option
from shockeq.cli.options.grids import read_value
from shockeq.cli.options.places import place_command, place_job, solved_place
from shockeq.core.errors import InputError
from shockeq.core.quantities import Quantity
from shockeq.report.plots.canvas import Plot, check_parts
from shockeq.report.plots.spectra import spectrum
from shockeq.report.results.layout import Layout
from shockeq.report.results.spectra import LINES_IN_A_TABLE, lines_sheet
from shockeq.report.sheets import Sheet
from shockeq.spectra import emission
from shockeq.spectra.line_lists import LONGEST, SHORTEST

_RANGE = re.compile(r"\s*([\d.]+)\s*([^\d\s:.-]*)\s*[:-]\s*([\d.]+)\s*(\D*)")
_RESOLVED = 1000  # parts of the range, by default


def _read_range(texts: tuple[str, ...], quantity: Quantity, flag: str) -> list[float]:
    found = _RANGE.fullmatch(texts[0])
    if len(texts) > 1 or not found:
        raise InputError(f"{flag}: give one range, as in 350:900")
    ends = found[1] + (found[2] or found[4]), found[3] + found[4]
    return [read_value([end], quantity, flag) for end in ends]


@place_command
@input_option("range", _read_range, metavar="A:B")
@names_option("--of", "of", "Only these atoms and ions emit and absorb.")
@value_option("lines.length", "L")
@click.option("--vacuum", is_flag=True, help="Wavelengths are in vacuum, not in air.")
@value_option("lorentz", "W")
@value_option("resolution", "W")
def lines(source: str, resolution: float | None, **options: Any) -> None:
    """Give the emission, width, optical depth and radiance of atomic lines.

    A terminal shows the strongest, and a file has all. --plot draws the spectrum at the
    --resolution, which by default is a thousandth of the range.

    \b
    Examples:
      shockeq lines Ar:1,Fe:1e-4 --T 6000 --p 1 --range 350:450 --length 5cm
      shockeq lines air --p1 0.2torr --us 10km/s --state 2 --range 700:900 --of N,O
    """
    job = place_job(source, options)
    own = {k: options[k] for k in ("of", "range", "vacuum", "length", "lorentz")}
    if job.output.picture:
        check_parts(job.grid.count, "states of the gas")
    chunk = next(job.grid.chunks(job.grid.count if job.output.picture else 1))
    first = emission.lines(solved_place(job, chunk)[0], **own)

    def plot(layout: Layout) -> Plot:
        low, high = options["range"] or (SHORTEST, LONGEST)
        width = resolution or max((high - low) / _RESOLVED, 1e-12)
        return spectrum(layout, first, width, own["vacuum"])

    count = len(first.A)
    job.deliver(partial(_sheet, own), plot, 1, count, min(count, LINES_IN_A_TABLE))


def _sheet(own: dict[str, Any], job: Job, chunk: Chunk) -> Sheet:
    state, columns = solved_place(job, chunk)
    return lines_sheet(job.layout, columns, emission.lines(state, **own), own["vacuum"])
