"""`species export`, judged by Cantera's readers of both formats."""

from pathlib import Path

import cantera
import numpy as np
import pytest
from cantera import ck2yaml
from ruamel.yaml import YAML

from shockeq import equilibrate, load_mixture
from shockeq.core.constants import ATMOSPHERE, GAS_CONSTANT
from shockeq.exchange.writers.cantera import cantera_fits
from shockeq.exchange.writers.fitting import (
    CP_GOAL,
    ENERGY_GOAL,
    fit_polynomials,
    fit_species,
)
from shockeq.exchange.writers.glenn import glenn_fits
from shockeq.library.catalogue import open_catalogue
from shockeq.library.records import Fit
from shockeq.thermo.curves import fit_functions
from shockeq.thermo.standard_state import StandardState
from tests.gases import IDEAL

SAMPLE = ["N2", "NO+", "O+2", "e-", "CO2", "O3", "Xe+16"]
TABLE = "[table]\nT = [100, 1000, 10000, 30000]\nQ = [1, 2, 4, 6]"


def load(names):
    return [open_catalogue().load(name) for name in names]


def read_yaml(path):
    # Cantera keeps a file that it has read by name, and these names recur.
    return cantera.Solution(yaml=Path(path).read_text("utf-8"))


def read_inp(path):
    """Return the species as ck2yaml reads them, which wants other first and last lines."""
    text = Path(path).read_text("ascii").replace("\nthermo\n", "\nTHERMO NASA9\n")
    Path("ck.dat").write_text(text.partition(" PRODUCTS\n")[0])
    ck2yaml.convert(None, thermo_file="ck.dat", out_name="ck.yaml", quiet=True)
    return cantera.Species.list_from_yaml(Path("ck.yaml").read_text(), "species")


def functions_of(species, T):
    """Return Cantera's H/RT, S/R and Cp/R."""
    thermo = species.thermo
    values = [(thermo.h(t) / t, thermo.s(t), thermo.cp(t)) for t in T]
    return np.array(values).T / cantera.gas_constant


def test_cantera_finds_our_air(run):
    assert run("species export air --to air.yaml").exit_code == 0
    gas, air = read_yaml("air.yaml"), load_mixture("air", condensed=False)
    assert tuple(gas.species_names) == air.species
    assert gas.reference_pressure == 1e5
    assert gas.mole_fraction_dict() == pytest.approx(air.composition)
    T = np.arange(2000.0, 20001.0, 500.0)
    for p in ATMOSPHERE * np.array([0.01, 1, 10]):
        for t, ours in zip(T, equilibrate(air, T=T, p=p, **IDEAL).x, strict=True):
            gas.TPX = t, p, air.composition
            gas.equilibrate("TP")
            assert gas.X[ours > 1e-6] == pytest.approx(ours[ours > 1e-6], rel=2e-3)


@pytest.mark.parametrize(
    ("path", "fitter"), [("a.yaml", cantera_fits), ("a.inp", glenn_fits)]
)
@pytest.mark.parametrize(("low", "high"), [(200, 20000), (100, 100000)])
def test_the_stated_errors_are_those_of_the_file(run, path, fitter, low, high):
    run(f"species export --to {path} --T-range {low}:{high}", *SAMPLE)
    theirs = read_inp(path) if fitter is glenn_fits else read_yaml(path).species()
    records = load(SAMPLE)
    fits = fitter(records, "best", low, high)
    joins = np.unique(
        np.concatenate([one.fit.joins for one in fits])
    )  # errors peak here
    T = np.concatenate([np.geomspace(low, high, 700), joins, [298.15]])
    ours = np.array(StandardState(records, "best")(T)).swapaxes(0, 1)
    for one, fit, exact in zip(theirs, fits, ours, strict=True):
        assert (one.name, one.charge) == (fit.species.name, fit.species.charge)
        assert one.molecular_weight == pytest.approx(1e3 * fit.species.molar_mass, 1e-4)
        h, s, cp = functions_of(one, T) - exact
        found = np.abs([cp / exact[2], h, s, h - s]).max(axis=1)
        assert found == pytest.approx(list(fit.errors), rel=0.05, abs=1e-9)
        assert str(fit.errors) in Path(path).read_text("utf-8")
        assert abs(h[-1]) < 1e-7 + 1e-9 * abs(exact[0, -1])  # ten digits
        if fitter is cantera_fits:
            assert fit.errors.cp < CP_GOAL
            assert max(fit.errors[1:]) < ENERGY_GOAL


