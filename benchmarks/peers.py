"""NASA CEA and Cantera, each at its best. Only the calls that succeed are timed."""

import contextlib
import io
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import process_time

import cantera
import cea
import numpy as np

from benchmarks.cases import Gas
from benchmarks.timing import CLOCK_COST, Run
from shockeq.cli.main import main as command
from shockeq.core.constants import GAS_CONSTANT

cea.set_log_level(cea.LOG_NONE)
cantera.suppress_thermo_warnings()

_UNDISSOCIATED = 1600.0  # K


def cea_states(
    gas: Gas,
    T: np.ndarray,
    p: np.ndarray,
    transport: bool = False,
    pair: tuple[str, str] = ("T", "p"),
    ions: bool = True,
) -> Run:
    """Return CEA's densities, each point started from the last.

    With another `pair`, it is given its own values of those at T and p, and returns T.
    """
    solver, weights = _cea_solver(gas, transport, ions)
    feed_constant = GAS_CONSTANT / gas.mixture().molar_mass
    found, seconds = np.full(len(T), np.nan), 0.0
    for path in _paths(T, p):
        solution, again = cea.EqSolution(solver), cea.EqSolution(solver)
        for point, kelvins, pascals in path:
            start = process_time()
            solver.solve(solution, cea.TP, kelvins, pascals / 1e5, weights)
            elapsed = process_time() - start - CLOCK_COST
            # In cold gas it calls some wrong answers converged. The gas law shows them.
            Z = pascals / (solution.density * feed_constant * kelvins or np.nan)
            reacts = kelvins > _UNDISSOCIATED or gas.phases
            if not (solution.converged and (reacts or abs(Z - 1) < 0.01)):
                solution = cea.EqSolution(solver)
                continue
            result = solution.density
            if pair != ("T", "p"):
                problem = _cea_problem(solution, pair)
                start = process_time()
                solver.solve(again, *problem, weights)
                elapsed, result = process_time() - start - CLOCK_COST, again.T
                if not (again.converged and abs(result / kelvins - 1) < 0.01):
                    again = cea.EqSolution(solver)
                    continue
            seconds += elapsed
            found[point] = result
    return Run(seconds / np.isfinite(found).sum(), found)


def _cea_solver(
    gas: Gas, transport: bool, ions: bool
) -> tuple[cea.EqSolver, np.ndarray]:
    """Return a solver, and the weights of its feed."""
    # With ions and phases together, CEA fails at a quarter of the states.
    ions, names = ions and not gas.phases, gas.species or list(gas.feed)
    feed = cea.Mixture(list(gas.feed), ions=ions)
    products = cea.Mixture(names, products_from_reactants=not gas.species, ions=ions)
    if not (gas.species or gas.phases):
        phases = ("(gr)", "(L)", "(cr)")
        names = [name for name in products.species_names if not name.endswith(phases)]
        products = cea.Mixture(names, ions=ions)
    solver = cea.EqSolver(products, reactants=feed, ions=ions, transport=transport)
    return solver, feed.moles_to_weights(np.array(list(gas.feed.values())))


def _cea_problem(
    state: cea.EqSolution, pair: tuple[str, str]
) -> tuple[int, float, float]:
    """Return a state as CEA takes another pair. It gives kJ, and takes J over R."""
    match pair:
        case "u", "rho":
            return cea.UV, 1e3 * state.energy / cea.R, 1 / state.density
        case "h", "p":
            return cea.HP, 1e3 * state.enthalpy / cea.R, state.P
    return cea.SP, 1e3 * state.entropy / cea.R, state.P


def cantera_states(gas: Gas, T: np.ndarray, p: np.ndarray) -> Run:
    """Return Cantera's densities, by its fastest solver and from our exported species."""
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "gas.yaml"))
        with (
            contextlib.redirect_stderr(io.StringIO()),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            command(
                ["species", "export", *gas.species, "--to", file], standalone_mode=False
            )
        phase = cantera.Solution(file)
    density, seconds = np.full(len(T), np.nan), 0.0
    for path in _paths(T, p):
        phase.X = gas.feed
        for point, kelvins, pascals in path:
            start = process_time()
            try:
                phase.TP = kelvins, pascals
                phase.equilibrate("TP", solver="element_potential")
            except cantera.CanteraError:
                phase.X = gas.feed
            else:
                seconds += process_time() - start - CLOCK_COST
                density[point] = phase.density
    return Run(seconds / np.isfinite(density).sum(), density)


def cea_shocks(gas: Gas, T1: float, p1: float, us: np.ndarray) -> Run:
    """Return CEA's temperature behind each reflected shock."""
    feed = cea.Mixture(list(gas.feed), ions=True)
    products = cea.Mixture(gas.species, ions=True)
    solver = cea.ShockSolver(products, reactants=feed, ions=True)
    weights = feed.moles_to_weights(np.array(list(gas.feed.values())))
    solution = cea.ShockSolution(solver, reflected=True)
    T5, seconds = np.full(len(us), np.nan), 0.0
    for point, speed in enumerate(us.tolist()):
        start = process_time()
        solver.solve(solution, weights, T1, p1 / 1e5, u1=speed, reflected=True)
        elapsed = process_time() - start - CLOCK_COST
        if solution.converged:
            seconds += elapsed
            T5[point] = solution.T[2]
    return Run(seconds / np.isfinite(T5).sum(), T5)


def cea_nozzles(gas: Gas, T0: np.ndarray, p0: float, area_ratio: float) -> Run:
    """Return the temperature at each exit, by CEA's rocket problem."""
    feed = cea.Mixture(list(gas.feed), ions=True)
    products = cea.Mixture(gas.species, ions=True)
    solver = cea.RocketSolver(products, reactants=feed, ions=True)
    weights = feed.moles_to_weights(np.array(list(gas.feed.values())))
    solution, ratios = cea.RocketSolution(solver), np.array([area_ratio])
    T, seconds = np.full(len(T0), np.nan), 0.0
    for point, kelvins in enumerate(T0.tolist()):
        start = process_time()
        solver.solve(solution, weights, p0 / 1e5, supar=ratios, tc=kelvins)
        elapsed = process_time() - start - CLOCK_COST
        # It calls some exits converged that are near 240 K, where all are above 700 K.
        if solution.converged and solution.T[-1] > 400:
            seconds += elapsed
            T[point] = solution.T[-1]
    return Run(seconds / np.isfinite(T).sum(), T)


def _paths(
    T: np.ndarray, p: np.ndarray
) -> Iterator[Iterator[tuple[int, float, float]]]:
    """Yield the points in the order that suits a warm start: in bands of pressure.

    Each runs from hot to cold, so that a failure in cold gas spoils no other start.
    """
    for band in np.array_split(np.argsort(p, kind="stable"), len(p) // 1000):
        path = band[np.argsort(-T[band])]
        yield zip(path.tolist(), T[path].tolist(), p[path].tolist(), strict=True)
