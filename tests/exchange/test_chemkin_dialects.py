"""The ways in which Chemkin files differ, judged by Cantera's ck2yaml."""

from dataclasses import replace
from pathlib import Path

import cantera
import numpy as np
import pytest
from cantera import ck2yaml

from shockeq.exchange.readers.chemkin import read_chemkin
from shockeq.exchange.readers.entries import Skipped
from tests.exchange.samples import LOWER, UPPER, chemkin, glenn

THERMO = "THERMO\n300.0 1200.0 5000.0\n"
DECLARED = "ELEM AR HE END\nSPEC AR HE END\n"
ARGON, HELIUM = chemkin("AR", "AR  1"), chemkin("HE", "HE  1")
NO_MIDDLE = chemkin("AR", "AR  1", tail=f"{1:15}")
NASA9 = "THERMO NASA9\n200 1000 6000 20000\n" + glenn("AR", {"AR": 1}) + "END\n"


def assert_as_ck2yaml(result, **options):
    mechanism = "SPEC" in Path("data.txt").read_text()
    files = ("data.txt", None) if mechanism else (None, "data.txt")
    ck2yaml.convert(*files, out_name="ck.yaml", quiet=True, permissive=True, **options)
    theirs = cantera.Species.list_from_yaml(Path("ck.yaml").read_text(), "species")
    ours = {name.upper(): one for name, one in result.species.items()}
    assert (result.exit_code, set(ours)) == (0, {one.name for one in theirs})
    for one in theirs:
        species, thermo = ours[one.name], one.input_data["thermo"]
        assert dict(species.composition) == one.composition
        assert list(species.curve.joins) == thermo["temperature-ranges"]
        # Ours have moved to 1 bar, which is in the last coefficient alone.
        rows = np.array(thermo["data"])
        assert species.curve.coefficients[:, -7:-1] == pytest.approx(rows[:, -7:-1])


def spelt(form, entry=ARGON):
    for value in {*LOWER, *UPPER}:
        entry = entry.replace(f"{value:15.8E}", form(value))
    return entry


@pytest.mark.parametrize(
    "form",
    [
        lambda a: f"{a:15}",
        lambda a: f"{a:<15}",
        lambda a: f"{a:15.9f}",
        lambda a: f"{a:15.8E}" if a else f"{'0.':>15}",
        lambda a: f"{a:15g}",
        lambda a: f"{a:14.7E}".replace("E+", "E+0").replace("E-", "E-0"),
        lambda a: f"{a:16.9E}".replace("E+0", "E+").replace("E-0", "E-"),
    ],
)
def test_a_coefficient_needs_no_two_digit_exponent(bring, form):
    assert_as_ck2yaml(bring(THERMO + spelt(form) + "END\n"))
    (entry,) = read_chemkin(spelt(form))
    assert entry.rows == [LOWER, UPPER]
    assert bring(spelt(form), "--overwrite").exit_code == 0  # with no keyword to go by


@pytest.mark.parametrize("shift", range(1, 13))
def test_a_coefficient_that_is_cut_is_refused_and_one_that_is_shifted_is_read(shift):
    *lines, last = ARGON.splitlines()
    (cut,) = read_chemkin("\n".join([*lines, last[: 60 - shift]]))
    (shifted,) = read_chemkin("\n".join([*lines, last[:45] + " " * shift + last[45:]]))
    assert isinstance(cut, Skipped)
    assert shifted.rows == [LOWER, UPPER]


@pytest.mark.parametrize(
    "text",
    [
        NASA9 + THERMO + HELIUM + "END\n",
        DECLARED + NASA9 + THERMO + HELIUM + "END\nREACTIONS\nEND\n",
        THERMO + ARGON + HELIUM + "END\n" + NASA9,
        DECLARED + THERMO.replace("THERMO", "THERM") + ARGON + HELIUM + "END\n",
        DECLARED
        + THERMO
        + ARGON
        + HELIUM
        + "TRANSPORT\nAR 0 1 1 0 0 0\nHE 0 1 1 0 0 0\n",
        DECLARED + THERMO + ARGON + HELIUM + "REACTION\nEND\n",
        "THERMO\n300.0 1100.0 5000.0  9/09/04\n" + NO_MIDDLE,
        "THERMO\n3.0E+02 1.1E+03 5.0E+03 2.0E+04\n" + NO_MIDDLE,
        THERMO + chemkin("1", "AR  1") + chemkin("SITE1", "HE  1"),
    ],
    ids=range(9),
)
def test_sections(bring, text):
    assert_as_ck2yaml(bring(text))


