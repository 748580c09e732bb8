"""The rows of a log that is saved as an xlsx workbook."""

import datetime
import io
import posixpath
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from shockeq.core.errors import InputError, warn
from shockeq.core.extras import require
from shockeq.logs.headers import HEADER_ROWS, Vocabulary
from shockeq.logs.tables.numbers import BareFormula, StoredNumber, StoredShare
from shockeq.logs.tables.rows import (
    MAX_CELLS,
    MAX_ROWS,
    Row,
    Table,
    check_size,
    likeliest_header,
    within_limits,
)

MAX_UNPACKED_MEGABYTES = 200

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_EXCEL_ROWS = 2**20
# xlsx stores a carriage return as _x000D_ (ST_Xstring), and openpyxl hands that on.
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")
_IN_PERCENT = re.compile(r"[0#] ?%")
_ROWS_START = re.compile(rb"<(\w+:)?sheetData>")
_EMPTY_CELL = re.compile(rb'<(?:\w+:)?c r="[^>]*+(?:(?<=/)>|></(?:\w+:)?c>)')
_EMPTY_ROW = re.compile(rb'<(?:\w+:)?row r="[^>]*+(?:(?<=/)>|></(?:\w+:)?row>)')
_VALUE = re.compile(rb"</(?<!></)(?:\w+:)?[vt]>")
_MERGED = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]+\d+:[A-Z]+\d+)["']""")


class _Span(NamedTuple):
    """A cell that runs from the `first` row to the `last`. Columns count from 0."""

    first: int
    last: int
    column: int


def is_workbook(raw: bytes) -> bool:
    """Tell a spreadsheet's own file from text, whatever its name."""
    return raw.startswith((_ZIP, _OLD_OFFICE))


def workbook_table(
    raw: bytes, name: str, vocabulary: Vocabulary, sheet: str | None
) -> Table:
    """Return the table of a `sheet`, or else of the first visible sheet with shots."""
    if raw.startswith(_OLD_OFFICE):
        raise InputError(
            f"{name}: an old xls workbook, or one with a password. Save it as xlsx or "
            "CSV, with no password."
        )
    try:
        _check_archive(raw, name)
        require("xlsx", f"reading {name}")
        with warnings.catch_warnings():
            # openpyxl warns of styles and charts, which are not read.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _table(_Workbook(raw, name), vocabulary, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise InputError(
            f"{name}: a damaged workbook ({cause:.80}). Save it again as xlsx or CSV."
        ) from None


