"""The shock that is attached to a wedge or a cone in a supersonic stream.

An oblique shock is a normal one in the speed across it, v sin(beta). It is sought by the
speed u that it takes from the gas, as each u has one solution.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.failures import Cause, failure_at, first_of
from shockeq.core.roots import differenced, find_roots
from shockeq.waves.flows import Flow
from shockeq.waves.normal_waves import shock_at_piston_speed

# Below this u / a, rounding swamps the strength of a shock, which is then linear in u.
_ACOUSTIC = 3e-4
_NO_ANGLE = 1e-9
_BESIDE = 1e-3


class _Oblique(NamedTuple):
    """A shock, and the half-angle and surface speed of the body that makes it."""

    beta: Floats
    behind: Flow
    angle: Floats
    v_surface: Floats


class Body(NamedTuple):
    """A wedge or a cone in a stream, whose chemistry is that of the shock."""

    stream: Flow
    is_cone: bool

    def attached(self, angle: Floats, normal: Floats) -> tuple[Floats, Floats, Flow]:
        """Return the angles of the weak shock and the bluntest body, and the surface's gas.

        The body has a half-`angle`, and the `normal` shock has that u (m/s). Angles are in rad.
        """
        everywhere = np.arange(len(angle))
        strongest = self._bluntest(normal)
        largest = self._trial(strongest, everywhere).angle
        fits = np.flatnonzero(angle <= largest)

        def excess(ln_u: Floats, some: Integers) -> Floats:
            at = fits[some]
            return np.log(self._trial(np.exp(ln_u), at).angle / angle[at])

        most, u = np.log(strongest[fits]), np.full(len(angle), np.nan)
        guess = most + np.log(angle / largest)[fits] * (1 + self.is_cone) - 0.1
        roots = find_roots(differenced(excess, -1e-5), guess, most - 50, most, 1e-8)
        u[fits] = np.exp(roots.x)
        found = self._trial(u, everywhere)
        # A cone's angle has only the accuracy of the faintest shocks.
        met = np.abs(found.angle / angle - 1) < 1e-3
        beta, v = np.where(met, [found.beta, found.v_surface], np.nan)
        surface = found.behind.at_speed(v, "the surface")
        failures = first_of(
            failure_at(angle > largest, Cause.DETACHED, speeds=np.degrees(largest)),
            failure_at(np.isfinite(u) & ~met, Cause.NO_ATTACHED_SHOCK),
            surface.failures,
        )
        return beta, largest, replace(surface, failures=failures)

    def _bluntest(self, normal: Floats) -> Floats:
        """Return the u at which the angle peaks. It is smooth in arcsin(u / normal)."""

        def falling(phi: Floats, points: Integers) -> tuple[Floats, Floats]:
            around = np.add.outer([-_BESIDE, 0, _BESIDE], phi)
            u = normal[points] * np.sin(around)
            angles = self._trial(u.ravel(), np.tile(points, 3)).angle
            before, at, after = angles.reshape(3, -1)
            slope = (before - after) / (2 * _BESIDE)
            # Where a burning gas has no shock yet, the peak lies further on.
            slope = np.where(at > _NO_ANGLE, slope, -1.0) + 0 * normal[points]
            return slope, (2 * at - before - after) / _BESIDE**2

        ends = 0.1, np.pi / 2 - 2 * _BESIDE
        roots = find_roots(falling, np.full(len(normal), 1.1), *ends, 1e-4)
        return normal * np.sin(np.where(roots.above, ends[1], roots.x))

    def _trial(self, u: Floats, points: Integers) -> _Oblique:
        ahead = self.stream.take(points)
        sound, v = ahead.state.sound_speed, ahead.v
        solved_at = np.maximum(u, _ACOUSTIC * sound)
        wave = shock_at_piston_speed(ahead.medium, ahead.state, solved_at, "the shock")
        across = wave.speed - (ahead.state.gamma_s + 1) / 4 * (solved_at - u)
        left = wave.speed - solved_at
        margin = (wave.behind.sound_speed - left) * u / solved_at
        # A shock is supersonic ahead and subsonic behind. Reactions allow other waves.
        is_shock = (across < v) & (across > 0.99 * sound) & (margin > 0)
        beta = np.arcsin(np.where(is_shock, across / v, np.nan))
        along, leaving = v * np.cos(beta), across - u
        # Its total enthalpy is the stream's.
        speed = np.sqrt(np.maximum(2 * (ahead.total_h - wave.behind.h), 0))
        behind = Flow.at(ahead.medium, wave.behind, speed)
        if self.is_cone:
            angle, v_surface = _conical(behind, beta, along, leaving, margin)
        else:
            angle = np.arctan2(u * np.cos(beta), v - u * np.sin(beta))
            v_surface = np.hypot(along, leaving)
        return _Oblique(beta, behind, np.fmax(angle, _NO_ANGLE) + 0 * u, v_surface)


def _conical(
    behind: Flow, beta: Floats, along: Floats, leaving: Floats, margin: Floats
) -> tuple[Floats, Floats]:
    """Return the half-angle (rad) of the cone under a shock, and the speed (m/s) on it.

    Taylor and Maccoll's equation has the radial speed U and the polar one V at the angle t:

        U' = V,    V' = (U V^2 - a^2 (2 U + V cot t)) / (a^2 - V^2).

    It is followed in V, from -`leaving` to 0. At the shock, a is that speed and a `margin`.
    The gas is squeezed so little that a^2 is linear in h.
    """
    from scipy.integrate import solve_ivp  # heavy, and only cones need it

    start = behind.state
    further = behind.at_pressure(np.where(beta > 0, 1.05 * start.p, np.nan)).state
    slope = (further.sound_speed**2 - start.sound_speed**2) / (further.h - start.h)
    result = np.full((2, len(beta)), np.nan)
    if not len(at := np.flatnonzero(np.isfinite(beta))):
        return result[0], result[1]
    # In units of the speed that leaves the shock.
    slope = np.nan_to_num(slope[at], nan=0.2).clip(0, 2)
    U0, margin = along[at] / leaving[at], margin[at] / leaving[at]

    def rates(root: float, y: Floats) -> Floats:
        """V = root^2 - 1, which spreads the steep start behind a faint shock."""
        (turned, gained), rest = y.reshape(2, -1), root**2
        U, V, t = U0 + gained, rest - 1, beta[at] * np.exp(turned)
        slowed = rest * (2 - rest)  # 1 - V^2
        gap = margin * (2 + margin) + slope / 2 * (slowed - gained * (U + U0)) + slowed
        by_V = gap / (U * gap + (gap + V**2) * (U + V / np.tan(t)))
        return -2 * root * np.append(by_V / t, by_V * V)

    nothing = np.zeros(2 * len(at))
    ends = solve_ivp(rates, (0, 1), nothing, "DOP853", rtol=1e-10, atol=1e-11)
    if ends.success:
        turned, gained = ends.y[:, -1].reshape(2, -1)
        result[:, at] = beta[at] * np.exp(turned), (U0 + gained) * leaving[at]
    return result[0], result[1]
