"""shockeq replaces its own files, and nobody else's unless it is asked to."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

from shockeq.report.ownership import holds_results
from tests.row_commands import LINES, name_of

RUN = "partition Ar --T 1000,2000"
LOG = "shot,T1_K,p1_torr,us_m_s,status\n1,295,50,800,ok\n"


def check_refusal(run, line, name):
    before = Path(name).read_bytes()
    result = run(line, name)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--overwrite" in result.stderr
    assert Path(name).read_bytes() == before
    assert run(line, name, "--overwrite").exit_code == 0
    assert Path(name).read_bytes() != before


@pytest.mark.parametrize(
    "line",
    [
        *LINES,
        "species list --elements Ar",
        "boundaries Ar --p 1",
        "compare Ar --T 9000 --p 1 --vary model=rrho --no-ions",
        "compose Ar --T 300 --p 1 --no-ions",
        "compose Ar --h -1MJ/kg --p 1",
        "partition Ar --T 300",
        "populations Ar --T 300 --p 1 --of Ar --max-energy 10",
    ],
    ids=name_of,
)
def test_each_commands_results_are_known_again(run, examples, line):
    for name in ("a.csv", "a.txt"):
        run(line, "-o", name)
        assert holds_results(Path(name)), name


@pytest.mark.parametrize(
    "options",
    [
        *("-o a.tsv", "-o a.csv --decimal-comma"),
        *("-o a.json", "-o a.parquet", "-o a.xlsx"),
        *("--plot a.png", "--plot a.svg", "--plot a.pdf"),
    ],
)
def test_an_empty_file_and_then_our_own_is_replaced(run, options):
    Path(options.split()[1]).touch()
    assert [run(f"{RUN} {options}").exit_code for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("log.csv", LOG),
        ("trace.tsv", "t\tp\n0\t1.5\n"),
        ("settings.json", '[\n{"gain": 2, "status": "ok"}\n]\n'),
        ("notes.txt", "Calibration\n\nsensor  gain\n------------\n1       2.5\n"),
        ("mixture.txt", "[species]\nAr = 1\n"),
        ("damaged.xlsx", "PK\3\4"),
    ],
)
def test_a_laboratorys_text_is_kept(run, name, text):
    Path(name).write_text(text)
    check_refusal(run, f"{RUN} -o", name)


def test_a_laboratorys_parquet_is_kept(run):
    pd.DataFrame({"T1_K": [295], "status": ["ok"]}).to_parquet("a.parquet")
    check_refusal(run, f"{RUN} -o", "a.parquet")


@pytest.mark.parametrize("titles", [["shots"], ["results"], ["results", "about"]])
def test_a_laboratorys_workbook_is_kept(run, titles):
    book = openpyxl.Workbook(write_only=True)
    for title in titles:
        book.create_sheet(title).append(["gain", 2])
    book.save("lab.xlsx")
    check_refusal(run, f"{RUN} -o", "lab.xlsx")


@pytest.mark.parametrize(
    "add",
    [
        lambda book: book.create_sheet("calibration"),
        lambda book: book["results"].cell(1, 20, "delay (us)"),
    ],
)
def test_our_workbook_is_kept_once_it_is_added_to(run, add):
    run(f"{RUN} -o a.xlsx")
    add(book := openpyxl.load_workbook("a.xlsx"))
    book.save("a.xlsx")
    check_refusal(run, f"{RUN} -o", "a.xlsx")


@pytest.mark.parametrize(
    "add",
    [lambda text: text + "2,295,50,900\n", lambda text: text.replace("\n", ",a\n")],
)
def test_a_reduced_log_is_kept_once_it_has_a_new_shot_or_column(run, add):
    Path("log.csv").write_text(LOG)
    line = "shots log.csv --mixture Ar --gas frozen -o"
    run(line, "a.csv")
    Path("a.csv").write_text(add(Path("a.csv").read_text()))
    check_refusal(run, line, "a.csv")


def test_a_log_is_not_its_own_output_even_when_asked(run):
    Path("log.csv").write_text(LOG)
    assert run("shots log.csv --mixture Ar -o log.csv --overwrite").exit_code == 2
    assert Path("log.csv").read_text() == LOG


@pytest.mark.parametrize("name", ["a.png", "a.svg", "a.pdf"])
def test_somebodys_figure_is_kept(run, name):
    Figure().savefig(name)
    check_refusal(run, f"{RUN} --plot", name)


def test_a_file_that_excel_holds_is_refused_before_the_work(run, monkeypatch):
    def held(*_):
        raise PermissionError(13, "Permission denied")

    Path("a.csv").touch()
    monkeypatch.setattr(Path, "open", held)
    result = run("partition Ar --T 1000:90000:0.001 -o a.csv")
    assert (result.exit_code, "such as Excel" in result.stderr) == (2, True)


@pytest.mark.parametrize("name", ["a.yaml", "a.inp"])
def test_our_export_is_replaced(run, name):
    line = f"species export Ar:1 e- C(gr) RP-1 --T-range 300:6000 --to {name}"
    assert [run(line).exit_code for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("a.yaml", lambda _: "species:\n- name: AR\n"),
        ("a.yaml", lambda text: text + "reactions:\n- equation: Ar => Ar\n"),
        ("a.yaml", lambda text: text + "  transport: {model: gas}\n"),
        ("a.yaml", lambda text: text + "- name: He\n  composition: {He: 1}\n"),
        ("a.inp", lambda _: "ELEMENTS\nAR\nEND\nREACTIONS\nEND\n"),
        ("a.inp", lambda text: text.replace("END P", "He      Ref-Elm.\nEND P")),
    ],
)
def test_a_mechanism_is_kept(run, name, change):
    run(f"species export Ar --to {name}")
    Path(name).write_text(change(Path(name).read_text()))
    check_refusal(run, "species export Ar --to", name)
