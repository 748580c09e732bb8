"""What a command hands to the output: named columns, a chunk of rows at a time."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from shockeq.core.arrays import Floats, Integers, Texts, blanks
from shockeq.core.quantities import AS_GIVEN, QUANTITIES, name_in
from shockeq.core.units import PRESSURE_UNITS, Unit
from shockeq.report.statuses import Places

_CELLS_AT_ONCE = 200_000
_LEAST_CORRECTION = 0.005
_FEWEST_ELECTRONS = 1e16  # in a m^3

_Part = TypeVar("_Part")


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
    def as_input(self) -> "Column":
        """The same column, with the digits that an input was typed with."""
        return replace(self, digits=AS_GIVEN)

    def part(self, rows: slice | Integers) -> "Column":
        """Return the column at some rows."""
        numbers = None if self.numbers is None else self.numbers[rows]
        return replace(self, values=self.values[rows], numbers=numbers)

    def emptied(self, rows: int) -> "Column":
        """Return the same column with so many empty cells, to be filled in."""
        if self.is_text:
            return replace(self, values=blanks(rows))
        return replace(self, values=np.full(rows, np.nan))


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


def text_column(name: str, text: str | Texts, rows: int) -> Column:
    """Return a column of texts, or of the same text in all its rows."""
    return Column(name, np.full(rows, text, dtype=object), name)


def by_label(columns: Iterable[Column]) -> dict[str, Column]:
    """Return columns by their labels. Of two columns with one label, the first is taken."""
    found: dict[str, Column] = {}
    for column in columns:
        found.setdefault(column.label, column)
    return found


@dataclass(frozen=True)
class Block:
    """Columns that a terminal shows together.

    Attributes:
        left_out: words for what it does not show.
        spare: how many of its last columns a table has only if there is room.
    """

    caption: str
    columns: Sequence[Column]
    left_out: str = ""
    spare: int = 0


@dataclass(frozen=True)
class View:
    """A sheet for a terminal. The `keys` tell the rows apart, and lead each table."""

    title: str
    keys: Sequence[Column]
    blocks: Sequence[Block]
    legend: str = ""

    def mapped(self, change: Callable[[Column], Column]) -> "View":
        """Return the view with a change to each of its columns."""
        blocks = [replace(b, columns=list(map(change, b.columns))) for b in self.blocks]
        return replace(self, keys=list(map(change, self.keys)), blocks=blocks)


class Extreme(NamedTuple):
    """The row of a sheet at which something is largest."""

    size: float
    words: str


@dataclass(frozen=True)
class Sheet:
    """Some rows of results.

    Attributes:
        status: the status of each row, or None for rows that are not solved, as a list's.
        view: makes the sheet's tables. It is called only if tables are wanted.
        extremes: by their subjects. The largest over all the sheets is told at the end.
        places: the states that its flags are of, where a row has several.
        spans: the least and the most of a sweep's input, by the model that was chosen there.
        on_screen: the rows that a terminal shows, if not all.
        major: finds the species that pass 1e-3 in any row.
    """

    columns: Sequence[Column]
    status: Texts | None
    view: Callable[[], View]
    extremes: Mapping[str, Extreme] = field(default_factory=dict)
    places: Places = frozenset()
    spans: Mapping[str, Column] = field(default_factory=dict)
    on_screen: Integers | None = None
    major: Callable[[], set[str]] = set

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.columns[0].values)

    @property
    def file_columns(self) -> list[Column]:
        """The columns of a file: the results, and last the status."""
        status = [] if self.status is None else [Column("status", self.status)]
        return [*self.columns, *status]


class Section(NamedTuple):
    """Columns that belong together. A file has all, and a terminal their `block`."""

    columns: Sequence[Column]
    block: Callable[[], Block]
    major: Callable[[], set[str]] = set

    @property
    def unseen(self) -> "Section":
        """The section for files alone."""
        return self._replace(block=lambda: Block("", []))


def section(
    caption: str,
    columns: Sequence[Column],
    hidden: Collection[str] = (),
    left_out: str = "",
) -> Section:
    """Return a section whose columns a terminal shows, but for the `hidden` labels."""
    shown = [one for one in columns if one.matters and one.label not in hidden]
    return Section(columns, lambda: Block(caption, shown, left_out))


def lead(columns: Mapping[str, Column], labels: str, left_out: str = "") -> Section:
    """Return the table that a user came for. The `labels` after a | are spare."""
    needed, spare = (
        [
            columns[one]
            for one in part.split()
            if one in columns and columns[one].matters
        ]
        for part in labels.partition("|")[::2]
    )
    return Section([], lambda: Block("", [*needed, *spare], left_out, len(spare)))


def files_only(columns: Sequence[Column]) -> Section:
    """Return a section that a terminal has in its title, among its keys, or not at all."""
    return Section(columns, lambda: Block("", []))


def sheet_of(
    sections: Sequence[Section],
    status: Texts | None,
    title: str,
    keys: Sequence[Column],
    legend: str = "",
) -> Sheet:
    """Return the sheet of some sections. A terminal shows those that have no columns first.

    Those only repeat columns of the others, whose order is that of files.
    """

    def view() -> View:
        blocks = [
            one.block() for one in sorted(sections, key=lambda s: bool(s.columns))
        ]
        return View(title, keys, sorted(blocks, key=lambda b: not b.columns), legend)

    def major() -> set[str]:
        return set().union(*(one.major() for one in sections))

    columns = [column for one in sections for column in one.columns]
    return Sheet(columns, status, view, major=major)


@dataclass(frozen=True)
class Work(Generic[_Part]):
    """The sheets of a command, before they are made: a sheet for each of the `parts`.

    With --jobs, other processes make the sheets. So `make` and the parts must pickle,
    which a closure does not, and a sheet must not depend on an earlier sheet. A `sample`
    is a part of one point, which shows the columns at once.
    """

    make: Callable[[_Part], Sheet]
    parts: Iterable[_Part]
    sample: _Part | None = None


def file_parts(sheet: Sheet) -> Iterator[list[Column]]:
    """Yield the columns of a file, a few rows at a time to spare memory."""
    columns = sheet.file_columns
    step = _CELLS_AT_ONCE // len(columns) + 1
    if 0 < sheet.rows <= step:
        yield columns
        return
    for first in range(0, sheet.rows, step):
        yield [column.part(slice(first, first + step)) for column in columns]
