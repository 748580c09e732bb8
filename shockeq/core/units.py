"""The units that may follow a number: in an option, a log's header or a file."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from shockeq.core.arrays import Floats
from shockeq.core.constants import (
    ATMOSPHERE,
    AVOGADRO,
    BOLTZMANN,
    ELEMENTARY_CHARGE,
    WAVENUMBER,
)
from shockeq.core.errors import InputError

# What keyboards offer for a degree sign, and the micro sign in either letter case.
_LOOK_ALIKES = str.maketrans("\xba\u02da\u2070\xb5\u03bc\u039c", "\xb0\xb0\xb0uuU")
_PREFIXES = {"nano": "n", "micro": "u", "milli": "m", "centi": "c", "hecto": "h"}
_PREFIXES |= {"kilo": "k", "mega": "M", "giga": "G", "": ""}
_SYMBOLS = {"kelvin": "K", "celsius": "C", "centigrade": "C", "fahrenheit": "F"}
_SYMBOLS |= {"pascal": "Pa", "bar": "bar", "torr": "torr", "atmosphere": "atm"}
_SYMBOLS |= {"metre": "m", "meter": "m", "foot": "ft", "feet": "ft", "mercury": "Hg"}
_SYMBOLS |= {"inches": "in", "inch": "in", "second": "s", "sec": "s", "radian": "rad"}
_SYMBOLS |= {"gram": "g", "joule": "J", "electronvolt": "eV", "electron volt": "eV"}
_SYMBOLS |= {"angstrom": "A", "percent": "%", "per": "", "of": ""}
_WORD = re.compile(
    rf"(?<![a-z])({'|'.join(_PREFIXES)})-?({'|'.join(_SYMBOLS)})s?(?![a-z])",
    re.IGNORECASE | re.ASCII,
)

_Numbers = TypeVar("_Numbers", float, Floats)


class Unit(NamedTuple):
    """A unit: in SI, a number of this unit is `scale` times the number, plus `offset`."""

    name: str
    scale: float
    offset: float = 0.0

    def in_si(self, value: _Numbers) -> _Numbers:
        """Return a number of this unit in SI units."""
        return value * self.scale + self.offset


@dataclass(frozen=True)
class Units:
    """The units of one quantity. A bare number is in the first."""

    choices: tuple[Unit, ...]

    @classmethod
    def scaled(cls, scales: Mapping[str, float]) -> "Units":
        """Return units that have no offset, from the size of each in SI units."""
        return cls(tuple(Unit(name, scale) for name, scale in scales.items()))

    @property
    def differences(self) -> "Units":
        """The same units for a difference, as an uncertainty is: 2 C is then 2 K."""
        return Units(tuple(unit._replace(offset=0.0) for unit in self.choices))

    def find(self, text: str) -> Unit:
        """Return the unit that `text` names, in any letter case that fits one unit.

        m and M are told apart, unless all the text is in one case.
        """
        if not text:
            return self.choices[0]
        plain = _plain(text)
        fits = [unit for unit in self.choices if _plain(unit.name) == plain] or [
            unit for unit in self.choices if _alike(_plain(unit.name), plain)
        ]
        if len(fits) == 1:
            return fits[0]
        names = ", ".join(unit.name for unit in fits or self.choices)
        problem = "is ambiguous" if fits else "is not a unit here"
        if re.fullmatch(r"(psi|bar|[kM]?Pa|torr)g(a?u?a?ge)?", plain, re.IGNORECASE):
            problem = "is a gauge pressure. Add that of the atmosphere"
        raise InputError(f"'{text}' {problem}." + f" Use one of {names}." * bool(names))


def _alike(name: str, text: str) -> bool:
    """Tell whether `text` is a unit's `name` in another letter case."""
    one_case = text in (text.lower(), text.upper())
    mega_for_milli = name[:1] in "mM" and name[:1] != text[:1]
    return name.lower() == text.lower() and (one_case or not mega_for_milli)


def plain_signs(text: str) -> str:
    """Spell micro as u, and full-width, raised and joined signs as the ordinary ones."""
    # Twice, since NFKC turns some look-alikes into letters, and brings out others.
    text = unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES))
    return text.translate(_LOOK_ALIKES).replace("\N{DIVISION SLASH}", "/")


