"""Level populations: their sum, Boltzmann's ratios, and the command."""

import numpy as np
import pytest
from scipy import constants as codata

from shockeq import (
    InputError,
    equilibrate,
    load_mixture,
    normal_shock,
    partition,
    populations,
)
from shockeq.equilibrium.state import internals_of
from tests.gases import IDEAL

ATM = 101325.0
T = np.array([3000.0, 8000, 15_000])


@pytest.mark.parametrize("plasma", ["ideal", "debye"])
@pytest.mark.parametrize("name", ["N", "Ar+", "O-", "e-", "N2", "NO", "O2+"])
def test_they_add_up_to_the_species(name, plasma):
    state = equilibrate(load_mixture("air"), T=T, p=[[1e3], [ATM]], plasma=plasma)
    whole = state.n[..., state.species.index(name)]
    np.testing.assert_allclose(
        populations(state, name).n.sum(axis=-1), whole, rtol=1e-12
    )


@pytest.mark.parametrize("name", ["O", "C+", "N2", "NO"])
def test_each_level_has_boltzmanns_share_of_the_partition_function(name):
    levels = populations(
        equilibrate(load_mixture("air"), T=T, p=ATM, **IDEAL), name, rotational=True
    )
    terms = levels.g * np.exp(-levels.E / (codata.k * T[:, None]))
    expected = terms / partition(name, T).Q_int[:, None]
    np.testing.assert_allclose(levels.fraction, expected, rtol=1e-6)


def test_a_vibrational_level_is_the_sum_of_its_rotational_ones():
    state = equilibrate(load_mixture("CO"), T=5000, p=ATM)
    coarse, fine = (populations(state, "CO", rotational=r) for r in (False, True))
    within = (fine.v == 2) & (np.array(fine.level) == coarse.level[2])
    assert coarse.v[2] == 2
    assert coarse.n[2] == pytest.approx(fine.n[within].sum())
    np.testing.assert_array_equal(fine.g[within], 2 * fine.J[within] + 1)


def test_a_regular_doublet_starts_on_its_lower_ladder():
    state = equilibrate(load_mixture("air"), T=3000, p=ATM)
    levels = populations(state, "NO", rotational=True)
    assert levels.J[:2].tolist() == [0.5, 1.5]
    assert levels.level[0] == levels.level[1]
    assert levels.level[0].endswith("F1")


def test_levels_fade_around_the_lowered_limit():
    state = equilibrate(load_mixture("Ar"), T=15_000, p=ATM, plasma="debye")
    levels = populations(state, "Ar")
    left = levels.n / levels.g * np.exp(levels.E / (codata.k * 15_000)) / levels.n[0]
    binding = (
        internals_of(state).records[0].structure.ionization_energy - levels.E
    ) / state.lowering
    np.testing.assert_allclose(left[binding > 2.5], 1, rtol=1e-9)
    np.testing.assert_allclose(left[binding < 0.4], 0, atol=1e-12)
    # A cubic B-spline peaks at 2/3, and its knots are 1/3 apart in ln of the lowering.
    near = np.abs(binding - 1) < 0.05
    np.testing.assert_allclose(left[near], 0.5 + 2 * np.log(binding[near]), atol=0.03)


def test_emitters_in_the_line_of_sight_behind_a_shock():
    shock = normal_shock(load_mixture("Ar:1,Fe:1e-4"), p1=1e3, us=[100, 1600])
    levels = populations(shock.reflected, "Fe", length=0.05, max_energy=0)
    assert levels.level == ("3d6.4s2 a 5D",)
    assert levels.column[1] == pytest.approx(0.05 * levels.n[1])
    assert np.isnan(levels.fraction[0]).all()
    assert levels.solved.tolist() == [False, True]


def test_a_gas_with_two_temperatures_is_refused():
    shock = normal_shock(load_mixture("N2"), p1=1e3, mach=5, gas="vib-frozen")
    with pytest.raises(InputError, match="no one temperature"):
        populations(shock.incident, "N2")


def test_the_command(run):
    result = run(
        "populations air --T 5000,6000 --p 1 --of O --max-energy 300 --length 5cm"
    )
    assert result.stdout.startswith(
        "T_K,p_atm,species,level,v,J,g,E_cm1,fraction,n_m3,column_m2,status"
    )
    assert [(row["T_K"], row["J"]) for row in result.rows] == [
        (T, J) for T in ("5000", "6000") for J in "210"
    ]
    for row in result.rows:
        assert float(row["column_m2"]) == pytest.approx(0.05 * float(row["n_m3"]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--of O3", "has only a fit"),
        ("--of CO2", "is polyatomic"),
        ("--of Xe", "is not among"),
        ("--of N2 --model rrho", "lists none"),
        ("--of N --max-energy -1", "-1 cm-1 is out of range"),
        ("--of N --length 1,2", "give one length"),
    ],
)
def test_refusals(run, options, words):
    result = run(f"populations air --T 5000 --p 1 {options}")
    assert result.exit_code == 2
    assert words in result.stderr


def test_a_highest_energy_that_is_not_in_joules_is_refused():
    state = equilibrate(load_mixture("O2"), T=5000, p=1e5)
    with pytest.raises(InputError, match="20000 J is far above"):
        populations(state, "O", max_energy=20_000)


@pytest.mark.parametrize("state", ["2", "5"])
def test_the_levels_behind_a_shock_are_those_at_its_T_and_p(run, state):
    gas, shot = "Ar:1,Fe:1e-4", "--p1 10torr --us 1700"
    (row,) = run(f"shock {gas} {shot}").rows
    levels = "--of Fe,FeII --min-energy 3eV --max-energy 27000"
    behind = run(f"populations {gas} {shot} --state {state} {levels}").rows
    T, p = row[f"T{state}_K"], row[f"p{state}_atm"]
    same = run(f"populations {gas} --T {T} --p {p} {levels}").rows
    assert {one["species"] for one in behind} == {"Fe", "Fe+"}
    assert all(24196 < float(one["E_cm1"]) < 27000 for one in behind)
    assert [float(one["n_m3"]) for one in behind] == pytest.approx(
        [float(one["n_m3"]) for one in same], rel=1e-8
    )
    assert {one["status"] for one in behind} == {"ok"}


def test_a_state_and_a_shot_do_not_mix(run):
    assert "one or the other" in run("populations Ar --T 9000 --us 900 --of Ar").stderr


def test_a_plot_leaves_the_screen_short(run):
    line = "populations Fe --T 8000 --p 1 --of Fe,Fe+ --format table"
    assert run(f"{line} --plot levels.png").stdout == run(line).stdout
    assert len(run(line).stdout.splitlines()) < 45


def test_a_species_that_a_frozen_gas_lacks_is_noted(run):
    line = "populations CH4:1,O2:2,Ar:97 --p1 20torr --us 900 --of"
    assert "frozen, it has no OH" in run(line, "OH").stderr
    assert run(line, "O2").stderr == ""
