"""The equations of equilibrium, in a form that no trace species can make singular.

The unknowns are y, the logarithms of the components' mole fractions, and u, the
logarithm of the moles of feed in a mole of gas. Mass action gives every species:

    ln x_i = sum_j nu_ij y_j - (g_i - sum_j nu_ij g_j),   g = G/RT + ln(p/p0)

Each balance is written as ln(sum of positive terms) - ln(sum of negative terms) = 0,
the feed being one term. The last equation is ln(sum x) = 0 at a given pressure. At a
given volume it is u = 0, and x is then a partial pressure over the feed's pressure.
"""

import numpy as np

from shockeq.arrays import Booleans, Floats, Integers
from shockeq.columns import taken
from shockeq.equilibrium.components import Basis

# exp() is cut off here, and a sum that comes near a cut is taken again, shifted.
LN_FLOOR = -650.0
_SMALLEST_SUM = 1e-150
# Near a solution every pivot is far above this. Far from one, it averts a blow-up.
_SMALLEST_PIVOT = 1e-6
_NEARLY_EQUAL = 0.1


class Balances:
    """The equations at some points (the last axis), given ln x with u as a last row.

    Attributes:
        residual: the value of each equation.
        error: the size of the largest.
    """

    def __init__(self, basis: Basis, ln_terms: Floats, fixed_volume: bool) -> None:
        self.basis, self.ln_terms = basis, ln_terms
        self._fixed_volume = fixed_volume
        self._terms = ln_terms.clip(LN_FLOOR, -LN_FLOOR)
        np.exp(self._terms, out=self._terms)
        self._sums = sums = basis.sides @ self._terms
        self._ln_sums = np.log(sums)
        self._shifted: list[tuple[int, Integers, Integers, Floats]] = []
        if not _SMALLEST_SUM < sums.min() <= sums.max() < 1 / _SMALLEST_SUM:
            self._sum_again((sums < _SMALLEST_SUM) | (sums > 1 / _SMALLEST_SUM))
        self.residual = self._equations(self._ln_sums, ln_terms[-1])
        self.error = np.abs(self.residual).max(axis=0)

    def jacobian(self) -> Floats:
        """Return the derivatives of the equations (rows) in the unknowns (columns)."""
        basis = self.basis
        if not self._shifted and self.error.max() < _NEARLY_EQUAL:
            return self._jacobian_of_equal_sides()
        rates = (basis.moments @ self._terms).reshape(
            len(basis.sides), -1, len(self.error)
        )
        rates *= 1 / self._sums[:, None]
        for side, points, rows, shares in self._shifted:
            rates[side][:, points] = basis.slopes[:, rows] @ shares
        return self._equations(rates, basis.slopes[:, -1:])

    def _jacobian_of_equal_sides(self) -> Floats:
        """Return it for a third of the work, with an error that is the residual's."""
        moments, places = self.basis.paired_moments
        jacobian: Floats = (moments @ self._terms)[places]
        jacobian *= 1 / (self.basis.scales @ self._sums)[:, None]
        if self._fixed_volume:
            jacobian[-1] = self.basis.slopes[:, -1:]
        return jacobian

    def change(self, d_ln_x: Floats) -> Floats:
        """Return the change of the equations for a change in ln x alone."""
        sides, terms = self.basis.sides[:, :-1], self._terms[:-1]
        uniform = d_ln_x.shape[1] == 1
        rates = (sides * d_ln_x.T) @ terms if uniform else sides @ (terms * d_ln_x)
        rates /= self._sums
        for side, points, rows, shares in self._shifted:
            species = rows < len(terms)
            theirs = np.broadcast_to(d_ln_x, terms.shape)[rows[species, None], points]
            rates[side, points] = (theirs * shares[species]).sum(axis=0)
        return self._equations(rates, 0.0)

    def excess(self) -> Floats:
        """Return the most by which a balance outweighs its component, as a logarithm."""
        rows = self.basis.rows
        return np.asarray((self._ln_sums[: len(rows)] - self.ln_terms[rows]).max(0))

    def _sum_again(self, unsafe: Booleans) -> None:
        """Take some sums in units of their own largest term."""
        for side in np.flatnonzero(unsafe.any(axis=1)).tolist():
            weights = self.basis.sides[side]
            points, rows = np.flatnonzero(unsafe[side]), np.flatnonzero(weights)
            parts = taken(self.ln_terms, points)[rows] + np.log(weights[rows, None])
            largest = parts.max(axis=0, initial=-np.inf)
            parts = np.exp((parts - largest).clip(LN_FLOOR, 0.0))
            total = parts.sum(axis=0)
            self._ln_sums[side, points] = largest + np.log(total)
            self._shifted.append((side, points, rows, parts / total))

    def _equations(self, of_sums: Floats, of_u: Floats | float) -> Floats:
        count = len(self.basis.members)
        result = np.empty((count + 1, *of_sums.shape[1:]))
        np.subtract(of_sums[:count], of_sums[count:-1], out=result[:count])
        result[count] = of_u if self._fixed_volume else of_sums[-1]
        return result


def solve_linear(matrix: Floats, right: Floats) -> Floats:
    """Solve a small system at every point (the last axis). Both inputs are spoilt.

    `right` has one column or several. Pivoting is not needed, as each component
    dominates its own balance, and LAPACK would spend its time in calls, one a point.
    """
    size = len(matrix)
    for k in range(size):
        scale = 1 / matrix[k, k].clip(_SMALLEST_PIVOT, np.inf)
        right[k] *= scale
        if k + 1 < size:
            row, column = matrix[k, k + 1 :], matrix[k + 1 :, k, None]
            row *= scale
            matrix[k + 1 :, k + 1 :] -= column * row
            right[k + 1 :] -= column * right[k]
    for k in range(size - 1, 0, -1):
        right[:k] -= matrix[:k, k, None] * right[k]
    return right
