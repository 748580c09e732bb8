"""Output for spreadsheets and for consoles, and what happens without the extras."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import shockeq
from shockeq.report.plots.canvas import formula

AIR = "compose air --T 3000,4000 --p 0.5 --show NO,e-"


def write_log(label):
    Path("log.csv").write_text(
        f"shot,T1_K,p1_torr,us_m_s,remark\n{label},295.5,10,1500,a.b\n",
        encoding="utf-8",
    )
    return "shots log.csv --mixture Ar --gas frozen"


def program(line, prelude="", **environment):
    code = f"{prelude}\nfrom shockeq.cli.main import main\nmain(prog_name='shockeq')"
    return subprocess.run(
        [sys.executable, "-c", code, *line.split()],
        capture_output=True,
        env=os.environ | environment,
        check=False,
    )


def test_decimal_commas_give_the_same_numbers(run):
    text = run(f"{AIR} --decimal-comma").stdout
    assert "." not in text
    rows = csv.DictReader(io.StringIO(text.replace(",", ".")), delimiter=";")
    assert list(rows) == run(AIR).rows


def test_a_logs_numbers_take_the_decimal_comma_and_its_text_does_not(run):
    lines = run(write_log("7") + " --decimal-comma").stdout.splitlines()
    assert lines[1].startswith("7;295,5;10;1500;a.b;")


def test_a_workbook_has_numbers_a_frozen_header_and_its_sources(run):
    assert run(f"{AIR} -o air.xlsx").exit_code == 0
    results, about = openpyxl.load_workbook("air.xlsx").worksheets
    header, *rows = results.values
    for row, expected in zip(rows, run(AIR).rows, strict=True):
        assert header == tuple(expected)
        numbers = [float(text) for text in list(expected.values())[:-1]]
        assert row[:-1] == pytest.approx(numbers, rel=1e-11, abs=0)
    assert results.freeze_panes == "A2"
    facts = {row[0]: row[1:] for row in about.values if row}
    assert facts["command"][0] == f"shockeq {AIR} -o air.xlsx"
    assert facts["version"][0] == shockeq.__version__
    assert "NIST" in facts["N"][1]


def test_a_label_is_never_a_formula_in_a_workbook(run):
    assert run(write_log("=1+1") + " -o out.xlsx").exit_code == 0
    label, T1, *_ = openpyxl.load_workbook("out.xlsx").worksheets[0][2]
    assert (label.value, label.data_type, T1.value) == ("=1+1", "s", 295.5)


def test_a_label_is_never_markup_in_a_table(run):
    table = run(write_log("[red]x[/]\x1b[2J") + " --format table").stdout
    assert "[red]x[/]" in table
    assert "\x1b" not in table


@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_pipe_gets_utf8_whatever_the_code_page(form):
    line = write_log("\N{GREEK SMALL LETTER PSI}1") + f" --format {form}"
    result = program(line, PYTHONIOENCODING="cp1252")
    assert result.returncode == 0
    assert "\u03c81" in result.stdout.decode()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--format xlsx", "needs a file"),
        ("--format json --decimal-comma", "is for csv and tsv"),
        ("--plot air.jpg", "end the name in .png"),
        ("--plot nowhere/air.png", "there is no folder"),
    ],
)
def test_refusals(run, options, words):
    result = run(f"{AIR} {options}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_a_workbook_that_would_be_too_long_is_refused_at_once(run):
    result = run("compose Ar --T 300:400:log2000 --p 1:2:log1000 -o big.xlsx")
    assert "a workbook holds 1048575 rows" in result.stderr
    assert not Path("big.xlsx").exists()


def test_the_main_job_needs_no_extra():
    without = (
        "import sys; sys.modules.update(matplotlib=None, openpyxl=None, ruamel=None)"
    )
    assert program(AIR, without).returncode == 0
    result = program(f"{AIR} --plot air.png", without)
    assert (result.returncode, result.stdout) == (2, b"")
    assert b"pip install matplotlib" in result.stderr


def test_the_shell_completes_options():
    words = {"COMP_WORDS": "shockeq compose air --T oops --pla", "COMP_CWORD": "5"}
    assert b"--plasma" in program("", _SHOCKEQ_COMPLETE="bash_complete", **words).stdout


def test_species_are_written_as_chemists_do():
    assert [formula(name) for name in ("N2+", "Ar+12", "e-", "CH2(S)")] == [
        "N₂⁺",
        "Ar¹²⁺",
        "e⁻",
        "CH₂(S)",
    ]


def test_a_merged_cell_of_a_log_holds_for_each_of_its_rows(run):
    book = openpyxl.Workbook()
    book.active.append(["T1_K", "p1_torr", "us_m_s", "mixture"])
    for mixture in ("N2", None, None):
        book.active.append([295, 10, 1500, mixture])
    book.active.merge_cells("D2:D3")
    book.save("log.xlsx")
    rows = run("shots log.xlsx --mixture Ar --gas frozen").rows
    assert [row["x5_N2"] for row in rows] == ["1", "1", "0"]
