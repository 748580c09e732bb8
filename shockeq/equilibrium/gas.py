"""A gas at a row of points: its species, its physics, and the feed of each point."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, broadcast
from shockeq.core.chunks import chunks
from shockeq.core.errors import InputError
from shockeq.equilibrium.physics import Physics
from shockeq.equilibrium.solver.components import split
from shockeq.equilibrium.solver.feeds import Feed
from shockeq.equilibrium.system import System, holds_any_shares, system_of
from shockeq.library.mixtures.mixture import (
    Mixture,
    check_mixture,
    contents_of,
    fractions_of,
)
from shockeq.library.mixtures.products import Contents

Inputs = tuple[tuple[int, ...], dict[str, Floats]]  # a shape, and flat arrays


@dataclass(frozen=True, eq=False)
class Gas:
    """A mixture at a row of points, and the physics by which it is treated.

    Attributes:
        x: the mole fractions of the fed species (rows), by points. One column serves for
            all points, and so do the arrays that follow from it.
    """

    contents: Contents
    physics: Physics
    x: Floats

    def take(self, points: Integers | Booleans | slice) -> "Gas":
        """Return some of the points."""
        if self.x.shape[1] == 1:
            return self
        part = replace(self, x=self.x[:, points])
        if "system" in vars(self):
            vars(part)["system"] = self.system
        return part

    def without_phases(self) -> "Gas":
        """Return the gas with only gases among its products."""
        return replace(self, contents=self.contents.of_gases)

    def groups(self, points: Integers) -> Iterator[tuple[Integers, "Gas"]]:
        """Yield some points in groups that lack the same species, each with its gas.

        Only such a gas has a `system`.
        """
        if self.x.shape[1] == 1 and self.x.all():
            yield points, self
            return
        x = np.broadcast_to(self.take(points).x, (len(self.x), len(points)))
        for is_fed, some in _alike(x > 0):
            contents = _feeding(self.contents, tuple(is_fed.tolist()))
            gas = Gas(contents, self.physics, x[is_fed][:, some])
            if holds_any_shares(contents):
                yield points[some], gas
                continue
            # Few products may hold a lean feed, say, and only some of them a rich one.
            kinds: dict[tuple[str, ...], list[Integers]] = {}
            for _, its in _alike(gas.x):
                kinds.setdefault(gas.take(its)._possible(), []).append(its)  # noqa: SLF001
            for its in (np.sort(np.concatenate(parts)) for parts in kinds.values()):
                yield points[some[its]], gas.take(its)

    def chunks(self, points: Integers, rows: int) -> Iterator[tuple[Integers, "Gas"]]:
        """Yield the `groups` of some points, as many at a time as suits so many rows."""
        for group, whole in self.groups(points):
            for part in chunks(len(group), rows):
                yield group[part], whole.take(part)

    @cached_property
    def system(self) -> System:
        """The products that can exist, made ready for the solver."""
        any_shares = holds_any_shares(self.contents)
        typical = np.ones(len(self.x)) if any_shares else self.x[:, 0]
        return system_of(self.contents, self.physics, tuple(typical.tolist()))

    @cached_property
    def feed(self) -> Feed:
        """The feed as the solver takes it."""
        return Feed(self.x)

    @cached_property
    def molar_mass(self) -> Floats:
        """The mean molar mass of the feed, kg/mol."""
        return np.asarray([one.molar_mass for one in self.contents.feed] @ self.x)

    def _possible(self) -> tuple[str, ...]:
        with suppress(InputError):  # it is raised again if this gas is to react
            return tuple(one.name for one in self.system.species)
        return ()

    def __reduce__(self) -> tuple[Any, ...]:
        return Gas, (self.contents, self.physics, self.x)


def gases_at(
    physics: Physics, inputs: Inputs, **mixtures: Mixture
) -> tuple[tuple[int, ...], dict[str, Floats], Sequence[Gas]]:
    """Broadcast the feeds of some mixtures with checked `inputs`, and return their gases."""
    shape, given = inputs
    for name, mixture in mixtures.items():
        check_mixture(mixture, name)
    feeds = {name: fractions_of(mixture) for name, mixture in mixtures.items()}
    if varying := {name: x[0] for name, x in feeds.items() if x.ndim > 1}:
        arrays = {name: values.reshape(shape) for name, values in given.items()}
        shape, flat = broadcast(**arrays, **varying)
        given = {name: flat[name] for name in given}
    return shape, given, [_gas_of(one, physics, shape) for one in mixtures.values()]


def _gas_of(mixture: Mixture, physics: Physics, shape: tuple[int, ...]) -> Gas:
    if (x := fractions_of(mixture)).ndim == 1:
        return _uniform(mixture, physics)
    rows = [np.broadcast_to(row, shape).ravel() for row in x]
    return Gas(contents_of(mixture), physics, np.array(rows))


@lru_cache(maxsize=8)
def _uniform(mixture: Mixture, physics: Physics) -> Gas:
    """Return the gas of one feed. It is kept, as scripts solve one mixture often."""
    return Gas(contents_of(mixture), physics, fractions_of(mixture)[:, None])


@lru_cache(maxsize=32)
def _feeding(contents: Contents, is_fed: tuple[bool, ...]) -> Contents:
    """Return the contents with only some of the fed species."""
    feed = tuple(one for one, fed in zip(contents.feed, is_fed, strict=True) if fed)
    return contents if all(is_fed) else replace(contents, feed=feed)


def _alike(values: Any) -> Iterator[tuple[Any, Integers]]:
    """Yield each different column of some values, with the points that have it."""
    points = np.arange(values.shape[1])
    if (values == values[:, :1]).all():
        yield from [(values[:, 0], points)] if len(points) else []
        return
    few, places = np.unique(values, axis=1, return_inverse=True)
    for place, some in split(points, places.ravel()):
        yield few[:, place], some
