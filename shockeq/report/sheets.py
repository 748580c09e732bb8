"""What a command hands to the output: named columns, a chunk of rows at a time."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, Integers, Texts
from shockeq.core.quantities import AS_GIVEN, QUANTITIES, name_in
from shockeq.core.units import PRESSURE_UNITS, Unit
from shockeq.report.statuses import Places

_CELLS_AT_ONCE = 200_000
_LEAST_CORRECTION = 0.005
_FEWEST_ELECTRONS = 1e16  # in a m^3


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers or of text.

    Attributes:
        name: the header in a file, which holds the unit.
        label: the header on a terminal, over `unit`.
        scale: the size of that unit, in the unit of the file.
        digits: the significant digits on a terminal.
        numbers: in a column of the user's own text, the number that each cell stands
            for, or NaN. A file then holds that number, with the file's decimal sign.
        only_numbers: such a column is all numbers, on this sheet and on any other.
            JSON and Parquet, which give a column one type, write any other as text.
        matters: False for a correction or a density too small for a terminal to show.
    """

    name: str
    values: Floats | Texts
    label: str = ""
    unit: str = ""
    scale: float = 1.0
    digits: int = 4
    numbers: Floats | None = None
    only_numbers: bool = False
    matters: bool = True

    @property
    def is_text(self) -> bool:
        """Whether the column holds text."""
        return self.values.dtype == object

    @property
    def has_values(self) -> bool:
        """Whether any cell holds a text or a number."""
        return bool((self.values if self.is_text else np.isfinite(self.values)).any())

    @property
    def as_input(self) -> "Column":
        """The same column, with the digits that an input was typed with."""
        return replace(self, digits=AS_GIVEN)

    def stated(self, row: int) -> str:
        """Return a number as words, such as "p = 1 atm"."""
        value = self.values[row] / self.scale
        return f"{self.label} = {value:.6g} {self.unit}".rstrip()

    def part(self, rows: slice | Integers) -> "Column":
        """Return the column at some rows."""
        numbers = None if self.numbers is None else self.numbers[rows]
        return replace(self, values=self.values[rows], numbers=numbers)

    @property
    def shown(self) -> Floats:
        """The values in the unit of the label."""
        return np.asarray(self.values / self.scale, dtype=float)


def quantity_column(
    key: str, values: Floats | Texts, p_unit: Unit | None = None, tag: str = ""
) -> Column:
    """Return the column of one of the `QUANTITIES`, from values in SI units.

    `tag` tells one state from another, as the 2 of T2 does.
    """
    quantity, label = QUANTITIES[key], name_in(key) + tag
    suffix, unit, scale, digits, file_scale = quantity.heading
    if p_unit and quantity.units is PRESSURE_UNITS:
        suffix, unit, file_scale = f"_{p_unit.name}", p_unit.name, p_unit.scale
    if file_scale != 1:
        values = np.divide(values, file_scale)
    matters = "compressibility" not in key or any_correction(values - 1)
    if key == "ne":
        matters = bool((values > _FEWEST_ELECTRONS).any())
    return Column(label + suffix, values, label, unit, scale, digits, matters=matters)


def any_correction(shares: Floats | Texts) -> bool:
    """Tell whether any of some corrections to p / n k T is worth a terminal's room."""
    return bool((np.abs(shares) >= _LEAST_CORRECTION).any())


def text_column(name: str, texts: ArrayLike, rows: int | None = None) -> Column:
    """Return a column of texts, or of the same text in so many `rows`."""
    values = np.array(texts, object) if rows is None else np.full(rows, texts, object)
    return Column(name, values, name)


def by_label(columns: Iterable[Column]) -> dict[str, Column]:
    """Return columns by their labels. Of two columns with one label, the first is taken."""
    found: dict[str, Column] = {}
    for column in columns:
        found.setdefault(column.label, column)
    return found


class Section(NamedTuple):
    """Columns that belong together.

    Attributes:
        filed: those that a file has.
        shown: those that a terminal shows, under the `caption`.
        left_out: words for what it does not show.
        spare: how many of the last columns a table has only if there is room.
        major: the species that pass 1e-3 in any row, if those are sought.
    """

    filed: Sequence[Column]
    shown: Sequence[Column] = ()
    caption: str = ""
    left_out: str = ""
    spare: int = 0
    major: Collection[str] = ()

    def shown_if(self, wanted: bool) -> "Section":
        """Return the section, for files alone unless it is `wanted` on a terminal."""
        return self if wanted else Section(self.filed, major=self.major)


def section(
    caption: str,
    columns: Sequence[Column],
    hidden: Collection[str] = (),
    left_out: str = "",
) -> Section:
    """Return a section whose columns a terminal shows, but for the `hidden` labels."""
    shown = [one for one in columns if one.matters and one.label not in hidden]
    return Section(columns, shown, caption, left_out)


def lead(columns: Mapping[str, Column], labels: str, left_out: str = "") -> Section:
    """Return the table that a user came for. The `labels` after a | are spare."""
    needed, spare = (
        [columns[k] for k in part.split() if k in columns and columns[k].matters]
        for part in labels.partition("|")[::2]
    )
    return Section([], [*needed, *spare], "", left_out, len(spare))


class Extreme(NamedTuple):
    """The row of a sheet at which something is largest."""

    size: float
    words: str


@dataclass(frozen=True)
class Sheet:
    """Some rows of results.

    Attributes:
        keys: the columns that tell the rows apart, and lead each table on a terminal.
        sections: in a file's order. A terminal starts with those that file nothing.
        status: the status of each row, or None for rows that are not solved, as a list's.
        on_screen: the rows that a terminal shows, if not all.
        extremes: by their subjects. The largest over all the sheets is told at the end.
        places: the states that its flags are of, where a row has several.
        models: that of the gas in each row of a sweep, which has a step where it changes.
    """

    title: str
    keys: Sequence[Column]
    sections: Sequence[Section]
    status: Texts | None = None
    legend: str = ""
    on_screen: Integers | None = None
    extremes: Mapping[str, Extreme] = field(default_factory=dict)
    places: Places = frozenset()
    models: Floats | Texts | None = None

    @cached_property
    def columns(self) -> list[Column]:
        """The results that a file has."""
        return [column for one in self.sections for column in one.filed]

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.columns[0].values)

    @property
    def file_columns(self) -> list[Column]:
        """The columns of a file: the results, and last the status."""
        status = [] if self.status is None else [Column("status", self.status)]
        return [*self.columns, *status]

    @property
    def major(self) -> set[str]:
        """The major species of all the sections."""
        return {name for one in self.sections for name in one.major}

    def mapped(self, change: Callable[[Column], Column]) -> "Sheet":
        """Return the sheet with a change to each column that a terminal shows."""
        sections = [s._replace(shown=[*map(change, s.shown)]) for s in self.sections]
        return replace(self, keys=[*map(change, self.keys)], sections=sections)

    def file_parts(self) -> Iterator[list[Column]]:
        """Yield the columns of a file, a few rows at a time to spare memory."""
        columns = self.file_columns
        step = _CELLS_AT_ONCE // len(columns) + 1
        for first in range(0, self.rows, step):
            rows = slice(first, first + step)
            yield columns if self.rows <= step else [one.part(rows) for one in columns]
