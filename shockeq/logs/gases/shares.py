"""A column for each part of the gas: X_H2, O2 (wt%) or p_Ar (torr)."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shockeq.core.errors import InputError
from shockeq.library.mixtures.terms import REST, amount_of
from shockeq.library.names import formula_of
from shockeq.logs.columns import Columns
from shockeq.logs.gases.words import GAS_WORDS, ROUNDING, GasNames, any_of, is_a_label
from shockeq.logs.names import Rank, plain_header, unit_of
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.numbers import StoredShare, number_of, split_unit

# In a header, these stand for the gases that other columns name.
FUEL, OXIDIZER, DILUENT, TOTAL = "fuel", "oxidizer", "balance", "total"
_ROLES = {
    FUEL: any_of("fuel"),
    OXIDIZER: any_of("oxidi[sz]er oxidant ox"),
    DILUENT: any_of("(?:diluent|balance|bath|inert|carrier)(?:~gas)? dilution"),
    TOTAL: any_of("(?:total|tot|sum|mix|mixture|mixing|tank|~)+"),
}
_MEASURES = {
    "mole": any_of("mole? molar vol volume v/v ppmv ppbv"),
    "mass": any_of("mass weight wt w/w m/m ppmw ppbw"),
    "pressure": any_of("partial press pressure"),
}
_PREFIXES = {"x": "", "\u03c7": "", "y": "mass", "w": "mass", "p": "pressure"}
_FILLERS = any_of("fraction frac frc conc concentration content share of by in initial")
_PART_OF_WHOLE = re.compile(
    r"(?i)%|(?<![a-z])(?:pct|per ?cent|pp[mb](?=[vw]?(?![a-z])))"
)
_AT_THE_END = re.compile(r"[ _(\[/,]([^ _()\[\]/,]+)[)\]]?$")
_KINDS_OF_PART = any_of("seed tracer additive added fuel diluent dilution oxidi[sz]er")


class Share(NamedTuple):
    """How much a row has of one gas, and the column that says so.

    Attributes:
        gas: a name, a line that gives a mixture, or FUEL or the like.
        measure: "mole", "mass", "pressure", or "" for that which the log states.
        value: a fraction, or Pa. It is NaN for the rest.
        is_bare: whether nothing tells if it was a fraction or a percentage.
    """

    header: str
    gas: str
    measure: str
    value: float
    is_bare: bool = False


class ShareColumn(NamedTuple):
    """A column of shares. Its bare numbers are in the unit `scale`, if that is known."""

    header: str
    gas: str
    measure: str
    scale: float | None
    is_bare: bool = False

    def share(self, cell: str, mark: str | None) -> Share:
        """Return the share in a cell, whose own unit wins."""
        if isinstance(cell, StoredShare):
            return Share(*self[:3], float(cell))
        if REST.fullmatch(cell):
            return Share(*self[:3], math.nan)
        digits, unit = split_unit(cell)
        if (number := number_of(digits, mark)) >= 0:
            if not unit:
                return Share(*self[:3], number * (self.scale or 1), self.is_bare)
            if amount := amount_of(f"{number!r} {unit}"):
                measure = amount.basis.replace("volume", "mole") or self.measure
                return Share(*self[:2], measure, amount.value)
            if pressure := unit_of("p1", unit):
                return Share(*self[:2], "pressure", pressure.in_si(number))
        raise InputError(f"{self.header}: '{cell:.20}' is no share")


def share_columns(columns: Columns, names: GasNames) -> list[ShareColumn]:
    """Return the columns whose headers say that they hold a part of a gas."""
    log, found = columns.log, []
    for header in columns.considered:
        meaning = columns.meanings.get(header)
        if meaning and meaning.quantity == "x":
            own = _column(header, names, log) or ShareColumn(header, "", "", None)
            scale = meaning.unit.scale if meaning.unit and meaning.rest else own.scale
            found.append(own._replace(gas=meaning.part, scale=scale, is_bare=False))
        elif not (meaning and meaning.unit and meaning.rank < Rank.DOUBTFUL):
            its = None if is_a_label(header) else _column(header, names, log)
            if its and any(map(_has_an_amount, set(log.cells(header)))):
                found.append(its)
    # Alone, a percentage of something unknown is only a doubt. Beside others it is a part.
    gases = (one.gas for one in found if one.gas != TOTAL)
    has_a_gas = any(gas in _ROLES or names.is_name(gas) for gas in gases)
    return list(_scaled(found, log)) if has_a_gas or columns.all_of("x") else []


def _has_an_amount(cell: str) -> bool:
    return bool(
        REST.fullmatch(cell) or re.match(r"[<>~\s]*[.,]?\d", cell) or cell == "trace"
    )


def _column(header: str, names: GasNames, log: Log) -> ShareColumn | None:
    """Return what a header says of a share, if it is that of one."""
    text = re.sub(r"^[xX]_?[fF]\b", "x_fuel", plain_header(header)[:80])
    measure = next((one for one, word in _MEASURES.items() if word.search(text)), "")
    scale = None
    if found := _PART_OF_WHOLE.search(text):
        scale = {"ppm": 1e-6, "ppb": 1e-9}.get(found[0].lower(), 0.01)
    elif (found := _AT_THE_END.search(text)) and (unit := unit_of("p1", found[1])):
        text, measure, scale = text[: found.start()], "pressure", unit.scale
    name = text.replace("(-)", "").replace("[-]", "")
    for words in (*_MEASURES.values(), _PART_OF_WHOLE, _FILLERS):
        name = words.sub(" ", name)
    says_share = bool(measure or scale or name != text)
    name = _trimmed(name)
    # PO2 is a partial pressure sooner than a species.
    prefix, rest = _PREFIXES.get(name[:1].lower()), _trimmed(name[1:])
    if name[:2].lower() == "pp" and rest[1:2] in "_ (":
        rest = _trimmed(name[2:])
    if prefix is not None and rest:
        is_parted = not name[1].isalnum() and (names.is_name(rest) or formula_of(rest))
        if is_parted or names.is_gas(rest) or _role(rest) or name[:2].lower() == "x_":
            name, measure, says_share = rest, measure or prefix, True
    if role := _role(name):
        if role == TOTAL and measure != "pressure":
            return None
        return ShareColumn(header, role, measure, scale, not says_share)
    name = _trimmed(_KINDS_OF_PART.sub(" ", name)) or name
    is_known = names.is_name(name) and len(name) > 1
    is_nitric_oxide = name == "NO" and header != next(iter(log.columns))
    if is_nitric_oxide or names.is_gas(name, log.columns) or (says_share and is_known):
        return ShareColumn(header, name, measure, scale, not says_share)
    # A percentage of something unknown must count, and fail its rows.
    is_share = says_share and measure != "pressure" and (scale or prefix == "")
    is_share = is_share and not GAS_WORDS.search(name)
    return ShareColumn(header, name, measure, scale) if is_share and name else None


def _role(name: str) -> str:
    return next((r for r, word in _ROLES.items() if name and word.fullmatch(name)), "")


def _trimmed(name: str) -> str:
    """Return a name without the empty brackets and the signs that words have left."""
    name = re.sub(r"[(\[{][ ._/,-]*[)\]}]", "", name).strip(" ._/,-$")
    return name[1:-1].strip() if re.fullmatch(r"[(\[{].*[)\]}]", name) else name


def _scaled(found: Sequence[ShareColumn], log: Log) -> Iterator[ShareColumn]:
    """Yield the columns. Those with no unit are in percent if any of their kind must be."""
    bare = [one for one in found if not one.scale and one.measure != "pressure"]
    above_1 = {o.measure for o in bare if (log.values(o.header) > 1 + ROUNDING).any()}
    for one in found:
        log.check(one.header)
        if one in bare and one.measure in above_1:
            # A dilution of 3.76 is no percentage.
            one = one._replace(scale=0.01, is_bare=one.is_bare and one.gas == DILUENT)
        yield one
