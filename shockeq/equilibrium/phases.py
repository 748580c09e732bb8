"""Condensed phases among the species: where each exists, and its potential in the gas."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.equilibrium.solver.components import counts
from shockeq.equilibrium.solver.linear_programme import independent
from shockeq.library.records import Fit, Species
from shockeq.thermo.best import covered_range

_STAND_IN_ENTROPY = 200.0  # over R, below that of its phase


class Ranges:
    """The temperatures (K) at which each of some phases exists: those of its fit.

    The coldest phase of a substance goes on below its fit, as most of those start at
    300 K. Where two meet, the warmer one has the temperature.

    Attributes:
        low, high: as columns.
        last: whether no other phase of its substance goes on from its end.
    """

    def __init__(self, phases: Sequence[Species]) -> None:
        ends: Floats = np.array([covered_range(one) for one in phases]).reshape(-1, 2)
        low, high = ends[:, 0], ends[:, 1]
        formulas = np.array([str(sorted(one.composition)) for one in phases])
        same = formulas[:, None] == formulas
        colder = (same & (low < low[:, None])).any(axis=1)
        goes_on = same & (low <= high[:, None]) & (high > high[:, None])
        self.last = ~goes_on.any(axis=1)
        high = np.where(self.last, np.nextafter(high, np.inf), high)
        self.low: Floats = (colder * low).reshape(-1, 1)
        self.high: Floats = high[:, None]

    def hold(self, T: Floats) -> Booleans:
        """Return whether each phase (row) exists at each temperature."""
        return (self.low <= T) & (T < self.high)

    @property
    def ends(self) -> Floats:
        """The temperatures at which a phase begins or ends, in order."""
        return np.unique(np.append(self.low[self.low > 0], self.high).round(9))


@lru_cache(maxsize=8)
def stand_in_vapours(phases: tuple[Species, ...]) -> tuple[Species, ...]:
    """Return a gas for each substance, with a vapour pressure of about 1e-87 bar.

    The solver needs gases that can hold the feed, and a list of products may lack them.
    """
    vapours = []
    for phase in {one.composition: one for one in phases}.values():
        fit = phase.curve
        assert isinstance(fit, Fit)
        lowered = fit.coefficients - _STAND_IN_ENTROPY * np.eye(9)[8]
        name, fit = f"the vapour of {phase.name}", replace(fit, coefficients=lowered)
        vapours.append(replace(phase, name=name, curve=fit, condensed=False))
    return tuple(vapours)


@lru_cache(maxsize=32)
def building_blocks(species: tuple[Species, ...]) -> list[int]:
    """Return the rows of the simplest neutral gases from which the others can be made.

    In equilibrium, a substance with the formula sum(nu_i block_i) has the chemical
    potential sum(nu_i mu_i), be it among the species or not.
    """
    rows = [row for row, one in enumerate(species) if not (one.charge or one.condensed)]
    symbols = sorted({symbol for one in species for symbol in one.elements})
    rows.sort(key=lambda row: species[row].atoms)
    return independent(counts(species, symbols), rows) if rows else []


def block_potentials(blocks: list[int], g: Floats, ln_x: Floats) -> Floats:
    """Return mu / RT = g + ln x of the `building_blocks`. x itself may underflow."""
    return np.asarray(g.take(blocks, axis=0) + ln_x.take(blocks, axis=0))


def phase_rows(species: Sequence[Species]) -> list[int]:
    """Return the rows of the species that are condensed."""
    return [row for row, one in enumerate(species) if one.condensed]
