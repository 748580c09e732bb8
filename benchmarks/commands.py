"""The whole command, as a process: its start, and long shot logs."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.timing import verdict

# -P keeps the current folder from hiding the code that is to be run.
SHOCKEQ = [sys.executable, "-P", "-m", "shockeq"]
_IMPORTS = [sys.executable, "-c", "import numpy, click, tomli, rich.table"]
_REPEATS = 21
_CLONE = Path(__file__).parent.parent
_README = "compose air --T 3000:10000:1000 --p 0.01,1,10"
_SUN = (
    "H2:5e5,He:8.5e4,O:490,C:270,Ne:85,N:68,Mg:40,Si:32,Fe:32,S:13,Al:2.8,Ar:2.5,"
    "Ca:2.2,Na:1.7,Ni:1.7,Cr:0.44,Cl:0.32,P:0.26,K:0.11,Ti:0.09"
)
# Each may take so many times as long as the README's.
_SLOW = {
    "compose {} --T 300:2400:50 --p 1e-2,10bar": 12,
    "flame C2H6 --phi 0.5:4:0.01": 4,
    "detonation C2H6 --phi 0.5:3:0.0025 --p1 1": 4,
    "tube N2 --driver H2 --p1 1 --p4 100,300,900 --gas frozen": 4,
    "probe N2 --T 250 --p 0.01 --v 3000:5000:250 --cone 25": 4,
    "nozzle H2O --T0 900 --p0 20 --area-ratio 5,50": 4,
}


class Usage(NamedTuple):
    """What a process took, with its workers: seconds, and the largest peak of memory."""

    cpu: float
    wall: float
    megabytes: float
    lines: int


def start() -> bool:
    """The README's first command, beside the imports that it cannot do without."""
    compose = [*SHOCKEQ, *_README.split()]
    lines = [_IMPORTS, compose, [*compose, "--format", "table"]]
    process(lines[-1], cache="")  # to compile the bytecode
    with tempfile.TemporaryDirectory() as folder:
        first = process(compose, folder).cpu
        runs = [[process(line, folder).cpu for line in lines] for _ in range(_REPEATS)]
    imports, *ours = np.median(runs, axis=0)
    print(f"compose air at 24 points; importing its libraries takes {imports:.2f} s")
    for name, seconds in zip(("CSV", "table"), ours, strict=True):
        ratio = seconds / imports
        print(
            f"  {name:6}{seconds:.2f} s, {ratio:.2f} times that {verdict('2', ratio <= 2)}"
        )
    print(f"  with an empty cache, {first:.2f} s")
    return True


def lines() -> bool:
    """All the lines of iron, thick and with a plot, beside the README's first command."""
    with tempfile.TemporaryDirectory() as folder:
        rest = [*"--p 1 --length 5cm --plot".split(), str(Path(folder, "lines.png"))]
        commands = [
            _README.split(),
            [*"lines Ar:1,Fe:1e-4 --T 6000".split(), *rest],
            [*"lines Fe --T 8000".split(), *rest],
        ]
        first, *ours = cpu_seconds(commands, folder)
    print(f"lines from 200 to 1000 nm, with a plot; compose takes {first:.2f} s")
    for name, seconds in zip(("100 ppm of iron", "pure iron"), ours, strict=True):
        ratio = seconds / first
        print(
            f"  {name:16}{seconds:.2f} s, {ratio:.1f} times that {verdict('10', ratio < 10)}"
        )
    return True


def commands() -> bool:
    """The slowest commands that we know of, as multiples of the README's first."""
    lines = [line.format(_SUN).split() for line in (_README, *_SLOW)]
    lines[0][1] = str(_CLONE / "examples" / "air.toml")
    with tempfile.TemporaryDirectory() as folder:
        first, *others = cpu_seconds(lines, folder)
    print(f"slow commands; the README's first takes {first:.2f} s")
    for (line, most), seconds in zip(_SLOW.items(), others, strict=True):
        ratio = seconds / first
        print(
            f"  {ratio:4.1f} times that {verdict(str(most), ratio <= most):20}", end=""
        )
        print(line.format("<20 elements>"))
    return True


def logs() -> bool:
    """Shot logs of three mixtures, with error bars."""
    print("shots")
    rng, gases = np.random.default_rng(0), ["air", "N2", "H2:4 O2:2 Ar:94"]
    with tempfile.TemporaryDirectory() as folder:
        for count in (1000, 10_000):
            log = Path(folder, "log.csv")
            shots = (
                f"{rng.choice(gases)},{rng.uniform(290, 300)},{rng.uniform(1, 50)},{us}\n"
                for us in rng.uniform(1300, 2500, count)
            )
            log.write_text("mixture,T1_K,p1_torr,us_m_s\n" + "".join(shots))
            line = [*SHOCKEQ, "shots", str(log), "--sigma-us", "0.5%"]
            seconds, _, _, rows = process(line, folder)
            print(f"  {rows - 1:8} rows: {seconds:4.1f} s")
    return rows == count + 1


def dense() -> bool:
    """A log of 1000 frozen shots with error bars, as a real gas and as an ideal one."""
    rng, gases = np.random.default_rng(0), ["air", "Ar", "CH4:4 O2:8 Ar:88"]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        shots = (
            f"{rng.choice(gases)},{rng.uniform(290, 300)},{rng.uniform(1, 20)},{us}\n"
            for us in rng.uniform(700, 1100, 1000)
        )
        log.write_text("mixture,T1_K,p1_atm,us_m_s\n" + "".join(shots))
        line = ["shots", str(log), *"--gas frozen --sigma-us 0.5% --eos".split()]
        ideal, real = cpu_seconds([[*line, "ideal"], [*line, "real"]], folder)
    print(f"1000 frozen shots: {ideal:.2f} s ideal, and {real:.2f} s real")
    print(f"  {real / ideal:.1f} times as long {verdict('5', real <= 5 * ideal)}")
    return True


def cpu_seconds(commands: list[list[str]], cache: str) -> list[float]:
    """Return the median time of each command, run in turns after one that fills the cache."""
    _, *runs = (
        [process([*SHOCKEQ, *words], cache).cpu for words in commands] for _ in range(8)
    )
    return np.median(runs, axis=0).tolist()


def process(line: list[str], cache: str) -> Usage:
    """Run a command line on the clone's code, with a `cache` folder."""
    environment = os.environ | {
        "SHOCKEQ_CACHE_DIR": cache,
        "PYTHONPATH": str(_CLONE),
    }
    # An installed package has its bytecode compiled.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    began = time.perf_counter()
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as child:
        lines = sum(part.count(b"\n") for part in iter(child.stdout.read1, b""))
        _, status, usage = os.wait4(child.pid, 0)
    wall = time.perf_counter() - began
    if status:
        raise RuntimeError(f"{' '.join(line)} failed")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Usage(usage.ru_utime + usage.ru_stime, wall, peak, lines)
