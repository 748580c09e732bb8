"""Tables, shocks and single points through the Python interface, beside the peers."""

import tracemalloc
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

import shockeq
from benchmarks import peers
from benchmarks.cases import (
    AIR,
    GRID,
    METHANE,
    METHANE_GRID,
    NOZZLES,
    SCATTERED,
    SHOCKS,
    SOOTING,
    SOOTING_GRID,
    WET_AIR,
    Gas,
)
from benchmarks.timing import Run, cost_ratio, timed, verdict

# The programs take turns, so that a busy moment of the machine falls on all alike.
_ROUNDS = 3
_OUR_RUNS_A_ROUND = 3
# CEA has its own species data. Cantera is given fits to ours.
_AGREEMENT = {"CEA": 0.015, "Cantera": 0.001}


def tables() -> bool:
    """Equilibrium at 10^5 states."""
    cases = [
        ("11-species air, 1000 temperatures by 100 pressures", AIR, GRID, 15),
        ("36 species of C, H, O, N and Ar, the same grid", WET_AIR, GRID, 15),
        ("11-species air, 10^5 scattered points", AIR, SCATTERED, 9),
    ]
    sound = True
    for title, gas, (T, p), target in cases:
        flat = [values.ravel() for values in np.broadcast_arrays(T, p)]
        theirs = {
            "CEA": partial(peers.cea_states, gas, *flat),
            "Cantera": partial(peers.cantera_states, gas, *flat),
        }
        sound &= _race(title, partial(_our_states, gas, T, p), theirs, target)
        print(f"  reading our status as well adds {_cost_of_status(gas, T, p):.0%}")
    return sound


def pairs() -> bool:
    """The states of the first table, each given by another pair."""
    T, p = (values.ravel() for values in np.broadcast_arrays(*GRID))
    known, sound = shockeq.equilibrate(AIR.mixture(), T=T, p=p), True

    def ours(pair: tuple[str, str]) -> Run:
        given = {name: getattr(known, name) for name in pair}
        seconds, state = timed(shockeq.equilibrate, AIR.mixture(), **given)
        return Run(seconds / T.size, state.T)

    for pair in ("u", "rho"), ("h", "p"), ("s", "p"):
        title = (
            f"11-species air, the states of the first table from ({', '.join(pair)})"
        )
        theirs = {"CEA": partial(peers.cea_states, AIR, T, p, pair=pair)}
        sound &= _race(title, partial(ours, pair), theirs, 4)
        ratio = cost_ratio(partial(ours, pair), partial(_our_states, AIR, *GRID))
        print(f"  {ratio:.1f} times the cost of (T, p) {verdict('3', ratio <= 3)}")
    return sound


def methane() -> bool:
    """A flame's gas, in each program with all the species that it offers.

    CEA is slow here, so it gets every tenth pressure.
    """
    T, p = METHANE_GRID
    flat = [values.ravel() for values in np.broadcast_arrays(T, p[::10])]

    def ours() -> Run:
        seconds, rho = _our_states(METHANE, T, p)
        return Run(seconds, rho.reshape(len(p), -1)[::10].ravel())

    theirs = {
        name: partial(peers.cea_states, METHANE, *flat, ions=ions)
        for name, ions in (("CEA", True), ("CEA, with no ions", False))
    }
    title = f"methane and air, 300 to 6000 K, {len(METHANE.mixture().species)} species"
    return _race(title, ours, theirs, 15)


def soot() -> bool:
    """Rich ethylene and air, with graphite at most of 10^5 states."""
    flat = [values.ravel() for values in np.broadcast_arrays(*SOOTING_GRID)]
    return _race(
        "sooting ethylene and air, each program with its own neutral gases and phases",
        partial(_our_states, SOOTING, *SOOTING_GRID),
        {"CEA": partial(peers.cea_states, SOOTING, *flat)},
        10,
    )


