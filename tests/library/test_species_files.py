import os
import random
import re

import pytest

from shockeq import InputError, Mixture, flame, partition
from shockeq.library.bundled import bundled_folder
from shockeq.library.species_file import read_species


def atom(levels):
    return f'[atom]\nunit = "cm-1"\nlevels = {levels}'


def test_a_users_folder_adds_and_overrides(write_species, monkeypatch):
    write_species("Ar", "Ar = 1", atom([[0, 7]]))
    folder = write_species("Au", "Au = 1", atom([[0, 3]]))
    assert partition("Ar", 300, species_dirs=folder).Q_int == pytest.approx(7)
    assert partition("Ar", 300).Q_int == pytest.approx(1)
    monkeypatch.setenv("SHOCKEQ_SPECIES_PATH", f"{folder}{os.pathsep}")
    assert Mixture({"Au": 1}).species == ("Au", "e-")


def test_the_first_folder_wins(write_species, monkeypatch, tmp_path):
    monkeypatch.setenv("SHOCKEQ_SPECIES_PATH", "third")
    for name, g in (("first", 2), ("second", 3), ("third", 4)):
        write_species("Ar", "Ar = 1", atom([[0, g]])).rename(tmp_path / name)
    assert partition(
        "Ar", 300, species_dirs=["first", "second"]
    ).Q_int == pytest.approx(2)
    assert partition("Ar", 300).Q_int == pytest.approx(4)


def test_an_edited_file_is_read_again(write_species):
    for g in (3, 11):
        folder = write_species("Ar", "Ar = 1", atom([[0, g]]))
        assert partition("Ar", 300, species_dirs=folder).Q_int == pytest.approx(g)


def test_a_missing_folder_and_a_name_defined_twice(write_species, monkeypatch):
    folder = write_species("Ar", "Ar = 1", atom([[0, 1]]))
    (folder / "copy.toml").write_text((folder / "Ar.toml").read_text())
    with pytest.raises(InputError, match="both define Ar"):
        partition("Ar", 300, species_dirs=folder)
    monkeypatch.setenv("SHOCKEQ_SPECIES_PATH", "nowhere")
    with pytest.raises(InputError, match="SHOCKEQ_SPECIES_PATH: there is no folder"):
        partition("Ar", 300)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("atoms/O", "format = 1", "", "format: missing"),
        ("atoms/O", "format = 1", "format = 2", "upgrade"),
        ("atoms/O", "{ O = 1 }", "{ Ox = 1 }", "composition.Ox"),
        ("atoms/O", "{ O = 1 }", "{ O = 2 }", "calls for [diatomic]"),
        ("atoms/O", 'unit = "kJ/mol"', 'unit = "kJ"', "formation.unit"),
        ("atoms/O", "temperature = 0", "temperature = 300", "0 or 298.15"),
        ("atoms/O", "[0, 5,", "[1, 5,", "lowest level must have energy 0"),
        ("atoms/O", "[158.265, 3,", "[158.265, -3,", "atom.levels[2]"),
        (
            "atoms/O",
            "ionization_energy",
            "ionisation_energy",
            "Did you mean ionization_energy?",
        ),
        ("diatomics/N2", "we = 2358.57", "", "ground state needs both we and Be"),
        ("diatomics/N2", "De = 5.76e-06", "De = 79890", "centrifugal distortion"),
        ("diatomics/N2", "Te = 0\n", "", "states[1].Te: give either Te or T0"),
        ("polyatomics/CO2", "degeneracies = [1, 2, 1]", "", "has 4 modes, not 3"),
        ("polyatomics/CO2", "x12 =", "x14 =", "x14: unknown key"),
        ("polyatomics/N2O4", "T = [1000, 6000]", "T = [1100, 6000]", "without a gap"),
        ("polyatomics/N2O4", "H298_minus_H0", "# ", "fit.H298_minus_H0: missing"),
        (
            "polyatomics/N2O4",
            "standard_pressure = 1",
            "standard_pressure = 1e5",
            "in bar",
        ),
    ],
)
def test_bad_files_name_the_key(tmp_path, file, old, new, message):
    text = (bundled_folder() / f"{file}.toml").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "bad.toml").write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError) as error:
        read_species(tmp_path / "bad.toml")
    assert "bad.toml" in str(error.value)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "file", ["atoms/O-", "diatomics/OH", "polyatomics/H2O", "polyatomics/C2H2"]
)
def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path, file):
    text = (bundled_folder() / f"{file}.toml").read_text(encoding="utf-8")
    values = list(re.finditer(r"(?<== )[^\n]+", text))
    rng = random.Random(1)
    outcomes = set()
    for trial in range(60):
        value = rng.choice(values)
        new = rng.choice(
            ['"x"', "0", "-1", "2", "1e4", "1e-9", "nan", "[]", "[1]", "{}", "true"]
        )
        folder = tmp_path / str(trial)
        folder.mkdir()
        damaged = text[: value.start()] + new + text[value.end() :]
        (folder / "s.toml").write_text(damaged, encoding="utf-8")
        try:
            result = partition(file.split("/")[1], 1000, species_dirs=folder)
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert result.Q_int >= 0, damaged
    assert outcomes == {"read", "refused"}


def test_a_binder_may_have_six_decimals(write_species):
    # The formula of NASA RP-1311's example 5.
    atoms = "C = 1, H = 1.86955, O = 0.031256, S = 0.008415"
    fit = "[[fit.ranges]]\nT = [200, 500]\ncoefficients = [4, 0, 0, 0, 0, 0, -19]"
    folder = write_species("binder", atoms, fit, -12.548, 298.15, "condensed = true")
    binder = read_species(folder / "binder.toml")
    assert (dict(binder.composition)["S"], binder.feed_only) == (0.008415, True)


@pytest.mark.parametrize(
    ("enthalpy", "top", "doubles"),
    [(1, "", True), (94, "", False), (1, "feed_only = true", False)],
)
def test_check_finds_a_common_gas_under_another_name(
    run, write_species, enthalpy, top, doubles
):
    table = "[table]\nT = [100, 200, 400, 800]\nQ = [1, 2, 4, 8]"
    folder = write_species("mine", "O = 2", table, enthalpy, 298.15, top)
    assert (
        "counts twice with O2" in run("species check", str(folder)).stdout
    ) == doubles


def test_check_finds_a_twin_beside_a_gas_that_the_folder_overrides(run, write_species):
    table = "[table]\nT = [100, 200, 400, 800]\nQ = [1, 2, 4, 8]"
    write_species("O2", "O = 2", table)
    folder = write_species("O2(t)", "O = 2", table)
    assert run("species check", str(folder)).stdout.count("counts twice with O2") == 1


def test_a_binder_with_many_decimals_burns_and_keeps_its_elements(write_species):
    atoms = "C = 1, H = 1.86955, O = 0.031256, S = 0.008415, N = 0.013001"
    folder = write_species("binder", atoms, "", -12.548, 298.15, "condensed = true")
    mixture = Mixture({"binder": 1, "O2": 1.5}, species_dirs=folder)
    x = dict(zip(mixture.species, flame(mixture).x, strict=True))
    sulphur = sum(x[name] for name in ("SO2", "SO", "SO3", "S", "HS"))
    assert sulphur / (x["CO"] + x["CO2"]) == pytest.approx(0.008415, rel=3e-4)
