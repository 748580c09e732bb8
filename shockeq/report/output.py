"""Writing results: the choice of a format, and pages as they come, with a progress bar."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from shockeq.core.errors import InputError
from shockeq.core.extras import require
from shockeq.report.destination import opened, write_bytes, write_utf8
from shockeq.report.formats.text import Text, delimited, file_of, json_records
from shockeq.report.ownership import holds_figure, holds_results, protect
from shockeq.report.plots.canvas import Plot, save
from shockeq.report.selection import Selection
from shockeq.report.sheets import Column, Extreme, Sheet, View
from shockeq.report.statuses import Places
from shockeq.report.terminal import drop

FORMATS = ("table", "csv", "tsv", "json", "xlsx", "parquet")

_EXTENSIONS = {".txt": "table"} | {f".{name}": name for name in FORMATS[1:]}
_PICTURES = (".png", ".svg", ".pdf")
_MOST_WORKBOOK_ROWS = 2**20 - 1
_MOST_PLOTTED_ROWS = 200_000
_ROWS_A_PAGE = 1000
_CELLS_A_CHUNK = 2_500_000


@dataclass(frozen=True)
class Page:
    """All that the output needs of a sheet.

    Attributes:
        content: the sheet's text, or the sheet for a format that is not plain text.
        statuses: how many rows have each status.
        plotted: the sheet's columns and status, if a figure is wanted.
    """

    content: Text | Sheet
    rows: int
    statuses: Counter[str]
    extremes: Mapping[str, Extreme]
    places: Places
    spans: Mapping[str, Column]
    plotted: Sequence[Column]

    def portable(self, viewed: bool) -> "Page":
        """Return the page so that it pickles: its text made, its view made or dropped."""
        if isinstance(self.content, Text):
            blocks = list(self.content.blocks)
            return replace(self, content=self.content._replace(blocks=blocks))
        view = self.content.view() if viewed else View("", (), ())
        return replace(
            self, content=replace(self.content, view=partial(_itself, view), major=set)
        )


def _itself(view: View) -> View:
    return view


@dataclass
class Tally:
    """What the pages so far add up to."""

    statuses: Counter[str] = field(default_factory=Counter)
    extremes: dict[str, Extreme] = field(default_factory=dict)
    places: Places = frozenset()
    spans: dict[str, list[Column]] = field(default_factory=dict)
    _plotted: list[Sequence[Column]] = field(default_factory=list)

    def add(self, page: Page) -> None:
        """Count the next page in."""
        self.statuses.update(page.statuses)
        for subject, extreme in page.extremes.items():
            if extreme.size > self.extremes.setdefault(subject, extreme).size:
                self.extremes[subject] = extreme
        self.places |= page.places
        for model, span in page.spans.items():
            self.spans.setdefault(model, []).append(span)
        if page.plotted:
            self._plotted.append(page.plotted)

    @property
    def step(self) -> str:
        """Words for where a sweep changes its model, if it does."""
        if len(self.spans) < 2:
            return ""
        words = []
        for model, parts in sorted(self.spans.items(), reverse=True):
            values, first = np.concatenate([one.values for one in parts]), parts[0]
            ends = dict.fromkeys(
                f"{end / first.scale:g}" for end in (values.min(), values.max())
            )
            words.append(
                f"{model} at {first.label} = {' to '.join(ends)} {first.unit}".strip()
            )
        return f"the results have a step, as the model of the gas is {', and '.join(words)}"

    @property
    def columns(self) -> dict[str, Column]:
        """The whole of each column that is to be plotted, by its name."""
        return {
            parts[0].name: replace(
                parts[0], values=np.concatenate([p.values for p in parts])
            )
            for parts in zip(*self._plotted, strict=True)
        }


@dataclass(frozen=True)
class Output:
    """A format and a destination, which is standard output where `path` is None."""

    format: str
    path: Path | None
    decimal_comma: bool = False
    picture: Path | None = None
    selection: Selection = field(default_factory=Selection)

    @classmethod
    def chosen(
        cls,
        format_name: str | None,
        path: Path | None,
        comma: bool,
        picture: Path | None,
        overwrite: bool,
        selection: Selection,
    ) -> "Output":
        """Return what --format, -o, --decimal-comma, --plot and --overwrite ask for."""
        if path is None or str(path) == "-":
            path, for_eyes = None, sys.stdout.isatty() and not comma
            format_name = format_name or ("table" if for_eyes else "csv")
        else:
            format_name = _format_of(path, format_name)
        if comma and format_name in ("table", "json", "parquet"):
            raise InputError(
                f"--decimal-comma is for csv and tsv, not for {format_name}"
            )
        if format_name == "xlsx":
            if path is None:
                raise InputError("--format xlsx needs a file: give -o FILE.xlsx")
            require("xlsx", "writing a workbook")
        if format_name == "parquet":
            require("parquet", "writing Parquet")
        if picture:
            _check_picture(picture, path)
            protect(picture, "--plot", holds_figure, overwrite)
        if path:
            protect(
                path, "-o", partial(holds_results, chosen=selection.names), overwrite
            )
        return cls(format_name, path, comma, picture, selection)

    def chunk_rows(self, columns: int) -> int:
        """Return how many rows to put in a sheet, so that memory stays small."""
        return _ROWS_A_PAGE if self.format == "table" else _CELLS_A_CHUNK // columns + 1

    def page(self, sheet: Sheet) -> Page:
        """Return what `write` needs of a sheet."""
        plotted = sheet.file_columns if self.picture else []
        content: Text | Sheet = (sheet := self.selection.of(sheet))
        if self.format == "json":
            content = json_records(sheet)
        elif self.format in ("csv", "tsv"):
            separator, point = (";", ",") if self.decimal_comma else (",", ".")
            content = delimited(
                sheet, "\t" if self.format == "tsv" else separator, point
            )
        statuses = Counter(() if sheet.status is None else sheet.status.tolist())
        return Page(
            content,
            sheet.rows,
            statuses,
            sheet.extremes,
            sheet.places,
            sheet.spans,
            list(map(self.selection.plotted, plotted)),
        )

    def write(
        self,
        pages: Iterable[Page],
        rows: int,
        plot: Callable[[], Plot] | None = None,
        about: Iterable[list[str]] = (),
    ) -> Tally:
        """Write `rows` rows as they come, and return their tally.

        `plot` is called first, if a figure is wanted, so that it can refuse before
        the work is done. A workbook also gets the rows `about` its origin, read last.
        """
        if self.format == "xlsx" and rows > _MOST_WORKBOOK_ROWS:
            raise InputError(
                f"a workbook holds {_MOST_WORKBOOK_ROWS} rows, not {rows}. Write CSV."
            )
        figure = plot() if plot and self.picture else None
        if figure and rows > _MOST_PLOTTED_ROWS:
            raise InputError(f"--plot takes {_MOST_PLOTTED_ROWS} rows, not {rows}")
        tally, remaining = Tally(), iter(pages)

        def contents(advance: Callable[[int], None]) -> Iterator[Any]:
            for page in remaining:
                tally.add(page)
                yield page.content
                advance(page.rows)
                del page  # before the next is made

        try:
            with (
                opened(self.path, styled=self.format == "table") as stream,
                _progress(rows, stream) as advance,
            ):
                self._write(contents(advance), rows, stream, about)
        except BrokenPipeError:
            if not figure:
                raise
            drop(sys.stdout)
            for page in remaining:  # the reader has left, but the figure needs them
                tally.add(page)
        if figure and self.picture:
            save(figure, tally.columns, self.picture)
        return tally

    def _write(
        self,
        contents: Iterable[Any],
        rows: int,
        stream: TextIO,
        about: Iterable[list[str]],
    ) -> None:
        # A run waits only for the library of its own format.
        if self.format == "table":
            from shockeq.report.formats.tables import tables

            stream.writelines(tables(contents, stream))
        elif self.format == "xlsx":
            from shockeq.report.formats.workbook import write_workbook

            write_workbook(contents, about, stream.buffer)
        elif self.format == "parquet":
            if stream.isatty():
                raise InputError("Parquet is not for a terminal: give -o FILE.parquet")
            from shockeq.report.formats.parquet import write_parquet

            write_parquet(contents, rows, partial(write_bytes, stream))
        else:
            write_utf8(stream, file_of(contents))


def _format_of(path: Path, given: str | None) -> str:
    if path.suffix.lower() == ".toml":
        raise InputError(f"-o {path}: results are never written over a TOML file")
    format_name = given or _EXTENSIONS.get(path.suffix.lower())
    if format_name is None:
        raise InputError(
            f"-o {path}: cannot tell the format. End the name in "
            f"{', '.join(_EXTENSIONS)}, or give --format."
        )
    return format_name


def _check_picture(picture: Path, results: Path | None) -> None:
    if picture.suffix.lower() not in _PICTURES:
        raise InputError(f"--plot {picture}: end the name in {', '.join(_PICTURES)}")
    if not picture.parent.is_dir():
        raise InputError(f"--plot {picture}: there is no folder {picture.parent}")
    if results and picture.resolve() == results.resolve():
        raise InputError(f"--plot and -o both name {picture}")
    require("plot", "--plot")


@contextmanager
def _progress(rows: int, stream: TextIO) -> Iterator[Callable[[int], None]]:
    """Yield a function to call as rows are done. The function moves any progress bar."""
    # Rows that scroll past on the terminal are their own progress bar.
    if rows < 20_000 or stream.isatty() or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(file=sys.__stderr__)  # as sys.stderr lets no escapes through
    with Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(f"{rows:,} rows", total=rows)
        yield lambda done: bar.advance(task, done)
