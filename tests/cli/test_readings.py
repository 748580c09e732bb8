"""What is typed either has one reading, which is taken, or is refused with its readings."""

import warnings

import numpy as np
import pytest

from shockeq import InputError, ShockeqWarning, flame, load_mixture
from shockeq.cli.notes import holding_notes, noting_warnings
from shockeq.core.errors import warn
from shockeq.library.catalogue import open_catalogue

ATM = 101325


@pytest.mark.parametrize(
    ("arguments", "T"),
    [
        # NASA CEA 3.3.4
        ("N2H4 --p1 7", 871),
        ("hydrazine --p1 7 --species N2,H2,NH3", 871),
        ("H2O2 --p1 5", 1274.6),
        ("H2O2(L):90wt%,H2O(L):10wt% --p1 20", 1029.6),
        ("H2O2:90wt%,H2O:10wt% --p1 20", 1029.6),
        ("CH4,2O2,7.52N2", 2224.0),
        ("H2+1/2O2", 3074.5),
        ("2H2,O2", 3074.5),
        ("1,3-butadiene --phi 1", 2370.7),
        ("C7H16,n-heptane --phi 1", 2273.2),
        ("R290 --phi 1", 2264.9),
        ("Jet-A(g) --phi 1", 2278.7),
        ("JetA(l) --phi 1", 2269.7),
        # Cantera 3.2.0
        ("H4N4O4[-134.6kJ/mol] --p1 10", 2115.2),
        ("H4N4O4[-32.17kcal/mol] --p1 10", 2115.2),
        ("ADN --p1 10", 2115.2),
    ],
)
def test_flames_of_everyday_reactants(run, arguments, T):
    (row,) = run(f"flame {arguments} --ideal").rows
    assert (float(row["T_K"]), row["status"]) == (pytest.approx(T, rel=2e-3), "ok")


@pytest.mark.parametrize(
    ("arguments", "T5"),  # Cantera 3.2.0
    [
        ("1,3-butadiene:0.01,Ar:0.99 --T1 300 --p1 0.05", 1454.0),
        ("n-butanol --phi 1 --oxidizer O2 --diluent Ar:96% --p1 50torr", 1435.3),
    ],
)
def test_shocks_of_fuels_by_their_plain_names(run, arguments, T5):
    (row,) = run(f"shock {arguments} --us 800 --gas frozen").rows
    assert (float(row["T5_K"]), row["status"]) == (pytest.approx(T5, rel=2e-3), "ok")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition NI --T 8000", "Write N or Ni"),
        ("partition SII --T 8000", "Write S+ or SiI"),
        ("partition Po --T 8000", "polonium, which is not bundled, or the molecule PO"),
        ("compose NI:1%,Ar --T 8000 --p 1", "Write N or Ni"),
        ("compose air --T 8000 --p 1 --show NI", "Write N or Ni"),
        ("compose air --T 8000 --p 1 --species N2,NI", "Write N or Ni"),
        ("compose air --T 8000,1eV --p 1", "holds for all the values"),
        ("compose air --T 8000,1eV --p 1", "8000K,1eV"),
        ("flame H2,0.5O2", "write 1 H2. For the rest, write bal H2"),
        ("flame Jet-A --phi 1", "Jet-A(L) or Jet-A(g)"),
        ("flame 3-hexanol --phi 1", "unknown species '3-hexanol'"),
        ("flame 1,4-pentadiene --phi 1", "unknown species '1,4-pentadiene'"),
        ("flame H4N4O4[-134.6]", "kJ/mol"),
        ("flame CH4 --phi 1 --diluent Ar:50wt%", "by mole"),
        ("shock 3He --p1 0.1 --us 2000", "unknown species '3He'"),
        ("shock Cr(CO)6:20ppm,Ar --p1 0.1 --us 900", "feed the metal and CO"),
        ("shock N:0.79,O:0.21 --p1 1torr --us 6000", "N2:0.79,O2:0.21"),
        ("shock H:8%,Ar --p1 1torr --us 2000", "H2:0.04167,Ar:0.9583"),
        ("detonation C:1,H:4,O:4 --p1 1", "such as H2"),
        ("flame H --phi 1", "such as H2"),
        ("expansion-tube N --p1 1torr --us 3000 --us2 6000", "N2:1"),
    ],
)
def test_refusals(run, line, words):
    result = run(line)
    assert result.exit_code == 2
    assert words in result.stderr
    assert "Note" not in result.stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition CI --T 1000", "the molecule CI. For the spectrum, write C."),
        ("partition HI --T 1000", "the molecule HI. For the spectrum, write H."),
        ("compose NaI --T 3000 --p 1 --show NaI", "For the spectrum, write Na."),
        ("compose Ar --T 5000 --p 101325 --ideal", "write Pa"),
        ("compose Ar --T 10000 --ne 1e17", "write cm-3"),
        ("flame H2O2(L):90%,H2O(L):10% --p1 20", "% is by mole"),
        ("flame N2H4 --p1 7", "enters as N2H4(L)"),
        ("shock MMH:1%,Ar --p1 50torr --us 800", "no known heat capacity"),
        *(
            (line, "")
            for line in (
                "partition FeII OI N_II 2,2,4-trimethylpentane --T 1000",
                "compose Ar --T 5000 --p 10,100",
                "compose Ar --T 5000 --p 50,200",
                "compose Ar --T 5000 --p 101325Pa",
                "compose Ar --T 10000 --ne 1e17cm-3",
                "shock Ar --p1 0.01 --mach 12,13",
                "flame H2O2(L):90mol%,H2O(L):10mol% --p1 20",
                "flame ethanol --phi 0.8",
                "shock H:10ppm,Ar --p1 10torr --us 1000",
                "shock Hg:1ppb,Ar --p1 10torr --us 1000",
            )
        ),
    ],
)
def test_notes(run, line, words):
    result = run(line)
    assert result.exit_code == 0
    assert words in result.stderr if words else not result.stderr


