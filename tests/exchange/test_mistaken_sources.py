"""NIST and ExoMol files that are not what they seem to be."""

import math

import pytest

from shockeq.core.constants import WAVENUMBER
from shockeq.exchange.readers.exomol import molecule_in
from shockeq.library.catalogue import open_catalogue
from tests.exchange.samples import rotor, table

HEADER = ("Configuration", "Term", "J", "Level (cm-1)")
GROUND = ("3p5", "2P*", "3/2", "0.0")
STATES = "".join(
    f"{n:12} {20.0 * (n - 1):12.6f} {2 * n - 1:6} {n - 1:7}\n" for n in range(1, 201)
)


def levels(*rows):
    return table(rows=[HEADER, *rows])


def limit(energy, ion="Ar III"):
    return (f"{ion} (3p4 3P<2>)", "Limit", "---", energy)


@pytest.mark.parametrize(
    ("row", "name"),
    [(limit("35000000", "Sr XXXII"), "Sr+31"), (limit("220000", "Ar II"), "Ar+")],
)
def test_a_given_name_overrules_a_mislabelled_limit(bring, row, name):
    result = bring(levels(GROUND, row), "--name", name, "--enthalpy", "1")
    assert (result.exit_code, set(result.species)) == (0, {name})
    assert f"--name makes them those of {name}" in result.said


def test_a_limit_is_known_by_the_start_of_its_term(bring):
    rows = levels(GROUND, limit("220000"), limit("230000")).replace(
        "Limit", "limit.", 1
    )
    energy = bring(rows).species["Ar+"].structure.ionization_energy
    assert energy / WAVENUMBER == pytest.approx(220000)


def test_a_limit_far_from_the_known_one_is_noted(bring):
    result = bring(levels(GROUND, limit("220000", "Ar II")))
    assert "times the ionization energy that Ar had" in result.said


def test_levels_counted_from_an_unknown_zero_are_left_out(bring):
    quartet = [("3p4.4s", "4P", "5/2", "0.0+x"), ("3p4.4s", "4P", "3/2", "800+x")]
    estimate = ("3p4.3d", "2D", "3/2", "130000+y")
    result = bring(
        levels(GROUND, *quartet, estimate, limit("20000+x"), limit("230000"))
    )
    atom, bundled = result.species["Ar+"].structure, open_catalogue().load("Ar+")
    assert atom.energies / WAVENUMBER == pytest.approx([0, 130000])
    assert (
        atom.ionization_energy / bundled.structure.ionization_energy == pytest.approx(1)
    )
    assert "2 levels are left out" in result.said
    assert "counted from 0+x" in result.said


def test_an_offset_that_the_ground_level_shares_does_no_harm(bring):
    rows = [(*GROUND[:3], "0+x"), ("3p5", "2P*", "1/2", "1400+x"), limit("220000+x")]
    result = bring(levels(*rows))
    atom = result.species["Ar+"].structure
    assert atom.energies / WAVENUMBER == pytest.approx([0, 1400])
    assert atom.ionization_energy / WAVENUMBER == pytest.approx(220000)
    assert "Limit has the unknown offset +x" in result.said


@pytest.mark.parametrize(
    ("text", "file"),
    [(STATES, "12C-16O__Y.states"), (STATES, "co.txt"), (rotor(50), "12C-16O__Y.cp")],
    ids=["states", "renamed", "cp"],
)
def test_exomols_other_files_are_refused(bring, text, file):
    result = bring(text, "--spin-factor=1", "--name=CO", file=file)
    assert (result.exit_code, result.species) == (2, {})
    assert "ends in .pf" in result.said


@pytest.mark.parametrize(
    ("atoms", "rare"),
    [
        ("16O-18O", ["18O"]),
        ("1H-3H", ["3H"]),
        ("13C-17O", ["13C", "17O"]),
        ("1H-81Br", ["81Br"]),
        ("1H-79Br", []),
        ("1H-2H-16O", []),
        ("32S-1H", []),
    ],
)
def test_rare_isotopes(atoms, rare):
    assert molecule_in(f"{atoms}__X.pf")[1] == rare


def test_an_isotopologue_replaces_its_parent_only_by_name(bring):
    text = "".join(
        f"{T} {3 * T / 1.953 / -math.expm1(-2175 / T):.4f}\n"
        for T in range(50, 3001, 50)
    )
    unasked = bring(text, "--spin-factor=1", file="16O-18O__X.pf")
    assert (unasked.exit_code, unasked.species) == (2, {})
    assert "with 18O" in unasked.said
    named = bring(text, "--spin-factor=1", "--name=O2", file="16O-18O__X.pf")
    assert set(named.species) == {"O2"}
    assert "symmetry number" in named.said
    assert "--spin-factor" not in named.said


def test_an_isotopologue_under_its_own_name_does_not_double_its_parent(bring):
    options = "--spin-factor=6 --name=13CO --formula=CO --enthalpy=-113.8"
    result = bring(rotor(50), *options.split(), file="13C-16O__X.pf")
    assert result.species["13CO"].feed_only
    assert "can be fed, but do not form: 13CO" in result.said


@pytest.mark.parametrize("between", [" | ", "\t", ";", ","])
def test_levels_need_no_header_if_their_columns_are_plain(bring, between):
    rows = [GROUND, ("", "", "1/2", "1400"), limit("220000")]
    atom = bring("\n".join(map(between.join, rows))).species["Ar+"].structure
    assert atom.energies / WAVENUMBER == pytest.approx([0, 1400])
    assert list(atom.degeneracies) == [4, 2]
