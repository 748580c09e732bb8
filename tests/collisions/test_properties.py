"""What must hold of transport properties in any gas, and where they are flagged."""

import pickle

import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq.collisions import gas
from shockeq.core.constants import AVOGADRO, BOLTZMANN, GAS_CONSTANT
from tests import random_gases, random_transport
from tests.gases import IDEAL

ATM = 101325.0
NAMES = ("mu", "k_frozen", "k_eq", "Pr_frozen", "Pr_eq", "sigma")


def of(feed, T, p=ATM, **products):
    state = shockeq.equilibrate(shockeq.Mixture(feed, **products), T=T, p=p)
    return shockeq.transport(state)


def values(found):
    return np.array([getattr(found, name) for name in NAMES])


def blamed(found):
    kind = "estimated-transport:"
    return {flag.removeprefix(kind) for flag in found.flags if flag.startswith(kind)}


@pytest.mark.parametrize("physics", [IDEAL, {}], ids=["ideal", "default"])
@pytest.mark.parametrize("seed", [2, 5, 11, 14])
def test_random_gases_are_sound(seed, physics):
    rng = np.random.default_rng(seed)
    mixture = random_gases.random_mixture(rng, condensed=False if physics else None)
    T, p = random_gases.random_states(rng, 15)
    state = shockeq.equilibrate(mixture, T=T, p=p, **physics)
    found, has_gas = shockeq.transport(state), state.Z > 0
    assert has_gas.all() if physics else has_gas[T > 5000].all()
    assert random_transport.unsound(found).tolist() == (~has_gas).tolist()
    at = has_gas.argmax()
    alone = shockeq.transport(shockeq.equilibrate(mixture, T=T[at], p=p[at], **physics))
    assert values(alone) == approx(values(found)[:, at], rel=1e-6)


@pytest.mark.parametrize(
    ("feed", "coldest", "physics"),
    [
        ("air", 100, {}),
        ("H2O", 380, {}),
        ("H2O", 100, IDEAL),
        ("SF6", 100, IDEAL),
        ("Ar:1,Cs:1e-3", 100, {}),
    ],
)
def test_there_are_no_steps(feed, coldest, physics):
    mixture = shockeq.Mixture(feed, condensed=False if physics else None)
    step = random_transport.largest_step(mixture, ATM, coldest=coldest, **physics)
    assert step < 1e-5


def test_a_species_that_is_cut_off_would_be_a_step(monkeypatch):
    monkeypatch.setattr(
        gas.Sample, "faded", property(lambda g: g.x * (g.x > 0.1) + 1e-40)
    )
    assert random_transport.largest_step(shockeq.Mixture("N2"), ATM) > 1e-3


def test_cold_gas_is_smooth_with_next_to_no_electrons():
    found = of("CO2", np.arange(300.0, 701))
    assert np.abs(np.diff(np.log(values(found)[:5]), 2)).max() < 1e-3
    assert (np.diff(np.log(found.sigma)) > 0).all()
    assert set(found.status) == {"ok"}


@pytest.mark.parametrize(("share", "within"), [(1e-6, 1e-4), (1e-200, 1e-9)])
@pytest.mark.parametrize("T", [300.0, 7000.0, 40_000.0])
def test_a_vanishing_part_leaves_the_pure_gas(share, within, T):
    kept = 5 if T == 300 else 6  # any trace decides how little cold gas conducts
    pure, mixed = (
        values(of(feed, T))[:kept] for feed in ("N2", {"N2": 1, "H2": share})
    )
    assert mixed == approx(pure, rel=within)


def test_the_heat_of_dissociation_is_butler_and_brokaws_closed_form():
    """For N2 = 2 N, with Q11 of N and N2 from Wright et al. 2005."""
    T, mixture = 6000.0, shockeq.Mixture("N2", species=["N2", "N"])
    state = shockeq.equilibrate(mixture, T=T, p=ATM, **IDEAL)
    molecules, atoms = (state.x[state.species.index(name)] for name in ("N2", "N"))
    h = [
        shockeq.equilibrate(
            shockeq.Mixture(name, species=[name]), T=T, p=ATM, **IDEAL
        ).h
        for name in ("N", "N2")
    ]
    heat = (h[0] - h[1]) * 0.028014 / (GAS_CONSTANT * T)
    reduced = 0.028014 / 3 / AVOGADRO
    nD = 3 / 16 * np.sqrt(2 * np.pi * BOLTZMANN * T / reduced) / (np.pi * 5.05e-20)
    expected = BOLTZMANN * nD * heat**2 * molecules * atoms / (1 + molecules) ** 2
    assert shockeq.transport(state).k_reaction == approx(expected, rel=3e-3)


