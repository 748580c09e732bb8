"""A medium: a gas of one chemistry, which is asked for its state.

It answers at T and p. It also answers where a condition is met at p, such as a given
enthalpy or entropy, and that is the only search for T that there is. It alone deals with

- plateaus, where h, s and v jump with T while a phase melts or boils;
- gaps, where the gas has no state: it would be a liquid, or too dense for its equations.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.constants import T_MAX, T_MIN
from shockeq.core.failures import (
    Cause,
    Failure,
    Failures,
    failure_at,
    first_of,
    only_at,
)
from shockeq.core.roots import JUMP_WIDTH, find_roots
from shockeq.equilibrium.nonideal.residual import Residual
from shockeq.equilibrium.phases import phase_rows
from shockeq.equilibrium.properties import SCALARS, Properties
from shockeq.equilibrium.solver.solution import LEAST_STIFFNESS
from shockeq.thermo.standard_state import StandardState

# How far a state at some points is past what is sought, and the slope of that in ln T.
# It must rise with T, and be linear in h, s and v.
Condition = Callable[[Properties, Integers], tuple[Floats, Floats]]

# Of ln T. A trace of 1e-100 magnifies its error 230 times.
_TOLERANCE = 2e-12
_BESIDE = JUMP_WIDTH / 3


def meeting(sought: str, target: Floats, held: str = "p") -> Condition:
    """Return the condition that h, s, u or rho has its `target` (SI) at each point.

    The slope is at a constant `held`, "p" or "rho". A density is met by way of its volume.
    """

    def excess(state: Properties, points: Integers) -> tuple[Floats, Floats]:
        if sought == "rho":
            return 1 / state.rho - 1 / target[points], state.expansion / state.rho
        capacity = state.cp if held == "p" else state.cv
        slope = capacity if sought == "s" else capacity * state.T
        return getattr(state, sought) - target[points], slope

    return excess


class Answer(NamedTuple):
    """The states that meet a condition. Where none does, the nearest one that there is."""

    nearest: Properties
    failures: Failures


class Medium(ABC):
    """A gas at a row of points.

    Attributes:
        thermo: its species.
        residual: their residual terms.
        coldest: the lowest temperature at which it may be asked, K.
        reacts: whether its composition follows its state.
        transitions: the temperatures (K) at which the data of a phase begin or end. A
            medium that has none is smooth.
    """

    thermo: StandardState
    residual = Residual()
    coldest = T_MIN
    reacts = False
    transitions: Floats = np.empty(0)

    @abstractmethod
    def __call__(self, T: Floats, p: Floats, points: Integers, /) -> Properties:
        """Return the state of some (rising) points at T (K) and p (Pa). NaN in a gap."""

    @abstractmethod
    def take(self, points: Integers) -> "Medium":
        """Return the medium of some points, in any order and as often as wished."""

    def unreacted(self, count: int) -> "Medium":
        """Return the medium of the feed as it is filled in, at so many points."""
        return self

    def roughly(
        self, T: Floats, p: Floats, points: Integers
    ) -> tuple[Properties, Booleans]:
        """Return a state that will do for a search, and the points at which it is exact."""
        return self(T, p, points), np.ones(len(T), dtype=bool)

    def failures(self, T: Floats, subject: str) -> Failures:
        """Return why the state `subject` has no solution, if it has none near T (K)."""
        return self.residual.failures(T, subject)

    @property
    def has_gaps(self) -> bool:
        """Whether the medium may have no state somewhere within its range."""
        return bool(self.residual)

    def where(
        self, condition: Condition, p: Floats, T: Floats, points: Integers, name: str
    ) -> Answer:
        """Return the state `name` that meets a condition at p (Pa), sought from T (K)."""
        sides = _Sides(self, condition, p, points)
        bounds = np.log(self.coldest), np.log(T_MAX)
        roots = find_roots(
            sides.tried,
            np.log(T),
            *bounds,
            _TOLERANCE,
            gaps=self.has_gaps,
            cut=sides.cut,
        )
        state = sides.state_at(np.exp(roots.x))
        too_cold = roots.below & (state.T < 1.0001 * self.coldest)
        too_hot = roots.above & (state.T > 0.9999 * T_MAX)
        lost = only_at(np.isnan(roots.x), self.failures(state.T, name))
        return Answer(state, first_of(self.out_of_range(too_cold, too_hot, name), lost))

    def out_of_range(self, below: Booleans, above: Booleans, name: str) -> Failures:
        """Return the failures of the state `name` where it is too cold or too hot."""
        too_cold = Cause.TOO_COLD if self.coldest == T_MIN else Cause.NEAR_ZERO
        failures = failure_at(below, too_cold, name)
        failures[above] = Failure(Cause.TOO_HOT, name)
        return failures


class _Sides:
    """The nearest trials below and above what is sought, at each of some points."""

    def __init__(
        self, medium: Medium, condition: Condition, p: Floats, points: Integers
    ) -> None:
        self._medium, self._condition = medium, condition
        self._p, self._points = p, points
        self._cold = Properties.unsolved(medium.thermo, len(points))
        self._hot = Properties.unsolved(medium.thermo, len(points))
        self._misses = np.full((2, len(points)), np.nan)

    def tried(self, ln_T: Floats, some: Integers) -> tuple[Floats, Floats]:
        """Return the miss, and a slope with which a step changes T at most fourfold."""
        T = np.exp(ln_T).clip(self._medium.coldest, T_MAX)
        state = self._medium(T, self._p[some], self._points[some])
        miss, slope = self._condition(state, self._points[some])
        miss = np.where(state.solved, miss, np.nan)
        for index, at in enumerate((miss <= 0, miss > 0)):
            (self._cold, self._hot)[index].put(some[at], state.take(at))
            self._misses[index, some[at]] = miss[at]
        slope = np.maximum(slope, np.abs(miss) / np.log(4))
        # Nothing colder than a liquid is a gas.
        miss[~state.solved & self._medium.residual.may_be_liquid(T)] = -np.inf
        return miss, slope

    def cut(self, low: Floats, high: Floats, some: Integers) -> Floats:
        """Return a ln T just across the jump that the two sides point to, if there is one.

        Their free energies would be equal at T = dh / ds, or du / ds at one volume. A
        phase whose range ends near there is the likelier cause.
        """
        if not len(transitions := np.log(self._medium.transitions)):
            return (low + high) / 2
        cold, hot = self._cold.take(some), self._hot.take(some)
        heat = hot.h - cold.h - (hot.p - cold.p) / cold.rho
        with np.errstate(all="ignore"):
            equal = np.log(heat / (hot.s - cold.s))
        points_to_it = (low - _BESIDE < equal) & (equal < high + _BESIDE)
        jump = np.where(points_to_it, equal, (low + high) / 2)
        ends = transitions[:, None]
        away = np.where((low <= ends) & (ends <= high), np.abs(ends - jump), np.inf)
        is_an_end = away.min(axis=0) < (high - low) / np.where(points_to_it, 4, 1)
        jump = np.where(is_an_end, transitions[away.argmin(axis=0)], jump)
        return np.asarray(jump + np.where(jump < (low + high) / 2, _BESIDE, -_BESIDE))

    def state_at(self, T: Floats) -> Properties:
        """Return the side that is nearest to T (K), or the blend of two that are at it."""
        cold, hot = self._cold, self._hot
        away = np.nan_to_num(np.abs(np.array([cold.T, hot.T]) / T - 1), nan=np.inf)
        result = cold.where(hot.solved & (away[1] <= away[0]), hot)
        if (both := away.max(axis=0) < 2 * JUMP_WIDTH).any():
            below, above = self._misses[:, both]
            sides = cold.take(both), hot.take(both)
            blend = _blend(*sides, below / (below - above), self._medium.transitions)
            result.put(np.flatnonzero(both), blend)
        return result


@np.errstate(all="ignore")
def _blend(
    cold: Properties, hot: Properties, share: Floats, transitions: Floats
) -> Properties:
    """Return the state that has a `share` of its mass as `hot`, and the rest as `cold`.

    On a plateau, T follows p by Clapeyron's equation: d ln T / d ln p = c = p dv / (T ds),
    for the jumps dv and ds. Where the data of a phase end, T stays put instead. If that slope
    is t, a side whose own `adiabatic_gradient` is a gives way to pressure by

        v / gamma_s + (cp T / p) (t - a) (c - a).
    """

    def mixed(of: Callable[[Properties], Floats]) -> Floats:
        return (1 - share) * of(cold) + share * of(hot)

    plain = {name: mixed(attrgetter(name)) for name in SCALARS}
    T, p, v = plain["T"], plain["p"], mixed(lambda side: 1 / side.rho)
    ends = np.append(transitions, 0.0)
    end = ends[np.abs(ends[:, None] - T).argmin(axis=0)]
    T = np.where(is_an_end := np.abs(T / end - 1) < JUMP_WIDTH, end, T)

    # At a given density the sides differ in p, and the jumps are those at one pressure.
    d_ln_p = np.log(hot.p / cold.p)
    swelling = mixed(lambda side: side.expansion / side.rho)
    yielding = mixed(lambda side: side.cp / (side.cv * side.gamma_s * side.rho))
    dv = 1 / hot.rho - 1 / cold.rho + yielding * d_ln_p
    ds = hot.s - cold.s + swelling * p / T * d_ln_p
    phases = phase_rows(cold.thermo.species)
    latent = (cold.x[phases] + hot.x[phases] > 0).any(axis=0)
    latent &= np.abs(ds) > 2 * np.minimum(cold.cp, hot.cp) * JUMP_WIDTH
    clapeyron = p * dv / (T * ds)

    frozen = (
        mixed(lambda side: side.cp_frozen * side.frozen_gradient) / plain["cp_frozen"]
    )

    def shifting(side: Properties) -> Floats:
        own = side.adiabatic_gradient
        heating = (np.where(is_an_end, 0.0, clapeyron) - own) * (clapeyron - own)
        return 1 / (side.rho * side.gamma_s) + np.where(
            latent, side.cp * T / p * heating, 0
        )

    def held(side: Properties) -> Floats:  # both sides warm alike, so t = c
        heating = (frozen - side.frozen_gradient) ** 2
        return 1 / (side.rho * side.gamma_frozen) + side.cp_frozen * T / p * heating

    plain |= {
        "T": T,
        "T_internal": T,
        "rho": 1 / v,
        "compressibility": mixed(lambda s: s.Z * s.compressibility) / plain["Z"],
        "cp": np.where(latent, plain["cp_frozen"] / LEAST_STIFFNESS, plain["cp"]),
        # It is 0 at a triple point, and rounding gives it either sign.
        "gamma_s": np.abs(v / mixed(shifting)),
        "adiabatic_gradient": np.where(latent, clapeyron, plain["adiabatic_gradient"]),
        "gamma_frozen": v / mixed(held),
        "frozen_gradient": frozen,
    }
    return Properties(
        thermo=cold.thermo,
        x=mixed(lambda side: side.x * side.Z) / plain["Z"],
        potentials=mixed(lambda side: side.potentials),
        **plain,
    )
