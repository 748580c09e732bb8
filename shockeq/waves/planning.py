"""The shot that meets some inputs: at once from its speed, or by search from a wish."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.failures import Cause, due_to, failed, failure_at
from shockeq.core.quantities import PRESSURE
from shockeq.core.roots import Secant, StepLimit
from shockeq.equilibrium.properties import Properties
from shockeq.waves.normal_waves import (
    Wave,
    only_shocks,
    shock_at_piston_speed,
    shock_at_speed,
)
from shockeq.waves.reflection import Experiment, Shot

_MOST_STEPS = 60
_TOLERANCE = 1e-9
_DIFFERENCE = 1e-5
_SLOWEST_PISTON = 1e-3  # m/s
_FAINT = 30.0  # m/s. Below it, a miss is about linear in the speed.
_FLAT, _EDGE = 1e-7, 1e-4
# A speed that is so many times further off than an edge is taken to lie beyond it.
_FAR_BEYOND = 20
_SECANT_STEPS = 10


class Driver(Protocol):
    """What makes a shot from the pressure p4."""

    @property
    def is_tailored(self) -> bool:
        """Whether the driver depends on the reflected shock."""

    def shortfall(self, incident: Wave, p5: Floats, points: Integers) -> Floats:
        """Return about how much more ln p4 some shots need. Only a tailored one reads p5.

        It is minus infinity where the driver gas cannot expand to so low a p2.
        """

    def rough_speed(self, fill: Properties) -> tuple[Floats, Floats]:
        """Return about the u2 (m/s) that p4 gives, and d ln p4 / d ln u2. Or NaN."""


def shot_for(
    experiment: Experiment, given: Mapping[str, Floats], driver: Driver | None = None
) -> Shot:
    """Return the shot with T1, p1 or p5, and one of us, mach, T2, T5 and p4, in SI units."""
    if given.keys() & {"T5", "p5"}:
        experiment = replace(experiment, reflects=True)
    aim = next(name for name in ("us", "mach", "T2", "T5", "p4") if name in given)
    if aim in ("us", "mach"):
        return _at_shock_speed(experiment, given, aim)
    return _at_wished_state(experiment, given, aim, driver)


def _at_shock_speed(
    experiment: Experiment, given: Mapping[str, Floats], aim: str
) -> Shot:
    T1 = given["T1"]

    def shot_from(p1: Floats, points: Integers) -> Shot:
        some = experiment.take(points)
        fill = some.fill(T1[points], p1)
        us = given[aim][points] * (fill.sound_speed if aim == "mach" else 1)
        return some.reflected(fill, shock_at_speed(some.medium(fill), fill, us))

    everywhere = np.arange(len(T1))
    if "p1" in given:
        return shot_from(given["p1"], everywhere)

    def misses(_: Floats, p1: Floats, points: Integers) -> Floats:
        miss = _miss_of_p5(shot_from(p1, points).reflected.behind, given, points)
        return np.array([np.zeros(len(points)), miss])

    thin = _thin_fill(experiment, T1)
    us = given[aim] * (thin.sound_speed if aim == "mach" else 1)
    _, p1, found = _search(misses, us, _first_p1(thin, given["p5"], us), False, True)
    return _where_found(shot_from(p1, everywhere), found, f"{aim} and p5")


def _at_wished_state(
    experiment: Experiment, given: Mapping[str, Floats], aim: str, driver: Driver | None
) -> Shot:
    """Search by the speed of the gas, u2, and not by that of the shock.

    Every u2 has one solution, in a burning gas too, and each aim rises with it.
    """
    T1, vary_p1 = given["T1"], "p5" in given
    fill = _thin_fill(experiment, T1)
    warming = 3 * T1 if aim == "p4" else given[aim] - T1
    u2 = np.sqrt(2 * fill.cv * np.maximum(warming, 1e-3))

    near = Properties.unsolved(experiment.medium(fill).thermo, len(T1))
    reflects = vary_p1 or aim == "T5" or bool(driver and driver.is_tailored)

    def pushed(u2: Floats, p1: Floats, points: Integers) -> tuple[Properties, Wave]:
        some = experiment.take(points)
        fill = some.fill(T1[points], p1)
        medium, start = some.medium(fill), near.take(points)
        return fill, shock_at_piston_speed(medium, fill, u2, "state 2", start)

    def misses(u2: Floats, p1: Floats, points: Integers) -> Floats:
        fill, incident = pushed(u2, p1, points)
        near.put(points, last := incident.behind)
        if reflects:
            last = experiment.take(points).reflected(fill, incident).reflected.behind
        if aim == "p4":
            assert driver is not None
            miss = driver.shortfall(incident, last.p, points)
        else:
            T = (incident.behind if aim == "T2" else last).T
            miss = np.log(T / given[aim][points])
        return np.array([miss, _miss_of_p5(last, given, points)])

    p1, slope = _first_p1(fill, given["p5"], u2) if vary_p1 else given["p1"], None
    if driver and aim == "p4" and not vary_p1:
        rough, slope = driver.rough_speed(experiment.fill(T1, p1))
        u2 = np.where(np.isnan(rough), u2, rough)
    if aim == "p4":
        floor, cause = given.get("p1", 0.0), Cause.BELOW_FILL_PRESSURE
    else:
        floor, cause = T1, Cause.BELOW_FILL_TEMPERATURE
    futile = failure_at(given[aim] <= floor, cause, aim)
    u2[failed(futile)] = np.nan
    u2, p1, found = _search(misses, u2, p1, True, vary_p1, slope)
    shot = experiment.reflected(*pushed(u2, p1, np.arange(len(T1))))
    medium = experiment.medium(shot.fill)
    shot = shot.failing(only_shocks(medium, shot.fill, shot.incident).failures)
    if aim == "T5":
        burns = ~found & shot.reflected.weak & (given[aim] < shot.reflected.behind.T)
        too_hot = failure_at(burns, Cause.BURNS_HOTTER)
        shot = shot.failing(shot.incident.failures, too_hot)
    return _where_found(shot, found, aim + " and p5" * vary_p1).failing(futile)


def _thin_fill(experiment: Experiment, T1: Floats) -> Properties:
    """Return a fill for first guesses, at a pressure at which any feed is a gas."""
    return experiment.fill(T1, np.full(len(T1), PRESSURE.low))


def _first_p1(thin: Properties, p5: Floats, speed: Floats) -> Floats:
    """Return too thin a fill, rather than too dense: thin gas is the cooler."""
    return p5 / (1 + 50 * speed**2 * thin.rho / thin.p)


def _miss_of_p5(
    reflected: Properties, given: Mapping[str, Floats], points: Integers
) -> Floats:
    if "p5" not in given:
        return np.zeros(len(points))
    return np.log(reflected.p / given["p5"][points])


def _where_found(shot: Shot, found: Booleans, wish: str) -> Shot:
    """Take back the shots that miss the wish. One that failed has the better reason."""
    too_hot = ~found & due_to(shot.reflected.failures, Cause.TOO_HOT)
    return shot.failing(
        shot.incident.failures,
        failure_at(too_hot, Cause.TOO_HOT, "state 5"),
        failure_at(~found, Cause.NO_SUCH_SHOCK, wish),
    )


def _search(
    misses: Callable[[Floats, Floats, Integers], Floats],
    speed: Floats,
    p1: Floats,
    vary_speed: bool,
    vary_p1: bool,
    slope: Floats | None = None,
) -> tuple[Floats, Floats, Booleans]:
    """Make both `misses` vanish, by Newton's method in ln(speed) and ln(p1).

    With the misses f and g, whose slopes are [[a, b], [c, d]] by differences, a step is
    d ln(speed) = (b g - d f) / (a d - b c), and d ln(p1) = -(g + c d ln(speed)) / d.
    Given about the `slope` a, the first steps take it from the last two trials instead.
    """
    count = len(speed)
    speed, p1 = speed.copy(), p1.copy()
    found, points = np.zeros(count, bool), np.flatnonzero(np.isfinite(speed))
    limit, asked = StepLimit(count), np.zeros(count)
    every_nudge = np.array([[0, 0], *np.eye(2)[[vary_speed, vary_p1]]]) * _DIFFERENCE
    # p2 goes as the square of u2.
    secant = None if slope is None else Secant(np.where(slope > 0, slope, 2.0))
    for steps in range(_MOST_STEPS):
        if not len(points):
            break
        secant = secant if steps < _SECANT_STEPS else None
        nudges = every_nudge[: 1 if secant else None]
        # The speed is nudged down, since above it a state may leave the range.
        trial = misses(
            np.outer(np.exp(-nudges[:, 0]), speed[points]).ravel(),
            np.outer(np.exp(nudges[:, 1]), p1[points]).ravel(),
            np.tile(points, len(nudges)),
        ).reshape(2, len(nudges), -1)
        f, g = here = trial[:, 0]
        with np.errstate(invalid="ignore", divide="ignore"):
            a, c = np.ones_like(f), 0.0
            if secant:
                a = secant(np.log(speed[points]), f, points)
            elif vary_speed:
                a, c = (here - trial[:, 1]) / _DIFFERENCE
            b, d = (trial[:, -1] - here) / _DIFFERENCE if vary_p1 else (0.0, 1.0)
            # On a plateau T stands still, and only the sign of its miss tells the way.
            a = np.where(np.abs(a) < _FLAT, _FLAT, a)
            d_ln_speed = (b * g - d * f) / (a * d - b * c)
            # Where there is no solution, the shot is too strong, unless its miss says not.
            lost = ~np.isfinite(d_ln_speed)
            asked[points[~lost]] = np.minimum(np.abs(d_ln_speed[~lost]), 1)
            d_ln_speed[lost] = np.where(f == -np.inf, 1.0, -1.0)[lost]
            at_its_least = (speed[points] < _FAINT) & (d_ln_speed < -_FAR_BEYOND)
            d_ln_speed = limit(d_ln_speed, np.abs(d_ln_speed), points) * vary_speed
            d_ln_p1 = np.where(lost, 0.0, np.clip(-(g + c * d_ln_speed) / d, -3, 3))
        done = np.abs(here).max(axis=0) < _TOLERANCE
        found[points[done]] = True
        hopeless = lost & (not vary_speed) | (speed[points] < _SLOWEST_PISTON)
        hopeless |= at_its_least
        # The search has closed in on an edge of what can be solved.
        hopeless |= lost & (np.abs(d_ln_speed) < _EDGE)
        hopeless |= (f == -np.inf) & (_FAR_BEYOND * d_ln_speed < asked[points])
        going = ~(done | hopeless)
        points = points[going]
        speed[points] *= np.exp(d_ln_speed[going])
        p1[points] *= np.exp(d_ln_p1[going])
        p1[points] = p1[points].clip(PRESSURE.low, PRESSURE.high)
    return speed, p1, found
