"""The fuels and tracers that NASA Glenn lacks: their figures, their names and their place."""

from pathlib import Path

import cantera
import numpy as np
import pytest

from shockeq import InputError, load_mixture, normal_shock
from shockeq.core.constants import GAS_CONSTANT
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.feed import Components
from shockeq.thermo.standard_state import StandardState
from tools.sources import fuels

HEATED = {"T1": 373, "p1": 5e3}


def functions(name, T):
    """Return H (kJ/mol), and S and Cp (J/(mol K))."""
    T = np.array(T, dtype=float)
    h, s, cp = StandardState([open_catalogue().load(name)], "best")(T)
    return GAS_CONSTANT * h[0] * T / 1000, GAS_CONSTANT * s[0], GAS_CONSTANT * cp[0]


@pytest.mark.parametrize(
    ("name", "h", "s", "cp"),
    # C3MechV4.0.1, which is not the source of these: H and S at 298.15 K, Cp at 1000 K.
    [
        ("n-dodecane", -293.0, 633.3, 644.4),
        ("1-butanol", -276.7, 362.6, 246.3),
        ("3-pentanone", -260.9, 368.3, 262.9),
        ("furan", -34.7, 267.2, 157.7),
        ("1,2-butadiene", 161.1, 291.7, 165.5),
        ("methylcyclohexane", -153.8, 345.0, 367.2),
    ],
)
def test_figures_agree_with_a_mechanism(name, h, s, cp):
    H, S, Cp = functions(name, [298.15, 1000])
    assert H[0] == pytest.approx(h, abs=5)
    assert (S[0], Cp[1]) == pytest.approx((s, cp), rel=0.02)


def test_dodecane_beyond_its_table_agrees_with_canteras():
    species = cantera.Species.list_from_file("nDodecane_Reitz.yaml")
    theirs = next(one.thermo for one in species if one.name == "c12h26")
    T = [1000, 1500, 2000, 2500]
    expected = [theirs.cp(one) / 1000 for one in T]
    assert functions("dodecane", T)[2] == pytest.approx(expected, rel=0.03)


def test_a_continued_fit_is_flagged_only_when_very_hot():
    fill = load_mixture("dodecane:1%,Ar")
    shock = normal_shock(fill, us=[1100, 1400], gas="frozen", **HEATED)
    assert 2000 < shock.reflected.T[0] < 2500
    assert shock.status.tolist() == ["ok", "extrapolated:n-C12H26"]


def test_each_cp_rises_towards_the_classical_limit():
    for name in fuels():
        species = open_catalogue().load(name)
        cp = functions(name, np.linspace(300, species.curve.joins[-1], 12))[2]
        assert (np.diff(cp) > 0).all(), name
        assert cp[-1] < (3 * species.atoms - 2) * GAS_CONSTANT, name


def test_without_vibration_a_fuel_has_a_gamma_of_four_thirds():
    fuel, mach = load_mixture("2-butanol"), 2.0
    shock = normal_shock(fuel, mach=mach, gas="vib-frozen", eos="ideal", **HEATED)
    assert shock.incident.p / 5e3 == pytest.approx((8 * mach**2 - 1) / 7)


def test_a_fuel_is_a_product_only_where_it_is_fed_or_listed():
    everything = load_mixture("dodecane:1,air:90", species=["all", "indene"])
    assert fuels().keys() & everything.species == {"n-C12H26", "C9H8-indene"}
    watched = {entry.name for entry in load_mixture("C2H2")._contents.left_out}
    assert "C6H6" in watched and not watched & fuels().keys()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1,2-butadiene", "C4H6-1-2-butadiene"),
        ("1-butyne", "C4H6-1butyne"),
        ("C4H6", "C4H6-butadiene"),
        *[(text, "n-C4H9OH") for text in ("n-butanol", "n-Butanol", "1-butanol")],
        ("liquid n-butanol", "n-C4H9OH(L)"),
        ("2,2,4-trimethylpentane", "i-C8H18"),
        ("NC12H26", "n-C12H26"),
    ],
)
def test_names(text, name):
    assert load_mixture(text).composition == {name: 1}


def test_a_name_of_several_isomers_is_refused_with_theirs():
    with pytest.raises(InputError, match="n-C4H9OH or s-C4H9OH or t-C4H9OH"):
        load_mixture("butanol")


def test_each_name_of_a_fuel_can_stand_anywhere_in_a_line():
    components = Components(open_catalogue())
    entries = components.catalogue.entries.values()
    for entry in (one for one in entries if one.kind in ("fuel", "large")):
        for alias in entry.aliases:
            for line in (
                f"{alias}:0.5,O2:9.5,Ar:90",
                f"O2:9.5,{alias}:0.5,Ar:90",
                f"0.5% {alias} / 9.5% O2 / Ar",
            ):
                feed = {one.name: x for one, x in components.feed_of(line).items()}
                assert feed == pytest.approx(
                    {entry.name: 0.005, "O2": 0.095, "Ar": 0.9}
                ), line


def test_a_decimal_comma_is_not_taken_for_a_place_in_a_name():
    with pytest.raises(InputError, match="decimal points"):
        load_mixture("1,3-butadiene:0,5,Ar:99,5")


def test_phi_of_a_fuel():
    # C12H26 + 18.5 O2
    fill = load_mixture("n-dodecane", phi=1, oxidizer="O2")
    assert fill.composition["n-C12H26"] == pytest.approx(1 / 19.5)


@pytest.mark.parametrize("name", ["n-dodecane", "1,3-butadiene", "diethyl ether"])
def test_a_fuel_heads_a_column_of_a_log(run, name):
    header = f'T1 (K),p1 (Pa),us (m/s),"{name} (%)",O2 (%),Ar (%)'
    Path("log.csv").write_text(f"{header}\n373,5000,800,0.5,9.25,90.25\n")
    result = run("shots log.csv --gas frozen --format csv")
    (row,) = result.rows
    fill = load_mixture(f"{name}:0.5,O2:9.25,Ar:90.25")
    shock = normal_shock(fill, us=800, gas="frozen", **HEATED)
    assert float(row["T5_K"]) == pytest.approx(shock.reflected.T)
