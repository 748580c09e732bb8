"""Atomic level sums that end, smoothly, at a lowered ionization limit.

With y the lowering of a neutral atom, a level of charge z goes when it is bound by less
than (z + 1) y. Sums with that hard cut-off are made at even steps of L = ln(y / Ry), and
joined by a cubic B-spline. Each level thus fades over a factor of about 1.5 either side
of its own cut-off, and Q has two continuous derivatives in L.

Between two knots, and on a narrow panel of ln T, Q over the default one is a polynomial in
both. The points of such a cell take one matrix product, for all the atoms.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import Index
from shockeq.library.disk_cache import remembered
from shockeq.library.records import Atom, Species
from shockeq.thermo.levels.level_sums import (
    NODE_COUNT,
    Levels,
    boltzmann_moments,
    node_weights,
)
from shockeq.thermo.levels.rydberg import (
    DEFAULT_CUTOFF,
    LAST_SHELL,
    atomic_levels,
    filled,
    quantum_numbers,
)
from shockeq.thermo.panels import NODES, WIDTH, powers_of, through_nodes

_CACHED_NUMBERS = 2**21
_WORTH_A_LOOK = 4000  # ions times points
_ROUNDING = 1e-13  # of the second slopes, which are a thousand times ln Q's change
_STEP = 1 / 3
# No level fades at the first three knots, so below them Q is constant.
_KNOTS = -2 * np.log(LAST_SHELL + 0.5) + _STEP * (np.arange(32) - 2.51)

# The weights of four knots, by power of the position between the middle two.
_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_DERIVATIVE = np.diag(np.arange(1, 4), -1) / _STEP


def surviving(species: Species, L: Floats) -> Floats:
    """Return the share of each level (the last axis) that is left at each L."""
    first, t = _place(L)
    left = 1 - _losses(species)[first[:, None] + np.arange(4)]
    weights = np.maximum(np.vander(t, 4, increasing=True) @ _SPLINE, 0)
    return np.asarray(np.einsum("pk,pkl->pl", weights, left))


class LoweringEffect(NamedTuple):
    """The change that a lowered limit makes to ln Q, by atom and point.

    Attributes:
        ln_q: the change from ln Q with the default cut-off.
        by_L, by_LL: the first and second derivative of that change in L.
        by_T, by_TT: likewise in ln T. For any ln Q, they are H / RT and Cp / R - H / RT.
        by_LT: that of `by_L` in ln T.
    """

    ln_q: Floats
    by_L: Floats
    by_T: Floats
    by_LL: Floats
    by_TT: Floats
    by_LT: Floats


class LoweredSums:
    """The level sums of atoms and positive ions, each given with its next ion."""

    def __init__(self, pairs: Sequence[tuple[Species, Species | None]]) -> None:
        weights = np.reshape(
            [_node_weights(*pair) for pair in pairs], (-1, len(_KNOTS) + 2, NODE_COUNT)
        )
        self._weights, self._rows = weights.swapaxes(0, 1), 6 * len(pairs)
        self._is_ion = np.array([one.charge > 0 for one, _ in pairs], dtype=bool)
        kept = max(32, _CACHED_NUMBERS // (4 * len(NODES) * (self._rows + 1)))
        self._cell = lru_cache(kept)(self._polynomials)

    def counting(self, T: Floats, L: Floats) -> Index:
        """Return the atoms, less any ions that the lowering L leaves alone at all T (K).

        A neutral always counts, since it may outnumber the charges by any factor.
        """
        if len(T) * self._is_ion.sum() < _WORTH_A_LOOK:
            return slice(None)
        # Q falls as L rises, so the two ends of L bound the effect, in the hottest gas.
        ends = np.array([np.fmin.reduce(L), np.fmax.reduce(L)])
        most = self(np.full(2, np.fmax.reduce(T)), ends)
        is_nil = np.abs(most).max(axis=(0, 2)) < _ROUNDING
        return np.flatnonzero(~(is_nil & self._is_ion))

    def __call__(
        self, T: Floats, L: Floats, atoms: Index = slice(None)
    ) -> LoweringEffect:
        """Return the effect of the lowering L at T (K), on some of the atoms."""
        rows = np.arange(self._rows).reshape(6, -1)[:, atoms].ravel()
        position, (first, t) = np.log(T) / WIDTH, _place(L)
        panel = position.astype(np.intp)
        cells = (panel * len(_KNOTS) + first).astype(np.uint16)
        order = cells.argsort(kind="stable")
        terms: Floats = np.empty((4, len(NODES), len(T)))
        terms[0], t = powers_of((2 * (position - panel) - 1)[order]), t[order]
        for power in range(3):
            np.multiply(terms[power], t, out=terms[power + 1])
        terms = terms.reshape(4 * len(NODES), len(T))
        ratios: Floats = np.empty((len(rows), len(T)))
        counts, start = np.bincount(cells), 0
        for cell in counts.nonzero()[0].tolist():
            run = slice(start, start := start + counts[cell])
            np.matmul(self._cell(cell)[rows], terms[:, run], out=ratios[:, run])
        back = np.empty_like(order)
        back[order] = np.arange(len(order))
        ratios = ratios.take(back, axis=1).reshape(6, len(rows) // 6, len(T))
        ratios[1:] *= 1 / ratios[0]
        ratios[3:5] -= np.square(ratios[1:3])
        ratios[5] -= ratios[1] * ratios[2]
        np.log(ratios[0], out=ratios[0])
        return LoweringEffect(*ratios)

    def _polynomials(self, cell: int) -> Floats:
        """Return those of Q over the default one, and of its slopes as in `LoweringEffect`."""
        panel, first = divmod(cell, len(_KNOTS))
        T = np.exp(WIDTH * (panel + (NODES + 1) / 2))
        weights = self._weights[[0, 1, *range(first + 2, first + 6)]]
        factors = boltzmann_moments(T)
        moments = weights[:, None] @ factors  # by row, power of E / kT, atom and node
        q, h, square = moments[0]
        left = -np.tensordot(_SPLINE, moments[2:], 1)
        left[0] += moments[1]
        ratio, by_T, by_TT = left.swapaxes(0, 1) / q
        h, square = h / q, square / q
        by_T -= h * ratio
        by_TT -= square * ratio + (2 * h + 1) * by_T
        by_L, by_LT = (np.tensordot(_DERIVATIVE.T, one, 1) for one in (ratio, by_T))
        rows = [ratio, by_L, by_T, np.tensordot(_DERIVATIVE.T, by_L, 1), by_TT, by_LT]
        return through_nodes(np.swapaxes(rows, 1, 2)).reshape(
            self._rows, 4 * len(NODES)
        )


def _place(L: Floats) -> tuple[Integers, Floats]:
    """Return the first of each point's four knots, and its position between the middle two."""
    position = np.fmin(np.fmax((L - _KNOTS[1]) / _STEP, 0), len(_KNOTS) - 3.000001)
    first = position.astype(np.intp)
    return first, position - first


def _losses(species: Species) -> Floats:
    """Return the share of each level that is cut off at each knot (row)."""
    atom = species.best_data
    assert isinstance(atom, Atom)
    gone_at = -2 * np.log(quantum_numbers(species, atom.energies))
    lost = np.clip((_KNOTS[:, None] - gone_at) / _STEP + 0.5, 0, 1)
    return np.where(atom.energies > 0, lost, 0.0)


@remembered
def _node_weights(species: Species, ion: Species | None) -> Floats:
    """Return rows for the default sum, the whole filled one, and each knot's loss.

    Losses are kept, not what is left, so that a slope is exactly 0 where nothing fades.
    """
    complete = filled(species, ion)
    observed, atom = species.best_data, complete.best_data
    assert isinstance(observed, Atom) and isinstance(atom, Atom)
    shares = np.vstack([np.ones(len(atom.energies)), _losses(complete)])
    return np.vstack(
        [
            node_weights(atomic_levels(observed, species.charge, DEFAULT_CUTOFF)),
            node_weights(Levels(atom.energies, shares * atom.degeneracies)),
        ]
    )
