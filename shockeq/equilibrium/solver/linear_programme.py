"""Equilibrium without the entropy of mixing: the linear programme min g.n, A n = b.

Its answer names the main species at a point, and so starts the Newton iteration. The
same pivots show whether the products can hold the feed, and which of them can exist.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import taken
from shockeq.equilibrium.solver.components import (
    Basis,
    Groups,
    Members,
    Stoichiometry,
    split,
)
from shockeq.equilibrium.solver.feeds import Feed
from shockeq.library.species_file import COUNT_DECIMALS

_NEGLIGIBLE = 1e-7


def cheapest(
    stoichiometry: Stoichiometry, start: Members, costs: Floats, feed: Feed
) -> Groups:
    """Return the components that hold each point's feed at least cost (species by points).

    From those of the typical feed, this is the dual simplex method. A component that is
    owed gives way to the species that makes it good at least cost.
    """

    def moves(basis: Basis, points: Integers) -> Iterator[tuple[Members, Integers]]:
        amounts = feed.at(points).amounts(basis)
        leaving = np.where(amounts.min(0) < 0, amounts.argmin(0), -1)
        for place, some in split(points, np.resize(leaving, len(points))):
            if place < 0:
                yield basis.members, some
                continue
            makers = np.flatnonzero(basis.nu[:, place] < 0)
            reduced = basis.relative(taken(costs, some))[makers]
            entering = makers[(reduced / -basis.nu[makers, place, None]).argmin(0)]
            for species, its in split(some, entering):
                yield basis.exchanged(place, species), its

    return stoichiometry.walk(_for_typical_feed(stoichiometry, start, costs), moves)


def _for_typical_feed(
    stoichiometry: Stoichiometry, start: Members, costs: Floats
) -> Groups:
    """Return the cheapest components by the simplex method, in exact numbers.

    `start` must hold the typical feed with no negative amount.
    """

    def moves(basis: Basis, points: Integers) -> Iterator[tuple[Members, Integers]]:
        reduced = basis.relative(taken(costs, points))
        # Where nothing is to gain, or the costs are NaN, a component takes its own place.
        np.fmin(reduced, 0.0, out=reduced)
        reduced[basis.members[0]] = -_NEGLIGIBLE
        for species, some in split(points, reduced.argmin(0)):
            if (species, start) not in basis.pivots:
                basis.pivots[species, start] = _pivot(
                    stoichiometry, basis, species, start
                )
            yield basis.pivots[species, start], some

    return stoichiometry.walk({start: np.arange(costs.shape[1])}, moves)


def _pivot(
    stoichiometry: Stoichiometry, basis: Basis, entering: int, start: Members
) -> Members:
    """Replace the component that runs out first. Ties go by the lexicographic rule."""
    whole = np.rint(basis.nu[[entering, *start]] * basis.divisor)
    needs, *ties = whole.astype(np.int64).tolist()
    places = [place for place, need in enumerate(needs) if need > 0]
    stocks = {place: _stock(stoichiometry, basis, place) for place in places}
    for stock in (stocks, *ties):
        if len(places) == 1:
            break
        ratios = {place: Fraction(stock[place], needs[place]) for place in places}
        least = min(ratios.values())
        places = [place for place in places if ratios[place] == least]
    return basis.exchanged(places[0], entering)


def _stock(stoichiometry: Stoichiometry, basis: Basis, place: int) -> int:
    """Return a multiple of the moles of one component in the typical feed."""
    parts = zip(stoichiometry.typical, basis.fed[:, place].tolist(), strict=True)
    scale = basis.divisor * 10**COUNT_DECIMALS
    return sum(moles * round(part * scale) for moles, part in parts if part)


def reduce_to_possible(
    matrix: Integers, fed: Floats, typical: Sequence[Fraction]
) -> tuple[Integers, Stoichiometry, Members] | None:
    """Drop the species that the balances force to zero, and the dependent balances.

    The arguments are those of `Stoichiometry.of`. Returns the rows that are left, their
    stoichiometry, and components that hold the feed; or None, if no amounts of them do.
    """
    species, balances = matrix.shape
    # Stand-ins for the elements hold the feed at first. Real species must oust them.
    padded = Stoichiometry.of(
        np.vstack([matrix, np.eye(balances, dtype=np.intp)]), fed, typical
    )
    stand_ins = tuple(range(species, species + balances))
    present = _present(padded, stand_ins, np.repeat([0, 1], [species, balances]))
    if max(present) >= species:
        return None

    # A species in the span of those known to be present can be present too.
    everything = np.arange(species)
    stoichiometry, start = _restricted(matrix, fed, typical, everything, present)
    found = set(present)
    while True:
        possible = _in_span(matrix, sorted(found))
        more = set() if possible.all() else _present(stoichiometry, start, possible - 1)
        if found.issuperset(more):
            break
        found.update(more)
    rows = everything[possible]
    return rows, *_restricted(matrix, fed, typical, rows, present)


def _present(stoichiometry: Stoichiometry, start: Members, cost: Integers) -> list[int]:
    """Return the species whose amount is above zero where `cost` is least."""
    (members,) = _for_typical_feed(stoichiometry, start, cost[:, None].astype(float))
    basis = stoichiometry.basis(members)
    return [one for at, one in enumerate(members) if _stock(stoichiometry, basis, at)]


def _restricted(
    matrix: Integers,
    fed: Floats,
    typical: Sequence[Fraction],
    rows: Integers,
    present: list[int],
) -> tuple[Stoichiometry, Members]:
    """Return the stoichiometry of `rows`, and components that include `present`."""
    part = matrix[rows]
    # Electrons and free atoms come first, as the simplest components to start from.
    simplest = np.argsort(np.abs(part).sum(axis=1), kind="stable").tolist()
    members = independent(part, [*np.searchsorted(rows, present).tolist(), *simplest])
    columns = independent(part[members].T, range(part.shape[1]))
    stoichiometry = Stoichiometry.of(part[:, columns], fed[:, columns], typical)
    return stoichiometry, tuple(sorted(members))


def independent(matrix: Integers, order: Sequence[int]) -> list[int]:
    """Return each row of `order` that does not depend on those before it."""
    chosen = []
    rest = matrix[list(order)].astype(float)
    while (outside := np.abs(rest).max(axis=1) > _NEGLIGIBLE).any():
        first = int(outside.argmax())
        chosen.append(order[first])
        direction = rest[first] / np.linalg.norm(rest[first])
        rest -= np.outer(rest @ direction, direction)
    return chosen


def _in_span(matrix: Integers, rows: list[int]) -> Booleans:
    span = matrix[independent(matrix, rows)]
    left_over = matrix - matrix @ np.linalg.pinv(span) @ span
    return np.asarray(np.abs(left_over).max(axis=1) < _NEGLIGIBLE)
