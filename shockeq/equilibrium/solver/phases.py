"""The solver with condensed phases: which of them are there, and how much of each.

A phase c is pure, so it adds n_c g_c to the free energy (Gordon and
McBride, NASA RP-1311). At the minimum, with the activity ln a_c = mu_c - g_c that the gas
gives it,

    a_c = 1 and n_c >= 0   if it is there,        a_c < 1 and n_c = 0   if it is not.

Most gas has no phase, so it is first solved alone, unless a guess has one. Where that leaves a
phase supersaturated, the linear programme gives a first set of phases. Then, in turns:

1. The gas is `saturated` with the set, and the phases' balances give their amounts.
2. If an amount is negative, the last amounts move towards these until one runs out, and
   that phase leaves.
3. Otherwise the most supersaturated phase joins. If the set can make it without any gas,
   it takes the place of the one that would run out first.

The free energy is convex in the amounts, so it falls at each turn, and no set comes back.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import put, taken
from shockeq.core.constants import NO_GAS
from shockeq.equilibrium.solver.components import (
    Basis,
    Groups,
    Members,
    Stoichiometry,
    beside,
    merged,
    split,
)
from shockeq.equilibrium.solver.feeds import Feed
from shockeq.equilibrium.solver.linear_programme import cheapest
from shockeq.equilibrium.solver.newton import solve
from shockeq.equilibrium.solver.saturated import saturated
from shockeq.equilibrium.solver.schedule import Tolerance
from shockeq.equilibrium.solver.solution import Guess, Solution

# The g of a phase that does not exist at a point's temperature.
ABSENT = 1e7

_MOST_TURNS = 80
_SUPERSATURATED = 1e-10  # as ln a
_NEARLY_SATURATED = 1e-5  # which the rounding of ABSENT cannot hide
_ROUNDING = 1e-13  # of an amount, over the terms that it is the difference of
_TRACE = 1e-250

_Moves = Iterator[tuple[Members, Integers]]


@np.errstate(all="ignore")
def solve_with_phases(
    stoichiometry: Stoichiometry,
    start: Members,
    feed: Feed,
    gases: int,
    g: Floats,
    fixed_volume: bool,
    near: Guess | None,
    tolerance: Tolerance,
) -> Solution:
    """Do as `solve`, where the species after the first `gases` are condensed phases.

    The gases alone must be able to hold the feed, with all of them present.
    """
    if near and any(members[-1] >= gases for members in near.groups):
        search = _Search(stoichiometry, feed, gases, g, fixed_volume)
        return search.solution(start, near)
    own, g[gases:] = g[gases:].copy(), ABSENT
    found = solve(
        stoichiometry,
        start,
        feed,
        g,
        fixed_volume=fixed_volume,
        near=near,
        tolerance=tolerance,
    )
    g[gases:] = own
    found.ln_terms[gases:-1] += ABSENT - own
    found.x[gases:] = 0.0
    is_dry = found.ln_terms[gases:-1].max(axis=0) < -_NEARLY_SATURATED
    if not len(wet := np.flatnonzero(~is_dry)):
        return found
    problem = feed.at(wet), gases, taken(g, wet), fixed_volume
    return found.with_points(wet, _Search(stoichiometry, *problem).solution(start))


@dataclass(eq=False, repr=False)
class _Search:
    """One call's turns. `moles` holds the last possible phases of a mole of feed."""

    stoichiometry: Stoichiometry
    feed: Feed
    gases: int
    g: Floats
    fixed_volume: bool

    def solution(self, start: Members, near: Guess | None = None) -> Solution:
        """Return what `solve_with_phases` does."""
        species, count = self.g.shape
        self.ln_terms = near.ln_terms if near else np.empty((species + 1, count))
        self.moles, self.x = (
            np.zeros((species - self.gases, count)),
            np.empty(self.g.shape),
        )
        self.done = np.zeros(count, dtype=bool)
        self.answers: list[tuple[Members, Integers]] = []
        if near:
            self._run(merged(list(self._usable(near.groups))))
        if len(left := np.flatnonzero(~self.done)):
            self._run(self._start_cold(start, left))
        left = np.flatnonzero(~self.done)
        self.ln_terms[:, left] = self.x[:, left] = np.nan
        groups, unsettled = merged(self.answers), np.zeros(count, dtype=bool)
        return Solution(self.ln_terms, self.x, groups, unsettled)

    def _usable(self, groups: Groups) -> _Moves:
        """Yield the points of a guess whose phases exist at their temperatures."""
        for members, points in groups.items():
            exist = (self.g[list(members)][:, points] < ABSENT).all(axis=0)
            yield members, points[exist]

    def _start_cold(self, start: Members, points: Integers) -> Groups:
        """Give some points the components of the linear programme, and return the groups.

        A gas is cheaper there by its entropy of mixing, at the most that the feed can
        make of it. Without that, traces would condense only to leave one by one.
        """
        (matrix, fed), feed = self.stoichiometry.formulas, self.feed.at(points)
        most = np.ones((len(matrix), feed.x.shape[1]))
        for atoms, stock in zip(matrix.T, fed.T @ feed.x, strict=True):
            if stock.all():  # as that of the charge is not
                most = np.minimum(most, stock / atoms[:, None])
        most[self.gases :] = 1.0
        self.ln_terms[:-1, points], self.moles[:, points] = np.log(most), 0.0
        costs = taken(self.g, points) + np.log(most)
        groups = cheapest(self.stoichiometry, start, costs, feed)
        for members, some in groups.items():
            basis = self.stoichiometry.basis(members)
            gas = (basis.rows < self.gases) @ feed.at(some).amounts(basis)
            self.ln_terms[-1, points[some]] = -np.log(gas + NO_GAS)
        return {members: points[some] for members, some in groups.items()}

    def _run(self, groups: Groups) -> None:
        """Take turns until each point has its answer, or is lost."""
        for _ in range(_MOST_TURNS):
            sets: dict[Members, Groups] = {}
            for members, points in groups.items():
                phases = tuple(one for one in members if one >= self.gases)
                gases = tuple(one for one in members if one < self.gases)
                sets.setdefault(phases, {})[gases] = points
            groups = merged([move for one in sets.items() for move in self._turn(*one)])
            if not groups:
                break

    def _turn(self, phases: Members, groups: Groups) -> _Moves:
        """Saturate the gas at the points of one set, and yield those whose set changes."""
        gases, points = self.gases, np.sort(np.concatenate([*groups.values()]))
        any_basis = self.stoichiometry.basis(next(iter(groups)) + phases)
        nu = any_basis.nu[:gases, len(any_basis.members) - len(phases) :]
        g = taken(self.g, points)
        g = g[:gases] - nu @ g[list(phases)]
        ln_terms = taken(self.ln_terms, points)
        near = Guess(
            np.vstack([ln_terms[:gases], ln_terms[-1:]]),
            {members: np.searchsorted(points, at) for members, at in groups.items()},
        )
        stoichiometry = beside(self.stoichiometry, phases, gases)
        gas = saturated(stoichiometry, self.feed.at(points), near, g, self.fixed_volume)
        put(self.ln_terms[:gases], points, gas.ln_terms[:-1])
        put(self.x[:gases], points, gas.x)
        self.ln_terms[-1, points] = gas.ln_terms[-1]
        for members, some in gas.groups.items():
            basis = self.stoichiometry.basis(members + phases)
            yield from self._judged(basis, len(members), points[some])

    def _judged(self, basis: Basis, count: int, points: Integers) -> _Moves:
        """Accept some points, or yield their moves. The first `count` components are gases."""
        gases, own = self.gases, basis.rows[count:] - self.gases
        feed = np.exp(self.ln_terms[-1, points])
        x = self._amounts(basis, count, points, feed)
        short = (x < 0).any(axis=0)
        if short.any():
            yield from self._leaving(
                basis, count, points[short], x[:, short], feed[short]
            )
            points, x, feed = points[~short], x[:, ~short], feed[~short]
        self.moles[own[:, None], points] = x / feed

        potentials = self.g[basis.rows[:, None], points]
        potentials[:count] += self.ln_terms[basis.rows[:count, None], points]
        ln_a = basis.nu[gases:] @ potentials - taken(self.g[gases:], points)
        ln_a[own] = 0.0
        joining = np.where(ln_a.max(axis=0) > _SUPERSATURATED, ln_a.argmax(axis=0), -1)
        for phase, some in split(np.arange(len(points)), joining):
            if phase >= 0:
                yield from self._joining(basis, count, points[some], gases + phase)
            else:
                put(self.ln_terms[gases:-1], points[some], taken(ln_a, some))
                self.x[gases:, points[some]] = 0.0
                self.x[gases + own[:, None], points[some]] = x[:, some]
                self.done[points[some]] = True
                self.answers.append((basis.members, points[some]))

    def _amounts(
        self, basis: Basis, count: int, points: Integers, feed: Floats
    ) -> Floats:
        """Return x of the basis's phases: c exp(u) - sum of nu x over the gases."""
        nu, gas = basis.nu[: self.gases, count:].T, taken(self.x[: self.gases], points)
        fed = self.feed.at(points).amounts(basis)[count:] * feed
        x, size = fed - nu @ gas, np.abs(fed) + np.abs(nu) @ gas
        # In cold gas the terms can underflow, and their sign still decides.
        for row in np.flatnonzero((size < _TRACE).any(axis=1)):
            users, some = np.flatnonzero(nu[row]), np.flatnonzero(size[row] < _TRACE)
            ln_x = self.ln_terms[users[:, None], points[some]]
            shifted = np.exp(ln_x - ln_x.max(axis=0))
            x[row, some], size[row, some] = -nu[row, users] @ shifted * _TRACE, _TRACE
        return np.where(x < -_ROUNDING * size, x, np.maximum(x, 0))

    def _leaving(
        self, basis: Basis, count: int, points: Integers, x: Floats, feed: Floats
    ) -> _Moves:
        """Yield the moves that replace the first phase to run out by its main vapour."""
        own = basis.rows[count:, None] - self.gases
        last, moles, short = self.moles[own, points], x / feed, x < 0
        tiny = np.finfo(float).tiny
        way = np.where(short, (last + tiny) / (last - moles + tiny), np.inf)
        self.moles[own, points] = np.maximum(last + way.min(axis=0) * (moles - last), 0)
        for place, some in split(points, way.argmin(axis=0)):
            self.moles[own[place], some] = 0.0
            users = np.flatnonzero(basis.nu[: self.gases, count + place])
            main = users[self.ln_terms[users[:, None], some].argmax(axis=0)]
            for species, its in split(some, main):
                yield basis.exchanged(count + place, species), its

    def _joining(
        self, basis: Basis, count: int, points: Integers, phase: int
    ) -> _Moves:
        """Yield the moves that make a phase a component, in place of its scarcest part."""
        nu = basis.nu[phase]
        if len(parts := np.flatnonzero(nu[:count])):
            stocks = self.ln_terms[basis.rows[parts, None], points]
        else:
            parts, own = np.flatnonzero(nu > 0), basis.rows[count:, None] - self.gases
            stocks = self.moles[basis.rows[parts, None] - self.gases, points]
            stocks /= nu[parts, None]
            made = self.moles[phase - self.gases, points] = stocks.min(axis=0)
            left = self.moles[own, points] - np.outer(nu[count:], made)
            left[parts[stocks.argmin(axis=0)] - count, np.arange(len(points))] = 0.0
            self.moles[own, points] = np.maximum(left, 0)
        for place, some in split(points, parts[stocks.argmin(axis=0)]):
            yield basis.exchanged(place, phase), some
