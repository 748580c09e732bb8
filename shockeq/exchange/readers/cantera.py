"""Reading the species of a Cantera YAML file, as its phases choose them."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE, T_MAX
from shockeq.core.errors import InputError, warn
from shockeq.exchange.readers.cantera_units import (
    DENSITY,
    MOLAR_DENSITY,
    MOLAR_ENERGY,
    MOLAR_ENTROPY,
    MOLAR_VOLUME,
    PRESSURE,
    TEMPERATURE,
    Dimension,
    quantity,
)
from shockeq.exchange.readers.entries import (
    NOT_PURE,
    FitEntry,
    Skipped,
    TransportEntry,
    Unsupported,
    above_zero,
    attempt,
    formula_from,
    number,
)
from shockeq.exchange.readers.yaml_file import Node, as_list, as_map, as_text, load_yaml
from shockeq.library.elements import molar_mass_of
from shockeq.library.records import Formula
from shockeq.library.species_file import DENSITY_RANGE

_GASES = (
    *("ideal-gas", "plasma", "Redlich-Kwong", "Peng-Robinson"),
    *("IdealGas", "RedlichKwong", "RedlichKwongMFTP"),  # older names
)
_PURE = ("fixed-stoichiometry", "StoichSubstance")

_SIZES = {"NASA7": 7, "NASA9": 9, "Shomate": 7}
_MODELS = (*_SIZES, "constant-cp")
_DEFAULT_UNITS = {
    "pressure": "Pa",
    "mass": "kg",
    "length": "m",
    "quantity": "kmol",
    "energy": "J",
}

_Units = Mapping[str, str]


class Key(NamedTuple):
    """A species' section and name. The section may be another file's: gri30.yaml/species."""

    section: str
    name: str


class Phases(NamedTuple):
    """The species of a file, sorted into gases and others by the file's phases."""

    gases: dict[Key, int]  # the number of the first gas phase that lists each
    sections: dict[str, str]  # where the first gas phase with a name takes it from
    condensed: set[Key]  # all species that are not gases
    pure: set[Key]  # the condensed species that are a solid or a liquid by themselves


def phases_of(file: Node, species: Mapping[Key, Node]) -> Phases:
    """Sort the species by phase. A species that no phase lists is judged by its own keys."""
    gases: dict[Key, int] = {}
    sections: dict[str, str] = {}
    pure: set[Key] = set()
    mixed: set[Key] = set()
    for place, phase in enumerate(map(as_map, as_list(file.get("phases")))):
        for key in _members(phase, species):
            if phase.get("thermo") in _GASES:
                gases.setdefault(key, place)
                sections.setdefault(key.name, key.section)
            else:
                (pure if phase.get("thermo") in _PURE else mixed).add(key)
    judged = {key for key, node in species.items() if _has_condensed_keys(node)}
    judged |= _condensed_by_name(set(species))
    pure |= {key for key in judged - mixed if _is_pure(key, species[key])}
    condensed = (pure | mixed | judged) - gases.keys()
    return Phases(gases, sections, condensed, pure & condensed)


def _members(phase: Node, species: Collection[Key]) -> Iterator[Key]:
    listed = phase.get("species", "all")
    groups = [item for item in as_list(listed) if isinstance(item, dict)]
    for group in groups or [{"species": listed}]:
        for section, names in group.items():
            if names == "all":
                yield from (key for key in species if key.section == section)
            yield from (Key(str(section), as_text(name)) for name in as_list(names))


def _has_condensed_keys(node: Node) -> bool:
    """Tell whether a species takes up sites, or has equations of state but of no gas."""
    models = [state.get("model") for state in _equations_of_state(node)]
    return _takes_sites(node) or (bool(models) and not any(m in _GASES for m in models))


def _is_pure(key: Key, node: Node) -> bool:
    """Tell whether a species that is no gas, and in no phase, can stand by itself."""
    rigid = all(s.get("model") == "constant-volume" for s in _equations_of_state(node))
    return rigid and not _takes_sites(node) and "(aq)" not in key.name


def _takes_sites(node: Node) -> bool:
    return "sites" in node or "coverage-dependencies" in node


def _equations_of_state(node: Node) -> list[Node]:
    given = node.get("equation-of-state")
    return [as_map(one) for one in as_list(given) or [given] if one]


