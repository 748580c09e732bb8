"""`species import`, on made-up samples of each format and on Cantera's gri30.yaml."""

import random
import re
from pathlib import Path

import cantera
import numpy as np
import pytest
import tomli
from click.testing import CliRunner

from shockeq.cli.exchange import species_import
from shockeq.cli.main import main
from shockeq.core.constants import GAS_CONSTANT, WAVENUMBER
from shockeq.core.errors import InputError
from shockeq.exchange.import_folder import species_toml
from shockeq.exchange.labels import spelled
from shockeq.exchange.readers.cantera import read_cantera
from shockeq.exchange.readers.chemkin import read_chemkin
from shockeq.exchange.readers.entries import FitEntry
from shockeq.exchange.readers.exomol import molecule_in, read_exomol
from shockeq.exchange.readers.glenn import read_glenn
from shockeq.exchange.readers.nist import Spectrum, read_nist
from shockeq.library.catalogue import open_catalogue
from shockeq.library.names import formula_of
from shockeq.library.species_file import read_species
from shockeq.thermo.standard_state import StandardState
from tests.exchange.samples import LOWER, UPPER, chemkin, glenn, rotor, table, yaml

GLENN = (
    "! A comment\nthermo\n    200.00   1000.00   6000.00  20000.   1/1/2000\n"
    + glenn("e-", {"E": 1})
    + glenn("ALCL+", {"AL": 1, "CL": 1, "E": -1})
    + glenn("CO", {"C": 1, "O": 1})
    + glenn("Co", {"CO": 1})
    + glenn("SH", {"S": 1, "H": 1})
    + glenn("C3H4,cyclo-", {"C": 3, "H": 4})
    + glenn("InertH", {"IH": 1})
    + glenn("H2O(L)", {"H": 2, "O": 1}, phase=1)
    + "END PRODUCTS\n"
    + glenn("Air", {"N": 1.56, "O": 0.42})
    + glenn("Fuel", {"C": 12, "H": 23})
    + "END REACTANTS\n"
)
CHEMKIN = (
    "ELEMENTS AR C H END\nSPECIES AR END\nTHERMO ALL\n 300.0 1000.0 5000.0 ! usual\n"
    + chemkin("AR", "AR  1    0    0    0")
    + chemkin("CH2(S)", "C   1H   2")
    + chemkin("E", "E   1")
    + chemkin("C(S)", "C   1", "S")
    + "END\nREACTIONS\nH+H=H2 1.0E+10 0 0\nEND\n"
)
YAML = "species:\n" + yaml() + yaml("AR+", "Ar: 1, E: -1", "reference-pressure: 1 bar")
ASCII = """\
-------------------------------------------------
Configuration      | Term  |          J | Level  |
-------------------|-------|------------|--------|
                   |       |            |        |
3p5                | 2P*   |        3/2 |  0.00  |
                   |       |        1/2 | [1 400.5] |
3p4.3d             | 2D    |    3/2,5/2 | 130000+x |
3p4.4s             | 4P    |            | 140000 |
3p4.4p             | *     | 1/2 or 3/2 | 150000? |
3p4.5s             | 2S    |        1/2 |        |
Ar III (3p4 3P<2>) | Limit |        --- | 220000(6) |
3p4.9g             | 2G    |        9/2 | 225000 |
"""


def functions(species, T):
    return np.array(StandardState([species], "best")(np.array(T, dtype=float)))[:, 0]


def test_gri30_equals_cantera_and_counts_nothing_twice(run):
    path = Path(cantera.__file__).parent / "data" / "gri30.yaml"
    assert run("species import --to out", str(path)).exit_code == 0
    catalogue = open_catalogue("out")
    for theirs in cantera.Species.list_from_file(str(path)):
        ours, thermo = catalogue.load(theirs.name), theirs.thermo
        assert ours.path.startswith("out")
        T = np.linspace(thermo.min_temp, thermo.max_temp, 8)
        expected = np.array([[thermo.h(t) / t, thermo.s(t), thermo.cp(t)] for t in T])
        expected = expected.T / 1000 / GAS_CONSTANT + [[0], [np.log(1.01325)], [0]]
        assert functions(ours, T) == pytest.approx(expected, rel=1e-8, abs=1e-8)
    assert catalogue.load("CH2").rotations == 3  # its transport data say linear
    (row,) = run("compose CH4:1,O2:2,N2:1,AR:7 --T 2500 --p 1 --species-dir out").rows
    assert {"x_Ar", "x_NO", "x_CH2(S)", "x_CH2"} <= set(row)
    assert len({key.lower() for key in row}) == len(row)


