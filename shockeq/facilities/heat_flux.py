"""The heat that flows into the nose of a sphere, through a laminar boundary layer.

Fay and Riddell's correlation, as Rose and Stark (1958) print it, between the Pitot state s
and the gas at the wall w:

    q = 0.76 Pr^-0.6 (rho mu)_w^0.1 (rho mu)_s^0.4 (1 + (Le^0.52 - 1) hD / dh) dh sqrt(k)

dh is h_s - h_w, and hD the part of it that is set free as atoms recombine. The speed along
the surface rises at k = sqrt(2 (p_s - p) / rho_s) / R, by Newton's law of the pressure.
"""

import numpy as np

from shockeq.collisions.transport import transport_of
from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.constants import BOLTZMANN, GAS_CONSTANT
from shockeq.core.failures import (
    Cause,
    Failures,
    failure_at,
    first_of,
    no_failures,
    only_at,
)
from shockeq.core.outcome import own_flags
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties, mean
from shockeq.equilibrium.state import State
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.waves.gathering import reported_species
from shockeq.waves.upstream import medium_behind

_LEWIS = 1.4
# Beyond these the correlation fails: it is of a thin layer of neutral gas.
_LEAST_REYNOLDS, _MOST_ELECTRONS = 100.0, 0.02


class Sphere:
    """Spheres of some radii (m) and temperatures (K), whose walls are met a chunk at a time.

    In equilibrium the atoms recombine at the wall. A frozen gas stays as it is. The correlation
    knows no dew, so the wall's gas has only the phases that were asked for.
    """

    def __init__(
        self,
        gas: Gas,
        chemistry: Chemistry,
        upstream: Chemistry,
        radius: Floats,
        T_wall: Floats,
    ) -> None:
        self._radius, self._T = radius, T_wall
        species = reported_species(gas.contents, [chemistry, upstream])
        self._wall = StateBuilder(gas, species, len(radius), {}, Chemistry.FROZEN)
        self._chemical = np.full(len(radius), np.nan)

    def add(
        self, points: Integers, gas: Gas, chemistry: Chemistry, pitot: Properties
    ) -> Failures:
        """Take the Pitot state at some points. Return why any has no gas at the wall."""
        at = np.flatnonzero(pitot.solved)
        hot, T, gas = pitot.take(at), self._T[points[at]], gas.take(at)
        gas = gas if gas.contents.asks_for_phases else gas.without_phases()
        medium = medium_behind(chemistry, gas, hot)
        wall = medium(T, hot.p, np.arange(len(at)))
        failures = no_failures(len(points))
        failures[at] = first_of(
            failure_at(wall.has_no_gas, Cause.ALL_CONDENSED, "the wall's gas"),
            only_at(~wall.solved, medium.failures(T, "the wall's gas")),
        )
        self._wall.add(points[at], wall, failures[at])
        before, after = (one.Z * mean(one.x, one.thermo(T).h) for one in (hot, wall))
        R = GAS_CONSTANT / gas.molar_mass
        self._chemical[points[at]] = R * T * (before - after)
        return failures

    def heat_flux(
        self, stream: State, pitot: State, v: Floats
    ) -> tuple[Floats, dict[str, Booleans]]:
        """Return q (W/m^2) and its flags, as flat arrays, for a stream at v (m/s)."""
        wall = self._wall.finish((len(v),))
        hot, cold = (transport_of(state, judge_sigma=False) for state in (pitot, wall))
        rho, p, h, mu = map(np.ravel, (pitot.rho, pitot.p, pitot.h, hot.mu))
        stretching = np.sqrt(2 * (p - np.ravel(stream.p)) / rho) / self._radius
        driving = h - wall.h + (_LEWIS**0.52 - 1) * self._chemical
        layer = (wall.rho * cold.mu) ** 0.1 * (rho * mu) ** 0.4 * np.sqrt(stretching)
        reynolds = np.ravel(stream.rho) * v * self._radius / mu
        rough = reynolds < _LEAST_REYNOLDS
        rough |= np.ravel(pitot.y_condensed) + wall.y_condensed > 1e-3
        rough |= np.ravel(pitot.ne * BOLTZMANN * pitot.T / pitot.p) > _MOST_ELECTRONS
        for flag, raised in wall.flags.items():
            rough |= raised & flag.startswith(("condensed", "two-phase"))
        flags = {flag: np.ravel(raised) for flag, raised in own_flags(hot).items()}
        flags["rough-heat-flux"] = rough
        return 0.76 * cold.Pr_frozen**-0.6 * layer * driving, flags
