"""What a terminal shows first, and the choice of columns and units."""

import csv
from pathlib import Path

import pytest

PLAN = (
    "tube n-heptane --phi 1 --T5 700:1200:100 --p5 10,40 --driver He --tailor N2 "
    "--driver-length 3 --driven-length 8"
)


def first_table(text):
    """Return the first table's columns by their labels, as numbers where they are."""
    lines = text.splitlines()
    rule = next(i for i, line in enumerate(lines) if line.startswith("─"))
    labels = next(lines[i] for i in (rule - 2, rule - 1) if lines[i].strip()).split()
    rows = []
    for line in lines[rule + 1 :]:
        if line[:1] not in " 0123456789":
            break
        rows += [line.split()] * bool(line.strip())
    columns = zip(labels, zip(*rows, strict=False), strict=False)
    return {k: [c if c[0].isalpha() else float(c) for c in v] for k, v in columns}


def numbers(rows, name, scale=1, rel=1e-3):
    return pytest.approx([float(row[name]) * scale for row in rows], rel=rel)


def test_a_plan_is_one_short_table(run):
    text, rows = run(f"{PLAN} --format table").stdout, run(PLAN).rows
    table = first_table(text)
    assert len(text.splitlines()) <= 30
    assert [*table][:7] == "T5 p5 p1 p4 tailor_fraction us test_time".split()
    for label, name in {"p1": "p1_atm", "p4": "p4_atm", "us": "us_m_s"}.items():
        assert table[label] == numbers(rows, name)
    assert table["test_time"] == numbers(rows, "test_time_s", 1e3)


def test_inputs_come_back_in_the_units_that_were_typed(run):
    line = "shock air --p1 0.2,0.4torr --us 1km/s --T1 22C --gas frozen"
    text, rows = run(f"{line} --format table").stdout, run(line).rows
    table = first_table(text)
    assert (table["p1"], table["us"]) == ([0.2, 0.4], [1, 1])
    assert table["p5"] == numbers(rows, "p5_atm", 760)
    assert "T1 = 22 C" in text and "atm" not in text
    in_bar = first_table(run(f"{line} --p-unit bar --format table").stdout)
    assert (in_bar["p1"], in_bar["p5"]) == (
        [0.2, 0.4],
        numbers(rows, "p5_atm", 1.01325),
    )


def test_an_input_that_no_table_has_is_in_the_title(run):
    text = run("nozzle air --h0 5e6 --p0 100 --mach-exit 5.0,6.0 --format table").stdout
    assert "h0 = 5 MJ/kg" in text


def test_results_take_the_larger_unit_of_two_pressures(run):
    line = "tube Ar --driver He --p1 50torr --p4 5,10"
    table = first_table(run(f"{line} --format table").stdout)
    assert (table["p1"], table["p5"]) == ([50, 50], numbers(run(line).rows, "p5_atm"))


def test_a_failure_comes_first_and_each_reason_once(run):
    one = run("tube air --p1 0.2torr --us 10km/s --driver He --format table").stdout
    assert one.splitlines()[2].startswith("failed: no pressure of this driver")
    many = run("shock Ar --p1 1 --T1 290:325:5 --us 100 --format table").stdout
    assert many.count("failed") == 1
    assert "sound speed of 317.2 to 335.9 m/s" in many


def test_a_flag_is_named_once(run):
    text = run("shock air --p1 0.1torr --us 4000 --format table").stdout
    assert text.count("slow") == 1
    assert "h5" not in text and "State 1" not in text
    assert "ne5" not in run("shock Ar --p1 1 --us 900 --format table").stdout


def test_a_log_leads_with_T5_and_p5_beside_their_errors(run, examples):
    line = "shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1 --dp5-dt 2 --at 1ms"
    text, rows = run(f"{line} --format table").stdout, run(line).rows
    assert "shot gas T5 +/- p5 +/- T5s p5s us" in " ".join(text.split())
    assert first_table(text.replace("[1]", ""))["T5"] == numbers(rows, "T5_K")
    assert "Gas B: N2:0.7808" in text
    names = list(rows[0])
    assert names[9:13] == ["T5_K", "T5_sigma_K", "p5_atm", "p5_sigma_atm"]


