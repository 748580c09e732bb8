"""The state that has a given electron density, at a known temperature or pressure.

Neither is monotonic. Molecules take up electrons as the pressure rises, and a gas that is
fully ionized only thins as it warms. So the lowest answer is given, and any other is told of.
"""

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import chunks
from shockeq.core.constants import ATMOSPHERE, BOLTZMANN, T_MAX, T_MIN
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import Cause, Failures, failure_at
from shockeq.core.quantities import PRESSURE
from shockeq.core.roots import differenced, find_roots
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.problem import Problem

_DENSEST = 1000 * ATMOSPHERE  # Pa; a second pressure is looked for up to this
_LN_T = np.linspace(np.log(T_MIN), np.log(T_MAX), 140)
_MOST_TOLD = 3


def find_pressure(gas: Gas, T: Floats, ne: Floats) -> tuple[Floats, Failures]:
    """Return the lowest pressure (Pa) at which there are `ne` electrons a m^3, at T (K).

    ln ne rises with ln p ever less steeply, so Newton's method climbs to the lowest root
    from a gas of nothing but electrons, which is too thin.
    """

    def excess(ln_p: Floats, at: Integers) -> Floats:
        return _ln_ne(gas.take(at), T[at], np.exp(ln_p)) - np.log(ne[at])

    thin = np.log(ne * BOLTZMANN * T)
    bounds, gaps = (thin - 1, np.log(PRESSURE.high)), bool(gas.system.residual)
    p = np.exp(find_roots(differenced(excess, -1e-4), thin, *bounds, gaps=gaps).x)
    below = np.flatnonzero(p < _DENSEST)
    twice = below[excess(np.full(len(below), np.log(_DENSEST)), below) < 0]
    if len(twice):
        warn(
            f"a higher pressure has that electron density too, as at {T[twice[0]]:g} K. "
            "The lower one is given."
        )
    return p, failure_at(np.isnan(p), Cause.NO_PRESSURE)


def find_temperature(gas: Gas, p: Floats, ne: Floats) -> tuple[Floats, Failures]:
    """Return the lowest temperature (K) at which there are `ne` electrons a m^3, at p (Pa)."""
    roots = np.full((2, len(p)), np.nan)
    for part in chunks(len(p), len(_LN_T)):
        its = gas.take(part)
        ln_T, ln_ne = _isobars(its, p[part])
        above = ln_ne > np.log(ne[part, None])
        count = np.cumsum(above[:, 1:] != above[:, :-1], axis=1)
        # It rises through the first root, and falls through the second.
        for order, sign in enumerate((1, -1)):
            has = np.flatnonzero(count[:, -1] > order)
            place = (count[has] > order).argmax(axis=1)
            low, high = ln_T[has, place], ln_T[has, place + 1]

            def excess(
                x: Floats, some: Integers, at: Integers = part[has], sign: int = sign
            ) -> Floats:
                found = _ln_ne(gas.take(at[some]), np.exp(x), p[at[some]])
                return sign * (found - np.log(ne[at[some]]))

            found = find_roots(differenced(excess, -1e-5), (low + high) / 2, low, high)
            roots[order, part[has]] = np.exp(found.x)
    lowest, other = roots
    if len(twice := np.flatnonzero(np.isfinite(other))[:_MOST_TOLD]):
        pairs = ", ".join(f"{other[i]:.0f} K beside {lowest[i]:.0f} K" for i in twice)
        warn(
            "a hotter and thinner gas has that pressure and electron density too: "
            f"{pairs}. The cooler one is given."
        )
    return lowest, failure_at(np.isnan(lowest), Cause.NO_TEMPERATURE)


def _isobars(gas: Gas, p: Floats) -> tuple[Floats, Floats]:
    """Return ln T and ln ne along the isobar of each point (row), with a node on each peak."""
    keys = np.vstack([p, np.broadcast_to(gas.x, (len(gas.x), len(p)))])
    _, first, place = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    ln_T = np.tile(_LN_T, (len(first), 1))
    points = first.repeat(len(_LN_T))
    ln_ne = _ln_ne(gas.take(points), np.exp(ln_T.ravel()), p[points]).reshape(
        ln_T.shape
    )
    left, middle, right = ln_ne[:, :-2], ln_ne[:, 1:-1], ln_ne[:, 2:]
    peaks = (middle > left) & (middle > right)
    # The top of the parabola through three nodes.
    with np.errstate(invalid="ignore"):
        shift = (right - left)[peaks] / (2 * middle - left - right)[peaks] / 2
    ln_T[:, 1:-1][peaks] += np.nan_to_num(shift) * (_LN_T[1] - _LN_T[0])
    at = first[np.nonzero(peaks)[0]]
    middle[peaks] = _ln_ne(gas.take(at), np.exp(ln_T[:, 1:-1][peaks]), p[at])
    return ln_T[place.ravel()], ln_ne[place.ravel()]


@np.errstate(divide="ignore")
def _ln_ne(gas: Gas, T: Floats, p: Floats) -> Floats:
    """Return ln of the electrons in a m^3 at T (K) and p (Pa), or NaN if there is no gas."""
    names = [one.name for one in gas.system.species]
    if "e-" not in names:
        raise InputError("ne: this state needs electrons and ions among the products")
    ln_ne = np.empty(len(T))
    for part in chunks(len(T), len(names)) if len(T) else ():
        state = equilibrium_at(Problem.of(gas.take(part), T[part], "p", p[part])).state
        found = np.log(state.x[names.index("e-")] * state.n)
        ln_ne[part] = np.where(state.solved & ~state.has_no_gas, found, np.nan)
    return ln_ne
