"""The temperature that measured lines give, by Boltzmann's or Saha's plot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats, Texts, broadcast, frozen, real_numbers
from shockeq.core.constants import T_MAX, T_MIN
from shockeq.core.errors import InputError
from shockeq.core.failures import no_failures
from shockeq.core.outcome import Outcome, outcome
from shockeq.library.mixtures.mixture import Mixture
from shockeq.spectra.emission import one_value
from shockeq.spectra.fitting import plot_of
from shockeq.spectra.line_lists import NM, emitter_named, in_air
from shockeq.spectra.matching import Measured, matches
from shockeq.spectra.sight import Sight

MOST_LINES = 5000
_NOISE = 0.05  # of an intensity that states none
_BLENDED = 0.9  # a line's share of the light at its wavelength
_SCATTERED = 4  # reduced chi-square
# Wavelengths in nm and energies in eV are far beyond their most.
_RANGES = {"wavelength": ("m", 1e-3), "E_upper": ("J", 1e-14), "A": ("1/s", 1e16)}
_RANGES |= dict.fromkeys(("intensity", "sigma", "g_upper"), ("", 1e100))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Boltzmann(Outcome):
    """What `boltzmann` returns. Each array, and `status`, has an item for each line given.

    Attributes:
        T, T_sigma: the temperature and its standard error, K.
        species: the atom or ion of each line.
        wavelength: that of the bundled line that it was taken for, m, or NaN.
        A, g_upper, E_upper: its transition probability (1/s), degeneracy and energy (J).
        share: its part of the light within the resolution: its species', or the gas's.
        blend: where that is under 0.9, the wavelength of the strongest other line, m.
        optical_depth: at its centre, the most at any T on the way, or NaN if unchecked.
        used: whether it is in the fit.
        x, y, y_sigma: its point in the plot, where the fit is y = -x / kT. x is in J.
    """

    T: float
    T_sigma: float
    species: Texts
    wavelength: Floats
    A: Floats
    g_upper: Floats
    E_upper: Floats
    share: Floats
    blend: Floats
    optical_depth: Floats
    used: Booleans
    x: Floats
    y: Floats
    y_sigma: Floats

    @property
    def lines_used(self) -> int:
        """How many lines are in the fit."""
        return int(self.used.sum())

    def __str__(self) -> str:
        return f"T = {self.T:.0f} +- {self.T_sigma:.0f} K\n{super().__str__()}"


def boltzmann(
    species: str | Sequence[str],
    wavelength: ArrayLike,
    intensity: ArrayLike,
    *,
    sigma: ArrayLike = np.nan,
    A: ArrayLike = np.nan,
    g_upper: ArrayLike = np.nan,
    E_upper: ArrayLike = np.nan,
    photons: bool = False,
    vacuum: bool = False,
    resolution: float = 0.1 * NM,
    ne: float | None = None,
    mixture: Mixture | None = None,
    p: float | None = None,
    length: float | None = None,
) -> Boltzmann:
    """Return the temperature, from the slope of ln(I wavelength / g A) against E_upper.

    Each species has an intercept of its own. With `ne`, an element's ions share one.

    Args:
        species: the atom or ion of each line, or of all, as in "Fe+" or "Fe II".
        wavelength: of each line, m, in standard air.
        intensity: its area, as energy in any one unit. A line with none is left out.
        sigma: the standard error of that. Where it is NaN, 5 % is taken.
        A, g_upper, E_upper: the user's own, in 1/s and J. NaN stands for the bundled one.
        photons: the intensities count photons.
        vacuum: the wavelengths are in vacuum, and so are those of the result.
        resolution: a line is looked for, and blends with others, within this, m.
        ne: the electrons a m^3, for Saha's plot. Its error is not counted.
        mixture, p, length: the gas, its pressure (Pa) and depth (m). Thick lines are then
            left out, and blends with its other species are found.

    Raises:
        InputError: for a wavelength of no line or of two, or lines that give no temperature.
    """
    if len({given is None for given in (mixture, p, length)}) > 1:
        raise InputError("to judge thickness, give all of mixture, p and length")
    measured = {"wavelength": wavelength, "intensity": intensity, "sigma": sigma}
    names, given = _checked(species, **measured, A=A, g_upper=g_upper, E_upper=E_upper)
    rows = Measured(names, *(given[name] for name in Measured._fields[1:]))
    light, seen = given["intensity"], given["intensity"] > 0
    counts = light if photons else light * rows.wavelength / NM
    noise = np.nan_to_num(given["sigma"] / light, nan=_NOISE)
    plot = plot_of(names, counts, noise, None if ne is None else one_value("ne", ne))
    resolution = one_value("resolution", resolution)

    # Which lines are strong depends on T, so a first fit comes before the final matches.
    T = plot.with_lines(matches(rows, vacuum, resolution)).fit(seen).T
    found = matches(rows, vacuum, resolution, T)
    used, tau = seen, np.full(len(seen), np.nan)
    if mixture is not None and p is not None and length is not None:
        p, length = one_value("p", p), one_value("length", length)
        if np.isfinite(found.wavelength).any():
            sight = Sight(mixture, p, length, resolution, names, found)
            found, used, tau = sight.thin_lines(plot, seen)
    plot = plot.with_lines(found)
    fit = plot.fit(used)
    if not T_MIN < fit.T < T_MAX:
        raise InputError(
            f"these lines give no temperature from {T_MIN:g} to {T_MAX:g} K. Are some thick, "
            "or their upper levels too close together?"
        )
    alone = used & (np.bincount(plot.group, used)[plot.group] == 1)
    flags = {"no-signal": ~seen, "thick": seen & ~used, "alone": alone}
    used = used & ~alone
    flags["blend"] = found.share < _BLENDED
    flags["scattered"] = used & (fit.scatter > _SCATTERED)
    medium = np.asarray if vacuum else in_air
    return Boltzmann(
        T=fit.T,
        T_sigma=fit.T_sigma,
        species=frozen(names),
        wavelength=frozen(medium(found.wavelength)),
        A=frozen(found.A),
        g_upper=frozen(found.g),
        E_upper=frozen(found.E),
        share=frozen(found.share),
        blend=frozen(medium(np.where(flags["blend"], found.blend, np.nan))),
        optical_depth=frozen(tau),
        used=frozen(used),
        x=frozen(fit.x),
        y=frozen(fit.y),
        y_sigma=frozen(plot.sigma),
        **outcome(flags, no_failures(len(seen)), seen.shape),
    )


def _checked(
    species: str | Sequence[str], **inputs: ArrayLike
) -> tuple[Texts, dict[str, Floats]]:
    """Return each line's species and `inputs`, which are NaN for one with no intensity."""
    texts = np.ravel(np.array(species, dtype=object))
    arrays = {k: real_numbers(v, _RANGES[k][0], k) for k, v in inputs.items()}
    shape, flat = broadcast(species=np.arange(len(texts), dtype=float), **arrays)
    if len(shape) > 1 or not 0 < shape[0] <= MOST_LINES:
        raise InputError(f"give one list of from 2 to {MOST_LINES} lines")
    seen = flat["intensity"] > 0
    if np.isnan(flat["wavelength"][seen]).any():
        raise InputError("wavelength: each line that has an intensity needs one")
    for name, (unit, most) in _RANGES.items():
        values = flat[name] = np.where(seen, flat[name], np.nan)
        if len(wrong := values[(values <= 0) | (values > most)]):
            value = f"{wrong[0]:g} {unit}".strip()
            raise InputError(f"{name}: {value} is out of range")
    names = np.array([emitter_named(text) for text in texts], dtype=object)
    return names[flat["species"].astype(int)], flat
