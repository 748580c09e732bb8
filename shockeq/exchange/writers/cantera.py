"""Fits as a Cantera YAML file, with phases that are ready to load.

The fields are those of Cantera's YAML reference, "Species" and "Phases".
"""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from shockeq.core.constants import STANDARD_PRESSURE
from shockeq.core.errors import InputError, warn
from shockeq.exchange.pressures import STANDARD_PRESSURES, in_words
from shockeq.exchange.writers import fitting
from shockeq.exchange.writers.fitting import GLENN_JOINS, FittedSpecies, span
from shockeq.library.records import Species

_DIGITS = 15
_ONLY_IN_RANGE = (
    "Put a phase in a Mixture only where min_temp <= T <= max_temp. Beyond that, Cantera "
    "goes on with its polynomial, and finds such things as ice at 1000 K."
)
_OWN_KEYS = (
    "description generator phases species condensed name thermo elements state "
    "composition equation-of-state"
)


def cantera_fits(
    species: Sequence[Species], model: str, low: float, high: float
) -> list[FittedSpecies]:
    """Return fits from `low` to `high` (K), each with as many intervals as it needs."""
    if bare := ", ".join(one.name for one in species if one.own_temperature):
        why = f"{bare}: only an enthalpy is known, and Cantera needs an entropy too"
        species = [one for one in species if not one.own_temperature]
        if not species:
            raise InputError(f"{why}. Export to .inp.")
        warn(f"left out: {why}.")
    joins = [low, *(T for T in GLENN_JOINS if low < T < high), high]
    return fitting.fit_species(species, model, joins, refine=True, digits=_DIGITS)


def cantera_text(
    fits: Sequence[FittedSpecies], model: str, feed: Mapping[str, float], p0: str
) -> str:
    """Return the YAML at the pressure `p0`. The gas phase starts as `feed`, if that is gas."""
    gases = [one for one in fits if not one.species.condensed]
    others = [one for one in fits if one.species.condensed]
    lines = [
        "description: |-",
        *(f"  {line}" for line in fitting.preamble(fits, model, p0)),
        *[f"  {_ONLY_IN_RANGE}"] * bool(others),
        "generator: shockeq",
        "",
        "phases:",
        *(_gas_phase(gases, feed) if gases else []),
        *(line for one in others for line in _pure_phase(one)),
    ]
    # In a section of their own, the others are out of reach of the gas's `all`.
    for section, members in (("species", gases), ("condensed", others)):
        if members:
            lines += ["", f"{section}:"]
            lines += [line for one in members for line in _entry(one, p0)]
    return "\n".join(lines) + "\n"


def holds_export(path: Path) -> bool:
    """Tell whether a file is a `cantera_text`, with no section, species or remark added."""
    text = path.read_text(encoding="utf-8", errors="replace")
    keys = re.findall(r"^(?:- |  )?([a-z][\w-]*(?=:)|#)", text, re.MULTILINE)
    return (
        "\ngenerator: shockeq\n" in text
        and set(keys) <= set(_OWN_KEYS.split())
        and text.count(" composition:") == text.count("Largest fit error:")
    )


def _gas_phase(gases: Sequence[FittedSpecies], feed: Mapping[str, float]) -> list[str]:
    symbols = dict.fromkeys(symbol for one in gases for symbol, _ in one.formula)
    low, high = span(gases)
    state = f"T: {min(max(300.0, low), high):.2f}, P: 1 atm"
    if feed and feed.keys() <= {one.species.name for one in gases}:
        state += f", X: {_mapping((name, _number(x)) for name, x in feed.items())}"
    return [
        "- name: gas",
        "  thermo: ideal-gas",
        f"  elements: [{', '.join(map(_quoted, symbols))}]",
        "  species: all",
        f"  state: {{{state}}}",
    ]


def _pure_phase(one: FittedSpecies) -> list[str]:
    name = _quoted(one.species.name)
    low, high = span([one])
    return [
        f"- name: {name}",
        "  thermo: fixed-stoichiometry",
        f"  species: [{{condensed: [{name}]}}]",
        f"  state: {{T: {min(max(300.0, low), high):.3f}, P: 1 atm}}",
    ]


def _entry(one: FittedSpecies, p0: str) -> list[str]:
    lines = [
        f"- name: {_quoted(one.species.name)}",
        f"  composition: {_mapping(one.formula)}",
        "  thermo:",
        "    model: NASA9",
        f"    reference-pressure: {in_words(p0)}",  # Cantera's default is 1 atm
        f"    temperature-ranges: {one.fit.joins.tolist()}",
        "    data:",
    ]
    rows = one.fit.coefficients.copy()
    remarks = one.remarks
    if density := one.species.density:
        state = f"model: constant-volume, density: {density.value:.7g} kg/m^3"
        lines.insert(2, f"  equation-of-state: {{{state}}}")
        remarks.append(f"Density: {density.source or 'not given'}")
    else:  # the last coefficient is the constant in S/R
        rows[:, -1] -= math.log(STANDARD_PRESSURES[p0] / STANDARD_PRESSURE)
    for row in rows:
        a, b, c = (", ".join(map(_number, three)) for three in row.reshape(3, 3))
        lines += [f"    - [{a},", f"      {b},", f"      {c}]"]
    return [*lines, "    note: |-", *(f"      {_plain(r)}" for r in remarks)]


def _mapping(pairs: Iterable[tuple[str, object]]) -> str:
    return "{" + ", ".join(f"{_quoted(key)}: {value}" for key, value in pairs) + "}"


def _number(value: float) -> str:
    """Write both a point and a signed exponent, without which YAML 1.1 sees text."""
    return f"{value:.{_DIGITS - 1}e}"


def _quoted(name: str) -> str:
    """Quote every name: bare, NO and N are false in YAML 1.1, and Y is true."""
    return json.dumps(name, ensure_ascii=False)


def _plain(text: str) -> str:
    """Return `text` as one line, without the control characters that YAML forbids."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
