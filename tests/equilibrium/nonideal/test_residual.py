"""The iteration around the solver knows nothing of Debye theory.

Here it gets another residual energy, a second virial coefficient: F_res / N k T = b n,
with b falling as 1 / sqrt(T). Its one field is f = b n, and every mu_res / kT is 2 f.
"""

import numpy as np
import pytest
from scipy.constants import k

from shockeq import equilibrate, load_mixture
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.nonideal.residual import Alpha, Excess, MeanFields, Residual
from shockeq.equilibrium.problem import Problem
from tests.gases import IDEAL, gas_of

NITROGEN = load_mixture("N2", species=["N2", "N"])
T, P = np.array([300.0, 6000, 12_000]), np.array([2e7, 5e8, 1e9])


def virial(T):
    return 1e-27 / np.sqrt(T)


class Virial:
    fields = 1

    def start(self, T, x, p, fixed_volume):
        return np.zeros((1, len(p))), 1.0

    def at(self, T, fields):
        return Field(T, fields[0])


class Field(MeanFields):
    def __init__(self, T, f):
        self.T, self.f = T, f
        self.potentials = np.array([2 * f, 2 * f])
        self.potential_slopes = [np.full((2, 1), 2.0)]

    def frozen_rows(self):
        return np.outer(Alpha(a00=1, a01=1, a02=0, a10=0.5, a11=0.5, a20=-0.25), self.f)

    def excess(self, x, ln_nkT):
        self.bn = virial(self.T) * np.exp(ln_nkT) / (k * self.T)
        return Excess(np.array([self.bn]), self.f, 1.5 * self.f)

    def excess_slopes(self, shifts, first):
        df, d_ln_feed, d_ln_T = np.eye(3)[..., None]
        d_ln_N = shifts[0] / 2
        d_bn = self.bn * (d_ln_feed + d_ln_N - d_ln_T / 2)
        pressure = df + self.f * d_ln_N
        return Excess(d_bn[None], pressure, 1.5 * (pressure + self.f * d_ln_T))


def state_at(T, held, value):
    gas = gas_of(load_mixture("N2", species=["N2", "N"]))  # a new one, as it is changed
    gas.system.residual = Residual(molecules=Virial())
    return equilibrium_at(Problem.of(gas, T, held, value)).state


def test_the_pressure_and_the_fugacities_are_the_virial_ones():
    state = state_at(T, "p", P)
    n = state.rho * state.Z / NITROGEN.molar_mass * 6.02214076e23
    assert (virial(T) * n > 0.04).all()
    assert n * k * T * (1 + virial(T) * n) == pytest.approx(P, rel=1e-9)
    ideal = equilibrate(NITROGEN, T=T, p=n * k * T * np.exp(2 * virial(T) * n), **IDEAL)
    np.testing.assert_allclose(state.x.T, ideal.x, rtol=1e-8)
    assert state_at(T, "rho", state.rho).p == pytest.approx(P, rel=1e-9)


def test_the_derivatives_are_those_of_the_state():
    state, d = state_at(T, "p", P), 1e-5
    hot, cold = (state_at(T * np.exp(e), "p", P) for e in (d, -d))
    dense, thin = (state_at(T, "p", P * np.exp(e)) for e in (d, -d))
    for slope, difference in [
        (state.cp * T, hot.h - cold.h),
        (state.cp, hot.s - cold.s),
        (state.expansion, np.log(cold.rho / hot.rho)),
        (state.cp / (state.cv * state.gamma_s), np.log(dense.rho / thin.rho)),
    ]:
        assert slope == pytest.approx(difference / (2 * d), rel=1e-5)
