"""The rows of a log: their limits, and which are the header, the shots and the remarks."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from shockeq.core.errors import InputError
from shockeq.logs.headers import BEST_SCORE, Vocabulary

MAX_ROWS = 200_000
MAX_COLUMNS = 5_000
MAX_CELLS = 20_000_000
_AFTER_A_LABEL = r"s?\.?(?: values?| of .*| ?\(.*\))?:?"
_SUMMARY = re.compile(
    r"(?:mean|average|avg|median|st(?:d|andard)?[ ._]*(?:dev(?:iation)?|err(?:or)?)|std)"
    + _AFTER_A_LABEL,
    re.IGNORECASE,
)
# Max and SD could also have fired the shot, so these count only beside a _SUMMARY.
_BESIDE_A_SUMMARY = re.compile(
    r"(?:m(?:in|ax)(?:imum)?|total|sum|count|n|range|s\.?d|sigma|\u03c3|rsd|cv|variance)"
    + _AFTER_A_LABEL,
    re.IGNORECASE,
)
_COMMENT = re.compile(r"#|//|%(?![A-Z])")
_NUMBERED = re.compile(r"# ?[\w-]*\d[\w.-]*")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")


class Row(NamedTuple):
    """The trimmed cells of a row, and the number by which its editor shows it."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """The rows that are not empty, from the header down.

    Attributes:
        name: the table's name in messages.
        separator: the sign between the cells of a text file. A workbook has none.
        above: the rows before the header.
    """

    name: str
    rows: list[Row]
    separator: str = ""
    above: Sequence[Row] = ()

    def place(self, number: int) -> str:
        """Return how a message names a row."""
        return f"{self.name}, {self.row_word} {number}"

    @property
    def row_word(self) -> str:
        """The word for a row: a text editor has lines, and a spreadsheet rows."""
        return "line" if self.separator else "row"


def likeliest_header(
    rows: Sequence[Row], vocabulary: Vocabulary
) -> tuple[tuple[int, int], Row]:
    """Return the best `Vocabulary.score` among the rows, and the first row that has it."""
    best = (0, 0), rows[0] if rows else Row(1, [])
    for row in rows:
        if (score := vocabulary.score(row.cells[:MAX_COLUMNS])) > best[0]:
            best = score, row
        if score == BEST_SCORE:
            break
    return best


def within_limits(rows: Iterable[Row], name: str) -> list[Row]:
    """Return the rows as a list, but refuse the table as soon as it is beyond a limit."""
    kept: list[Row] = []
    width = 0
    for row in rows:
        kept.append(row)
        width = max(width, len(row.cells))
        check_size(name, len(kept), width)
    return kept


def check_size(name: str, rows: int, columns: int = 1) -> None:
    """Refuse a table that is beyond a limit."""
    if rows > MAX_ROWS:
        raise InputError(f"{name}: more rows than the limit of {MAX_ROWS:,}")
    if columns > MAX_COLUMNS:
        raise InputError(f"{name}: more columns than the limit of {MAX_COLUMNS:,}")
    if rows * columns > MAX_CELLS:
        raise InputError(f"{name}: more cells than the limit of {MAX_CELLS:,}")


def shots_and_remarks(
    rows: Sequence[Row], is_remark: Callable[[Row], bool]
) -> tuple[list[Row], list[Row]]:
    """Return the rows that are shots, and the rest: remarks, and sums of the shots."""
    others = [
        row
        for row in rows
        if not (_is_commented(row) or _is_prose(row) or is_remark(row))
    ]
    skipped = _summaries(others)
    shots = [row for row in others if row.number not in skipped]
    if not shots:  # then # is how the shots are numbered
        shots = [
            r for r in rows if _NUMBERED.fullmatch(r.cells[0]) and any(r.cells[1:])
        ]
    numbers = {row.number for row in shots}
    return shots, [row for row in rows if row.number not in numbers]


def is_rule(row: Row) -> bool:
    """Tell whether a row is only dashes: a rule, or units for nothing."""
    return not any(cell.strip("-=: ") for cell in row.cells)


def text_of(row: Row) -> str:
    """Return the cells of a row as one line."""
    return " ".join(" ".join(row.cells).split())


def _is_commented(row: Row) -> bool:
    first = row.cells[0]
    return bool(_COMMENT.match(first)) and not _SPREADSHEET_ERROR.fullmatch(first)


def _is_prose(row: Row) -> bool:
    """Tell whether a row is one cell of several words, other than "shot 7"."""
    first = row.cells[0]
    return " " in first and not any(row.cells[1:]) and not _is_label(first)


def _is_label(cell: str) -> bool:
    return bool(re.fullmatch(r"\w+ ?#? ?\d+", cell))


def _summaries(rows: Sequence[Row]) -> set[int]:
    """Return the numbers of the rows that sum up others."""

    def has(row: Row, label: re.Pattern[str]) -> bool:
        # After a shot's own first cell, "average" is a comment on that shot.
        return any(map(label.fullmatch, row.cells[: 1 if row.cells[0] else None]))

    found: set[int] = set()
    for labelled, group in groupby(
        rows, lambda row: has(row, _SUMMARY) or has(row, _BESIDE_A_SUMMARY)
    ):
        run = list(group)
        if labelled and any(has(row, _SUMMARY) for row in run):
            found.update(row.number for row in run)
    return found
