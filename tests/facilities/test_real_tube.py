"""Pistons, narrow drivers, boundary layers, relaxation and the drift of p5."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import shockeq
from tests.facilities import perfect
from tests.facilities.perfect import ARGON
from tests.gases import IDEAL

ATM = 101325.0
AIR, HELIUM, NITROGEN = map(shockeq.load_mixture, ("air", "He", "N2"))


def test_a_piston_keeps_the_entropy_whichever_end_is_given():
    shot = {"driver": HELIUM, "p1": 1e4, "piston_fill": 1e5, "gas": "frozen", **IDEAL}
    p4 = np.array([2e5, 3e7])
    found = shockeq.shock_tube(ARGON, p4=p4, **shot)
    assert found.T4 == approx(298.15 * (p4 / 1e5) ** 0.4)
    assert found.compression_ratio == approx((p4 / 1e5) ** 0.6)
    heated = shockeq.shock_tube(
        ARGON, driver=HELIUM, p1=1e4, p4=p4, T4=found.T4, gas="frozen", **IDEAL
    )
    assert found.us == approx(heated.us)
    assert shockeq.shock_tube(ARGON, us=found.us, **shot).p4 == approx(p4, rel=1e-6)
    for aim in ({"p4": 5e4}, {"mach": 1.2}):
        assert "nothing to compress" in shockeq.shock_tube(ARGON, **aim, **shot).status


def narrow_driver(u3, ratio):
    """p3 / p4 of a perfect monatomic gas, for u3 in units of a4, and which regime holds."""

    def mach_at(area, low, high):
        return brentq(lambda mach: perfect.area(mach) - area, low, high, xtol=1e-14)

    def at_exit(inlet, outlet):
        """The speed, the sound speed and the pressure, given two Mach numbers."""
        a = np.sqrt(perfect.warming(inlet) / perfect.warming(outlet)) / (1 + inlet / 3)
        return outlet * a, a, a**5

    def subsonic(inlet):
        return at_exit(inlet, mach_at(perfect.area(inlet) / ratio, 1e-9, 1))

    if u3 < subsonic(1)[0]:
        return subsonic(brentq(lambda m: subsonic(m)[0] - u3, 1e-6, 1, xtol=1e-14))[
            2
        ], 1
    u, a, p = at_exit(1, mach_at(1 / ratio, 1, 100))
    if u3 > u:
        return p * (1 - (u3 - u) / (3 * a)) ** 5, 4
    shock = 2 / 3 * (u - u3) / a + np.sqrt(1 + (2 / 3 * (u - u3) / a) ** 2)
    if shock * a < u:
        return p * perfect.shock_pressure(shock), 3
    return ratio * 0.75**4 / u3 * (0.75 - u3**2 / 3), 2


@pytest.mark.parametrize("ratio", [0.3, 0.8])
def test_a_narrow_driver_in_each_regime(ratio):
    mach = np.geomspace(1.05, 3.2, 30)
    found = shockeq.shock_tube(
        ARGON, driver=ARGON, p1=1e3, mach=mach, area_ratio=ratio, **IDEAL
    )
    u3 = found.v2_lab / perfect.sound(298.15)
    expected, regimes = np.transpose([narrow_driver(u, ratio) for u in u3])
    assert set(regimes) == {1, 2, 3, 4}
    assert found.incident.p / found.p4 == approx(expected, rel=1e-6)


def test_a_narrow_driver_joins_a_straight_one_and_has_no_test_time():
    shot = {"driver": NITROGEN, "p1": 1e4, "mach": [[1.3], [2.5]], "gas": "frozen"}
    p4 = shockeq.shock_tube(AIR, area_ratio=[0.5, 0.9999, 1], **shot).p4
    assert p4[:, 1] == approx(p4[:, 2], rel=1e-3) and (p4[:, 0] > p4[:, 2]).all()
    with pytest.raises(shockeq.InputError, match="narrower"):
        shockeq.shock_tube(
            AIR, area_ratio=0.5, driver_length=1, driven_length=5, **shot
        )


@pytest.mark.parametrize(
    ("gas", "p1", "us", "diameter", "run", "longest", "share"),
    [
        (AIR, 26.66, 1e4, 0.1016, 7.5, 0.150, 0.27),
        (ARGON, 1333.2, 1e3, 0.05, 5, 5.37, 0.68),
    ],
)
def test_mirels_gap(gas, p1, us, diameter, run, longest, share):
    """The formulas of CHEMKIN's SHOCK, worked out apart, with CEA's viscosity."""
    tube = {"driver": shockeq.Mixture("H2"), "T4": 3000, "driven_length": run}
    found = shockeq.shock_tube(
        gas, p1=p1, us=us, diameter=[diameter, 1e3], **tube, **IDEAL
    )
    ideal = run * found.initial.rho / found.incident.rho
    assert found.gap_max[0] == approx(longest, rel=0.02)
    assert found.gap / ideal == approx([share, 1], abs=0.01)
    assert found.test_time2 == approx(run / found.v2_lab - run / us)
    assert found.test_time2_mirels[1] == approx(found.test_time2[1], rel=1e-3)
    assert found.gap[0] < found.test_time2_mirels[0] * us < found.gap_max[0]


def test_a_turbulent_layer_is_flagged():
    """The first is Grogan and Ihme's shot, Shock Waves 30, 425 (2020)."""
    shot = {"T1": 292.05, "mach": 2.4, "gas": "frozen", "diameter": 0.1143}
    found = shockeq.shock_tube(
        NITROGEN, driver=NITROGEN, p1=[2026.5, 50], driven_length=9.73, **shot
    )
    assert found.flags["turbulent"].tolist() == [True, False]


