"""A log that was reduced before: the user's own columns, and what the results still tell."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Texts
from shockeq.core.errors import InputError, warn
from shockeq.logs.columns import Columns
from shockeq.logs.headers import SPEEDS, Vocabulary
from shockeq.logs.reduced import earlier
from shockeq.logs.reduced.listing import FEED, LISTING, US_FIT, Listing
from shockeq.logs.settings import READ_FROM, Record, Settings
from shockeq.logs.tables.log import Log
from shockeq.logs.timers import SpeedFit, earlier_fit


def as_first_written(
    log: Log, settings: Settings
) -> tuple[Columns, SpeedFit | None, list[str]]:
    """Return a log without the results of an earlier reduction, its fit and its feeds.

    The settings of the earlier reduction still hold, unless `settings` replace them.
    """
    listing = Listing.in_cells(log.columns.get(LISTING, ()))
    if not listing.results and not earlier.looks_reduced(log):
        return Columns(log, settings), None, [""] * log.rows
    has_record = READ_FROM in (listing.results or log.columns)
    record = Record.in_cells(log.columns.get(READ_FROM, ()) if has_record else ())
    settings = _completed(settings, record.settings, log)
    log = replace(log, vocabulary=Vocabulary(settings.named))
    if not listing.results:
        listing = earlier.Unlisted(log, record).listing(settings)
    reduced = _Reduced(log, listing, record)
    has_feeds = FEED in listing.results and FEED in log.columns
    feeds = log.texts(FEED) if has_feeds else [""] * log.rows
    return reduced.own_columns(settings), reduced.fit, feeds


def _completed(settings: Settings, recorded: Settings, log: Log) -> Settings:
    """Return the settings, completed by the `recorded` settings of an earlier reduction."""
    named = _still_named(recorded, settings, log)
    given = {k: one for k, one in recorded.given.items() if k not in settings.given}
    meanings = map(Vocabulary(named).meaning, log.columns)
    has_timers = any(one and one.quantity in ("dt", "t") for one in meanings)
    stations = recorded.stations if settings.stations is None and has_timers else None
    headers = {header.casefold() for header in log.columns}
    ignored = [one for one in recorded.ignored if one.casefold() in headers]
    taken = [*["column"] * bool(named), *given, *["stations"] * (stations is not None)]
    taken += ["ignore"] * bool(ignored) + ["oxidizer"] * bool(recorded.oxidizer)
    if taken:
        names = ", ".join(settings.option(name).rstrip("=") for name in taken)
        warn(f"{log.name} was reduced before, and keeps its {names}")
    has_bars = np.isfinite(log.values("T5_sigma_K")).any()
    if has_bars and READ_FROM not in log.columns and not settings.given:
        warn(
            f"{log.name} does not say whether its error bars came from options. "
            f"If they did, give {settings.option('sigma_us')} and the like again."
        )
    return replace(
        settings,
        named={**named, **settings.named},
        given={**given, **settings.given},
        stations=settings.stations if stations is None else stations,
        oxidizer=settings.oxidizer or recorded.oxidizer,
        ignored=[*dict.fromkeys([*settings.ignored, *ignored])],
    )


def _still_named(recorded: Settings, settings: Settings, log: Log) -> dict[str, str]:
    """Return the recorded headers that the log still has, unless `settings` name others."""
    try:
        vocabulary = Vocabulary(recorded.named)
    except InputError:
        return {}
    replaced = set(map(Vocabulary(settings.named).quantity_of, settings.named))
    return {
        key: header
        for key, header in recorded.named.items()
        if vocabulary.quantity_of(key) not in replaced
        and (not header or any(vocabulary.as_named(key, name) for name in log.columns))
    }


@dataclass(frozen=True)
class _Reduced:
    """A reduced log, the list of its results, and the record in its READ_FROM."""

    log: Log
    listing: Listing
    record: Record

    def own_columns(self, settings: Settings) -> Columns:
        """Return the user's columns, under the names that the user gave them."""
        results = {*self.listing.results, LISTING}
        results -= self._now_inputs(self._without(results, settings))
        self._note_typed_results(results)
        return self._without(results, settings)

    @cached_property
    def fit(self) -> SpeedFit | None:
        """The fit to the timers, if the log had timers."""
        if US_FIT not in self.listing.results:
            return None
        log = self.log
        return earlier_fit(
            log.values(US_FIT) if US_FIT in log.columns else earlier.fitted_speeds(log),
            log.values("us_sigma_m_s"),
            log.values("attenuation_pct_m") / 100,
            earlier.timer_flags(log),
        )

    @cached_property
    def _inputs(self) -> dict[str, str]:
        return earlier.repeated_inputs(self.listing.results)

    def _without(self, results: set[str], settings: Settings) -> Columns:
        renamed = self.listing.renamed
        first_names = {new: old for old, new in renamed.items() if old in results}
        own = {}
        for name, cells in self.log.columns.items():
            if name in first_names:
                own[first_names[name]] = cells
            elif name not in results and (kept := self._unfilled(name)) is not None:
                own[name] = kept
        return Columns(replace(self.log, columns=own), settings)

    def _now_inputs(self, own: Columns) -> set[str]:
        """Return the result columns that are now inputs: named, or a quantity's only source.

        The user may have deleted the first source, or have typed over a T1 from --T1.
        """

        def has_source(quantity: str) -> bool:
            if quantity != "T1" and "T5" in self.record.headers:
                return True
            if quantity in SPEEDS:
                return bool(self.fit or own.best("us") or own.best("mach"))
            return bool(own.best(quantity))

        return {
            name
            for name, quantity in self._inputs.items()
            if name not in own.log.columns
            and (
                name in own.settings.named.values()
                or (quantity != "mach" and not has_source(quantity))
            )
        }

    def _note_typed_results(self, results: set[str]) -> None:
        """Say which columns of results have cells in the rows that were added since."""
        if LISTING not in self.log.columns:
            return
        added = self.log.missing(LISTING)
        columns = self.log.columns.items()
        if typed := [n for n, cells in columns if n in results and any(cells[added])]:
            warn(
                f"{self.log.name}: new rows have cells in {', '.join(typed):.80}, which "
                "are results, and so are replaced. Type a shot into your own columns."
            )

    def _unfilled(self, name: str) -> Texts | None:
        """Return a column without the cells that shockeq filled in, or None if empty."""
        cells, quantity = self.log.columns[name], self._inputs.get(name, "")
        if name == "us_m_s" and self.fit:
            filled = _are_alike(self.log.values(name), self.fit.us)
            return np.where(filled, "", cells)
        given = self.record.settings.given.get(quantity)
        meaning = self.log.vocabulary.meaning(name)
        if not (given and meaning and meaning.unit):
            return cells
        filled = _are_alike(self.log.values(name), given.value / meaning.unit.scale)
        item = re.compile(rf"\b{quantity}: given")
        filled &= [bool(item.search(cell)) for cell in self.log.columns[READ_FROM]]
        kept = np.where(filled, "", cells)
        return kept if any(kept) else None


def _are_alike(cells: Floats, written: Floats | float) -> Booleans:
    """Tell which cells hold the `written` numbers, even as a spreadsheet rounds them."""
    rounded = (cells == np.round(written, decimals) for decimals in range(9))
    return np.asarray(np.any([np.isclose(cells, written, 1e-9, 0), *rounded], axis=0))
