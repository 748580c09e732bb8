"""All that a log says of its shots, in SI units, and what is wrong in each row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import (
    Cause,
    Failure,
    Failures,
    due_to,
    failed,
    failure_at,
    first_of,
    no_failures,
    only_at,
)
from shockeq.core.outcome import failures_of
from shockeq.core.quantities import INPUTS
from shockeq.library.mixtures.loading import Loader
from shockeq.library.mixtures.mixture import Mixture
from shockeq.logs.columns import Columns, Source, note_reading
from shockeq.logs.gases.mixtures import by_kind, row_mixtures
from shockeq.logs.gases.words import GasNames
from shockeq.logs.headers import SPEEDS, Vocabulary
from shockeq.logs.remarks import said_in, with_remarks
from shockeq.logs.second_reduction import as_first_written
from shockeq.logs.settings import Settings, recorded
from shockeq.logs.speeds import Speeds, sound_speeds, speeds_in
from shockeq.logs.tables.log import Log, load_log
from shockeq.logs.timers import SpeedFit, rounding_of
from shockeq.logs.uncertainties import uncertainties_of


@dataclass(frozen=True)
class Measurements:
    """The shots of a log.

    Attributes:
        log: the user's own columns, without the results of any earlier reduction.
        values: T1, p1 and us, and sigma_T1 and so on, which are 0 where none is known.
            That of us includes the scatter of the timers. There may be dp5_dt and at,
            and T5 and p5 may stand in for us and p1.
        fit: the fit to the timers, if there is one.
        timed: the rows whose speed is from it.
        by_mach: those whose speed is a Mach number times the frozen speed of sound.
        headers: the columns that were read.
        inputs: those of them that give the fill or the speed wherever they have a value.
        read_from: for each row, what a later reduction should know of this one.
        failures: why a row cannot be reduced.
    """

    log: Log
    values: Mapping[str, Floats]
    mixtures: Sequence[Mixture | Failure]
    fit: SpeedFit | None
    timed: Booleans
    by_mach: Booleans
    headers: Sequence[str]
    inputs: Sequence[str]
    read_from: Texts
    failures: Failures

    def of_the_fit(self, name: str, rows: Integers) -> Floats:
        """Return a field of the fit in some rows. It is NaN where they are not timed."""
        values = getattr(self.fit, name)[rows] if self.fit else np.nan
        return np.where(self.timed[rows], values, np.nan)

    def flags_in(self, rows: Integers) -> dict[str, Booleans]:
        """Return the flags of the timers, in those of some rows that are timed."""
        flags = self.fit.flags if self.fit else {}
        return {flag: at[rows] & self.timed[rows] for flag, at in flags.items()}


def measurements(path: Path, settings: Settings, loader: Loader) -> Measurements:
    """Read the fill, the speed and the gas of each shot in a log."""
    names = GasNames(loader.components)
    says = partial(said_in, names=names)
    log = load_log(path, Vocabulary(settings.named), settings.sheet, says)
    columns, earlier, feeds = as_first_written(log, settings)
    log, settings = with_remarks(columns.log, names), columns.settings
    columns = Columns(log, settings)
    columns.check_named()
    read: dict[str, Source] = {}
    values, given, problems = {}, {}, [log.misaligned]
    is_planned = _gives_only_results(columns)
    values["p1"] = values["us"] = np.full(log.rows, np.nan)
    for name in ("T1", "T5", "p5") if is_planned else ("T1", "p1"):
        values[name], given[name], failures = _fill(columns, name, read)
        problems.append(failures)
    untimed = Speeds("us", None, True, None, np.zeros(log.rows, dtype=bool), {})
    speeds = untimed if is_planned else speeds_in(columns, earlier)
    mixtures, gas_columns = row_mixtures(columns, loader, names, values["p1"], feeds)
    if not is_planned:
        values["us"], failures = _speeds(log, speeds, values, mixtures)
        problems.append(failures)
    for name in _drift(columns):
        values[name], _, failures = _fill(columns, name, read)
        problems.append(only_at(~due_to(failures, Cause.EMPTY_CELL), failures))
    inputs = [source.header for source in read.values()]
    if speeds.source:
        read[speeds.quantity] = speeds.source
        inputs += [speeds.source.header] * speeds.comes_first
    noted = {name: one.header for name, one in read.items() if not one.is_plain}
    for name in ("T1", "p1", "us"):
        key = f"sigma_{name}"
        values[key], source, given[key], failures = uncertainties_of(
            columns, name, values[name], read
        )
        if source:
            read[key], noted[key] = source, source.header
        problems.append(failures)
    if speeds.fit:
        scatter = np.where(speeds.timed, np.nan_to_num(speeds.fit.us_sigma), 0.0)
        # An earlier fit's error bar has the stated one in it already.
        combined = np.hypot if speeds.timers else np.fmax
        values["sigma_us"] = combined(values["sigma_us"], scatter)
        has_a_bar = np.any([values[f"sigma_{n}"] for n in ("T1", "p1", "us")], axis=0)
        least = np.where(has_a_bar & speeds.timed, rounding_of(speeds.fit), 0.0)
        values["sigma_us"] = np.fmax(values["sigma_us"], least)
    read |= speeds.timers | gas_columns
    note_reading(log, read)
    problems.append(np.array([m if isinstance(m, Failure) else None for m in mixtures]))
    return Measurements(
        log,
        values,
        mixtures,
        speeds.fit,
        speeds.timed,
        ~speeds.timed & (speeds.quantity == "mach"),
        [source.header for source in read.values()],
        inputs,
        recorded(settings, noted, given),
        first_of(*problems),
    )


def _gives_only_results(columns: Columns) -> bool:
    """Tell whether a log is like a published table, with T5 and p5 but no p1 or speed."""
    has = {name for name in ("T5", "p5", "p1", *SPEEDS) if columns.all_of(name)}
    return has == {"T5", "p5"} and "p1" not in columns.settings.given


def _drift(columns: Columns) -> tuple[str, ...]:
    """Return the names of the rise of p5 and of its time, if the shots have both."""
    names, settings = ("dp5_dt", "at"), columns.settings
    rate, time = (columns.best(name) or name in settings.given for name in names)
    if rate and time:
        return names
    if isinstance(rate, Source):
        warn(f"'{rate.header}' is used only with {settings.option('at')}")
    elif rate or time:
        rate_option, time_option = map(settings.option, names)
        raise InputError(f"for a later state 5, give {rate_option} with {time_option}")
    return ()


def _fill(
    columns: Columns, name: str, read: dict[str, Source]
) -> tuple[Floats, Booleans, Failures]:
    """Return an input, where it is the given one, and the failures. Its column is `read`."""
    log, given = columns.log, columns.settings.given.get(name)
    numbers, empty = np.full(log.rows, np.nan), np.ones(log.rows, dtype=bool)
    failures = no_failures(log.rows)
    if source := columns.best(name):
        read[name] = source
        numbers, empty = source.numbers(log), log.missing(source.header)
        failures = source.bad_cells(log, numbers, INPUTS[name])
    elif error := columns.unreadable(name) if given else columns.lacking(name):
        raise error
    if given:
        if source:
            option = columns.settings.option(name)
            warn(f"{option} is used only where the log's {source.header} is empty")
        numbers[empty], failures[empty] = given.value, None
    return np.where(failed(failures), np.nan, numbers), empty & bool(given), failures


def _speeds(
    log: Log,
    speeds: Speeds,
    fill: Mapping[str, Floats],
    mixtures: Sequence[Mixture | Failure],
) -> tuple[Floats, Failures]:
    us = np.full(log.rows, np.nan)
    failures = failure_at(~speeds.timed, Cause.EMPTY_CELL, "the speed")
    if speeds.source:
        us = speeds.source.numbers(log)
        failures = speeds.source.bad_cells(log, us, INPUTS[speeds.quantity])
    if speeds.quantity == "mach":
        sound = np.full(log.rows, np.nan)
        filled = np.flatnonzero(np.isfinite(fill["T1"] * fill["p1"]))
        for mixture, rows in by_kind(mixtures, filled):
            if isinstance(mixture, Mixture):
                T1, p1 = fill["T1"][rows], fill["p1"][rows]
                sound[rows] = sound_speeds(mixture, T1, p1)
        us = np.where(failed(failures), np.nan, us) * sound
    if speeds.fit:
        us = np.where(speeds.timed, speeds.fit.us, us)
        failures = np.where(speeds.timed, failures_of(speeds.fit), failures)
    return np.where(failed(failures), np.nan, us), failures
