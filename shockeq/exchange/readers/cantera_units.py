"""Cantera's quantities: a number, and perhaps a unit such as kN/m^2."""

import re

from shockeq.core.constants import AVOGADRO, ELEMENTARY_CHARGE
from shockeq.core.errors import InputError
from shockeq.core.units import PRESSURE_UNITS
from shockeq.exchange.readers.entries import number

Dimension = tuple[int, int, int, int, int]  # the powers of kg, m, s, K and mol

PRESSURE: Dimension = (1, -1, -2, 0, 0)
TEMPERATURE: Dimension = (0, 0, 0, 1, 0)
DENSITY: Dimension = (1, -3, 0, 0, 0)
MOLAR_DENSITY: Dimension = (0, -3, 0, 0, 1)
MOLAR_VOLUME: Dimension = (0, 3, 0, 0, -1)
MOLAR_ENERGY: Dimension = (1, 2, -2, 0, -1)
MOLAR_ENTROPY: Dimension = (1, 2, -2, -1, -1)

_UNITS: dict[str, tuple[float, Dimension]] = {
    "g": (1e-3, (1, 0, 0, 0, 0)),
    "m": (1.0, (0, 1, 0, 0, 0)),
    "s": (1.0, (0, 0, 1, 0, 0)),
    "K": (1.0, TEMPERATURE),
    "mol": (1.0, (0, 0, 0, 0, 1)),
    "gmol": (1.0, (0, 0, 0, 0, 1)),
    "molec": (1 / AVOGADRO, (0, 0, 0, 0, 1)),
    "cc": (1e-6, (0, 3, 0, 0, 0)),
    "l": (1e-3, (0, 3, 0, 0, 0)),
    "L": (1e-3, (0, 3, 0, 0, 0)),
    "N": (1.0, (1, 1, -2, 0, 0)),
    "dyn": (1e-5, (1, 1, -2, 0, 0)),
    "J": (1.0, (1, 2, -2, 0, 0)),
    "cal": (4.184, (1, 2, -2, 0, 0)),
    "eV": (ELEMENTARY_CHARGE, (1, 2, -2, 0, 0)),
    "erg": (1e-7, (1, 2, -2, 0, 0)),
    **{unit.name: (unit.scale, PRESSURE) for unit in PRESSURE_UNITS.choices},
}
_PREFIXES = {"G": 9, "M": 6, "k": 3, "h": 2, "": 0, "d": -1, "c": -2, "m": -3, "u": -6}


def quantity(text: str, dimension: Dimension, default: str, what: str) -> float:
    """Return a value in SI units. A bare number is in the unit `default`."""
    value, _, own = text.strip().partition(" ")
    unit = own.strip() or default
    scale, found = _product(unit)
    if found != dimension:
        raise InputError(f"{what}: '{unit:.20}' is not a known unit for it")
    return number(value, what) * scale


def _product(unit: str) -> tuple[float, tuple[int, ...]]:
    """Return the scale and dimension of a unit. The dimension is empty if unknown."""
    scale, powers = 1.0, (0,) * len(PRESSURE)
    for factor in re.split(r"\*|(?=/)", "".join(unit.split())):
        found = re.fullmatch(r"(/?)([A-Za-z]+)(?:\^([-+]?\d))?", factor)
        if not found or not (base := _prefixed(found[2])):
            return 1.0, ()
        power = int(found[3] or 1) * (-1 if found[1] else 1)
        scale *= base[0] ** power
        powers = tuple(a + power * b for a, b in zip(powers, base[1], strict=True))
    return scale, powers


def _prefixed(name: str) -> tuple[float, Dimension] | None:
    prefix, base = ("", name) if name in _UNITS else (name[0], name[1:])
    if prefix not in _PREFIXES or base not in _UNITS:
        return None
    scale, dimension = _UNITS[base]
    return scale * 10.0 ** _PREFIXES[prefix], dimension
