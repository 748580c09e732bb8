"""The forces between molecules, in a gas that reacts.

With the densities r_k = n sum_i w_ki x_i of the `fluids`, `mixing` gives psi = F_res / V R T.
The mean fields are the fluids' residual potentials mu_k = d psi / d r_k, and a species has
the potential sum_k w_ki mu_k. For a mole of gas, with psi' = d psi / d ln T,

    p / n R T - 1 = z = (r . mu - psi) / n,      U_res / R T = -psi' / n.
"""

from collections.abc import Iterable

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.nonideal.fluids import Fluids, fluids_of
from shockeq.equilibrium.nonideal.mixing import Blend
from shockeq.equilibrium.nonideal.residual import (
    DENSITY,
    TEMPERATURE,
    Excess,
    MeanFields,
    gas_at_pressure,
)
from shockeq.library.records import Species

# No false root of an equation is so near to the ideal gas.
_NEARLY_IDEAL = 0.02


class RealGas:
    """The `Forces` between the molecules of some species, which came from a feed."""

    def __init__(self, species: tuple[Species, ...], feed: Iterable[Species]) -> None:
        self._fluids = fluids_of(species, feed)
        self.fields = len(self._fluids.records)

    def start(
        self, T: Floats, x: Floats, p: Floats, fixed_volume: bool
    ) -> tuple[Floats, Floats]:
        """Return the fields of the ideal gas's composition, at the real gas's density."""
        blend, Z = self.frozen(x), np.ones(len(p))
        if not fixed_volume:
            Z += gas_at_pressure([blend], T, p, np.arange(len(p)), Z).a01
        return blend.potentials(T, p / (Z * GAS_CONSTANT * T)).mu, Z

    def at(self, T: Floats, fields: Floats) -> MeanFields:
        """Return the term at T (K)."""
        return _Potentials(self._fluids, T, fields)

    def frozen(self, x: Floats) -> Blend:
        """Return the term for the mole fractions x, species by points."""
        return Blend(self._fluids, x)


class _Potentials(MeanFields):
    """The fields mu_k, at some points."""

    def __init__(self, fluids: Fluids, T: Floats, fields: Floats) -> None:
        self._fluids, self._T = fluids, T
        self.potentials = fluids.weights.T @ fields
        self.potential_slopes = list(fluids.weights[..., None])

    def excess(self, x: Floats, ln_nkT: Floats) -> Excess:
        self._n = np.exp(ln_nkT) / (GAS_CONSTANT * self._T)
        self._blend = Blend(self._fluids, x)
        self._found = alpha, mu, *_ = self._blend.potentials(self._T, self._n)
        return Excess(mu, alpha.a01, alpha.a10 + alpha.a01)

    def excess_slopes(self, shifts: Floats, first: int) -> Excess:
        (alpha, _, by_amounts, by_T), amounts = self._found, self._blend.amounts
        squeezed = np.einsum("jkp,kp->jp", by_amounts, amounts)
        d_mu = np.einsum("jkp,ksp->jsp", by_amounts, shifts)
        d_mu[:, DENSITY] += squeezed
        d_mu[:, TEMPERATURE] += by_T
        # By Gibbs and Duhem, d(n z) = r . d mu - psi' d ln T.
        dz = np.einsum("kp,ksp->sp", amounts, d_mu)
        dz[DENSITY] -= alpha.a01
        dz[TEMPERATURE] += alpha.a10
        enthalpy = dz - np.einsum("kp,ksp->sp", by_T, shifts)
        enthalpy[DENSITY] += alpha.a11
        enthalpy[TEMPERATURE] += alpha.a01 - alpha.a20
        return Excess(d_mu, dz, enthalpy)

    def frozen_rows(self) -> Floats:
        return np.array(self._found.alpha)

    def in_range(self) -> Booleans:
        """Return where the density is the gas's, and no liquid's or false root."""
        T, alpha = self._T, self._found.alpha
        is_gas: Booleans = T >= self._blend.T_critical
        is_gas |= np.abs(alpha.a01) + np.abs(alpha.a02) < _NEARLY_IDEAL
        if len(cold := np.flatnonzero(~is_gas)):
            Z = 1 + alpha.a01[cold]
            p = Z * (self._n * GAS_CONSTANT * T)[cold]
            own = 1 + gas_at_pressure([self._blend], T[cold], p, cold, Z).a01
            is_gas[cold] = np.abs(own / Z - 1) < 1e-6
        return is_gas
