"""The uncertainties of a log's measurements: each row's own, or else that of an option."""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.errors import warn
from shockeq.core.failures import Failures, no_failures
from shockeq.core.quantities import INPUTS
from shockeq.logs.columns import Columns, Source
from shockeq.logs.names import PERCENT, UNITS, Rank, lone_uncertainty, unit_of
from shockeq.logs.tables.numbers import StoredShare, number_of, split_unit

# An uncertainty above this share of its value has probably lost its unit.
_LARGE = 0.2


class Uncertainties(NamedTuple):
    """The uncertainties of one quantity, in SI units, and 0 where there is none.

    Attributes:
        given: the rows that take the uncertainty of an option, such as --sigma-T1.
        failures: why a row's cell in the `source` column is no uncertainty.
    """

    values: Floats
    source: Source | None
    given: Booleans
    failures: Failures


def uncertainties_of(
    columns: Columns, name: str, values: Floats, read: dict[str, Source]
) -> Uncertainties:
    """Return the uncertainties of the `values` of T1, p1 or us, given the columns `read`."""
    log, key = columns.log, f"sigma_{name}"
    quantity = "mach" if name == "us" and "mach" in read else name
    source = _source(columns, name, read.get(name))
    scale = np.ones(log.rows)
    if source is None and quantity == "mach":
        source = _source(columns, "mach", read["mach"])
        with np.errstate(all="ignore"):
            scale = values / log.values(read["mach"].header)
    sigmas, failures = np.zeros(log.rows), no_failures(log.rows)
    lacking = np.ones(log.rows, dtype=bool)
    if source:
        lacking = log.missing(source.header)
        stated, relative = _stated(columns, source)
        failures = source.bad_cells(log, np.where(lacking, 0, stated), INPUTS[key])
        sigmas = np.where(lacking, 0, stated * np.where(relative, values, scale))
        _note_if_large(f"'{source.header}'", name, sigmas, values)
    given = columns.settings.given.get(key)
    if given:
        sigmas = np.where(lacking, given.of(values), sigmas)
        option = columns.settings.option(key)
        _note_if_large(option, name, np.where(lacking, sigmas, 0), values)
        if source:
            warn(f"{option} is used only where the log's {source.header} is empty")
    return Uncertainties(np.nan_to_num(sigmas), source, lacking & bool(given), failures)


def _source(columns: Columns, quantity: str, measured: Source | None) -> Source | None:
    """Return the column of a quantity's uncertainties, by default in the `measured` unit."""
    key, headers = f"sigma_{quantity}", list(columns.log.columns)
    sources = [
        one
        for one in columns.all_of(key)
        if one.rank is not Rank.DOUBTFUL or (measured and measured.rank is one.rank)
    ]
    if measured and not columns.is_declined(key):
        for header in headers[columns.place(measured.header) + 1 :][:1]:
            rest = lone_uncertainty(header)
            if rest is not None and (unit := unit_of(key, rest)):
                sources.append(
                    Source(header, key, unit, Rank.LOOSE, not rest and bool(unit.name))
                )
    for source in sources:
        if source.bare and measured:
            source = source._replace(unit=measured.unit._replace(offset=0.0))
        if source.rank is Rank.NAMED or np.isfinite(_stated(columns, source)[0]).any():
            return source
    return None


def _stated(columns: Columns, source: Source) -> tuple[Floats, Booleans]:
    """Return a column in SI units or as fractions, and the rows that are fractions."""
    log = columns.log
    log.check(source.header)
    values, relative = np.full(log.rows, np.nan), np.zeros(log.rows, dtype=bool)
    for row, cell in enumerate(log.cells(source.header)):
        if isinstance(cell, StoredShare):
            values[row], relative[row] = float(cell), True
            continue
        digits, own = split_unit(
            cell.removeprefix("+/-").lstrip("± ") if cell[:1] in "+±" else cell
        )
        if unit := unit_of(source.quantity, own) if own else source.unit:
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
