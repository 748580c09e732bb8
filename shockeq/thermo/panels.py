"""The functions of many species as polynomials in ln T, which are far quicker to ask.

The range of T is cut into narrow panels, and also wherever a species' data have a join.
On each, a polynomial through Chebyshev's nodes meets a smooth function to rounding
error. All the species then take one matrix product, however their functions were found.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from shockeq.core.arrays import Floats
from shockeq.core.chunks import even_parts
from shockeq.thermo.functions import Functions

# These suit the sharpest feature, the peak that Rydberg levels give an atom's Cp.
WIDTH = 0.25  # of ln T
_TERMS = 16
NODES = chebpts1(_TERMS)
_EXPONENTS = np.arange(_TERMS)[:, None]
_FEW = 16  # temperatures
_AT_ONCE = 48  # panels, as a thousand species have hundreds


class Panels:
    """Some `functions` of T (K). They are asked themselves outside `low` to `high`."""

    def __init__(
        self,
        functions: Callable[[Floats], Functions],
        low: float,
        high: float,
        joins: Iterable[float],
    ) -> None:
        """Take the temperatures at which they are not smooth as `joins`."""
        even = np.geomspace(low, high, int(np.log(high / low) / WIDTH) + 2)
        self._functions = functions
        self._edges = np.array(
            sorted({*even.tolist(), *(T for T in joins if low < T < high)})
        )
        starts, ends = self._edges[:-1], self._edges[1:]
        middles, half_widths = np.sqrt(starts * ends), np.log(ends / starts) / 2
        T = middles[:, None] * np.exp(half_widths[:, None] * NODES)
        # For each panel, by function and species, and by power.
        self._coefficients: list[Floats] = []
        for part in even_parts(len(T), _AT_ONCE):
            values = np.reshape(functions(T[part].ravel()), (-1, len(part), _TERMS))
            self._coefficients.extend(through_nodes(values.swapaxes(0, 1)))
        # The first and the last place are for what lies outside.
        self._middles = np.concatenate([[1.0], middles, [1.0]])
        self._scales = np.concatenate([[0.0], 1 / half_widths, [0.0]])

    def __call__(self, T: Floats) -> Functions:
        """Return the functions, species by temperature (K)."""
        place, order = self._edges.searchsorted(T), None
        if len(T) == 1 and 0 < (own := place.item()) < len(self._edges):
            x = math.log(T.item() / self._middles.item(own)) * self._scales.item(own)
            values = self._coefficients[own - 1].dot(x**_EXPONENTS).reshape(3, -1, 1)
            return Functions(values[0], values[1], values[2])
        if len(T) > 1 and (place[1:] < place[:-1]).any():
            order = place.astype(np.uint16).argsort(kind="stable")
            T, place = T[order], place[order]
        powers = powers_of(np.log(T / self._middles[place]) * self._scales[place])
        values = np.empty((len(self._coefficients[0]), len(T)))
        counts, start = np.bincount(place), 0
        for own in counts.nonzero()[0].tolist():
            run = slice(start, start := start + counts[own])
            if 0 < own < len(self._edges):
                np.matmul(
                    self._coefficients[own - 1], powers[:, run], out=values[:, run]
                )
            else:
                values[:, run] = np.concatenate(self._functions(T[run]))
        if order is not None:
            back = np.empty_like(order)
            back[order] = np.arange(len(order))
            values = values.take(back, axis=1)
        return Functions(*values.reshape(3, len(values) // 3, len(T)))


def through_nodes(values: Floats) -> Floats:
    """Return the coefficients of the powers, given values at the nodes (the last axis).

    They go by way of Chebyshev's series, as one matrix for both steps would lose digits.
    """
    to_series, to_powers = _conversions()
    return np.asarray(values @ to_series @ to_powers)


@cache
def _conversions() -> tuple[Floats, Floats]:
    to_series = np.linalg.inv(chebvander(NODES, _TERMS - 1)).T
    to_powers = np.eye(_TERMS)
    for n in range(2, _TERMS):  # T_n = 2 x T_(n-1) - T_(n-2), as cheb2poly is slow
        to_powers[n] = -to_powers[n - 2]
        to_powers[n, 1:] += 2 * to_powers[n - 1, :-1]
    return np.asarray(to_series), to_powers


def powers_of(x: Floats) -> Floats:
    """Return the powers (rows) of positions on a panel, which run from -1 to 1."""
    if len(x) <= _FEW:
        return np.asarray(x**_EXPONENTS)
    powers = np.empty((_TERMS, len(x)))
    powers[0], powers[1], known = 1.0, x, 2
    while known < _TERMS:
        np.multiply(
            powers[:known], powers[known - 1] * x, out=powers[known : 2 * known]
        )
        known *= 2
    return powers
