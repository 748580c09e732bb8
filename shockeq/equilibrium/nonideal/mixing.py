"""The residual energy of a mixture of fluids, by the multi-fluid model.

For the fractions y (Kunz and Wagner 2012, J. Chem. Eng. Data 57, 3032),

    alpha = sum y_i alpha_i(tau, delta) + sum over the pairs of y_i y_j F_ij alpha_ij,

where tau = T_r / T and delta = n v_r. Each of T_r and v_r is, with its own beta and gamma,

    Y_r = sum y_i^2 Y_i + sum over the pairs of 2 beta gamma Y_ij (y_i y_j + (1 - beta^2) q),

    q = y_i^2 y_j / (beta^2 y_i + y_j).

T_ij is the geometric mean of the two critical temperatures, and v_ij Lorentz's mean volume.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.equilibrium.nonideal.fluids import Fluids
from shockeq.equilibrium.nonideal.residual import Alpha
from shockeq.equilibrium.nonideal.series import Equations


class Potentials(NamedTuple):
    """A mole of gas, and the residual mu / kT of its fluids (rows).

    Attributes:
        by_amounts: the slopes of mu in the moles of each fluid, at a fixed volume.
        by_T: their slopes in ln T.
    """

    alpha: Alpha
    mu: Floats
    by_amounts: Floats
    by_T: Floats


class Blend:
    """The `FrozenTerm` of some fluids, at each of a row of points. n is in mol/m^3.

    Attributes:
        T_critical, n_critical: the reducing state, which in a pure fluid is about those.
    """

    def __init__(self, fluids: Fluids, x: Floats) -> None:
        """Take the mole fractions x of the fluids' species, by points."""
        self._rule, self.amounts = _rule_of(fluids), fluids.amounts(x)
        self._total = np.add.reduce(self.amounts)
        self._y = y = self.amounts / self._total
        # Y_r is of the second degree in y, so its curvatures give its slopes and itself.
        self._curvatures = self._rule.curvatures(y)
        self._slopes = np.einsum("rklp,lp->rkp", self._curvatures, y)
        self._reducing = np.einsum("rkp,kp->rp", self._slopes, y) / 2
        self.T_critical = self._reducing[0]
        self.n_critical = 1 / (self._reducing[1] * self._total)

    def isotherms(
        self, T: Floats, points: Integers
    ) -> Callable[[Floats, Integers], Floats]:
        """Return the rows of an Alpha at T (K), by n at some of these points."""
        each = self._rule.equations.isotherms(self.T_critical[points] / T)
        critical, shares = self.n_critical[points], self._shares[:, points]

        def alpha(n: Floats, some: Integers) -> Floats:
            at = slice(None) if len(some) == len(T) else some
            rows = each(n / critical[at], some)
            return np.asarray(np.einsum("afp,fp->ap", rows, shares[:, at]))

        return alpha

    def potentials(self, T: Floats, n: Floats) -> Potentials:
        """Return the residual energy at T (K) and n, and its slopes in the amounts."""
        rule, y, count = self._rule, self._y, len(self._y)
        each = rule.equations.isotherms(self.T_critical / T)
        rows = each(n / self.n_critical, np.arange(len(T)))
        alpha = np.einsum("afp,fp->ap", rows, self._shares)
        _, a01, a02, a10, a11, a20 = alpha / self._total
        # The slopes of ln tau and ln delta in each amount.
        tau, delta = self._slopes / self._reducing[:, None] - [[[2.0]], [[1.0]]]
        # Those of a00, a01 and a10, were tau and delta to stay.
        direct, half = rows[[0, 1, 3], :count], -a10 * (2 * tau + 1) - a01 * delta
        hessian = np.einsum(
            "rklp,rp->klp", self._curvatures, [a10, a01] / self._reducing
        )
        if len(rule.departing):
            departures = rows[[0, 1, 3], count:]
            pulls = np.einsum("dkp,adp->akp", rule.pairings @ y, departures)
            excess = np.einsum("akp,kp->ap", pulls, y)[:, None] / 2
            direct += pulls - excess
            half += excess[0] - pulls[0]
            hessian += np.tensordot(rule.pairings, departures[0], (0, 0))
        warming = direct[2] + a11 * delta + a20 * tau
        half = half[:, None] + (warming - a20 / 2 * tau)[:, None] * tau
        half += (direct[1] + a02 / 2 * delta)[:, None] * delta
        hessian += half
        hessian += half.swapaxes(0, 1)
        hessian /= self._total
        mu = direct[0] + a10 * tau + a01 * delta
        return Potentials(Alpha(*alpha), mu, hessian, -warming - a10 * tau)

    @cached_property
    def _shares(self) -> Floats:
        """How much of each equation a mole of gas has."""
        rule, y = self._rule, self._y
        first, second = rule.departing.T
        return np.vstack([self.amounts, rule.F * self.amounts[first] * y[second]])