def test_glenn(bring):
    result = bring(GLENN, "--trust-names")
    assert result.exit_code == 0
    assert set(result.species) == {
        "e-",
        "AlCl+",
        "CO",
        "Co",
        "HS",
        "C3H4-cyclo",
        "H2O(L)",
        "Fuel",
    }
    assert result.species["Fuel"].feed_only
    assert len({path.name.lower() for path in Path("out").iterdir()}) == 8
    for told in ("Solids and liquids: H2O(L)", ": Air", "'IH'", "SH=HS"):
        assert told in result.said
    ion = result.species["AlCl+"]
    assert (ion.charge, ion.curve.H298_minus_H0) == (1, 9000)
    assert 'entry ALCL+: Made "up".' in ion.curve.source
    expected = [3 + 0.25 - 900 / 500, 3 * np.log(500) + 0.5 + 5, 3.5]
    assert functions(ion, [500])[:, 0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("options", "bar"), [((), 1.01325), (("--p0", "1bar"), 1)])
def test_chemkin(bring, options, bar):
    result = bring(CHEMKIN, *options)
    assert set(result.species) == {"Ar", "CH2(S)", "e-", "C(S)"}
    assert [one.name for one in result.species.values() if one.condensed] == ["C(S)"]
    assert "CH2(S)/CH2" in result.said
    _, s, cp = functions(result.species["Ar"], [1100, 1300])
    assert cp == pytest.approx([4.1, 4])
    assert s[1] == pytest.approx(4 * np.log(1300) - 0.9 + np.log(bar))


@pytest.mark.parametrize(
    ("tail", "middle", "atoms"),
    [
        ("              1", 1000, "CH"),
        ("  1391.125    1", 1391.125, "CH"),
        ("  B  16.04246 1", 1000, "CH"),
        (" 1200.00CL  1 1", 1200, "CHCl"),
        (" 1200.00      1&\nC 1 N 2", 1200, "CN"),
    ],
)
def test_the_ends_of_chemkins_first_line(tail, middle, atoms):
    text = "THERMO\n300 1000 5000\n" + chemkin("X", "C   1H   1", tail=tail)
    (entry,) = read_chemkin(text.replace("E+00", "E 00"))
    assert (entry.joins[1], "".join(entry.formula[0])) == (middle, atoms)
    assert entry.rows == [LOWER, UPPER]


@pytest.mark.parametrize(
    ("top", "more", "pressure"),
    [
        ("%YAML 1.1\n---", "", 101325),
        ("", "reference-pressure: 1e5", 1e5),
        ("units: {pressure: bar}", "reference-pressure: 1", 1e5),
        ("units: {pressure: bar}", "reference-pressure: 101.325 kPa", 101325),
    ],
)
def test_canteras_reference_pressure(top, more, pressure):
    (entry,) = read_cantera(f"{top}\nspecies:\n{yaml(more=more)}")
    assert (entry.label, entry.pressure) == ("NO", pytest.approx(pressure))


def test_cantera_lists_what_is_no_gas_or_no_polynomial(bring):
    result = bring(
        "phases:\n- {name: s, thermo: ideal-surface, species: [{sites: all}]}\n"
        f"sites:\n{yaml('H(S)', 'H: 1')}{YAML}"
        + yaml("N2", "N: 2").replace("NASA9", "piecewise-Gibbs")
    )
    assert (result.exit_code, set(result.species)) == (1, {"NO", "Ar+"})
    assert "on a surface or in a solution: H(S)" in result.said
    assert (
        "'piecewise-Gibbs', not NASA7 or NASA9 or Shomate or constant-cp: N2"
        in result.said
    )


@pytest.mark.parametrize(
    ("label", "formula", "name"),
    [
        ("AL(OH)2CL", "AlO2H2Cl", "Al(OH)2Cl"),
        ("COCL2", "COCl2", "COCl2"),
        ("COCL2", "CoCl2", "CoCl2"),
        ("ch2(s)", "CH2", "CH2(s)"),
        ("Be++", "Be+2", "Be+2"),
        ("OH*", "OH", "OH*"),
        ("C4H4,1,3-cyclo-", "C4H4", "C4H4-1-3-cyclo"),
        ("Electron", "e-", "e-"),
        ("A1-", "C6H5", "A1-"),
    ],
)
def test_spelling(label, formula, name):
    assert spelled(label, formula_of(formula)) == name


def test_isomers_are_told_apart_by_their_data(bring):
    h, s, _ = functions(open_catalogue().load("n-C4H10"), [298.15])[:, 0]

    def butane(name, less_entropy):
        row = [
            12,
            0,
            0,
            0,
            0,
            (h - 12) * 298.15,
            s - 12 * np.log(298.15) - less_entropy,
        ]
        return glenn(name, {"C": 4, "H": 10}, row=row)

    result = bring(butane("IC4H10", 1.8) + butane("C4H10", 0.1))
    assert set(result.species) == {"C4H10-isobutane", "n-C4H10"}
    assert result.species["n-C4H10"].feed_only
    # The same holds for what the folder already has.
    assert "already in out" in bring(butane("C4H10,isobutane", 1.8)).said


