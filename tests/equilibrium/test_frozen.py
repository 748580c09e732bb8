"""The feed as it is: `compose --gas frozen`."""

import numpy as np
import pytest

from shockeq import InputError, Mixture, equilibrate, load_mixture

FEEDS = {
    "fuel": lambda: load_mixture("CH4", phi=np.linspace(0.5, 2, 8)),
    "dusty": lambda: Mixture("CO2:9,C(gr):1"),
    "plasma": lambda: Mixture("Ar:1e5,Ar+:1,e-:1"),
}


def test_methane_and_air_match_cantera(run):
    cold, warm = run(
        "compose CH4:1,O2:2,N2:7.52 --T 300,600 --p 1 --gas frozen --transport"
    ).rows
    found = [
        float(row[name]) for row in (cold, warm) for name in ("cp_eq_J_kgK", "a_eq_m_s")
    ]
    assert found == pytest.approx([1077.3, 353.9, 1180.4, 492.2], rel=3e-3)
    assert float(warm["mu_Pa_s"]) == pytest.approx(2.96e-5, rel=0.01)
    assert [name for name in warm if name[:2] == "x_"] == ["x_CH4", "x_O2", "x_N2"]
    assert float(warm["x_CH4"]) == pytest.approx(1 / 10.52)


@pytest.mark.parametrize("feed", FEEDS)
def test_every_pair_leads_back_to_the_state(feed):
    rng, mixture = np.random.default_rng(0), FEEDS[feed]()
    T, p = rng.uniform(350, 4000, 8), 10 ** rng.uniform(3, 7.7, 8)
    state = equilibrate(mixture, T=T, p=p, gas="frozen")
    for pair in ("T rho", "p rho", "h p", "s p", "u rho", "s rho"):
        given = {name: getattr(state, name) for name in pair.split()}
        found = equilibrate(mixture, **given, gas="frozen")
        np.testing.assert_allclose([found.T, found.p], [T, p], rtol=1e-7, err_msg=pair)


def test_a_liquids_density_has_no_frozen_gas():
    state = equilibrate(Mixture("H2O"), T=500, rho=[1, 500, 1000], gas="frozen")
    assert state.solved.tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Ar --T 9000 --ne 1e20", "--ne does not go with a frozen gas"),
        ("Ar --T 9000 --p 1 --method saha", "--method does not go with"),
        ("air --T 3000 --p 1 --uncertainty", "--uncertainty is of an equilibrium"),
        ("RP-1 --phi 1 --T 500 --p 1", "known only at 298.15 K"),
    ],
)
def test_what_needs_a_reaction_is_refused(run, line, words):
    assert words in run(f"compose {line} --gas frozen").stderr


def test_another_gas_is_refused():
    with pytest.raises(InputError, match="expected equilibrium or frozen"):
        equilibrate(Mixture("Ar"), T=300, p=1e5, gas="auto")
