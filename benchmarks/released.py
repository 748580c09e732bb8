"""The common job beside the first release, which is taken from the history of the clone."""

import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path

import numpy as np

from benchmarks.timing import verdict

COMMIT = "e1086f0"
_CLONE = Path(__file__).parent.parent
_ROUNDS = 15
_JOBS = {
    "through Python": "shockeq.equilibrate(shockeq.load_mixture('air'), T=T, p=p)",
    "to CSV": "main(line.split(), standalone_mode=False)",
}
_POINT_JOBS = {
    name: f"for one in hot: shockeq.equilibrate({mixture}, T=one, p=1e5)"
    for name, mixture in (("11-species air", "eleven"), ("default air", "air"))
}
_WORKER = """
import sys, time, numpy, shockeq
from shockeq.cli.main import main
T, p = numpy.linspace(300, 20_000, 1000), numpy.geomspace(10, 1e7, 100)[:, None]
hot, air = numpy.linspace(2000, 20_000, 100).tolist(), shockeq.load_mixture("air")
names = "N2 O2 NO N O N2+ O2+ NO+ N+ O+ e-".split()
eleven = shockeq.Mixture({"N2": 0.79, "O2": 0.21}, species=names)
line = "compose air --T 300:20000:log1000 --p 1e-4:100:log100 -o air.csv"
for job in sys.stdin:
    start = time.process_time()
    exec(job)
    print(time.process_time() - start, flush=True)
"""


@contextmanager
def released_code() -> Iterator[Path]:
    """Yield a folder with the first release, to be a process's PYTHONPATH."""
    archive = subprocess.check_output(["git", "archive", COMMIT], cwd=_CLONE)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def released() -> bool:
    """Default air at 10^5 states, with all the species that each version has."""
    print(f"default air, 1000 temperatures by 100 pressures, beside {COMMIT}")
    _compare(_JOBS, 10**5, 1)
    return True


def point() -> bool:
    """One state a call, each at another temperature."""
    print(f"one point from Python, beside {COMMIT}")
    _compare(_POINT_JOBS, 100, 0.5)
    return True


def _compare(jobs: dict[str, str], states: int, target: float) -> None:
    """Print the time of each job over the released one's, as the two take turns."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        old_code = stack.enter_context(released_code())
        workers = [
            stack.enter_context(_worker(code, folder)) for code in (old_code, _CLONE)
        ]
        for name, job in jobs.items():
            _, *runs = (
                [_time(one, job) for one in workers] for _ in range(_ROUNDS + 1)
            )
            old, new = np.transpose(runs)
            ratio = float(np.median(new / old))
            print(
                f"  {name:15}{np.median(new) / states * 1e6:6.1f} us a state, "
                f"{ratio:.2f} times as long {verdict(str(target), ratio <= target)}"
            )


def _worker(code: Path, folder: Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", _WORKER],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(code), "SHOCKEQ_CACHE_DIR": ""},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def _time(worker: subprocess.Popen[str], job: str) -> float:
    print(job, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())
