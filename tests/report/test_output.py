import io
import json
import os
import re
import subprocess
import sys
from codecs import BOM_UTF8
from pathlib import Path

import numpy as np
import pytest

from shockeq.report import output
from shockeq.report.formats.text import delimited, file_of, json_records
from shockeq.report.output import Output
from shockeq.report.sheets import Column, Section, Sheet

COMMAND = [sys.executable, "-m", "shockeq"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a terminal device")


def on_a_terminal(line, *streams):
    """Return what a command writes to an 80-column terminal, without its styles."""
    import pty

    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1"}
    with subprocess.Popen(
        [*COMMAND, *line.split()],
        env=environment,
        **dict.fromkeys(streams or ["stdout"], theirs),
    ):
        os.close(theirs)
        text = b""
        try:
            while part := os.read(ours, 65536):
                text += part
        except OSError:  # Linux's way of saying that the other end has closed
            pass
    os.close(ours)
    return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]|\r", "", text.decode())


@posix_only
def test_a_terminal_gets_a_table_that_fits():
    text = on_a_terminal("compose air --T 3000:10000:1000 --p 0.01,1,10")
    assert max(map(len, text.splitlines())) <= 80
    assert re.search(r"K +atm +kg/m3 +1/m3", text)
    assert re.search(r"7000 +1 +0\.48\d\d +0\.24\d\d +0\.259\d", text)  # N, N2 and O
    assert "minor species" in text
    assert "O3" not in text
    assert "…" not in text


@posix_only
def test_a_long_run_to_a_file_shows_progress_on_stderr():
    text = on_a_terminal("partition Ar --T 1000:30999:1 -o q.csv", "stderr")
    assert "30,000 rows" in text
    assert len(Path("q.csv").read_text().splitlines()) == 30_001


def test_a_table_has_footnotes_and_shows_a_trace_element(run):
    line = "compose Ar:1,FeO:1e-6 --T 1000,9000 --p 1 --no-condensed"
    text = run(f"{line} --format table").stdout
    assert "[1] poor-data: the data of FeO" in text
    assert "Fe+" in text
    assert (
        "failed: T would be below"
        in run("compose Ar --h -1e9 --p 1 --format table").stdout
    )


