"""Writing species files: their text, their names, and the folder that takes them."""

import os
import re
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from shockeq.core.atomic_write import replacing
from shockeq.core.errors import InputError
from shockeq.exchange.readers.entries import Draft, Skipped
from shockeq.library.bundled import Entry, bundled_entries
from shockeq.library.catalogue import Catalogue, species_files
from shockeq.library.records import Species
from shockeq.library.species_file import read_species_file

_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # on Windows


def file_name(species: str, taken: Container[str]) -> str:
    """Return a file name that any disk accepts, and that in lower case is not `taken`."""
    stem = re.sub(r"[^A-Za-z0-9()+-]", "_", species)[:100]
    file, copy = f"{stem}.toml", 1
    while file.lower() in taken or _DEVICE.fullmatch(file[:-5]):
        copy += 1
        file = f"{stem}_{copy}.toml"
    return file


class Folder:
    """A folder of species files, which need not exist yet.

    Attributes:
        known: the bundled species, overridden by the folder's as they were at first.
        added: the species that have been written to it since.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.added: list[Species] = []
        own: dict[str, Entry] = {}
        self._files: dict[tuple[str, bool], Path] = {}  # by name, and being a species
        try:
            files = species_files(path) if path.is_dir() else []
        except OSError as error:
            raise InputError(f"--to {path}: cannot be read: {error.strerror}") from None
        for file in files:
            with suppress(InputError):
                found = read_species_file(file)
                if one := found.species:
                    own.setdefault(one.name, Entry.of(one))
                    self._files.setdefault((one.name, True), file)
                elif found.transport:
                    self._files.setdefault((found.transport.text("name"), False), file)
        self.known = Catalogue({**bundled_entries(), **own})
        # Many disks take CO.toml and Co.toml for one file.
        top = {file for file in files if file.parent == path}
        sound = set(self._files.values())
        self._taken = {file.name.lower() for file in top & sound}
        self._others = {file.name.lower(): file for file in sorted(top - sound)}

    def add(self, draft: Draft, overwrite: bool) -> Skipped | None:
        """Write a draft's file atomically if it can be read back, or else say why not."""
        label, name, is_species = draft.label, draft.name, "composition" in draft.values
        new = file_name(name if is_species else f"{name}-transport", self._taken)
        spare = self._others.get(new.lower(), self.path / new)
        file = self._files.get((name, is_species), spare)
        if os.path.lexists(file) and not overwrite:
            return Skipped(label, f"already in {self.path} (--overwrite replaces)")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with replacing(file) as part:
                part.write_text(species_toml(draft.values), encoding="utf-8")
                species = read_species_file(part).species
        except InputError as error:
            return Skipped(label, str(error).removeprefix(f"{part}: "))
        except OSError as error:
            raise InputError(f"{file}: cannot be written: {error.strerror}") from None
        self.added += [species] if species else []
        self._taken.add(file.name.lower())
        return None


def species_toml(values: Mapping[str, Any]) -> str:
    """Return TOML for keys and sections. A key whose value is None is left out."""
    return "\n".join(_lines(values, "")) + "\n"


def _lines(table: Mapping[str, Any], prefix: str) -> Iterator[str]:
    """Yield the lines of a TOML table: its keys first, and then its subtables."""
    below: list[tuple[str, str, Mapping[str, Any]]] = []
    for key, value in table.items():
        if isinstance(value, dict) and key != "composition":
            below.append((f"[{prefix}{key}]", key, value))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            below += [(f"[[{prefix}{key}]]", key, item) for item in value]
        elif value is not None:
            yield f"{key} = {_wrapped(value)}"
    for header, key, section in below:
        if not all(isinstance(value, dict) for value in section.values()):
            yield f"\n{header}"
        yield from _lines(section, f"{prefix}{key}.")


def _wrapped(value: object) -> str:
    text = _value(value)
    if not isinstance(value, list) or len(text) < 60:
        return text
    if isinstance(value[0], list):
        rows = [f"{_value(row)}," for row in value]
    else:
        rows = []
        for item in (f"{_value(one)}," for one in value):
            fits = rows and len(rows[-1]) + len(item) < 84
            rows.append(f"{rows.pop()} {item}" if fits else item)
    return "[\n" + "".join(f"  {row}\n" for row in rows) + "]"


def _value(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # A file name that is not valid Unicode arrives with lone surrogates.
        text = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", value)
        return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, dict):
        pairs = ", ".join(f"{key} = {_value(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return repr(value).removesuffix(".0")
