"""The real gas in equilibrium. Reference values are CoolProp's, unless a test says so."""

import numpy as np
import pytest
from pytest import approx

from shockeq import InputError, equilibrate, flame, load_mixture
from tests.gases import IDEAL

ATM = 101325.0


def real(text, **state):
    return equilibrate(load_mixture(text), **state)


@pytest.mark.parametrize(
    ("gas", "T", "p", "Z", "dh", "ds", "cp", "a"),
    [
        ("N2", 295, 300, 1.144861, -40342.12, -149.5638, 1.312816, 1.384356),
        ("H2O", 1000, 100, 0.9738916, -56499.27, -44.51052, 1.065980, 0.990391),
        ("Ar", 295, 100, 0.9505036, -18999.52, -52.16184, 1.262003, 1.049563),
    ],
)
def test_pure_gases_over_the_ideal_ones(gas, T, p, Z, dh, ds, cp, a):
    state, ideal = (
        real(gas, T=T, p=p * ATM),
        equilibrate(load_mixture(gas), T=T, p=p * ATM, **IDEAL),
    )
    assert (state.compressibility, ideal.rho / state.rho) == approx((Z, Z), rel=2e-5)
    assert (state.h - ideal.h, state.s - ideal.s) == approx((dh, ds), rel=1e-3)
    assert (state.cp_eq / ideal.cp_eq, state.a_eq / ideal.a_eq) == approx((cp, a), 2e-4)
    assert state.status == "ok"


@pytest.mark.parametrize(
    ("gas", "T", "p", "Z"),
    [
        ("H2:1,Ar:1e-200,N2:1e-200", 300, 5e7, 1.318),  # teqp alone gives NaN
        ("N2:0.999,SO2:0.001", 400, 2e7, 1.0925),  # a pair that it lacks
        ("H2", 1200, 1e8, 1.153),  # beyond the stated 1000 K
    ],
)
def test_awkward_mixtures(gas, T, p, Z):
    state = real(gas, T=T, p=p)
    assert (state.compressibility, state.status) == (approx(Z, abs=6e-4), "ok")


