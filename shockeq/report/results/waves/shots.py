"""The sheet of a reduced log: its own columns, and the results beside them."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from shockeq.core.arrays import Integers, blanks
from shockeq.core.failures import worded
from shockeq.logs.measurements import Measurements
from shockeq.logs.reduced.listing import FEED, LISTING, OWN_SUFFIX, Listing
from shockeq.logs.reduction import Reduced, Reduction
from shockeq.logs.settings import READ_FROM
from shockeq.logs.shots import Shots
from shockeq.logs.tables.log import Log, unused_name
from shockeq.logs.tables.numbers import StoredNumber
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import TRANSPORT, columns_of
from shockeq.report.results.waves.outlines import RELAXATION, shock_outline
from shockeq.report.results.waves.sheet import wave_sheet
from shockeq.report.selection import Selection
from shockeq.report.sheets import (
    Column,
    Section,
    Sheet,
    by_label,
    lead,
    quantity_column,
    text_column,
)
from shockeq.report.statuses import Places

_LONGEST_LABEL = 20
_MOST_LETTERS = 9
# The results that a terminal shows, and the shorter labels that it gives to some.
_FIRST = "T{0} T{0}_sigma p{0} p{0}_sigma T5s p5s {1} us us_sigma attenuation | {2}"
_SHORT = {
    "attenuation": "atten.",
    **{f"{name}_sigma": "+/-" for name in "us T2 p2 T5 p5".split()},
}
_HAS_A_UNIT = re.compile(r"[(\[].+[)\]]$")
_OF_LABELS = re.compile(
    r"(?<![a-z])(shot|run|test|sample|gauge|sensor|serial|label|name|id|no|nr)\W*$|#",
    re.IGNORECASE,
)


def shot_names_header(measured: Measurements) -> str | None:
    """Return the header of the first column, if that tells the shots apart."""
    name, cells = next(iter(measured.log.columns.items()))
    is_short = max(map(len, cells)) <= _LONGEST_LABEL
    return name if is_short and name not in measured.headers else None


class LogSheets:
    """Makes the sheets of a log.

    Attributes:
        results: the columns of the results, with no rows.
        renamed: the new names of the log's columns whose own names the results need.
        listing: the text that tells a later reduction which columns are results.
    """

    def __init__(
        self, reduction: Reduction, layout: Layout, selection: Selection
    ) -> None:
        self.reduction, self.layout, measured = reduction, layout, reduction.measured
        self._own = _LogColumns(measured.log, measured.headers)
        self._last = "5" if reduction.physics["reflected"] else "2"  # the state's tag
        self._has_read_from = any(measured.read_from)
        self.results = self._sheet_of(reduction.of_no_rows()).columns
        filed = [selection.filed(column).name for column in self.results]
        names = {*filed, *(column.name for column in self.results), LISTING, "status"}
        self.renamed = {
            name: unused_name(name + OWN_SUFFIX, measured.log.columns)
            for name in measured.log.columns
            if name in names and name not in measured.inputs
        }
        listed = [name for name in filed if name not in measured.inputs]
        self.listing = Listing([*listed, "status"], self.renamed).as_cell()

    def sheet(self, rows: Integers) -> Sheet:
        """Return the sheet of a run of rows."""
        log = self.reduction.measured.log
        results = {column.name: _emptied(column, len(rows)) for column in self.results}
        status, states = np.empty(len(rows), dtype=object), Places()
        major = set()
        for part in self.reduction.of_rows(rows):
            places = part[0] - rows[0]
            if isinstance(part, Reduced):
                own_sheet = self._sheet_of(part)
                status[places], states = own_sheet.status, states | own_sheet.places
                major |= own_sheet.major
                for column in own_sheet.columns:
                    results[column.name].values[places] = column.values
            else:
                status[places] = f"failed: {worded(part[1])}"
        results[FEED].values[:] = self.reduction.feeds(rows)
        if READ_FROM in results:  # a row that failed is remembered too
            results[READ_FROM].values[:] = self.reduction.measured.read_from[rows]

        own: dict[str, Column] = {}
        for name in log.columns:
            column = self._own.at(name, rows)
            if name in self.renamed:
                own |= {name: results[name]} if name in results else {}
                column = replace(column, name=self.renamed[name])
            elif name in results:
                # It stays as it is, so that a bad cell is not lost.
                column = _filled_in(column, results[name])
            own[column.name] = column
        columns = [*own.values(), *(c for c in results.values() if c.name not in own)]
        columns.append(text_column(LISTING, self.listing, len(rows)))
        sheet = Sheet("", [], [Section(columns, major=major)], status, places=states)
        is_viewed = self.layout.amounts.viewed
        return self._viewed(sheet, rows, results) if is_viewed else sheet

    def _sheet_of(self, reduced: Reduced) -> Sheet:
        """Return the results of some rows."""
        (rows, shots), measured = reduced, self.reduction.measured
        # The log has tables of its own.
        amounts = replace(self.layout.amounts, viewed=False)
        layout = replace(self.layout, amounts=amounts)
        outline = replace(shock_outline(shots, layout), with_recipe=False)
        sheet = wave_sheet(layout, outline, {})
        speed = {"attenuation": measured.speeds.of_the_fit("attenuation", rows)}
        if measured.speeds.fit:
            sigma = measured.values["sigma_us"][rows]
            speed = {"us_sigma": np.where(sigma > 0, sigma, np.nan), **speed}
            speed["us_fit"] = measured.speeds.of_the_fit("us", rows)
        after = {"mach1": [quantity_column(*item) for item in speed.items()]}
        for name in (f"{quantity}{self._last}" for quantity in ("T", "p", "ne")):
            after[name] = columns_of(shots, [f"{name}_sigma"], layout.p_unit)
        bars, columns = self._density_bars(shots), []
        for one in sheet.columns:
            columns += [one, *after.pop(one.label, ()), *bars.get(one.name, ())]
        answers = [f"{x}{self._last}{end}" for x in "Tp" for end in ("", "_sigma")]
        columns.sort(key=lambda one: one.label not in answers)
        columns.append(text_column(FEED, "", len(rows)))
        if self._has_read_from:
            columns.append(Column(READ_FROM, measured.read_from[rows]))
        return replace(sheet, sections=[Section(columns, major=sheet.major)])

    def _density_bars(self, shots: Shots) -> dict[str, list[Column]]:
        """Return the uncertainty of each density that is shown, by the name of its column."""
        amounts, tag = self.layout.amounts, self._last
        by_species = getattr(shots, f"n{tag}_sigma").T
        sigmas = dict(zip(shots.incident.species, by_species, strict=True))
        absent, bars = 0 * getattr(shots, f"ne{tag}_sigma"), {}
        for name in amounts.names if amounts.form == "n" else ():
            header = amounts.column_name(f"{name}_sigma", tag)
            bar = Column(header, sigmas.get(name, absent), "+/-", "1/m3", digits=2)
            bars[amounts.column_name(name, tag)] = [bar]
        return bars

    def _viewed(
        self, sheet: Sheet, rows: Integers, results: dict[str, Column]
    ) -> Sheet:
        """Return a sheet with what a terminal shows of the `results` at its `rows`."""
        measured = self.reduction.measured
        first = text_column("row", (rows + 1).astype(str))
        if label := shot_names_header(measured):
            first = text_column(label, measured.log.columns[label][rows])
        tag, found = self._last, by_label(results.values())
        # Whether a column matters was judged on no rows.
        there = {
            label: replace(one, label=_SHORT.get(label, label), matters=True)
            for label, one in found.items()
            if label == f"T{tag}"
            or (not one.is_text and (np.abs(one.values) > 0).any())
        }
        title, legend = self._gases(rows, results["gas"], there)
        planned = "p1" * ("T5" in measured.values)
        labels = _FIRST.format(tag, planned, "y5_condensed T2 p2" * (tag == "5"))
        left_out = "your other columns, and the rest of each state"
        blocks = [*sheet.sections, lead(there, f"gas {labels}", left_out)]
        has_bars = f"T{tag}_sigma" in there
        legend += ["+/- is one standard deviation."] * has_bars
        for caption, its in {
            "": [FEED],
            "Relaxation": RELAXATION,
            f"Transport in state {tag}": [f"{name}{tag}" for name in TRANSPORT],
        }.items():
            blocks.append(Section([], [there[k] for k in its if k in there], caption))
        if (amounts := self.layout.amounts).chosen:
            names = [
                amounts.column_name(name + suffix, tag)
                for name in amounts.names
                for suffix in ["", "_sigma"][: 1 + (has_bars and amounts.form == "n")]
            ]
            names += [f"molkg{tag}_{name}" for name in amounts.phases or ()]
            blocks.append(Section([], [results[k] for k in names], f"In state {tag}"))
        return replace(
            sheet, title=title, keys=[first], sections=blocks, legend="\n".join(legend)
        )

    def _gases(
        self, rows: Integers, models: Column, shown: dict[str, Column]
    ) -> tuple[str, list[str]]:
        """Return a title and a legend that tell the gases, and add any column to `shown`."""
        pairs = zip(self.reduction.feeds(rows, 4), models.values, strict=True)
        gases = [feed and f"{feed}; {model}".rstrip("; ") for feed, model in pairs]
        distinct = [gas for gas in dict.fromkeys(gases) if gas]
        if len(distinct) > _MOST_LETTERS:
            shown[FEED] = text_column(FEED, gases)
        if not 1 < len(distinct) <= _MOST_LETTERS:
            return ": ".join([self.layout.title, *distinct * (len(distinct) == 1)]), []
        letters = dict(zip(distinct, "ABCDEFGHI", strict=False))
        shown["gas"] = text_column("gas", [letters.get(gas, "") for gas in gases])
        return self.layout.title, [f"Gas {one}: {gas}" for gas, one in letters.items()]


def _emptied(one: Column, rows: int) -> Column:
    return replace(one, values=blanks(rows) if one.is_text else np.full(rows, np.nan))


def _filled_in(own: Column, result: Column) -> Column:
    """Return a column of the log, with the results in its empty cells."""
    assert own.numbers is not None
    values, numbers = own.values.copy(), own.numbers.copy()
    for row in np.flatnonzero(np.isnan(numbers) & np.isfinite(result.values)):
        values[row] = f"{result.values[row]:.12g}"
        numbers[row] = float(values[row])
    return replace(own, values=values, numbers=numbers)


class _LogColumns:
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
