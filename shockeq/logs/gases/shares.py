"""A column for each part of the gas: X_H2, O2 (wt%) or p_Ar (torr)."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shockeq.core.errors import InputError
from shockeq.library.mixtures.terms import REST, amount_of
from shockeq.library.names import formula_of
from shockeq.logs.columns import Columns
from shockeq.logs.gases.names import ROUNDING, GasNames
from shockeq.logs.names import Rank, plain_header, unit_in, unit_of
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.numbers import (
    StoredShare,
    number_of,
    split_unit,
    without_error,
)
from shockeq.logs.words import has, is_a_label, words

# In a header, these stand for the gases that other columns name, and for the whole.
ROLES = FUEL, OXIDIZER, DILUENT = "fuel", "oxidizer", "balance"
TOTAL = "total"

_MEASURES = "mole", "mass", "pressure"
_PREFIXES = {"x": "", "\u03c7": "", "y": "mass", "w": "mass", "p": "pressure"}
_PER = re.compile(r"(?i)%|(?<![a-z])(?:pct|per ?cent|pp[mb](?=[vw]?(?![a-z])))")
_LAST_WORD = re.compile(r"[ _(\[/,][^ _()\[\]/,]+[)\]]?$")
_A_GAUGE = re.compile(r"(?i)p[a-z]{0,3}\d?")  # P2 is no phosphorus
_AN_AMOUNT = re.compile(rf"[<>~\s]*[.,]?\d|(?:trace|{REST.pattern})$", re.IGNORECASE)


class Share(NamedTuple):
    """How much a row has of one gas. Of a whole column, it is what a 1 in it stands for.

    Attributes:
        gas: a name, a line that gives a mixture, or FUEL or the like.
        measure: "mole", "mass", "pressure", or "" for that which the log states.
        value: a fraction, or Pa. It is NaN for the rest.
        is_bare: whether nothing tells its unit.
    """

    header: str
    gas: str
    measure: str
    value: float
    is_bare: bool = False

    def in_cell(self, cell: str, mark: str | None) -> "Share":
        """Return the share in a cell of this column. The cell's own unit wins."""
        if isinstance(cell, StoredShare):
            return Share(*self[:3], float(cell))
        if REST.fullmatch(cell):
            return Share(*self[:3], math.nan)
        digits, unit = split_unit(without_error(cell))
        if (number := number_of(digits, mark)) >= 0:
            if not unit:
                return self._replace(value=number * self.value)
            if amount := amount_of(f"{number!r} {unit}"):
                return Share(*self[:2], measure_in(unit) or self.measure, amount.value)
            if pressure := unit_of("p1", unit):
                return Share(*self[:2], "pressure", pressure.in_si(number))
        raise InputError(f"{self.header}: '{cell:.20}' is no share")


def measure_in(text: str, measures: Sequence[str] = _MEASURES) -> str:
    """Return the first of the `measures` that a text has a word for, or nothing."""
    return next((one for one in measures if has(text, one)), "")


def is_a_unit(heading: str) -> bool:
    """Tell whether a text says only how shares are given, as "Mass fraction" does."""
    name, measure, scale = _parsed(heading)
    return bool(measure or scale) and not name


def share_columns(columns: Columns, names: GasNames) -> list[Share]:
    """Return the columns whose headers say that they hold a part of a gas."""
    log, found = columns.log, []
    for header in columns.considered:
        meaning = columns.meanings.get(header)
        share = _column(header, names.among(log.columns), log)
        if meaning and meaning.quantity == "x":
            share = share or Share(header, "", "", 0)
            scale = meaning.unit.scale if meaning.unit and meaning.rest else share.value
            found.append(Share(header, meaning.part, share.measure, scale))
        elif share and not (meaning and meaning.unit and meaning.rank < Rank.DOUBTFUL):
            has_amounts = any(map(_AN_AMOUNT.match, set(log.cells(header))))
            found += [share] * (has_amounts and not is_a_label(header))
    known = [one for one in found if one.gas in ROLES or names.is_name(one.gas)]
    partials = [columns.place(one.header) for one in known if one.measure == "pressure"]

    def counts(share: Share) -> bool:
        """Tell whether a total or an unknown name stands where it must be of the gas."""
        if share.measure != "pressure":
            return share.gas != TOTAL and bool(known or columns.all_of("x"))
        distances = (abs(columns.place(share.header) - place) for place in partials)
        return any(share.gas == TOTAL or distance < 2 for distance in distances)

    return list(_scaled(list(filter(counts, found)), log))


