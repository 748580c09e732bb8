"""The balances of elements and charge, rewritten in a choice of component species.

Every species is a combination nu_ij of the components. Conserving the elements is then
the same as conserving each component, counted through those combinations:

    sum_i nu_ij n_i = c_j,   where nu = a C^-1 and c = b C^-1,

for the formulas a of all species, those C of the components, and the feed's elements b.
In hydrogen and oxygen, with H2O and H2 as components, O2 = 2 H2O - 2 H2. The rewriting is
done in integers, so that what should be zero is exactly zero: in a stoichiometric or a
neutral gas, a balance can then hold between traces, however small they are.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, partial

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import taken
from shockeq.library.records import Species
from shockeq.library.species_file import COUNT_DECIMALS

_CACHED_NUMBERS = 2**23
_FEW_NUMBERS, _FEW_POINTS = 2000, 8
# A species replaces a component when it is this much more abundant (as a logarithm).
_EXCHANGE_MARGIN = 1.5
_GUEST_MARGIN, _SMALL_GROUP = 2.5, 150

Members = tuple[int, ...]
# Points, by the components that they use.
Groups = dict[Members, Integers]


class Basis:
    """One choice of components.

    Attributes:
        members: which species they are.
        unknown_rows: their rows among the terms, and that of u.
        nu: how much of each component (column) makes each species (row).
        fed: the same for each species of the feed.
        divisor: what makes whole numbers of `nu`.
        pivots: where the linear programme has gone from here, by what entered.
    """

    def __init__(self, members: Members, nu: Floats, fed: Floats, divisor: int) -> None:
        self.members, self.nu, self.fed, self.divisor = members, nu, fed, divisor
        self.unknown_rows = np.array([*members, -1])
        self.rows = self.unknown_rows[:-1]
        self.pivots: dict[tuple[int, Members], Members] = {}

    @classmethod
    def of(cls, matrix: Floats, fed: Floats, members: Members) -> "Basis":
        """Return a basis, given the formulas of the species and of those that are fed."""
        square = matrix[list(members)]
        divisor = abs(round(float(np.linalg.det(square))))
        # Whole numbers are exact as floats too, and far quicker to multiply.
        adjugate = np.rint(np.linalg.inv(square) * divisor)
        nu, fed = matrix @ adjugate, (fed @ adjugate).round(COUNT_DECIMALS)
        nu /= divisor
        return cls(members, nu, fed / divisor, divisor)

    def of_gases(self, gases: int) -> "Basis":
        """Return the balances of the components that are among the first so many species."""
        count = sum(row < gases for row in self.members)
        nu = np.ascontiguousarray(self.nu[:gases, :count])
        return Basis(self.members[:count], nu, self.fed[:, :count], self.divisor)

    def relative(self, values: Floats) -> Floats:
        """Return each species' value (by rows) less that of its components."""
        relative: Floats = self.nu.dot(values.take(self.rows, 0))
        return np.subtract(values, relative, out=relative)

    def terms(self, unknowns: Floats, g: Floats, out: Floats | None = None) -> Floats:
        """Return ln x of every species by mass action, and then u.

        The `unknowns` are ln x + g of the components, and u.
        """
        ln_terms: Floats = np.matmul(self.to_terms, unknowns, out=out)
        ln_terms[:-1] -= g
        return ln_terms

    def exchanged(self, leaving: int, entering: int) -> Members:
        """Return the members, with the species `entering` in place `leaving`."""
        kept = self.members[:leaving] + self.members[leaving + 1 :]
        return tuple(sorted((*kept, entering)))

    @cached_property
    def users(self) -> list[Integers]:
        """For each component, the species that are made with it."""
        return [np.flatnonzero(column) for column in self.nu.T]

    @cached_property
    def user_mask(self) -> Floats:
        """By component, one point and species: 0 for its `users`, and else -infinity."""
        return np.where(self.nu.T.copy(), 0.0, -np.inf)[:, None]

    @cached_property
    def sides(self) -> Floats:
        """The weight of each species in each positive sum.

        The sums are each balance's positive side, its negative side, and the total.
        """
        signed, total = self.nu.T, np.ones(len(self.nu))
        return np.vstack([np.maximum(signed, 0), np.maximum(-signed, 0), total])

    @cached_property
    def slopes(self) -> Floats:
        """The derivative of the logarithm of each term (column) in each unknown."""
        slopes = np.zeros((len(self.members) + 1, len(self.nu) + 1))
        slopes[:-1, :-1] = self.nu.T
        slopes[-1, -1] = 1
        return slopes

    @cached_property
    def to_terms(self) -> Floats:
        """The transpose of `slopes`."""
        return np.ascontiguousarray(self.slopes.T)

    @cached_property
    def fall(self) -> Floats:
        """The change of each term's logarithm, as the unknowns fall."""
        return -self.to_terms

    def rates(self, x: Floats) -> Floats:
        """Return the species' part of each sum's slope in each unknown, at each point."""
        if 4 * x.shape[1] < len(self.members):  # too few to repay `_moments`
            return ((self.sides * x.T[:, None]) @ self.to_terms[:-1]).transpose(1, 2, 0)
        return np.reshape(self._moments.dot(x), (len(self.sides), -1, x.shape[1]))

    @cached_property
    def _moments(self) -> Floats:
        return (self.sides[:, None] * self.slopes[:, :-1]).reshape(-1, len(self.nu))

    @cached_property
    def signed(self) -> Floats:
        """The weights of `sides`, with each balance's two sides as one difference."""
        count = len(self.members)
        return np.vstack([self.sides[:count] - self.sides[count:-1], self.sides[-1]])

    @cached_property
    def triangle(self) -> Floats:
        """The weights of the `rates` of the `signed` sums, as an upper triangle.

        With -u as the last unknown, that matrix is symmetric where the balances hold.
        """
        row, column = np.triu_indices(len(self.members) + 1)
        return np.asarray(self.signed[row] * self.slopes[column, :-1])

    @cached_property
    def by_u(self) -> Integers:
        """The rows of `triangle` that are derivatives in -u."""
        return np.cumsum(np.arange(len(self.members) + 1, 0, -1)) - 1


