"""A gas at known temperatures, and the pressures or the densities that it is held at."""

from collections.abc import Sequence
from typing import NamedTuple

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import taken
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.gas import Gas
from shockeq.thermo.functions import Functions


class Problem(NamedTuple):
    """A gas at T (K) and a `value` of what is `held`: "p" (Pa) or "rho" (kg/m^3).

    Attributes:
        standard: the functions of its species at T.
        changes: further changes of g, to which the response is wanted.
    """

    gas: Gas
    T: Floats
    held: str
    value: Floats
    standard: Functions
    changes: Sequence[Floats] = ()

    @classmethod
    def of(cls, gas: Gas, T: Floats, held: str, value: Floats) -> "Problem":
        """Return a problem whose species' functions are not yet at hand."""
        return cls(gas, T, held, value, gas.system.standard_state(T))

    def take(self, points: Integers) -> "Problem":
        """Return the problem of some (rising) points."""
        if len(points) == len(self.T):
            return self
        standard = Functions(*(taken(values, points) for values in self.standard))
        part = self.gas.take(points), self.T[points], self.held, self.value[points]
        return Problem(*part, standard, self.changes)

    @property
    def scale(self) -> Floats:
        """The pressure (Pa) that the ideal gas's g is taken at: the given or the feed's."""
        if self.held == "p":
            return self.value
        return self.value * self.T * (GAS_CONSTANT / self.gas.molar_mass)
