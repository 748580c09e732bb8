"""The errors and the warning that shockeq raises."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_a_stored_file = ContextVar("in_a_stored_file", default=False)


class ShockeqError(Exception):
    """The root of shockeq's errors."""


class InputError(ShockeqError, ValueError):
    """A file, name or value cannot be used. The message says where and why."""


class ShockeqWarning(UserWarning):
    """The input was usable, but was read in a way that the user should know of."""


def warn(message: str) -> None:
    """Say how an input was read. The command shows this as a note."""
    warnings.warn(message, ShockeqWarning, stacklevel=3)


@contextmanager
def stored() -> Iterator[None]:
    """Mark the reading of a file that users keep, and that must therefore always open."""
    token = _in_a_stored_file.set(True)
    try:
        yield
    finally:
        _in_a_stored_file.reset(token)


def refuse_unless_stored(error: InputError, reading: str | None) -> None:
    """Raise the error of a text with two meanings. A stored file has its one `reading`."""
    if not (reading and _in_a_stored_file.get()):
        raise error
    warn(f"{error} In a file it is read as {reading}.")


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Put the name of a file or an option before any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{culprit}: {error}") from None
