"""A reactant known only by its formula and its enthalpy, as H4N4O4[-134.6kJ/mol] is."""

import re
from collections import Counter
from functools import lru_cache

from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.units import ENTHALPY_SCALES
from shockeq.library.elements import elements, molar_mass_of
from shockeq.library.records import Formation, Species
from shockeq.library.species_file import bare_fit, density_by_atoms

_ATOMS = r"([A-Z][a-z]?)([1-9]\d{0,3}(?:\.\d+)?|0\.\d*[1-9]\d*|)"
REACTANT = re.compile(
    rf"(?P<formula>(?:{_ATOMS}){{1,20}}) ?"
    r"\[ ?(?P<heat>[+-]?\d{1,9}(?:\.\d*)?) ?(?P<unit>[A-Za-z/]*) ?\]",
    re.ASCII,
)
_UNITS = {name.lower(): scale for name, scale in ENTHALPY_SCALES.items() if "/" in name}


@lru_cache(maxsize=256)  # a species is equal only to itself
def reactant(text: str) -> Species:
    """Return the solid or liquid feed of a text that fits REACTANT. It is at 298.15 K."""
    found = REACTANT.fullmatch(text)
    assert found
    atoms: Counter[str] = Counter()
    for symbol, count in re.findall(_ATOMS, found["formula"]):
        if symbol not in elements():
            raise InputError(f"{text}: {symbol} is not the symbol of a stable element")
        atoms.update({symbol: float(count or 1)})
    if not (scale := _UNITS.get(found["unit"].lower())):
        raise InputError(f"{text}: give the enthalpy in kJ/mol, J/mol or kcal/mol")
    mass, heat = molar_mass_of(atoms), float(found["heat"]) * scale
    return Species(
        name=text,
        composition=tuple(atoms.items()),
        molar_mass=mass,
        formation=Formation(heat, REFERENCE_TEMPERATURE, None, ""),
        path=text,
        curve=bare_fit(REFERENCE_TEMPERATURE),
        feed_only=True,
        condensed=True,
        density=density_by_atoms(atoms, mass),
    )
