"""Grids of input values. A grid is never held whole, as it may have 10^8 points."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import ATMOSPHERE
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.quantities import INPUTS, Quantity
from shockeq.core.units import Unit

MOST_POINTS = 10**8

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_FIELD = re.compile(rf"(log\s*)?({_NUMBER})\s*([^\d.+-].*)?", re.ASCII | re.IGNORECASE)
_FORMS = "a number, a list a,b,c, a range start:stop:step, or start:stop:logN"

_BEFORE = re.compile(r"(?:^|[\s:])([+-]?\d+)$")
_AFTER = re.compile(r"(\d+)(\.\d*)?")
# No one means a number with a separator of thousands above these, in SI units.
_LARGEST_MEANT = {"Pa": 2e9, "m/s": 1e5, "m": 1e3, "": 1e3}
_MOST_USUAL_ATM, _MOST_USUAL_PER_CM3 = 3000, 1e19


@dataclass(frozen=True)
class _Range:
    """`count` values in SI units, evenly spaced or in a constant ratio."""

    first: float
    last: float
    count: int
    logarithmic: bool = False

    def take(self, places: Integers) -> Floats:
        steps = max(self.count - 1, 1)
        if self.logarithmic:
            values = self.first * (self.last / self.first) ** (places / steps)
        else:
            values = self.first + places * ((self.last - self.first) / steps)
        return np.where(places == self.count - 1, self.last, values)


@dataclass(frozen=True)
class Axis:
    """The values that one option gives, and the unit that was typed after the values."""

    quantity: Quantity
    ranges: tuple[_Range, ...]
    unit: Unit | None = None

    @property
    def count(self) -> int:
        """How many values there are."""
        return sum(one.count for one in self.ranges)

    @property
    def values(self) -> Floats:
        """All the values, in SI units."""
        return self.take(np.arange(self.count))

    def take(self, places: Integers) -> Floats:
        """Return the values at `places`, in SI units."""
        ends = np.cumsum([one.count for one in self.ranges])
        owners = np.searchsorted(ends, places, side="right")
        values = np.empty(len(places))
        for owner in np.flatnonzero(np.bincount(owners)):
            part, owned = self.ranges[owner], owners == owner
            values[owned] = part.take(places[owned] - (ends[owner] - part.count))
        return values


def axes_in(options: Mapping[str, object]) -> dict[str, Axis]:
    """Return the axes among a command's options, the fastest first."""
    order = list(INPUTS.values())
    axes = [(name, axis) for name, axis in options.items() if isinstance(axis, Axis)]
    return dict(sorted(axes, key=lambda item: order.index(item[1].quantity)))


def flag_of(name: str) -> str:
    """Return the option that stands for a Python argument."""
    return "--" + name.replace("_", "-")


def read_axis(text: str, quantity: Quantity, option: str) -> Axis:
    """Read a grid. A unit at the end holds for all the items, or each has its own unit."""
    with blaming(f"{option} {text:.60}"):
        last = _FIELD.fullmatch(re.split("[,:]", text)[-1].strip())
        unit = quantity.units.find((last and last[3]) or "")
        check_commas(text, unit, quantity, option)
        items = [_fields(item) for item in text.split(",")]
        named = [_unit_name(fields) for fields in items]
        if any(named[:-1]) and not all(named):
            raise InputError("put one unit at the end, or one after each item")
        ranges = [
            _range(fields, quantity.units.find(name or named[-1]))
            for fields, name in zip(items, named, strict=True)
        ]
    try:
        ends = quantity.check([(one.first, one.last) for one in ranges], option, unit)
    except InputError as error:
        if all(named) or not named[-1] or unit == quantity.units.choices[0]:
            raise
        apart = text.replace(",", f"{quantity.units.choices[0].name},")
        raise InputError(
            f"{error} The {unit.name} at the end holds for all the values. Each can have "
            f"its own unit, as in {apart:.60}."
        ) from None
    if not named[-1]:
        _note_likelier_unit(ends, quantity, f"{option} {text:.60}")
    return Axis(quantity, tuple(ranges), unit if named[-1] else None)


def _note_likelier_unit(values: Floats, quantity: Quantity, typed: str) -> None:
    """Warn of bare numbers that would be more usual in another unit."""
    if quantity.unit == "Pa" and values.min() >= _MOST_USUAL_ATM * ATMOSPHERE:
        warn(f"{typed} is read in atm. For pascals, write Pa after it.")
    if quantity.unit == "m-3" and values.max() <= _MOST_USUAL_PER_CM3:
        warn(f"{typed} is read in m-3. For a cubic centimetre, write cm-3 after it.")


def read_value(texts: Sequence[str], quantity: Quantity, option: str) -> float:
    """Return the one value, in SI units, that the `texts` of an option must hold."""
    axis = read_axis(texts[0], quantity, option)
    if len(texts) > 1 or axis.count > 1:
        raise InputError(f"{option}: give one {quantity.noun}, with no comma in it")
    return float(axis.values[0])


def _fields(item: str) -> list[re.Match[str]]:
    """Return the one field of a number, or the three of a range, as matches of _FIELD."""
    fields = [_FIELD.fullmatch(field.strip()) for field in item.split(":")]
    read = [field for field in fields if field and math.isfinite(float(field[2]))]
    is_whole = len(read) == len(fields) and len(read) in (1, 3)
    if not is_whole or any(field[1] for field in read[:2]):
        raise InputError(f"cannot read '{item.strip():.40}'. Give {_FORMS}.")
    return read


