"""Which substance each imported entry is, whatever the order of the entries.

A substance under two names would be counted twice in every equilibrium, and two isomers
under one name would lose one of them. A gas is never taken for a solid or a liquid.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.exchange.labels import is_plain_formula, respelled, spelled, split_formula
from shockeq.exchange.readers.entries import FitEntry, Skipped
from shockeq.library import identity
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import Catalogue, load_entry
from shockeq.library.names import alias_key
from shockeq.library.records import Species
from shockeq.thermo.best import covered_range
from shockeq.thermo.standard_state import StandardState

# For a solid or a liquid whose source calls it by the name of its gas.
_PHASE_MARK = "(cond)"

_SAME_STRUCTURE = 2.0  # J/(mol K). Revising a heat of formation leaves the entropy.
_ROUNDING = 0.2  # kJ/mol. Between gaps as small as this, only the names can decide.

_NOT_OURS = (
    "named as one of ours, but with another heat of formation. Rename an isomer or a "
    "state; to replace ours, give --trust-names"
)
_TWO_MEANINGS = "another entry of the name has another heat of formation. Rename one"


class Substance(NamedTuple):
    """Our name for a substance, the entry that gives its data, and those that repeat it."""

    name: str
    entry: FitEntry
    twins: list[FitEntry]


class _Claim(NamedTuple):
    """How well an entry fits the known species `name`. The least is the best."""

    misfit: float  # the gap between their data, as a share of its leeway
    by_data_alone: bool
    name: str


def substances(
    entries: Sequence[FitEntry], known: Catalogue, trust_names: bool = False
) -> tuple[list[Substance], list[Skipped]]:
    """Return the substances of a file, and the entries that have another one's name.

    Args:
        trust_names: an entry that names a known species is that one, whatever its data.
    """
    by_formula = defaultdict(list)
    for one in entries:
        atoms, charge = one.formula
        by_formula[one.condensed, charge, *sorted(atoms.items())].append(one)
    found: dict[str, Substance] = {}
    clashes = []
    for _, isomers in sorted(by_formula.items()):
        matched, others = _known_among(isomers, known, trust_names)
        found |= matched
        labels = Counter(one.label for one in isomers)
        by_figures: dict[str, Substance] = {}
        for entry in sorted(others, key=_preference):
            name = _new_name(entry, known, found, shared=labels[entry.label] > 1)
            first = found.get(name) or by_figures.get(_figures(entry))
            if first and abs(entry.heat - first.entry.heat) < 1000 * identity.NAMED:
                first.twins.append(entry)
            elif name in known and name in bundled_entries():
                clashes.append(Skipped(entry.label, _NOT_OURS, expected=True))
            elif first:
                clashes.append(Skipped(entry.label, _TWO_MEANINGS))
            else:
                found[name] = Substance(name, entry, [])
                by_figures[_figures(entry)] = found[name]
    return list(found.values()), clashes


def _known_among(
    isomers: list[FitEntry], known: Catalogue, trust_names: bool
) -> tuple[dict[str, Substance], list[FitEntry]]:
    """Return the known substances among the entries of a formula, and the other entries."""
    rivalled = _is_rivalled(isomers[0])
    ours = known.isomers(isomers[0].formula, isomers[0].condensed)
    references = [reference(name, known) for name in ours]
    claims, others = [], []
    for entry in isomers:
        if claim := min(_claims(entry, references, known, trust_names), default=None):
            order = rivalled and claim.by_data_alone, entry.rank, claim.by_data_alone
            claims.append(((*order, claim.misfit, _preference(entry)), claim, entry))
        else:
            others.append(entry)
    matched: dict[str, Substance] = {}
    for _, claim, entry in sorted(claims, key=itemgetter(0)):
        if not (first := matched.get(claim.name)):
            matched[claim.name] = Substance(claim.name, entry, [])
        elif rivalled and claim.by_data_alone and entry.title != first.entry.title:
            others.append(entry)  # 3-pentyl may have the very data of 1-pentyl
        else:
            first.twins.append(entry)
    return matched, others


def reference(name: str, known: Catalogue) -> Species:
    """Return the species that defines a name: the bundled one, if a folder overrides it."""
    entry = known.entries[name]
    bundled = bundled_entries().get(name, entry)
    return load_entry(bundled if bundled.formula == entry.formula else entry)


def _claims(
    entry: FitEntry, references: list[Species], known: Catalogue, trust_names: bool
) -> Iterator[_Claim]:
    """Yield a claim to each of the known species of its formula that an entry may be."""
    # After a formula that many isomers share, a remark says which of them is meant.
    vague = entry.remark and (_is_rivalled(entry) or is_state(entry))
    names = [entry.title, entry.remark, split_formula(entry.label, entry.formula[0])[1]]
    names += [] if vague else [entry.label, own_name(entry.label, entry, known)]
    keys = {alias_key(name.lstrip(",")) for name in names if name}
    own, leeway = cache(entry.enthalpy_and_entropy), _leeway(entry)
    for species in references:
        # Two phases of a substance differ in their ranges more than in their data.
        low, high = covered_range(species)
        low, high = max(low, entry.joins[0]), min(high, entry.joins[-1])
        meet = low < high or (low == high and not entry.rows) or not entry.condensed
        T = low if entry.condensed else REFERENCE_TEMPERATURE
        (H, S), (known_H, known_S) = own(T), enthalpy_and_entropy(species, T)
        heat, entropy = (H - known_H) / 1000, S - known_S
        if keys.isdisjoint(_keys_of(species)):
            if meet and (gap := max(abs(heat), abs(entropy))) < leeway:
                yield _Claim((gap + _ROUNDING) / leeway, True, species.name)
        elif trust_names:
            yield _Claim(0.0, False, species.name)
        elif abs(heat) < identity.NAMED or _is_revised(entry, heat, entropy):
            yield _Claim((abs(heat) + _ROUNDING) / identity.NAMED, False, species.name)


def _leeway(entry: FitEntry) -> float:
    """Return how far an entry may be from a species that it does not name."""
    if is_state(entry):
        return 0.0
    if not _is_rivalled(entry):
        return identity.UNRIVALLED
    return identity.UNMARKED if entry.condensed or _is_bare(entry) else identity.COPIED


def _is_revised(entry: FitEntry, heat: float, entropy: float) -> bool:
    """Tell whether an entry is the species that it names, despite its gap in `heat`."""
    if entry.remark or (_is_rivalled(entry) and _is_bare(entry)):
        return False
    # Two atoms have no isomer, and no state below their lowest.
    lowest = heat < 0 and sum(entry.formula[0].values()) <= 2 and not entry.condensed
    return lowest or abs(entropy) < _SAME_STRUCTURE


def _is_rivalled(entry: FitEntry) -> bool:
    """Tell whether another isomer or crystal may have almost the same data."""
    return entry.condensed or identity.has_close_isomers(entry.formula)


def is_state(entry: FitEntry) -> bool:
    return not entry.condensed and identity.names_a_state(entry.title, entry.formula)


def _is_bare(entry: FitEntry) -> bool:
    return is_plain_formula(spelled(entry.title, entry.formula), entry.formula)


def _figures(entry: FitEntry) -> str:
    """Return what a copy of an entry shares with it. Isomers may have equal coefficients."""
    return str(entry) if _is_rivalled(entry) or is_state(entry) else str(entry.rows)


@lru_cache(maxsize=4096)
def _keys_of(species: Species) -> set[str]:
    return {alias_key(name) for name in (species.name, *species.aliases)}


@lru_cache(maxsize=4096)
def enthalpy_and_entropy(
    species: Species, T: float = REFERENCE_TEMPERATURE
) -> tuple[float, float]:
    """Return H (J/mol) and S (J/(mol K)) at T (K). Each of its isomers asks for them."""
    h, s, _ = StandardState([species], "best")(np.array([T]))
    return float(h[0, 0]) * GAS_CONSTANT * T, float(s[0, 0]) * GAS_CONSTANT


def _preference(entry: FitEntry) -> tuple[object, ...]:
    """Sort the entries for one substance by what they hold, never by where they stand."""
    width = entry.joins[-1] - entry.joins[0]
    return entry.rank, entry.feed_only, -width, entry.heat, str(entry)


def own_name(label: str, entry: FitEntry, known: Catalogue) -> str:
    """Return a label of an entry as a valid name, before any match with a known species."""
    name = spelled(label, entry.formula)
    if not entry.condensed:
        return respelled(name, entry.formula, known)
    gases = (known.entries[one] for one in known.isomers(entry.formula))
    theirs = {alias_key(alias) for one in gases for alias in one.aliases}
    is_gas = alias_key(name) in theirs or is_plain_formula(name, entry.formula)
    return name + _PHASE_MARK * is_gas


def _new_name(
    entry: FitEntry, known: Catalogue, found: Mapping[str, Substance], shared: bool
) -> str:
    """Return the name of an entry that is no known species.

    A label that is `shared` or known gets the remark after it. One that belongs to another
    formula or state, or to an entry with another label, gets underscores.
    """
    name = own_name(entry.label, entry, known)
    if shared or name in known:
        name = own_name(entry.title, entry, known)

    while holder := found[name].entry if name in found else known.entries.get(name):
        if (holder.formula, holder.condensed) == (entry.formula, entry.condensed) and (
            not isinstance(holder, FitEntry)
            or name.startswith(own_name(holder.label, holder, known))
        ):
            break
        name += "_"
    return name
