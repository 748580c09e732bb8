"""The papers' ways to a composition, against their tables and the exact solver."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from shockeq import (
    InputError,
    boundaries,
    equilibrate,
    load_mixture,
    normal_shock,
    partition,
)
from shockeq.core.constants import BOLTZMANN, GAS_CONSTANT
from shockeq.equilibrium.papers import rich_flagg
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.mixture import contents_of
from tests.gases import IDEAL

ATM = 101325.0
EXAMPLES = Path(__file__).parents[3] / "examples"

# Miner 1968, Table I: T (K), p (atm), and mol of electrons in 1010 g, exact and by Saha.
MINER = np.array(
    [
        (3000, 0.01, 6.8895e-06, 9.8034e-07),
        (3000, 10, 2.2749e-07, 5.9302e-08),
        (4000, 1, 1.2073e-04, 2.4264e-05),
        (5000, 0.01, 5.1597e-03, 1.0659e-03),
        (6000, 10, 4.6536e-03, 1.1410e-03),
        (7000, 1, 3.4516e-02, 2.2849e-02),
        (9000, 0.01, 5.8516, 5.8310),
        (10000, 1, 1.6738, 1.6620),
    ]
)


def miners_electrons(method, model, folders):
    air = load_mixture(
        EXAMPLES / "miner-wet-air.toml", species_dirs=folders, condensed=False
    )
    T, p = MINER[:, 0], MINER[:, 1] * ATM
    state = equilibrate(air, T=T, p=p, method=method, model=model, **IDEAL)
    return 1.01 * state.molkg[:, state.species.index("e-")]


@pytest.mark.parametrize(("method", "column"), [("exact", 2), ("saha", 3)])
def test_miners_electrons_with_his_heats(method, column):
    ours = miners_electrons(method, "miner", EXAMPLES / "papers" / "miner")
    np.testing.assert_allclose(ours, MINER[:, column], rtol=0.07)
    np.testing.assert_allclose(ours[-2:], MINER[-2:, column], rtol=0.02)


def test_miners_saha_electrons_with_the_bundled_data():
    np.testing.assert_allclose(
        miners_electrons("saha", "best", ()), MINER[:, 3], rtol=0.15
    )


@pytest.mark.parametrize(
    ("model", "speeds", "ratios"),
    [
        ("rrho", [10_520, 20_000, 29_160], [106.6, 394.7, 849.0]),
        ("rrho-electronic", [10_550, 19_990, 29_150], [107.1, 394.2, 848.7]),
        ("horton", [10_550, 19_950, 29_110], [107.2, 392.8, 846.3]),
    ],
)
def test_hortons_shocks_at_each_level(model, speeds, ratios):
    """His Table 4, in ft/s."""
    air = load_mixture(EXAMPLES / "horton-wet-air.toml", condensed=False)
    wave = normal_shock(
        air, T1=300, p1=ATM / 1000, T2=[3000, 6000, 8000], model=model, **IDEAL
    )
    np.testing.assert_allclose(wave.us / 0.3048, speeds, rtol=0.01)
    np.testing.assert_allclose(wave.incident.p / wave.initial.p, ratios, rtol=0.01)


@pytest.mark.parametrize(
    ("name", "limits"), [("N2", [7032, 9065, 10_554]), ("O2", [5211, 6879, 8167])]
)
def test_the_end_of_dissociation(name, limits):
    """Harrison's Eq. 93, worked with the NASA Glenn data."""
    found = boundaries(load_mixture(name), p=np.array([0.01, 1, 10]) * ATM)
    np.testing.assert_allclose(found.T[:, 0], limits, rtol=0.01)


def stage(names, n, T, p):
    """Return the mole fractions of what stage n uses and makes, from mass action."""

    def g(name):
        heat = open_catalogue().load(name).formation.enthalpy / (GAS_CONSTANT * T)
        return heat - partition(name, T, p0=p).minus_G_H0_over_RT

    if n == 0:
        K = np.exp(g(names[0]) - 2 * g(names[1]))
        made = brentq(lambda x: x * x - K * (1 - x), 0, 1, xtol=1e-15)
        return 1 - made, made
    K = np.exp(g(names[n]) - g(names[n + 1]) - g("e-"))
    a = brentq(lambda a: a * (n - 1 + a) - K * (1 - a) * (n + a), 0, 1, xtol=1e-15)
    return (1 - a) / (n + a), a / (n + a)