def test_ammonia_synthesis():
    # The fugacity coefficients of Dyson and Simon 1968, at T in K and p in atm.
    T, p = 700, 300
    N2 = 0.93431737 + 3.101804e-4 * T + 2.95896e-4 * p
    N2 += -2.707279e-7 * T**2 + 4.775207e-7 * p**2
    NH3 = 0.1438996 + 2.028538e-3 * T - 4.487672e-4 * p
    NH3 += -1.142945e-6 * T**2 + 2.761216e-7 * p**2
    H2 = np.exp(
        np.exp(0.541 - 3.8402 * T**0.125) * p
        - np.exp(-15.980 - 0.1263 * T**0.5) * p**2
        + 300 * np.exp(-5.941 - 0.011901 * T) * np.expm1(-p / 300)
    )
    # With Gillespie and Beattie's K, x / (1 - x)^2 = c gives 0.409.
    log_K = 2.6899 + 2001.6 / T - 2.691122 * np.log10(T) - 5.519265e-5 * T
    c = 10 ** (log_K + 1.848863e-7 * T**2) * p * np.sqrt(27 / 256 * N2 * H2**3) / NH3
    dense, ideal = (
        equilibrate(load_mixture("N2:1,H2:3"), T=T, p=p * ATM, eos=eos).to_dict()[
            "x_NH3"
        ]
        for eos in ("real", "ideal")
    )
    assert ideal < dense == approx(1 + (1 - np.sqrt(1 + 4 * c)) / (2 * c), rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_all_follows_from_one_free_energy(seed):
    rng, step = np.random.default_rng(seed), 1e-5
    gas = [
        "N2:1,H2:3",
        "H2:2,O2:1,Ar:3",
        "CH4:1,air:8",
        "CO2",
        "He:1,Xe:1",
        "NO:1,SF6:1",
    ][seed]
    T, p = rng.uniform(700, 7000, 5), ATM * 10 ** rng.uniform(1.5, 3.3, 5)
    state = real(gas, T=T, p=p)
    hot, cold = (real(gas, T=T * (1 + d), p=p) for d in (step, -step))
    high, low = (real(gas, T=T, p=p * (1 + d)) for d in (step, -step))
    assert (hot.h - cold.h) / (2 * step * T) == approx(state.cp_eq, rel=1e-6)
    assert (hot.s - cold.s) / (2 * step) == approx(state.cp_eq, rel=1e-6)
    # Maxwell's ds/dp = -dv/dT, and dg/dp = v.
    assert (high.s - low.s) / p == approx((1 / cold.rho - 1 / hot.rho) / T, rel=1e-6)
    dg = high.h - low.h - T * (high.s - low.s)
    assert dg / (2 * step * p) == approx(1 / state.rho, rel=1e-6)
    high, low = (real(gas, s=state.s, p=p * (1 + d)) for d in (10 * step, -10 * step))
    assert 20 * step / np.log(high.rho / low.rho) == approx(state.gamma_s, rel=1e-5)
    for pair in ("T rho", "p rho", "h p", "u rho", "s rho"):
        again = real(gas, **{name: getattr(state, name) for name in pair.split()})
        assert np.array([again.T, again.p, again.a_eq]) == approx(
            np.array([T, p, state.a_eq]), rel=1e-7
        )


def test_it_tends_to_the_ideal_gas_in_proportion_to_p():
    p = np.geomspace(1e5, 1, 6)
    state, ideal = (
        real("air", T=400, p=p),
        equilibrate(load_mixture("air"), T=400, p=p, **IDEAL),
    )
    for name in ("compressibility", "h", "cp_eq", "a_eq", "s"):
        slopes = (getattr(state, name) - getattr(ideal, name)) / p
        assert slopes == approx(slopes[0], rel=0.01)


def test_a_liquid_is_never_ok():
    # CO2 boils at 41.6 bar. Its equation has false roots at 484 and 755 kg/m3.
    state = real("CO2", T=280, p=[30e5, 41.5e5, 41.8e5, 50e5, 200e5])
    assert state.rho[0] == approx(72.805, rel=1e-4)
    assert state.status[:2].tolist() == ["ok", "ok"]
    assert all("liquid" in status for status in state.status[2:])
    assert not real("CO2", T=280, rho=[130, 300, 484, 755, 900]).solved.any()
    steam = real("H2O", T=500, p=[26.0e5, 26.8e5])  # it boils at 26.39 bar
    assert steam.status.tolist() == ["ok", "no-gas"]


def test_a_vapour_stays_where_no_phase_may_form_or_only_a_part_would_be_liquid():
    alone = equilibrate(load_mixture("CO2", condensed=False), T=280, p=41.8e5)
    assert (
        alone.status
        == real("CO2:99,N2:1", T=200, p=3e5).status[-13:]
        == "two-phase:CO2"
    )
    assert "liquid" in real("CO2:9999,N2:1", T=200, p=3e5).status
    # By Raoult's law, air at 100 K has its dew point at 5.5 bar, and is all liquid at 6.7.
    air = real("N2:79,O2:21", T=100, p=[5e5, 6.1e5, 7.2e5])
    assert air.status[0] == "ok" and air.solved.tolist() == [True, True, False]
    assert air.status[1].startswith("two-phase")


@pytest.mark.parametrize(
    ("gas", "p"),
    [
        ("He:1,Ne:1", 18430775.29),
        ("He:1,Ar:1", 17128034.39),
        ("Ne:1,Ar:1", 15905875.38),
    ],
)
def test_the_pairs_of_noble_gases(gas, p):
    """Tkaczuk et al. 2020, Table 8, at 200 K and 10 mol/dm3. Their R differs by 1e-6."""
    state = real(gas, T=200, rho=1e4 * load_mixture(gas).molar_mass)
    assert (state.p, state.status) == (approx(p, rel=5e-6), "ok")


def test_steam_with_carbon_dioxide_is_ideal_when_thin():
    mixture = load_mixture("CO2:1,H2O:1")
    thin, ideal = (equilibrate(mixture, T=500, p=1, **kind) for kind in ({}, IDEAL))
    assert thin.h == approx(ideal.h, abs=0.1)


def test_a_flame_of_a_liquid_fails_that_row_alone():
    burnt = flame(load_mixture("C3H8:9,O2:1"), p1=[ATM, 100 * ATM], eos="real")
    assert burnt.solved.tolist() == [True, False]
    assert "the fill would be liquid" in burnt.status[1]


@pytest.mark.parametrize(
    ("gas", "T", "p"),
    [
        ("SiH4", 300, (0.1, 10)),
        ("He:1,Kr:1", 300, (1, 100)),
        ("He:1,H2:1", 300, (1, 100)),
        ("CO", 400, (100, 3000)),
    ],
)
def test_what_no_equation_was_fitted_to_is_flagged(gas, T, p):
    mixture = load_mixture(gas, species=list(load_mixture(gas).composition))
    state = equilibrate(mixture, T=T, p=ATM * np.array(p), eos="real")
    assert state.flags["eos-range"].tolist() == [False, True]


def test_the_papers_methods_are_of_an_ideal_gas():
    with pytest.raises(InputError, match="exact method"):
        real("Ar", T=5000, p=ATM, method="saha", eos="real")
    assert real("Ar", T=5000, p=100 * ATM, method="saha").compressibility == 1
