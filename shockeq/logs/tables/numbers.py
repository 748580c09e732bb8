"""The numbers that a log's cells stand for, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable

POINT, COMMA = ".", ","

_MARKS = {POINT, COMMA, "\uff0e", "\uff0c"}
_MISSING = {"", *"na n/a n.a. #n/a nan null - -- \u2013 \u2014".split()}
# Full-width forms and the minus sign. NFKC would also turn 10² into 102.
_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x2212: ord("-")}
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?P<group>[{other} '\u2019\u202f])\d{{3}}(?:(?P=group)\d{{3}})?"
        rf"(?:[{mark}]\d+)?)",
        re.ASCII,
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}
_DITTOS = frozenset(
    "same|ditto|dito|do.|idem|as above|same as above|as before|unchanged"
    "|\"|''|-\"-|-//-|\u201c|\u201d|\u201e|\u2033|\u3003".split("|")
)
_WITH_A_UNIT = re.compile(r"(.*?\d)\s*((?![eE][-+]?\d)[^\d\s.,'\u2019-]\D*(?:-1)?)")
_ERROR = re.compile(r" ?(?:±|\+/-) ?[\d.,]*\d(?![\d.,]* ?%)")  # 5 % may be relative
_IDENTIFIER = re.compile(r"0\d.*|\+\d+|\d{16,}")


class StoredNumber(str):
    """A workbook's number, written out. Unlike typed text, it has only one reading."""


class StoredShare(StoredNumber):
    """A workbook's number that is shown in percent: 0.04 where its user typed 4%."""


class BareFormula(str):
    """A formula that was saved without its value."""


def is_missing(cell: str) -> bool:
    """Tell whether a cell says that there is no value. Na is sodium."""
    return cell.casefold() in _MISSING and cell != "Na"


def is_ditto(cell: str) -> bool:
    """Tell whether a cell says that it is the same as the one above."""
    return cell.casefold() in _DITTOS


def split_unit(cell: str) -> tuple[str, str]:
    """Return the number and the unit of a cell such as "50 torr", or else the cell alone."""
    found = (
        None
        if cell[-1:].isdigit() and cell[-2:] != "-1"
        else _WITH_A_UNIT.fullmatch(cell)
    )
    return (found[1], found[2]) if found else (cell, "")


def without_error(cell: str) -> str:
    """Return "22 C" for "22 ± 1 C"."""
    return _ERROR.sub("", cell) if _ERROR.search(cell) else cell  # which keeps its type


def is_identifier(cell: str) -> bool:
    """Tell whether a cell would lose something as a number, as 001 would."""
    return not isinstance(cell, StoredNumber) and bool(_IDENTIFIER.fullmatch(cell))


def number_with(cell: str, mark: str) -> float:
    """Return the number that a cell is with this decimal mark, or NaN."""
    mark = POINT if isinstance(cell, StoredNumber) else mark
    cell = cell if cell.isascii() else cell.translate(_ASCII)
    if not (found := _PATTERNS[mark].fullmatch(cell)):
        return math.nan
    digits = cell.replace(found["group"], "") if found["group"] else cell
    number = float(digits.replace(mark, POINT))
    return number if math.isfinite(number) else math.nan


def readings(cell: str) -> dict[str, float]:
    """Return a cell's number under each decimal mark that gives a number."""
    numbers = ((mark, number_with(cell, mark)) for mark in (POINT, COMMA))
    return {mark: number for mark, number in numbers if not math.isnan(number)}


def is_ambiguous(cell: str) -> bool:
    """Tell whether a cell is two different numbers, as 1,234 and 1.234 are."""
    return cell[-4:-3] in _MARKS and len(set(readings(cell).values())) > 1


def marks_shown(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks of the cells that can be read in only one way."""
    typed = {
        split_unit(cell)[0] for cell in cells if not isinstance(cell, StoredNumber)
    }
    return {mark for one in map(readings, typed) if len(one) == 1 for mark in one}


def number_of(cell: str, mark: str | None) -> float:
    """Return a cell's number with the decimal `mark`, or else its only reading, or NaN."""
    if mark and not math.isnan(number := number_with(cell, mark)):
        return number
    distinct = set(readings(cell).values())
    return distinct.pop() if len(distinct) == 1 else math.nan
