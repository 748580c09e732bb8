"""The results in a reduced log that does not list them, guessed from names and order.

Two formats have no list: the first has neither READ_FROM nor US_FIT, and the second has
both where it needs them. A later log comes here only if its user has deleted the list.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.units import PRESSURE_UNITS
from shockeq.library.bundled import bundled_entries
from shockeq.library.names import formula_of
from shockeq.logs.columns import Columns
from shockeq.logs.headers import SPEEDS
from shockeq.logs.names import Rank
from shockeq.logs.reduced.listing import FEED, OWN_SUFFIX, US_FIT, Listing
from shockeq.logs.settings import READ_FROM, Record, Settings
from shockeq.logs.tables.log import Log

_CHEMISTRIES = {"equilibrium", "frozen", "vib-frozen"}
_HALLMARKS = (
    "rho2_kg_m3 h2_J_kg v2_lab_m_s ne2_m3 rho5_kg_m3 h5_J_kg ur_lab_m_s ne5_m3 "
    "rho1_kg_m3 h1_J_kg T5_sigma_K attenuation_pct_m"
).split()
_OF_A_STATE = re.compile(
    r"(?:T|rho|h|ne|lowering|debye_length)(?:2|5|5s)_(?:K|kg_m3|J_kg|(?:sigma_)?m3|eV|m)"
    r"|compressibility(?:[125]|5s)"
)
_ON_REQUEST = re.compile(
    r"(?:mu|k_frozen|k_eq|Pr_frozen|Pr_eq|sigma)(?:[125]|5s)(?:_Pa_s|_W_mK|_S_m)?"
    r"|tau_vib(?:2_lab|5)_s|bifurcates"
)
_PRESSURE = re.compile(r"p(?:2|5|5s|5_sigma)_([A-Za-z]+)")
_AMOUNT = re.compile(r"(?:x|y|molkg)(?:2|5|5s)_(.+)|[np](?:2|5|5s)_(.+)_\w+")
_AFTER_FEED = [READ_FROM], ["status"]
_TIMER_FLAG = re.compile(r"dead-counter:d?t\d+|odd-timers")


def names_models(cells: Iterable[str]) -> bool:
    """Tell whether a column is our own `gas`, which says "frozen" and not "argon"."""
    words = {word for cell in set(cells) if cell for word in cell.split(",")}
    return bool(words) and words <= _CHEMISTRIES


def looks_reduced(log: Log) -> bool:
    """Tell whether a log with no list of results holds results all the same."""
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


def timer_flags(log: Log) -> dict[str, Booleans]:
    """Return the rows whose `status` has each flag of the timers."""
    raised = list(map(_TIMER_FLAG.findall, log.columns.get("status", ())))
    flags = sorted({flag for of_a_row in raised for flag in of_a_row})
    return {flag: np.array([flag in its for its in raised]) for flag in flags}


def fitted_speeds(log: Log) -> Floats:
    """Return the speeds (m/s) that came from the timers, in a log without US_FIT."""
    meanings = filter(None, map(log.vocabulary.meaning, log.columns))
    kinds = (m.quantity for m in meanings if m.rank is Rank.STANDARD and m.unit)
    timers_come_first = next((one for one in kinds if one in SPEEDS), "") == "dt"
    has_slope = np.isfinite(log.values("attenuation_pct_m"))
    timed = np.any([has_slope, *timer_flags(log).values()], axis=0) | timers_come_first
    return np.where(timed, log.values("us_m_s"), np.nan)


def repeated_inputs(results: Collection[str]) -> dict[str, str]:
    """Return the columns in which the results repeat an input, each with its quantity."""
    pressures = {f"p1_{unit}": "p1" for unit in _pressure_units(results)}
    return {"T1_K": "T1", "us_m_s": "us", "mach1": "mach"} | pressures


def _pressure_units(names: Collection[str]) -> list[str]:
    """Return the units of the results' pressures. A p5 in another unit is the user's."""

    def with_columns(*stems: str) -> list[str]:
        units = (unit.name for unit in PRESSURE_UNITS.choices)
        return [u for u in units if all(f"{stem}_{u}" in names for stem in stems)]

    return with_columns("p5_sigma") or with_columns("p2", "p5") or with_columns("p5")


@dataclass(frozen=True)
class Unlisted:
    """A reduced log that does not list its results, and the record in its READ_FROM."""

    log: Log
    record: Record

    def listing(self, settings: Settings) -> Listing:
        """Return the list of results that the log would have had."""
        results = self._results()
        rest = {n: cells for n, cells in self.log.columns.items() if n not in results}
        columns = Columns(replace(self.log, columns=rest), settings)
        results |= {
            name
            for name, quantity in self._inputs.items()
            if name in rest and self._is_copy(name, quantity, columns)
        }
        renamed = {name: name + OWN_SUFFIX for name in results}
        return Listing(results | ({US_FIT} if self._had_a_fit else set()), renamed)

    def _results(self) -> set[str]:
        """Return the columns that were written, apart from the copies of the inputs."""
        names = list(self.log.columns)
        p_units = _pressure_units(names)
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
                or (pressure and pressure[1] in p_units)
                or (name == "gas" and names_models(self.log.columns[name]))
                or (name == FEED and names[names.index(name) + 1 :][:1] in _AFTER_FEED)
                or (name == "us_sigma_m_s" and self._had_a_fit)
            ):
                found.add(name)
        return found

    @cached_property
    def _had_a_fit(self) -> bool:
        pairs = pairwise(self.log.columns)
        return bool(
            ("attenuation_pct_m", "us_sigma_m_s") in pairs
            or (US_FIT in self.log.columns and READ_FROM in self.log.columns)
            or np.isfinite(self.log.values("attenuation_pct_m")).any()
            or timer_flags(self.log)
        )

    def _could_be_ours(self, name: str) -> bool:
        """Tell whether a result can have this name. A user's tau_log implies no result tau."""
        others = ("gas", "us_sigma_m_s", US_FIT)
        return name in (*self._inputs, *others) or bool(_AMOUNT.fullmatch(name))

    @cached_property
    def _inputs(self) -> dict[str, str]:
        return repeated_inputs(self.log.columns)

    def _is_amount(self, name: str) -> bool:
        """Tell whether a column is a computed amount of a species, such as x5_OH."""
        found = _AMOUNT.fullmatch(name)
        if not found:
            return False
        what = (found[1] or found[2]).removesuffix("_sigma")
        if formula_of(what) or what in bundled_entries() or what == "condensed":
            return True
        # A user's own species may have any name, and so may a column put in later.
        names = list(self.log.columns)
        return (
            "gas" in names[names.index(name) :]
            and "h1_J_kg" in names[: names.index(name)]
        )

    def _is_copy(self, name: str, quantity: str, columns: Columns) -> bool:
        """Tell whether a column such as T1_K was copied from another of the user's."""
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
