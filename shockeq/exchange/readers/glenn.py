"""Reading NASA Glenn's thermo.inp: McBride, Zehe and Gordon, NASA TP-2002-211556."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from shockeq.core.constants import STANDARD_PRESSURE
from shockeq.core.errors import InputError
from shockeq.exchange.readers import fields
from shockeq.exchange.readers.entries import FitEntry, Skipped, Unsupported, attempt
from shockeq.exchange.readers.fields import fixed_numbers, formula_from, number
from shockeq.thermo.curves import steps_at

_EXPONENTS = [-2, -1, 0, 1, 2, 3, 4]
# K. NASA Glenn's file of 2021 raised the start of many fits from 200 to 300 K.
_FORMER_START = 200.0
_RAISED_START = 300.0
# Only a name starts in column 1, but for a coefficient or a count of ten ranges or more.
_DATA = re.compile(r"\s|[-+]?(\d*\.\d|\d+\.\s)|\d\d ")

_LATENT = 0.02  # in H/RT. A smaller step is the error of the fits.


def read_glenn(text: str) -> list[FitEntry | Skipped]:
    """Return the entries of a file, whose fits are at 1 bar."""
    return glenn_entries(enumerate(text.split("\n"), 1))


def glenn_entries(numbered: Iterable[tuple[int, str]]) -> list[FitEntry | Skipped]:
    """Return the entries of some lines, regrouped so that each phase is one entry."""
    entries: list[FitEntry | Skipped] = []
    for start, lines, product in _blocks(numbered):
        read = partial(_entry, lines, product)
        entries.append(attempt(lines[0].split()[0], f"line {start}: ", read))
        match entries[-2:]:
            case [FitEntry() as below, FitEntry() as above] if _meet(below, above):
                entries[-2:] = _regrouped(below, above)
    return entries


def _blocks(
    numbered: Iterable[tuple[int, str]],
) -> Iterator[tuple[int, list[str], bool]]:
    """Yield each entry's line number, its lines, and whether it may be a product."""
    start, product = 0, True
    lines: list[str] = []
    for place, line in [*numbered, (0, "END")]:
        if not line.strip() or line.lstrip().startswith(("!", "#")):
            continue
        words = line.upper().split()
        keyword = words[0] in ("THERMO", "END")
        if _DATA.match(line) and not keyword:
            if lines:
                lines.append(line)
            continue
        if lines:
            yield start, lines, product
        start, lines = place, [] if keyword else [line]
        product = product and words[:2] != ["END", "PRODUCTS"]


def _entry(lines: list[str], product: bool) -> FitEntry:
    if len(lines) < 2:
        raise InputError("no data follow the name")
    head, body = lines[1], lines[2:]
    condensed = bool(number(head[50:52], "the phase, in columns 51 and 52"))
    count = number(head[:2], "the count of ranges")
    if count == 0 and not condensed:
        raise Unsupported("a gas with no fit")
    counts = ((head[at : at + 2], head[at + 2 : at + 8]) for at in range(10, 50, 8))
    entry = partial(
        FitEntry,
        label=lines[0].split()[0],
        remark=fields.remark_in(lines[0]),
        formula=formula_from(counts, condensed),
        pressure=STANDARD_PRESSURE,
        comment=" ".join([*lines[0].split()[1:], *head[3:9].split()]),
        feed_only=not product or count == 0,
        condensed=condensed,
    )
    if count == 0:
        if len(body) != 1:
            raise InputError(f"a reactant with no fit needs 1 line, not {len(body)}")
        return entry(
            joins=[number(body[0][:11], "a temperature")],
            rows=[],
            assigned_enthalpy=number(head[65:80], "the assigned enthalpy"),
        )
    if len(body) != 3 * count:
        raise InputError(f"{count:g} ranges need {3 * count:g} lines, not {len(body)}")
    H298_minus_H0 = number(body[0][65:80].strip() or "0", "H(298.15) - H(0)")
    joins = _joins(body[::3])
    rows = [
        fixed_numbers(first, 16, range(5)) + fixed_numbers(second, 16, (0, 1, 3, 4))
        for first, second in zip(body[1::3], body[2::3], strict=True)
    ]
    if condensed and joins[0] == _RAISED_START >= joins[1]:
        # Raising the start left a range that ends below it, such as 300 to 298.15 K.
        if len(rows) > 1:
            joins, rows = joins[1:], rows[1:]
        else:
            joins[0] = _FORMER_START
    return entry(joins=joins, rows=rows, H298_minus_H0=H298_minus_H0 or None)


def _joins(lines: list[str]) -> list[float]:
    joins: list[float] = []
    for line in lines:
        low, high = (number(line[at : at + 11], "a temperature") for at in (0, 11))
        exponents = [number(line[at : at + 5], "a power") for at in range(23, 58, 5)]
        if line[22] != "7" or exponents != _EXPONENTS:
            raise InputError("only the seven powers of T from -2 to 4 are read")
        joins = joins or [low]
        if low != (end := joins[-1]):
            raise InputError(f"a range ends at {end:g} K, the next starts at {low:g}")
        joins.append(high)
    return joins


def _meet(below: FitEntry, above: FitEntry) -> bool:
    fitted = all(one.condensed and one.rows for one in (below, above))
    same = below.formula == above.formula
    return fitted and same and below.joins[-1] == above.joins[0]


def _regrouped(below: FitEntry, above: FitEntry) -> list[FitEntry]:
    """Return the phases in two adjacent records, divided where there is a latent heat."""
    joins, seam = [*below.joins, *above.joins[1:]], len(below.rows)
    whole = replace(below, joins=joins, rows=[*below.rows, *above.rows])
    with np.errstate(all="ignore"):
        latent = [abs(steps_at(whole.fit, T).h) > _LATENT for T in joins[seam:-1]]
    if below.label == above.label and latent[0]:
        # SnS(cr) is two crystals. NASA Glenn marks such a pair with a prime elsewhere.
        stem, bracket = above.label.removesuffix(")"), ")" * above.label.endswith(")")
        return [below, replace(above, label=f"{stem}'{bracket}")]
    if below.label == above.label:
        # Fe(a) has a record on either side of its Curie point.
        comments = dict.fromkeys([*below.comment.split("; "), above.comment])
        return [replace(whole, comment="; ".join(comments))]
    # The record of AlN(L) starts with the last range of the solid.
    cut = seam + int(np.argmax(latent))
    return [
        replace(below, joins=joins[: cut + 1], rows=whole.rows[:cut]),
        replace(above, joins=joins[cut:], rows=whole.rows[cut:]),
    ]
