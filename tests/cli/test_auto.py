"""The shots of laboratories with no --gas, and what the commands say of them."""

import re
from pathlib import Path

import pytest
from pytest import approx
from scipy.constants import R

DILUTE = "H2:4,O2:2,Ar:94"
MIXED = f"{DILUTE} --p1 0.1 --us 900,1400,1600,1800"
STATIONS = "--stations 1.6,1.2,0.8,0.4,0.1"
LOG = """Shot,Mixture,T1 (K),p1 (torr),us (m/s)
1,H2:4 O2:2 Ar:94,295,76,900
2,H2:4 O2:2 Ar:94,295,76,1400
3,H2:4 O2:2 Ar:94,295,76,1600
4,air,295,76,1500
"""
F, E = "frozen", "equilibrium"


@pytest.fixture(autouse=True)
def log():
    Path("log.csv").write_text(LOG)


def cells(rows, name):
    return [row[name] for row in rows]


def numbers(row, names):
    return [float(row[name]) for name in names]


def assert_same(row, expected, but=("shockeq_columns",)):
    """The row has the cells of another, and nothing but zeros in any further columns."""
    for name in row.keys() - set(but):
        if (cell := expected.get(name, "0")) != row[name]:
            assert float(row[name]) == approx(float(cell), rel=1e-6, abs=1e-30), name
    assert expected.keys() <= row.keys()


@pytest.mark.parametrize(
    "line",
    [
        f"shock {DILUTE} --p1 50torr --us 800",
        "shock NH3:10,Ar:90 --T1 295 --p1 50torr --us 1000",
        "shock n-heptane --phi 1 --T5 700:1200:100 --p5 10,40",
        "tube NH3 --phi 1 --oxidizer O2 --diluent Ar:98% --T5 1800 --p5 40 --driver He",
    ],
)
def test_ignition_and_pyrolysis_are_frozen_without_a_word(run, line):
    result = run(line)
    assert (result.exit_code, result.stderr) == (0, "")
    assert {(row["gas"], row["status"]) for row in result.rows} == {(F, "ok")}
    for row, frozen in zip(result.rows, run(f"{line} --gas frozen").rows, strict=True):
        assert_same(row, frozen)


def test_a_plan_and_a_log_of_methane_are_those_before_ignition(run):
    """Cantera 3.2, with an ideal gas."""
    (plan,) = run("shock CH4:0.5%,O2:2%,Ar --T5 1700 --p5 2").rows
    assert numbers(plan, ["us_m_s", "p1_atm"]) == approx([862.3, 0.0563], rel=1e-3)
    header = LOG.splitlines()[0]
    Path("log.csv").write_text(f"{header}\n1,0.5% CH4 / 2% O2 / Ar,295,50,880\n")
    (shot,) = run("shots log.csv").rows
    assert numbers(shot, ["T5_K", "p5_atm"]) == approx([1762.7, 2.507], rel=1e-3)


def test_fuel_shots_have_their_laboratorys_T5(run):
    """Reduced by FROSH, in the records of the ShockTubePostProcessor project."""
    shots = {
        "300.25,3.551,951.440": 1075.36,
        "300.65,4.394,1134.884": 1384.72,
        "300.55,3.508,1330.190": 1755.40,
    }
    Path("log.csv").write_text("\n".join(["T1_K,p1_torr,us_m_s", *shots]))
    rows = run("shots log.csv --mixture C2H4:0.06544,O2:0.19656,N2:0.738").rows
    assert list(map(float, cells(rows, "T5_K"))) == approx([*shots.values()], rel=2e-3)
    assert cells(rows, "status") == ["ok"] * 3


def test_the_example_log_is_reduced_whole(run, examples):
    result = run(f"shots examples/shots.csv {STATIONS}")
    assert result.exit_code == 0
    assert cells(result.rows, "gas") == [F, F, F, E]
    assert all(cells(result.rows, "T5_K"))


