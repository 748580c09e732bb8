"""A table that a laboratory keeps, read from its file as named columns of text."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, repeat
from pathlib import Path

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts, blanks
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.failures import Cause, Failures, failure_at, first_of
from shockeq.core.text_file import decode, name_of, read_bytes
from shockeq.logs.headers import HEADER_ROWS, Vocabulary
from shockeq.logs.names import bare_unit, unit_of
from shockeq.logs.tables.numbers import (
    COMMA,
    POINT,
    BareFormula,
    is_ambiguous,
    is_ditto,
    is_identifier,
    is_missing,
    marks_shown,
    number_of,
    number_with,
    readings,
    split_unit,
)
from shockeq.logs.tables.rows import Row, Table, is_rule, shots_and_remarks, text_of
from shockeq.logs.tables.text import SPACE, text_table
from shockeq.logs.tables.workbook import is_workbook, workbook_table

_REMARKS_NAMED = 8
_NUMBER = re.compile(r"[-+]?[.,]?\d")


@dataclass(frozen=True)
class Log:
    """The cells of a log, trimmed but otherwise untouched.

    Attributes:
        table: the rows of the shots, as they were read.
        columns: the cells under each header. The headers are made distinct.
        misaligned: the rows whose cells may not be under their headers.
        remarks: the rows that hold no shots, above the header and below it.
        decimal_mark: a point or a comma, or None if the file shows neither.
    """

    table: Table
    columns: Mapping[str, Texts]
    misaligned: Failures
    remarks: Sequence[Row]
    vocabulary: Vocabulary
    decimal_mark: str | None

    @property
    def name(self) -> str:
        """The log's name in messages."""
        return self.table.name

    @property
    def rows(self) -> int:
        """The number of shots."""
        return len(self.misaligned)

    def cells(self, header: str) -> Texts:
        """Return the cells of a column, with each ditto replaced by what it repeats."""
        cells = self.columns[header]
        if not any(map(is_ditto, set(cells))):
            return cells
        sources = [0 if is_ditto(cell) else row for row, cell in enumerate(cells)]
        return cells[np.maximum.accumulate(sources)]

    def missing(self, header: str) -> Booleans:
        """Return the rows in which a column is empty, or says "NA" or the like."""
        return np.array([is_missing(cell) for cell in self.cells(header)], dtype=bool)

    def texts(self, header: str) -> list[str]:
        """Return the cells of a column, with "NA" and the like made empty."""
        return ["" if is_missing(cell) else cell for cell in self.cells(header)]

    def check(self, header: str) -> None:
        """Make sure that a column which is to be used leaves nothing to guess.

        Raises:
            InputError: if a cell is a formula with no value, or could be two numbers.
        """
        noted = False
        for row, cell in zip(self.table.rows, self.columns[header], strict=True):
            cell = cell if isinstance(cell, BareFormula) else split_unit(cell)[0]
            if problem := self._doubt(cell):
                raise InputError(f"{self.table.place(row.number)}: {header}: {problem}")
            mark = self.decimal_mark
            if mark and not noted and mark not in cell and is_ambiguous(cell):
                noted = True
                warn(
                    f"{self.table.place(row.number)}: {header}: '{cell}' is read as "
                    f"{number_with(cell, mark):g}, since the decimal sign is '{mark}'"
                )

    def values(self, header: str) -> Floats:
        """Return the numbers of a column: NaN for text, and if there is no such column."""
        cells = self.cells(header) if header in self.columns else [""] * self.rows
        return np.array([number_of(cell, self.decimal_mark) for cell in cells], float)

    def numbers(self, header: str, rows: Integers | None = None) -> Floats:
        """Return the number that each cell of any column stands for, or NaN."""
        cells = self.columns[header] if rows is None else self.columns[header][rows]
        mark = self.decimal_mark
        if self.vocabulary.is_measurement(header):
            return np.array([number_of(cell, mark) for cell in cells], dtype=float)
        # Other columns may hold anything: among decimal points, "1,2" is a list.
        return np.array(
            [
                np.nan
                if is_identifier(cell) or (mark is None and is_ambiguous(cell))
                else number_with(cell, mark or POINT)
                for cell in cells
            ],
            dtype=float,
        )

    def _doubt(self, cell: str) -> str:
        if isinstance(cell, BareFormula):
            return (
                f"the formula {cell:.40} was saved without its value. Open the workbook "
                "in a spreadsheet, and save it again."
            )
        if self.decimal_mark is None and is_ambiguous(cell):
            small, large = sorted(readings(cell).values(), key=abs)
            return (
                f"'{cell}' could be {small:g} or {large:g}, and the other numbers do not "
                f"show one decimal sign. Write {cell}0 or {large:g}."
            )
        return ""


