"""Which columns go out, and in what units: --columns, --n-unit, and the units as typed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from shockeq.core.errors import InputError
from shockeq.core.units import NUMBER_DENSITY_UNITS, Unit
from shockeq.report.sheets import Block, Column, Sheet, View

_CENTIMETRE = {"1/m3": 1e6, "1/m2": 1e4}
_MOST_NAMES = 5


@dataclass(frozen=True)
class ScreenUnits:
    """The units in which a terminal shows columns.

    Attributes:
        inputs: by an input's label, the unit that it was typed in, and its file's size in SI.
        pressure: that of the other pressures, which files have in `p_unit`.
    """

    inputs: Mapping[str, tuple[Unit, float]] = field(default_factory=dict)
    pressure: Unit | None = None
    p_unit: Unit | None = None

    def shown(self, column: Column) -> Column:
        """Return a column as a terminal shows it."""
        if column.label in self.inputs and column.name.startswith(column.label):
            unit, size = self.inputs[column.label]
            values = (column.values * size - unit.offset) / unit.scale
            return replace(column, values=values, unit=unit.name, scale=1.0)
        return self.plotted(column)

    def plotted(self, column: Column) -> Column:
        """Return a column as a figure shows it: only a pressure changes its unit."""
        if not (self.pressure and self.p_unit and column.unit == self.p_unit.name):
            return column
        unit = self.inputs.get(column.label, (self.pressure,))[0]
        return replace(column, unit=unit.name, scale=unit.scale / self.p_unit.scale)


@dataclass(frozen=True)
class Selection:
    """The `names` of the columns that are wanted, if not all, and the unit of densities."""

    names: Sequence[str] = ()
    n_unit: Unit = NUMBER_DENSITY_UNITS.choices[0]
    screen: ScreenUnits = field(default_factory=ScreenUnits)

    def of(self, sheet: Sheet) -> Sheet:
        """Return a sheet as it goes out.

        Raises:
            InputError: for a name that is no column's.
        """
        columns = {self.filed(column): column for column in sheet.columns}
        if self.names:
            named = [
                _named(name, [*columns]) for name in self.names if name != "status"
            ]
            if not (columns := {column: columns[column] for column in named}):
                raise InputError("--columns: name a column beside status")
        view = partial(self._view, sheet, [*columns.values()])
        return replace(sheet, columns=[*columns], view=view)

    def filed(self, column: Column) -> Column:
        """Return a column as a file has it."""
        if self.n_unit.scale == 1 or column.unit not in _CENTIMETRE:
            return column
        return replace(
            column,
            name=f"{column.name[:-2]}c{column.name[-2:]}",
            values=column.values / _CENTIMETRE[column.unit],
            unit=column.unit.replace("m", "cm"),
        )

    def plotted(self, column: Column) -> Column:
        """Return a column for a figure, which finds it by its usual name."""
        return replace(self.filed(self.screen.plotted(column)), name=column.name)

    def _view(self, sheet: Sheet, chosen: Sequence[Column]) -> View:
        view = sheet.view()
        if self.names:
            # Two amounts of one species have the same label.
            labelled = [replace(column, label=_stem(column)) for column in chosen]
            view = View(view.title, [], [Block("", labelled)])
        return view.mapped(lambda column: self.filed(self.screen.shown(column)))


def _named(name: str, columns: Sequence[Column]) -> Column:
    """Return the column of a name, which may lack its unit."""
    for key in (lambda column: column.name, _stem):
        if found := [column for column in columns if key(column) == name]:
            return found[0]
    from difflib import get_close_matches  # seldom needed

    names = {_stem(column).casefold(): column.name for column in reversed(columns)}
    near = get_close_matches(name.casefold(), names, _MOST_NAMES, 0.5)
    near = [key for key in names if key.endswith(f"_{name.casefold()}")] + near
    listing = [*dict.fromkeys(names[key] for key in near)] or [c.name for c in columns]
    raise InputError(
        f"--columns: there is no column '{name:.40}'. The nearest are "
        f"{', '.join(listing[:_MOST_NAMES])}. A run with --format csv shows them all."
    )


def _stem(column: Column) -> str:
    """Return the name of a column without its unit."""
    if column.label and column.name.startswith(column.label):
        return column.label
    has_a_unit = column.unit and column.name.endswith(column.unit.removeprefix("1/"))
    return column.name.rpartition("_")[0] if has_a_unit else column.name
