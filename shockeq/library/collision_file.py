"""Reading the [transport] section of a file. docs/collision-data.md describes the format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import factorial
from typing import NamedTuple, TypeVar

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError, blaming
from shockeq.core.toml_file import Section
from shockeq.library.species_file import SpeciesFile

ELECTRON_INTEGRALS = ("Q11", "Q12", "Q13", "Q14", "Q15")

_Part = TypeVar("_Part")

# The bounds are wide. They catch a value in other units.
_INTEGRAL = (0.001, 100_000, "square angstroms")
_BOUNDS = {
    "diameter": (1, 50, "angstroms"),
    "well_depth": (1, 100_000, "K"),
    "dipole": (0, 30, "debye"),
    "value": (0.05, 1000, "cubic angstroms"),
    "electrons": (0.5, 5000, ""),
    "T": (1, 10_000_000, "K"),
    "factor": (0, 3, ""),
    "Bstar": (0.5, 2, ""),  # above 25/12, no potential has it
    "Q22": _INTEGRAL,
    **dict.fromkeys(ELECTRON_INTEGRALS, _INTEGRAL),
}


class Potential(NamedTuple):
    """Lennard and Jones's diameter (angstroms) and well (K), with a dipole (debye)."""

    diameter: float
    well_depth: float
    dipole: float
    source: str


class Polarizability(NamedTuple):
    """A polarizability (cubic angstroms), and its effective number of electrons if known."""

    value: float
    electrons: float | None
    source: str


@dataclass(frozen=True, eq=False)
class Curves:
    """A table's columns by key, at rising T (K). Integrals are in square angstroms."""

    T: Floats
    columns: Mapping[str, Floats]
    source: str
    estimated: bool = False


@dataclass(frozen=True, eq=False)
class Collisions:
    """What one file says of the collisions of a species.

    Attributes:
        internal: the factor on the conductivity of the species' internal energy.
        electron: the collision integrals with an electron.
        pairs: the collision integrals with heavy species, itself included, by name.
    """

    name: str
    potential: Potential | None
    polarizability: Polarizability | None
    internal: Curves | None
    electron: Curves | None
    pairs: Mapping[str, Curves]
    path: str


# Returns the name and the charge of the gas that a text means, or raises an InputError.
Naming = Callable[[str], tuple[str, int]]


def collisions_in(files: Sequence[SpeciesFile], naming: Naming) -> list[Collisions]:
    """Return a folder's transport data, those in files without a species first.

    Two files of one of those kinds may not give the same datum.
    """
    found = []
    given: dict[tuple[str, bool], str] = {}
    for file in sorted(files, key=lambda file: bool(file.species)):
        if not file.transport:
            continue
        found.append(one := read_collisions(file.transport, naming))
        keys, path = file.transport.section("transport").values, one.path
        data = [f"the {key} of {one.name}" for key in keys if key != "pairs"]
        data += [" with ".join(sorted((one.name, other))) for other in one.pairs]
        for datum in data:
            first = given.setdefault((datum, bool(file.species)), path)
            if first != path:
                raise InputError(f"{first} and {path} both give {datum}. Remove one.")
    return found


def read_collisions(file: Section, naming: Naming) -> Collisions:
    """Read and check the [transport] section of a file."""
    name, charge = _named(file, "name", naming)
    section = file.section("transport")
    of_neutrals = ("lennard_jones", "polarizability", "electron")
    section.allow(*of_neutrals, "internal", "pairs")
    for key in of_neutrals:
        if charge and key in section:
            raise section.error(key, "is for a neutral species. An ion takes pairs.")
    pairs: dict[str, Curves] = {}
    for pair in section.sections("pairs") if "pairs" in section else ():
        pair.allow("with", "T", "Q11", "Q22", "Bstar", "estimated", "source")
        other, its_charge = _named(pair, "with", naming)
        if other in pairs:
            raise pair.error("with", f"{other} is given twice")
        if charge and its_charge:
            raise pair.error(
                "with", "two charges collide by Coulomb's law, not a table"
            )
        needed = ["Q11"] if charge or its_charge else ["Q11", "Q22"]
        pairs[other] = _curves(pair, needed)

    def part(key: str, read: Callable[[Section], _Part]) -> _Part | None:
        return read(section.section(key)) if key in section else None

    return Collisions(
        name=name,
        potential=part("lennard_jones", _potential),
        polarizability=part("polarizability", _polarizability),
        internal=part("internal", _internal),
        electron=part("electron", _electron),
        pairs=pairs,
        path=file.path,
    )


def _named(section: Section, key: str, naming: Naming) -> tuple[str, int]:
    """Return the name and the charge of the heavy species that `key` names."""
    text = section.text(key)
    with blaming(f"{section.path}: {section.prefix}{key}"):
        name, charge = naming(text)
    if name == "e-":
        raise section.error(key, "an electron goes in a neutral's [transport.electron]")
    return name, charge


def _potential(section: Section) -> Potential:
    section.allow("diameter", "well_depth", "dipole", "source")
    diameter, well = _number(section, "diameter"), _number(section, "well_depth")
    dipole = _number(section, "dipole") if "dipole" in section else 0.0
    return Potential(diameter, well, dipole, section.text("source", ""))


def _polarizability(section: Section) -> Polarizability:
    section.allow("value", "electrons", "source")
    electrons = _number(section, "electrons") if "electrons" in section else None
    source = section.text("source", "")
    return Polarizability(_number(section, "value"), electrons, source)


def _internal(section: Section) -> Curves:
    section.allow("T", "factor", "source")
    return _curves(section, ["factor"])


def _electron(section: Section) -> Curves:
    """Read [transport.electron]: Q11 alone, or all of Q11 to Q15."""
    section.allow("T", *ELECTRON_INTEGRALS, "source")
    if not any(key in section for key in ELECTRON_INTEGRALS[1:]):
        return _curves(section, ["Q11"])
    curves = _curves(section, list(ELECTRON_INTEGRALS))
    # The integrals are moments of one cross section, so their Hankel matrix is positive.
    moments = [factorial(s + 1) * curves.columns[f"Q1{s}"] for s in range(1, 6)]
    hankel = np.array([moments[row : row + 3] for row in range(3)]).T
    if (wrong := np.linalg.eigvalsh(hankel)[:, 0] <= 0).any():
        raise section.error(
            "Q15",
            f"no cross section has these five integrals at {curves.T[wrong][0]:g} K. "
            "Check them, or give Q11 alone.",
        )
    return curves


def _curves(section: Section, needed: list[str]) -> Curves:
    """Read a table's T, its `needed` columns, and any other columns that it has."""
    T = _within(section, "T", section.numbers("T"))
    if len(T) < 2 or (np.diff(T) <= 0).any():
        raise section.error("T", "expected two or more rising temperatures")
    keys = [*needed, *(key for key in section.values if key in _BOUNDS and key != "T")]
    columns = {k: _within(section, k, section.numbers(k, [len(T)])) for k in keys}
    source, estimated = section.text("source", ""), section.boolean("estimated", False)
    return Curves(T, columns, source, estimated)


def _number(section: Section, key: str) -> float:
    return float(_within(section, key, [section.number(key)])[0])


def _within(section: Section, key: str, values: list[float]) -> Floats:
    """Return the `values` of a key, once they are found to be within its bounds."""
    low, high, unit = _BOUNDS[key]
    for value in values:
        if not low <= value <= high:
            bounds = f"{low:g} to {high:g} {unit}".rstrip()
            raise section.error(key, f"must be from {bounds}, not {value:g}")
    return np.array(values)
