"""Changes of state at constant entropy, in any medium."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.failures import Failures
from shockeq.equilibrium.properties import Properties
from shockeq.waves.media import Medium
from shockeq.waves.state_search import Trial, search_state

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


class Near(NamedTuple):
    """The point of an isentrope that has a trial's pressure, to first order, in SI units."""

    p: Floats
    h: Floats
    rho: Floats
    gamma: Floats


# Says which pressure to try next, at some points.
Aim = Callable[[Near, Integers], Floats]


def on_isentrope(
    medium: Medium, start: Properties, aim: Aim, p: Floats, name: str
) -> tuple[Properties, Failures]:
    """Return the state `name` with the entropy of `start`, at which `aim` stays put.

    It is sought from p (Pa). Each step follows ds = cp d ln T - (p v / T) expansion d ln p.
    """

    def towards(p: Floats, trial: Properties, points: Integers) -> Trial:
        by_p = trial.pv_over_T * trial.expansion * np.log(p / trial.p)
        d_ln_T = (start.s[points] - trial.s + by_p) / trial.cp
        return Trial(trial.T * np.exp(np.clip(d_ln_T, -20, 20)), p)

    def propose(trial: Properties, points: Integers) -> Trial:
        d_ln_T = np.clip((start.s[points] - trial.s) / trial.cp, -1, 1)
        h = trial.h + trial.cp * trial.T * np.expm1(d_ln_T)
        rho = trial.rho * np.exp(-np.clip(trial.expansion * d_ln_T, -2, 2))
        with np.errstate(invalid="ignore", divide="ignore"):
            p = aim(Near(trial.p, h, rho, trial.gamma_s), points)
        return towards(p, trial, points)

    def isentrope(state: Properties, points: Integers) -> tuple[Floats, Floats]:
        return state.s - start.s[points], state.cp

    first = towards(p, start, np.arange(len(p)))
    return search_state(medium, propose, isentrope, first, name)


def at_pressure(
    medium: Medium, start: Properties, p: Floats, name: str
) -> tuple[Properties, Failures]:
    """Return the state `name`, with the entropy of `start` at p (Pa)."""
    return on_isentrope(medium, start, lambda _, points: p[points], p, name)


class Expandable(Medium, Protocol):
    """A medium that can also be asked for a state on an isentrope."""

    def at_entropy(self, T: Floats, s: Floats, points: Integers, /) -> Properties:
        """Return the state of some of the points, at T (K) and s (J/(kg K))."""
        ...


class Isentrope:
    """The states that each point of a medium passes as it expands from `start`.

    They go by T, and need no search. So this is far quicker than a `Flow`, which a
    reacting gas needs.
    """

    def __init__(self, medium: Expandable, start: Properties) -> None:
        self.start, self._medium = start, medium

    def at(self, T: Floats, points: Integers) -> Properties:
        """Return the state of some of the points at T (K)."""
        return self._medium.at_entropy(T, self.start.s[points], points)

    def speed_gained(self, warm: Floats, cold: Floats, points: Integers) -> Floats:
        """Return the speed (m/s) that an unsteady expansion gives, between two T (K).

        It is Riemann's integral of dp / (rho a) = dh / a, taken in sqrt(T). For a
        perfect gas the integrand is then constant, and the result 2 (a - a') / (gamma - 1).
        """
        low, high = np.sqrt(cold), np.sqrt(warm)
        T = ((high + low) / 2 + np.outer(_NODES, high - low) / 2) ** 2
        rates = self.speed_rate(T.ravel(), np.tile(points, len(_NODES)))
        return np.asarray(_WEIGHTS @ rates.reshape(T.shape) * (high - low) / 2)

    def speed_rate(self, T: Floats, points: Integers) -> Floats:
        """Return that integrand, with dh = (cp / expansion) dT at constant entropy."""
        state = self.at(T, points)
        return np.asarray(
            2 * np.sqrt(T) * state.cp / (state.expansion * state.sound_speed)
        )
