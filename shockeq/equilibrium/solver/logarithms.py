"""exp() and log() for the solver: safe far from a solution, and quick near one.

On some processors, such as Zen 3, NumPy takes them a number at a time, at the cost of
fifteen products each. A short series is quicker, and near a solution it is as good.
"""

import numpy as np

from shockeq.core.arrays import Floats

_LN_FLOOR = -650.0
_SMALL = 1e-3
# A series takes more calls, so it needs many numbers.
_WORTH_A_SERIES = 4000


def bounded_exp(logarithms: Floats) -> Floats:
    """Return exp(), kept clear of overflow and of subnormal numbers, which are slow."""
    if logarithms.size < _WORTH_A_SERIES:  # clip() is slow to start
        return np.exp(np.minimum(np.maximum(logarithms, _LN_FLOOR), -_LN_FLOOR))
    values: Floats = logarithms.clip(_LN_FLOOR, -_LN_FLOOR)
    return np.exp(values, out=values)


def exp_after(logarithms: Floats, rise: Floats, before: Floats) -> Floats:
    """Return `bounded_exp` to 5e-14, given what it was `before` the logarithms' `rise`."""
    if not _suits_a_series(rise, about=0.0):
        return bounded_exp(logarithms)
    values = rise * (1 / 6)
    values += 1 / 2
    values *= rise
    values += 1
    values *= rise
    values += 1
    values *= before
    return values


def quick_log(ratios: Floats) -> Floats:
    """Return log(), and spoil `ratios`. A result r may be off by r^3 / 12 if below 1e-3."""
    if not _suits_a_series(ratios, about=1.0):
        return np.log(ratios, out=ratios)
    values = ratios - 1
    values *= 2
    ratios += 1
    values /= ratios
    return values


def _suits_a_series(values: Floats, about: float) -> bool:
    return bool(
        values.size >= _WORTH_A_SERIES
        and values.max() < about + _SMALL
        and values.min() > about - _SMALL
    )
