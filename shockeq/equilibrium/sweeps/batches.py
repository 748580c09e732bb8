"""Many states, in the order and with the starts that let the solver run fastest.

A lattice of a few states is solved first. Each point then starts between its four
neighbours, in a chunk of points that have the same components.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import chunk_size, chunks, distinct, even_parts, taken
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.solver.components import merged, split
from shockeq.equilibrium.solver.solution import Guess
from shockeq.equilibrium.sweeps.lattice import (
    WORTH_A_LATTICE,
    Coordinate,
    Lattice,
    Placement,
    Row,
)
from shockeq.equilibrium.system import System
from shockeq.thermo.functions import Functions
from shockeq.thermo.panels import WIDTH

_POINTS_A_BLOCK = 2**18
# A change of ln T moves a reaction about this many times as far as one of ln p.
WEIGHT_OF_T = 15.0
_FINEST_STEP = 0.44
# Nodes that stop with this error are still better than what is interpolated from them.
_ROUGH_NODES = 1e-8


class Batch(NamedTuple):
    """Some points, with what is known of them.

    Attributes:
        near: their start.
        standard: the functions of the species at them, if those are at hand.
    """

    points: Integers
    near: Guess | None = None
    standard: Functions | None = None


class Nodes(NamedTuple):
    """A lattice in the weighted ln T and in ln of what is held, and what is solved there."""

    lattice: Lattice
    state: Properties
    start: Guess

    @classmethod
    def of(cls, gas: Gas, T: Floats, held: str, value: Floats, count: int) -> "Nodes":
        """Return the nodes for so many points of one feed, in the ranges of T and `value`."""
        T, value = (np.array([one.min(), one.max()]) for one in (T, value))
        lattice = Lattice(WEIGHT_OF_T * np.log(T), np.log(value), count, _FINEST_STEP)
        T, value = np.exp(lattice.first / WEIGHT_OF_T), np.exp(lattice.second)
        found = equilibrium_at(Problem.of(gas, T, held, value), rough=_ROUGH_NODES)
        start = found.guess(np.ones(len(T), dtype=bool), every_row=True)
        return cls(lattice, found.state, start or Guess(np.nan * T[None], {}))

    def has_phases(self, system: System) -> bool:
        """Tell whether a solid or a liquid is there at any node."""
        return any(members[-1] >= system.gases for members in self.start.groups)


def along_a_sweep(problem: Problem) -> Guess | None:
    """Return a start from a few of the points, if they are many and follow each other."""
    if not (row := Row.of(np.log([problem.T, problem.value]))):
        return None
    found = equilibrium_at(problem.take(row.nodes), rough=_ROUGH_NODES)
    if not (start := found.guess(np.ones(len(row.nodes), bool), every_row=True)):
        return None
    rows = [*{member for members in start.groups for member in members}, -1]
    ln_terms = np.empty((len(start.ln_terms), len(problem.T)))
    ln_terms[rows] = row.between(start.ln_terms[rows])
    points = np.flatnonzero(np.isfinite(ln_terms[-1]))
    before = points // row.nodes[1]
    groups = merged(
        [(m, points[np.isin(before, at)]) for m, at in start.groups.items()]
    )
    unknowns = None if start.unknowns is None else row.between(start.unknowns)
    return Guess(ln_terms, groups, unknowns)


def blocks(gas: Gas, count: int) -> Iterator[tuple[Integers, bool]]:
    """Yield so many points in blocks, and whether each has enough of one feed for a lattice."""
    of_one_feed, rest = [np.arange(count)], np.arange(0)
    if gas.x.shape[1] > 1:
        # Feeds that this does not tell apart only share their starts.
        key = np.sqrt(np.arange(2, len(gas.x) + 2)) @ gas.x
        _, places, sizes = np.unique(key, return_inverse=True, return_counts=True)
        codes = np.where(sizes[places] < WORTH_A_LATTICE, -1, places)
        parts = dict(split(np.arange(count), codes))
        rest, of_one_feed = parts.pop(-1, rest), [*parts.values()]
    for points in of_one_feed:
        for part in even_parts(len(points), _POINTS_A_BLOCK):
            yield points[part[0] : part[-1] + 1], len(points) >= WORTH_A_LATTICE
    if len(rest):
        yield rest, False


def batches(
    gas: Gas, T: Floats, held: str, value: Floats
) -> Iterator[tuple[Integers, Problem, Guess | None]]:
    """Yield the points at T (K) and a `value` of what is `held` in batches, with starts."""
    system = gas.system
    for block, has_lattice in blocks(gas, len(T)):
        some = plain_batches(system, len(block))
        if has_lattice:
            own = taken(T, block), taken(value, block)
            nodes = Nodes.of(gas.take(block[:1]), own[0], held, own[1], len(block))
            some = from_nodes(system, nodes, *own)
        for places, near, standard in some:
            points = block[places]
            standard = standard or system.standard_state(T[points])
            yield (
                points,
                Problem(gas.take(points), T[points], held, value[points], standard),
                near,
            )


def plain_batches(system: System, count: int) -> Iterator[Batch]:
    """Yield so many points, some at a time, with no start."""
    return (Batch(points) for points in chunks(count, len(system.species)))


def from_nodes(
    system: System, nodes: Nodes, T: Floats, value: Floats
) -> Iterator[Batch]:
    """Yield points within a lattice."""
    (lattice, _, solution), size = nodes, chunk_size(len(system.species))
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
    others = None if solution.unknowns is None else placement.refined(solution.unknowns)
    # Points beside a node that failed get no start, and come last.
    choice_at_node = np.full(
        len(lattice.first), len(choices), np.min_scalar_type(len(choices))
    )
    for index, members in enumerate(choices):
        choice_at_node[solution.groups[members]] = index
    choice = choice_at_node.take(nearest)
    # Level sums are prepared for each panel of T, so their chunks should have few.
    panels = [(np.log(T) / WIDTH).astype(np.uint8)] if system.residual else []
    order = np.lexsort((*panels, choice))

    shared = places is not None and len(few) <= 2 * size
    table = np.array(system.standard_state(few)) if shared else None

    for part in even_parts(len(T), size):
        points = order[part[0] : part[-1] + 1]
        ends = np.searchsorted(choice[points], np.arange(len(choices) + 1))
        near = Guess(np.empty((len(system.species) + 1, len(points))), {})
        for index in np.flatnonzero(np.diff(ends)).tolist():
            members, run = choices[index], slice(ends[index], ends[index + 1])
            near.groups[members] = np.arange(run.start, run.stop)
            near.ln_terms[[*members, -1], run] = placement.interpolate(
                [starts[row] for row in (*members, -1)], points[run]
            )
        if others is not None:
            near = near._replace(unknowns=placement.interpolate([*others], points))
        its = (
            None
            if table is None or places is None
            else Functions(*table.take(places[points], axis=-1))
        )
        yield Batch(points, near, its)
