"""A mixture: what is fed in, and which species it may turn into."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, broadcast, frozen, real_numbers
from shockeq.core.errors import InputError, warn
from shockeq.library.catalogue import Folders, open_catalogue
from shockeq.library.mixtures.feed import Components
from shockeq.library.mixtures.products import Contents, chosen_contents, listed_names
from shockeq.library.records import Species

_LEAST_SHARE = 1e-250
# A list of products may pass over the inert gases of an atmosphere, up to this share of the
# feed's moles and of its mass. A fuel or a seed matters however little there is.
_INERT = frozenset("He Ne Ar Kr Xe N2 CO2 H2O".split())
_MINOR = 0.05


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Mixture:
    """A feed, and the species that may form from it.

    Args:
        composition: the amount of each species or named mixture in the feed: a number
            on any scale, a share such as "4%", or "balance". Or all of that as one
            line, such as "4% H2 in air". An amount may be an array: the mixture
            then has a feed at each point, and broadcasts as T and p do.
        basis: "mole" or "mass", the measure of those amounts.
        species: the products. The feed need not be among them. The default is every
            gas, solid and liquid made of the feed's elements, large molecules only if
            they are fed. "all" lets those in too. A little inert gas whose elements
            they lack, such as the argon of air, is left out of the feed, with a warning.
        exclude: products to leave out.
        ions: False leaves out every charged product.
        name: a title for tables.
        species_dirs: folders whose species files add to or override the bundled ones.
        condensed: False keeps solids and liquids from forming, unless one is fed or
            among the `species`. True adds them to a list of `species` that has none.

    Raises:
        InputError: for an unknown species, a bad amount or a feed with a net charge.
    """

    name: str
    _contents: Contents
    _x: Floats  # the mole fractions of the feed, with its species on the first axis
    _oxidizer: Floats | None = None  # the part of those that a fuel was mixed with

    def __init__(
        self,
        composition: str | Mapping[str, ArrayLike],
        *,
        basis: str = "mole",
        species: Iterable[str] | None = None,
        exclude: Iterable[str] = (),
        ions: bool = True,
        name: str = "",
        species_dirs: Folders = (),
        condensed: bool | None = None,
    ) -> None:
        catalogue = open_catalogue(species_dirs)
        feed = _feeds(Components(catalogue), composition, basis)
        excluded = catalogue.names_of(exclude)
        listed = None if species is None else listed_names(catalogue, species)
        contents = chosen_contents(catalogue, feed, listed, excluded, ions, condensed)
        vars(self).update(name=name, _contents=contents, _x=_fractions(contents, feed))
        if lost := [one.name for one in feed if one not in contents.feed]:
            warn(
                f"the feed is taken without its {' and '.join(lost)}, which no product "
                "can hold, and the rest is scaled to 100 %"
            )

    @property
    def composition(self) -> dict[str, Any]:
        """The mole fractions of the feed: numbers, or arrays if the feed varies."""
        return {species.name: x for species, x in feed_of(self).items()}

    @property
    def species(self) -> tuple[str, ...]:
        """The names of the products, in the order of the results."""
        return tuple(product.name for product in self._contents.products)

    @property
    def molar_mass(self) -> Any:
        """The mean molar mass of the feed in kg/mol: a number, or an array."""
        return sum(one.molar_mass * x for one, x in feed_of(self).items())

    def __repr__(self) -> str:
        shape, feed = self._x.shape[1:], self.composition
        words = ", ".join(n if shape else f"{n} {x:.6g}" for n, x in feed.items())
        words += f" in shares of shape {shape}" * bool(shape)
        title = f" '{self.name}'" if self.name else ""
        return f"<Mixture{title}: {words}; {len(self._contents.products)} products>"


def contents_of(mixture: Mixture) -> Contents:
    """Return the records of a mixture's species."""
    return mixture._contents


def fractions_of(mixture: Mixture) -> Floats:
    """Return the mole fractions of a mixture's feed, with its species on the first axis."""
    return mixture._x


def feed_of(mixture: Mixture) -> dict[Species, Any]:
    """Return the mole fraction of each fed species: a number, or an array."""
    x = mixture._x
    each = x.tolist() if x.ndim == 1 else map(frozen, x)
    return dict(zip(mixture._contents.feed, each, strict=True))


def with_fractions(
    mixture: Mixture,
    feed: Mapping[Species, ArrayLike],
    oxidizer: Mapping[Species, ArrayLike] | None = None,
) -> Mixture:
    """Return a mixture of the same species in other mole fractions.

    `oxidizer` is the part of those that a fuel was mixed with.
    """
    contents = mixture._contents
    x, part = _fractions(contents, feed), None
    if oxidizer:
        shares = (np.divide(oxidizer.get(one, 0.0), feed[one]) for one in contents.feed)
        part = x * np.broadcast_arrays(*shares)
    return _changed(mixture, _x=x, _oxidizer=part)


