"""`shockeq shots`: a log of measured shots in, their reflected states out."""

import os
import stat
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from shockeq.cli.invocation import deliver
from shockeq.cli.options.common import grid_options, input_option
from shockeq.cli.options.grid_command import gas_options, run_options
from shockeq.cli.options.grids import Axis, read_value
from shockeq.cli.options.mixture import MixtureRequest, mixture_option
from shockeq.cli.options.output import output_in
from shockeq.cli.options.physics import physics_in
from shockeq.cli.options.waves import gas_option, reflected_option, relaxation_option
from shockeq.core.errors import InputError, blaming
from shockeq.core.quantities import Quantity
from shockeq.core.text_file import STANDARD_INPUT, name_of
from shockeq.core.units import Units
from shockeq.logs.headers import Vocabulary
from shockeq.logs.measurements import measurements
from shockeq.logs.names import PERCENT
from shockeq.logs.reduction import Reduction
from shockeq.logs.settings import GIVEN, Given, Settings
from shockeq.report.plots.shots import shot_results
from shockeq.report.results.layout import Extras, Layout
from shockeq.report.results.waves.shots import log_work, shot_names_header

_MOST_STATIONS = 100


def _read_given(texts: tuple[str, ...], quantity: Quantity, flag: str) -> Given:
    """Return the value for the rows that have none."""
    return Given(read_value(texts, quantity, flag))


def _read_sigma(texts: tuple[str, ...], quantity: Quantity, flag: str) -> Given:
    """Return the uncertainty for the rows that have none: a value, or a percentage."""
    if relative := texts[0].strip().endswith("%"):
        quantity = replace(quantity, units=Units((PERCENT,)))
    return Given(read_value(texts, quantity, flag), relative)


@click.command()
@click.argument(
    "path",
    metavar="LOG",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
)
@mixture_option("--mixture", "The gas of rows that name none.")
@mixture_option("--oxidizer", "The oxidizer of rows that give a fuel and phi.")
@grid_options("stations", metavar="A,B,...")
@click.option(
    "--column",
    "named",
    multiple=True,
    metavar="WHAT=HEADER",
    help='Name a column, as in p1="Fill (kPa)". May be repeated.',
)
@click.option(
    "--ignore",
    multiple=True,
    metavar="HEADER",
    help="A column that only seems to speak of the gas. May be repeated.",
)
@input_option("shots.T1", _read_given, metavar="T")
@input_option("shots.p1", _read_given, metavar="P")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
@gas_option
@reflected_option
@input_option("dp5_dt", _read_given, metavar="RATE")
@input_option("at", _read_given, metavar="TIME")
@relaxation_option
@input_option("sigma_T1", _read_sigma, metavar="X")
@input_option("sigma_p1", _read_sigma, metavar="X")
@input_option("sigma_us", _read_sigma, metavar="X")
@gas_options
@run_options
def shots(
    path: Path,
    mixture: str | None,
    oxidizer: str | None,
    ignore: tuple[str, ...],
    stations: Axis | None,
    named: tuple[str, ...],
    sheet: str | None,
    **options: Any,
) -> None:
    """Reduce a log of shots to the gas behind their shocks.

    LOG is a CSV, TSV or xlsx file with a header, or - for standard input. It gives T1,
    p1, and a speed, a Mach number or timers, under their usual names and with their
    units: p1_torr, Initial temperature (C), dt1 [us]. It may give the gas and the
    uncertainties. Its columns are kept, and the results follow them.

    \b
    Example:
      shockeq shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1
    """
    request, output = MixtureRequest.taken_from(options), output_in(options)
    _protect(path, output.path)
    if stations and stations.count > _MOST_STATIONS:
        raise InputError(
            f"--stations: more than the limit of {_MOST_STATIONS}. Give the distance of "
            "each sensor, as in 1.2,0.8,0.4"
        )
    settings = Settings(
        _headers(named),
        {
            name: options[name]
            for name in (*GIVEN, "dp5_dt", "at")
            if options[name] is not None
        },
        stations.values if stations else None,
        mixture,
        sheet,
        typed=True,
        oxidizer=oxidizer,
        ignored=ignore,
    )
    measured = measurements(path, settings, request.loader(beside=path))
    reduction = Reduction(measured, physics_in(options))
    amounts = request.amounts(
        reduction.species, options["model"], options["p_unit"], reduction.may_condense
    )
    layout = Layout(measured.log.name, {}, amounts, {}, Extras.among(options))
    plot = partial(shot_results, layout, reduction, shot_names_header(measured))
    work = log_work(reduction, layout, output, request.shows_major)
    deliver(output, work, measured.log.rows, plot)


def _protect(log: Path, output: Path | None) -> None:
    """Refuse an `output`, or a standard output, that is the log's own file."""
    try:
        target = output.stat() if output else os.fstat(sys.stdout.fileno())
        source = os.fstat(sys.stdin.fileno()) if log == STANDARD_INPUT else log.stat()
    except OSError:  # a new file, or a stream that is no file
        return
    if stat.S_ISREG(source.st_mode) and os.path.samestat(source, target):
        raise InputError(
            f"{name_of(log)}: the log is never written over. Give another file to -o."
        )


def _headers(items: tuple[str, ...]) -> dict[str, str]:
    """Return the headers of --column, by quantity."""
    headers: dict[str, str] = {}
    for item in items:
        key, sign, header = (part.strip() for part in item.partition("="))
        with blaming(f"--column {item:.60}"):
            if not sign or key in headers:
                raise InputError('name each quantity once, as in p1="Fill (kPa)"')
            headers[key] = header.strip("\"'")
            Vocabulary(headers)
    return headers
