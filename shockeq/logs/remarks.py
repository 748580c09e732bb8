"""What the remarks of a log say of the shots below them, as further columns.

"T1 = 295 K" becomes a column `T1 (above)`, and a sentence that may speak of the gas becomes
`remark (above)`. So they are read as any column is, and a reduced log keeps them.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from shockeq.core.arrays import Texts, blanks
from shockeq.logs.gases.claims import may_speak
from shockeq.logs.gases.words import GasNames, any_of, is_of_another, words_of
from shockeq.logs.names import ABOVE, Meaning, Rank, usual_meaning
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.rows import Row

_REMARK = "remark"
_NUMERIC = ("T1", "p1", "phi", "dp5_dt", "sigma_T1", "sigma_p1", "sigma_us")
_WORDED = ("mixture", "fuel", "oxidizer", "balance")
_KEY = re.compile(r"([^,;:=]*)[:=]")
_BEFORE_A_KEY = any_of("at with and for all the new next now nominal")
_LABEL = re.compile(r"(?i)(mix(?:ture)?|gas)[ #]+(?:\d+|[A-Z])$")
_NUMBER = re.compile(r"(?:[-+]?[\d.,]*\d(?:e[-+]?\d+)?)(?:[ ,]*(?!and\b)[^\s\d,;)]+)?")
_BASIS = re.compile(r"(?i)\b(?:(mass|weight|wt)|mol(?:e|ar)?|vol(?:ume)?)\b")
_OF_A_BASIS = any_of(
    "composition mixture gas all are is in given by fraction percent* basis amount "
    "value share note unit concentration"
)
_LOOKS_BACK = any_of(r"above previous earlier (?:shot|run)s?~\d")


def said_in(row: Row, names: GasNames) -> list[tuple[str, str]]:
    """Return the quantities that a remark gives, each with its text."""
    said = []
    for meaning, key, value in _pieces(_line(row.cells), names):
        text = f"{key}: {value}".strip(": ")
        rest = _OF_A_BASIS.sub("", _BASIS.sub("", text))
        if (basis := _BASIS.search(text)) and not re.search(r"\w", rest):
            said.append(("basis", "mass" if basis[1] else "mole"))
        elif meaning and meaning.quantity in _WORDED and value:
            by_mass = (basis := _BASIS.search(key)) and basis[1]
            said.append((meaning.quantity, value + " by mass" * bool(by_mass)))
        elif meaning and (number := _NUMBER.match(value)):
            digits = re.sub(r",(?=\D)", " ", number[0])
            if meaning.quantity == "phi":
                digits = digits.split()[0]
            unit = meaning.rest if digits[-1].isdigit() else ""
            said.append((meaning.quantity, f"{digits} {unit}".strip()))
            text = value[len(digits) :].strip(" ,")
            said += [(_REMARK, text)] * may_speak(text, names)
        elif not is_of_another(key) and may_speak(text, names):
            said.append((_REMARK, text))
    return said


def with_remarks(log: Log, names: GasNames) -> Log:
    """Return a log whose columns hold what its remarks say."""
    numbers = [row.number for row in log.table.rows]
    stated: dict[str, Texts] = {}
    everywhere = []
    for first, block in groupby(
        sorted(log.remarks), lambda row: int(np.searchsorted(numbers, row.number))
    ):
        texts: dict[str, list[str]] = {}
        for quantity, text in (one for row in block for one in said_in(row, names)):
            # A footnote has no shots below it, and may be of any.
            if first == log.rows and quantity not in _NUMERIC:
                everywhere.append(f"{quantity}: {text}".removeprefix(f"{_REMARK}: "))
            elif quantity == _REMARK and _LOOKS_BACK.search(text):
                everywhere.append(text)
            else:
                texts.setdefault(quantity, []).append(text)
        # A remark holds until the gas is stated again, and that answers a mere "New mixture".
        remarks = texts.pop(_REMARK, [])
        if "mixture" in texts:
            remarks = [text for text in remarks if not _is_vague(text, names)]
        elif _REMARK in stated and first < log.rows:
            remarks = [stated[_REMARK][first], *remarks][-3:]
        if remarks or _REMARK in stated:
            texts[_REMARK] = remarks
        for quantity, its in texts.items():
            cells = stated.setdefault(quantity, blanks((log.rows,)))
            cells[first:] = "; ".join(dict.fromkeys(filter(None, its)))
    if everywhere:
        cells = stated.setdefault(_REMARK, blanks((log.rows,)))
        cells[:] = ["; ".join(filter(None, [cell, *everywhere])) for cell in cells]
    columns = dict(log.columns)
    for quantity, cells in stated.items():
        columns |= _placed(log, quantity, cells)
    return replace(log, columns=columns)


def _is_vague(text: str, names: GasNames) -> bool:
    return not (names.mentions(text, any_name=True) or re.search("%|ppm|mass|wt", text))


def _placed(log: Log, quantity: str, stated: Texts) -> dict[str, Texts]:
    """Return the log's own column with its gaps filled, or else a new column."""
    meanings = ((log.vocabulary.meaning(header), header) for header in log.columns)
    own = [
        (one.rank, header)
        for one, header in meanings
        if one and one.quantity == quantity and one.unit and one.rank <= Rank.LOOSE
    ]
    if own:
        header = min(own)[1]
        gaps = log.missing(header) & stated.astype(bool)
        if gaps.any() or quantity in _NUMERIC:
            return {header: np.where(gaps, stated, log.columns[header])}
    header = quantity + ABOVE
    if header in log.columns:  # that of an earlier reduction
        stated = np.where(stated.astype(bool), stated, log.columns[header])
    return {header: stated} if any(stated) else {}


