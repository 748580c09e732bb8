import shlex
from pathlib import Path

import pytest


@pytest.fixture
def shots(run):
    """Reduce a log that is given as text or bytes.

    Unless told otherwise the gas is frozen and ideal, as that of the closed forms is.
    """

    def reduce(contents, options="", gas="--gas frozen", physics="--ideal"):
        raw = contents.encode() if isinstance(contents, str) else contents
        Path("log").write_bytes(raw)
        return run("shots log", *shlex.split(f"{gas} {physics} {options}"))

    return reduce