@pytest.mark.parametrize(("fitter", "step"), [(cantera_fits, 1e-9), (glenn_fits, 1e-5)])
def test_fits_are_continuous(fitter, step):
    for one in fitter(load(SAMPLE), "best", 200, 20000):
        joins = one.fit.joins[1:-1]
        below = np.array(fit_functions(one.fit, joins))
        above = np.array(fit_functions(one.fit, np.nextafter(joins, np.inf)))
        assert np.abs(above - below).max() < step


def test_a_polynomial_is_recovered():
    row = [2e4, -380, 6, -8e-3, 1.4e-5, -1e-8, 2.5e-12, 700, -10]
    fit = Fit(np.array([200.0, 1000.0]), np.array([row]), None, "")
    found = fit_polynomials(lambda T: fit_functions(fit, T), fit.joins)
    assert found[0] == pytest.approx(row, rel=1e-6, abs=0)


@pytest.mark.parametrize("ends", [(300, 301), (999, 1001), (99999, 100000)])
def test_narrow_ranges_survive_rounding(ends):
    for one in fit_species(load(["N2", "CO2"]), "best", ends, refine=False, digits=10):
        assert max(one.errors) < 1e-5


def test_columns_of_thermo_inp(run):
    run("species export NO+ e- --to thermo.inp")
    lines = Path("thermo.inp").read_text("ascii").splitlines()
    assert max(map(len, lines)) == 80
    start = lines.index("thermo")
    assert "standard pressure of 1 bar" in " ".join(lines[:start])
    assert lines[start + 1][:40] == "    200.00   1000.00   6000.00  20000.00"
    formula, interval = lines[start + 3 : start + 5]
    assert formula[:2] + formula[10:52] == (
        " 3N   1.00O   1.00E  -1.00    0.00    0.00 0"
    )
    h = StandardState(load(["NO+"]), "best")(np.array([298.15])).h.item()
    assert float(formula[65:]) == pytest.approx(h * GAS_CONSTANT * 298.15, abs=1e-3)
    assert float(interval[65:]) == pytest.approx(3.5 * GAS_CONSTANT * 298.15, rel=2e-3)
    assert float(lines[start + 14][52:65]) == pytest.approx(5.4857991e-4)
    # CEA 3 needs a reactant.
    product = lines[start + 2 : start + 13]
    assert lines[-13:] == ["END PRODUCTS", *product, "END REACTANTS"]


@pytest.mark.parametrize(
    ("ends", "header", "joins", "widened"),
    [
        ("300:5000", [300, 1000, 6000, 20000], [300, 1000, 6000], True),
        ("200:6000", [200, 1000, 6000, 20000], [200, 1000, 6000], False),
        ("200:10000", [200, 1000, 6000, 10000], None, False),
        ("300:50000", [300, 1000, 6000, 50000], None, False),
        ("100:100000", [100, 1000, 6000, 100000], None, False),
        ("250:1000", [250, 1000, 6000, 20000], [250, 1000, 6000], True),
        ("1000:3000", [200, 1000, 6000, 20000], [200, 1000, 6000], True),
        ("2000:20000", [200, 1000, 6000, 20000], None, True),
        ("7000:15000", [200, 1000, 6000, 15000], None, True),
    ],
)
def test_every_range_has_the_joins_that_cea_assumes(run, ends, header, joins, widened):
    result = run(f"species export N2 --to a.inp --T-range {ends}")
    line = Path("a.inp").read_text().split("\nthermo\n")[1]
    assert [float(line[at : at + 10]) for at in range(0, 40, 10)] == header
    (one,) = read_inp("a.inp")
    assert one.input_data["thermo"]["temperature-ranges"] == (joins or header)
    assert ("CEA needs fits" in result.stderr) == widened


