"""Condensed phases and the whole library, from the command line."""

from pathlib import Path

import pytest
from pytest import approx

from shockeq import load_mixture


def test_the_columns_of_phases_come_unless_they_are_declined(run):
    (gas,) = run("compose CO --T 1000 --p 1 --no-condensed").rows
    (both,) = run("compose CO --T 1000 --p 1").rows
    assert list(both) == [*list(gas)[:-1], "y_condensed", "molkg_C(gr)", "status"]
    assert (gas["status"], both["status"]) == ("ok", "ok")
    assert run("compose Ar --T 1000 --p 1").rows[0]["y_condensed"] == "0"


@pytest.mark.parametrize("form", ["y", "molkg"])
def test_each_phase_has_one_column_in_any_form(run, form):
    result = run(f"compose CO --T 1000 --p 1 --as {form} --show CO,CO2,C(gr)")
    names = result.stdout.partition("\n")[0].split(",")[-5:-1]
    assert names == [f"{form}_CO", f"{form}_CO2", "y_condensed", "molkg_C(gr)"]
    weights = [1, 1, 1, 0] if form == "y" else [0.02801, 0.044009, 0, 0.012011]
    total = sum(
        w * float(result.rows[0][n]) for w, n in zip(weights, names, strict=True)
    )
    assert total == approx(1, rel=1e-6)


def test_a_file_can_ask_for_phases_and_large_molecules(run):
    Path("soot.toml").write_text(
        'composition = "CH4"\ncondensed = true\nspecies = "all"'
    )
    (row,) = run("compose soot.toml --T 1200 --p 1").rows
    assert float(row["molkg_C(gr)"]) > 50
    assert "x_C6H6" in row
    assert list(row) == list(run("compose CH4 --T 1200 --p 1 --species all").rows[0])


def test_a_table_shows_the_phases_that_are_there(run):
    text = run("compose Fe:1,H2O:3,H2:1 --T 300,1000 --p 1 --format table").stdout
    assert "Fe.947O(cr)" in text
    assert "Fe(L)" not in text


@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("shock Fe(a):1,Ar:50 --p1 0.05 --us 900", "y2_condensed molkg5_Fe(L)"),
        ("shock C(gr):1,Ar:50 --p1 0.05 --us 900 --gas frozen", "y5_condensed molkg2_C(gr)"),
        ("tube Fe(a):1,Ar:50 --p1 0.05 --p4 2 --driver He", "molkg2_Fe(a) y5_condensed"),
        ("detonation C2H2 --p1 0.1", "y2_condensed molkg2_C(gr)"),
        ("flame C2H2 --phi 3,4", "y_condensed molkg_C(gr)"),
        ("compose CO --T 800:1200:100 --p 1", "y_condensed"),
        ("compose CO --T 800 --p 1 --show C(gr)", "molkg_C(gr)"),
    ],
)  # fmt: skip
def test_each_command_reports_and_plots_them(run, line, columns):
    result = run(line + " --plot phases.png" * ("tube" not in line))
    assert all(float(result.rows[0][name]) > 0 for name in columns.split())
    assert result.rows[0]["status"] == "ok"


@pytest.mark.parametrize("form", ["x", "y", "molkg"])
def test_a_second_reduction_keeps_no_stale_phase(run, form):
    Path("log.csv").write_text(
        "mixture,T1_K,p1_torr,us_m_s\n5% C2H2 in Ar,295,20,1100\n"
    )
    run(f"shots log.csv --as {form} -o once.csv")
    assert "molkg5_C(gr)" in Path("once.csv").read_text()
    (again,), (plain,) = (
        run(f"shots {name}.csv --no-condensed").rows for name in ("once", "log")
    )
    assert "molkg5_C(gr)" not in again
    assert again.keys() == plain.keys()
    assert again["T5_K"] == plain["T5_K"]


@pytest.mark.parametrize("labels", [("A", "B"), ("D1", "D2"), ("P2", "P4")])
def test_a_label_in_a_log_is_not_a_rare_species(run, labels):
    rows = "".join(f"{label},295,20,900\n" for label in labels)
    Path("log.csv").write_text(f"Mix,T1_K,p1_torr,us_m_s\n{rows}")
    assert "is a label, and names no gas" in run("shots log.csv --mixture Ar").stderr


def test_glenns_names_may_be_listed_with_their_commas(run):
    (row,) = run("compose C2H2 --T 3000 --p 1 --show H2,C2H2,vinylidene").rows
    assert [name for name in row if name[:2] == "x_"] == ["x_H2", "x_C2H2-vinylidene"]


def test_your_own_file_of_a_bundled_substance_does_not_count_twice(write_species):
    table = "[table]\nT = [100, 200, 400, 800]\nQ = [1, 2, 4, 8]"
    folder = write_species("potash", "K = 1, O = 1, H = 1", table, enthalpy=-225)
    species = load_mixture("K:1,H2O:1", species_dirs=folder).species
    assert ("potash" in species, "KOH" in species) == (True, False)
    folder = write_species("potash", "K = 1, O = 1, H = 1", table, enthalpy=100)
    assert "KOH" in load_mixture("K:1,H2O:1", species_dirs=folder).species
