"""A point has the same answer among many, from a lattice, as it has from a cold start."""

from functools import partial

import numpy as np
import pytest

from shockeq import Mixture, equilibrate, load_mixture, normal_shock
from shockeq.core.chunks import distinct
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.solver.newton import solve
from shockeq.equilibrium.solver.solution import Guess
from shockeq.equilibrium.sweeps import batches
from shockeq.equilibrium.sweeps.lattice import (
    WORTH_A_LATTICE,
    Coordinate,
    Lattice,
    Placement,
)
from tests import random_gases
from tests.gases import IDEAL, gas_of

AIR = Mixture({"N2": 79, "O2": 21}, species="N2 O2 NO N O NO+ N+ O+ e-".split())
T, P = np.geomspace(100, 1e5, 120), np.geomspace(1e-2, 1e8, 25)[:, None]
MANY = np.ones(2000)
MODELS = pytest.mark.parametrize("physics", [IDEAL, {}], ids=["ideal", "default"])


def check_against_cold_starts(mixture, physics, **given):
    many = equilibrate(mixture, **given, **physics)
    assert many.T.size >= WORTH_A_LATTICE
    some = slice(None, None, 23)
    inputs = {name: getattr(many, name).ravel()[some] for name in given}
    few = equilibrate(mixture, **inputs, **physics).to_dict()
    lost = np.char.find(many.status.astype(str), "was not found") >= 0
    assert not (lost & (physics == IDEAL or ~(many.p > 1e8))).any()
    for name, values in many.to_dict().items():
        if name == "status":
            assert values[some].tolist() == few[name].tolist()
        else:
            # A temperature that is sought has its own tolerance, which traces magnify.
            rtol = 2e-9 if "T" in given else 1e-6
            floor = 1e-3 * (name in "hu")
            np.testing.assert_allclose(
                values[some], few[name], rtol, floor, err_msg=name
            )


@MODELS
@pytest.mark.parametrize(
    "given",
    [
        {"T": T, "p": P},
        {"T": T[:, None], "p": P.T},
        {"T": T, "rho": P * 1e-6},
        {"T": np.linspace(2000, 9000, 2000), "p": 1e5},
        {"T": 5000, "p": np.geomspace(1, 1e7, 2000)},
        {"T": 100 * MANY, "p": 1e5},
        {"u": np.linspace(-1e6, 2e8, 80), "rho": P * 1e-6},
        {"h": np.geomspace(1e4, 1e9, 80), "p": P},
        {"s": np.linspace(2e3, 5e4, 80), "p": P},
        {"rho": np.geomspace(1e-7, 10, 80), "p": P},
        {"h": 1e7 * MANY, "p": 1e5},
    ],
    ids=lambda given: " ".join(f"{k}{np.shape(v)}" for k, v in given.items()),
)
def test_tables(given, physics):
    check_against_cold_starts(AIR, physics, **given)


@pytest.mark.parametrize(
    ("seed", "physics"), [(0, IDEAL), (1, {}), (2, IDEAL), (3, IDEAL)]
)
def test_random_points_of_random_mixtures(seed, physics):
    rng = np.random.default_rng(seed)
    mixture = random_gases.random_mixture(rng, condensed=False if physics else None)
    T, p = random_gases.random_states(rng, 1600)
    check_against_cold_starts(mixture, physics, T=T, p=p)


def test_a_table_of_several_blocks(monkeypatch):
    monkeypatch.setattr(batches, "_POINTS_A_BLOCK", 700)
    check_against_cold_starts(AIR, {}, T=T, p=P)


@MODELS
def test_points_beside_failed_nodes_start_cold(monkeypatch, physics):
    def half_failed(*arguments):
        nodes = solved_nodes(*arguments)
        ln_terms, groups, unknowns = nodes.start
        ln_terms[:, ::2] = np.nan
        if unknowns is not None:
            unknowns[:, ::2] = np.nan
        groups = {members: at[at % 2 == 1] for members, at in groups.items()}
        return nodes._replace(start=Guess(ln_terms, groups, unknowns))

    solved_nodes = batches.Nodes.of
    monkeypatch.setattr(batches.Nodes, "of", half_failed)
    check_against_cold_starts(AIR, physics, T=T, p=P)


def test_cold_stoichiometric_traces_in_a_large_table():
    steam = load_mixture("H2:2,O2:1", species=["H2", "O2", "H2O"])
    state = equilibrate(steam, T=T, p=P, **IDEAL)
    np.testing.assert_allclose(state.x[..., 0], 2 * state.x[..., 1], rtol=1e-12)


def test_a_start_that_meets_the_balances_only_by_rounding_is_not_passed():
    """With H2 and O2 as components, any H2^2 O2 that gives all water seems right."""
    gas = gas_of(load_mixture("H2:2,O2:1", species=["H2", "O2", "H2O"]))
    g = np.array([[0.0], [0.0], [-90.0]])
    wrong = np.array([[-50.0], [-80.0], [0.0], [np.log(1.5)]])
    near = Guess(wrong, {(0, 1): np.arange(1)})
    H2, O2, *_ = np.exp(
        solve(
            gas.system.stoichiometry, gas.system.start, gas.feed, g, near=near
        ).ln_terms[:, 0]
    )
    assert H2 / O2 == pytest.approx(2, rel=1e-12)


