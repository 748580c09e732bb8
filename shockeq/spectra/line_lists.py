"""The bundled lines, a file for each atom or ion, and wavelengths in air.

A row of a file has the vacuum wavelength (nm), A (1/s), its uncertainty (%), and the upper
level's energy (cm^-1) and g. Any further four figures are the Stark widths (nm).
"""

from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import LIGHT_SPEED, PLANCK, WAVENUMBER
from shockeq.core.errors import InputError
from shockeq.library.catalogue import open_catalogue
from shockeq.library.elements import elements
from shockeq.library.names import atom_name, spectra_in, standard_spelling
from shockeq.library.records import Atom

FOLDER = Path(__file__).with_name("nist")
NM = 1e-9
HC = PLANCK * LIGHT_SPEED  # a photon's energy times its wavelength, J m
SHORTEST, LONGEST = 200e-9, 1000e-9  # m
# The Stark widths are full widths at half maximum, at these K and electrons a m^3.
STARK_T, STARK_NE = (5000, 10_000, 20_000, 40_000), 1e23


class LineList(NamedTuple):
    """The lines of some species, by rising wavelength.

    Attributes:
        wavelength: in vacuum, m.
        A: the transition probability, 1/s.
        accuracy: its relative uncertainty, by NIST's grade.
        E, g: the upper level's energy (J) and degeneracy.
        stark: the width (m) by line and `STARK_T`, or NaN.
    """

    species: Texts
    wavelength: Floats
    A: Floats
    accuracy: Floats
    E: Floats
    g: Floats
    stark: Floats

    def part(self, chosen: Booleans | Integers) -> "LineList":
        """Return some of the lines."""
        return LineList._make(field[chosen] for field in self)

    def stark_widths(self, T: Floats, ne: Floats) -> Floats:
        """Return the Stark widths (m) by point and line: powers of T, level beyond the data."""
        weights = [np.interp(np.log(T), np.log(STARK_T), row) for row in np.eye(4)]
        return np.transpose(np.exp(np.log(self.stark) @ weights) * ne / STARK_NE)


@lru_cache
def line_list(*names: str) -> LineList:
    """Return the lines of some atoms and ions. There may be none."""
    species = np.array(names, object).repeat([len(_table(name)) for name in names])
    table = np.vstack([_table(name) for name in names])
    found = LineList._make([species, *table.T[:5], table[:, 5:]])
    return found.part(np.argsort(found.wavelength, kind="stable"))


@cache
def _table(name: str) -> Floats:
    path = FOLDER / f"{name}.txt"
    rows = path.read_text("utf-8").splitlines()[1:] if path.is_file() else []
    cells = [(row.split() + ["nan"] * 4)[:9] for row in rows]
    scales = [NM, 1, 0.01, WAVENUMBER, 1, NM, NM, NM, NM]
    return np.asarray(np.array(cells, dtype=float).reshape(-1, 9) * scales)


def emitter_named(text: str) -> str:
    """Return the atom or ion of a name such as Fe+ or Fe II. Here CI is carbon."""
    known, text = ions(), str(text)
    names = [*spectra_in(text, known), standard_spelling(text)]
    name = next((one for one in names if one in known), None)
    if (name := name or open_catalogue().name_of(text)) not in known:
        raise InputError(f"{name} has no atomic lines: give an atom or its ion")
    return name


@cache
def ions() -> dict[str, tuple[str, int]]:
    """Return the element and the charge of every atom and positive ion, by its name."""
    return {atom_name(one, z): (one, z) for one in elements() for z in range(30)}


@cache
def ionization_energy(name: str) -> float:
    """Return that of an atom or an ion, J."""
    atom = open_catalogue().load(name).best_data
    if not (isinstance(atom, Atom) and atom.ionization_energy):
        raise InputError(f"ne: the ionization energy of {name} is not bundled")
    return atom.ionization_energy


def in_air(vacuum: Floats) -> Floats:
    """Return wavelengths (m) in standard air: Peck and Reeder 1972, JOSA 62, 958."""
    k2 = (1e-6 / vacuum) ** 2
    excess = 8060.51 + 2480990 / (132.274 - k2) + 17455.7 / (39.32957 - k2)
    return np.asarray(vacuum / (1 + 1e-8 * excess))


def medium_of(vacuum: bool) -> str:
    """Return the word for the medium of some wavelengths."""
    return "vacuum" if vacuum else "air"
