"""Ionized gas, ideal and by Debye's theory: against Saha, tables and identities."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import constants as codata
from scipy.optimize import brentq
from scipy.special import softmax

from shockeq import (
    InputError,
    Mixture,
    equilibrate,
    load_mixture,
    normal_shock,
    partition,
)
from shockeq.equilibrium.state_pairs import PAIRS
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.mixture import contents_of
from tests import random_gases
from tests.gases import IDEAL

ATM = 101325.0
RYDBERG = codata.value("Rydberg constant times hc in J")
COULOMB = codata.e**2 / (4 * np.pi * codata.epsilon_0)


def saha_electrons(ladder, T, p):
    """Solve Saha's equations for ne, from nothing but the levels of each ion."""
    kT = codata.k * T
    ln_q = []
    for z, ion in enumerate(ladder):
        top = (ion.ionization_energy or np.inf) - RYDBERG * ((z + 1) / 5.5) ** 2
        ln_q.append(
            np.log(
                ion.degeneracies @ (np.exp(-ion.energies / kT) * (ion.energies < top))
            )
        )
    free = np.log(2 * (2 * np.pi * codata.m_e * kT / codata.h**2) ** 1.5)
    steps = [0, *(free - ion.ionization_energy / kT for ion in ladder[:-1])]
    charges = np.arange(len(ladder))

    def excess(ln_ne):
        mean = charges @ softmax(ln_q + np.cumsum(steps) - charges * ln_ne)
        return ln_ne + np.log1p(1 / mean) - np.log(p / kT)

    return np.exp(brentq(excess, 10, 70))


@pytest.mark.parametrize("name", ["He", "Ne", "Ar", "Kr", "Xe"])
def test_noble_gases_follow_a_saha_ladder(name):
    gas = load_mixture(name)
    ions = [
        one for one in contents_of(gas).products if one.atoms == 1 and one.charge >= 0
    ]
    ladder = [one.structure for one in sorted(ions, key=lambda one: one.charge)]
    T, p = np.meshgrid(np.geomspace(8000, 1e5, 12), np.geomspace(1e-3, 10, 5) * ATM)
    expected = [
        saha_electrons(ladder, *point) for point in zip(T.flat, p.flat, strict=True)
    ]
    np.testing.assert_allclose(
        equilibrate(gas, T=T, p=p, **IDEAL).ne.ravel(), expected, rtol=3e-3
    )


@pytest.mark.parametrize(
    ("name", "p", "T", "rho", "cp"),
    [
        # Boulos, Fauchais and Pfender, Handbook of Thermal Plasmas, 2023, p. 1862.
        ("O2", 1e5, 11_000, 1.669e-2, 5187),
        ("O2", 1e5, 15_000, 8.855e-3, 18_750),
        ("O2", 1e5, 18_000, 5.822e-3, 11_350),
        # The argon table of code_saturne (EDF).
        ("Ar", ATM, 14_000, 2.4906e-2, 9289.8),
        ("Ar", ATM, 22_000, 1.0802e-2, 5527.5),
    ],
)
def test_published_plasma_tables(name, p, T, rho, cp):
    state = equilibrate(load_mixture(name), T=T, p=p)
    in_rho, in_cp = {"O2": (0.00775, 0.0135), "Ar": (0.00325, 0.0245)}[
        name
    ]  # as claimed
    assert state.rho == pytest.approx(rho, rel=in_rho)
    assert state.cp_eq == pytest.approx(cp, rel=in_cp)


def test_weakly_ionized_gas_is_ideal():
    air, T = load_mixture("air"), [100, 300, 3000, 7000]
    ideal, debye = (equilibrate(air, T=T, p=ATM, plasma=p) for p in ("ideal", "debye"))
    for name in ("rho", "h", "s", "a_eq", "a_frozen"):
        np.testing.assert_allclose(
            getattr(debye, name), getattr(ideal, name), rtol=1e-4
        )


