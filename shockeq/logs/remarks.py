"""What the remarks of a log say of the shots below them, as further columns.

"T1 = 295 K" becomes a column `T1 (above)`, and a sentence that may speak of the gas becomes
`remark (above)`. So they are read as any column is, and a reduced log keeps them.
"""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, product

import numpy as np

from shockeq.core.arrays import Texts
from shockeq.logs.gases.claims import may_speak
from shockeq.logs.gases.names import GasNames, words_of
from shockeq.logs.gases.shares import is_a_unit, measure_in
from shockeq.logs.names import (
    ABOVE,
    OF_THE_GAS,
    Meaning,
    Rank,
    bare_unit,
    unit_of,
    usual_meaning,
)
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.numbers import without_error
from shockeq.logs.tables.rows import Row
from shockeq.logs.words import has, is_a_label, is_of_another, words

_REMARK = "remark"
_NUMERIC = ("T1", "p1", "phi", "dp5_dt", "sigma_T1", "sigma_p1", "sigma_us")
_WORDED = ("mixture", "fuel", "oxidizer", "balance")
_KEY = re.compile(r"([^,;:=]*)[:=]")
_LABEL = re.compile(r"(?i)(mix(?:ture)?|gas)[ #]+(?:\d+|[A-Z])$")
_NUMBER = re.compile(r"[~ ]*([-+]?[\d.,]*\d(?:e[-+]?\d+)?)")
_ANOTHER_NUMBER = re.compile(r"(?:or|to|and|x|[^\w(])*\d(?![\d.]* ?(?:%|pp))")


def under_heading(heading: str, header: str, names: GasNames) -> str:
    """Return a header with the heading above it, if that changes what it means."""
    meaning, joined = usual_meaning(header), f"{heading} {header}"
    quantity, unit = meaning.quantity if meaning else "", bare_unit(heading)
    if meaning and not meaning.rest and unit and unit_of(quantity, unit):
        return f"{header} ({unit})"
    if has(heading, "other_gases") and not has(joined, "test_gas", "comments"):
        if quantity in ("T1", "p1"):
            return header if "1" in header else joined
        is_harmless = quantity not in OF_THE_GAS and (meaning or is_a_label(header))
        return header if is_harmless else joined
    together = usual_meaning(joined)  # as "Driven" and "Pressure (torr)" are
    if not meaning and together and together.unit and has(heading, "test_gas"):
        return joined
    is_a_share = is_a_unit(heading) and (names.is_gas(header) or header == "NO")
    return f"{header} {heading}" if is_a_share else header


def said_in(row: Row, names: GasNames) -> list[tuple[str, str]]:
    """Return the quantities that a remark gives, each with its text."""
    said = []
    for meaning, key, value in _pieces(_line(row.cells), names):
        text = f"{key}: {value}".strip(": ")
        basis = measure_in(text, ("mass", "mole"))
        if basis and not re.search(r"\w", words(basis, "of_a_basis").sub("", text)):
            said.append(("basis", basis))
        elif meaning and meaning.quantity in _WORDED and value:
            said.append((meaning.quantity, value + " by mass" * has(key, "mass")))
        elif meaning and value:
            number, text = _number_in(value, meaning)
            said.append((meaning.quantity, number))
            said += [(_REMARK, text)] * may_speak(text, names)
        elif not is_of_another(key):
            said += [(_REMARK, text)] * may_speak(text, names)
            # "p1 halved" is no number, and so ends what was stated before.
            changed = () if is_of_another(text) else ("T1", "p1")
            said += [(name, text) for name in changed if has(text, name)]
    return said


