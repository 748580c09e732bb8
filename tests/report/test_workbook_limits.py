"""A workbook is measured by its values, before its cells are read."""

import openpyxl
from openpyxl.styles import Font

from shockeq.logs.tables import rows, workbook

LINE = "shots log.xlsx --mixture Ar --gas frozen"


def book_of(shots):
    book = openpyxl.Workbook()
    book.active.append(["T1_K", "p1_torr", "us_m_s"])
    for _ in range(shots):
        book.active.append([295, 10, 900])
    return book


def test_formats_in_empty_cells_count_for_nothing(run):
    book = book_of(1)
    for row in range(1, 1300):
        book.active.cell(row, 16_384).font = Font(bold=True)
    book.save("log.xlsx")
    assert [row["status"] for row in run(LINE).rows] == ["ok"]


def test_too_many_rows_are_refused_unread(run, monkeypatch):
    monkeypatch.setattr(rows, "MAX_ROWS", 5)
    monkeypatch.setattr(workbook._Workbook, "_open", None)
    book_of(5).save("log.xlsx")
    assert "more rows than the limit of 5" in run(LINE).stderr


def test_a_long_sheet_that_is_not_read_does_no_harm(run, monkeypatch):
    monkeypatch.setattr(rows, "MAX_ROWS", 5)
    trace = (book := book_of(4)).create_sheet("trace")
    for time in range(9):
        trace.append([time, 1.5])
    book.save("log.xlsx")
    assert len(run(LINE).rows) == 4