def test_only_our_own_warnings_become_notes():
    with holding_notes() as notes, noting_warnings():
        warnings.simplefilter("always")
        assert np.isnan(np.float64(0) / np.float64(0))
        warn("ours")
    assert notes == [("ours", "")]


@pytest.mark.parametrize(
    ("letters", "names"),
    [("FF", "vib-frozen"), ("fe", "vib-frozen,frozen"), ("EE", "frozen")],
)
def test_the_letters_of_frosh(run, letters, names):
    line = "shock N2 --p1 0.1 --us 900 --gas"
    assert run(line, letters).rows == run(line, names).rows != []


def test_a_fuel_is_a_vapour_up_to_its_vapour_pressure_and_a_liquid_beyond():
    phi = np.linspace(0.5, 3, 11)
    with pytest.warns(ShockeqWarning, match=r"enters as C2H5OH\(L\)"):
        burnt = flame(load_mixture("ethanol", phi=phi))
    vapour = flame(load_mixture("ethanol", phi=phi, condensed=False))
    liquid = flame(load_mixture("ethanol(L)", phi=phi))
    fed = load_mixture("ethanol", phi=phi).composition["C2H5OH"]
    # Ethanol has 7924 Pa at 298.15 K in Perry's Handbook. 1 % of that is 700 J/kg here.
    most = 7924 / (ATM - 7924) * (1 - fed)
    share = np.minimum(most / fed, 1)
    assert share.max() == 1 and share.min() < 0.5
    heat = share * vapour.h + (1 - share) * liquid.h
    assert burnt.h == pytest.approx(heat, abs=1000)
    assert not burnt.flags
    assert vapour.flags["two-phase:C2H5OH"].tolist() == (share < 1).tolist()


@pytest.mark.parametrize(
    ("vapours", "liquids"),
    [
        ("nitromethane", "CH3NO2(L)"),
        ("N2O4:1,MMH:1", "NTO:1,MMH:1"),
        ("HNO3:1,N2H4:1", "HNO3(L):1,N2H4(L):1"),
    ],
)
def test_a_sweep_may_pass_from_vapours_to_their_liquids(vapours, liquids):
    p1 = [0.001 * ATM, 20 * ATM]
    with pytest.warns(ShockeqWarning, match="enters as"):
        low, high = flame(load_mixture(vapours), p1=p1).h
    wet = flame(load_mixture(liquids), p1=p1).h
    assert high == pytest.approx(wet[1]) and low > wet[0] + 1e5


def test_a_fuel_with_no_data_for_its_liquid_is_flagged():
    assert [*flame(load_mixture("dodecane", phi=1)).flags] == ["two-phase:n-C12H26"]


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        ("FeII|FEII|feii|Fe_II|Fe-II|Fe\u2161", "Fe+"),
        ("NII|N_II|N^+", "N+"),
        ("O\xb2\u207a|O^2+|OIII", "O+2"),
        ("O\u2082\u207a|O_2^+", "O2+"),
        ("OI|O(g)", "O"),
        ("RP1|rp_1|RP 1", "RP-1"),
        ("ethanol(l)|EtOH (liquid)", "C2H5OH(L)"),
        ("n\u2011heptane|nC\u2087H\u2081\u2086", "n-C7H16"),
    ],
)
def test_spellings_of_one_species(texts, name):
    assert open_catalogue().names_of(texts.split("|")) == [name]


@pytest.mark.parametrize("text", ["p-H2", "n-H2", "O-2", "H2-O2", "O2(a)", "Fe(II)"])
def test_hyphens_and_marks_never_lead_to_another_substance(text):
    with pytest.raises(InputError, match="not bundled"):
        open_catalogue().name_of(text)


def test_ordinary_words_are_not_found_as_spectra():
    assert not any(map(open_catalogue().find, ["UV", "fix", "six", "II", "kV"]))


def test_a_driver_of_free_atoms_is_refused(run):
    assert "molecules: H2" in run("tube Ar --driver H --p1 0.1 --us 900").stderr
