"""Which bundled line a measured wavelength is."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import WAVENUMBER
from shockeq.core.errors import InputError
from shockeq.spectra.line_lists import (
    LONGEST,
    NM,
    SHORTEST,
    in_air,
    line_list,
    medium_of,
)

_BEST_CALIBRATION = 0.003 * NM
_SAME_LEVEL = 50 * WAVENUMBER
_RIVAL = 1 / 3  # a line that is this likely, beside the likeliest, leaves it in doubt
_OTHER_MEDIUM = np.log(30)  # how much likelier it must be, for a refusal


class Measured(NamedTuple):
    """A measured line: its wavelength (m), and the user's own E (J), A (1/s) and g, or NaN."""

    species: str
    wavelength: float
    E: float
    A: float
    g: float

    @property
    def is_own(self) -> bool:
        """Whether the user has given all that a fit needs."""
        return not math.isnan(self.E + self.A + self.g)

    def __str__(self) -> str:
        return f"{self.species} {self.wavelength / NM:.7g} nm"


class Matches(NamedTuple):
    """The line that each wavelength is taken for, with any fine structure summed in its A.

    Attributes:
        wavelength: in vacuum, m. It is NaN for a line of the user's that is not bundled.
        accuracy: the relative uncertainty of A.
        share: its part of the light of its species within the resolution.
        blend: the vacuum wavelength of the strongest other line there, m, or NaN.
    """

    wavelength: Floats
    E: Floats
    A: Floats
    g: Floats
    accuracy: Floats
    share: Floats
    blend: Floats


class _Nearby(NamedTuple):
    """The lines near a wavelength: their places, relative strengths and likelihoods."""

    lines: Integers
    strength: Floats
    odds: Floats


def matches(
    rows: Sequence[Measured], kT: Floats, vacuum: bool, resolution: float, sure: bool
) -> Matches:
    """Return the line of each row, where strengths are those at its kT (J).

    Raises:
        InputError: if the wavelengths are of the other medium, or one is no line's. If the
            matches must be `sure`, also if one is two lines', or two are one line's.
    """
    nearby, other = (_nearby(rows, kT, one, resolution) for one in (vacuum, not vacuum))
    needed = [not row.is_own for row in rows]
    if any(needed) and _evidence(other) > _evidence(nearby) + _OTHER_MEDIUM:
        raise InputError(
            f"these wavelengths fit those in {medium_of(not vacuum)}, and not those in "
            f"{medium_of(vacuum)}. Check the medium, which is air without --vacuum, and "
            "the calibration."
        )
    best = [
        int(one.lines[one.odds.argmax()]) if len(one.lines) else -1 for one in nearby
    ]
    if lost := [*compress(rows, np.less(best, 0) & np.array(needed, bool))]:
        raise InputError(_unmatched(lost, vacuum, resolution))
    taken = Counter(zip((row.species for row in rows), best, strict=True))
    found = []
    for row, near, line in zip(rows, nearby, best, strict=True):
        if line < 0:
            found.append([np.nan, row.E, row.A, row.g, 0, 1, np.nan])
            continue
        # A line with a row of its own was resolved.
        free = [one == line or (row.species, one) not in taken for one in near.lines]
        figures, rivals = _match(
            row, _Nearby._make(a[free] for a in near), line, resolution
        )
        found.append(figures)
        if sure and taken[row.species, line] > 1:
            its = _listed(row, [line], vacuum)
            raise InputError(f"{row}: two rows are the line at {its}. Keep only one.")
        if sure and rivals and not row.is_own:
            raise InputError(
                f"{row} could be the line at {_listed(row, [line, *rivals], vacuum)}. Give "
                "the wavelength of the one that is meant, or leave the row out."
            )
    return Matches._make(np.reshape(found, (-1, len(Matches._fields))).T)


