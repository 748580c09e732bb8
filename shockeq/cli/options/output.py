"""The options that say where results go, and in what form."""

import re
from collections.abc import Mapping
from typing import Any

import click

from shockeq.cli.options.common import (
    FILE_TO_WRITE,
    choice_option,
    is_default,
    together,
)
from shockeq.cli.options.grids import axes_in
from shockeq.core.errors import InputError, blaming
from shockeq.core.units import NUMBER_DENSITY_UNITS, PRESSURE_UNITS, Unit
from shockeq.report.output import FORMATS, Output
from shockeq.report.selection import ScreenUnits, Selection


def _pressure_unit(_: click.Context, __: click.Parameter, text: str) -> Unit:
    with blaming("--p-unit"):
        return PRESSURE_UNITS.find(text)


def _density_unit(_: click.Context, __: click.Parameter, text: str) -> Unit:
    with blaming("--n-unit"):
        return NUMBER_DENSITY_UNITS.find(text)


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
density_unit_option = click.option(
    "--n-unit",
    default="m-3",
    metavar="UNIT",
    callback=_density_unit,
    help="Unit of number densities: m-3 (default) or cm-3.",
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


def _screen_units(options: Mapping[str, Any]) -> ScreenUnits:
    """Return the units that were typed. Unless told, results take the largest of a pressure."""
    axes, p_unit = axes_in(options), options.get("p_unit")
    pressures = {n: a for n, a in axes.items() if a.quantity.units is PRESSURE_UNITS}
    is_told = p_unit and not is_default("p_unit")
    typed = {name: axis.unit for name, axis in axes.items() if axis.unit}
    if not is_told:
        typed = dict.fromkeys(pressures, PRESSURE_UNITS.choices[0]) | typed
    largest = max(
        (typed.get(n, p_unit) for n in pressures), key=lambda u: u.scale, default=p_unit
    )
    inputs = {
        name: (
            unit,
            p_unit.scale
            if p_unit and name in pressures
            else axes[name].quantity.heading.file_scale,
        )
        for name, unit in typed.items()
    }
    return ScreenUnits(inputs, p_unit if is_told else largest, p_unit)


def output_in(options: Mapping[str, Any]) -> Output:
    """Return the output that a command's options ask for."""
    names = [name.strip() for text in options["columns"] for name in text.split(",")]
    n_unit = options.get("n_unit", NUMBER_DENSITY_UNITS.choices[0])
    return Output.chosen(
        options["format"],
        options["output"],
        options["decimal_comma"],
        options.get("plot"),
        options["overwrite"],
        Selection(list(filter(None, names)), n_unit, _screen_units(options)),
    )
