"""Every -h fits a screen, and --help leaves nothing out. test_docs runs the examples."""

import re
import subprocess
import sys
from pathlib import Path

import click
import pytest

from shockeq.cli import commands
from tests.manual import HELPS


def test_the_first_page_has_every_command_whole_under_a_task(run):
    page = run("--help").stdout
    assert max(map(len, page.splitlines())) <= 80
    assert "..." not in page.partition("\n")[2]
    tasks = re.findall(r"^(\w.*):\n((?:  [a-z-]+  +[A-Z].*\n)+)\n", page, re.MULTILINE)
    listed = {task: re.findall(r"^  (\S+)", rows, re.M) for task, rows in tasks}
    assert listed["Work with a shock tube"] == ["shock", "tube", "shots"]
    modules = Path(commands.__file__).parent.rglob("[!_]*.py")
    names = [module.stem.replace("_", "-") for module in modules]
    assert sorted(name for its in listed.values() for name in its) == sorted(names)


def test_the_first_page_imports_no_command():
    line = [sys.executable, "-X", "importtime", "-m", "shockeq", "--help"]
    imports = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "shockeq.cli.main" in imports
    assert "shockeq.cli.options" not in imports


@pytest.mark.parametrize("path", HELPS)
def test_a_page_fits_and_has_each_option_once(run, path):
    page = run(f"{path} --help").stdout
    assert page.isascii()
    # An example stays on one line, so that it can be pasted into any shell.
    prose = [line for line in page.splitlines() if not line.startswith("    shockeq")]
    assert max(map(len, prose)) <= 80
    assert not [line for line in prose if re.search(r"[a-z]{2}-$", line)]
    own = [one.opts[0] for one in HELPS[path].params if isinstance(one, click.Option)]
    listed = re.findall(r"^  (-[\w-]+)", page.partition("\nOptions:")[2], re.MULTILINE)
    assert sorted(listed) == sorted([*own, "-h"])


@pytest.mark.parametrize("path", HELPS)
def test_the_short_page_fits_a_screen_and_leads_to_the_whole(run, path):
    page = run(f"{path} -h").stdout
    lines = page.splitlines()
    assert sum(len(line) // 81 + 1 for line in lines) <= 45
    assert lines[-1].endswith(f"{path} --help")
    assert HELPS[path].help.splitlines()[0] in page
    assert not re.search(r"rrho|horton|miner|saha|staged|--model|--method", page)
    examples = " ".join(line for line in lines if line.startswith("    shockeq"))
    listed = re.findall(r"^  (?:-o, )?(--[\w-]+)", page, re.MULTILINE)
    assert examples
    if not isinstance(HELPS[path], click.Group):
        assert set(re.findall(r"--[\w-]+", examples)) <= set(listed)


def test_the_short_page_of_tube_has_what_a_plan_needs(run):
    listed = re.findall(r"^  (--[\w-]+)", run("tube -h").stdout, re.MULTILINE)
    assert {"--driver", "--T5", "--p5", "--tailor", "--phi", "--plot"} <= set(listed)
    assert "--jobs" not in listed


def test_shared_options_follow_a_commands_own_by_topic(run):
    words = run("nozzle --help").stdout.partition("\nOptions:")[2].split()
    order = ["--T0", "--flow", "Fuel:", "--phi", "Physics:", "--eos", "Output:", "-o,"]
    assert sorted(order, key=words.index) == order
    assert "Products:" not in run("species export --help").stdout


@pytest.mark.parametrize(
    ("line", "meant"),
    [("probe air --mach 2", "--v"), ("shock air --p 1", "--p1")],
)
def test_an_option_of_another_command_leads_to_this_ones(run, line, meant):
    assert f"Did you mean {meant}?" in run(line).stderr


@pytest.mark.parametrize(
    "line", ["air --T 3000 --p 1 bar", "4% H2 in Ar --T 900 --p 1"]
)
def test_a_stray_space_is_explained(run, line):
    result = run(f"compose {line}")
    assert result.exit_code == 2
    assert "A space ends a value" in result.stderr