@pytest.mark.parametrize(
    "line",
    [
        f"shock {MIXED} --transport --relaxation",
        "shock H2 --phi 0.2,6 --oxidizer O2 --diluent Ar:80% --p1 0.1 --us 1610",
        "shots log.csv --sigma-us 3 --sigma-T1 1 --transport",
        f"nozzle {DILUTE} --T0 900,1100 --p0 10 --area-ratio 2 --transport",
        f"probe {DILUTE} --T 300 --p 0.01 --v 1200,3000 --radius 1cm",
    ],
)
def test_a_row_is_that_of_the_model_that_it_names(run, line):
    rows = run(line).rows
    assert set(cells(rows, "gas")) == {F, E}
    named = {gas: run(f"{line} --gas {gas}").rows for gas in (F, E)}
    for place, row in enumerate(rows):
        assert_same(row, named[row["gas"]][place])


def test_a_sweep_that_mixes_models_says_where(run):
    result = run(f"shock {MIXED} --format table")
    assert result.stderr.count("Note") == 1
    assert "frozen at us = 900 to 1400 m/s" in result.stderr
    assert "equilibrium at us = 1600 to 1800 m/s" in result.stderr
    assert "1400  frozen" in result.stdout
    assert "1600  equilibrium" in result.stdout
    one_model = run(f"shock {DILUTE} --p1 0.1 --us 900,1000 --format table")
    assert (one_model.stdout.count(F), one_model.stderr) == (1, "")


def test_thin_air_is_slow_in_its_slug(run):
    result = run(
        "tube air --p1 0.1torr --us 4km/s --driver H2 --T4 600 --diameter 10cm "
        "--driven-length 8 --relaxation"
    )
    (row,) = result.rows
    assert row["status"] == "slow"
    assert float(row["gap_m"]) < 0.1 < 1 < float(row["eq_length2_m"])
    assert result.stderr.endswith("Raised by state 2.\n")


def test_carbon_dioxide_has_its_times(run):
    result = run("shock CO2 --p1 0.25torr --us 3km/s --relaxation")
    (row,) = result.rows
    assert min(numbers(row, ["tau_vib2_lab_s", "tau_vib5_s", "eq_time5_s"])) > 0
    assert (row["status"], result.stderr.count("Note")) == ("slow", 1)


@pytest.mark.parametrize("gas", ["air --gas frozen", DILUTE])
def test_a_frozen_row_has_no_way_to_equilibrium(run, gas):
    (row,) = run(f"shock {gas} --p1 0.1 --us 1000 --relaxation").rows
    assert (row["eq_length2_m"], row["eq_time5_s"]) == ("", "")


@pytest.mark.parametrize(
    ("line", "places"),
    [
        ("shock air --p1 50torr --us 11000", "state 5"),
        ("shock N2 --p1 0.01 --us 4000 --gas frozen", "state 2, state 5"),
        ("shock H2O:1,Ar:9 --p1 1 --us 900 --gas frozen", "the fill"),
        ("tube Ar --driver CO2 --p1 100Pa --p4 5", "the driver"),
        ("nozzle N2 --T0 4000 --p0 10 --area-ratio 2 --gas frozen", "the supply"),
        ("shots log.csv", "state 5"),
        ("flame NH3 --phi 1 --p1 10", "the fill"),
        ("flame C2N2 --phi 1 --oxidizer O2 --T1 900 --p1 3000", "the fill, the flame"),
    ],
)
def test_a_flag_names_its_state_in_a_note_and_under_a_table(run, line, places):
    assert f"Raised by {places}." in run(line).stderr
    assert f"Raised by {places}." in " ".join(
        run(f"{line} --format table").stdout.split()
    )


@pytest.mark.parametrize(
    ("more", "is_noted"),
    [
        *(("--T1 400", True), ("--T1 250,300", True), ("--T1 320", False)),
        *(("--T1 400 --T4 295", False), ("--T1 400 --piston-fill 0.1", False)),
    ],
)
def test_a_driver_that_takes_an_unusual_T1_is_noted(run, more, is_noted):
    result = run(f"tube Ar --driver He --p1 0.1 --us 900 {more}")
    assert (result.exit_code, "give --T4" in result.stderr) == (0, is_noted)


