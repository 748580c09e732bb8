"""The sheet of a reduced log: its own columns, and the results beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from shockeq.core.arrays import Integers
from shockeq.core.errors import warn
from shockeq.core.failures import worded
from shockeq.logs.listing import FEED, LISTING, OWN_SUFFIX, Listing
from shockeq.logs.measurements import Measurements
from shockeq.logs.reduction import Reduced, Reduction
from shockeq.logs.settings import READ_FROM
from shockeq.logs.shots import Shots
from shockeq.logs.tables.log import unused_name
from shockeq.report.output import Output
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import TRANSPORT, columns_of
from shockeq.report.results.waves.log_columns import LogColumns
from shockeq.report.results.waves.outlines import RELAXATION, shock_outline
from shockeq.report.results.waves.sheet import wave_sheet
from shockeq.report.selection import Selection
from shockeq.report.sheets import (
    Block,
    Column,
    Sheet,
    View,
    Work,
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


def log_work(
    reduction: Reduction, layout: Layout, output: Output, shows_major: bool
) -> Work[Integers]:
    """Return the rows in the log's order, as many to a sheet as suit the output."""
    log = reduction.measured.log
    own = LogColumns(log, reduction.measured.headers)
    maker = _LogSheets(reduction, layout, own, output.selection)
    size = output.chunk_rows(len(maker.results) + len(log.columns))
    parts = [np.arange(i, min(i + size, log.rows)) for i in range(0, log.rows, size)]
    if shows_major:
        maker = replace(maker, layout=layout.of_the_major(map(maker.sheet, parts)))
    if renamed := maker.renamed:
        old, new = (", ".join(list(names)[:6]) for names in (renamed, renamed.values()))
        more = f" and {len(renamed) - 6} more" * (len(renamed) > 6)
        warn(f"results replace the log's columns {old}{more}, which are kept as {new}")
    return Work(maker.sheet, parts, np.arange(1))


def shot_names_header(measured: Measurements) -> str | None:
    """Return the header of the first column, if that tells the shots apart."""
    name, cells = next(iter(measured.log.columns.items()))
    is_short = max(map(len, cells)) <= _LONGEST_LABEL
    return name if is_short and name not in measured.headers else None


