"""Solve random states or shocks, and report the failures and the worst balances.

python -m benchmarks.sweep states|ideal|pairs|phases|shocks|dense|transport [COUNT] [FIRST_SEED]
python -m benchmarks.sweep nozzles|probes|expansion_tubes|tubes [COUNT] [FIRST_SEED]
"""

import sys
from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

import shockeq
from shockeq.library.mixtures.mixture import gases_of
from tests import (
    random_dense,
    random_flows,
    random_gases,
    random_phases,
    random_transport,
)
from tests.gases import IDEAL

# Of the elements, the charge, mass action and supersaturation.
_LIMITS = (1e-9, 1e-9, 1e-7, 1e-7)


def states(count: int, first: int, ideal: bool = False) -> bool:
    failures, unsolved, worst = 0, 0, np.zeros(2)
    # Now and then there are enough points for the solver to start from a lattice.
    for seed, size in _sizes(count, first, [100] * 39 + [2100]):
        rng = np.random.default_rng(seed)
        mixture = (
            random_gases.random_mixture(rng, False)
            if ideal
            else random_phases.random_mixture(rng)
        )
        T, p = random_gases.random_states(rng, size)
        state = shockeq.equilibrate(mixture, T=T, p=p, **IDEAL if ideal else {})
        lost = random_gases.unexplained_states(state, T, p) | (state.cp_eq <= 0)
        if failed := np.count_nonzero(lost):
            print(f"seed {seed}: {failed} of {size} failed in {mixture}", flush=True)
        failures, unsolved = (
            failures + failed,
            unsolved + np.count_nonzero(~state.solved) - failed,
        )
        worst = np.maximum(worst, random_gases.conservation_errors(mixture, state))
    print(f"{count} states of {seed + 1 - first} mixtures, {failures} failed")
    print(f"{unsolved} are liquids with no data, or too dense")
    print(f"worst relative error: element {worst[0]:.1e}, charge {worst[1]:.1e}")
    return failures == 0 and worst.max() < 1e-9


def pairs(count: int, first: int) -> bool:
    failures, tried, worst = 0, 0, 0.0
    for seed, size in _sizes(count, first, [2000]):
        rng = np.random.default_rng(seed)
        mixture = random_gases.random_mixture(rng)
        T, p = random_gases.random_states(rng, size)
        known = shockeq.equilibrate(mixture, T=T.clip(100.001, 99_999), p=p)
        names, has_gas = (
            ("h p", "u rho", "s p", "s rho", "rho p")[seed % 5].split(),
            (known.Z > 0) & (known.rho < 1000),
        )
        again = shockeq.equilibrate(
            mixture, **{n: getattr(known, n)[has_gas] for n in names}
        )
        miss = np.abs(again.T / known.T[has_gas] - 1)
        if failed := np.count_nonzero(~(miss < 1e-6)):
            print(
                f"seed {seed}: {failed} of {size} from {names} in {mixture}", flush=True
            )
        failures, tried = failures + failed, tried + len(miss)
        worst = max(worst, np.nanmax(miss))
    print(
        f"{tried} light states with a gas, of {seed + 1 - first} mixtures: {failures} failed"
    )
    print(f"worst relative error of T: {worst:.1e}")
    return failures == 0


def phases(count: int, first: int) -> bool:
    failures, worst = 0, np.zeros(4)
    for seed, size in _sizes(count, first, [50] * 199 + [2100]):
        rng = np.random.default_rng(seed)
        mixture = random_phases.random_mixture(rng)
        T, p = random_phases.random_states(rng, size)
        state = shockeq.equilibrate(mixture, T=T, p=p, **IDEAL)
        if failed := np.count_nonzero(~state.solved | (state.molkg < 0).any(axis=1)):
            print(f"seed {seed}: {failed} of {size} failed in {mixture}", flush=True)
            failures += failed
            continue
        errors = (
            *random_gases.conservation_errors(mixture, state),
            *random_phases.distance_from_minimum(state),
        )
        if not np.less(errors, _LIMITS).all():
            print(f"seed {seed}: errors of {np.array(errors)} in {mixture}", flush=True)
        worst = np.maximum(worst, errors)
    print(f"{count} states of {seed + 1 - first} mixtures, {failures} failed")
    print(f"worst relative error: element {worst[0]:.1e}, charge {worst[1]:.1e}")
    print(f"mass action {worst[2]:.1e}; largest ln activity if absent {worst[3]:.1e}")
    return failures == 0 and bool(np.less(worst, _LIMITS).all())


