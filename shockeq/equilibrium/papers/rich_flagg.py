"""Rich and Flagg's iteration on the free atoms (Harvard Scientific Report 12, IV).

Each trial density and what its balance makes of it lie on either side of the answer.
The next trial is the geometric mean of these limits, which are set anew each time, as
the other atoms move them. Densities are in units of p / kT, and held as logarithms.
"""

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.papers.methods import Moles
from shockeq.equilibrium.solver.components import counts

# The paper stops at the first. Going on to the second shows that it has not stalled.
_THEIR_ACCURACY = 1e-3
_TOLERANCE = 1e-11
_MOST_ITERATIONS = 2000
_CHECK_EVERY = 50


class RichFlagg:
    """The iteration, on the products of a mixture."""

    def __init__(self, gas: Gas) -> None:
        self.thermo = gas.system.standard_state
        species = self.thermo.species
        symbols = sorted({symbol for one in species for symbol in one.elements})
        self._counts = counts(species, symbols)
        if not self._counts[:, -1].any():
            self._counts = self._counts[:, :-1]
        self._elements = len(symbols)
        self._free = []
        units = np.eye(self._counts.shape[1])
        for name, unit in zip([*symbols, "e-"], units, strict=False):
            if not len(rows := np.flatnonzero((self._counts == unit).all(axis=1))):
                raise InputError(f"method: rich-flagg needs {name} among the products")
            self._free.append(rows[0])
        nuclei = counts(gas.contents.feed, symbols)[:, :-1].T @ gas.x
        self._nuclei = nuclei.sum(axis=0)
        self._ln_ratios = np.log(nuclei / self._nuclei)  # R of Eq. 36

    def __call__(self, g: Floats, centre: Floats) -> Moles:
        ln_constants = self._counts @ g[self._free] - g  # Eqs. 32 and 33
        ln_free = self._first_guess(ln_constants)
        moles, iterations = np.full_like(g, np.nan), np.ones(g.shape[1])
        points, last = np.arange(g.shape[1]), ln_free
        ln_ratios = np.broadcast_to(self._ln_ratios, (self._elements, len(points)))
        for count in range(1, _MOST_ITERATIONS + 1):
            ln_n = ln_constants[:, points] + self._counts @ ln_free
            ln_nuclei, ln_limit = self._limits(ln_n, ln_free, ln_ratios[:, points])
            spread = np.abs(ln_limit - ln_free).max(axis=0)
            iterations[points[spread > _THEIR_ACCURACY]] = count + 1
            done = spread < _TOLERANCE
            moles[:, points[done]] = np.exp(ln_n - ln_nuclei)[:, done]
            going = ~done & np.isfinite(spread)
            step = (ln_limit - ln_free) / 2
            widening = _widening(step, last) if count % _CHECK_EVERY == 0 else 1
            points, last = points[going], step[:, going]
            ln_free = (ln_free + step * widening)[:, going]
            if not len(points):
                break
        iterations[np.isnan(moles[0])] = np.nan
        return Moles(moles * self._nuclei, iterations)

    def _first_guess(self, ln_constants: Floats) -> Floats:
        """Eqs. 38 to 40: each atom as if its most stable ion or molecule held it all."""
        atoms = self._counts[:, : self._elements]
        size = atoms.sum(axis=1)
        ln_free = np.zeros((self._counts.shape[1], ln_constants.shape[1]))
        if len(ln_free) > self._elements:
            extra = self._counts[:, -1]
            ions = (size == 1) & (extra == -1)
            ln_products = ln_constants[ions] + atoms[ions] @ self._ln_ratios
            ln_free[-1] = np.minimum(ln_products.max(axis=0, initial=-1e4) / 2, 0)
            ln_constants = ln_constants + extra[:, None] * ln_free[-1]
        for element, ln_ratio in enumerate(self._ln_ratios):
            holds = atoms[:, element] > 0
            alone = (ln_ratio - ln_constants[holds]) / size[holds, None]
            ln_free[element] = alone.min(axis=0)
        return ln_free

    def _limits(
        self, ln_n: Floats, ln_free: Floats, ln_ratios: Floats
    ) -> tuple[Floats, Floats]:
        """Return the density of nuclei, and what Eqs. 34 to 37 make of each trial."""

        def ln_total(weights: np.ndarray) -> Floats:
            terms = ln_n[weights > 0] + np.log(weights[weights > 0, None])
            top = terms.max(axis=0)
            return np.asarray(top + np.log(np.exp(terms - top).sum(axis=0)))

        columns = self._counts.T
        ln_held = np.array([ln_total(column) for column in columns[: self._elements]])
        ln_nuclei = np.logaddexp.reduce(ln_held)
        ln_wanted = ln_ratios + ln_nuclei - ln_total(np.ones(len(ln_n)))
        changes = list(ln_wanted - ln_held)
        for extra in columns[self._elements :]:
            changes.append(ln_total(-extra) - ln_total(extra))
        return ln_nuclei, ln_free + np.array(changes)


def _widening(step: Floats, last: Floats) -> Floats:
    """Return how far to move the limits out, where the trials only creep onward.

    That happens where a molecule such as CO holds nearly all of two elements. The
    paper adjusts its limits there without saying how; this is Aitken's extrapolation.
    """
    ratio = (step * last).sum(axis=0) / (last * last).sum(axis=0)
    longest = 1 / np.abs(step).max(axis=0)
    whole_way = 1 / np.maximum(1 - ratio, 1e-12)
    return np.asarray(np.maximum(np.minimum(whole_way, longest), 1))
