"""Which column of a log is read for each quantity, and the note that says so."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import Cause, Failure, Failures, no_failures
from shockeq.core.quantities import Quantity
from shockeq.core.units import Unit
from shockeq.logs.headers import HEADER_ROWS
from shockeq.logs.names import (
    UNITS,
    Meaning,
    Rank,
    meaning_as,
    plain_header,
    unit_in,
    unit_of,
)
from shockeq.logs.settings import Settings
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.numbers import is_missing, number_of, readings, split_unit
from shockeq.logs.tables.rows import text_of
from shockeq.logs.words import has, is_of_another

_EXAMPLES = {"T1": "Room (C)", "p1": "Fill (torr)", "us": "Speed (m/s)"}
_P1 = re.compile(r"p[ _]?[15]", re.IGNORECASE)
_SURELY_KELVIN = 250.0  # a heated tube may be at 200 C
_IN_WORDS = {"mach": "the Mach number", "mixture": "the gas"}


class Source(NamedTuple):
    """A column that a quantity can be read from.

    Attributes:
        bare: whether the header names no unit, so that a unit is assumed.
        part: the number of a timer, or the gas of a mole fraction.
        rivals: the other columns of the quantity, which are not read.
    """

    header: str
    quantity: str
    unit: Unit
    rank: Rank
    bare: bool = False
    part: str = ""
    rivals: tuple[str, ...] = ()

    @property
    def is_plain(self) -> bool:
        """Whether the header is so clear that no note need say how it was read."""
        return self.rank is Rank.STANDARD and not self.bare and not self.rivals

    def numbers(self, log: Log) -> Floats:
        """Return the column's values in SI units, or NaN. A cell's own unit wins."""
        log.check(self.header)
        with np.errstate(over="ignore"):
            numbers = self.unit.in_si(log.values(self.header))
        cells, own = log.cells(self.header), {}
        for row in np.flatnonzero(np.isnan(numbers)):
            digits, text = split_unit(cells[row])
            if text and (unit := unit_of(self.quantity, text)):
                own[row] = unit.in_si(number_of(digits, log.decimal_mark))
        if own and self.bare:  # then the unit of the other cells is anybody's guess
            numbers[:] = np.nan
        numbers[list(own)] = list(own.values())
        return numbers

    def bad_cells(self, log: Log, numbers: Floats, domain: Quantity) -> Failures:
        """Return what is wrong with each cell whose number is not in the domain."""
        failures = no_failures(log.rows)
        is_good = (numbers >= domain.low) & (numbers <= domain.high)
        for row in np.flatnonzero(~is_good):
            cell = log.cells(self.header)[row]
            problem = f"'{cell:.20}' is not a number"
            if not np.isnan(numbers[row]):
                problem = domain.complaint(numbers[row]).removesuffix(".")
            elif readings(cell):
                problem = f"'{cell:.20}' has no unit, as the other cells do"
            failures[row] = (
                Failure(Cause.EMPTY_CELL, self.header)
                if is_missing(cell)
                else Failure(Cause.BAD_INPUT, f"{self.header}: {problem}")
            )
        return failures


@dataclass(frozen=True)
class Columns:
    """The columns of a log, by what they hold."""

    log: Log
    settings: Settings

    def place(self, header: str) -> int:
        """Return the index of a column, from the left."""
        return list(self.log.columns).index(header)

    def is_declined(self, quantity: str) -> bool:
        """Tell whether the user has said that no column gives a quantity."""
        keys = (key for key, header in self.settings.named.items() if not header)
        return any(self.log.vocabulary.quantity_of(key)[0] == quantity for key in keys)

    def all_of(self, quantity: str) -> list[Source]:
        """Return the columns that give a quantity in a known unit, the likeliest first."""
        sources = [
            Source(header, quantity, unit, rank, not rest and bool(unit.name), part)
            for header, (_, rank, rest, unit, part) in self._about(quantity).items()
            if unit
        ]
        sources = sorted(sources, key=self._doubts) if sources[1:] else sources
        for header, _, _, rank, *_ in sources[:1]:
            if rank > Rank.STANDARD and f"{header}_2" in self.considered:
                raise InputError(
                    f"{self.log.name} has two columns '{header}'. Say which to read, as "
                    f"in {self.settings.naming(quantity, header + '_2')}."
                )
        return sources

    def best(self, quantity: str) -> Source | None:
        """Return the column that a quantity is read from, if there is such a column."""
        sources = self.all_of(quantity)
        if quantity in ("T1", "p1") and not self._counts_from_zero(quantity):
            sources = [one for one in sources if one.rank is not Rank.DOUBTFUL]
        if not sources:
            return None
        return sources[0]._replace(rivals=tuple(one.header for one in sources[1:]))

    def check_named(self) -> None:
        """Make sure that each header which the user names is there, once and with a unit."""
        for text in self.settings.ignored:
            if _folded(text) not in map(_folded, self.log.columns):
                raise InputError(f"{self.settings.ignoring(text)}: {self._listing()}")
        for key, text in self.settings.named.items():
            found = self._named(key)
            option = self.settings.naming(key, text)
            if text and not found:
                raise InputError(f"{option}: {self._listing()}")
            if len(found) > 1:
                raise InputError(f"{option} could be {' or '.join(found)}")
            for header in found:
                if not self.meanings[header].unit:
                    raise self._bad_unit(key, header)

    def unreadable(self, quantity: str) -> InputError | None:
        """Return the error for a column of numbers that would do, but for its unit."""
        for header, meaning in self._about(quantity).items():
            # "p1 driver (bar)" has a unit, and is another quantity.
            is_another = meaning.rest != "gauge" and unit_in(quantity, header)
            if (
                not (meaning.unit or is_another)
                and meaning.rank is not Rank.DOUBTFUL
                and np.isfinite(self.log.values(header)).any()
            ):
                return self._bad_unit(quantity, header)
        return None

    def lacking(self, quantity: str) -> InputError:
        """Return the error for a quantity that no column gives."""
        other = f"give {self.settings.option(quantity)} for all shots"
        if quantity == "us":
            other = "name a Mach number mach, or timers dt1, dt2 and so on"
        listing = self._listing("The header")
        is_long = self.log.rows + len(self.log.remarks) >= HEADER_ROWS
        if is_long and not self.meanings:
            listing += (
                f". A header beyond the limit of {HEADER_ROWS} rows is not found."
            )
        return self.unreadable(quantity) or InputError(
            f"{self.log.name}: no column gives {quantity}. Name it, as in "
            f"{self.settings.naming(quantity, _EXAMPLES[quantity])}, or {other}. "
            + listing
        )

    @cached_property
    def considered(self) -> list[str]:
        """The headers, less those to be ignored."""
        ignored = set(map(_folded, self.settings.ignored))
        return [header for header in self.log.columns if _folded(header) not in ignored]

    @cached_property
    def meanings(self) -> dict[str, Meaning]:
        """The meaning of each header that names a quantity."""
        vocabulary = self.log.vocabulary
        found = {h: m for h in self.considered if (m := vocabulary.meaning(h))}
        chosen = {h for key in self.settings.named for h in self._named(key)}
        for header, meaning in list(found.items()):
            is_passed_over = meaning.rank is Rank.NAMED and header not in chosen
            if is_passed_over or self._is_one_sensors(header, meaning):
                del found[header]
            elif not meaning.rest and self._needs_a_unit(header, meaning):
                found[header] = meaning._replace(unit=None)
            elif meaning.quantity in ("p1", "p5") and self._is_gauge(header):
                found[header] = meaning._replace(rest="gauge", unit=None)
        if "t1" in found and found["t1"].rank and self._t1_is_a_time(found):
            found["t1"] = meaning_as("t", Rank.USUAL, "", "1")
        return found

    def _needs_a_unit(self, header: str, meaning: Meaning) -> bool:
        """Tell whether a header must name its unit. A bare p1 is in atm, as --p1 is."""
        if meaning.quantity == "T1" and meaning.rank is not Rank.STANDARD:
            return bool((self.log.values(header) < _SURELY_KELVIN).any())
        if meaning.quantity not in ("p1", "p5"):
            return False
        # Nor is it in atm if a remark says "Pressures in torr".
        words = re.findall(r"(?<!\d )\b[A-Za-z]+", " ".join(self._on_units))
        units = {unit_of("p1", word) for word in words} - {None, meaning.unit}
        is_bare = units or not _P1.fullmatch(plain_header(header))
        return bool(is_bare and np.isfinite(self.log.values(header)).any())

    def _is_gauge(self, header: str) -> bool:
        """Tell whether a remark says that a pressure counts from the atmosphere's."""
        said = any(has(text, "gauge") for text in self._on_units)
        return said and not any(has(t, "absolute") for t in (header, *self._on_units))

    @cached_property
    def _on_units(self) -> list[str]:
        """The clauses of the remarks on units, less those on the driver or the like."""
        texts = (t for t in map(text_of, self.log.remarks) if has(t, "on_units"))
        return [one for t in texts for one in t.split(";") if not is_of_another(one)]

    def _is_one_sensors(self, header: str, meaning: Meaning) -> bool:
        """Tell whether the 1 in "Shock speed 1" counts sensors, and not states."""
        later = {"us": "2", "p1": "3", "T1": "3"}.get(meaning.quantity)
        if meaning.rank is not Rank.LOOSE or not later or "1" not in header:
            return False
        return header.replace("1", later, 1) in self.log.columns

    def _t1_is_a_time(self, found: Mapping[str, Meaning]) -> bool:
        """Tell whether the header t1 is the first arrival time, and not T1."""
        others = [one.quantity for h, one in found.items() if h != "t1" and one.unit]
        has_T1 = "T1" in others or "T1" in self.settings.given
        needs_times = self.settings.stations is not None and "dt" not in others
        return "t" in others and (has_T1 or needs_times)

    def _named(self, key: str) -> list[str]:
        """Return the headers that fit the user's text for `key`. An exact match wins."""
        text = " ".join(self.settings.named[key].split())
        fits = [h for h in self.log.columns if self.log.vocabulary.as_named(key, h)]
        return [text] if text in fits else fits

    def _about(self, quantity: str) -> dict[str, Meaning]:
        if self.is_declined(quantity):
            return {}
        return {h: one for h, one in self.meanings.items() if one.quantity == quantity}

    def _doubts(self, source: Source) -> tuple[bool, bool, int, bool, int]:
        """Return the key by which the likeliest column of a quantity sorts first."""
        return (
            source.rank is not Rank.NAMED,
            bool(self.log.missing(source.header).all()),
            max(source.rank, Rank.USUAL),
            source.bare,
            source.rank,
        )

    def _counts_from_zero(self, quantity: str) -> bool:
        """Tell whether T0 and p0 can be the fill: they are not, beside a T1 or a p1."""
        ranks = {m.rank for name in ("T1", "p1") for m in self._about(name).values()}
        is_sure = any(rank < Rank.ROOM for rank in ranks)
        return not is_sure and quantity not in self.settings.given

    def _bad_unit(self, key: str, header: str) -> InputError:
        meaning = self.meanings[header]
        names = [unit.name for unit in UNITS[meaning.quantity].choices if unit.name]
        problem = f"is not one of {', '.join(names)}" if meaning.rest else "is missing"
        if re.search(r"(?i)(psi|bar|pa|torr) ?\(?g(a?u?a?ge)?$|^gauge$", meaning.rest):
            problem = "is said to be gauge"
            advice = (
                "Gauge pressures need that of the atmosphere added. Then mark the column "
                "as absolute, as in p1 (bar abs)."
            )
        else:
            example = f"{header} ({'torr' if 'torr' in names else names[0]})"
            advice = f"Give it, as in {self.settings.naming(key, example)}."
        return InputError(
            f"{self.log.name}: the unit of '{header}' {problem}. {advice}"
        )

    def _listing(self, subject: str = "") -> str:
        return f"{subject or self.log.name} has: {', '.join(self.log.columns):.200}"


def _folded(header: str) -> str:
    return plain_header(header).casefold()


def note_reading(log: Log, read: Mapping[str, Source]) -> None:
    """Say which column was read for what, unless all the headers speak for themselves."""
    if all(source.is_plain for source in read.values()):
        return
    phrases = []
    for quantity, source in read.items():
        what = quantity.replace("sigma_", "the uncertainty of ")
        phrase = f"'{source.header}' as {_IN_WORDS.get(what, what)}"
        if source.bare and np.isfinite(log.values(source.header)).any():
            phrase += f" (it has no unit, and is read in {source.unit.name})"
        if source.rivals:
            phrase += f" (and not {', '.join(map(repr, source.rivals)):.80})"
        phrases.append(phrase)
    warn(f"{log.name}: read {', '.join(phrases)}")