@lru_cache(maxsize=512)
def _plain(unit: str) -> str:
    """Drop what varies between spellings: J/(kg K), m s-1, degC, 1/cm3, metres per second."""
    unit = plain_signs(unit).strip("_ ").replace("\N{MINUS SIGN}", "-")
    unit = re.sub(r"(?i)^(milli|micro)s$", r"\1sec", unit)
    unit = _WORD.sub(_symbol, re.sub(r"(?i)^deg(rees?)?", "", unit))
    unit = re.sub(r"(?i)cubic[ _](\w+)", r"\g<1>3", unit)
    unit = re.sub(r"(?i)^1/|(?<=s)ec(onds?|s)?$|-1|-(?=\d)", "", unit)
    return "".join(c for c in unit if c not in " _/()^*.\N{DEGREE SIGN}\N{MIDDLE DOT}")


def _symbol(word: re.Match[str]) -> str:
    """Return kPa for kilopascals. M/SEC stays in one case, so that its M is no mega."""
    symbol = _PREFIXES[word[1].lower()] + _SYMBOLS[word[2].lower()]
    return symbol.upper() if word.string.isupper() and not word[1] else symbol


_PSI = 6894.757293168361  # Pa

TEMPERATURE_UNITS = Units(
    (
        Unit("K", 1.0),
        Unit("C", 1.0, 273.15),
        Unit("F", 5 / 9, 459.67 * 5 / 9),
        Unit("eV", ELEMENTARY_CHARGE / BOLTZMANN),
    )
)
PRESSURE_UNITS = Units.scaled(
    {
        "atm": ATMOSPHERE,
        "Pa": 1.0,
        "mPa": 1e-3,
        "hPa": 1e2,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "bar": 1e5,
        "mbar": 1e2,
        "kbar": 1e8,
        "Mbar": 1e11,
        "torr": ATMOSPHERE / 760,
        "mtorr": ATMOSPHERE / 760e3,
        "mmHg": ATMOSPHERE / 760,
        "inHg": 25.4 * ATMOSPHERE / 760,
        "psi": _PSI,
        "psia": _PSI,
    }
)
DENSITY_UNITS = Units.scaled({"kg/m3": 1.0, "g/m3": 1e-3, "g/cm3": 1e3})
NUMBER_DENSITY_UNITS = Units.scaled({"m-3": 1.0, "cm-3": 1e6})
ENERGY_UNITS = Units.scaled({"J/kg": 1.0, "kJ/kg": 1e3, "MJ/kg": 1e6})
ENTROPY_UNITS = Units.scaled({"J/kgK": 1.0, "kJ/kgK": 1e3})
SPEED_UNITS = Units.scaled(
    {"m/s": 1.0, "km/s": 1e3, "mm/us": 1e3, "cm/s": 1e-2, "ft/s": 0.3048}
)
LENGTH_UNITS = Units.scaled(
    {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in": 0.0254, "ft": 0.3048}
)
WAVELENGTH_UNITS = Units.scaled(
    {"nm": 1e-9, "pm": 1e-12, "um": 1e-6, "m": 1.0}
    | dict.fromkeys(("A", "\N{LATIN CAPITAL LETTER A WITH RING ABOVE}"), 1e-10)
)
TIME_UNITS = Units.scaled({"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9})
RATE_UNITS = Units.scaled({"%/ms": 10.0, "%/s": 0.01, "%/us": 1e4})
ANGLE_UNITS = Units.scaled({"deg": math.pi / 180, "rad": 1.0})
NO_UNITS = Units.scaled({"": 1.0})

# In species files, which name their units exactly: J a particle, and J/mol.
LEVEL_SCALES = {"cm-1": WAVENUMBER, "eV": ELEMENTARY_CHARGE, "K": BOLTZMANN}
ENTHALPY_SCALES = {"kJ/mol": 1e3, "J/mol": 1.0, "kcal/mol": 4184.0} | {
    name: LEVEL_SCALES[name] * AVOGADRO for name in ("eV", "cm-1")
}