def test_a_driver_is_at_T1_unless_told(run):
    line = "tube Ar --driver He --T1 400 --p1 0.1 --us 900 --ideal"
    for more, T4 in (("", 400), ("--T4 295", 295)):
        (row,) = run(f"{line} {more}").rows
        p2, u2 = numbers(row, ["p2_atm", "v2_lab_m_s"])
        sound = (5 / 3 * R * T4 / 4.002602e-3) ** 0.5
        assert float(row["p4_atm"]) == approx(p2 / (1 - u2 / 3 / sound) ** 5, rel=1e-5)


def test_state_2_is_solved_where_state_5_is_out_of_range(run):
    line = "shock N2 --p1 1torr --us 12000 --gas frozen"
    whole, alone = run(line), run(f"{line} --no-reflected")
    assert (whole.exit_code, alone.exit_code) == (1, 0)
    assert alone.rows[0]["T2_K"] == whole.rows[0]["T2_K"]
    assert alone.rows[0]["status"] == "will-react"


@pytest.mark.parametrize(
    ("line", "further"),
    [
        (f"shock {MIXED} --transport --relaxation", ""),
        (f"shock {DILUTE} --T5 1200,4000 --p5 2", "T5_K p5_atm"),
        (
            f"tube {MIXED} --driver H2 --driver-length 3 --driven-length 8",
            "test_time2_s",
        ),
        ("tube Ar --p1 0.1 --us 800 --driver He --tailor Ar", ""),
        ("shots log.csv --sigma-us 3", "T2_sigma_K p2_sigma_atm ne2_sigma_m3"),
    ],
)
def test_without_the_reflected_shock_the_rest_is_the_same(run, line, further):
    whole, alone = run(line).rows, run(f"{line} --no-reflected").rows
    of_5 = r"[A-Za-z_]+5(_|$)|ur_lab|test_time_s|ended_by|bifurcates"
    kept = [name for name in whole[0] if not re.match(of_5, name)]
    assert sorted(alone[0]) == sorted([*kept, *further.split()])
    for row, expected in zip(alone, whole, strict=True):
        assert "will-react" not in row["status"]
        but = ["status", "shockeq_columns", *further.split()]
        assert_same(row, {name: expected[name] for name in kept}, but)


def test_the_error_of_state_2_is_that_of_a_perfect_gas(run):
    Path("log.csv").write_text("T1_K,p1_atm,us_m_s\n295,0.1,900\n")
    (row,) = run("shots log.csv --mixture Ar --sigma-us 1% --no-reflected --ideal").rows
    # T2/T1 = (5 m + 14 - 3 / m) / 16 and p2/p1 = (5 m - 1) / 4, with m = M^2.
    m = float(row["mach1"]) ** 2
    expected = [295 * (5 * m + 3 / m) / 16 * 0.02, 0.1 * 5 * m / 4 * 0.02]
    assert numbers(row, ["T2_sigma_K", "p2_sigma_atm"]) == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("first", "second"), [("", "--no-reflected"), ("--no-reflected", "")]
)
def test_a_second_reduction_leaves_no_stale_column(run, first, second):
    run(f"shots log.csv --sigma-us 3 --relaxation -o once.csv {first}")
    again = run(f"shots once.csv {second}").rows
    direct = run(f"shots log.csv --sigma-us 3 {second}").rows
    assert [list(row.items()) for row in again] == [list(row.items()) for row in direct]


@pytest.mark.parametrize(
    "line",
    [
        "shock Ar --p1 0.1 --us 900 --relax-to 1",
        "shots log.csv --dp5-dt 2 --at 1ms",
        "tube Ar --p1 0.1 --us 900 --driver He --driver-length 3 --driven-length 8 "
        "--plot xt.png",
    ],
)
def test_what_needs_the_reflected_shock_is_refused_without_it(run, line):
    result = run(f"{line} --no-reflected")
    assert result.exit_code == 2
    assert "needs the reflected shock" in result.stderr


def test_the_step_is_told_by_an_input_that_parts_the_models(run):
    line = "shock H2:2,O2:1,Ar:20 --p1 0.1 --no-ions"
    along_the_slower = run(f"{line} --us 1490,1500 --T1 300,2000").stderr
    assert "frozen at T1 = 300 K, and equilibrium at T1 = 2000 K" in along_the_slower
    along_neither = run(f"{line} --us 900,1500 --T1 300,2000").stderr
    assert "frozen or equilibrium, as the gas column says" in along_neither
