import json

import numpy as np
import pytest
from click.testing import CliRunner

import shockeq
from shockeq.cli.main import main

PROPERTIES = (
    "T_K p_atm rho_kg_m3 M_g_mol Z h_J_kg u_J_kg s_J_kgK cp_eq_J_kgK cp_frozen_J_kgK "
    "gamma_s a_eq_m_s a_frozen_m_s ne_m3"
).split()


def test_compose_pipes_every_species_as_csv(run):
    result = run("compose air.toml --T 3000:10000:1000 --p 0.01,1,10")
    assert result.exit_code == 0
    assert "bundled air" in result.stderr
    air = shockeq.load_mixture("air")
    names = [f"x_{name}" for name in air.species if name != "C(gr)"]
    assert list(result.rows[0]) == [
        *PROPERTIES,
        *("lowering_eV", "debye_length_m", "compressibility"),
        *names,
        *("y_condensed", "molkg_C(gr)", "status"),
    ]
    assert [(row["T_K"], row["p_atm"]) for row in result.rows[7:9]] == [
        ("10000", "0.01"),
        ("3000", "1"),
    ]
    state = shockeq.equilibrate(air, T=10_000, p=1_013_250)
    printed = [float(result.rows[-1][name]) for name in (*PROPERTIES[2:], *names)]
    expected = [
        *(state.rho, 1000 * state.M, state.Z, state.h, state.u, state.s, state.cp_eq),
        *(
            state.cp_frozen,
            state.gamma_s,
            state.a_eq,
            state.a_frozen,
            state.ne,
            *np.delete(state.x, air.species.index("C(gr)")),
        ),
    ]
    np.testing.assert_allclose(printed, expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("options", "column", "value"),
    [
        ("", "x_He", 0.5),
        ("--as y", "y_He", 4.002602 / 43.952602),
        ("--as n", "n_He_m3", 0.5e5 / (1.380649e-23 * 300)),
        ("--as molkg", "molkg_He", 1000 / 43.952602),
        ("--as p", "p_He_atm", 0.5 / 1.01325),
        ("--as p --p-unit kpa", "p_He_kPa", 50),
    ],
)
def test_forms_of_the_composition(run, options, column, value):
    (row,) = run(f"compose He:1,Ar:1 --T 300 --p 1bar --ideal --show he {options}").rows
    assert list(row)[-4:] == ["ne_m3", column, "y_condensed", "status"]
    assert float(row[column]) == pytest.approx(value, rel=1e-10)


def test_options_that_choose_the_products(run):
    def products(options):
        (row,) = run(f"compose O2 --T 4000 --p 1 {options}").rows
        return [name for name in row if name.startswith("x_")]

    assert products("--species O,O3") == ["x_O", "x_O3"]
    assert products("--no-ions --exclude O3") == ["x_O2", "x_O"]


def test_failed_rows_keep_their_inputs_and_set_the_exit_code(run):
    result = run("compose Ar --h -1,1MJ/kg --p 1 --ideal")
    assert result.exit_code == 1
    bad, good = result.rows
    assert {name: cell for name, cell in bad.items() if cell} == {
        "p_atm": "1",
        "h_J_kg": "-1000000",
        "status": "failed: T would be below 100 K",
    }
    assert float(good["T_K"]) == pytest.approx(
        298.15 + 1e6 * 0.03995 / (2.5 * 8.3144626)
    )
    assert "1 of 2 rows failed" in result.stderr


def test_a_flag_is_explained_once_and_is_no_failure(run):
    result = run("compose titan --T 150,160 --p 1 --species N2,CH4")
    assert result.exit_code == 0
    assert [row["status"] for row in result.rows] == ["extrapolated:CH4"] * 2
    assert result.stderr.count("constant Cp") == 1


def test_partition(run):
    result = run("partition O2 e- --T 5000,6000 --p0 1")
    assert list(result.rows[0]) == [
        *("species", "T_K", "model", "Q_int", "Q_trans_m3", "minus_G_H0_over_RT"),
        *("H_H0_over_RT", "S_over_R", "Cp_over_R", "status"),
    ]
    assert [row["species"] for row in result.rows] == ["O2", "O2", "e-", "e-"]
    expected = shockeq.partition("O2", 5000).S_over_R - np.log(1.01325)
    assert float(result.rows[0]["S_over_R"]) == pytest.approx(expected, rel=1e-10)
    (row,) = run("partition Cs --T 10000 --cutoff all").rows
    assert float(row["Q_int"]) == pytest.approx(
        16.9354, rel=0.005
    )  # Barklem and Collet


def test_species_list_and_show(run):
    listed = json.loads(run("species list --elements he --format json").stdout)
    assert [row["species"] for row in listed] == ["e-", "He", "He+", "He2+", "He+2"]
    assert "984.453 +/- 0.064 kJ/mol at 0 K" in run("species show no+").stdout
    assert "Poor data" in run("species show Xe+12").stdout
    assert "200 to 6000 K" in run("species show CH4").stdout


def test_species_check(run, write_species):
    assert run("species check O2 Ar").exit_code == 0
    levels = '[atom]\nunit = "eV"\nionization_energy = 15.76\nlevels = [[0, 1]]'
    folder = write_species("Ar", "Ar = 1", levels, enthalpy=50)
    result = run("species check mine")
    assert result.exit_code == 1
    assert "ionization_energy is 50.0 kJ/mol from" in result.stdout
    (folder / "a.toml").write_text("format = 1")
    (folder / "b.toml").write_text("oops")
    result = run("species check --species-dir mine")
    assert result.exit_code == 2
    assert "a.toml: name: missing" in result.stderr
    assert "b.toml, line 1" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compose air --T 300", "(--T, --p)"),
        ("compose air --T 300 --T 400 --p 1", "--T is given twice"),
        ("compose air --T 50 --p 1", "--T: 50 K is out of range"),
        ("compose air --T 300:30000:1 --p 1:30000:1", "over the limit"),
        ("compose O+ --T 300 --p 1", "net charge"),
        ("compose Argn --T 300 --p 1", "It is not bundled"),
        ("compose Ar --T 300 --p 1 --show O2", "--show: O2 is not among the species"),
        ("compose Ar --T 300 --p 1 --species Arr", "--species: unknown species 'Arr'"),
        ("compose H2O --T 300 --p 1 --species OH", "no amounts of OH"),
        ("compose Ar --T 300 --p 1 --p-unit K", "--p-unit"),
        ("compose Ar --T 300 --p 1 -o out.doc", "cannot tell the format"),
        ("compose Ar --T 300 --p 1 -o no/out.csv", "cannot be written"),
        ("compose Ar --T 300 --p 1 -o air.toml --format csv", "TOML"),
        ("partition cs --T 300", "CS or Cs"),
        ("partition O2", "--T"),
        ("partition O2 --T 300 --cutoff nan", "--cutoff"),
        ("partition O2 --T 300 --p0 1,2", "--p0"),
        ("species list --elements Q", "--elements"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_result(run, line, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("words", "offer"),
    [
        ("compose jup", "plain,jupiter"),
        ("shock exa", "file,exa"),
        ("pop", "plain,populations"),
    ],
)
def test_the_shell_completes_commands_and_mixtures(words, offer):
    asked = {"COMP_WORDS": f"shockeq {words}", "COMP_CWORD": str(len(words.split()))}
    asked["_SHOCKEQ_COMPLETE"] = "bash_complete"
    assert CliRunner().invoke(main, prog_name="shockeq", env=asked).stdout.split() == [
        offer
    ]
