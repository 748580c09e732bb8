"""The heat of formation of a new gas, at 0 K: ATcT's if it has one, else NASA Glenn's.

Cyclopentadiene keeps Glenn's, as ATcT 1.112 is 33 kJ/mol below both it and the CRC
Handbook. ATcT's uncertainties are as published, and 0 means below their rounding.
"""

from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.exchange.readers.entries import FitEntry
from shockeq.library.elements import elements
from shockeq.library.names import formula_of
from shockeq.library.records import Formula
from tools.sources import ATCT, GLENN, Sources, Values, choices, rows_where


def at_zero(kJ_mol: float, source: str, uncertainty: float | None = None) -> Values:
    """Return a [formation] section."""
    return {
        "temperature": 0,
        "unit": "kJ/mol",
        "enthalpy": round(kJ_mol, 4) + 0.0,
        "uncertainty": uncertainty,
        "source": source,
    }


def from_atct(name: str, formula: Formula, sources: Sources) -> Values | None:
    """Return ATcT's value for the structure that choices/atct.toml gives the species."""
    wanted = choices("atct").get(name)
    if wanted is None:
        return None
    table = sources.molecules / "formation_enthalpies.csv"
    found = [
        row
        for row in rows_where(table, source="ATcT 1.112")
        if wanted in (row["structure"], row["name"])
        and formula_of(row["formula"]) == formula
    ]
    if len(found) != 1:
        raise InputError(f"{table}: {len(found)} rows are {name} as {wanted}")
    row = found[0]
    return at_zero(
        float(row["dfH0_kJ_mol"]),
        f"{ATCT}, {row['structure']}",
        float(row["uncertainty_kJ_mol"]),
    )


def from_glenn(entry: FitEntry) -> Values:
    """Return the value that gives a species with levels the enthalpy of Glenn's fit."""
    if entry.H298_minus_H0 is None:
        raise InputError(f"{entry.label}: H(298.15) - H(0) is missing")
    own = entry.heat - entry.H298_minus_H0
    return at_zero(
        (own + warming_of_elements(entry.formula)) / 1000,
        f"{GLENN}, entry {entry.label}, brought to 0 K: {entry.comment}",
    )


def warming_of_elements(formula: Formula) -> float:
    """Return H(298.15 K) - H(0) (J/mol) of a formula's elements and electrons."""
    atoms, charge = formula
    return -charge * 2.5 * GAS_CONSTANT * REFERENCE_TEMPERATURE + sum(
        count * (elements()[symbol].H298_minus_H0 or 0.0)
        for symbol, count in atoms.items()
    )
