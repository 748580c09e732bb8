"""Results for people to read: tables that fit the terminal, and lose no digit to its width."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TextIO

import numpy as np
from rich import box
from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, JustifyMethod, RenderableType
from rich.segment import Segment, Segments
from rich.table import Table
from rich.text import Text

from shockeq.core.quantities import AS_GIVEN, FRACTION
from shockeq.report.sheets import Column, Section, Sheet
from shockeq.report.statuses import footnotes
from shockeq.report.terminal import harmless

_GAP = 2
_ASCII_RULE = box.Box(str(box.SIMPLE_HEAD).replace("─", "-"), ascii=True)


def console_for(stream: TextIO) -> Console:
    """Return a console that takes text as it is: a name is never markup."""
    width = None if stream.isatty() else 100
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def _one_line(text: str) -> str:
    return harmless(text).replace("\n", " ").replace("\t", " ")


def rendered(console: Console, parts: Iterable[RenderableType]) -> str:
    """Return `parts` as the console would print them, with no escapes but their styles."""
    with console.capture() as capture:
        for part in parts:
            pieces = console.render(part)
            console.print(Segments(Segment(harmless(p.text), p.style) for p in pieces))
    return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())


def tables(sheets: Iterable[Sheet], stream: TextIO) -> Iterator[str]:
    """Yield each sheet as a page of tables, with notes on its flags below."""
    console = console_for(stream)
    for index, sheet in enumerate(sheets):
        yield "\n" * bool(index) + rendered(console, _page(sheet, console.options))


def _page(sheet: Sheet, options: ConsoleOptions) -> Iterator[RenderableType]:
    rows = np.arange(sheet.rows) if sheet.on_screen is None else sheet.on_screen
    sheet = sheet.mapped(lambda column: column.part(rows))
    blocks = sorted(sheet.sections, key=lambda one: (not one.shown, bool(one.filed)))
    statuses = [] if sheet.status is None else list(sheet.status[rows])
    # Statuses are too long for a column, so each reason gets a number and a footnote.
    marks, remarks = footnotes(statuses, sheet.places)
    texts = [
        Text(
            _one_line(words if len(rows) == 1 else f"[{number}] {words}"),
            style="red" if words.startswith("failed") else "yellow",
        )
        for number, words in enumerate(remarks, 1)
    ]
    yield Text(sheet.title, style="bold")
    yield from (text for text in texts if text.style == "red")
    if len(rows) == 1:
        yield from _one_row(sheet.keys, blocks)
    else:
        notes = _Cells("note", "", [marks[status] for status in statuses], True)
        keys = [_cells(key) for key in sheet.keys]
        for index, block in enumerate(blocks):
            if not index or any(column.has_values for column in block.shown):
                yield from _block(block, keys, [notes] * bool(remarks), options)
    left_out = "; ".join(dict.fromkeys(b.left_out for b in blocks if b.left_out))
    footer = [sheet.legend, left_out and f"Not shown: {left_out}. See --format csv."]
    below = [Text(words, style="dim") for words in footer if words]
    below += [text for text in texts if text.style != "red"]
    yield from [""] * bool(below) + below


def _one_row(keys: Sequence[Column], blocks: list[Section]) -> Iterator[RenderableType]:
    """List a single point downwards."""
    if blocks[0].caption:  # which would not suit the keys
        blocks = [Section([]), *blocks]
    for index, block in enumerate(blocks):
        table = Table(box=None, show_header=False, pad_edge=False)
        table.add_column(style="bold")
        table.add_column(justify="right")
        for column in block.shown if index else [*keys, *block.shown]:
            if value := _format(column.values[0], column, extra=2):
                table.add_row(column.label, value, column.unit)
        if table.rows:
            yield ""
            yield from _caption(block.caption)
            yield table


@dataclass(frozen=True)
class _Cells:
    label: str
    unit: str
    texts: list[str]
    is_text: bool

    @cached_property
    def width(self) -> int:
        return _GAP + max(map(cell_len, (self.label, self.unit, *self.texts)))

    def aligned(self) -> list[str]:
        """Return the texts, each filled to the width of the column."""
        if self.is_text:
            return [set_cell_size(text, self.width - _GAP) for text in self.texts]
        return [text.rjust(self.width - _GAP) for text in self.texts]


def _cells(column: Column) -> _Cells:
    texts = [_format(value, column) for value in column.values.tolist()]
    return _Cells(column.label, column.unit, texts, column.is_text)


def _block(
    block: Section, keys: list[_Cells], notes: list[_Cells], options: ConsoleOptions
) -> Iterator[RenderableType]:
    """Yield a block as one table, or as several if it is too wide for one."""
    room = options.max_width + _GAP - sum(cells.width for cells in (*keys, *notes))
    columns = [_cells(column) for column in block.shown]
    for _ in range(block.spare):
        if sum(cells.width for cells in columns) > room:
            columns.pop()
    for index, part in enumerate(_packed(columns, room) or [[]] * bool(keys and notes)):
        yield ""
        yield from _caption(block.caption, ", continued" * bool(index))
        sections = keys[-1].texts if keys[1:] else []
        yield from _table([*keys, *part, *notes], sections, options)


def _caption(caption: str, more: str = "") -> list[Text]:
    return [Text(caption + more, style="italic")] if caption else []


def _packed(columns: list[_Cells], room: int) -> list[list[_Cells]]:
    """Split columns among as few tables as fit, and as evenly as possible."""

    def fill(most: int) -> list[list[_Cells]]:
        parts: list[list[_Cells]] = []
        for cells in columns:
            if not parts or sum(c.width for c in (*parts[-1], cells)) > most:
                parts.append([])
            parts[-1].append(cells)
        return parts

    parts = fill(room)
    while room > 0 and len(parts) > 1 and len(tighter := fill(room - 1)) == len(parts):
        parts, room = tighter, room - 1
    return parts


def _table(
    columns: Sequence[_Cells], sections: list[str], options: ConsoleOptions
) -> Iterator[RenderableType]:
    """Yield a table, with an empty line wherever the text in `sections` changes."""
    rule = _ASCII_RULE if options.ascii_only else box.SIMPLE_HEAD
    table = Table(box=rule, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    has_units = any(cells.unit for cells in columns)
    fits = sum(cells.width for cells in columns) <= options.max_width + _GAP
    for cells in columns:
        # Padding sets the width, as versions of rich differ on what min_width includes.
        label = _one_line(cells.label)
        fill = " " * (cells.width - _GAP - cell_len(label)) * fits
        header = Text(label + fill if cells.is_text else fill + label)
        if has_units:
            header.append("\n" + cells.unit, style="not bold")
        side: JustifyMethod = "left" if cells.is_text else "right"
        table.add_column(header, justify=side, overflow="fold")
    if not fits:
        for row in zip(*(cells.texts for cells in columns), strict=True):
            table.add_row(*row)
        yield table
        return
    # rich spends its time by the cell, so it is given whole lines unless it has to fold.
    rows = zip(*(cells.aligned() for cells in columns), strict=True)
    lines = list(map((" " * _GAP).join, rows))
    starts = [i for i in range(1, len(sections)) if sections[i] != sections[i - 1]]
    for start in starts if len(starts) + 1 <= len(lines) / 2 else ():
        lines[start] = "\n" + lines[start]
    yield table
    yield Segments([Segment(line + "\n") for line in lines])


def _format(value: float | str, column: Column, extra: int = 0) -> str:
    """Return a value in few characters. `extra` adds digits where there is room."""
    if isinstance(value, str):
        return _one_line(value)
    value /= column.scale
    if not math.isfinite(value):
        return ""
    if value == 0:
        return "0"
    digits = column.digits + extra
    if column.digits == FRACTION:
        text = f"{value:.{4 + extra}f}" if value >= 0.01 else f"{value:.{1 + extra}e}"
    elif column.digits == AS_GIVEN:
        text = f"{value:.{digits}g}"
    elif 0.01 <= abs(value) < 10 ** max(column.digits, 5):
        rounded = abs(float(f"{value:.{digits}g}"))
        text = f"{value:.{max(digits - 1 - math.floor(math.log10(rounded)), 0)}f}"
    else:
        text = f"{value:.{digits - 1}e}"
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else text
