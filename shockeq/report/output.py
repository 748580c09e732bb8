"""Writing results: the choice of a format, and pages as they come, with a progress bar."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import numpy as np

from shockeq.core.errors import InputError
from shockeq.core.extras import require
from shockeq.report.destination import opened, write_bytes, write_utf8
from shockeq.report.formats.text import Text, delimited, file_of, json_records
from shockeq.report.ownership import holds_figure, holds_results, protect
from shockeq.report.plots.canvas import Plot, save
from shockeq.report.selection import Selection
from shockeq.report.sheets import Column, Extreme, Section, Sheet
from shockeq.report.statuses import Places
from shockeq.report.terminal import drop

FORMATS = ("table", "csv", "tsv", "json", "xlsx", "parquet")

_EXTENSIONS = {".txt": "table"} | {f".{name}": name for name in FORMATS[1:]}
_NEED_AN_EXTRA = {"xlsx": "writing a workbook", "parquet": "writing Parquet"}
_PICTURES = (".png", ".svg", ".pdf")
_MOST_WORKBOOK_ROWS = 2**20 - 1
_MOST_PLOTTED_ROWS = 200_000
_ROWS_A_PAGE = 1000
_CELLS_A_CHUNK = 2_500_000


class Page(NamedTuple):
    """What the output needs of a sheet.

    Attributes:
        content: the sheet's text, or the sheet for a format that is not plain text.
        digest: the sheet with only the columns that are to be plotted, for the Tally.
    """

    content: Text | Sheet
    rows: int
    digest: Sheet

    def portable(self) -> "Page":
        """Return the page with its text made, so that it pickles."""
        if isinstance(text := self.content, Text):
            return self._replace(content=text._replace(blocks=[*text.blocks]))
        return self


class Tally:
    """What the sheets so far add up to."""

    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.extremes: dict[str, Extreme] = {}
        self.places = Places()
        # By an input's label and unit, and then by the model: its ends on each sheet.
        self._spans: dict[tuple[str, str], dict[str, list[float]]] = {}
        self._plotted: list[list[Column]] = []

    def add(self, sheet: Sheet) -> None:
        """Count the next sheet in."""
        self.statuses.update(() if sheet.status is None else sheet.status.tolist())
        for subject, extreme in sheet.extremes.items():
            if extreme.size > self.extremes.setdefault(subject, extreme).size:
                self.extremes[subject] = extreme
        self.places |= sheet.places
        for model in () if sheet.models is None else set(sheet.models):
            for key in (key for key in sheet.keys if not key.is_text):
                values = key.shown[sheet.models == model]
                spans = self._spans.setdefault((key.label, key.unit), {})
                spans.setdefault(model, []).extend([values.min(), values.max()])
        if sheet.columns:
            self._plotted.append(sheet.columns)

    @property
    def step(self) -> str:
        """Words for the models of a sweep that has several, by any input that parts them."""
        models: list[str] = []
        for (label, unit), spans in self._spans.items():
            models = sorted(spans, reverse=True)
            ends = [(min(spans[model]), max(spans[model])) for model in models]
            if models[1:] and all(a[1] < b[0] for a, b in pairwise(sorted(ends))):
                return ", and ".join(
                    f"{model} at {label} = {low:g}"
                    + f" to {high:g}" * bool(low < high)
                    + f" {unit}".rstrip()
                    for model, (low, high) in zip(models, ends, strict=True)
                )
        either = f"{' or '.join(models)}, as the gas column says for each row"
        return either if models[1:] else ""

    @property
    def columns(self) -> dict[str, Column]:
        """The whole of each column that is to be plotted, by its name."""
        return {
            its[0].name: replace(its[0], values=np.concatenate([c.values for c in its]))
            for its in zip(*self._plotted, strict=True)
        }


@dataclass(frozen=True)
class Output:
    """A format and a destination, which is standard output where `path` is None."""

    format: str
    path: Path | None
    decimal_comma: bool = False
    picture: Path | None = None
    selection: Selection = field(default_factory=Selection)

    def checked(self, overwrite: bool) -> "Output":
        """Return the output, having refused what cannot or must not be written."""
        if self.decimal_comma and self.format in ("table", "json", "parquet"):
            raise InputError(
                f"--decimal-comma is for csv and tsv, not for {self.format}"
            )
        if self.format == "xlsx" and self.path is None:
            raise InputError("--format xlsx needs a file: give -o FILE.xlsx")
        if purpose := _NEED_AN_EXTRA.get(self.format):
            require(self.format, purpose)
        if self.picture:
            _check_picture(self.picture, self.path)
            protect(self.picture, "--plot", holds_figure, overwrite)
        if self.path:
            is_own = partial(holds_results, chosen=self.selection.names)
            protect(self.path, "-o", is_own, overwrite)
        return self

    def chunk_rows(self, columns: int) -> int:
        """Return how many rows to put in a sheet, so that memory stays small."""
        return _ROWS_A_PAGE if self.format == "table" else _CELLS_A_CHUNK // columns + 1

    def page(self, sheet: Sheet) -> Page:
        """Return what `write` needs of a sheet."""
        plotted = sheet.file_columns if self.picture else []
        digest = replace(
            sheet, sections=[Section([*map(self.selection.plotted, plotted)])]
        )
        sheet = self.selection.of(sheet, viewed=self.format == "table")
        content: Text | Sheet = sheet
        if self.format == "json":
            content = json_records(sheet)
        elif self.format in ("csv", "tsv"):
            sign, point = (";", ",") if self.decimal_comma else (",", ".")
            content = delimited(sheet, "\t" if self.format == "tsv" else sign, point)
        return Page(content, sheet.rows, digest)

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
                tally.add(page.digest)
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
                tally.add(page.digest)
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


def format_of(path: Path | None, given: str | None, decimal_comma: bool) -> str:
    """Return the format that is `given`, or else that which suits a file or the stream."""
    if path is None:
        for_eyes = sys.stdout.isatty() and not decimal_comma
        return given or ("table" if for_eyes else "csv")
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
