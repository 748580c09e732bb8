"""How an ideal mixture in equilibrium answers a change of T or p.

The solver gives r, the response of each ln x to cooling (c) and to compression (p). The
definitions are those of Gordon and McBride, NASA RP-1311, on thermodynamic derivatives.
"""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.equilibrium.properties import mean
from shockeq.equilibrium.solver.solution import LEAST_STIFFNESS


class Derivatives(NamedTuple):
    """What reacting adds to cp / R, d ln V / d ln T, and -d ln V / d ln p."""

    reacting: Floats
    expansion: Floats
    compression: Floats


def of_gases(x: Floats, response: Floats, fixed_volume: bool) -> Derivatives:
    """Return them for gases alone, with an error that is the square of the response's.

    A response keeps the balances, and of all that do, it makes the mean of r^2 stationary.
    So each derivative is written as such a mean. With w the response of u, at a given p,

        Q_ab = <r_a r_b> - w_a <r_b> - w_b <r_a>,
        reacting = Q_cc,   expansion = 1 + Q_cp,   compression = 1 + Q_pp.

    At a given volume w is 0, and the same Q give the slopes that `_by_volume` takes.
    """
    cooling, squeeze = response[0, :-1], response[1, :-1]
    x_c, x_p = x * cooling, x * squeeze
    Q_cc, Q_cp, Q_pp = mean(x_c, cooling), mean(x_c, squeeze), mean(x_p, squeeze)
    if fixed_volume:
        return _by_volume(Q_cc - Q_cp, 1 - Q_pp + Q_cp, 1 - Q_pp)
    w_c, w_p = response[0, -1], response[1, -1]
    r_c, r_p = np.add.reduce(x_c), np.add.reduce(x_p)
    return Derivatives(
        Q_cc - 2 * w_c * r_c, 1 + Q_cp - w_c * r_p - w_p * r_c, 1 + Q_pp - 2 * w_p * r_p
    )


def with_phases(
    gases: int, x: Floats, h: Floats, response: Floats, fixed_volume: bool
) -> Derivatives:
    """Return them where phases follow so many gases, given H / RT of each.

    reacting = <h d ln(Z x) / d ln T>,
    expansion = 1 + d ln Z / d ln T,    compression = 1 - d ln Z / d ln p.
    """
    cooling, squeeze = response[:2]
    if not fixed_volume:
        reacting = cooling[-1] * mean(x, h) - mean(x, h, cooling[:-1])
        return Derivatives(reacting, 1 + cooling[-1], 1 + squeeze[-1])
    by_T, gas = (squeeze - cooling)[:-1], x[:gases]
    P_T, P_rho = 1 + mean(gas, by_T[:gases]), 1 + mean(gas, squeeze[:gases])
    return _by_volume(mean(x, h, by_T), P_T, P_rho)


def _by_volume(heat: Floats, P_T: Floats, P_rho: Floats) -> Derivatives:
    """Return them from <h d ln n / d ln T> and the slopes of ln p in ln T and in ln rho.

    While a liquid boils, those at constant p are infinite, and only this way is cv kept:

        expansion = P_T / P_rho,   compression = 1 / P_rho,   cp = cv + R P_T^2 / P_rho.
    """
    compression = 1 / np.maximum(P_rho, LEAST_STIFFNESS)
    expansion = P_T * compression
    return Derivatives(heat - P_T + P_T * expansion, expansion, compression)
