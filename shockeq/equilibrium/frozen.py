"""A gas that does not react: the ideal one, and what the residual terms add to it.

With Z = 1 + a01 of their `Alpha`, a mole of gas has, beside the ideal one at the same T and p
(Span 2000, Multiparameter Equations of State),

    H / RT more by a10 + a01,    S / R more by a10 - a00 + ln Z,    Cv / R less by a20.
"""

from functools import cached_property, lru_cache

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.chunks import as_index, taken
from shockeq.core.constants import (
    GAS_CONSTANT,
    NO_GAS,
    REFERENCE_TEMPERATURE,
    STANDARD_PRESSURE,
)
from shockeq.core.errors import InputError, warn
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Medium
from shockeq.equilibrium.nonideal.residual import (
    NO_FORCES,
    Alpha,
    FrozenTerm,
    gas_at_pressure,
    residual_of,
)
from shockeq.equilibrium.phases import building_blocks, phase_rows
from shockeq.equilibrium.properties import Properties, mean
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Species


class Frozen(Medium):
    """Gases and particles of a fixed composition."""

    def __init__(
        self,
        gas: Gas,
        species: tuple[Species, ...],
        x: Floats,
        Z: Floats,
        T_internal: Floats | None = None,
    ) -> None:
        """Take x (species by points) and Z, as in `Properties`.

        With a `T_internal` (K), only translation and rotation follow the temperature, and
        particles keep the heat capacity that they have there.
        """
        self._gas, self._x, self._Z, self._T_internal = gas, x, Z, T_internal
        self.thermo = gas.physics.standard_state(species)
        self.coldest = gas.physics.coldest
        self.residual = residual_of(species, gas.contents, gas.physics)
        self._R, phases = GAS_CONSTANT / gas.molar_mass * Z, phase_rows(species)
        gases = np.delete(x, phases, axis=0) if phases else x
        self._mixing = -mean(gases, np.log(np.maximum(gases, 1e-300)))
        self._last_Z = np.ones(len(Z))

    @classmethod
    def feed(cls, gas: Gas, count: int) -> "Frozen":
        """Return the feed of so many points, as it is filled in."""
        feed = gas.contents.feed
        _note_own_temperatures(gas.contents)
        x = np.broadcast_to(gas.x, (len(feed), count))
        Z = np.maximum(np.delete(x, phase_rows(feed), axis=0).sum(axis=0), NO_GAS)
        return cls(gas, feed, x / Z, Z if phase_rows(feed) else np.ones(count))

    def take(self, points: Integers) -> "Frozen":
        held = None if self._T_internal is None else self._T_internal[points]
        x, species = self._x.take(points, axis=1), self.thermo.species
        return type(self)(self._gas.take(points), species, x, self._Z[points], held)

    @np.errstate(invalid="ignore", divide="ignore")
    def __call__(self, T: Floats, p: Floats, points: Integers) -> Properties:
        at = as_index(points)
        x, R, Z = taken(self._x, at), self._R[at], np.ones_like(T)
        T_internal, h, s, cp = self._ideal(T, x, points)
        s = s + self._mixing[at] - np.log(p / STANDARD_PRESSURE)
        alpha = NO_FORCES
        if self._terms:
            alpha = gas_at_pressure(self._terms, T, p, points, self._last_Z[at])
            Z = 1 + alpha.a01
            self._last_Z[at] = np.where(np.isnan(Z), 1.0, Z)
            h, s = h + alpha.a10 + alpha.a01, s + alpha.a10 - alpha.a00 + np.log(Z)
            Z = np.where(cp - 1 > alpha.a20, Z, np.nan)
        volume = Z  # p V / R T
        if self.residual.volumes is not None:
            by_p = self.residual.volumes[:, 0] @ x / (GAS_CONSTANT * T)
            h, volume = h + by_p * (p - STANDARD_PRESSURE), Z + by_p * p
        cp, gamma, gradient = alpha.isochoric(cp, volume).derived(R * volume)
        return Properties(
            thermo=self.thermo,
            T=T,
            T_internal=T_internal,
            p=p,
            rho=p / (R * T * volume),
            x=x,
            Z=self._Z[at],
            compressibility=Z,
            h=R * T * h,
            s=R * s,
            cp=cp,
            gamma_s=gamma,
            adiabatic_gradient=gradient,
            cp_frozen=cp,
            gamma_frozen=gamma,
            frozen_gradient=gradient,
            potentials=np.full(
                (len(building_blocks(self.thermo.species)), len(T)), np.nan
            ),
        )

    def _ideal(self, T: Floats, x: Floats, points: Integers) -> tuple[Floats, ...]:
        """Return T_internal, and H / RT, S / R and Cp / R of the unmixed species at 1 bar."""
        if self._T_internal is None:
            return T, *(mean(x, values) for values in self.thermo(T))
        held, (h, s, cp) = self._T_internal[points], self._perfect[:, points]
        return held, cp + (h - cp) * held / T, s + cp * np.log(T / held), cp

    @cached_property
    def _perfect(self) -> Floats:
        """H / RT and S / R at T_internal, and Cp / R of translation and rotation alone."""
        assert self._T_internal is not None
        h, s, cp = self.thermo(self._T_internal)
        for row, one in enumerate(self.thermo.species):
            if one.condensed:
                continue
            if one.rotations is None and (self._x[row] > 1e-3).any():
                raise InputError(
                    f"{one.path}: linear: missing. The vib-frozen gas needs to know "
                    f"the shape of {one.name}: add linear = true or linear = false. For a "
                    "bundled species, do so in a file of yours with inherit = true."
                )
            cp[row] = one.cp_without_vibration
        return np.array([mean(self._x, values) for values in (h, s, cp)])

    @cached_property
    def _terms(self) -> list[FrozenTerm]:
        return [forces.frozen(self._x) for forces in self.residual.forces]


class FrozenAtDensity(Frozen):
    """The same, where a density (kg/m^3) takes the place of p."""

    @np.errstate(all="ignore")
    def __call__(self, T: Floats, rho: Floats, points: Integers) -> Properties:
        room = GAS_CONSTANT / (self._R[points] * rho)  # m^3 for a mole of gas
        if self.residual.volumes is not None:
            room -= self.residual.volumes[:, 0] @ self._x[:, points]
        n, each = np.where(room > 0, 1 / room, np.nan), np.arange(len(T))
        Z = 1 + sum(
            Alpha(*one.isotherms(T, points)(n, each)).a01 for one in self._terms
        )
        self._last_Z[points] = np.where(Z > 0, Z, 1.0)
        state = super().__call__(T, Z * n * GAS_CONSTANT * T, points)
        # A liquid's density gives a pressure at which the gas has another.
        return state.only(np.abs(state.rho / rho - 1) < 1e-6)


@lru_cache(maxsize=8)  # so that it is said once
def _note_own_temperatures(contents: Contents) -> None:
    for one in contents.feed:
        if (T := one.own_temperature) and T != REFERENCE_TEMPERATURE:
            warn(f"{one.name} enters at its own {T:g} K, whatever is given")
