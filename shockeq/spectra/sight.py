"""What a known gas does to measured lines: it absorbs some, and blends with others."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import T_MAX, T_MIN
from shockeq.core.errors import blaming
from shockeq.equilibrium.equilibrate import equilibrate
from shockeq.equilibrium.state import State
from shockeq.library.mixtures.mixture import Mixture
from shockeq.spectra.emission import THICK, Lines, lines
from shockeq.spectra.fitting import Plot
from shockeq.spectra.line_lists import LONGEST, NM, SHORTEST
from shockeq.spectra.matching import Matches, neighbours, picked, strongest

_TRIALS = np.geomspace(1600, 40_000, 15)  # K
_DARK = 1e-200  # stands for no light, in a ratio


class Sight(NamedTuple):
    """The lines `found` of some `species`, seen through a `length` (m) of gas at p (Pa)."""

    mixture: Mixture
    p: float
    length: float
    resolution: float
    species: Texts
    found: Matches

    def thin_lines(
        self, bare: Plot, seen: Booleans
    ) -> tuple[Matches, Booleans, Floats]:
        """Return the lines with their blends, which of them are thin, and their depths.

        Thick or blended lines can give a T at which none is so. So each is judged by the
        worst of any T that explains the intensities, and of those that the fit then gives.
        """
        found, tau = self.found, np.full(len(seen), np.nan)
        T = self._likely(bare.with_lines(found), seen)
        for _ in range(10):
            state = equilibrate(self.mixture, T=T, p=self.p)
            tau = np.fmax.reduce([tau, *self._absorption(state)[0]])
            for kept, rival in zip(*self._blends(state), strict=True):
                share = kept * self.found.share
                # The chief blend is another species' where those outshine its own.
                is_rival = (share < found.share) & (1 - kept > kept - share)
                blend = np.where(is_rival, rival, found.blend)
                found = found._replace(share=np.fmin(share, found.share), blend=blend)
            thick, last = tau > THICK, T[0]
            with blaming(f"{thick.sum()} of {seen.sum()} lines are left out as thick"):
                T = np.clip([bare.with_lines(found).fit(seen & ~thick).T], T_MIN, T_MAX)
            if abs(T[0] / last - 1) < 0.003:
                break
        return found, seen & ~thick, tau

    def _likely(self, plot: Plot, seen: Booleans) -> Floats:
        """Return each T (K) at which the lines, as the gas shows them, agree: best first."""
        from scipy.interpolate import CubicSpline  # slow to import

        state = equilibrate(self.mixture, T=_TRIALS, p=self.p)
        gains = np.log(self._absorption(state)[1] / self._blends(state)[0])
        misfits = [
            plot._replace(y=plot.y - gain).at(T, seen)[1] / plot.sigma
            for T, gain in zip(_TRIALS, gains, strict=True)
        ]
        points = np.array(misfits)[:, seen]
        solved = np.isfinite(points).all(axis=1)
        T = np.geomspace(min(_TRIALS[solved]), max(_TRIALS[solved]), 1000)
        between = CubicSpline(-1 / _TRIALS[solved], points[solved])(-1 / T)
        chi2 = np.square(between).sum(axis=1)
        dips = np.flatnonzero(np.diff(np.sign(np.diff(chi2)), prepend=-1, append=1) > 0)
        dips = dips[np.argsort(chi2[dips])]
        # Our own rule: within two sigmas of the best, and more if even that fits badly.
        return np.asarray(T[dips[chi2[dips] < 2 * chi2.min() + 4]])

    def _absorption(self, state: State) -> tuple[Floats, Floats]:
        """Return by point and line its depth, or NaN, and the share that escapes."""
        of = self.species[np.isfinite(self.found.wavelength)].tolist()
        gas, places = self._lines(state, of, self.length)
        assert gas.optical_depth is not None and gas.radiance is not None
        escape = (gas.radiance + _DARK) / (self.length * gas.emission + _DARK)
        return picked(gas.optical_depth, places), picked(escape, places, 1)

    def _blends(self, state: State) -> tuple[Floats, Floats]:
        """Return by point and line its species' share of the light, and the chief rival (m)."""
        gas, places = self._lines(state)
        near = neighbours(gas.wavelength_vac, self.found.wavelength, self.resolution)
        light = picked(gas.emission, near, 0)
        is_own = gas.species[near] == self.species[:, None]
        # A line with a row of its own was resolved.
        foreign = light * (~is_own & ~np.isin(near, places))
        own = np.sum(light * is_own, axis=-1) + _DARK
        rivals = np.array([strongest(near, one) for one in foreign])
        return own / (own + foreign.sum(axis=-1)), picked(gas.wavelength_vac, rivals)

    def _lines(
        self, state: State, of: list[str] | None = None, length: float | None = None
    ) -> tuple[Lines, Integers]:
        """Return the gas's lines, and the place of each measured one, or -1."""
        centres, pad = self.found.wavelength, NM + self.resolution
        ends = [np.nanmin(centres) - pad, np.nanmax(centres) + pad]
        span = np.clip(ends, SHORTEST, LONGEST)
        gas = lines(state, of, range=span, vacuum=True, length=length)
        near = neighbours(gas.wavelength_vac, centres, 0)
        return gas, strongest(near, (gas.species[near] == self.species[:, None]) * 1.0)
