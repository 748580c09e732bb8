"""--jobs: the pages of a command, made by several processes and handed on in order.

A worker is a new Python on every system, never a fork, and is reached only through its
standard input and output. When the command ends, in whatever way, that input closes, and
the worker ends at once. multiprocessing's pools would outlive a command that is killed,
and can hang when a worker is.
"""

import io
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Generator
from contextlib import ExitStack, suppress
from itertools import chain, cycle, islice
from typing import Any

from shockeq.cli.notes import note
from shockeq.core.errors import InputError
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import load_entry
from shockeq.library.records import Species
from shockeq.report.output import Output
from shockeq.report.pages import Page
from shockeq.report.sheets import Work

# One to solve while the last waits to be read. No more, so a slow reader stops the work.
_PARTS_A_WORKER = 2
_PIPE_BYTES = 2**20  # the most that Linux grants by default


def pages_of(work: Work[Any], output: Output, jobs: int) -> Generator[Page, None, None]:
    """Yield the page of each part, with up to `jobs` workers. Close it to end those."""
    parts = iter(work.parts)
    first = list(islice(parts, min(jobs, _cores())))
    parts = chain(first, parts)
    if len(first) < 2:
        yield from map(output.page, map(work.make, parts))
        return
    with ExitStack() as stack:
        workers = [stack.enter_context(_Worker()) for _ in first]
        task = _pickled((work.make, output))
        for worker in workers:
            worker.send(task)
        busy: deque[_Worker] = deque()
        for worker, part in zip(cycle(workers), parts):
            worker.send(_pickled(part))
            busy.append(worker)
            if len(busy) == _PARTS_A_WORKER * len(workers):
                yield busy.popleft().page()
        while busy:
            yield busy.popleft().page()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    """The command's end of one worker."""

    def __init__(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "shockeq.cli.worker"],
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
        assert self._process.stdin and self._process.stdout
        self._orders, self._answers = self._process.stdin, self._process.stdout
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self._answers, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def __enter__(self) -> "_Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(OSError):
            self._orders.close()
        self._answers.close()
        self._process.wait()

    def send(self, message: bytes) -> None:
        # If it has died, `page` says so. A broken pipe would pass for a reader's leaving.
        with suppress(OSError):
            pickle.dump(message, self._orders)
            self._orders.flush()

    def page(self) -> Page:
        """Return its next page, after giving its notes. Or raise what it raised.

        Text is taken from the pipe as it is read, so read it before the next page.
        """
        notes, answer = self._received()
        for message, topic in notes:
            note(message, topic)
        if not isinstance(answer, Page):
            raise answer
        return answer.with_blocks(iter(self._received, None))

    def _received(self) -> Any:
        try:
            return pickle.load(self._answers)
        except (EOFError, pickle.UnpicklingError):
            raise InputError(f"--jobs: a worker {self._fate()}") from None

    def _fate(self) -> str:
        try:
            code = self._process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            return "gave an answer that cannot be read. Run without --jobs."
        how = f"was ended by signal {-code}" if code < 0 else f"ended with code {code}"
        return f"{how} before its rows were done. If memory ran out, use fewer jobs."


def _pickled(value: object) -> bytes:
    pickler = _Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dump(value)
    return stream.getvalue()


class _Pickler(pickle.Pickler):
    """Sends a bundled species by name: a copy would not equal one that the worker loads."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Species) and value.fingerprint:
            entry = bundled_entries().get(value.name)
            if entry and load_entry(entry) is value:
                return load_entry, (entry,)
        return NotImplemented