@dataclass(frozen=True, eq=False)
class Stoichiometry:
    """Some species, their independent balances, and the species that are fed.

    Attributes:
        balances: how many there are.
        basis: gives them in any choice of components.
        formulas: those of the species, and those of the fed ones.
        typical: a multiple of the moles of each species in a typical feed.
    """

    balances: int
    basis: Callable[[Members], Basis]
    formulas: tuple[Integers, Floats]
    typical: Sequence[int]

    @classmethod
    def of(
        cls, matrix: Integers, fed: Floats, typical: Sequence[Fraction]
    ) -> "Stoichiometry":
        """Take the formulas (rows) of the species and of the feed, by independent balances.

        The linear programme starts from a `typical` feed, of which these are the moles.
        """
        scale = math.lcm(*(moles.denominator for moles in typical))
        shares = [int(moles * scale) for moles in typical]
        species, balances = matrix.shape
        kept = max(8, _CACHED_NUMBERS // (2 * (balances + 2) ** 2 * (species + 8)))
        basis = lru_cache(kept)(partial(Basis.of, matrix.astype(float), fed))
        return cls(balances, basis, (matrix, fed), shares)

    def walk(
        self,
        groups: Groups,
        moves: Callable[[Basis, Integers], Iterator[tuple[Members, Integers]]],
    ) -> Groups:
        """Change the points' components until `moves` leaves each where it is."""
        settled: list[tuple[Members, Integers]] = []
        # The limit is a guard only: rounding could make two choices prefer each other.
        for _ in range(50 + 20 * self.balances):
            moving: list[tuple[Members, Integers]] = []
            for members, points in groups.items():
                for target, some in moves(self.basis(members), points):
                    (settled if target == members else moving).append((target, some))
            if not moving:
                return merged(settled)
            groups = merged(moving)
        return merged([*settled, *groups.items()])


@lru_cache(maxsize=32)
def beside(stoichiometry: Stoichiometry, phases: Members, gases: int) -> Stoichiometry:
    """Return the balances of the first so many species, which draw on `phases` at will."""

    @lru_cache(maxsize=32)
    def basis(members: Members) -> Basis:
        return stoichiometry.basis(members + phases).of_gases(gases)

    return replace(
        stoichiometry, balances=stoichiometry.balances - len(phases), basis=basis
    )


def outweighed_component(
    basis: Basis, ln_x: Floats, margin: float = _EXCHANGE_MARGIN
) -> Integers:
    """Return the component that a species made of it most outweighs, or -1, at each point."""
    if ln_x.size < _FEW_NUMBERS or ln_x.shape[1] < _FEW_POINTS:
        excess = np.maximum.reduce(ln_x.T.copy() + basis.user_mask, axis=2)
    else:
        excess = np.array([ln_x[users].max(axis=0) for users in basis.users])
    excess -= ln_x.take(basis.rows, axis=0)
    return np.where(np.maximum.reduce(excess) > margin, excess.argmax(axis=0), -1)


def exchanges(
    all_ln_x: Floats, basis: Basis, points: Integers
) -> Iterator[tuple[Members, Integers]]:
    """Yield the moves of a `walk` towards the most abundant species as components."""
    ln_x = taken(all_ln_x, points)
    for place, some in split(np.arange(len(points)), outweighed_component(basis, ln_x)):
        if place < 0:
            yield basis.members, points[some]
            continue
        users = np.flatnonzero(basis.nu[:, place])
        entering = users[ln_x[users[:, None], some].argmax(axis=0)]
        for species, its in split(points[some], entering):
            yield basis.exchanged(place, species), its


def fewer_groups(stoichiometry: Stoichiometry, groups: Groups, ln_x: Floats) -> Groups:
    """Move the points of small groups to larger ones whose components will do for them."""
    small = [points for points in groups.values() if len(points) < _SMALL_GROUP]
    if len(small) < 3:
        return groups
    left, pairs = np.concatenate(small), []
    for members, own in sorted(groups.items(), key=lambda pair: -len(pair[1])):
        if len(own) >= _SMALL_GROUP:
            pairs.append((members, own))
        elif not np.isin(own, left, kind="table").any():
            continue
        if len(left):
            basis = stoichiometry.basis(members)
            fits = outweighed_component(basis, ln_x[:, left], _GUEST_MARGIN) < 0
            fits |= np.isin(left, own, kind="table")
            pairs.append((members, np.sort(left[fits])))
            left = left[~fits]
    return merged(pairs)


def counts(species: Sequence[Species], symbols: list[str]) -> Integers:
    """Return the atoms of each element in each species, and its extra electrons.

    Where some species has 0.947 of an atom, that element is counted in thousandths.
    """
    matrix = np.zeros((len(species), len(symbols) + 1))
    for row, one in zip(matrix, species, strict=True):
        for symbol, count in one.composition:
            row[symbols.index(symbol)] = count
        row[-1] = -one.charge
    for _ in range(COUNT_DECIMALS):
        matrix[:, (np.abs(matrix - np.rint(matrix)) > 1e-7).any(axis=0)] *= 10
    return np.rint(matrix).astype(np.intp)


def merged(pairs: Sequence[tuple[Members, Integers]]) -> Groups:
    """Gather the points that use the same components, in order."""
    if len(pairs) < 2:
        return {members: points for members, points in pairs if len(points)}
    lists: dict[Members, list[Integers]] = {}
    for members, points in pairs:
        if len(points):
            lists.setdefault(members, []).append(points)
    return {
        members: np.sort(np.concatenate(parts), kind="stable")
        if parts[1:]
        else parts[0]
        for members, parts in lists.items()
    }


def split(points: Integers, codes: Integers) -> Iterator[tuple[int, Integers]]:
    """Yield each code that occurs, with its points."""
    if len(points) == 1:
        yield codes.item(), points
        return
    occurring = np.bincount(codes + 1).nonzero()[0].tolist()
    for code in occurring:
        yield code - 1, points[codes == code - 1] if occurring[1:] else points
