"""Waves on a Hugoniot curve with kinks, where phases appear and melt.

The curve holds all the states that a wave can leave behind it. Rayleigh's line gives the
speed of each, W^2 = v1^2 (p - p1) / (v1 - v). In a burning gas, W has one minimum, which
is the Chapman-Jouguet wave. With kinks it may have several, and a tangent may lead to
the wrong one, or miss a wave that is just faster.
"""

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.constants import T_MAX
from shockeq.equilibrium.media import Medium
from shockeq.equilibrium.phases import phase_rows
from shockeq.equilibrium.properties import Properties
from shockeq.waves.jumps import hugoniot
from shockeq.waves.state_search import Trial, on_curve

_STEP = 0.05  # of ln p
_AROUND = _STEP * np.array([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5])
_BEYOND = -7 * _STEP, 7 * _STEP


def rayleigh_speed(ahead: Properties, behind: Properties) -> Floats:
    """Return W (m/s). It is infinite where the gas does not shrink."""
    shrinking = np.maximum(1 - ahead.rho / behind.rho, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.sqrt((behind.p - ahead.p) / (ahead.rho * shrinking))


def slowest_near(medium: Medium, ahead: Properties, burnt: Properties) -> Properties:
    """Return the state of least W, given a `burnt` state at which W has a minimum."""
    points = np.flatnonzero(burnt.solved)
    points = points[~_is_smooth(medium.take(points), burnt.take(points))]
    owners = points.repeat(len(_AROUND))
    p, many = np.outer(burnt.p[points], np.exp(_AROUND)), ahead.take(owners)
    states, _ = medium.take(owners).where(
        hugoniot(many), p.ravel(), burnt.T[owners], np.arange(len(owners)), ""
    )
    speeds = np.nan_to_num(rayleigh_speed(many, states), nan=np.inf).reshape(p.shape)
    slower = speeds.min(axis=1) < rayleigh_speed(ahead, burnt)[points]
    points = points[slower]
    start = Trial(burnt.T[points], p[slower, speeds[slower].argmin(axis=1)])

    def subsonic(state: Properties, at: Integers) -> tuple[Floats, Floats]:
        mach = _leaving(ahead.take(at), state)[1]
        return -np.log(mach.clip(0, 10)), np.ones(len(at))

    found, _ = on_curve(medium, hugoniot(ahead), subsonic, start, points, _STEP, "")
    result = burnt.only(burnt.solved)
    result.put(points[found.solved], found.take(found.solved))
    return result


def _is_smooth(medium: Medium, burnt: Properties) -> Booleans:
    """Return where the phases stay the same to well past the pressures `_AROUND`.

    At the Chapman-Jouguet state, the curve follows the isentrope.
    """
    rows, each = phase_rows(medium.thermo.species), np.arange(len(burnt.T))
    T = burnt.T * np.exp(np.outer(_BEYOND, burnt.adiabatic_gradient))
    smooth = np.equal(*np.searchsorted(medium.transitions, T))
    for its_T, rise in zip(T.clip(medium.coldest, T_MAX), _BEYOND, strict=True):
        state, _ = medium.take(each).roughly(its_T, burnt.p * np.exp(rise), each)
        same = (state.x[rows] > 0) == (burnt.x[rows] > 0)
        smooth &= state.solved & same.all(axis=0)
    return np.asarray(smooth)


def overdriven(
    medium: Medium, ahead: Properties, burnt: Properties, us: Floats
) -> Properties:
    """Return the state behind a wave at `us` (m/s), faster than that which leaves `burnt`."""

    def faster(state: Properties, at: Integers) -> tuple[Floats, Floats]:
        W, mach = _leaving(ahead.take(at), state)
        return np.log(W / us[at]), (1 - mach**2) / 2

    reach = np.log((ahead.p + ahead.rho * us**2) / burnt.p) / 2
    start, points = Trial(burnt.T, burnt.p * np.exp(reach)), np.arange(len(us))
    return on_curve(medium, hugoniot(ahead), faster, start, points, reach, "")[0]


def _leaving(ahead: Properties, behind: Properties) -> tuple[Floats, Floats]:
    """Return W (m/s), and the Mach number at which the gas leaves the wave."""
    W = rayleigh_speed(ahead, behind)
    return W, W * ahead.rho / (behind.rho * behind.sound_speed)
