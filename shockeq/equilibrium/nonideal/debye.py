"""The residual energy of a plasma, by Debye and Hueckel's theory.

The limiting lowering y of an atom's ionization energy is that of Horton, JPL TR 32-1425,
Eq. 44. It goes as sqrt(n s / T), where s = <z^2> is a mean over the mole fractions. Charges
come no nearer than half the Landau length, which bounds the theory where they are strongly
coupled. With gamma = y / kT and b = gamma / 2, N_i particles of charge z_i have

    F_res / kT = - sum N_i (phi_i + z_i^2 f),      f = 2 (ln(1 + b) - b + b^2 / 2) / b^2.

phi_i is what ln Q gains as its levels end at the lowering y / (1 + b). With l = ln(y / Ry)
and d = <d (phi + z^2 f) / dl>, the derivatives of F_res in N_i, V and T give

    mu_i,res / kT = - phi_i - z_i^2 eta,   where eta = f + d / (2 s),
    p / n k T     = 1 - d / 2,
    H_res / N k T = <d (phi + z^2 f) / d ln T> - d.

The mean fields are l and eta. In thin plasma f = gamma / 3, and where no level is lost this
is the limiting law: mu_i,res = - z_i^2 y / 2, and p = n k T - k T / (24 pi D^3) for a Debye
length D.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import AVOGADRO, BOLTZMANN, RYDBERG, T_MIN
from shockeq.equilibrium.nonideal.residual import (
    DENSITY,
    TEMPERATURE,
    Alpha,
    Excess,
    MeanFields,
)
from shockeq.equilibrium.nonideal.screening import limiting_lowering
from shockeq.equilibrium.properties import mean
from shockeq.library.records import Species
from shockeq.thermo.levels.lowered_limit import LoweredSums
from shockeq.thermo.levels.rydberg import has_series

_NO_CHARGE = 1e-250  # added to s, which underflows in cold gas
# Below this b, f is lost in rounding, and these are the terms of its series.
_WEAK, _SERIES = 0.01, [2 * (-1) ** k / (k + 3) for k in reversed(range(6))]
_sums_of = lru_cache(maxsize=4)(LoweredSums)


class Debye:
    """The `Forces` between the charges of some species, given the next ion of each atom.

    Attributes:
        z_squared: the squared charge of each species, as a column.
        atoms: the rows of the species whose levels end at a lowered limit.
        sums: the sums over those levels.
    """

    fields = 2

    def __init__(
        self, species: tuple[Species, ...], next_ion: Mapping[Species, Species | None]
    ) -> None:
        self.z_squared = np.array([[one.charge**2.0] for one in species])
        self.atoms = np.flatnonzero([has_series(one) for one in species])
        atoms = [species[row] for row in self.atoms]
        self.sums = _sums_of(tuple((one, next_ion[one]) for one in atoms))

    def start(
        self, T: Floats, x: Floats, p: Floats, fixed_volume: bool
    ) -> tuple[Floats, float]:
        """Return the fields of the ideal gas's charges, were no level lost."""
        kT = BOLTZMANN * T
        y = limiting_lowering(T, self.strength(x) * p / kT)
        return np.array([np.log(y / RYDBERG), y / (2 * kT + y)]), 1.0

    def at(self, T: Floats, fields: Floats) -> MeanFields:
        """Return the term at T (K)."""
        return _Screening(self, _Cloud(self, T, fields[0]), fields[1])

    def frozen(self, x: Floats) -> "_FrozenCharges":
        """Return the term for the mole fractions x, species by points."""
        return _FrozenCharges(self, x)

    def strength(self, x: Floats) -> Floats:
        """Return s, for the mole fractions x."""
        return np.asarray(self.z_squared[:, 0] @ x + _NO_CHARGE)


class _Slopes(NamedTuple):
    """The first and second slopes of something in l and in ln T."""

    by_l: Floats
    by_T: Floats
    by_ll: Floats
    by_lT: Floats
    by_TT: Floats


class _Cloud:
    """The two parts of the energy, at T (K) and l.

    Attributes:
        bound: 1 / (1 + b), which is the slope of ln of the lowering in l.
        atoms: the rows of the species whose levels count here.
        phi: that of each of those, whose slopes are in ln of the lowering.
        f: the same for all charges, and its `f_slopes`.
    """

    def __init__(self, theory: Debye, T: Floats, l: Floats) -> None:  # noqa: E741
        self.T, self.gamma = T, RYDBERG / BOLTZMANN * np.exp(l) / T
        b = self.gamma / 2
        self.bound, ln_bound = 1 / (1 + b), np.log1p(b)
        # No level near the limit is filled in colder gas.
        at = np.fmax(T, T_MIN), l - ln_bound
        self.atoms = theory.atoms[counting := theory.sums.counting(*at)]
        self.phi = theory.sums(*at, counting)
        closed = 1 + 2 * (ln_bound - b) / np.maximum(b, _WEAK) ** 2
        self.f = np.where(b < _WEAK, b * np.polyval(_SERIES, b), closed)
        first = self.gamma * self.bound - 2 * self.f
        second = self.gamma * self.bound**2 - 2 * first
        self.f_slopes = _Slopes(first, -first, second, -second, second)

    def phi_slopes(self, x: Floats) -> _Slopes:
        """Return the mean slopes of phi over the fractions x of the atoms."""
        phi, c, rest = self.phi, self.bound, 1 - self.bound
        L, LL, T, TT, LT = (
            mean(x, one)
            for one in (phi.by_L, phi.by_LL, phi.by_T, phi.by_TT, phi.by_LT)
        )
        bend = c * rest * L
        return _Slopes(
            by_l=c * L,
            by_T=T + rest * L,
            by_ll=c * c * LL - bend,
            by_lT=c * (LT + rest * LL) + bend,
            by_TT=TT + rest * (2 * LT + rest * LL) - bend,
        )

    def frozen_rows(self, x: Floats, s: Floats, phi: _Slopes) -> Floats:
        """Return the rows of the Alpha. At a fixed composition, l goes as ln(n / T) / 2."""
        both = _Slopes(*(phi + s * np.array(self.f_slopes)))
        a01, a10 = -both.by_l / 2, both.by_T - both.by_l / 2
        alpha = Alpha(
            a00=-mean(x, self.phi.ln_q) - s * self.f,
            a01=a01,
            a02=-both.by_ll / 4 - a01,
            a10=a10,
            a11=both.by_lT / 2 - both.by_ll / 4,
            a20=both.by_lT - both.by_ll / 4 - both.by_TT - a10,
        )
        return np.array(alpha)


