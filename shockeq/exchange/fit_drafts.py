"""Species files from NASA polynomials."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError, warn
from shockeq.exchange.matching import Known, enthalpy_and_entropy, names_for
from shockeq.exchange.readers.entries import Draft, FitEntry, Formula, Skipped
from shockeq.exchange.spelling import spelled
from shockeq.exchange.transport_drafts import transport_section
from shockeq.library.species_file import FORMAT


def fit_drafts(
    entries: Sequence[FitEntry], origin: str, known: Known
) -> tuple[list[Draft], list[Skipped]]:
    """Return a file for each species. Of two entries the first counts, as in Chemkin."""
    _give_notes(entries)
    drafts: dict[str, Draft] = {}
    repeated = []
    for name, entry in zip(names_for(entries, known), entries, strict=True):
        if name in drafts:
            reason = "an earlier entry gives the same species"
            repeated.append(Skipped(entry.label, reason, expected=True))
            continue
        values = heading(name, entry.formula, known, entry.condensed)
        own = spelled(entry.label, entry.formula)
        if own != name and name in known and own not in known:
            values["aliases"] = [own]  # so that a mechanism's own names can be used
        values |= fit_sections(entry, origin)
        polyatomic = sum(entry.formula[0].values()) > 2 and not entry.condensed
        if entry.linear is not None and polyatomic:
            values.setdefault("linear", entry.linear)
        if entry.feed_only:
            values["feed_only"] = True
        if entry.transport and not (entry.condensed or entry.formula[1]):
            try:
                values["transport"] = transport_section(entry.transport, origin)
            except InputError as error:
                warn(f"{name} is imported without its transport data: {error}")
        drafts[name] = Draft(entry.label, values)
    return list(drafts.values()), repeated


def _give_notes(entries: Sequence[FitEntry]) -> None:
    """Give each note once, as it may hold for a whole file."""
    for note, count in Counter(entry.note for entry in entries if entry.note).items():
        warn(f"for {count} species, {note}")


def heading(
    name: str, formula: Formula, known: Known, condensed: bool = False
) -> dict[str, Any]:
    """Return the keys above the sections. What is no thermodynamics is kept as it was."""
    values: dict[str, Any] = {"format": FORMAT, "name": name}
    values |= {"composition": dict(formula[0]), "charge": formula[1]}
    values["condensed"] = condensed or None
    if name in known.isomers(formula, condensed):
        old = known.load(name)
        values["description"] = old.description or None
        values["feed_only"] = old.feed_only or None
        if old.atoms > 2 and old.rotations:
            values["linear"] = old.rotations == 2
    return values


def fit_sections(entry: FitEntry, origin: str) -> dict[str, Any]:
    """Return [formation] and [fit], which together keep the entry's own enthalpy."""
    source = f"{origin}, entry {entry.label}" + f": {entry.comment}" * bool(
        entry.comment
    )
    if entry.assigned_enthalpy is not None:
        return {
            "formation": {
                "temperature": entry.joins[0],
                "unit": "kJ/mol",
                "enthalpy": round(entry.assigned_enthalpy / 1000, 9),
                "source": f"The assigned enthalpy. {source}",
            }
        }
    covered = entry.joins[0] <= REFERENCE_TEMPERATURE <= entry.joins[-1]
    how = "at" if covered else "continued at constant Cp to"
    warming = entry.H298_minus_H0
    return {
        # The fit's own value, since the model moves the fit to whatever stands here.
        "formation": {
            "temperature": REFERENCE_TEMPERATURE,
            "unit": "kJ/mol",
            "enthalpy": round(enthalpy_and_entropy(entry)[0] / 1000, 9) + 0.0,
            "source": f"The fit {how} 298.15 K. {source}",
        },
        "fit": {
            "source": source,
            "standard_pressure": entry.pressure_in_bar,
            "H298_minus_H0": warming and round(warming / 1000, 9),
            "ranges": [
                {"T": list(T), "coefficients": list(row)}
                for T, row in zip(pairwise(entry.joins), entry.rows, strict=True)
            ],
        },
    }
