"""The public names, and the size of the folders. import-linter checks the layers."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import shockeq

PACKAGE = Path(shockeq.__file__).parent


def test_no_folder_has_many_modules():
    folders = [path.parent for path in PACKAGE.rglob("__init__.py")]
    sizes = {folder.name: len(list(folder.glob("[!_]*.py"))) for folder in folders}
    assert {name: size for name, size in sizes.items() if size > 15} == {}


def test_no_private_name_is_imported():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = [one.name for one in node.names if re.match("_[^_]", one.name)]
                assert not names, path


def test_each_public_name_exists_and_is_in_the_manual():
    manual = (PACKAGE.parent / "docs" / "python.md").read_text("utf-8")
    assert sorted(sum(shockeq._MODULES.values(), ())) == shockeq.__all__
    for name in shockeq.__all__:
        assert getattr(shockeq, name).__name__ == name
        assert f"`{name}" in manual
    with pytest.raises(AttributeError, match="no attribute 'solve'"):
        _ = shockeq.solve


def test_the_main_command_imports_only_what_it_needs():
    line = "-X importtime -m shockeq compose Ar --T 9000 --p 1".split()
    run = subprocess.run(
        [sys.executable, *line], capture_output=True, text=True, check=True
    )
    imported = set(re.findall(r"\| +(\S+)$", run.stderr, re.MULTILINE))
    assert "shockeq.equilibrium.solver.newton" in imported
    assert not imported & {
        "scipy",
        "rich",
        "matplotlib",
        "shockeq.waves",
        "shockeq.exchange",
        "shockeq.analysis",
        "shockeq.logs",
        "shockeq.collisions",
        "shockeq.library.collision_file",
    }
