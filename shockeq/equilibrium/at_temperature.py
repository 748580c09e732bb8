"""The equilibrium at known temperatures, with its heat capacities and sound speeds.

Newton's method moves the unknowns of a `TrialGas` until

    the mismatch of each field is 0,   and   p, or else rho, is the one that is given.

It starts from a guess, or else from the ideal gas. An ideal gas has no fields, and its first
trial is the answer.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import put
from shockeq.equilibrium.nonideal.residual import PhaseVolumes
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.solver.components import merged
from shockeq.equilibrium.solver.solution import Guess
from shockeq.equilibrium.trial_gas import TrialGas

_STEPS_FROM_A_GUESS, _STEPS_FROM_SCRATCH = 8, 40
_MOST_WAITING, _TOO_FEW = 2, 3
_TOLERANCE = 1e-11
# While the fields move, the balances need not be met more closely than this.
_LOOSE = 1e-4


class _Answer(NamedTuple):
    """A trial at some `points`, of which the `kept` ones have their answer in it."""

    points: Integers
    kept: Booleans
    trial: TrialGas


class Equilibrium(NamedTuple):
    """The state at a row of points, and the trials that can start another.

    Attributes:
        exact: where the state was not left rough.
    """

    state: Properties
    exact: Booleans
    answers: list[_Answer]

    def guess(
        self, kept: Booleans, amounts: Floats | None = None, every_row: bool = False
    ) -> Guess | None:
        """Return the start of some points, with the arguments of `TrialGas.guess`."""
        place, parts = np.cumsum(kept) - 1, []
        for points, is_answer, trial in self.answers:
            if (its := is_answer & kept[points]).any():
                at = place[points[its]]
                moves = None if amounts is None else amounts[:, at]
                with np.errstate(all="ignore"):
                    parts.append((at, trial.guess(its, moves, every_row)))
        return _joined(parts, int(kept.sum())) if parts else None


# Points that diverge go NaN or infinite on the way, and end unsolved.
@np.errstate(all="ignore")
def equilibrium_at(
    problem: Problem, near: Guess | None = None, rough: float = 0.0
) -> Equilibrium:
    """Return the equilibrium, which is unsolved where there is no stable state.

    A search that will ask again nearby allows an error of `rough`, to save steps.
    """
    count, system = len(problem.T), problem.gas.system
    everywhere, exact = np.arange(count), np.ones(count, dtype=bool)
    if not (system.residual and count):
        trial = TrialGas(problem, near, rough)
        answers = [_Answer(everywhere, exact, trial)]
        return Equilibrium(trial.properties(), ~trial.solution.unsettled, answers)
    state, answers = None, []
    left = np.ones(count, dtype=bool)
    for start in [near, None] if near and near.unknowns is not None else [None]:
        for points, kept, is_exact, trial in _trials(problem, start, left, rough):
            found = trial.properties()
            kept &= found.solved
            if len(points) == count and kept.all():
                state, answers = found, []
            elif len(points) == count and state is None:
                # The rest are filled in later, which must leave the problem as it is.
                T, p = found.T.copy(), found.p.copy()
                state = replace(found, T=T, T_internal=T, p=p)
            else:
                state = state or Properties.unsolved(system.standard_state, count)
                state.put(points[kept], found.take(kept))
            answers.append(_Answer(points, kept, trial))
            exact[points[kept]], left[points[kept]] = is_exact[kept], False
    state = state or Properties.unsolved(system.standard_state, count)
    return Equilibrium(state.only(~left) if left.any() else state, exact, answers)


@np.errstate(all="ignore")
def response_at(problem: Problem) -> tuple[Properties, Floats]:
    """Return the equilibrium, and d ln x (species by points) for each of its `changes`."""
    state, _, answers = equilibrium_at(problem)
    response = np.full((len(problem.changes), *state.x.shape), np.nan)
    for points, kept, trial in answers:
        response[..., points[kept]] = trial.response()[..., kept]
    return state, response


def _trials(
    problem: Problem, near: Guess | None, left: Booleans, rough: float
) -> Iterator[tuple[Integers, Booleans, Booleans, TrialGas]]:
    """Yield trials at ever fewer of the points that are `left`.

    With each come its points, where it has an answer or a better one, and where that is exact.
    """
    if near and near.unknowns is not None:
        left = left & np.isfinite(near.unknowns).all(axis=0)
    if not len(points := np.flatnonzero(left)):
        return
    problem, terms = problem.take(points), problem.gas.system.residual.terms
    steps = _STEPS_FROM_A_GUESS if near else _STEPS_FROM_SCRATCH
    near = near.of(points) if near else _from_ideal(problem)
    some = np.arange(len(points))
    ends = np.cumsum([one.fields for one in terms])
    for count in range(steps):
        assert near.unknowns is not None
        fields = np.split(near.unknowns, ends)
        part = problem.take(some)
        tried = [one.at(part.T, its) for one, its in zip(terms, fields, strict=False)]
        trial = TrialGas(part, near, max(rough, _LOOSE), tried)
        exact = (trial.error < _TOLERANCE) & ~trial.solution.unsettled
        done = exact | (trial.error < rough)
        # The vapour over a squeezed liquid may have no state, but none is needed.
        no_gas = trial.no_gas & (count == 0) & (steps == _STEPS_FROM_SCRATCH)
        going = ~done & np.isfinite(trial.error)
        # The properties are found at all its points, so a few answers wait for the next.
        if going.sum() > _TOO_FEW * done.sum() and count < _MOST_WAITING:
            going, done = going | done, np.zeros_like(done)
        if (done | no_gas).any():
            yield points[some], done | no_gas, exact | no_gas, trial
        if not going.any():
            return
        near, some = trial.guess(going), some[going]


def _from_ideal(problem: Problem) -> Guess:
    """Return the ideal gas as a start, with the first fields of each term."""
    residual, is_fixed = problem.gas.system.residual, problem.held == "rho"
    # At thousands of atmospheres, the volume of a liquid decides whether there is a gas.
    squeezed = (
        []
        if is_fixed or residual.volumes is None
        else [PhaseVolumes(residual.volumes, problem.T, np.log(problem.value))]
    )
    ideal = TrialGas(problem, None, _LOOSE, squeezed)
    terms = residual.terms
    starts = [one.start(problem.T, ideal.x, ideal.nkT, is_fixed) for one in terms]
    scale = sum((-np.log(Z) for _, Z in starts), np.zeros(len(problem.T)))
    unknowns = np.vstack([*(fields for fields, _ in starts), scale])
    return Guess(ideal.solution.ln_terms, ideal.solution.groups, unknowns)


def _joined(parts: list[tuple[Integers, Guess]], count: int) -> Guess:
    """Return the guess of so many points from those of some. A later one prevails."""
    if len(parts) == 1 and len(parts[0][0]) == count:
        return parts[0][1]
    ln_terms, _, unknowns = parts[0][1]
    ln_terms = np.full((len(ln_terms), count), np.nan)
    if unknowns is not None:
        unknowns = np.full((len(unknowns), count), np.nan)
    source = np.empty(count, np.intp)
    for index, (points, guess) in enumerate(parts):
        source[points] = index
        put(ln_terms, points, guess.ln_terms)
        if unknowns is not None and guess.unknowns is not None:
            put(unknowns, points, guess.unknowns)
    groups = [
        (members, points[at][source[points[at]] == index])
        for index, (points, guess) in enumerate(parts)
        for members, at in guess.groups.items()
    ]
    return Guess(ln_terms, merged(groups), unknowns)
