"""Why a point has no solution: a value, which `worded` alone turns into a sentence."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import T_COLDEST, T_MAX, T_MIN

# A Failure at each point that has no solution, and None at the others.
Failures = NDArray[np.object_]
# An argument and its value, as users type them.
Setting = Callable[[str, str], str]


class Cause(Enum):
    """The kinds of failure, with their words. These hold no semicolon, as flags follow."""

    NOT_CONVERGED = "{subject} did not converge"
    NOT_FOUND = "{subject} was not found"
    TOO_DENSE = (
        "{subject} was not found, as happens where a gas condenses, "
        "or is too dense for the model"
    )
    NO_GAS = "{subject} would be liquid or two-phase, or too dense for its equations"
    NO_PRODUCT = "the products cannot hold the feed at that temperature. Allow more"
    NO_PRESSURE = "no pressure gives so many electrons at that temperature"
    NO_TEMPERATURE = "no temperature gives so many electrons at that pressure"
    TOO_COLD = f"{{subject}} would be below {T_MIN:g} K"
    NEAR_ZERO = f"{{subject}} would be below {T_COLDEST:g} K"
    TOO_HOT = f"{{subject}} would be above {T_MAX:g} K"
    OUT_OF_RANGE = f"{{subject}} is not from {T_MIN:g} to {T_MAX:g} K"

    SUBSONIC = "no shock at or below the sound speed of {speed:.1f} m/s"
    SLOWER_THAN_SOUND = "that takes a wave slower than sound"
    BELOW_CJ = (
        "the gas releases heat and has no shock below its CJ speed of {speed:.1f} m/s. "
        "For the unburnt gas use {frozen}"
    )
    BURNS_HOTTER = (
        "the gas releases heat, and so is above that T5 behind even the weakest shock. "
        "For the unburnt gas use {frozen}"
    )
    NO_HEAT = "the mixture releases no heat and so cannot detonate"
    NO_SUCH_SHOCK = "no shock within the range gives that {subject}"
    BELOW_FILL_TEMPERATURE = "{subject} must be above T1"
    BELOW_FILL_PRESSURE = "{subject} must be above p1"

    WEAK_DRIVER = "no pressure of this driver is enough. Heat it or take a lighter gas"
    WEAK_REAL_DRIVER = (
        "no pressure of this driver is enough, as more would leave it too cold or liquid. "
        "Heat it or take a lighter gas"
    )
    BLENDS_TOO_HEAVY = "no blend tailors this shot. Every one is too heavy"
    BLENDS_TOO_LIGHT = "no blend tailors this shot. Every one is too light"
    PISTON_FILL = "the driver's fill is above p4, so there is nothing to compress"

    ALL_CONDENSED = "no gas is left, as {subject} would be all solid or liquid"
    ABOVE_SUPPLY = "the exit's pressure must be below the supply's"
    SKIPPED = "the flow jumps past that {subject}, as it starts to condense or freezes"
    SUBSONIC_STREAM = (
        "{subject} is subsonic, as the sound speed is {speed:.1f} m/s. "
        "It must be faster"
    )
    DETACHED = "the shock detaches, as the largest angle is {speed:.3f} degrees"
    NO_ATTACHED_SHOCK = (
        "the gas reacts, and no shock stands at so small an angle. "
        "For the unreacted gas use {frozen}"
    )
    DENSE_ACCELERATOR = "the accelerator gas is too dense for the test gas to expand"
    SLOW_SECOND_SHOCK = "us2 must be above the speed of gas 2, which is {speed:.1f} m/s"
    BEYOND_ESCAPE = "the test gas cannot reach that speed by expanding"

    TIMERS_DISAGREE = "the counters give no speed that they agree on"
    OVERLONG_ROW = "the row has more cells than the header"
    SHORT_ROW = "the row has fewer cells than the header. Write NA for an empty one"
    EMPTY_CELL = "{subject}: it is empty"
    NO_MIXTURE = "the mixture is empty"
    BAD_INPUT = "{subject}"  # the message that an InputError has


@dataclass(frozen=True)
class Failure:
    """A cause, with what was sought and the speed (m/s) or angle that bounds it, if any."""

    cause: Cause
    subject: str = ""
    speed: float = math.nan


def as_argument(name: str, value: str) -> str:
    """Return a setting as it is written in Python."""
    return f"{name}={value!r}"


def worded(failure: Failure, setting: Setting = as_argument) -> str:
    """Return a failure in words, on one line."""
    return failure.cause.value.format(
        subject=" ".join(failure.subject.replace(";", ",").split()),
        speed=failure.speed,
        frozen=setting("gas", "frozen"),
    )


def no_failures(count: int) -> Failures:
    """Return the failures of so many points that are all solved."""
    return np.empty(count, dtype=object)


def failure_at(
    where: Booleans, cause: Cause, subject: str = "", speeds: Floats | None = None
) -> Failures:
    """Return failures of one cause, at some of a row of points."""
    failures = no_failures(len(where))
    if speeds is None:
        failures[where] = Failure(cause, subject)
    else:
        failures[where] = [Failure(cause, subject, v) for v in speeds[where].tolist()]
    return failures


def only_at(where: Booleans, failures: Failures) -> Failures:
    """Return some failures at those points, and none at the others."""
    return np.where(where, failures, np.array(None))


def first_of(first: Failures, *others: Failures) -> Failures:
    """Return at each point the first failure that there is. So give the best first."""
    for other in others:
        first = np.where(failed(first), first, other)
    return first


def failed(failures: Failures) -> Booleans:
    """Return where there is a failure."""
    return failures.astype(bool)


def due_to(failures: Failures, cause: Cause) -> Booleans:
    """Return where there is a failure of this cause."""
    found = failed(failures)
    found[found] = [failure.cause is cause for failure in failures[found]]
    return found
