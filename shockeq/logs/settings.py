"""The settings for reading a log, and the column in which a reduced log records them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Texts
from shockeq.core.errors import warn
from shockeq.core.quantities import INPUTS
from shockeq.library.mixtures.mixture import Mixture

READ_FROM = "read_from"
# What can be given for the rows that lack it.
GIVEN = ("T1", "p1", "sigma_T1", "sigma_p1", "sigma_us")

_BETWEEN = " | "
_ITEM = re.compile(r"(\S+)(?:: given ([-+.\de ]+?) ?([%A-Za-z/]+)|: (.+)| = ?(.*))")


class Given(NamedTuple):
    """A value in SI units or, if it is `relative`, as a fraction of another."""

    value: float
    relative: bool = False

    def of(self, values: Floats) -> Floats:
        """Return the given value in SI units, for each of the measured `values`."""
        return self.value * (values if self.relative else np.ones(len(values)))


@dataclass(frozen=True)
class Settings:
    """The options of `shots`, or the arguments of `read_shots`.

    Attributes:
        named: the headers that the user names, by quantity. An empty header means none.
        given: the values, by the names in GIVEN, for the rows that have none.
        stations: the distances of the sensors from the end wall, m.
        ignored: the headers of columns that say nothing of the shots.
        typed: whether the settings come from a command line, as messages must know.
    """

    named: Mapping[str, str] = field(default_factory=dict)
    given: Mapping[str, Given] = field(default_factory=dict)
    stations: Floats | None = None
    mixture: str | Mixture | None = None
    sheet: str | None = None
    typed: bool = False
    oxidizer: str | None = None
    ignored: Sequence[str] = ()

    def option(self, name: str) -> str:
        """Return a setting's name as its user writes it."""
        return "--" + name.replace("_", "-") if self.typed else f"{name}="

    def ignoring(self, header: str) -> str:
        """Return what to write, to have a column passed over."""
        return f'--ignore "{header}"' if self.typed else f'ignore=["{header}"]'

    def naming(self, quantity: str, header: str) -> str:
        """Return what to write, to name the column of a quantity."""
        if self.typed:
            return f'--column {quantity}="{header}"'
        return f'columns={{"{quantity}": "{header}"}}'


def recorded(
    settings: Settings, headers: Mapping[str, str], given_in: Mapping[str, Booleans]
) -> Texts:
    """Return the cells of READ_FROM, such as "T1: given 295 K | p1: Fill (kPa)".

    Args:
        headers: the header of each quantity whose column lacks the plain name.
        given_in: the rows that each setting was used for.
    """
    named = sorted(settings.named.items())
    common = [f"{key} = {header}".strip() for key, header in named]
    common += [f"{key}: {h}" for key, h in headers.items() if key not in settings.named]
    common += [f"ignore: {header}" for header in settings.ignored]
    common += [f"oxidizer: {settings.oxidizer}"] * bool(settings.oxidizer)
    if settings.stations is not None:
        distances = " ".join(f"{x:.12g}" for x in settings.stations)
        common.append(f"stations: given {distances} m")
    cells = np.full(len(given_in["T1"]), _BETWEEN.join(common), dtype=object)
    for name in filter(settings.given.__contains__, GIVEN):
        value, relative = settings.given[name]
        number, unit = (100 * value, "%") if relative else (value, INPUTS[name].unit)
        rows, item = given_in[name], f"{name}: given {number:.12g} {unit}"
        cells[rows] = [f"{c}{_BETWEEN}{item}" if c else item for c in cells[rows]]
    return cells


class Record(NamedTuple):
    """The settings and the headers that the cells of READ_FROM hold. See `recorded`."""

    settings: Settings
    headers: dict[str, str]

    @classmethod
    def in_cells(cls, cells: Iterable[str]) -> "Record":
        """Read the cells, passing over any item that has been edited beyond reading.

        Logs may have been joined, so a setting on which rows disagree is left out too.
        """
        items = {item for cell in set(cells) for item in cell.split(_BETWEEN)}
        named, headers, ignored = {}, {}, []
        stated: dict[str, list[tuple[list[float], str]]] = {}
        for found in filter(None, map(_ITEM.fullmatch, sorted(items))):
            key, numbers, unit, header, its_name = found.groups()
            if its_name is not None:
                named[key] = its_name
            elif key == "ignore":
                ignored.append(header)
            elif header:
                headers[key] = header
            elif values := _numbers(numbers):
                stated.setdefault(key, []).append((values, unit))
        given, stations = {}, None
        for key, ((values, unit), *others) in stated.items():
            if others:
                warn(f"the rows were reduced with different {key}, so none is kept")
            elif key == "stations":
                stations = np.array(values)
            elif key in GIVEN and unit in ("%", INPUTS[key].unit):
                given[key] = Given(values[0] / (100 if unit == "%" else 1), unit == "%")
        oxidizer = headers.pop("oxidizer", None)
        settings = Settings(named, given, stations, oxidizer=oxidizer, ignored=ignored)
        return cls(settings, headers)


def _numbers(text: str) -> list[float]:
    try:
        return list(map(float, text.split()))
    except ValueError:
        return []
