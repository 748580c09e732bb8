"""The table of a driver's speeds, the search from p4, and the driver's flags."""

import numpy as np
import pytest
from scipy.integrate import quad

import shockeq
from shockeq import load_mixture
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.system import Material
from shockeq.facilities.driver.gas import driver_gas

AIR = load_mixture("air", species="N2 O2 NO N O Ar CO2".split())


def gas_of(name):
    mixture = load_mixture(name)
    return driver_gas(Material(mixture), mixture, np.zeros(1))


def test_helium_gains_three_times_its_loss_of_sound_speed():
    T = np.geomspace(1, 5000, 50)
    sound = np.sqrt(5 / 3 * GAS_CONSTANT / load_mixture("He").molar_mass * T)
    speeds = gas_of("He").speeds
    np.testing.assert_allclose(speeds(T), 3 * (sound - sound[0]), rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(speeds.rate(T), 3 * sound / np.sqrt(T), rtol=1e-8)


@pytest.mark.parametrize("name", ["H2", "N2:1,CO2:1"])
def test_a_molecule_gains_riemanns_integral(name):
    gas = gas_of(name)

    def rate(T):
        state = gas(np.array([T]), np.ones(1), np.arange(1))
        return (state.cp / state.sound_speed)[0]

    gained = np.diff(gas.speeds(np.array([8.0, 900.0])))[0]
    assert gained == pytest.approx(
        quad(rate, 8, 900, points=[20], epsrel=1e-9)[0], rel=1e-8
    )


@pytest.mark.parametrize("area_ratio", [0.5, 1, 6])
def test_the_shock_from_p4_is_the_one_that_needs_it(area_ratio):
    tube = {"driver": load_mixture("H2"), "p1": 1e3, "area_ratio": area_ratio}
    us = np.geomspace(350, 3900, 12)
    p4 = shockeq.shock_tube(AIR, us=us, **tube).p4
    np.testing.assert_allclose(shockeq.shock_tube(AIR, p4=p4, **tube).us, us, rtol=1e-8)


@pytest.mark.parametrize(
    ("driver", "T4", "p1", "status"),
    [
        ("CO2", 298, 100, "two-phase:CO2"),
        ("H2O", 298, 1e5, "two-phase:H2O"),
        ("H2", 5000, 1e3, "reacting-driver"),
        ("He", 5000, 1e5, "ok"),
        ("H2:2,O2:1,He:7", 298, 1e4, "ok"),
    ],
)
def test_a_driver_that_would_not_stay_as_it_is(driver, T4, p1, status):
    tube = shockeq.shock_tube(AIR, driver=load_mixture(driver), T4=T4, p1=p1, p4=5e5)
    assert tube.status == status


def test_a_hot_driver_that_is_too_weak_fails_its_row():
    tube = shockeq.shock_tube(AIR, driver=load_mixture("Xe"), T4=2000, p1=100, us=5000)
    assert "no pressure of this driver is enough" in tube.status


def test_a_rise_that_must_have_been_meant_in_milliseconds_is_noted():
    with pytest.warns(shockeq.ShockeqWarning, match="11 times as high"):
        shockeq.normal_shock(AIR, p1=1e3, us=800, dp5_dt=20, at=0.5)
