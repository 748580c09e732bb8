"""The chemistry that a gas really has behind its shocks, where users leave that to us.

A fill that burns or falls apart is frozen, as laboratories report it before it reacts. But
hot enough gas reacts within microseconds (Rich and Flagg's range of equilibrium starts at
3500 K). Any other fill is in equilibrium.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.constants import BOLTZMANN
from shockeq.core.failures import Cause, Failures, due_to
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.library.mixtures.equivalence import valence_of
from shockeq.library.records import Atom, Species
from shockeq.waves.planning import shot_for
from shockeq.waves.reflection import Experiment, Shot

# Behind a shock, gas is hot above 3500 K. A reservoir or a driver has had time, and is hot
# from 1000 K. The margins keep rounding from deciding a round number.
HOT, HOT_AT_REST = 3500.001, 999.999
_TRACE = 1e-3
_OF_METHANE = 8  # its valence
_BATH = frozenset("N2 He Ne Ar Kr Xe Rn".split())
_OXIDANTS = frozenset("O F Cl Br I".split())


def is_reactive(gas: Gas) -> Booleans:
    """Return whether each feed burns or falls apart, but for traces of its other gases."""
    feed = gas.contents.feed
    oxidizing = [bool(one.elements & _OXIDANTS) for one in feed] @ gas.x > 0
    alone, oxidized = np.transpose([_reacts(one) for one in feed]) @ gas.x
    others = [one.name not in _BATH for one in feed] @ gas.x
    return np.asarray(np.where(oxidizing, oxidized, alone) > _TRACE * others)


def _reacts(species: Species) -> tuple[float, float]:
    """Return how much a species counts as reactive: by itself, and beside an oxidant.

    A fuel that needs more oxygen than methane counts for that much more. An oxide that is
    burnt out does not count, such as CO2, and nor does such a solid or liquid.
    """
    valence, name = valence_of(species), species.name
    if species.charge or name in _BATH or name == "O2":
        return 0.0, 0.0
    if len(species.elements) == 1 and (species.atoms == 1 or species.condensed):
        return 0.0, float(valence is None or valence > 0)
    is_ash = species.condensed or species.elements & _OXIDANTS == {"O"}
    if is_ash and valence == 0 and species.formation.enthalpy < 0:
        return 0.0, 0.0
    return (max((valence or 0) / _OF_METHANE, 1.0),) * 2


def in_equilibrium(
    gas: Gas, count: int, hottest: Callable[[Chemistry, Integers], Floats]
) -> Booleans:
    """Return which of so many points are in equilibrium.

    `hottest` gives the T (K) behind the last shock at some points, were the gas of some
    chemistry. It is asked only for reactive fills, and in equilibrium only where it may tell.
    """
    chosen = np.broadcast_to(~is_reactive(gas), count).copy()
    points = np.flatnonzero(~chosen)
    for chemistry in (Chemistry.FROZEN, Chemistry.EQUILIBRIUM):
        points = points[hottest(chemistry, points) > HOT] if len(points) else points
    chosen[points] = True
    return chosen


def temperature_of(state: Properties, failures: Failures) -> Floats:
    """Return the T (K) of a state, which is infinite where it is beyond the range."""
    return np.where(due_to(failures, Cause.TOO_HOT), np.inf, state.T)


def parted(reacts: Booleans, asked: Chemistry) -> Iterator[tuple[Chemistry, Integers]]:
    """Yield each chemistry with its points: the one that was `asked` for, unless AUTO."""
    if asked is not Chemistry.AUTO:
        yield asked, np.arange(len(reacts))
        return
    for chemistry in (Chemistry.EQUILIBRIUM, Chemistry.FROZEN):
        if len(points := np.flatnonzero(reacts == chemistry.reacts)):
            yield chemistry, points


def inputs_at(given: Mapping[str, Floats], points: Integers) -> dict[str, Floats]:
    """Return the inputs of some points."""
    return {name: values[points] for name, values in given.items()}


class Fired(NamedTuple):
    """The shots at some `points` of a chunk, with their inputs and their chemistries."""

    points: Integers
    given: dict[str, Floats]
    experiment: Experiment
    shot: Shot

    def take(self, some: Integers) -> "Fired":
        """Return some of the shots."""
        if len(some) == len(self.points):
            return self
        given, shot = inputs_at(self.given, some), self.shot.take(some)
        return Fired(self.points[some], given, self.experiment.take(some), shot)


def shots_of(
    experiment: Experiment,
    given: Mapping[str, Floats],
    solve: Callable[[Experiment, dict[str, Floats], Integers], Shot] | None = None,
) -> Iterator[Fired]:
    """Yield the shots that meet some inputs, in groups that have the same chemistries.

    Any `solve` takes the place of `shot_for`, and is also given the points.
    """
    count, tried = len(given["T1"]), dict[Chemistry, Fired]()

    def fired(points: Integers, its: Experiment) -> Fired:
        part, its = inputs_at(given, points), its.take(points)
        shot = solve(its, part, points) if solve else shot_for(its, part)
        return Fired(points, part, its, shot)

    if experiment.chemistries[0] is not Chemistry.AUTO:
        yield fired(np.arange(count), experiment)
        return

    def hottest(chemistry: Chemistry, points: Integers) -> Floats:
        whole = Experiment(experiment.gas, (chemistry, chemistry))
        _, part, _, shot = tried[chemistry] = fired(points, whole)
        T5 = temperature_of(shot.reflected.behind, shot.reflected.failures)
        # A plan goes by its target, so long as the shocks in equilibrium exist.
        exists = np.isfinite(T5) | (chemistry is Chemistry.FROZEN)
        return np.where(exists, part.get("T5", T5), T5)

    reacts = in_equilibrium(experiment.gas, count, hottest)
    left = np.ones(count, dtype=bool)
    for chemistry, its in tried.items():
        if len(own := np.flatnonzero(reacts[its.points] == chemistry.reacts)):
            left[its.points[own]] = False
            yield its.take(own)
    if left.any():
        both = Chemistry.EQUILIBRIUM, Chemistry.EQUILIBRIUM
        yield fired(np.flatnonzero(left), replace(experiment, chemistries=both))


def will_react(state: Properties, hot: float = HOT, ionizing: float = 20.0) -> Booleans:
    """Return where a frozen gas is too hot to stay so.

    Molecules are from `hot` (K), and atoms once k T is an `ionizing`-th of what that takes.
    """
    limits = [[max(hot, _ionization(one) / ionizing)] for one in state.thermo.species]
    return np.asarray(((state.x > 0) & (limits < state.T)).any(axis=0))


def _ionization(species: Species) -> float:
    """Return the ionization energy over k (K) of an atom, and 0 for all else."""
    atom = species.best_data
    energy = atom.ionization_energy if isinstance(atom, Atom) else None
    return (energy or 0.0) / BOLTZMANN
