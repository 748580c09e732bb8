"""The straight line through Boltzmann's or Saha's plot."""

from typing import NamedTuple

import numpy as np

from shockeq.core import constants
from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import BOLTZMANN, ELECTRON_MOLAR_MASS, T_MAX, TRANSLATION
from shockeq.core.errors import InputError
from shockeq.equilibrium.nonideal.screening import lowering
from shockeq.library.names import atom_name
from shockeq.spectra.line_lists import ionization_energy, ions
from shockeq.spectra.matching import Matches

_NO_LEVER = "a temperature needs two lines of one species, from different levels"


class Fit(NamedTuple):
    """A straight line, and its points as in `Boltzmann`. `scatter` is reduced chi-square."""

    T: float
    T_sigma: float
    scatter: float
    x: Floats
    y: Floats


class Plot(NamedTuple):
    """Points y = ln(n / g) at x (J). Those of a `group` share an unknown constant.

    `steps` counts the ionizations that Saha's equation spans, at `ne` electrons a m^3.
    """

    x: Floats
    y: Floats
    sigma: Floats
    group: Integers
    steps: Integers
    ne: float

    def with_lines(self, found: Matches) -> "Plot":
        """Return the points of bare intensities, once their lines are `found`.

        A blend may or may not have been resolved, so its other light counts as an error.
        """
        sigma = np.sqrt(self.sigma**2 + found.accuracy**2 + np.log(found.share) ** 2)
        y = self.y - np.log(found.g * found.A)
        return self._replace(x=self.x + found.E, y=y, sigma=sigma)

    def at(self, T: float, used: Booleans) -> tuple[Floats, Floats]:
        """Return x with the limits lowered at T (K), and y above the line of that T."""
        z, electron = self.steps, TRANSLATION * (ELECTRON_MOLAR_MASS * T) ** 1.5
        x = self.x - z * (z + 1) / 2 * lowering(np.array(T), np.array(2 * self.ne))
        y = self.y - z * np.log(2 * electron / self.ne)
        return x, self._about_means(y + x / (BOLTZMANN * T), used)

    def fit(self, used: Booleans) -> Fit:
        """Return the weighted least squares of some points, by Gauss and Newton."""
        weights, T = self.sigma[used] ** -2.0, 1e3
        for _ in range(12):
            kT, (x, misfit) = BOLTZMANN * T, self.at(T, used)
            lever = self._about_means(x + 1.5 * self.steps * kT, used)[used]
            if np.abs(lever).max(initial=0) < 1e-3 * constants.ELEMENTARY_CHARGE:
                raise InputError(_NO_LEVER)
            spread = weights @ lever**2
            step = BOLTZMANN * float(weights @ (lever * misfit[used]) / spread)
            if abs(step * T) < 1e-9:
                break
            T = 1 / max(1 / T - step, 0.1 / T_MAX)
        freedom = used.sum() - len(set(self.group[used])) - 1
        scatter = float(weights @ misfit[used] ** 2 / freedom) if freedom else 0.0
        sigma = BOLTZMANN * T**2 * np.sqrt(max(scatter, 1) / spread)
        return Fit(float(T), float(sigma), scatter, x, misfit - x / kT)

    def _about_means(self, values: Floats, used: Booleans) -> Floats:
        """Return values less the weighted mean of those in their group that are `used`."""
        weights = np.where(used, self.sigma**-2.0, 0)
        sums = np.bincount(self.group, np.where(used, weights * values, 0))
        total = np.bincount(self.group, weights)
        return np.asarray(values - (sums / np.where(total, total, np.nan))[self.group])


def plot_of(species: Texts, counts: Floats, noise: Floats, ne: float | None) -> Plot:
    """Return the bare intensities: photon counts with their relative noise.

    With `ne` (per m^3), an ion is in the group of its atom, and above it in energy.
    """
    stages = [(name, 0) if ne is None else ions()[name] for name in species]
    below = [
        sum(ionization_energy(atom_name(atom, z)) for z in range(charge))
        for atom, charge in stages
    ]
    atoms, steps = map(np.array, zip(*stages, strict=True))
    group = np.unique(atoms, return_inverse=True)[1]
    return Plot(np.array(below), np.log(counts), noise, group, steps, ne or 1.0)
