"""The file of a species that NASA Glenn has: a gas, a phase or a feed."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from shockeq.exchange.fit_drafts import fit_sections
from shockeq.exchange.readers.entries import FitEntry
from shockeq.library.species_file import FORMAT
from shockeq.thermo.checks import LEAST_CP
from shockeq.thermo.curves import fit_functions
from tools.formation import from_atct
from tools.shapes import is_linear
from tools.sources import GLENN, Sources, Values

# Of the large molecules, this one alone often matters where graphite can form.
_PROPARGYL = "C3H3-2-propynl"


def fit_draft(name: str, sources: Sources) -> Values:
    """Return a file with Glenn's fit. A gas takes ATcT's heat of formation if it can."""
    entry = _sound_part(sources.glenn[name])
    atoms, charge = entry.formula
    gas = not entry.condensed
    values = {
        "format": FORMAT,
        "name": name,
        "aliases": [_label_in_our_case(entry, name)] if "," in entry.label else None,
        "composition": dict(atoms),
        "charge": charge if gas else None,
        "condensed": entry.condensed or None,
        "linear": is_linear(entry) if gas and sum(atoms.values()) > 2 else None,
        "feed_only": entry.feed_only
        or (gas and is_large(atoms) and name != _PROPARGYL)
        or None,
    } | fit_sections(entry, GLENN)
    if gas and (formation := from_atct(name, entry.formula, sources)):
        values["formation"] = formation
    return values


def is_large(atoms: Mapping[str, float]) -> bool:
    """Tell whether a gas is an organic molecule too large to be a default product."""
    carbon, hydrogen = atoms.get("C", 0), atoms.get("H", 0) + atoms.get("D", 0)
    large = min(carbon, hydrogen) >= 3 or sum(atoms.values()) > 8 or carbon > 6
    return bool(carbon and hydrogen) and large


def _sound_part(entry: FitEntry) -> FitEntry:
    """Drop a gas's last range if Cp there is less than translation gives, as SrBr's is."""
    if entry.condensed or len(entry.rows) < 3:
        return entry
    T = np.linspace(entry.joins[-2], entry.joins[-1], 50)
    if fit_functions(entry.fit, T).cp.min() >= LEAST_CP:
        return entry
    comment = f"{entry.comment}. Its last range is left out, as Cp falls below 5/2 R"
    return replace(entry, joins=entry.joins[:-1], rows=entry.rows[:-1], comment=comment)


def _label_in_our_case(entry: FitEntry, name: str) -> str:
    """Return a label in the letter case of `name`, with the label's commas."""
    pairs = zip_longest(entry.label, name, fillvalue="-")
    return "".join("," if theirs == "," else ours for theirs, ours in pairs)
