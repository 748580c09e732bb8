"""Solids, liquids and feeds, into shockeq and out again."""

from itertools import pairwise
from pathlib import Path

import cantera
import numpy as np
import pytest

from shockeq import equilibrate, load_mixture
from shockeq.core.constants import ATMOSPHERE, GAS_CONSTANT
from shockeq.library.catalogue import open_catalogue
from shockeq.thermo.standard_state import StandardState
from tests.exchange.samples import LOWER, chemkin, glenn, reactant, yaml
from tests.gases import IDEAL

GOLD = {"AU": 1}  # no bundled species has it
MELTED = [*LOWER[:5], LOWER[5] + 1500, LOWER[6]]  # with a latent heat


def functions(species, *T):
    return np.array(StandardState([species], "best")(np.array(T, dtype=float)))[:, 0]


def ranges(result):
    return {name: list(one.curve.joins) for name, one in result.species.items()}


def test_the_records_of_one_phase_are_joined(bring):
    result = bring(
        glenn("Au(a)", GOLD, 1, joins=(300, 500, 800))
        + glenn("Au(a)", GOLD, 2, joins=(800, 900))
        + glenn("Au(L)", GOLD, 3, MELTED, joins=(900, 3000))
    )
    assert ranges(result) == {"Au(a)": [300, 500, 800, 900], "Au(L)": [900, 3000]}
    # The liquid keeps its enthalpy, though its fit does not reach 298.15 K.
    h = functions(result.species["Au(L)"], 2000)[0]
    assert h == pytest.approx(3 + 1 + 600 / 2000, abs=1e-9)


def test_a_latent_heat_parts_two_records_of_one_name(bring):
    result = bring(
        glenn("Au(cr)", GOLD, 1, joins=(300, 800))
        + glenn("Au(cr)", GOLD, 2, MELTED, joins=(800, 900))
    )
    assert ranges(result) == {"Au(cr)": [300, 800], "Au(cr')": [800, 900]}


def test_a_liquid_gives_back_the_range_below_its_latent_heat(bring):
    solid = glenn("Au(L)", GOLD, 2, joins=(800, 900, 3000)).splitlines(True)
    liquid = glenn("Au(L)", GOLD, 2, MELTED, (800, 900, 3000)).splitlines(True)
    text = glenn("Au(cr)", GOLD, 1, joins=(300, 800)) + "".join(solid[:5] + liquid[5:])
    assert ranges(bring(text)) == {"Au(cr)": [300, 800, 900], "Au(L)": [900, 3000]}


@pytest.mark.parametrize(
    ("given", "kept"), [((300, 298.15, 700), [298.15, 700]), ((300, 265), [200, 265])]
)
def test_a_range_that_was_raised_past_its_end(bring, given, kept):
    assert ranges(bring(glenn("Au(cr)", GOLD, 1, joins=given))) == {"Au(cr)": kept}
    assert "must be positive and rise" in bring(glenn("Au", GOLD, joins=given)).said


def test_a_reactant_may_have_only_an_enthalpy_and_fractions_of_atoms(bring):
    text = glenn("Au", GOLD) + "END PRODUCTS\n"
    fuel = bring(text + reactant("Oil", {"C": 1, "H": 1.75}, 250.5, -2e4)).species[
        "Oil"
    ]
    assert (fuel.condensed, fuel.feed_only, fuel.own_temperature) == (True, True, 250.5)
    assert (dict(fuel.composition), fuel.formation.enthalpy) == (
        {"C": 1, "H": 1.75},
        -2e4,
    )


def test_a_phase_does_not_take_the_place_of_its_gas_or_the_reverse(bring):
    result = bring(chemkin("SI", "SI  1", "S") + chemkin("H2O(L)", "H   2O   1"))
    condensed = {name: one.condensed for name, one in result.species.items()}
    assert condensed == {"Si(cond)": True, "H2O(L)_": False}


def test_the_entropy_of_a_phase_does_not_depend_on_the_standard_pressure(bring):
    (solid,) = bring(chemkin("AU(S)", "AU  1", "S")).species.values()
    assert functions(solid, 500)[1] == pytest.approx(3 * np.log(500) + 0.5 + 5)


def test_canteras_graphite_is_ours_and_forms_unless_phases_are_left_out(run):
    path = Path(cantera.__file__).parent / "data" / "graphite.yaml"
    assert run("species import --to out", str(path)).exit_code == 0
    ours, theirs = open_catalogue("out").load("C(gr)"), cantera.Solution(str(path))
    theirs.TP = 1500, ATMOSPHERE
    expected = [theirs.enthalpy_mole / 1500, theirs.entropy_mole, theirs.cp_mole]
    assert ours.path.startswith("out")
    assert functions(ours, 1500)[:, 0] * GAS_CONSTANT * 1000 == pytest.approx(expected)
    assert "C(gr)" in load_mixture("CH4", species_dirs="out").species
    assert (
        "C(gr)" not in load_mixture("CH4", species_dirs="out", condensed=False).species
    )


def test_a_phase_under_another_name_is_known_by_its_data(bring):
    # Cantera's water.yaml calls ice H2O(S). Neither phase is the other, or the gas.
    text = (Path(cantera.__file__).parent / "data" / "water.yaml").read_text()
    assert set(bring(text).species) == {"H2O(cr)", "H2O(L)"}