def _condensed_by_name(species: set[Key]) -> set[Key]:
    """Return the species named like C(gr), and all of a section where most are so named."""
    tagged = {key for key in species if re.search(r"\((cr|gr|L|aq|s)\)", key.name)}
    if all("(s)" in key.name for key in tagged):  # ch2(s) is a gas
        return set()
    sizes = Counter(key.section for key in species)
    counts = Counter(key.section for key in tagged)
    return tagged | {k for k in species if 2 * counts[k.section] > sizes[k.section]}


def read_cantera(text: str) -> list[FitEntry | Skipped]:
    """Return the species of a file, each at its own reference pressure."""
    file = as_map(load_yaml(text))
    found = list(_species(file))
    phases = phases_of(file, {key: node for key, node, _ in found})
    entries: list[FitEntry | Skipped] = []
    assumed = []
    for key, node, units in found:
        chosen = phases.sections.get(key.name, key.section)
        if key in phases.pure:
            entries.append(attempt(key.name, "", partial(_entry, node, units, True)))
        elif key in phases.condensed:
            entries.append(Skipped(key.name, NOT_PURE, expected=True))
        elif chosen != key.section:
            reason = (
                f"the gas phase takes it from '{chosen:.60}', not '{key.section:.60}'"
            )
            entries.append(Skipped(key.name, reason, expected=True))
        else:
            rank = phases.gases.get(key, len(as_list(file.get("phases"))))
            read = partial(_entry, node, units, False, rank)
            entries.append(attempt(key.name, "", read))
            if key not in phases.gases and isinstance(entries[-1], FitEntry):
                assumed.append(key.name)
    if assumed and file.get("phases"):
        names = ", ".join(filter(str.isprintable, assumed))
        warn(f"in no phase of the file, and taken to be gases: {names}")
    return entries


def _units(node: Node, outer: _Units) -> _Units:
    """Return the units of bare numbers: a node's `units` hold for all that lies within."""
    own = as_map(node.get("units"))
    return {kind: as_text(own.get(kind)) or unit for kind, unit in outer.items()}


def _species(file: Node) -> Iterator[tuple[Key, Node, _Units]]:
    """Yield each species with its section, which may have any name, and its units."""
    for key, section in file.items():
        units = _units(file, _DEFAULT_UNITS)
        for place, node in enumerate(map(as_map, as_list(section)), 1):
            if list(node) == ["units"]:
                units = _units(node, units)
            elif key == "species" or "composition" in node:
                name = as_text(node.get("name")).strip()
                if not name:
                    raise InputError(f"{key}: entry {place} has no name")
                yield Key(key, name), node | {"name": name}, _units(node, units)


def _entry(node: Node, units: _Units, condensed: bool, rank: int = 0) -> FitEntry:
    thermo = as_map(node.get("thermo"))
    model = as_text(thermo.get("model"))
    if model not in _MODELS:
        # A mechanism's solids are seldom polynomials, and its gases do without them.
        error = Unsupported if condensed else InputError
        raise error(f"its thermo model is '{model:.30}', not {' or '.join(_MODELS)}")
    joins, rows = _polynomials(thermo, _units(thermo, units))
    counts = {
        as_text(k): as_text(n) for k, n in as_map(node.get("composition")).items()
    }
    if "charge" in node and not {"E", "e"} & set(counts):
        counts["E"] = str(-number(as_text(node["charge"]), "charge"))
    transport = _transport(node)
    geometry = transport.geometry if transport else ""
    formula = formula_from(counts.items(), condensed)
    try:
        density, note = _density(node, units, formula) if condensed else None, ""
    except InputError:
        density, note = None, "the density cannot be used, and is estimated instead."
    pressure = as_text(thermo.get("reference-pressure", "1 atm"))
    pressure_unit = _units(thermo, units)["pressure"]
    is_rough = model == "constant-cp" and (condensed or sum(formula[0].values()) > 1)
    return FitEntry(
        label=node["name"],
        formula=formula,
        joins=above_zero(joins),
        rank=rank,
        rows=rows,
        pressure=quantity(pressure, PRESSURE, pressure_unit, "reference-pressure"),
        comment=" ".join(
            f"{as_text(thermo.get('note'))} {as_text(node.get('note'))}".split()
        ),
        linear={"linear": True, "nonlinear": False}.get(geometry),
        condensed=condensed,
        transport=transport,
        density=density,
        note=note,
        poor="Its heat capacity is a constant" if is_rough else None,
    )


