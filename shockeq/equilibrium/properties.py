"""The properties of a gas at a row of points."""

from dataclasses import dataclass, fields

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import as_index, put, taken
from shockeq.equilibrium.phases import building_blocks
from shockeq.thermo.standard_state import StandardState

_FEW_NUMBERS = 1000  # for which einsum is too slow to start


@dataclass(frozen=True)
class Properties:
    """The gas at a row of points, in SI units and per kg. NaN where it is unsolved.

    Any condensed phases count in that kg, and have no volume.

    Attributes:
        thermo: the species, and their functions.
        x: their moles in a mole of gas, species by points. Those of the gases sum to 1.
        T_internal: the temperature of vibration and of the electronic levels.
        Z: the moles of gas from a mole of feed.
        gamma_frozen: d ln p / d ln rho at constant entropy and composition.
        expansion: d ln V / d ln T at constant pressure.
        compression: -d ln V / d ln p at constant temperature.
        potentials: mu / RT of each of the `building_blocks`, by points. They are NaN
            in a gas that does not react.
    """

    thermo: StandardState
    T: Floats
    T_internal: Floats
    p: Floats
    rho: Floats
    x: Floats
    Z: Floats
    h: Floats
    s: Floats
    cp: Floats
    cp_frozen: Floats
    gamma_frozen: Floats
    expansion: Floats
    compression: Floats
    potentials: Floats

    @classmethod
    def unsolved(cls, thermo: StandardState, count: int) -> "Properties":
        """Return `count` points of NaN, for `put` to fill."""
        rows = {
            "x": len(thermo.species),
            "potentials": len(building_blocks(thermo.species)),
        }
        shapes = {n: (rows[n], count) if n in rows else count for n in _ARRAYS}
        return cls(thermo, **{n: np.full(shape, np.nan) for n, shape in shapes.items()})

    def put(self, points: Integers, other: "Properties") -> None:
        """Fill in some points."""
        at = as_index(points)
        for name in _ARRAYS:
            put(getattr(self, name), at, getattr(other, name))

    def take(self, points: Integers | Booleans) -> "Properties":
        """Return some of the points, perhaps as views."""
        places = as_index(np.arange(len(self.T))[points])
        arrays = {name: taken(getattr(self, name), places) for name in _ARRAYS}
        return Properties(self.thermo, **arrays)

    def only(self, kept: Booleans) -> "Properties":
        """Return a copy that is unsolved at all other points."""
        result = Properties.unsolved(self.thermo, len(kept))
        result.put(np.flatnonzero(kept), self.take(kept))
        return result

    @property
    def solved(self) -> Booleans:
        """Whether each point has a solution."""
        return ~np.isnan(self.rho * self.Z)

    @property
    def pv_over_T(self) -> Floats:
        """J/(kg K). Only in an ideal gas is this R / M."""
        return self.p / (self.rho * self.T)

    @property
    def u(self) -> Floats:
        """The internal energy."""
        return self.h - self.p / self.rho

    @property
    def cv(self) -> Floats:
        """cp - (p v / T) expansion^2 / compression (Gordon and McBride, NASA RP-1311)."""
        return self.cp - self.pv_over_T * self.expansion**2 / self.compression

    @property
    def gamma_s(self) -> Floats:
        """d ln p / d ln rho at constant entropy."""
        return self.cp / (self.cv * self.compression)

    @property
    def sound_speed(self) -> Floats:
        """The speed of sound, m/s."""
        return np.sqrt(self.gamma_s * self.p / self.rho)


def mean(x: Floats, values: Floats, factors: Floats | None = None) -> Floats:
    """Return the mean of `values` (times any `factors`) over x. All are species by points."""
    if x.size < _FEW_NUMBERS:
        return np.asarray(
            np.add.reduce(x * (values if factors is None else values * factors))
        )
    if factors is None:
        return np.asarray(np.einsum("ip,ip->p", x, values))
    return np.asarray(np.einsum("ip,ip,ip->p", x, values, factors))


def mean_slopes(x: Floats, values: Floats, d_ln_x: Floats | None) -> Floats:
    """Return the slopes of that mean for those of ln x (the first axis), if x shifts."""
    if d_ln_x is None:
        return np.zeros(1)
    return np.asarray(np.einsum("ip,kip->kp", x * values, d_ln_x))


_ARRAYS = [field.name for field in fields(Properties)][1:]
