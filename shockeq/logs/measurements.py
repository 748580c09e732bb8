"""All that a log says of its shots, in SI units, and what is wrong in each row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from shockeq.core.arrays import Floats, Texts
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import Failure, Failures, first_of
from shockeq.library.mixtures.loading import Loader
from shockeq.library.mixtures.mixture import Mixture
from shockeq.logs.columns import Columns, Source, note_reading
from shockeq.logs.gases.mixtures import row_mixtures
from shockeq.logs.gases.names import GasNames
from shockeq.logs.headers import SPEEDS, Vocabulary
from shockeq.logs.inputs import Input, input_of, uncertainty_of
from shockeq.logs.reduced.second_reduction import as_first_written
from shockeq.logs.remarks import said_in, under_heading, with_remarks
from shockeq.logs.settings import Settings, recorded
from shockeq.logs.speeds import Speeds, speeds_in
from shockeq.logs.tables.log import Log, load_log


@dataclass(frozen=True)
class Measurements:
    """The shots of a log.

    Attributes:
        log: the user's own columns, without the results of any earlier reduction.
        values: T1, p1 and us, and sigma_T1 and so on, which are 0 where none is known.
            That of us includes the scatter of the timers. There may be dp5_dt and at,
            and T5 and p5 may stand in for us and p1.
        headers: the columns that were read.
        inputs: those of them that give the fill or the speed wherever they have a value.
        read_from: for each row, what a later reduction should know of this one.
        failures: why a row cannot be reduced.
    """

    log: Log
    values: Mapping[str, Floats]
    mixtures: Sequence[Mixture | Failure]
    speeds: Speeds
    headers: Sequence[str]
    inputs: Sequence[str]
    read_from: Texts
    failures: Failures


def measurements(path: Path, settings: Settings, loader: Loader) -> Measurements:
    """Read the fill, the speed and the gas of each shot in a log."""
    names = GasNames(loader.components)
    says, headed = partial(said_in, names=names), partial(under_heading, names=names)
    log = load_log(path, Vocabulary(settings.named), settings.sheet, says, headed)
    columns, earlier, feeds = as_first_written(log, settings)
    log, settings = with_remarks(columns.log, names), columns.settings
    columns = Columns(log, settings)
    columns.check_named()

    if _gives_only_results(columns):
        found = {name: input_of(columns, name) for name in ("T1", "T5", "p5")}
        speeds = Speeds(None, np.zeros(log.rows, dtype=bool))
        found["p1"] = found["us"] = Input.unknown(log.rows)
    else:
        found = {name: input_of(columns, name) for name in ("T1", "p1")}
        speeds = speeds_in(columns, earlier)
    T1, p1 = found["T1"].values, found["p1"].values
    mixtures, gas_columns = row_mixtures(columns, loader, names, p1, feeds)
    if "us" not in found:
        found["us"] = speeds.of_the_shots(log, T1, p1, mixtures)
    found |= _drift(columns)
    sigmas = {
        f"sigma_{n}": uncertainty_of(columns, n, found[n]) for n in ("T1", "p1", "us")
    }
    values = {name: one.values for name, one in (found | sigmas).items()}
    has_a_bar = np.any([one.values for one in sigmas.values()], axis=0)
    values["sigma_us"] = speeds.with_scatter(values["sigma_us"], has_a_bar)

    sources = {one.source.quantity: one.source for one in found.values() if one.source}
    errors = {name: one.source for name, one in sigmas.items() if one.source}
    note_reading(log, read := {**sources, **errors, **speeds.timers, **gas_columns})
    noted = {name: one for name, one in sources.items() if not one.is_plain} | errors
    given = {name: one.given for name, one in (found | sigmas).items()}
    problems = [one.failures for one in (found | sigmas).values()]
    problems.append(np.array([m if isinstance(m, Failure) else None for m in mixtures]))
    return Measurements(
        log,
        values,
        mixtures,
        speeds,
        [one.header for one in read.values()],
        [
            o.header
            for o in sources.values()
            if speeds.comes_first or o != speeds.source
        ],
        recorded(settings, {name: one.header for name, one in noted.items()}, given),
        first_of(log.misaligned, *problems),
    )


def _gives_only_results(columns: Columns) -> bool:
    """Tell whether a log is like a published table, with T5 and p5 but no p1 or speed."""
    has = {name for name in ("T5", "p5", "p1", *SPEEDS) if columns.all_of(name)}
    return has == {"T5", "p5"} and "p1" not in columns.settings.given


def _drift(columns: Columns) -> dict[str, Input]:
    """Return the rise of p5 and its time, if the shots have both. A row may lack them."""
    names, settings = ("dp5_dt", "at"), columns.settings
    rate, time = (columns.best(name) or name in settings.given for name in names)
    if rate and time:
        return {name: input_of(columns, name).optional() for name in names}
    if isinstance(rate, Source):
        warn(f"'{rate.header}' is used only with {settings.option('at')}")
    elif rate or time:
        rate_option, time_option = map(settings.option, names)
        raise InputError(f"for a later state 5, give {rate_option} with {time_option}")
    return {}
