"""The names that laboratories give to the columns of a shot log."""

import re
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from shockeq.core.errors import InputError
from shockeq.core.units import (
    PRESSURE_UNITS,
    RATE_UNITS,
    SPEED_UNITS,
    TEMPERATURE_UNITS,
    TIME_UNITS,
    Unit,
    Units,
    plain_signs,
)
from shockeq.logs.words import COLUMN_NAMES

PERCENT = Unit("%", 0.01)
# The end of the header of a column that was made from remarks.
ABOVE = " (above)"
OF_THE_GAS = "mixture", "fuel", "oxidizer", "balance", "phi", "basis"
_PURE = Units.scaled({"": 1.0, "-": 1.0})
_NUMBERS = {
    "T1": TEMPERATURE_UNITS,
    # Nobody fills a tube to megabars, so a header in capitals can only mean mbar.
    "p1": Units(tuple(one for one in PRESSURE_UNITS.choices if one.name != "Mbar")),
    "us": SPEED_UNITS,
    "mach": _PURE,
}
# The units of each quantity. "dt" is the time between two sensors, and "t" an arrival.
UNITS = {
    **_NUMBERS,
    **{
        f"sigma_{name}": Units((*units.differences.choices, PERCENT))
        for name, units in _NUMBERS.items()
    },
    "T5": TEMPERATURE_UNITS,
    "p5": _NUMBERS["p1"],
    "dp5_dt": RATE_UNITS,
    "at": TIME_UNITS,
    "dt": TIME_UNITS,
    "t": TIME_UNITS,
    "x": Units((*_PURE.choices, PERCENT, Unit("ppm", 1e-6), Unit("ppb", 1e-9))),
    **dict.fromkeys(OF_THE_GAS, _PURE),
}


class Rank(IntEnum):
    """How surely a header means its quantity, the surest first."""

    NAMED = 0  # by the user
    STANDARD = 1  # T1, p1, us, dt1 and mixture
    USUAL = 2
    LOOSE = 3
    ROOM = 4  # a heated tube is warmer than its room
    DOUBTFUL = 5  # T0 and p0 are also those of a nozzle's reservoir


class Meaning(NamedTuple):
    """What a header names.

    Attributes:
        rest: what follows the name, which should be a unit or nothing.
        unit: None where the rest is no known unit, as in "p1 (psig)" and "us_ci95_m_s".
        part: the number of a timer, or the gas of a mole fraction.
    """

    quantity: str
    rank: Rank
    rest: str
    unit: Unit | None
    part: str = ""


_STANDARD = re.compile(
    r"(t1|p1|us|dt(\d{1,2})|mixture)(?:[_ (\[/,\N{DEGREE SIGN}](.*))?", re.IGNORECASE
)
_INTERVAL = re.compile(
    r"(?:d(?:elta)?t(?:ime)?|timer|counter|(?:time)?interval)(\d{0,2})|t(\d)t(\d)"
)
_ARRIVAL = re.compile(
    r"(?=\D)(t|time|at|toa|arrival(?:time)?|timeofarrival)?"
    r"(?:pcb|pt|pzt|sensor|station|gauge|transducer)?(\d{1,2})(?:time|arrival|toa)?"
)
_UNCERTAINTY = re.compile(
    r"(?:sigma|\u03c3|std?[ _.]?dev\.?|std|sd|unc(?:ert(?:ainty)?)?\.?|err(?:or)?|±|\+/?-)"
    r"(?: (?:of|in)\b)?|^u(?=[_(])",
    re.IGNORECASE,
)
_DELAY = re.compile(
    r"(?<![a-z])(tau|\u03c4|idt|t[ _]?i(gn|nd)|(auto)?ign\w*\W*(delay|time)|induction"
    r"|time to ign)|^(measured.)?delay",
    re.IGNORECASE,
)
_NO_DELAY = re.compile(
    r"sigma|\u03c3|std|unc|err|[±%]|\+/?-|vib|relax|trigger|length|(?<![a-z])(ln|log)",
    re.IGNORECASE,
)
_BEFORE_A_UNIT = re.compile(r"(?=[_ (\[/,%\N{DEGREE SIGN}])|(?<=\d)(?=[^\W\d])|$")
_DATA = re.compile(r"^\d|\d\.\d")
_LONGEST = 80


def plain_header(header: str) -> str:
    """Return a header with ordinary signs, single spaces, and no # before it."""
    return " ".join(plain_signs(header[:200]).split()).lstrip("# ")


def bare_unit(text: str) -> str:
    """Return a unit without the brackets around it."""
    return plain_signs(text).strip(" ()[]_,/")