@dataclass(frozen=True)
class _LogSheets:
    """Makes the sheets of a log."""

    reduction: Reduction
    layout: Layout
    log_columns: LogColumns
    selection: Selection

    @cached_property
    def results(self) -> Sequence[Column]:
        """The columns of the results, with no rows."""
        return self._columns(self.reduction.of_no_rows()).columns

    @cached_property
    def renamed(self) -> dict[str, str]:
        """The new names of the log's columns whose own names the results need."""
        measured = self.reduction.measured
        names = {column.name for column in self.results} | {LISTING, "status"}
        names |= {self.selection.filed(column).name for column in self.results}
        return {
            name: unused_name(name + OWN_SUFFIX, measured.log.columns)
            for name in measured.log.columns
            if name in names and name not in measured.inputs
        }

    @cached_property
    def listing(self) -> str:
        """The text that tells a later reduction which columns are results."""
        inputs = self.reduction.measured.inputs
        filed = map(self.selection.filed, self.results)
        results = [column.name for column in filed if column.name not in inputs]
        return Listing([*results, "status"], self.renamed).as_cell()

    def sheet(self, rows: Integers) -> Sheet:
        """Return the sheet of a run of rows."""
        log = self.reduction.measured.log
        results = {column.name: column.emptied(len(rows)) for column in self.results}
        status, states = np.empty(len(rows), dtype=object), Places()
        majors = []
        for part in self.reduction.of_rows(rows):
            places = part[0] - rows[0]
            if isinstance(part, Reduced):
                own_sheet = self._columns(part)
                status[places], states = own_sheet.status, states | own_sheet.places
                majors.append(own_sheet.major)
                for column in own_sheet.columns:
                    results[column.name].values[places] = column.values
            else:
                status[places] = f"failed: {worded(part[1])}"
        results[FEED].values[:] = self.reduction.feeds(rows)
        if READ_FROM in results:  # a row that failed is remembered too
            results[READ_FROM].values[:] = self.reduction.measured.read_from[rows]

        own: dict[str, Column] = {}
        for name in log.columns:
            column = self.log_columns.at(name, rows)
            if name in self.renamed:
                own |= {name: results[name]} if name in results else {}
                column = replace(column, name=self.renamed[name])
            elif name in results:
                # It stays as it is, so that a bad cell is not lost.
                column = _filled_in(column, results[name])
            own[column.name] = column
        columns = [*own.values(), *(c for c in results.values() if c.name not in own)]
        columns.append(text_column(LISTING, self.listing, len(rows)))
        return Sheet(
            columns,
            status,
            partial(self._view, rows, results),
            places=states,
            major=lambda: set().union(*(one() for one in majors)),
        )

    def _columns(self, reduced: Reduced) -> Sheet:
        """Return the results of some rows."""
        (rows, shots), measured = reduced, self.reduction.measured
        unit = self.layout.p_unit
        outline = replace(shock_outline(shots, self.layout), with_recipe=False)
        sheet = wave_sheet(self.layout, outline, {})
        speed = {"attenuation": measured.speeds.of_the_fit("attenuation", rows)}
        if measured.speeds.fit:
            sigma = measured.values["sigma_us"][rows]
            speed = {"us_sigma": np.where(sigma > 0, sigma, np.nan), **speed}
            speed["us_fit"] = measured.speeds.of_the_fit("us", rows)
        after = {
            "mach1": [quantity_column(*item) for item in speed.items()],
            **{
                name: columns_of(shots, [f"{name}_sigma"], unit)
                for name in (f"{quantity}{self._last}" for quantity in ("T", "p", "ne"))
            },
        }
        bars = self._density_bars(shots)
        columns = [
            c
            for one in sheet.columns
            for c in (one, *after.pop(one.label, ()), *bars.get(one.name, ()))
        ]
        answers = [f"{x}{self._last}{end}" for x in "Tp" for end in ("", "_sigma")]
        columns.sort(key=lambda one: one.label not in answers)
        columns.append(text_column(FEED, "", len(rows)))
        if self._has_read_from:
            columns.append(Column(READ_FROM, measured.read_from[rows]))
        return replace(sheet, columns=columns)

    def _density_bars(self, shots: Shots) -> dict[str, list[Column]]:
        """Return the uncertainty of each density that is shown, by the name of its column."""
        amounts, tag = self.layout.amounts, self._last
        sigmas = dict(
            zip(shots.incident.species, getattr(shots, f"n{tag}_sigma").T, strict=True)
        )
        absent = 0 * getattr(shots, f"ne{tag}_sigma")
        return {
            amounts.column_name(name, tag): [
                Column(
                    amounts.column_name(f"{name}_sigma", tag),
                    sigmas.get(name, absent),
                    "+/-",
                    "1/m3",
                    digits=2,
                )
            ]
            for name in amounts.names
            if amounts.form == "n"
        }

    @property
    def _last(self) -> str:
        """The tag of the state behind the last shock."""
        return "5" if self.reduction.physics["reflected"] else "2"

    @cached_property
    def _has_read_from(self) -> bool:
        return any(self.reduction.measured.read_from)

    def _view(self, rows: Integers, results: dict[str, Column]) -> View:
        measured = self.reduction.measured
        first = Column("row", (rows + 1).astype(str).astype(object), "row")
        if label := shot_names_header(measured):
            first = Column(label, measured.log.columns[label][rows], label)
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
        blocks = [lead(there, f"gas {labels}", left_out).block()]
        has_bars = f"T{tag}_sigma" in there
        legend += ["+/- is one standard deviation."] * has_bars
        for caption, its in {
            "": [FEED],
            "Relaxation": RELAXATION,
            f"Transport in state {tag}": [f"{name}{tag}" for name in TRANSPORT],
        }.items():
            blocks.append(Block(caption, [there[one] for one in its if one in there]))
        if (amounts := self.layout.amounts).chosen:
            names = [
                amounts.column_name(name + suffix, tag)
                for name in amounts.names
                for suffix in ["", "_sigma"][: 1 + (has_bars and amounts.form == "n")]
            ]
            names += [f"molkg{tag}_{name}" for name in amounts.phases or ()]
            blocks.append(Block(f"In state {tag}", [results[name] for name in names]))
        return View(title, [first], blocks, "\n".join(legend))

    def _gases(
        self, rows: Integers, models: Column, shown: dict[str, Column]
    ) -> tuple[str, list[str]]:
        """Return a title and a legend that tell the gases, and add any column to `shown`."""
        gases = [
            feed and f"{feed}; {model}".rstrip("; ")
            for feed, model in zip(
                self.reduction.feeds(rows, 4), models.values, strict=True
            )
        ]
        distinct = [gas for gas in dict.fromkeys(gases) if gas]
        if len(distinct) > _MOST_LETTERS:
            shown[FEED] = Column(FEED, np.array(gases, dtype=object), FEED)
        if not 1 < len(distinct) <= _MOST_LETTERS:
            return ": ".join([self.layout.title, *distinct * (len(distinct) == 1)]), []
        letters = dict(zip(distinct, "ABCDEFGHI", strict=False))
        cells = np.array([letters.get(gas, "") for gas in gases], dtype=object)
        shown["gas"] = Column("gas", cells, "gas")
        return self.layout.title, [f"Gas {one}: {gas}" for gas, one in letters.items()]


def _filled_in(own: Column, result: Column) -> Column:
    """Return a column of the log, with the results in its empty cells."""
    assert own.numbers is not None
    values, numbers = own.values.copy(), own.numbers.copy()
    for row in np.flatnonzero(np.isnan(numbers) & np.isfinite(result.values)):
        values[row] = f"{result.values[row]:.12g}"
        numbers[row] = float(values[row])
    return replace(own, values=values, numbers=numbers)
