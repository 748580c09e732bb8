"""What the Debye plasma costs, beside the ideal gas."""

import numpy as np

import shockeq
from benchmarks.cases import AIR
from benchmarks.timing import Run, timed

_REPEATS = 9


def plasma() -> bool:
    """Each on a table of 1000 temperatures by 50 pressures, with its status."""
    cases = {
        "11-species air": (AIR.mixture(), 300, 2e4),
        "air": (shockeq.load_mixture("air"), 300, 2e4),
        "argon": (shockeq.load_mixture("Ar"), 5000, 1e5),
    }
    print("plasma, in us a point")
    solved = True
    for name, (mixture, low, high) in cases.items():
        T = np.linspace(low, high, 1000)
        pairs = [
            [_run(mixture, T, x) for x in ("ideal", "debye")] for _ in range(_REPEATS)
        ]
        seconds = [[run.seconds for run in pair] for pair in pairs]
        ideal, debye = 1e6 * np.median(seconds, axis=0)
        solved &= all(np.isfinite(run.values).all() for pair in pairs for run in pair)
        print(
            f"  {name}, {low:g} to {high:g} K: ideal {ideal:.1f}, debye {debye:.1f}, "
            f"{debye / ideal:.1f} times as long"
        )
    return solved


def _run(mixture: shockeq.Mixture, T: np.ndarray, plasma: str) -> Run:
    p = np.geomspace(10, 1e7, 50)[:, None]
    seconds, state = timed(shockeq.equilibrate, mixture, T=T, p=p, plasma=plasma)
    flagging, status = timed(getattr, state, "status")
    # A view of rho would keep all the state's scalars in memory.
    return Run((seconds + flagging) / status.size, state.rho.copy())
