"""Moving points (the last axis) between arrays, a chunk at a time.

Gathering an array costs as much as four sums over it, so runs of points are sliced.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from shockeq.core.arrays import Booleans, Floats, Integers

# Enough to spread the cost of each NumPy call, and few enough to stay in the cache.
_NUMBERS_AT_ONCE = 450_000
_FEW = 256
_A_SLICE = 1500  # costs as much as scattering so many numbers

Index = Integers | slice
_Array = TypeVar("_Array", bound=NDArray[Any])


def chunk_size(rows: int) -> int:
    """Return how many points to work on at once, in arrays of so many rows.

    The first call also readies the memory allocator for such work.
    """
    _keep_freed_memory()
    return max(16, _NUMBERS_AT_ONCE // (rows * 3 // 2 + 12))


def chunks(count: int, rows: int) -> Iterator[Integers]:
    """Yield the indices of `count` points, as many at a time as suits so many rows."""
    return even_parts(count, chunk_size(rows))


def even_parts(count: int, size: int) -> Iterator[Integers]:
    """Yield the indices of `count` points in even parts, of at most `size`."""
    parts = -(-count // size)
    for part in range(parts):
        yield np.arange(count * part // parts, count * (part + 1) // parts)


def as_index(points: Integers) -> Index:
    """Return the slice that `points` make, if they do. It is the quicker to use."""
    count = len(points)
    if not count or points.item(-1) - (first := points.item(0)) != count - 1:
        return points
    rising = count < 3 or (points[1:] > points[:-1]).all()
    return slice(first, first + count) if rising else points


def taken(values: _Array, points: Index) -> _Array:
    """Return some points of `values`. The result may be a view, so leave it as it is."""
    at = points if isinstance(points, slice) else as_index(points)
    return cast(
        _Array, values[..., at] if isinstance(at, slice) else values.take(at, -1)
    )


def put(target: NDArray[Any], points: Index, values: NDArray[Any] | float) -> None:
    """Write `values` into some points of `target`."""
    at = points if isinstance(points, slice) else as_index(points)
    if isinstance(at, slice) or target.ndim != 2 or len(at) < _FEW:
        target[..., at] = values
    else:
        # NumPy scatters twice as fast along a row as down the columns.
        rows = np.broadcast_to(values, (len(target), len(at)))
        for row, its in zip(target, rows, strict=True):
            row[at] = its


def fill(
    target: Floats, points: Index, function: Callable[..., Floats], *arguments: Any
) -> None:
    """Write the result of a function that takes `out` into some points of `target`."""
    if isinstance(points, slice):
        function(*arguments, out=target[..., points])
    else:
        put(target, points, function(*arguments))


def spread(values: Booleans, points: Integers, count: int) -> Booleans:
    """Return `values` at some of `count` points, and False at the others."""
    everywhere = np.zeros(count, dtype=bool)
    everywhere[points] = values
    return everywhere


def put_rows(target: Floats, rows: list[int], points: Integers, values: Floats) -> None:
    """Write `values` into some points of some (different) rows of `target`."""
    first_row = rows[0] if rows else 0
    adjacent = rows == [*range(first_row, first_row + len(rows))]
    where = slice(first_row, first_row + len(rows)) if adjacent else rows
    if isinstance(at := as_index(points), slice):
        target[where, at] = values
        return
    starts = np.flatnonzero(np.diff(points, prepend=-2) != 1).tolist()
    if len(starts) * _A_SLICE > len(points) * len(rows):
        for row, its in zip(rows, values, strict=True):
            target[row][points] = its
        return
    index = where if adjacent else np.array(rows)
    for start, end in zip(starts, [*starts[1:], len(points)], strict=True):
        first = points.item(start)
        target[index, first : first + end - start] = values[:, start:end]


def distinct(values: Floats) -> tuple[Floats, Integers | None]:
    """Return `values` without the repeats that a grid has, and the place of each.

    With no such repeats, the places are None.
    """
    count = len(values)
    if count < 2:
        return values, None
    changes = values[1:] != values[:-1]
    if np.count_nonzero(changes) < count // 2:
        firsts = values[np.append(True, changes)]
        runs = np.append(0, np.cumsum(changes))
        few, places = distinct(firsts)
        return few, runs if places is None else places[runs]
    period = int((values[1:] == values[0]).argmax()) + 1
    if period <= count // 2 and (values[period:] == values[:-period]).all():
        return values[:period], np.resize(np.arange(period), count)
    return values, None


@cache
def _keep_freed_memory() -> None:
    """Stop glibc from handing each chunk's arrays back to the system, only to ask again.

    It keeps up to twice the largest block that was freed, if that is under 32 MiB
    (mallopt(3), M_MMAP_THRESHOLD). This block is never touched, so it costs nothing.
    Without it, `shock air` at 8000 speeds has three times the page faults, and takes a
    quarter longer. Python has no portable way to call mallopt.
    """
    np.empty(30 * 2**20, dtype=np.uint8)