def test_bare_charges_follow_debye_and_hueckels_limiting_law():
    T = 1e5
    state = equilibrate(
        load_mixture("H", species=["H", "H+", "e-"]), T=T, rho=1e-7, eos="ideal"
    )
    kT = codata.k * T
    length = np.sqrt(codata.epsilon_0 * kT / (2 * state.ne * codata.e**2))
    assert state.debye_length == pytest.approx(length, rel=1e-8)
    # Charges come no nearer than half the Landau length, which is 1e-4 of Debye's.
    nearest = COULOMB / (2 * kT)
    assert state.lowering == pytest.approx(
        COULOMB / (length + nearest), rel=1e-8, abs=0
    )
    excess, limit = state.p - state.n.sum() * kT, -kT / (24 * np.pi * length**3)
    assert excess == pytest.approx(limit * (1 - 1.5 * nearest / length), rel=1e-5)


@pytest.mark.parametrize("name", ["Ar", "Xe"])
def test_cp_has_no_spikes(name):
    T = np.arange(5000, 30_001, 10.0)
    state = equilibrate(load_mixture(name), T=T, p=[[ATM], [10 * ATM]])
    assert state.solved.all()
    slope = (state.h[:, 2:] - state.h[:, :-2]) / 20
    np.testing.assert_allclose(state.cp_eq[:, 1:-1], slope, rtol=2e-3)


@pytest.fixture(params=range(4))
def case(request):
    rng = np.random.default_rng(request.param)
    gas = Mixture(random_gases.random_mixture(rng).composition)
    T, p = rng.uniform(5000, 60_000, 8), ATM * 10 ** rng.uniform(-2, 1.5, 8)
    return gas, equilibrate(gas, T=T, p=p)


def test_all_follows_from_one_free_energy(case):
    gas, state = case

    def gibbs(T, p):
        there = equilibrate(gas, T=T, p=p)
        return there.h - T * there.s

    T, p, d = state.T, state.p, 1e-5
    by_T = (gibbs(T * (1 + d), p) - gibbs(T * (1 - d), p)) / (2 * d * T)
    by_p = (gibbs(T, p * (1 + d)) - gibbs(T, p * (1 - d))) / (2 * d * p)
    np.testing.assert_allclose(-by_T, state.s, rtol=1e-6)
    np.testing.assert_allclose(by_p, 1 / state.rho, rtol=1e-5)
    high, low = (equilibrate(gas, s=state.s, p=p * (1 + e)) for e in (1e-4, -1e-4))
    speed = np.sqrt((high.p - low.p) / (high.rho - low.rho))
    np.testing.assert_allclose(speed, state.a_eq, rtol=1e-5)
    assert (state.a_eq <= state.a_frozen).all()
    assert max(random_gases.conservation_errors(gas, state)) < 1e-9


@pytest.mark.parametrize("pair", PAIRS[1:], ids="-".join)
def test_each_pair_returns_to_its_state(case, pair):
    gas, state = case
    again = equilibrate(
        gas, **{name: getattr(state, name) for name in pair}, plasma="debye"
    )
    np.testing.assert_allclose([again.T, again.p], [state.T, state.p], rtol=1e-8)


@pytest.mark.parametrize("name", ["Ar", "Xe", "air"])
def test_shocks_close_their_balances(name):
    shock = normal_shock(
        load_mixture(name), p1=1e3, mach=np.linspace(2, 30, 15), plasma="debye"
    )
    assert shock.solved.all()
    assert random_gases.balance_error(shock) < 1e-8


@pytest.mark.parametrize("name", ["Cs", "Xe", "Fe", "H2", "air"])
def test_dense_plasma_keeps_its_solution(name):
    """By the limiting law, caesium has none from about 50 atm."""
    T, p = np.geomspace(4000, 1e5, 25), ATM * np.geomspace(10, 1e4, 7)[:, None]
    state = equilibrate(load_mixture(name), T=T, p=p)
    assert state.solved.all()
    assert not (state.lowering > 2 * codata.k * T).any()


