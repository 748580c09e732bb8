"""Species files from levels or a table of Q, which do not say all that a file needs."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.constants import ELEMENTARY_CHARGE, RYDBERG, WAVENUMBER
from shockeq.core.errors import InputError, warn
from shockeq.exchange import fit_drafts
from shockeq.exchange.labels import respelled, spelled
from shockeq.exchange.readers.entries import Draft
from shockeq.exchange.readers.exomol import Row, molecule_in
from shockeq.exchange.readers.nist import Spectrum
from shockeq.library.catalogue import Catalogue
from shockeq.library.elements import elements
from shockeq.library.names import atom_name, formula_of, resolve
from shockeq.library.records import Atom, Formula
from shockeq.thermo.best import internal_ln_q, known_zero

_UNITS = {"cm-1": WAVENUMBER, "eV": ELEMENTARY_CHARGE, "Rydberg": RYDBERG}  # J

_SAME_LIMIT = 0.05  # two values of one ionization energy differ by less than this share
_NIST = "NIST Atomic Spectra Database, doi:10.18434/T4W30F"


class Answers(NamedTuple):
    """The user's options by keyword, and how to `ask` for an option that is missing."""

    given: dict[str, Any]
    ask: Callable[[str, str], Any]

    def need(self, key: str, question: str) -> Any:
        """Return the option `key`, and ask the user `question` if it was not given."""
        return self.given[key] if key in self.given else self.ask(key, question)


def atom_draft(found: Spectrum, file: str, answers: Answers, known: Catalogue) -> Draft:
    """Return the file of an atom or an ion, from NIST's levels."""
    ion = _atom_named(found.next_spectrum)
    implied = atom_name(ion[0], ion[1] - 1) if ion else ""
    name, formula = _atom(implied, found, answers)
    unit = _unit(found, formula[1], answers)
    old = known.load(name).structure if name in known else None
    old = old if isinstance(old, Atom) else None
    _check_name(name, implied, found, _UNITS[unit], old)
    limit, origin = _limit(found, _UNITS[unit], name, answers, old)
    bound = [level for level in found.levels if level.energy < limit]
    for message in found.notes:
        warn(message)
    if above := len(found.levels) - len(bound):
        warn(f"{above} levels at or above the ionization energy are left out.")
    unit, scale = ("cm-1", RYDBERG / WAVENUMBER) if unit == "Rydberg" else (unit, 1.0)
    values = fit_drafts.top_level_keys(name, formula, known)
    values["formation"] = _formation(name, formula, answers, known)
    values["atom"] = {
        "source": f"{_NIST}, exported as {file}.{origin}",
        "unit": unit,
        "ionization_energy": limit * scale,
        "levels": [[level.energy * scale, *level[1:]] for level in bound],
    }
    return Draft(name, values)


def _atom_named(text: str) -> tuple[str, int] | None:
    """Return the element and the charge of a name such as Ar+ or Ar II, or None."""
    symbol = text.strip()[:2].rstrip(" +-").capitalize()
    charges = {atom_name(symbol, charge): charge for charge in range(-1, 120)}
    name = resolve(text, charges) if symbol in elements() else None
    return (symbol, charges[name]) if name else None


def _atom(implied: str, found: Spectrum, answers: Answers) -> tuple[str, Formula]:
    if implied and "name" not in answers.given:
        limit = found.next_spectrum
        warn(f"the levels are those of {implied}, as their limit is {limit}.")
        text = implied
    else:
        text = answers.need("name", "the name of the atom or ion, such as Ar+ or Ar II")
    if not (atom := _atom_named(text)):
        raise InputError(f"--name: expected an atom or ion such as Ar+, not '{text}'")
    return atom_name(*atom), ({atom[0]: 1}, atom[1])


def _check_name(
    name: str, implied: str, found: Spectrum, unit: float, old: Atom | None
) -> None:
    """Check a name against the limit's energy, as a Limit row's label may be wrong."""
    ratio = 1.0
    if old and old.ionization_energy and found.limit:
        ratio = found.limit * unit / old.ionization_energy
    agrees = abs(ratio - 1) < _SAME_LIMIT
    if implied not in ("", name):
        label = f"the limit of these levels is {found.next_spectrum}"
        if not agrees:
            raise InputError(
                f"--name: {label}, so they are those of {implied}, not {name}"
            )
        warn(f"{label}, as for {implied}, but --name makes them those of {name}.")
    elif not agrees:
        warn(
            f"the lowest Limit is {ratio:.3g} times the ionization energy that {name} "
            "had. Are the species and the unit right?"
        )


def _unit(found: Spectrum, charge: int, answers: Answers) -> str:
    """Return the unit of the levels: the header's, the user's, or the only likely one."""
    if stated := found.unit.lower():
        unit = next((u for u in _UNITS if stated in (u.lower(), u.lower()[:2])), None)
        if not unit:
            raise InputError(
                f"the levels are in {found.unit:.20}. Export them in cm-1 or eV."
            )
        if answers.given.get("unit", unit) != unit:
            raise InputError(f"--unit: the header says that it is {unit}")
        return unit
    # No ionization energy comes near 1000 (z + 1)^2 eV.
    if "unit" not in answers.given and (found.limit or 0) > 1000 * (charge + 1) ** 2:
        warn("the header gives no unit. By the size of the limit, it is cm-1.")
        return "cm-1"
    return str(answers.need("unit", "the unit of the levels"))


