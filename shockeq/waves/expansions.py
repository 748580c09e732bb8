"""Changes of state at constant entropy, in any medium."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.failures import Failures
from shockeq.equilibrium.media import Medium, meeting
from shockeq.equilibrium.properties import Properties
from shockeq.waves.state_search import Trial, search_state


class Near(NamedTuple):
    """The point of an isentrope that has a trial's pressure, to first order, in SI units."""

    p: Floats
    h: Floats
    rho: Floats
    gamma: Floats


NextPressure = Callable[[Near, Integers], Floats]


def on_isentrope(
    medium: Medium,
    start: Properties,
    next_pressure: NextPressure,
    p: Floats,
    name: str,
    T: Floats | None = None,
) -> tuple[Properties, Failures]:
    """Return the state `name` with the entropy of `start`, which is its own `next_pressure`.

    It is sought from p (Pa) and any T (K). Each step is

        d ln T = ds / cp + adiabatic_gradient d ln p.
    """

    def towards(p: Floats, trial: Properties, points: Integers) -> Trial:
        d_ln_T = (start.s[points] - trial.s) / trial.cp
        d_ln_T += trial.adiabatic_gradient * np.log(p / trial.p)
        return Trial(trial.T * np.exp(np.clip(d_ln_T, -20, 20)), p)

    def propose(trial: Properties, points: Integers) -> Trial:
        d_ln_T = np.clip((start.s[points] - trial.s) / trial.cp, -1, 1)
        h = trial.h + trial.cp * trial.T * np.expm1(d_ln_T)
        rho = trial.rho * np.exp(-np.clip(trial.expansion * d_ln_T, -2, 2))
        p = next_pressure(Near(trial.p, h, rho, trial.gamma_s), points)
        return towards(p, trial, points)

    with np.errstate(invalid="ignore", divide="ignore"):
        first = towards(p, start, np.arange(len(p))) if T is None else Trial(T, p)
        return search_state(medium, meeting("s", start.s), propose, first, name)


def at_pressure(
    medium: Medium, start: Properties, p: Floats, name: str, T: Floats | None = None
) -> tuple[Properties, Failures]:
    """Return the state `name`, with the entropy of `start` at p (Pa), near any T (K)."""
    return on_isentrope(medium, start, lambda _, points: p[points], p, name, T)