def test_a_name_may_fill_its_columns_where_cea_adds_no_star(run, write_species):
    folder = str(write_species("name-of-15-char", "Ar = 1", TABLE))
    run(
        "species export name-of-15-char --to a.inp --T-range 200:6000 --species-dir",
        folder,
    )
    assert [one.name for one in read_inp("a.inp")] == ["name-of-15-char"]


def test_an_exported_thermo_inp_can_be_imported(run):
    run("species export N2 N --to a.inp")
    assert run("species import a.inp --to out").exit_code == 0
    assert not open_catalogue("out").load("N2").feed_only


def test_yaml_1_1_reads_names_as_text_and_numbers_as_numbers(run):
    run("species export NO N e- --to a.YML")
    file = YAML(typ="safe", pure=True).load(
        "%YAML 1.1\n---\n" + Path("a.YML").read_text()
    )
    assert [one["name"] for one in file["species"]] == ["NO", "N", "e-"]
    assert file["species"][0]["composition"] == {"N": 1, "O": 1}
    assert file["phases"][0]["elements"] == ["N", "O", "E"]
    rows = [row for one in file["species"] for row in one["thermo"]["data"]]
    assert {type(a) for row in rows for a in row} == {float}


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("O2", ["O2"]),
        ("N2,O2 AR N2", ["N2", "O2", "Ar"]),
        ("He:1 --exclude He2+,He+2", ["He", "He+", "e-"]),
        ("H2:1 --no-ions --exclude H2", ["H"]),
        ("mine.toml Ar", ["N2", "N", "Ar"]),
    ],
)
def test_species_and_mixtures(run, words, names):
    Path("mine.toml").write_text('species = ["N2", "N"]\n[composition]\nN2 = 1\n')
    run(f"species export {words} --to a.yaml")
    assert read_yaml("a.yaml").species_names == names


def test_species_at_1_atm_join_a_mechanism_and_keep_their_equilibrium(run, tmp_path):
    run("species export N2 N --to bar.yaml")
    assert "at 1 atm" in run("species export N2 N --to atm.yaml --p0 1atm").stderr
    mixed = cantera.Solution(
        yaml="phases:\n- {name: gas, thermo: ideal-gas, species: [{gri30.yaml/species: "
        f"[H2, H]}}, {{'{tmp_path.as_posix()}/atm.yaml/species': [N2, N]}}]}}"
    )
    alone = read_yaml("bar.yaml")
    for gas in (mixed, alone):
        gas.TPX = 7000, ATMOSPHERE, "N2:1"
        gas.equilibrate("TP")
    assert mixed.reference_pressure == ATMOSPHERE
    assert mixed["N"].X == pytest.approx(alone["N"].X, rel=1e-7)
    assert mixed.s == pytest.approx(alone.s, rel=1e-7)


def test_the_model_is_used(run):
    run("species export N2 --model rrho --to a.yaml")
    cp = functions_of(read_yaml("a.yaml").species(0), [20000.0])[2]
    assert cp == pytest.approx(4.5, rel=1e-3)


def test_doubts_are_reported_and_written(run):
    result = run(
        "species export He+2 O3 C2+ Ne i-C8H18 --to a.inp --T-range 100:100000"
    )
    assert "O3, i-C8H18: extrapolated at constant Cp above 6000 K" in result.stderr
    assert "C2+: poor data" in result.stderr
    assert "i-C8H18: the fit is off" in result.stderr
    assert "Largest fit errors" in result.stderr
    assert "He" not in result.stderr
    assert "Caution: poor data" in Path("a.inp").read_text()


