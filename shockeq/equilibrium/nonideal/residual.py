"""What the ideal gas lacks of the free energy: a sum of residual terms.

With F = F_ideal + F_res(T, V, N_1, N_2, ...), a species has the chemical potential

    mu_i / kT = g_i + ln x_i + ln(n k T / p0) + d(F_res / kT) / dN_i.

For a gas that reacts, each term gives its part of that as a function of a few mean fields,
such as the lowering of Debye's. With those held, the gas is an ideal one with other g_i,
which the one solver solves. For a frozen gas, each term gives its `Alpha`.

A term that has nothing to act on is not in the sum.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple, Protocol

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.constants import GAS_CONSTANT, STANDARD_PRESSURE
from shockeq.core.failures import Cause, Failure, Failures
from shockeq.equilibrium.physics import Physics
from shockeq.equilibrium.properties import Isochoric
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Species

# No fluid with an equation of state is a liquid above this.
_HOTTEST_LIQUID = 700.0  # K
# Steps in density, over the critical one. Short ones cannot leap from gas to a false root.
_COLD_STEP, _WARM_STEP, _DENSEST = 0.08, 1.5, 12.0
# dp / dn over R T. A vapour's is below 1, and on a false branch it is far above.
_STIFFEST_VAPOUR = 1.2
_MOST_STEPS, _LAST_STEP = 80, 1e-10


# The last two variables of a slope: ln of the feed's moles in a volume of gas, and ln T.
DENSITY, TEMPERATURE = -2, -1


class Excess(NamedTuple):
    """What a term adds to a mole of gas, over R T; or the slopes of that, for a fixed feed.

    Attributes:
        fields: those (rows) that the composition gives.
        pressure: its part of p V.
        enthalpy: its part of H, beside that in the `enthalpies` of the species. But the
            slope is that of both, at fixed amounts of the species that have those.
    """

    fields: Floats
    pressure: Floats | float
    enthalpy: Floats | float


class MeanFields(ABC):
    """A term at trial values of its fields. Arrays are species by points, or one column.

    Attributes:
        potentials: the residual mu / kT.
        potential_slopes: their slope in each field.
        enthalpies: minus their slope in ln T, if they have one.
    """

    potentials: Floats
    potential_slopes: list[Floats]
    enthalpies: Floats | None = None

    @abstractmethod
    def excess(self, x: Floats, ln_nkT: Floats) -> Excess:
        """Return the excess of the mole fractions x, at n k T (Pa)."""

    @abstractmethod
    def excess_slopes(self, shifts: Floats, first: int) -> Excess:
        """Return the slopes of the last excess, by variables and points.

        Args:
            shifts: those of the sum of each of the `potential_slopes` over the species.
            first: the variable that is the term's first field.
        """

    def frozen_rows(self) -> Floats | float:
        """Return the rows of the `Alpha` that the gas of the last excess has if frozen."""
        return 0.0

    def weighted(self, changes: Floats) -> Floats:
        """Return about how far some changes of the fields (rows) move a mu / kT."""
        return changes

    def in_range(self) -> Booleans | bool:
        """Return where the theory reaches as far as the last excess."""
        return True


class Alpha(NamedTuple):
    """alpha = F_res / N k T, and a_ij = (1/T)^i n^j d^(i+j) alpha / d(1/T)^i dn^j.

    So a10 is the residual U / N k T, a01 is p / n k T - 1, and -a20 is the residual Cv / N k
    (Span 2000, Multiparameter Equations of State).
    """

    a00: Floats
    a01: Floats
    a02: Floats
    a10: Floats
    a11: Floats
    a20: Floats

    def isochoric(self, cp: Floats, volume: Floats | float) -> Isochoric:
        """Return the slopes of a frozen gas, given its ideal Cp / R.

        `volume` is p V / R T with any phases, whose own volume stays as it is.
        """
        Z = 1 + self.a01
        return Isochoric(
            cv=(cp - 1 - self.a20) / volume,
            by_T=1 - self.a11 / Z,
            by_density=(Z + self.a01 + self.a02) * volume / (Z * Z),
        )


NO_FORCES = Alpha(*np.zeros((len(Alpha._fields), 1)))


class FrozenTerm(Protocol):
    """A term in a gas of fixed composition at each of a row of points.

    Attributes:
        T_critical, n_critical: about where its liquid ends, in K and mol/m^3.
    """

    T_critical: Floats
    n_critical: Floats

    def isotherms(
        self, T: Floats, points: Integers
    ) -> Callable[[Floats, Integers], Floats]:
        """Return the rows of an Alpha at T (K), by n (mol/m^3) at some of these points."""
        ...


class Term(Protocol):
    """A term of some species that react.

    Attributes:
        fields: how many mean fields it has.
    """

    fields: int

    def start(
        self, T: Floats, x: Floats, p: Floats, fixed_volume: bool
    ) -> tuple[Floats, Floats | float]:
        """Return first fields and p / n k T, given T (K), x and p (Pa) of the ideal gas."""
        ...

    def at(self, T: Floats, fields: Floats) -> MeanFields:
        """Return the term at T (K) and some fields (rows)."""
        ...


class Forces(Term, Protocol):
    """A theory of the forces between some species."""

    def frozen(self, x: Floats) -> FrozenTerm:
        """Return the term for the mole fractions x, species by points."""
        ...


class Residual(NamedTuple):
    """The terms of some species.

    Attributes:
        molecules, charges: the forces between those, where they count.
        volumes: the m^3/mol of each species' phase as a column, if they count.
    """

    molecules: Forces | None = None
    charges: Forces | None = None
    volumes: Floats | None = None

    def __bool__(self) -> bool:
        return bool(self.forces) or self.volumes is not None

    @property
    def forces(self) -> list[Forces]:
        """The theories of the forces."""
        return [one for one in (self.molecules, self.charges) if one]

    @property
    def terms(self) -> list[Term]:
        """The terms of a gas that reacts. Any phases come last."""
        return [
            *self.forces,
            *([] if self.volumes is None else [_Phases(self.volumes)]),
        ]

    def may_be_liquid(self, T: Floats) -> Booleans:
        """Return where a gas that has no state at T (K) is to be taken for a liquid."""
        return (T < _HOTTEST_LIQUID) & bool(self.molecules)

    def failures(self, T: Floats, subject: str) -> Failures:
        """Return why the state `subject` has no solution, if it has none near T (K)."""
        failures = np.full(
            len(T), Failure(Cause.TOO_DENSE if self else Cause.NOT_FOUND, subject)
        )
        failures[self.may_be_liquid(T)] = Failure(Cause.NO_GAS, subject)
        return failures


@lru_cache(maxsize=32)
def residual_of(
    species: tuple[Species, ...], contents: Contents, physics: Physics
) -> Residual:
    """Return the terms that act on some species of a mixture."""
    residual = Residual()
    if physics.real and not all(one.condensed for one in species):
        from shockeq.equilibrium.nonideal.real_gas import RealGas  # it imports this

        residual = residual._replace(molecules=RealGas(species, contents.feed))
    if physics.debye and any(one.charge for one in species):
        from shockeq.equilibrium.nonideal.debye import Debye  # likewise

        residual = residual._replace(charges=Debye(species, contents.next_ion))
    if physics.real and any(one.condensed for one in species):
        volumes = np.array([[one.molar_volume] for one in species])
        residual = residual._replace(volumes=volumes)
    return residual


class _Phases:
    """The `Term` of phases that take up room, given the m^3/mol of each species."""

    fields = 1

    def __init__(self, volumes: Floats) -> None:
        self._volumes = volumes

    def start(
        self, T: Floats, x: Floats, p: Floats, fixed_volume: bool
    ) -> tuple[Floats, float]:
        return np.log([p]), 1.0

    def at(self, T: Floats, fields: Floats) -> MeanFields:
        return PhaseVolumes(self._volumes, T, fields[0])


class PhaseVolumes(MeanFields):
    """Phases that take up room. The one field is ln p.

    A phase of the molar volume v has v (p - p0) more of G and of H: Poynting's term.

    Attributes:
        unit: p / R T, which its `potential_slopes` leave out, so as to be one column.
        volume: p V / R T of the phases in a mole of gas, at the last excess.
    """

    def __init__(self, volumes: Floats, T: Floats, ln_p: Floats) -> None:
        self.unit = np.exp(ln_p) / (RT := GAS_CONSTANT * T)
        self.potentials = self.enthalpies = volumes * (
            self.unit - STANDARD_PRESSURE / RT
        )
        self.potential_slopes = [volumes]

    def excess(self, x: Floats, ln_nkT: Floats) -> Excess:
        """Return the excess. Its field lacks the pressure of the other terms."""
        self.volume = self.potential_slopes[0][:, 0] @ x * self.unit
        return Excess(ln_nkT[None], 0.0, 0.0)

    def excess_slopes(self, shifts: Floats, first: int) -> Excess:
        """Return the slopes of the last excess, but for those of its field."""
        enthalpy = np.zeros(shifts.shape[1:])
        enthalpy[first] = self.volume
        return Excess(shifts, 0.0, enthalpy)


@np.errstate(all="ignore")
def gas_at_pressure(
    terms: Sequence[FrozenTerm], T: Floats, p: Floats, points: Integers, Z: Floats
) -> Alpha:
    """Return the sum of some terms at T (K) and p (Pa), given about p / n k T as Z.

    It is NaN where that is no gas. Below the critical temperature, the isotherm is followed
    up from thin gas for as long as p rises: the equations have false roots further on.
    """
    ideal = p / (GAS_CONSTANT * T)
    isotherms = [one.isotherms(T, points) for one in terms]
    critical = reduce(np.minimum, (one.n_critical[points] for one in terms))
    cold = T < reduce(np.maximum, (one.T_critical[points] for one in terms))
    longest = critical * np.where(cold, _COLD_STEP, _WARM_STEP)
    n = np.where(
        cold, np.minimum(ideal, longest / 2), np.minimum(ideal / Z, 2 * longest)
    )
    # What is known of each point that is left, with the bounds of its n last.
    known = np.array([
        ideal, longest, np.where(cold, _STIFFEST_VAPOUR, np.inf),
        0 * n, critical * np.where(cold, 1, _DENSEST),
    ])  # fmt: skip
    found, some = np.full((len(Alpha._fields), len(T)), np.nan), np.arange(len(T))
    for _ in range(_MOST_STEPS):
        ideal, longest, stiffest, low, high = known
        rows = reduce(np.add, (one(n, some) for one in isotherms))
        slope = 1 + 2 * rows[1] + rows[2]
        step = (ideal / n - 1 - rows[1]) / slope  # of ln n
        is_gas = (slope > 0) & (slope < stiffest) & (high > low * (1 + 1e-12))
        if (done := is_gas & (np.abs(step) < _LAST_STEP)).any():
            rows[[0, 1, 3]] += step * [rows[1], rows[1] + rows[2], rows[4]]
            found[:, some[done]] = rows[:, done]
        if not (going := is_gas & ~done).any():
            break
        np.copyto(low, n, where=step > 0)
        np.copyto(high, n, where=step < 0)
        n = n + np.minimum(n * step, np.minimum(longest, n * 3))
        n = np.where((low < n) & (n < high), n, (low + high) / 2)
        if not going.all():
            n, some, known = n[going], some[going], known[:, going]
    return Alpha(*found)