def test_the_pressure_of_bare_charges_is_that_of_the_bounded_energy():
    """F / V k T = -(ln(1 + x) - x + x^2 / 2) / (4 pi a^3), for x = a / D."""
    plasma, kT = Mixture({"H": 1}, species=["H+", "e-"]), codata.k * 20_000
    state = equilibrate(plasma, T=20_000, rho=np.geomspace(1e-6, 10, 15), eos="ideal")
    a = COULOMB / (2 * kT)
    x = a * np.sqrt(8 * np.pi * COULOMB * state.ne / kT)
    assert x[0] < 0.005 and x[-1] > 2
    excess = (np.log1p(x) - x + x**2 / 2 - x**3 / (2 + 2 * x)) / (4 * np.pi * a**3)
    np.testing.assert_allclose(state.p / kT - 2 * state.ne, excess, rtol=1e-6)


def test_refusals():
    argon = load_mixture("Ar")
    with pytest.raises(InputError, match="expected ideal or debye"):
        equilibrate(argon, T=1e4, p=ATM, plasma="hot")
    with pytest.raises(InputError, match="needs the exact method"):
        equilibrate(argon, T=1e4, p=ATM, plasma="debye", method="saha")


@pytest.mark.parametrize("name", ["H", "He", "He+", "Li", "Na", "K"])
def test_filled_shells_hold_2n2_for_each_state_of_the_core(name):
    """However much of them was observed. At 100,000 K, Q all but counts the levels."""
    catalogue = open_catalogue()
    species, n = catalogue.load(name), np.arange(7, 41)
    binding = RYDBERG * ((species.charge + 1) / n) ** 2
    factors = np.exp((binding - species.structure.ionization_energy) / (codata.k * 1e5))
    core = catalogue.next_ion(species).structure.degeneracies[0]
    few, every = (
        partition(name, 1e5, cutoff=c, rydberg=True).Q_int for c in (6.5, "all")
    )
    assert every - few == pytest.approx(core * 2 * n**2 @ factors, rel=1e-3)


def test_filling_adds_nothing_to_a_complete_list():
    filled, listed = (
        partition("H", 5e4, cutoff="all", rydberg=r) for r in (True, False)
    )
    assert filled.Q_int == pytest.approx(listed.Q_int, rel=1e-9)


def test_hortons_bounds_example():
    """In cool gas Q does not change, so the upper bound is that of the lowering alone."""
    example = runpy.run_path(
        Path(__file__).parents[3] / "examples" / "horton_bounds.py"
    )
    kT = codata.k * 8000
    bound = (np.log(0.9) * kT / COULOMB) ** 2 * kT / (8 * np.pi * COULOMB)
    ratios = example["debye_over_ideal"]("Ar", 8000)
    assert np.interp(bound, example["ne"], ratios) == pytest.approx(0.9, abs=1e-3)


@pytest.mark.parametrize("name", ["Ar", "H2", "Cs"])
def test_a_dense_plasma_is_stable(name):
    gas, T = load_mixture(name), np.geomspace(5000, 1e5, 12)
    rho = np.geomspace(1, 1000, 25)[:, None]
    here, denser = (equilibrate(gas, T=T, rho=rho * factor) for factor in (1, 1 + 1e-7))
    solved = here.solved & denser.solved
    assert solved[rho[:, 0] < 200].all()  # which hydrogen has at 1e5 atm and more
    assert (here.p[solved] > 0).all()
    assert np.isfinite([here.a_eq[solved], here.a_frozen[solved]]).all()
    isothermal = (denser.p - here.p)[solved] / (1e-7 * here.rho[solved])
    assert (isothermal > 0).all()
    assert (here.a_eq[solved] ** 2 > isothermal).all()


def test_a_plasma_with_nothing_to_react_has_one_cp():
    """Frozen or not, it is dh/dT, in which the Debye-Hueckel term shows."""
    plasma = Mixture({"H": 1, "He": 0.01}, species=["H+", "e-", "He"])
    low, here, high = (
        equilibrate(plasma, T=T, p=1e7) for T in (29_990, 30_000, 30_010)
    )
    slope = (high.h - low.h) / 20
    assert [here.cp_frozen, here.cp_eq] == pytest.approx([slope, slope], rel=1e-6)
    assert slope > 1.01 * equilibrate(plasma, T=30_000, p=1e7, **IDEAL).cp_frozen
