"""How an equilibrium at a fixed volume shifts, as the g of its species change.

Take a change a relative to the components: a'_i = a_i - sum_j nu_ij a_j. With < > for a sum
over the gases that is weighted by x, mass action and the balances give their amounts N:

    d ln N_i = sum_j nu_ij y_j - a'_i,      <nu nu> y = <nu a'>.

A phase among the components has y = 0, and takes up what its balance leaves. So a second
change b moves the sum of a_i N_i by -Q_ab for each mole of gas, where

    Q_ab = <a' b'> - <a' nu> <nu nu>^-1 <nu b'>.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import Index, as_index, fill, put, taken
from shockeq.equilibrium.solver.components import Basis, Groups, Stoichiometry

# A pivot is at least its component's x, which only a rough trial leaves so far outweighed.
_LEAST_PIVOT, _TINY = 1e-10, 1e-290


class Response:
    """That of the first so many `gases`, at the mole fractions x of a solution.

    Attributes:
        shifts: -Q, by two of the `changes` and by points. One column of a change serves all.
    """

    def __init__(
        self,
        stoichiometry: Stoichiometry,
        groups: Groups,
        x: Floats,
        gases: int,
        changes: Sequence[Floats],
    ) -> None:
        self._x, self._gases, count = x, gases, stoichiometry.balances
        self._groups = [
            (stoichiometry.basis(members), as_index(points))
            for members, points in groups.items()
        ]
        varying = [a for a, one in enumerate(changes) if one.shape[1] > 1]
        places = _pairs(count + len(changes), tuple(count + a for a in varying))[2]
        sums = np.empty((places.max() + 1, x.shape[1]))
        if sum(map(len, groups.values())) < x.shape[1]:
            sums[:] = np.nan
        for basis, at in self._groups:
            fill(sums, at, self._sums, basis, at, changes, varying)
        # Cholesky's factor of <nu nu>, beside what it makes of each <nu a'>.
        self._factor = factor = sums.take(places[:count], axis=0)
        for k in range(count):
            row = factor[k, k:]
            least = _LEAST_PIVOT * row[0] + _TINY
            if k:
                row -= np.einsum("jp,jap->ap", factor[:k, k], factor[:k, k:])
            np.maximum(row[0], least, out=row[0])
            row *= 1 / np.sqrt(row[0])
        self.shifts: Floats = np.einsum(
            "jap,jbp->abp", factor[:, count:], factor[:, count:]
        )
        for row, its in zip(self.shifts, places[count:, count:], strict=True):
            row -= sums.take(its, axis=0)

    def of_components(self, amounts: Floats) -> Floats:
        """Return y of each point's components, for some `amounts` (rows) of the changes."""
        factor = self._factor
        return self._back(np.einsum("jap,ap->jp", factor[:, len(factor) :], amounts))

    def __call__(self, change: Floats) -> Floats:
        """Return d ln N of each species for any change. It is 0 for an absent phase."""
        factor, gases = self._factor, self._gases
        shift, y = np.zeros(self._x.shape), np.zeros(factor[:, 0].shape)
        for basis, at in self._groups:
            own = -basis.relative(taken(np.broadcast_to(change, shift.shape), at))
            put(shift[:gases], at, own[:gases])
            put(y, at, -self._nu(basis).T @ taken(shift[:gases] * self._x[:gases], at))
        for k in range(len(y)):
            y[k] = (y[k] - np.einsum("jp,jp->p", factor[:k, k], y[:k])) / factor[k, k]
        y = self._back(y)
        for basis, at in self._groups:
            own, x = taken(shift, at), taken(self._x, at)
            own[:gases] += self._nu(basis) @ taken(y, at)
            if len(rows := basis.rows[is_phase := basis.rows >= gases]):
                lost = basis.nu[:gases, is_phase].T @ (x * own)[:gases]
                own[rows] = np.where(x[rows] > 1e-250, -lost / x[rows], 0.0)
            put(shift, at, own)
        return shift

    def _back(self, y: Floats) -> Floats:
        factor, count = self._factor, len(y)
        for k in reversed(range(count)):
            y[k] /= factor[k, k]
            y[:k] -= factor[:k, k] * y[k]
        return y

    def _nu(self, basis: Basis) -> Floats:
        """Return how much of each gaseous component makes each gas."""
        return np.asarray(basis.nu[: self._gases] * (basis.rows < self._gases))

    def _sums(
        self,
        basis: Basis,
        at: Index,
        changes: Sequence[Floats],
        varying: list[int],
        out: Floats | None = None,
    ) -> Floats:
        """Return the sums < > of all products of the nu and the a', at some points."""
        gases, count, x = (
            self._gases,
            len(basis.rows),
            taken(self._x[: self._gases], at),
        )
        # Where both are the same at all points, one product of matrices does for all pairs.
        fixed = np.concatenate([one[:, :1] for one in changes], axis=1)
        fixed = np.concatenate([self._nu(basis), basis.relative(fixed)[:gases]], 1).T
        first, second, places = _pairs(len(fixed), tuple(count + a for a in varying))
        sums = np.empty((places.max() + 1, x.shape[1])) if out is None else out
        np.matmul(fixed[first] * fixed[second], x, out=sums[: len(first)])
        others = []
        fixed, row = fixed[first[first == second]], len(first)
        for a in varying:
            others.append(basis.relative(taken(changes[a], at))[:gases])
            weighted = x * others[-1]
            np.matmul(fixed, weighted, out=sums[row : (row := row + len(fixed))])
            for other in others:
                np.einsum("ip,ip->p", weighted, other, out=sums[row])
                row += 1
        return sums


@cache
def _pairs(count: int, varying: tuple[int, ...]) -> tuple[Integers, Integers, Integers]:
    """Return the pairs of rows that do not vary, and the place of each pair among all.

    Each varying row follows those pairs, with the others and then with its like.
    """
    fixed = [row for row in range(count) if row not in varying]
    order = np.array([*fixed, *varying])
    first, second = (order[one] for one in np.tril_indices(count))
    places = np.empty((count, count), np.intp)
    places[first, second] = places[second, first] = np.arange(len(first))
    among = len(fixed) * (len(fixed) + 1) // 2
    return first[:among], second[:among], places
