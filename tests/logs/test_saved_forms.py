"""Logs as people, Windows and spreadsheets save them."""

import datetime
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

from shockeq import InputError, ShockeqWarning, read_shots
from shockeq.cli.main import main
from shockeq.core import extras
from shockeq.logs.headers import Vocabulary
from shockeq.logs.tables import rows as log_rows
from shockeq.logs.tables import workbook as log_workbook
from shockeq.logs.tables.log import load_log
from tests.logs.workbooks import edited, workbook

LOG = "shot,T1 (C),p1 (kPa),us (mm/us),note\n1,26.85,1.5,1.2,good\n2,36.85,12,1.25,\n"
ROWS = [
    ["shot", "T1 (C)", "p1 (kPa)", "us (mm/us)", "note"],
    [1, 26.85, 1.5, 1.2, "good"],
    [2, 36.85, 12, 1.25],
]
VALUES = np.array([[300, 310], [1500, 12000], [1200, 1250]])
EUROPEAN = LOG.replace(",", ";").replace(".", ",")


def log_of(contents):
    Path("log").write_bytes(contents.encode() if type(contents) is str else contents)
    return load_log(Path("log"), Vocabulary())


def shots_of(contents):
    Path("log").write_bytes(contents.encode() if type(contents) is str else contents)
    return read_shots("log", mixture="Ar")


def values_of(contents):
    shots = shots_of(contents)
    return np.array([shots.T1, shots.p1, shots.us])


FORMS = {
    "bom": LOG.encode("utf-8-sig"),
    "unicode text": LOG.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": LOG.encode("utf-16-le"),
    "utf-32": LOG.encode("utf-32"),
    "code page": LOG.replace("(C", "(°C").replace("/us", "/µs").encode("cp1252"),
    "crlf": LOG.replace("\n", "\r\n"),
    "cr": LOG.replace("\n", "\r"),
    "dos end": LOG + "\x1a",
    "upper case": LOG.replace("/us", "/µs").upper(),
    "lower case": LOG.lower(),
    "spaces": LOG.replace(",", " ,\xa0").replace(" (", "\xa0\u200b("),
    "celsius sign": LOG.replace("(C", "(\u2103").replace("/us", "/\u03bcsec"),
    "ordinal for degree": LOG.replace(" (C)", "\xbaC"),
    "full width": LOG.replace("(", "\uff08").replace("26.", "\uff12\uff16\uff0e"),
    "decimal commas": EUROPEAN,
    "units after commas": EUROPEAN.replace(" (", ", ").replace(")", ""),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', LOG),
    "sep line": "sep=|\n" + LOG.replace(",", "|"),
    "title": '"Big" tube, p1 sweep, T1 fixed, us by timers\n\n' + EUROPEAN,
    "details above": "Operator,Ann\nT1 (C),22\n" + LOG,
    "header of two lines": LOG.replace("T1 (C)", '"T1\n(C)"'),
    "units row": "shot,T1,p1,us\n,°C,[kPa],(mm/us)\n" + LOG.partition("\n")[2],
    "empty rows": LOG.replace("good\n", "good\n \n,,,,\n") + ",,,,\n" * 300_000,
    "repeated header": LOG.replace("good\n", "good\n" + LOG.split("\n")[0] + "\n"),
    "row of dashes": LOG.replace("note\n", "note\n-,-,,---,\n"),
    "header behind #": "# " + LOG,
    "first measurement behind #": "#" + re.sub(r"(?m)^\w+,", "", LOG),
    "shots numbered with #": LOG.replace("\n1", "\n#1").replace("\n2", "\n#2"),
    "single spaces": LOG.replace(",", " "),
    "spaces behind #": "# " + LOG.replace(",", " "),
    "spaces and decimal commas": EUROPEAN.replace(";", "   "),
    "spaces in a remark": LOG.replace("good", "a good one").replace(",", " "),
    "markdown": re.sub(r"(?m)^(.+)$", r"| \1 |", LOG.replace(",", " | ")),
    "xlsx with a carriage return": workbook(
        log=[["shot", "T1_x000D_\n(C)", *ROWS[0][2:]], *ROWS[1:]]
    ),
    "trailing separators": LOG.replace("good\n", "good,\n")[:-1] + ",\n",
    "code fence": f"```csv\n{LOG}```\n",
    "xlsx": workbook(log=ROWS),
    "xlsx with a title": workbook(log=[["Tube 2"], [], *([None, *r] for r in ROWS)]),
    "xlsx after notes": workbook(notes=[["p1", "fill"]], hidden=ROWS[:2], log=ROWS),
    "xlsx of text": workbook(log=[row.split(";") for row in EUROPEAN.split("\n")]),
    "xlsx of wrong size": edited(workbook(log=ROWS), 'ref="A1:E3"', 'ref="A1:A1"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_same_shots(form):
    assert values_of(FORMS[form]) == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("rows", "p1"),
    [
        ("300,5;1,234;900;", 1.234),
        ("300.5;1,234;900;", 1234),
        ("300,5;1.234;900;", 1234),
        ("300;1.234;900;\n300;0.987;900;", 1.234),
        ("300;1,234;900;2,5", 1.234),
        ("300,5;1,234;900;21.12", 1.234),
        ("300;1.234,5;900;", 1234.5),
        ("300;1\u202f234,5;900;", 1234.5),
        ("300;1'234.5;900;", 1234.5),
        ("300;1,234,567;900;", 1234567),
        ("300;1,5E+03;900;", 1500),
    ],
)
@pytest.mark.filterwarnings("ignore:.*since the decimal sign")
def test_the_rest_of_the_file_settles_a_number(rows, p1):
    assert values_of(f"T1_K;p1_Pa;us_m_s;other\n{rows}")[1, 0] == p1


def test_a_separator_of_thousands_is_noted():
    with pytest.warns(ShockeqWarning, match="line 2: p1_Pa: '1.234' is read as 1234"):
        assert values_of("T1_K;p1_Pa;us_m_s\n300,5;1.234;900")[1, 0] == 1234


def test_a_point_is_plain_between_commas_and_in_a_stored_number():
    assert values_of("T1_K,p1_Pa,us_m_s\n300,1.234,900")[1, 0] == 1.234
    rows = [["T1_K", "p1_Pa", "us_m_s"], ["300,5", 1.234, 900]]
    assert values_of(workbook(log=rows))[:, 0].tolist() == [300.5, 1.234, 900]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("Title\n\nT1_K;p1_Pa;us\n300;1,234;900", "line 4: p1_Pa: '1,234' could be"),
        ("T1_K\tp1_Pa\tus\n300\t1.234\t900", "Write 1.2340 or 1234"),
        ('T1_K,p1_Pa,us\n300,"1,234",900', "line 2: p1_Pa"),
        ("T1_K;p1_Pa;us\n300,5;1,234;900.5", "one decimal sign"),
        (workbook(log=[ROWS[0], [1, 22.5, "1,234", 1]]), "row 2: p1 (kPa): '1,234'"),
        (LOG.replace("good", '"good'), "line 2: a quotation mark is not closed"),
        (LOG.replace("good", '"good') + '3,22,1,1,"bad\n', "line 2: a quotation"),
        (LOG + LOG.replace("kPa", "torr"), "line 4: a second header"),
        (LOG.replace("note\n", "note\n,K,kPa\n"), "line 2: the unit K contradicts"),
        ("T1,p1,us\nK,psig,m/s\n300,1,900", "the unit of 'p1 (psig)'"),
        (LOG.replace("kPa", "MPA"), "the unit of 'p1 (MPA)'"),
        (LOG.replace("good", "good\0"), "line 2: holds a NUL"),
        ("", "needs a header"),
        (workbook(log=[ROWS[0], [1, 22, "=2*3", 1]]), "formula =2*3 was saved without"),
        (workbook(log=ROWS)[:-50], "a damaged workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an old xls workbook"),
        (LOG + "1\n" * 200_000, "more rows than the limit of 200,000"),
        (LOG + "1," * 5001, "more columns than the limit of 5,000"),
        (LOG + "1," * 4000 + "\n1" * 5000, "more cells than the limit of 20,000,000"),
    ],
    ids=lambda value: value if type(value) is str and len(value) < 45 else "",
)
@pytest.mark.filterwarnings("ignore:.*has no unit")
def test_a_refusal_names_the_place_and_the_cause(contents, message):
    with pytest.raises(InputError, match="^log.*" + re.escape(message)):
        values_of(contents)


