"""Where output goes. A file is replaced only by a complete one."""

import codecs
import io
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from shockeq.core.errors import InputError

# From a batch queue, a terminal that is closed, and Ctrl-Break on Windows.
_ENDINGS = ("SIGTERM", "SIGHUP", "SIGBREAK")
_SECONDS_A_SYNC = 0.25


@contextmanager
def opened(path: Path | None, option: str = "-o") -> Iterator[TextIO]:
    """Yield a stream to `path`, or standard output."""
    try:
        if path is None:
            if isinstance(sys.stdout, io.TextIOWrapper):
                # What a console's code page lacks is spelt out, and so is not lost.
                sys.stdout.reconfigure(errors="backslashreplace")
            yield sys.stdout
            sys.stdout.flush()
        elif path.exists() and not path.is_file():  # a device or a named pipe
            with path.open("w", encoding="utf-8", newline="") as stream:
                yield stream
        else:
            with _replacing(Path(os.path.realpath(path))) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        place = f"{option} {path}" if path else "standard output"
        raise InputError(f"{place}: cannot be written: {error.strerror}") from None


def write_bytes(stream: TextIO, block: bytes) -> None:
    """Write bytes as they are."""
    rest = memoryview(block)
    while rest:  # an unbuffered stream may take only a part
        rest = rest[stream.buffer.write(rest) or 0 :]


def write_utf8(stream: TextIO, blocks: Iterable[bytes]) -> None:
    """Write encoded text. It is decoded only for a stream that would change its bytes."""
    keeps_line_ends = os.linesep == "\n" or stream is not sys.stdout
    is_utf8 = codecs.lookup(stream.encoding or "ascii").name == "utf-8"
    if keeps_line_ends and is_utf8 and hasattr(stream, "buffer"):
        stream.flush()
        for block in blocks:
            write_bytes(stream, block)
            stream.flush()
    else:
        stream.writelines(block.decode() for block in blocks)


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(0, "the file is read-only")
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")
    with _unwinding_when_ended():
        try:
            with draft.open("x", encoding="utf-8", newline="") as stream:
                if path.exists():
                    shutil.copymode(path, draft)
                with _syncing(stream.fileno()):
                    yield stream
                    stream.flush()
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _syncing(descriptor: int) -> Iterator[None]:
    """Have a file on the disk at the end. A long one goes there as it grows, to save time."""
    done, errors = threading.Event(), []

    def sync() -> None:
        try:
            while not done.wait(_SECONDS_A_SYNC):
                os.fsync(descriptor)
        except OSError as error:  # the system tells of it only once
            errors.append(error)

    thread = threading.Thread(target=sync, daemon=True)
    try:
        thread.start()
        yield
    finally:
        done.set()
        if thread.is_alive():
            thread.join()
    if errors:
        raise errors[0]
    os.fsync(descriptor)


@contextmanager
def _unwinding_when_ended() -> Iterator[None]:
    """Let a run that is ended by a signal clear its draft away."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)]
    # One that is ignored stays so, as under nohup.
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
