"""Finding the state behind a wave or at the end of an expansion.

That state lies on a curve, a Hugoniot or an isentrope, which the medium can follow at any
pressure. So it is one bracketed root in ln p. Newton's steps in T and p together come
first, as they are several times quicker wherever the medium is smooth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import T_MAX
from shockeq.core.failures import (
    Cause,
    Failures,
    failed,
    failure_at,
    first_of,
    no_failures,
    only_at,
)
from shockeq.core.roots import JUMP_WIDTH, StepLimit, find_roots
from shockeq.equilibrium.media import Condition, Medium
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.sweeps.lattice import Row

# Newton's steps are given up after so many, or so many swings across a plateau.
_MOST_STEPS, _MOST_SWINGS = 25, 3
_LAST_STEP = 2e-12
# Near a double root, rounding errors are magnified to at most this.
_NOISE = 1e-6
_TOLERANCE = 1e-10  # of ln p
# A pressure at which the curve has no state need only be found this closely.
_NEAR_ENOUGH = 1e-4


class Trial(NamedTuple):
    """Where to look next: K and Pa."""

    T: Floats
    p: Floats


# The next trial that a state at some points suggests.
Proposal = Callable[[Properties, Integers], Trial]
# How far a state at some points is past the one sought, and the slope of that in ln p.
Miss = Callable[[Properties, Integers], tuple[Floats, Floats]]


def search_state(
    medium: Medium, curve: Condition, propose: Proposal, start: Trial, name: str
) -> tuple[Properties, Failures]:
    """Return the state `name` on a curve, at which `propose` suggests no change.

    Proposals may also swing across a corner of the curve, where a phase appears. The state
    is then that corner.
    """
    found, failures = _by_newton(medium, propose, _closer(medium, propose, start), name)
    lost = ~found.solved & np.isfinite(start.T * start.p)
    lost[lost] = ~failed(failures[lost])
    if lost.any():

        def past(state: Properties, points: Integers) -> tuple[Floats, Floats]:
            excess = np.log(state.p / propose(state, points).p)
            return excess, np.maximum(np.abs(excess) / 2, 1)

        points, reach = np.flatnonzero(lost), 40.0
        first = Trial(start.T[lost], start.p[lost])
        state, failures[lost] = on_curve(
            medium, curve, past, first, points, reach, name
        )
        found.put(points, state)
    if (no_gas := found.has_no_gas).any():
        found = found.only(~no_gas)
        failures = first_of(failures, failure_at(no_gas, Cause.ALL_CONDENSED, name))
    return found, failures


def on_curve(
    medium: Medium,
    curve: Condition,
    miss: Miss,
    start: Trial,
    points: Integers,
    reach: Floats | float,
    name: str,
) -> tuple[Properties, Failures]:
    """Return the state `name` with no `miss`, within a `reach` of the start's ln p."""
    T, failures = start.T.clip(medium.coldest, T_MAX), no_failures(len(points))
    trials, last = Properties.unsolved(medium.thermo, len(points)), np.nan * T
    last_miss = np.full(len(points), np.inf)

    def tried(ln_p: Floats, some: Integers) -> tuple[Floats, Floats]:
        at = points[some]
        state, failures[some] = medium.where(curve, np.exp(ln_p), T[some], at, name)
        trials.put(some, state)
        T[some] = np.where(state.solved, state.T, T[some])
        value, slope = miss(state, at)
        step, last[some] = np.fmin(np.abs(value), np.abs(ln_p - last[some])), ln_p
        value[failed(failures[some]) & (step < _NEAR_ENOUGH)] = 0.0
        # A state on a plateau is known no better, so its miss stops shrinking there.
        size = np.abs(value)
        value[(last_miss[some] / 4 < size) & (size < JUMP_WIDTH)] = 0.0
        last_miss[some] = size
        # Gaps close as the pressure falls.
        return np.where(state.solved, value, np.inf), np.where(state.solved, slope, 1.0)

    ln_p = np.log(start.p)
    roots = find_roots(tried, ln_p, ln_p - reach, ln_p + reach, _TOLERANCE)
    failures = first_of(failures, only_at(np.isnan(roots.x), medium.failures(T, name)))
    return trials.only(~failed(failures)), failures


def _closer(medium: Medium, propose: Proposal, start: Trial) -> Trial:
    """Return the start of a long sweep as it lies between the answers at a few points."""
    if not (medium.reacts and (row := Row.of(np.log(start)))):
        return start
    few = np.full((2, len(start.T)), np.nan)
    few[:, row.nodes] = np.array(start)[:, row.nodes]
    found = _by_newton(medium, propose, Trial(*few), "")[0]
    between = np.exp(row.between(np.log([found.T, found.p])[:, row.nodes]))
    return Trial(*np.where(np.isnan(between), start, between))


def _by_newton(
    medium: Medium, propose: Proposal, start: Trial, name: str
) -> tuple[Properties, Failures]:
    """Return the states that the proposals lead to, and the failures at the range's ends."""
    count, coldest = len(start.T), medium.coldest
    found = Properties.unsolved(medium.thermo, count)
    too_cold, too_hot = np.zeros((2, count), dtype=bool)
    points = np.flatnonzero(np.isfinite(start.T * start.p))
    T, p = np.clip(start.T[points], coldest, T_MAX), start.p[points]
    limit, last_size = StepLimit(count), np.full(count, np.inf)
    for _ in range(_MOST_STEPS):
        if not len(points):
            break
        state, exact = medium.roughly(T, p, points)
        following = propose(state, points)
        d_ln_T, d_ln_p = np.log(following.T / T), np.log(following.p / p)
        size = np.maximum(np.abs(d_ln_T), np.abs(d_ln_p))
        done = (size < _LAST_STEP) | ((size < _NOISE) & (size >= last_size[points]))
        done &= exact & state.solved
        last_size[points] = np.where(exact, size, np.inf)
        if done.any():
            found.put(points[done], state.take(done))

        stuck = ~done & exact & (np.abs(d_ln_p) < np.minimum(1e-3, np.abs(d_ln_T) / 10))
        stuck &= state.solved
        too_cold[points] = cold = stuck & (T == coldest) & (d_ln_T < 0)
        too_hot[points] = hot = stuck & (T == T_MAX) & (d_ln_T > 0)

        step = limit(d_ln_T, np.maximum(size, _NOISE), points)
        T = np.clip(T * np.exp(step), coldest, T_MAX)
        p = p * np.exp(np.clip(d_ln_p, -3, 3))
        going = ~(done | cold | hot | np.isnan(T * p)) & state.solved
        going &= limit.swings[points] <= _MOST_SWINGS
        points, T, p = points[going], T[going], p[going]
    return found, medium.out_of_range(too_cold, too_hot, name)
