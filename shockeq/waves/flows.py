"""The steady and the unsteady expansion of any gas. Both keep its entropy.

    steady:    h + v^2 / 2 and rho v A stay the same
    unsteady:  dv = -dp / (rho a)

a is the sound speed of the gas's own chemistry: in equilibrium, that of equilibrium.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.failures import Failures, failed, first_of, no_failures, only_at
from shockeq.core.roots import find_roots
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Medium
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.waves.expansions import Near, NextPressure, at_pressure, on_isentrope
from shockeq.waves.normal_waves import Wave, shock_at_speed
from shockeq.waves.upstream import medium_behind

# A shock below this Mach number takes 1e-9 of the total pressure.
_SONIC = 1.001
# Where a phase may appear, a throat is looked for between these shares of the pressure.
_THROATS = np.geomspace(0.999, 0.3, 21)
# The error that a panel of the unsteady expansion may have, over its sound speed.
_TOLERANCE = 1e-8
_MOST_HALVINGS = 15


@dataclass(frozen=True)
class Flow:
    """A medium in a `state` and at a speed `v` (m/s), which are NaN where it fails.

    Each change of it gives another Flow, with only the `failures` of that change.
    """

    medium: Medium
    state: Properties
    v: Floats
    failures: Failures

    @classmethod
    def at(cls, medium: Medium, state: Properties, v: Floats | float = 0.0) -> "Flow":
        """Return a flow that starts in a state of its own medium."""
        return cls(medium, state, np.full(len(state.T), v), no_failures(len(state.T)))

    @classmethod
    def of(cls, gas: Gas, chemistry: Chemistry, state: Properties, v: Floats) -> "Flow":
        """Return the flow of a gas that may freeze here, and so get another sound speed."""
        medium = medium_behind(chemistry, gas, state)
        if not chemistry.reacts:
            state = medium(state.T, state.p, np.arange(len(v)))
        return cls.at(medium, state, v)

    def take(self, points: Integers) -> "Flow":
        """Return the flow at some points, in any order and as often as wished."""
        state, v = self.state.take(points), self.v[points]
        return Flow(self.medium.take(points), state, v, self.failures[points])

    def replaced(self, points: Integers, other: "Flow") -> "Flow":
        """Return a copy that is the `other` flow at some (rising) points."""
        if len(points) in (0, len(self.v)):
            return replace(other, medium=self.medium) if len(points) else self
        state = self.state.only(np.ones(len(self.v), dtype=bool))
        v, failures = self.v.copy(), self.failures.copy()
        state.put(points, other.state)
        v[points], failures[points] = other.v, other.failures
        return Flow(self.medium, state, v, failures)

    def only(self, kept: Booleans) -> "Flow":
        """Return a copy that is NaN at all other points."""
        v = np.where(kept, self.v, np.nan)
        return replace(self, state=self.state.only(kept), v=v)

    def failing(self, *causes: Failures) -> "Flow":
        """Return the flow without the points that fail for any of these `causes`."""
        failures = first_of(*causes, self.failures)
        return replace(self.only(~failed(failures)), failures=failures)

    @property
    def mach(self) -> Floats:
        """The Mach number. It is NaN where sound stands still, as at a triple point."""
        sound = self.state.sound_speed
        return self.v / np.where(sound > 0, sound, np.nan)

    @property
    def mass_flux(self) -> Floats:
        """The mass flux, kg/(m^2 s)."""
        return self.state.rho * self.v

    @property
    def total_h(self) -> Floats:
        """The enthalpy of the gas at rest, J/kg."""
        return self.state.h + self.v**2 / 2

    def at_pressure(self, p: Floats, name: str = "") -> "Flow":
        """Return the steady stream `name` at p (Pa)."""
        return self._steady(*at_pressure(self.medium, self.state, p, name))

    def at_speed(self, v: Floats, name: str) -> "Flow":
        """Return the steady stream `name` at a speed (m/s)."""
        h = self.total_h - v**2 / 2

        def next_pressure(near: Near, points: Integers) -> Floats:
            # As a perfect gas would, whose p v goes as p^k.
            k = np.clip(1 - 1 / near.gamma, 0.01, 0.6)
            heating = k * (h[points] - near.h) * near.rho / near.p
            return near.p * np.maximum(1 + heating, 0.5) ** (1 / k)

        end = self._settled(next_pressure, self.state.gamma_s, name)
        return replace(end, v=np.where(end.state.solved, v, np.nan))

    def choked(self, p: Floats) -> "Flow":
        """Return the steady stream at p (Pa), or at a higher pressure where it is sonic."""
        return self.at_mach(np.ones(len(p)), p, "the throat")

    def at_mach(self, mach: Floats, lowest: Floats, name: str) -> "Flow":
        """Return the steady stream `name` at a Mach number, or else at the `lowest` p (Pa)."""
        total_h = self.total_h

        def next_pressure(near: Near, points: Integers) -> Floats:
            # As in a perfect gas, whose p v goes as p^k, and v^2 and a^2 are linear in p v.
            k, squared = np.clip(1 - 1 / near.gamma, 0.01, 0.6), mach[points] ** 2
            excess = 2 * (total_h[points] - near.h) * near.rho / near.p
            heating = (excess - squared * near.gamma) / (2 + squared * (near.gamma - 1))
            step = np.log(np.maximum(1 + k * heating, 0.1)) / k
            reach = 0.75 * mach[points].clip(1, 4)
            p = near.p * np.exp(step.clip(-reach, reach))
            return np.asarray(np.maximum(p, lowest[points]))

        return self._settled(next_pressure, np.maximum(self.state.gamma_s, 1), name)

    def throat(self) -> "Flow":
        """Return the stream of the largest mass flux, where v = a, for a start at rest.

        At a phase's onset the sound speed jumps, and the flux may have several peaks.
        """
        found = self.choked(0 * self.v)
        if not len(self.medium.transitions):
            return found
        ln_p = np.log(np.outer(self.state.p, _THROATS))
        many = self.take(np.arange(len(ln_p)).repeat(len(_THROATS)))
        fast = ~(many.at_pressure(np.exp(ln_p.ravel())).mach.reshape(ln_p.shape) < 1)
        high, low, known = ln_p[:, :-1], ln_p[:, 1:], np.log(found.state.p)[:, None]
        peaks = ~fast[:, :-1] & fast[:, 1:] & ~((low <= known) & (known <= high))
        owners = np.nonzero(peaks)[0]

        def slower(at: Floats, some: Integers) -> tuple[Floats, Floats]:
            stream = self.take(owners[some]).at_pressure(np.exp(at))
            mach = stream.v / stream.state.sound_speed.clip(1e-9)
            return 1 - mach.clip(0, 2), np.ones(len(at))

        low, high = low[peaks], high[peaks]
        roots = find_roots(slower, (low + high) / 2, low, high, 1e-7)
        others = self.take(owners).at_pressure(np.exp(roots.x))
        for place, owner in enumerate(owners):
            if others.mass_flux[place] > np.nan_to_num(found.mass_flux[owner]):
                found.state.put(owners[[place]], others.state.take(np.array([place])))
                found.v[owner], found.failures[owner] = others.v[place], None
        return found

    def widened(self, area_ratio: Floats, name: str) -> "Flow":
        """Return the stream `name` at so many times the area. It must not start subsonic.

        The root of ln(area) is nearly linear in ln p, even at a throat.
        """
        start, total_h = self.state, self.total_h
        gamma = np.maximum(start.gamma_s, 1)
        flux, wanted = self.mass_flux, np.log(area_ratio)

        def next_pressure(near: Near, points: Integers) -> Floats:
            squared = 2 * (total_h[points] - near.h)
            widening = np.log(flux[points] / (near.rho * np.sqrt(squared)))
            slope = 1 / near.gamma - near.p / (near.rho * squared)
            step = 2 * (widening - np.sqrt(widening * wanted[points])) / slope
            # Where it is not yet wider and supersonic, it has to go on.
            step = np.where((widening > 0) & (slope > 0), np.clip(step, -3, 3), -0.3)
            back = np.log(start.p[points] / near.p)
            return near.p * np.exp(np.minimum(step, 0.7 * back))

        same = wanted < 1e-10
        from_sonic = np.sqrt(2 * np.minimum(wanted, 1) / (gamma + 1))
        first = np.where(same, np.nan, start.p * np.exp(-gamma * (wanted + from_sonic)))
        state, failures = on_isentrope(self.medium, start, next_pressure, first, name)
        same &= start.solved
        state.put(np.flatnonzero(same), start.take(same))
        failures[same] = None
        return self._steady(state, failures)

    def pitot(
        self, slowest: float = _SONIC, name: str = "the gas before a probe"
    ) -> tuple[Wave, "Flow"]:
        """Return the normal shock to the state `name`, and the gas at rest on a probe.

        Below the `slowest` Mach number there is no shock.
        """
        subsonic = self.v < slowest * self.state.sound_speed
        v = np.where(subsonic, np.nan, self.v)
        shock = shock_at_speed(self.medium, self.state, v, name)
        behind, failures = shock.behind, shock.failures
        if subsonic.any():
            behind = behind.where(subsonic, self.state)
            failures = only_at(~subsonic, failures)
        left = np.where(subsonic, self.v, shock.speed - shock.piston_speed)
        slowing = Flow.at(self.medium, behind, left)
        rest = slowing.at_speed(np.zeros_like(v), "the Pitot state")
        return shock, replace(rest, failures=first_of(failures, rest.failures))

    def fanned(self, p: Floats, name: str) -> "Flow":
        """Return the stream `name` that an unsteady expansion leaves at p (Pa).

        It gains Riemann's integral of dh / a. Panels in ln p are halved until that is exact.
        """
        start = self.state
        end, failures = at_pressure(self.medium, start, p, name)
        v = np.where(end.solved, self.v, np.nan)
        owners = np.flatnonzero(end.solved & (p != start.p))
        # ln p, h, a and ln T (rows), by panels and by their nodes.
        nodes = np.stack([_node(start), _node(end)], axis=-1)[:, owners]
        for halvings in range(_MOST_HALVINGS + 1):
            if not len(owners):
                break
            nodes = self._with_middles(nodes, owners)
            gained, error = _riemann_integral(*nodes[1:3])
            rough = error > _TOLERANCE * nodes[2].max(axis=1)
            rough &= halvings < _MOST_HALVINGS
            np.add.at(v, owners[~rough], gained[~rough])
            owners, nodes = owners[rough], nodes[:, rough]
            if halvings:
                owners = np.tile(owners, 2)
                nodes = np.hstack([nodes[..., :3], nodes[..., 2:]])
        return Flow(self.medium, end, v, failures)

    def _with_middles(self, nodes: Floats, owners: Integers) -> Floats:
        """Return some panels with a new node between every two."""
        ln_p, *_, ln_T = (nodes[..., 1:] + nodes[..., :-1]) / 2
        flow = self.take(owners.repeat(ln_p.shape[1]))
        p, T = np.exp(ln_p.ravel()), np.exp(ln_T.ravel())
        middles = _node(at_pressure(flow.medium, flow.state, p, "", T)[0])
        places = np.arange(1, nodes.shape[-1])
        return np.insert(nodes, places, middles.reshape(-1, *ln_p.shape), axis=-1)

    def _settled(self, next_pressure: NextPressure, gamma: Floats, name: str) -> "Flow":
        """Return the steady stream `name` that is at its own `next_pressure`."""
        start = self.state
        here = Near(start.p, start.h, start.rho, gamma)
        p = next_pressure(here, np.arange(len(gamma)))
        return self._steady(*on_isentrope(self.medium, start, next_pressure, p, name))

    def _steady(self, state: Properties, failures: Failures) -> "Flow":
        v = np.sqrt(np.maximum(2 * (self.total_h - state.h), 0))
        return Flow(self.medium, state, v, failures)


def _node(state: Properties) -> Floats:
    return np.array([np.log(state.p), state.h, state.sound_speed, np.log(state.T)])


def _riemann_integral(h: Floats, a: Floats) -> tuple[Floats, Floats]:
    """Return the integral of -dh / a over panels of 3 or 5 nodes, and a bound on its error.

    A step gives 2 dh / (a + a'), which is exact in a perfect gas. Its error has only even
    powers of the step, so Romberg's extrapolation applies.
    """
    sums = [
        (-2 * np.diff(h[:, ::n]) / (a[:, n::n] + a[:, :-n:n])).sum(axis=1)
        for n in (4, 2, 1)
        if n < h.shape[1]
    ]
    for order in range(1, len(sums)):
        last = sums[-1]
        sums = [
            fine + (fine - coarse) / (4**order - 1) for coarse, fine in pairwise(sums)
        ]
    return sums[0], np.abs(sums[0] - last)
