"""Where output goes. A file is replaced only by a complete one."""

import io
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO, cast

from shockeq.core.atomic_write import replacing
from shockeq.report.ownership import unwritable
from shockeq.report.terminal import Screen, drop, is_closed_pipe

# From a batch queue, a terminal that is closed, and Ctrl-Break on Windows.
_ENDINGS = ("SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def opened(
    path: Path | None, option: str = "-o", styled: bool = False
) -> Iterator[TextIO]:
    """Yield a stream to `path`, or standard output. Only `styled` text may steer a terminal."""
    try:
        if path is None:
            yield _standard_output(styled)
            sys.stdout.flush()
        elif path.exists() and not path.is_file():  # a device or a named pipe
            with path.open("w", encoding="utf-8", newline="") as stream:
                yield stream
        else:
            with _whole_file(Path(os.path.realpath(path))) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        if path:
            raise unwritable(f"{option} {path}", error) from None
        drop(sys.stdout)
        if is_closed_pipe(error):
            raise BrokenPipeError from None
        raise unwritable("standard output", error) from None


def _standard_output(styled: bool) -> TextIO:
    """Return standard output. Unless it is a terminal, it gets the bytes of a file."""
    stream, is_terminal = sys.stdout, sys.stdout.isatty()
    if isinstance(stream, io.TextIOWrapper):
        if not is_terminal:
            stream.reconfigure(encoding="utf-8", newline="")
        # What a console's code page lacks is spelt out, and so is not lost.
        stream.reconfigure(errors="backslashreplace")
    return cast(TextIO, Screen(stream)) if is_terminal and not styled else stream


def write_bytes(stream: TextIO, block: bytes) -> None:
    """Write bytes as they are."""
    rest = memoryview(block)
    while rest:  # an unbuffered stream may take only a part
        rest = rest[stream.buffer.write(rest) or 0 :]


def write_utf8(stream: TextIO, blocks: Iterable[bytes]) -> None:
    """Write UTF-8 blocks. They are decoded only for a stream that takes no bytes."""
    if hasattr(stream, "buffer"):
        stream.flush()
        for block in blocks:
            write_bytes(stream, block)
            stream.flush()
    else:
        stream.writelines(block.decode() for block in blocks)


@contextmanager
def _whole_file(path: Path) -> Iterator[TextIO]:
    """Yield a stream whose text replaces a file, once the text is complete and on the disk."""
    with (
        _unwinding_when_ended(),
        replacing(path) as draft,
        draft.open("x", encoding="utf-8", newline="") as stream,
    ):
        if path.exists():
            shutil.copymode(path, draft)
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def _unwinding_when_ended() -> Iterator[None]:
    """Turn the signals that end a run into SystemExit, so that its drafts are deleted."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)]
    # An ignored signal stays ignored, as under nohup.
    fatal = [one for one in numbers if signal.getsignal(one) == signal.SIG_DFL]
    ended = False

    def end(number: int, _: object) -> None:
        nonlocal ended
        if not ended:  # a hang-up often comes twice, and would cut the clearing short
            ended = True
            sys.exit(128 + number)

    for number in fatal:
        signal.signal(number, end)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
