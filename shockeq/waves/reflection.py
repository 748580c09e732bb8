"""A shot: an incident shock, and its reflection from the end wall."""

from dataclasses import dataclass, replace

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.failures import Failures
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Medium
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.waves.normal_waves import Wave, shock_at_piston_speed
from shockeq.waves.upstream import medium_behind, no_gas_in, unreacted


@dataclass(frozen=True)
class Shot:
    """The fill (state 1), and the waves that make states 2 and 5."""

    fill: Properties
    incident: Wave
    reflected: Wave

    def take(self, points: Integers) -> "Shot":
        """Return some of the points."""
        waves = self.incident.take(points), self.reflected.take(points)
        return Shot(self.fill.take(points), *waves)

    def failing(self, *causes: Failures) -> "Shot":
        """Return the shot without the points at which, for these causes, there is none."""
        incident = self.incident.failing(*causes)
        return Shot(self.fill, incident, self.reflected.failing(incident.failures))


@dataclass(frozen=True)
class Experiment:
    """A test gas, and its chemistry behind the incident and the reflected shock.

    Attributes:
        reflects: whether state 5 is wanted. If not, it is left unsolved.
    """

    gas: Gas
    chemistries: tuple[Chemistry, Chemistry]
    reflects: bool = True

    def take(self, points: Integers) -> "Experiment":
        """Return the experiment at some points, in any order and as often as wished."""
        return replace(self, gas=self.gas.take(points))

    def fill(self, T1: Floats, p1: Floats) -> Properties:
        """Return state 1, at K and Pa."""
        fill = unreacted(self.gas, T1, p1)
        if self.chemistries[0] is not Chemistry.VIB_FROZEN:
            return fill
        # Its sound speed, and so the Mach number, are then the perfect gas's.
        return self.medium(fill)(T1, p1, np.arange(len(T1)))

    def medium(self, fill: Properties) -> Medium:
        """Return the medium behind the incident shock."""
        return medium_behind(self.chemistries[0], self.gas, fill)

    def reflected(self, fill: Properties, incident: Wave) -> Shot:
        """Return the shot. The end wall is a piston that takes the gas's speed away again."""
        incident = incident.failing(no_gas_in(fill))
        medium = medium_behind(self.chemistries[1], self.gas, incident.behind)
        u = incident.piston_speed * (1.0 if self.reflects else np.nan)
        reflected = shock_at_piston_speed(medium, incident.behind, u, "state 5")
        return Shot(fill, incident, reflected.failing(incident.failures))