def load_log(
    path: Path,
    vocabulary: Vocabulary,
    sheet: str | None = None,
    says: Callable[[Row], object] = lambda _: False,
    under_heading: Callable[[str, str], str] = lambda _, header: header,
) -> Log:
    """Read a log from delimited text or an xlsx workbook; "-" is standard input.

    A row with no measurement is a remark if it `says` something of the shots. A header
    below one such as "Driver" is named by `under_heading`.
    """
    raw, name = read_bytes(path), name_of(path)
    if is_workbook(raw):
        table = workbook_table(raw, name, vocabulary, sheet)
    elif sheet is not None:
        raise InputError(f"{name} is text, and has no sheets")
    else:
        table = text_table(decode(raw, name), name, vocabulary)
    header, body = _header_and_body(table, vocabulary)
    measured = [i for i, name in enumerate(header) if vocabulary.is_measurement(name)]

    def measurements(row: Row) -> list[str]:
        return [row.cells[i] for i in measured if i < len(row.cells)]

    def is_wordy(row: Row) -> bool:
        numbers = list(filter(_NUMBER.match, measurements(row)))
        return len(numbers) < (2 if measured[1:] else 1)

    def is_remark(row: Row) -> bool:
        if not (measured and is_wordy(row)):
            return False
        # A shot that was not fired starts with its number.
        first = next(filter(None, row.cells))
        if re.search(r"\d", first):
            row = row._replace(cells=[first, *measurements(row)])
        return bool(says(row))

    shots, others = shots_and_remarks(body, is_remark)
    if not shots:
        raise InputError(
            f"{table.name}: a log needs a header, and a row for each {vocabulary.row}"
        )
    if vocabulary.score(header)[1]:
        _note_remarks(
            table, [row for row in others if not is_remark(row)], vocabulary.row
        )
    for place, heading in enumerate(list(_headings(table, header, vocabulary))):
        if heading and header[place]:
            header[place] = under_heading(heading, header[place])
    columns = _columns(header, shots)
    return Log(
        replace(table, rows=shots),
        columns,
        _misaligned(header, shots, table.separator, vocabulary),
        [*table.above, *filter(is_wordy, others)],
        vocabulary,
        _decimal_mark(columns, table.separator, vocabulary),
    )


def unused_name(name: str, taken: Collection[str]) -> str:
    """Return `name` or, if that is taken, the first free one of name_2, name_3 and so on."""
    names = chain([name], (f"{name}_{number}" for number in count(2)))
    return next(one for one in names if one not in taken)


def _header_and_body(
    table: Table, vocabulary: Vocabulary
) -> tuple[list[str], list[Row]]:
    """Return the headers, joined with any row of units, and the rows below them."""
    top, *body = table.rows or [Row(1, [])]
    header = [" ".join(cell.split()) for cell in _uncommented(top.cells)]
    repeats = [_uncommented(top.cells)]
    if body and vocabulary.is_units_row(header, cells := _uncommented(body[0].cells)):
        repeats.append(cells)
        with blaming(table.place(body.pop(0).number)):
            joined = list(map(vocabulary.with_unit, header, cells))
        header = joined + header[len(joined) :]
    elif body and _is_units(text_of(body[0]), header, vocabulary):
        raise InputError(
            f"{table.place(body[0].number)}: these units are not under their columns. "
            "Write - where a column has none."
        )
    known = vocabulary.score(header)[0]
    kept: list[Row] = []
    for row in body:
        if _uncommented(row.cells) in repeats or is_rule(row):
            continue
        # Going on would read the rows below it in the units of the first header.
        is_text = not any(cell[:1].isdigit() for cell in row.cells)
        if is_text and (kinds := vocabulary.score(row.cells)[0]) > 1:
            problem = "a second header, unlike the first. Give each table its own file."
            if kinds > known:
                problem = (
                    f"the header is beyond the limit of {HEADER_ROWS} rows. "
                    "Delete some of those above it."
                )
            raise InputError(f"{table.place(row.number)}: {problem}")
        kept.append(row)
    return header, kept


