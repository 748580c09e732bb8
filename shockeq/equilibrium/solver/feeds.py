"""Feeds that differ from point to point, in the shares of the same few species."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import Index, taken
from shockeq.equilibrium.solver.components import Basis

# A remainder this small, beside what it was left from, is of a stoichiometric feed.
_ROUNDING = 2e-15


class Feeds(NamedTuple):
    """The `moles` of some species (`rows`) at each point. All are above zero."""

    rows: Integers
    moles: Floats

    def at(self, points: Index) -> "Feeds":
        """Return those of some points."""
        return Feeds(self.rows, taken(self.moles, points))

    def amounts(self, basis: Basis, points: Index) -> Floats:
        """Return what `basis.amounts` is for one feed, with a column for each point."""
        nu, moles = basis.nu[self.rows].T, taken(self.moles, points)
        amounts: Floats = nu @ moles
        amounts[np.abs(amounts) < _ROUNDING * (np.abs(nu) @ moles)] = 0.0
        return amounts