def test_the_parts_add_up_and_give_the_prandtl_numbers():
    state = shockeq.equilibrate(
        shockeq.Mixture("air"), T=[[4000.0], [14_000.0]], p=[1e3, 1e6]
    )
    found = pickle.loads(pickle.dumps(shockeq.transport(state)))
    assert found.mu.shape == (2, 2) and not found.mu.flags.writeable
    assert found.k_frozen == approx(found.k_heavy + found.k_internal + found.k_electron)
    assert found.k_eq == approx(found.k_frozen + found.k_reaction)
    assert found.Pr_eq == approx(found.mu * state.cp_eq / found.k_eq)
    assert found.Pr_frozen == approx(found.mu * state.cp_frozen / found.k_frozen)
    assert list(found.to_dict())[:6] == list(NAMES)


def test_frozen_gas_has_no_heat_of_reaction():
    air = shockeq.Mixture("air")
    for chemistry in ("frozen", "vib-frozen", "equilibrium,frozen"):
        wave = shockeq.normal_shock(air, p1=1e3, us=3000.0, gas=chemistry)
        found = shockeq.transport(wave.reflected)
        assert (found.k_reaction, found.k_eq) == (0, found.k_frozen)
        assert found.Pr_eq == approx(found.Pr_frozen)
        # Frozen vibration carries no heat either, or this would be far lower.
        assert 0.68 < found.Pr_frozen < 0.8


def test_droplets_do_not_count():
    """The gas has 0.717, where the cp of the whole would give 2.99."""
    found = of("H2O:10,N2:90", 300.0, condensed=True)
    assert [found.Pr_frozen, found.Pr_eq] == approx([0.717, 0.717], rel=0.01)


@pytest.mark.parametrize(("feed", "T"), [("C2H2", 3200.0), ("Al:2,O2:2,K:0.1", 3900.0)])
def test_over_a_phase_the_values_are_those_of_the_gas_taken_alone(feed, T):
    state = shockeq.equilibrate(shockeq.Mixture(feed, condensed=True), T=T, p=ATM)
    assert state.y_condensed > 0.05
    shares = dict(zip(state.species, state.x.tolist(), strict=True))
    gases = [name for name in state.species if name not in state.phases]
    alone = of(
        {name: shares[name] for name in gases if shares[name] > 1e-200},
        T,
        species=gases,
    )
    assert values(shockeq.transport(state)) == approx(values(alone), rel=3e-3)


def test_points_with_no_gas_or_no_solution_are_empty():
    water = of("H2O", [300.0, 500.0], condensed=True)
    assert np.isnan(values(water)).all(axis=0).tolist() == [True, False]
    assert water.status[0] == "no-gas"
    state = shockeq.equilibrate(shockeq.Mixture("Ar"), h=[-1e9, -2e9], p=ATM)
    found = shockeq.transport(state)
    assert np.isnan(values(found)).all()
    assert found.status.tolist() == state.status.tolist()


def test_ions_conduct_where_the_electrons_attach():
    """Their mobility at 1 amagat is a few cm2/(V s), as Langevin's theory has it."""
    state = shockeq.equilibrate(shockeq.Mixture("F2:1,K:0.01"), T=1500.0, p=ATM)
    ions = sum(
        n for name, n in zip(state.species, state.n, strict=True) if name[-1] == "+"
    )
    assert state.ne < 1e-6 * ions
    mobility = shockeq.transport(state).sigma / (2 * ions * 1.602e-19) * 273 / 1500
    assert 0.5e-4 < mobility < 5e-4


@pytest.mark.parametrize(
    ("feed", "T", "names"),
    [
        ("air", [200.0, 3000.0, 7000.0, 15_000.0, 100_000.0], set()),
        ("CH4:1,air:9.5", [300.0, 2200.0], set()),
        ("Ar:1,He:1", [300.0, 2000.0], set()),
        ("SiO:1,Ar:1", 2500.0, {"SiO"}),
        ("SiO:1,Ar:1000", 2500.0, set()),
        ("Ar:1,Cs:0.01", 2500.0, {"Cs"}),
        ("Ar:1,Cs:0.01", 600.0, set()),
        ("Ar", 4500.0, {"Ar"}),
    ],
)
def test_an_estimate_is_flagged_where_it_decides(feed, T, names):
    assert blamed(of(feed, T)) == names


def test_ions_that_are_strongly_coupled_are_flagged():
    assert blamed(of("Xe", 100_000.0, ATM)) == set()
    assert any("+" in name for name in blamed(of("Xe", 100_000.0, 1000 * ATM)))


def test_dense_gas_is_flagged_though_its_state_is_not():
    state = shockeq.equilibrate(shockeq.Mixture("N2"), T=300.0, p=[1e5, 1e7])
    assert state.status.tolist() == ["ok", "ok"]
    assert shockeq.transport(state).status.tolist() == ["ok", "dense"]


def test_a_wave_is_not_a_state():
    wave = shockeq.normal_shock(shockeq.Mixture("Ar"), p1=1e3, mach=2.0)
    with pytest.raises(shockeq.InputError, match=r"shock\.reflected"):
        shockeq.transport(wave)
