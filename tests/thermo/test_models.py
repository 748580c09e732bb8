"""Closed forms and identities for each way of giving a species."""

import random

import numpy as np
import pytest
from scipy import constants as codata

from shockeq import InputError, partition
from shockeq.library.catalogue import open_catalogue
from shockeq.thermo.levels.diatomics import diatomic_levels
from shockeq.thermo.models import SpeciesFunctions

C2 = 100 * codata.h * codata.c / codata.k  # cm K
T = np.geomspace(100, 100_000, 40)


def hydrogen(shells):
    levels = [[109678.77 * (1 - 1 / n**2), 2 * n**2] for n in shells]
    return f'[atom]\nunit = "cm-1"\nionization_energy = 109678.77\nlevels = {levels}'


def test_identities_hold_for_every_species():
    catalogue = open_catalogue()
    model = SpeciesFunctions(
        [s for s in map(catalogue.load, catalogue.entries) if not s.condensed], "best"
    )
    grid = 10 ** np.random.default_rng(0).uniform(2, 5, 25)
    up, here, down = (model(grid * np.exp(step)) for step in (1e-5, 0, -1e-5))
    np.testing.assert_allclose((up.s - down.s) / 2e-5, here.cp, rtol=1e-6)
    np.testing.assert_allclose((up.h - down.h) / 2e-5 + here.h, here.cp, rtol=1e-6)
    assert (here.cp > 2.4999).all()


@pytest.mark.parametrize("name", ["N2", "NO", "H2", "I2"])
def test_the_nodes_give_the_direct_sum(name):
    species = open_catalogue().load(name)
    levels = diatomic_levels(species.structure, 0, 5.5)
    energies, weights = levels.energies, levels.weights
    u = energies[:, None] / (codata.k * T[::3])
    q, first, second = (weights @ (u**power * np.exp(-u)) for power in range(3))
    result = partition(name, T[::3])
    np.testing.assert_allclose(result.Q_int, q, rtol=1e-7)
    np.testing.assert_allclose(
        result.Cp_over_R, 2.5 + second / q - (first / q) ** 2, rtol=1e-6
    )


@pytest.mark.parametrize(
    ("cutoff", "shells"), [(5.5, 5), (3.5, 3), (1, 1), ("all", 12)]
)
def test_the_cutoff_counts_hydrogens_shells(write_species, cutoff, shells):
    folder = write_species("H", "H = 1", hydrogen(range(1, 13)))
    n = np.arange(1, shells + 1)[:, None]
    expected = (2 * n**2 * np.exp(-C2 * 109678.77 * (1 - 1 / n**2) / T)).sum(axis=0)
    result = partition("H", T, cutoff=cutoff, species_dirs=folder)
    np.testing.assert_allclose(result.Q_int, expected, rtol=1e-7)


def test_the_cutoff_scales_with_the_charge():
    # He+ is hydrogen with four times the energies, so at 4 T it has hydrogen's Q.
    assert partition("He+", 80_000).Q_int == pytest.approx(
        partition("H", 20_000).Q_int, rel=1e-3
    )


def test_the_order_of_the_levels_does_not_matter(write_species):
    shells = list(range(1, 9))
    ordered = partition(
        "H", T, species_dirs=write_species("H", "H = 1", hydrogen(shells))
    )
    random.Random(0).shuffle(shells)
    folder = write_species("H", "H = 1", hydrogen(shells) + " # shuffled")
    np.testing.assert_array_equal(
        partition("H", T, species_dirs=folder).Q_int, ordered.Q_int
    )


def test_the_electron_follows_sackur_and_tetrode():
    result = partition("e-", T, p0=101325)
    q = (2 * np.pi * codata.m_e * codata.k * T / codata.h**2) ** 1.5
    np.testing.assert_allclose(result.Q_trans, q, rtol=1e-8)
    expected = np.log(2 * q * codata.k * T / 101325)
    np.testing.assert_allclose(result.minus_G_H0_over_RT, expected, atol=1e-8)
    np.testing.assert_allclose(result.S_over_R, expected + 2.5, atol=1e-8)


def test_a_rigid_harmonic_diatomic(write_species):
    folder = write_species(
        "N2",
        "N = 2",
        '[diatomic]\nunit = "cm-1"\ndissociation_energy = 80000\n[[diatomic.states]]\n'
        "Te = 0\ng = 3\nwe = 2000\nBe = 2\nwexe = 0\nalpha_e = 0\nDe = 0",
    )
    t = np.array([300, 1000, 3000])
    y = C2 * 2 / t
    expected = 3 * (1 / y + 1 / 3 + y / 15) / 2 / -np.expm1(-C2 * 2000 / t)
    np.testing.assert_allclose(
        partition("N2", t, species_dirs=folder).Q_int, expected, rtol=1e-6
    )


def test_cold_hydrogen_has_its_ortho_and_para_weights():
    # Barklem and Collet 2016, table 6. A symmetry number of 2 would give 0.78.
    assert partition("H2", 100).Q_int == pytest.approx(0.667129, rel=2e-3)


def test_a_table_of_q(write_species):
    nodes = np.geomspace(200, 5000, 8)
    table = f"[table]\nT = {nodes.tolist()}\nQ = {(0.01 * nodes**1.5).tolist()}"
    result = partition(
        "H2O", T, species_dirs=write_species("H2O", "H = 2, O = 1", table)
    )
    np.testing.assert_allclose(result.Q_int, 0.01 * T**1.5)
    np.testing.assert_allclose(result.Cp_over_R, 4)
    outside = (T < 200) | (T > 5000)
    assert (
        result.status.tolist() == np.where(outside, "extrapolated:H2O", "ok").tolist()
    )


def test_a_fit_with_no_zero_of_its_own(write_species):
    fit = (
        "[fit]\nstandard_pressure = 1.01325\n[[fit.ranges]]\nT = [200, 6000]\n"
        "coefficients = [4, 0, 0, 0, 0, -999, 1.5]"
    )
    folder = write_species(
        "H2O", "H = 2, O = 1", fit, enthalpy=-240, temperature=298.15
    )
    result = partition("H2O", 1000, p0=101325, species_dirs=folder)
    assert result.S_over_R == pytest.approx(4 * np.log(1000) + 1.5)
    assert np.isnan(
        [result.Q_int, result.H_H0_over_RT, result.minus_G_H0_over_RT]
    ).all()


def test_a_fit_continues_at_constant_cp_and_is_flagged():
    result = partition("N2O4", [269, 271, 300, 6000, 6001, 100_000])
    assert result.Cp_over_R[[0, 3]] == pytest.approx(result.Cp_over_R[[2, 5]], 1e-13)
    assert result.flags["extrapolated:N2O4"].tolist() == [1, 0, 0, 0, 1, 1]
    assert partition("C2+", 3000).status == "poor-data:C2+"


@pytest.mark.parametrize(
    "arguments",
    [
        {"T": 99},
        {"T": np.nan},
        {"T": "hot"},
        {"T": 1e3 + 1j},
        {"cutoff": 0},
        {"model": "x"},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError, match=f"^{next(iter(arguments))}:"):
        partition("O2", **{"T": 300, **arguments})
