"""The numbers of a log, and their uncertainties: each row's own, or else an option's."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.errors import warn
from shockeq.core.failures import Cause, Failures, due_to, failed, no_failures, only_at
from shockeq.core.quantities import INPUTS
from shockeq.logs.columns import Columns, Source
from shockeq.logs.names import PERCENT, UNITS, Rank, lone_uncertainty, unit_of
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.numbers import StoredShare, number_of, split_unit

# An uncertainty above this share of its value has probably lost its unit.
_LARGE = 0.2


class Input(NamedTuple):
    """One quantity of all the shots, in SI units.

    Attributes:
        given: the rows that take the value of an option, such as --T1.
        failures: why a row's cell in the `source` column cannot be used.
    """

    values: Floats
    source: Source | None
    given: Booleans
    failures: Failures

    @classmethod
    def unknown(cls, rows: int) -> "Input":
        """Return a quantity that no shot has, or needs."""
        return cls(np.full(rows, np.nan), None, np.full(rows, False), no_failures(rows))

    def optional(self) -> "Input":
        """Return the quantity, but with no failure for an empty cell."""
        is_empty = due_to(self.failures, Cause.EMPTY_CELL)
        return self._replace(failures=only_at(~is_empty, self.failures))


def input_of(columns: Columns, name: str) -> Input:
    """Return a quantity such as T1, which is NaN in the rows that fail."""
    log, given = columns.log, columns.settings.given.get(name)
    numbers, _, _, failures = Input.unknown(log.rows)
    if source := columns.best(name):
        numbers = source.numbers(log)
        failures = source.bad_cells(log, numbers, INPUTS[name])
    elif error := columns.unreadable(name) if given else columns.lacking(name):
        raise error
    takes_it = _takes_the_option(columns, name, source)
    if given:
        numbers[takes_it], failures[takes_it] = given.value, None
    numbers[failed(failures)] = np.nan
    return Input(numbers, source, takes_it, failures)


def uncertainty_of(columns: Columns, name: str, measured: Input) -> Input:
    """Return the uncertainty of T1, p1 or us, which is 0 where none is known."""
    log, key, values, own = (
        columns.log,
        f"sigma_{name}",
        measured.values,
        measured.source,
    )
    source = _source(columns, name, own if own and own.quantity == name else None)
    scale = np.ones(log.rows)
    if not source and own and own.quantity == "mach":
        source = _source(columns, "mach", own)
        with np.errstate(all="ignore"):
            scale = values / log.values(own.header)
    sigmas, failures = np.zeros(log.rows), no_failures(log.rows)
    if source:
        stated, relative = _stated(log, source)
        stated[log.missing(source.header)] = 0
        failures = source.bad_cells(log, stated, INPUTS[key])
        sigmas = stated * np.where(relative, values, scale)
        _note_if_large(f"'{source.header}'", name, sigmas, values)
    takes_it = _takes_the_option(columns, key, source)
    if given := columns.settings.given.get(key):
        sigmas = np.where(takes_it, given.of(values), sigmas)
        _note_if_large(columns.settings.option(key), name, sigmas * takes_it, values)
    return Input(np.nan_to_num(sigmas), source, takes_it, failures)


def _takes_the_option(columns: Columns, name: str, source: Source | None) -> Booleans:
    """Return the rows in which an option stands in for a cell."""
    is_given = name in columns.settings.given
    if not (is_given and source):
        return np.full(columns.log.rows, is_given)
    option = columns.settings.option(name)
    warn(f"{option} is used only where the log's {source.header} is empty")
    return columns.log.missing(source.header)


def _source(columns: Columns, quantity: str, measured: Source | None) -> Source | None:
    """Return the column of a quantity's uncertainties, by default in the `measured` unit."""
    key, log = f"sigma_{quantity}", columns.log
    is_doubtful = measured and measured.rank is Rank.DOUBTFUL
    sources = [
        one for one in columns.all_of(key) if one.rank < Rank.DOUBTFUL or is_doubtful
    ]
    if measured and not columns.is_declined(key):
        for header in list(log.columns)[columns.place(measured.header) + 1 :][:1]:
            rest = lone_uncertainty(header)
            if rest is not None and (unit := unit_of(key, rest)):
                is_bare = not rest and bool(unit.name)
                sources.append(Source(header, key, unit, Rank.LOOSE, is_bare))
    for source in sources:
        if source.bare and measured:
            source = source._replace(unit=measured.unit._replace(offset=0.0))
        if source.rank is Rank.NAMED or np.isfinite(_stated(log, source)[0]).any():
            return source
    return None


def _stated(log: Log, source: Source) -> tuple[Floats, Booleans]:
    """Return a column in SI units or as fractions, and the rows that are fractions."""
    log.check(source.header)
    values, relative = np.full(log.rows, np.nan), np.zeros(log.rows, dtype=bool)
    for row, cell in enumerate(log.cells(source.header)):
        unsigned = cell.removeprefix("+/-").lstrip("± ") if cell[:1] in "+±" else cell
        digits, own = split_unit(unsigned)
        if isinstance(cell, StoredShare):
            values[row], relative[row] = float(cell), True
        elif unit := unit_of(source.quantity, own) if own else source.unit:
            values[row] = number_of(digits, log.decimal_mark) * unit.scale
            relative[row] = unit == PERCENT
    return values, relative


def _note_if_large(culprit: str, name: str, sigmas: Floats, values: Floats) -> None:
    with np.errstate(all="ignore"):
        shares = np.nan_to_num(sigmas / values, posinf=0)
    if shares[row := shares.argmax()] > _LARGE:
        unit = UNITS[name].choices[0]
        warn(
            f"{culprit} is read as {sigmas[row] / unit.scale:.4g} {unit.name}, which is "
            f"{100 * shares[row]:.0f} % of {name}. If that is not meant, give its unit "
            "or a share, such as 0.1torr or 0.5%."
        )
