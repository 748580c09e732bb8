"""A user's text stays text, in every format."""

import json
from codecs import BOM_UTF8
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner

from shockeq.cli.main import main
from shockeq.report.formats import text

TYPED = ["xlsx", "json", "parquet"]


def reduced(run, form, log="log.csv"):
    """Return the columns of a reduced log, as another program reads them."""
    run(f"shots {log} --mixture Ar --gas frozen -o out.{form}")
    if form == "parquet":
        return pq.read_table("out.parquet").to_pydict()
    if form == "json":
        rows = json.loads(Path("out.json").read_bytes())
        return {name: [row[name] for row in rows] for name in rows[0]}
    header, *rows = openpyxl.load_workbook("out.xlsx").worksheets[0].values
    return dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))


def write_log(columns, fill=("295.5", "10", "900")):
    lines = [[*columns, "T1_K", "p1_torr", "us_m_s"]]
    lines += [[*cells, *fill] for cells in zip(*columns.values(), strict=True)]
    Path("log.csv").write_text("\n".join(map(";".join, lines)), encoding="utf-8")


@pytest.mark.parametrize("form", TYPED)
def test_labels_stay_as_they_were_typed(run, form):
    labels = {
        "Versuch": ["3.9", "3.10"],
        "series": ["3.1", "3.10"],
        "port": ["1E3", "2A1"],
        "Gauge no.": ["1E3", "2E3"],
        "bottle": ["007", "100"],
        "barcode": ["12345678901234567890", "5"],
        "operator": ["NA", "NA"],
        "delay (us)": ["1.5", "none"],
    }
    write_log(labels)
    found = reduced(run, form)
    assert {name: found[name] for name in labels} == labels


@pytest.mark.parametrize("form", TYPED)
@pytest.mark.parametrize("sign", ".,")
def test_numbers_stay_numbers(run, form, sign):
    numbers = {
        "shot": ["1", "2"],
        "delay (ms)": ["1.5", "1.50"],
        "gain": ["0.50", "1E3"],
        "gap": ["2.5", ""],
    }
    typed = {name: [c.replace(".", sign) for c in numbers[name]] for name in numbers}
    write_log(typed, (f"295{sign}5", "10", "900"))
    found = reduced(run, form)
    assert [found[name] for name in (*numbers, "T1_K")] == [
        [1, 2],
        [1.5, 1.5],
        [0.5, 1000],
        [2.5, None],
        [295.5, 295.5],
    ]


def test_a_label_takes_no_decimal_comma(run):
    write_log({"shot": ["3.1", "3.10"]})
    out = run("shots log.csv --mixture Ar --gas frozen --decimal-comma").stdout
    assert [line[:10] for line in out.splitlines()[1:]] == ["3.1;295,5;", "3.10;295,5"]


def test_a_reduced_workbook_reduces_again_despite_a_bad_cell(run):
    Path("log.csv").write_text(
        "shot;T1_K;p1_kPa;us_m_s;note\n3.1;295,5;1,250;900;2,5\n3.10;295;leak;900;ok\n"
    )
    once = reduced(run, "xlsx")
    Path("out.xlsx").rename("once.xlsx")
    twice = reduced(run, "xlsx", "once.xlsx")
    assert (twice["shot"], twice["p1_kPa"]) == (["3.1", "3.10"], [1.25, "leak"])
    assert twice["p5_atm"] == pytest.approx(once["p5_atm"])


def test_a_workbooks_cells_keep_their_own_types(run):
    book = openpyxl.Workbook()
    book.active.append(["T1_K", "p1_torr", "us_m_s", "delay"])
    for delay in (1.5, "none", "2"):
        book.active.append([295, 10, 900, delay])
    book.save("log.xlsx")
    assert reduced(run, "xlsx", "log.xlsx")["delay"] == [1.5, "none", "2"]


def test_text_that_looks_like_an_escape_of_xlsx(run):
    write_log({"file": ["run_x0041_b"]})
    reduced(run, "xlsx")
    with ZipFile("out.xlsx") as book:  # ECMA-376, ST_Xstring
        assert b">run_x005F_x0041_b<" in b"".join(map(book.read, book.namelist()))
    assert reduced(run, "json", "out.xlsx")["file"] == ["run_x0041_b"]


@pytest.mark.parametrize("name", ["Lukasz", "\u0141ukasz"])
def test_on_windows_utf8_is_marked_for_excel_and_is_read_back(run, monkeypatch, name):
    monkeypatch.setattr(text, "_UTF8_MARK", BOM_UTF8)
    write_log({"operator": [name]})
    options = "--mixture Ar --gas frozen"
    piped = run(f"shots log.csv {options}").stdout_bytes
    run(f"shots log.csv {options} -o out.csv")
    assert piped == Path("out.csv").read_bytes()
    assert piped.startswith(BOM_UTF8) != name.isascii()
    again = CliRunner().invoke(main, f"shots - {options}", input=piped)
    assert again.stdout_bytes == piped
