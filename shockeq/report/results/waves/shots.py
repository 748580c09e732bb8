"""The sheet of a reduced log: its own columns, and the results beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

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
from shockeq.report.sheets import (
    Block,
    Column,
    Sheet,
    View,
    Work,
    quantity_column,
    text_column,
)
from shockeq.report.statuses import Places

_LONGEST_LABEL = 20
# The results that a terminal shows, and the shorter labels that it gives to some.
_SHORT = {
    "us_sigma": "+/-",
    "attenuation": "atten.",
    **dict.fromkeys(("T2_sigma", "p2_sigma", "T5_sigma", "p5_sigma"), "+/-"),
}
_ON_SCREEN = {*"us T2 p2 T5 p5 T5s p5s y5_condensed".split(), *RELAXATION, *_SHORT}


def log_work(reduction: Reduction, layout: Layout, output: Output) -> Work[Integers]:
    """Return the rows in the log's order, as many to a sheet as suit the output."""
    log = reduction.measured.log
    maker = _LogSheets(reduction, layout, LogColumns(log, reduction.measured.headers))
    if renamed := maker.renamed:
        old, new = (", ".join(list(names)[:6]) for names in (renamed, renamed.values()))
        more = f" and {len(renamed) - 6} more" * (len(renamed) > 6)
        warn(f"results replace the log's columns {old}{more}, which are kept as {new}")
    size = output.chunk_rows(len(maker.results) + len(log.columns))
    starts = range(0, log.rows, size)
    return Work(maker.sheet, (np.arange(i, min(i + size, log.rows)) for i in starts))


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

    @cached_property
    def results(self) -> Sequence[Column]:
        """The columns of the results, with no rows."""
        return self._columns(self.reduction.of_no_rows()).columns

    @cached_property
    def renamed(self) -> dict[str, str]:
        """The new names of the log's columns whose own names the results need."""
        measured = self.reduction.measured
        names = {column.name for column in self.results} | {LISTING, "status"}
        return {
            name: unused_name(name + OWN_SUFFIX, measured.log.columns)
            for name in measured.log.columns
            if name in names and name not in measured.inputs
        }

    @cached_property
    def listing(self) -> str:
        """The text that tells a later reduction which columns are results."""
        inputs = self.reduction.measured.inputs
        results = [column.name for column in self.results if column.name not in inputs]
        return Listing([*results, "status"], self.renamed).as_cell()

    def sheet(self, rows: Integers) -> Sheet:
        """Return the sheet of a run of rows."""
        log = self.reduction.measured.log
        results = {column.name: column.emptied(len(rows)) for column in self.results}
        status, states = np.empty(len(rows), dtype=object), Places()
        for part in self.reduction.of_rows(rows):
            places = part[0] - rows[0]
            if isinstance(part, Reduced):
                own_sheet = self._columns(part)
                status[places], states = own_sheet.status, states | own_sheet.places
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
        return Sheet(columns, status, lambda: self._view(rows, results), places=states)

    def _columns(self, reduced: Reduced) -> Sheet:
        """Return the results of some rows."""
        (rows, shots), measured = reduced, self.reduction.measured
        unit = self.layout.p_unit
        sheet = wave_sheet(self.layout, shock_outline(shots, self.layout), {})
        speed = {"attenuation": measured.of_the_fit("attenuation", rows)}
        if measured.fit:
            sigma = measured.values["sigma_us"][rows]
            speed = {"us_sigma": np.where(sigma > 0, sigma, np.nan), **speed}
            speed["us_fit"] = measured.of_the_fit("us", rows)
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
        shown = [
            replace(column, label=_SHORT.get(column.label, column.label))
            for column in results.values()
            if column.label in _ON_SCREEN
            and column.name.startswith(column.label)  # a species may be named T2
            and np.isfinite(column.values).any()
            and (column.label != "y5_condensed" or (column.values > 0).any())
        ]
        left_out = "the log's other columns, and the rest of each state"
        tag, gas = self._last, results["gas"]
        models = [model for model in dict.fromkeys(gas.values) if model]
        shown = (shown or [results[f"T{tag}_K"]]) + [gas] * (len(models) > 1)
        feeds = self.reduction.feeds(rows, 4)
        distinct = [feed for feed in dict.fromkeys(feeds) if feed]
        shown += [Column(FEED, feeds, FEED)] * (len(distinct) > 1)
        has_bars = any(column.label == "+/-" for column in shown)
        blocks = [Block("+/- is one standard deviation" * has_bars, shown, left_out)]
        labels = [f"{name}{tag}" for name in TRANSPORT]
        transport = [column for column in results.values() if column.label in labels]
        blocks.append(Block(f"Transport in state {tag}", transport))
        if (amounts := self.layout.amounts).chosen:
            names = [
                amounts.column_name(name + suffix, tag)
                for name in amounts.names
                for suffix in ["", "_sigma"][: 1 + (has_bars and amounts.form == "n")]
            ]
            names += [f"molkg{tag}_{name}" for name in amounts.phases or ()]
            blocks.append(Block(f"In state {tag}", [results[name] for name in names]))
        title = self.layout.title + f": {''.join(distinct)}" * (len(distinct) == 1)
        title += f"; gas: {' or '.join(models)}" * bool(models)
        return View(title, [first], blocks)


def _filled_in(own: Column, result: Column) -> Column:
    """Return a column of the log, with the results in its empty cells."""
    assert own.numbers is not None
    values, numbers = own.values.copy(), own.numbers.copy()
    for row in np.flatnonzero(np.isnan(numbers) & np.isfinite(result.values)):
        values[row] = f"{result.values[row]:.12g}"
        numbers[row] = float(values[row])
    return replace(own, values=values, numbers=numbers)
