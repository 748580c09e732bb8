"""Which columns go out, and in what units: --columns, --n-unit, and the units as typed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from shockeq.core.errors import InputError
from shockeq.core.units import Unit
from shockeq.report.sheets import Column, Section, Sheet

_CENTIMETRE = {"1/m3": 1e6, "1/m2": 1e4}
_MOST_NAMES = 5


@dataclass(frozen=True)
class Selection:
    """The `names` of the columns that are wanted, if not all, and their units.

    Attributes:
        n_unit: that of number densities.
        typed: by an input's label, the unit that it was typed in, and its file's size in SI.
        pressure: that of the other pressures on a terminal. Files have them in `p_unit`.
    """

    names: Sequence[str] = ()
    n_unit: Unit | None = None
    typed: Mapping[str, tuple[Unit, float]] = field(default_factory=dict)
    pressure: Unit | None = None
    p_unit: Unit | None = None

    def of(self, sheet: Sheet, viewed: bool = False) -> Sheet:
        """Return a sheet as a file has it, or as it is `viewed`. Refuse an unknown name."""
        columns = {self.filed(column): column for column in sheet.columns}
        if self.names:
            named = [_named(one, [*columns]) for one in self.names if one != "status"]
            if not (columns := {column: columns[column] for column in named}):
                raise InputError("--columns: name a column beside status")
            # Two amounts of one species have the same label.
            chosen = [replace(one, label=_stem(one)) for one in columns.values()]
            table = Section(chosen, chosen)
            sheet = replace(sheet, keys=[], sections=[table], legend="")
        if viewed:
            return sheet.mapped(self._shown)
        return replace(sheet, sections=[Section([*columns])])

    def filed(self, column: Column) -> Column:
        """Return a column as a file has it."""
        if not self.n_unit or self.n_unit.scale == 1 or column.unit not in _CENTIMETRE:
            return column
        name, unit = f"{column.name[:-2]}c{column.name[-2:]}", column.unit
        values = column.values / _CENTIMETRE[unit]
        return replace(column, name=name, values=values, unit=unit.replace("m", "cm"))

    def plotted(self, column: Column) -> Column:
        """Return a column for a figure, which finds it by its usual name."""
        if self.pressure and self.p_unit and column.unit == self.p_unit.name:
            unit = self.typed.get(column.label, (self.pressure,))[0]
            return replace(column, unit=unit.name, scale=unit.scale / self.p_unit.scale)
        return replace(self.filed(column), name=column.name)

    def _shown(self, column: Column) -> Column:
        """Return a column for a terminal: as for a figure, but an input as it was typed."""
        if column.label in self.typed and column.name.startswith(column.label):
            unit, size = self.typed[column.label]
            values = (column.values * size - unit.offset) / unit.scale
            return replace(column, values=values, unit=unit.name, scale=1.0)
        return self.plotted(column)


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
