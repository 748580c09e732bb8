"""What a run tells its user on stderr, beside its results."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import click

from shockeq.core.errors import ShockeqWarning

_TOPICS = "shockeq.topics"  # a key of click's context
_held: ContextVar[list[tuple[str, str]] | None] = ContextVar("held", default=None)


def note(message: str, topic: str = "") -> None:
    """Tell the user something, once in a run. Of notes on one `topic`, the first is given."""
    if (held := _held.get()) is not None:
        held.append((message, topic))
        return
    context = click.get_current_context(silent=True)
    given = context.meta.setdefault(_TOPICS, set()) if context else set()
    if (topic or message) not in given:
        given.add(topic or message)
        click.echo(wrapped(f"Note: {message}"), err=True)


@contextmanager
def noting_warnings() -> Iterator[None]:
    """Turn the library's warnings into notes. Drop those of NumPy and others."""

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, ShockeqWarning):
            note(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", ShockeqWarning)
        warnings.showwarning = show
        yield


@contextmanager
def holding_notes() -> Iterator[list[tuple[str, str]]]:
    """Yield a list that takes the notes and their topics, for another process to give."""
    held: list[tuple[str, str]] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def wrapped(message: str) -> str:
    """Return a message for stderr: on a terminal, broken between its words to fit."""
    if not sys.stderr.isatty():
        return message
    import textwrap  # a pipe need not wait for it

    try:
        width = os.get_terminal_size(sys.stderr.fileno()).columns
    except OSError:
        width = 0
    wrapper = textwrap.TextWrapper(
        (width or 80) - 1,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    )
    return "\n".join(map(wrapper.fill, message.split("\n")))
