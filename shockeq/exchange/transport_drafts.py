"""[transport] sections from the Lennard-Jones parameters of a mechanism."""

from collections.abc import Iterable
from typing import Any

from shockeq.core.errors import InputError
from shockeq.core.toml_file import Section
from shockeq.exchange.readers.entries import Draft, Skipped, TransportEntry, number
from shockeq.library.catalogue import Catalogue
from shockeq.library.collision_file import read_collisions
from shockeq.library.species_file import FORMAT

_COLUMNS = ("well depth", "diameter", "dipole", "polarizability")


def transport_section(entry: TransportEntry, origin: str) -> dict[str, Any]:
    """Return the section of a neutral gas, or raise an InputError that says what is wrong."""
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
        name, reason = _match(entry, catalogue)
        if name in drafts:
            reason = "an earlier entry gives the same species"
        if reason:
            skipped.append(Skipped(entry.label, reason, expected=True))
            continue
        try:
            values = {"name": name, "transport": transport_section(entry, origin)}
            drafts[name] = Draft(entry.label, {"format": FORMAT} | values)
        except InputError as error:
            skipped.append(Skipped(entry.label, str(error)))
    return list(drafts.values()), skipped


def _match(entry: TransportEntry, catalogue: Catalogue) -> tuple[str, str]:
    """Return the gas that an entry is of, or else why there is none."""
    try:
        name = catalogue.find(entry.label)
    except InputError:
        return "", "the name fits several species. Import the thermo data first"
    if name is None or catalogue.entries[name].condensed:
        return "", "no gas has that name. Import the thermo data first"
    atoms, charge = catalogue.entries[name].formula
    if charge:
        return "", "charges collide by other laws"
    if entry.geometry and (entry.geometry == "atom") != (sum(atoms.values()) == 1):
        return "", "the gas of that name has another shape"
    return name, ""
