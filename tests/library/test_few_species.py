"""The short lists of species that flow solvers use."""

import pytest

from shockeq import InputError, ShockeqWarning, load_mixture

FIVE = ("N2", "O2", "NO", "N", "O")


def test_the_bundled_airs():
    five, eleven = load_mixture("air5"), load_mixture("air11")
    assert five.species == FIVE
    assert set(eleven.species) == {*FIVE, *(f"{name}+" for name in FIVE), "e-"}
    assert five.composition == eleven.composition == {"N2": 0.79, "O2": 0.21}


def test_air_of_five_species_is_taken_without_its_argon(run):
    options = f"--T 300,7000,15000 --rho 1 --species {','.join(FIVE)}"
    result = run(f"compose air {options}")
    assert "without its Ar and CO2" in result.stderr
    plain = run(f"compose N2:78.084,O2:20.9476 {options}").rows
    for name in ("p_atm", "x_N2", "x_O"):
        found, expected = (
            [float(r[name]) for r in rows] for rows in (result.rows, plain)
        )
        assert found == pytest.approx(expected)


def test_the_air_of_a_fuel_loses_its_argon_at_each_phi():
    species = ["CH4", "O2", "N2", "CO2", "H2O"]
    with pytest.warns(ShockeqWarning, match="without its Ar,"):
        x = load_mixture("CH4", phi=[0.5, 2], species=species).composition
    assert sum(x.values()) == pytest.approx([1, 1])
    assert 2 * x["CH4"] / x["O2"] == pytest.approx([0.5, 2])


@pytest.mark.parametrize(
    ("feed", "species", "lacking"),
    [
        ("air", "N2 N", "O of O2"),
        ("air", "O2 O", "N of N2"),
        ("air:9,Ar:1", "N2 O2", "Ar of the feed"),
        ("Xe:1%,He", "He", "Xe of the feed"),  # a quarter of the mass
        ("Na:1ppm,Ar", "Ar Ar+ e-", "Na of the feed"),
        ("H2:1%,air", "N2 O2", "H of H2"),
    ],
)
def test_a_main_gas_a_seed_or_a_fuel_is_never_left_out(feed, species, lacking):
    with pytest.raises(InputError, match=f"no product holds the {lacking}"):
        load_mixture(feed, species=species.split())
