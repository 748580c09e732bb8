"""The standard streams: no text steers a terminal, and a lost note stops nothing."""

import errno
import io
import os
import re
from contextlib import suppress
from typing import TextIO

# Control characters but for tab and line feed, and those that reverse the text after them.
_STEERING = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufeff]")


def harmless(text: str) -> str:
    """Return text without the characters that would steer a terminal."""
    return _STEERING.sub("", text)


def is_closed_pipe(error: OSError) -> bool:
    """Tell whether a stream's reader has left. Windows may call that an invalid argument."""
    return error.errno in (errno.EPIPE, errno.EINVAL) and error.filename is None


def drop(stream: TextIO) -> None:
    """Send the rest of a broken stream nowhere, or Python fails again as it exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class Screen(io.TextIOBase):
    """Passes text on to a stream, made harmless."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        """Write text at once."""
        self.stream.write(harmless(text))
        self.stream.flush()
        return len(text)

    def isatty(self) -> bool:
        """Tell whether the stream is a terminal."""
        return self.stream.isatty()

    def fileno(self) -> int:
        """Return the stream's file descriptor."""
        return self.stream.fileno()


class Messages(Screen):
    """Standard error. The run goes on, even if nobody can read it."""

    def write(self, text: str) -> int:
        """Write text, if the stream takes it."""
        try:
            super().write(text)
        except OSError:
            drop(self.stream)
        return len(text)