def _limit(
    found: Spectrum, unit: float, name: str, answers: Answers, old: Atom | None
) -> tuple[float, str]:
    """Return the ionization energy in `unit` (J), and a sentence on where it is from."""
    if "ionization_energy" not in answers.given:
        if found.limit:
            return found.limit, ""
        if old and old.ionization_energy:
            warn(
                f"there is no usable Limit row, so {name} keeps its ionization energy."
            )
            return old.ionization_energy / unit, f" Ionization energy: {old.source}"
    eV = answers.need("ionization_energy", "the ionization energy in eV")
    return eV * ELEMENTARY_CHARGE / unit, " Ionization energy: given on import."


def _formation(
    name: str, formula: Formula, answers: Answers, known: Catalogue
) -> dict[str, Any]:
    """Return [formation]: the user's heat of formation, or else the known species'."""
    if "enthalpy" not in answers.given and name in known.isomers(formula):
        old = known.load(name).formation
        warn(
            f"{name} keeps its heat of formation, {old.enthalpy / 1000:.3f} kJ/mol at "
            f"{old.temperature:g} K. --enthalpy gives another."
        )
        return fit_drafts.formation_section(
            old.enthalpy, old.temperature, old.source, old.uncertainty
        )
    T = float(answers.given.get("enthalpy_at", 0))
    question = f"the heat of formation of {name} at {T:g} K, in kJ/mol"
    enthalpy = 1000 * answers.need("enthalpy", question)
    return fit_drafts.formation_section(enthalpy, T, "Given on import")


def table_draft(
    rows: list[Row], file: str, answers: Answers, known: Catalogue
) -> Draft:
    """Return the file of a molecule, from ExoMol's partition function."""
    implied, isotopes = molecule_in(file)
    rare = " and ".join(isotopes)
    name, formula = _molecule(implied, rare, answers, known)
    question = "the nuclear-spin factor in Q, the product of 2I + 1 over the nuclei"
    factor = answers.need("spin_factor", question)
    rows = [(T, float(f"{Q / factor:.12g}")) for T, Q in rows]
    if rare:
        warn(
            f"{name} has the Q of a molecule with {rare}, but the ordinary molar mass."
        )
    if name in known.isomers(formula):
        _compare(rows, name, known, rare)
    values = fit_drafts.top_level_keys(name, formula, known)
    values["formation"] = _formation(name, formula, answers, known)
    heat = 1000 * values["formation"]["enthalpy"]
    values |= fit_drafts.without_doubling(name, formula, heat, known)
    values["table"] = {
        "source": f"ExoMol, {file}, divided by the nuclear-spin factor {factor}",
        "T": [T for T, _ in rows],
        "Q": [Q for _, Q in rows],
    }
    return Draft(name, values)


def _molecule(
    implied: str, rare: str, answers: Answers, known: Catalogue
) -> tuple[str, Formula]:
    """Return the name and the formula, from the options or as the file's name `implied`."""
    name = answers.given.get("name")
    if rare:  # it must not replace the ordinary molecule unasked
        why = "whose Q is not the ordinary one"
        name = answers.need("name", f"a name for this molecule with {rare}, {why}")
    elif name is None and (formula := formula_of(implied)):
        name = respelled(implied, formula, known)
        # OCS may be our COS, or an isomer of it. Only the user can say.
        if name not in known and (others := " or ".join(known.isomers(formula))):
            question = f"the name: {others}, or {name} if it is an isomer"
            name = answers.need("name", question)
        else:
            warn(f"the species is {name}, by the name of the file.")
    name = name or answers.need("name", "the name of the species, such as CO or H3O+")
    text = answers.given.get("formula") or (name if formula_of(name) else implied)
    question = f"the formula of {name}, such as C2H2 or H3O+"
    if not (formula := formula_of(text or answers.need("formula", question))):
        raise InputError("--formula: expected one such as C2H2, AlCl or H3O+")
    name = respelled(spelled(name, formula), formula, known)
    if name in known and name not in known.isomers(formula):
        raise InputError(f"--formula: it is not that of {name}")
    return name, formula


def _compare(rows: list[Row], name: str, known: Catalogue, rare: str) -> None:
    """Warn if Q is far from the known species' Q, the only sign of a wrong spin factor."""
    old = known.load(name)
    T, Q = min(rows, key=lambda row: abs(row[0] - 1000))
    if not known_zero(old) or T > 6000:
        return
    ratio = Q / math.exp(internal_ln_q(old, np.array([T])).item())
    if not 0.8 < ratio < 1.25:
        cause = "Is --spin-factor right?"
        if rare:
            cause = f"{rare} changes the constants, and may lower the symmetry number."
        warn(f"at {T:g} K, Q is {ratio:.3g} times what {name} had. {cause}")
