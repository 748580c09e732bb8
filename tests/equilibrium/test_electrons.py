"""States that are given by their electron density."""

import warnings

import numpy as np
import pytest

from shockeq import Mixture, ShockeqWarning, equilibrate, load_mixture, partition

ATM = 101325.0


@pytest.mark.parametrize("name", ["Ar", "air", "He", "Ar:1,Cs:1e-3"])
def test_the_coolest_temperature_that_has_a_pressure_and_an_electron_density(name):
    rng, gas = np.random.default_rng(0), load_mixture(name)
    T, p = 10 ** rng.uniform(3.4, 4.9, 12), ATM * rng.choice([0.01, 10], 12)
    ne = equilibrate(gas, T=T, p=p).ne
    with warnings.catch_warnings(action="ignore"):
        found = equilibrate(gas, p=p, ne=ne)
    assert found.ne == pytest.approx(ne) == equilibrate(gas, T=found.T, p=p).ne
    assert (found.T < T * (1 + 1e-6)).all()
    cooler = equilibrate(gas, T=found.T * np.linspace(0.1, 0.99, 30)[:, None], p=p)
    assert (cooler.ne < ne).all()


def test_a_hotter_gas_that_fits_is_told_of():
    argon = load_mixture("Ar")
    ne = equilibrate(argon, T=20_000, p=ATM).ne
    with pytest.warns(ShockeqWarning, match="too: 20000 K beside 1"):
        assert equilibrate(argon, p=ATM, ne=ne).T < 17_000


def test_the_peak_of_the_electrons_is_reached_and_not_passed():
    argon = load_mixture("Ar")
    peak = equilibrate(argon, T=np.arange(15_000, 19_000, 10), p=ATM).ne.max()
    with pytest.warns(ShockeqWarning):
        found = equilibrate(argon, p=ATM, ne=peak * np.array([0.9999, 1.001]))
    assert found.solved[0] and "no temperature gives" in found.status[1]


def test_each_feed_has_its_own_temperature():
    gas = Mixture({"Ar": 1, "Cs": [1e-2, 1e-3]})
    found = equilibrate(gas, p=ATM, ne=1e20)
    assert found.T[0] < found.T[1]
    assert equilibrate(gas, T=found.T, p=ATM).ne == pytest.approx(1e20)


def test_a_higher_pressure_that_fits_is_told_of():
    air = load_mixture("air")
    ne = equilibrate(air, T=1900, p=30 * ATM).ne
    with pytest.warns(ShockeqWarning, match="a higher pressure"):
        assert equilibrate(air, T=1900, ne=ne).p < 9 * ATM


def test_a_partition_function_that_its_cutoff_decides_is_flagged():
    T = np.array([3000, 5000, 10_000])
    usual, whole = partition("Na", T), partition("Na", T, cutoff="all")
    assert usual.flags["cutoff"].tolist() == [False, False, True]
    assert (usual.flags["cutoff"] == (whole.Q_int > 1.1 * usual.Q_int)).all()


def test_a_seed_needs_no_carrier_and_states_no_error_of_its_own(run, examples):
    (row,) = run("shock examples/seeded-argon.toml --p1 10torr --us 1600").rows
    assert row["status"] == "ok"
    assert "condensed:Fe" in run("shock Ar:9,Fe:1 --p1 10torr --us 1600").stdout
    (row,) = run("compose Ar:1,Fe:1e-4 --T 6000 --p 1 --uncertainty").rows
    assert row["relsigma_Fe"] == row["relsigma_e-"] == "" != row["relsigma_Ar"]
