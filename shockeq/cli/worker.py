"""The program that each worker of --jobs runs. `workers.py` has the other end.

It is sent what makes a sheet and the output, and then the parts of the work. It answers
each part with its notes and with its page or its error. A page's text follows in blocks,
and then None.
"""

import gc
import os
import pickle
import sys
import threading
import traceback
import warnings
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any, BinaryIO

from shockeq.cli.notes import holding_notes, note
from shockeq.core.errors import ShockeqWarning
from shockeq.report.formats.text import Text
from shockeq.report.output import Output
from shockeq.report.sheets import Sheet


def _serve() -> None:
    gc.set_threshold(100_000)  # as in the command
    orders, answers = _private_pipes()
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders, inbox), daemon=True).start()
    warnings.simplefilter("always", ShockeqWarning)
    warnings.showwarning = lambda message, *_, **__: note(str(message))
    make, output = pickle.loads(inbox.get())
    sender = ThreadPoolExecutor(1)
    sent = sender.submit(answers.flush)
    while True:
        sent = sender.submit(_send, _answer(make, output, inbox.get(), sent), answers)


def _answer(
    make: Callable[[Any], Sheet], output: Output, part: bytes, last: Future[None]
) -> deque[object]:
    """Return the messages that answer a part, once the `last` answer has been sent."""
    with holding_notes() as notes:
        try:
            page = output.page(make(pickle.loads(part)))
            last.result()  # before the text is made, so that only one is held
            messages = deque[object]([(notes, page.portable(output.format == "table"))])
            if isinstance(page.content, Text):
                messages += [*page.content.blocks, None]
            return messages
        except Exception as error:
            return deque([(notes, _portable(error))])


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take standard input and output away, so that no library reads or prints there."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for standard in (0, 1):
        os.dup2(nothing, standard)
    return pipes


def _listen(orders: BinaryIO, inbox: SimpleQueue[bytes]) -> None:
    """Take in the command's messages. When it is gone, end, even amid a solution."""
    try:
        while True:
            inbox.put(pickle.load(orders))
    finally:
        os._exit(0)


def _send(messages: deque[object], answers: BinaryIO) -> None:
    """Answer, or else end, as the command would wait for ever."""
    try:
        while messages:
            pickle.dump(messages.popleft(), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
    except OSError:  # the command is gone
        os._exit(0)
    except Exception:
        _fail()


def _portable(error: Exception) -> Exception:
    """Return an error that the command can raise, with where it arose."""
    origin = "".join(traceback.format_exception(error))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(repr(error))
    error.add_note(f"In a worker:\n{origin}")
    return error


def _fail() -> None:
    # Python's own way out would wait for the other threads.
    try:
        traceback.print_exc()
        sys.stderr.flush()
    finally:
        os._exit(1)


if __name__ == "__main__":
    try:
        _serve()
    finally:
        _fail()
