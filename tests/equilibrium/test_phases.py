"""Condensed phases. Reference values are NASA CEA 3.3.4's, or those of its RP-1311."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from shockeq import InputError, Mixture, equilibrate, load_mixture, sensitivity
from tests import random_gases, random_phases
from tests.gases import IDEAL

ATM = 101325.0


def whole(text, **choices):
    return load_mixture(text, condensed=True, **choices)


def phases_of(state):
    amounts = dict(zip(state.species, state.molkg.T, strict=True))
    return {name: amounts[name] for name in state.phases if amounts[name].any()}


@pytest.mark.parametrize(
    ("feed", "T", "p", "rho", "cp", "a", "phases"),
    [
        (
            "Fe:1,O2:0.6,Ar:4",
            600,
            1,
            1.192433,
            633.57,
            330.81,
            {"Fe3O4(cr)": 1.2775, "Fe(a)": 0.42583},
        ),
        (
            "Fe:1,O2:0.6,Ar:4",
            1700,
            1,
            0.4208584,
            649.43,
            554.89,
            {"Fe.947O(L)": 2.1291, "Fe3O4(cr)": 0.7452},
        ),
        ("Ti:1,Cl2:2,O2:1.2", 1700, 1, 0.6831294, 1978.2, 403.00, {"TiO2(cr)": 4.1864}),
        (
            "Ca:1,CO2:2,O2:0.6,N2:1",
            1300,
            1,
            0.530128,
            1165.3,
            467.69,
            {"CaO(cr)": 5.7042},
        ),
        ("H2O:1,N2:1", 350, 100, 159.612, 2424.5, 262.65, {"H2O(L)": 21.637}),
        ("B:1,O2:1,N2:3.76", 2100, 1, 0.1891368, 1657.6, 801.61, {}),
    ],
)
def test_against_cea(feed, T, p, rho, cp, a, phases):
    state = equilibrate(whole(feed), T=T, p=p * ATM, **IDEAL)
    assert (state.rho, state.a_eq) == approx((rho, a), rel=1e-3)
    assert state.cp_eq == approx(cp, rel=1e-2)
    assert phases_of(state) == approx(phases, rel=2e-3)


def test_two_oxides_and_what_is_of_the_gas_or_of_the_whole():
    state = equilibrate(whole("Fe:1,H2O:3,H2:1"), T=1000, p=ATM, **IDEAL)
    assert set(phases_of(state)) == {"Fe.947O(cr)", "Fe3O4(cr)"}
    assert state.y_condensed == approx(0.6556, abs=3e-4)
    assert state.x[state.species.index("H2O")] == approx(0.4763, abs=3e-4)
    assert (state.x.sum(), state.y.sum()) == approx((1, 1), rel=1e-12)
    assert state.partial_pressures.sum() == approx(ATM, rel=1e-12)
    assert state.rho * 8.31446261815324 * 1000 / state.M == approx(ATM, rel=1e-12)
    assert state.to_dict()["molkg_Fe3O4(cr)"] == phases_of(state)["Fe3O4(cr)"]


@pytest.mark.parametrize(
    "mixture",
    [
        load_mixture("C(gr):1,CO2:1"),
        whole("CO"),
        load_mixture("CO", species=["CO", "CO2", "C(gr)"]),
        load_mixture("C(gr):1,CO2:1", species=["CO", "CO2"]),
    ],
)
def test_graphite_forms_or_shrinks_to_the_same_amount(mixture):
    state = equilibrate(mixture, T=1000, p=ATM, **IDEAL)
    assert phases_of(state) == approx({"C(gr)": 8.023}, rel=2e-3)
    assert state.status == "ok"


@pytest.mark.parametrize(
    ("feed", "h", "T", "a", "phases"),
    [
        (
            "Al:2,O2:3,N2:11.3",
            -1058256,
            2327,
            728.77,
            {"Al2O3(a)": 1.6077, "Al2O3(L)": 0.53589},
        ),
        (
            "Fe:1,O2:1,N2:3.76",
            -91496.24,
            1870,
            573.99,
            {"Fe3O4(cr)": 0.43139, "Fe3O4(L)": 1.2942},
        ),
    ],
)
def test_a_melting_plateau_by_every_pair(feed, h, T, a, phases):
    first = equilibrate(whole(feed), h=h, p=ATM, **IDEAL)
    assert phases_of(first) == approx(phases, abs=5e-3)
    for pair in (("h", "p"), ("s", "p"), ("u", "rho"), ("s", "rho")):
        given = {name: getattr(first, name) for name in pair}
        state = equilibrate(whole(feed), **given, **IDEAL)
        assert (state.T, state.status, np.isnan(state.cp_eq)) == (T, "ok", True)
        assert state.a_eq == approx(a, rel=1e-3)
        assert phases_of(state) == approx(phases_of(first), rel=1e-4)


def test_a_liquid_has_a_volume_only_beside_a_real_gas():
    ideal, real = (
        equilibrate(whole("H2O"), T=300, p=ATM, **one) for one in (IDEAL, {})
    )
    assert np.isnan(ideal.rho) and ideal.u == ideal.h
    assert real.rho == approx(1000, rel=0.01)
    assert real.h - real.u == approx(ATM / real.rho)


@pytest.mark.parametrize("physics", [IDEAL, {}], ids=["ideal", "default"])
def test_water_boils(physics):
    water = partial(equilibrate, whole("H2O"), **physics)
    ends = water(T=[372.1, 374.1], p=ATM)
    assert ends.status.tolist() == ["no-gas", "ok"]
    assert np.isnan([ends.M[0], ends.a_eq[0], ends.ne[0], *ends.x[0]]).all()
    assert ends.y_condensed.tolist() == [1, 0]
    assert phases_of(ends).keys() == {"H2O(L)"}

    wet = water(h=np.linspace(*ends.h, 7)[1:-1], p=ATM)
    assert wet.T == approx(373.1, abs=1)
    assert np.diff(wet.y_condensed, 2) == approx(0, abs=1e-7)  # the lever rule
    # A longer step would cross 373.15 K, where two fits of the liquid meet.
    squeezed = water(s=wet.s, p=ATM * np.exp([[1e-4], [-1e-4]]))
    slope = 2e-4 / np.log(squeezed.rho[0] / squeezed.rho[1])
    for pair in (("h", "p"), ("T", "rho"), ("u", "rho"), ("p", "rho")):
        state = water(**{name: getattr(wet, name) for name in pair})
        assert state.gamma_s == approx(slope, rel=2e-4)
        assert state.y_condensed == approx(wet.y_condensed, rel=1e-5)
        assert np.isnan(state.cp_eq).all()


def test_an_exact_oxide_leaves_no_gas_and_no_trace_of_another_phase():
    state = equilibrate(whole("Al:4,O2:3"), T=[200, 1000, 2500], p=ATM)
    assert state.flags["no-gas"].all()
    moles = 1000 / 101.96
    expected = {"Al2O3(a)": [moles, moles, 0], "Al2O3(L)": [0, 0, moles]}
    assert phases_of(state).keys() == expected.keys()
    for name, amounts in expected.items():
        assert phases_of(state)[name] == approx(amounts, rel=1e-4)


def test_products_whose_gases_cannot_hold_the_feed():
    chalk = Mixture({"CaCO3(cr)": 1}, species=["CaCO3(cr)", "CaO(cr)", "CO2"])
    state = equilibrate(chalk, T=[1000, 1300, 3500], p=ATM)
    assert state.status[:2].tolist() == ["no-gas", "ok"]
    assert "cannot hold the feed" in state.status[2]
    assert state.molkg[:2] * chalk.molar_mass == approx(
        np.array([[0, 1, 0], [1, 0, 1]])
    )


def test_a_solid_goes_on_below_its_fit_and_says_so():
    state = equilibrate(whole("Fe:1,Ar:9"), T=[200, 295], p=ATM)
    assert state.status.tolist() == ["extrapolated:Fe(a)", "ok"]
    assert state.y_condensed == approx(55.845 / (55.845 + 9 * 39.95))


def test_the_derivatives_are_those_of_the_state():
    mixture, T, step = whole("Fe:1,O2:0.7,CO:2,Ar:1"), np.array([700, 1100, 2900]), 1e-5
    state = equilibrate(mixture, T=T, p=ATM)
    up, down = (equilibrate(mixture, T=T * (1 + d), p=ATM) for d in (step, -step))
    assert (up.h - down.h) / (2 * step * T) == approx(state.cp_eq, rel=1e-6)
    assert (up.s - down.s) / (2 * step) == approx(state.cp_eq, rel=1e-6)
    up, down = (equilibrate(mixture, s=state.s, p=ATM * (1 + d)) for d in (step, -step))
    assert 2 * step / np.log(up.rho / down.rho) == approx(state.gamma_s, rel=1e-5)
    again = equilibrate(mixture, T=T, rho=state.rho)
    assert [again.cp_eq, again.a_eq] == approx(
        np.array([state.cp_eq, state.a_eq]), 1e-8
    )


def test_a_vapour_answers_to_its_solid_as_the_vapour_pressure_does():
    result = sensitivity(whole("Fe:1,Ar:9"), T=1500, p=ATM, of="Fe")
    by_name = dict(zip(result.species, result.dlnx_dlnQ, strict=True))
    assert (by_name["Fe"], by_name["Fe(c)"]) == approx((1, -1), rel=1e-3)


def test_debye_theory_beside_phases():
    seeded, T = whole("Fe:1,Ar:50"), np.array([1500, 2200, 14_000])
    state = equilibrate(seeded, T=T, p=ATM)
    cool = equilibrate(seeded, T=T[:2], p=ATM, plasma="ideal")
    hot = equilibrate(load_mixture("Fe:1,Ar:50", condensed=False), T=T[2], p=ATM)
    assert state.cp_eq == approx([*cool.cp_eq, hot.cp_eq], rel=1e-5)
    assert state.s == approx([*cool.s, hot.s], rel=1e-7)


@pytest.mark.parametrize("seed", range(25))
def test_random_states_are_minima(seed):
    rng = np.random.default_rng(seed)
    mixture = random_phases.random_mixture(rng)
    T, p = random_phases.random_states(rng, 2000 if seed == 3 else 30)
    state = equilibrate(mixture, T=T, p=p, **IDEAL)
    assert state.solved.all()
    assert state.molkg.min() >= 0
    assert max(random_gases.conservation_errors(mixture, state)) < 1e-11
    assert max(random_phases.distance_from_minimum(state)) < 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_random_states_of_the_default_model_keep_their_elements(seed):
    rng = np.random.default_rng(seed)
    mixture = random_phases.random_mixture(rng)
    T, p = random_phases.random_states(rng, 30)
    state = equilibrate(mixture, T=T, p=p)
    assert not random_gases.unexplained_states(state, T, p).any()
    assert state.molkg[state.solved].min() >= 0
    assert max(random_gases.conservation_errors(mixture, state)) < 1e-11


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"method": "saha"}, "exact method"),
        ({"species": ["Ar", "O2(L)"]}, "can be fed"),
    ],
)
def test_refusals(choices, message):
    with pytest.raises(InputError, match=message):
        mixture = whole("Ar", species=choices.pop("species", None))
        equilibrate(mixture, T=5000, p=ATM, **choices)
