import dataclasses
import doctest
import pickle

import numpy as np
import pytest

import shockeq
from shockeq import InputError, Mixture, equilibrate, load_mixture
from shockeq.core.chunks import chunks
from shockeq.equilibrium.solver import newton as solver
from shockeq.equilibrium.solver.schedule import Schedule
from tests.gases import IDEAL
from tests.random_gases import ATM

AIR = Mixture({"N2": 0.79, "O2": 0.21}, species=["N2", "O2", "NO", "N", "O"])


def test_the_example_in_the_package():
    assert doctest.testmod(shockeq) == (0, 3)


def test_arrays_broadcast_with_species_last():
    state = equilibrate(AIR, T=[1000, 3000, 5000], p=np.array([[1e3], [1e5]]))
    assert state.T.shape == state.ne.shape == state.status.shape == (2, 3)
    assert state.x.shape == state.n.shape == (2, 3, 5)
    one = equilibrate(AIR, T=5000, p=1e3)
    assert isinstance(one.h, float)
    assert one.status == "ok"
    np.testing.assert_allclose(one.x, state.x[0, 2])
    assert equilibrate(AIR, T=[], p=1e5).x.shape == (0, 5)


def test_results_are_immutable_and_pickle():
    T = np.array([1000.0, 3000.0])
    state = equilibrate(AIR, T=T, p=1e5)
    T[0] = 2000
    assert state.T[0] == 1000
    with pytest.raises(dataclasses.FrozenInstanceError):
        state.T = T
    for array in (state.T, state.x, state.y, state.a_eq):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(state)).y, state.y)


def test_chunks_join_up():
    T = np.linspace(300, 9000, 2 * len(next(chunks(10**9, 5))) + 7)
    np.testing.assert_allclose(
        equilibrate(AIR, T=T, p=1e5).h[::997], equilibrate(AIR, T=T[::997], p=1e5).h
    )


def test_a_point_out_of_reach_fails_and_the_others_are_solved():
    state = equilibrate(AIR, h=[-1e7, 1e6, 1e12], p=1e5)
    assert state.status.tolist() == [
        "failed: T would be below 100 K",
        "ok",
        "failed: T would be above 100000 K",
    ]
    assert state.h.tolist() == [-1e7, 1e6, 1e12]
    assert np.isnan([state.T[0], state.ne[0], *state.x[2]]).all()


def test_the_ends_of_the_range_can_be_reached():
    state = equilibrate(AIR, T=[100, 100_000], p=1e5)
    np.testing.assert_allclose(equilibrate(AIR, s=state.s, p=1e5).T, state.T)


def test_a_target_inside_the_jump_where_two_fits_meet():
    methane = Mixture({"CH4": 1}, species=["CH4"])
    sides = equilibrate(methane, T=[1000, 1000 + 1e-12], p=1e5)
    assert equilibrate(methane, h=sides.h.mean(), p=1e5).T == pytest.approx(1000)


@pytest.mark.parametrize(
    ("physics", "hint"),
    [
        (IDEAL, ""),
        ({}, ", as happens where a gas condenses, or is too dense for the model"),
    ],
)
def test_a_point_that_does_not_converge_is_marked(monkeypatch, physics, hint):
    monkeypatch.setattr(solver, "FROM_SCRATCH", Schedule(0, 0.0))
    state = equilibrate(AIR, T=[5000], p=1e5, **physics)
    assert state.status.tolist() == [f"failed: the state was not found{hint}"]
    assert np.isnan([*state.h, *state.x[0]]).all()


def test_an_answer_that_misses_the_balances_is_not_passed(monkeypatch):
    monkeypatch.setattr(solver, "FROM_SCRATCH", Schedule(1, 0.0, steps_a_turn=2))
    T = np.linspace(3000, 9000, 20)
    for physics in (IDEAL, {}):
        assert not equilibrate(AIR, T=T, p=1e5, **physics).solved.any()


def test_flags_are_raised_only_where_the_species_matters():
    titan = equilibrate(load_mixture("titan"), T=[150, 250, 10_000], p=ATM)
    assert titan.flags["extrapolated:CH4"].tolist() == [True, False, False]
    # Scarce, but it holds its element between the solid and the atoms.
    seeded = equilibrate(Mixture({"Ar": 1, "FeO": 1e-6}), T=[1000, 1800, 9000], p=ATM)
    assert seeded.flags["poor-data:FeO"].tolist() == [False, True, False]
    air = equilibrate(
        load_mixture("air"), T=np.geomspace(100, 1e5, 60), p=[[1e3], [1e6]]
    )
    # Only the coldest air would condense.
    assert set(air.flags) == {"two-phase:CO2"}
    assert air.T[air.status != "ok"].max() < 150


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"T": 300}, "one of the pairs"),
        ({"T": 300, "h": 0}, "got T and h"),
        ({"T": 300, "p": 1, "rho": 1}, "one of the pairs"),
        ({"T": [300, 50], "p": 1}, "T: 50 K is out of range"),
        ({"T": 300, "p": 0}, "p: 0 Pa is out of range"),
        ({"h": np.nan, "p": 1}, "h: nan"),
        ({"T": [300, 400], "p": [1, 2, 3]}, "do not broadcast"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        equilibrate(AIR, **arguments)