@pytest.mark.parametrize("p", [10.0, ATM, 30 * ATM])
@pytest.mark.parametrize("atom", ["N", "O"])
def test_each_boundary_is_where_the_stages_cross(atom, p):
    names = [f"{atom}2", atom, f"{atom}+", *(f"{atom}+{z}" for z in (2, 3, 4))]
    limits = boundaries(load_mixture(names[0]), p=p, stages=3).T
    for n, limit in enumerate(limits):
        crossing = brentq(
            lambda T, n=n: stage(names, n, T, p)[1] - stage(names, n + 1, T, p)[0],
            0.85 * limit,
            1.15 * limit,
        )
        assert limit == pytest.approx(crossing, rel=1e-7)


def test_an_atomic_gas_has_no_end_of_dissociation():
    found = boundaries(load_mixture("Ne"), p=ATM)
    assert np.isnan(found.T[0])
    assert found.T[1] > 0
    assert found.status == "ok"


@pytest.mark.parametrize(
    ("method", "tolerance"), [("staged", 0.01), ("staged-ideal", 0.08)]
)
def test_stages_are_good_at_low_pressure(method, tolerance):
    gas, T = load_mixture("N2"), np.geomspace(3000, 40_000, 60)
    staged, exact = (
        equilibrate(gas, T=T, p=100.0, method=m, **IDEAL) for m in (method, "exact")
    )
    np.testing.assert_allclose(staged.Z, exact.Z, rtol=tolerance)


def test_the_ideal_dissociating_gas_has_one_characteristic_density():
    state = equilibrate(
        load_mixture("O2"), T=[3000, 3500, 4500], p=ATM, method="staged-ideal"
    )
    alpha = state.Z - 1
    D = 2 * open_catalogue().load("O").formation.enthalpy / GAS_CONSTANT
    rho_d = state.rho * alpha**2 / (1 - alpha) * np.exp(D / state.T)
    np.testing.assert_allclose(rho_d, rho_d[0], rtol=1e-6)


@pytest.mark.parametrize(
    "feed", ["Ar:1,Fe:1e-3", "Ar:1,CH4:0.01", "Ar:0.98,H2O:0.01,Ca:1e-4,N2:0.01"]
)
def test_rich_and_flaggs_iteration_finds_the_equilibrium(feed):
    gas, T = load_mixture(feed, condensed=False), np.linspace(3500, 7500, 5)
    p = np.array([[5e24], [1e26]]) * BOLTZMANN * T
    theirs, exact = (
        equilibrate(gas, T=T, p=p, method=m, **IDEAL) for m in ("rich-flagg", "exact")
    )
    np.testing.assert_allclose(theirs.x, exact.x, rtol=2e-3, atol=1e-25)
    assert (theirs.iterations >= 1).all()


def test_an_iteration_that_does_not_converge_is_marked_failed(monkeypatch):
    monkeypatch.setattr(rich_flagg, "_MOST_ITERATIONS", 2)
    state = equilibrate(
        load_mixture("Ar:1,CO:0.01"), T=3500, p=ATM, method="rich-flagg"
    )
    assert state.status == "failed: the rich-flagg method did not converge"
    assert np.isnan(state.x).all()


@pytest.mark.parametrize("method", ["saha", "staged", "staged-ideal", "rich-flagg"])
def test_methods_keep_mass_and_charge_and_give_their_own_cp(method):
    gas, T = load_mixture("N2"), np.array([4000.0, 7000, 13_000])
    state, hot, cold = (
        equilibrate(gas, T=T + step, p=ATM, method=method) for step in (0, 0.01, -0.01)
    )
    np.testing.assert_allclose(state.y.sum(axis=1), 1, rtol=1e-9)
    np.testing.assert_allclose(
        state.x @ [s.charge for s in contents_of(gas).products], 0, atol=1e-10
    )
    np.testing.assert_allclose((hot.h - cold.h) / 0.02, state.cp_eq, rtol=1e-4)


@pytest.mark.parametrize(
    ("feed", "arguments", "words"),
    [
        ("air", {"T": 5000, "method": "staged"}, "one element"),
        ("N2", {"h": 0, "method": "saha"}, "needs the state as T and p"),
        ("N2", {"T": 5000, "method": "saha", "eos": "real"}, "exact method"),
        ("N2", {"T": 5000, "method": "saha", "plasma": "debye"}, "exact method"),
        ("N2", {"T": 5000, "method": "guess"}, "expected one of exact"),
    ],
)
def test_refusals(feed, arguments, words):
    with pytest.raises(InputError, match=words):
        equilibrate(load_mixture(feed), p=ATM, **arguments)
