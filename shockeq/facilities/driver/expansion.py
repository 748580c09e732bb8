"""The expansion of a driver gas to the contact surface.

The gas goes from rest (4) through an unsteady expansion (to a), the steady flow of any
change of area (to b), and a second unsteady expansion (to 3). With one area and a perfect
gas, this is the shock-tube equation

    p3 / p4 = (1 - (gamma - 1) u3 / (2 a4))^(2 gamma / (gamma - 1)).

A wider driver chokes at b, or else b is 3. A narrower one chokes at a, or else b is 3.
Once it has, the gas is supersonic at b, and may be too thin there. A shock then takes it to
3, which is swept downstream or else stands in the diffuser.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.roots import Secant, differenced, find_roots
from shockeq.equilibrium.properties import Properties
from shockeq.waves.flows import Flow
from shockeq.waves.jumps import Tangent, hugoniot

_TOLERANCE = 1e-10
_A_STEP = 1e-4  # of ln p4, over which rounding cannot make the gas slower
_NAME = "the driver gas"


class Expansion(NamedTuple):
    """The states of the driver gas. With one area, a and b are state 3."""

    rest: Properties
    a: Flow
    b: Flow
    end: Flow

    def shortfall(self, u3: Floats, has_piston: bool) -> Floats:
        """Return about how much more ln p4 would take the gas to u3 (m/s)."""
        moving = self.rest if has_piston else self.end.state
        return _perfect_step(moving, u3 - self.end.v, has_piston)


def expansion_of(rest: Flow, p3: Floats, area_ratio: Floats, near: Floats) -> Expansion:
    """Return the expansion of a gas at `rest` to p3 (Pa).

    `near` is about ln(p4 / p_a), or NaN. It is overwritten with what is found.
    """
    streams = [rest.fanned(np.where(area_ratio == 1, p3, np.nan), _NAME)] * 3
    if len(at := np.flatnonzero(area_ratio != 1)):
        some = rest.take(at)
        a, b = _at_area_change(some, p3[at], area_ratio[at], near[at])
        near[at] = np.log(some.state.p / a.state.p)
        b, end = _beyond(a, b, p3[at], area_ratio[at])
        streams = [streams[0].replaced(at, its) for its in (a, b, end)]
    return Expansion(rest.state, *streams)


def _at_area_change(
    rest: Flow, p3: Floats, area_ratio: Floats, near: Floats
) -> tuple[Flow, Flow]:
    """Return a and b, both at most sonic, which carry one flow of mass unless a chokes."""
    found = [rest, rest]

    def excess(x: Floats, points: Integers) -> tuple[Floats, Floats]:
        """Newton's step back in x = ln(p4 / p_a), to one flow of mass or to Mach 1."""
        some = rest.take(points)
        a = some.fanned(some.state.p * np.exp(-x), _NAME)
        b = a.choked(p3[points])
        found[:] = found[0].replaced(points, a), found[1].replaced(points, b)
        rho_a, rho_b, mach = area_ratio[points] * a.state.rho, b.state.rho, a.mach
        squares = (rho_a * a.v) ** 2 - 2 * rho_b**2 * (a.total_h - b.state.h)
        slope = 2 * a.state.p / a.state.rho * (1 - mach) * (rho_a**2 * mach + rho_b**2)
        gamma = a.state.gamma_s
        to_sonic = (mach - 1) * gamma / (1 + (gamma - 1) / 2 * mach)
        with np.errstate(divide="ignore", invalid="ignore"):
            step = np.where(mach < 1, np.maximum(squares / slope, to_sonic), mach)
        step = np.where((mach >= 1) & (squares < 0), to_sonic, step)
        return np.where(np.isnan(step), x * np.inf, step), np.ones(len(x))

    first = np.minimum(np.log(rest.state.p / p3), 1) / np.maximum(area_ratio, 1)
    guess = np.where(np.isnan(near), first, near + 0 * first)
    known = ~np.isnan(find_roots(excess, guess, 1e-300, 6.0, _TOLERANCE).x)
    return found[0].only(known), found[1].only(known)


def _beyond(a: Flow, b: Flow, p3: Floats, area_ratio: Floats) -> tuple[Flow, Flow]:
    """Return b, which is supersonic if a narrow driver chokes, and state 3."""
    chokes = np.flatnonzero((area_ratio < 1) & (a.mach > 1 - 1e-7))
    b = b.replaced(chokes, a.take(chokes).widened(1 / area_ratio[chokes], _NAME))
    end = b.fanned(p3, _NAME)
    if len(thin := np.flatnonzero(b.state.p < p3 * (1 - 1e-6))):
        end = end.replaced(thin, _shocked(b.take(thin), p3[thin]))
    return b, end


