"""With no option the gas is real, its charges screen, and its solids and liquids form."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import constants

from shockeq.report.statuses import _ADVICE, advice
from tests.manual import HELPS

LOG = "mixture,T1_K,p1_atm,us_m_s\nAr,295,2,900\nC2H2:5 Ar:95,295,0.03,1100\n"
WITH_A_GAS = [
    "compare CO --T 900,9000 --p 10 --vary model=rrho",
    "compose CO --T 900,9000 --p 10",
    "detonation C2H2 --p1 0.1",
    "expansion-tube C2H2:5,Ar:95 --p1 0.03 --us 1100 --us2 900 --gas equilibrium",
    "flame C2H2 --phi 4",
    "lines CO --T 900,9000 --p 10 --of C --range 247:248",
    "nozzle CO --T0 1000 --p0 10 --area-ratio 2",
    "populations CO --T 900,9000 --p 10 --of C --max-energy 100",
    "probe C2H2:5,Ar:95 --T 300 --p 0.03 --v 1100 --gas equilibrium",
    "sensitivity CO --T 900,9000 --p 10 --of CO2",
    "shock C2H2:5,Ar:95 --p1 0.03 --us 1100 --gas equilibrium",
    "shots log.csv --gas equilibrium",
    "tube C2H2:5,Ar:95 --driver He --p1 0.03 --us 1100 --gas equilibrium",
]
# The columns of each piece of physics, and the option that leaves it out.
PIECES = {
    "--eos ideal": "compressibility",
    "--plasma ideal": "lowering|debye_length",
    "--no-condensed": r"y\w*_condensed|molkg",
}


@pytest.fixture(autouse=True)
def log(clean_surroundings):
    Path("log.csv").write_text(LOG)


def value(run, line, column):
    (row,) = run(line).rows
    assert row["status"] == "ok"
    return float(row[column])


@pytest.mark.parametrize(
    ("line", "T", "tolerance"),
    [
        # NASA CEA 3.3.4. Its gas is ideal, which is worth under a kelvin here.
        ("flame C2H2 --phi 4", 2353.8, 7.5),
        ("flame SiH4 --phi 1 --oxidizer O2 --diluent Ar:97%", 961.5, 1),
    ],
)
def test_a_flame_has_its_soot_or_its_silica(run, line, T, tolerance):
    assert value(run, line, "T_K") == approx(T, abs=tolerance)


@pytest.mark.parametrize(
    ("line", "column", "expected"),
    [
        # CoolProp 8.2.0's equations, with the jump conditions and Riemann's integral.
        ("compose SF6 --T 302 --p 11bar", "rho_kg_m3", 73.5405),
        ("tube Ar --driver He --p1 5 --p4 500 --gas frozen", "us_m_s", 1258.50),
    ],
)
def test_a_dense_gas_is_real(run, line, column, expected):
    assert value(run, line, column) == approx(expected, rel=1e-4)


def test_a_dense_shock_is_cooler_than_the_ideal_one(run):
    """CoolProp 8.2.0's, as real over ideal, since its heat capacities are not ours."""
    line = "shock CH4:4,O2:8,Ar:88 --p1 10 --us 800 --gas frozen"
    real, ideal = (value(run, line + more, "T5_K") for more in ("", " --ideal"))
    assert real / ideal == approx(1317.62 / 1332.65, rel=5e-4)


@pytest.mark.parametrize(
    ("atom", "T", "state"), [("Ar", 14000, "--p 10"), ("Fe", 10000, "--ne 1e18cm-3")]
)
def test_a_dense_plasma_meets_sahas_equation_with_a_lowered_energy(run, atom, T, state):
    """The closed form leaves out the levels that the plasma takes from each Q."""

    def densities(more):
        (row,) = run(f"compose {atom} --T {T} {state} --as n {more}").rows
        assert row["status"] == "ok"
        return (float(row[f"n_{name}_m3"]) for name in (atom, f"{atom}+", "e-"))

    (atoms, ions, ne), (atoms0, ions0, ne0) = densities(""), densities("--ideal")
    kT, e2 = constants.k * T, constants.e**2 / constants.epsilon_0
    gamma = e2 / (4 * np.pi * kT) * np.sqrt(e2 * (ions + ne) / kT)
    gain = (ions * ne / atoms) / (ions0 * ne0 / atoms0)
    assert gain == approx(np.exp(gamma / (1 + gamma / 2)), rel=0.03)
    assert gain > 1.1


