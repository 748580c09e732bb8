"""Results as an xlsx workbook, in which numbers are numbers and text is never a formula."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from shockeq.core.errors import InputError, warn
from shockeq.report.sheets import Column, Sheet

_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
# What XML 1.0 forbids. openpyxl's own pattern lacks the last two.
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A reader would take _x0041_ for an A (ST_Xstring), unless its underscore is spelt out.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(
    sheets: Iterable[Sheet], origin: Iterable[list[str]], stream: BinaryIO
) -> None:
    """Write the results, and a second sheet that says where they came from."""
    book = Workbook(write_only=True)
    results, about = book.create_sheet("results"), book.create_sheet("about")
    results.freeze_panes = "A2"
    try:
        for index, sheet in enumerate(sheets):
            if index == 0:
                _header(results, [column.name for column in sheet.file_columns])
            for columns in sheet.file_parts():
                for row in zip(*(_cells(results, c) for c in columns), strict=True):
                    results.append(row)
        for letter, width in zip("ABC", (12, 70, 70), strict=True):
            about.column_dimensions[letter].width = width
        for texts in origin:
            about.append([_text(about, text) for text in texts])
        # Workbook.save would leave its archive open on a full disk, to complain later.
        with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).save()
    finally:
        # After a failure, these have temporary files, which openpyxl deletes at exit.
        for part in (results, about):
            if not part.closed:
                with suppress(Exception):  # it would hide that failure
                    part.close()


def _header(sheet: Any, names: Sequence[str]) -> None:
    if len(names) > _MOST_COLUMNS:
        raise InputError(f"a workbook holds {_MOST_COLUMNS} columns. Write CSV.")
    cells = [_text(sheet, name) for name in names]
    for number, cell in enumerate(cells, 1):
        cell.font = Font(bold=True)
        width = min(max(len(cell.value) + 3, 13), 40)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append(cells)


def _cells(sheet: Any, column: Column) -> list[Any]:
    """Return each number, or else the text, or else None."""
    numbers = column.numbers if column.is_text else column.values.astype(float)
    cells = np.full(len(column.values), None)
    if numbers is not None:
        np.copyto(cells, numbers, where=np.isfinite(numbers))
    for row, text in enumerate(column.values) if column.is_text else ():
        if text and cells[row] is None:
            cells[row] = _text(sheet, text)
    return list(cells)


def _text(sheet: Any, text: str) -> Any:
    text = _LIKE_AN_ESCAPE.sub("_x005F_", text)
    if len(text) > _LONGEST_TEXT:
        warn(
            f"'{text:.20}...' is cut to the {_LONGEST_TEXT:,} characters that a cell of "
            "a workbook holds. CSV keeps it whole."
        )
    cell = WriteOnlyCell(sheet, _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", text))
    cell.data_type = "s"  # or a leading = would make it a formula
    return cell
