"""Reducing the rows of a log, a kind of mixture at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Integers, Texts
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, Failure
from shockeq.core.outcome import with_flags
from shockeq.core.quantities import checked
from shockeq.equilibrium.physics import Physics
from shockeq.library.mixtures.mixture import Mixture, contents_of, feed_of
from shockeq.library.records import Species
from shockeq.logs.gases.mixtures import by_kind
from shockeq.logs.gases.names import line_of
from shockeq.logs.measurements import Measurements
from shockeq.logs.shots import Shots, shots_for
from shockeq.logs.speeds import sound_speeds
from shockeq.waves.gathering import reported_species


class Reduced(NamedTuple):
    """Some `rows` of a log that are solved together. Their flags include the timers'."""

    rows: Integers
    shots: Shots


@dataclass(frozen=True)
class Reduction:
    """All that the rows of a log are reduced by.

    Attributes:
        physics: the arguments of `reduce_shots` that say how. Its gas is a pair.
    """

    measured: Measurements
    physics: Mapping[str, Any]

    @property
    def species(self) -> list[Species]:
        """The species that can be present in any row."""
        gas = self.physics["gas"]
        each = (reported_species(contents_of(one), gas) for one in self._distinct)
        return list(dict.fromkeys(one for species in each for one in species))

    def of_no_rows(self) -> Reduced:
        """Return a result with nothing in it, which shows what the others hold."""
        return self._reduced(self._distinct[0], np.arange(0))

    def of_rows(self, rows: Integers) -> Iterator[Reduced | tuple[Integers, Failure]]:
        """Yield each of the rows once: with their results, or with why they have none."""
        gases, drifts = self._mixtures_or_failures, self._drifts[rows]
        for gas, its in chain(*(by_kind(gases, rows[d]) for d in (drifts, ~drifts))):
            if isinstance(gas, Failure):
                yield its, gas
                continue
            try:
                yield self._reduced(gas, its)
            except InputError as error:
                if len(each := dict.fromkeys(gases[row] for row in its)) == 1:
                    yield its, Failure(Cause.BAD_INPUT, str(error))
                    continue
                for one in each:  # the fault may lie with some of the feeds alone
                    yield from self.of_rows(its[[gases[row] is one for row in its]])

    def feeds(self, rows: Integers, digits: int = 10) -> Texts:
        """Return the gas of some rows as it was understood, by mole."""
        gases = [self.measured.mixtures[row] for row in rows]
        lines = {
            one: line_of(feed_of(one), digits) if isinstance(one, Mixture) else ""
            for one in set(gases)
        }
        return np.array([lines[one] for one in gases], dtype=object)

    @property
    def may_condense(self) -> bool:
        """Whether solids and liquids may form in any of the mixtures."""
        return any(contents_of(one).condensed for one in self._distinct)

    @cached_property
    def _mixtures_or_failures(self) -> list[Mixture | Failure]:
        pairs = zip(self.measured.failures, self.measured.mixtures, strict=True)
        return [failure or mixture for failure, mixture in pairs]

    @cached_property
    def _drifts(self) -> Booleans:
        """The rows that have a later state 5: a rise of p5, and a time."""
        values, none = self.measured.values, np.full(self.measured.log.rows, np.nan)
        return np.isfinite(values.get("dp5_dt", none) + values.get("at", none))

    @cached_property
    def _distinct(self) -> list[Mixture]:
        """One mixture of each kind."""
        mixtures = dict.fromkeys(self.measured.mixtures)
        kinds = {contents_of(one): one for one in mixtures if isinstance(one, Mixture)}
        return list(kinds.values())

    def _reduced(self, mixture: Mixture, rows: Integers) -> Reduced:
        measured = self.measured
        values = {name: values[rows] for name, values in measured.values.items()}
        physics = Physics.named(*(self.physics[n] for n in ("model", "plasma", "eos")))
        chemistries = self.physics["gas"]
        if "T5" in values:
            del values["us"], values["p1"]
        if "at" in values and not self._drifts[rows].all():
            del values["dp5_dt"], values["at"]
        if (by_mach := measured.speeds.by_mach[rows]).any():
            # The speed of sound that was read with may not be this gas model's.
            fill = mixture, values["T1"], values["p1"]
            own = sound_speeds(*fill, chemistries[0], physics)
            ratio = np.where(by_mach, own / sound_speeds(*fill), 1)
            ratio = np.nan_to_num(ratio, nan=1.0)  # a fill that is no gas fails below
            values |= {name: ratio * values[name] for name in ("us", "sigma_us")}
        inputs, reflected = checked(**values), self.physics["reflected"]
        shots = shots_for(mixture, inputs, physics, chemistries, reflected)
        return Reduced(rows, with_flags(shots, measured.speeds.flags_in(rows)))
