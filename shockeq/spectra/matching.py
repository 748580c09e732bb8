"""Which bundled line a measured wavelength is.

The lines near each row of a table are held as their `places` in a list, by row. The place
-1 stands for no line.
"""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import BOLTZMANN, WAVENUMBER
from shockeq.core.errors import InputError
from shockeq.spectra import line_lists
from shockeq.spectra.line_lists import NM, LineList, in_air, line_list, medium_of

# These figures, and the form of the odds, are tuned, and from no source.
_BEST_CALIBRATION = 0.003 * NM
_SAME_LEVEL = 50 * WAVENUMBER
_RIVAL = 1 / 3  # a line that is this likely, beside the likeliest, leaves it in doubt
_UNMATCHED = 1e-6  # the odds of a row that is near no line
_OTHER_MEDIUM = np.log(30)  # how much likelier it must be, for a refusal
_SHINES = 1 / 12  # the usual kT of a spectrum, over its ionization energy


class Measured(NamedTuple):
    """Wavelengths (m), or NaN for no signal, and the user's own figures (SI), or NaN."""

    species: Texts
    wavelength: Floats
    E_upper: Floats
    A: Floats
    g_upper: Floats

    def named(self, row: int) -> str:
        """Return words for a row."""
        return f"{self.species[row]} {self.wavelength[row] / NM:.7g} nm"


class Matches(NamedTuple):
    """The line that each wavelength is taken for, with any fine structure summed in its A.

    Attributes:
        wavelength: in vacuum, m. It is NaN for a line of the user's that is not bundled.
        accuracy: the relative uncertainty of A.
        share: its part of the light within the resolution.
        blend: the vacuum wavelength of the strongest other line there, m, or NaN.
    """

    wavelength: Floats
    E: Floats
    A: Floats
    g: Floats
    accuracy: Floats
    share: Floats
    blend: Floats


def neighbours(rising: Floats, centres: Floats, reach: float) -> Integers:
    """Return the places of the `rising` wavelengths that are within reach of each centre."""
    first = rising.searchsorted(centres - reach)[:, None]
    end = rising.searchsorted(centres + reach, "right")[:, None]
    places = first + np.arange((end - first).max(initial=1))
    return np.where(places < end, places, -1)


def picked(values: Floats, places: Integers, blank: float = np.nan) -> Floats:
    """Return the values at some places of their last axis, and `blank` for no line."""
    blanks = np.full((*values.shape[:-1], 1), blank)
    return np.concatenate([values, blanks], axis=-1)[..., places]


def strongest(places: Integers, weights: Floats) -> Integers:
    """Return the place that has the most weight in each row, or -1 if none has any."""
    best = places[np.arange(len(places)), weights.argmax(axis=1)]
    return np.where(weights.any(axis=1), best, -1)


def matches(
    rows: Measured, vacuum: bool, resolution: float, T: float | None = None
) -> Matches:
    """Return the line of each row, by the strengths at T (K). Without T it is a guess.

    Raises:
        InputError: if the wavelengths are of the other medium, or one is no line's. With T,
            also if one is two lines', or two are one line's.
    """
    known = line_list(*dict.fromkeys(rows.species))
    strength = _strengths(known, T)
    near, odds = _odds(rows, known, strength, vacuum, resolution)
    other = _odds(rows, known, strength, not vacuum, resolution)[1]
    ratios = other.max(axis=1, initial=_UNMATCHED) / odds.max(
        axis=1, initial=_UNMATCHED
    )
    seen = np.isfinite(rows.wavelength)
    needed = seen & np.isnan(rows.E_upper + rows.A + rows.g_upper)
    if needed.any() and np.log(ratios).sum() > _OTHER_MEDIUM:
        raise InputError(
            f"these wavelengths fit those in {medium_of(not vacuum)}, and not those in "
            f"{medium_of(vacuum)}. Check the medium, which is air without --vacuum, and "
            "the calibration."
        )
    best = strongest(near, odds)
    if (lost := needed & (best < 0)).any():
        raise InputError(_unmatched(rows, lost, vacuum, resolution))

    # A line with a row of its own was resolved. Of the rest, fine structure is its part.
    near = np.where(np.isin(near, best) & (near != best[:, None]), -1, near)
    centre, E, g = (picked(one, best) for one in (known.wavelength, known.E, known.g))
    parts = np.abs(picked(known.E, near) - E[:, None]) < _SAME_LEVEL
    parts &= np.abs(picked(known.wavelength, near) - centre[:, None]) < resolution / 4
    if T is not None:
        rivals = (near >= 0) & ~parts & (odds > _RIVAL * odds.max(axis=1)[:, None])
        doubts = np.where(rivals & needed[:, None], near, -1)
        _refuse_doubts(rows, known.wavelength, best, doubts, vacuum)
    light = picked(strength, near, 0)
    others = light * ~parts
    share = 1 - others.sum(axis=1) / (light.sum(axis=1) + 1e-200)
    g = np.where(np.isnan(rows.g_upper), g, rows.g_upper)
    A = np.sum(picked(known.g * known.A, near), axis=1, where=parts) / g
    return Matches(
        centre,
        np.where(np.isnan(rows.E_upper), E, rows.E_upper),
        np.where(np.isnan(rows.A), A, rows.A),
        g,
        np.where(np.isnan(rows.A), picked(known.accuracy, best), 0),
        np.where(seen, np.maximum(share, 1e-6), np.nan),
        picked(known.wavelength, strongest(near, others)),
    )


