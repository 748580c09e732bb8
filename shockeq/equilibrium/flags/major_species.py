"""What the flags are judged from: solved points, and the species that matter there.

Those are abundant, or hold much of an element.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.equilibrium.gas import Gas
from shockeq.library.records import Species

_MAJOR_FRACTION = 1e-3
_MAJOR_SHARE = 0.01


class MajorSpecies:
    """The standing of some species in a gas, given x (species by points) and Z.

    Attributes:
        rows: the species that may matter at some point. No other does.
    """

    def __init__(
        self, gas: Gas, species: tuple[Species, ...], x: Floats, Z: Floats
    ) -> None:
        self._x, self._Z = x, Z
        self._in_a_mole = _shares_in_a_mole(gas, species)
        peaks = np.fmax.reduce(x, axis=1, initial=0.0)
        moles = peaks * np.fmax.reduce(Z, initial=0.0)
        shares = moles * self._in_a_mole.max(axis=1, initial=0.0)
        may_matter = (peaks > _MAJOR_FRACTION) | (shares > _MAJOR_SHARE)
        self.rows: list[int] = np.flatnonzero(may_matter).tolist()

    def share(self, row: int) -> Floats:
        """Return the most of any one element that a species holds, at each point."""
        return np.asarray(self._x[row] * self._Z * self._in_a_mole[row])

    def matters(self, row: int) -> Booleans:
        """Return whether a species matters at each point."""
        is_abundant: Booleans = self._x[row] > _MAJOR_FRACTION
        return is_abundant | (self.share(row) > _MAJOR_SHARE)


@dataclass(frozen=True, eq=False)
class SolvedPoints:
    """A gas at some solved points, with the names and units of `Properties`.

    Attributes:
        reacts: whether it is in chemical equilibrium.
        n: the number density, per m^3.
        ne: the number density of the electrons.
        potentials: by the building block.
    """

    gas: Gas
    reacts: bool
    species: tuple[Species, ...]
    x: Floats
    T: Floats
    T_internal: Floats
    p: Floats
    Z: Floats
    n: Floats
    ne: Floats
    potentials: Mapping[Species, Floats]

    @cached_property
    def major(self) -> MajorSpecies:
        """The standing of the species."""
        return MajorSpecies(self.gas, self.species, self.x, self.Z)


def least_that_matters(gas: Gas, species: tuple[Species, ...], Z: Floats) -> Floats:
    """Return the least x at which each species (row) matters, in Z moles a mole of feed."""
    by_share = _MAJOR_SHARE / (Z * _shares_in_a_mole(gas, species))
    return np.asarray(np.minimum(by_share, _MAJOR_FRACTION))


def _shares_in_a_mole(gas: Gas, species: tuple[Species, ...]) -> Floats:
    """Return the most of an element in a mole of each species (row), over the feed's."""
    fed, own = _atoms(gas.contents.feed, species)
    totals = fed.T @ gas.x
    shares = own[:, :, None] / np.where(totals > 0, totals, np.inf)
    return np.asarray(shares.max(axis=1))


@lru_cache(maxsize=32)
def _atoms(feed: tuple[Species, ...], species: tuple[Species, ...]) -> list[Floats]:
    """Return the atoms of the feed's elements (columns) in both lists of species."""
    symbols = sorted({symbol for one in feed for symbol in one.elements})
    atoms = [dict(one.composition) for one in (*feed, *species)]
    counts = [[its.get(symbol, 0.0) for symbol in symbols] for its in atoms]
    return np.split(np.array(counts, dtype=float), [len(feed)])
