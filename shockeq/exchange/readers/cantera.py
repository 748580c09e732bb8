"""Reading the NASA7 and NASA9 species of a Cantera YAML file."""

from collections.abc import Iterator
from functools import partial

from shockeq.core.errors import InputError, warn
from shockeq.exchange.readers.cantera_phases import Key, phases_of
from shockeq.exchange.readers.cantera_units import PRESSURE, TEMPERATURE, quantity
from shockeq.exchange.readers.entries import (
    NOT_PURE,
    FitEntry,
    Skipped,
    TransportEntry,
    Unwanted,
    above_zero,
    attempt,
    formula_from,
    number,
)
from shockeq.exchange.readers.yaml_nodes import (
    Node,
    as_list,
    as_map,
    as_text,
    load_yaml,
)

_SIZES = {"NASA7": 7, "NASA9": 9}


def read_cantera(text: str) -> list[FitEntry | Skipped]:
    """Return the species of a file, each at its own reference pressure.

    Those that a gas phase lists come first, so that they count if there are repeats.
    """
    file = as_map(load_yaml(text))
    found = list(_species(file))
    phases = phases_of(file, {key: node for key, node, _ in found})
    entries: list[FitEntry | Skipped] = []
    assumed = []
    for key, node, unit in sorted(found, key=lambda one: phases.rank(one[0])):
        chosen = phases.sections.get(key.name, key.section)
        if key in phases.pure:
            entries.append(attempt(key.name, "", partial(_entry, node, unit, True)))
        elif key in phases.condensed:
            entries.append(Skipped(key.name, NOT_PURE, expected=True))
        elif chosen != key.section:
            reason = (
                f"the gas phase takes it from '{chosen:.60}', not '{key.section:.60}'"
            )
            entries.append(Skipped(key.name, reason, expected=True))
        else:
            entries.append(attempt(key.name, "", partial(_entry, node, unit, False)))
            if key not in phases.gases and isinstance(entries[-1], FitEntry):
                assumed.append(key.name)
    if assumed and file.get("phases"):
        names = ", ".join(filter(str.isprintable, assumed))
        warn(f"in no phase of the file, and taken to be gases: {names}")
    return entries


def _pressure_unit(node: Node, outer: str) -> str:
    """Return the unit of a bare pressure: `units` holds for all that lies within."""
    return as_text(as_map(node.get("units")).get("pressure")) or outer


def _species(file: Node) -> Iterator[tuple[Key, Node, str]]:
    """Yield each species with its section, which may have any name, and its unit."""
    for key, section in file.items():
        unit = _pressure_unit(file, "Pa")
        for place, node in enumerate(map(as_map, as_list(section)), 1):
            if list(node) == ["units"]:
                unit = _pressure_unit(node, unit)
            elif key == "species" or "composition" in node:
                name = as_text(node.get("name")).strip()
                if not name:
                    raise InputError(f"{key}: entry {place} has no name")
                yield Key(key, name), node | {"name": name}, _pressure_unit(node, unit)


def _entry(node: Node, unit: str, condensed: bool) -> FitEntry:
    thermo = as_map(node.get("thermo"))
    model = as_text(thermo.get("model"))
    if model not in _SIZES:
        # A mechanism's solids are seldom polynomials, and its gases do without them.
        error = Unwanted if condensed else InputError
        raise error(f"its thermo model is '{model:.30}', not NASA7 or NASA9")
    rows = [_numbers(row, "data") for row in as_list(thermo.get("data"))]
    if any(len(row) != _SIZES[model] for row in rows):
        raise InputError(f"each row of {model} data needs {_SIZES[model]} numbers")
    counts = {
        as_text(k): as_text(n) for k, n in as_map(node.get("composition")).items()
    }
    if "charge" in node and not {"E", "e"} & set(counts):
        counts["E"] = str(-number(as_text(node["charge"]), "charge"))
    transport = _transport(node)
    geometry = transport.geometry if transport else ""
    return FitEntry(
        label=node["name"],
        formula=formula_from(counts.items(), condensed),
        joins=_joins(thermo),
        rows=rows,
        pressure=_pressure(thermo, _pressure_unit(thermo, unit)),
        comment=" ".join(
            f"{as_text(thermo.get('note'))} {as_text(node.get('note'))}".split()
        ),
        linear={"linear": True, "nonlinear": False}.get(geometry),
        condensed=condensed,
        transport=transport,
    )


def _transport(node: Node) -> TransportEntry | None:
    """Cantera takes these in K, angstroms and debye, whatever the file's units are."""
    if not (given := as_map(node.get("transport"))):
        return None
    values = [as_text(given.get(key)) for key in ("well-depth", "diameter")]
    values += [as_text(given.get(key, "0")) for key in ("dipole", "polarizability")]
    return TransportEntry(node["name"], as_text(given.get("geometry")), values)


def _numbers(values: object, key: str) -> list[float]:
    return [number(as_text(value), key) for value in as_list(values)]


def _joins(thermo: Node) -> list[float]:
    key = "temperature-ranges"
    given = map(as_text, as_list(thermo.get(key)))
    return above_zero([quantity(T, TEMPERATURE, "K", key) for T in given])


def _pressure(thermo: Node, unit: str) -> float:
    key = "reference-pressure"
    return quantity(as_text(thermo.get(key, "1 atm")), PRESSURE, unit, key)