def _check_archive(raw: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
    # zipfile unpacks no more of a part than the size that is declared for it.
    if sum(part.file_size for part in parts) > MAX_UNPACKED_MEGABYTES * 10**6:
        raise InputError(
            f"{name}: unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB"
        )
    if not any(part.filename.endswith("workbook.xml") for part in parts):
        raise InputError(f"{name}: not an xlsx workbook. Save it as xlsx or CSV.")


def _trimmed(raw: bytes) -> tuple[bytes, dict[str, int]]:
    """Return a workbook with no empty cells, and how many rows have values in each sheet.

    openpyxl would fill out each row as far as its last formatted cell, and would read a
    sheet to its end, just to open it, unless it declares a size.
    """
    trimmed, heights = io.BytesIO(), {}
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(trimmed, "w") as new:
        for part in dict.fromkeys(old.namelist()):
            xml = old.read(part)
            if start := _ROWS_START.search(xml):
                rows = filter(_VALUE.search, xml.split(b"row>"))
                heights[part] = sum(1 for _ in rows)
                size = b'<%sdimension ref="A1"/>' % (start[1] or b"")
                xml = xml.replace(start[0], size + start[0], 1)
                if heights[part] <= MAX_ROWS:
                    xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
            new.writestr(part, xml)
    return trimmed.getvalue(), heights


class _Workbook:
    """openpyxl shows either formulas or their values, so a file may be opened twice."""

    def __init__(self, raw: bytes, name: str) -> None:
        self.name = name
        self.raw, self.heights = _trimmed(raw)
        # Before openpyxl reads the texts, which may take many seconds
        check_size(name, min(filter(None, self.heights.values()), default=0))
        self.formulas = self._open(data_only=False)

    @cached_property
    def values(self) -> Any:
        return self._open(data_only=True)

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        file = io.BytesIO(self.raw)
        return load_workbook(
            file, read_only=True, data_only=data_only, keep_links=False
        )

    def rows(self, title: str) -> Iterator[Row]:
        """Yield the rows of a sheet that are not empty."""
        computed = None
        for number, cells in self._cells(self.formulas[title]):
            texts = [_text(cell) for cell in cells]
            if formulas := [i for i, cell in enumerate(cells) if cell.data_type == "f"]:
                computed = computed or self._cells(self.values[title])
                values = next(row for at, row in computed if at == number)
                for i in formulas:
                    texts[i] = _result(cells[i], values[i])
            if any(texts):
                while not texts[-1]:
                    texts.pop()
                yield Row(number, texts)

    def _cells(self, sheet: Any) -> Iterator[tuple[int, Any]]:
        sheet.reset_dimensions()  # the size that is declared is not the true one
        count = 0
        for number, cells in enumerate(sheet.iter_rows(), 1):
            count += len(cells)
            if number > _EXCEL_ROWS:
                check_size(self.name, number)
            if count > MAX_CELLS:  # those between the values take time too
                raise InputError(
                    f"{self.name}: more cells than the limit of {MAX_CELLS:,}"
                )
            yield number, cells


def _table(book: _Workbook, vocabulary: Vocabulary, wanted: str | None) -> Table:
    heads = {
        title: list(islice(book.rows(title), HEADER_ROWS))
        for title in _titles(book, wanted)
    }
    headers = {title: likeliest_header(heads[title], vocabulary) for title in heads}
    scores = {
        # A blank form has the header, and no shot below it.
        title: (score[0] > 1 and header not in heads[title][-1:], *score)
        for title, (score, header) in headers.items()
    }
    title = max(scores, key=scores.__getitem__)
    if others := [other for other in scores if other != title and scores[other][0]]:
        warn(
            f"{book.name}: the sheet {title} is read, and not {', '.join(others):.200}"
        )
    several = len(book.formulas.worksheets) > 1
    name = f"{book.name}, sheet {title}" if several else book.name
    first = headers[title][1].number
    widths = [len(row.cells) for row in heads[title] if row.number >= first]
    with zipfile.ZipFile(io.BytesIO(book.raw)) as archive:
        part = _part_of(archive, title)
        check_size(name, book.heights.get(part, 0), max(widths, default=1))
        merged = [one for one in _merged_spans(archive.read(part)) if one.first > first]
    rows = (row for row in book.rows(title) if row.number >= first)
    above = [row for row in heads[title] if row.number < first]
    return Table(name, within_limits(_filled_down(rows, merged), name), above=above)


def _titles(book: _Workbook, wanted: str | None) -> list[str]:
    """Return the sheets that may be read."""
    sheets = book.formulas.worksheets
    if wanted is None:
        if titles := [one.title for one in sheets if one.sheet_state == "visible"]:
            return titles
        raise InputError(f"{book.name}: it has no visible sheet of cells")
    names = {one.title.strip().casefold(): one.title for one in sheets}
    if title := names.get(wanted.strip().casefold()):
        return [title]
    raise InputError(
        f"{book.name} has no sheet '{wanted}', but {', '.join(names.values()):.200}"
    )


def _filled_down(rows: Iterator[Row], merged: list[_Span]) -> Iterator[Row]:
    """Copy the text of each merged cell, such as a mixture, into all the rows it spans."""
    waiting = sorted(merged, reverse=True)
    shared: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    for number, cells in rows:
        while waiting and waiting[-1].first <= number:
            first, last, column = waiting.pop()
            if first == number and column < len(cells):
                shared[column] = last, cells[column]
        shared = {column: cell for column, cell in shared.items() if cell[0] >= number}
        for column, (_, text) in shared.items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        yield Row(number, cells)


def _result(formula: Any, computed: Any) -> str:
    # A formula that gave "" has no value either, but is marked as text.
    if computed.value is None and computed.data_type != "str":
        return BareFormula(formula.value if isinstance(formula.value, str) else "=")
    return _text(computed)


def _text(cell: Any) -> str:
    if (value := cell.value) is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        kind = StoredShare if _IN_PERCENT.search(cell.number_format) else StoredNumber
        return kind(f"{value:.15g}")  # as many digits as Excel shows
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value))
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def _merged_spans(xml: bytes) -> Iterator[_Span]:
    """Yield the cells of a sheet that span several rows.

    openpyxl would list merged cells only after loading the whole sheet into memory.
    """
    from openpyxl.utils import range_boundaries

    ranges = _MERGED.findall(xml)
    for column, first, _, last in (range_boundaries(one.decode()) for one in ranges):
        if last > first:
            yield _Span(first, last, column - 1)


def _part_of(archive: zipfile.ZipFile, title: str) -> str:
    """Return the file that holds a sheet: its entry in the workbook names a relation."""
    from defusedxml.ElementTree import fromstring

    def entry(part: str, tag: str, key: str, value: str) -> Any:
        nodes = fromstring(archive.read(part)).iterfind(f".//{{*}}{tag}")
        return next(node.attrib for node in nodes if node.get(key) == value)

    book = next(name for name in archive.namelist() if name.endswith("workbook.xml"))
    folder, name = posixpath.split(book)
    sheet = entry(book, "sheet", "name", title)
    relation = next(value for key, value in sheet.items() if key.endswith("}id"))
    relations = posixpath.join(folder, "_rels", f"{name}.rels")
    target: str = entry(relations, "Relationship", "Id", relation)["Target"]
    return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