def _headings(table: Table, header: list[str], vocabulary: Vocabulary) -> Iterator[str]:
    """Yield what stands over each header. It reaches to the right, up to a T1 or p1."""
    top, heading = table.rows[0].number, ""
    cells = next((row.cells for row in table.above if row.number == top - 1), [])
    if any(cell.endswith((":", "=")) for cell in cells) or not any(cells[1:]):
        cells = []  # settings, or a title
    for name, cell in zip(header, chain(cells, repeat("")), strict=False):
        is_the_end = "1" in name and vocabulary.is_measurement(name)
        heading = cell or ("" if is_the_end else heading)
        yield heading


def _is_units(text: str, header: list[str], vocabulary: Vocabulary) -> bool:
    """Tell whether a line has no number, and has the units that the header lacks."""
    words = list(map(bare_unit, text.lstrip("#% ").split()))
    meanings = map(vocabulary.meaning, filter(vocabulary.is_measurement, header))
    bare = {one.quantity for one in meanings if one and not one.rest} - {"mach"}
    if not bare or any(word[:1].isdigit() for word in words):
        return False
    return all(any(word and unit_of(one, word) for word in words) for one in bare)


def _uncommented(cells: list[str]) -> list[str]:
    """Drop a # before the header. A lone # stays, as it heads the shots' numbers."""
    return [cell.lstrip("# ") or cell for cell in cells[:1]] + cells[1:]


def _note_remarks(table: Table, remarks: Sequence[Row], what: str) -> None:
    if remarks:
        named = [f"{r.number} ({text_of(r):.24})" for r in remarks[:_REMARKS_NAMED]]
        more = len(remarks) - len(named)
        warn(
            f"{table.name}: skipped as no {what}{'s' * (len(named) > 1)}: "
            f"{table.row_word} {', '.join(named)}{f' and {more} more' * bool(more)}"
        )


def _columns(header: list[str], shots: Sequence[Row]) -> dict[str, Texts]:
    """Return the cells by header. A blank or a repeated one is renamed."""
    width = max(len(header), *(len(row.cells) for row in shots))
    cells = blanks((len(shots), width))
    for index, row in enumerate(shots):
        cells[index, : len(row.cells)] = np.array(row.cells, dtype=object)
    names = header + [""] * (width - len(header))
    columns: dict[str, Texts] = {}
    for number, (name, column) in enumerate(zip(names, cells.T, strict=True), 1):
        if name or any(column):
            new = name = name or f"column_{number}"
            if name in columns:
                new = unused_name(name, {*columns, *header})
                warn(f"the log has two columns {name}, so the later is renamed {new}")
            columns[new] = column
    return columns


def _decimal_mark(
    columns: Mapping[str, Texts], separator: str, vocabulary: Vocabulary
) -> str | None:
    """Return the decimal mark that the measurements show, or else the other cells."""
    measured = (c for name, c in columns.items() if vocabulary.is_measurement(name))
    if marks := marks_shown(chain(*measured)):
        return marks.pop() if len(marks) == 1 else None
    # Between commas, 1.234 is plain. Only a quoted "1,234" needs more to go on.
    if separator == COMMA and not any(
        COMMA in cell and is_ambiguous(cell) for cell in chain(*columns.values())
    ):
        return POINT
    marks = marks_shown(chain(*columns.values()))
    return marks.pop() if len(marks) == 1 else None


def _misaligned(
    header: list[str], shots: Sequence[Row], separator: str, vocabulary: Vocabulary
) -> Failures:
    """Find the rows whose cells may have been shifted, by a separator more or less."""
    size = len(header)
    # "1,234" with no quotes can push just an empty comment off the end of its row.
    uneven = separator == COMMA and any(len(row.cells) == size for row in shots)

    def is_overlong(cells: list[str]) -> bool:
        if not separator or len(cells) <= size or cells[size].startswith("#"):
            return False
        return any(cells[size:]) or (uneven and _is_split(header, cells, vocabulary))

    overlong = np.array([is_overlong(row.cells) for row in shots])
    short = np.array([separator == SPACE and len(row.cells) < size for row in shots])
    return first_of(
        failure_at(overlong, Cause.OVERLONG_ROW), failure_at(short, Cause.SHORT_ROW)
    )


def _is_split(header: list[str], cells: list[str], vocabulary: Vocabulary) -> bool:
    """Tell whether a measurement and the next cell could be the halves of one number."""
    return bool(cells[len(header) - 1]) and any(
        left.lstrip("-").isdigit()
        and right[:1].isdigit()
        and vocabulary.is_measurement(name)
        for name, left, right in zip(header, cells, cells[1:], strict=False)
    )
