"""Equilibria against other programs and a paper."""

import numpy as np
import pytest

from shockeq import Mixture, equilibrate, load_mixture
from tests.gases import IDEAL
from tests.random_gases import ATM

CEA_SPECIES = (
    "N2 O2 Ar CO2 N O C NO CO CN C2 NO2 N2O O3 C3 C2N2 "
    "N2+ O2+ NO+ CO+ CN+ N+ O+ C+ Ar+ O- C- e-"
).split()
GASES = {
    "air": ({"N2": 0.78084, "O2": 0.20946, "Ar": 0.00934, "CO2": 0.00036}, CEA_SPECIES),
    "mars": ({"CO2": 0.96, "N2": 0.02, "Ar": 0.02}, CEA_SPECIES),
    "argon": ({"Ar": 1}, ["Ar", "Ar+", "e-"]),
}
# The percentages of docs/accuracy.md: properties, cool and hot, and then fractions.
CLAIMED = {
    "air": (0.12, 0.29, 1.1, 2.2),
    "mars": (0.15, 0.30, 0.7, 3.3),
    "argon": (0.05, 0.49, 0.2, 5.6),
}
# NASA CEA 3.3.4: T, atm, density, enthalpy, entropy, sound speed and mole fractions.
CEA = [
    ("air", 3000, 0.01, 0.0010303, 5.8183e6, 11789, 1062.3, {"O": 0.2483}),
    ("air", 7000, 1, 0.031601, 25.76e6, 13842, 1914.5, {"N2": 0.245, "N": 0.4853}),
    (
        "air",
        15000,
        1,
        0.0078023,
        113.76e6,
        21654,
        3926.9,
        {"O+": 0.05669, "e-": 0.3399},
    ),
    ("air", 20000, 10, 0.051576, 151.17e6, 21694, 4961.5, {"N": 0.1189, "N+": 0.3374}),
    (
        "mars",
        3000,
        0.01,
        0.0010256,
        3.6679e6,
        12012,
        1051.2,
        {"O2": 0.08726, "CO": 0.51},
    ),
    ("mars", 7000, 1, 0.033627, 19.442e6, 13455, 1844.6, {"C": 0.121, "CO": 0.3024}),
    ("mars", 15000, 1, 0.0078206, 105.32e6, 21388, 3939.2, {"C+": 0.1743, "O": 0.2544}),
    ("argon", 15000, 1, 0.020451, 34.707e6, 7997.2, 2410.7, {"Ar": 0.2603}),
    ("argon", 20000, 10, 0.13308, 50.826e6, 8115.2, 3091.5, {"Ar": 0.09344}),
]


@pytest.mark.parametrize(("gas", "T", "atm", "rho", "h", "s", "a", "fractions"), CEA)
def test_against_cea(gas, T, atm, rho, h, s, a, fractions):
    feed, species = GASES[gas]
    state = equilibrate(Mixture(feed, species=species), T=T, p=atm * ATM, **IDEAL)
    tolerance = (CLAIMED[gas][T > 10_000] + 0.005) / 100
    assert [state.rho, state.s, state.a_eq] == pytest.approx([rho, s, a], rel=tolerance)
    assert state.h == pytest.approx(h, abs=tolerance * (abs(h) + 5 * atm * ATM / rho))
    ours = {name: state.x[state.species.index(name)] for name in fractions}
    assert ours == pytest.approx(
        fractions, rel=(CLAIMED[gas][2 + (T > 15_000)] + 0.05) / 100
    )


def test_electrons_in_wet_air_against_miner():
    # Miner 1968, Table I, exact method: moles in 1010 g at 0.01, 1 and 10 atm.
    table = {
        4000: [4.4517e-04, 1.2073e-04, 4.7231e-05],
        6000: [3.7787e-02, 8.6261e-03, 4.6536e-03],
        8000: [1.6075, 1.5697e-01, 5.2175e-02],
        10000: [16.226, 1.6738, 5.1985e-01],
    }
    species = (
        "e- H H+ C C+ C++ N N+ N++ O O+ O++ Ar Ar+ Ar++ "
        "H2 C2 N2 N2+ O2 O2+ O2- OH OH+ CO CO+ NO NO+ CN CO2"
    ).split()
    grams = {"N2": 780.84, "O2": 209.46, "Ar": 9.34, "CO2": 0.33, "H2O": 10}
    state = equilibrate(
        Mixture(grams, basis="mass", species=species),
        T=np.array(list(table))[:, None],
        p=np.array([0.01, 1, 10]) * ATM,
        **IDEAL,
    )
    np.testing.assert_allclose(
        state.molkg[..., 0] * 1.01, list(table.values()), rtol=0.10
    )


def test_cold_argon_is_a_perfect_gas():
    state = equilibrate(load_mixture("Ar"), T=300, p=ATM, **IDEAL)
    R = 8.314462618 / 0.03995
    assert [state.rho, state.cp_eq, state.gamma_s, state.Z] == pytest.approx(
        [ATM / (R * 300), 2.5 * R, 5 / 3, 1]
    )
    assert [state.a_eq, state.a_frozen] == pytest.approx([np.sqrt(500 * R)] * 2)
    assert state.u == pytest.approx(2.5 * R * 1.85 - 300 * R)
