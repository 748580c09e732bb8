"""The sheets of a gas's lines, and of the temperature that measured lines give."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.constants import ELEMENTARY_CHARGE, WAVENUMBER
from shockeq.core.quantities import AS_GIVEN
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import (
    Column,
    Sheet,
    files_only,
    section,
    sheet_of,
    text_column,
)
from shockeq.report.statuses import status_column
from shockeq.spectra.emission import Lines
from shockeq.spectra.line_lists import NM, medium_of

if TYPE_CHECKING:
    from shockeq.spectra.temperature import Boltzmann

LINES_IN_A_TABLE = 25


def lines_sheet(
    layout: Layout, gas: Mapping[str, Column], result: Lines, vacuum: bool
) -> Sheet:
    """Return the lines at each point of a `gas`, given by label."""
    rows = result.to_dict()
    inputs = {label: column.part(rows["point"]) for label, column in gas.items()}
    species = Column("species", rows["species"], "species")
    wavelengths = [
        Column(
            f"wavelength_{tag}_nm",
            rows[f"wavelength_{tag}"] / NM,
            f"in {word}",
            "nm",
            digits=6,
        )
        for tag, word in (("air", "air"), ("vac", "vacuum"))
    ]
    numbers = [
        Column("A_s", rows["A"], "A"),
        Column(
            "E_upper_cm1", rows["E_upper"] / WAVENUMBER, "E_upper", "1/cm", digits=6
        ),
        Column("g_upper", rows["g_upper"], "g"),
        Column("emission_W_m3_sr", rows["emission"], "emission", "W/m3sr", digits=3),
        Column("width_nm", rows["width"] / NM, "width", "pm", 1e-3, 3),
        Column("stark_width_nm", rows["stark_width"] / NM, "Stark", "pm", 1e-3, 2),
    ]
    legend = "Whether a line is thick is unchecked: give --length."
    if result.radiance is not None:
        legend = "depth is the optical depth at a line's centre."
        numbers += [
            Column("optical_depth", rows["optical_depth"], "depth", digits=2),
            Column(
                "radiance_W_m2_sr", rows["radiance"], "radiance", "W/m2sr", digits=3
            ),
        ]
    varied, fixed = layout.split_inputs(inputs)
    if "T" not in layout.inputs and varied:
        varied.append(inputs["T"])
    elif "T" not in layout.inputs:
        fixed += f", where T = {inputs['T'].values[0]:.0f} K"
    light = result.emission if result.radiance is None else result.radiance
    ranks = np.argsort(-light, kind="stable").argsort()
    hidden = len(result.A) - LINES_IN_A_TABLE
    sections = [
        files_only([*layout.leading(inputs), species, *wavelengths]),
        section(
            "Lines" + f" at {fixed}" * bool(fixed),
            numbers,
            hidden=("A", "g", *["E_upper"] * bool(varied)),
            left_out=f"{hidden} weaker lines" * (hidden > 0),
        ),
    ]
    legend += (
        " A width lacks the part of neutrals, and of electrons where Stark is empty."
    )
    keys = [*varied, species, wavelengths[vacuum]]
    sheet = sheet_of(
        sections, status_column(result).ravel(), layout.title, keys, legend
    )
    return replace(sheet, on_screen=np.flatnonzero(ranks < LINES_IN_A_TABLE))


def temperature_title(result: "Boltzmann") -> str:
    """Return the temperature with its error, and what it rests on."""
    span = np.ptp(result.x[result.used]) / ELEMENTARY_CHARGE
    return (
        f"T = {result.T:.0f} \N{PLUS-MINUS SIGN} {result.T_sigma:.0f} K, from "
        f"{result.lines_used} lines whose upper levels span {span:.2f} eV"
    )


def reading_of(table: Mapping[str, Any]) -> str:
    """Return words for how a table of intensities was read."""
    return (
        f"Wavelengths in {medium_of(table['vacuum'])}, and intensities "
        f"{'in photons' if table['photons'] else 'as energy'}"
    )


def temperature_sheet(table: Mapping[str, Any], result: "Boltzmann") -> Sheet:
    """Return a row for each line of a `table`, each led by the temperature of them all."""
    count, tag = len(result.used), medium_of(table["vacuum"])[:3]
    fit = {
        "T_K": result.T,
        "T_sigma_K": result.T_sigma,
        "lines_used": result.lines_used,
    }
    keys = [
        Column("species", result.species, "species"),
        Column(
            f"measured_{tag}_nm",
            table["wavelength"] / NM,
            "measured",
            "nm",
            digits=AS_GIVEN,
        ),
    ]
    numbers = [
        Column(
            f"wavelength_{tag}_nm", result.wavelength / NM, "taken for", "nm", digits=6
        ),
        Column("A_s", result.A, "A"),
        Column("E_upper_cm1", result.E_upper / WAVENUMBER, "E_upper", "1/cm", digits=6),
        Column("g_upper", result.g_upper, "g"),
        Column("share", result.share, "share", digits=2),
        Column(f"blend_{tag}_nm", result.blend / NM, "blend", "nm", digits=6),
        Column("optical_depth", result.optical_depth, "depth", digits=2),
    ]
    empty = [one.label for one in numbers if np.isnan(one.values).all()]
    sections = [
        files_only(
            [
                *(
                    Column(name, np.full(count, float(value)))
                    for name, value in fit.items()
                ),
                *keys,
            ]
        ),
        section(reading_of(table), numbers, hidden=("A", "g", *empty)),
        files_only(
            [
                text_column(
                    "intensity_as", "photons" if table["photons"] else "energy", count
                )
            ]
        ),
    ]
    return sheet_of(sections, status_column(result), temperature_title(result), keys)
