"""The gas that is saturated with some condensed phases, whatever amounts that takes.

Each phase is a component whose potential is its own g. So it leaves the unknowns, its
balance leaves the equations, and the gases are solved as ever, with

    g_i - sum over the phases j of nu_ij g_j   in place of g_i.

At a given volume that always has a solution. At a given pressure it need not: the
phases may boil without end, or hold the whole feed below their vapour pressure. Points
that Newton's method leaves are therefore sought by their volume, between two bounds.
"""

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import taken
from shockeq.core.constants import NO_GAS
from shockeq.core.roots import find_roots
from shockeq.equilibrium.solver.balances import Balances, bounded_exp
from shockeq.equilibrium.solver.components import Basis, Stoichiometry, merged
from shockeq.equilibrium.solver.feeds import Feed
from shockeq.equilibrium.solver.newton import refine
from shockeq.equilibrium.solver.schedule import FOR_A_WHILE, FROM_SCRATCH
from shockeq.equilibrium.solver.solution import Guess, Solution

# This u takes far more gas than any feed can give, and the next is more than most do.
_ENDLESS, _PLENTY = -20.0, -4.0


def saturated(
    stoichiometry: Stoichiometry,
    feed: Feed,
    near: Guess,
    g: Floats,
    fixed_volume: bool,
) -> Solution:
    """Return the gases, as `refine` does.

    Where there is no solution at the pressure, u is at a bound and x does not sum to 1.
    """
    if fixed_volume:
        near.ln_terms[-1] = 0.0
        return refine(stoichiometry, feed, near, g, True, FROM_SCRATCH)
    most = _most_u(stoichiometry.basis(next(iter(near.groups))), feed)
    most = np.broadcast_to(most, g.shape[1])
    near.ln_terms[-1] = near.ln_terms[-1].clip(_PLENTY, most)
    start = Guess(near.ln_terms.copy(), near.groups)
    # Where the phases can hold the whole feed, Newton's method has no root to find.
    needs_gas = most < -np.log(NO_GAS)
    groups = [(members, at[needs_gas[at]]) for members, at in near.groups.items()]
    near = near._replace(groups=merged(groups))
    found = refine(stoichiometry, feed, near, g, False, FOR_A_WHILE)
    if not len(left := np.flatnonzero(np.isnan(found.ln_terms[-1]))):
        return found
    problem = feed.at(left), start.of(left), taken(g, left)
    search = _ByVolume(stoichiometry, *problem)
    return found.with_points(left, search.between(_ENDLESS, most[left]))


def _most_u(basis: Basis, feed: Feed) -> Floats:
    """Return a u that leaves too little gas for what the phases cannot hold."""
    least = np.abs(feed.amounts(basis)) / np.abs(basis.nu).max(axis=0)[:, None]
    half = least.max(axis=0, initial=0.0) / 2
    return np.asarray(-np.log(np.where(half > 0, half, NO_GAS)))


class _ByVolume:
    """Finds the u at which ln(sum x) = 0. That rises with u, which is -ln V at a given p."""

    def __init__(
        self,
        stoichiometry: Stoichiometry,
        feed: Feed,
        near: Guess,
        g: Floats,
    ) -> None:
        self._stoichiometry, self._g = stoichiometry, g
        self._feed, self._near = feed, near
        self._slopes = np.zeros_like(near.ln_terms)

    def between(self, least: float, most: Floats) -> Solution:
        """Return the solution, or that at the bound of u beyond which it lies."""
        roots = find_roots(self._excess, self._near.ln_terms[-1].copy(), least, most)
        u = np.where(roots.below, least, np.where(roots.above, most, roots.x))
        found = self._at(u, np.arange(len(u)))
        # At a fixed volume, x is a partial pressure over that of the feed.
        found.ln_terms[:] += u
        return found._replace(x=bounded_exp(found.ln_terms[:-1]))

    def _excess(self, u: Floats, points: Integers) -> tuple[Floats, Floats]:
        ln_x = self._at(u, points).ln_terms[:-1]
        ln_total = np.logaddexp.reduce(ln_x, axis=0)
        slope = (np.exp(ln_x - ln_total) * self._slopes[:-1, points]).sum(axis=0)
        return ln_total + u, slope

    def _at(self, u: Floats, points: Integers) -> Solution:
        """Solve some points at the volume that u means, each from its last solution."""
        near = self._near.of(points)
        near.ln_terms[:] += self._slopes[:, points] * (u - near.ln_terms[-1]) - u
        near.ln_terms[-1] = 0.0
        feed, g = self._feed.at(points), taken(self._g, points) + u
        found = refine(self._stoichiometry, feed, near, g, True, FROM_SCRATCH)
        self._near.ln_terms[:, points] = found.ln_terms + u
        self._slopes[:, points] = np.nan
        for members, at in found.groups.items():
            basis, its = self._stoichiometry.basis(members), found.ln_terms[:, at]
            amounts = feed.at(at).amounts(basis)
            balances = Balances(basis, its, bounded_exp(its), True, amounts)
            self._slopes[:, points[at]] = balances.slopes_in_u()
        kept = [(m, np.setdiff1d(at, points)) for m, at in self._near.groups.items()]
        moved = [(members, points[some]) for members, some in found.groups.items()]
        self._near = self._near._replace(groups=merged([*kept, *moved]))
        return found
