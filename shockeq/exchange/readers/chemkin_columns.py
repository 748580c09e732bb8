"""Putting the fields of a Chemkin thermo entry back in their columns."""

import re

from shockeq.exchange.readers.fields import number
from shockeq.library.elements import elements

PAIR = r"\s*([A-Za-z]{1,2})\s*(-?\d+\.?\d*)"  # an element and its count

# The phase in about column 45, the lowest and highest temperatures, and what follows.
_TAIL = re.compile(
    r"(.{42,46}?)(?<![A-Z])([GSLC]) *(\d+\.?\d*) +(\d+\.?\d*)(?![\d.])(.*)", re.I
)
_FIELD = re.compile(r"([A-Za-z][A-Za-z ]) *(-?[\d.]+)|[0 .]*")
# An exponent of two digits ends a number, whatever its width.
_COEFFICIENT = r"[-+]?\d?\.\d{1,9}[DdEe][-+ ]\d\d"


def realigned(lines: list[str]) -> list[str]:
    """Return an entry's lines as the format has them, where they have but one reading."""
    head, *body = lines
    return [_head(head), *map(_coefficients, body)]


def _head(line: str) -> str:
    if not (found := _TAIL.fullmatch(line)):
        return line
    before, phase, low, high, rest = found.groups()
    if re.match(r".{8}[A-Za-z] {4}", rest):  # a letter with no count is no element
        rest = f"{rest[:8]} {rest[9:]}"
    start, pairs = _composition(before)
    # Beyond column 80 a count may have any width.
    counts = " ".join(f"{symbol} {count}" for symbol, count in pairs)
    name = before[: min(start, 24)]
    return f"{name:44}{phase}{low:>10}{high:>10}{rest:15.13}{counts}"


def _composition(text: str) -> tuple[int, list[tuple[str, str]]]:
    """Return where the elements start in the `text` before the phase, and their counts."""
    for start in (24, 25, 23, 26, 22):
        fields = [_FIELD.fullmatch(one) for one in re.findall(".{1,5}", text[start:])]
        if all(fields) and not text[24:start].strip():
            pairs = [(one[1].strip(), one[2]) for one in fields if one and one[1]]
            if _are_elements(pairs):
                return start, pairs
    # Fields of other widths, as a count of four digits needs.
    for start in (24, 23, 22):
        whole = re.fullmatch(rf"(?>{PAIR})+(\s+0)*\s*", text[start:])
        if whole and _are_elements(pairs := re.findall(PAIR, text[start:])):
            return start, pairs
    return 24, []


def _are_elements(pairs: list[tuple[str, str]]) -> bool:
    return all(symbol.capitalize() in ("E", *elements()) for symbol, _ in pairs)


def _coefficients(line: str) -> str:
    if not re.fullmatch(rf"(\s*{_COEFFICIENT}){{4,5}}(\s+[234])?", line):
        return line
    numbers = re.findall(_COEFFICIENT, line)
    return "".join(f"{number(one, ''):15.8E}" for one in numbers)