def _column(header: str, names: GasNames, log: Log) -> Share | None:
    """Return what a header says of a share, if it is that of one. An unknown unit is 0."""
    text = re.sub(r"^[xX]_?[fF]\b", "x_fuel", plain_header(header)[:80])
    name, measure, scale = _parsed(text)
    says_share = name != _trimmed(text) or text.endswith(("(-)", "[-]"))
    if prefixed := _prefixed(name, names):
        name, measure, says_share = prefixed[0], measure or prefixed[1], True
    if not (role := _role(name)):
        name = _trimmed(words("kinds_of_part").sub(" ", name)) or name
    is_nitric_oxide = name == "NO" and header != next(iter(log.columns))
    is_a_gas = role or is_nitric_oxide or names.is_gas(name)
    is_a_species = says_share and len(name) > 1 and names.is_name(name)
    # A percentage of something unknown must count, and fail its rows.
    is_a_word = name and " " not in name and not has(name, "of_the_gas")
    is_unknown = is_a_word and (scale or (prefixed and not measure))
    is_a_gauge = measure == "pressure" and _A_GAUGE.fullmatch(name)
    is_a_part = is_a_gas or ((is_a_species or is_unknown) and not is_a_gauge)
    if not is_a_part or has(text, "not_of_the_whole"):
        return None
    is_bare = not scale and (measure == "pressure" or not says_share)
    return Share(header, role or name, measure, scale, is_bare)


def _prefixed(name: str, names: GasNames) -> tuple[str, str] | None:
    """Return the gas and the measure of X_H2 or the like. PO2 is a partial pressure."""
    if found := re.fullmatch(r"(?i)(?:pp(?=[_ (])|[x\u03c7ywp])(.+)", name):
        gas = _trimmed(found[1])
        is_parted = gas != found[1] and (names.is_name(gas) or formula_of(gas))
        if is_parted or names.is_gas(gas) or _role(gas) or name[:2].lower() == "x_":
            return gas, _PREFIXES[name[0].lower()]
    return None


def _parsed(text: str) -> tuple[str, str, float]:
    """Return a header without its words on shares, and their measure and unit, or 0."""
    measure, scale = measure_in(text), 0.0
    if found := _PER.search(text):
        scale = {"ppm": 1e-6, "ppb": 1e-9}.get(found[0].lower(), 0.01)
    elif unit := unit_in("p1", text):
        text, measure, scale = _LAST_WORD.sub("", text), "pressure", unit.scale
    name = _PER.sub(" ", words(*_MEASURES, "fillers").sub(" ", text))
    return _trimmed(name), measure, scale


def _role(name: str) -> str:
    return next((r for r in (*ROLES, TOTAL) if name and words(r).fullmatch(name)), "")


def _trimmed(name: str) -> str:
    """Return a name without the empty brackets and the signs that words have left."""
    name = re.sub(r"[(\[{][ ._/,-]*[)\]}]", "", name).strip(" ._/,-$")
    return name[1:-1].strip() if re.fullmatch(r"[(\[{].*[)\]}]", name) else name


def _scaled(found: Sequence[Share], log: Log) -> Iterator[Share]:
    """Yield the columns. Those with no unit are in percent if any of their kind must be."""
    bare = [one for one in found if not one.value and one.measure != "pressure"]
    above_1 = {o.measure for o in bare if (log.values(o.header) > 1 + ROUNDING).any()}
    for one in found:
        if one in bare and one.measure in above_1:
            # A dilution of 3.76 is no percentage.
            yield one._replace(value=0.01, is_bare=one.is_bare and one.gas == DILUENT)
        else:
            yield one._replace(value=one.value or 1.0)
