"""The options that say where results go, and in what form."""

import re
from collections.abc import Mapping
from typing import Any

import click

from shockeq.cli.options.common import FILE_TO_WRITE, choice_option, together
from shockeq.core.errors import InputError, blaming
from shockeq.core.units import PRESSURE_UNITS, Unit
from shockeq.report.output import FORMATS, Output


def _pressure_unit(_: click.Context, __: click.Parameter, text: str) -> Unit:
    with blaming("--p-unit"):
        return PRESSURE_UNITS.find(text)


def _jobs(_: click.Context, __: click.Parameter, text: str) -> int:
    if not re.fullmatch(r"\s*0*[1-9][0-9]{0,8}\s*", text):
        raise InputError(f"--jobs {text:.20}: give a number of cores, 1 or more")
    return int(text)


pressure_unit_option = click.option(
    "--p-unit",
    default="atm",
    metavar="UNIT",
    callback=_pressure_unit,
    help="Unit of the pressure columns: atm (default), Pa, bar, torr, ...",
)
overwrite_option = click.option(
    "--overwrite", is_flag=True, help="Replace a file that shockeq did not write."
)
format_options = together(
    choice_option(
        "--format", FORMATS, None, "Default: table on a terminal, csv in a pipe."
    ),
    click.option(
        "-o",
        "--output",
        metavar="FILE",
        type=FILE_TO_WRITE,
        help="Write to FILE, in the format of its extension.",
    ),
    click.option(
        "--decimal-comma",
        is_flag=True,
        help="Write CSV with semicolons and decimal commas.",
    ),
    overwrite_option,
)
output_options = together(
    format_options,
    click.option(
        "--jobs",
        default="1",
        metavar="N",
        callback=_jobs,
        help="Solve a long run on up to N cores. Default: 1.",
    ),
)
plot_option = click.option(
    "--plot",
    metavar="FILE",
    type=FILE_TO_WRITE,
    help="Also draw a figure, as PNG, SVG or PDF.",
)


def output_in(options: Mapping[str, Any]) -> Output:
    """Return the output that a command's options ask for."""
    return Output.chosen(
        options["format"],
        options["output"],
        options["decimal_comma"],
        options.get("plot"),
        options["overwrite"],
    )
