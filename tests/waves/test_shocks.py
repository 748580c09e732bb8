import pickle

import numpy as np
import pytest

from shockeq import (
    InputError,
    Mixture,
    detonation,
    equilibrate,
    load_mixture,
    normal_shock,
)
from tests.gases import IDEAL
from tests.random_gases import ATM, balance_error, random_shocks, unexplained

AIR = load_mixture("air")
ARGON = load_mixture("Ar")
LEAN = Mixture({"H2": 0.05, "O2": 0.05, "Ar": 0.9})
TORR = ATM / 760


def perfect_gas(gamma, mach):
    """p2/p1, T2/T1, p5/p1 and T5/T1 (Gaydon and Hurle 1963, chapter II)."""
    m, g = mach**2, gamma
    p2 = (2 * g * m - (g - 1)) / (g + 1)
    T2 = p2 * ((g - 1) * m + 2) / ((g + 1) * m)
    p5 = p2 * ((3 * g - 1) * m - 2 * (g - 1)) / ((g - 1) * m + 2)
    T5 = (
        (2 * (g - 1) * m + 3 - g) * ((3 * g - 1) * m - 2 * (g - 1)) / ((g + 1) ** 2 * m)
    )
    return p2, T2, p5, T5


@pytest.mark.parametrize(
    ("name", "gas", "gamma"),
    [
        ("Ar", "equilibrium", 5 / 3),
        ("He", "frozen", 5 / 3),
        ("CO2", "vib-frozen", 7 / 5),
        ("CH4", "vib-frozen", 4 / 3),
        ("C2N2", "vib-frozen", 7 / 5),  # has only a fit
    ],
)
def test_perfect_gases_meet_the_closed_forms(name, gas, gamma):
    mach = np.array([1.001, 1.1, 2, 3])
    shock = normal_shock(
        load_mixture(name), T1=300, p1=1e3, mach=mach, gas=gas, **IDEAL
    )
    two, five = shock.incident, shock.reflected
    ratios = [two.p / 1e3, two.T / 300, five.p / 1e3, five.T / 300]
    np.testing.assert_allclose(ratios, perfect_gas(gamma, mach), rtol=1e-7)


def test_argon_with_ions_allowed_is_not_fooled():
    shock = normal_shock(ARGON, T1=300, p1=1e3, us=800, **IDEAL)
    assert shock.incident.T == pytest.approx(830, abs=1)


def test_a_weak_shock_is_found_and_a_subsonic_row_fails_alone():
    weak = normal_shock(AIR, T1=300, p1=ATM, mach=1.001, **IDEAL)
    assert weak.incident.p / ATM - 1 == pytest.approx(
        perfect_gas(1.4, 1.001)[0] - 1, rel=2e-3
    )
    sweep = normal_shock(AIR, T1=300, p1=ATM, us=[300, 400], **IDEAL)
    assert sweep.status.tolist() == [
        "failed: no shock at or below the sound speed of 347.2 m/s",
        "ok",
    ]
    assert sweep.us[0] == 300
    assert np.isnan([sweep.incident.T[0], sweep.reflected.p[0], sweep.v2_lab[0]]).all()


def test_example_7_of_cea():
    # NASA RP-1311. The tolerances in this file are what docs/accuracy.md claims.
    shock = normal_shock(
        LEAN, T1=300, p1=10 * TORR, us=[1100, 1400], gas="equilibrium", **IDEAL
    )
    np.testing.assert_allclose(shock.incident.T, [1528.52, 2249.06], rtol=0.00075)
    np.testing.assert_allclose(shock.reflected.T, [2108.38, 3039.45], rtol=0.00075)
    np.testing.assert_allclose(shock.reflected.p, [25904, 92469], rtol=0.00075)
    assert balance_error(shock) < 1e-8


@pytest.mark.parametrize("aim", [{"us": 800}, {"T2": 1000}])
def test_a_burning_gas_below_its_cj_speed(aim):
    speed = detonation(LEAN, T1=300, p1=1e3).D_cj
    status = normal_shock(LEAN, T1=300, p1=1e3, gas="equilibrium", **aim).status
    assert status.startswith("failed")
    if "us" in aim:
        assert f"CJ speed of {speed:.1f} m/s" in status
        assert status.endswith("use gas='frozen'")
    assert normal_shock(LEAN, T1=300, p1=1e3, gas="frozen", **aim).status == "ok"


