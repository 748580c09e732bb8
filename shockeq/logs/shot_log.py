"""A laboratory's log of shots, as users of Python see it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shockeq.core.arrays import Floats, Texts, frozen, real_numbers
from shockeq.core.errors import InputError
from shockeq.core.failures import worded
from shockeq.core.outcome import Outcome, outcome
from shockeq.core.quantities import INPUTS
from shockeq.equilibrium.physics import Chemistry
from shockeq.library.catalogue import Folders, PathLike
from shockeq.library.mixtures.loading import Loader
from shockeq.library.mixtures.mixture import Mixture
from shockeq.logs.measurements import Measurements, measurements
from shockeq.logs.reduced.listing import FEED
from shockeq.logs.reduction import Reduced, Reduction
from shockeq.logs.settings import GIVEN, Given, Settings


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ShotLog(Outcome):
    """What `read_shots` returns. A value that cannot be read is NaN, and `status` says why.

    Attributes:
        T1: the temperature of each fill, K.
        p1: its pressure, Pa.
        us: the speed of the shock at the end wall, m/s. In a table of T5 and p5, this and
            p1 are NaN, and `reduce` finds them.
        sigma_T1: the uncertainty of T1, or 0. So too `sigma_p1` and `sigma_us`, which
            includes the scatter of the timers.
        attenuation: the share of its speed that a timed shock loses in a metre.
        mixtures: the gas of each shot, or None.
        columns: the log's own cells as text, by their headers.
    """

    T1: Floats
    p1: Floats
    us: Floats
    sigma_T1: Floats
    sigma_p1: Floats
    sigma_us: Floats
    attenuation: Floats
    mixtures: tuple[Mixture | None, ...]
    columns: dict[str, Texts]
    _measured: Measurements = field(repr=False)

    def reduce(
        self,
        *,
        gas: str | Sequence[str] = "auto",
        reflected: bool = True,
        model: str = "best",
        plasma: str = "debye",
        eos: str = "real",
    ) -> dict[str, NDArray[Any]]:
        """Return the results of all shots, as the columns of `Shots.to_dict`.

        The arguments are those of `reduce_shots`. The `status` has the timers' flags too,
        and `feed` is the gas of each shot, by mole.
        """
        physics: dict[str, Any] = {"model": model, "plasma": plasma, "eos": eos}
        physics |= {"gas": Chemistry.of_shocks(gas), "reflected": reflected}
        reduction, count = Reduction(self._measured, physics), len(self.us)
        table = {
            name: np.full(count, "" if empty.dtype == object else np.nan, empty.dtype)
            for name, empty in reduction.of_no_rows().shots.to_dict().items()
        }
        status = table.pop("status")
        done = []
        for part in reduction.of_rows(np.arange(count)):
            if isinstance(part, Reduced):
                done.append((part, results := part.shots.to_dict()))
                status[part.rows] = results.pop("status")
                for name, values in results.items():
                    table.setdefault(name, np.full(count, np.nan))[part.rows] = values
            else:
                status[part[0]] = f"failed: {worded(part[1])}"
        # A solved state has none of the species that only other mixtures hold.
        for part, results in done:
            for name in table.keys() - results.keys():
                if "_sigma_" in name:
                    table[name][part.rows] = 0 * results[f"ne{name[1]}_sigma"]
                elif state := getattr(part.shots, name.partition("_")[0]):
                    table[name][part.rows] = np.where(state.solved, 0.0, np.nan)
        return table | {FEED: reduction.feeds(np.arange(count)), "status": status}


def read_shots(
    path: PathLike,
    *,
    mixture: Mixture | PathLike | None = None,
    oxidizer: str | None = None,
    stations: ArrayLike | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    sheet: str | None = None,
    T1: float | None = None,
    p1: float | None = None,
    sigma_T1: float | None = None,
    sigma_p1: float | None = None,
    sigma_us: float | None = None,
    dp5_dt: float | None = None,
    at: float | None = None,
    species: Iterable[str] | None = None,
    exclude: Iterable[str] = (),
    ions: bool = True,
    species_dirs: Folders = (),
    condensed: bool | None = None,
) -> ShotLog:
    """Return the shots of a log in CSV, TSV or xlsx, as `shockeq shots` reads them.

    Args:
        path: the log.
        mixture: the gas of the rows that name none.
        oxidizer: that of the rows which give a fuel and phi.
        stations: the distances of the sensors from the end wall, m, farthest first.
        columns: headers that are not of the usual kind: {"p1": "Fill (kPa)"}.
        ignore: the headers of columns that only seem to speak of the gas.
        sheet: that of a workbook.
        T1: the temperature (K) of the rows that have none. So too `p1` (Pa), and the
            uncertainties `sigma_T1`, `sigma_p1` and `sigma_us` (m/s), and the
            `dp5_dt` (1/s) and `at` (s) of `normal_shock`.
        species: the products of each mixture that is named in text. This, `exclude`,
            `ions`, `species_dirs` and `condensed` are as in `load_mixture`.

    Raises:
        InputError: if the log cannot be read, or lacks a quantity.

    Warns:
        ShockeqWarning: to say which column was read for what, and what was skipped.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError("path: expected the name of a file")
    if not isinstance(mixture, Mixture | str | os.PathLike | None):
        raise InputError('mixture: expected a Mixture, or a name such as "air"')
    if isinstance(mixture, Mixture) and np.ndim(mixture.molar_mass):
        raise InputError("mixture: give one feed. Those of single rows go in the log.")
    numbers = {"T1": T1, "p1": p1, "sigma_T1": sigma_T1}
    numbers |= {"sigma_p1": sigma_p1, "sigma_us": sigma_us, "dp5_dt": dp5_dt, "at": at}
    settings = Settings(
        dict(columns or {}),
        {name: _given(name, one) for name, one in numbers.items() if one is not None},
        None if stations is None else INPUTS["stations"].check(stations, "stations"),
        os.fspath(mixture) if isinstance(mixture, os.PathLike) else mixture,
        sheet,
        oxidizer=oxidizer,
        ignored=[ignore] if isinstance(ignore, str) else list(ignore),
    )
    file = Path(path)
    loader = Loader.of(species, exclude, ions, species_dirs, condensed, beside=file)
    measured = measurements(file, settings, loader)
    rows = np.arange(measured.log.rows)
    values: dict[str, Any] = {n: frozen(measured.values[n]) for n in (*GIVEN, "us")}
    gases = (one if isinstance(one, Mixture) else None for one in measured.mixtures)
    return ShotLog(
        **values,
        attenuation=frozen(measured.speeds.of_the_fit("attenuation")),
        mixtures=tuple(gases),
        columns={name: frozen(cells) for name, cells in measured.log.columns.items()},
        _measured=measured,
        **outcome(measured.speeds.flags_in(rows), measured.failures, rows.shape),
    )


def _given(name: str, value: ArrayLike) -> Given:
    domain = INPUTS[name]
    number = real_numbers(value, domain.unit, name, difference=name.startswith("sigma"))
    if number.ndim:
        raise InputError(f"{name}: give one value. Those of single rows go in the log.")
    return Given(float(domain.check(number, name)))