def test_names_cannot_leave_the_folder_or_displace_another_formula(bring):
    names = ("../up", "CON", "aux", "N2", "OH*", "OH?", "OH(A)", "OH(a)")
    result = bring(
        "".join(
            glenn(name, {"O": 1, "H": 1}, row=[*LOWER[:5], 1e4 * place, 5])
            for place, name in enumerate(names, 2)
        )
    )
    assert set(result.species) == {"X../up", *names[1:3], "N2_", *names[4:]}
    stems = {path.stem for path in Path("out").iterdir()}
    assert stems == {
        *("X___up", "CON_2", "aux_2", "N2_", "OH_", "OH__2", "OH(A)", "OH(a)_2")
    }


def test_nothing_is_overwritten_unasked(bring):
    bring(YAML, "--species", "no")
    mine = Path("out/NO.toml").rename("out/mine.toml")
    mine.write_text(before := mine.read_text() + "# edited\n")
    result = bring(YAML)
    assert (result.exit_code, mine.read_text()) == (1, before)
    assert "--overwrite" in result.said
    assert bring(YAML).exit_code == 2
    assert bring(YAML, "--overwrite").exit_code == 0
    assert "edited" not in mine.read_text()
    assert {path.name for path in Path("out").iterdir()} == {"mine.toml", "Ar+.toml"}


def test_a_damaged_entry_is_listed_and_spares_the_rest(bring):
    lines = GLENN.split("\n")
    del lines[6]
    result = bring("\n".join(lines), "--trust-names")
    assert (result.exit_code, len(result.species)) == (1, 7)
    assert "line 4: 2 ranges need 6 lines, not 5: e-" in result.said


@pytest.mark.parametrize(
    "text",
    [table(), table('"=""{}"""', ","), table('="{}"', ","), table("{}", ";"), ASCII],
    ids=["tab", "csv", "bare-csv", "semicolons", "ascii"],
)
def test_nist(bring, text):
    result = bring(text)
    ion = result.species["Ar+"]
    assert ion.structure.energies / WAVENUMBER == pytest.approx([0, 1400.5, 13e4, 14e4])
    assert list(ion.structure.degeneracies) == [4, 2, 10, 12]
    assert ion.structure.labels[1] == ("3p5", "2P*", "1/2")
    assert ion.structure.ionization_energy == pytest.approx(
        22e4 * WAVENUMBER, rel=1e-9, abs=0
    )
    bundled = open_catalogue().load("Ar+").formation
    assert ion.formation.enthalpy == pytest.approx(bundled.enthalpy)
    for told in ("heat of formation", "+x", "no definite J", "no energy", "above"):
        assert told in result.said


HYDROGEN = table(
    rows=[
        ("Configuration", "Term", "J", "Level (eV)"),
        ("1s", "2S", "1/2", "0"),
        *[("2s", "2S", "1/2", "10.2"), ("2p", "2P*", "1/2,3/2", "10.2")],
        *[("2", "", "", "10.2"), ("3s", "2S", "1/2", "12.1"), ("3", "", "", "12.1")],
        ("", "Limit", "---", "13.6"),
    ]
)


def test_hydrogens_shells_count_once(bring):
    options = ("--name", "H I", "--enthalpy", "218", "--enthalpy-at", "298.15")
    atom = bring(HYDROGEN, *options).species["H"]
    assert list(atom.structure.degeneracies) == [2, 2, 6, 18]
    assert atom.structure.energies[1] == pytest.approx(
        10.2 * 1.602176634e-19, rel=1e-9, abs=0
    )
    assert (atom.formation.enthalpy, atom.formation.temperature) == (218e3, 298.15)


