"""A log that was reduced before: which columns are old results, and what they still tell."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Texts
from shockeq.core.errors import InputError, warn
from shockeq.core.units import PRESSURE_UNITS
from shockeq.library.bundled import bundled_entries
from shockeq.library.names import formula_of
from shockeq.logs.columns import Columns
from shockeq.logs.headers import SPEEDS, Vocabulary
from shockeq.logs.names import Rank
from shockeq.logs.settings import READ_FROM, Record, Settings
from shockeq.logs.tables.log import Log
from shockeq.waves.media import CHEMISTRIES

US_FIT = "us_fit_m_s"
# What a column of the user's is renamed with, where a result takes its name.
OWN_SUFFIX = "_log"

_HALLMARKS = (
    "rho2_kg_m3 h2_J_kg v2_lab_m_s ne2_m3 rho5_kg_m3 h5_J_kg ur_lab_m_s ne5_m3 "
    "rho1_kg_m3 h1_J_kg T5_sigma_K attenuation_pct_m"
).split()
_OF_A_STATE = re.compile(
    r"(?:T|rho|h|ne|lowering|debye_length)(?:2|5|5s)_(?:K|kg_m3|J_kg|m3|eV|m)"
    r"|compressibility(?:[125]|5s)"
)
_ON_REQUEST = re.compile(
    r"(?:mu|k_frozen|k_eq|Pr_frozen|Pr_eq|sigma)(?:[125]|5s)(?:_Pa_s|_W_mK|_S_m)?"
    r"|tau_vib(?:2_lab|5)_s|bifurcates"
)
_PRESSURE = re.compile(r"p(?:2|5|5s|5_sigma)_([A-Za-z]+)")
_AMOUNT = re.compile(r"(?:x|y|molkg)(?:2|5|5s)_(.+)|[np](?:2|5|5s)_(.+)_\w+")
_TIMER_FLAG = re.compile(r"dead-counter:d?t\d+|odd-timers")


class EarlierFit(NamedTuple):
    """What a reduced log keeps of the fit to its timers, in SI units. See SpeedFit.

    Attributes:
        us_sigma: the whole uncertainty, with any that was stated.
    """

    us: Floats
    us_sigma: Floats
    attenuation: Floats
    flags: dict[str, Booleans]


def names_models(cells: Texts) -> bool:
    """Tell whether a column is our own `gas`, which says "frozen" and not "argon"."""
    words = {word for cell in set(cells) if cell for word in cell.split(",")}
    return bool(words) and words <= set(CHEMISTRIES)


def as_first_written(log: Log, settings: Settings) -> tuple[Columns, EarlierFit | None]:
    """Return a log without the results of an earlier reduction, and that one's fit.

    What that reduction was told beside the log still holds, unless `settings` differ.
    """
    if not _was_reduced(log):
        return Columns(log, settings), None
    earlier = _Reduced(log, Record.in_cells(log.columns.get(READ_FROM, ())))
    settings = earlier.completing(settings)
    log = replace(log, vocabulary=Vocabulary(settings.named))
    results = earlier.results()
    rest = {name: cells for name, cells in log.columns.items() if name not in results}
    results |= earlier.copied_inputs(Columns(replace(log, columns=rest), settings))
    own = {}
    for name, cells in log.columns.items():
        if name.endswith(OWN_SUFFIX) and name.removesuffix(OWN_SUFFIX) in results:
            own[name.removesuffix(OWN_SUFFIX)] = cells
        elif name not in results and (kept := earlier.unfilled(name)) is not None:
            own[name] = kept
    return Columns(replace(log, columns=own), settings), earlier.fit


def _was_reduced(log: Log) -> bool:
    gas, status = (log.columns.get(name) for name in ("gas", "status"))
    # A user may well have a few columns that are named as ours are.
    return sum(name in log.columns for name in _HALLMARKS) > 5 or (
        status is not None
        and (
            (gas is not None and names_models(gas))
            or READ_FROM in log.columns
            or any(map(_TIMER_FLAG.search, set(status)))
        )
    )


@dataclass(frozen=True)
class _Reduced:
    """A reduced log. One of release 0.1.0 has neither READ_FROM nor US_FIT."""

    log: Log
    record: Record

    def completing(self, settings: Settings) -> Settings:
        """Return the settings, with the earlier ones that they do not replace."""
        earlier = self.record.settings
        own = {Vocabulary(settings.named).quantity_of(key) for key in settings.named}
        named = {
            key: header
            for key, header in earlier.named.items()
            if self._still_names(key, own)
        }
        given = {k: one for k, one in earlier.given.items() if k not in settings.given}
        meanings = map(Vocabulary(named).meaning, self.log.columns)
        has_timers = any(one and one.quantity in ("dt", "t") for one in meanings)
        stations = (
            earlier.stations if settings.stations is None and has_timers else None
        )
        taken = [
            *(["column"] * bool(named)),
            *given,
            *["stations"] * (stations is not None),
        ]
        if taken:
            names = ", ".join(settings.option(name).rstrip("=") for name in taken)
            warn(f"{self.log.name} was reduced before, and keeps its {names}")
        has_bars = np.isfinite(self._numbers("T5_sigma_K")).any()
        if has_bars and READ_FROM not in self.log.columns and not settings.given:
            warn(
                f"{self.log.name} does not say whether its error bars came from options. "
                f"If they did, give {settings.option('sigma_us')} and the like again."
            )
        return replace(
            settings,
            named={**named, **settings.named},
            given={**given, **settings.given},
            stations=settings.stations if stations is None else stations,
        )

    def results(self) -> set[str]:
        """Return the columns that were written, apart from the copies of the inputs."""
        names = list(self.log.columns)
        start = min((names.index(n) for n in _HALLMARKS if n in names), default=0)
        end = names.index("status") if "status" in names else len(names)
        # Left and right of that stretch, an x5_OH is the user's.
        within = names[start:end]
        found = {name for name in within if name == US_FIT or self._is_amount(name)}
        found.update(filter(_ON_REQUEST.fullmatch, within))
        for name in names:
            pressure = _PRESSURE.fullmatch(name)
            if (
                name in (*_HALLMARKS, READ_FROM, "status")
                or (name + OWN_SUFFIX in self.log.columns and self._could_be_ours(name))
                or _OF_A_STATE.fullmatch(name)
                or (pressure and pressure[1] in self._p_units)
                or (name == "gas" and names_models(self.log.columns[name]))
                or (name == "us_sigma_m_s" and self._had_a_fit)
            ):
                found.add(name)
        return found

    def copied_inputs(self, columns: Columns) -> set[str]:
        """Return which of T1_K, p1_atm, us_m_s and mach1 came from other columns."""
        return {
            name
            for name, quantity in self._inputs.items()
            if name in columns.log.columns and self._is_copy(name, quantity, columns)
        }

    def unfilled(self, name: str) -> Texts | None:
        """Return a column without the cells that were filled in; None if all were."""
        cells, quantity = self.log.columns[name], self._inputs.get(name, "")
        if name == "us_m_s" and self.fit:
            filled = _are_alike(self._numbers(name), self.fit.us)
            return np.where(filled, "", cells)
        given = self.record.settings.given.get(quantity)
        meaning = self.log.vocabulary.meaning(name)
        if not (given and meaning and meaning.unit):
            return cells
        filled = _are_alike(self._numbers(name), given.value / meaning.unit.scale)
        item = re.compile(rf"\b{quantity}: given")
        filled &= [bool(item.search(cell)) for cell in self.log.columns[READ_FROM]]
        kept = np.where(filled, "", cells)
        return kept if any(kept) else None

    @cached_property
    def fit(self) -> EarlierFit | None:
        """The fit, if there was one."""
        if not self._had_a_fit:
            return None
        attenuation = self._numbers("attenuation_pct_m") / 100
        us = self._numbers(US_FIT)
        if US_FIT not in self.log.columns:
            timed = np.any([np.isfinite(attenuation), *self._flags.values()], axis=0)
            timed |= self._timers_come_first
            us = np.where(timed, self._numbers("us_m_s"), np.nan)
        return EarlierFit(us, self._numbers("us_sigma_m_s"), attenuation, self._flags)

    @cached_property
    def _flags(self) -> dict[str, Booleans]:
        raised = list(map(_TIMER_FLAG.findall, self.log.columns.get("status", ())))
        flags = sorted({flag for of_a_row in raised for flag in of_a_row})
        return {flag: np.array([flag in its for its in raised]) for flag in flags}

    @cached_property
    def _had_a_fit(self) -> bool:
        pairs = pairwise(self.log.columns)
        return bool(
            ("attenuation_pct_m", "us_sigma_m_s") in pairs
            or (US_FIT in self.log.columns and READ_FROM in self.log.columns)
            or np.isfinite(self._numbers("attenuation_pct_m")).any()
            or self._flags
        )

    @cached_property
    def _timers_come_first(self) -> bool:
        meanings = filter(None, map(self.log.vocabulary.meaning, self.log.columns))
        speeds = (m.quantity for m in meanings if m.rank is Rank.STANDARD and m.unit)
        return next((one for one in speeds if one in SPEEDS), "") == "dt"

    @cached_property
    def _p_units(self) -> list[str]:
        """The units of its pressures. A p5 in another unit is the user's."""

        def with_columns(*stems: str) -> list[str]:
            units = (unit.name for unit in PRESSURE_UNITS.choices)
            return [
                u for u in units if all(f"{s}_{u}" in self.log.columns for s in stems)
            ]

        return (
            with_columns("p5_sigma") or with_columns("p2", "p5") or with_columns("p5")
        )

    def _could_be_ours(self, name: str) -> bool:
        """Tell a name that a result may have taken. The tau of a tau_log is none."""
        others = ("gas", "us_sigma_m_s", US_FIT)
        return name in (*self._inputs, *others) or bool(_AMOUNT.fullmatch(name))

    @cached_property
    def _inputs(self) -> dict[str, str]:
        """The results that repeat an input, with its quantity."""
        pressures = {f"p1_{unit}": "p1" for unit in self._p_units}
        return {"T1_K": "T1", "us_m_s": "us", "mach1": "mach"} | pressures

    def _is_amount(self, name: str) -> bool:
        found = _AMOUNT.fullmatch(name)
        if not found:
            return False
        what = found[1] or found[2]
        if formula_of(what) or what in bundled_entries() or what == "condensed":
            return True
        # A user's own species may have any name, and so may a column put in later.
        names = list(self.log.columns)
        return (
            "gas" in names[names.index(name) :]
            and "h1_J_kg" in names[: names.index(name)]
        )

    def _is_copy(self, name: str, quantity: str, columns: Columns) -> bool:
        kinds = SPEEDS if quantity in SPEEDS else (quantity,)
        others = [
            (kind, source)
            for kind in kinds
            for source in columns.all_of(kind)
            if source.header not in (name, "mach1")
            and (self._had_a_fit or kind not in ("dt", "t"))
        ]
        read = self.record.headers | dict(self.record.settings.named)
        headers = [read[kind] for kind in kinds if kind in read]
        if headers or quantity == "mach":
            from_mach1 = "mach1" in headers and "mach1" in columns.log.columns
            return name not in headers and (bool(others) or from_mach1)
        # Of the plain names, the leftmost was read.
        return any(
            columns.place(source.header) < columns.place(name)
            and (source.rank is Rank.STANDARD or kind in ("dt", "t"))
            for kind, source in others
        )

    def _still_names(self, key: str, replaced: set[tuple[str, str]]) -> bool:
        named = self.record.settings.named
        try:
            vocabulary = Vocabulary(named)
        except InputError:
            return False
        is_there = any(vocabulary.as_named(key, name) for name in self.log.columns)
        return vocabulary.quantity_of(key) not in replaced and (
            is_there or not named[key]
        )

    def _numbers(self, name: str) -> Floats:
        if name in self.log.columns:
            return self.log.values(name)
        return np.full(self.log.rows, np.nan)


def _are_alike(cells: Floats, written: Floats | float) -> Booleans:
    """Tell where cells hold what was written, be it as a spreadsheet has rounded it."""
    rounded = (cells == np.round(written, decimals) for decimals in range(9))
    return np.asarray(np.any([np.isclose(cells, written, 1e-9, 0), *rounded], axis=0))
