"""What a new user types: it is read rightly, or the message says what to type."""

import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from scipy import constants

COMMAND = [sys.executable, "-m", "shockeq"]
SHOT = "--p1 50torr --us 800 --gas frozen --ideal"


@pytest.mark.parametrize(
    ("line", "column", "expected"),
    [
        # The temperatures are those of the plain spellings.
        (f"shock H2:4%,O2:2%,Ar:94% {SHOT}", "T5_K", 1431.5),
        (f"shock '4% H2, 2% O2 in Ar' {SHOT}", "T5_K", 1431.5),
        (f"shock H2 --phi 1 --oxidizer O2 --diluent Ar:94% {SHOT}", "T5_K", 1431.5),
        (
            "shock NC7H16:1.874,O2:20.615,N2:77.511 --p1 0.5 --us 900 --gas frozen --ideal",
            "T5_K",
            987.7,
        ),
        ("compose Ar --T 1eV --p 1Mbar --p-unit Pa", "p_Pa", 1e11),
        ("compose Ar --T 1eV --p 1", "T_K", constants.e / constants.k),
    ],
)
def test_a_right_number(run, line, column, expected):
    (row,) = run("", *shlex.split(line)).rows
    assert float(row[column]) == pytest.approx(expected, rel=3e-4)


def test_air_as_a_component(run):
    """Against NASA CEA, within the figure of docs/accuracy.md."""
    (row,) = run("detonation H2:0.296,air:0.704 --p1 1 --ideal").rows
    assert float(row["D_cj_m_s"]) == pytest.approx(1966.5, rel=0.0012)


@pytest.mark.parametrize(
    "line",
    [
        "compose {} --T 1500,2500 --p 1 --uncertainty",
        "compare {} --T 2500 --p 1 --vary model=rrho",
        "sensitivity {} --T 2500 --p 1 --of OH",
        "populations {} --T 2500 --p 1 --of O --max-energy 1000",
        "flame {} --T1 300,400",
        "shock {} --p1 0.1 --us 900 --gas frozen",
        "tube {} --p1 0.1 --us 900 --gas frozen --driver He",
        "detonation {} --p1 1",
    ],
)
def test_phi_gives_the_rows_of_each_mixture(run, line):
    together = run(line.format("H2 --phi 0.5,2.0 --oxidizer O2")).rows
    apart = [
        {"phi": phi} | row
        for phi, mixture in (("0.5", "H2:1,O2:1"), ("2", "H2:4,O2:1"))
        for row in run(line.format(mixture)).rows
    ]
    assert len(together) == len(apart) > 1
    for ours, expected in zip(together, apart, strict=True):
        assert list(ours) == list(expected)
        for name, cell in expected.items():
            if cell != ours[name]:
                assert float(ours[name]) == pytest.approx(float(cell), 1e-6, 1e-12), (
                    name
                )


@pytest.mark.parametrize(
    "line",
    [
        "flame H2 --phi 0.5:2:0.5 --p1 1,10",
        "flame H2:2,O2:1",
        "compose H2 --phi 0.5,2.0 --T 2000:4000:500 --p 1",
        "detonation H2 --phi 0.8:1.2:0.2 --p1 1",
    ],
)
def test_phi_is_plotted(run, line):
    assert run(f"{line} --plot out.svg").exit_code == 0
    assert "phi" in Path("out.svg").read_text("utf-8") or "--phi" not in line


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("flame Ar --phi 1", "nothing left to burn"),
        ("flame H2:2,O2:1 --phi 1", "nothing left to burn"),
        ("flame H2 --phi 1 --oxidizer N2", "no oxygen to give"),
        ("flame H2 --phi 1 --diluent O2:50%", "would burn, or give oxygen"),
        ("flame H2 --phi 1 --diluent Ar", "give its share"),
        ("flame H2 --oxidizer O2", "--oxidizer needs --phi"),
        ("shock Ar --p1 1 --Ms 3", "Did you mean --mach?"),
        ("compose Ar --t 300 --p 1", "Did you mean --T?"),
    ],
)
def test_a_refusal_says_what_to_type(run, line, message):
    result = run(line)
    assert (result.exit_code, message in result.stderr) == (2, True)


@pytest.mark.parametrize("plasma", ["ideal", "debye"])
@pytest.mark.parametrize("gas", ["Ar", "air", "He:1,Cs:1e-4"])
def test_temperature_and_electron_density_are_a_state_pair(run, gas, plasma):
    line = f"compose {gas} --T 6000,12000,40000 --plasma {plasma}"
    rows = run(f"{line} --ne 1e15cm-3").rows
    for row in rows:
        (direct,) = run(
            f"compose {gas} --plasma {plasma} --T {row['T_K']} --p {row['p_atm']}"
        ).rows
        assert float(direct["ne_m3"]) == pytest.approx(1e21, rel=1e-6)


def test_titles_are_in_the_users_words(run):
    line = "tube Ar --p1 1torr --T5 3000 --driver He --tailor N2 --format table"
    table = run(line).stdout
    assert "p1 1 torr" in " ".join(table.split())
    assert "He, tailored with N2" in table


posix = pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux terminal")


@posix
def test_ctrl_c_exits_with_130():
    line = "compose air --T 300:20000:log1000 --p 1e-4:100:log10000".split()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*COMMAND, *line],
        **pipes,
        # A shell leaves the signal ignored in a job that it runs in the background.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1].strip() == b"Interrupted."
    assert process.returncode == 130


@posix
@pytest.mark.parametrize("line", ["--help", "compose --help", "--version"])
def test_help_into_a_full_disk(line):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*COMMAND, *line.split()], stdout=full, stderr=subprocess.PIPE, check=False
        )
    assert done.returncode == 2
    assert done.stderr.endswith(b"No space left on device\n")
    assert b"Traceback" not in done.stderr


@posix
@pytest.mark.parametrize(
    "line",
    ["partition AsH3 --T 300", "shock N2 --p1 0.01 --us 4000 --gas frozen -o x.csv"],
)
def test_a_terminal_gets_messages_broken_between_words(run, line):
    import termios

    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 60))
    subprocess.run([*COMMAND, *line.split()], stderr=terminal, check=False)
    os.write(terminal, b"\n")  # so that the read cannot wait for ever
    shown = os.read(reader, 4096).decode()
    for end in (reader, terminal):
        os.close(end)
    assert 40 < max(map(len, shown.splitlines())) < 60
    assert shown.split() == run(line).stderr.split()
