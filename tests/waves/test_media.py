"""Waves assume nothing of a gas but what its medium says.

The medium here is van der Waals's, p = R T / (v - b) - a / v^2, with a constant cv.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from shockeq import load_mixture
from shockeq.equilibrium.media import Medium, meeting
from shockeq.waves.expansions import at_pressure
from shockeq.waves.flows import Flow
from shockeq.waves.normal_waves import shock_at_piston_speed
from shockeq.waves.upstream import unreacted
from tests.gases import gas_of

R, CV, A, B = 297.0, 742.0, 60.0, 1.4e-3
HELIUM = gas_of(load_mixture("He"))  # lends the fields that no wave reads
ONE = np.arange(1)


def pressure(T, v):
    return R * T / (v - B) - A / v**2


def energy(T, v):
    return CV * T - A / v


def entropy(T, v):
    return CV * np.log(T) + R * np.log(v - B)


def volume(T, s):
    return B + np.exp((s - CV * np.log(T)) / R)


def sound_speed(T, v):
    return v * np.sqrt((1 + R / CV) * R * T / (v - B) ** 2 - 2 * A / v**3)


class VanDerWaals(Medium):
    thermo = unreacted(HELIUM, np.ones(1) * 300, np.ones(1)).thermo
    coldest = 60.0

    def __call__(self, T, p, points):
        v = B + R * T / p
        for _ in range(100):
            v = B + R * T / (p + A / v**2)
        return self.at_volume(T, v)

    def take(self, points):
        return self

    def at_volume(self, T, v):
        p, by_T = pressure(T, v), R / (v - B)
        by_v = 2 * A / v**3 - R * T / (v - B) ** 2
        return replace(
            unreacted(HELIUM, np.full(len(T), 300.0), np.ones(len(T))),
            **{"T": T, "p": p, "rho": 1 / v, "s": entropy(T, v)},
            h=energy(T, v) + p * v,
            cp=CV - T * by_T**2 / by_v,
            gamma_s=sound_speed(T, v) ** 2 / (p * v),
            adiabatic_gradient=p * by_T / (T * by_T**2 - CV * by_v),
        )


MEDIUM = VanDerWaals()
DENSE = MEDIUM(np.array([400.0]), np.array([3e7]), ONE)


def test_a_shock_meets_the_hugoniot():
    assert DENSE.p / (DENSE.rho * R * DENSE.T) > 1.2
    p1, v1, u = 3e7, 1 / DENSE.rho[0], 600.0

    def temperature(v):  # from momentum and mass
        return (p1 + u**2 / (v1 - v) + A / v**2) * (v - B) / R

    def excess(v):
        T = temperature(v)
        return energy(T, v) - energy(400, v1) - (p1 + pressure(T, v)) * (v1 - v) / 2

    v2 = brentq(excess, 1.01 * B, 0.99 * v1, xtol=1e-15)
    wave = shock_at_piston_speed(MEDIUM, DENSE, np.array([u]), "state 2")
    assert [wave.behind.T[0], wave.speed[0]] == pytest.approx(
        [temperature(v2), u * v1 / (v1 - v2)], rel=1e-9
    )


def test_an_isentrope_keeps_the_entropy():
    state, _ = at_pressure(MEDIUM, DENSE, np.array([2e6]), "the state")
    assert pressure(state.T, volume(state.T, DENSE.s)) == pytest.approx(2e6, rel=1e-9)


def test_a_dense_driver_follows_riemanns_integral():
    s, T3 = DENSE.s[0], 200.0

    def rate(T):  # a dv / v
        v = volume(T, s)
        return sound_speed(T, v) * CV / (R * T) * (v - B) / v

    u3, p3 = quad(rate, T3, 400, epsrel=1e-11)[0], pressure(T3, volume(T3, s))
    end = Flow.at(MEDIUM, DENSE).fanned(np.array([p3]), "state 3")
    assert [end.v[0], end.state.T[0]] == pytest.approx([u3, T3], rel=1e-8)


def test_a_medium_answers_at_an_enthalpy():
    T, v = 250.0, 0.02
    p = pressure(T, v)
    condition = meeting("h", np.array([energy(T, v) + p * v]))
    state, _ = MEDIUM.where(condition, np.array([p]), np.array([2000.0]), ONE, "T")
    assert [state.T[0], state.rho[0]] == pytest.approx([T, 1 / v], rel=1e-9)
