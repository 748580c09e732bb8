"""What the Debye plasma and the flags cost, beside the ideal gas."""

from unittest import mock

import numpy as np

import shockeq
from benchmarks.cases import AIR
from benchmarks.timing import timed, verdict

_REPEATS = 9


def plasma() -> bool:
    """Each on a table of 1000 temperatures by 50 pressures."""
    cases = {
        "11-species air": (AIR.mixture(), 300, 2e4),
        "air": (shockeq.load_mixture("air"), 300, 2e4),
        "argon": (shockeq.load_mixture("Ar"), 5000, 1e5),
    }
    p = np.geomspace(10, 1e7, 50)[:, None]
    for name, (mixture, low, high) in cases.items():
        T = np.linspace(low, high, 1000)
        runs = [_costs(mixture, T=T, p=p) for _ in range(_REPEATS)]
        bare, ideal, debye = np.median(runs, axis=0)
        slower, share = debye / ideal, ideal / bare - 1
        print(f"{name}, {low:g} to {high:g} K")
        print(f"  debye takes {slower:.1f} times as long {verdict('5', slower <= 5)}")
        print(f"  the flags add {share:.0%} {verdict('20%', share <= 0.2)}")
    return True


def _costs(mixture: shockeq.Mixture, **state: np.ndarray) -> list[float]:
    """Return the seconds with no flags, with them, and with Debye theory."""
    with mock.patch("shockeq.equilibrium.assembly.raised_flags", return_value=()):
        bare, _ = timed(shockeq.equilibrate, mixture, **state)
    ideal, _ = timed(shockeq.equilibrate, mixture, **state)
    debye, _ = timed(shockeq.equilibrate, mixture, **state, plasma="debye")
    return [bare, ideal, debye]
