import dataclasses
import pickle
from pathlib import Path

import pytest

from shockeq import InputError, Mixture, ShockeqWarning, load_mixture
from shockeq.library import catalogue

AIR = 'name = "Sèche"\nspecies = ["N2", "O2", "NO"]\n[composition]\nN2 = 79\nO2 = 21\n'


def mixture_from(text, encoding="utf-8"):
    Path("gas.toml").write_bytes(text.encode(encoding))
    return load_mixture("gas.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_as_editors_save_it(encoding, newline):
    mixture = mixture_from(AIR.replace("\n", newline), encoding)
    assert mixture.name == "Sèche"
    assert mixture.composition == pytest.approx({"N2": 0.79, "O2": 0.21})
    assert mixture.species == ("N2", "O2", "NO")


@pytest.mark.parametrize(
    ("name", "main", "share"),
    [
        ("air", "N2", 0.78084),
        ("wet-air", "H2O", 0.0099),
        ("mars", "CO2", 0.952),
        ("venus", "CO2", 0.965),
        ("titan", "CH4", 0.0144),
        ("Jupiter", "He", 0.1359),
    ],
)
def test_bundled_mixtures(name, main, share):
    assert load_mixture(name).composition[main] == pytest.approx(share, rel=1e-3)


def test_a_missing_air_toml_is_the_bundled_one_but_a_present_one_wins():
    with pytest.warns(ShockeqWarning, match="bundled air"):
        assert "Ar" in load_mixture("air.toml").composition
    Path("air.toml").write_text(AIR, encoding="utf-8")
    assert "Ar" not in load_mixture("air.toml").composition
    with pytest.raises(InputError, match="no such file"):
        load_mixture("elsewhere/air.toml")


def test_one_species_and_inline_amounts():
    assert load_mixture("AR").composition == {"Ar": 1}
    assert load_mixture("H2: 3, O2:1,Ar:0").composition == {"H2": 0.75, "O2": 0.25}


def test_mass_basis():
    mixture = Mixture({"He": 4.002602, "Ar": 3 * 39.95}, basis="mass")
    assert mixture.composition == pytest.approx({"He": 0.25, "Ar": 0.75})
    assert mixture.molar_mass == pytest.approx((4.002602 + 3 * 39.95) / 4000)


def test_default_products_and_ways_to_narrow_them():
    assert Mixture({"He": 1}).species == ("He", "He+", "He2+", "He+2", "e-")
    assert Mixture({"He": 1}, ions=False).species == ("He",)
    assert Mixture({"He": 1}, exclude=["He++", "He2+"]).species == ("He", "He+", "e-")
    assert "Ar" not in Mixture({"He": 1, "Ar": 0}).species


def test_large_fuels_are_products_only_where_they_are_fed():
    assert "n-C7H16" not in Mixture({"CH4": 1}).species
    heptane = Mixture({"n-C7H16": 1}).species
    assert "n-C7H16" in heptane
    assert "C6H6" not in heptane


def test_the_callers_lists_and_the_files():
    mixture_from('exclude = ["O3"]\n[composition]\nO2 = 1')
    assert load_mixture("gas.toml", exclude=["O"], ions=False).species == ("O2",)
    assert load_mixture("gas.toml", species=["O3", "O"]).species == ("O3", "O")


def test_only_the_files_that_are_needed_are_read(monkeypatch):
    read = []
    real = catalogue._read_once
    monkeypatch.setattr(
        catalogue, "_read_once", lambda p, *v: read.append(p.stem) or real(p, *v)
    )
    assert set(load_mixture("He").species) == set(read)


def test_a_mixture_is_immutable_and_pickles():
    mixture = load_mixture("N2:3,O2:1")
    with pytest.raises(dataclasses.FrozenInstanceError):
        mixture.name = "other"
    mixture.composition["N2"] = 0
    assert pickle.loads(pickle.dumps(mixture)).composition == {"N2": 0.75, "O2": 0.25}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[composition]\nNO+ = 1",
            'line 2: quote a name that holds + or brackets: "NO+" = 1',
        ),
        ("[composition]\nN2 = 0,79", "decimal point"),
        ("[composition]\nN2 = .79", "N2 = 0.79"),
        ("[composition]\nN2 = 1\nN2 = 2", "given twice"),
        ("[composition]\nAr = 1\nAR = 2", "Ar is given twice"),
        ("[composition]\nN2 = -1\nO2 = 2", "amount of N2"),
        ("[composition]\nN2 = nan", "composition.N2: expected a finite number"),
        ("[composition]\nN2 = true", "composition.N2: expected a finite number"),
        ('[composition]\nN2 = "79"', "composition.N2: expected a finite number"),
        ("[composition]\nN2 = 0", "above zero"),
        ("[composition]", "above zero"),
        ('[composition]\n"O+" = 1', "net charge of +1"),
        ("[composition]\nC02 = 1", "Did you mean CO2?"),
        ('[composition]\nN2 = 1\nbasis = "mass"', "belongs above"),
        (
            'bases = "mass"\n[composition]\nN2 = 1',
            "bases: unknown key. Did you mean basis?",
        ),
        ('basis = "volume"\n[composition]\nN2 = 1', '"mole" or "mass"'),
        ('species = "N2"\n[composition]\nN2 = 1', "species: expected a list"),
        ('species = ["O2"]\n[composition]\nN2 = 1', "no product holds the N of N2"),
        ("format = 2\n[composition]\nN2 = 1", "upgrade"),
        ("", "composition: missing"),
        ("\0\1\2", "not a text file"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_bad_files_are_named_with_the_cause(text, message):
    with pytest.raises(InputError) as error:
        mixture_from(text)
    assert str(error.value).startswith("gas.toml")
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("N2:0,79,O2:0,21", "decimal points"),
        ("N2:1,N2:2", "given twice"),
        ("N2:nan", "finite number"),
        ("N2:inf", "finite number"),
        ("marz", "Did you mean mars?"),
        ("x" * 5000, "unknown species"),
    ],
)
def test_bad_mixture_names(text, message):
    with pytest.raises(InputError, match=message):
        load_mixture(text)


def test_the_products_stand_in_their_natural_order():
    names = load_mixture("CO2").species
    assert names[0] == "CO2"
    wanted = ["O", "CO", "O3", "C4", "C+", "O2+", "C+2", "O-", "e-"]
    assert [name for name in names if name in wanted] == wanted


@pytest.mark.parametrize(
    ("atoms", "enthalpy", "bundled", "stays"),
    [
        # kJ/mol at 298.15 K. NASA Glenn has 1034 for C4.
        ("C = 4", 1040, "C4", False),
        ("C = 4", 1100, "C4", True),
        ("O = 2", 5, "O2", True),
    ],
)
def test_your_file_takes_the_place_of_its_twin(
    write_species, atoms, enthalpy, bundled, stays
):
    table = "[table]\nT = [100, 200, 400, 800]\nQ = [1, 2, 4, 8]"
    folder = write_species("mine", atoms, table, enthalpy, 298.15)
    names = load_mixture("CO2", species_dirs=folder).species
    assert ("mine" in names, bundled in names) == (bundled != "O2", stays)