def _nearby(
    rows: Sequence[Measured], kT: Floats, vacuum: bool, resolution: float
) -> list[_Nearby]:
    """Return the lines that each row may be. A strong one is likely, and so is a near one.

    How near is judged by the table itself: by its rounding, and by how far off it is.
    """
    nm = np.array([row.wavelength for row in rows]) / NM
    steps = [10.0**-n for n in range(3) if np.allclose(nm, nm.round(n), 0, 1e-6)]
    rounding = max(steps, default=0) * NM
    near, offsets = [], []
    for row in rows:
        offset = np.abs(_wavelengths(row.species, vacuum) - row.wavelength)
        lines = np.flatnonzero(offset <= max(resolution, rounding / 2))
        apart = np.abs(line_list(row.species).E[lines] - row.E)
        near.append(lines[~(apart > max(_SAME_LEVEL, 0.01 * row.E))])
        offsets.append(offset[near[-1]])
    usual = np.median([one.min() for one in offsets if len(one)] or [0])
    scatter = max(3 * float(usual), rounding, _BEST_CALIBRATION)
    found = []
    for row, its, lines, offset in zip(rows, kT, near, offsets, strict=True):
        strength = _strengths(row.species, its)[lines]
        odds = strength / (1 + (offset / scatter) ** 2) ** 3 * NM / scatter
        found.append(_Nearby(lines, strength, odds))
    return found


@lru_cache
def _strengths(species: str, kT: float) -> Floats:
    """Return the thin emission of a species' lines, over that of its strongest."""
    known = line_list(species)
    strength = known.g * known.A * np.exp(-known.E / kT) / known.wavelength
    return np.asarray(strength / strength.max(initial=0) + 1e-100)


@cache
def _wavelengths(species: str, vacuum: bool) -> Floats:
    wavelength = line_list(species).wavelength
    return wavelength if vacuum else in_air(wavelength)


def _evidence(nearby: Sequence[_Nearby]) -> float:
    """Return the log of how likely a table's lines are. One with no match is very faint."""
    return sum(math.log(one.odds.max(initial=1e-6)) for one in nearby)


def _match(
    row: Measured, near: _Nearby, line: int, resolution: float
) -> tuple[list[float], list[int]]:
    """Return the fields of `Matches` for a line, and the lines that are about as likely."""
    known = line_list(row.species)
    parts = np.abs(known.E[near.lines] - known.E[line]) < _SAME_LEVEL
    parts &= (
        np.abs(known.wavelength[near.lines] - known.wavelength[line]) < resolution / 4
    )
    others = np.where(parts, 0, near.strength)
    g = known.g[line] if math.isnan(row.g) else row.g
    A = known.g[near.lines[parts]] @ known.A[near.lines[parts]] / g
    figures = [
        known.wavelength[line],
        known.E[line] if math.isnan(row.E) else row.E,
        A if math.isnan(row.A) else row.A,
        g,
        known.accuracy[line] if math.isnan(row.A) else 0.0,
        max(1 - others.sum() / near.strength.sum(), 1e-6),
        known.wavelength[near.lines[others.argmax()]] if others.any() else np.nan,
    ]
    return figures, near.lines[~parts & (near.odds > _RIVAL * near.odds.max())].tolist()


def _listed(row: Measured, lines: list[int], vacuum: bool) -> str:
    nm = np.sort(_wavelengths(row.species, vacuum)[lines]) / NM
    return f"{' or '.join(f'{one:.3f}' for one in nm)} nm in {medium_of(vacuum)}"


def _unmatched(rows: Sequence[Measured], vacuum: bool, resolution: float) -> str:
    """Return the message for some rows that are near no line."""
    row, more = rows[0], f" Nor is there one for {', '.join(map(str, rows[1:6]))}."
    nearest = np.argsort(np.abs(_wavelengths(row.species, vacuum) - row.wavelength))[:3]
    level = " with that E_upper" * (not math.isnan(row.E))
    problem = (
        f"no bundled line{level} is within the resolution of {resolution / NM:g} nm. The "
        f"nearest are at {_listed(row, nearest.tolist(), vacuum)}."
    )
    if not len(nearest):
        problem = f"no lines of {row.species} are bundled."
    elif not SHORTEST - NM < row.wavelength < LONGEST:
        problem = "lines are bundled from 200 to 1000 nm. Check the wavelength's unit."
    return (
        f"{row}: {problem}{more * (len(rows) > 1)} For a line that is not bundled, give "
        "its A, g_upper and E_upper."
    )