class _Screening(MeanFields):
    """The fields l and eta, at some points."""

    def __init__(self, theory: Debye, cloud: _Cloud, eta: Floats) -> None:
        self._theory, self._cloud = theory, cloud
        phi, atoms = cloud.phi, cloud.atoms
        self.potentials = theory.z_squared * -eta
        mu_by_l, self.enthalpies = np.zeros((2, *self.potentials.shape))
        self.potentials[atoms] -= phi.ln_q
        mu_by_l[atoms] = by_l = phi.by_L * -cloud.bound
        self.enthalpies[atoms] = phi.by_T + phi.by_L + by_l
        self._steepest = np.abs(by_l).max(axis=0, initial=0.0)
        self.potential_slopes = [mu_by_l, -theory.z_squared]

    def excess(self, x: Floats, ln_nkT: Floats) -> Excess:
        cloud, kT = self._cloud, BOLTZMANN * self._cloud.T
        self._s = s = self._theory.strength(x)
        self._x = x[cloud.atoms]
        self._phi = phi = cloud.phi_slopes(self._x)
        y, f = limiting_lowering(cloud.T, s * np.exp(ln_nkT) / kT), cloud.f_slopes
        # l moves an atom by its own slope, and eta by less than a few times gamma.
        self._weight = self._steepest + 4 * np.maximum(y / kT, cloud.gamma)
        d = phi.by_l + s * f.by_l
        fields = [np.log(y / RYDBERG), cloud.f + d / (2 * s)]
        self._enthalpy = s * f.by_T - d
        return Excess(np.array(fields), -d / 2, self._enthalpy)

    def excess_slopes(self, shifts: Floats, first: int) -> Excess:
        s, phi, f = self._s, self._phi, self._cloud.f_slopes
        # Those of the two parts of d. f is a function of gamma, which goes as exp(l) / T.
        of_levels, of_charges = -shifts[0], shifts[1] * -f.by_l
        of_levels[first] += phi.by_ll
        of_levels[TEMPERATURE] += phi.by_lT
        of_charges[first] += s * f.by_ll
        of_charges[TEMPERATURE] -= s * f.by_ll
        dl, deta = fields = np.empty(shifts.shape)
        np.multiply(shifts[1], -0.5 / s, out=dl)  # y goes as sqrt(s n / T)
        np.divide(of_levels / 2 - phi.by_l * dl, s, out=deta)
        dl[DENSITY] += 0.5
        dl[TEMPERATURE] -= 0.5
        deta[first] += f.by_l + f.by_ll / 2
        deta[TEMPERATURE] -= f.by_l + f.by_ll / 2
        enthalpy = -2 * of_charges - of_levels
        enthalpy[first] += phi.by_lT
        enthalpy[TEMPERATURE] += phi.by_T + phi.by_TT + self._enthalpy
        return Excess(fields, (of_levels + of_charges) * -0.5, enthalpy)

    def frozen_rows(self) -> Floats:
        return self._cloud.frozen_rows(self._x, self._s, self._phi)

    def weighted(self, changes: Floats) -> Floats:
        return np.array([changes[0] * np.minimum(self._weight, 1), changes[1]])


class _FrozenCharges:
    """The `FrozenTerm` of the charges."""

    def __init__(self, theory: Debye, x: Floats) -> None:
        self._theory, self._x, self._s = theory, x, theory.strength(x)
        self.T_critical = np.zeros(x.shape[1])
        self.n_critical = np.full(x.shape[1], np.inf)

    def isotherms(
        self, T: Floats, points: Integers
    ) -> Callable[[Floats, Integers], Floats]:
        def alpha(n: Floats, some: Integers) -> Floats:
            s = self._s[points[some]]
            y = limiting_lowering(T[some], s * n * AVOGADRO)
            cloud = _Cloud(self._theory, T[some], np.log(y / RYDBERG))
            x = self._x[cloud.atoms[:, None], points[some]]
            return cloud.frozen_rows(x, s, cloud.phi_slopes(x))

        return alpha
