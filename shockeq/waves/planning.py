"""The shot that meets some inputs: at once from its speed, or by search from a wish."""

from collections.abc import Callable, Mapping

import numpy as np

from shockeq.core.arrays import PRESSURE, Booleans, Floats, Integers
from shockeq.core.failures import Cause, due_to, failure_at
from shockeq.core.step_limit import StepLimit
from shockeq.equilibrium.properties import Properties
from shockeq.waves.normal_waves import only_shocks
from shockeq.waves.reflection import Experiment, Shot

_MOST_STEPS = 60
_TOLERANCE = 1e-9
_DIFFERENCE = 1e-5
_SLOWEST_PISTON = 1e-3  # m/s
_FLAT, _EDGE = 1e-7, 1e-4

# The driver pressure that some shots need, at some points.
DriverPressure = Callable[[Shot, Integers], Floats]


def shot_for(
    experiment: Experiment,
    given: Mapping[str, Floats],
    driver_pressure: DriverPressure | None = None,
) -> Shot:
    """Return the shot with T1, p1 or p5, and one of us, mach, T2, T5 and p4, in SI units."""
    aim = next(name for name in ("us", "mach", "T2", "T5", "p4") if name in given)
    if aim in ("us", "mach"):
        return _at_shock_speed(experiment, given, aim)
    return _at_wished_state(experiment, given, aim, driver_pressure)


def _at_shock_speed(
    experiment: Experiment, given: Mapping[str, Floats], aim: str
) -> Shot:
    T1 = given["T1"]

    def shot_from(p1: Floats, points: Integers) -> Shot:
        fill = experiment.fill(T1[points], p1)
        us = given[aim][points] * (fill.sound_speed if aim == "mach" else 1)
        return experiment.from_shock_speed(fill, us)

    everywhere = np.arange(len(T1))
    if "p1" in given:
        return shot_from(given["p1"], everywhere)

    def misses(_: Floats, p1: Floats, points: Integers) -> Floats:
        miss = _miss_of_p5(shot_from(p1, points), given, points)
        return np.array([np.zeros(len(points)), miss])

    thin = _thin_fill(experiment, T1)
    us = given[aim] * (thin.sound_speed if aim == "mach" else 1)
    _, p1, found = _search(misses, us, _first_p1(thin, given["p5"], us), False, True)
    return _where_found(shot_from(p1, everywhere), found, f"{aim} and p5")


def _at_wished_state(
    experiment: Experiment,
    given: Mapping[str, Floats],
    aim: str,
    driver_pressure: DriverPressure | None,
) -> Shot:
    """Search by the speed of the gas, u2, and not by that of the shock.

    Every u2 has one solution, in a burning gas too, and each aim rises with it.
    """
    T1, vary_p1 = given["T1"], "p5" in given
    fill = _thin_fill(experiment, T1)
    warming = 3 * T1 if aim == "p4" else given[aim] - T1
    u2 = np.sqrt(2 * fill.cv * np.maximum(warming, 1e-3))

    def misses(u2: Floats, p1: Floats, points: Integers) -> Floats:
        shot = experiment.from_piston_speed(experiment.fill(T1[points], p1), u2)
        if aim == "p4":
            assert driver_pressure is not None
            value = driver_pressure(shot, points)
        else:
            value = (shot.incident if aim == "T2" else shot.reflected).behind.T
        miss = np.log(value / given[aim][points])
        return np.array([miss, _miss_of_p5(shot, given, points)])

    p1 = _first_p1(fill, given["p5"], u2) if vary_p1 else given["p1"]
    u2, p1, found = _search(misses, u2, p1, True, vary_p1)
    shot = experiment.from_piston_speed(experiment.fill(T1, p1), u2)
    shot = shot.failing(
        only_shocks(experiment.material, shot.fill, shot.incident).failures
    )
    shot = _where_found(shot, found, aim + " and p5" * vary_p1)
    if aim != "p4":
        return shot.failing(
            failure_at(given[aim] <= T1, Cause.BELOW_FILL_TEMPERATURE, aim)
        )
    if vary_p1:
        return shot
    return shot.failing(
        failure_at(given["p4"] <= given["p1"], Cause.BELOW_FILL_PRESSURE, aim)
    )


def _thin_fill(experiment: Experiment, T1: Floats) -> Properties:
    """Return a fill for first guesses, at a pressure at which any feed is a gas."""
    return experiment.fill(T1, np.full(len(T1), PRESSURE.low))


def _first_p1(thin: Properties, p5: Floats, speed: Floats) -> Floats:
    """Return too thin a fill, rather than too dense: thin gas is the cooler."""
    return p5 / (1 + 50 * speed**2 * thin.rho / thin.p)


def _miss_of_p5(shot: Shot, given: Mapping[str, Floats], points: Integers) -> Floats:
    if "p5" not in given:
        return np.zeros(len(points))
    return np.log(shot.reflected.behind.p / given["p5"][points])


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
) -> tuple[Floats, Floats, Booleans]:
    """Make both `misses` vanish, by Newton's method in ln(speed) and ln(p1).

    With the misses f and g, whose slopes are [[a, b], [c, d]] by differences, a step is
    d ln(speed) = (b g - d f) / (a d - b c), and d ln(p1) = -(g + c d ln(speed)) / d.
    """
    count = len(speed)
    speed, p1 = speed.copy(), p1.copy()
    found, points = np.zeros(count, bool), np.arange(count)
    limit = StepLimit(count)
    nudges = np.array([[0, 0], *np.eye(2)[[vary_speed, vary_p1]]]) * _DIFFERENCE
    for _ in range(_MOST_STEPS):
        if not len(points):
            break
        # The speed is nudged down, since above it a state may leave the range.
        trial = misses(
            np.outer(np.exp(-nudges[:, 0]), speed[points]).ravel(),
            np.outer(np.exp(nudges[:, 1]), p1[points]).ravel(),
            np.tile(points, len(nudges)),
        ).reshape(2, len(nudges), -1)
        f, g = here = trial[:, 0]
        with np.errstate(invalid="ignore", divide="ignore"):
            a, c = (here - trial[:, 1]) / _DIFFERENCE if vary_speed else (1.0, 0.0)
            b, d = (trial[:, -1] - here) / _DIFFERENCE if vary_p1 else (0.0, 1.0)
            # On a plateau T stands still, and only the sign of its miss tells the way.
            a = np.where(np.abs(a) < _FLAT, _FLAT, a)
            d_ln_speed = (b * g - d * f) / (a * d - b * c)
            # Where there is no solution, the shot is too strong.
            lost = ~np.isfinite(d_ln_speed)
            d_ln_speed[lost] = -1.0
            d_ln_speed = limit(d_ln_speed, np.abs(d_ln_speed), points) * vary_speed
            d_ln_p1 = np.where(lost, 0.0, np.clip(-(g + c * d_ln_speed) / d, -3, 3))
        done = np.abs(here).max(axis=0) < _TOLERANCE
        found[points[done]] = True
        hopeless = lost & (not vary_speed) | (speed[points] < _SLOWEST_PISTON)
        # The search has closed in on an edge of what can be solved.
        hopeless |= lost & (np.abs(d_ln_speed) < _EDGE)
        going = ~(done | hopeless)
        points = points[going]
        speed[points] *= np.exp(d_ln_speed[going])
        p1[points] = np.clip(
            p1[points] * np.exp(d_ln_p1[going]), PRESSURE.low, PRESSURE.high
        )
    return speed, p1, found
