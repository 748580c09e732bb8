"""Leaving out of the iteration the species that cannot matter, and reporting them still.

A species cannot matter where it is lost in the rounding of each component that it is
made of. The lattice says which those are. Their fractions follow afterwards from mass
action, and a point at which they turn out to count is solved again with all species.
"""

from dataclasses import replace

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import put_rows, taken
from shockeq.core.constants import STANDARD_PRESSURE
from shockeq.equilibrium.at_temperature import equilibrium_at, pressure_for
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.solver.logarithms import bounded_exp
from shockeq.equilibrium.solver.solution import Guess, Solution
from shockeq.equilibrium.system import ReactingSystem
from shockeq.thermo.functions import Functions

_FEWEST_SPECIES = 40
# The share of a component that one species may be, and that all together may.
_EACH, _ALL = 1e-13, 2e-12
_UNDERFLOW, _LN_NOTHING = 1e-270, -650.0


def worth_it(system: ReactingSystem) -> bool:
    """Tell whether a system has enough species to gain, and none that others act on."""
    return system.gases >= _FEWEST_SPECIES and not system.hole


def mattering(system: ReactingSystem, solution: Solution) -> Booleans:
    """Return whether each species (row) is to be kept at each point of a solution."""
    matters = np.ones(solution.x.shape, dtype=bool)
    for members, points in solution.groups.items():
        basis, ln_x = (
            system.stoichiometry.basis(members),
            taken(solution.ln_terms, points),
        )
        own = np.zeros((system.gases, len(points)), dtype=bool)
        for member, users in zip(members, basis.users, strict=True):
            users = users[users < system.gases]
            # The row of a phase has its activity, and not its amount.
            amount = np.log(solution.x[member, points] + _UNDERFLOW)
            amount = ln_x[member] if member < system.gases else amount
            own[users] |= ln_x[users] > amount + np.log(_EACH)
        matters[: system.gases, points] = own
    # With these, the gases can still hold any feed.
    matters[[*system.start, *system.blocks]] = True
    return matters


def without_the_rest(
    system: ReactingSystem,
    part: ReactingSystem,
    kept: Integers,
    T: Floats,
    held: str,
    value: Floats,
    table: tuple[Floats, Integers | None],
    near: Guess | None,
) -> Properties:
    """Return what `equilibrium_at` does, by iterating on the `part` that is `kept`."""
    functions, places = table
    rest = np.delete(np.arange(len(system.species)), kept)
    if places is not None:
        functions, places = (
            functions[..., places.min() : places.max() + 1],
            places - places.min(),
        )
    standard, g = functions[:, kept], functions[0, rest] - functions[1, rest]
    if places is not None:
        standard, g = standard.take(places, axis=-1), g.take(places, axis=-1)
    state, found = equilibrium_at(part, T, held, value, Functions(*standard), near)

    ln_p = np.log(pressure_for(system, T, held, value) / STANDARD_PRESSURE)
    x, doubtful = np.empty((len(system.species), len(T))), ~state.solved
    x[kept], x[rest] = state.x, 0.0
    for members, points in found.groups.items():
        rows = list(members)
        nu = system.stoichiometry.basis(tuple(kept[rows].tolist())).nu[rest]
        h, s, ln_x = (
            taken(one, points)[rows] for one in (*standard[:2], found.ln_terms)
        )
        # At a given density, x is a partial pressure over that of the feed until the end.
        moles = nu @ system.gaseous[kept[rows]] - 1
        ln_x = np.hstack([nu, moles]) @ np.vstack([h - s + ln_x, ln_p[points]])
        ln_x -= taken(g, points)
        there = np.flatnonzero(ln_x.max(axis=1, initial=-np.inf) > _LN_NOTHING)
        traces = bounded_exp(ln_x[there])
        share = np.abs(nu[there]).T @ traces - _ALL * taken(found.x, points)[rows]
        doubtful[points] |= (share > _UNDERFLOW).any(axis=0)
        if held == "rho":
            traces *= np.exp(ln_p[points]) * STANDARD_PRESSURE / state.p[points]
        put_rows(x, rest[there].tolist(), points, traces)

    state = replace(state, thermo=system.standard_state, x=x)
    if len(again := np.flatnonzero(doubtful)):
        state.put(again, equilibrium_at(system, T[again], held, value[again])[0])
    return state
