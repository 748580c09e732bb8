"""How soon equilibrium is reached."""

import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq.waves.rates.approach import is_slow, time_to_equilibrium

TORR = 101325 / 760
AIR = "N2:79,O2:21"
IDEAL = {"eos": "ideal", "plasma": "ideal"}


def shocked(feed, species=None, **aim):
    return shockeq.normal_shock(shockeq.load_mixture(feed, species=species), **aim)


def time2(shock):
    return time_to_equilibrium(shock.initial, shock.incident)


def length(shock):
    return time2(shock) * np.ravel(shock.us - shock.v2_lab)


def within(factor, expected):
    return approx(np.log(expected), abs=np.log(factor))


@pytest.mark.parametrize(
    ("feed", "torr", "us", "metres"),
    [
        ("N2", [1], [6400], [0.04]),
        (AIR, [50, 10, 1, 1], [2400, 2500, 3000, 4000], [0.132, 0.522, 1.7, 0.115]),
        ("air", [1, 0.1], [3000, 6000], [1.7, 0.208]),
        ("venus", [10, 1, 1], [2200, 3000, 4000], [22.7, 3.75, 0.158]),
    ],
)
def test_lengths_against_cantera(feed, torr, us, metres):
    """Cantera 3.2.0's reactor at constant pressure, on Park's neutral reactions."""
    shock = shocked(feed, p1=np.array(torr) * TORR, us=us)
    assert np.log(length(shock)) == within(1.7, metres)


@pytest.mark.parametrize(
    ("feed", "us", "seconds"), [(AIR, 2000, 2.89e-5), ("venus", 1800, 5.91e-4)]
)
def test_times_at_the_end_wall_against_cantera(feed, us, seconds):
    shock = shocked(feed, p1=10 * TORR, us=us, **IDEAL)
    found = time_to_equilibrium(shock.incident, shock.reflected)
    assert np.log(found) == within(1.7, [seconds])


def test_ionizing_argon_against_measurement():
    """Glass and Liu 1978, figure 7: 90 % of the peak is reached at 1.78 cm."""
    shock = shocked("Ar", T1=296.6, p1=682.666, mach=16.5)
    assert np.log(length(shock)) == within(1.3, [0.0178])


def test_ionizing_air_against_panesi():
    """Fire II at 1634 s, in his thesis."""
    assert np.log(length(shocked(AIR, T1=195, p1=2, us=11360))) == within(1.3, [0.019])


def test_vibration_alone_is_landau_and_tellers_decay():
    """A harmonic N2, with Millikan and White's time."""
    shock = shocked("N2", p1=10 * TORR, us=2000)
    T, p, theta = shock.incident.T, shock.incident.p, 3353
    cp = 3.5 + (theta / (2 * T) / np.sinh(theta / (2 * T))) ** 2
    lag = theta / np.expm1(theta / T) / (cp * T)
    tau = np.exp(221 * (T ** (-1 / 3) - 0.029) - 18.42) * 101325 / p
    assert time2(shock) == approx([tau * np.log(1.25 * lag / 0.02)], rel=0.03)


@pytest.mark.parametrize(("feed", "us"), [("N2", 1800), ("Ar:98,O2:2", 2400)])
def test_binary_scaling(feed, us):
    """It holds where pressure cannot move the end: no molecule splits, or all do."""
    p1 = np.array([10.0, 100.0])
    thin, dense = length(shocked(feed, p1=p1, us=us)) * p1
    assert 0 < thin == approx(dense, rel=0.02)


@pytest.mark.parametrize(
    ("feed", "us", "expected"),
    [
        ("Ar", 1500, 0.0),
        ("air", 450, 0.0),
        ("Ar:0.9999,Fe:1e-4", 2300, 0.0),
        ("Ar:0.9995,Cs:5e-4", 2300, np.nan),  # the seed gives the electrons
        ("Ar", 15_000, np.nan),  # and here second ions do
        ("air", 100, np.nan),  # no shock
        ("wet-air", 3000, np.nan),
        ("titan", 5000, np.nan),
        ("He", 3000, np.nan),
        ("Ar:0.99,O2:0.0095,n-C7H16:5e-4", 1200, np.nan),
    ],
)
def test_gas_with_nothing_to_relax_or_with_no_rates(feed, us, expected):
    np.testing.assert_equal(time2(shocked(feed, p1=TORR, us=us)), [expected])


def test_fewer_species_serve_if_they_have_a_path():
    def time(species):
        return time2(shocked(AIR, species and species.split(), p1=TORR, us=3000))

    assert time("N2 O2 NO N O") == approx(time(None), rel=0.01)
    assert np.isnan(time("N2 O2 NO"))


def test_dense_air_with_negative_ions_is_covered():
    shock = shocked("air", T2=np.linspace(5500, 7500, 21), p1=1e5)
    assert (time2(shock) < 1e-6).all()


@pytest.fixture(scope="module")
def blends():
    rng, count = np.random.default_rng(23), 60
    shares = 10 ** rng.uniform(-4, 0, (4, count)) * (rng.random((4, count)) < 0.5)
    shares[rng.integers(0, 4, count), np.arange(count)] += 0.1
    p1, us = 10 ** rng.uniform(0, 4, count), 10 ** rng.uniform(2.8, 3.8, count)

    def shock(rows):
        feed = dict(zip(("N2", "O2", "CO2", "Ar"), shares[:, rows], strict=True))
        mixture = shockeq.Mixture(feed, condensed=False)
        return shockeq.normal_shock(mixture, p1=p1[rows], us=us[rows], **IDEAL)

    return shock, shock(np.arange(count).reshape(6, 10))


def test_is_slow_agrees_with_the_time(blends):
    _, shock = blends
    for states in (shock.initial, shock.incident), (shock.incident, shock.reflected):
        time = time_to_equilibrium(*states)
        assert (time > 0).sum() > 40
        for factor in (0.1, 0.999, 1.001, 3, 100):
            limit = (factor * time).reshape(6, 10)
            assert (is_slow(*states, limit) == (time > limit.ravel())).all()


def test_a_row_does_not_depend_on_the_others(blends):
    shock_of, shock = blends
    rows = range(0, 60, 12)
    alone = [time2(shock_of(row))[0] for row in rows]
    assert time2(shock)[rows] == approx(alone, rel=1e-5)
