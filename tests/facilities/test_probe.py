"""Probes, wedges, cones and heat flux against closed forms, ESTCN and measurements."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import shockeq
from tests.facilities import perfect
from tests.facilities.perfect import ARGON, GAMMA
from tests.gases import IDEAL

AIR = shockeq.load_mixture("air")
AIR5 = shockeq.Mixture("N2:79,O2:21", species="N2 O2 NO N O".split())


def in_argon(mach, T=200.0, **more):
    return shockeq.probe(
        ARGON, T=T, p=100.0, v=mach * perfect.sound(T), **more, **IDEAL
    )


def turning(mach, beta):
    strength = (mach * np.sin(beta)) ** 2 - 1
    return np.arctan(
        2 / np.tan(beta) * strength / (mach**2 * (GAMMA + np.cos(2 * beta)) + 2)
    )


@pytest.mark.parametrize("T", [30.0, 200.0])
def test_rayleighs_pitot_formula(T):
    mach = np.array([1.0005, 1.2, 3, 6])
    found = in_argon(mach, T)
    assert found.pitot.p == approx(100 * perfect.rayleigh(mach), rel=1e-7)
    assert found.pitot.T == approx(T * perfect.warming(mach), rel=1e-7)
    assert found.shocked.p == approx(100 * perfect.shock_pressure(mach), rel=1e-7)


@pytest.mark.parametrize("gas", ["equilibrium", "frozen"])
def test_the_wedge_of_a_perfect_gas(gas):
    mach, beta = np.array([1.1, 2, 2, 5, 5]), np.radians([69, 30.05, 60, 12, 58])
    found = in_argon(mach, wedge=turning(mach, beta), gas=gas)
    assert found.shock_angle == approx(beta, rel=1e-7)
    assert found.surface.p == approx(
        100 * perfect.shock_pressure(mach * np.sin(beta)), rel=1e-7
    )
    largest = turning(mach, np.linspace(0.5, 1.5, 20_001)[:, None]).max(axis=0)
    assert found.max_angle == approx(largest, rel=1e-6)


def test_a_detached_shock_fails_and_gives_the_largest_angle():
    found = shockeq.probe(
        ARGON, T=300, p=1013.25, v=1000, wedge=np.radians([20, 28.5, 29]), **IDEAL
    )
    assert np.degrees(found.shock_angle[:2]) == approx([40.325, 60.161], abs=0.01)
    assert (
        found.status[2]
        == "failed: the shock detaches, as the largest angle is 28.647 degrees"
    )
    assert np.isfinite(found.max_angle + found.pitot.p).all()


@pytest.mark.parametrize(("mach", "beta"), [(1.3, 62), (2, 30.02), (3, 25), (6, 60)])
def test_the_cone_of_a_perfect_gas(mach, beta):
    """Taylor and Maccoll's equation in the angle, with speeds in units of the sound ahead."""
    beta, total = np.radians(beta), perfect.warming(mach)
    across = mach * np.sin(beta)

    def rates(t, y):
        U, V = y
        a2 = total - (U**2 + V**2) / 3
        return V, (U * V**2 - a2 * (2 * U + V / np.tan(t))) / (a2 - V**2)

    def surface(_, y):
        return y[1]

    surface.terminal = True
    start = mach * np.cos(beta), -(across**2 + 3) / (4 * across)
    path = solve_ivp(rates, (beta, 1e-3), start, events=surface, rtol=1e-11, atol=1e-13)
    found = in_argon(mach, cone=path.t[-1])
    assert found.shock_angle == approx(beta, rel=1e-6)
    assert found.v_surface / perfect.sound(200) == approx(path.y[0, -1], rel=1e-6)


def test_a_needle_has_the_pressure_of_slender_body_theory():
    angle, mach = np.radians([0.1, 0.5]), 2.0
    found = in_argon(mach, cone=angle, gas="frozen")
    coefficient = (found.surface.p / 100 - 1) / (GAMMA * mach**2 / 2)
    assert coefficient == approx(
        angle**2 * (2 * np.log(2 / (angle * 3**0.5)) - 1), rel=0.01
    )


