"""The result of an equilibrium, as users see it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shockeq.core.arrays import Booleans, Floats, Integers, frozen
from shockeq.core.chunks import taken
from shockeq.core.constants import BOLTZMANN, NO_GAS
from shockeq.core.outcome import Outcome, raise_flag
from shockeq.equilibrium.flags.major_species import MajorSpecies, SolvedPoints
from shockeq.equilibrium.flags.validity import raised_flags
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.nonideal.screening import (
    inverse_debye_length,
    limiting_lowering,
    lowering,
)
from shockeq.equilibrium.phases import building_blocks, phase_rows
from shockeq.equilibrium.solver.components import split
from shockeq.library.records import Species


@dataclass(frozen=True, eq=False)
class Internals:
    """What a State keeps that users do not see. Arrays have a point on their last axis.

    Attributes:
        records: the records of all its species.
        reacts: whether each point is in chemical equilibrium.
        vib_frozen: whether vibration is frozen, which it is at all points or at none.
        kinds: the lists of species that its points were solved with.
        kind: the place of each point's list among those.
        gamma_frozen, adiabatic_gradient, T_internal, potentials: as in `Properties`.
        phase_molkg: the moles in a kg of each condensed one of the `records`.
        given_ne: the electrons a m^3, if they were an input.
    """

    gas: Gas
    records: tuple[Species, ...]
    reacts: Booleans
    vib_frozen: bool
    kinds: tuple[tuple[Species, ...], ...]
    kind: NDArray[np.int16]
    gamma_frozen: Floats
    adiabatic_gradient: Floats
    T_internal: Floats
    potentials: Floats
    phase_molkg: Floats
    given_ne: Floats | None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class State(Outcome):
    """A gas at one or many points, as `equilibrate` returns it.

    All is in SI units. Each array is read-only and has the shape of the inputs; those
    of the composition have one more axis, the last, for the species. At a point that
    failed, all but the two given quantities are NaN.

    Condensed phases are among the species. `x`, `n` and the partial pressures are of the
    gas alone, and so 0 for those. All that is per kg is of the whole, and `M` is the
    whole mass over the gas's moles. Only in a real gas do the phases take up room.

    Attributes:
        species: the names of the species.
        x: their mole fractions.
        T: temperature, K.
        p: pressure, Pa.
        rho: density, kg/m^3.
        M: mean molar mass, kg/mol.
        Z: the molar mass of the feed over M. An ideal gas has p = Z rho R T / M_feed.
        h: enthalpy, J/kg. It is zero for the elements at 298.15 K.
        u: internal energy, J/kg.
        s: entropy, J/(kg K), mixing included.
        cp_eq: heat capacity at constant pressure in equilibrium, J/(kg K). It is
            NaN while a phase melts or boils, where it is infinite.
        cp_frozen: the same at a fixed composition.
        gamma_s: d ln p / d ln rho at constant entropy, in equilibrium.
        compressibility: p over n k T, which is 1 in an ideal gas.
        iterations: with the method "rich-flagg", how many it took to reach 0.1 %.
    """

    x: Floats
    T: Floats
    p: Floats
    rho: Floats
    M: Floats
    Z: Floats
    h: Floats
    u: Floats
    s: Floats
    cp_eq: Floats
    cp_frozen: Floats
    gamma_s: Floats
    compressibility: Floats
    species: tuple[str, ...]
    iterations: Floats | None = None
    _internals: Internals

    @property
    def a_eq(self) -> Floats:
        """The speed of sound in equilibrium, m/s."""
        return frozen(np.sqrt(self.gamma_s * self.p / self.rho))

    @property
    def a_frozen(self) -> Floats:
        """The speed of sound at a fixed composition, m/s."""
        gamma = self._internals.gamma_frozen.reshape(np.shape(self.p))
        return frozen(np.sqrt(gamma * self.p / self.rho))

    @property
    def cv_eq(self) -> Floats:
        """The heat capacity at constant volume in equilibrium, J/(kg K).

        1 / cv = 1 / cp + T G^2 / a^2, for Grueneisen's G. So it is finite while a liquid boils.
        It is NaN while a phase melts, where it is all but infinite.
        """
        by_swelling = self.T * self._gruneisen**2 * self.rho / (self.gamma_s * self.p)
        inverse = np.nan_to_num(1 / self.cp_eq) + by_swelling
        return frozen(1 / np.where(inverse * self.cp_frozen > 1e-6, inverse, np.nan))

    @property
    def dp_du(self) -> Floats:
        """dp / du at constant density, kg/m^3."""
        return frozen(self.rho * self._gruneisen)

    @property
    def dp_drho(self) -> Floats:
        """dp / d rho at constant u, m^2/s^2."""
        return frozen((self.gamma_s - self._gruneisen) * self.p / self.rho)

    @property
    def y(self) -> Floats:
        """The mass fractions."""
        return frozen(self.molkg * [one.molar_mass for one in self._internals.records])

    @property
    def n(self) -> Floats:
        """The number densities, per m^3."""
        return self._times(self._particles)

    @property
    def molkg(self) -> Floats:
        """The moles of each species in a kg."""
        if not (phases := phase_rows(self._internals.records)):
            return self._times(1 / self.M)
        no_gas = np.expand_dims(self.Z == 0, -1)
        molkg = np.where(no_gas, 0.0, self._times(1 / self.M))
        shape = (*np.shape(self.Z), len(phases))
        molkg[..., phases] = self._internals.phase_molkg.T.reshape(shape)
        return frozen(molkg)

    @property
    def phases(self) -> tuple[str, ...]:
        """The names of those species that are solids or liquids."""
        return tuple(one.name for one in self._internals.records if one.condensed)

    @property
    def y_condensed(self) -> Floats:
        """The mass fraction of all the condensed phases."""
        masses = [one.molar_mass for one in self._internals.records if one.condensed]
        y = (np.array(masses) @ self._internals.phase_molkg).reshape(np.shape(self.Z))
        return frozen(np.where(self.Z == 0, 1.0, y + 0 * self.Z))

    @property
    def partial_pressures(self) -> Floats:
        """The partial pressures, Pa."""
        return self._times(self.p)

    @property
    def ne(self) -> Floats:
        """The number density of electrons, per m^3."""
        if (given := self._internals.given_ne) is not None:
            return frozen(given, np.shape(self.T))
        electrons = self.x[..., [name == "e-" for name in self.species]].sum(axis=-1)
        return frozen(np.where(self.solved, electrons * self._particles, np.nan))

    @property
    def lowering(self) -> Floats:
        """What Debye theory takes from a neutral atom's ionization energy, J.

        An ion of charge z loses z + 1 times this. An ideal plasma neglects it, and gives
        what it would be by the limiting law.
        """
        law = lowering if self._internals.gas.physics.debye else limiting_lowering
        return frozen(law(self.T, self._strength))

    @property
    def debye_length(self) -> Floats:
        """The Debye length of electrons and ions together, m. NaN with no charges."""
        inverse = inverse_debye_length(self.T, self._strength)
        return frozen(1 / np.where(inverse > 0, inverse, np.nan))

    @property
    def _gruneisen(self) -> Floats:
        """d ln T / d ln rho at constant entropy, which is (dp / du) / rho."""
        return self.gamma_s * self._internals.adiabatic_gradient.reshape(
            np.shape(self.p)
        )

    @property
    def _particles(self) -> Floats:
        return self.p / (self.compressibility * BOLTZMANN * self.T)

    @property
    def _strength(self) -> Floats:
        return self._particles * (
            self.x @ [one.charge**2 for one in self._internals.records]
        )

    def _found_flags(self) -> dict[str, Booleans]:
        flags: dict[str, Booleans] = {}
        for points, state in self._solved_points():
            for flag, raised in raised_flags(state):
                if raised.any():
                    raise_flag(flags, flag, points[raised], np.size(self.Z))
        return {flag: at.reshape(np.shape(self.Z)) for flag, at in flags.items()}

    def _solved_points(self) -> Iterator[tuple[Integers, SolvedPoints]]:
        """Yield the points that were solved, a chunk with the same species at a time."""
        own, x = self._internals, self.x.reshape(-1, len(self.species)).T
        records, phases = own.records, phase_rows(own.records)
        electrons = [not one.composition for one in records]
        scalars = (self.T, own.T_internal, self.p, self.Z, self._particles)
        flat = [np.ravel(values) for values in scalars]
        solved = np.flatnonzero(~np.isnan(self.Z))
        alike = (
            split(solved, 2 * own.kind[solved].astype(np.intp) + own.reacts[solved])
            if len(solved)
            else ()
        )
        chunks = (one for _, at in alike for one in own.gas.chunks(at, len(records)))
        for points, its in chunks:
            solved_with = own.kinds[own.kind[points[0]]]
            present = tuple(one for one in solved_with if one in records)
            here = taken(x, points)
            T, T_internal, p, Z, n = (taken(values, points) for values in flat)
            if phases:
                Z = np.maximum(Z, NO_GAS)
                n, here = np.nan_to_num(n), np.nan_to_num(here)
                here[phases] = taken(own.phase_molkg, points) * its.molar_mass / Z
            ne = n * here[electrons].sum(axis=0)
            if present != records:
                here = here[[records.index(one) for one in present]]
            blocks = [solved_with[row] for row in building_blocks(solved_with)]
            mu = dict(zip(blocks, taken(own.potentials, points), strict=False))
            reacts = bool(own.reacts[points[0]])
            yield (
                points,
                SolvedPoints(
                    its, reacts, present, here, T, T_internal, p, Z, n, ne, mu
                ),
            )

    def _columns(self) -> dict[str, NDArray[Any]]:
        columns = super()._columns()
        amounts = {name: columns.pop(name) for name in [*columns] if name[:2] == "x_"}
        if self._internals.gas.contents.condensed:
            amounts["y_condensed"] = np.ravel(self.y_condensed)
        for name, molkg in zip(self.phases, self._internals.phase_molkg, strict=True):
            del amounts[f"x_{name}"]
            amounts[f"molkg_{name}"] = molkg
        derived = ["a_eq", "a_frozen", "ne", "lowering", "debye_length"]
        if not self._internals.gas.physics.real:
            del columns["compressibility"]
        return (
            columns
            | {name: np.ravel(getattr(self, name)) for name in derived}
            | amounts
        )

    def _leading(self) -> Sequence[str]:
        peaks = np.fmax.reduce(self.x.reshape(-1, len(self.species)), initial=0.0)
        names = [self.species[i] for i in np.argsort(-peaks)]
        gases = [f"x_{name}" for name in names if name not in self.phases]
        return ["T", "p", "rho", *["y_condensed"] * bool(self.phases), *gases]

    def _times(self, factor: Floats) -> Floats:
        return frozen(self.x * np.expand_dims(factor, -1))

    def __repr__(self) -> str:
        if np.ndim(self.T) == 0:
            return f"<State at {self.T:g} K and {self.p:g} Pa: {self.status}>"
        return super().__repr__()


def state_with(internals: Internals, **fields: Any) -> State:
    """Return a State of these public fields, and those of an `outcome`."""
    return State(_internals=internals, **fields)


def internals_of(state: State) -> Internals:
    """Return what a state keeps that users do not see."""
    return state._internals


def number_density(state: State) -> Floats:
    """Return the particles in a m^3 of a state's gas, as a flat array."""
    return np.ravel(state._particles)


def pull_of_charges(state: State) -> Floats:
    """Return about the share of n k T that the forces between charges take from p."""
    return np.asarray(state.lowering * state._strength / (6 * state.p))


def matters_in(state: State) -> Booleans:
    """Return whether each species (the last axis) matters at each point."""
    x, Z = state.x.reshape(-1, len(state.species)).T, np.ravel(state.Z)
    major = MajorSpecies(state._internals.gas, state._internals.records, x, Z)
    matters = np.array([major.matters(row) for row in range(len(x))])
    return matters.T.reshape(state.x.shape)
