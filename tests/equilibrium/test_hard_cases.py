"""The kinds of input on which equilibrium programs are known to fail."""

import numpy as np
import pytest

from shockeq import InputError, Mixture, equilibrate, load_mixture, partition
from shockeq.core.constants import GAS_CONSTANT
from shockeq.library.mixtures.mixture import contents_of
from tests.gases import IDEAL
from tests.random_gases import (
    ATM,
    conservation_errors,
    random_mixture,
    random_states,
    unexplained_states,
)


def solved(mixture, T, p=ATM, **physics):
    state = equilibrate(mixture, T=T, p=p, **physics)
    assert np.all(state.solved)
    assert max(conservation_errors(mixture, state)) < 1e-9
    return state


def solved_where_it_is_a_gas(mixture, T, p):
    state = equilibrate(mixture, T=T, p=p)
    assert not unexplained_states(state, T, p).any()
    assert max(conservation_errors(mixture, state)) < 1e-9
    assert (state.cp_eq[state.solved] > 0).all()


def x(state, name):
    return state.x[..., state.species.index(name)]


def test_any_order_of_points_gives_the_same():
    mixture = Mixture({"Ar": 0.75, "N2": 0.10, "H2": 0.15})
    T = np.arange(6000, 20_001, 100.0)
    order = np.random.default_rng(0).permutation(len(T))
    state = solved(mixture, T)
    np.testing.assert_allclose(solved(mixture, T[order]).x, state.x[order], rtol=1e-10)
    np.testing.assert_allclose(solved(mixture, T[17]).x, state.x[17], rtol=1e-10)


def test_cold_air_keeps_its_ions():
    assert (x(solved(load_mixture("air"), [200, 300, 400]), "NO+") > 0).all()


@pytest.mark.parametrize("feed", [{"H2": 2, "O2": 1}, {"H2O": 1}])
def test_stoichiometric_water_at_300_K(feed):
    state = solved(Mixture(feed, condensed=False), 300, **IDEAL)
    assert x(state, "H2") == pytest.approx(3.8e-27, rel=0.03, abs=0)
    assert x(state, "H2") / x(state, "O2") == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("scale", [1, 0.01, 0.07, 1 / 6, 1000 / 7])
def test_rounding_does_not_spoil_a_stoichiometric_feed(scale):
    fuel = Mixture({"C3H8": scale, "O2": 5 * scale, "Ar": 0.123456789123})
    burnt = Mixture({"CO2": 3 * scale, "H2O": 4 * scale, "Ar": 0.123456789123})
    oxygen = x(solved(fuel, 300), "O2")
    assert oxygen < 1e-25
    assert oxygen == pytest.approx(x(solved(burnt, 300), "O2"), rel=1e-9, abs=0)


def test_cold_carbon_dioxide_is_the_feed_with_traces_in_balance():
    state = solved(Mixture({"CO2": 1}), 300)
    assert x(state, "CO2") == pytest.approx(1, abs=1e-14)
    assert x(state, "CO") / x(state, "O2") == pytest.approx(2, rel=1e-6)


def test_steam_and_nitrogen_are_the_feed_with_traces_in_balance():
    state = solved(Mixture({"H2O": 2, "N2": 0.7}), 550, 2 * ATM)
    assert x(state, "H2O") == pytest.approx(2 / 2.7, rel=1e-12)
    reduced = x(state, "H2") + 1.5 * x(state, "NH3")
    oxidised = 2 * x(state, "O2") + x(state, "NO") + 0.5 * x(state, "OH")
    assert reduced / oxidised == pytest.approx(1, rel=1e-4)


def test_species_that_cannot_react_stay_the_feed():
    state = solved(Mixture({"CH4": 1, "O2": 3}, species=["CH4", "O2"]), [300, 3000])
    np.testing.assert_allclose(state.x, [[0.25, 0.75]] * 2, rtol=1e-12)
    np.testing.assert_allclose(state.cp_eq, state.cp_frozen, rtol=1e-12)


def test_dependent_elements_still_react():
    state = solved(Mixture({"N2O4": 1}, species=["NO2", "N2O4"]), 320, 1e5, **IDEAL)
    heat = (2 * 36.824 - 20.06) * 1000 / (GAS_CONSTANT * 320)  # ATcT 1.112, at 0 K
    free = [partition(name, 320).minus_G_H0_over_RT for name in state.species]
    K = np.exp(2 * free[0] - free[1] - heat)
    assert x(state, "NO2") == pytest.approx((np.sqrt(K**2 + 4 * K) - K) / 2, rel=1e-9)


@pytest.mark.parametrize(
    ("feed", "species"),
    [
        ("H2O", ["H2O", "H2", "H"]),  # nothing could take the oxygen
        ("Ar", ["Ar", "Ar+", "Ar+2"]),  # nothing could take the electrons
        ("Ar", ["Ar", "e-", "N2"]),
    ],
)
def test_species_that_the_balances_forbid_are_zero(feed, species):
    state = solved(Mixture({feed: 1}, species=species), 6000)
    assert state.x.tolist() == pytest.approx([1, 0, 0], rel=1e-14, abs=0)