@pytest.mark.parametrize(
    ("row", "failure"),
    [
        ("300,NA,900,", "p1_Pa: it is empty"),
        ("300,nan,900,", "p1_Pa: it is empty"),
        ("300,#DIV/0!,900,", "p1_Pa: '#DIV/0!' is not a number"),
        ("300,10²,900,", "p1_Pa: '10²' is not a number"),
        ("300,1e999,900,", "p1_Pa: '1e999' is not a number"),
        ("300,100,1,900,", "the row has more cells than the header"),
    ],
)
def test_a_bad_cell_fails_its_row_alone(row, failure):
    shots = shots_of(f"T1_K,p1_Pa,us_m_s,note\n300,100,900,\n{row}")
    assert shots.status.tolist() == ["ok", f"failed: {failure}"]


def test_na_is_empty_but_sodium_is_not(run):
    rows = [f"{name},300,100,NA,500" for name in ("NA", "-", "Na")]
    Path("log").write_text("\n".join(["mixture,T1_K,p1_Pa,us_m_s,dt1_us", *rows]))
    rows = run("shots log --mixture Ar --gas frozen --stations 1,0.5").rows
    assert [(row["x2_Ar"], row["us_m_s"]) for row in rows] == [
        ("1", "1000"),
        ("1", "1000"),
        ("0", "1000"),
    ]