def _polynomials(thermo: Node, units: _Units) -> tuple[list[float], list[list[float]]]:
    """Return the joins (K) of a thermo model, and its NASA coefficients between them."""
    model = thermo["model"]
    if model == "constant-cp":
        return _constant_cp(thermo, units)
    data = map(as_list, as_list(thermo.get("data")))
    rows = [[number(as_text(value), "data") for value in row] for row in data]
    if any(len(row) != _SIZES[model] for row in rows):
        raise InputError(f"each row of {model} data needs {_SIZES[model]} numbers")
    given = map(as_text, as_list(thermo.get("temperature-ranges")))
    joins = [quantity(T, TEMPERATURE, "K", "temperature-ranges") for T in given]
    return joins, list(map(_from_shomate, rows)) if model == "Shomate" else rows


def _from_shomate(row: list[float]) -> list[float]:
    """Return the NASA-9 form of Cp = A + B t + C t^2 + D t^3 + E / t^2, with t = T / 1000 K.

    Whatever a file's units, Cp and G are in J/(mol K), and F is in kJ/mol.
    """
    A, B, C, D, E, F, G = (value / GAS_CONSTANT for value in row)
    cp = [E * 1e6, 0.0, A, B / 1e3, C / 1e6, D / 1e9, 0.0]
    return [*cp, F * 1e3, G - A * math.log(1e3)]


def _constant_cp(thermo: Node, units: _Units) -> tuple[list[float], list[list[float]]]:
    """Return the range (K) and the NASA-7 form of h0, s0 and cp0, which hold at T0."""

    def value(key: str, default: float, dimension: Dimension, unit: str) -> float:
        return quantity(as_text(thermo.get(key, str(default))), dimension, unit, key)

    molar = f"{units['energy']}/{units['quantity']}"
    h = value("h0", 0, MOLAR_ENERGY, molar) / GAS_CONSTANT
    s, cp = (
        value(k, 0, MOLAR_ENTROPY, f"{molar}/K") / GAS_CONSTANT for k in ("s0", "cp0")
    )
    temperatures = {"T0": REFERENCE_TEMPERATURE, "T-min": 0, "T-max": T_MAX}
    T0, *joins = (value(k, T, TEMPERATURE, "K") for k, T in temperatures.items())
    if min(cp, T0) <= 0:
        raise Unsupported("a placeholder, with no heat capacity")
    return joins, [[cp, 0.0, 0.0, 0.0, 0.0, h - cp * T0, s - cp * math.log(T0)]]


def _density(node: Node, outer: _Units, formula: Formula) -> float | None:
    """Return the density (kg/m^3) that a constant-volume equation of state gives."""
    for state in _equations_of_state(node):
        units, mass = _units(state, outer), molar_mass_of(formula[0])
        volume = f"{units['length']}^3"
        for key, dimension, unit in (
            ("density", DENSITY, f"{units['mass']}/{volume}"),
            ("molar-density", MOLAR_DENSITY, f"{units['quantity']}/{volume}"),
            ("molar-volume", MOLAR_VOLUME, f"{volume}/{units['quantity']}"),
        ):
            if state.get("model") == "constant-volume" and key in state:
                value = quantity(as_text(state[key]), dimension, unit, key)
                if dimension == MOLAR_DENSITY:
                    value *= mass
                elif dimension == MOLAR_VOLUME and value:
                    value = mass / value
                if not DENSITY_RANGE[0] <= value <= DENSITY_RANGE[1]:
                    raise InputError(f"{key}: no solid or liquid has it")
                return value
    return None


def _transport(node: Node) -> TransportEntry | None:
    """Return a species' transport data, in K, angstroms and debye whatever its `units`."""
    if not (given := as_map(node.get("transport"))):
        return None
    values = [as_text(given.get(key)) for key in ("well-depth", "diameter")]
    values += [as_text(given.get(key, "0")) for key in ("dipole", "polarizability")]
    return TransportEntry(node["name"], as_text(given.get("geometry")), values)