@pytest.mark.parametrize("species", [["H2O", "O2"], ["H+", "O"]])
def test_products_that_cannot_hold_the_feed_are_refused(species):
    with pytest.raises(InputError, match="no amounts of"):
        equilibrate(Mixture({"H2": 3, "O2": 1}, species=species), T=300, p=ATM)


@pytest.mark.parametrize("seed", ["O2", "Na"])
@pytest.mark.parametrize("share", [1e-9, 1e-30])
def test_a_trace_element_is_conserved(seed, share):
    state = solved(Mixture({"Ar": 1, seed: share}), np.linspace(300, 10_000, 50))
    assert x(state, seed).max() == pytest.approx(share, rel=1e-3, abs=0)


def test_a_charged_feed_is_refused_but_a_neutral_plasma_is_not():
    with pytest.raises(InputError, match=r"net charge of \+1"):
        Mixture({"O+": 1})
    plasma = solved(Mixture({"O+": 1, "e-": 1}), 12_000)
    assert plasma.ne == pytest.approx(solved(Mixture({"O2": 1}), 12_000).ne)


def test_very_hot_air():
    air = load_mixture("air")
    state = solved(air, [25_000, 100_000])
    assert x(state, "N+2")[0] > 1e-3
    assert x(state, "N+5")[1] > 0.05
    assert (state.cp_eq > 0).all()
    molecules = [
        sum(n for _, n in one.composition) > 1 for one in contents_of(air).products
    ]
    assert (state.x[:, molecules].sum(axis=1) < [1e-5, 1e-20]).all()


def test_no_fuel_returns_by_extrapolation():
    state = solved(
        Mixture({"n-C8H18": 1}), np.geomspace(10_000, 100_000, 20), 1e4 * ATM
    )
    assert x(state, "n-C8H18").max() < 1e-15


def test_density_and_energy_where_the_energy_crosses_zero():
    air = Mixture({"N2": 0.79, "O2": 0.21}, species=["N2", "O2", "NO", "N", "O"])
    state = equilibrate(air, rho=1.0, u=[-1e-6, 0, 1e-6])
    np.testing.assert_allclose(state.T, 416, atol=1.5)
    np.testing.assert_allclose(
        equilibrate(air, T=state.T, rho=1.0).u, state.u, atol=1e-7
    )


def test_the_scale_of_the_feed_does_not_matter():
    small, large = (
        solved(Mixture({"N2": 0.79 * n, "O2": 0.21 * n}), 4000) for n in (1, 1000)
    )
    np.testing.assert_allclose(small.x, large.x, rtol=1e-10)


@pytest.mark.parametrize(
    ("feed", "T"),
    [
        ({"C2H2": 1}, (100, 400)),
        ({"C3H8": 1}, (700, 1300)),
        ({"CaO": 0.236, "H2S": 0.764}, (100, 250)),
        ({"Ba": 7e-5, "SiO": 0.4, "MgCl": 0.6, "HCN": 7e-6}, (300, 600)),
        ({"BrO": 1e-10, "K": 0.014, "SO3": 3e-10, "O": 1}, (70_000, 100_000)),
    ],
)
def test_gases_in_which_a_plain_newton_step_runs_away(feed, T):
    T, p = np.linspace(*T, 12), np.geomspace(1e-8, 1e4, 7)[:, None] * ATM
    assert (solved(Mixture(feed, condensed=False), T, p, **IDEAL).cp_eq > 0).all()
    solved_where_it_is_a_gas(Mixture(feed), T[::3], p)


@pytest.mark.parametrize("seed", range(40))
def test_random_ideal_gases_at_random_states(seed):
    rng = np.random.default_rng(seed)
    mixture = random_mixture(rng, condensed=False)
    assert (solved(mixture, *random_states(rng, 100), **IDEAL).cp_eq > 0).all()


@pytest.mark.parametrize("seed", range(10))
def test_random_mixtures_at_random_states(seed):
    rng = np.random.default_rng(seed)
    solved_where_it_is_a_gas(random_mixture(rng), *random_states(rng, 40))


def test_a_jacobian_with_a_negative_pivot_far_from_the_solution():
    feed = {"NF": 0.975, "AlF": 2.2e-9, "COS": 1.6e-6, "N": 0.025, "KBr": 1.4e-8}
    others = "Al NO CNC CS2 N3 CF4 S+ CO+ NS+ C+3 Al+4 S+4 O+6 F+7 S+9 S- NO-"
    mixture = Mixture(feed, species=[*feed, *others.split()])
    T, p = np.linspace(9600, 11_700, 37), np.geomspace(1e7, 1e8, 37)[:, None]
    solved(mixture, T, p, **IDEAL)
    solved(mixture, T[::6], p[::6])


def test_a_trace_whose_products_could_outgrow_a_feed_that_cannot_react():
    products = "n-C4H10 HBS BS2 CS2 S7 B2H6 B4H4 S+2 B+3 B-".split()
    gas = Mixture({"n-C4H10": 1, "HBS": 1.5e-8}, species=products)
    state = equilibrate(
        gas, T=np.geomspace(1000, 5e4, 20), p=np.geomspace(1, 1e8, 5)[:, None]
    )
    assert state.solved.all()
    assert max(conservation_errors(gas, state)) < 1e-10
