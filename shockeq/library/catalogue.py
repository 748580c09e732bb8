"""The species on offer: the bundled files, with the user's folders laid over them."""

import os
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from shockeq.core.errors import InputError
from shockeq.library.bundled import Entry, bundled_entries
from shockeq.library.disk_cache import read_through
from shockeq.library.names import (
    alias_key,
    ambiguous,
    atom_name,
    formula_of,
    resolve,
    standard_spelling,
    suggest,
)
from shockeq.library.records import Species
from shockeq.library.species_file import SpeciesFile, read_species, read_species_file

if TYPE_CHECKING:
    from shockeq.library.collision_file import Collisions

PATH_VARIABLE = "SHOCKEQ_SPECIES_PATH"

PathLike = str | os.PathLike[str]
Folders = PathLike | Iterable[PathLike]


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Species by name. A file is read when its species is first asked for.

    Attributes:
        folders: the files of each of the user's folders, the one that overrides first.
    """

    entries: Mapping[str, Entry]
    folders: tuple[tuple[SpeciesFile, ...], ...] = ()

    @cached_property
    def collisions(self) -> tuple["Collisions", ...]:
        """The user's transport data. Where several speak of a thing, the first counts."""
        if not any(file.transport for files in self.folders for file in files):
            return ()
        from shockeq.library.collision_file import collisions_in  # seldom needed

        return tuple(
            one
            for files in self.folders
            for one in collisions_in(files, self.gas_named)
        )

    def gas_named(self, text: str) -> tuple[str, int]:
        """Return the name and the charge of the gas that `text` means."""
        entry = self.entries[self.name_of(text)]
        if entry.condensed:
            raise InputError(f"{entry.name} is a solid or a liquid, and not a gas")
        return entry.name, int(entry.charge)

    def find(self, text: str, aliases: bool = True) -> str | None:
        """Return the name of the species that `text` means, or None.

        A loose spelling keeps the species that it had first: co is CO, and not Co.
        """
        if (name := standard_spelling(text)) in self.entries or text in self.entries:
            return text if text in self.entries else name
        for edition in self._editions:
            found = resolve(text, edition.by_letters.get(name.casefold(), ()))
            if found and self.entries[found].rank > 1:
                self._check_letters(name, found)
            if found or (found := edition.by_alias(text) if aliases else None):
                return found
        return None

    def _check_letters(self, text: str, name: str) -> None:
        """Refuse capitals that spell another substance too: SN may be Sn, or NS."""
        formula = formula_of(text)
        if formula and formula != self.entries[name].formula:
            entries = (self.entries[one] for one in self.made_of(formula[0].keys()))
            if others := [one.name for one in entries if one.formula == formula]:
                raise ambiguous(text, [name, *others])

    def name_of(self, text: str) -> str:
        """Return the name of the species that `text` means. It must be here."""
        if not isinstance(text, str):
            raise InputError(f"a species is named by a string, not by {text!r}")
        if name := self.find(text):
            return name
        raise self.unknown(text)

    def unknown(self, text: str) -> InputError:
        """Return the error for a name that no species has."""
        hint = suggest(text, self.entries) or (
            " It is not bundled under that name: `shockeq species import` adds species "
            "from other programs' files."
        )
        return InputError(
            f"unknown species '{text:.60}'.{hint} `shockeq species list` shows them all."
        )

    def names_of(self, texts: Iterable[str]) -> list[str]:
        """Return the names that `texts` mean, each once."""
        texts = [texts] if isinstance(texts, str) else texts
        return list(dict.fromkeys(self.name_of(text) for text in texts))

    def load(self, text: str) -> Species:
        """Return the species that `text` means."""
        return load_entry(self.entries[self.name_of(text)])

    def next_ion(self, species: Species) -> Species | None:
        """Return what an atom or a positive ion becomes by losing an electron."""
        name = atom_name("".join(species.elements), species.charge + 1)
        return self.load(name) if species.is_atomic and name in self.entries else None

    def made_of(self, symbols: Set[str]) -> list[str]:
        """Return the names of the species that hold no other elements."""
        groups = self._by_elements.items()
        return [name for own, names in groups if own <= symbols for name in names]

    @cached_property
    def _by_elements(self) -> dict[frozenset[str], list[str]]:
        groups: dict[str, list[str]] = {}
        for name, entry in self.entries.items():
            groups.setdefault(entry.symbols, []).append(name)
        return {frozenset(symbols.split()): names for symbols, names in groups.items()}

    @cached_property
    def _editions(self) -> list["_Edition"]:
        editions: dict[int, list[Entry]] = {}
        for entry in self.entries.values():
            editions.setdefault(entry.rank, []).append(entry)
        return [_Edition(editions[rank]) for rank in sorted(editions)]


