"""Reading the species of a Cantera YAML file, as its phases choose them."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE, T_MAX
from shockeq.core.errors import InputError, warn
from shockeq.exchange.readers import entries
from shockeq.exchange.readers.cantera_yaml import Node, as_list, as_text, load_yaml
from shockeq.exchange.readers.entries import FitEntry, Skipped, Unsupported, attempt
from shockeq.exchange.readers.fields import formula_from, number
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
_DENSITIES = {
    "density": "{mass}/{length}^3",
    "molar-density": "{quantity}/{length}^3",
    "molar-volume": "{length}^3/{quantity}",
}


class Key(NamedTuple):
    """A species' section and name. The section may be another file's: gri30.yaml/species."""

    section: str
    name: str


def _sorted_by_phase(
    phases: list[Node], species: Mapping[Key, Node]
) -> tuple[dict[Key, int], dict[Key, bool]]:
    """Return the first phase of each gas, and whether each other species is a pure phase.

    A species that no phase lists is judged by its own keys, or by its name.
    """
    gases: dict[Key, int] = {}
    is_pure: dict[Key, bool] = {}
    for place, phase in enumerate(phases):
        for key in _members(phase, species):
            if phase.text("thermo") in _GASES:
                gases.setdefault(key, place)
            else:
                is_pure[key] = is_pure.get(key) or phase.text("thermo") in _PURE
    named = _condensed_by_name(set(species))
    for key, node in species.items():
        models = {state.text("model") for state in _equations_of_state(node)}
        takes_sites = "sites" in node or "coverage-dependencies" in node
        if takes_sites or key in named or (models and models.isdisjoint(_GASES)):
            rigid = models <= {"constant-volume"} and "(aq)" not in key.name
            is_pure.setdefault(key, rigid and not takes_sites)
    return gases, {key: pure for key, pure in is_pure.items() if key not in gases}


def _members(phase: Node, species: Collection[Key]) -> Iterator[Key]:
    listed = phase.get("species", "all")
    groups = [item for item in as_list(listed) if isinstance(item, dict)]
    for group in groups or [{"species": listed}]:
        for section, names in group.items():
            if names == "all":
                yield from (key for key in species if key.section == section)
            yield from (Key(str(section), as_text(name)) for name in as_list(names))


def _equations_of_state(node: Node) -> list[Node]:
    given = node.get("equation-of-state")
    return [Node(one, node.units) for one in as_list(given) or [given] if one]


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
    file = Node(load_yaml(text))
    found, phases = list(_species(file)), list(map(Node, as_list(file.get("phases"))))
    gases, is_pure = _sorted_by_phase(phases, dict(found))
    sections = {key.name: key.section for key in reversed(gases)}  # the first counts
    results: list[FitEntry | Skipped] = []
    assumed = []
    for key, node in found:
        section, name = key
        if is_pure.get(key):
            results.append(attempt(name, "", partial(_entry, name, node, True)))
        elif key in is_pure:
            results.append(Skipped(name, entries.NOT_PURE, expected=True))
        elif (chosen := sections.get(name, section)) != section:
            reason = f"the gas phase takes it from '{chosen:.60}', not '{section:.60}'"
            results.append(Skipped(name, reason, expected=True))
        else:
            rank = gases.get(key, len(phases))
            results.append(attempt(name, "", partial(_entry, name, node, False, rank)))
            if key not in gases and isinstance(results[-1], FitEntry):
                assumed.append(name)
    if assumed and file.get("phases"):
        names = ", ".join(filter(str.isprintable, assumed))
        warn(f"in no phase of the file, and taken to be gases: {names}")
    return results


def _species(file: Node) -> Iterator[tuple[Key, Node]]:
    """Yield each species with its section, which may have any name."""
    for section, items in file.items():
        units = file.units
        for place, item in enumerate(as_list(items), 1):
            node = Node(item, units)
            if list(node) == ["units"]:
                units = node.units
            elif section == "species" or "composition" in node:
                if not (name := node.text("name").strip()):
                    raise InputError(f"{section}: entry {place} has no name")
                yield Key(section, name), node


def _entry(name: str, node: Node, condensed: bool, rank: int = 0) -> FitEntry:
    """Return a species. Its transport data are in K, angstroms and debye, whatever `units`."""
    thermo, gas = node.node("thermo"), node.node("transport")
    if (model := thermo.text("model")) not in _MODELS:
        # A mechanism's solids are seldom polynomials, and its gases do without them.
        error = Unsupported if condensed else InputError
        raise error(f"its thermo model is '{model:.30}', not {' or '.join(_MODELS)}")
    joins, rows = _polynomials(thermo) if model in _SIZES else _constant_cp(thermo)
    counts = {as_text(k): as_text(n) for k, n in node.node("composition").items()}
    if "charge" in node and not {"E", "e"} & set(counts):
        counts["E"] = str(-number(node.text("charge"), "charge"))
    formula = formula_from(counts.items(), condensed)
    try:
        density, note = _density(node, formula) if condensed else None, ""
    except InputError:
        density, note = None, "the density cannot be used, and is estimated instead."
    values = [gas.text("well-depth"), gas.text("diameter")]
    values += [gas.text("dipole", 0), gas.text("polarizability", 0)]
    shape = gas.text("geometry")
    is_rough = model == "constant-cp" and (condensed or sum(formula[0].values()) > 1)
    return FitEntry(
        label=name,
        formula=formula,
        joins=joins,
        rank=rank,
        rows=rows,
        pressure=thermo.quantity("reference-pressure", "{pressure}", "1 atm"),
        comment=" ".join(f"{thermo.text('note')} {node.text('note')}".split()),
        linear={"linear": True, "nonlinear": False}.get(shape),
        condensed=condensed,
        transport=entries.TransportEntry(name, shape, values) if gas else None,
        density=density,
        note=note,
        poor="Its heat capacity is a constant" if is_rough else None,
    )


def _polynomials(thermo: Node) -> tuple[list[float], list[list[float]]]:
    """Return the joins (K) of a thermo model, and its NASA coefficients between them."""
    model = thermo["model"]
    data = map(as_list, as_list(thermo.get("data")))
    rows = [[number(as_text(value), "data") for value in row] for row in data]
    if any(len(row) != _SIZES[model] for row in rows):
        raise InputError(f"each row of {model} data needs {_SIZES[model]} numbers")
    key = "temperature-ranges"
    joins = [Node({key: T}).quantity(key, "K") for T in as_list(thermo.get(key))]
    return joins, list(map(_from_shomate, rows)) if model == "Shomate" else rows


def _from_shomate(row: list[float]) -> list[float]:
    """Return the NASA-9 form of Cp = A + B t + C t^2 + D t^3 + E / t^2, with t = T / 1000 K.

    Whatever a file's units, Cp and G are in J/(mol K), and F is in kJ/mol.
    """
    A, B, C, D, E, F, G = (value / GAS_CONSTANT for value in row)
    cp = [E * 1e6, 0.0, A, B / 1e3, C / 1e6, D / 1e9, 0.0]
    return [*cp, F * 1e3, G - A * math.log(1e3)]


def _constant_cp(thermo: Node) -> tuple[list[float], list[list[float]]]:
    """Return the range (K) and the NASA-7 form of h0, s0 and cp0, which hold at T0."""
    molar = "{energy}/{quantity}"
    h = thermo.quantity("h0", molar, 0) / GAS_CONSTANT
    s, cp = (thermo.quantity(k, f"{molar}/K", 0) / GAS_CONSTANT for k in ("s0", "cp0"))
    T0 = thermo.quantity("T0", "K", REFERENCE_TEMPERATURE)
    joins = [thermo.quantity("T-min", "K", 0), thermo.quantity("T-max", "K", T_MAX)]
    if min(cp, T0) <= 0:
        raise Unsupported("a placeholder, with no heat capacity")
    return joins, [[cp, 0.0, 0.0, 0.0, 0.0, h - cp * T0, s - cp * math.log(T0)]]


def _density(node: Node, formula: Formula) -> float | None:
    """Return the density (kg/m^3) that a constant-volume equation of state gives."""
    for state in _equations_of_state(node):
        for key, form in _DENSITIES.items():
            if state.text("model") == "constant-volume" and key in state:
                value, mass = state.quantity(key, form), molar_mass_of(formula[0])
                if key != "density" and value:
                    value = mass / value if key == "molar-volume" else mass * value
                if not DENSITY_RANGE[0] <= value <= DENSITY_RANGE[1]:
                    raise InputError(f"{key}: no solid or liquid has it")
                return value
    return None
