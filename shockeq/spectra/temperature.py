"""The temperature that measured lines give, by Boltzmann's or Saha's plot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import (
    Booleans,
    Floats,
    Integers,
    Texts,
    broadcast,
    frozen,
    real_numbers,
)
from shockeq.core.constants import (
    BOLTZMANN,
    ELECTRON_MOLAR_MASS,
    ELEMENTARY_CHARGE,
    T_MAX,
    T_MIN,
    TRANSLATION,
)
from shockeq.core.errors import InputError, blaming
from shockeq.core.failures import no_failures
from shockeq.core.outcome import Outcome, outcome
from shockeq.equilibrium.equilibrate import equilibrate
from shockeq.equilibrium.nonideal.screening import lowering
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.mixture import Mixture
from shockeq.library.records import Atom
from shockeq.spectra.emission import THICK, lines, one_value
from shockeq.spectra.line_lists import (
    LONGEST,
    NM,
    SHORTEST,
    Emitter,
    emitter_named,
    in_air,
    line_list,
)
from shockeq.spectra.matching import Matches, Measured, matches

MOST_LINES = 5000
_NOISE = 0.05  # of an intensity that states none
_BLENDED = 0.9  # a line's share of the light at its wavelength
_SCATTERED = 4  # reduced chi-square
# Wavelengths in nm and energies in eV are far beyond their most.
_RANGES = {"wavelength": ("m", 1e-3), "E_upper": ("J", 1e-14), "A": ("1/s", 1e16)}
_RANGES |= dict.fromkeys(("intensity", "sigma", "g_upper"), ("", 1e100))
_TRIALS = np.geomspace(2000, 40_000, 14)  # K


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Boltzmann(Outcome):
    """What `boltzmann` returns. Each array, and `status`, has an item for each line given.

    Attributes:
        T, T_sigma: the temperature and its standard error, K.
        species: the atom or ion of each line.
        wavelength: that of the bundled line that it was taken for, m, or NaN.
        A, g_upper, E_upper: its transition probability (1/s), degeneracy and energy (J).
        share: its part of the light of its species within the resolution.
        blend: where that is under 0.9, the wavelength of the strongest other line, m.
        optical_depth: at its centre and T, or NaN where that is unchecked.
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


class _Fit(NamedTuple):
    """A straight line, and its points as in `Boltzmann`. `scatter` is reduced chi-square."""

    T: float
    T_sigma: float
    scatter: float
    x: Floats
    y: Floats