def _unit_name(fields: list[re.Match[str]]) -> str:
    names = {field[3] for field in fields if field[3]}
    if len(names) > 1:
        raise InputError("a range takes one unit, at its end")
    return names.pop() if names else ""


def _range(fields: list[re.Match[str]], unit: Unit) -> _Range:
    """Return the values of a number or a range, whose `fields` are in `unit`."""

    def in_si(value: float) -> float:
        # Rounding to 15 digits lets -173.15 C be 100 K, and not just under it.
        return float(f"{unit.in_si(value):.15g}")

    start = float(fields[0][2])
    if len(fields) == 1:
        return _Range(in_si(start), in_si(start), 1)
    stop, step = float(fields[1][2]), float(fields[2][2])
    if fields[2][1]:
        if start >= stop:
            raise InputError("the range runs backwards. Write start:stop:logN, rising.")
        if in_si(start) <= 0 or step < 2 or step % 1:
            raise InputError(
                "start:stop:logN needs a start above 0, and N of 2 or more"
            )
        return _Range(in_si(start), in_si(stop), _point_count(step), logarithmic=True)
    if step <= 0 or stop < start or start < stop < start + step * (1 - 1e-9):
        problem = "the step is longer than the range"
        problem = "the step must be above 0" if step <= 0 else problem
        problem = "the range runs backwards" if stop < start else problem
        hint = ""
        if 0 < stop <= step - start:
            hint = f" Did you mean {fields[0][2]}:{fields[2][2]}:{fields[1][2]}?"
        raise InputError(f"{problem}. A range is start:stop:step, and rises.{hint}")
    count = _point_count((stop - start) / step * (1 + 1e-12) + 1 + 1e-9)
    return _Range(in_si(start), in_si(min(start + (count - 1) * step, stop)), count)


def _point_count(count: float) -> int:
    if count >= MOST_POINTS + 1:
        raise InputError(
            f"the grid has {count:.3g} points, over the limit of 1e8. "
            "Take larger steps, or split the run."
        )
    return int(count)


@dataclass(frozen=True)
class Grid:
    """All combinations of some axes. The first axis varies fastest."""

    axes: Mapping[str, Axis]

    def __post_init__(self) -> None:
        with blaming(" by ".join(map(flag_of, self.axes))):
            _point_count(self.count)

    @property
    def count(self) -> int:
        """How many points there are."""
        return math.prod(axis.count for axis in self.axes.values())

    @property
    def counts(self) -> dict[str, int]:
        """How many values each axis has."""
        return {name: axis.count for name, axis in self.axes.items()}

    @property
    def as_typed(self) -> dict[str, str]:
        """The first value of each axis that was typed with a unit, in that unit."""
        words = {}
        for name, axis in self.axes.items():
            if unit := axis.unit:
                value = (axis.ranges[0].first - unit.offset) / unit.scale
                value = round(value, 10) if unit.offset else value
                words[name] = f"{value:.6g} {unit.name}"
        return words

    def chunks(self, size: int) -> Iterator[dict[str, Floats]]:
        """Yield the values of each axis at up to `size` points at a time."""
        for first in range(0, self.count, size):
            rest = np.arange(first, min(first + size, self.count))
            values = {}
            for name, axis in self.axes.items():
                rest, places = np.divmod(rest, axis.count)
                values[name] = axis.take(places)
            yield values


def check_commas(text: str, unit: Unit, quantity: Quantity, option: str) -> None:
    """Refuse a list that is likelier one number, and warn of a list that could be one."""
    items = text.split(",")
    for left, right in pairwise(items):
        before, after = _BEFORE.search(left), _AFTER.match(right)
        if not (before and after):
            continue
        whole, part = before[1], after[1]
        largest = min(_LARGEST_MEANT.get(quantity.unit, quantity.high), quantity.high)
        thousands = (
            re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", f"{whole},{part}")
            and unit.in_si(float(whole + part)) <= largest
        )
        decimal = len(items) == 2 and not after[2] and not part.endswith("0")
        decimal = decimal and unit.in_si(float(whole)) <= quantity.high
        padded = len(part) > 1 and part.startswith("0")
        if not (padded or thousands or (decimal and len(part) < 3)):
            continue
        numbers = [whole + after[0]] * bool(thousands)
        numbers += [f"{whole}.{part}"] * (not after[2] and (padded or decimal))
        one = " or ".join(numbers) or whole + after[0]
        unround = any(int(n) > 10 and int(n) % 5 for n in (whole, part))
        if padded or (thousands and len(items) == 2 and unround and int(part) % 10):
            raise InputError(
                f"'{whole},{after[0]}' could be one number, {one}, or a list of two, "
                f"{whole} and {float(after[0]):g}. Write one number with no comma, or "
                f"the list as {whole}.0,{float(after[0]):g}."
            )
        is_usual = _is_a_usual_pair(int(whole), int(part), unit, quantity)
        if not is_usual and (len(items) == 2 or not _rises(items)):
            warn(
                f"{option} {text:.60}: '{whole},{after[0]}' is read as two values. For "
                f"one, write {one}."
            )
            return


def _is_a_usual_pair(first: int, second: int, unit: Unit, quantity: Quantity) -> bool:
    """Tell whether two whole numbers are far likelier a list: 12,13 or 10,100 or 5,200 atm."""
    if second < 100:
        return max(first, 9) < second <= 3 * first
    is_huge = quantity.unit == "Pa" and unit.in_si(1000.0 * first) >= 1e8
    return is_huge or (first, second) == (10, 100)


def _rises(items: list[str]) -> bool:
    numbers = [float(found[0]) for item in items if (found := _AFTER.match(item))]
    return numbers == sorted(numbers)