def test_the_recipe_of_the_fill(run):
    line = "shock CH4 --phi 1 --oxidizer O2 --diluent Ar:97% --T5 1500 --p5 2 --as p"
    (row,) = run(f"{line} --p-unit torr").rows
    recipe = [float(row[f"p1_{gas}_torr"]) for gas in ("CH4", "O2", "Ar")]
    assert recipe == pytest.approx(
        [x * float(row["p1_torr"]) for x in (0.01, 0.02, 0.97)]
    )
    assert f"CH4 {recipe[0]:.6f}" in " ".join(
        run(f"{line} --p-unit torr --format table").stdout.split()
    )


@pytest.mark.parametrize("form", ["csv", "json", "xlsx", "parquet", "txt"])
def test_columns_are_chosen_and_their_file_is_ours(run, form):
    line = f"shock air --p1 1 --us 3000,4000 -o out.{form} --columns"
    assert run(line, "x5_O,T5,p5_atm,T5").exit_code == 0
    if form == "csv":
        rows = list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))
        whole = run("shock air --p1 1 --us 3000,4000").rows
        names = ["x5_O", "T5_K", "p5_atm", "status"]
        assert rows == [{name: row[name] for name in names} for row in whole]
        assert list(rows[0]) == names
    assert run(line, "x5_O,T5,us").exit_code == 0


def test_a_laboratorys_file_is_safe_from_chosen_columns(run):
    Path("lab.csv").write_text(text := "T5_K,p5_atm,comment\n1500,2,ok\n")
    assert run("shock Ar --p1 1 --us 900 --columns T5,p5 -o lab.csv").exit_code == 2
    assert Path("lab.csv").read_text() == text


def test_a_wrong_column_is_refused_with_the_nearest(run):
    result = run(
        "compose air --T 1000:20000:log9000 --p 1:9:log9000 --columns T,N2,rho"
    )
    assert (result.exit_code, result.stdout) == (2, "")
    assert "no column 'N2'. The nearest are x_N2" in result.stderr


@pytest.mark.parametrize(
    "line",
    ["compose air --T 2000:12000:2500 --p 1", "shock air --p1 1torr --us 3000,9000"],
)
def test_the_major_species_are_those_above_a_thousandth_somewhere(run, line):
    rows = run(line).rows
    names = [name for name in rows[0] if name[0] == "x"]
    major = {
        n.partition("_")[2] for n in names if any(float(r[n]) > 1e-3 for r in rows)
    }
    shown = [name for name in run(f"{line} --show major").rows[0] if name[0] == "x"]
    assert shown == [name for name in names if name.partition("_")[2] in major]
    assert "e-" in major and "CO2" not in major


def test_densities_in_a_cubic_centimetre(run):
    line = "compose Ar --T 12000 --ne 1e16,2e16cm-3 --as n"
    si, rows = run(line).rows, run(f"{line} --n-unit cm-3").rows
    assert [float(row["ne_cm3"]) for row in rows] == [1e16, 2e16]
    assert [float(row["n_Ar_cm3"]) for row in rows] == numbers(si, "n_Ar_m3", 1e-6)
    table = first_table(
        run(f"{line} --n-unit cm-3 --columns ne,n_Ar --format table").stdout
    )
    assert table == {"ne": [1e16, 2e16], "n_Ar": numbers(si, "n_Ar_m3", 1e-6, 5e-3)}


def test_a_log_in_those_units_is_reduced_again(run):
    Path("log.csv").write_text("T1_K,p1_torr,us_m_s\n295,10,2500\n")
    options = "--mixture air --as n --show major --sigma-us 1%"
    run(f"shots log.csv {options} --n-unit cm-3 -o once.csv")
    assert "n5_O_sigma_cm3" in Path("once.csv").read_text()
    assert run(f"shots once.csv {options}").rows == run(f"shots log.csv {options}").rows


@pytest.mark.parametrize(
    ("line", "names", "header"),
    [
        ("boltzmann examples/iron-lines.csv", "T,species", "T_K,species"),
        ("lines Li --T 3000 --ne 1e9cm-3 --n-unit cm-3", "ne,width", "ne_cm3,width_nm"),
        ("populations Ar --p1 0.1 --mach 5 --of Ar", "mach1,E", "mach1,E_cm1"),
    ],
)
def test_the_columns_of_lines_and_levels_are_chosen(run, examples, line, names, header):
    assert run(f"{line} --columns {names}").stdout.startswith(f"{header},status\n")
