"""The flags condensed and missing: a species that is no product would form.

The gas offers it the potential mu of its parts. A phase then has the activity
exp(mu - g), and a gas the mole fraction exp(mu - g) p0 / p, for its own g at 1 bar.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import distinct, spread, taken
from shockeq.core.constants import STANDARD_PRESSURE
from shockeq.equilibrium.at_temperature import solution_at
from shockeq.equilibrium.flags.major_species import MajorSpecies, least_that_matters
from shockeq.equilibrium.flags.solved_points import SolvedPoints
from shockeq.equilibrium.phases import Ranges
from shockeq.equilibrium.solver.components import counts
from shockeq.equilibrium.system import Material, ReactingSystem
from shockeq.library.bundled import Entry
from shockeq.library.catalogue import load_entry
from shockeq.library.mixtures.mixture import letting_in
from shockeq.library.records import Species
from shockeq.thermo.standard_state import StandardState

_SUPERSATURATED = 1e-5  # as ln of the activity; the fits of a plateau's sides differ
# A phase is looked for up to so many times the temperature at which its data end.
_BEYOND_ITS_END = 1.25


def supersaturated(
    material: Material, state: SolvedPoints, reacts: bool
) -> Iterator[tuple[str, Booleans]]:
    """Yield the flag of each phase that would form, and where it would.

    A gas that does not react can only condense as it is.
    """
    contents = material.contents
    own = tuple(one for one in contents.products if one.condensed)
    phases, ranges = _phases(own, contents.left_out)
    points = np.flatnonzero(state.T <= ranges.high.max(initial=0) * _BEYOND_ITS_END)
    if not len(points):
        return
    T = state.T[points]
    if reacts:
        blocks, mu = tuple(state.potentials), np.array([*state.potentials.values()])
        mu = taken(mu, points) if blocks else mu
    else:
        if material.cold:  # a nozzle freezes traces of every atom, which harm nothing
            major = MajorSpecies(material.mixture, state.species, state.x, state.Z)
            matters = [major.matters(row) for row in range(len(state.x))]
            state = state._replace(x=state.x * matters)
        blocks, mu = _vapours(state, points, phases, material.model)
    if not (offer := _offer(phases, blocks, material.model, reacts)):
        return
    above = offer.ln_activities(mu, T) > _SUPERSATURATED
    for row, raised in zip(offer.rows, above, strict=True):
        phase, low, high = phases[row], ranges.low[row], ranges.high[row]
        # The equation of real water knows better when that condenses.
        if not raised.any() or (
            material.eos == "real" and phase.name.startswith("H2O(")
        ):
            continue
        if not (reacts and phase in own):
            within = raised & (low <= T) & (T < high)
            yield f"condensed:{phase.name}", spread(within, points, len(state.T))
        elif ranges.last[row]:
            beyond = raised & (T > high * (1 - 1e-6)) & (T < high * _BEYOND_ITS_END)
            yield f"missing:{phase.name}", spread(beyond, points, len(state.T))


def missing_molecules(
    material: Material, state: SolvedPoints
) -> Iterator[tuple[str, Booleans]]:
    """Yield the flag of each large molecule that would matter, and where it would.

    Those that might are let in, as they compete, and the points are solved again.
    """
    molecules = _molecules(material.contents.left_out)
    if not (offer := _offer(molecules, tuple(state.potentials), material.model, True)):
        return
    ln_x = offer.ln_activities(np.array([*state.potentials.values()]), state.T)
    least = least_that_matters(
        material.mixture, offer.species, state.Z.max(), material.shares
    )
    ln_x -= np.log(least)[:, None]
    points = np.flatnonzero(ln_x.max(axis=0) > np.log(state.p / STANDARD_PRESSURE))
    if not len(points):
        return
    system, shares = _with_molecules(material), material.at(points).shares
    found = solution_at(system, state.T[points], "p", state.p[points], shares)
    Z = np.exp(-found.ln_terms[-1])
    major = MajorSpecies(material.mixture, system.species, found.x, Z, shares)
    for row in major.rows:
        if (one := system.species[row]) in molecules:
            yield (
                f"missing:{one.name}",
                spread(major.matters(row), points, len(state.T)),
            )


class _Offer:
    """Those of some candidates that can be made of some building blocks.

    Attributes:
        rows: their places among the candidates.
        species: their records.
    """

    def __init__(
        self, candidates: Sequence[Species], recipes: dict[int, Floats], model: str
    ) -> None:
        self.rows, self._nu = list(recipes), np.array([*recipes.values()])
        self.species = tuple(candidates[row] for row in recipes)
        self._standard_state = StandardState(self.species, model)

    def ln_activities(self, mu: Floats, T: Floats) -> Floats:
        """Return mu - g of each, given mu / RT of the blocks (rows) and T (K)."""
        few, places = distinct(T)
        ln_q = self._standard_state(few).ln_q
        result: Floats = self._nu @ mu
        result += ln_q if places is None else ln_q.take(places, axis=1)
        return result


@lru_cache(maxsize=32)
def _offer(
    candidates: tuple[Species, ...],
    blocks: tuple[Species, ...],
    model: str,
    reacts: bool,
) -> _Offer | None:
    if not (candidates and blocks):
        return None
    everything = (*blocks, *candidates)
    symbols = sorted({symbol for one in everything for symbol in one.elements})
    parts, wanted = np.split(counts(everything, symbols), [len(blocks)])
    if reacts:
        nu = wanted @ np.linalg.pinv(parts)
    else:
        nu = (wanted[:, None] == parts).all(axis=-1).astype(float)
    possible = np.flatnonzero(np.isclose(nu @ parts, wanted, atol=1e-6).all(axis=1))
    recipes = {row: nu[row] for row in possible.tolist()}
    return _Offer(candidates, recipes, model) if recipes else None


def _vapours(
    state: SolvedPoints, points: Integers, phases: Sequence[Species], model: str
) -> tuple[tuple[Species, ...], Floats]:
    """Return the gases that have the formula of a phase, and their mu / RT at some points."""
    formulas = {frozenset(one.composition) for one in phases}
    rows = {
        frozenset(one.composition): row
        for row, one in reversed(list(enumerate(state.species)))
        if frozenset(one.composition) in formulas and not (one.charge or one.condensed)
    }.values()
    vapours = tuple(state.species[row] for row in rows)
    if not vapours:
        return vapours, np.empty(0)
    p = taken(state.x[list(rows)] * state.p, points) / STANDARD_PRESSURE
    # In the cold, even the least number there is would be a supersaturated carbon vapour.
    ln_p = np.log(p, out=np.full_like(p, -1e9), where=p > 0)
    return vapours, ln_p - _thermo(vapours, model)(state.T[points]).ln_q


_thermo = lru_cache(maxsize=32)(StandardState)


@lru_cache(maxsize=32)
def _phases(
    own: tuple[Species, ...], left_out: tuple[Entry, ...]
) -> tuple[tuple[Species, ...], Ranges]:
    phases = (*own, *(load_entry(entry) for entry in left_out if entry.condensed))
    return phases, Ranges(phases)


@lru_cache(maxsize=32)
def _molecules(left_out: tuple[Entry, ...]) -> tuple[Species, ...]:
    return tuple(load_entry(entry) for entry in left_out if not entry.condensed)


@lru_cache(maxsize=8)
def _with_molecules(material: Material) -> ReactingSystem:
    mixture = letting_in(material.mixture, phases=False)
    return ReactingSystem(
        replace(material, mixture=mixture, plasma="ideal", eos="ideal")
    )