def test_a_terminal_is_asked(monkeypatch):
    monkeypatch.setattr(species_import, "_on_terminal", lambda: True)
    Path("levels").write_text(HYDROGEN)
    CliRunner().invoke(main, "species import levels --to out", input="Au\nmuch\n220\n")
    assert read_species(Path("out/Au.toml")).formation.enthalpy == 220e3


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (HYDROGEN, "", "--name"),
        (HYDROGEN, "--name Au", "--enthalpy"),
        (HYDROGEN, "--name H2O", "expected an atom"),
        (HYDROGEN.replace(" (eV)", ""), "--name H", "--unit"),
        (HYDROGEN.split('""\t"Limit')[0], "--name Au", "--ionization-energy"),
        (table(), "--name Ar", "those of Ar+, not Ar"),
        (table().replace('"1/2"', "2-Jan"), "", "line 3: expected a J"),
        (table().replace("1400.5", "1400,5"), "", "line 3: expected an energy"),
        (table().replace("0.00", "1.00"), "", "ground level"),
        (table() * 2, "", "one spectrum"),
        (rotor(50), "--name CO", "--spin-factor"),
        (rotor(50), "--name mine --spin-factor 1", "--formula"),
        (GLENN, "--name CO", "--name does not apply"),
        (GLENN, "--species Air", "a blend"),
        (GLENN, "--from cantera", "no species"),
        (
            "species:\n- note: " + "[" * 5000,
            "",
            "line 2: the YAML is nested too deeply",
        ),
        ("species:\n" + "- " * 5000, "", "the limit is 20 levels"),
        (table().partition("\n")[2], "", "as in: Configuration Term J Level"),
        ("Dear colleague", "", "--from"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(bring, text, options, message):
    result = bring(text, *options.split())
    assert (result.exit_code, result.species) == (2, {})
    assert message in result.said


def test_exomol_loses_its_spin_factor_and_its_rounding_noise(bring):
    result = bring(rotor(), "--spin-factor", "6", file="12C-16O__test.pf")
    species = result.species["CO"]
    assert species.curve.Q == pytest.approx(species.curve.T / 2.9, rel=1e-5)
    assert functions(species, range(100, 3000, 7))[2] == pytest.approx(3.5, abs=2e-3)
    assert "--spin-factor right" not in result.said
    wrong = bring(rotor(), "--spin-factor=2", "--name=CO", "--overwrite")
    assert "--spin-factor right" in wrong.said


def test_exomols_file_names(bring):
    names = ("1H3-16O_p__x.pf", "14N-2H__x.pf", "q.pf")
    assert [molecule_in(name)[0] for name in names] == ["H3O+", "ND", ""]
    result = bring(rotor(50), "--spin-factor=1", file="16O-12C-32S__x.pf")
    assert "COS, or OCS if it is an isomer" in result.said


@pytest.mark.parametrize("charge", [1, -1])
def test_a_charge_in_yaml_is_a_lack_of_electrons(charge):
    text = "species:\n" + yaml("ion") + f"  charge: {charge}\n"
    by_electrons = "species:\n" + yaml("ion", f"N: 1, O: 1, E: {-charge}")
    assert read_cantera(text) == read_cantera(by_electrons)
    assert read_cantera(text)[0].formula[1] == charge


def damaged(text, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(text) + 1)
        junk = [*'\n\t ,;|"&!-+.09EeD[]{}:*\x1b\N{SUPERSCRIPT TWO}', "", "1e999", "nan"]
        junk += ["9" * 30, "E+99", "END\n", text[at // 2 : at]]
        text = (
            text[:at]
            + chance.choice(junk)
            + text[at + chance.choice([0, 1, 1, 9, 80]) :]
        )
    return text[: chance.randrange(len(text) + 1)] if chance.random() < 0.1 else text


def check_sound(found):
    """Whatever a reader hands on must be fit for a species file."""
    if isinstance(found, Spectrum):
        energies = [level.energy for level in found.levels]
        assert energies == sorted(energies) and energies[0] == 0
        assert min(level.g for level in found.levels) > 0
    elif found and type(found[0]) is tuple:
        assert (np.diff(found, axis=0) >= 0).all()
    else:
        for entry in (one for one in found if isinstance(one, FitEntry)):
            assert np.isfinite(entry.rows).all()
            assert np.shape(entry.rows) in [(len(entry.joins) - 1, n) for n in (7, 9)]
            assert entry.formula[0] or entry.formula[1] == -1


SAMPLES = {
    "glenn": (read_glenn, GLENN, ()),
    "chemkin": (read_chemkin, CHEMKIN, ()),
    "cantera": (read_cantera, YAML, ()),
    "csv": (read_nist, table('"=""{}"""', ","), ("--name=Ar+",)),
    "ascii": (read_nist, ASCII, ()),
    "shells": (read_nist, HYDROGEN, ("--name=H",)),
    "exomol": (read_exomol, rotor(200), ("--name=CO", "--spin-factor=6")),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_damaged_input_gives_a_result_or_an_input_error(bring, kind):
    read, text, options = SAMPLES[kind]
    chance = random.Random(kind)
    whole, spoilt = read(text), 0
    for _ in range(60):
        try:
            found = read(damaged(text, chance))
        except InputError as error:
            assert re.match(
                r"line \d|expected|the |there is no|not valid|\w+: entry", str(error)
            )
            found = None
        else:
            check_sound(found)
        spoilt += found != whole
    assert spoilt > 20
    for _ in range(6):
        result = bring(damaged(text, chance), "--overwrite", *options)
        assert result.exit_code == 0 or result.said
        assert result.exit_code == 2 or result.species


def test_a_long_list_is_wrapped_between_its_items():
    aliases = [f"isopropyl alcohol {number}" for number in range(9)]
    assert tomli.loads(species_toml({"aliases": aliases})) == {"aliases": aliases}
