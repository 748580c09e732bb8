"""Results as Parquet: numbers as doubles, text as strings, and an empty cell as null.

Arrays are built from their buffers, as `pyarrow.array` would import pandas if that is
installed, which takes 50 MB and a third of a second.
"""

import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from shockeq.core.arrays import Booleans, Floats, Texts
from shockeq.report.formats.text import with_point
from shockeq.report.sheets import Column, Sheet

# The writer keeps a record of each column of each group, so groups must not be small.
_CELLS_A_GROUP = 2_000_000


class _Collector(io.RawIOBase):
    """Keeps what is written until it is taken.

    pyarrow ends its file whatever goes wrong. Through this, the end of a failed run never
    gets out, and so no reader takes some of the rows for all of them.
    """

    def __init__(self) -> None:
        self._blocks: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, block: Any) -> int:
        self._blocks.append(bytes(block))
        return len(block)

    def taken(self) -> list[bytes]:
        blocks, self._blocks = self._blocks, []
        return blocks


def parquet_file(sheets: Iterable[Sheet]) -> Iterator[bytes]:
    """Yield the bytes of a file, a group of rows at a time."""
    collector, writer = _Collector(), None
    with ExitStack() as stack:
        for group in _groups(sheets):
            writer = writer or stack.enter_context(_writer(collector, group.schema))
            writer.write_table(group, row_group_size=max(group.num_rows, 1))
            del group  # before the next is solved
            yield from collector.taken()
    yield from collector.taken()


def _writer(sink: _Collector, schema: pa.Schema) -> pq.ParquetWriter:
    # A dictionary of numbers that never repeat would take five times as long.
    texts = [field.name for field in schema if field.type == pa.string()]
    return pq.ParquetWriter(sink, schema, use_dictionary=texts, compression="snappy")


def _groups(sheets: Iterable[Sheet]) -> Iterator[pa.Table]:
    waiting: list[pa.RecordBatch] = []
    for sheet in sheets:
        # A column of a wider array would keep all of that, while it waits.
        waits = sheet.rows * len(sheet.file_columns) < _CELLS_A_GROUP
        waiting.append(_batch(sheet.file_columns, copy=waits))
        del sheet
        if sum(one.num_rows * one.num_columns for one in waiting) >= _CELLS_A_GROUP:
            yield pa.Table.from_batches(waiting)
            waiting = []
    if waiting:
        yield pa.Table.from_batches(waiting)


def _batch(columns: list[Column], copy: bool) -> pa.RecordBatch:
    arrays = [_array(column, copy) for column in columns]
    return pa.RecordBatch.from_arrays(arrays, names=[one.name for one in columns])


def _array(column: Column, copy: bool) -> pa.Array:
    if column.is_text and not column.only_numbers:
        return _strings(with_point(column, ".").values)
    values = column.values if column.numbers is None else column.numbers
    return _doubles(values.astype(float, order="C", copy=copy))


def _doubles(values: Floats) -> pa.Array:
    buffers = [_validity(np.isfinite(values)), pa.py_buffer(values)]
    return pa.Array.from_buffers(pa.float64(), len(values), buffers)


def _strings(values: Floats | Texts) -> pa.Array:
    texts = values.tolist()
    encoded = {text: text.encode(errors="backslashreplace") for text in set(texts)}
    cells = list(map(encoded.__getitem__, texts))
    lengths = np.fromiter(map(len, cells), np.int32, len(cells))
    offsets = np.append(0, lengths.cumsum()).astype(np.int32)
    buffers = [_validity(lengths > 0), *map(pa.py_buffer, (offsets, b"".join(cells)))]
    return pa.Array.from_buffers(pa.string(), len(cells), buffers)


def _validity(present: Booleans) -> pa.Buffer | None:
    if present.all():
        return None
    return pa.py_buffer(np.packbits(present, bitorder="little"))
