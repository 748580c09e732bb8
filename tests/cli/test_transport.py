"""--transport on each command."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import shockeq

COLUMNS = (
    "mu{}_Pa_s k_frozen{}_W_mK k_eq{}_W_mK Pr_frozen{} Pr_eq{} sigma{}_S_m".split()
)
SHOTS = "shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1 --gas frozen"


@pytest.mark.parametrize(
    ("line", "tags"),
    [
        ("compose air --T 300,9000 --p 1", [""]),
        ("compose Ar --T 9000 --p 1 --method saha", [""]),
        ("flame CH4 --phi 0.8,1.2", [""]),
        ("shock air --p1 0.01 --us 100,3000 --relax-to 1", ["1", "2", "5", "5s"]),
        ("tube N2 --driver He --p1 0.1 --mach 3 --gas frozen", ["1", "2", "5"]),
        ("detonation H2 --phi 0.5,0.6 --p1 1", ["1", "2", "_vn"]),
        (SHOTS, ["1", "2", "5"]),
    ],
)
def test_the_columns_precede_the_amounts_and_change_no_other(run, examples, line, tags):
    plain, rows = run(line).rows, run(line, "--transport").rows
    added = [name.format(tag) for tag in tags for name in COLUMNS]
    for row in (*plain, *rows):
        row.pop("shockeq_columns", None)  # a reduced log's list of its results
    names = list(plain[0])
    first = next(i for i, name in enumerate(names) if name.startswith(("x_", "x2_")))
    assert list(rows[0]) == [*names[:first], *added, *names[first:]]
    assert [{name: row[name] for name in plain[0]} for row in rows] == plain
    assert all(float(rows[-1][name]) >= 0 for name in added)
    assert "Transport" in run(line, "--transport", "--format", "table").stdout


def test_the_columns_hold_the_librarys_values(run):
    (row,) = run("shock Ar --p1 10torr --us 4000 --transport").rows
    wave = shockeq.normal_shock(shockeq.Mixture("Ar"), p1=101325 / 76, us=4000.0)
    for tag, state in {"2": wave.incident, "5": wave.reflected}.items():
        expected = list(shockeq.transport(state).to_dict().values())[:6]
        found = [float(row[name.format(tag)]) for name in COLUMNS]
        assert found == approx([one[0] for one in expected])


def test_the_flag_joins_those_of_each_feed(run):
    line = "flame SiH4 --phi 0.5,1,2 --oxidizer O2"
    plain, result = run(line), run(line, "--transport")
    for before, row in zip(plain.rows, result.rows, strict=True):
        flags = row["status"].split(";")
        others = ";".join(flag for flag in flags if "transport" not in flag)
        assert (others or "ok") == before["status"]
        assert "estimated-transport:SiO" in flags
    assert result.stderr.count("Note: estimated-transport: ") == 1


def test_a_log_that_is_reduced_again_keeps_no_stale_transport(run, examples):
    run(f"{SHOTS} --transport -o first.csv")
    shutil.copy("first.csv", "examples/first.csv")
    assert run("shots examples/first.csv --gas frozen").stdout == run(SHOTS).stdout


@pytest.mark.parametrize(
    "line",
    [
        "compose air --T 300:20000:500 --p 0.1,10",
        "compose Ar --T 300 --p 1",
        "compose N2 --h 1e6,2e7 --p 1",
        "compose N2 --T 9000 --p 0.1,1,10",
        "flame H2 --phi 0.5,1,2 --p1 1,10",
    ],
)
def test_the_plot(run, line):
    assert run(f"{line} --transport --plot figure.svg").exit_code == 0
    assert "Prandtl number" in Path("figure.svg").read_text("utf-8")