def unit_of(quantity: str, text: str) -> Unit | None:
    """Return the unit that `text` names, if the quantity can have that unit."""
    plain = re.sub(r"(?i)^in[ _]|[ _]per[ _]", " ", text).strip()
    plain = {"mps": "m/s", "pct": "%", "percent": "%"}.get(plain.lower(), plain)
    absolute = re.sub(r"(?i)(?<=\w)[ ,()\]]*a(bs\.?|bsolute)?$", "", plain)
    for spelling in (text, plain, absolute):
        with suppress(InputError):
            return UNITS[quantity].find(spelling)
    return None


def unit_in(quantity: str, header: str) -> Unit | None:
    """Return the unit that a header of any name ends in, if the quantity can have it."""
    rests = (rest for _, rest in splits(plain_header(header)) if rest)
    return next(filter(None, (unit_of(quantity, rest) for rest in rests)), None)


def splits(header: str) -> Iterator[tuple[str, str]]:
    """Yield each way to part a header into a name and the rest, the longest name first."""
    places = [found.start() for found in _BEFORE_A_UNIT.finditer(header)]
    for place in reversed(places):
        yield header[:place], bare_unit(header[place:])


@lru_cache(maxsize=4096)
def usual_meaning(header: str) -> Meaning | None:
    """Return the meaning of a header that has one of the usual names, or else None.

    >>> usual_meaning("Initial Pressure (Torr)")[::3]
    ('p1', Unit(name='torr', scale=133.32236842105263, offset=0.0))
    """
    if header.endswith(ABOVE) and (quantity := header.removesuffix(ABOVE)) in UNITS:
        return meaning_as(quantity, Rank.LOOSE, "")
    if _DATA.search(header):
        return None
    meanings = list(_meanings(plain_header(header)))
    return min(meanings, key=lambda one: not one.unit, default=None)


def _meanings(text: str) -> Iterator[Meaning]:
    if found := _STANDARD.fullmatch(text):
        quantity = "dt" if found[2] else found[1].lower().replace("t1", "T1")
        yield meaning_as(quantity, Rank.STANDARD, bare_unit(found[3] or ""), found[2])
    if len(text) <= _LONGEST:
        for word in _UNCERTAINTY.finditer(text):
            name = f"{text[: word.start()]} {text[word.end() :]}".strip()
            for one in _named_in(name):
                if one.quantity in _NUMBERS:
                    yield meaning_as(f"sigma_{one.quantity}", one.rank, one.rest)
        yield from _named_in(text)


def meaning_as(quantity: str, rank: Rank, rest: str, part: str | None = "") -> Meaning:
    """Return the meaning of a name that is followed by `rest`."""
    return Meaning(quantity, rank, rest, unit_of(quantity, rest), part or "")


def is_delay(header: str) -> bool:
    """Tell whether a column holds ignition delays. They are drawn, and change no result."""
    text = plain_header(header)
    return bool(_DELAY.search(text)) and not _NO_DELAY.search(text)


def lone_uncertainty(header: str) -> str | None:
    """Return the rest of a header such as "± (m/s)", which names no quantity."""
    text = re.sub(r"_\d+$", "", plain_header(header))  # as a second one is renamed
    found = _UNCERTAINTY.match(text)
    if not found or re.fullmatch("u|err(or)?", found[0], re.IGNORECASE):
        return None
    return bare_unit(text[found.end() :])


def _named_in(text: str) -> Iterator[Meaning]:
    for name, rest in splits(text):
        key = re.sub(r"[^\w%]|_", "", re.sub("[\u0394\u03b4\u2206]", "d", name)).lower()
        for quantity, rank, (nouns, marks, others) in COLUMN_NAMES:
            readings = _as_words(key, nouns | marks | others)
            if any(words & nouns and words & marks for words in readings):
                yield meaning_as(quantity, Rank[rank], rest)
        # With no unit, T2 is a temperature and PCB2 may be anything.
        is_time = unit_of("t", rest) if rest else not re.match(r"T[ _]?\d", name)
        if (found := _INTERVAL.fullmatch(key)) and (is_time or not found[2]):
            number = "".join(filter(None, found.groups()))
            yield meaning_as("dt", Rank.USUAL, rest, number)
        elif (found := _ARRIVAL.fullmatch(key)) and is_time and (rest or found[1]):
            yield meaning_as("t", Rank.USUAL, rest, found[2])


def _as_words(key: str, known: set[str]) -> Iterator[set[str]]:
    """Yield each way to read run-together letters as `known` words, none used twice."""
    if not key:
        yield set()
    for word in filter(key.startswith, known):
        for words in _as_words(key[len(word) :], known - {word}):
            yield words | {word}
