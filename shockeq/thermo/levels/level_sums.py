"""Sums over energy levels, at a cost that does not grow with their number.

The energy axis is cut into panels, each twice as wide as the last. On a panel
exp(-E/kT) is close to its polynomial through a dozen Chebyshev nodes, so each level's
weight can be moved onto those nodes, once. All species share the nodes: one table of
exponentials and one matrix product then give Q and its derivatives, to about 1e-8.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from shockeq.core.arrays import Floats
from shockeq.core.constants import BOLTZMANN, WAVENUMBER
from shockeq.thermo.functions import Functions

_DEGREE = 11
# Above the last edge, 3.3e6 cm^-1, the Boltzmann factor is under 1e-20 at 100,000 K.
_EDGES = WAVENUMBER * np.concatenate([[0.0], 100 * 2.0 ** np.arange(16)])
_PANELS = len(_EDGES) - 1

# These nodes include the ends, so neighbours share one and the ground level is exact.
_POSITIONS = chebpts2(_DEGREE + 1)
_NODES = np.append(
    _EDGES[:-1, None] + np.diff(_EDGES)[:, None] * (_POSITIONS[:-1] + 1) / 2, _EDGES[-1]
)
NODE_COUNT = len(_NODES)
_MOMENTS_TO_WEIGHTS = np.linalg.inv(chebvander(_POSITIONS, _DEGREE))

_FLOOR = -300.0  # of -E/kT. It keeps clear of subnormal numbers, which are slow.
_AT_ONCE = 1024  # temperatures


class Levels(NamedTuple):
    """Energies above the lowest level (J), and statistical weights."""

    energies: Floats
    weights: Floats


def node_weights(levels: Levels) -> Floats:
    """Return the weights at the shared nodes that have the same sums as `levels`.

    The weights may be several rows, for the same energies.
    """
    result = np.zeros((*levels.weights.shape[:-1], len(_NODES)))
    result[..., 0] = levels.weights[..., levels.energies == 0].sum(axis=-1)
    for panel in range(_PANELS):
        low, high = _EDGES[panel : panel + 2]
        inside = (levels.energies > low) & (levels.energies <= high)
        if inside.any():
            position = (2 * levels.energies[inside] - (low + high)) / (high - low)
            moments = levels.weights[..., inside] @ chebvander(position, _DEGREE)
            first = panel * _DEGREE
            result[..., first : first + _DEGREE + 1] += moments @ _MOMENTS_TO_WEIGHTS
    return result


class LevelSums:
    """The internal functions of several species, from a row of node weights each."""

    def __init__(self, weights: Floats) -> None:
        last = np.flatnonzero(weights.any(axis=0)).max(initial=0)
        # The very last node is left out, as its factor is always negligible.
        count = min(last // _DEGREE + 1, _PANELS) * _DEGREE
        self._kelvins = _NODES[:count] / BOLTZMANN
        powers = self._kelvins ** np.arange(3)[:, None, None]
        self._moments = (weights[:, :count] * powers).reshape(-1, count)

    def __call__(self, T: Floats) -> Functions:
        """Return the internal H/RT, S/R and Cp/R, species by temperature (K)."""
        sums = np.empty((len(self._moments), len(T)))
        for first in range(0, len(T), _AT_ONCE):
            part = slice(first, first + _AT_ONCE)
            exponents = np.outer(-1 / T[part], self._kelvins)
            factors = np.exp(np.maximum(exponents, _FLOOR, out=exponents))
            np.matmul(self._moments, factors.T, out=sums[:, part])
        q, h, cp = sums.reshape(3, len(sums) // 3, len(T))
        scale = 1 / (q * T)
        h *= scale
        return Functions(h=h, s=np.log(q) + h, cp=cp * scale / T - h**2)


def boltzmann_moments(T: Floats) -> Floats:
    """Return (E/kT)^0, ^1 and ^2 times exp(-E/kT), by node and temperature (K)."""
    u = np.outer(_NODES / BOLTZMANN, 1 / T)
    factors = np.exp(np.maximum(-u, _FLOOR))
    return np.array([factors, u * factors, u * u * factors])
