"""What the end wall does to a gas that burns."""

import pytest
from pytest import approx

import shockeq

ATM = 101325.0


@pytest.mark.parametrize("feed", ["H2:2,O2:1", "C2H2:3,O2:1"])
def test_a_reflected_detonation_stops_the_burnt_gas(feed):
    wave = shockeq.detonation(shockeq.load_mixture(feed), p1=[1e3, 1e5], reflected=True)
    two, five = wave.burnt, wave.reflected
    arriving = wave.D_cj * (1 - wave.initial.rho / two.rho) + wave.ur_lab
    assert two.rho * arriving == approx(five.rho * wave.ur_lab)
    assert two.p + two.rho * arriving**2 == approx(five.p + five.rho * wave.ur_lab**2)
    assert two.h + arriving**2 / 2 == approx(five.h + wave.ur_lab**2 / 2)
    assert (five.y_condensed > 0.1).all() == ("C" in feed)


def test_a_plan_below_the_heat_of_burning_says_so():
    gas = shockeq.load_mixture("CH4:4,O2:8,Ar:88")
    shot = shockeq.normal_shock(
        gas, T5=[1600, 2400], p5=300 * ATM, gas="frozen,equilibrium"
    )
    assert shot.status[0].startswith(
        "failed: the gas releases heat, and so is above that T5"
    )
    assert shot.solved[1]
