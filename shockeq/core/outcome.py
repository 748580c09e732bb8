"""What every result has: its status, its columns, and a readable form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from shockeq.core.arrays import Booleans, Integers, Texts, frozen
from shockeq.core.failures import Failures, Setting, as_argument, failed, worded

_ROWS_SHOWN = 10
_WIDTH = 88


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Outcome:
    """What every result says of itself: where it failed, and where it is in doubt."""

    _flags: tuple[tuple[str, Booleans], ...] = field(repr=False)
    _failures: Failures = field(repr=False)

    @property
    def solved(self) -> Booleans:
        """Whether each point was solved."""
        return frozen(~failed(self._failures))

    @property
    def flags(self) -> dict[str, Booleans]:
        """Each flag that is raised somewhere, and the points at which it is."""
        return dict(self._all_flags)

    @property
    def status(self) -> Texts:
        """For each point, "ok", or "failed: reason" and flags joined by semicolons."""
        return status_of(self)

    @cached_property
    def _all_flags(self) -> tuple[tuple[str, Booleans], ...]:
        """The flags take time to find, and so wait until they are asked for."""
        flags = joined_flags(own_flags(self), self._found_flags())
        return tuple((flag, frozen(at)) for flag, at in sorted(flags.items()))

    def _found_flags(self) -> dict[str, Booleans]:
        """Return the flags that follow from the fields: here, those of the parts."""
        parts = (getattr(self, one.name) for one in fields(self))
        return joined_flags(*(one.flags for one in parts if isinstance(one, Outcome)))

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return flat columns in SI units, a row a point, as pandas.DataFrame takes."""
        return self._columns() | {"status": np.ravel(self.status)}

    def _columns(self) -> dict[str, NDArray[Any]]:
        """Return each public field. One with a further axis is split by `_last_axis`."""
        shape = self._failures.shape
        columns: dict[str, NDArray[Any]] = {}
        for name in (one.name for one in fields(self) if one.name[0] != "_"):
            value = getattr(self, name)
            if isinstance(value, Outcome):
                columns |= {f"{name}_{key}": v for key, v in value._columns().items()}
            elif isinstance(value, str):
                columns[name] = np.full(self._failures.size, value, dtype=object)
            elif isinstance(value, np.ndarray | np.generic) and value.shape == shape:
                columns[name] = np.ravel(value)
            elif isinstance(value, np.ndarray):
                for index, part in enumerate(self._last_axis()):
                    columns[f"{name}_{part}"] = np.ravel(value[..., index])
        return columns

    def _last_axis(self) -> tuple[str, ...]:
        return tuple(getattr(self, "species", ()))

    def _leading(self) -> Sequence[str]:
        """Return the columns that a short listing wants first."""
        return ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling and copying hand arrays back writeable.
        flags = dict(state.get("_all_flags", ())).values()
        for value in (*state.values(), *flags):
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(state)

    def __str__(self) -> str:
        columns = self.to_dict()
        columns = {name: columns[name] for name in self._leading()} | columns
        return f"{type(self).__name__}, in SI units\n{_listing(columns)}"

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of shape {self._failures.shape}: "
            f"{np.count_nonzero(~self.solved)} failed, flags {list(self.flags)}>"
        )


_Result = TypeVar("_Result", bound=Outcome)


def with_flags(result: _Result, flags: Mapping[str, Booleans]) -> _Result:
    """Return a result with some more flags."""
    raised = tuple((flag, at) for flag, at in flags.items() if at.any())
    if not raised:
        return result
    return replace(result, _flags=(*own_flags(result).items(), *raised))


def own_flags(result: Outcome) -> dict[str, Booleans]:
    """Return the flags that a result was made with, without those of its parts."""
    return joined_flags(*({flag: at} for flag, at in result._flags))


def outcome(
    flags: Mapping[str, Booleans], failures: Failures, shape: tuple[int, ...]
) -> dict[str, Any]:
    """Return the fields of an Outcome, from flat arrays."""
    raised = [(flag, at) for flag, at in sorted(flags.items()) if at.any()]
    return {
        "_flags": tuple((flag, frozen(at, shape)) for flag, at in raised),
        "_failures": failures.reshape(shape),
    }


def raise_flag(
    flags: dict[str, Booleans], flag: str, points: Integers, count: int
) -> None:
    """Add some of `count` points to those at which one of the `flags` is raised."""
    if flag not in flags:
        flags[flag] = np.zeros(count, dtype=bool)
    flags[flag][points] = True


def status_of(result: Outcome, setting: Setting = as_argument) -> Texts:
    """Return the `status` of a result. `setting` spells any that a reason names."""
    failures = failures_of(result)
    # Few sets of flags occur, so each is spelt once and each point gets its number.
    texts, numbers = [""], np.zeros(len(failures), dtype=np.intp)
    for flag, raised in result.flags.items():
        numbers = 2 * numbers + np.ravel(raised)
        occurs = np.bincount(numbers) > 0
        sets = np.flatnonzero(occurs).tolist()
        texts = [texts[n // 2] + f";{flag}" * (n % 2) for n in sets]
        numbers = (np.cumsum(occurs) - 1)[numbers]
    status = np.array([text[1:] or "ok" for text in texts], dtype=object)[numbers]
    reason = cache(partial(worded, setting=setting))
    for point in np.flatnonzero(failed(failures)):
        status[point] = f"failed: {reason(failures[point])}{texts[numbers[point]]}"
    return frozen(status, result._failures.shape)


def failures_of(result: Outcome) -> Failures:
    """Return why each point of a result failed, as a flat array."""
    return np.ravel(result._failures)


def joined_flags(*sets: Mapping[str, Booleans]) -> dict[str, Booleans]:
    """Return each flag wherever any of `sets` raises it."""
    joined: dict[str, Booleans] = {}
    for flags in sets:
        for flag, raised in flags.items():
            joined[flag] = joined.get(flag, False) | raised
    return joined


def _listing(columns: Mapping[str, NDArray[Any]]) -> str:
    """Return the first rows of as many columns as fit, and the status."""
    rows = len(columns["status"])
    cells = [
        [name, *(v if isinstance(v, str) else f"{v:.6g}" for v in values[:_ROWS_SHOWN])]
        for name, values in columns.items()
        if name != "status"
    ]
    widths = np.array([max(map(len, texts)) + 2 for texts in cells])
    count = max(int((widths.cumsum() < _WIDTH - 8).sum()), 1)
    status = ["status", *columns["status"][:_ROWS_SHOWN]]
    table = zip(*cells[:count], status, strict=True)
    lines = ["".join(map(str.rjust, row, widths)) + f"  {last}" for *row, last in table]
    if rows > _ROWS_SHOWN or count < len(cells):
        lines.append(f"to_dict() has all {rows} rows and {len(columns)} columns")
    return "\n".join(lines)
