"""Waves and drivers in a real gas. The references are CoolProp's, as real over ideal."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq import load_mixture
from tests import random_dense
from tests.random_gases import ATM, balance_error


def both(function, *arguments, **named):
    return [function(*arguments, **named, eos=eos) for eos in ("real", "ideal")]


@pytest.mark.parametrize(
    ("gas", "p1", "us", "real", "ideal"),
    [
        ("Ar", 20, 920, (1895.691, 84.76111, 190.0242), (1968.575, 86.39248, 210.8555)),
        ("CO2", 10, 930, (1134.911, 102.288, 367.3229), (1103.858, 93.76604, 449.6219)),
        (
            *("CH4:4,O2:8,Ar:88", 50, 630),
            *((854.2342, 68.23975, 305.6306), (897.9908, 72.24203, 371.121)),
        ),
    ],
)
def test_frozen_shocks(gas, p1, us, real, ideal):
    shots = both(
        shockeq.normal_shock,
        load_mixture(gas),
        T1=295,
        p1=p1 * ATM,
        us=us,
        gas="frozen",
    )
    ours = [(one.reflected.T, one.reflected.p, one.reflected.rho) for one in shots]
    assert np.divide(*ours) == approx(np.divide(real, ideal), rel=5e-4)


def test_rgfrosh():
    # Its test cases, after Davidson and Hanson 1996. It has Peng and Robinson's gas.
    shock = shockeq.normal_shock(
        load_mixture("N2"),
        T1=293,
        p1=10 * ATM,
        us=[762, 1523],
        gas="frozen",
    )
    assert shock.reflected.T == approx([809.0, 2286], rel=2e-3)
    assert shock.reflected.p == approx([1.99985e7, 1.451e8], rel=1e-2)


@pytest.mark.parametrize(
    ("driver", "gas", "p4", "p1", "us", "T3", "Z4"),
    [
        (
            "He",
            "Ar",
            100,
            10,
            666.0307 / 662.4191,
            226.313 / 225.523,
            16.53495 / 15.77147,
        ),
        (
            "N2",
            "N2",
            1500,
            50,
            636.7702 / 685.8733,
            180.694 / 169.576,
            1735.876 / 668.2402,
        ),
    ],
)
def test_drivers(driver, gas, p4, p1, us, T3, Z4):
    fills = {"T1": 295, "p1": p1 * ATM, "p4": p4 * ATM, "gas": "frozen"}
    real, ideal = both(
        shockeq.shock_tube, load_mixture(gas), driver=load_mixture(driver), **fills
    )
    assert (real.us / ideal.us, real.T3 / ideal.T3) == approx((us, T3), rel=1e-4)
    assert (real.compressibility4, ideal.compressibility4) == (
        approx(Z4, rel=1e-4),
        None,
    )


def test_a_dense_driver_is_no_reason_for_a_flag_in_either_model():
    shot = {"driver": load_mixture("He"), "p1": 1e4, "p4": 100 * ATM}
    real, ideal = both(shockeq.shock_tube, load_mixture("N2"), gas="frozen", **shot)
    assert real.compressibility4 > 1.04
    assert (real.status, ideal.status) == ("ok", "ok")


def test_a_driver_that_would_condense():
    tube = shockeq.shock_tube(
        load_mixture("Ar"),
        driver=load_mixture("CO2"),
        p1=2e5,
        mach=[1.5, 1.6, 2.5],
    )
    assert tube.status[0] == "ok"
    assert "two-phase:CO2" in tube.status[1]
    assert "is enough, as more would leave it too cold or liquid" in tube.status[2]


def test_a_thin_tube_is_the_ideal_one_and_a_dense_one_is_not():
    real, ideal = both(
        shockeq.shock_tube,
        load_mixture("Ar"),
        driver=load_mixture("He"),
        tailor=load_mixture("N2"),
        **{"T5": 1200, "p5": [10, 3e7], "gas": "frozen", "area_ratio": 1.5},
        **{"driver_length": 3, "driven_length": 5},
    )
    for name in ("p4", "tailor_fraction", "test_time", "us"):
        thin, dense = np.abs(getattr(real, name) / getattr(ideal, name) - 1)
        assert thin < 1e-6 < 5e-3 < dense, name
    assert set(real.ended_by) != {"contact surface"}


@pytest.mark.parametrize(
    "gas", ["equilibrium", "frozen", "vib-frozen", "vib-frozen,frozen"]
)
@pytest.mark.parametrize("aim", [{"T5": 1100}, {"mach": 2.5}])
def test_a_planned_shot_gives_what_was_wished(gas, aim):
    plan = shockeq.normal_shock(load_mixture("CO2:1,Ar:4"), p5=3e7, gas=gas, **aim)
    shock = shockeq.normal_shock(
        load_mixture("CO2:1,Ar:4"),
        p1=plan.initial.p,
        us=[plan.us],
        relax_to=1e7,
        gas=gas,
    )
    found = {"T5": shock.reflected.T, "mach": shock.mach1}
    assert [shock.reflected.p, found[min(aim)]] == approx(
        np.c_[[3e7, *aim.values()]], 1e-7
    )
    assert shock.relaxed.s == approx(shock.reflected.s, rel=1e-9)
    assert balance_error(shock) < 1e-8


def test_frozen_and_reacting_agree_where_nothing_reacts():
    reacting, frozen = (
        shockeq.normal_shock(load_mixture("N2:1,Ar:1"), p1=3e6, us=800, gas=gas)
        for gas in ("equilibrium", "frozen")
    )
    for name in ("T", "rho", "s", "cp_eq", "a_eq", "a_frozen"):
        assert getattr(reacting.reflected, name) == approx(
            getattr(frozen.reflected, name), 1e-8
        )


def test_a_detonation_is_the_slowest_wave():
    mixture = load_mixture("H2:2,O2:1,N2:4")
    wave, ideal = both(shockeq.detonation, mixture, p1=50 * ATM)
    assert wave.D_cj > 1.01 * ideal.D_cj
    us = wave.D_cj * np.array([0.9999, 1.0001])
    shock = shockeq.normal_shock(mixture, p1=50 * ATM, us=us, gas="equilibrium")
    assert shock.incident.solved.tolist() == [False, True]


@pytest.mark.parametrize("seed", range(10))
def test_random_shocks(seed):
    shock = random_dense.random_shocks(seed, 8)
    assert random_dense.unexplained(shock) == []
    assert balance_error(shock) < 1e-8


def test_a_log_with_error_bars_and_mach_numbers(run):
    Path("log.csv").write_text(
        "mixture,T1_K,p1_atm,Mach\nAr,295,20,2.5\nCO2,280,50,2\n"
    )
    run("shots log.csv --gas frozen --sigma-us 0.1% -o once.csv")
    shot, liquid = run("shots once.csv --gas frozen").rows
    assert float(shot["us_m_s"]) == approx(2.5 * 321.6357, rel=1e-4)
    assert "the fill would be liquid" in liquid["status"]
    us = float(shot["us_m_s"]) * np.array([0.999, 1.001])
    beside = shockeq.normal_shock(load_mixture("Ar"), T1=295, p1=20 * ATM, us=us)
    assert float(shot["T5_sigma_K"]) == approx(np.ptp(beside.reflected.T) / 2, rel=1e-4)
    assert "compressibility5" in shot
    assert "compressibility5" not in run("shots once.csv --eos ideal").rows[0]


@pytest.mark.parametrize(
    ("line", "tags"),
    [
        ("compose Ar --T 300 --p 50", [""]),
        ("flame H2 --phi 1 --p1 50", [""]),
        ("detonation H2 --phi 1 --p1 5", ["1", "2", "_vn"]),
        ("tube Ar --driver He --p1 1 --us 900", ["4", "1", "2", "5"]),
    ],
)
def test_the_columns_that_a_real_gas_adds(run, line, tags):
    (ideal,), (real,) = run(f"{line} --eos ideal").rows, run(line).rows
    assert [name for name in real if name not in ideal] == [
        f"compressibility{t}" for t in tags
    ]
    assert [name for name in real if name in ideal] == list(ideal)
