"""How far a test gas expands into an acceleration tube."""

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.failures import (
    Cause,
    Failures,
    failure_at,
    first_of,
    no_failures,
    only_at,
)
from shockeq.core.roots import find_roots
from shockeq.waves.flows import Flow
from shockeq.waves.normal_waves import Wave, only_shocks, shock_at_piston_speed
from shockeq.waves.upstream import no_gas_in

_TOLERANCE = 1e-8


class _Fan:
    """The speed along an unsteady expansion. Each pressure is reached from the last."""

    def __init__(self, flow: Flow) -> None:
        self._last = flow

    def at(self, p: Floats, points: Integers) -> tuple[Floats, Floats]:
        """Return the speed (m/s) at p (Pa), and how fast it falls with ln p."""
        end = self._last.take(points).fanned(p, "")
        at = np.flatnonzero(np.isfinite(end.v))
        self._last = self._last.replaced(points[at], end.take(at))
        return end.v, p / (end.state.rho * end.state.sound_speed)


def expanded_to(test_gas: Flow, v: Floats) -> Flow:
    """Return the test gas once it has expanded to the speed v (m/s)."""
    fan, highest = _Fan(test_gas), np.log(test_gas.state.p)

    def shortfall(ln_p: Floats, points: Integers) -> tuple[Floats, Floats]:
        reached, rate = fan.at(np.exp(ln_p), points)
        return v[points] - reached, rate

    # The gain only slackens as p falls, so these steps do not overshoot into the cold.
    ln_p = find_roots(shortfall, highest, highest - 100, highest, _TOLERANCE).x
    slow = failure_at(v < test_gas.v, Cause.SLOW_SECOND_SHOCK, speeds=test_gas.v)
    return _state_7(test_gas, np.exp(ln_p), v, slow)


def matched(test_gas: Flow, accelerator: Flow) -> tuple[Flow, Wave]:
    """Return the test gas and the second shock, with one pressure and speed between them."""
    fan, start, fill = _Fan(test_gas), test_gas.state, accelerator.state
    slowest, everywhere = np.log(test_gas.v), np.arange(len(test_gas.v))
    last = no_failures(len(slowest))

    def pushed_at(u: Floats, points: Integers) -> Wave:
        some = accelerator.take(points)
        return shock_at_piston_speed(some.medium, some.state, u, "state 6")

    def excess(ln_u: Floats, points: Integers) -> tuple[Floats, Floats]:
        u = np.exp(ln_u)
        wave = pushed_at(u, points)
        last[points] = first_of(wave.failures, last[points])
        p = wave.behind.p
        # Where the test gas would have to be compressed, the speed is too high.
        reached, rate = fan.at(np.minimum(p, start.p[points]), points)
        reached -= rate * np.log(np.maximum(p / start.p[points], 1))
        # p rises by rho W u, and W about as fast as u.
        stiffness = fill.rho[points] * u * (wave.speed + 1.1 * u) / p
        return u - reached, u + rate * stiffness

    guess = np.log(test_gas.v + 2 * start.sound_speed)
    fastest = np.log(test_gas.v + 50 * start.sound_speed)
    roots = find_roots(excess, guess, slowest, fastest, _TOLERANCE, gaps=True)
    u = np.exp(roots.x)
    wave = pushed_at(u, everywhere)
    known = np.isfinite(u)
    wave = wave.failing(
        no_gas_in(fill),
        failure_at(roots.below, Cause.DENSE_ACCELERATOR),
        only_at(~known, last),
        failure_at(~known, Cause.BEYOND_ESCAPE),
        only_shocks(accelerator.medium, fill, wave).failures,
    )
    return _state_7(test_gas, wave.behind.p, u, wave.failures), wave


def _state_7(test_gas: Flow, p: Floats, v: Floats, failures: Failures) -> Flow:
    end = test_gas.at_pressure(p, "state 7")
    cause = Cause.NO_GAS if test_gas.medium.residual.molecules else Cause.BEYOND_ESCAPE
    lost = failure_at(np.isnan(p), cause, "state 7")
    v = np.where(end.state.solved, v, np.nan)
    return Flow(end.medium, end.state, v, first_of(failures, lost, end.failures))