def test_a_closed_pipe_ends_quietly():
    line = "compose Ar --T 1000:100000:0.01 --p 1"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, *line.split()], **pipes) as process:
        assert process.stdout.readline().startswith(b"T_K,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def with_no_reader(line, *streams):
    """Return the exit code of a command whose `streams` are pipes that were closed."""
    ours, theirs = os.pipe()
    os.close(ours)
    with os.fdopen(theirs, "wb") as pipe:
        pipes = dict.fromkeys(streams, pipe)
        return subprocess.run(
            [*COMMAND, *line.split()], **pipes, check=False
        ).returncode


def test_a_closed_pipe_drops_no_figure():
    line = "partition Ar --T 1000:3500:1 --format table --plot q.svg"
    assert with_no_reader(line, "stdout") == 0
    assert "<!-- 3500 -->" in Path("q.svg").read_text("utf-8")  # the last page's tick


def test_a_note_that_nobody_reads_drops_no_file():
    Path("log.csv").write_text("T1_K,p1_torr,us_m_s\nnew diaphragm\n295,50,800\n")
    Path("out.csv").write_text("old")
    line = "shots log.csv --mixture Ar --gas frozen -o out.csv"
    assert with_no_reader(line, "stdout", "stderr") == 0
    assert Path("out.csv").read_text().endswith(",ok\n")


def test_an_error_that_nobody_reads_keeps_its_code():
    assert with_no_reader("compose Ar --T oops --p 1", "stderr") == 2


@posix_only
@pytest.mark.parametrize(
    "line",
    [
        "shots log.csv --mixture Ar --gas frozen --format csv",
        "shots log.csv --mixture Ar --gas frozen",
        "species show Ar --species-dir .",
        "compose Ar --T 300 --p 1 --\x1b]0;title",
    ],
)
def test_no_text_steers_a_terminal(line):
    Path("log.csv").write_text(
        "shot,T1_K,p1_torr,us_m_s\nnew \x1b]0;title\n\x1b]0;title\x9b,295,50,800\n",
        "utf-8",
    )
    Path("Ar.toml").write_text(
        'format = 1\nname = "Ar"\ninherit = true\ndescription = "\\u001b]0;title"'
    )
    text = on_a_terminal(line, "stdout", "stderr")
    assert "]0;title" in text
    assert not re.search("[\x1b\x9b]", text)


def test_formats_agree_across_chunks(run, monkeypatch):
    line = "compose Ar --h -1,1,2,3,4MJ/kg --p 1"
    whole = run(line)
    monkeypatch.setattr(output, "_CELLS_A_CHUNK", 30)
    assert [row["T_K"][:9] for row in run(line).rows] == [
        row["T_K"][:9] for row in whole.rows
    ]
    assert run(line, "-o", "a.TSV").stdout == ""
    assert Path("a.TSV").read_text().replace("\t", ",") == run(line).stdout
    run(line, "-o", "a.json")
    records = json.loads(Path("a.json").read_text())
    assert [list(record) for record in records] == [list(row) for row in whole.rows]
    assert records[0]["T_K"] is None
    assert records[4]["T_K"] == pytest.approx(float(whole.rows[4]["T_K"]))


def sheet_of(*texts):
    return Sheet("", [], [Section([Column("text", np.array(texts, dtype=object))])])


def test_text_never_becomes_a_formula():
    sheet = sheet_of("=1+1", "@a", "-x", "-1.5e3", "e-", 'a,"b"')
    assert b"".join(file_of([delimited(sheet, ",")])).decode().splitlines()[1:] == [
        *("'=1+1", "'@a", "'-x", "-1.5e3", "e-", '"a,""b"""'),
    ]


def write(path, sheets):
    chosen = Output("csv", path)
    chosen.write(map(chosen.page, sheets), 1)


def test_a_sheet_of_no_rows_adds_none():
    sheets = [sheet_of(), sheet_of("a"), sheet_of(), sheet_of("b")]
    assert b"".join(file_of(delimited(one, ",") for one in sheets)) == b"text\na\nb\n"
    records = json.loads(b"".join(file_of(map(json_records, sheets))))
    assert records == [{"text": "a"}, {"text": "b"}]


@pytest.mark.parametrize(
    ("is_terminal", "written"),
    [(False, "text\n\xe9\u03bc\x1b\n".encode()), (True, b"text\n\xe9\\u03bc\n")],
)
def test_only_a_terminal_keeps_its_code_page(monkeypatch, is_terminal, written):
    monkeypatch.setattr(
        sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", newline="")
    )
    sys.stdout.isatty = lambda: is_terminal
    write(None, [sheet_of("\xe9\u03bc\x1b")])
    assert sys.stdout.buffer.getvalue().removeprefix(BOM_UTF8) == written


@posix_only
def test_parquet_is_not_written_to_a_terminal():
    line = "compose Ar --T 9000 --p 1 --format parquet"
    assert on_a_terminal(line, "stdout", "stderr").startswith(
        "Error: Parquet is not for"
    )


def test_an_interrupted_run_leaves_the_old_file(tmp_path):
    def sheets():
        yield sheet_of("new")
        raise KeyboardInterrupt

    Path("out.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write(Path("out.csv"), sheets())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("out.csv", "old")
    ]


@posix_only
def test_a_replaced_file_keeps_its_links_and_permissions():
    Path("real.csv").touch(mode=0o600)
    Path("link.csv").symlink_to("real.csv")
    write(Path("link.csv"), [sheet_of("new")])
    assert Path("real.csv").read_text() == "text\nnew\n"
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


def test_a_star_is_a_pattern_only_among_species_files(write_species):
    Path("Ar-profile.csv").touch()
    for name in ("Ar*", "Ar**"):
        write_species(
            name, "Ar = 1", "[table]\nT = [1e2, 1e3, 1e4, 1e5]\nQ = [1, 1, 1, 1]"
        )
    for line, said in (
        ("species show Ar* --species-dir mine", b"Ar*\n"),
        ("species check mine/*.toml", b"2 checked"),
    ):
        result = subprocess.run(
            [*COMMAND, *line.split()], capture_output=True, check=False
        )
        assert said in result.stdout, result.stderr