def test_a_short_driver_ends_state_2_early():
    shot = {"driver": HELIUM, "p1": 1e4, "mach": 2, "driven_length": 8, "diameter": 1}
    found = shockeq.shock_tube(ARGON, driver_length=[0.1, 3, 100], **shot)
    assert found.test_time2[0] == 0 < found.test_time2[1] < found.test_time2[2]
    assert (found.test_time2_mirels <= found.test_time2).all()


def times(feed, **aim):
    shock = shockeq.normal_shock(shockeq.Mixture(feed), gas="frozen", **aim)
    return shock, shockeq.relaxation(shock)


def millikan_white(a, b, T):
    return np.exp(a * (T ** (-1 / 3) - b) - 18.42)


def test_the_times_of_nitrogen():
    """Millikan and White's, with the constants of Park 1993."""
    shock, found = times("N2", T5=[1000, 2000, 3000], p5=ATM)
    assert found.tau_vib5 == approx([65e-3, 0.68e-3, 74e-6], rel=0.01)
    two = shock.incident
    own = millikan_white(221, 0.029, two.T) * ATM / two.p
    assert found.tau_vib2_lab == approx(own * shock.initial.rho / two.rho, rel=1e-3)
    assert set(found.status) == {"ok"}


def test_rates_add_and_the_slowest_molecule_counts():
    by_atoms, by_itself = (
        millikan_white(72.4, 0.015, 3000),
        millikan_white(221, 0.029, 3000),
    )
    found = times("N2:8,O:2", T1=1000, T5=3000, p5=ATM)[1]
    assert found.tau_vib5 == approx(1 / (0.2 / by_atoms + 0.8 / by_itself), rel=1e-3)
    assert times("N2:79,O2:21", T5=3000, p5=ATM)[1].tau_vib5 == approx(74e-6, rel=0.15)
    trace = times("CO:1e-4,Ar:1", T5=3000, p5=ATM)[1]
    assert trace.tau_vib5 == approx(millikan_white(215, 0.0302, 3000), rel=1e-3)


def test_no_time_is_shorter_than_parks_limit():
    T = 30_000
    rate = ATM / (1.380649e-23 * T) * np.sqrt(8 * 8.31446 * T / (np.pi * 0.014007))
    limit = 1 / (rate * 3e-21 * (50_000 / T) ** 2)
    found = times("N2", T5=T, p5=ATM)[1]
    assert found.tau_vib5 == approx(limit + millikan_white(221, 0.029, T), rel=1e-3)


@pytest.mark.parametrize(
    ("feed", "has_a_time", "named"),
    [
        ("Ar", False, []),
        ("Cl2:1,Ar:9", True, []),
        ("N2:99,H2O:1", True, ["H2O"]),
        ("CH4:1,Ar:9", False, ["CH4"]),
        ("CO2:8,CO:1,O2:1", True, []),  # CO is the slowest, and its pair is known
        ("CO2:9,N2:1", True, ["CO2"]),
    ],
)
def test_species_with_no_constants_are_flagged(feed, has_a_time, named):
    found = times(feed, T5=1200, p5=ATM)[1]
    assert np.isfinite(found.tau_vib5) == has_a_time
    assert list(found.flags) == [f"estimated-relaxation:{name}" for name in named]


@pytest.mark.parametrize(
    ("gas", "ends"), [(NITROGEN, (1.33, 6.5)), (ARGON, (1.58, 2.8))]
)
def test_a_perfect_gas_bifurcates_between_marks_limits(gas, ends):
    mach = np.outer(ends, [0.98, 1.02]).ravel()
    shock = shockeq.normal_shock(
        gas, p1=1e3, mach=[*mach, 0.5], gas="vib-frozen", **IDEAL
    )
    assert shockeq.relaxation(shock).bifurcates == approx(
        [0, 1, 1, 0, np.nan], nan_ok=True
    )


def test_a_rising_p5_warms_the_gas_at_constant_entropy():
    shot, at = {"p1": 1e4, "us": 700, "dp5_dt": 60}, np.array([0, 2e-3])
    for solve in (shockeq.normal_shock, shockeq.reduce_shots):
        found = solve(ARGON, T1=295, at=at, **shot, **IDEAL)
        assert found.relaxed.T == approx(found.reflected.T * (1 + 60 * at) ** 0.4)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"dp5_dt": 20}, "dp5_dt with at"),
        ({"dp5_dt": 20, "at": 1e-3, "relax_to": 1e5}, "or else relax_to"),
        ({"dp5_dt": -600, "at": 2e-3}, "no pressure is left"),
        ({"piston_fill": 1e5, "T4": 900}, "Leave out T4"),
        ({"diameter": 0.1}, "needs driven_length"),
    ],
)
def test_wrong_arguments(given, message):
    with pytest.raises(shockeq.InputError, match=message):
        shockeq.shock_tube(ARGON, driver=HELIUM, p1=1e4, mach=2, **given)
