from pathlib import Path

import pytest

from shockeq.library.species_file import read_species


@pytest.fixture
def bring(run):
    """Import a text to the folder `out`, and return the result with what is there."""

    def invoke(text, *options, file="data.txt"):
        Path(file).write_text(text, encoding="utf-8")
        result = run(f"species import {file} --to out", *options)
        files = Path("out").glob("*.toml")  # which on Windows finds .TOML too
        records = [read_species(path) for path in files if path.suffix == ".toml"]
        result.species = {one.name: one for one in records}
        result.said = " ".join(result.stderr.split())
        return result

    return invoke
