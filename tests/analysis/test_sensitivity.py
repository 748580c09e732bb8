"""Sensitivities and error bars, against equilibria solved with the data changed."""

import numpy as np
import pytest

from shockeq import InputError, equilibrate, load_mixture, sensitivity, uncertainty
from shockeq.core.constants import GAS_CONSTANT
from shockeq.equilibrium.solver.newton import solve
from shockeq.library.mixtures.mixture import contents_of
from tests.gases import IDEAL, gas_of

BAR = 1e5
AIR = ["N2", "O2", "NO", "N", "O", "NO+", "N+", "O+", "e-"]


def air(**options):
    return load_mixture("N2:0.79,O2:0.21", species=AIR, **options)


@pytest.mark.parametrize("changed", ["NO+", "N", "O"])
def test_sensitivities_match_finite_differences(tmp_path, changed):
    T = np.array([2000, 6000, 12_000])
    heat = contents_of(air()).products[air().species.index(changed)].formation.enthalpy

    def ln_electrons(step):
        folder = tmp_path / str(step)
        folder.mkdir()
        (folder / "one.toml").write_text(
            f'format = 1\nname = "{changed}"\ninherit = true\n[formation]\n'
            f'temperature = 0\nunit = "J/mol"\nenthalpy = {heat + step}\n'
        )
        state = equilibrate(air(species_dirs=folder), T=T, p=BAR)
        return np.log(state.x[:, state.species.index("e-")])

    slope = (ln_electrons(5) - ln_electrons(-5)) / 10
    ours = sensitivity(air(), T=T, p=BAR, of="e-")
    column = ours.species.index(changed)
    np.testing.assert_allclose(ours.dlnx_dH0[:, column], slope, rtol=1e-5, atol=1e-12)
    by_q = -slope * GAS_CONSTANT * T  # Q and H0 enter only as ln Q - H0/RT
    np.testing.assert_allclose(ours.dlnx_dlnQ[:, column], by_q, rtol=1e-5, atol=1e-8)


def test_a_vanishing_species_follows_its_own_q():
    """Horton's Eq. 42."""
    ours = sensitivity(air(), T=[3500, 2000, 600], p=BAR, of="NO")
    shortfall = 1 - ours.dlnx_dlnQ[:, ours.species.index("NO")]
    assert shortfall[0] > shortfall[1] > shortfall[2]
    assert shortfall[2] == pytest.approx(0, abs=1e-6)


def test_error_bars_match_a_monte_carlo_run():
    mixture, T, count = air(), 7000.0, 20_000
    gas, rng = gas_of(mixture).system, np.random.default_rng(0)
    stated = {one.name: one.formation.uncertainty or 0.0 for one in gas.species}
    errors = {name: rng.normal(0, sigma, count) for name, sigma in stated.items()}
    for atom in "NO":
        own = np.sqrt(max(stated[atom + "+"] ** 2 - stated[atom] ** 2, 0))
        errors[atom + "+"] = errors[atom] + rng.normal(0, own, count)
    g = np.array(list(errors.values())) / (GAS_CONSTANT * T)
    g -= gas.standard_state(np.array([T])).ln_q
    spread = (
        solve(gas.stoichiometry, gas.start, gas_of(mixture).feed, g)
        .ln_terms[:-1]
        .std(axis=1)
    )

    ours = uncertainty(mixture, T=T, p=BAR, **IDEAL)
    found = [ours.relsigma[ours.species.index(name)] for name in stated]
    np.testing.assert_allclose(found, spread, rtol=0.02)


def test_species_with_no_stated_uncertainty_are_named(tmp_path):
    (tmp_path / "NO.toml").write_text(
        'format = 1\nname = "NO"\ninherit = true\n'
        '[formation]\ntemperature = 0\nunit = "kJ/mol"\nenthalpy = 90\n'
    )
    ours = uncertainty(air(species_dirs=tmp_path), T=[500, 3000], p=BAR)
    assert ours.unknown == ("NO",)
    assert list(ours.status) == ["ok", "no-uncertainty:NO"]
    assert np.isnan(ours.relsigma[:, ours.species.index("NO")]).all()


def test_a_species_that_cannot_form_is_refused():
    with pytest.raises(InputError, match="CO is not among"):
        sensitivity(air(), T=3000, p=BAR, of="CO")
