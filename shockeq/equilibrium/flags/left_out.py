"""The flags condensed and missing: a species would form, and cannot.

Its parts in the gas have the chemical potential mu. A phase then has the activity
exp(mu - g), and a gas the mole fraction exp(mu - g) p0 / p, for its own g at 1 bar.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import distinct, spread, taken
from shockeq.core.constants import GAS_CONSTANT, STANDARD_PRESSURE
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.flags.major_species import (
    MajorSpecies,
    SolvedPoints,
    least_that_matters,
)
from shockeq.equilibrium.flags.vapours import ln_fugacities
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.phases import Ranges
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.solver.components import counts
from shockeq.library.bundled import Entry, bundled_entries
from shockeq.library.catalogue import load_entry
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Species
from shockeq.thermo.standard_state import StandardState

_SUPERSATURATED = 1e-5  # as ln of the activity; the fits of a plateau's sides differ
# A phase is looked for up to so many times the temperature at which its data end.
_BEYOND_ITS_END = 1.25
_OXIDANTS = frozenset("O S F Cl Br I".split())
_NO_METALS = _OXIDANTS | frozenset("H D N He Ne Ar Kr Xe Rn".split())
_COMPOUNDS_END = 5000.0  # K; few bonds of a metal outlast this
_SEED, _HOTTEST_FILL = 1.001e-3, 600.0  # a mole fraction, and K


def supersaturated(state: SolvedPoints) -> Iterator[tuple[str, Booleans]]:
    """Yield the flag of each phase that would form, and where it would.

    A gas that does not react can only condense as it is. In one that does, the phases
    among the products have formed, but for those whose data have ended.
    """
    contents, physics, reacts = state.gas.contents, state.gas.physics, state.reacts
    phases, ranges = _phases(contents, reacts)
    low, high = ranges.low, ranges.high
    if reacts:
        low = np.where(ranges.last[:, None], high * (1 - 1e-6), np.inf)
        high = high * _BEYOND_ITS_END
    within = (low <= state.T) & (high > state.T)
    if not len(points := np.flatnonzero(within.any(axis=0))):
        return
    T = state.T[points]
    if reacts:
        blocks, mu = tuple(state.potentials), np.array([*state.potentials.values()])
        mu = taken(mu, points) if blocks else mu
    else:
        blocks, mu = _vapours(state, points, phases)
    if not (formed := _formations(phases, blocks, physics.model, reacts)):
        return
    ln_activities = formed.ln_activities(mu, T)
    if physics.real:  # Poynting's term
        squeeze = (state.p[points] - STANDARD_PRESSURE) / (GAS_CONSTANT * T)
        ln_activities -= [[phases[row].molar_volume] for row in formed.rows] * squeeze
    for row, above in zip(formed.rows, ln_activities > _SUPERSATURATED, strict=True):
        if above.any():
            flag = f"{'missing' if reacts else 'condensed'}:{phases[row].name}"
            yield flag, within[row] & spread(above, points, len(state.T))


def covered_by_phases(state: SolvedPoints) -> dict[str, float]:
    """Return the gases that have phases, with the T (K) at which those end."""
    return _covered(state.gas.contents, state.species)


def missing_molecules(state: SolvedPoints) -> Iterator[tuple[str, Booleans]]:
    """Yield the flag of each large molecule that would matter, and where it would.

    Those that might are let in, as they compete, and the points are solved again.
    """
    gas, physics = state.gas, state.gas.physics
    molecules = _molecules(gas.contents.left_out)
    formed = _formations(molecules, tuple(state.potentials), physics.model, True)
    if not formed:
        return
    ln_x = formed.ln_activities(np.array([*state.potentials.values()]), state.T)
    ln_x -= np.log(least_that_matters(gas, formed.thermo.species, state.Z))
    points = np.flatnonzero(ln_x.max(axis=0) > np.log(state.p / STANDARD_PRESSURE))
    physics = replace(physics, real=False, debye=False)
    ideal = Gas(_with_molecules(gas.contents), physics, gas.x)
    for group, whole in ideal.groups(points) if len(points) else ():
        problem = Problem.of(whole, state.T[group], "p", state.p[group])
        found, species = equilibrium_at(problem).state, whole.system.species
        major = MajorSpecies(whole, species, found.x, found.Z)
        for row in major.rows:
            if species[row] in molecules:
                at = spread(major.matters(row) & ~found.has_no_gas, group, len(state.T))
                yield f"missing:{species[row].name}", at


def missing_compounds(state: SolvedPoints) -> Iterator[tuple[str, Booleans]]:
    """Yield the flag of each element that has no data for its oxides, halides or sulphides."""
    feed = state.gas.contents.feed
    for symbol, partner in _without_compounds(state.gas.contents):
        own, its = (
            [dict(one.composition).get(element, 0) for one in feed] @ state.gas.x
            for element in (symbol, partner)
        )
        binds = (own > 0) & (its > 0.01 * own) & (state.T < _COMPOUNDS_END)
        yield f"no-compound:{symbol}", binds


@lru_cache(maxsize=32)
def _without_compounds(contents: Contents) -> list[tuple[str, str]]:
    fed = {symbol for one in contents.feed for symbol in one.elements}
    pairs = list(product(sorted(fed - _NO_METALS), sorted(fed & _OXIDANTS)))
    known = {frozenset(one.elements) for one in contents.products if not one.condensed}
    # Those who leave a compound out of the products know that they do.
    lacking = [pair for pair in pairs if not any(set(pair) <= one for one in known)]
    bundled = {one.symbols for one in bundled_entries().values()} if lacking else ()
    return [
        pair for pair in lacking if not any({*pair} <= {*s.split()} for s in bundled)
    ]


class _Formations(NamedTuple):
    """The reactions that form some candidate species from some building blocks.

    Attributes:
        rows: the places of the candidates that can be formed.
        nu: the moles of each block (column) that each of them takes.
    """

    rows: list[int]
    nu: Floats
    thermo: StandardState

    def ln_activities(self, mu: Floats, T: Floats) -> Floats:
        """Return mu - g of each, given mu / RT of the blocks (rows) and T (K)."""
        few, places = distinct(T)
        ln_q = self.thermo(few).ln_q
        result: Floats = self.nu @ mu
        result += ln_q if places is None else ln_q.take(places, axis=1)
        return result


@lru_cache(maxsize=32)
def _formations(
    candidates: tuple[Species, ...],
    blocks: tuple[Species, ...],
    model: str,
    reacts: bool,
) -> _Formations | None:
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
    if not (species := tuple(candidates[row] for row in possible)):
        return None
    return _Formations(possible.tolist(), nu[possible], _thermo(species, model))


def _vapours(
    state: SolvedPoints, points: Integers, phases: Sequence[Species]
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
    mu = ln_fugacities(state, [*rows], points) - np.log(STANDARD_PRESSURE)
    # In a fill, a trace of a metal's atoms stands for the carrier that brings them.
    are_atoms = [[one.atoms == 1 and one in state.gas.contents.feed] for one in vapours]
    are_seeds = are_atoms & (state.x[list(rows)][:, points] <= _SEED)
    mu[are_seeds & (state.T[points] < _HOTTEST_FILL)] = -1e9
    # A nozzle freezes traces of every atom, which harm nothing.
    if state.gas.physics.cold:
        mu[~np.array([state.major.matters(row)[points] for row in rows])] = -1e9
    return vapours, mu - _thermo(vapours, state.gas.physics.model)(state.T[points]).ln_q


_thermo = lru_cache(maxsize=32)(StandardState)


@lru_cache(maxsize=32)
def _phases(
    contents: Contents, only_products: bool
) -> tuple[tuple[Species, ...], Ranges]:
    others = (load_entry(one) for one in contents.left_out if one.condensed)
    phases = tuple(one for one in contents.products if one.condensed)
    phases += () if only_products else tuple(others)
    return phases, Ranges(phases)


@lru_cache(maxsize=32)
def _covered(contents: Contents, species: tuple[Species, ...]) -> dict[str, float]:
    phases, ranges = _phases(contents, False)
    ends = sorted(zip(ranges.high[:, 0].tolist(), range(len(phases)), strict=True))
    by_formula = {frozenset(phases[row].composition): end for end, row in ends}
    known = (one for one in species if frozenset(one.composition) in by_formula)
    return {one.name: by_formula[frozenset(one.composition)] for one in known}


@lru_cache(maxsize=32)
def _molecules(left_out: tuple[Entry, ...]) -> tuple[Species, ...]:
    return tuple(load_entry(entry) for entry in left_out if not entry.condensed)


_with_molecules = lru_cache(maxsize=8)(Contents.with_large_molecules)
