"""The products of a mixture that can exist, made ready for the solver."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, Failure, Failures
from shockeq.equilibrium.nonideal.residual import residual_of
from shockeq.equilibrium.phases import Ranges, building_blocks, stand_in_vapours
from shockeq.equilibrium.physics import Physics
from shockeq.equilibrium.solver.components import Members, Stoichiometry, counts
from shockeq.equilibrium.solver.feeds import Feed
from shockeq.equilibrium.solver.linear_programme import reduce_to_possible
from shockeq.equilibrium.solver.newton import solve
from shockeq.equilibrium.solver.phases import ABSENT, solve_with_phases
from shockeq.equilibrium.solver.schedule import Tolerance
from shockeq.equilibrium.solver.solution import Guess, Solution
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Species
from shockeq.library.species_file import COUNT_DECIMALS

# A stand-in above this fraction holds what no real product could.
_NO_STAND_IN = 1e-40


class System:
    """The products that can exist, with their balances and their thermodynamics.

    It serves every feed that leaves room for the same products as a `typical` one does.

    Attributes:
        species: those products, the condensed phases last.
        gases: how many come before the phases.
        stand_ins: the rows of any `stand_in_vapours` among the gases.
        ranges: where each phase exists. It is None if there is none.
        blocks: the rows of the `building_blocks`.
        gaseous: 1 for a gas and 0 for a phase, as a column.
        stoichiometry: their balances.
        start: components that can hold the typical feed.
        standard_state: their functions at 1 bar.
        residual: what the ideal gas lacks of their free energy.
    """

    def __init__(
        self, contents: Contents, physics: Physics, typical: Sequence[float]
    ) -> None:
        feed = contents.feed, _exact(typical)
        species, self.stoichiometry, self.start = _possible(contents.products, *feed)
        phases = tuple(one for one in species if one.condensed)
        gases = [one for one in species if not one.condensed]
        vapours: Sequence[Species] = ()
        if phases and not self._held_by(gases, *feed):
            vapours = stand_in_vapours(phases)
            species, self.stoichiometry, self.start = _possible(
                [*gases, *vapours, *phases], *feed
            )
        self.species, self.gases = species, len(gases) + len(vapours)
        self.stand_ins = list(range(len(gases), self.gases))
        self.ranges = Ranges(phases) if phases else None
        self.blocks = building_blocks(species)
        self.gaseous = np.array([[float(not one.condensed)] for one in species])
        self.standard_state = physics.standard_state(species)
        self.residual = residual_of(species, contents, physics)

    def solve(
        self,
        feed: Feed,
        T: Floats,
        g: Floats,
        fixed_volume: bool,
        near: Guess | None,
        tolerance: Tolerance,
    ) -> Solution:
        """Return the solver's answer at T (K)."""
        problem = self.stoichiometry, self.start, feed
        if self.ranges is None:
            return solve(
                *problem, g, fixed_volume=fixed_volume, near=near, tolerance=tolerance
            )
        g = g.copy()
        g[self.gases :][~self.ranges.hold(T)] = ABSENT
        found = solve_with_phases(
            *problem, self.gases, g, fixed_volume, near, tolerance
        )
        unheld = (found.x[self.stand_ins] > _NO_STAND_IN).any(axis=0)
        found.ln_terms[-1, unheld] = np.nan
        return found

    def failures(self, T: Floats, subject: str) -> Failures:
        """Return why the state `subject` has no solution, if it has none near T (K)."""
        if self.stand_ins:
            return np.full(len(T), Failure(Cause.NO_PRODUCT))
        return self.residual.failures(T, subject)

    def _held_by(
        self, gases: Sequence[Species], feed: Sequence[Species], moles: list[Fraction]
    ) -> bool:
        """Tell whether some gases, all present, can hold the feed and make any phase."""
        reduced = reduce_to_possible(*_formulas(gases, feed), moles) if gases else None
        return reduced is not None and (len(reduced[0]), reduced[1].balances) == (
            len(gases),
            self.stoichiometry.balances,
        )


system_of = lru_cache(maxsize=8)(System)


@lru_cache(maxsize=32)
def holds_any_shares(contents: Contents) -> bool:
    """Tell whether the same products can exist, whatever the shares of the feed.

    They can if each fed species could stand alone as gases: as itself, or as its atoms.
    """
    gases = {one for one in contents.products if not (one.condensed or one.charge)}
    atoms = {symbol for one in gases if one.is_atomic for symbol in one.elements}
    return all(
        one in gases or (one.elements <= atoms and not one.charge)
        for one in contents.feed
    )


def _possible(
    products: Sequence[Species], feed: Sequence[Species], moles: list[Fraction]
) -> tuple[tuple[Species, ...], Stoichiometry, Members]:
    """Return the products that can exist, their balances, and components to start from."""
    reduced = reduce_to_possible(*_formulas(products, feed), moles)
    if reduced is None:
        raise InputError(
            f"species: no amounts of {', '.join(one.name for one in products)} hold the "
            "elements of the feed with no net charge. Add the feed or its atoms."
        )
    rows, stoichiometry, start = reduced
    return tuple(products[row] for row in rows), stoichiometry, start


def _formulas(
    products: Sequence[Species], feed: Sequence[Species]
) -> tuple[Integers, Floats]:
    """Return the elements and the charge of each product, and of each fed species."""
    everything = (*feed, *products)
    symbols = sorted({symbol for one in everything for symbol in one.elements})
    fed, matrix = np.split(counts(everything, symbols), [len(feed)])
    fed[:, -1] = 0  # a feed is neutral, exactly so
    # Counted in a feed's millionths, the products would overflow their determinants.
    unit = np.gcd.reduce(matrix, axis=0, initial=10**COUNT_DECIMALS)
    return matrix // unit, fed / unit


def _exact(fractions: Sequence[float]) -> list[Fraction]:
    """Return a feed as exact numbers, with the simple ratios that rounding has spoilt."""
    exact: list[Fraction] = []
    for x in map(Fraction, fractions):
        candidates = []
        for other in exact:
            ratio = min(x / other, other / x)
            simple = ratio.limit_denominator(10**6)
            if abs(simple / ratio - 1) < 2e-15:
                restored = other * simple if x < other else other / simple
                candidates.append((simple.denominator, restored))
        exact.append(min(candidates)[1] if candidates else x)
    return exact
