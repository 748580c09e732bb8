"""The properties of a gas at a row of points."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import as_index, put, taken
from shockeq.core.constants import BOLTZMANN, NOTHING
from shockeq.equilibrium.phases import building_blocks
from shockeq.equilibrium.solver.solution import LEAST_STIFFNESS
from shockeq.thermo.standard_state import StandardState

_FEW_NUMBERS = 1000  # for which einsum is too slow to start


class Isochoric(NamedTuple):
    """The slopes of a state at a fixed volume, which stay finite while a liquid boils.

    Attributes:
        cv: the heat capacity over p V / T.
        by_T: d ln p / d ln T.
        by_density: d ln p / d ln rho, at a fixed T.
    """

    cv: Floats
    by_T: Floats
    by_density: Floats

    def derived(self, pv_over_T: Floats) -> tuple[Floats, Floats, Floats]:
        """Return cp, `gamma_s` and the `adiabatic_gradient`, given p v / T in J/(kg K).

        With Grueneisen's parameter G = by_T / cv, which is d ln T / d ln rho at constant
        entropy, gamma_s = by_density + G by_T, and cp / cv = gamma_s / by_density.

        >>> Isochoric(cv=2.5, by_T=1.0, by_density=1.0).derived(1.0)[:2]
        (np.float64(3.5), np.float64(1.4))
        """
        by_density = np.maximum(self.by_density, LEAST_STIFFNESS)
        gruneisen = self.by_T / self.cv
        gamma_s = by_density + gruneisen * self.by_T
        return (
            pv_over_T * self.cv * (gamma_s / by_density),
            gamma_s,
            gruneisen / gamma_s,
        )


@dataclass(frozen=True)
class Properties:
    """The gas at a row of points, in SI units and per kg. NaN where it is unsolved.

    Any condensed phases count in that kg. On a plateau, where a phase melts or boils, a cp
    of 1e8 frozen ones stands for infinity.

    Attributes:
        thermo: the species, and their functions.
        x: their moles in a mole of gas, species by points. Those of the gases sum to 1.
        T_internal: the temperature of vibration and of the electronic levels.
        Z: the moles of gas from a mole of feed.
        compressibility: p / n k T of the gas alone.
        gamma_s: d ln p / d ln rho at constant entropy.
        adiabatic_gradient: d ln T / d ln p at constant entropy. By Maxwell's relation it
            is also p dv / dh at constant pressure.
        cp_frozen, gamma_frozen, frozen_gradient: the same three at a fixed composition.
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
    compressibility: Floats
    h: Floats
    s: Floats
    cp: Floats
    gamma_s: Floats
    adiabatic_gradient: Floats
    cp_frozen: Floats
    gamma_frozen: Floats
    frozen_gradient: Floats
    potentials: Floats

    @classmethod
    def unsolved(cls, thermo: StandardState, count: int) -> "Properties":
        """Return `count` points of NaN, for `put` to fill."""
        species, blocks = len(thermo.species), len(building_blocks(thermo.species))
        rows = np.full((species + blocks + len(SCALARS), count), np.nan)
        scalars = dict(zip(SCALARS, rows[species + blocks :], strict=True))
        return cls(
            thermo, x=rows[:species], potentials=rows[species:][:blocks], **scalars
        )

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

    def where(self, chosen: Booleans, other: "Properties") -> "Properties":
        """Return a copy that has the `other` state at the `chosen` points."""
        result = self.only(~chosen)
        result.put(np.flatnonzero(chosen), other.take(chosen))
        return result

    @property
    def solved(self) -> Booleans:
        """Whether each point has a solution."""
        return ~np.isnan(self.rho * self.Z)

    @property
    def has_no_gas(self) -> Booleans:
        """Whether all is solid or liquid."""
        return self.Z < NOTHING

    @property
    def n(self) -> Floats:
        """The particles in a m^3 of the gas."""
        return self.p / (self.compressibility * BOLTZMANN * self.T)

    @property
    def pv_over_T(self) -> Floats:
        """p v / T, J/(kg K). Only in an ideal gas is this R / M."""
        return self.p / (self.rho * self.T)

    @property
    def u(self) -> Floats:
        """The internal energy."""
        return self.h - self.p / self.rho

    @property
    def expansion(self) -> Floats:
        """d ln v / d ln T at constant pressure."""
        return self.adiabatic_gradient * self.cp / self.pv_over_T

    @property
    def cv(self) -> Floats:
        """The heat capacity at constant volume."""
        return self.cp / (1 + self.gamma_s * self.adiabatic_gradient * self.expansion)

    @property
    def sound_speed(self) -> Floats:
        """The speed of sound, m/s."""
        return np.sqrt(self.gamma_s * self.p / self.rho)


def mean(x: Floats, values: Floats) -> Floats:
    """Return the mean of `values` over x. Both are species by points."""
    if x.size < _FEW_NUMBERS:
        return np.asarray(np.add.reduce(x * values))
    return np.asarray(np.einsum("ip,ip->p", x, values))


_ARRAYS = [field.name for field in fields(Properties)][1:]
SCALARS = [name for name in _ARRAYS if name not in ("x", "potentials")]
