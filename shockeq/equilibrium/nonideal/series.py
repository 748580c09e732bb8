"""Equations of state on arrays: a virial series in thin gas, which blends into teqp's.

With tau = T_critical / T and delta = n / n_critical, an equation is

    alpha = series + w (teqp's - series),      series = sum of c_mj delta^m tau^e_j.

The c are fitted to teqp's equation, and the share w rises smoothly with ln delta. Those
equations run wild in a vapour that is far too cold for its density, as a driver gas may be.
So there w is 0 again, and the higher powers of tau bend to the first, which van der Waals's
gas has.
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

_COOL, _COLD = 1.3, 1.55  # the tau at which it starts to fall, and is 0 again
_BEND = 2.5  # the tau at which the powers bend
_STEEPER = np.maximum(EXPONENTS - 1, 0)
_LOGARITHMS = np.column_stack([EXPONENTS, _STEEPER / 4])
# tau f' / f and tau^2 f'' / f of each bent power f, by powers of how far it is bent.
_SLOPES = np.array([
    [EXPONENTS, -_STEEPER, 0 * _STEEPER],
    [EXPONENTS * (EXPONENTS - 1), -_STEEPER * (2 * EXPONENTS + 3), _STEEPER * (_STEEPER + 4)],
]).swapaxes(1, 2)  # fmt: skip
# The rows of an Alpha, from the terms of each order and their two derivatives in tau.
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
        self._terms = terms.reshape(-1, len(EXPONENTS))

    def isotherms(self, tau: Floats) -> Callable[[Floats, Integers], Floats]:
        """Return a function of delta at some of these points, which are in order.

        It gives the rows of an `Alpha`, by equation and point.
        """
        series = self.series(tau)

        def alpha(delta: Floats, some: Integers) -> Floats:
            rows = series(delta, some)
            dense = np.flatnonzero((delta > THIN) & (tau[some] < _COLD))
            if len(dense) and has_teqp():
                at = tau[some[dense]], delta[dense]
                rows[..., dense] = self._blended(rows[..., dense], *at)
            return rows

        return alpha

    def series(self, tau: Floats) -> Callable[[Floats, Integers], Floats]:
        """Return the `isotherms` of the series alone."""
        count = len(self._equations)
        warm = 1 / (1 + np.square(np.square(tau / _BEND)))
        cool, powers = 1 - warm, np.empty((3, len(EXPONENTS), len(tau)))
        np.exp(_LOGARITHMS @ np.log([tau, warm]), out=powers[0])
        np.matmul(_SLOPES, [warm**0, cool, cool * cool], out=powers[1:])
        powers[1:] *= powers[0]
        table = (self._terms @ powers).reshape(3, len(ORDERS), count, len(tau))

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
        if delta.min() > DENSE and tau.max() < _COOL:
            return rows
        (v0, v1, v2), (u0, u1, u2) = _step(delta, THIN, DENSE), _step(tau, _COLD, _COOL)
        more = rows - series
        more[[2, 4]] = v0 * more[[2, 4]] + v1 * [2 * more[1], more[3]]
        more[2] += v2 * more[0]
        more[1] = v0 * more[1] + v1 * more[0]
        more[[0, 3, 5]] *= v0
        series += u0 * more
        series[3:] += u1 * [more[0], more[1], 2 * more[3]]
        series[5] += u2 * more[0]
        return series


def _step(x: Floats, start: float, end: float) -> tuple[Floats, Floats, Floats]:
    """Return s, x s' and x^2 s'' of a step in ln x, which has three continuous slopes."""
    width = np.log(end / start)
    u = (np.log(x / start) / width).clip(0, 1)
    bell = u * (1 - u)
    slope = 140 / width * bell**3
    bend = 420 / width**2 * bell**2 * (1 - 2 * u)
    return u**4 * (35 - u * (84 - u * (70 - 20 * u))), slope, bend - slope