def test_just_above_the_cj_speed_the_shock_is_the_detonation():
    wave = detonation(LEAN, T1=300, p1=1e3)
    shock = normal_shock(
        LEAN,
        T1=300,
        p1=1e3,
        us=wave.D_cj * np.array([1 + 1e-7, 1 - 1e-4]),
        gas="equilibrium",
    )
    assert shock.solved.tolist() == [True, False]
    assert shock.incident.p[0] == pytest.approx(wave.burnt.p, rel=1e-3)


def test_a_reflected_wave_slower_than_a_detonation_is_flagged():
    gas = Mixture({"H2": 0.04, "O2": 0.02, "Ar": 0.94})
    shock = normal_shock(
        gas, T1=300, p1=1e3, us=[600, 700], gas="frozen,equilibrium", **IDEAL
    )
    assert shock.status.tolist() == ["weak-detonation", "ok"]
    np.testing.assert_allclose(
        shock.reflected.T, [1545.5, 1802.3], rtol=0.006
    )  # CEA 3.3.4


def test_state_2_is_kept_where_only_state_5_is_out_of_range():
    shock = normal_shock(AIR, p1=100, us=[40e3, 200e3])
    assert [status.split(";")[0] for status in shock.status] == [
        "failed: state 5 would be above 100000 K",
        "failed: state 2 would be above 100000 K",
    ]
    assert shock.incident.solved.tolist() == [True, False]


def test_hortons_table_4():
    # JPL TR 32-1425, the rows with anharmonic and electronic terms.
    gas = load_mixture("N2:74.96,O2:20.11,Ar:0.9,CO2:0.03,H2O:4")
    shock = normal_shock(
        gas, T1=300, p1=ATM / 1000, T2=[2000, 4000, 7000, 9000], **IDEAL
    )
    np.testing.assert_allclose(
        shock.us / 0.3048, [6754, 14200, 25300, 30960], rtol=0.00165
    )
    np.testing.assert_allclose(
        shock.incident.p / 101.325, [41.7, 197.1, 638.3, 954.4], rtol=0.00325
    )


def test_a_tunnels_reservoir_relaxed_to_its_measured_pressure():
    # The T4 example in the manual of ESTCN (Gas Dynamics Toolkit).
    air = Mixture({"N2": 0.79, "O2": 0.21}, species=["N2", "O2", "NO", "N", "O"])
    shock = normal_shock(air, T1=300, p1=125e3, us=2414, relax_to=34.37e6, **IDEAL)
    assert [shock.reflected.T, shock.reflected.p] == pytest.approx(
        [4529.8, 59.375e6], rel=0.00135
    )
    assert shock.relaxed.T == pytest.approx(4143.27, rel=0.00135)
    assert shock.relaxed.h - shock.initial.h == pytest.approx(5.43258e6, rel=0.00135)


@pytest.mark.parametrize(
    "gas", ["equilibrium", "frozen", "vib-frozen", "equilibrium,frozen"]
)
def test_relaxing_keeps_the_entropy(gas):
    shock = normal_shock(AIR, p1=1e3, us=4000, gas=gas, relax_to=[1e5, 1e7, 1e-15])
    np.testing.assert_allclose(shock.relaxed.s[:2], shock.reflected.s[:2], rtol=1e-9)
    assert shock.status[2].startswith("failed: the relaxed state would be below 100 K")


def test_the_two_shocks_take_their_own_models():
    both = normal_shock(AIR, p1=1e3, us=3500)
    mixed = normal_shock(AIR, p1=1e3, us=3500, gas=("equilibrium", "frozen"))
    assert mixed.gas == "equilibrium,frozen"
    np.testing.assert_allclose(mixed.reflected.x, both.incident.x)
    assert mixed.reflected.T > both.reflected.T + 1000
    state = equilibrate(AIR, T=both.reflected.T, p=both.reflected.p)
    np.testing.assert_allclose(both.reflected.n, state.n, rtol=1e-8)


def test_vibration_that_relaxes_only_behind_the_reflected_shock():
    nitrogen = load_mixture("N2")
    shock = normal_shock(
        nitrogen, T1=300, p1=1e3, mach=5, gas="vib-frozen,frozen", **IDEAL
    )
    assert shock.incident.T == pytest.approx(300 * perfect_gas(1.4, 5)[1])
    relaxed = equilibrate(
        Mixture({"N2": 1}, species=["N2"]), T=shock.reflected.T, p=1e5, **IDEAL
    )
    assert shock.reflected.h == pytest.approx(relaxed.h)


def test_vib_frozen_needs_the_shape_of_a_fitted_species(write_species):
    fit = "[fit]\nstandard_pressure = 1\n[[fit.ranges]]\nT = [200, 6000]\n"
    fit += "coefficients = [5, 0, 0, 0, 0, 0, 0]"
    folder = write_species("CO2", "C = 1, O = 2", fit, temperature=298.15)
    with pytest.raises(InputError, match="add linear = true"):
        normal_shock(
            load_mixture("CO2", species_dirs=folder), p1=1e3, mach=2, gas="vib-frozen"
        )


