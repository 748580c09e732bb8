"""`shockeq shots`: a log of measured shots in, their reflected states out."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from shockeq.cli.invocation import deliver
from shockeq.cli.notes import note
from shockeq.cli.options.common import FILE_TO_READ, grid_options, input_option
from shockeq.cli.options.grid_command import gas_options, run_options
from shockeq.cli.options.grids import Axis, read_value
from shockeq.cli.options.mixture import MixtureRequest, mixture_option
from shockeq.cli.options.output import output_in
from shockeq.cli.options.physics import extras_in, physics_in
from shockeq.cli.options.waves import gas_option, reflected_option, relaxation_option
from shockeq.core.errors import InputError, blaming
from shockeq.core.quantities import Quantity
from shockeq.core.units import Units
from shockeq.logs.headers import Vocabulary
from shockeq.logs.measurements import measurements
from shockeq.logs.names import PERCENT
from shockeq.logs.reduction import Reduction
from shockeq.logs.settings import GIVEN, Given, Settings
from shockeq.report.ownership import protect_input
from shockeq.report.plots.shots import shot_results
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.shots import LogSheets, shot_names_header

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
@click.argument("path", metavar="LOG", type=FILE_TO_READ)
@mixture_option("--mixture", "The gas of rows that name none.")
@mixture_option("--oxidizer", "The oxidizer of rows that give a fuel and phi.")
@grid_options("stations", metavar="A,B,...")
@click.option(
    "--column",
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
def shots(path: Path, stations: Axis | None, **options: Any) -> None:
    """Reduce a log of shots to the gas behind their shocks.

    LOG is a CSV, TSV or xlsx file with a header, or - for standard input. It gives T1,
    p1, and a speed, a Mach number or timers, under their usual names and with their
    units: p1_torr, Initial temperature (C), dt1 [us]. It may give the gas and the
    uncertainties. Its columns are kept, and the results follow them.

    \b
    Example:
      shockeq shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1
    """
    request, output = MixtureRequest(options), output_in(options)
    protect_input(path, output.path, "log")
    if stations and stations.count > _MOST_STATIONS:
        raise InputError(
            f"--stations: more than the limit of {_MOST_STATIONS}. Give the distance of "
            "each sensor, as in 1.2,0.8,0.4"
        )
    settings = Settings(
        _headers(options["column"]),
        {k: options[k] for k in (*GIVEN, "dp5_dt", "at") if options[k] is not None},
        stations.values if stations else None,
        options["mixture"],
        options["sheet"],
        typed=True,
        oxidizer=options["oxidizer"],
        ignored=options["ignore"],
    )
    measured = measurements(path, settings, request.loader(beside=path))
    log, reduction = measured.log, Reduction(measured, physics_in(options))
    amounts = request.amounts(reduction.species, reduction.may_condense, output)
    layout = Layout(log.name, amounts, extras_in(options))
    plot = partial(shot_results, layout, reduction, shot_names_header(measured))
    sheets = LogSheets(reduction, layout, output.selection)
    size = output.chunk_rows(len(sheets.results) + len(log.columns))
    parts = np.split(np.arange(log.rows), range(size, log.rows, size))
    if amounts.seeks_major:
        major = amounts.of_the_major(map(sheets.sheet, parts))
        sheets = LogSheets(reduction, replace(layout, amounts=major), output.selection)
    if renamed := sheets.renamed:
        old, new = (", ".join(list(names)[:6]) for names in (renamed, renamed.values()))
        more = f" and {len(renamed) - 6} more" * (len(renamed) > 6)
        note(f"results replace the log's columns {old}{more}, which are kept as {new}")
    deliver(output, sheets.sheet, parts, log.rows, plot, sample=np.arange(1))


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
