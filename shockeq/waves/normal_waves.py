"""One normal wave into a known state: a shock, or a Chapman-Jouguet detonation.

`jumps` has the conditions that each meets.
"""

from dataclasses import dataclass

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.failures import (
    Cause,
    Failures,
    due_to,
    failed,
    failure_at,
    first_of,
    only_at,
)
from shockeq.equilibrium.media import Medium
from shockeq.equilibrium.properties import Properties
from shockeq.waves.jumps import balance_error, behind_wave
from shockeq.waves.kinked import overdriven, rayleigh_speed, slowest_near
from shockeq.waves.state_search import Trial

# A wave whose balances miss by more than this is not a solution.
_TOLERANCE = 1e-6
# A search may end in the corner where the last gas condenses, with this much of the feed.
_LEAST_GAS = 1e-5


@dataclass(frozen=True)
class Wave:
    """A wave and the state behind it, which are NaN where it fails.

    Attributes:
        speed: that of the wave, relative to the gas ahead, m/s.
        piston_speed: that of the gas behind it, likewise.
    """

    behind: Properties
    speed: Floats
    piston_speed: Floats
    failures: Failures

    @property
    def weak(self) -> Booleans:
        """Where the gas leaves faster than sound, which only burning can make it do."""
        return self.speed - self.piston_speed > 1.0001 * self.behind.sound_speed

    def take(self, points: Integers) -> "Wave":
        """Return some of the points."""
        speeds = self.speed[points], self.piston_speed[points]
        return Wave(self.behind.take(points), *speeds, self.failures[points])

    def failing(self, *causes: Failures) -> "Wave":
        """Return the wave without the points that fail for any of these `causes`.

        A point keeps the first cause that it has, or else the wave's own failure.
        """
        failures = first_of(*causes, self.failures)
        kept = ~failed(failures)
        whole = (kept == self.behind.solved).all()
        speeds = np.where(kept, [self.speed, self.piston_speed], np.nan)
        behind = self.behind if whole else self.behind.only(kept)
        return Wave(behind, speeds[0], speeds[1], failures)


def shock_at_speed(
    medium: Medium, ahead: Properties, us: Floats, name: str = "state 2"
) -> Wave:
    """Return the shock that runs at `us` (m/s) into a gas, which may be unreacted."""
    sound = ahead.sound_speed
    m = np.where(us > sound, us**2 * ahead.rho / ahead.p, np.nan)
    behind, failures = behind_wave(
        medium,
        ahead,
        lambda tangent, points: tangent.at_wave_speed(m[points]),
        lambda T, p: _first_trial(medium, ahead, T, p),
        name,
    )
    wave = Wave(behind, us, us * (1 - ahead.rho / behind.rho), failures)
    wave = _checked(medium, ahead, wave, name)
    if not failed(wave.failures).any():
        return wave
    suspect = failed(wave.failures) & ~due_to(failures, Cause.TOO_HOT) & (us > sound)
    D_cj = np.full(len(us), np.nan)
    if medium.reacts and suspect.any():
        slowest = _chapman_jouguet_at(medium, ahead, suspect)
        D_cj[suspect] = slowest.speed
        if len(medium.transitions) and len(missed := np.flatnonzero(us > D_cj)):
            burnt = slowest.behind.take((us > D_cj)[suspect])
            found = overdriven(
                medium.take(missed), ahead.take(missed), burnt, us[missed]
            )
            behind.put(missed, found)
            failures[missed[found.solved]] = None
            wave = Wave(behind, us, us * (1 - ahead.rho / behind.rho), failures)
            wave = _checked(medium, ahead, wave, name)
    return wave.failing(
        failure_at(us <= sound, Cause.SUBSONIC, speeds=sound),
        failure_at(us < D_cj, Cause.BELOW_CJ, speeds=D_cj),
    )


def shock_at_piston_speed(
    medium: Medium,
    ahead: Properties,
    u: Floats,
    name: str,
    near: Properties | None = None,
) -> Wave:
    """Return the wave that changes the gas's speed by u (m/s), into the state `name`.

    A state `near` that one saves work.
    """
    k = u**2 * ahead.rho / ahead.p
    behind, failures = behind_wave(
        medium,
        ahead,
        lambda tangent, points: tangent.at_piston_speed(k[points]),
        lambda T, p: _first_trial(medium, ahead, T, p),
        name,
        near,
    )
    speed = (behind.p - ahead.p) / (ahead.rho * u)
    return _checked(medium, ahead, Wave(behind, speed, u, failures), name)


def only_shocks(medium: Medium, ahead: Properties, wave: Wave) -> Wave:
    """Take back the waves into the unreacted gas that a piston allows, but no tube shows.

    A weak detonation has a slower piston than the Chapman-Jouguet wave.
    """
    D_cj = np.full(len(wave.speed), np.nan)
    if medium.reacts and (weak := wave.weak).any():
        D_cj[weak] = _chapman_jouguet_at(medium, ahead, weak).speed
    return wave.failing(
        failure_at(np.isfinite(D_cj), Cause.BELOW_CJ, speeds=D_cj),
        failure_at(wave.speed <= ahead.sound_speed, Cause.SLOWER_THAN_SOUND),
    )


def chapman_jouguet(medium: Medium, ahead: Properties) -> Wave:
    """Return the slowest detonation, from which the gas leaves at its sound speed."""
    name = "the burnt gas"
    burnt, failures = behind_wave(
        medium,
        ahead,
        lambda tangent, _: tangent.at_chapman_jouguet(),
        lambda T, p: Trial(T + 2000, 2 * p * (T + 2000) / T),
        name,
    )
    speed = burnt.sound_speed * burnt.rho / ahead.rho
    if len(medium.transitions):
        # At a kink the sound speed jumps, and the gas may leave within that jump.
        burns = burnt.rho > 1.01 * ahead.rho
        slowest = slowest_near(medium, ahead, burnt.only(burns))
        burnt.put(np.flatnonzero(burns), slowest.take(burns))
        speed = np.where(burns, rayleigh_speed(ahead, burnt), speed)
    wave = Wave(burnt, speed, speed * (1 - ahead.rho / burnt.rho), failures)
    inert = due_to(failures, Cause.TOO_COLD) | due_to(failures, Cause.NEAR_ZERO)
    inert |= wave.piston_speed < 1e-5 * speed
    return _checked(medium, ahead, wave, name).failing(failure_at(inert, Cause.NO_HEAT))


def _first_trial(medium: Medium, ahead: Properties, T: Floats, p: Floats) -> Trial:
    # The gas ahead knows nothing of the energy that breaking it up will take.
    if medium.reacts:
        T = np.minimum(T, np.sqrt(T * np.maximum(ahead.T, 3000)))
    return Trial(T, p)


def _checked(medium: Medium, ahead: Properties, wave: Wave, name: str) -> Wave:
    """Return the wave, without the points that miss the jump conditions or have no gas."""
    error = balance_error(ahead, wave.behind, wave.speed, wave.piston_speed)
    right = (error < _TOLERANCE) & (wave.piston_speed > 0)
    dry = wave.behind.Z < _LEAST_GAS
    if right.all() and not dry.any():
        return wave
    lost = only_at(~right, medium.failures(wave.behind.T, name))
    return wave.failing(wave.failures, failure_at(dry, Cause.ALL_CONDENSED, name), lost)


def _chapman_jouguet_at(medium: Medium, ahead: Properties, where: Booleans) -> Wave:
    return chapman_jouguet(medium.take(np.flatnonzero(where)), ahead.take(where))