def test_the_numbers_of_other_columns_leave_identifiers_as_text():
    cells = ["7", "-2,5", "1.234", "001", "21.12", "+4930", "1" * 17, "NaN", "=1+1"]
    log = log_of("T1_K;id\n" + "\n".join(f"300,5;{cell}" for cell in cells))
    np.testing.assert_equal(log.numbers("id"), [7, -2.5, 1234, *[np.nan] * 6])


def test_another_code_page_is_noted_and_can_be_named(monkeypatch):
    raw = LOG.replace("good", "Опыт").encode("cp1251")
    with pytest.warns(ShockeqWarning, match="read as cp1252.*SHOCKEQ_ENCODING"):
        assert values_of(raw) == pytest.approx(VALUES)
    monkeypatch.setenv("SHOCKEQ_ENCODING", "cp1251")
    with pytest.warns(ShockeqWarning, match="read as cp1251"):
        assert log_of(raw).columns["note"][0] == "Опыт"


def test_dates_and_formulas_in_a_workbook():
    day = datetime.datetime(2024, 1, 31)
    rows = [
        ROWS[0],
        [day, 26.85, "=3/2", 1.2, "=A1"],
        [day.replace(hour=9), *ROWS[2][1:]],
    ]
    raw = edited(workbook(log=rows), "<f>3/2</f><v ?/?>(</v>)?", "<f>3/2</f><v>1.5</v>")
    assert values_of(raw) == pytest.approx(VALUES)
    log = log_of(raw)
    assert log.columns["shot"].tolist() == ["2024-01-31", "2024-01-31 09:00:00"]
    assert log.columns["note"][0] == "=A1"


def test_a_formula_that_gave_no_text_is_empty():
    raw = workbook(log=[ROWS[0], [1, 22, '=""', 1]])
    shots = shots_of(edited(raw, '<c r="C2"', '<c r="C2" t="str"'))
    assert shots.status[0] == "failed: p1 (kPa): it is empty"


def test_of_two_sheets_with_a_log_the_first_is_read():
    with pytest.warns(ShockeqWarning, match="May is read, and not June"):
        assert log_of(workbook(May=ROWS, June=ROWS[:2])).name == "log, sheet May"


def test_the_limits_of_a_workbook(monkeypatch):
    monkeypatch.setattr(log_workbook, "MAX_UNPACKED_MEGABYTES", 1)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        log_of(edited(workbook(log=ROWS), "<sheetData>", "<sheetData>" + " " * 10**6))
    monkeypatch.setattr(log_rows, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="more rows than the limit of 2"):
        log_of(workbook(log=ROWS))


def test_a_workbook_without_the_extra(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"reading log needs.*shockeq\[xlsx\]"):
        log_of(FORMS["xlsx"])


@pytest.mark.parametrize("form", ["unicode text", "xlsx"])
def test_standard_input(form):
    line = "shots - --mixture Ar --gas frozen".split()
    result = CliRunner().invoke(main, line, input=FORMS[form])
    assert result.exit_code == 0
    assert result.stdout.splitlines()[1].startswith("1,26.85,1.5,1.2,good,3258.")


@pytest.mark.parametrize(
    "output", ["out.csv", "out.tsv", "out.csv --decimal-comma", "out.xlsx"]
)
def test_our_own_output_is_reduced_again(run, output):
    Path("log").write_text(
        'shot,T1_K,p1_kPa,us_m_s,=x\n=1+1,300,1.234,900,-\n001,300,2,950,"1,2; 3"\n'
    )
    options = "--mixture Ar --gas frozen"
    assert run(f"shots log {options} -o {output}").exit_code == 0
    saved = output.split()[0]
    assert load_log(Path(saved), Vocabulary()).columns["shot"].tolist() == [
        "=1+1",
        "001",
    ]
    assert run(f"shots {saved} {options}").stdout == run(f"shots log {options}").stdout


def test_merged_cells_in_single_quotes():
    rows = [["mixture", *ROWS[0]], ["N2", *ROWS[1]], [None, *ROWS[2]]]
    merged = "</sheetData><mergeCells><mergeCell ref='A2:A3'/></mergeCells>"
    raw = edited(workbook(log=rows), "</sheetData>", merged)
    assert log_of(raw).columns["mixture"].tolist() == ["N2", "N2"]


def test_json_has_the_logs_own_numbers_as_numbers(run):
    Path("log").write_text("shot;T1 (K);p1_Pa;us_m_s;x\n001;295,5;100;900;a")
    (row,) = json.loads(run("shots log --mixture Ar --format json").stdout)
    assert list(row.values())[:5] == ["001", 295.5, 100, 900, "a"]


def test_a_workbook_takes_any_text(run):
    Path("log").write_text(
        f"T1_K,p1_Pa,us_m_s,x,y\n300,1,900,a\uffff,{'b' * 40_000}", "utf-8"
    )
    result = run("shots log --mixture Ar -o out.xlsx")
    cells = [cell.value for cell in openpyxl.load_workbook("out.xlsx").active[2]]
    assert cells[3:5] == ["a\ufffd", "b" * 32_767]
    assert "is cut to the 32,767 characters" in result.stderr