def test_a_driver_that_cools_past_its_dew_point_is_solved_and_flagged(run):
    result = run("tube air --p1 0.01 --driver N2 --p4 200")
    (row,) = result.rows
    assert result.exit_code == 0
    assert "two-phase:N2" in row["status"].split(";")
    assert float(row["T3_K"]) < 63 and float(row["T5_K"]) > float(row["T2_K"])


def test_every_command_that_has_a_gas_is_tried():
    def taking(option):
        return {
            path
            for path, command in HELPS.items()
            if any(option in one.opts + one.secondary_opts for one in command.params)
        }

    tried = {line.split()[0] for line in WITH_A_GAS}
    assert taking("--ideal") == taking("--eos") == taking("--plasma") == tried
    assert taking("--no-condensed") == {*tried, "boundaries"}


@pytest.mark.parametrize("line", WITH_A_GAS, ids=lambda line: line.split()[0])
def test_each_command_takes_the_simpler_models(run, line):
    usual, ideal, spelt, gases = (
        run(f"{line} {more}")
        for more in ("", "--ideal", "--eos ideal --plasma ideal", "--no-condensed")
    )
    assert usual.exit_code == ideal.exit_code == gases.exit_code == 0
    assert (ideal.stdout, ideal.stderr) == (spelt.stdout, spelt.stderr)
    assert len({usual.stdout, ideal.stdout, gases.stdout}) == 3


