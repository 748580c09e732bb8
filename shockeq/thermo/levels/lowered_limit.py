"""Atomic level sums that end, smoothly, at a lowered ionization limit.

With y the lowering of a neutral atom, a level of charge z goes when it is bound by less
than (z + 1) y. Sums with that hard cut-off are made at even steps of L = ln(y / Ry), and
joined by a cubic B-spline. Each level thus fades over a factor of about 1.5 either side
of its own cut-off, and Q has two continuous derivatives in L.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.library.disk_cache import remembered
from shockeq.library.records import Atom, Species
from shockeq.thermo.levels.level_sums import (
    NODE_COUNT,
    Levels,
    LevelSums,
    functions_of,
    node_weights,
)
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
        self._sums = LevelSums(weights[:, :2].swapaxes(0, 1).reshape(-1, NODE_COUNT))
        self._whole = self._sums.weighted(weights[:, :2].swapaxes(0, 1))
        # No level is lost from the lowest panels.
        self._lowest = int(weights[:, 2:].any(axis=(0, 1)).argmax())
        powers = self._sums.weighted(np.ones((1, NODE_COUNT)))[..., self._lowest :]
        losses = weights[:, 2:, self._lowest : self._whole.shape[-1]].swapaxes(0, 1)
        self._losses = np.multiply(losses[:, None], powers, order="C")

    def at(self, T: Floats) -> "Isotherms":
        """Return the sums at the temperatures (K) of some points, ready for any L."""
        few, place = np.unique(T, return_inverse=True)
        factors = self._sums.factors(few)
        sums = self._whole.reshape(-1, factors.shape[1]) @ factors.T
        default, whole = sums.reshape(*self._whole.shape[:-1], len(few)).swapaxes(0, 1)
        h, s, cp = functions_of(default, few)
        own = np.array([*whole, s - h, h, cp])
        return Isotherms(few, place, own, factors[:, self._lowest :], self._losses)


class Isotherms(NamedTuple):
    """The level sums of some atoms at the temperatures of some points.

    Attributes:
        T: the distinct temperatures, K.
        place: the index in T of each point.
        own: by atom and T, the sums of (E/k)^0, ^1 and ^2 over all levels, and then ln Q,
            H / RT and Cp / R with the default cut-off.
        factors: exp(-E / kT), by T and node.
        losses: the weights of what each knot cuts off, by knot, power, atom and node.
    """

    T: Floats
    place: Integers
    own: Floats
    factors: Floats
    losses: Floats

    def lost(self, first: Integers, place: Integers) -> Floats:
        """Return the three sums that four knots cut off, by knot, power, atom and point."""
        count = len(self.T)
        pairs, inverse = np.unique(first * count + place, return_inverse=True)
        knots, temperatures = np.divmod(pairs, count)
        _, powers, atoms, nodes = self.losses.shape
        lost = np.zeros((4 * powers * atoms, len(pairs)))
        ends = np.searchsorted(knots, np.arange(len(_KNOTS)))
        for knot in np.flatnonzero(np.diff(ends)).tolist():
            run, weights = slice(*ends[knot : knot + 2]), self.losses[knot : knot + 4]
            factors = self.factors[temperatures[run]].T
            np.matmul(weights.reshape(-1, nodes), factors, out=lost[:, run])
        return lost.take(inverse, axis=1).reshape(4, powers, atoms, len(place))


class LoweringEffect:
    """The change that a lowered limit makes to ln Q, by atom and point.

    Attributes:
        ln_q: the change from ln Q with the default cut-off.
        by_L, by_LL: the first and second derivative of that change in L.
        by_T, by_TT: likewise in ln T. For any ln Q, they are H / RT and Cp / R - H / RT.
        by_LT: that of `by_L` in ln T.
    """

    def __init__(self, isotherms: Isotherms, L: Floats, points: Integers) -> None:
        (first, weights), place = _spline(L), isotherms.place[points]
        lost, T = isotherms.lost(first, place), isotherms.T[place]
        *whole, ln_q, default_h, default_cp = isotherms.own.take(place, axis=-1)
        q, h, cp = whole - np.einsum("kp,kmap->map", weights[0], lost)
        q_by_L, h_by_L = np.einsum("kp,kmap->map", -weights[1], lost[:, :2])
        scale = 1 / q
        self.ln_q, self.by_L = np.log(q) - ln_q, q_by_L * scale
        self.by_LL = (
            np.einsum("kp,kap->ap", -weights[2], lost[:, 0]) * scale - self.by_L**2
        )
        scale /= T
        h *= scale
        self.by_T, self.by_LT = h - default_h, h_by_L * scale - h * self.by_L
        self.by_TT = cp * scale / T - h * h - default_cp - self.by_T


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