def transport() -> bool:
    """The first table with the transport properties, and the memory that those take."""
    flat = [values.ravel() for values in np.broadcast_arrays(*GRID)]

    def table(T: np.ndarray, p: np.ndarray) -> np.ndarray:
        state = shockeq.equilibrate(AIR.mixture(), T=T, p=p)
        return np.where(shockeq.transport(state).k_eq > 0, state.rho, np.nan).ravel()

    def ours() -> Run:
        seconds, rho = timed(table, *GRID)
        return Run(seconds / rho.size, rho)

    theirs = {"CEA": partial(peers.cea_states, AIR, *flat, transport=True)}
    sound = _race("11-species air with transport, 10^5 states", ours, theirs, 4)
    for count in (10**5, 10**6):
        T = np.linspace(300, 20_000, count)
        state = shockeq.equilibrate(AIR.mixture(), T=T, p=1e5)
        tracemalloc.start()
        shockeq.transport(state)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"  {count} states: at most {peak / 1e6:.0f} MB, the results included")
    return sound


def shocks() -> bool:
    """Incident and reflected shocks, for which Cantera has no solver."""

    def ours() -> Run:
        seconds, shock = timed(shockeq.normal_shock, AIR.mixture(), **SHOCKS)
        return Run(seconds / shock.us.size, shock.reflected.T)

    theirs = {"CEA": partial(peers.cea_shocks, AIR, **SHOCKS)}
    return _race("10^4 shocks in 11-species air, 3 to 7 km/s", ours, theirs, 10)


def nozzles() -> bool:
    """Ours include the Pitot state, and CEA's do not."""

    def ours() -> Run:
        seconds, nozzle = timed(shockeq.nozzle, AIR.mixture(), **NOZZLES)
        return Run(seconds / nozzle.v_exit.size, nozzle.exit.T)

    theirs = {"CEA": partial(peers.cea_nozzles, AIR, **NOZZLES)}
    return _race("10^4 nozzles in 11-species air, from 3000 to 9000 K", ours, theirs, 2)


def points() -> bool:
    """Few states a call, where the cost of calling NumPy is all that counts."""
    print("11-species air, few points a call")
    air, rng, solved = AIR.mixture(), np.random.default_rng(0), True
    for count in (1, 100, 1000, 10_000):
        calls = rng.uniform(2000, 20_000, (30, count))
        runs = [timed(shockeq.equilibrate, air, T=T, p=1e5) for T in calls]
        seconds = np.median([seconds for seconds, _ in runs])
        solved &= all(state.solved.all() for _, state in runs)
        print(
            f"  {count:6}: {seconds * 1e3:5.1f} ms, {seconds / count * 1e6:6.1f} us a point"
        )
    return solved


def _our_states(gas: Gas, T: np.ndarray, p: np.ndarray) -> Run:
    seconds, state = timed(shockeq.equilibrate, gas.mixture(), T=T, p=p)
    return Run(seconds / state.rho.size, state.rho.ravel())


def _cost_of_status(gas: Gas, T: np.ndarray, p: np.ndarray) -> float:
    """Return the time of the flags, which are found on demand, over that of the rest."""
    runs = (timed(shockeq.equilibrate, gas.mixture(), T=T, p=p) for _ in range(9))
    return np.median(
        [timed(getattr, state, "status")[0] / cost for cost, state in runs]
    )


def _race(
    title: str,
    ours: Callable[[], Run],
    theirs: Mapping[str, Callable[[], Run]],
    target: int,
) -> bool:
    """Print the median times, and return whether we solved all and the peers agree."""
    runs: dict[str, list[Run]] = {name: [] for name in ("shockeq", *theirs)}
    for _ in range(_ROUNDS):
        for name, run in theirs.items():
            runs["shockeq"] += [ours() for _ in range(_OUR_RUNS_A_ROUND)]
            runs[name].append(run())
    costs = {name: np.median([r.seconds for r in its]) for name, its in runs.items()}
    values = {name: its[0].values for name, its in runs.items()}
    sound = bool(np.isfinite(values["shockeq"]).all())
    print(title)
    for name, cost in costs.items():
        line = f"  {name:17}{cost * 1e6:7.2f} us each, {np.isnan(values[name]).sum():5} failed"
        if name in theirs:
            ratio = cost / costs["shockeq"]
            difference = np.nanmax(np.abs(values[name] / values["shockeq"] - 1))
            sound &= difference < _AGREEMENT[name.partition(",")[0]]
            line += f", within {difference:.2%}; {ratio:.1f} times ours"
            line += f" {verdict(str(target), ratio >= target)}" * name.startswith("CEA")
        print(line)
    return sound