@pytest.mark.parametrize(
    ("mixture", "gas", "T5"),
    [
        (AIR, "equilibrium", [300, 1500, 7000, 40_000]),
        (ARGON, "equilibrium", [900, 12_000, 25_000, 95_000]),
        (LEAN, "frozen", [600, 1000, 1400, 3000]),
        (LEAN, "equilibrium", [2300, 2600, 3500, 5000]),
        (LEAN, "vib-frozen,frozen", [600, 1000, 1400, 3000]),
    ],
)
def test_a_planned_shot_gives_what_was_wished(mixture, gas, T5):
    p5 = np.array([1, 30, 0.1, 5]) * ATM
    plan = normal_shock(mixture, T5=T5, p5=p5, gas=gas)
    shot = normal_shock(mixture, p1=plan.initial.p, us=plan.us, gas=gas)
    np.testing.assert_allclose(
        [shot.reflected.T, shot.reflected.p], [T5, p5], rtol=1e-6
    )
    for given in (
        {"mach": shot.mach1, "p5": p5},
        {"T2": shot.incident.T, "p5": p5},
        {"T5": T5, "p1": plan.initial.p},
    ):
        again = normal_shock(mixture, gas=gas, **given)
        np.testing.assert_allclose(
            [again.us, again.initial.p], [plan.us, plan.initial.p], rtol=1e-6
        )


def test_wishes_that_no_shock_meets():
    plan = normal_shock(ARGON, T5=[250, 1000], p5=ATM)
    assert plan.status.tolist() == ["failed: T5 must be above T1", "ok"]
    assert np.isnan([plan.initial.p[0], plan.us[0]]).all()
    assert "sound speed" in normal_shock(ARGON, us=100, p5=ATM).status
    assert "above 100000 K" in normal_shock(ARGON, us=40e3, p5=ATM).status


@pytest.mark.parametrize("seed", range(20))
def test_random_shocks_close_their_balances(seed):
    shock = random_shocks(seed, 40)
    assert unexplained(shock) == []
    assert balance_error(shock) < 1e-8
    solved = shock.incident.solved
    assert (shock.incident.p > 1.001 * shock.initial.p)[solved].all()
    assert (shock.incident.s > shock.initial.s)[solved].all()


def test_arrays_broadcast_and_results_pickle():
    shock = normal_shock(ARGON, p1=[[1e2], [1e3]], us=[1000, 2000, 3000])
    assert shock.reflected.x.shape == (2, 3, len(ARGON.species))
    assert pickle.loads(pickle.dumps(shock)).status.shape == (2, 3)
    assert shock.relaxed is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"us": 1000}, "give one of p1, p5"),
        ({"p1": 1, "us": 1000, "mach": 2}, "not us and mach"),
        ({"p1": 1, "us": -5}, "us: -5 m/s is out of range"),
        ({"p1": 1, "us": 1000, "gas": "EE"}, "gas: expected"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        normal_shock(ARGON, **arguments)


@pytest.mark.parametrize(
    ("feed", "speed", "T", "p"),
    # NASA CEA 3.3.4, from 298.15 K and 1 atm.
    [
        ("H2:2,O2:1", 2836.2471, 3676.764, 1902587.6),
        ("CH4:1,O2:2,N2:7.52", 1802.9175, 2777.1965, 1739917.8),
    ],
)
def test_detonations_against_cea(feed, speed, T, p):
    mixture = load_mixture(feed)
    wave = detonation(mixture, p1=ATM, **IDEAL)
    assert wave.D_cj == pytest.approx(speed, rel=0.00125)
    assert [wave.burnt.T, wave.burnt.p] == pytest.approx([T, p], rel=0.00165)
    spike = normal_shock(mixture, p1=ATM, us=wave.D_cj, gas="frozen", **IDEAL).incident
    assert wave.von_neumann.p == pytest.approx(spike.p)


@pytest.mark.parametrize("feed", ["air", "Ar", "H2O", "N2O4"])
def test_a_gas_that_cannot_detonate_says_so(feed):
    wave = detonation(
        load_mixture(feed, exclude=["N2", "O2", "N2O"] if feed == "N2O4" else []),
        p1=1e3,
    )
    assert wave.status.startswith("failed: the mixture releases no heat")
    assert np.isnan([wave.D_cj, wave.von_neumann.T]).all()
