"""The speed of each shot in a log: from a column, from a Mach number, or from timers."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import Cause, Failure, failed, failure_at
from shockeq.core.outcome import failures_of
from shockeq.core.quantities import INPUTS
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.library.mixtures.mixture import Mixture
from shockeq.logs.columns import Columns, Source
from shockeq.logs.gases.mixtures import RowGas, by_kind
from shockeq.logs.inputs import Input
from shockeq.logs.names import Rank
from shockeq.logs.tables.log import Log
from shockeq.logs.timers import (
    SpeedFit,
    check_stations,
    end_wall_speed,
    fit_to_arrivals,
)
from shockeq.waves.reflection import Experiment

_IDEAL = Physics()


class Speeds(NamedTuple):
    """Where the speeds of a log come from.

    Attributes:
        source: the column of speeds or Mach numbers, for the rows that are not `timed`.
        comes_first: whether all its cells are used, and timers only fill its gaps.
        timers: the columns of the `fit`, by the names that its flags use.
    """

    source: Source | None
    timed: Booleans
    fit: SpeedFit | None = None
    comes_first: bool = True
    timers: Mapping[str, Source] = {}

    @property
    def by_mach(self) -> Booleans:
        """The rows whose speed is a Mach number times the frozen speed of sound."""
        return ~self.timed & bool(self.source and self.source.quantity == "mach")

    def of_the_shots(
        self, log: Log, T1: Floats, p1: Floats, gases: Sequence[RowGas]
    ) -> Input:
        """Return the speeds of shocks into fills at K and Pa."""
        us, _, given, _ = Input.unknown(log.rows)
        failures = failure_at(~self.timed, Cause.EMPTY_CELL, "the speed")
        if self.source:
            us = self.source.numbers(log)
            failures = self.source.bad_cells(log, us, INPUTS[self.source.quantity])
        sound = np.where(self.by_mach, np.nan, 1.0)
        for gas, rows in by_kind(gases, np.flatnonzero(self.by_mach & (T1 * p1 > 0))):
            try:
                if isinstance(gas, Mixture):
                    sound[rows] = sound_speeds(gas, T1[rows], p1[rows])
            except InputError as error:
                failures[rows] = Failure(Cause.BAD_INPUT, str(error))
        if self.fit:
            us = np.where(self.timed, self.fit.us, us)
            failures = np.where(self.timed, failures_of(self.fit), failures)
        us = np.where(failed(failures), np.nan, us) * sound
        return Input(us, self.source, given, failures)

    def with_scatter(self, stated: Floats, has_a_bar: Booleans) -> Floats:
        """Return the `stated` uncertainties (m/s) together with those of the timers."""
        scatter = np.nan_to_num(self.of_the_fit("us_sigma"))
        rounding = self.of_the_fit("_rounding")
        # An earlier fit's error bar has the stated one in it already.
        combined = np.hypot if self.timers else np.fmax
        return np.asarray(np.fmax(combined(stated, scatter), rounding * has_a_bar))

    def of_the_fit(self, name: str, rows: Integers | slice = slice(None)) -> Floats:
        """Return a field of the fit in some rows. It is NaN where they are not timed."""
        values = getattr(self.fit, name)[rows] if self.fit else np.nan
        return np.where(self.timed[rows], values, np.nan)

    def flags_in(self, rows: Integers) -> dict[str, Booleans]:
        """Return the flags of the timers, in those of some rows that are timed."""
        flags = self.fit.flags if self.fit else {}
        return {flag: at[rows] & self.timed[rows] for flag, at in flags.items()}


class _Timers(NamedTuple):
    """Columns of intervals, of arrival times, or of times `since` the first sensor."""

    sources: list[Source]
    arrivals: bool = False
    since: bool = False


def speeds_in(columns: Columns, earlier: SpeedFit | None) -> Speeds:
    """Choose what gives the speed, and fit the timers if they do."""
    log, settings = columns.log, columns.settings
    option = settings.option("stations")
    has_timers = bool(columns.all_of("dt") or columns.all_of("t")[1:])
    source = _speed_column(columns, has_timers)
    empty = log.missing(source.header) if source else np.ones(log.rows, dtype=bool)
    if settings.stations is not None:
        if not has_timers:
            example = settings.naming("dt1", "A to B (us)")
            raise InputError(
                f"{option}: {log.name} has no timer columns. Name them, as in {example}."
            )
        return _fitted(columns, settings.stations, source, empty)
    if earlier:
        warn(f"without {option}, speeds from the timers stay those of the earlier fit")
        return Speeds(source, earlier.solved & empty, earlier)
    if source is None and has_timers:
        timers = _timers(columns)
        sensors = len(timers.sources) + (timers.since or not timers.arrivals)
        raise InputError(
            f"{log.name}: its timers need {option}, the {sensors} sensors' distances "
            "from the end wall, farthest first"
        )
    if source is None:
        raise columns.lacking("us")
    if has_timers:
        warn(f"without {option} the timers are not used. The speed is {source.header}")
    return Speeds(source, empty & False)


def sound_speeds(
    mixture: Mixture,
    T1: Floats,
    p1: Floats,
    chemistry: Chemistry = Chemistry.FROZEN,
    physics: Physics = _IDEAL,
) -> Floats:
    """Return the speed (m/s) that a Mach number counts in, for fills at K and Pa."""
    *_, (gas,) = gases_at(physics, (T1.shape, {}), mixture=mixture)
    return Experiment(gas, (chemistry, chemistry)).fill(T1, p1).sound_speed


def _speed_column(columns: Columns, has_timers: bool) -> Source | None:
    def doubts(source: Source) -> tuple[bool, ...]:
        is_empty = bool(columns.log.missing(source.header).all())
        return source.rank is not Rank.NAMED, is_empty, source.rank is Rank.DOUBTFUL

    found = filter(None, map(columns.best, ("us", "mach")))
    usable = (one for one in found if one.rank < Rank.DOUBTFUL or not has_timers)
    return min(usable, key=doubts, default=None)


def _fitted(
    columns: Columns, stations: Floats, source: Source | None, empty: Booleans
) -> Speeds:
    log, option = columns.log, columns.settings.option("stations")
    sources, arrivals, since = _timers(columns)
    times = np.column_stack([timer.numbers(log) for timer in sources])
    stations = check_stations(stations, len(sources), option, arrivals and not since)
    if since:
        times = np.column_stack([np.zeros(log.rows), times])
    elif arrivals and (np.diff(times) < 0).sum() > (np.diff(times) > 0).sum():
        sources, times = sources[::-1], times[:, ::-1]  # numbered from the end wall
    prefix, fitting = ("t", fit_to_arrivals) if arrivals else ("dt", end_wall_speed)
    fit = fitting(stations, times)
    timers = {f"{prefix}{n}": one for n, one in enumerate(sources, 1 + since)}
    if source and source.rank <= Rank.STANDARD:
        is_left = columns.place(source.header) < columns.place(sources[0].header)
        if is_left or (source.rank is Rank.NAMED and sources[0].rank > Rank.NAMED):
            header = source.header
            warn(f"{header} comes first, so the timers are used only where it is empty")
            return Speeds(source, empty, fit, True, timers)
    is_untimed = np.all([log.missing(one.header) for one in sources], axis=0)
    return Speeds(source, empty | ~is_untimed, fit, False, timers)


def _timers(columns: Columns) -> _Timers:
    """Return the timers in the order in which a shock meets them."""
    intervals, arrivals = (_by_number(columns, kind) for kind in ("dt", "t"))
    if not intervals or any(one.rank is Rank.NAMED for one in arrivals.values()):
        in_order = [arrivals[number] for number in sorted(arrivals, key=int)]
        return _between_pairs(arrivals) or _Timers(in_order, arrivals=True)
    if intervals.keys() == {""}:
        return _Timers([intervals[""]])
    intervals.pop("", None)
    in_order = [intervals[number] for number in sorted(intervals, key=int)]
    numbers = [int(one.part) for one in in_order]
    if numbers[0] < 2 and all(b == a + 1 for a, b in pairwise(numbers)):
        return _Timers(in_order)
    if timers := _between_pairs(intervals):
        return timers
    raise InputError(
        f"{columns.log.name}: the timers must be dt1, dt2 or dt12, dt23 and so on with "
        "none left out, each in s, ms, us or ns, as in dt1_us"
    )


def _by_number(columns: Columns, kind: str) -> dict[str, Source]:
    """Return the likeliest column of each number, from left to right."""
    sources = columns.all_of(kind)
    sure = [one for one in sources if one.rank <= Rank.STANDARD] if kind == "dt" else []
    found: dict[str, Source] = {}
    for source in sure or sources:
        found.setdefault(source.part, source)
    return dict(sorted(found.items(), key=lambda item: columns.place(item[1].header)))


def _between_pairs(sources: dict[str, Source]) -> _Timers | None:
    """Return timers that are named by their two sensors: dt12, dt23, or dt12, dt13."""
    if not all(len(pair) == len(set(pair)) == 2 for pair in sources):
        return None
    pairs = sorted(sources) if all(p[0] < p[1] for p in sources) else list(sources)
    if pairs[1:] and len({min(pair) for pair in pairs}) == 1:
        return _Timers([sources[p] for p in sorted(pairs, key=max)], True, since=True)
    sensors = set("".join(pairs))
    if len(sensors) == len(pairs) + 1 and all({*a} & {*b} for a, b in pairwise(pairs)):
        return _Timers([sources[pair] for pair in pairs])
    return None
