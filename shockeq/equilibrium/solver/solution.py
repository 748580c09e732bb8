"""What the solver is started from, and what it returns."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import as_index, put, spread
from shockeq.equilibrium.solver.components import Groups, merged

# Where phases hold the pressure, as in boiling, -d ln p / d ln V is 0. This stands for it.
LEAST_STIFFNESS = 1e-8


class Guess(NamedTuple):
    """A start: `groups`, and `ln_terms` of which only their components and u are read.

    Attributes:
        unknowns: any that the solver's caller has beside those, by points.
    """

    ln_terms: Floats
    groups: Groups
    unknowns: Floats | None = None

    def of(self, points: Integers) -> "Guess":
        """Return a copy of some (rising) points."""
        kept = np.zeros(self.ln_terms.shape[1], dtype=bool)
        kept[points] = True
        groups = self.groups if kept.all() else _kept(self.groups, kept)
        unknowns = None if self.unknowns is None else self.unknowns[:, points]
        return Guess(self.ln_terms.take(points, axis=1), groups, unknowns)


class Solution(NamedTuple):
    """The composition at each point (the last axis), which is NaN where it failed.

    Attributes:
        ln_terms: ln x of each species and then u, as `balances` defines them.
        x: `bounded_exp` of the species' rows of `ln_terms`.
        groups: the points that converged, by their components.
        unsettled: the points that were left short of the tolerance, if that was allowed.

    Condensed phases follow the gases. The x of one is its moles a mole of gas.
    But its `ln_terms` is ln of its activity: 0 if it is there.
    """

    ln_terms: Floats
    x: Floats
    groups: Groups
    unsettled: Booleans

    def guess(self, kept: Booleans, shift: Floats) -> Guess:
        """Return a start for some points, after a `shift` of each one's components and u."""
        ln_terms, points = np.empty(self.ln_terms.shape), np.flatnonzero(kept)
        for members, at in self.groups.items():
            own = as_index(at)
            for row, its in zip((*members, -1), shift, strict=True):
                ln_terms[row][own] = self.ln_terms[row][own] + its[own]
        if len(points) == len(kept):
            return Guess(ln_terms, self.groups)
        return Guess(ln_terms.take(points, axis=1), _kept(self.groups, kept))

    def with_points(self, points: Integers, other: "Solution") -> "Solution":
        """Return the solution with `other` in the place of some points."""
        for name in ("ln_terms", "x", "unsettled"):
            put(getattr(self, name), points, getattr(other, name))
        stays = ~spread(np.ones(len(points), dtype=bool), points, len(self.unsettled))
        own = [(members, at[stays[at]]) for members, at in self.groups.items()]
        more = [(members, points[some]) for members, some in other.groups.items()]
        return self._replace(groups=merged([*own, *more]))


def _kept(groups: Groups, kept: Booleans) -> Groups:
    """Return the groups of the points that are kept, which are numbered anew."""
    place = np.cumsum(kept) - 1
    return merged([(members, place[at[kept[at]]]) for members, at in groups.items()])
