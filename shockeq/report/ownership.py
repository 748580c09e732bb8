"""Whose a file is. Unasked, shockeq replaces only what it wrote, and nobody added to."""

import os
import re
import stat
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from shockeq.core.errors import InputError
from shockeq.core.text_file import STANDARD_INPUT, name_of

_GLIMPSE = 1_000_000  # bytes at each end of a file
_PLACEHOLDER = re.compile(rb"[\w ]{0,20}\s*")
# Each command writes one of these columns, and a laboratory has no use for them.
_OWN_COLUMN = (
    r"(?:shockeq_columns|rho\w*_kg_m3|Q_int|T_L\d+_K|ratio_[A-Z]\w*|dlnx_dlnQ|E_cm1"
    r"|dfH0_kJ_mol|emission_W_m3_sr|lines_used)"
)
_RESULTS = (
    # The header of CSV or TSV, and the first record of JSON
    rf"\A(?=.*\b{_OWN_COLUMN}\b).*[,;\t](?:status|file)$"
    rf'|\A\[\n\{{(?=.*"{_OWN_COLUMN}).*"(?:status|file)": "(?:[^"\\]|\\.)*"\}},?$'
    r"|\A(?:.+\n){1,3}failed: "
    # A title, and then a table with its rule, or a single point
    r"|\A(?:.+\n){1,4}\n(?s:.*)"
    r"(?:^─+$|--format\scsv|^failed: |^(?:rho\w*|Q_int|T_L\d+|dlnx/dlnQ|fraction)  "
    r"|the base case$)"
)
_LAST_STATUS = re.compile(rb'(?:\bok|failed: .*|[a-z]-[a-z].*|slow)["}\]\s]*\Z')
_FIGURE_WIDTHS = (6.5, 9.0)  # inches, as in Drawing.panels
_PIXELS = re.compile(rb"IHDR(....).*?pHYs(....)", re.DOTALL)  # across, and to a metre
_POINTS = re.compile(rb'(?:<svg [^>]*width="|MediaBox \[ 0 0 )(\d{1,5})')


def protect(
    path: Path, option: str, is_own: Callable[[Path], bool], overwrite: bool
) -> None:
    """Refuse, before any work is done, a file that must not or cannot be replaced."""
    try:
        if not path.is_file():
            return
        with path.open("r+b") as file:  # Windows refuses this while Excel has the file
            start = file.read(100)
        if overwrite or _PLACEHOLDER.fullmatch(start) or is_own(path):
            return
    except OSError as error:
        raise unwritable(f"{option} {path}", error) from None
    raise InputError(
        f"{option} {path}: this file holds work that shockeq did not write there. Give "
        "another name, or --overwrite to replace all of it."
    )


def protect_input(path: Path, output: Path | None, noun: str) -> None:
    """Refuse an `output`, or a standard output, that is the very file which is read."""
    try:
        target = output.stat() if output else os.fstat(sys.stdout.fileno())
        source = os.fstat(0) if path == STANDARD_INPUT else path.stat()
    except OSError:  # a new file, or a stream that is no file
        return
    if stat.S_ISREG(source.st_mode) and os.path.samestat(source, target):
        raise InputError(
            f"{name_of(path)}: the {noun} is never written over. Give another file to -o."
        )


def unwritable(place: str, error: OSError) -> InputError:
    """Return the error for a file that cannot be written."""
    hint = ". Is it read-only, or open in a program such as Excel?"
    is_held = isinstance(error, PermissionError)
    return InputError(f"{place}: cannot be written: {error.strerror}{hint * is_held}")


def holds_results(path: Path, chosen: Sequence[str] = ()) -> bool:
    """Tell whether a file is what -o writes in any format, also with `chosen` columns."""
    head, tail = _ends(path)
    # A choice may have none of our own columns, but then the file has only some like it.
    first = re.sub(rb"\W+", b" ", head.lstrip(b"[\r\n").partition(b"\n")[0])
    has_a_status = _LAST_STATUS.search(tail[-500:])
    is_alike = chosen and all(name.encode() in first for name in chosen[:2])
    if is_alike and b" status" in first and has_a_status:
        return True
    if head.startswith(b"PK"):
        return _is_own_workbook(path)
    if head.startswith(b"PAR1"):  # its footer names the columns
        names = "|".join([_OWN_COLUMN, *map(re.escape, chosen)]).encode()
        return b"parquet-cpp" in tail and bool(re.search(names, tail))
    text = head.decode(errors="replace").replace("\r\n", "\n")
    # Each row of a reduced log lists the results. A shot that was added does not.
    is_log = "shockeq_columns" in text.partition("\n")[0]
    was_extended = is_log and b"status" not in tail.rstrip().rpartition(b"\n")[2]
    return bool(re.match(_RESULTS, text, re.MULTILINE)) and not was_extended


def holds_figure(path: Path) -> bool:
    """Tell whether a file is what --plot draws: Matplotlib's, and of our width."""
    head, tail = _ends(path)
    inches = 0.0
    if png := _PIXELS.search(head):
        inches = int.from_bytes(png[1]) / max(int.from_bytes(png[2]), 1) / 0.0254
    elif drawing := _POINTS.search(head):
        inches = int(drawing[1]) / 72
    return round(inches, 1) in _FIGURE_WIDTHS and b"Matplotlib" in head + tail


def _ends(path: Path) -> tuple[bytes, bytes]:
    with path.open("rb") as file:
        head = file.read(_GLIMPSE)
        file.seek(max(path.stat().st_size - _GLIMPSE, 0))
        return head, file.read()


def _is_own_workbook(path: Path) -> bool:
    """Tell whether a workbook is ours, and no other program has saved it since."""
    from zipfile import BadZipFile, ZipFile  # other runs need not wait for it

    try:
        with ZipFile(path) as archive, archive.open("xl/worksheets/sheet2.xml") as file:
            about = file.read(_GLIMPSE)
    except (BadZipFile, KeyError):
        return False
    # We write as the rows come, and so declare no dimension. A spreadsheet does.
    return b">shockeq " in about and b"<dimension" not in about