def _shocked(flow: Flow, p: Floats) -> Flow:
    """Return a diffuser's supersonic `flow`, once a shock has taken it to p (Pa)."""
    b, points = flow.state, np.arange(len(p))
    flux, total_h = flow.mass_flux, flow.total_h

    def fanno(state: Properties, at: Integers) -> tuple[Floats, Floats]:
        squared = (flux[at] / state.rho) ** 2
        slope = state.cp * state.T + squared * state.expansion
        return state.h + squared / 2 - total_h[at], slope

    swept, failures = flow.medium.where(hugoniot(b), p, b.T, points, _NAME)
    standing, _ = flow.medium.where(fanno, p, swept.T, points, _NAME)
    slowing = np.sqrt((p - b.p) * (1 / b.rho - 1 / swept.rho))
    stands = p - b.p > flux * slowing  # as it would run upstream
    v = np.where(stands, flux / standing.rho, flow.v - slowing)
    return Flow(flow.medium, swept.where(stands, standing), v, failures)


def pressure_ratio(
    expand: Callable[[Floats, Integers], Expansion],
    u3: Floats,
    at_p3: Properties,
    has_piston: bool,
    beyond: Floats,
) -> Floats:
    """Return the r = ln(p4 / p3) at which a driver gas reaches u3 (m/s), or NaN.

    Args:
        expand: gives the expansion from an r, at some points.
        at_p3: the gas at rest, were r 0.
        has_piston: whether a higher p4 is a hotter state 4, and not a colder state 3.
        beyond: about how far r is beyond a perfect gas's. It is overwritten.
    """
    secant, best = Secant(np.ones(len(u3))), np.zeros((2, len(u3)))

    def excess(r: Floats, points: Integers) -> tuple[Floats, Floats]:
        expansion = expand(r, points)
        value, v = -expansion.shortfall(u3[points], has_piston), expansion.end.v
        # A real gas that is dense enough expands so cold that it gets slower again.
        slower = (value < 0) & (r > best[0, points] + _A_STEP) & (v < best[1, points])
        value[slower] = np.nan
        best[:, points[value < 0]] = r[value < 0], v[value < 0]
        # Near a perfect gas's limit, the value tells little of how far there is to go.
        slope = np.fmax(secant(r, value, points), np.abs(value) / 2)
        return np.where(np.isnan(value), r * np.inf, value), slope

    perfect = _perfect_step(at_p3, u3, has_piston)
    guess = np.maximum(perfect + np.nan_to_num(beyond), perfect / 100)
    r = find_roots(excess, guess, 1e-12, 100.0, 1e-9).x
    beyond[:] = r - perfect
    return r


def _perfect_step(state: Properties, gain: Floats, has_piston: bool) -> Floats:
    """Return the rise of ln p4 for a `gain` in u3 (m/s), by the shock-tube equation.

    The gas is a perfect one like `state`, which is the end of the fan that moves.
    """
    sign, gamma = 1 if has_piston else -1, np.maximum(state.gamma_s, 1.01)
    change = sign * gain * (gamma - 1) / (2 * state.sound_speed)
    power = 2 * gamma / (gamma - 1)
    return np.asarray(sign * power * np.log1p(np.maximum(change, -0.9)))


def perfect_tube(
    fill: Properties, p4: Floats, gamma: Floats, sound: Floats, area_ratio: Floats
) -> tuple[Floats, Floats]:
    """Return u3 (m/s) by the shock-tube equation, and d ln p4 / d ln u3 there.

    The driver has p4 (Pa), `gamma` and its `sound` speed (m/s), and both gases are perfect.
    """
    # A choked contraction acts as a driver of a higher sound speed, on the same isentrope.
    M_a = 1 - np.sqrt(1 - 1 / np.maximum(area_ratio, 1))  # roughly
    gain = np.sqrt((2 + (gamma - 1) * M_a**2) * (gamma + 1)) / (2 + (gamma - 1) * M_a)
    A, power = fill.gamma_frozen / (fill.gamma_frozen - 1), 2 * gamma / (gamma - 1)
    escape = 2 * gain * sound / (gamma - 1)
    ln_ratio = np.log(p4 / fill.p) + power * np.log(gain)

    # With z = ln(u3 / (escape - u3)), ln p4 is nearly straight at both ends.
    def excess(z: Floats, at: Integers) -> Floats:
        k = (escape[at] / (1 + np.exp(-z))) ** 2 * fill.rho[at] / fill.p[at]
        P, _ = Tangent(0 * k, A[at], A[at] - 1).at_piston_speed(k)
        return np.asarray(np.log(P) + power[at] * np.log1p(np.exp(z)) - ln_ratio[at])

    rising = differenced(excess, 1e-6)
    z = find_roots(rising, -np.ones(len(p4)), -9.0, 9.0, 0.01).x
    odds = np.exp(z)
    return escape * odds / (1 + odds), rising(z, np.arange(len(z)))[1] * (1 + odds)
