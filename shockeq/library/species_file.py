"""Reading a species file. docs/species.md describes the format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shockeq.core.arrays import frozen
from shockeq.core.constants import ELECTRON_MOLAR_MASS, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.toml_file import Section, read_toml
from shockeq.core.units import DENSITY_UNITS, ENTHALPY_SCALES
from shockeq.library.bundled import bundled_entries, isomers_among
from shockeq.library.elements import atomic_volumes, elements, molar_mass_of
from shockeq.library.names import formula_of, suggest
from shockeq.library.records import Density, Fit, Formation, Polyatomic, Species, Table
from shockeq.library.structure_sections import STRUCTURES, read_structure

FORMAT = 1
COUNT_DECIMALS = 6
_PRODUCT_DECIMALS = 8  # in a whole formula. The solver's integers hold no more.
# kg/m^3. Liquid hydrogen and osmium are well within, and a slip of the unit is not.
DENSITY_RANGE = (30.0, 50_000.0)
FROM_ATOMS = "Estimated from the volumes of its atoms"

_Composition = tuple[tuple[str, float], ...]


@dataclass(frozen=True, eq=False)
class SpeciesFile:
    """What a file holds: a species, a [transport] section, or both.

    Attributes:
        transport: the whole file, if it has that section. The section is read later, as
            only a catalogue can resolve the names in it.
    """

    species: Species | None
    transport: Section | None = None


def read_species(path: Path) -> Species:
    """Read and check the species of a file."""
    if (species := read_species_file(path).species) is None:
        raise InputError(f"{path}: has transport data, but no species")
    return species


def read_species_file(path: Path) -> SpeciesFile:
    """Read one file of a species folder."""
    file = read_toml(path)
    file.check_format(FORMAT)
    file.allow(
        *("format", "name", "description", "composition", "charge", "molar_mass"),
        *("inherit", "aliases", "condensed", "density", "transport"),
        *("linear", "poor", "feed_only", "formation", *STRUCTURES, "fit", "table"),
    )
    if "transport" not in file:
        return SpeciesFile(_species(file, path))
    adds_only = file.values.keys() <= {"format", "name", "description", "transport"}
    return SpeciesFile(None if adds_only else _species(file, path), file)


def _species(file: Section, path: Path) -> Species:
    """Read and check the species that a file defines."""
    if file.boolean("inherit", False):
        file = _over_bundled(file)
    name = file.text("name")
    if not re.fullmatch(r"[A-Za-z0-9(][^\s,:;\"\x00-\x1f\x7f]*", name):
        raise file.error(
            "name", 'must start with a letter or digit, and hold no space or , : ; "'
        )
    charge = file.integer("charge", 0, least=-10)
    condensed = file.boolean("condensed", False)
    composition = _composition(file, charge, condensed)
    bare = condensed and "fit" not in file
    formation = _formation(file.section("formation"), any_temperature=bare)
    decimals = sum(len(f"{n:f}".rstrip("0").partition(".")[2]) for _, n in composition)
    is_feed = bare or decimals > _PRODUCT_DECIMALS
    structure = None if condensed else read_structure(file, composition)
    curve = _phase_curve(file, formation) if condensed else _curve(file)
    floating = isinstance(curve, Fit) and curve.H298_minus_H0 is None
    if floating and formation.temperature == 0:
        advice = "Give it, or give the heat of formation at 298.15 K."
        raise file.error("fit.H298_minus_H0", f"missing. {advice}")
    molar_mass = file.optional("molar_mass", 1e-3, positive=True) or (
        molar_mass_of(dict(composition)) - charge * ELECTRON_MOLAR_MASS
    )
    if "density" in file and not condensed:
        raise file.error("density", "only for a phase, which has condensed = true")
    density = _density(file.section("density")) if "density" in file else None
    if condensed and not density:
        density = _estimated_density(composition, formation, molar_mass)
    return Species(
        name=name,
        description=file.text("description", ""),
        composition=composition,
        charge=charge,
        molar_mass=molar_mass,
        formation=formation,
        structure=structure,
        curve=curve,
        rotations=None if condensed else _rotations(file, composition, structure),
        poor=file.text("poor", "") or None,
        feed_only=file.boolean("feed_only", False) or is_feed,
        path=str(path),
        aliases=tuple(file.texts("aliases") if "aliases" in file else ()),
        condensed=condensed,
        density=density,
    )


def _over_bundled(file: Section) -> Section:
    """Return the bundled file of the same name, with the keys and sections of `file`."""
    name = file.text("name")
    if name not in bundled_entries():
        hint = suggest(name, bundled_entries())
        raise file.error("inherit", f"no bundled species is named {name}.{hint}")
    inherited = read_toml(bundled_entries()[name].path).values
    if any(key in file for key in (*STRUCTURES, "fit", "table")):
        # A fit would take precedence over the data that are meant to replace it.
        inherited.pop("fit", None)
    if not file.boolean("condensed", True):
        inherited.pop("density", None)
    return Section(inherited | file.values, file.path)


def _composition(file: Section, charge: int, condensed: bool) -> _Composition:
    """Return the atoms by element, which in a gas must be whole numbers."""
    section = file.section("composition")
    # AR can only be argon, but CO is likelier a slip than cobalt.
    plain = {k.capitalize() for k in section.values if not _is_compound(k.upper())}
    section.respell(*(plain & elements().keys()))
    for symbol in section.values:
        if symbol not in elements():
            raise section.error(symbol, "not the symbol of a stable element")
    if not section.values and charge != -1:
        raise file.error("composition", "is empty, which only the electron's may be")
    if charge > 120:
        raise file.error("charge", "is more than any nucleus has")
    if not condensed:
        return tuple((symbol, section.integer(symbol)) for symbol in section.values)
    if charge:
        raise file.error("charge", "a condensed phase has none")
    return tuple((key, _fractional_count(section, key)) for key in section.values)


def _fractional_count(section: Section, symbol: str) -> float:
    """Return a count that need not be whole, as the 0.947 of iron in wustite."""
    count = section.number(symbol, positive=True)
    if round(count, COUNT_DECIMALS) != count or count > 9999:
        raise section.error(
            symbol, f"expected at most 9999, with at most {COUNT_DECIMALS} decimals"
        )
    return int(count) if count.is_integer() else count


def _phase_curve(file: Section, formation: Formation) -> Fit:
    """Return a phase's fit, which a feed may lack."""
    for key in (*STRUCTURES, "table"):
        if key in file:
            raise file.error(key, "a condensed phase takes [fit]")
    if "fit" in file:
        return _fit(file.section("fit"), gas=False)
    return bare_fit(formation.temperature)