def lattice_under(first, second, finest):
    lattice = Lattice(first, second, len(first), finest)
    coordinates = (Coordinate(*distinct(values)) for values in (first, second))
    return lattice, Placement(lattice, *coordinates)


def test_a_lattice_errs_on_a_quadratic_as_lines_at_a_third_of_its_step_do():
    first, second = np.random.default_rng(0).uniform(0, 8, (2, 5000))
    lattice, placement = lattice_under(first, second, finest=1.0)

    def surface(a, b):
        return 1 + a - 2 * b + a * b + a**2

    table = placement.refined(surface(lattice.first, lattice.second)[None])
    error = placement.interpolate(table, np.arange(5000))[0] - surface(first, second)
    assert error.min() > -1e-6
    step = np.ptp(first) / (lattice.shape[0] - 1)
    assert error.max() == pytest.approx((step / 3) ** 2 / 4, rel=0.01)


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_lattice_under_a_grid_is_exact_for_a_polynomial(order):
    axes = np.meshgrid(np.roll(np.geomspace(1, 9, 300), 70), np.linspace(-3, 3, 40))
    first, second = (axis.ravel(order) for axis in axes)
    lattice, placement = lattice_under(first, second, finest=0.5)

    def surface(a, b):
        return (a / 9) ** 7 * (b / 3) ** 6 + a - b

    table = placement.refined(surface(lattice.first, lattice.second)[None])
    values = placement.interpolate(table, np.arange(first.size))[0]
    np.testing.assert_allclose(values, surface(first, second), atol=1e-10)


@pytest.mark.parametrize("count", [40, 2000])
@pytest.mark.parametrize("held", ["p", "rho"])
def test_derivatives_err_only_by_the_square_of_the_last_step(held, count):
    gas, T = gas_of(AIR), np.geomspace(300, 3e4, count)
    problem = Problem.of(gas, T, held, np.full(count, 1e4 if held == "p" else 0.01))
    everywhere = np.ones(count, dtype=bool)
    found = equilibrium_at(problem, equilibrium_at(problem).guess(everywhere))
    exact, near = found.state, found.guess(everywhere, every_row=True)
    near.ln_terms[:] += np.random.default_rng(0).uniform(-1e-7, 1e-7, (10, count))
    quick = equilibrium_at(problem, near).state
    for name in ("x", "cp", "expansion", "gamma_s"):
        np.testing.assert_allclose(
            getattr(quick, name), getattr(exact, name), rtol=2e-12
        )


@MODELS
@pytest.mark.parametrize("pair", ["h p", "u rho", "s p", "s rho", "rho p"])
def test_another_pair_leads_back_to_the_temperature(pair, physics):
    air = load_mixture("air", condensed=False if physics else None)
    coldest = 100.001 if physics else 140  # real air is a gas above its critical point
    known = equilibrate(air, T=np.geomspace(coldest, 99_999, 90), p=P[:20], **physics)
    given = {name: getattr(known, name) for name in pair.split()}
    again = equilibrate(air, **given, **physics)
    np.testing.assert_allclose(again.T, known.T, rtol=3e-10)
    np.testing.assert_allclose(again.x, known.x, rtol=1e-6, atol=1e-100)


def test_a_real_gas_has_no_false_state_between_its_gas_and_its_liquid():
    """Span's nitrogen has a branch near 130 kg/m3 and 102 K, with the h of far warmer gas."""
    nitrogen = load_mixture("N2", species=["N2"])
    assert not equilibrate(nitrogen, T=102, p=12e6).solved
    grid = {"T": np.linspace(130, 400, 40), "p": np.geomspace(1e5, 3e7, 40)[:, None]}
    known = equilibrate(nitrogen, **grid)
    again = equilibrate(nitrogen, h=known.h, p=known.p)
    np.testing.assert_allclose(again.T, known.T, rtol=1e-8)


@MODELS
def test_a_long_sweep_of_shocks_has_the_answers_of_its_points_alone(physics):
    """Some are too slow or out of their order, and the others start between a few."""
    us = np.linspace(200, 11_000, 1600)
    us[700:1500:97] = 4321.0
    some = np.r_[0:1600:53, 700:1500:97, 1599]
    fire = partial(normal_shock, AIR, T1=300, p1=100, gas="equilibrium", **physics)
    sweep, alone = fire(us=us).reflected, fire(us=us[some]).reflected
    assert alone.solved.sum() == len(some) - 1
    for name in ("T", "rho", "cp_eq", "x"):
        np.testing.assert_allclose(
            getattr(sweep, name)[some], getattr(alone, name), rtol=1e-8, atol=1e-40
        )
