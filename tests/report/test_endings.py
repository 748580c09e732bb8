"""A run that is stopped, or cannot write, leaves the old file and nothing else.

Workers share the command's stderr. So that pipe ends only when the last of them has.
"""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from shockeq import InputError
from shockeq.report.destination import opened

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and limits")

ENDLESS = "partition Ar --T 1000:90000:0.001"
PATIENCE = 120  # seconds, after which a test has hung
# Small chunks, two cores on any machine, and the signals as a terminal has them.
PROGRAM = """
import signal
from shockeq.__main__ import run
from shockeq.cli import workers
from shockeq.report import output
workers._cores, output._CELLS_A_CHUNK = lambda: 2, 40_000
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(getattr(signal, "SIGHUP", signal.SIGTERM), signal.SIG_DFL)
run()
"""


@contextmanager
def running(options):
    line = [sys.executable, "-c", PROGRAM, *f"{ENDLESS} {options}".split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(line, process_group=0, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for_rows(process):
    deadline = time.monotonic() + PATIENCE
    while not any(draft.stat().st_size for draft in Path().glob(".*.part")):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)


def files():
    return {path.name: path.read_text() for path in Path().iterdir()}


@posix_only
@pytest.mark.parametrize(
    ("name", "said"), [("SIGINT", b"Interrupted.\n"), ("SIGTERM", b""), ("SIGHUP", b"")]
)
def test_a_signal(name, said):
    Path("a.csv").write_text("old")
    number = getattr(signal, name)
    with running("-o a.csv --jobs 2") as process:
        wait_for_rows(process)
        os.killpg(process.pid, number)  # to the whole group, as from a terminal
        assert process.communicate(timeout=PATIENCE) == (b"", said)
    assert (process.returncode, files()) == (128 + number, {"a.csv": "old"})


def test_no_worker_outlives_a_command_that_is_killed():
    Path("a.csv").write_text("old")
    with running("-o a.csv --jobs 2") as process:
        wait_for_rows(process)
        process.kill()
        assert process.communicate(timeout=PATIENCE) == (b"", b"")
    assert Path("a.csv").read_text() == "old"


def test_a_closed_pipe():
    with running("--jobs 2") as process:
        assert process.stdout.readline().startswith(b"species,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix_only
@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.xlsx"])
def test_a_full_disk(run, name, monkeypatch):
    import resource

    Path(name).write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    line = f"partition Ar --T 1000:1100:1 -o {name}"
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # it would be cut short
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        result = run(line)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert result.stderr == f"Error: -o {name}: cannot be written: File too large\n"
    assert (result.exit_code, files()) == (2, {name: "old"})


@posix_only
def test_a_hang_up_that_is_ignored_stays_so():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
    try:
        with opened(Path("a.csv")) as stream:
            signal.raise_signal(signal.SIGHUP)
            stream.write("new")
    finally:
        signal.signal(signal.SIGHUP, before)
    assert files() == {"a.csv": "new"}


def test_a_closed_pipe_as_windows_reports_it():
    with pytest.raises(BrokenPipeError), opened(None):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_a_disk_that_fails_at_the_end(monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, "Input/output error")

    Path("a.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="Input/output"), opened(Path("a.csv")) as file:
        file.write("new")
    assert files() == {"a.csv": "old"}


@posix_only
@pytest.mark.parametrize(("options", "code"), [("", 2), ("-o a.csv", 0)])
def test_a_closed_standard_output_stops_only_a_run_that_needs_it(options, code):
    line = f"{sys.executable} -m shockeq partition Ar --T 1000 {options} >&-"
    run = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert (run.returncode, run.stderr.count("\n")) == (code, bool(code))
    assert ("standard output: cannot be written" in run.stderr) == bool(code)