@dataclass(frozen=True)
class _Edition:
    """The species that came together, and the looser ways to name them."""

    entries: list[Entry]

    @cached_property
    def by_letters(self) -> dict[str, list[str]]:
        """The names, by their letters in any case."""
        names: dict[str, list[str]] = {}
        for entry in self.entries:
            names.setdefault(entry.name.casefold(), []).append(entry.name)
        return names

    def by_alias(self, text: str) -> str | None:
        """Return the name that has an alias. One of the user's overrides a bundled one."""
        for names in self._aliases:
            if len(fits := names.get(alias_key(text), set())) > 1:
                raise ambiguous(text, fits)
            if fits:
                return min(fits)
        return None

    @cached_property
    def _aliases(self) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
        """The user's, and the bundled ones, which hold for a species that is overridden."""
        own: dict[str, set[str]] = {}
        bundled: dict[str, set[str]] = {}
        for entry in self.entries:
            for one in {entry, bundled_entries().get(entry.name, entry)}:
                for key in map(alias_key, one.aliases):
                    (bundled if one.bundled else own).setdefault(key, set()).add(
                        one.name
                    )
        return own, bundled


def open_catalogue(species_dirs: Folders = ()) -> Catalogue:
    """Return the species of `species_dirs`, of the path variable and of the package.

    Where several give the same name, the first in that order is taken.
    """
    return _with_bundled(tuple(map(_user_files, user_folders(species_dirs))))


@lru_cache(maxsize=8)
def _with_bundled(folders: tuple[tuple[SpeciesFile, ...], ...]) -> Catalogue:
    own = (
        file.species for files in reversed(folders) for file in files if file.species
    )
    entries = {one.name: Entry.of(one) for one in own}
    return Catalogue({**bundled_entries(), **entries}, folders)


def user_folders(species_dirs: Folders) -> list[Path]:
    """Return the user's species folders, the one that overrides all others first."""
    if isinstance(species_dirs, str | os.PathLike):
        species_dirs = [species_dirs]
    listed = os.environ.get(PATH_VARIABLE, "").split(os.pathsep)
    origins = {Path(folder).expanduser(): "species folder" for folder in species_dirs}
    for folder in filter(None, listed):
        origins.setdefault(Path(folder).expanduser(), PATH_VARIABLE)
    for path, origin in origins.items():
        if not os.path.isdir(path):  # noqa: PTH112  (Path.is_dir can raise)
            raise InputError(f"{origin}: there is no folder '{path}'")
    return list(origins)


def species_files(folder: Path) -> list[Path]:
    """Return the TOML files in and below `folder`, hidden ones apart."""
    return sorted(
        path
        for path in folder.rglob("*.[Tt][Oo][Mm][Ll]")
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )


def _user_files(folder: Path) -> tuple[SpeciesFile, ...]:
    """Read a user's folder. Its files may have any names, so each is opened."""
    files = tuple(_load(path, bundled=False) for path in species_files(folder))
    defined: dict[str, Species] = {}
    for one in (file.species for file in files if file.species):
        if (first := defined.setdefault(one.name, one)) is not one:
            raise InputError(
                f"{first.path} and {one.path} both define {one.name}. "
                "Remove or rename one."
            )
    return files


def load_entry(entry: Entry) -> Species:
    """Return the species of an entry."""
    return _load(entry.path, entry.bundled).species or read_species(entry.path)


def _load(path: Path, bundled: bool) -> SpeciesFile:
    try:
        stat = path.stat()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return _read_once(path, bundled, (stat.st_ino, stat.st_mtime_ns, stat.st_size))


@lru_cache(maxsize=4096)
def _read_once(path: Path, bundled: bool, version: tuple[int, int, int]) -> SpeciesFile:
    """Read a file again only when its `version` shows that it has changed."""
    if bundled:
        return SpeciesFile(read_through(path, read_species))
    return read_species_file(path)
