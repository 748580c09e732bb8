"""Bundled species, and what is derived from them, kept on disk for a quick start.

An entry is used only if the species' files, shockeq's code and NumPy are those that
made it. One that is missing, stale or damaged is made anew, and a folder that cannot
be written to is done without.
"""

import io
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, wraps
from importlib.util import source_hash
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from shockeq import __version__
from shockeq.core.atomic_write import replacing
from shockeq.core.toml_file import read_toml
from shockeq.library import records
from shockeq.library.records import Species

FOLDER_VARIABLE = "SHOCKEQ_CACHE_DIR"

_NUMPY_BUILDERS = ("dtype", "scalar", "_frombuffer")

_Value = TypeVar("_Value")
_Function = TypeVar("_Function", bound=Callable[..., Any])


def read_through(path: Path, read: Callable[[Path], Species]) -> Species:
    """Return a bundled species, with the `fingerprint` of its file."""
    before = _fingerprint_of(path)

    def fresh() -> Species:
        species = read(path)
        if _fingerprint_of(path) != before:
            raise _Changed
        object.__setattr__(species, "fingerprint", before)
        return species

    try:
        return _recall(str(path), before, fresh) if before else read(path)
    except _Changed:
        return read(path)


def bundled_table(path: Path) -> dict[str, Any]:
    """Return the contents of a TOML file that comes with shockeq."""
    return _recall(str(path), _fingerprint_of(path), lambda: read_toml(path).values)


def remembered(function: _Function) -> _Function:
    """Cache a function of species and numbers that returns arrays, in memory and on disk."""

    @lru_cache(maxsize=4096)
    @wraps(function)
    def recalling(*arguments: Species | float | None) -> Any:
        species = [one for one in arguments if isinstance(one, Species)]
        if not all(one.fingerprint for one in species):
            return function(*arguments)
        name = f"{function.__module__}.{function.__name__} {species[0].path}"
        key = [
            one.fingerprint if isinstance(one, Species) else one for one in arguments
        ]
        return _recall(name, repr(key), lambda: function(*arguments))

    return cast(_Function, recalling)


class _Changed(Exception):
    """A file was edited while it was being read."""


class _RecordsOnly(pickle.Unpickler):
    """Builds records and arrays and nothing else, so that an entry cannot run code."""

    def find_class(self, module: str, name: str) -> Any:
        found = getattr(records, name, None) if module == records.__name__ else None
        if isinstance(found, type) and found.__module__ == module:
            return found
        if module.split(".")[0] == "numpy" and name in _NUMPY_BUILDERS:
            return super().find_class(module, name)
        raise pickle.UnpicklingError(name)


def _recall(name: str, key: str, compute: Callable[[], _Value]) -> _Value:
    """Return the entry `name` if made for `key`. Otherwise compute the value and store it."""
    folder = _folder()
    if folder is None:
        return compute()
    path = folder / source_hash(os.fsencode(name)).hex()
    stamp = os.fsencode(f"{name} {key} {_CODE_VERSION}")
    with suppress(OSError, pickle.UnpicklingError):
        with path.open("rb", buffering=0) as entry:
            check, data = entry.read(8), entry.read()
        if check == source_hash(stamp + data):
            return cast(_Value, _RecordsOnly(io.BytesIO(data)).load())
    value = compute()
    data = pickle.dumps(value, protocol=5)
    with suppress(OSError), replacing(path) as draft:
        folder.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(source_hash(stamp + data) + data)
    return value


def _folder() -> Path | None:
    """Return the folder of the cache, or None where there is to be none.

    platformdirs could name it, but importing that takes 20 ms: 7 % of a whole run.
    """
    if (chosen := os.environ.get(FOLDER_VARIABLE)) is not None:
        return Path(os.path.expanduser(chosen)) if chosen else None  # noqa: PTH111
    variable, usual = {
        "win32": ("LOCALAPPDATA", "~/AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "~/Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    # Path.expanduser raises where there is no home.
    own = Path(os.environ.get(variable) or os.path.expanduser(usual), "shockeq")  # noqa: PTH111
    return own if own.is_absolute() else None


def _fingerprint_of(path: Path) -> str:
    """Return a hash of a file's bytes, or "" if the file cannot be read."""
    try:
        return source_hash(path.read_bytes()).hex()
    except OSError:
        return ""


def _code_version() -> str:
    """Return a text that changes whenever the code that makes the entries does."""
    package = Path(__file__).parent.parent
    files = [
        file
        for layer in ("core", "library", "thermo", "equilibrium")
        for file in _files_below(package / layer)
    ]
    return source_hash(f"{__version__} {np.__version__} {sorted(files)}".encode()).hex()


def _files_below(folder: str | Path) -> Iterator[tuple[str, int, int]]:
    """Yield the name, size and time of each file of code or data, in subfolders too."""
    for entry in os.scandir(folder):
        if entry.name.endswith((".py", ".toml")):
            yield entry.name, entry.stat().st_size, entry.stat().st_mtime_ns
        elif entry.is_dir() and entry.name != "__pycache__":
            yield from _files_below(entry.path)


# Taken on import, as the files may be replaced while this code is still running.
_CODE_VERSION = _code_version()
