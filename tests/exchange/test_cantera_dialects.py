"""The ways in which Cantera's YAML files differ, judged by Cantera."""

import json

import cantera
import numpy as np
import pytest
from ruamel.yaml import YAML

from shockeq.exchange.readers.cantera import read_cantera
from shockeq.exchange.readers.entries import FitEntry
from shockeq.thermo.standard_state import StandardState
from tests.exchange.samples import yaml

ARGON = yaml("Ar", "Ar: 1")
SHORT = ARGON.replace("6000", "1000")


def phase(species="all", model="ideal-gas"):
    return f"phases:\n- {{name: gas, thermo: {model}, species: {species}}}\n"


def plain(more=""):
    return phase() + "species:\n" + yaml("Ar", "Ar: 1", more)


AS_DATA = YAML(typ="safe", pure=True).load(plain())


@pytest.mark.filterwarnings("ignore:.*is deprecated", "ignore:in no phase")
@pytest.mark.parametrize(
    "text",
    [
        phase("[{b: [Ar]}]") + f"a:\n{SHORT}b:\n{ARGON}",
        phase("[{b: all}]") + f"species:\n{SHORT}b:\n{ARGON}",
        phase("[{b: [Ar]}]")
        + f"a:\n{SHORT.replace('name: Ar', 'name: AR')}b:\n{ARGON}",
        phase("[{b: [Ar]}]")
        + "- {name: other, thermo: ideal-gas, species: [{a: [Ar]}]}\n"
        + f"a:\n{SHORT}b:\n{ARGON}",
        plain().replace("[200, 6000]", "[300 K, 5 kK]"),
        plain().replace("ideal-gas", "IdealGas"),
        plain().replace("6000]", "6000]\t# K\n\t# more").replace("model: ", "model:\t"),
        plain() + "  sites: 1\n",
        *(
            plain(f"reference-pressure: {p}")
            for p in (
                "100 kN/m^2",
                "10 N / cm^2",
                "1e5 kg*m^-1*s^-2",
                "100 J/l",
                "9 dbar",
            )
        ),
        "units: {pressure: dyn/cm^2}\n" + plain("reference-pressure: 1e6"),
        json.dumps(AS_DATA),
        json.dumps(AS_DATA, indent="\t"),
        "# flow style\n" + json.dumps(AS_DATA).replace('"', ""),
    ],
    ids=range(17),
)
def test_we_read_the_species_that_cantera_uses(bring, text):
    theirs = cantera.Solution(yaml=text).species("Ar").thermo
    result = bring(text)
    assert (result.exit_code, set(result.species)) == (0, {"Ar"})
    assert list(result.species["Ar"].curve.joins) == [theirs.min_temp, theirs.max_temp]
    entry = next(one for one in read_cantera(text) if isinstance(one, FitEntry))
    assert entry.pressure == pytest.approx(theirs.reference_pressure)


def test_a_species_that_the_phase_takes_from_another_file_is_not_ours(bring):
    result = bring(phase("[{air.yaml/species: [Ar]}]") + f"species:\n{ARGON}")
    assert "takes it from 'air.yaml/species'" in result.said
    assert not result.species


@pytest.mark.parametrize(
    ("name", "keys", "pure"),
    [
        ("soot", "equation-of-state: [{model: constant-volume, density: 2}]", True),
        ("soot", "equation-of-state: {model: density-temperature-polynomial}", False),
        ("C(s)", "sites: 1", False),
        ("C(aq)", "", False),
        ("C(gr)", "", True),
    ],
)
@pytest.mark.parametrize("phases", ["", phase("[Ar]")])
def test_what_no_phase_lists_is_judged_by_itself(bring, phases, name, keys, pure):
    result = bring(
        f"{phases}species:\n{ARGON}{yaml(name, 'C: 1')}  {keys}\n", "--trust-names"
    )
    assert result.exit_code == 0
    condensed = {one.name: one.condensed for one in result.species.values()}
    assert condensed == {"Ar": False} | ({name: True} if pure else {})
    assert (f"on a surface or in a solution: {name}" in result.said) != pure


def test_a_gas_that_no_phase_lists_is_imported_with_a_note(bring):
    keys = "  equation-of-state: {model: Redlich-Kwong}\n"
    result = bring(phase("[Ar]") + f"species:\n{ARGON}{yaml()}{keys}")
    assert set(result.species) == {"Ar", "NO"}
    assert "taken to be gases: NO" in result.said


def test_a_fit_may_start_at_zero(bring):
    result = bring(plain().replace("[200,", "[0,"))
    assert list(result.species["Ar"].curve.joins) == [1, 6000]


@pytest.mark.parametrize("given", ["1 kN/m", "1 K", "1 furlong", "1 /"])
def test_a_pressure_must_be_one(given):
    (entry,) = read_cantera(plain(f"reference-pressure: {given}"))
    assert "not a known unit" in entry.reason


SHOMATE = (
    "model: Shomate, temperature-ranges: [250, 1200, 5000], data: "
    "[[21, 0.5, -0.4, 0.1, 0.02, -6.3, 180], [19, 2, -0.6, 0.05, 0.3, -5, 179]]"
)


@pytest.mark.filterwarnings("ignore:.*discontinuity")
@pytest.mark.parametrize(
    ("units", "thermo"),
    [
        ("", SHOMATE),
        (
            "energy: cal, quantity: mol, pressure: bar",
            f"{SHOMATE}, reference-pressure: 1",
        ),
        ("", "model: constant-cp, h0: 4e6, s0: 1.5e5, cp0: 2.1e4"),
        ("energy: cal, quantity: mol", "model: constant-cp, T0: 500, s0: 40, cp0: 5"),
        ("", "model: constant-cp, h0: 0.1 eV/molec, s0: 37 cal/mol/K, cp0: 21 J/mol/K"),
    ],
)
def test_shomate_fits_and_constant_heat_capacities_equal_canteras(bring, units, thermo):
    text = f"units: {{{units}}}\n{phase()}species:\n"
    text += f"- {{name: Ar, composition: {{Ar: 1}}, thermo: {{{thermo}}}}}\n"
    theirs = cantera.Solution(yaml=text)
    T = np.array([300.0, 1000.0, 4000.0])
    states = cantera.SolutionArray(theirs, 3)
    states.TP = T, 1e5
    expected = [states.enthalpy_mole / T, states.entropy_mole, states.cp_mole]
    ours = StandardState([bring(text).species["Ar"]], "best")(T)
    assert np.array(ours)[:, 0] * cantera.gas_constant == pytest.approx(
        np.array(expected)
    )


def test_a_constant_heat_capacity_is_poor_for_a_molecule(bring):
    thermo = "{model: constant-cp, s0: 205 J/mol/K, cp0: 29.4 J/mol/K}"
    result = bring(f"species:\n- {{name: O2, composition: {{O: 2}}, thermo: {thermo}}}")
    assert result.species["O2"].poor
    assert "O2:-" in result.said  # it lacks the heat of vibration