def test_a_users_text_cannot_break_the_file(run, write_species):
    source = r'source = "Müller: #1\n- name: x\u0007"'
    folder = write_species("Ar{*}#", "Ar = 1", f"{TABLE}\n{source}")
    for path in ("a.yaml", "a.inp"):
        run(f"species export Ar{{*}}# --to {path} --species-dir", str(folder))
    (one,) = read_yaml("a.yaml").species()
    assert "Müller: #1 - name: x" in one.input_data["thermo"]["note"]
    assert [one.name for one in read_inp("a.inp")] == ["Ar{*}#"]


@pytest.mark.parametrize(
    ("name", "composition", "message"),
    [
        ("name-of-15-char", "Ar = 1", "at most 14 characters"),
        ("Air", "Ar = 1", "replaces the formula"),
        ("endo-X", "Ar = 1", "starts with END"),
        ("six", "C = 1, H = 1, N = 1, O = 1, F = 1, S = 1", "at most 5 elements"),
    ],
)
def test_what_thermo_inp_cannot_hold(run, write_species, name, composition, message):
    folder = str(write_species(name, composition, TABLE))
    result = run(f"species export {name} --to a.inp --species-dir", folder)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not Path("a.inp").exists()
    assert (
        run(f"species export {name} --to a.yaml --species-dir", folder).exit_code == 0
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("N2 --to a.txt", "the extension sets the format"),
        ("N2 --to nowhere/a.yaml", "--to nowhere"),
        ("N2 --to a.inp --p0 1atm", "to be at 1 bar"),
        ("Qq --to a.yaml", "unknown species"),
        ("e- --no-ions --to a.yaml", "no species is left"),
        ("N2 --to a.yaml --T-range 300", "give low:high"),
        ("N2 --to a.yaml --T-range 300:6000:100", "give low:high"),
        ("N2 --to a.yaml --T-range 6000:300", "must rise"),
        ("N2 --to a.yaml --T-range 50:300", "out of range"),
        ("N2 --to a.yaml --T-range cold:hot", "give low:high"),
    ],
)
def test_bad_input(run, words, message):
    result = run(f"species export {words}")
    assert result.exit_code == 2
    assert message in result.stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize("T", [250, 298.15])
def test_iron_is_a_solid_at_room_temperature(run, T):
    run("species export Fe(a) Fe(L) --to a.yaml")
    run("species export Fe(a) Fe(L) --to a.inp")
    text = Path("a.yaml").read_text("utf-8")
    solid, liquid = (cantera.Solution(yaml=text, name=n) for n in ("Fe(a)", "Fe(L)"))
    assert (solid.min_temp, liquid.min_temp) == (200, 1809)
    assert "\n    200.000    300.000" in Path("a.inp").read_text()
    solid.TP = T, 1e5
    ours = StandardState([open_catalogue().load("Fe(a)")], "best")(np.array([T]))
    assert solid.standard_enthalpies_RT[0] == pytest.approx(ours.h[0, 0], abs=1e-9)
    assert solid.standard_entropies_R[0] == pytest.approx(ours.s[0, 0], abs=1e-9)


def test_cantera_agrees_if_it_gets_only_the_phases_in_range(run):
    run("species export CH4:1,O2:0.3 --condensed --no-ions --to a.yaml")
    text, T = Path("a.yaml").read_text("utf-8"), 1000
    assert "min_temp <= T <= max_temp" in text
    gas = cantera.Solution(yaml=text)
    phases = [
        cantera.Solution(yaml=text, name=n) for n in ("C(gr)", "H2O(cr)", "H2O(L)")
    ]
    present = [(one, 0) for one in phases if one.min_temp <= T <= one.max_temp]
    both = cantera.Mixture([(gas, 1), *present])
    both.T, both.P = T, ATMOSPHERE
    both.equilibrate("TP")
    mixture = load_mixture("CH4:1,O2:0.3", condensed=True, ions=False)
    ours = equilibrate(mixture, T=T, p=ATMOSPHERE, **IDEAL)
    steam = ours.x[mixture.species.index("H2O")]
    assert gas["H2O"].X[0] == pytest.approx(steam, rel=1e-3)
