"""Miner's approximate method (1968 thesis, Chapters Three and Five).

First the equilibrium of the neutral species is found. Then each is ionized once, as if
it were alone at the total pressure. So no charge passes from one species to another.
"""

from dataclasses import replace

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.papers.methods import Moles
from shockeq.equilibrium.solver.newton import solve


class Saha:
    """The two steps, on the products of a mixture."""

    def __init__(self, gas: Gas) -> None:
        self.thermo = gas.system.standard_state
        species = self.thermo.species
        neutrals = tuple(one for one in species if not one.charge)
        self._feed = gas.feed
        contents = replace(gas.contents, products=neutrals)
        self._neutral = replace(gas, contents=contents).system
        self._rows = [species.index(one) for one in self._neutral.species]
        rows = {one.name: row for row, one in enumerate(species)}
        self._electron = rows.get("e-")
        self._pairs = [
            (rows[one.name], rows[one.name + "+"])
            for one in self._neutral.species
            if one.name + "+" in rows and "e-" in rows
        ]

    def __call__(self, g: Floats, centre: Floats) -> Moles:
        system = self._neutral
        solution = solve(system.stoichiometry, system.start, self._feed, g[self._rows])
        moles = np.zeros_like(g)
        moles[self._rows] = np.exp(solution.ln_terms[:-1] - solution.ln_terms[-1])
        for neutral, ion in self._pairs:
            # Eq. 47: alpha^2 / (1 - alpha^2) = K / P.
            ln_K = g[neutral] - g[ion] - g[self._electron]
            alpha = np.exp(-np.logaddexp(0, -ln_K) / 2)
            moles[ion] = alpha * moles[neutral]
            moles[self._electron] += moles[ion]
            moles[neutral] *= np.exp(-np.logaddexp(0, ln_K)) / (1 + alpha)
        return Moles(np.where(np.isnan(solution.ln_terms[-1]), np.nan, moles))
