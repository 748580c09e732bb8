"""The fields that several formats have: Fortran's numbers, formulas and remarks."""

import math
import re
from collections.abc import Iterable

from shockeq.core.errors import InputError
from shockeq.exchange.readers.entries import Unsupported
from shockeq.library.elements import elements
from shockeq.library.records import Formula
from shockeq.library.species_file import COUNT_DECIMALS

NUMBER = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[DE]([-+ ]?\d+))?", re.I)


def number(text: str, what: str) -> float:
    """Return a finite number, in Fortran's spellings too: 1.5D+03 and 1.5E 03."""
    found = NUMBER.fullmatch(text.strip())
    value = float(f"{found[1]}e{(found[2] or '0').strip()}") if found else math.nan
    if not math.isfinite(value):
        raise InputError(f"{what}: expected a number, not '{text.strip():.30}'")
    return value


def fixed_numbers(line: str, width: int, places: Iterable[int]) -> list[float]:
    """Return the coefficients in some fields of a line, each `width` columns wide."""
    spans = [(place * width, (place + 1) * width) for place in places]
    if not all(_is_whole(line, start, end) for start, end in spans):
        raise InputError(f"expected coefficients {width} columns wide: {line:.80}")
    return [number(line[start:end], "a coefficient") for start, end in spans]


def _is_whole(line: str, start: int, end: int) -> bool:
    """Tell whether a number fits its columns. Cut short, it may still look like a number."""
    field, following = line[start:end], line[end : 2 * end - start]
    if re.search(r"[DE][-+ ]?\d\d\s*$", field.upper()):
        return True
    if len(line) < end or not NUMBER.fullmatch(field.strip()):
        return False
    touches = not field.endswith(" ") and following[:1].strip()
    is_next = "." in following and NUMBER.fullmatch(following.strip())
    return not touches or bool(is_next)


def formula_from(counts: Iterable[tuple[str, str]], condensed: bool = False) -> Formula:
    """Return the formula of pairs of a symbol and a count. E counts electrons.

    Only a `condensed` species may have fractions of atoms.
    """
    atoms: dict[str, float] = {}
    charge = 0
    for given, text in counts:
        given = given.strip()
        symbol = given.capitalize()
        if not symbol.strip("0") and not text.strip(" 0."):
            continue
        count = number(text, f"the count of {symbol or 'an element':.20}")
        if count == 0:
            continue
        if symbol != "E" and symbol not in elements():
            raise Unsupported(f"'{given:.20}' is not an element that shockeq has")
        if count != round(count) and (symbol == "E" or not condensed):
            raise Unsupported("a blend, with no whole number of atoms")
        if abs(count) > 9999 or (count < 0 and symbol != "E"):
            raise InputError(f"the count of {symbol} cannot be {count:g}")
        if symbol == "E":
            charge -= round(count)
        else:
            total = round(atoms.get(symbol, 0) + count, COUNT_DECIMALS)
            atoms[symbol] = int(total) if total.is_integer() else total
    if not atoms and charge != -1:
        raise InputError("no atoms are given")
    return atoms, charge


def remark_in(head: str) -> str:
    """Return the words that follow a label closely, in the 18 columns of the name."""
    found = re.match(r"\s*\S+ {1,2}(\S*[A-Za-z]{3}.*)", head[:18])
    return found[1].strip() if found else ""
