"""Transport properties against correlations, other programs and closed forms.

All of those are of a dilute, ideal gas.
"""

import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq.core.constants import (
    AVOGADRO,
    BOLTZMANN,
    COULOMB,
    ELECTRON_MOLAR_MASS,
    ELEMENTARY_CHARGE,
)
from tests.gases import IDEAL

ATM = 101325.0


def of(feed, T, p=ATM, **products):
    state = shockeq.equilibrate(
        shockeq.Mixture(feed, **products, condensed=False), T=T, p=p, **IDEAL
    )
    return shockeq.transport(state)


# CoolProp's reference correlations at low density: K, Pa s and W/(m K).
@pytest.mark.parametrize(
    ("gas", "T", "mu", "k"),
    [
        ("N2", 200, 1.2822e-5, 0.018284),
        ("N2", 1500, 5.4249e-5, 0.096971),
        ("O2", 700, 3.8641e-5, 0.053947),
        ("Ar", 2000, 8.7694e-5, 0.068378),
        ("He", 300, 1.9926e-5, 0.1559),
        ("H2", 1000, 2.0726e-5, 0.46032),
        ("CO2", 500, 2.391e-5, 0.032837),
        ("H2O", 300, 9.7684e-6, 0.018563),
        ("CH4", 500, 1.6873e-5, 0.06846),
        ("NH3", 500, 1.7733e-5, 0.051867),
        ("SF6", 300, 1.5288e-5, 0.013089),
    ],
)
def test_pure_gases(gas, T, mu, k):
    found = of(gas, T, 100.0, species=[gas])
    assert found.mu == approx(mu, rel=0.03)
    assert found.k_frozen == approx(k, rel=0.09)
    assert found.status == "ok"


@pytest.mark.parametrize("gas", ["NH3", "C3H8"])
def test_those_that_miss_coolprop_when_cold_are_flagged(gas):
    assert f"estimated-transport:{gas}" in of(gas, 200.0, 100.0, species=[gas]).flags


# NASA CEA 3.3.4: K, Pa, mu, k_frozen and k_eq.
@pytest.mark.parametrize(
    ("feed", "row"),
    [
        ("N2:79,O2:21", (300, ATM, 1.87e-5, 0.026472, 0.026472)),
        ("N2:79,O2:21", (3500, ATM, 1.0612e-4, 0.1948, 0.68947)),
        ("CH4:1,O2:2,N2:7.52", (2500, ATM, 8.1524e-5, 0.1737, 0.4527)),
        ("CH4:1,O2:2,N2:7.52", (3250, 20 * ATM, 9.7636e-5, 0.22048, 0.78441)),
        ("H2:2,O2:1", (4000, 10 * ATM, 1.2287e-4, 0.63717, 6.6326)),
    ],
)
def test_air_and_flames(feed, row):
    found = of(feed, *row[:2])
    assert found.mu == approx(row[2], rel=0.06)
    assert [found.k_frozen, found.k_eq] == approx(row[3:], rel=0.1)


# Mutation++, on species with no double ions: K, Pa, mu, k_frozen, k_eq and sigma.
@pytest.mark.parametrize(
    ("feed", "row"),
    [
        ("N2:79,O2:21", (19_000, 10 * ATM, 8.3059e-5, 3.6595, 5.1881, 14335)),
        ("Ar", (20_000, 10 * ATM, 5.8877e-5, 3.9998, 4.3493, 15496)),
        ("CO2:96,N2:4", (19_500, 10 * ATM, 7.7237e-5, 3.8565, 5.3326, 14844)),
        ("N2:79,O2:21", (7000, ATM, 0.00018701, 0.47774, 3.5359, 263.13)),
        ("N2:79,O2:21", (11000, ATM, 0.00023822, 1.2017, 1.8778, 4018.9)),
        ("Ar", (11500, ATM, 0.0002504, 0.83557, 1.1974, 4545.8)),
        ("CO2:96,N2:4", (7500, ATM, 0.00020673, 0.54881, 4.3693, 877.04)),
    ],
)
def test_plasmas(feed, row):
    found = of(feed, *row[:2])
    assert [found.mu, found.sigma] == approx([row[2], row[5]], rel=0.1)
    assert [found.k_frozen, found.k_eq] == approx(row[3:5], rel=0.14)


def stripped(atom, charge, T, p):
    """A plasma of one ion, and ne tau_e times Spitzer's logarithm, and that logarithm."""
    ion = atom + ("+" if charge == 1 else f"+{charge}")
    mixture = shockeq.Mixture({ion: 1, "e-": charge}, species=[ion, "e-"])
    state = shockeq.equilibrate(mixture, T=T, p=p, **IDEAL)
    kT, mass = BOLTZMANN * T, ELECTRON_MOLAR_MASS / AVOGADRO
    debye = np.sqrt(kT / (4 * np.pi * COULOMB * state.ne))
    time = 3 * np.sqrt(mass) * kT**1.5 / (4 * np.sqrt(2 * np.pi) * charge * COULOMB**2)
    return shockeq.transport(state), time, np.log(3 * kT * debye / (charge * COULOMB))


# Braginskii 1965, as PlasmaPy has his table: the resistivity and the conductivity.
@pytest.mark.parametrize(
    ("atom", "charge", "alpha", "gamma"),
    [
        ("H", 1, 1 - 1.837 / 3.7703, 11.92 / 3.7703),
        ("He", 2, 1 - 0.5956 / 1.0465, 5.118 / 1.0465),
        ("C", 4, 1 - 0.2566 / 0.4106, 2.841 / 0.4106),
    ],
)
def test_a_fully_ionized_gas_is_spitzers(atom, charge, alpha, gamma):
    """Each result implies a logarithm, which may differ from his by a constant near 1."""
    T, mass = 1e5, ELECTRON_MOLAR_MASS / AVOGADRO
    found, time, logarithm = stripped(atom, charge, T, np.array([1e-15, 1e-3, ATM]))
    by_sigma = ELEMENTARY_CHARGE**2 * time / (mass * alpha * found.sigma)
    by_k = gamma * BOLTZMANN**2 * T * time / (mass * found.k_electron)
    for implied in (by_sigma, by_k):
        assert np.abs(implied - logarithm).max() < 1.5
        assert np.diff(implied)[0] == approx(np.diff(logarithm)[0], rel=0.01)


def test_electrons_carry_the_viscosity_where_ions_have_a_high_charge():
    """Ji and Held, Phys. Plasmas 20, 042114 (2013), as PlasmaPy has their fit."""
    T, charge = 1e5, 16
    found, time, logarithm = stripped("Xe", charge, T, 1e-15)
    factor = 1 / (0.55 * charge + 0.083 * charge ** (1 / 3) + 0.732) * charge
    electrons = factor * BOLTZMANN * T * time / logarithm
    assert 0.95 < found.mu / electrons < 1.25  # the ions add a little


def test_an_atom_has_a_prandtl_number_of_two_thirds():
    assert of("Kr", [150.0, 300.0, 3000.0]).Pr_frozen == approx(2 / 3, rel=1e-6)


def test_an_isotope_differs_by_its_mass_alone():
    light, heavy = (of(gas, 500.0, species=[gas]) for gas in ("H2", "D2"))
    assert heavy.mu / light.mu == approx(np.sqrt(2.0141018 / 1.008), rel=1e-6)
    assert heavy.status == "ok"