def _changed(mixture: Mixture, **fields: object) -> Mixture:
    changed = copy.copy(mixture)
    vars(changed).update(fields)
    return changed


def oxidizer_in(mixture: Mixture) -> Mixture:
    """Return the part of a feed that is its oxidizer, in moles a mole of the whole."""
    check_mixture(mixture)
    if mixture._oxidizer is None:
        raise InputError("T_oxidizer needs a mixture loaded with phi or mass_ratio")
    return _changed(mixture, _x=mixture._oxidizer)


def gases_of(mixture: Mixture) -> Mixture:
    """Return the mixture without the phases that it has only by default."""
    own = mixture._contents
    return mixture if own.asks_for_phases else _changed(mixture, _contents=own.of_gases)


def stacked(mixtures: Sequence[Mixture]) -> Mixture:
    """Return the mixture whose points are some that have the same `Contents`."""
    x = np.transpose([one._x for one in mixtures])
    return with_fractions(mixtures[0], dict(zip(feed_of(mixtures[0]), x, strict=True)))


def check_mixture(value: object, name: str = "mixture") -> None:
    """Refuse an argument that is not a Mixture."""
    if not isinstance(value, Mixture):
        raise InputError(f'{name}: expected a Mixture, such as load_mixture("air")')


def _feeds(components: Components, composition: Any, basis: str) -> dict[Species, Any]:
    """Return the mole fractions of a composition. Each point is read as it would be alone."""
    amounts = composition.items() if isinstance(composition, Mapping) else ()
    arrays = {
        name: real_numbers(amount, "", f"composition: {name}")
        for name, amount in amounts
        if isinstance(amount, list | tuple) or np.ndim(amount)
    }
    if not arrays:
        return components.feed_of(composition, basis)
    shape, flat = broadcast(**arrays)
    points = np.transpose([*flat.values()])
    if not len(points):
        raise InputError("composition: an array of amounts is empty")
    few, places = np.unique(points, axis=0, return_inverse=True)
    feeds = [
        components.feed_of({**composition, **dict(zip(flat, row, strict=True))}, basis)
        for row in few.tolist()
    ]
    fullest = max(feeds, key=len)
    return {
        one: np.array([feed.get(one, 0.0) for feed in feeds])[places].reshape(shape)
        for one in dict.fromkeys(chain(fullest, *feeds))
    }


def _fractions(contents: Contents, feed: Mapping[Species, ArrayLike]) -> Floats:
    """Return the mole fractions of a feed as one array, if the solver can take them."""
    is_whole = len(feed) == len(contents.feed)
    if not is_whole:
        _check_left_out(contents, feed)
    x = np.array(np.broadcast_arrays(*(feed[one] for one in contents.feed)), float)
    x = x if is_whole else x / x.sum(axis=0)
    if ((x > 0) & (x < _LEAST_SHARE)).any():
        raise InputError(
            f"composition: a share below {_LEAST_SHARE:g} is too small. Make it 0."
        )
    if (charges := np.array([one.charge for one in contents.feed])).any():
        net = np.ravel(x.T @ charges)
        if (charged := np.abs(net) > 1e-12 * np.ravel(x.T @ np.abs(charges))).any():
            raise InputError(
                f"composition: the feed has a net charge of {net[charged][0]:+.6g} a "
                "particle. It must be neutral: balance its ions with e-, or feed atoms."
            )
    return x


def _check_left_out(contents: Contents, feed: Mapping[Species, ArrayLike]) -> None:
    """Refuse products that lack an element of the feed, unless only minor gases have it."""
    x = np.array(np.broadcast_arrays(*feed.values())).reshape(len(feed), -1)
    lost = np.array([one not in contents.feed for one in feed])
    masses = np.array([one.molar_mass for one in feed])
    share = np.maximum(lost @ x, (lost * masses) @ x / (masses @ x)).max(initial=0)
    species = max(
        (one for one in feed if one not in contents.feed),
        key=lambda one: (one.name not in _INERT, np.max(feed[one], initial=0)),
    )
    if species.name not in _INERT or share > _MINOR:
        held = (one.elements for one in contents.products)
        symbol = min(species.elements.difference(*held))
        whose = "the feed" if species.name == symbol else species.name
        raise InputError(
            f"species: no product holds the {symbol} of {whose}. "
            f"Add {species.name}, or another species with {symbol}."
        )
