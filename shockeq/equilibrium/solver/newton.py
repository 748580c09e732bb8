"""The one solver: the composition of least free energy, at many points at once.

For amounts n_i with mole fractions x_i, and g_i = G_i / RT + ln(p / p0), it solves

    minimise    sum_i n_i (g_i + ln x_i)
    subject to  sum_i a_ij n_i = b_j   for each element j, and for charge

(Miner's 1968 thesis, Eqs. A-1 to A-4; Gordon and McBride, NASA RP-1311). It takes turns:

1. `linear_programme`, or a guess, gives each point components and a start.
2. Points with the same components take Newton's `steps` on the `balances` together.
3. Those that are still far off choose their `components` anew.

Hydrogen with K = x_H^2 / x_H2 = 1/2 is half atoms:

>>> from fractions import Fraction
>>> hydrogen = Stoichiometry.of(np.array([[2], [1]]), np.array([[2]]), [Fraction(1)])
>>> g = np.array([[0.0], [np.log(2) / 2]])
>>> solve(hydrogen, (0,), Feed(np.ones((1, 1))), g).x[:, 0].round(12)
array([0.5, 0.5])
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers, greatest
from shockeq.core.chunks import Index, as_index, fill, put, taken
from shockeq.equilibrium.solver.balances import Balances, bounded_exp
from shockeq.equilibrium.solver.components import (
    Basis,
    Groups,
    Members,
    Stoichiometry,
    exchanges,
    fewer_groups,
    merged,
    outweighed_component,
)
from shockeq.equilibrium.solver.feeds import Feed
from shockeq.equilibrium.solver.linear_programme import cheapest
from shockeq.equilibrium.solver.schedule import (
    FROM_A_GUESS,
    FROM_SCRATCH,
    STRICT,
    Schedule,
    Tolerance,
)
from shockeq.equilibrium.solver.solution import Guess, Solution
from shockeq.equilibrium.solver.steps import NEAR, last_step, newton_step

_SHORT_STEP = 1e-7
# An answer has its components checked where a balance outweighs its own by this factor.
_OUTWEIGHED = 20.0


# Points that diverge go NaN or infinite on the way, and are found at the end.
@np.errstate(all="ignore")
def solve(
    stoichiometry: Stoichiometry,
    start: Members,
    feed: Feed,
    g: Floats,
    *,
    fixed_volume: bool = False,
    near: Guess | None = None,
    tolerance: Tolerance = STRICT,
) -> Solution:
    """Minimise the free energy, for g of each species (row) at each point.

    `start` are components that can hold the typical feed. The guess `near` saves work, does
    not change the answer, and is overwritten.
    """
    ln_terms = near.ln_terms if near else np.empty((len(g) + 1, g.shape[1]))
    newton = _Newton(stoichiometry, feed, g, fixed_volume, ln_terms)
    if fixed_volume:
        ln_terms[-1] = 0.0
    if near:
        newton.iterate(near.groups, FROM_A_GUESS, tolerance)
    for as_fed in (False, True):
        if not len(left := newton.left()):
            break
        newton.iterate(newton.start_cold(start, left, as_fed), FROM_SCRATCH, tolerance)
    return newton.solution()


def refine(
    stoichiometry: Stoichiometry,
    feed: Feed,
    near: Guess,
    g: Floats,
    fixed_volume: bool,
    schedule: Schedule,
) -> Solution:
    """Return what `solve` finds from the guess `near` alone, which is overwritten."""
    newton = _Newton(stoichiometry, feed, g, fixed_volume, near.ln_terms)
    newton.iterate(near.groups, schedule, STRICT)
    return newton.solution()


class Progress(NamedTuple):
    """The points of a group after its turn. One that has diverged is in none of these.

    Attributes:
        converged: those that have their answer.
        near: those that need more steps, in the same components.
        far: those that may need other components.
    """

    converged: Integers
    near: Integers
    far: Integers


class _Newton:
    """The working arrays of one call of the solver."""

    def __init__(
        self,
        stoichiometry: Stoichiometry,
        feed: Feed,
        g: Floats,
        fixed_volume: bool,
        ln_terms: Floats,
    ) -> None:
        self.feed = feed
        self.stoichiometry = stoichiometry
        self.g = g
        self.fixed_volume = fixed_volume
        self.ln_terms = ln_terms
        self.x = np.empty(g.shape)
        self.converged: list[tuple[Members, Integers]] = []
        self.unsettled = np.zeros(g.shape[1], dtype=bool)

    def start_cold(self, start: Members, points: Integers, as_fed: bool) -> Groups:
        """Give some points the components of the linear programme, and return the groups.

        With every component at x = 1, the programme leaves no species above 1. But traces
        that start so high may react among themselves until the feed counts for nothing. So
        a second start has them `as_fed`.
        """
        feed = self.feed.at(points)
        groups = cheapest(self.stoichiometry, start, taken(self.g, points), feed)
        put(self.ln_terms, points, 0.0)
        for members, some in groups.items():
            amounts = feed.at(some).amounts(basis := self.stoichiometry.basis(members))
            if not self.fixed_volume:
                self.ln_terms[-1][points[some]] = -np.log(amounts.sum(axis=0))
            if as_fed:
                least = amounts.min(axis=0, where=amounts > 0, initial=1.0)
                self.ln_terms[basis.rows[:, None], points[some]] = np.log(
                    np.maximum(amounts, least)
                )
        return {members: points[some] for members, some in groups.items()}

    def left(self) -> Integers:
        """Return the points that have not converged."""
        if not self.converged:
            return np.arange(self.g.shape[1])
        left = np.ones(self.g.shape[1], dtype=bool)
        for _, points in self.converged:
            left[points] = False
        return left.nonzero()[0]

    def solution(self) -> Solution:
        """Return the answers, which are NaN at the points that are left."""
        if sum(len(points) for _, points in self.converged) < self.g.shape[1]:
            left = self.left()
            self.ln_terms[:, left] = self.x[:, left] = np.nan
        groups = merged(self.converged)
        return Solution(self.ln_terms, self.x, groups, self.unsettled)

    def iterate(self, groups: Groups, schedule: Schedule, tolerance: Tolerance) -> None:
        """Give each group a turn in each round, until no point is left."""
        for now, damping in schedule.rounds(tolerance):
            near, far = [], []
            for members, points in groups.items():
                basis = self.stoichiometry.basis(members)
                progress = self._turn(basis, points, damping, schedule, now)
                self.converged.append((members, progress.converged))
                near.append((members, progress.near))
                far.append((members, progress.far))
            if regrouped := merged(far):
                moves = partial(exchanges, self.ln_terms[:-1])
                regrouped = self.stoichiometry.walk(regrouped, moves)
            groups = merged([*near, *regrouped.items()])
            if not groups:
                break
            if regrouped and now.rough:
                groups = fewer_groups(self.stoichiometry, groups, self.ln_terms[:-1])

    def _turn(
        self,
        basis: Basis,
        points: Integers,
        damping: float,
        schedule: Schedule,
        tolerance: Tolerance,
    ) -> Progress:
        """Take a few steps at some points."""
        at = as_index(points)
        g = taken(self.g, at)
        if isinstance(at, slice) and len(points) == self.g.shape[1]:
            potentials = self.ln_terms.take(basis.unknown_rows, 0)
        else:
            rows = basis.unknown_rows
            potentials = self.ln_terms[
                rows if isinstance(at, slice) else rows[:, None], at
            ]
        potentials[:-1] += g.take(basis.rows, axis=0)
        ln_terms = basis.terms(potentials, g)
        terms = bounded_exp(ln_terms)
        amounts = self.feed.at(at).amounts(basis)
        for steps_left in reversed(range(schedule.steps_a_turn)):
            balances = Balances(basis, ln_terms, terms, self.fixed_volume, amounts)
            if schedule.time_to_finish(balances, tolerance, steps_left):
                return self._finish(balances, points, at, tolerance)
            rise, error = newton_step(balances, damping)
            ln_terms += rise
            if not greatest(error) < NEAR and schedule.time_to_regroup(error >= NEAR):
                break
            terms = bounded_exp(ln_terms)
        put(self.ln_terms, at, ln_terms)
        return Progress(points[:0], points[error < NEAR], points[error >= NEAR])

    def _finish(
        self, balances: Balances, points: Integers, at: Index, tolerance: Tolerance
    ) -> Progress:
        """Take the last step, and accept the points that pass."""
        basis = balances.basis
        rise, length = last_step(balances)
        fill(self.ln_terms, at, np.add, balances.ln_terms, rise)
        # An answer's last step is so short that a few terms serve for exp(rise).
        growth, longest = rise[:-1], greatest(length)
        if not longest < _SHORT_STEP:
            growth *= np.sqrt(0.5)  # 1 + r + r^2 / 2, in place
            growth += np.sqrt(0.5)
            np.square(growth, out=growth)
            growth += 0.5
        else:
            growth += 1
        fill(self.x, at, np.multiply, balances.terms[:-1], growth)

        outweighed = balances.outweighed(_OUTWEIGHED)
        allowed = max(tolerance.settled, _SHORT_STEP)
        all_met = balances.worst < tolerance.settled and longest < allowed
        if all_met and not np.count_nonzero(outweighed):
            self.unsettled[at] = False
            return Progress(points, points[:0], points[:0])
        met = (balances.error < tolerance.settled) & (length < allowed)
        error = np.maximum(balances.error, length)
        self.unsettled[at] = ~met
        if tolerance.rough:
            met |= error < tolerance.rough
        near, far = ~met & (error < NEAR), error >= NEAR
        # A balance between traces is lost in rounding if its component is one of them.
        if len(doubtful := (met & outweighed).nonzero()[0]):
            ln_x = taken(self.ln_terms[:-1], points[doubtful])
            spurious = doubtful[outweighed_component(basis, ln_x) >= 0]
            met[spurious], far[spurious] = False, True
        return Progress(points[met], points[near], points[far])
