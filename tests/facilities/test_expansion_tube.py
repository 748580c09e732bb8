"""Expansion tubes against closed forms and PITOT."""

import numpy as np
import pytest
from pytest import approx

import shockeq
from tests.facilities import perfect
from tests.facilities.perfect import ARGON
from tests.gases import IDEAL

AIR = shockeq.load_mixture("air")
SHOT = {"T1": 200.0, "p1": 1e4, "mach": 2.2}


@pytest.mark.parametrize("flow", ["equilibrium", "frozen"])
def test_the_unsteady_expansion_of_a_perfect_gas(flow):
    two = shockeq.normal_shock(ARGON, **SHOT, **IDEAL)
    a2, share = perfect.sound(two.incident.T), np.array([0.85, 0.6, 0.1])
    v7 = two.v2_lab + 3 * a2 * (1 - share)
    found = shockeq.expansion_tube(
        ARGON, **SHOT, us2=v7, length=4, area_ratio=1.5, flow=flow, **IDEAL
    )
    assert found.expanded.T == approx(two.incident.T * share**2, rel=1e-7)
    assert found.expanded.p == approx(two.incident.p * share**5, rel=1e-7)
    assert found.pitot.p == approx(
        found.expanded.p * perfect.rayleigh(found.mach7), rel=1e-7
    )
    assert found.test_time == approx(4 / (v7 - a2 * share) - 4 / v7, rel=1e-6)
    assert perfect.area(found.mach8) == approx(
        1.5 * perfect.area(found.mach7), rel=1e-7
    )


def test_matched_gases_share_their_pressure_and_speed():
    fills = np.array([1e-2, 10, 1e3])
    found = shockeq.expansion_tube(
        ARGON, **SHOT, accelerator=ARGON, p_accelerator=fills, gas="frozen", **IDEAL
    )
    mach = found.us2 / perfect.sound(200)
    assert found.expanded.p == approx(fills * perfect.shock_pressure(mach), rel=1e-6)
    assert found.v7 == approx(0.75 * found.us2 * (1 - mach**-2), rel=1e-6)
    gain = 3 * (perfect.sound(found.incident.T) - perfect.sound(found.expanded.T))
    assert found.v7 == approx(found.v2_lab + gain, rel=1e-6)


def test_the_x2_tube_meets_pitot():
    """The condition that comes with gdtk's example of that tube."""
    shot = {"p1": 3e3, "us": 4237.22}
    us2 = shockeq.expansion_tube(
        AIR, **shot, accelerator=AIR, p_accelerator=10, **IDEAL
    ).us2
    assert us2 == approx(8507.48, rel=1e-3)
    found = shockeq.expansion_tube(
        AIR, **shot, us2=us2, area_ratio=5.64, length=5.167, **IDEAL
    )
    ours = found.expanded.T, found.expanded.p, found.exit.T, found.exit.p, found.v8
    assert ours == approx((2674.1, 4536.8, 2013.0, 577.07, 8672.2), rel=0.015)
    assert [found.exit_pitot.p, found.test_time] == approx([73012, 76.73e-6], rel=0.015)


def test_the_speed_is_right_across_a_plateau():
    """On any isentrope, the gain is the sum of the roots of -dp dv."""
    dusty = shockeq.Mixture(
        "Al2O3(a):1,Ar:30", species=["Ar", "O2", "Al", "Al2O3(a)", "Al2O3(L)"]
    )
    found = shockeq.expansion_tube(dusty, p1=1e4, T2=2600, us2=2200)
    p = np.geomspace(found.incident.p, found.expanded.p, 300)
    path = shockeq.equilibrate(dusty, s=found.incident.s, p=p)
    assert path.T[0] > 2327 > path.T[-1]
    gain = np.sqrt(-np.diff(p) * np.diff(1 / path.rho)).sum()
    assert found.v7 - found.v2_lab == approx(gain, rel=1e-3)


def test_what_cannot_expand_says_why():
    slow, fast = shockeq.expansion_tube(ARGON, **SHOT, us2=[200, 5000]).status
    assert "us2 must be above" in slow and "state 7 would be liquid" in fast
    ideal = shockeq.expansion_tube(ARGON, **SHOT, us2=5000, **IDEAL)
    assert "cannot reach" in ideal.status
    dense = shockeq.expansion_tube(ARGON, **SHOT, accelerator=ARGON, p_accelerator=2e4)
    assert "too dense" in dense.status
    weak = shockeq.expansion_tube(ARGON, p1=1e4, mach=1.2, us2=120, length=3)
    assert "state 7 is subsonic" in weak.status and weak.expanded.solved


@pytest.mark.parametrize(
    "given", [{}, {"accelerator": ARGON}, {"us2": 2e3, "p_accelerator": 9}]
)
def test_the_second_shock_must_be_fixed(given):
    with pytest.raises(shockeq.InputError, match="accelerator with p_accelerator"):
        shockeq.expansion_tube(ARGON, **SHOT, **given)


def test_a_second_shock_that_the_test_gas_cannot_have_reached_is_flagged():
    helium = {"accelerator": shockeq.load_mixture("He"), "p_accelerator": 100}
    found = shockeq.expansion_tube(AIR, p1=3e3, us=2000, us2=[4400, 5186], **helium)
    assert found.flags["unmatched"].tolist() == [False, True]
    assert found.expanded.p[1] < found.accelerated.p[1] / 100
