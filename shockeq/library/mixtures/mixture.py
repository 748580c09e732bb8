"""A mixture: what is fed in, and which species it may turn into."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError
from shockeq.library.bundled import Entry
from shockeq.library.catalogue import Folders, load_entry, open_catalogue
from shockeq.library.mixtures.feed import Components, Composition, Feed
from shockeq.library.mixtures.products import listed_names, products_of
from shockeq.library.records import Species

if TYPE_CHECKING:
    from shockeq.library.collision_file import Collisions


@dataclass(frozen=True, eq=False)
class Contents:
    """The records behind a Mixture, which users see only by name.

    Attributes:
        fractions: the mole fractions of the `feed`.
        next_ion: of each atom or ion, be that a product or not.
        condensed, left_out: as in `Products`.
        collisions: the user's own transport data.
        feeds: for a mixture that stands for many, see `pooled`.
    """

    feed: tuple[Species, ...]
    fractions: tuple[float, ...]
    products: tuple[Species, ...]
    next_ion: Mapping[Species, Species | None]
    condensed: bool
    left_out: tuple[Entry, ...]
    collisions: tuple[Collisions, ...]
    feeds: Floats | None = None

    @cached_property
    def molar_mass(self) -> float:
        """That of the feed, kg/mol."""
        return math.fsum(species.molar_mass * x for species, x in self.fed)

    @property
    def kind(self) -> Hashable:
        """What is alike in mixtures that differ only in their shares."""
        return self.feed, self.products, self.condensed, self.left_out, self.collisions

    @property
    def fed(self) -> list[tuple[Species, float]]:
        """Each species of the feed, with its mole fraction."""
        return list(zip(self.feed, self.fractions, strict=True))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Mixture:
    """A feed, and the species that may form from it.

    Args:
        composition: the amount of each species or named mixture in the feed: a number
            on any scale, a share such as "4%", or "balance". Or all of that as one
            line, such as "4% H2 in air".
        basis: "mole" or "mass", the measure of those amounts.
        species: the products. The feed need not be among them. The default is every
            gas made of the feed's elements, large molecules only if they are fed.
            "all" lets those in too.
        exclude: products to leave out.
        ions: False leaves out every charged product.
        name: a title for tables.
        species_dirs: folders whose species files add to or override the bundled ones.
        condensed: True lets solids and liquids form. One in the feed or among the
            `species` implies it.

    Raises:
        InputError: for an unknown species, a bad amount or a feed with a net charge.
    """

    name: str
    _contents: Contents

    def __init__(
        self,
        composition: Composition,
        *,
        basis: str = "mole",
        species: Iterable[str] | None = None,
        exclude: Iterable[str] = (),
        ions: bool = True,
        name: str = "",
        species_dirs: Folders = (),
        condensed: bool = False,
    ) -> None:
        catalogue = open_catalogue(species_dirs)
        feed = Components(catalogue).feed_of(composition, basis)
        excluded = catalogue.names_of(exclude)
        listed = None if species is None else listed_names(catalogue, species)
        found = products_of(catalogue, list(feed), listed, excluded, bool(condensed))
        products = tuple(one for one in found.species if ions or not one.charge)
        _check_feed(feed, found.condensed)
        _check_elements(feed, products)
        contents = Contents(
            feed=tuple(feed),
            fractions=tuple(feed.values()),
            products=products,
            next_ion={one: catalogue.next_ion(one) for one in (*feed, *products)},
            condensed=found.condensed,
            left_out=tuple(e for e in found.left_out if ions or e.charge == "0"),
            collisions=catalogue.collisions,
        )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "_contents", contents)

    @property
    def composition(self) -> dict[str, float]:
        """The mole fractions of the feed."""
        return {species.name: x for species, x in self._contents.fed}

    @property
    def species(self) -> tuple[str, ...]:
        """The names of the products, in the order of the results."""
        return tuple(product.name for product in self._contents.products)

    @property
    def molar_mass(self) -> float:
        """The mean molar mass of the feed, in kg/mol."""
        return self._contents.molar_mass

    def __repr__(self) -> str:
        feed = ", ".join(f"{name} {x:.6g}" for name, x in self.composition.items())
        title = f" '{self.name}'" if self.name else ""
        return f"<Mixture{title}: {feed}; {len(self._contents.products)} products>"


def contents_of(mixture: Mixture) -> Contents:
    """Return the records behind a mixture."""
    return mixture._contents


def with_products(mixture: Mixture, products: Iterable[Species]) -> Mixture:
    """Return the same feed, with only some of its products."""
    return _with(mixture, replace(mixture._contents, products=tuple(products)))


def letting_in(mixture: Mixture, phases: bool) -> Mixture:
    """Return the same feed, with the phases that were left out, or else the molecules."""
    contents = mixture._contents
    more = [load_entry(one) for one in contents.left_out if one.condensed == phases]
    changed = replace(
        contents,
        products=tuple(sorted((*contents.products, *more), key=lambda s: s.condensed)),
        condensed=contents.condensed or phases,
        left_out=tuple(one for one in contents.left_out if one.condensed != phases),
    )
    return _with(mixture, changed)


def with_fractions(mixture: Mixture, feed: Feed) -> Mixture:
    """Return the same species, in other mole fractions."""
    contents = mixture._contents
    fractions = tuple(feed[species] for species in contents.feed)
    _check_feed(dict(zip(contents.feed, fractions, strict=True)), contents.condensed)
    return _with(mixture, replace(contents, fractions=fractions, feeds=None))


def pooled(mixtures: Sequence[Mixture]) -> Mixture:
    """Return one that stands for some of a `kind`, so that each can be a point of one call.

    Its `feeds` are the moles of each species (row) in each of them (column). All have the
    mass of a mole of the first, so that one molar mass serves for every point.
    """
    first = mixtures[0]
    moles = np.transpose([one._contents.fractions for one in mixtures])
    masses = np.array([one.molar_mass for one in first._contents.feed]) @ moles
    return _with(first, replace(first._contents, feeds=moles * (masses[0] / masses)))


def one_of_pool(mixture: Mixture, point: int) -> Mixture:
    """Return the mixture at a point, be it `pooled` or not."""
    contents = mixture._contents
    if contents.feeds is None:
        return mixture
    fractions = contents.feeds[:, point] / contents.feeds[:, point].sum()
    return with_fractions(
        mixture, dict(zip(contents.feed, fractions.tolist(), strict=True))
    )


def _with(mixture: Mixture, contents: Contents) -> Mixture:
    changed = copy.copy(mixture)
    object.__setattr__(changed, "_contents", contents)
    return changed


def check_mixture(value: object, name: str = "mixture") -> None:
    """Refuse an argument that is not a Mixture."""
    if not isinstance(value, Mixture):
        raise InputError(f'{name}: expected a Mixture, such as load_mixture("air")')


def _check_feed(fractions: Feed, condensed: bool) -> None:
    # With phases, 1e-120 of a mole stands for no gas at all.
    least = 1e-100 if condensed else 1e-250
    if min(fractions.values()) < least:
        raise InputError(
            f"composition: a share below {least:g} is too small. Make it 0."
        )
    charges = [species.charge * x for species, x in fractions.items()]
    if abs(math.fsum(charges)) > 1e-12 * math.fsum(map(abs, charges)):
        raise InputError(
            f"composition: the feed has a net charge of {math.fsum(charges):+.6g} a "
            "particle. It must be neutral: balance its ions with e-, or feed atoms."
        )


def _check_elements(feed: Iterable[Species], products: Sequence[Species]) -> None:
    for species in feed:
        for symbol in sorted(species.elements):
            if not any(symbol in product.elements for product in products):
                whose = "the feed" if species.name == symbol else species.name
                raise InputError(
                    f"species: no product holds the {symbol} of {whose}. "
                    f"Add {species.name}, or another species with {symbol}."
                )
