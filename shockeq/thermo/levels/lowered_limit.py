"""Atomic level sums that end, smoothly, at a lowered ionization limit.

With y the lowering of a neutral atom, a level of charge z goes when it is bound by less
than (z + 1) y. Sums with that hard cut-off are made at even steps of L = ln(y / Ry), and
joined by a cubic B-spline. Each level thus fades over a factor of about 1.5 either side
of its own cut-off, and Q has two continuous derivatives in L.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.library.disk_cache import remembered
from shockeq.library.records import Atom, Species
from shockeq.thermo.functions import Functions
from shockeq.thermo.levels.level_sums import NODE_COUNT, Levels, LevelSums, node_weights
from shockeq.thermo.levels.rydberg import (
    DEFAULT_CUTOFF,
    LAST_SHELL,
    atomic_levels,
    filled,
    quantum_numbers,
)

_STEP = 1 / 3
# No level fades at the first three knots, so below them Q is constant.
_KNOTS = -2 * np.log(LAST_SHELL + 0.5) + _STEP * (np.arange(32) - 2.51)

# The weights of four knots, by power of the position between the middle two.
_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_DERIVATIVE = np.diag(np.arange(1, 4), -1) / _STEP
_WITH_DERIVATIVES = np.hstack(
    [np.linalg.matrix_power(_DERIVATIVE.T, order) @ _SPLINE for order in range(3)]
)


def surviving(species: Species, L: Floats) -> Floats:
    """Return the share of each level (the last axis) that is left at each L."""
    first, weights = _spline(L)
    left = 1 - _losses(species)[first[:, None] + np.arange(4)]
    return np.asarray(np.einsum("kp,pkl->pl", np.maximum(weights[0], 0), left))


class LoweredSums:
    """The level sums of atoms and positive ions, each given with its next ion."""

    def __init__(self, pairs: Sequence[tuple[Species, Species | None]]) -> None:
        weights = np.reshape(
            [_node_weights(*pair) for pair in pairs], (-1, len(_KNOTS) + 2, NODE_COUNT)
        )
        self._count = len(pairs)
        self._default = LevelSums(weights[:, 0])
        self._sums = LevelSums(weights[:, 1:].reshape(-1, weights.shape[-1]))

    def at(self, T: Floats) -> "Isotherms":
        """Return the sums at the temperatures (K) of some points, ready for any L."""
        few, place = np.unique(T, return_inverse=True)
        table = self._sums.moments(few).reshape(
            3, self._count, (len(_KNOTS) + 1) * len(few)
        )
        return Isotherms(few, place, table, self._default(few))


class Isotherms(NamedTuple):
    """The level sums of some atoms at the temperatures of some points.

    Attributes:
        T: the distinct temperatures, K.
        place: the index in T of each point.
        table: the sums of (E/k)^n, by n, by atom, and by knot and temperature in one axis.
            On that axis the whole sum comes first, and then what each knot cuts off.
        default: the functions with the default cut-off.
    """

    T: Floats
    place: Integers
    table: Floats
    default: Functions


class LoweringEffect:
    """The change that a lowered limit makes to ln Q, by atom and point.

    Attributes:
        ln_q: the change from ln Q with the default cut-off.
        by_L, by_LL: the first and second derivative of that change in L.
    """

    def __init__(self, isotherms: Isotherms, L: Floats, points: Integers) -> None:
        self._isotherms, self._place = isotherms, isotherms.place[points]
        first, self._weights = _spline(L)
        knots = first + np.arange(1, 5)[:, None]
        self._columns = knots * len(isotherms.T) + self._place
        self._q, *slopes = self._moment(0, orders=3)
        self.by_L, curvature = (slope / self._q for slope in slopes)
        self.by_LL = curvature - self.by_L**2
        self.ln_q = np.log(self._q) - isotherms.default.ln_q.take(self._place, axis=1)

    @cached_property
    def thermal(self) -> tuple[Floats, Floats, Floats]:
        """The first and second slope of `ln_q` in ln T, and that of `by_L`.

        For any ln Q, the first is H / RT, and the second Cp / R - H / RT.
        """
        T, default = self._isotherms.T[self._place], self._isotherms.default
        scale = 1 / (self._q * T)
        h, h_by_L = self._moment(1, orders=2) * scale
        cp = self._moment(2, orders=1)[0] * scale / T - h**2
        more_h = h - default.h.take(self._place, axis=1)
        more_cp = cp - default.cp.take(self._place, axis=1)
        return more_h, more_cp - more_h, h_by_L - h * self.by_L

    def _moment(self, power: int, orders: int) -> Floats:
        """Return what is left of the sum of (E/k)^power, and its derivatives in L."""
        table = self._isotherms.table[power]
        losses = table.take(self._columns, axis=1)
        left = np.einsum("okp,akp->oap", -self._weights[:orders], losses)
        left[0] += table.take(self._place, axis=1)
        return np.asarray(left)


def _spline(L: Floats) -> tuple[Integers, Floats]:
    """Return the first of each point's four knots, and the weights by order and knot."""
    position = np.fmin(np.fmax((L - _KNOTS[1]) / _STEP, 0), len(_KNOTS) - 3.000001)
    first = position.astype(np.intp)
    t = position - first
    powers = np.array([np.ones_like(t), t, t**2, t * t**2])
    return first, (_WITH_DERIVATIVES.T @ powers).reshape(3, 4, -1)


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
