import csv
import io
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from shockeq.cli.main import main


def pytest_configure(config):
    """Keep the user's own cache out of it, even while the tests are being collected."""
    folder = tempfile.TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    os.environ["SHOCKEQ_CACHE_DIR"] = folder.name


@pytest.fixture(autouse=True)
def clean_surroundings(monkeypatch, tmp_path):
    monkeypatch.delenv("SHOCKEQ_SPECIES_PATH", raising=False)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def examples():
    """Put the examples folder where the manual's commands expect it."""
    shutil.copytree(Path(__file__).parent.parent / "examples", "examples")


@pytest.fixture
def run():
    """Run a command line, and return its result with the CSV rows that it printed."""

    def invoke(line, *more):
        result = CliRunner().invoke(
            main, [*line.split(), *more], catch_exceptions=False
        )
        text = result.stdout.removeprefix("\N{BYTE ORDER MARK}")  # as on Windows
        result.rows = list(csv.DictReader(io.StringIO(text)))
        return result

    return invoke


@pytest.fixture
def write_species(tmp_path):
    """Write a species file with these sections into a folder, and return the folder."""

    def write(name, composition, sections, enthalpy=0.0, temperature=0, top=""):
        folder = tmp_path / "mine"
        folder.mkdir(exist_ok=True)
        (folder / f"{name.replace('*', '_')}.toml").write_text(
            f'format = 1\nname = "{name}"\ncomposition = {{ {composition} }}\n{top}\n'
            f'[formation]\nenthalpy = {enthalpy}\nunit = "kJ/mol"\n'
            f"temperature = {temperature}\n{sections}\n"
        )
        return folder

    return write
