"""--jobs: the pages of a command, made by several processes and handed on in order.

Each worker is a new Python, which a thread of a pool reaches through its standard input
and output. However the command ends, that input closes, and the worker ends at once.

A ProcessPoolExecutor would not do: it hangs if a worker dies amid a long answer, as when
memory runs out, and its workers outlive a command that is killed.
"""

import gc
import io
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, islice
from queue import SimpleQueue
from typing import IO, Any, NamedTuple

from shockeq.cli.notes import holding_notes, note, noting_warnings
from shockeq.core.errors import InputError
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import load_entry
from shockeq.library.records import Species
from shockeq.report.output import Output, Page
from shockeq.report.sheets import Sheet


class _Pipes(NamedTuple):
    """What joins the command and one worker."""

    orders: IO[bytes]
    answers: IO[bytes]


class _Reply(NamedTuple):
    """What a worker makes of one part: notes with their topics, and a page or an error."""

    notes: list[tuple[str, str]]
    outcome: Page | InputError

    def page(self) -> Page:
        """Give the notes, and then return the page or raise the error."""
        for message, topic in self.notes:
            note(message, topic)
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome


def pages_of(
    make: Callable[[Any], Sheet], parts: Iterable[Any], output: Output, jobs: int
) -> Generator[Page, None, None]:
    """Yield the page of each part, with up to `jobs` workers, which `close` ends."""
    parts = iter(parts)
    first = list(islice(parts, min(jobs, _cores())))
    parts = chain(first, parts)
    if len(first) < 2:
        yield from map(output.page, map(make, parts))
        return
    with ThreadPoolExecutor(len(first)) as threads, ExitStack() as stack:
        idle: SimpleQueue[_Pipes] = SimpleQueue()
        task = _pickled((make, output))
        for worker in [stack.enter_context(_worker()) for _ in first]:
            _send(task, worker.orders)
            idle.put(worker)
        waiting: deque[Future[_Reply]] = deque()
        for part in parts:
            waiting.append(threads.submit(_ask, idle, _pickled(part)))
            if len(waiting) > len(first):  # no more, so a slow reader stops the work
                yield waiting.popleft().result().page()
        while waiting:
            yield waiting.popleft().result().page()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def _worker() -> Iterator[_Pipes]:
    """Start a worker, yield its pipes, and kill it afterwards."""
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__}; {__name__}.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the command alone, which then ends its workers.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise InputError(
            f"--jobs: a worker cannot be started: {error.strerror}"
        ) from None
    assert process.stdin and process.stdout
    try:
        yield _Pipes(process.stdin, process.stdout)
    finally:
        process.kill()
        with suppress(OSError):
            process.stdin.close()
        process.stdout.close()
        process.wait()


def _ask(idle: SimpleQueue[_Pipes], part: bytes) -> _Reply:
    """Send a pickled part to an idle worker, and return the answer."""
    worker = idle.get()
    try:
        _send(part, worker.orders)
        answer: _Reply = pickle.load(worker.answers)
    except (EOFError, pickle.UnpicklingError):
        raise InputError(
            "--jobs: a worker ended before its rows were done. If memory ran out, use "
            "fewer jobs."
        ) from None
    finally:
        idle.put(worker)
    return answer


def _send(message: object, pipe: IO[bytes]) -> None:
    with suppress(OSError):  # the other end is gone, as the next read from it will show
        pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
        pipe.flush()


def serve() -> None:
    """Be a worker: take in what makes a sheet and the output, then answer each part."""
    gc.set_threshold(100_000)  # as in the command
    pipes = _Pipes(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    for standard in (0, 1):  # so that no library reads or prints there
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipes.orders, inbox), daemon=True).start()
    try:
        make, output = pickle.loads(inbox.get())
        while True:
            _send(_answer(make, output, inbox.get()), pipes.answers)
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)  # Python's own way out would wait for the listener's pipe


def _listen(orders: IO[bytes], inbox: SimpleQueue[bytes]) -> None:
    """Take in the command's messages. When the command is gone, end the worker at once."""
    try:
        while True:
            inbox.put(pickle.load(orders))
    finally:
        os._exit(0)


def _answer(make: Callable[[Any], Sheet], output: Output, part: bytes) -> _Reply:
    with holding_notes() as notes, noting_warnings():
        try:
            return _Reply(notes, output.page(make(pickle.loads(part))).portable())
        except InputError as error:
            return _Reply(notes, error)


def _pickled(value: object) -> bytes:
    _Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


class _Pickler(pickle.Pickler):
    """Sends a bundled species by name: a copy would not equal one that the worker loads."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Species) and value.fingerprint:
            entry = bundled_entries().get(value.name)
            if entry and load_entry(entry) is value:
                return load_entry, (entry,)
        return NotImplemented
