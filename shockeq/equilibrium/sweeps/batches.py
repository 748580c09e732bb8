"""Many states, in the order and with the starts that let the solver run fastest.

A lattice of a few states is solved first. Each point then starts between its four
neighbours, in a chunk of points that have the same components.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import chunk_size, distinct, even_parts
from shockeq.equilibrium.at_temperature import equilibrium_at, solution_at
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.solver.components import placed
from shockeq.equilibrium.solver.solution import Guess, Solution
from shockeq.equilibrium.sweeps.lattice import (
    WORTH_A_LATTICE,
    Coordinate,
    Lattice,
    Placement,
)
from shockeq.equilibrium.sweeps.negligible import mattering, without_the_rest, worth_it
from shockeq.equilibrium.system import ReactingSystem
from shockeq.thermo.functions import Functions

_POINTS_A_BLOCK = 2**18
# A change of ln T moves a reaction about this many times as far as one of ln p.
WEIGHT_OF_T = 15.0
_FINEST_STEP = 0.44
_BAND = 0.25  # of ln T
# Nodes that stop with this error are still better than what is interpolated from them.
ROUGH_NODES = 1e-4


class Batch(NamedTuple):
    """Some points, with what is known of them.

    Attributes:
        system: that of the species which are likely to matter at them.
        kept: the rows of those, unless they are all.
        near: their start, in that system.
        table: h, s and cp of all species at a few temperatures, and each point's place.
    """

    points: Integers
    system: ReactingSystem
    kept: Integers | None = None
    near: Guess | None = None
    table: tuple[Floats, Integers] | None = None


class Nodes(NamedTuple):
    """A lattice in the weighted ln T and in ln of what is held, and its compositions."""

    lattice: Lattice
    solution: Solution


def blocks(count: int) -> Iterator[Integers]:
    """Yield as many points at a time as share a lattice."""
    return even_parts(count, _POINTS_A_BLOCK)


def lattice_over(
    T: Floats, value: Floats, count: int
) -> tuple[Lattice, Floats, Floats]:
    """Return a lattice for so many points in these ranges, with its own T and values."""
    T, value = (np.array([one.min(), one.max()]) for one in (T, value))
    lattice = Lattice(WEIGHT_OF_T * np.log(T), np.log(value), count, _FINEST_STEP)
    return lattice, np.exp(lattice.first / WEIGHT_OF_T), np.exp(lattice.second)


def batches(
    system: ReactingSystem, T: Floats, held: str, value: Floats
) -> Iterator[Batch]:
    """Yield all points at T (K) and a `value` of what is `held`, some at a time."""
    if len(T) < WORTH_A_LATTICE:
        yield from plain_batches(system, len(T))
        return
    for block in blocks(len(T)):
        own = slice(block[0], block[-1] + 1)
        lattice, T_nodes, values = lattice_over(T[own], value[own], len(block))
        nodes = Nodes(
            lattice, solution_at(system, T_nodes, held, values, rough=ROUGH_NODES)
        )
        for batch in from_nodes(system, nodes, T[own], value[own], worth_it(system)):
            yield batch._replace(points=batch.points + block[0])


def plain_batches(system: ReactingSystem, count: int) -> Iterator[Batch]:
    """Yield so many points, some at a time, with no start."""
    return (Batch(points, system) for points in even_parts(count, _size(system)))


def solved(
    system: ReactingSystem, batch: Batch, T: Floats, held: str, value: Floats
) -> Properties:
    """Return the equilibrium of a batch, given T (K) and the `value` at its points."""
    if batch.kept is not None:
        table = batch.table or (np.array(system.standard_state(T)), None)
        return without_the_rest(
            system, batch.system, batch.kept, T, held, value, table, batch.near
        )
    standard = batch.table and Functions(*batch.table[0].take(batch.table[1], axis=-1))
    return equilibrium_at(system, T, held, value, standard, batch.near)[0]


def from_nodes(
    system: ReactingSystem, nodes: Nodes, T: Floats, value: Floats, prune: bool
) -> Iterator[Batch]:
    """Yield points within a lattice. `prune` leaves out species that cannot matter."""
    (lattice, solution), size = nodes, _size(system) * (2 + prune) // 2
    few, places = distinct(T)
    placement = Placement(
        lattice,
        Coordinate(WEIGHT_OF_T * np.log(few), places),
        Coordinate.logarithm(value),
    )
    choices, nearest = list(solution.groups), placement.nearest
    unknowns = [*sorted({member for members in choices for member in members}), -1]
    starts = dict(
        zip(unknowns, placement.refined(solution.ln_terms[unknowns]), strict=True)
    )
    # Points beside a node that failed get no start, and come last.
    choice_at_node = np.full(
        len(lattice.first), len(choices), np.min_scalar_type(len(choices))
    )
    for index, members in enumerate(choices):
        choice_at_node[solution.groups[members]] = index
    choice = choice_at_node.take(nearest)
    matters = lattice.widened(mattering(system, solution)) if prune else None
    # A residual energy is prepared for each temperature, so its chunks should have few.
    if system.residual:
        order = np.lexsort((T, choice))
    elif prune:
        # In a narrow band of temperature, few species matter.
        bands = (lattice.first - lattice.first[0]) / (WEIGHT_OF_T * _BAND)
        keys = choice_at_node * (np.uint32(bands.max()) + 1) + bands.astype(np.uint32)
        order = keys.astype(np.min_scalar_type(keys.max()))[nearest].argsort(
            kind="stable"
        )
    else:
        order = choice.argsort(kind="stable")

    shared = places is not None and len(few) <= 2 * size
    table = np.array(system.standard_state(few)) if shared else None

    for part in even_parts(len(T), size):
        points = order[part[0] : part[-1] + 1]
        ends = np.searchsorted(choice[points], np.arange(len(choices) + 1))
        batch = Batch(points, system)
        if matters is not None:
            around = np.flatnonzero(np.bincount(nearest[points]))
            kept = np.flatnonzero(matters[:, around].any(axis=1))
            batch = Batch(points, system.among(kept), kept)
        near = Guess(np.empty((len(batch.system.species) + 1, len(points))), {})
        for index in np.flatnonzero(np.diff(ends)).tolist():
            members, run = choices[index], slice(ends[index], ends[index + 1])
            own = members if batch.kept is None else placed(members, batch.kept)
            near.groups[own] = np.arange(run.start, run.stop)
            near.ln_terms[[*own, -1], run] = placement.interpolate(
                [starts[row] for row in (*members, -1)], points[run]
            )
        its = None if table is None or places is None else (table, places[points])
        yield batch._replace(near=near, table=its)


def _size(system: ReactingSystem) -> int:
    # A non-ideal gas has about twice the working arrays.
    return chunk_size(len(system.species) * (2 if system.residual else 1))