@pytest.mark.parametrize(
    ("units", "given"),
    [
        ("", "density: 2.16 g/cm^3"),
        ("", "density: 2160"),
        ("", "molar-volume: 0.0056"),
        ("", "molar-density: 0.18 mol/cc"),
        ("units: {length: cm, quantity: mol}\n", "molar-volume: 5.6"),
        ("units: {length: cm, mass: g}\n", "density: 2.16"),
        ("units: {length: cm}\n", "molar-density: 180, units: {length: m}"),
    ],
)
def test_a_density_is_read_as_cantera_reads_it(bring, units, given):
    text = (
        f"{units}phases: [{{name: a, thermo: fixed-stoichiometry, species: [soot]}}]\n"
        f"species:\n{yaml('soot', 'C: 1')}"
        f"  equation-of-state: {{model: constant-volume, {given}}}\n"
    )
    (soot,) = bring(text).species.values()
    assert soot.density.value == pytest.approx(cantera.Solution(yaml=text).density)


@pytest.mark.parametrize(
    "given", ["molar-volume: 1.0e-12 m^3/kmol", "molar-volume: 0", "density: 2 lb/ft^3"]
)
def test_a_density_that_cannot_be_used_is_estimated(bring, given):
    state = f"  equation-of-state: {{model: constant-volume, {given}}}\n"
    result = bring(f"species:\n{yaml('C(gr)', 'C: 1')}{state}", "--trust-names")
    assert "the density cannot be used" in result.said
    assert result.species["C(gr)"].density.value == 2200  # CRC Handbook, 95th ed.


def test_cantera_gets_the_density(run):
    run("species export H2O(cr) --to a.yaml")
    ice = cantera.Solution(yaml=Path("a.yaml").read_text("utf-8"), name="H2O(cr)")
    assert ice.density == pytest.approx(916.72)  # IAPWS R10-06, Table 6


def test_a_solid_with_no_polynomials_is_no_fault(bring):
    solid = yaml("Au(cr)", "Au: 1").replace("NASA9", "constant-cp")
    result = bring(f"species:\n{yaml()}{yaml('N2', 'N: 2')}{solid}")
    assert (result.exit_code, set(result.species)) == (0, {"NO", "N2"})


@pytest.mark.parametrize("p0", ["1bar", "1atm"])
def test_cantera_finds_our_soot(run, p0):
    run(f"species export CH4:1 --condensed --no-ions --to a.yaml --p0 {p0}")
    text = Path("a.yaml").read_text("utf-8")
    gas, graphite = (cantera.Solution(yaml=text, name=n) for n in ("gas", "C(gr)"))
    assert "C(gr)" not in gas.species_names
    both = cantera.Mixture([(gas, 1.0), (graphite, 0.0)])
    both.T, both.P = 900, ATMOSPHERE
    both.equilibrate("TP")
    mixture = load_mixture("CH4", condensed=True, ions=False)
    ours = equilibrate(mixture, T=900, p=ATMOSPHERE, **IDEAL)
    assert both.phase_moles(1) > 0.3
    assert gas["H2"].X[0] == pytest.approx(
        ours.x[mixture.species.index("H2")], rel=1e-4
    )


def test_cantera_gets_no_feed_without_an_entropy(run):
    assert "left out: O2(L)" in run("species export O2 O2(L) --to a.yaml").stderr
    assert "O2(L)" not in Path("a.yaml").read_text("utf-8")
    assert run("species export O2(L) --to b.yaml").exit_code == 2


def test_thermo_inp_has_gases_then_phases_in_order_then_feeds(run):
    run("species export JP-7 Fe(L) O2(L) Fe(a) Fe.947O(cr) Fe --to a.inp")
    lines = Path("a.inp").read_text("ascii").split("\nthermo\n")[1].splitlines()
    names = [at for at, line in enumerate(lines) if line[0].isalpha()]
    found = [
        (lines[at][:15].strip(), "".join(lines[at + 1 : at + 2])[50:52]) for at in names
    ]
    assert [(name, phase) for name, phase in found if name[:3] != "END"] == [
        *[("Fe", " 0"), ("Fe(a)", " 1"), ("Fe(L)", " 2"), ("Fe.947O(cr)", " 1")],
        *[("JP-7", " 1"), ("O2(L)", " 1")],
    ]
    assert found[4][0] == "END PRODUCTS"


@pytest.mark.parametrize("path", ["a.inp", "a.yaml"])
def test_phases_come_back_as_they_left(run, path):
    names = ["Fe(a)", "Fe(L)", "Fe.947O(cr)", "C7H16(L)-n-hept"]
    names += ["JP-7", "O2(L)"] * (path == "a.inp")
    run(f"species export Fe --to {path}", *names)
    assert run(f"species import {path} --to out").exit_code == 0
    for name in names:
        before, after = open_catalogue().load(name), open_catalogue("out").load(name)
        assert after.path.startswith("out")
        assert (after.composition, after.feed_only) == (
            before.composition,
            before.feed_only,
        )
        T = before.curve.joins
        np.testing.assert_allclose(
            functions(after, *T), functions(before, *T), atol=1e-6
        )


def test_the_default_products_of_a_fuel_fit_thermo_inp(run):
    assert run("species export CH4:1 --no-ions --to a.inp").exit_code == 0
    lines = Path("a.inp").read_text("ascii").splitlines()
    heads = {line.split()[0]: after[:2] for line, after in pairwise(lines)}
    assert (heads["C2H2-vinylidene"], heads["C2H2"]) == (" 2", " 3")
