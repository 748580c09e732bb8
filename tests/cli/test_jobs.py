"""--jobs changes nothing but the time."""

import io
import pickle
import signal
import subprocess
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from shockeq import InputError, load_mixture
from shockeq.cli import workers
from shockeq.cli.main import main
from shockeq.library.mixtures.mixture import contents_of
from shockeq.report import output
from shockeq.report.output import Output
from tests.row_commands import LINES, name_of

BURNING = "shock H2:4,O2:2,Ar:94 --p1 0.1 --us 100,900,1000,1600,1700 --no-ions"


@pytest.fixture(autouse=True)
def small_chunks_and_three_cores(monkeypatch):
    monkeypatch.setattr(output, "_CELLS_A_CHUNK", 1)
    monkeypatch.setattr(output, "_ROWS_A_PAGE", 2)
    monkeypatch.setattr(workers, "_cores", lambda: 3)


@pytest.fixture
def started(monkeypatch):
    """The processes that are started."""
    processes, start = [], subprocess.Popen

    def watched(*line, **settings):
        processes.append(start(*line, **settings))
        return processes[-1]

    monkeypatch.setattr(workers.subprocess, "Popen", watched)
    return processes


@pytest.fixture
def stand_ins(monkeypatch):
    """Workers in this process, which start at once. All still reaches them pickled."""
    made = []
    one_at_a_time = threading.Lock()  # as the filters of warnings are the process's

    @contextmanager
    def stand_in():
        made.append(pipes := workers._Pipes(io.BytesIO(), io.BytesIO()))
        yield pipes

    def ask(_, part):
        task = pickle.loads(pickle.loads(made[-1].orders.getvalue()))
        with one_at_a_time:
            return pickle.loads(pickle.dumps(workers._answer(*task, part)))

    monkeypatch.setattr(workers, "_worker", stand_in)
    monkeypatch.setattr(workers, "_ask", ask)
    return made


def all_of(result):
    return result.stdout_bytes, result.stderr, result.exit_code


def test_every_command_that_takes_it_is_tried():
    commands = {name: main.get_command(None, name) for name in main.list_commands(None)}
    taking = {n for n, c in commands.items() if "jobs" in [p.name for p in c.params]}
    assert taking == set(map(name_of, LINES))
    assert commands.keys() - taking == {"species", "boltzmann"}


@pytest.mark.parametrize("line", LINES, ids=name_of)
def test_each_command_can_be_shared_out(run, examples, stand_ins, line):
    assert all_of(run(line, "--jobs", "2")) == all_of(run(line))
    assert len(stand_ins) == 2


@pytest.mark.parametrize("name", ["a.txt", "a.json", "a.parquet"])
def test_each_format_has_the_same_bytes(run, stand_ins, name):
    line = f"compose Ar --h -1,1,2,3,300MJ/kg --p 1000 -o {name}"
    alone = all_of(run(line)), Path(name).read_bytes()
    assert (all_of(run(line, "--jobs", "3")), Path(name).read_bytes()) == alone
    assert len(stand_ins) == 3


def test_workers_give_the_same_rows_notes_code_and_figure(run, started):
    line = f"{BURNING} --plot a.png"
    alone, figure = run(line), Path("a.png").read_bytes()
    assert alone.exit_code == 1
    assert alone.stderr.count("have a step") == 1
    started.clear()  # matplotlib may have looked for fonts
    assert all_of(run(line, "--jobs", "2")) == all_of(alone)
    assert Path("a.png").read_bytes() == figure
    assert [process.returncode is not None for process in started] == [True, True]


def test_a_warning_of_the_library_is_given_once(run):
    line = "flame H2(L) --oxidizer O2 --phi 1,2,3 --no-ions"
    shared = run(line, "--jobs", "2")
    assert all_of(shared) == all_of(run(line))
    assert shared.stderr.count("enters at its own") == 1


def test_the_worst_point_is_that_of_all_chunks(run, stand_ins, monkeypatch):
    line = "compare N2 --T 3000,9000,5000 --p 1 --vary model=rrho"
    shared = run(line, "--jobs", "3").stderr
    monkeypatch.setattr(output, "_CELLS_A_CHUNK", 10**6)
    assert "Worst: " in shared
    assert shared == run(line).stderr


def test_workers_are_few(run, stand_ins):
    run("compose Ar --T 9000 --p 1 --jobs 2")
    assert not stand_ins
    assert len(run("partition Ar --T 1000:1039:1 --jobs 500").rows) == 40
    assert len(stand_ins) == 3


def test_workers_wait_for_the_reader(stand_ins, monkeypatch):
    monkeypatch.setattr(workers, "_ask", lambda *_: workers._Reply([], "a page"))
    parts = iter(range(100))
    with closing(workers.pages_of(int, parts, Output("csv", None), 3)) as pages:
        assert (next(pages), next(parts)) == ("a page", 4)


def test_a_bundled_species_stays_itself():
    mixture = load_mixture("N2")
    copy = pickle.loads(workers._pickled(mixture))
    assert contents_of(copy).products == contents_of(mixture).products


@pytest.mark.parametrize("count", ["0", "-1", "1.5", "all", "", "9" * 5000], ids=len)
def test_a_bad_count_is_refused(run, count):
    result = run("compose Ar --T 9000 --p 1 --jobs", count)
    assert result.exit_code == 2
    assert "give a number of cores, 1 or more" in result.stderr


@pytest.mark.parametrize(
    ("make", "part", "words"),
    [
        (load_mixture, "no.toml", "no.toml"),
        (int, "x", "before its rows were done"),
        (signal.raise_signal, signal.SIGTERM, "before its rows were done"),
    ],
)
def test_a_worker_that_fails_ends_the_run(started, make, part, words):
    (old := Path("a.csv")).write_text("old")
    chosen = Output("csv", old)
    with pytest.raises(InputError, match=words):
        chosen.write(workers.pages_of(make, [part] * 9, chosen, 2), 9)
    assert [process.returncode is not None for process in started] == [True, True]
    assert (list(Path().iterdir()), old.read_text()) == ([old], "old")


def test_a_worker_that_cannot_start(run, monkeypatch):
    monkeypatch.setattr(workers.sys, "executable", "no-such-python")
    result = run(BURNING, "--jobs", "2", "-o", "a.csv")
    assert (result.exit_code, list(Path().iterdir())) == (2, [])
    assert "--jobs: a worker cannot be started" in result.stderr


def test_a_busy_worker_ends_when_its_command_is_gone(started):
    with workers._worker() as worker:
        for message in ((time.sleep, Output("csv", None)), 3600):
            workers._send(workers._pickled(message), worker.orders)
        worker.orders.close()
        assert started[0].wait(timeout=120) == 0