def test_the_defaults_can_be_spelt_out(run):
    line = "compose CO --T 900,9000 --p 10"
    assert run(f"{line} --eos real --plasma debye --condensed").rows == run(line).rows


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--ideal --eos real", "--eos real does not go with --ideal"),
        ("--ideal --plasma debye", "--plasma debye does not go with --ideal"),
        ("--method saha --plasma debye", "--plasma debye does not go with the saha"),
        ("--method saha --eos real", "--eos real does not go with the saha"),
        ("--method saha --condensed", "phases need the exact method"),
    ],
)
def test_a_contradiction_is_refused(run, options, words):
    result = run(f"compose air --T 5000 --p 1 {options}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


@pytest.mark.parametrize(
    ("options", "power"),
    [("--vary method=saha", 1), ("--method saha --vary method=exact", -1)],
)
def test_a_papers_method_makes_both_sides_of_a_comparison_ideal(run, options, power):
    state = "air --T 12000 --p 10 --show e-"
    exact, saha = (
        value(run, f"compose {state} {more}", "x_e-")
        for more in ("--ideal --no-condensed", "--method saha")
    )
    result = run(f"compare {state} {options}")
    assert result.exit_code == 0, result.stderr
    assert float(result.rows[0]["ratio_e-"]) == approx((saha / exact) ** power)


@pytest.mark.parametrize(
    "options",
    ["--vary method=saha --plasma debye", "--method saha --vary plasma=debye"],
)
def test_a_papers_method_is_not_compared_in_a_screened_plasma(run, options):
    result = run(f"compare air --T 12000 --p 10 {options}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "debye" in result.stderr and "saha" in result.stderr


@pytest.mark.parametrize(
    ("key", "options", "has_soot"),
    [
        ("", "", True),
        ("", "--no-condensed", False),
        ("condensed = false", "", False),
        ("condensed = false", "--condensed", True),
        ("condensed = true", "", True),
        ("condensed = true", "--no-condensed", False),
        ("", "--species CO,CO2", False),
        ("", "--species CO,CO2 --condensed", True),
        ("", "--species CO,CO2,C(gr)", True),
        ("", "--species all", True),
        ("", "--species all --no-condensed", False),
        ('species = ["CO", "CO2"]', "", False),
        ("condensed = true", "--species CO,CO2", True),
    ],
)
def test_which_mixtures_have_phases(run, key, options, has_soot):
    Path("gas.toml").write_text(f'composition = "CO"\n{key}')
    result = run(f"compose gas.toml --T 1000 --p 1 {options}")
    (row,) = result.rows
    assert ("y_condensed" in row) == has_soot
    assert (float(row["x_CO2"]) > 0.2) == has_soot  # Boudouard's 2 CO = C + CO2
    assert (row["status"], result.stderr) == ("ok", "")


@pytest.mark.parametrize("gas", ["CO --species CO,CO2,C(gr)", "CO:1,C(gr):1"])
def test_a_phase_that_is_listed_or_fed_forms_all_the_same(run, gas):
    line = f"compose {gas} --T 1000 --p 1"
    declined = run(f"{line} --no-condensed")
    assert declined.rows == run(line).rows
    assert "--no-condensed does not hold" in declined.stderr


@pytest.mark.parametrize(
    "line",
    [
        "compose CO --T 3000 --p 0.01",
        "flame CO --phi 1",
        "shock CO --p1 0.01 --us 600 --gas frozen",
        "shots log.csv --gas frozen",
    ],
)
def test_a_file_has_the_columns_of_the_physics_in_use_however_little_it_does(run, line):
    usual = list(run(line).rows[0])
    for option, pattern in PIECES.items():
        others = [name for name in usual if not re.match(pattern, name)]
        assert others != usual
        assert list(run(f"{line} {option}").rows[0]) == others


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("compose air --T 300,3000 --p 1", ""),
        ("compose air --T 300,1000 --p 100", "compressibility"),
        ("compose Ar --T 8000 --p 1", ""),
        ("compose Ar --T 16000 --p 10", "compressibility lowering debye_length"),
        ("compose CO --T 3000 --p 1", ""),
        ("compose CO --T 900,3000 --p 1", "y_condensed C(gr)"),
        ("compose CO --T 3000 --p 1 --show C(gr)", "y_condensed C(gr)"),
        ("shock air --p1 0.01 --us 2000", ""),
        ("shock Ar --p1 2 --us 900", "compressibility5"),
        (
            "shock Ar --p1 0.1 --us 5000",
            "compressibility5 lowering2 debye_length2 lowering5 debye_length5",
        ),
        (
            "shock C2H2:5,Ar:95 --p1 0.03 --us 1100 --gas equilibrium",
            "y5_condensed C(gr)",
        ),
        ("tube Ar --driver He --p1 0.1 --us 900", ""),
        ("tube Ar --driver He --p1 0.5 --us 900", "compressibility4"),
        ("shots log.csv", ""),
        ("shots log.csv --gas equilibrium", "y5_condensed"),
    ],
)
def test_the_screen_has_them_only_where_they_matter(run, line, expected):
    page = run(f"{line} --format table").stdout
    labels = r"(?:compressibility|lowering|debye_length)\d?|y\d?_condensed|C\(gr\)"
    assert set(re.findall(labels, page)) == set(expected.split())
    assert re.search(r"\bT5?\b", page)
    assert not re.search("(?i)phase|screening|real gas", page) or expected


@pytest.mark.parametrize(
    ("gas", "is_drawn"), [("equilibrium", True), ("frozen", False)]
)
def test_a_figure_has_a_panel_of_phases_only_where_there_is_one(run, gas, is_drawn):
    run(f"shock C2H2:5,Ar:95 --p1 0.03 --us 1100,1200 --gas {gas} --plot waves.svg")
    assert ("Condensed mass" in Path("waves.svg").read_text("utf-8")) == is_drawn


def test_no_flag_asks_for_an_option_of_the_physics():
    sentences = list(advice(f"{kind}:X" for kind in _ADVICE))
    assert len(sentences) == len(_ADVICE)
    options = re.compile("--(eos|plasma|ideal|(no-)?condensed|species)")
    assert list(filter(options.search, sentences)) == []


@pytest.mark.parametrize("simpler", ["--ideal", "--ideal --no-condensed"])
@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize("name", ["once.csv", "once.xlsx"])
def test_a_log_reduced_in_another_model_keeps_nothing_stale(
    run, simpler, is_first, name
):
    first, second = (simpler, "") if is_first else ("", simpler)
    assert run(f"shots log.csv {first} -o {name}").exit_code == 0
    assert run(f"shots {name} {second}").stdout == run(f"shots log.csv {second}").stdout
