"""Newton's method kept inside a bracket, for many rising functions at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers

_MOST_STEPS = 100
# How closely the edge of a gap is sought, and the narrowest island that is found in it.
_EDGE, _ISLAND = 1e-5, 0.1
# A root that is so many times further off than an edge is taken to lie beyond it.
_FAR_BEYOND = 50
JUMP_WIDTH = 5e-8


class Roots(NamedTuple):
    """The roots or NaN, and where they lie below or above all that has a value."""

    x: Floats
    below: Booleans
    above: Booleans


def differenced(
    function: Callable[[Floats, Integers], Floats], step: float
) -> Callable[[Floats, Integers], tuple[Floats, Floats]]:
    """Give a function of (x, points) its slope, by one call at twice the points."""

    def with_slope(x: Floats, points: Integers) -> tuple[Floats, Floats]:
        here, beside = np.split(function(np.append(x, x + step), np.tile(points, 2)), 2)
        with np.errstate(invalid="ignore"):
            return here, (beside - here) / step

    return with_slope


class Secant:
    """The slope of a rising function at each point, from its last two values."""

    def __init__(self, first: Floats) -> None:
        """Take the slopes to start with."""
        self._slope, self._last = first.copy(), np.full((2, len(first)), np.nan)

    @np.errstate(invalid="ignore", divide="ignore")
    def __call__(self, x: Floats, value: Floats, points: Integers) -> Floats:
        """Take the values at some points. With no last one, the slope stays as it was."""
        run, rise = [x, value] - self._last[:, points]
        rises = (rise / run > 0) & np.isfinite(rise / run)
        self._slope[points[rises]] = (rise / run)[rises]
        known = np.isfinite(value)
        self._last[:, points[known]] = x[known], value[known]
        return self._slope[points]


class StepLimit:
    """How far each point may step, where a second unknown rules out a strict bracket.

    Attributes:
        swings: how often each has turned back with a step that was too long.
    """

    def __init__(self, count: int) -> None:
        self._reach, self._last = np.ones(count), np.zeros(count)
        self.swings = np.zeros(count, dtype=int)

    def __call__(self, step: Floats, size: Floats, points: Integers) -> Floats:
        """Return `step`, cut to the reach. `size` is that of the step in all unknowns."""
        last = self._last[points]
        # A turn has passed the root and halves the reach. Two steps onward do not undo that.
        onward, turns = np.minimum(1.4 * self._reach[points], 1.0), step * last < 0
        reach = np.where(turns, np.abs(last) / 2, onward)
        self.swings[points] += turns & (np.abs(step) > reach)
        self._reach[points] = reach
        self._last[points] = np.sign(step) * np.minimum(size, reach)
        return np.clip(step, -reach, reach)


def find_roots(
    function: Callable[[Floats, Integers], tuple[Floats, Floats]],
    guess: Floats,
    low: Floats | float,
    high: Floats | float,
    tolerance: float = 1e-9,
    *,
    gaps: bool = False,
    cut: Callable[[Floats, Floats, Integers], Floats] | None = None,
) -> Roots:
    """Find where each function rises through zero, from `low` to `high`.

    `function(x, points)` returns the values and slopes of the functions that are
    still being solved. An end of the bracket is evaluated only if a step reaches it.

    An infinite value says only that x has gone too far, to where there is no solution. A
    value of NaN ends a search, unless the functions have `gaps`: stretches in which
    they are NaN, and across which they go on rising. x should then be a logarithm.

    Functions that may jump across zero give a `cut`, which says where to divide the
    bracket (low, high, points) if Newton's steps fail. A jump is found to JUMP_WIDTH.

    >>> def cubic(x, points):
    ...     return np.where(abs(x - 1) < 0.9, np.nan, x**3 - 8), 3 * x**2
    >>> find_roots(cubic, np.ones(1), 0.0, 9.0, gaps=True).x.round(9)
    array([2.])
    """
    count = len(guess)
    roots = Roots(np.full(count, np.nan), np.zeros(count, bool), np.zeros(count, bool))
    points = np.arange(count)
    low, high = np.broadcast_to(low, count), np.broadcast_to(high, count)
    x = np.clip(guess, low, high)
    seen_low = seen_high = np.zeros(count, dtype=bool)
    blind = np.zeros(count)  # the sign of an end of the bracket whose value is infinite
    last = before_last = np.full(count, np.inf)
    in_gaps = np.empty((0, count))
    closed = JUMP_WIDTH if cut else tolerance / 100
    for _ in range(_MOST_STEPS * (2 if gaps else 1)):
        if not len(points):
            break
        value, slope = function(x, points)
        low, seen_low = np.where(value < 0, x, low), seen_low | (value < 0)
        high, seen_high = np.where(value > 0, x, high), seen_high | (value > 0)
        sign = np.sign(value)
        blind = np.where(np.isinf(value), sign, blind * ~(blind * sign > 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            step = np.where(slope > 0, -value / slope, -sign * np.inf)
        step[value == 0] = 0.0
        newton = np.clip(x + step, low, high)
        bracketed = seen_low & seen_high

        # A bracket can close on a small jump, as where two ranges of a fit meet.
        found = (np.abs(step) < tolerance) | (bracketed & (high - low < closed))
        roots.x[points[found]] = newton[found]
        outside = ~found & (low == high)
        side = np.where(outside, -value, 0.0)
        if blind.any():
            reach = np.where(np.isfinite(step), np.abs(step), 0.0) / _FAR_BEYOND
            is_narrow = high - low < np.maximum(reach, _EDGE)
            at_edge = ~found & bracketed & (blind != 0) & is_narrow
            outside, side = outside | at_edge, np.where(at_edge, blind, side)
        roots.below[points[side < 0]] = True
        roots.above[points[side > 0]] = True

        slow = (newton != x + step) | (np.abs(step) > before_last / 2)
        following = np.where(bracketed & slow, (low + high) / 2, newton)
        if cut and (stuck := bracketed & slow & ~found).any():
            following[stuck] = cut(low[stuck], high[stuck], points[stuck])
        if gaps and np.isnan(value).any():
            in_gaps = np.vstack([in_gaps, np.where(np.isnan(value), x, np.nan)])
        if len(in_gaps):
            bracket = np.array([low, high]), np.array([seen_low, seen_high])
            following = _round_gaps(following, in_gaps, *bracket)
        before_last, last = last, np.abs(following - x)
        going = ~(found | outside | np.isnan(following))
        in_gaps = in_gaps[:, going]
        points, x, low, high = points[going], following[going], low[going], high[going]
        seen_low, seen_high, blind = seen_low[going], seen_high[going], blind[going]
        last, before_last = last[going], before_last[going]
    return roots


def _round_gaps(x: Floats, in_gaps: Floats, ends: Floats, seen: Booleans) -> Floats:
    """Return x where it is clear of the trials `in_gaps`, and else another place to try.

    Those trials cut the bracket into parts, and the one that most needs it is halved. The
    place is NaN where none does: the root is then in a gap.
    """
    low, high = ends
    inside = np.where((low <= in_gaps) & (in_gaps <= high), in_gaps, np.nan)
    blocked = np.isnan(x) | ((inside <= x).any(axis=0) & (inside >= x).any(axis=0))
    cuts = np.sort(np.vstack([ends, inside]), axis=0)
    parts = np.nan_to_num(np.diff(cuts, axis=0))
    at_edge = ((cuts[:-1] == low) & seen[0]) | ((cuts[1:] == high) & seen[1])
    needs = parts / np.where(at_edge, _EDGE, _ISLAND)
    middles = np.where(needs > 1, cuts[:-1] + parts / 2, np.nan)
    return np.where(blocked, middles[needs.argmax(axis=0), np.arange(len(x))], x)
