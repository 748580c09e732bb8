"""Which species a feed may turn into."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.library.bundled import Entry, bundled_entries, isomers_among
from shockeq.library.catalogue import Catalogue, load_entry
from shockeq.library.elements import is_common, warming_of_elements
from shockeq.library.identity import NAMED, doubled, has_close_isomers
from shockeq.library.records import Fit, Species

if TYPE_CHECKING:
    from shockeq.library.collision_file import Collisions

# In a list of products, this stands for the default ones and the large molecules.
ALL = "all"


@dataclass(frozen=True, eq=False)
class Contents:
    """The species of a Mixture. Mixtures that differ only in their shares have one.

    Attributes:
        next_ion: the ion that each atom or ion would become, be that a product or not.
        condensed: whether phases may form, even if these elements have none.
        asks_for_phases: whether that was asked for, and is not just the default.
        left_out: the other phases of these elements, and the other large molecules.
        collisions: the user's own transport data.
        keeps_vapours: whether the user has said that no phase may form.
    """

    feed: tuple[Species, ...]
    products: tuple[Species, ...]
    next_ion: Mapping[Species, Species | None]
    condensed: bool
    asks_for_phases: bool
    left_out: tuple[Entry, ...]
    collisions: tuple["Collisions", ...]
    keeps_vapours: bool

    def with_large_molecules(self) -> "Contents":
        """Return the contents with the molecules that were left out."""
        more = [load_entry(one) for one in self.left_out if not one.condensed]
        return replace(
            self,
            products=tuple(sorted((*self.products, *more), key=lambda s: s.condensed)),
            left_out=tuple(one for one in self.left_out if one.condensed),
        )

    @cached_property
    def of_gases(self) -> "Contents":
        """The contents with no phase among the products."""
        gases = tuple(one for one in self.products if not one.condensed)
        return replace(self, products=gases, condensed=False, asks_for_phases=False)


def listed_names(catalogue: Catalogue, texts: Iterable[str]) -> list[str]:
    """Return the names in a list of products, which may hold ALL."""
    texts = [texts] if isinstance(texts, str) else list(texts)
    others = [text for text in texts if str(text).strip().casefold() != ALL]
    return [ALL] * (len(others) < len(texts)) + catalogue.names_of(others)


def chosen_contents(
    catalogue: Catalogue,
    feed: Collection[Species],
    listed: Sequence[str] | None,
    excluded: Collection[str],
    ions: bool,
    condensed: bool | None,
) -> Contents:
    """Return a feed with the products that are `listed`, or else the default ones.

    Phases come last. The default ones include them, unless `condensed` is False. If it is
    True, or a phase is fed, they are also added to a list that names none.
    """
    symbols = frozenset[str]().union(*(species.elements for species in feed))
    entries = catalogue.made_of(symbols)
    twins = _twins(entries)
    entries = [entry for entry in entries if entry.name not in twins]
    chosen = [catalogue.load(name) for name in listed or () if name != ALL]
    for one in chosen:
        if one.own_temperature:
            raise InputError(
                f"species: {one.name} is known only at {one.own_temperature:g} K. It can "
                "be fed, but cannot be a product."
            )
    is_open = listed is None or ALL in listed
    asked = bool(condensed) or any(one.condensed for one in (*feed, *chosen))
    has_phases = asked or (is_open and condensed is None)
    kinds = {"gas"} if listed is None else {"gas", "large"} if is_open else set()
    if has_phases and (is_open or not any(one.condensed for one in chosen)):
        kinds.add("phase")
    found = (load_entry(entry) for entry in entries if entry.kind in kinds)
    others = sorted(found, key=library_order)
    fed = [one for one in feed if is_open and not one.condensed]
    species = [one for one in (*fed, *others, *chosen) if one.name not in excluded]
    if not is_open:
        species.sort(key=lambda one: one not in chosen)
    species = sorted(dict.fromkeys(species), key=lambda one: one.condensed)

    products = tuple(one for one in species if ions or not one.charge)
    held = frozenset[str]().union(*(one.elements for one in products))
    names = {one.name for one in species}
    watched = (
        entry
        for entry in entries
        if entry.name not in names and (ions or entry.charge == "0")
        if entry.kind == "phase"
        or (entry.kind == "large" and is_open and entry.name not in excluded)
    )
    return Contents(
        feed=tuple(one for one in feed if one.elements <= held),
        products=products,
        next_ion={one: catalogue.next_ion(one) for one in (*feed, *products)},
        condensed=has_phases,
        asks_for_phases=asked,
        left_out=tuple(watched),
        collisions=catalogue.collisions,
        keeps_vapours=condensed is False,
    )


def library_order(species: Species) -> tuple[int, int, int, str, float]:
    """Sort neutrals, cations, anions, the electron and phases; small before large."""
    atoms, fit = species.atoms, species.curve
    if species.condensed and isinstance(fit, Fit):
        return 4, 0, atoms, str(sorted(species.composition)), fit.joins[0]
    if species.charge >= 0:
        return min(species.charge, 1), species.charge, atoms, species.name, 0
    return 2 if atoms else 3, 0, atoms, species.name, 0


def _twins(entries: Sequence[Entry]) -> set[str]:
    """Return the gases that would count twice, as the user has them under other names.

    A bundled gas gives way to the user's, unless it is common or the user overrides it too.
    Then the one under the new name can only be fed.
    """
    ours = [entry for entry in entries if entry.name in bundled_entries()]
    twins = set()
    for own in entries:
        if own.condensed or own.name in bundled_entries():
            continue
        heat = _heat_at_298_K(load_entry(own))
        isomers = isomers_among(ours, own.formula)
        gaps = {one: abs(_heat_at_298_K(load_entry(one)) - heat) for one in isomers}
        if not (twin := min(gaps, key=gaps.__getitem__, default=None)):
            continue
        record = load_entry(twin)
        gives_way = twin.bundled and not is_common(record)
        if gives_way and own.kind == "gas" and gaps[twin] < 1000 * NAMED:
            twins.add(twin.name)
        elif not has_close_isomers(own.formula) and doubled(own.name, heat, [record]):
            twins.add(own.name)
    return twins


def _heat_at_298_K(species: Species) -> float:
    """Return the heat of formation, J/mol, to a few kJ/mol."""
    heat, fit = species.formation, species.curve
    if heat.temperature:
        return heat.enthalpy
    known = fit.H298_minus_H0 if isinstance(fit, Fit) else None
    usual = (2.5 + species.atoms / 2) * GAS_CONSTANT * REFERENCE_TEMPERATURE
    return heat.enthalpy + (known or usual) - warming_of_elements(species)