def test_nasa9_is_at_1_bar_and_says_so(bring):
    result = bring(NASA9.replace("END", "END PRODUCTS") + glenn("HE", {"HE": 1}))
    assert "ck2yaml takes it to be at 1 atm" in result.said
    assert result.species["Ar"].curve.coefficients[0, -1] == LOWER[-1]
    assert result.species["He"].feed_only


def test_each_section_has_its_own_default_temperature():
    text = THERMO + NO_MIDDLE + "END\nTHERMO\n300,1500,5000\n" + NO_MIDDLE
    assert [entry.joins[1] for entry in read_chemkin(text)] == [1200, 1500]


def test_surface_species_and_strays_are_listed(bring):
    result = bring(
        "SITE/WALL/ SDEN/2.7E-9/\n H(S)/2/\nEND\n"
        + (THERMO + chemkin("H(S)", "H   1", " ") + ARGON + "END\n" + HELIUM)
    )
    assert set(result.species) == {"Ar"}
    assert "on a surface or in a solution: H(S)" in result.said
    assert "outside THERMO ... END: HE" in result.said


@pytest.mark.parametrize(
    "later",
    [
        "C       20H       10",
        "C       21",
        "S      1.0",
        "S        1 measured",
        "H        0",
        " from a friend",
    ],
)
def test_elements_after_column_80(bring, later):
    entry = chemkin("PAH", "C  20H  10", tail=f" 1200.00      1{later}")
    assert_as_ck2yaml(bring(THERMO + entry))


def test_a_molar_mass_is_no_temperature(bring):
    wax = chemkin("C20H42", "C  20H  42", tail=" 282.54748    1")
    wax = wax.replace("300.000", "200.000")
    result = bring(THERMO + wax + chemkin("AR", "AR  1", tail="  39.94800    1"))
    assert_as_ck2yaml(result, single_intermediate_temperature=True)
    assert result.said.count("a molar mass") == 1
    assert "a molar mass" in read_chemkin(wax)[0].reason


def test_a_join_may_happen_to_equal_the_molar_mass():
    # C79H51 weighs 1000.3 g/mol, and the two polynomials meet at 1000 K.
    (entry,) = read_chemkin(THERMO + chemkin("X", "C  79H  51", tail=" 1000.00      1"))
    assert entry.joins[1] == 1000


def test_a_fit_may_start_at_zero(bring):
    result = bring(THERMO + ARGON.replace("300.000", "  0.000"))
    assert list(result.species["Ar"].curve.joins) == [1, 1200, 5000]


def moved(line, start, end, by):
    """Move some columns of a line, into the blanks beside them."""
    line, text = line.ljust(90), line[start:end]
    line = line[:start] + " " * len(text) + line[end:]
    return (line[: start + by] + text + line[end + by :]).rstrip()


@pytest.mark.parametrize("by", [-2, -1, 1, 2])
@pytest.mark.parametrize(
    ("atoms", "start", "end"),
    [
        *((atoms, 24, 34) for atoms in ("C   4H  10", "SI  1H   4")),
        ("C   4H  10", 44, 45),
        ("CL  1H   100  0    0", 24, 80),
        ("SI  1", 24, 80),
    ],
)
def test_fields_that_are_off_their_columns_are_read(atoms, start, end, by):
    text = chemkin("X", atoms, "L")
    head, *body = text.splitlines()
    (entry,) = read_chemkin("\n".join([moved(head, start, end, by), *body]))
    (sound,) = read_chemkin(text)
    assert "not in their columns" in entry.note
    assert replace(entry, note="") == sound


@pytest.mark.parametrize("change", [str.lstrip, " {}".format, lambda x: f"  {x}"])
def test_a_whole_entry_may_be_shifted(change):
    (entry,) = read_chemkin("\n".join(map(change, ARGON.splitlines())))
    assert (entry.formula, entry.rows) == (({"Ar": 1}, 0), [LOWER, UPPER])
    assert entry.joins == [300, 1200, 5000]


def test_a_count_of_four_digits_and_a_stray_letter():
    text = chemkin("SOOT", "C   1H 700", tail="   1200.G     1")
    (entry,) = read_chemkin(text.replace(" C   1", "C 1500"))
    assert (entry.formula, entry.joins[1]) == (({"C": 1500, "H": 700}, 0), 1200)
