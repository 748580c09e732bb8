"""A driver's unsteady expansion, the search from p4, and the driver's flags."""

import numpy as np
import pytest
from scipy.integrate import quad

import shockeq
from shockeq import load_mixture
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.frozen import Frozen
from shockeq.waves.flows import Flow
from tests.gases import IDEAL, gas_of

AIR = load_mixture("air", species="N2 O2 NO N O Ar CO2".split())


def at_rest(name, T, count):
    medium = Frozen.feed(gas_of(load_mixture(name), cold=True, real=False), count)
    state = medium(np.full(count, T), np.full(count, 1e6), np.arange(count))
    return Flow.at(medium, state)


def test_helium_gains_three_times_its_loss_of_sound_speed():
    p = np.geomspace(1e6, 1e-3, 50)
    T = 5000 * (p / 1e6) ** 0.4
    sound = np.sqrt(5 / 3 * GAS_CONSTANT / load_mixture("He").molar_mass * T)
    gained = at_rest("He", 5000.0, 50).fanned(p, "state 3").v
    np.testing.assert_allclose(gained, 3 * (sound[0] - sound), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", ["H2", "N2:1,CO2:1"])
def test_a_molecule_gains_riemanns_integral(name):
    flow = at_rest(name, 900.0, 1)

    def rate(T):
        state = flow.medium(np.array([T]), np.ones(1), np.arange(1))
        return (state.cp / state.sound_speed)[0]

    end = flow.fanned(np.array([0.05]), "state 3")
    assert end.state.T < 20
    expected = quad(rate, end.state.T[0], 900, points=[20], epsrel=1e-9)[0]
    assert end.v[0] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("area_ratio", [0.5, 1, 6])
def test_the_shock_from_p4_is_the_one_that_needs_it(area_ratio):
    tube = {"driver": load_mixture("H2"), "p1": 1e3, "area_ratio": area_ratio}
    us = np.geomspace(350, 3900, 12)
    p4 = shockeq.shock_tube(AIR, us=us, **tube).p4
    np.testing.assert_allclose(shockeq.shock_tube(AIR, p4=p4, **tube).us, us, rtol=1e-8)


@pytest.mark.parametrize(
    ("driver", "T4", "p1", "status"),
    [
        ("CO2", 298, 100, "slow;two-phase:CO2"),
        ("H2O", 298, 1e5, "two-phase:H2O"),
        ("H2", 5000, 1e3, "ok"),
        ("He", 5000, 1e5, "ok"),
        ("H2:2,O2:1,He:7", 298, 1e4, "ok"),
    ],
)
def test_a_driver_that_would_not_stay_as_it_is(driver, T4, p1, status):
    tube = shockeq.shock_tube(
        AIR, driver=load_mixture(driver), T4=T4, p1=p1, p4=5e5, **IDEAL
    )
    assert tube.status == status


def test_a_real_driver_that_cools_too_far_stays_a_flagged_vapour():
    tube = shockeq.shock_tube(AIR, driver=load_mixture("CO2"), p1=100, p4=5e5)
    assert tube.solved and tube.flags["two-phase:CO2"]


def test_a_real_driver_that_is_liquid_at_rest_says_so():
    tube = shockeq.shock_tube(AIR, driver=load_mixture("H2O"), p1=1e5, p4=5e5)
    assert tube.status.startswith("failed") and "would be liquid" in tube.status


def test_a_hot_driver_that_is_too_weak_fails_its_row():
    tube = shockeq.shock_tube(AIR, driver=load_mixture("Xe"), T4=2000, p1=100, us=5000)
    assert "no pressure of this driver is enough" in tube.status


def test_a_rise_that_must_have_been_meant_in_milliseconds_is_noted():
    with pytest.warns(shockeq.ShockeqWarning, match="11 times as high"):
        shockeq.normal_shock(AIR, p1=1e3, us=800, dp5_dt=20, at=0.5)
