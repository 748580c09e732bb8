"""The chemical elements: their names, weights, volumes and zeros of enthalpy."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.core.toml_file import read_toml
from shockeq.library.records import Species

ATOMIC_VOLUMES_FILE = Path(__file__).with_name("atomic_volumes.toml")

# The electron's reference state is its ideal gas, as in JANAF and NASA Glenn.
_ELECTRON_H298_MINUS_H0 = 2.5 * GAS_CONSTANT * REFERENCE_TEMPERATURE

_COMMON = frozenset(
    "H He Li C N O F Ne Na Mg Al Si S Cl Ar K Ca Ti Cr Fe Cu Br Kr I Xe Cs Ba".split()
)


class Element(NamedTuple):
    """An element. Its mass and its enthalpy are for a mole of atoms."""

    name: str
    molar_mass: float  # kg/mol
    H298_minus_H0: float | None = None  # J/mol, of its reference state


@cache
def elements() -> Mapping[str, Element]:
    """Return the elements by symbol."""
    rows = read_toml(Path(__file__).with_name("elements.toml")).values
    return {
        symbol: Element(name, weight / 1000, *enthalpy)
        for symbol, (name, weight, *enthalpy) in rows.items()
    }


@cache
def atomic_volumes() -> Mapping[str, float]:
    """Return the volume (m^3/mol) that an atom of each element adds to a phase."""
    rows = read_toml(ATOMIC_VOLUMES_FILE).values
    return {symbol: 1e-6 * volume for symbol, volume in rows.items()}


def molar_mass_of(atoms: Mapping[str, float]) -> float:
    """Return the molar mass (kg/mol) of some atoms, given by element."""
    return sum(count * elements()[symbol].molar_mass for symbol, count in atoms.items())


def is_common(species: Species) -> bool:
    """Tell whether a species is a well-known gas: of common elements, and with levels."""
    return species.structure is not None and species.elements <= _COMMON


def warming_of_elements(species: Species) -> float:
    """Return H(298.15 K) - H(0) (J/mol) of the elements that a species is made of."""
    return -species.charge * _ELECTRON_H298_MINUS_H0 + sum(
        count * (elements()[symbol].H298_minus_H0 or 0.0)
        for symbol, count in species.composition
    )