class _Plot(NamedTuple):
    """Points y = ln(n / g) at x (J). Those of a `group` share an unknown constant.

    `steps` counts the ionizations that Saha's equation spans, at `ne` electrons a m^3.
    """

    x: Floats
    y: Floats
    sigma: Floats
    group: Integers
    steps: Floats
    ne: float

    def about_means(self, values: Floats, used: Booleans) -> Floats:
        """Return values less the weighted mean of those in their group that are `used`."""
        weights, count = self.sigma[used] ** -2.0, self.group.max(initial=0) + 1
        sums, total = (
            np.bincount(self.group[used], w, count)
            for w in (weights * values[used], weights)
        )
        return np.asarray(values - (sums / np.where(total, total, np.nan))[self.group])

    def at(self, T: float, used: Booleans) -> tuple[Floats, Floats]:
        """Return x with the limits lowered at T (K), and y above the line of that T."""
        z, electron = self.steps, TRANSLATION * (ELECTRON_MOLAR_MASS * T) ** 1.5
        x = self.x - z * (z + 1) / 2 * lowering(np.array(T), np.array(2 * self.ne))
        y = self.y - z * np.log(2 * electron / self.ne)
        return x, self.about_means(y + x / (BOLTZMANN * T), used)

    def fit(self, used: Booleans) -> _Fit:
        """Return the weighted least squares of some points, by Gauss and Newton."""
        weights, T = self.sigma[used] ** -2.0, 1e3
        for _ in range(12):
            kT, (x, misfit) = BOLTZMANN * T, self.at(T, used)
            lever = self.about_means(x + 1.5 * self.steps * kT, used)[used]
            if np.abs(lever).max(initial=0) < 1e-3 * ELEMENTARY_CHARGE:
                raise InputError(
                    "a temperature needs two lines of one species, from different levels"
                )
            spread = weights @ lever**2
            step = weights @ (lever * misfit[used]) / spread
            T = 1 / max(1 / T - BOLTZMANN * float(step), 0.1 / T_MAX)
        freedom = used.sum() - len(set(self.group[used])) - 1
        scatter = float(weights @ misfit[used] ** 2 / freedom) if freedom else 0.0
        sigma = BOLTZMANN * T**2 * np.sqrt(max(scatter, 1) / spread)
        return _Fit(float(T), float(sigma), scatter, x, misfit - x / kT)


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
        mixture, p, length: the gas, its pressure (Pa) and depth (m), to leave out thick lines.

    Raises:
        InputError: for a wavelength of no line or of two, or lines that give no temperature.
    """
    if len({given is None for given in (mixture, p, length)}) > 1:
        raise InputError("to judge thickness, give all of mixture, p and length")
    own = {"A": A, "g_upper": g_upper, "E_upper": E_upper}
    atoms, given = _checked(
        species, wavelength=wavelength, intensity=intensity, sigma=sigma, **own
    )
    names, seen = [one.name for one in atoms], given["intensity"] > 0
    figures = (given[name] for name in ("wavelength", "E_upper", "A", "g_upper"))
    rows = [*compress(map(Measured, names, *figures), seen)]
    light = np.where(seen, given["intensity"], np.nan)
    counts = light if photons else light * given["wavelength"] / NM
    noise = np.nan_to_num(given["sigma"] / light, nan=_NOISE)
    ne = None if ne is None else one_value("ne", ne)
    resolution = one_value("resolution", resolution)

    def matched(kT: Floats, sure: bool) -> tuple[Matches, _Plot]:
        table = np.full((len(Matches._fields), len(seen)), np.nan)
        table[:, seen] = matches(rows, kT[seen], vacuum, resolution, sure)
        return Matches(*table), _plot(atoms, Matches(*table), counts, noise, ne)

    # Which lines are strong depends on T. A species shines near a twelfth of its limit.
    kT = np.array([_limit(a) / 12 if len(line_list(a.name).A) else 1 for a in atoms])
    T = matched(kT, sure=False)[1].fit(seen).T
    found, plot = matched(np.clip(BOLTZMANN * T, kT / 4, 2 * kT), sure=True)
    used, tau = seen, np.full(len(seen), np.nan)
    if mixture is not None and p is not None and length is not None:
        gas = mixture, one_value("p", p), one_value("length", length)
        used, tau = _thin_lines(
            plot, seen, partial(_absorption, *gas, names, found.wavelength)
        )
    fit = plot.fit(used)
    if not T_MIN < fit.T < T_MAX:
        raise InputError(
            f"these lines give no temperature from {T_MIN:g} to {T_MAX:g} K. Are some thick, "
            "or their upper levels too close together?"
        )
    alone = used & (np.bincount(plot.group, used)[plot.group] == 1)
    thick, used, blended = seen & ~used, used & ~alone, found.share < _BLENDED
    flags = {
        "alone": alone,
        "no-signal": ~seen,
        "thick": thick,
        "blend": blended,
        "scattered": used & (fit.scatter > _SCATTERED),
    }
    medium = np.asarray if vacuum else in_air
    return Boltzmann(
        T=fit.T,
        T_sigma=fit.T_sigma,
        species=frozen(np.array(names, dtype=object)),
        wavelength=frozen(medium(found.wavelength)),
        A=frozen(found.A),
        g_upper=frozen(found.g),
        E_upper=frozen(found.E),
        share=frozen(found.share),
        blend=frozen(medium(np.where(blended, found.blend, np.nan))),
        optical_depth=frozen(tau),
        used=frozen(used),
        x=frozen(fit.x),
        y=frozen(fit.y),
        y_sigma=frozen(plot.sigma),
        **outcome(flags, no_failures(len(seen)), seen.shape),
    )


def _checked(
    species: str | Sequence[str], **inputs: ArrayLike
) -> tuple[list[Emitter], dict[str, Floats]]:
    """Return the species of each line, and the other `inputs` as lists of that length."""
    texts = np.ravel(np.array(species, dtype=object))
    arrays = {k: real_numbers(v, _RANGES[k][0], k) for k, v in inputs.items()}
    shape, flat = broadcast(species=np.arange(len(texts), dtype=float), **arrays)
    if len(shape) > 1 or shape[0] > MOST_LINES:
        raise InputError(f"give one list of at most {MOST_LINES} lines")
    for name, (unit, most) in _RANGES.items():
        values = flat[name][flat["intensity"] > 0]
        if len(wrong := values[(values <= 0) | (values > most)]):
            raise InputError(
                f"{name}: {f'{wrong[0]:g} {unit}'.strip()} is out of range"
            )
    named = [emitter_named(text) for text in texts]
    return [named[place] for place in flat["species"].astype(int)], flat


@cache
def _limit(emitter: Emitter) -> float:
    """Return the ionization energy of an atom or an ion, J."""
    atom = open_catalogue().load(emitter.name).best_data
    if not (isinstance(atom, Atom) and atom.ionization_energy):
        raise InputError(f"ne: the ionization energy of {emitter.name} is not bundled")
    return atom.ionization_energy


def _plot(
    atoms: list[Emitter],
    found: Matches,
    counts: Floats,
    noise: Floats,
    ne: float | None,
) -> _Plot:
    """Return the points of the lines. A blend may or may not have been resolved."""
    groups = [one.name if ne is None else one.element for one in atoms]
    steps = [0 if ne is None else one.charge for one in atoms]
    below = [
        sum(_limit(Emitter(element, charge)) for charge in range(z))
        for element, z in zip(groups, steps, strict=True)
    ]
    return _Plot(
        x=found.E + np.array(below),
        y=np.log(counts / (found.g * found.A)),
        sigma=np.sqrt(noise**2 + found.accuracy**2 + np.log(found.share) ** 2),
        group=np.unique(groups, return_inverse=True)[1],
        steps=np.array(steps, dtype=float),
        ne=ne or 1.0,
    )


def _thin_lines(
    plot: _Plot, seen: Booleans, absorption: Callable[[Floats], tuple[Floats, Floats]]
) -> tuple[Booleans, Floats]:
    """Return the lines that are thin at the T which they give, and the depths of all there.

    Thick lines can give a T at which none is thick. So the search starts where the lines,
    with what the gas takes from them, agree best.
    """
    misfits = [
        plot._replace(y=plot.y - np.log(escape)).at(T, seen)[1] / plot.sigma
        for T, escape in zip(_TRIALS, absorption(_TRIALS)[1], strict=True)
    ]
    T, used = _TRIALS[np.nanargmin(np.square(misfits)[:, seen].sum(axis=1))], seen
    for step in range(10):
        (tau,), _ = absorption(np.array([T]))
        # A line at the limit must not go in and out for ever.
        thin = (seen if step < 3 else used) & ~(tau > THICK)
        if step and (thin == used).all():
            break
        used = thin
        with blaming(f"{np.count_nonzero(seen & ~used)} lines are thick, and left out"):
            T = np.clip(plot.fit(used).T, T_MIN, T_MAX)
    return used, tau


def _absorption(
    mixture: Mixture,
    p: float,
    length: float,
    names: list[str],
    vacuum: Floats,
    T: Floats,
) -> tuple[Floats, Floats]:
    """Return by T (K) and line its depth, or NaN, and the share of its light that escapes."""
    tau, escape = np.full((len(T), len(names)), np.nan), np.ones((len(T), len(names)))
    if len(known := np.flatnonzero(np.isfinite(vacuum))):
        span = np.clip(
            [vacuum[known].min() - NM, vacuum[known].max() + NM], SHORTEST, LONGEST
        )
        state = equilibrate(mixture, T=T, p=p)
        gas = lines(
            state, [names[row] for row in known], range=span, vacuum=True, length=length
        )
        assert gas.optical_depth is not None and gas.radiance is not None
        places = [
            np.flatnonzero(
                (gas.species == names[row]) & (gas.wavelength_vac == vacuum[row])
            )[0]
            for row in known
        ]
        tau[:, known] = gas.optical_depth[:, places]
        escape[:, known] = (gas.radiance[:, places] + 1e-200) / (
            length * gas.emission[:, places] + 1e-200
        )
    return tau, escape