def test_hot_air_meets_the_manual_of_estcn():
    stream = {"T": 1284, "p": 93_600, "v": 2950, "upstream": "equilibrium"}
    found = shockeq.probe(AIR5, **stream, cone=np.radians(15), **IDEAL)
    assert [found.pitot.p, found.pitot.T] == approx([2.1462e6, 3875.76], rel=0.005)
    assert found.surface.T == approx(1680.12, rel=0.005)
    assert np.degrees(found.shock_angle) == approx(21.0045, abs=0.05)


def test_a_subsonic_stream_fails():
    found = in_argon(np.array([0.9, 1.5]), cone=0.1, radius=0.01)
    assert "the stream is subsonic" in found.status[0]
    assert np.isnan([found.pitot.p[0], found.q[0]]).all() and found.status[1] == "ok"


def test_a_gas_that_burns_needs_an_angle_that_drives_its_detonation():
    stream = {"T": 300, "p": 1e4, "v": 3000, "wedge": np.radians([5, 35])}
    mixture = shockeq.Mixture(
        "H2:2,O2:1,N2:3.76", species="H2 O2 N2 H2O OH H O".split()
    )
    burnt = shockeq.probe(mixture, **stream, gas="equilibrium")
    assert "no shock stands" in burnt.status[0]
    slowest = shockeq.detonation(mixture, T1=300, p1=1e4).D_cj
    assert 3000 * np.sin(burnt.shock_angle[1]) > slowest
    assert shockeq.probe(mixture, **stream, gas="frozen").solved.all()


def test_the_heat_flux_meets_rose_and_stark():
    """Some of the points of their figure 12 (1958): cmHg, Mach number and kW/cm2."""
    p1, mach, q = np.transpose(
        [
            (0.1, 10.44, 2.45),
            (0.1, 14.04, 7.27),
            (1.0, 8.0, 3.17),
            (1.0, 10.67, 8.01),
            (1.0, 12.97, 12.62),
            (1.0, 14.94, 24.96),
            (10.0, 6.99, 4.91),
        ]
    )
    shot = shockeq.normal_shock(AIR, T1=296, p1=1333.22 * p1, mach=mach)
    stream = {"T": shot.incident.T, "p": shot.incident.p, "v": shot.v2_lab}
    found = shockeq.probe(
        AIR, **stream, upstream="equilibrium", radius=0.0066, T_wall=296
    )
    assert np.mean(found.q / 1e7 / q) == approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("gas", "K"), [("air", 0.1113), ("Ar", 0.1495), ("CO2", 0.1210)]
)
def test_the_heat_flux_is_near_that_of_sutton_and_graves(gas, K):
    """NASA TR R-376, table II."""
    mixture, radius = shockeq.load_mixture(gas), np.array([0.1, 0.4])
    found = shockeq.probe(mixture, T=298.15, p=300, v=2500, radius=radius)
    assert found.q == approx(
        K * np.sqrt(found.pitot.p / 101325 / radius) * 2500**2 / 2, rel=0.2
    )


def test_a_wall_at_the_pitot_temperature_takes_no_heat():
    stream = {"T": 250, "p": 100, "v": 4000, "radius": 0.1}
    cold = shockeq.probe(AIR5, **stream)
    assert abs(shockeq.probe(AIR5, **stream, T_wall=cold.pitot.T).q) < 1e-7 * cold.q


def test_the_heat_flux_of_ionized_or_rarefied_gas_is_flagged():
    found = shockeq.probe(AIR, T=250, p=[20, 20, 0.01], v=[7e3, 12e3, 7e3], radius=0.3)
    assert found.flags["rough-heat-flux"].tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"wedge": 0.1, "cone": 0.1}, "not both"),
        ({"wedge": 20}, "90 degrees"),
        ({"T_wall": 300}, "needs radius"),
        ({"upstream": "hot"}, "feed or equilibrium"),
        ({"gas": "frozen,equilibrium"}, "expected one of"),
    ],
)
def test_wrong_arguments(given, message):
    with pytest.raises(shockeq.InputError, match=message):
        in_argon(2, **given)


def test_steam_heats_a_wall_on_which_it_would_condense():
    stream = {"T": 410, "p": 3856, "v": 1500, "radius": 0.01}
    wet = shockeq.probe(shockeq.load_mixture("H2O"), **stream)
    dry = shockeq.probe(shockeq.load_mixture("H2O", condensed=False), **stream)
    assert (wet.q, wet.status) == (approx(dry.q, rel=1e-9), "rough-heat-flux")