class _Rule:
    """The figures of some fluids and of their pairs, as arrays.

    Attributes:
        equations: those of the fluids, and then the departure functions.
        departing: the two fluids of each of those.
        F: their factors, as a column.
        pairings: the same at their places in a symmetric matrix, one for each.
    """

    def __init__(self, fluids: Fluids) -> None:
        records, pairs, count = fluids.records, fluids.pairs, len(fluids.records)
        departures = {at: one.departure for at, one in pairs.items() if one.departure}
        equations = [one.equation for one in records]
        self.equations = Equations([*equations, *departures.values()])
        self.departing = np.array([*departures], dtype=np.intp).reshape(-1, 2)
        self.F = np.array([pairs[at].F for at in departures]).reshape(-1, 1)
        self.pairings = np.zeros((len(departures), count, count))
        for matrix, (i, j) in zip(self.pairings, departures, strict=True):
            matrix[i, j] = matrix[j, i] = pairs[i, j].F

        T = np.sqrt([one.T_critical for one in records])
        size = np.cbrt([1 / one.n_critical for one in records])
        plain = 2 * np.array([np.outer(T, T), (np.add.outer(size, size) / 2) ** 3])
        uneven = []
        for (i, j), pair in pairs.items():
            for row, (beta, gamma) in enumerate([pair[:2], pair[2:4]]):
                plain[row, [i, j], [j, i]] *= beta * gamma
                if beta != 1:
                    uneven.append(
                        (row, i, j, beta**2, plain[row, i, j] * (1 - beta**2))
                    )
        *places, squares, sizes = np.reshape(uneven, (-1, 5)).T
        self._uneven = rows, *fluids_at = np.array(places, np.intp)
        self._plain, self._squares = plain[..., None], squares[:, None]
        self._sizes = sizes[:, None]
        # What the pairs add to the diagonals, by their first and their second fluid.
        diagonals = np.arange(2 * count)[:, None]
        self._own = [2 * sizes * (diagonals == rows * count + at) for at in fluids_at]

    def curvatures(self, y: Floats) -> Floats:
        """Return the second derivatives of T_r (K) and v_r (m^3/mol) in the fractions y."""
        (rows, i, j), squares, each = self._uneven, self._squares, np.arange(len(y))
        s = y[i] / (squares * y[i] + y[j])
        t, both = 1 - squares * s, squares * s * s
        curvatures = np.repeat(self._plain, y.shape[1], axis=-1)
        mixed = self._plain[rows, i, j] + self._sizes * both * (1 + 2 * t)
        curvatures[rows, i, j] = curvatures[rows, j, i] = mixed
        own = self._own[0] @ (t * t * t) - self._own[1] @ (both * s)
        curvatures[:, each, each] += own.reshape(2, *y.shape)
        return curvatures


_rule_of = lru_cache(maxsize=64)(_Rule)