def _number_in(value: str, meaning: Meaning) -> tuple[str, str]:
    """Return the number and unit that a value starts with, as a cell, and the rest.

    What is not one number stays whole, and so fails its rows.
    """
    if found := _NUMBER.match(plain := without_error(value)):
        after = plain[found.end() :].replace(",", " ").split()
        for size in (2, 1, 0):
            unit, rest = bare_unit(" ".join(after[:size])), " ".join(after[size:])
            is_sure = unit or meaning.rest or not rest or meaning.quantity == "phi"
            is_sure = is_sure and not _ANOTHER_NUMBER.match(rest)
            if is_sure and unit_of(meaning.quantity, unit):
                return f"{found[1]} {unit or meaning.rest}".strip(), rest
    return value, ""


def with_remarks(log: Log, names: GasNames) -> Log:
    """Return a log whose columns hold what its remarks say."""
    stated = _stated(log, names)
    # A comment such as "p1 = 50 torr" leaves its row with two values, and so fails it.
    comments = (log.texts(header) for header in log.columns if has(header, "comments"))
    for texts, name in product(comments, stated.keys() & {"T1", "p1"}):
        for row, text in enumerate(texts):
            if "=" in text and has(text, name):
                stated[name][row] = _joined([stated[name][row], text])
    columns = dict(log.columns)
    for quantity, cells in stated.items():
        columns |= _placed(log, quantity, cells)
    return replace(log, columns=columns)


def _stated(log: Log, names: GasNames) -> dict[str, Texts]:
    """Return what the remarks say of each quantity, for each shot."""
    numbers = [row.number for row in log.table.rows]
    starts: dict[str, dict[int, list[str]]] = {}  # by quantity, and by the first shot
    everywhere: dict[str, list[str]] = {}
    held: list[str] = []
    blocks = groupby(sorted(log.remarks), lambda row: bisect(numbers, row.number))
    for first, block in blocks:
        texts: dict[str, list[str]] = {}
        is_a_footnote = first == log.rows  # which may be of any shot
        for quantity, text in (one for row in block for one in said_in(row, names)):
            is_wordy = quantity in _NUMERIC and not _NUMBER.match(text)
            if is_wordy and (is_a_footnote or quantity not in starts):
                continue  # a legend, such as "T1: initial temperature"
            looks_back = quantity == _REMARK and has(text, "looking_back")
            if not (is_a_footnote or looks_back):
                texts.setdefault(quantity, []).append(text)
            elif quantity not in _NUMERIC:
                text = f"{quantity}: {text}".removeprefix(f"{_REMARK}: ")
                everywhere.setdefault(_REMARK, []).append(text)
            elif quantity in starts:
                everywhere.setdefault(quantity, []).append(text)
        # A remark holds until the gas is stated again, and that answers a mere "New mixture".
        new = texts.get(_REMARK, [])
        if "mixture" in texts:
            held, new = [], [text for text in new if not _is_vague(text, names)]
        texts[_REMARK] = held = list(dict.fromkeys([*held, *new]))
        for quantity, its in texts.items():
            starts.setdefault(quantity, {0: []})[first] = its
    stated = {}
    for quantity, by_first in starts.items():
        more = everywhere.get(quantity, [])
        cells = np.array([_joined(its + more) for its in by_first.values()], object)
        stated[quantity] = cells.repeat(np.diff([*by_first, log.rows]))
    return stated


def _joined(texts: Sequence[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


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
        is_apart = not before or words("before_a_key").fullmatch(before[-1])
        is_apart = is_apart or re.search(r"\d|\($", "".join(before[-2:]))
        if is_apart and (meaning := _meaning(key)):
            return meaning, key
    return None, text


def _meaning(key: str) -> Meaning | None:
    meaning = usual_meaning(_LABEL.sub(r"\1", key))
    if meaning and meaning.unit and meaning.rank <= Rank.LOOSE:
        return meaning if meaning.quantity in _NUMERIC + _WORDED else None
    return None


def _trimmed(value: str) -> str:
    value = re.sub(r"(?:\b(?:at|with|and)\b|[\s,(.])+$", "", value.strip(" ,"))
    return value if "(" in value else value.rstrip(")")
