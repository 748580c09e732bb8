"""The inputs of the builder.

Energies are in cm-1, unless a column says otherwise. The folder of atoms has:
    levels/B_0.csv for each element and charge, and anions/Rb_-1.csv: configuration, term,
        J, g, energy_cm1, flags (see `atoms`), use (1 if it is summed)
    ionization_energies.csv: element, charge, ground_shells, ground_level, ground_g,
        ionization_eV, ionization_cm1
    electron_affinities.csv: element, affinity_eV
    isotope_masses.csv: NIST's Atomic Symbol, Relative Atomic Mass, Isotopic Composition
That of molecules has:
    formation_enthalpies.csv: formula, structure, name, dfH0_kJ_mol, uncertainty_kJ_mol,
        source (ATcT 1.112)
    diatomic_states.csv: species, label, Te, g, multiplicity, Lambda, we to De as in a
        species file, flags (see `diatomics`), source
"""

import csv
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import click

from shockeq.core.errors import InputError
from shockeq.core.text_file import read_text
from shockeq.exchange.matching import substances
from shockeq.exchange.readers.entries import FitEntry, Skipped
from shockeq.exchange.readers.glenn import read_glenn
from shockeq.library.bundled import Entry, bundled_entries
from shockeq.library.catalogue import Catalogue, load_entry
from shockeq.library.elements import is_common

GLENN = "McBride, Zehe and Gordon, NASA TP-2002-211556"
ATCT = "Ruscic et al., Active Thermochemical Tables 1.112"
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)

Row = Mapping[str, str]
Values = dict[str, Any]  # the keys and sections of a species file


@dataclass(frozen=True)
class Sources:
    """NASA Glenn's entries under our names, and the folders of the other tables."""

    glenn: Mapping[str, FitEntry]
    atoms: Path
    molecules: Path


@cache
def kept() -> Mapping[str, Entry]:
    """Return the species whose files the builder reads, but does not write."""
    return {
        name: entry
        for name, entry in bundled_entries().items()
        if name in choices("kept")["names"] or is_common(load_entry(entry))
    }


def fuels() -> Mapping[str, Entry]:
    """Return the species of tools.fuels, none of which NASA Glenn has."""
    return {name: one for name, one in bundled_entries().items() if one.kind == "fuel"}


def glenn_entries(path: Path) -> dict[str, FitEntry]:
    """Return the entries of a thermo.inp, under the names that an import gives them."""
    found = read_glenn(read_text(path))
    for one in found:
        if isinstance(one, Skipped) and not one.expected:
            raise InputError(f"{path}: {one.label}: {one.reason}")
    entries = [one for one in found if isinstance(one, FitEntry)]
    named, clashes = substances(entries, Catalogue(kept()), trust_names=True)
    lost = [one.label for one in clashes] + [
        x.label for one in named for x in one.twins
    ]
    if lost:
        raise InputError(f"{path}: another entry has the name of {lost[0]}")
    names = {id(one.entry): one.name for one in named}
    renamed = choices("names")["renamed"]
    return {renamed.get(names[id(one)], names[id(one)]): one for one in entries}


@cache
def rows(path: Path) -> tuple[Row, ...]:
    """Return the rows of a CSV file."""
    return tuple(csv.DictReader(read_text(path).splitlines()))


def rows_where(path: Path, **wanted: str) -> list[Row]:
    """Return the rows that have some values."""
    return [row for row in rows(path) if wanted.items() <= row.items()]


@cache
def choices(name: str) -> Values:
    """Return one of the files in tools/choices, which hold what no rule can decide."""
    path = Path(__file__).with_name("choices") / f"{name}.toml"
    return tomllib.loads(path.read_text("utf-8"))