def bare_fit(T: float) -> Fit:
    """Return the fit of a feed that is known only at T (K): it has no Cp and no entropy."""
    return Fit(frozen(np.full(2, T)), frozen(np.array([[0] * 8 + [np.nan]])), None, "")


def _density(section: Section) -> Density:
    section.allow("value", "unit", "source")
    scales = {unit.name: unit.scale for unit in DENSITY_UNITS.choices}
    unit = section.choice("unit", scales)
    low, high = (limit / scales[unit] for limit in DENSITY_RANGE)
    if not low <= (value := section.number("value")) <= high:
        usual = f"a solid or a liquid has {low:g} to {high:g} {unit}"
        raise section.error("value", f"{usual}, not {value:g}")
    return Density(value * scales[unit], section.text("source", ""))


def _estimated_density(
    composition: _Composition, formation: Formation, molar_mass: float
) -> Density:
    """Return the density of a phase whose file gives none.

    The density is taken from the bundled phase of that formula with the nearest heat of
    formation. If there is no such phase, the volumes of the atoms are added up.
    """
    formula = dict(composition), 0
    phases = isomers_among(bundled_entries().values(), formula, condensed=True)
    files = [read_toml(entry.path) for entry in phases]

    def heat_gap(file: Section) -> float:
        heat = _formation(file.section("formation"), any_temperature=True)
        return abs(heat.enthalpy - formation.enthalpy)

    if known := [file for file in files if "density" in file]:
        nearest = min(known, key=heat_gap)
        source = f"Estimated from that of the bundled {nearest.text('name')}"
        return Density(_density(nearest.section("density")).value, source)
    return density_by_atoms(formula[0], molar_mass)


