"""A gas in chemical equilibrium, as a medium that is asked again and again."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import spread
from shockeq.core.constants import T_MIN
from shockeq.core.failures import Failures
from shockeq.equilibrium.at_temperature import Equilibrium, equilibrium_at
from shockeq.equilibrium.frozen import Frozen
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Medium
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.solver.solution import Guess
from shockeq.equilibrium.sweeps.batches import along_a_sweep

# The error with which the balances of a search's trial may stop. The next trial mends it.
_ROUGH = 0.05


class Reacting(Medium):
    """A gas in equilibrium. Below T_MIN, it keeps the composition that it has there.

    Each solution predicts the next, which is what makes a search cheap.
    """

    reacts = True

    def __init__(self, gas: Gas, held: str = "p", near: Guess | None = None) -> None:
        """Take a start for the first call. Where "rho" is `held`, it takes the place of p."""
        self._gas, self._held, self._first, system = gas, held, near, gas.system
        self.thermo, self.residual = system.standard_state, system.residual
        self.coldest = gas.physics.coldest
        if system.ranges:
            self.transitions = system.ranges.ends
        self._last: _Solved | None = None
        self._widest: _Solved | None = None

    def __call__(self, T: Floats, p: Floats, points: Integers) -> Properties:
        return self.roughly(T, p, points, 0.0)[0]

    def take(self, points: Integers) -> "Reacting":
        return Reacting(self._gas.take(points), self._held)

    def unreacted(self, count: int) -> Frozen:
        return Frozen.feed(self._gas, count)

    def roughly(
        self, T: Floats, p: Floats, points: Integers, error: float = _ROUGH
    ) -> tuple[Properties, Booleans]:
        """Return a state whose balances may have an `error`, and where they have none.

        Such a call takes one step. A search that makes them converges in the composition
        as it does in T, as if T were one more unknown.
        """
        gas, cold = self._gas.take(points), np.flatnonzero(T < T_MIN)
        problem = Problem.of(gas, np.maximum(T, T_MIN), self._held, p)
        scale = problem.scale
        near = (
            self._last.predicted(problem.T, scale, points)
            if self._last
            else self._first
        )
        # A search within a search takes up its points again, and again lets them go.
        is_widest = near is None or self._last is None
        near = near or along_a_sweep(problem)
        if near is None and self._widest:
            near = self._widest.predicted(problem.T, scale, points)
        state, exact, _ = found = equilibrium_at(problem, near, error)
        self._last = _Solved(found, points, problem.T, scale)
        self._widest = self._last if is_widest else self._widest
        if len(cold):
            there, state = state.take(cold), state.only(T >= T_MIN)
            frozen = Frozen(gas.take(cold), self.thermo.species, there.x, there.Z)
            state.put(cold, frozen(T[cold], p[cold], np.arange(len(cold))))
        return state, exact

    def failures(self, T: Floats, subject: str) -> Failures:
        return self._gas.system.failures(T, subject)

    @property
    def has_gaps(self) -> bool:
        return super().has_gaps or bool(self._gas.system.stand_ins)


class _Solved(NamedTuple):
    found: Equilibrium
    points: Integers
    T: Floats
    scale: Floats

    def predicted(self, T: Floats, scale: Floats, points: Integers) -> Guess | None:
        """Return a start at another T and scale, if this has all these points."""
        count = max(self.points.max(initial=0), points.max(initial=0)) + 1
        kept = spread(np.ones(len(points), bool), points, count)[self.points]
        if np.count_nonzero(kept) < len(points):
            return None
        # ln K is closer to linear in 1 / T than in ln T.
        amounts = [self.T[kept] / T - 1, np.log(scale / self.scale[kept])]
        return self.found.guess(kept, np.array(amounts))
