"""`shockeq boltzmann`: the temperature that measured lines give."""

from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from shockeq.cli.invocation import deliver
from shockeq.cli.notes import note
from shockeq.cli.options.common import FILE_TO_READ, value_option
from shockeq.cli.options.mixture import mixture_option
from shockeq.cli.options.output import format_options, output_in, plot_option
from shockeq.core.errors import InputError, blaming
from shockeq.library.mixtures.loading import load_mixture
from shockeq.report.ownership import protect_input
from shockeq.report.plots import spectra as plots
from shockeq.report.results.spectra import reading_of, temperature_sheet
from shockeq.spectra import temperature
from shockeq.spectra.intensities import read_intensities


@click.command()
@click.argument("file", type=FILE_TO_READ)
@click.option("--photons", is_flag=True, help="Intensities count photons, not energy.")
@click.option("--vacuum", is_flag=True, help="Wavelengths are in vacuum, not in air.")
@value_option("boltzmann.resolution", "W")
@value_option("boltzmann.ne", "N")
@mixture_option(
    "--mixture", "With --p and --length: the gas, to leave thick lines out."
)
@value_option("boltzmann.p", "P")
@value_option("lines.length", "L")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@plot_option
@format_options
def boltzmann(file: Path, photons: bool, vacuum: bool, **options: Any) -> None:
    """Give the temperature, with its error, from measured atomic lines.

    FILE is a table, as CSV or a workbook, with the columns species, wavelength (nm) and
    intensity. It may have sigma, the intensity's error, and your own A, g_upper and E_upper.
    Say if it is in --vacuum or in --photons. --mixture, --p and --length find thick lines.

    \b
    Examples:
      shockeq boltzmann examples/iron-lines.csv
    """
    output, mixture = output_in(options), options["mixture"]
    if len({given is None for given in (mixture, options["p"], options["length"])}) > 1:
        raise InputError("to judge thickness, give all of --mixture, --p and --length")
    protect_input(file, output.path, "table")
    with blaming("--mixture"):
        gas = None if mixture is None else load_mixture(mixture)
    table = read_intensities(file, options["sheet"], vacuum, photons)
    own = {name: options[name] for name in ("resolution", "ne", "p", "length")}
    result = temperature.boltzmann(**table, **own, mixture=gas)
    plot = partial(plots.temperature, result, reading_of(table))
    deliver(output, partial(temperature_sheet, table), [result], len(result.used), plot)
    if gas is None:
        note(
            "whether the lines are thick is unchecked, and thick ones give a wrong T. "
            "Give --mixture, --p and --length."
        )
    elif np.isnan(result.optical_depth[result.used]).any():
        note("whether a line with no optical depth is thick is unchecked")
