"""The feed at each point, as amounts of the components."""

from weakref import WeakKeyDictionary

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.chunks import Index, taken
from shockeq.equilibrium.solver.components import Basis

# A remainder this small, beside what it was left from, is of a stoichiometric feed.
_ROUNDING = 2e-15
_CANCELLING = 1e-3  # Above this, the order of a sum does not matter.


class Feed:
    """The mole fractions of the fed species (rows), by points. One column serves for all."""

    def __init__(self, x: Floats) -> None:
        self.x = x
        self._known: WeakKeyDictionary[Basis, Floats] = WeakKeyDictionary()

    def at(self, points: Index) -> "Feed":
        """Return the feed of some points."""
        return self if self.x.shape[1] == 1 else Feed(taken(self.x, points))

    def amounts(self, basis: Basis) -> Floats:
        """Return the moles of each component in a mole of feed. They may be negative.

        0.01 of propane to 0.05 of oxygen is stoichiometric, but not once it is rounded to
        binary, and in cold gas that excess of 1e-17 would swamp the true traces. So the
        species are added from the largest down, and those that cancel leave exactly 0.
        """
        if basis not in self._known:
            amounts, size = basis.fed.T @ self.x, np.abs(basis.fed.T) @ self.x
            if (np.abs(amounts) < _CANCELLING * size).any():
                amounts = self._largest_first(basis)
            self._known[basis] = amounts
        return self._known[basis]

    def _largest_first(self, basis: Basis) -> Floats:
        order = np.argsort(-self.x, axis=0, kind="stable")
        moles = np.take_along_axis(self.x, order, axis=0)
        amounts, size = np.zeros((2, len(basis.members), moles.shape[1]))
        for rows, its in zip(order, moles, strict=True):
            term = basis.fed.T[:, rows] * its
            amounts += term
            size += np.abs(term)
            cancelled = np.abs(amounts) < _ROUNDING * size
            amounts[cancelled] = size[cancelled] = 0.0
        return np.asarray(amounts)
