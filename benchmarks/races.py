"""Tables, shocks and single points through the Python interface, beside the peers.

The peers solve the ideal gas. Each race has ours of that too, and our default model.
"""

import tracemalloc
from collections.abc import Callable, Mapping
from functools import partial
from itertools import zip_longest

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
        ("11-species air, 1000 temperatures by 100 pressures", AIR, GRID, (15, 4)),
        ("36 species of C, H, O, N and Ar, the same grid", WET_AIR, GRID, (15,)),
        ("11-species air, 10^5 scattered points", AIR, SCATTERED, (9,)),
    ]
    sound = True
    for title, gas, (T, p), targets in cases:
        flat = [values.ravel() for values in np.broadcast_arrays(T, p)]
        theirs = {
            "CEA": partial(peers.cea_states, gas, *flat),
            "Cantera": partial(peers.cantera_states, gas, *flat),
        }
        sound &= _race(title, partial(_our_states, gas, T, p), theirs, *targets)
        print(f"  reading our status as well adds {_cost_of_status(gas, T, p):.0%}")
    return sound


def pairs() -> bool:
    """The states of the first table, each given by another pair."""
    T, p = (values.ravel() for values in np.broadcast_arrays(*GRID))
    known = [
        AIR.solved(shockeq.equilibrate, ideal, T=T, p=p)[1] for ideal in (False, True)
    ]
    sound = True

    def ours(pair: tuple[str, str], ideal: bool) -> Run:
        given = {name: getattr(known[ideal], name) for name in pair}
        seconds, state = AIR.solved(shockeq.equilibrate, ideal, **given)
        return Run(seconds / T.size, state.T)

    for pair in ("u", "rho"), ("h", "p"), ("s", "p"):
        title = (
            f"11-species air, the states of the first table from ({', '.join(pair)})"
        )
        theirs = {"CEA": partial(peers.cea_states, AIR, T, p, pair=pair)}
        sound &= _race(title, partial(ours, pair), theirs, 4)
        ratio = cost_ratio(
            partial(ours, pair, True), partial(_our_states, AIR, *GRID, True)
        )
        print(
            f"  {ratio:.1f} times the ideal cost of (T, p) {verdict('3', ratio <= 3)}"
        )
    return sound


def methane() -> bool:
    """A flame's gas, in each program with all the species that it offers.

    CEA is slow here, so it gets every tenth pressure.
    """
    T, p = METHANE_GRID
    flat = [values.ravel() for values in np.broadcast_arrays(T, p[::10])]

    def ours(ideal: bool) -> Run:
        seconds, rho = _our_states(METHANE, T, p, ideal)
        return Run(seconds, rho.reshape(len(p), -1)[::10].ravel())

    theirs = {
        name: partial(peers.cea_states, METHANE, *flat, ions=ions)
        for name, ions in (("CEA", True), ("CEA, with no ions", False))
    }
    title = f"methane and air, 300 to 6000 K, {len(METHANE.mixture().species)} species"
    return _race(title, ours, theirs, 15, 3)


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

    def table(mixture: shockeq.Mixture, **inputs: object) -> np.ndarray:
        state = shockeq.equilibrate(mixture, **inputs)
        return np.where(shockeq.transport(state).k_eq > 0, state.rho, np.nan).ravel()

    def ours(ideal: bool) -> Run:
        seconds, rho = AIR.solved(table, ideal, T=GRID[0], p=GRID[1])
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

    def ours(ideal: bool) -> Run:
        seconds, shock = AIR.solved(shockeq.normal_shock, ideal, **SHOCKS)
        return Run(seconds / shock.us.size, shock.reflected.T)

    theirs = {"CEA": partial(peers.cea_shocks, AIR, **SHOCKS)}
    return _race("10^4 shocks in 11-species air, 3 to 7 km/s", ours, theirs, 10, 3)


def nozzles() -> bool:
    """Ours include the Pitot state, and CEA's do not."""

    def ours(ideal: bool) -> Run:
        seconds, nozzle = AIR.solved(shockeq.nozzle, ideal, **NOZZLES)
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


def _our_states(gas: Gas, T: np.ndarray, p: np.ndarray, ideal: bool) -> Run:
    seconds, state = gas.solved(shockeq.equilibrate, ideal, T=T, p=p)
    return Run(seconds / state.rho.size, state.rho.ravel())


def _cost_of_status(gas: Gas, T: np.ndarray, p: np.ndarray) -> float:
    """Return the time of the flags, which are found on demand, over that of the rest."""
    runs = (timed(shockeq.equilibrate, gas.mixture(), T=T, p=p) for _ in range(9))
    return np.median(
        [timed(getattr, state, "status")[0] / cost for cost, state in runs]
    )


def _race(
    title: str,
    ours: Callable[[bool], Run],
    theirs: Mapping[str, Callable[[], Run]],
    *targets: int,
) -> bool:
    """Print the median times, and return whether we solved all and the peers agree.

    The `targets` are the speeds over CEA's, of the ideal gas and of the default model.
    """
    models = ("ideal", "default")
    runs: dict[str, list[Run]] = {name: [] for name in (*models, *theirs)}
    for _ in range(_ROUNDS):
        for name, run in theirs.items():
            runs["ideal"] += [ours(True) for _ in range(_OUR_RUNS_A_ROUND)]
            runs["default"].append(ours(False))
            runs[name].append(run())
    costs = {name: np.median([r.seconds for r in its]) for name, its in runs.items()}
    values = {name: its[0].values for name, its in runs.items()}
    sound = all(np.isfinite(values[model]).all() for model in models)
    print(title)
    for name, cost in costs.items():
        line = f"  {name:17}{cost * 1e6:7.2f} us each, {np.isnan(values[name]).sum():5} failed"
        if name in theirs:
            difference = np.nanmax(np.abs(values[name] / values["ideal"] - 1))
            sound &= difference < _AGREEMENT[name.partition(",")[0]]
            line += f", within {difference:.2%}"
            for model, target in zip_longest(models, targets):
                ratio = cost / costs[model]
                line += f"; {ratio:.1f} times {model}"
                if target and name.startswith("CEA"):
                    line += f" {verdict(str(target), ratio >= target)}"
        print(line)
    return bool(sound)
