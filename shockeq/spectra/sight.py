"""What a known gas does to measured lines: it absorbs some, and blends with others."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import T_MAX, T_MIN
from shockeq.core.errors import blaming
from shockeq.equilibrium.equilibrate import equilibrate
from shockeq.library.mixtures.mixture import Mixture
from shockeq.spectra.emission import THICK, Lines, lines
from shockeq.spectra.fitting import Plot
from shockeq.spectra.line_lists import LONGEST, NM, SHORTEST
from shockeq.spectra.matching import Matches, neighbours, picked, strongest

_TRIALS = np.geomspace(2000, 40_000, 14)  # K
_FINER = np.geomspace(0.85, 1.18, 5)  # fills the gaps beside a trial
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

        Thick lines can give a T at which none is thick. So the search starts where the
        lines, with what the gas takes from them, agree best. One that is thick stays out.
        """
        plot = bare.with_lines(self.found)
        T = self._best(plot, seen, _FINER * self._best(plot, seen, _TRIALS))
        tau = np.full(len(seen), np.nan)
        for _ in range(10):
            found, last = self._blended(T), T
            tau = np.fmax(tau, self._absorption(np.array([T]))[0][0])
            thick = tau > THICK
            with blaming(f"{thick.sum()} of {seen.sum()} lines are left out as thick"):
                T = np.clip(bare.with_lines(found).fit(seen & ~thick).T, T_MIN, T_MAX)
            if abs(T / last - 1) < 0.003:
                break
        return found, seen & ~thick, tau

    def _best(self, plot: Plot, seen: Booleans, trials: Floats) -> float:
        """Return the trial T (K) at which the lines, with their losses, agree best."""
        misfits = [
            plot._replace(y=plot.y - np.log(escape)).at(T, seen)[1] / plot.sigma
            for T, escape in zip(trials, self._absorption(trials)[1], strict=True)
        ]
        return float(trials[np.nanargmin(np.square(misfits)[:, seen].sum(axis=1))])

    def _absorption(self, T: Floats) -> tuple[Floats, Floats]:
        """Return by T (K) and line its depth, or NaN, and the share that escapes."""
        of = self.species[np.isfinite(self.found.wavelength)].tolist()
        gas, places = self._lines(T, of, self.length)
        assert gas.optical_depth is not None and gas.radiance is not None
        escape = (gas.radiance + _DARK) / (self.length * gas.emission + _DARK)
        return picked(gas.optical_depth, places), picked(escape, places, 1)

    def _blended(self, T: float) -> Matches:
        """Return the lines, with the light of the other species at T (K) in their shares."""
        found, (gas, places) = self.found, self._lines(T, None, None)
        near = neighbours(gas.wavelength_vac, found.wavelength, self.resolution)
        light = picked(gas.emission + _DARK, near, 0)
        is_own = gas.species[near] == self.species[:, None]
        # A line with a row of its own was resolved.
        own, foreign = light * is_own, light * ~is_own * ~np.isin(near, places)
        kept = (own.sum(axis=1) + _DARK) / ((own + foreign).sum(axis=1) + _DARK)
        rival = picked(gas.wavelength_vac, strongest(near, foreign))
        blend = np.where(1 - kept > kept * (1 - found.share), rival, found.blend)
        return found._replace(share=found.share * kept, blend=blend)

    def _lines(
        self, T: Floats | float, of: list[str] | None, length: float | None
    ) -> tuple[Lines, Integers]:
        """Return the gas's lines at T (K), and the place of each measured one, or -1."""
        centres, pad = self.found.wavelength, NM + self.resolution
        ends = [np.nanmin(centres) - pad, np.nanmax(centres) + pad]
        state = equilibrate(self.mixture, T=T, p=self.p)
        span = np.clip(ends, SHORTEST, LONGEST)
        gas = lines(state, of, range=span, vacuum=True, length=length)
        near = neighbours(gas.wavelength_vac, centres, 0)
        return gas, strongest(near, (gas.species[near] == self.species[:, None]) * 1.0)
