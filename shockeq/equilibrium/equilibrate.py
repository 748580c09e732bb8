"""The public way in: the equilibrium of a mixture at any supported pair of inputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats
from shockeq.core.chunks import taken
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, Failures, failed, failure_at, first_of, only_at
from shockeq.core.quantities import checked
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.electrons import find_pressure, find_temperature
from shockeq.equilibrium.flags.validity import is_liquid
from shockeq.equilibrium.frozen import Frozen, FrozenAtDensity
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.media import meeting
from shockeq.equilibrium.papers.methods import approximate, check_method
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.state import State
from shockeq.equilibrium.state_pairs import (
    PAIRS,
    Found,
    find_states,
)
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.equilibrium.sweeps.batches import batches
from shockeq.library.mixtures.mixture import Mixture

_PAIRS = (*PAIRS, ("T", "ne"), ("p", "ne"))
_FIRST_GUESS = 1000.0  # K
GASES = "equilibrium", "frozen"


def equilibrate(
    mixture: Mixture,
    *,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    h: ArrayLike | None = None,
    u: ArrayLike | None = None,
    s: ArrayLike | None = None,
    ne: ArrayLike | None = None,
    gas: str = "equilibrium",
    model: str = "best",
    method: str = "exact",
    plasma: str | None = None,
    eos: str | None = None,
) -> State:
    """Return the equilibrium of a mixture at the states that two quantities give.

    The pairs are (T, p), (T, rho), (T, ne), (p, ne), (p, rho), (h, p), (s, p), (u, rho)
    and (s, rho). Arrays broadcast, and so does a mixture of many feeds. A point with no
    solution from 100 to 100,000 K is NaN in the result and has the reason in its
    `status`; the other points are solved.

    Args:
        mixture: the feed and its products.
        T: temperature, K.
        p: pressure, Pa.
        rho: density, kg/m^3.
        h: enthalpy, J/kg.
        u: internal energy, J/kg.
        s: entropy, J/(kg K).
        ne: the number density of electrons, per m^3.
        gas: "equilibrium", or "frozen" for the feed as it is. That takes no ne.
        model: the way of computing the partition functions.
        method: "exact", or one of the papers' methods that docs/methods.md lists.
            Those take only T and p, and are of the ideal gas alone.
        plasma: "debye" by default, or "ideal" to leave out the forces between charges.
        eos: "real" by default, or "ideal" to leave out the forces between molecules.

    Raises:
        InputError: for another pair, a value out of range, or products that cannot
            hold the feed.
    """
    usual = ("debye", "real") if method == "exact" else ("ideal", "ideal")
    physics = Physics.named(
        model, usual[0] if plasma is None else plasma, usual[1] if eos is None else eos
    )
    inputs = checked(T=T, p=p, rho=rho, h=h, u=u, s=s, ne=ne)
    state_pair(inputs[1])
    shape, given, (fed,) = gases_at(physics, inputs, mixture=mixture)
    check_gas(gas, method, given)
    if check_method(method, given) != "exact":
        return approximate(fed, method, shape, given)
    return (_frozen_state if gas == "frozen" else equilibrium_of)(fed, shape, given)


def check_gas(
    gas: str, method: str, given: Collection[str], spell: Callable[[str], str] = str
) -> None:
    """Refuse what does not go with a `gas`. `spell` gives a name as users type it."""
    if gas not in GASES:
        raise InputError(f"gas: expected {' or '.join(GASES)}, not {gas!r}")
    if gas == "frozen" and ("ne" in given or method != "exact"):
        name = spell("ne" if "ne" in given else "method")
        raise InputError(f"{name} does not go with a frozen gas, which does not react")


def _frozen_state(
    gas: Gas, shape: tuple[int, ...], given: Mapping[str, Floats]
) -> State:
    """Return the feed as it is, at a pair of flat arrays."""
    for one in gas.contents.feed:
        if one.own_temperature:
            raise InputError(
                f"{one.name} is known only at {one.own_temperature:g} K, so it can react "
                "but cannot be frozen"
            )
    sought, held = state_pair(given)
    count = len(given[held])
    builder = StateBuilder(gas, gas.contents.feed, count, given, Chemistry.FROZEN)
    for points, its in gas.chunks(np.arange(count), len(gas.contents.feed)):
        medium = (Frozen if held == "p" else FrozenAtDensity).feed(its, len(points))
        target, value = given[sought][points], given[held][points]
        each = np.arange(len(points))
        if sought == "T":
            state = medium(target, value, each)
            why = only_at(~state.solved, medium.failures(target, "the state"))
        else:
            start = np.full(len(points), _FIRST_GUESS)
            condition = meeting(sought, target, held)
            state, why = medium.where(condition, value, start, each, "the state")
        dry = failure_at(state.has_no_gas, Cause.ALL_CONDENSED, "the state")
        why = first_of(dry, why)
        builder.add(points, state.only(~failed(why)), why)
    return builder.finish(shape)


def equilibrium_of(
    gas: Gas,
    shape: tuple[int, ...],
    given: Mapping[str, Floats],
    failures: Failures | None = None,
) -> State:
    """Return the state at a pair of flat arrays, which are NaN at any earlier `failures`."""
    sought, held = state_pair(given)
    points = np.arange(len(given[held]))
    builder = StateBuilder(gas, gas.contents.products, len(points), given)
    if failures is not None:
        builder.failures, points = failures.copy(), points[~failed(failures)]
    for group, its in gas.groups(points):
        target, value = (taken(given[name], group) for name in (sought, held))
        for some, state, reasons in _states(its, sought, target, held, value):
            if (liquid := is_liquid(its, state)).any():
                wet = failure_at(liquid, Cause.NO_GAS, "the state")
                state = state.only(~liquid)
                reasons = wet if reasons is None else first_of(wet, reasons)
            builder.add(group[some], state, reasons)
    return builder.finish(shape)


def _states(
    gas: Gas, sought: str, target: Floats, held: str, value: Floats
) -> Iterator[Found]:
    """Yield all the points, some at a time, with their states or why they have none."""
    if sought != "T" and held != "ne":
        for points, state, why in find_states(gas, sought, target, held, value):
            # A phase has one density, which then tells nothing of T.
            if sought == "rho" and (dry := state.has_no_gas).any():
                none = failure_at(dry, Cause.ALL_CONDENSED, "the state")
                state, why = (
                    state.only(~dry),
                    none if why is None else first_of(none, why),
                )
            yield points, state, why
        return
    T, found = target, np.arange(len(target))
    if held == "ne":
        if sought == "T":
            value, failures = find_pressure(gas, T, value)
        else:
            (T, failures), value = find_temperature(gas, target, value), target
        held = "p"
        found, lost = found[~failed(failures)], found[failed(failures)]
        yield (
            lost,
            Properties.unsolved(gas.system.standard_state, len(lost)),
            failures[lost],
        )
        gas, T, value = gas.take(found), T[found], value[found]
    for points, problem, near in batches(gas, T, held, value):
        state = equilibrium_at(problem, near).state
        why = (
            None if state.solved.all() else gas.system.failures(problem.T, "the state")
        )
        yield found[points], state, why


def state_pair(
    names: Collection[str], spell: Callable[[str], str] = str
) -> tuple[str, str]:
    """Return the pair that `names` make. `spell` gives a name as users type it."""
    for pair in _PAIRS if len(names) == 2 else ():
        if pair[0] in names and pair[1] in names:
            return pair
    got = " and ".join(map(spell, names)) or "none"
    pairs = ", ".join(f"({spell(a)}, {spell(b)})" for a, b in _PAIRS)
    raise InputError(f"the state needs one of the pairs {pairs}; got {got}")
