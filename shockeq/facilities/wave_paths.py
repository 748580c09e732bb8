"""The paths of the waves in an ideal tube, and how long state 5 lasts at the end wall.

The diaphragm bursts at x = 0 and t = 0. A sound wave crosses a centred expansion with
rho a t^2 constant, whatever the gas, which gives the path of the reflected head.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Texts
from shockeq.equilibrium.properties import Properties
from shockeq.facilities.driver.expansion import Expansion
from shockeq.waves.normal_waves import Wave
from shockeq.waves.reflection import Shot

# The contact surface sends back no wave that counts if p5 is matched this closely.
_TAILORED = 0.01


class Path(NamedTuple):
    """A straight path through x (m) at t (s), at a speed (m/s)."""

    x: Floats
    t: Floats
    speed: Floats

    def meets(self, other: "Path") -> tuple[Floats, Floats]:
        """Return x and t where two paths cross."""
        gap = other.x - self.x + self.speed * self.t - other.speed * other.t
        t = gap / (self.speed - other.speed)
        return self.at(t), t

    def at(self, t: Floats) -> Floats:
        """Return x at a time."""
        return self.x + self.speed * (t - self.t)


@dataclass(frozen=True)
class WavePaths:
    """The waves of some shots, in a tube with these lengths (m).

    `transmitted` is the shock that brings the driver gas to rest.
    """

    shot: Shot
    driver: Expansion
    transmitted: Wave
    driver_length: Floats
    driven_length: Floats

    def test_time(self, contraction: Booleans) -> tuple[Floats, Texts]:
        """Return the seconds from the shock's reflection to the next wave, and its name."""
        _, reflected, onward = self._shocks
        head, beyond = self._heads
        u, a3 = self.shot.incident.piston_speed, self.driver.end.state.sound_speed
        five, eight = self.shot.reflected.behind, self.transmitted.behind

        def at_wall(x: Floats, t: Floats) -> Floats:
            """The arrival of a wave that enters the gas at rest at x and t."""
            in_driver_gas = np.maximum(onward.x - x, 0)
            in_test_gas = self.driven_length - x - in_driver_gas
            return (
                t + in_driver_gas / eight.sound_speed + in_test_gas / five.sound_speed
            )

        early = beyond.t < onward.t
        overtakes = early & (beyond.at(reflected.t) > self.driven_length)
        tailored = np.abs(eight.p / five.p - 1) < _TAILORED
        # In subsonic flow a contraction stands where the tail of the expansion would be.
        standing = contraction & (u < a3)
        tail = at_wall(*onward.meets(_from_diaphragm(np.where(standing, 0.0, u - a3))))
        arrivals = {
            "contact surface": np.where(tailored, np.inf, at_wall(onward.x, onward.t)),
            "reflected expansion": np.where(
                early, at_wall(*beyond.meets(reflected)), at_wall(*head.meets(onward))
            ),
            "expansion tail": np.where(standing, np.inf, tail),
            "area change": np.where(standing, tail, np.inf),
        }
        times = np.array(list(arrivals.values()))
        duration = np.where(overtakes, 0.0, times.min(axis=0) - reflected.t)
        names = np.array(list(arrivals), dtype=object)[times.argmin(axis=0)]
        names[overtakes] = "expansion overtakes the shock"
        names[np.isnan(duration)] = ""
        return duration, names

    def head_arrives(self) -> Floats:
        """Return the seconds from the shock to the reflected expansion, in an open tube."""
        beyond, run = self._heads[1], self.driven_length
        arrival = beyond.t + (run - beyond.x) / beyond.speed
        return np.asarray(np.maximum(arrival - run / self.shot.incident.speed, 0))

    def lines(self) -> dict[str, Floats]:
        """Return x (m) and t (s) along each wave of a single shot. NaN parts two lines."""
        incident, reflected, onward = self._shocks
        head, beyond = self._heads
        u, a3 = self.shot.incident.piston_speed, self.driver.end.state.sound_speed
        ends = [head.meets(onward)]
        if beyond.t < onward.t:
            overtakes = beyond.meets(incident)[0] < self.driven_length
            ends = [beyond[:2], beyond.meets(incident if overtakes else reflected)]

        # In the fan the head is drawn as in a perfect gas: t is a power of the sound speed.
        share, a4 = np.linspace(0, 1, 30), self.driver.rest.sound_speed
        first, last = self.driver_length / a4, head.meets(_from_diaphragm(u - a3))[1]
        power = np.log1p(share * (a3 / a4 - 1)) / np.log(a3 / a4)
        times, origin, late = first * (last / first) ** power, (0.0, 0.0), 10 * onward.t
        fan = [*zip((share * (u - a3 + a4) - a4) * times, times, strict=True)]
        rays = [(origin, fan[i], (np.nan, np.nan)) for i in (0, 7, 15, 22, 29)]
        lines: dict[str, Sequence[tuple[Any, Any]]] = {
            "shock": [origin, reflected[:2], onward[:2], (onward.at(late), late)],
            "contact surface": [origin, onward[:2], (onward.x, late)],
            "expansion": [point for ray in rays for point in ray],
            "reflected expansion": [*fan, *ends],
        }
        return {name: np.array([*map(np.hstack, its)]).T for name, its in lines.items()}

    @cached_property
    def _shocks(self) -> tuple[Path, Path, Path]:
        """The incident shock, and the reflected one in the test gas and in the driver gas."""
        incident, run = self.shot.incident, self.driven_length
        u = incident.piston_speed
        reflected = Path(run, run / incident.speed, u - self.shot.reflected.speed)
        onward = Path(*_from_diaphragm(u).meets(reflected), u - self.transmitted.speed)
        return _from_diaphragm(incident.speed), reflected, onward

    @cached_property
    def _heads(self) -> tuple[Path, Path]:
        """The expansion's head once it has come back into state 3, and then in state 2."""
        rest, a, b, end = self.driver
        u, a2 = self.shot.incident.piston_speed, self.shot.incident.behind.sound_speed
        a_a, a3 = a.state.sound_speed, end.state.sound_speed
        leaves_first_fan = self.driver_length / rest.sound_speed * _delay(rest, a.state)
        # With one area, the path through the fan is the same wherever that is taken as sonic.
        at_diaphragm = leaves_first_fan * 2 * a_a / (np.minimum(a.v, a_a) + a_a)
        t = at_diaphragm * _delay(b.state, end.state)
        head = Path(np.maximum(u - a3, 0) * t, t, u + a3)
        return head, Path(*head.meets(_from_diaphragm(u)), u + a2)


def _from_diaphragm(speed: Floats) -> Path:
    return Path(0 * speed, 0 * speed, speed)


def _delay(before: Properties, after: Properties) -> Floats:
    return np.sqrt(before.rho * before.sound_speed / (after.rho * after.sound_speed))
