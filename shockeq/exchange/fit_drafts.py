"""Species files from a mechanism: its NASA polynomials and its Lennard-Jones parameters."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any

from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError, warn
from shockeq.core.toml_file import Section
from shockeq.exchange.matching import Substance, is_state, own_name
from shockeq.exchange.readers.entries import (
    Draft,
    FitEntry,
    Skipped,
    TransportEntry,
    Unsupported,
)
from shockeq.exchange.readers.fields import number
from shockeq.library.catalogue import Catalogue
from shockeq.library.collision_file import read_collisions
from shockeq.library.identity import doubled
from shockeq.library.records import Formula
from shockeq.library.species_file import FORMAT

_COLUMNS = ("well depth", "diameter", "dipole", "polarizability")


def fit_drafts(
    found: Sequence[Substance], origin: str, known: Catalogue
) -> list[Draft]:
    """Return a file for each substance."""
    # A note may hold for a whole file, so each is given once.
    notes = Counter(one.entry.note for one in found if one.entry.note)
    for note, count in notes.items():
        warn(f"for {count} species, {note}")
    # The file's own labels still serve, where each has one meaning.
    labels = [
        {own_name(entry.label, entry, known) for entry in (one.entry, *one.twins)}
        for one in found
    ]
    uses = Counter(chain(*labels))
    names = {one.name for one in found} | known.entries.keys()
    drafts = []
    for (name, entry, _), own in zip(found, labels, strict=True):
        values = top_level_keys(name, entry.formula, known, entry.condensed)
        values["aliases"] = sorted(one for one in own - names if uses[one] == 1) or None
        if is_state(entry):
            values |= without_doubling(name, entry.formula, entry.heat, known)
        drafts.append(Draft(entry.label, _with_data(values, entry, origin)))
    return drafts


def _with_data(top: dict[str, Any], entry: FitEntry, origin: str) -> dict[str, Any]:
    """Return a file's `top` keys, with all that its entry gives."""
    values = top | {"poor": entry.poor} | fit_sections(entry, origin)
    polyatomic = sum(entry.formula[0].values()) > 2 and not entry.condensed
    if entry.linear is not None and polyatomic:
        values.setdefault("linear", entry.linear)
    if entry.feed_only:
        values["feed_only"] = True
    if entry.density:
        value, source = float(f"{entry.density:.7g}"), f"{origin}, entry {entry.label}"
        values["density"] = {"value": value, "unit": "kg/m3", "source": source}
    if entry.transport and not (entry.condensed or entry.formula[1]):
        try:
            values["transport"] = transport_section(entry.transport, origin)
        except InputError as error:
            warn(f"{top['name']} is imported without its transport data: {error}")
    return values


def top_level_keys(
    name: str, formula: Formula, known: Catalogue, condensed: bool = False
) -> dict[str, Any]:
    """Return the keys above the sections, with a known species' description and shape."""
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


def without_doubling(
    name: str, formula: Formula, heat: float, known: Catalogue
) -> dict[str, Any]:
    """Return the keys that keep a new gas, of a `heat` in J/mol, from counting twice."""
    isomers = () if name in known else map(known.load, known.isomers(formula))
    if not (twin := doubled(name, heat, isomers)):
        return {}
    return {"feed_only": True, "description": f"No product, as {twin} stands for it"}


def formation_section(
    enthalpy: float, T: float, source: str, uncertainty: float | None = None
) -> dict[str, Any]:
    """Return [formation], for an enthalpy and its uncertainty in J/mol at T (K)."""
    return {
        "temperature": T,
        "unit": "kJ/mol",
        "enthalpy": round(enthalpy / 1000, 9) + 0.0,
        "uncertainty": uncertainty and round(uncertainty / 1000, 9),
        "source": source,
    }


def fit_sections(entry: FitEntry, origin: str) -> dict[str, Any]:
    """Return [formation] and [fit], which together keep the entry's own enthalpy."""
    source = ": ".join(filter(None, [f"{origin}, entry {entry.label}", entry.comment]))
    if (enthalpy := entry.assigned_enthalpy) is not None:
        source = f"The assigned enthalpy. {source}"
        return {"formation": formation_section(enthalpy, entry.joins[0], source)}
    # The fit's own value, since the model moves the fit to whatever [formation] gives.
    T, H298_minus_H0 = REFERENCE_TEMPERATURE, entry.H298_minus_H0
    covered = entry.joins[0] <= T <= entry.joins[-1]
    how = f"The fit {'at' if covered else 'continued at constant Cp to'} 298.15 K"
    return {
        "formation": formation_section(entry.heat, T, f"{how}. {source}"),
        "fit": {
            "source": source,
            "standard_pressure": entry.pressure_in_bar,
            "H298_minus_H0": H298_minus_H0 and round(H298_minus_H0 / 1000, 9),
            "ranges": [
                {"T": list(ends), "coefficients": list(row)}
                for ends, row in zip(pairwise(entry.joins), entry.rows, strict=True)
            ],
        },
    }


def transport_section(entry: TransportEntry, origin: str) -> dict[str, Any]:
    """Return [transport] of a neutral gas, or raise an InputError that names the fault."""
    if not entry.values:
        raise InputError("expected a geometry of 0, 1 or 2, and then five numbers")
    depth, diameter, dipole, alpha = map(number, entry.values, _COLUMNS)
    source = {"source": f"{origin}, entry {entry.label}"}
    potential = {"diameter": diameter, "well_depth": depth}
    section = {"lennard_jones": source | potential | {"dipole": dipole}}
    if alpha:  # 0 stands for one that is not known
        section["polarizability"] = source | {"value": alpha}
    file = Section({"name": entry.label, "transport": section}, "")
    try:
        read_collisions(file, lambda name: ("", 0))
    except InputError as error:
        raise InputError(str(error).removeprefix(": transport.")) from None
    return section


def transport_drafts(
    entries: Iterable[TransportEntry], origin: str, catalogue: Catalogue
) -> tuple[list[Draft], list[Skipped]]:
    """Return a file for each entry that names a species. Of two, the first counts."""
    drafts: dict[str, Draft] = {}
    skipped = []
    for entry in entries:
        try:
            if (name := _gas_of(entry, catalogue)) in drafts:
                raise Unsupported("an earlier entry gives the same species")
            values = {"name": name, "transport": transport_section(entry, origin)}
            drafts[name] = Draft(entry.label, {"format": FORMAT} | values)
        except InputError as why:
            skipped.append(Skipped(entry.label, str(why), isinstance(why, Unsupported)))
    return list(drafts.values()), skipped


def _gas_of(entry: TransportEntry, catalogue: Catalogue) -> str:
    """Return the name of a transport entry's gas, or raise the reason why it has none."""
    advice = "Import the thermo data first"
    try:
        name = catalogue.find(entry.label)
    except InputError:
        raise Unsupported(f"the name fits several species. {advice}") from None
    if name is None or catalogue.entries[name].condensed:
        raise Unsupported(f"no gas has that name. {advice}")
    atoms, charge = catalogue.entries[name].formula
    if charge:
        raise Unsupported("charges collide by other laws")
    if entry.geometry and (entry.geometry == "atom") != (sum(atoms.values()) == 1):
        raise Unsupported("the gas of that name has another shape")
    return name
