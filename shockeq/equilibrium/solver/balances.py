"""The equations of equilibrium, in a form that no trace species can make singular.

The unknowns are y, the logarithms of the components' mole fractions, and u, the
logarithm of the moles of feed in a mole of gas. Mass action gives every species:

    ln x_i = sum_j nu_ij y_j - (g_i - sum_j nu_ij g_j),   g = G/RT + ln(p/p0)

That is the condition of least free energy (Miner's 1968 thesis, Appendix A). What is
left is the balance of each component j, sum_i nu_ij x_i - c_j exp(u) = 0, written as

    r_j = ln(sum of its positive terms) - ln(sum of its negative terms) = 0.

The last equation is ln(sum x) = 0 at a given pressure. At a given volume it is u = 0,
and x is then a partial pressure over the feed's pressure.
"""

import numpy as np

from shockeq.core.arrays import (
    Booleans,
    Floats,
    Integers,
    greatest,
    largest_size,
    least,
)
from shockeq.core.chunks import taken
from shockeq.equilibrium.solver.components import Basis
from shockeq.equilibrium.solver.elimination import solve_linear, solve_symmetric

# A sum that comes near the bounds of exp() is taken again, shifted.
_SMALLEST_SUM = 1e-150
_NEARLY_MET = 0.1
# The symmetric form has half the arithmetic but twice the calls, so it needs many points.
_WORTH_SYMMETRY = 400
_LN_FLOOR = -650.0


def bounded_exp(logarithms: Floats) -> Floats:
    """Return exp(), kept clear of overflow and of subnormal numbers, which are slow."""
    values: Floats = logarithms.clip(_LN_FLOOR, -_LN_FLOOR)
    return np.exp(values, out=values)


class Balances:
    """The equations at some points (the last axis), given ln x with u as a last row.

    Attributes:
        terms: `bounded_exp` of those `ln_terms`.
        residual: the value of each equation.
        error: the size of the largest.
        worst: the largest of those.
    """

    def __init__(
        self,
        basis: Basis,
        ln_terms: Floats,
        terms: Floats,
        fixed_volume: bool,
        amounts: Floats,
    ) -> None:
        """Take the `amounts` of the components in the feed."""
        self.basis, self.ln_terms, self.terms = basis, ln_terms, terms
        self._fixed_volume, self._count = fixed_volume, len(basis.members)
        self._amounts = amounts
        # The feed's weights in the sums, and its terms there.
        self._feed = np.maximum(np.concatenate([-amounts, amounts]), 0)
        self._fed = self._feed * terms[-1]
        sums = basis.sides.dot(terms[:-1])
        sums[:-1] += self._fed
        self._sums = sums
        self._shifted: list[tuple[int, Integers, Integers, Floats]] = []
        self._ln_sums: Floats | None = None
        if _SMALLEST_SUM < least(sums) and greatest(sums) < 1 / _SMALLEST_SUM:
            self.residual = np.log(self._equations(sums, terms[-1], np.divide))
        else:
            self._ln_sums = self._shifted_logarithms()
            self.residual = self._equations(self._ln_sums, ln_terms[-1])
        self.error = largest_size(self.residual)
        self.worst = greatest(self.error)

    def step(self) -> Floats:
        """Return the changes of the unknowns that change the equations by their residual."""
        basis, few = self.basis, len(self.error) < _WORTH_SYMMETRY
        if few or self._shifted or not self.worst < _NEARLY_MET:
            return solve_linear(self.jacobian(), self.residual[:, None])[:, 0]
        # Taking each balance's sides as equal errs by the residual, as Newton's does.
        triangle, count, sums = (
            basis.triangle @ self.terms[:-1],
            self._count,
            self._sums,
        )
        triangle[basis.by_u[:-1]] = self._amounts * self.terms[-1]
        # A balance's size favours the side without the feed, which is the one that changes.
        share, scales = (1 + np.sign(self._amounts)) / 2, sums[count:].copy()
        scales[:-1] += share * (sums[:count] - scales[:-1])
        if self._fixed_volume:
            # The last row now says that u changes by just its own forcing.
            triangle[basis.by_u], triangle[-1], scales[-1] = 0, -1, 1
        forcing = self.residual * scales
        scales[-1] *= -1
        moves = solve_symmetric(triangle, forcing, scales)
        moves[-1] *= -1
        return moves

    def slopes_in_u(self) -> Floats:
        """Return those of `ln_terms` in the u that a fixed volume holds."""
        unit = np.zeros_like(self.residual[:, None])
        unit[-1] = 1.0
        return np.asarray(
            self.basis.to_terms @ solve_linear(self.jacobian(), unit)[:, 0]
        )

    def jacobian(self) -> Floats:
        """Return the derivatives of the equations (rows) in the unknowns (columns)."""
        basis = self.basis
        rates = basis.rates(self.terms[:-1])
        rates[:-1, -1] = self._fed
        rates /= self._sums[:, None]
        for side, points, rows, shares in self._shifted:
            rates[side][:, points] = basis.slopes[:, rows] @ shares
        return self._equations(rates, basis.slopes[:, -1:])

    def outweighed(self, factor: float) -> Booleans:
        """Return where a balance is so many times its own component."""
        rows, count = self.basis.rows, self._count
        if self._ln_sums is None:
            beyond = self._sums[:count] > factor * self.terms.take(rows, axis=0)
        else:
            beyond = self._ln_sums[:count] > np.log(factor) + self.ln_terms[rows]
        return np.asarray(np.logical_or.reduce(beyond))

    def _shifted_logarithms(self) -> Floats:
        """Return ln of each sum, taking extreme ones in units of their largest term."""
        ln_sums: Floats = np.log(self._sums)
        unsafe = np.abs(ln_sums) > -np.log(_SMALLEST_SUM)
        for side in np.flatnonzero(unsafe.any(axis=1)).tolist():
            points = np.flatnonzero(unsafe[side])
            weights = np.zeros((len(self.terms), len(points)))
            weights[:-1] = self.basis.sides[side, :, None]
            if side < len(self._feed):
                weights[-1] = np.broadcast_to(self._feed, self._fed.shape)[side, points]
            rows = np.flatnonzero(weights.any(axis=1))
            parts = taken(self.ln_terms, points)[rows] + np.log(weights[rows])
            largest = parts.max(axis=0, initial=-np.inf)
            parts = bounded_exp(parts - largest)
            total = parts.sum(axis=0)
            ln_sums[side, points] = largest + np.log(total)
            self._shifted.append((side, points, rows, parts / total))
        return ln_sums

    def _equations(
        self, of_sums: Floats, of_u: Floats, less: np.ufunc = np.subtract
    ) -> Floats:
        count = self._count
        result: Floats = less(
            of_sums[: count + 1], of_sums[count:]
        )  # but for its last row
        result[count] = of_u if self._fixed_volume else of_sums[-1]
        return result
