"""A log's own columns on their way out: which of them are numbers, and which stay text."""

import re
from collections.abc import Collection

import numpy as np

from shockeq.core.arrays import Integers
from shockeq.logs.tables.log import Log
from shockeq.logs.tables.numbers import StoredNumber
from shockeq.report.sheets import Column

_HAS_A_UNIT = re.compile(r"[(\[].+[)\]]$")
_OF_LABELS = re.compile(
    r"(?<![a-z])(shot|run|test|sample|gauge|sensor|serial|label|name|id|no|nr)\W*$|#",
    re.IGNORECASE,
)


class LogColumns:
    """The columns of a log, of which the reduction has read those that are `used`."""

    def __init__(self, log: Log, used: Collection[str]) -> None:
        self._log = log
        self._used = {*used, *filter(log.vocabulary.is_measurement, log.columns)}
        self._numeric = set(filter(self._is_numeric, log.columns))

    def at(self, header: str, rows: Integers) -> Column:
        """Return a column at some rows."""
        cells = self._log.columns[header][rows]
        numbers = self._log.numbers(header, rows)
        is_numeric = header in self._numeric
        # Measurements keep their numbers beside a bad cell, to be read the same again.
        if not is_numeric and header not in self._used:
            numbers[[not isinstance(cell, StoredNumber) for cell in cells]] = np.nan
        return Column(header, cells, header, numbers=numbers, only_numbers=is_numeric)

    def _is_numeric(self, header: str) -> bool:
        """Tell whether a whole column loses nothing as numbers, as 3.10 or 1E3 may."""
        log = self._log
        cells, rows = log.columns[header], np.flatnonzero(~log.missing(header))
        values = log.numbers(header, rows).tolist()
        numbers = dict(zip(cells[rows], values, strict=True))
        if np.isnan(values).any():
            return False
        if header in self._used or _HAS_A_UNIT.search(header):
            return True
        if not numbers:  # NA may be somebody's initials
            return not any(cells)
        if header == next(iter(log.columns)) or _OF_LABELS.search(header):
            return all(k.replace(",", ".") == f"{numbers[k]:.15g}" for k in numbers)
        return len(set(numbers.values())) == len(numbers)
