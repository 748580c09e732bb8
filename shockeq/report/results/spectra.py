"""The sheets of a gas's lines, and of the temperature that measured lines give."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import ELEMENTARY_CHARGE, WAVENUMBER
from shockeq.core.quantities import AS_GIVEN
from shockeq.report.results.layout import Layout
from shockeq.report.sheets import Column, Section, Sheet, section, text_column
from shockeq.report.statuses import status_column
from shockeq.spectra.emission import Lines
from shockeq.spectra.line_lists import NM, medium_of

if TYPE_CHECKING:
    from shockeq.spectra.temperature import Boltzmann

LINES_IN_A_TABLE = 25
_WIDTHS = "A width lacks the part of neutrals, and of electrons where Stark is empty."


def lines_sheet(
    layout: Layout, gas: Mapping[str, Column], result: Lines, vacuum: bool
) -> Sheet:
    """Return the lines at each point of a `gas`, given by label."""
    rows = result.to_dict()
    inputs = {label: column.part(rows["point"]) for label, column in gas.items()}
    species = text_column("species", rows["species"])
    wavelengths = [
        _in_nm("wavelength_air", rows["wavelength_air"], "in air"),
        _in_nm("wavelength_vac", rows["wavelength_vac"], "in vacuum"),
    ]
    numbers = [
        *_of_the_upper_level(rows["A"], rows["E_upper"], rows["g_upper"]),
        Column("emission_W_m3_sr", rows["emission"], "emission", "W/m3sr", digits=3),
        Column("width_nm", rows["width"] / NM, "width", "pm", 1e-3, 3),
        Column("stark_width_nm", rows["stark_width"] / NM, "Stark", "pm", 1e-3, 2),
    ]
    legend = "Whether a line is thick is unchecked: give --length."
    if result.radiance is not None:
        legend = "depth is the optical depth at a line's centre."
        depth, radiance = rows["optical_depth"], rows["radiance"]
        numbers += [
            Column("optical_depth", depth, "depth", digits=2),
            Column("radiance_W_m2_sr", radiance, "radiance", "W/m2sr", digits=3),
        ]
    varied, fixed = layout.split_inputs(inputs)
    if "T" not in layout.inputs and varied:
        varied.append(inputs["T"])
    elif "T" not in layout.inputs:
        fixed += f", where T = {inputs['T'].values[0]:.0f} K"
    light = result.emission if result.radiance is None else result.radiance
    ranks = np.argsort(-light, kind="stable").argsort()
    weaker = len(result.A) - LINES_IN_A_TABLE
    left_out = f"{weaker} weaker lines" * (weaker > 0)
    hidden = "A", "g", *["E_upper"] * bool(varied)
    sections = [
        Section([*layout.leading(inputs), species, *wavelengths]),
        section("Lines" + f" at {fixed}" * bool(fixed), numbers, hidden, left_out),
    ]
    keys = [*varied, species, wavelengths[vacuum]]
    status = status_column(result).ravel()
    on_screen = np.flatnonzero(ranks < LINES_IN_A_TABLE)
    return Sheet(layout.title, keys, sections, status, f"{legend} {_WIDTHS}", on_screen)


def _in_nm(name: str, wavelengths: Floats, label: str, digits: int = 6) -> Column:
    return Column(f"{name}_nm", wavelengths / NM, label, "nm", digits=digits)


def _of_the_upper_level(A: Floats, E: Floats, g: Floats) -> list[Column]:
    energy = Column("E_upper_cm1", E / WAVENUMBER, "E_upper", "1/cm", digits=6)
    return [Column("A_s", A, "A"), energy, Column("g_upper", g, "g")]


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
    fit = [
        Column("T_K", np.full(count, result.T), "T", "K"),
        Column("T_sigma_K", np.full(count, result.T_sigma), "T_sigma", "K", digits=2),
        Column("lines_used", np.full(count, float(result.lines_used)), digits=AS_GIVEN),
    ]
    keys = [
        text_column("species", result.species),
        _in_nm(f"measured_{tag}", table["wavelength"], "measured", AS_GIVEN),
    ]
    numbers = [
        _in_nm(f"wavelength_{tag}", result.wavelength, "taken for"),
        *_of_the_upper_level(result.A, result.E_upper, result.g_upper),
        Column("share", result.share, "share", digits=2),
        _in_nm(f"blend_{tag}", result.blend, "blend"),
        Column("optical_depth", result.optical_depth, "depth", digits=2),
    ]
    empty = [one.label for one in numbers if not one.has_values]
    measure = "photons" if table["photons"] else "energy"
    sections = [
        Section(fit + keys),
        section(reading_of(table), numbers, hidden=("A", "g", *empty)),
        Section([text_column("intensity_as", measure, count)]),
    ]
    return Sheet(temperature_title(result), keys, sections, status_column(result))
