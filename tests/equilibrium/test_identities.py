"""Thermodynamic identities, on seeded random mixtures and states."""

from functools import cache, partial
from itertools import product

import numpy as np
import pytest

from shockeq import equilibrate, partition
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.state_pairs import PAIRS
from shockeq.library.elements import warming_of_elements
from shockeq.library.mixtures.mixture import contents_of
from tests.gases import IDEAL
from tests.random_gases import random_mixture, random_states

SEEDS = range(1000, 1008)


@cache
def ideal_gas(seed):
    rng = np.random.default_rng(seed)
    mixture = random_mixture(rng, condensed=False)
    T, p = random_states(rng, 12)
    at = partial(equilibrate, mixture, **IDEAL)
    return mixture, at, at(T=T, p=p)


@cache
def default_model(seed):
    """Only the states that have a gas are kept."""
    rng = np.random.default_rng(seed)
    mixture = random_mixture(rng)
    T, p = random_states(rng, 12)
    at = partial(equilibrate, mixture)
    has_gas = at(T=T, p=p).Z > 0
    assert has_gas.sum() >= 6
    return mixture, at, at(T=T[has_gas], p=p[has_gas])


@pytest.fixture(
    params=[*product([ideal_gas], SEEDS), *product([default_model], SEEDS[3:])],
    ids=lambda case: f"{case[0].__name__}-{case[1]}",
)
def case(request):
    """A mixture, the function that gives its states, and some of those."""
    model, seed = request.param
    return model(seed)


def test_derivatives_match_differences(case):
    _, at, state = case
    d = 1e-6
    hot, cold = (at(T=state.T * (1 + e), p=state.p) for e in (d, -d))
    np.testing.assert_allclose(
        (hot.h - cold.h) / (2 * d * state.T), state.cp_eq, rtol=1e-4
    )
    np.testing.assert_allclose((hot.s - cold.s) / (2 * d), state.cp_eq, rtol=1e-4)
    high, low = (at(s=state.s, p=state.p * (1 + e)) for e in (1e-4, -1e-4))
    speed = np.sqrt((high.p - low.p) / (high.rho - low.rho))
    np.testing.assert_allclose(speed, state.a_eq, rtol=1e-5)
    assert (state.a_eq <= state.a_frozen * (1 + 1e-9)).all()


def formation_at_zero(species):
    heat = species.formation
    if not heat.temperature:
        return heat.enthalpy
    own = partition(species.name, 298.15).H_H0_over_RT * GAS_CONSTANT * 298.15
    return heat.enthalpy - own + warming_of_elements(species)


@pytest.mark.parametrize("seed", SEEDS)
def test_mass_action(seed):
    """Each chemical potential is a sum of potentials of the elements and of charge."""
    mixture, _, state = ideal_gas(seed)
    products = contents_of(mixture).products
    symbols = sorted({symbol for one in products for symbol in one.elements})
    counts = np.array(
        [
            [*(dict(one.composition).get(s, 0) for s in symbols), one.charge]
            for one in products
        ]
    )
    standard = np.array(
        [
            formation_at_zero(one) / (GAS_CONSTANT * state.T)
            - partition(one.name, state.T, p0=state.p).minus_G_H0_over_RT
            for one in products
        ]
    )
    for x, g in zip(state.x, standard.T, strict=True):
        potentials = g[x > 0] + np.log(x[x > 0])
        fit = np.linalg.lstsq(counts[x > 0], potentials, rcond=None)[0]
        np.testing.assert_allclose(counts[x > 0] @ fit, potentials, atol=1e-8)


@pytest.mark.parametrize("pair", PAIRS[1:], ids="-".join)
def test_each_pair_returns_to_its_temperature_and_pressure(case, pair):
    _, at, state = case
    again = at(**{name: getattr(state, name) for name in pair})
    np.testing.assert_allclose(again.T, state.T, rtol=1e-8)
    np.testing.assert_allclose(again.p, state.p, rtol=1e-8)


def test_the_forms_of_the_composition_agree(case):
    mixture, _, state = case
    np.testing.assert_allclose(state.y.sum(axis=1), 1, rtol=1e-10)
    np.testing.assert_allclose(state.partial_pressures.sum(axis=1), state.p, rtol=1e-12)
    molar = state.n / 6.02214076e23
    RT = state.compressibility * GAS_CONSTANT * state.T
    np.testing.assert_allclose(molar.sum(axis=1) * RT, state.p, rtol=1e-12)
    dry = state.y_condensed == 0  # elsewhere rho and molkg count the phases
    np.testing.assert_allclose(molar[dry], (state.molkg * state.rho[:, None])[dry])
    gas_law = state.Z * state.rho * RT / mixture.molar_mass
    np.testing.assert_allclose(gas_law[dry], state.p[dry], rtol=1e-12)
