"""The light that leaves a uniform slab in equilibrium: I = B (1 - exp(-tau)).

By Kirchhoff's law, tau is the sum of the lines' thin radiance over Planck's B. That counts
stimulated emission, and lets no overlap of lines pass B.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel, voigt_profile

from shockeq.core.arrays import Floats
from shockeq.core.constants import BOLTZMANN, LIGHT_SPEED
from shockeq.spectra.line_lists import HC

FWHM = np.sqrt(8 * np.log(2))  # of a Gaussian, in its sigmas
# The grid's figures are tuned, to keep a radiance within 1 %.
_FAINT = 1e-4  # a depth that absorbs nothing
_UNSEEN = 1e-7  # a share of the highest peak
FARTHEST_WING = 0.1  # of the wavelength
# A profile is sampled at these multiples of its width, ever more thinly in the wings.
_NODES = np.sinh(np.linspace(-14, 14, 321)) / 2
_CORE = 20  # Doppler widths, beyond which a Voigt profile is Lorentz's to 0.2 %
_PIXELS = 8  # to an instrument's width


def planck(wavelength: Floats, T: float) -> Floats:
    """Return a black body's spectral radiance, W/(m^3 sr), at vacuum wavelengths (m)."""
    x = np.minimum(HC / (wavelength * BOLTZMANN * T), 700)
    return np.asarray(2 * HC * LIGHT_SPEED / wavelength**5 / np.expm1(x))


def voigt_width(doppler: Floats, lorentz: Floats) -> Floats:
    """Return the width of a Voigt profile (Olivero and Longbothum 1977), good to 0.03 %."""
    return np.asarray(0.5346 * lorentz + np.sqrt(0.2166 * lorentz**2 + doppler**2))


class Slab(NamedTuple):
    """The lines of a slab at T (K).

    Attributes:
        centre: their vacuum wavelengths, m.
        thin: their radiance if nothing absorbed, W/(m^2 sr).
        doppler, lorentz: their full widths at half maximum, m.
    """

    T: float
    centre: Floats
    thin: Floats
    doppler: Floats
    lorentz: Floats

    def leaving(self) -> tuple[Floats, Floats]:
        """Return the depth at each line's centre, and the line's share of the radiance.

        Both count the other lines, where those overlap it.
        """
        grid, depth, windows = self._depth(_FAINT * planck(self.centre, self.T))
        at_centre = np.interp(self.centre, grid, depth) + self.own_depth
        at_centre[[*windows]] -= self.own_depth[[*windows]]  # those are on the grid
        escape, escapes = exprel(-at_centre), exprel(-depth)
        steps = np.gradient(grid)
        for line, window in windows.items():
            nodes, its = grid[window], escapes[window]
            weights = self._profile(line, nodes) * steps[window]
            wings = 2 / np.pi * np.arctan(self.lorentz[line] / (nodes[-1] - nodes[0]))
            leaves = weights @ its + wings * (its[0] + its[-1]) / 2
            escape[line] = leaves / (weights.sum() + wings)
        return at_centre, self.thin * escape

    def spectrum(self, low: float, high: float, width: float) -> tuple[Floats, Floats]:
        """Return vacuum wavelengths (m), and the spectral radiance there, W/(m^3 sr).

        The instrument has a Gaussian profile of that full `width`, and acts last.
        """
        step, pad = width / _PIXELS, 2 * _PIXELS
        pixels = low + step * np.arange(-pad, np.ceil((high - low) / step) + pad + 1)
        black = planck(self.centre, self.T)
        brightest = np.minimum(self._peaks, black).max(initial=0.0)
        grid, depth, _ = self._depth(np.minimum(_FAINT * black, _UNSEEN * brightest))
        light = -np.expm1(-depth) * planck(grid, self.T)
        total = np.append(0, np.cumsum(np.diff(grid) * (light[1:] + light[:-1]) / 2))
        edges = np.append(pixels, pixels[-1] + step) - step / 2
        means = np.diff(np.interp(edges, grid, total)) / step
        # A pixel has a width of its own.
        variance = (_PIXELS / FWHM) ** 2 - 1 / 12
        kernel = np.exp(-(np.arange(-pad, pad + 1) ** 2) / (2 * variance))
        return pixels[pad:-pad], np.convolve(means, kernel / kernel.sum(), "valid")

    @property
    def own_depth(self) -> Floats:
        """The optical depth that each line would have alone, at its centre."""
        return self._peaks / planck(self.centre, self.T)

    @property
    def _peaks(self) -> Floats:
        shape = voigt_profile(0, self.doppler / FWHM, self.lorentz / 2)
        return np.asarray(self.thin * shape)

    def _profile(self, line: int, wavelength: Floats) -> Floats:
        sigma, gamma = self.doppler[line] / FWHM, self.lorentz[line] / 2
        x, core = wavelength - self.centre[line], _CORE * self.doppler[line]
        profile: Floats = gamma / np.pi / (x * x + gamma**2)  # quick, for the wings
        near = slice(*x.searchsorted((-core, core)))
        profile[near] = voigt_profile(x[near], sigma, gamma)
        return profile

    def _depth(self, floor: Floats) -> tuple[Floats, Floats, dict[int, slice]]:
        """Return a grid, the optical depth on it, and the part of it that each line covers.

        A line counts wherever its thin spectral radiance is above its `floor`.
        """
        lines = np.flatnonzero(self._peaks > floor)
        centre, thin, doppler, lorentz = (np.asarray(one)[lines] for one in self[1:])
        width = voigt_width(doppler, lorentz)
        wing = np.sqrt(thin * lorentz / (2 * np.pi * floor[lines]))
        reach = np.minimum(wing + 4 * width, FARTHEST_WING * centre)
        width = np.minimum(width, reach / 4)
        # Each has a node beyond its reach, so that no light is drawn across a gap.
        owner, node = np.nonzero(np.abs(_NODES) < 1.4 * (reach / width)[:, None])
        # Nodes are rounded to powers of 2, so that lines share those of their wings.
        steps = 2 ** np.floor(np.log2(width[owner] * np.gradient(_NODES)[node]))
        nodes = np.rint((centre[owner] + width[owner] * _NODES[node]) / steps) * steps
        grid = np.unique(np.concatenate([nodes, centre, [1e-7, 1e-5]]))
        spans = np.searchsorted(grid, [centre - reach, centre + reach]).tolist()
        windows = dict(zip(lines.tolist(), map(slice, *spans), strict=True))
        light = np.zeros(len(grid))
        for line, window in windows.items():
            light[window] += self.thin[line] * self._profile(line, grid[window])
        return grid, light / planck(grid, self.T), windows
