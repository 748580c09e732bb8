"""Equations of state on arrays: a virial series in thin gas, which blends into teqp's.

With tau = T_critical / T and delta = n / n_critical, an equation is

    alpha = series + w (teqp's - series),      series = sum of c_mj delta^m t^e_j.

The c are fitted to teqp's equation. t is tau, but levels off in gas too cold to exist for
long, where those equations run wild. The share w rises smoothly with ln delta.
"""

from collections.abc import Callable, Sequence
from functools import cache
from importlib.util import find_spec

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.equilibrium.nonideal.fluids import Equation

ORDERS = np.arange(1, 5)
EXPONENTS = np.array([-0.5, 0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 11, 14])
THIN, DENSE = 0.05, 0.15  # the delta at which w is 0 and 1

_MOST_T = 3.0
_WIDTH = np.log(DENSE / THIN)
# The rows of an Alpha, from the terms of each order and their two slopes in ln t.
_ROWS = np.array(
    [
        np.kron(np.eye(3)[slope], factors)
        for slope, factors in [
            *((0, ORDERS**0), (0, ORDERS), (0, ORDERS * (ORDERS - 1))),
            *((1, ORDERS**0), (1, ORDERS), (2, ORDERS**0)),
        ]
    ]
)


@cache
def has_teqp() -> bool:
    """Tell whether dense gas has its equations. Without them, the series goes on."""
    return find_spec("teqp") is not None


class Equations:
    """Some equations of state, to be evaluated together."""

    def __init__(self, equations: Sequence[Equation]) -> None:
        self._equations = equations
        terms = np.array([one.series for one in equations]).swapaxes(0, 1)
        slopes = [terms * EXPONENTS**order for order in range(3)]
        self._terms = np.reshape(slopes, (-1, len(EXPONENTS)))

    def isotherms(self, tau: Floats) -> Callable[[Floats, Integers], Floats]:
        """Return a function of delta at some of these points, which are in order.

        It gives the rows of an `Alpha`, by equation and point.
        """
        series = self.series(tau)

        def alpha(delta: Floats, some: Integers) -> Floats:
            rows = series(delta, some)
            if len(dense := np.flatnonzero(delta > THIN)) and has_teqp():
                at = tau[some[dense]], delta[dense]
                rows[..., dense] = self._blended(rows[..., dense], *at)
            return rows

        return alpha

    def series(self, tau: Floats) -> Callable[[Floats, Integers], Floats]:
        """Return the `isotherms` of the series alone."""
        count = len(self._equations)
        rise = 1 / (1 + np.square(np.square(tau / _MOST_T)))  # d ln t / d ln tau
        powers = np.exp(EXPONENTS[:, None] * (np.log(tau) + np.log(rise) / 4))
        table = (self._terms @ powers).reshape(3, len(ORDERS), count, len(tau))
        table[2] *= rise
        table[2] += (4 * rise - 5) * table[1]
        table[1:] *= rise

        def alpha(delta: Floats, some: Integers) -> Floats:
            own = table if len(some) == len(tau) else table[..., some]
            square = delta * delta
            terms = own * np.array([delta, square, square * delta, square**2])[:, None]
            flat = terms.reshape(_ROWS.shape[1], count * len(some))
            return np.asarray((_ROWS @ flat).reshape(len(_ROWS), count, len(some)))

        return alpha

    def _blended(self, series: Floats, tau: Floats, delta: Floats) -> Floats:
        from shockeq.equilibrium.nonideal.reference import exact  # it imports teqp

        rows = np.stack([exact(one)(tau, delta) for one in self._equations], axis=1)
        if not (delta < DENSE).any():
            return rows
        # 1 - w is a step with three continuous derivatives.
        u = np.maximum(np.log(DENSE / delta) / _WIDTH, 0)
        share = u**4 * (35 - u * (84 - u * (70 - 20 * u)))
        slope = -140 / _WIDTH * (u * (1 - u)) ** 3
        bend = 420 / _WIDTH**2 * (u * (1 - u)) ** 2 * (1 - 2 * u)
        more = series - rows
        rows += share * more
        rows[[1, 4]] += slope * more[[0, 3]]
        rows[2] += 2 * slope * more[1] + (bend - slope) * more[0]
        return rows
