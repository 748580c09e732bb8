"""The speed of a shock at the end wall, from the times between its sensors."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats, frozen, real_numbers
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, failure_at
from shockeq.core.outcome import Outcome, outcome
from shockeq.core.quantities import INPUTS

# No shock in a tube is outside these speeds, and none changes by this factor along it.
_SLOWEST, _FASTEST = 50.0, 1e5
_AGREEMENT = 1.25
# docs/shot-logs.md gives the grounds for these limits.
_MOST_SCATTER = 0.02
_MOST_GAIN, _MOST_LOSS = 0.05, 0.08  # of the speed, in a metre
# A counter is plainly out if it is _FAR from a line that the others fit within _TIGHT.
_FAR, _TIGHT = 0.03, 0.005

# The midpoints (m) and the speeds (m/s) that the times of some counters give, or NaN.
_Speeds = Callable[[Floats, Booleans], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SpeedFit(Outcome):
    """What `end_wall_speed` returns.

    Attributes:
        us: the speed at the end wall, m/s.
        us_sigma: the standard error of `us`, m/s, and never less than what the rounding
            of the times gives. It is NaN with fewer than three intervals.
        attenuation: the speed lost in a metre, over `us`; NaN with only one interval.
    """

    us: Floats
    us_sigma: Floats
    attenuation: Floats
    _rounding: Floats = field(repr=False)


def end_wall_speed(stations: ArrayLike, intervals: ArrayLike) -> SpeedFit:
    """Fit a straight line to the speed of each interval against its midpoint.

    An interval that is NaN, or plainly out of line with the others, is dropped, and
    flagged as "dead-counter:dt1" and so on. Where the speeds are not those of a real
    tube, and the counter at fault cannot be told, the flag is "odd-timers".

    Args:
        stations: the distances of the sensors from the end wall, m, farthest first.
        intervals: the seconds from each sensor to the next, on the last axis.

    Raises:
        InputError: if the stations are out of order, or not one more than the intervals.
    """
    times = np.atleast_1d(real_numbers(intervals, "s", "intervals"))
    shape, counters = times.shape[:-1], times.shape[-1]
    places = check_stations(stations, counters, "stations")
    middles = (places[:-1] + places[1:]) / 2
    times = times.reshape(-1, counters)

    def speeds_of(times: Floats, on: Booleans) -> tuple[Floats, Floats]:
        return middles, np.where(on, -np.diff(places) / times, np.nan)

    with np.errstate(all="ignore"):
        live = _agreeing(-np.diff(places) / times)
    return _fit(speeds_of, times, live, "dt", shape)


def fit_to_arrivals(stations: Floats, times: Floats) -> SpeedFit:
    """Fit as `end_wall_speed` does, to the times (s) at which shots pass the stations.

    Where a sensor is dropped, one interval spans its two neighbours.
    """
    sensors = np.arange(len(stations))

    def speeds_of(times: Floats, on: Booleans) -> tuple[Floats, Floats]:
        before = np.maximum.accumulate(np.where(on, sensors, -1), axis=1)[:, :-1]
        passed = times[:, 1:] - np.take_along_axis(times, before, axis=1)
        speeds = (stations[before] - stations[1:]) / passed
        # A sensor that is hit out of turn must spoil the fit, and not just leave it.
        speeds = np.where(on[:, 1:] & (before >= 0), np.clip(speeds, -1e9, 1e9), np.nan)
        return (stations[before] + stations[1:]) / 2, speeds

    # A recorder that was not triggered reads 0, as only the first sensor truly can.
    live = np.isfinite(times) & ((times != 0) | (sensors == 0) | (times[:, :1] < 0))
    return _fit(speeds_of, times, live, "t", (len(times),))


def earlier_fit(
    us: Floats, us_sigma: Floats, attenuation: Floats, flags: Mapping[str, Booleans]
) -> SpeedFit:
    """Return the fit whose results a reduced log kept."""
    odd = flags.get("odd-timers", False) | _is_unlike_a_tube(attenuation)
    failures = failure_at(np.isnan(us), Cause.TIMERS_DISAGREE)
    return SpeedFit(
        us=us,
        us_sigma=us_sigma,
        attenuation=attenuation,
        _rounding=np.zeros(us.shape),
        **outcome({**flags, "odd-timers": odd}, failures, us.shape),
    )


def check_stations(
    stations: ArrayLike, counters: int, name: str, arrivals: bool = False
) -> Floats:
    """Return the stations, if they suit so many intervals or `arrivals`."""
    places = INPUTS["stations"].check(stations, name)
    needed, kind = (
        counters + (not arrivals),
        "arrival times" if arrivals else "intervals",
    )
    if places.shape != (needed,) or needed < 2:
        raise InputError(
            f"{name}: {counters} {kind} need {needed} distances, not {places.size}. "
            "A row is a shot, and each of its times has a column."
        )
    if (np.diff(places) >= 0).any():
        raise InputError(
            f"{name}: give the distances from the end wall, farthest first"
        )
    return places


class _Line(NamedTuple):
    """The least-squares line u = us + slope x through some `points`, for each shot.

    Attributes:
        scatter: the speeds' standard deviation about the line, over their mean.
    """

    us: Floats
    us_sigma: Floats
    slope: Floats
    scatter: Floats
    points: Floats

    @classmethod
    def through(cls, middles: Floats, speeds: Floats) -> _Line:
        known = ~np.isnan(speeds)
        count = known.sum(axis=1)

        def mean(values: Floats) -> Floats:
            return np.asarray(np.where(known, values, 0).sum(axis=1) / count)

        centre, speed = mean(middles), mean(speeds)
        dx, du = middles - centre[:, None], speeds - speed[:, None]
        slope = np.where(count > 1, mean(dx * du) / mean(dx**2), np.nan)
        us = speed - np.where(count > 1, slope * centre, 0)
        squares = mean((du - slope[:, None] * dx) ** 2) / (count - 2)
        variance = np.where(count > 2, squares, np.nan)  # of the mean speed
        sigma = np.sqrt(variance * (1 + centre**2 / mean(dx**2)))
        return cls(us, sigma, slope, np.sqrt(variance * count) / np.abs(speed), count)

    @property
    def is_usable(self) -> Booleans:
        return np.asarray((self.us > _SLOWEST) & (self.us < _FASTEST))

    @property
    def is_plausible(self) -> Booleans:
        odd = (self.scatter > _MOST_SCATTER) | _is_unlike_a_tube(self.slope / self.us)
        return np.asarray(self.is_usable & ~odd)


def _is_unlike_a_tube(attenuation: Floats) -> Booleans:
    return np.asarray((attenuation > _MOST_LOSS) | (attenuation < -_MOST_GAIN))


def _fit(
    speeds_of: _Speeds, times: Floats, live: Booleans, name: str, shape: tuple[int, ...]
) -> SpeedFit:
    """Return the fit to the `live` counters. Flags call each by `name` and its number."""
    with np.errstate(all="ignore"):
        suspects = _suspects(speeds_of, times, live)
        live = live & ~(suspects & (suspects.sum(axis=1, keepdims=True) == 1))
        line = _Line.through(*speeds_of(times, live))
        # A time is equally likely to be anywhere within its last digit.
        step = _resolution(times)[:, None] / np.sqrt(12)
        steps = step * np.eye(times.shape[1])[:, None]
        moves = [_Line.through(*speeds_of(times + s, live)).us - line.us for s in steps]
        rounding = np.linalg.norm(moves, axis=0)
        usable = line.is_usable
        odd = ~line.is_plausible | (suspects.sum(axis=1) > 1)
        found = line.us, np.maximum(line.us_sigma, rounding), line.slope / line.us
        us, sigma, attenuation = np.where(usable, found, np.nan)
    flags = {f"dead-counter:{name}{n}": ~on & usable for n, on in enumerate(live.T, 1)}
    failures = failure_at(~usable, Cause.TIMERS_DISAGREE)
    return SpeedFit(
        us=frozen(us, shape),
        us_sigma=frozen(sigma, shape),
        attenuation=frozen(attenuation, shape),
        _rounding=rounding,
        **outcome(flags | {"odd-timers": odd & usable}, failures, shape),
    )


def _resolution(times: Floats) -> Floats:
    """Return the last digit (s) of each shot's times.

    Times that happen to be round are taken to have three digits, or else whole microseconds.
    """
    times = np.nan_to_num(times, posinf=0, neginf=0)
    digits = 10.0 ** np.arange(-10, -2)
    counts = times[:, :, None] / digits
    fits = (np.abs(counts - np.round(counts)) < 1e-3).all(axis=1)
    fits &= digits <= np.maximum(np.abs(times).max(axis=1) / 100, 1.1e-6)[:, None]
    return np.asarray((fits * digits).max(axis=1))


def _suspects(speeds_of: _Speeds, times: Floats, live: Booleans) -> Booleans:
    """Return the counters that are plainly out, or else all that could make a shot odd."""
    middles, speeds = speeds_of(times, live)
    odd = ~_Line.through(middles, speeds).is_plausible
    plain, possible = np.zeros((2, *live.shape), dtype=bool)
    for counter, dropped in enumerate(np.eye(live.shape[1], dtype=bool)):
        line = _Line.through(*speeds_of(times, live & ~dropped))
        expected = line.us[:, None] + line.slope[:, None] * middles
        far = (np.abs(speeds / expected - 1) > _FAR).any(axis=1)
        mended = live[:, counter] & line.is_plausible & (line.points > 1)
        plain[:, counter] = mended & far & (line.scatter < _TIGHT)
        possible[:, counter] = mended & odd
    return np.asarray(np.where(plain.any(axis=1, keepdims=True), plain, possible))


def _agreeing(speeds: Floats) -> Booleans:
    """Return, in each row, the largest group of speeds that agree; none if it is a tie."""
    speeds = np.where((speeds > _SLOWEST) & (speeds < _FASTEST), speeds, np.nan)
    close = np.abs(np.log(speeds[:, :, None] / speeds[:, None, :])) < np.log(_AGREEMENT)
    votes = close.sum(axis=2)
    group = close[np.arange(len(speeds)), votes.argmax(axis=1)]
    rivals = (votes == votes.max(axis=1, keepdims=True)) & ~group
    return np.asarray(group & ~rivals.any(axis=1, keepdims=True))