def density_by_atoms(atoms: Mapping[str, float], molar_mass: float) -> Density:
    """Return the density of a phase, from its atoms' volumes and its mass (kg/mol)."""
    volume = sum(count * atomic_volumes()[symbol] for symbol, count in atoms.items())
    return Density(molar_mass / volume, FROM_ATOMS)


def _is_compound(text: str) -> bool:
    formula = formula_of(text)
    return formula is not None and formula[0].total() > 1


def _formation(section: Section, any_temperature: bool) -> Formation:
    section.allow("enthalpy", "temperature", "unit", "uncertainty", "source")
    unit = ENTHALPY_SCALES[section.choice("unit", ENTHALPY_SCALES)]
    temperature = section.number("temperature", positive=any_temperature)
    if not any_temperature and temperature not in (0, REFERENCE_TEMPERATURE):
        raise section.error("temperature", "must be 0 or 298.15")
    if (spread := section.optional("uncertainty", unit)) and spread < 0:
        raise section.error("uncertainty", "must not be negative")
    heat = section.number("enthalpy") * unit
    return Formation(heat, temperature, spread, section.text("source", ""))


def _rotations(
    file: Section, composition: _Composition, structure: object
) -> int | None:
    """Return a gas's number of axes of rotation, or None if its shape is not known."""
    atoms = sum(count for _, count in composition)
    if atoms <= 2:
        return 2 if atoms == 2 else 0
    if isinstance(structure, Polyatomic):
        return 2 if len(structure.states[0].rotor.constants) == 1 else 3
    if "linear" not in file:
        return None
    return 2 if file.boolean("linear", False) else 3


def _curve(file: Section) -> Fit | Table | None:
    if "fit" in file and "table" in file:
        raise file.error("table", "give [fit] or [table], not both")
    if "fit" in file:
        return _fit(file.section("fit"))
    return _table(file.section("table")) if "table" in file else None


def _fit(section: Section, gas: bool = True) -> Fit:
    """Return the polynomials of a [fit] section, brought to 1 bar."""
    section.allow("standard_pressure", "H298_minus_H0", "ranges", "source")
    joins: list[float] = []
    rows = []
    for piece in section.sections("ranges"):
        piece.allow("T", "coefficients")
        low, high = piece.numbers("T", [2], positive=True)
        joins = joins or [low]
        if low != joins[-1] or high <= low:
            raise piece.error("T", "the ranges must rise, and meet without a gap")
        joins.append(high)
        row = piece.numbers("coefficients", [7, 9])
        # The 7-coefficient form is the 9-coefficient one without T^-2 and T^-1.
        rows.append([0.0] * (9 - len(row)) + row)
    coefficients = np.array(rows)
    pressure_in_bar = section.number("standard_pressure", positive=True) if gas else 1
    if not 0.5 < pressure_in_bar < 2:
        raise section.error("standard_pressure", "is in bar: 1, or 1.01325 for 1 atm")
    coefficients[:, 8] += np.log(pressure_in_bar)
    warming = section.optional("H298_minus_H0", 1e3, positive=True)
    source = section.text("source", "")
    return Fit(frozen(np.array(joins)), frozen(coefficients), warming, source)


def _table(section: Section) -> Table:
    section.allow("T", "Q", "source")
    T = np.array(section.numbers("T", positive=True))
    if len(T) < 4 or (np.diff(T) <= 0).any():
        raise section.error("T", "expected four or more rising temperatures")
    Q = np.array(section.numbers("Q", [len(T)], positive=True))
    if (np.diff(Q) < 0).any():
        raise section.error("Q", "a partition function cannot fall as T rises")
    return Table(frozen(T), frozen(Q), section.text("source", ""))
