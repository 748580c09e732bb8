"""The temperature of a state that is given by two other quantities.

With one of them held, the other is monotonic in T, as a stable gas has positive heat
capacities. So T is the root of a rising function, whose slope each trial state gives
(Gordon and McBride, NASA RP-1311, on thermodynamic derivatives):

    at constant p:    dh = cp dT,   ds = cp d ln T,   d ln rho = -expansion d ln T
    at constant rho:  du = cv dT,   ds = cv d ln T
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.constants import GAS_CONSTANT, T_MAX, T_MIN
from shockeq.core.failures import Cause, Failures, due_to, failed, first_of
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Condition, meeting
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.reacting import Reacting
from shockeq.equilibrium.solver.solution import Guess
from shockeq.equilibrium.sweeps.batches import blocks, from_nodes, plain_batches
from shockeq.equilibrium.sweeps.inverse import first_temperatures

# What is sought, and what is held while the temperature is varied.
PAIRS = (
    ("T", "p"),
    ("T", "rho"),
    ("rho", "p"),
    ("h", "p"),
    ("s", "p"),
    ("u", "rho"),
    ("s", "rho"),
)
_FIRST_GUESS = 3000.0  # K
# Steps in ln T. After one that is short, the next state should be the answer.
_SHORT_STEP, _LAST_STEP = 1e-6, 2e-12
_ROUGH_STEPS = (4, 0)  # the most in each pass
_ROUGH = 1e-4

Found = tuple[Integers, Properties, Failures | None]


def find_states(
    gas: Gas, sought: str, target: Floats, held: str, value: Floats
) -> Iterator[Found]:
    """Yield the states at which `sought` meets its `target` while `held` has its `value`.

    They come some points at a time, with the reasons for any that are unsolved.
    """
    pairs = _Pairs(gas, sought, target, held, value)
    for block, has_lattice in blocks(gas, len(target)):
        for points, state, failures in pairs.take(block).states(has_lattice):
            yield block[points], state, failures


@dataclass(frozen=True)
class _Pairs:
    """The arguments of `find_states`."""

    gas: Gas
    sought: str
    target: Floats
    held: str
    value: Floats

    def take(self, points: Integers) -> "_Pairs":
        """Return the pairs of some points."""
        gas, target = self.gas.take(points), self.target[points]
        return replace(self, gas=gas, target=target, value=self.value[points])

    def states(self, has_lattice: bool) -> Iterator[Found]:
        """Yield all the points. From a lattice, most take Newton's steps with no bracket."""
        system, left = self.gas.system, np.arange(len(self.target))
        T = np.full(len(left), _FIRST_GUESS)
        if self.sought == "rho":
            T = self.value * self.gas.molar_mass / (GAS_CONSTANT * self.target)
        if has_lattice:
            target = -np.log(self.target) if self.sought == "rho" else self.target
            T, nodes = first_temperatures(
                self.gas.take(left[:1]), self._rising, target, self.held, self.value
            )
            if nodes.has_phases(system):  # T may not tell the state
                for points, near, _ in from_nodes(system, nodes, T, self.value):
                    yield points, *self.take(points).bracketed(T[points], near)
                return
            for steps in _ROUGH_STEPS:
                unmet = np.ones(len(left), dtype=bool)
                for some, near, _ in from_nodes(
                    system, nodes, T[left], self.value[left]
                ):
                    points = left[some]
                    state, T[points], met = self.take(points).by_newton(
                        T[points], near, steps
                    )
                    unmet[some] = ~met
                    yield points[met], state.take(met), None
                if not len(left := left[unmet]):
                    return
        for batch in plain_batches(system, len(left)):
            points = left[batch.points]
            yield points, *self.take(points).bracketed(T[points], None)

    def by_newton(
        self, T: Floats, near: Guess | None, rough_steps: int
    ) -> tuple[Properties, Floats, Booleans]:
        """Return states near a good guess of T (K), the next T, and which are answers."""
        medium, points = Reacting(self.gas, self.held, near), np.arange(len(T))
        for _ in range(rough_steps):
            state = medium.roughly(T, self.value, points, _ROUGH)[0]
            T, before = _stepped(T, self._step(state)), T
            if np.count_nonzero(np.abs(T - before) > _SHORT_STEP * T) < len(T) // 4:
                break
        step = self._step(state := medium(T, self.value, points))
        return state, _stepped(T, step), np.abs(step) < _LAST_STEP

    def bracketed(self, T: Floats, near: Guess | None) -> tuple[Properties, Failures]:
        """Return the states, however far they are from a guess of T (K)."""
        medium, points = Reacting(self.gas, self.held, near), np.arange(len(T))
        state, failures = medium.where(self._excess, self.value, T, points, "the state")
        cold, hot = due_to(failures, Cause.TOO_COLD), due_to(failures, Cause.TOO_HOT)
        failures = first_of(medium.out_of_range(cold, hot, "T"), failures)
        return state.only(~failed(failures)), failures

    def _rising(self, state: Properties) -> Floats:
        return (
            -np.log(state.rho) if self.sought == "rho" else getattr(state, self.sought)
        )

    def _step(self, state: Properties) -> Floats:
        excess, slope = self._excess(state, np.arange(len(state.T)))
        return -excess / slope

    @property
    def _excess(self) -> Condition:
        return meeting(self.sought, self.target, self.held)


def _stepped(T: Floats, step: Floats) -> Floats:
    step = np.where(np.isnan(step), 0.0, step.clip(-0.2, 0.2))
    return np.asarray((T * np.exp(step)).clip(T_MIN, T_MAX))
