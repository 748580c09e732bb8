"""Parquet, as pandas reads it, beside the CSV of the same command."""

import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner

from shockeq import equilibrate, load_mixture
from shockeq.cli.main import main
from shockeq.report import output
from shockeq.report.formats import parquet
from shockeq.report.sheets import Column, Section, Sheet
from tests.row_commands import LINES, name_of

LOG = """\
shot,id,T1_K,p1_torr,us_m_s,gain,note,note,blank,late,T5_K
1,001,295,10,1500,NA,=1+1,a,,1.50,1
2,002,295,10,,-,,b,,2,2
3,003,295,oops,1700,2.5,é,c,,n/r,3
"""


@pytest.fixture
def row_by_row(monkeypatch):
    monkeypatch.setattr(output, "_CELLS_A_CHUNK", 1)
    monkeypatch.setattr(parquet, "_CELLS_A_GROUP", 1)
    monkeypatch.setattr(parquet, "_RECORD", 0)


@pytest.mark.parametrize("line", [*LINES, "species list --elements N,O"], ids=name_of)
def test_pandas_reads_what_it_reads_in_the_csv(run, examples, line):
    as_csv, as_parquet = run(line), run(line, "-o", "rows.parquet")
    assert (as_parquet.exit_code, as_parquet.stderr) == (
        as_csv.exit_code,
        as_csv.stderr,
    )
    found = pd.read_parquet("rows.parquet")
    texts = dict.fromkeys(found.select_dtypes(exclude="number"), str)
    expected = pd.read_csv(io.StringIO(as_csv.stdout), dtype=texts)
    assert len(found) > 1
    pd.testing.assert_frame_equal(
        found, expected, check_dtype=False, rtol=5.1e-12, atol=0
    )


def test_numbers_are_not_rounded(run):
    run("compose N2 --T 5000,7000 --p 1 -o rows.parquet")
    state = equilibrate(load_mixture("N2"), T=[5000, 7000], p=101_325)
    assert pd.read_parquet("rows.parquet")["h_J_kg"].tolist() == state.h.tolist()


def test_a_first_chunk_of_empty_cells_does_not_decide_the_types(run, row_by_row):
    assert run("compose Ar --h -1,1,2MJ/kg --p 1 -o rows.parquet").exit_code == 1
    assert pq.read_metadata("rows.parquet").num_row_groups == 3
    table = pq.read_table("rows.parquet")
    assert table.schema.types == [pa.float64()] * (table.num_columns - 1) + [
        pa.string()
    ]
    assert table["T_K"].is_null().to_pylist() == [True, False, False]
    assert table["status"][0].as_py().startswith("failed")


def test_small_sheets_share_a_group(run, monkeypatch):
    monkeypatch.setattr(output, "_CELLS_A_CHUNK", 1)
    run("compose Ar --T 1000:5000:1000 --p 1 -o rows.parquet")
    assert pq.read_metadata("rows.parquet").num_row_groups == 1
    assert pd.read_parquet("rows.parquet")["T_K"].tolist() == [*range(1000, 5001, 1000)]


def test_a_logs_own_columns_lose_nothing(run, row_by_row):
    Path("log.csv").write_text(LOG, encoding="utf-8")
    line = "shots log.csv --mixture Ar"
    run(line, "-o", "rows.parquet")
    found = pq.read_table("rows.parquet").to_pydict()
    assert list(found) == list(run(line).rows[0])
    assert list(found.values())[:10] == [
        [1, 2, 3],
        ["001", "002", "003"],
        [295, 295, 295],
        ["10", "10", "oops"],
        [1500, None, 1700],
        [None, None, 2.5],
        ["=1+1", None, "é"],
        ["a", "b", "c"],
        [None, None, None],
        ["1.50", "2", "n/r"],
    ]


def test_a_log_with_decimal_commas_gives_numbers(run):
    Path("log.csv").write_text("T1_K;p1_torr;us_m_s;gain\n295,5;10,5;1500;0,25\n")
    run("shots log.csv --mixture Ar -o rows.parquet")
    assert pd.read_parquet("rows.parquet").iloc[0, :4].tolist() == [
        295.5,
        10.5,
        1500,
        0.25,
    ]


def test_a_species_that_is_shown_twice(run):
    line = "compose N2 --T 7000 --p 1 --show N,N2,N"
    run(line, "-o", "rows.parquet")
    expected = pd.read_csv(io.StringIO(run(line).stdout))
    assert list(pd.read_parquet("rows.parquet")) == list(expected)


def sheet_of(*values):
    status = np.full(len(values), "ok", dtype=object)
    return Sheet(
        "", [], [Section([Column("x", np.array(values, dtype=float))])], status
    )


def test_no_rows_still_have_their_columns():
    parquet.write_parquet([sheet_of()], 0, (sent := io.BytesIO()).write)
    found = pd.read_parquet(sent)
    assert (list(found), len(found)) == (["x", "status"], 0)


@pytest.mark.parametrize("error", [BrokenPipeError, KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("room", [0, 10, 400])
def test_what_stops_the_writing_comes_through_pyarrow(error, room):
    sent = io.BytesIO()

    def send(block):
        sent.write(block)
        if sent.tell() > room:
            raise error

    with pytest.raises(error):
        parquet.write_parquet([sheet_of(1, 2)], 2, send)


def test_a_longer_file_has_longer_groups(monkeypatch):
    monkeypatch.setattr(parquet, "_CELLS_A_GROUP", 1)
    groups = []
    for sheets in (10, 1000):
        sent = io.BytesIO()
        parquet.write_parquet(
            [sheet_of(*range(100))] * sheets, 100 * sheets, sent.write
        )
        groups.append(pq.read_metadata(sent).num_row_groups)
    assert groups == [4, 30]


def test_what_a_failed_run_sent_cannot_pass_for_a_whole_file(row_by_row):
    def sheets():
        yield sheet_of(1, np.inf)
        raise KeyboardInterrupt

    sent = io.BytesIO()
    with pytest.raises(KeyboardInterrupt):
        parquet.write_parquet(sheets(), 4, sent.write)
    assert sent.getvalue().startswith(b"PAR1")
    with pytest.raises(pa.ArrowInvalid):
        pq.read_table(sent)


def test_a_pipe_gets_the_bytes_of_the_file(run):
    line = "compose Ar --T 9000 --p 1"
    run(line, "-o", "rows.PARQUET")
    piped = CliRunner().invoke(main, [*line.split(), "--format", "parquet"])
    assert piped.stdout_bytes == Path("rows.PARQUET").read_bytes()


def test_refusals(run, monkeypatch, tmp_path):
    line = "compose Ar --T 9000 --p 1 -o rows.parquet"
    assert "--decimal-comma is for csv" in run(line, "--decimal-comma").stderr
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    result = run(line)
    assert result.exit_code == 2
    assert "shockeq[parquet]. Install it with: pip install pyarrow" in result.stderr
    assert not list(tmp_path.iterdir())
