"""The options that say where results go, and in what form."""

import re
from collections.abc import Mapping
from typing import Any

import click

from shockeq.cli.options.common import (
    FILE_TO_WRITE,
    Decorator,
    choice_option,
    is_default,
    together,
)
from shockeq.cli.options.grids import axes_in
from shockeq.core.errors import InputError, blaming
from shockeq.core.units import NUMBER_DENSITY_UNITS, PRESSURE_UNITS, Unit, Units
from shockeq.report.output import FORMATS, Output, format_of
from shockeq.report.selection import Selection


def _unit_option(flag: str, units: Units, help: str) -> Decorator:
    def read(_: click.Context, __: click.Parameter, text: str) -> Unit:
        with blaming(flag):
            return units.find(text)

    return click.option(flag, metavar="UNIT", default="", callback=read, help=help)


def _jobs(_: click.Context, __: click.Parameter, text: str) -> int:
    if not re.fullmatch(r"\s*0*[1-9][0-9]{0,8}\s*", text):
        raise InputError(f"--jobs {text:.20}: give a number of cores, 1 or more")
    return int(text)


unit_options = together(
    _unit_option(
        "--p-unit",
        PRESSURE_UNITS,
        "Unit of the pressure columns: atm (default), Pa, bar, torr, ...",
    ),
    _unit_option(
        "--n-unit",
        NUMBER_DENSITY_UNITS,
        "Unit of number densities: m-3 (default) or cm-3.",
    ),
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
        "--columns",
        metavar="A,B",
        multiple=True,
        help="Give only these columns, as in T5,p5,x5_O, and the status.",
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


def _selection(options: Mapping[str, Any]) -> Selection:
    """Return the columns and units. Unless told, pressures take the largest that is typed."""
    names = [name.strip() for text in options["columns"] for name in text.split(",")]
    p_unit, typed, pressures = options.get("p_unit"), {}, []
    is_told = p_unit and not is_default("p_unit")
    for name, axis in axes_in(options).items():
        if p_unit and axis.quantity.units is PRESSURE_UNITS:
            typed[name] = axis.unit or p_unit, p_unit.scale
            pressures.append(axis.unit or p_unit)
        elif axis.unit:
            typed[name] = axis.unit, axis.quantity.heading.file_scale
    largest = max(pressures, key=lambda unit: unit.scale, default=p_unit)
    units = options.get("n_unit"), typed, p_unit if is_told else largest, p_unit
    return Selection([*filter(None, names)], *units)


def output_in(options: Mapping[str, Any]) -> Output:
    """Return the output that a command's options ask for."""
    path = None if str(options["output"]) == "-" else options["output"]
    comma, picture = options["decimal_comma"], options.get("plot")
    name = format_of(path, options["format"], comma)
    output = Output(name, path, comma, picture, _selection(options))
    return output.checked(options["overwrite"])