def _strengths(known: LineList, T: float | None) -> Floats:
    """Return the thin emission of each line, over that of its species' strongest."""
    strength = known.g * known.A / known.wavelength
    for name in set(known.species):
        its, usual = known.species == name, _SHINES * line_lists.ionization_energy(name)
        kT = usual if T is None else min(max(BOLTZMANN * T, usual / 4), 2 * usual)
        strength[its] *= np.exp(-known.E[its] / kT)
        strength[its] /= strength[its].max()
    return strength + 1e-100


def _odds(
    rows: Measured, known: LineList, strength: Floats, vacuum: bool, resolution: float
) -> tuple[Integers, Floats]:
    """Return the lines that each row may be, and their odds: high if strong, or if near.

    How near is judged by the table itself: by its rounding, and by how far off it is.
    """
    nm = rows.wavelength / NM
    steps = [10.0**-n for n in range(3) if not (np.abs(nm - nm.round(n)) > 1e-6).any()]
    rounding, E = max(steps, default=0) * NM, rows.E_upper[:, None]
    centres = known.wavelength if vacuum else in_air(known.wavelength)
    near = neighbours(centres, rows.wavelength, max(resolution, rounding / 2))
    near[np.append(known.species, "")[near] != rows.species[:, None]] = -1
    near[np.abs(picked(known.E, near) - E) > np.maximum(_SAME_LEVEL, 0.01 * E)] = -1
    offset = np.abs(picked(centres, near) - rows.wavelength[:, None])
    nearest = np.fmin.reduce(offset, axis=1)
    usual = np.median(nearest[nearest >= 0].tolist() or 0)
    scatter = max(3 * float(usual), rounding, _BEST_CALIBRATION)
    odds = picked(strength, near) / (1 + (offset / scatter) ** 2) ** 3 * NM / scatter
    return near, np.where(near < 0, 0, odds)


def _refuse_doubts(
    rows: Measured, centres: Floats, best: Integers, rivals: Integers, vacuum: bool
) -> None:
    """Refuse two rows that have one `best` line, and a row whose best has `rivals`."""
    twice = (np.bincount(best + 1)[best + 1] > 1) & (best >= 0)
    for row in np.flatnonzero(twice | (rivals >= 0).any(axis=1)).tolist():
        if twice[row]:
            problem = (
                f"two rows are the line at {_listed(centres[[best[row]]], vacuum)}"
            )
            raise InputError(f"{rows.named(row)}: {problem}. Keep only one.")
        both = _listed(centres[[best[row], *rivals[row, rivals[row] >= 0]]], vacuum)
        raise InputError(
            f"{rows.named(row)} could be the line at {both}. Give the wavelength of the "
            "one that is meant, or leave the row out."
        )


def _listed(centres: Floats, vacuum: bool) -> str:
    """Return words for some vacuum wavelengths (m), in the medium of the table."""
    nm = np.sort(centres if vacuum else in_air(centres)) / NM
    return f"{' or '.join(f'{one:.3f}' for one in nm)} nm in {medium_of(vacuum)}"


def _unmatched(rows: Measured, lost: Booleans, vacuum: bool, resolution: float) -> str:
    """Return the message for some rows that are near no line."""
    row, *more = np.flatnonzero(lost)[:6].tolist()
    centres, wanted = line_list(rows.species[row]).wavelength, rows.wavelength[row]
    order = np.argsort(np.abs((centres if vacuum else in_air(centres)) - wanted))
    level = " with that E_upper" * bool(rows.E_upper[row] > 0)
    problem = (
        f"no bundled line{level} is within the resolution of {resolution / NM:g} nm. The "
        f"nearest are at {_listed(centres[order[:3]], vacuum)}."
    )
    if not len(centres):
        problem = f"no lines of {rows.species[row]} are bundled."
    elif not line_lists.SHORTEST - NM < wanted < line_lists.LONGEST:
        problem = "lines are bundled from 200 to 1000 nm. Check the wavelength's unit."
    if more:
        problem += f" Nor is there one for {', '.join(map(rows.named, more))}."
    advice = "For a line that is not bundled, give its A, g_upper and E_upper."
    return f"{rows.named(row)}: {problem} {advice}"
