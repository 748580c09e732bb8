"""The names that laboratories give to the columns of a shot log."""

import re
from collections.abc import Iterator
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


class _Name(NamedTuple):
    """A name holds one of the `nouns` and one of the `marks`, and may hold `others`."""

    quantity: str
    rank: Rank
    nouns: str
    marks: str
    others: str = ""


_T, _P = "t temp temperature", "p pres press pressure"
_V = "u v w vel velocity speed"
_FILL = "initial init ini fill filling driven testgas preshock region1 state1"
_GAS = "gas section tube mixture measured absolute abs"
_US = "us vs ws uis vis usw vsw us1 vs1 ws1"
_SHOCK = "shock incident inc primary wave isw"
_OF_A_SHOCK = "1 of the front measured"
_MACH = "mach ms ma m1 ms1 mis"
_ANY_GAS = "gas mix mixture composition driven species medium feed"
_OF_A_GAS = "name type used 1 by mol mole molar vol mass weight wt % fraction fractions"
_BALANCE = "balance diluent bath carrier inert buffer"
_PHI = "phi \u03c6 \u0444 \u00f8 er equivalenceratio equivratio eqratio"
_OXIDIZER = "oxidizer oxidiser oxidant"
_NAMES = (
    _Name("T1", Rank.USUAL, f"{_T} t1", f"{_FILL} t1", f"{_GAS} t0 ti"),
    _Name("T1", Rank.LOOSE, _T, "1 tube wall", f"{_GAS} shock"),
    _Name("T1", Rank.ROOM, f"{_T} t1", "room ambient amb lab"),
    _Name("T1", Rank.DOUBTFUL, _T, "0 i"),
    _Name("p1", Rank.USUAL, f"{_P} p1", f"{_FILL} p1", f"{_GAS} p0 pi"),
    _Name("p1", Rank.LOOSE, _P, "1", _GAS),
    _Name("p1", Rank.DOUBTFUL, _P, "0 i"),
    _Name(
        "us",
        Rank.USUAL,
        f"{_V} {_US}",
        "endwall extrapolated",
        f"{_SHOCK} {_OF_A_SHOCK} at to",
    ),
    _Name(
        "us",
        Rank.LOOSE,
        f"{_V} {_US}",
        f"{_SHOCK} {_US}",
        f"{_OF_A_SHOCK} mean average avg",
    ),
    _Name("us", Rank.DOUBTFUL, "u v", "1 i"),
    _Name(
        "mach",
        Rank.USUAL,
        f"{_MACH} m",
        f"{_MACH} {_SHOCK}",
        f"{_OF_A_SHOCK} number no nr",
    ),
    _Name("mach", Rank.DOUBTFUL, "m", "m"),
    _Name(
        "mixture",
        Rank.USUAL,
        "gas mix mixture composition x",
        "test driven fill initial working",
        f"{_OF_A_GAS} section",
    ),
    _Name(
        "mixture",
        Rank.LOOSE,
        _ANY_GAS,
        _ANY_GAS,
        f"{_OF_A_GAS} log no nr number id label code batch",
    ),
    _Name("balance", Rank.USUAL, _BALANCE, _BALANCE, "gas"),
    _Name("fuel", Rank.USUAL, "fuel", "fuel", "name type gas blend"),
    _Name("oxidizer", Rank.USUAL, _OXIDIZER, _OXIDIZER, "name type gas"),
    _Name("basis", Rank.USUAL, "basis", "basis", "composition"),
    _Name("T5", Rank.USUAL, f"{_T} t5", "5 t5 reflected", "shock postshock"),
    _Name("p5", Rank.USUAL, f"{_P} p5", "5 p5 reflected", "shock postshock"),
    _Name(
        "dp5_dt", Rank.USUAL, "dpdt dp5dt dlnpdt", "dpdt dp5dt dlnpdt", "p p5 facility"
    ),
    _Name("dp5_dt", Rank.USUAL, f"{_P} p5", "rise", "rate facility"),
    _Name("phi", Rank.USUAL, _PHI, _PHI),
)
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
    for spelling in (
        text,
        plain,
        re.sub(r"(?i)(?<=\w)[ ,()\]]*a(bs\.?|bsolute)?$", "", plain),
    ):
        try:
            return UNITS[quantity].find(spelling)
        except InputError:
            continue
    return None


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
    text = plain_header(header)
    first = None
    for meaning in _meanings(text):
        if meaning.unit:
            return meaning
        first = first or meaning
    return first


def _meanings(text: str) -> Iterator[Meaning]:
    if found := _STANDARD.fullmatch(text):
        quantity = "dt" if found[2] else found[1].lower().replace("t1", "T1")
        yield meaning_as(quantity, Rank.STANDARD, bare_unit(found[3] or ""), found[2])
    if len(text) <= _LONGEST:
        for word in _UNCERTAINTY.finditer(text):
            for one in _named_in(
                f"{text[: word.start()]} {text[word.end() :]}".strip()
            ):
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
        for one in _NAMES:
            if _fits(one, key):
                yield meaning_as(one.quantity, one.rank, rest)
        # With no unit, T2 is a temperature and PCB2 may be anything.
        is_time = unit_of("t", rest) if rest else not re.match(r"T[ _]?\d", name)
        if (found := _INTERVAL.fullmatch(key)) and (is_time or not found[2]):
            number = "".join(filter(None, found.groups()))
            yield meaning_as("dt", Rank.USUAL, rest, number)
        elif (found := _ARRIVAL.fullmatch(key)) and is_time and (rest or found[1]):
            yield meaning_as("t", Rank.USUAL, rest, found[2])


def _fits(name: _Name, key: str) -> bool:
    nouns, marks, known = _word_sets(name)
    return any(words & nouns and words & marks for words in _as_words(key, known))


@lru_cache
def _word_sets(name: _Name) -> tuple[frozenset[str], ...]:
    nouns, marks, others = (frozenset(words.split()) for words in name[2:])
    return nouns, marks, nouns | marks | others


def _as_words(key: str, known: frozenset[str]) -> Iterator[set[str]]:
    """Yield each way to read run-together letters as `known` words, none used twice."""
    if not key:
        yield set()
    for word in filter(key.startswith, known):
        for words in _as_words(key[len(word) :], known - {word}):
            yield words | {word}