def _line(cells: Sequence[str]) -> str:
    """Return a row as one line, in which a cell that heads the next is followed by a colon."""
    line = ""
    for cell in cells:
        cell = cell.lstrip("#%/*= ")
        is_key = cell.endswith((":", "=")) or (
            not re.search("[:=]", cell)
            and (_meaning(cell) or (is_of_another(cell) and len(words_of(cell)) < 3))
        )
        if is_key:
            line += f"; {cell.rstrip(':= ')}: "
        elif cell or not line.endswith(": "):
            line += f"{cell}," if cell else "; "
    return line


def _pieces(line: str, names: GasNames) -> Iterator[tuple[Meaning | None, str, str]]:
    """Yield the keys of a line, each with its meaning and the text that follows it."""
    meaning, key, start = None, "", 0
    for found in [*_KEY.finditer(line), None]:
        end, its_meaning, its_key = len(line), None, ""
        if found:
            its_meaning, its_key = _key_in(found[1].strip())
            # The colon in H2:4 is within a value.
            if not its_meaning and any(map(names.is_name, words_of(its_key)[-1:])):
                continue
            end = found.start() + found[1].rindex(its_key)
        value, *others = line[start:end].split(";")
        yield meaning, key, _trimmed(value)
        yield from ((None, "", _trimmed(text)) for text in others)
        meaning, key, start = its_meaning, its_key, found.end() if found else 0


def _key_in(text: str) -> tuple[Meaning | None, str]:
    """Return the meaning of the last words before a colon, and those words."""
    starts = [word.start() for word in re.finditer(r"(?<![^\s(])[^\s(]", text)]
    for start in starts[-5:]:
        before, key = text[:start].split(), text[start:]
        # "Old mixture" and "driver gas" are not the test gas, but "295 K p1" is two things.
        is_apart = not before or _BEFORE_A_KEY.fullmatch(before[-1])
        is_apart = (
            is_apart or before[-1] == "(" or re.search(r"\d", "".join(before[-2:]))
        )
        if is_apart and (meaning := _meaning(key)):
            return meaning, key
    return None, text


def _meaning(key: str) -> Meaning | None:
    meaning = usual_meaning(_LABEL.sub(r"\1", key))
    is_sure = meaning and meaning.unit and meaning.rank <= Rank.LOOSE
    return (
        meaning
        if is_sure and meaning and meaning.quantity in _NUMERIC + _WORDED
        else None
    )


def _trimmed(value: str) -> str:
    value = re.sub(r"(?:\b(?:at|with|and)\b|[\s,(.])+$", "", value.strip(" ,"))
    return value if "(" in value else value.rstrip(")")
