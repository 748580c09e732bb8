"""CPU time, and the way that a result is reported."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

CLOCK_COST = float(np.median(np.diff([time.process_time() for _ in range(10_000)])))


class Run(NamedTuple):
    """The CPU seconds a solved point, and one result at each: NaN where it failed."""

    seconds: float
    values: np.ndarray


def timed(function: Callable[..., Any], *args: Any, **named: Any) -> tuple[float, Any]:
    """Return the CPU seconds of one call, and its result."""
    start = time.process_time()
    result = function(*args, **named)
    return time.process_time() - start - CLOCK_COST, result


def cost_ratio(work: Callable[[], Run], yardstick: Callable[[], Run]) -> float:
    """Return the median cost of one work over another's, as they take turns."""
    return float(np.median([work().seconds / yardstick().seconds for _ in range(9)]))


def verdict(target: str, met: bool) -> str:
    """Return the end of a line that has a target."""
    return f"(target {target}: {'met' if met else 'MISSED'})"