def shocks(count: int, first: int, source: ModuleType = random_gases) -> bool:
    failures, unsolved, worst = 0, 0, 0.0
    for seed, size in _sizes(count, first, [100 if source is random_gases else 25]):
        shock = source.random_shocks(seed, size)
        if failed := source.unexplained(shock):
            print(f"seed {seed}: {len(failed)} {failed[0]}", flush=True)
        failures += len(failed)
        unsolved += np.count_nonzero(~shock.solved) - len(failed)
        worst = np.maximum(worst, random_gases.balance_error(shock))
    print(f"{count} shocks, {failures} failed")
    print(f"{unsolved} have no solution in range; worst balance {worst:.1e}")
    return failures == 0 and worst < 1e-8


def transport(count: int, first: int) -> bool:
    failures, worst = 0, 0.0
    for seed, size in _sizes(count, first, [100]):
        rng = np.random.default_rng(seed)
        source = random_gases if seed % 4 else random_phases
        mixture = source.random_mixture(rng)
        T, p = source.random_states(rng, size)
        state = shockeq.equilibrate(mixture, T=T, p=p)
        unsound = random_transport.unsound(shockeq.transport(state)) & (state.Z > 0)
        step = (
            random_transport.largest_step(gases_of(mixture), p[0], **IDEAL)
            if seed % 4
            else 0.0
        )
        if unsound.any() or not step < 1e-3:
            print(
                f"seed {seed}: {unsound.sum()} unsound, a step of {step:.1e}, {mixture}"
            )
        failures, worst = failures + unsound.sum(), np.maximum(worst, step)
    print(f"{count} states of {seed + 1 - first} mixtures, {failures} unsound")
    print(f"largest relative step with T: {worst:.1e}")
    return failures == 0 and worst < 1e-3


def flows(kind: str, count: int, first: int) -> bool:
    failures, unsolved, worst = 0, 0, 0.0
    for seed, size in _sizes(count, first, [50]):
        result, miss = getattr(random_flows, kind)(seed, size)
        if (failed := random_flows.unexplained(result)) or not miss < 1e-5:
            print(
                f"seed {seed}: a miss of {miss:.1e}; {len(failed)} {failed[:1]}",
                flush=True,
            )
        failures += len(failed)
        unsolved += np.count_nonzero(~result.solved) - len(failed)
        worst = np.maximum(worst, miss)
    print(f"{count} {kind}, {failures} failed")
    print(f"{unsolved} have no solution, and say why; worst balance {worst:.1e}")
    return failures == 0 and worst < 1e-5


def _sizes(count: int, seed: int, pattern: list[int]) -> Iterator[tuple[int, int]]:
    """Yield each seed with its number of points, until they make `count`."""
    while count > 0:
        size = min(pattern[seed % len(pattern)], count)
        yield seed, size
        seed, count = seed + 1, count - size


def main(kind: str, count: str = "10000", first: str = "0") -> int:
    sweep = {
        "states": states,
        "ideal": partial(states, ideal=True),
        "pairs": pairs,
        "phases": phases,
        "shocks": shocks,
        "transport": transport,
        **{
            name: partial(flows, name)
            for name in ("nozzles", "probes", "expansion_tubes", "tubes")
        },
        "dense": partial(shocks, source=random_dense),
    }[kind]
    return 0 if sweep(int(count), int(first)) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
