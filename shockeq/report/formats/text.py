"""CSV, TSV and JSON, as UTF-8."""

import codecs
import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, islice, repeat
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.report.formats.digits import number_rows
from shockeq.report.sheets import Column, Sheet

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_FORMULA = "=", "+", "-", "@"  # a spreadsheet would run text that starts so
_CELLS_A_BLOCK = 16_000  # so that its text is still in the cache when it is written
# Without this mark, Excel and PowerShell read UTF-8 in their code page. Elsewhere than on
# Windows it would trip other tools.
_UTF8_MARK = codecs.BOM_UTF8 * (os.name == "nt")

_Cells = Iterable[bytes | memoryview]


class Text(NamedTuple):
    """The rows of a sheet in blocks, and what a file has around and between all blocks."""

    opening: bytes
    blocks: Iterable[bytes]
    between: bytes = b""
    closing: bytes = b""


def file_of(texts: Iterable[Text]) -> Iterator[bytes]:
    """Yield the one file that the texts of some sheets make."""
    closing, between = None, b""
    for text in texts:
        if closing is None:
            yield text.opening
        closing = text.closing
        for block in text.blocks:
            yield between
            yield block
            between = text.between
        del text  # before the next is made
    yield closing or b""


def delimited(sheet: Sheet, separator: str, point: str = ".") -> Text:
    """Return a header and a sheet's rows, with `point` as decimal sign."""

    def cell(text: str) -> bytes:
        if text.lstrip().startswith(_FORMULA) and not _NUMBER.fullmatch(text):
            text = "'" + text
        if any(sign in text for sign in (separator, '"', "\n", "\r")):
            text = '"' + text.replace('"', '""') + '"'
        return text.encode(errors="backslashreplace")

    def numbers(columns: list[Column]) -> Iterator[memoryview]:
        return number_rows(_table(columns), separator, point)

    def blocks(part: list[Column]) -> Iterator[bytes]:
        columns = [with_point(column, point) for column in part]
        cells = _cells(columns, lambda _, text: cell(text), numbers)
        return _lines(b"", cells, separator.encode(), b"\n", len(columns))

    header = separator.encode().join(cell(one.name) for one in sheet.file_columns)
    if _UTF8_MARK and not (header.isascii() and all(map(_is_ascii, sheet.columns))):
        header = _UTF8_MARK + header
    return Text(header + b"\n", chain.from_iterable(map(blocks, sheet.file_parts())))


def _is_ascii(column: Column) -> bool:
    return not column.is_text or all(map(str.isascii, column.values.tolist()))


def with_point(column: Column, point: str) -> Column:
    """Give the user's own numbers this decimal sign. A number that has it stays as typed."""
    if column.numbers is None:
        return column
    other = "." if point == "," else ","
    texts = column.values.copy()
    for row in np.flatnonzero(np.isfinite(column.numbers)):
        text, number = texts[row], column.numbers[row]
        plain = _NUMBER.fullmatch(text) and float(text.replace(",", ".")) == number
        texts[row] = (text if plain else f"{number:.15g}").replace(other, point)
    return replace(column, values=texts)


def json_records(sheet: Sheet) -> Text:
    """Return an array with an object for each row, a line each."""

    def member(column: Column, cell: str | float | None) -> bytes:
        value = f"{cell:.15g}" if isinstance(cell, float) else json.dumps(cell)
        return f"{json.dumps(column.name)}: {value}".encode()

    def numbers(columns: list[Column]) -> Iterator[bytes]:
        keys = (json.dumps(column.name).replace("%", "%%") for column in columns)
        template = ", ".join(f"{key}: %s" for key in keys).encode()
        for row in number_rows(_table(columns), ","):
            yield template % tuple([cell or b"null" for cell in bytes(row).split(b",")])

    def blocks() -> Iterator[bytes]:
        for part in sheet.file_parts():
            cells = _cells(list(map(_with_numbers, part)), member, numbers)
            for block in _lines(b"{", cells, b", ", b"},\n", len(part)):
                yield block.removesuffix(b",\n")

    return Text(b"[\n", blocks(), b",\n", b"\n]\n")


def _with_numbers(column: Column) -> Column:
    """Put the user's own numbers in place of their text, if all the column has them."""
    if column.numbers is None or not column.only_numbers:
        return with_point(column, ".")
    numbers = column.numbers.astype(object)
    numbers[np.isnan(column.numbers)] = None
    return replace(column, values=numbers)


def _cells(
    columns: Sequence[Column],
    cell: Callable[[Column, str], bytes],
    numbers: Callable[[list[Column]], _Cells],
) -> list[_Cells]:
    """Return each column's cells. Neighbouring numbers are written as one, for speed."""
    parts: list[_Cells] = []
    for is_text, group in groupby(columns, key=lambda column: column.is_text):
        if is_text:
            for column in group:
                texts = column.values.tolist()
                cells = {text: cell(column, text) for text in set(texts)}
                parts.append(map(cells.__getitem__, texts))
        else:
            parts.append(numbers(list(group)))
    return parts


def _lines(
    start: bytes, columns: list[_Cells], separator: bytes, end: bytes, width: int
) -> Iterator[bytes]:
    """Yield blocks of rows that are `width` cells wide. Each byte is copied only once."""
    parts: list[_Cells] = [repeat(start)] * bool(start)
    for cells in columns:
        parts += [cells, repeat(separator)]
    parts[-1] = repeat(end)
    items = chain.from_iterable(zip(*parts, strict=False))
    count = len(parts) * (_CELLS_A_BLOCK // width + 1)
    while block := b"".join(islice(items, count)):
        yield block


def _table(columns: list[Column]) -> Floats:
    return np.array([column.values for column in columns], dtype=float).T
