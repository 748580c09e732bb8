"""The species on offer: the bundled files, with the user's folders laid over them."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from shockeq.core.errors import InputError, stored
from shockeq.library import names
from shockeq.library.bundled import Entry, bundled_entries, isomers_among
from shockeq.library.disk_cache import read_through
from shockeq.library.names import alias_key, ambiguous, standard_spelling
from shockeq.library.records import Formula, Species
from shockeq.library.species_file import SpeciesFile, read_species, read_species_file

if TYPE_CHECKING:
    from shockeq.library.collision_file import Collisions

PATH_VARIABLE = "SHOCKEQ_SPECIES_PATH"

# These letters spell cobalt and Cs2 too, but those must be written in their own case.
_USUAL_MEANINGS = {"co": "CO", "co+": "CO+", "cs2": "CS2"}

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

    def __contains__(self, name: str) -> bool:
        return name in self.entries

    @cached_property
    def collisions(self) -> tuple["Collisions", ...]:
        """The user's transport data. Of two files that give a datum, the first counts."""
        if not any(file.transport for files in self.folders for file in files):
            return ()
        from shockeq.library.collision_file import collisions_in  # seldom needed

        each = (collisions_in(files, self.gas_named) for files in self.folders)
        return tuple(chain(*each))

    def gas_named(self, text: str) -> tuple[str, int]:
        """Return the name and the charge of the gas that `text` means."""
        with stored():
            entry = self.entries[self.name_of(text)]
        if entry.condensed:
            raise InputError(f"{entry.name} is a solid or a liquid, and not a gas")
        return entry.name, int(entry.charge)

    def find(self, text: str, aliases: bool = True) -> str | None:
        """Return the name of the species that `text` means, or None."""
        name = standard_spelling(text)
        for exact in (text, name, _USUAL_MEANINGS.get(name.casefold())):
            if exact in self.entries:
                return exact
        for bundled in (False, True):  # the user's names and aliases come first
            spellings = self._by_lower_case.get((bundled, name.casefold()), ())
            if found := names.resolve(text, spellings):
                if self.entries[found].bundled:
                    self._check_letters(name, found)
                return found
            if aliases and (owners := self._by_alias.get((bundled, alias_key(text)))):
                if len(owners) > 1:
                    raise ambiguous(text, owners)
                return min(owners)
        return self._in_phase(text) if aliases else None

    def typed(self, text: str) -> str | None:
        """Return what a person means by `text`, which may also be a spectrum such as FeII.

        In a mechanism SI is silicon, and in a remark UV is no ion, so `find` knows no such.
        """
        name = self.find(text)
        is_own = name and not self.entries[name].bundled
        return name if is_own else names.one_reading(text, name, self.entries)

    def _in_phase(self, text: str) -> str | None:
        """Return the species of a name that has a mark: H2O(g), or ethanol(L)."""
        marked = re.fullmatch(r"([^()]+?) ?\((?:(g|gas)|l|liq|liquid)\)", text, re.I)
        name = self.find(marked[1]) if marked else None
        if not (marked and name) or self.entries[name].condensed:
            return None
        return name if marked[2] else self.liquid_of(name)

    def liquid_of(self, gas: str) -> str | None:
        """Return the name of the liquid of a gas, if there is one."""
        liquids = (f"liquid {alias}" for alias in self.entries[gas].aliases)
        own = f"{gas}(L)"
        return own if own in self else next(filter(None, map(self.find, liquids)), None)

    def _check_letters(self, text: str, name: str) -> None:
        """Refuse capitals that spell another substance too: SN may be Sn, or NS."""
        formula = names.formula_of(text)
        if not formula or formula == self.entries[name].formula:
            return
        if others := self.isomers(formula) + self.isomers(formula, condensed=True):
            raise ambiguous(text, [name, *others])

    def name_of(self, text: str) -> str:
        """Return the name of the species that `text` means, or raise an InputError."""
        if not isinstance(text, str):
            raise InputError(f"a species is named by a string, not by {text!r}")
        if name := self.typed(text):
            return name
        raise self.unknown(text)

    def unknown(self, text: str) -> InputError:
        """Return the error for a name that no species has."""
        hint = names.suggest(text, self.entries) or (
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
        name = names.atom_name("".join(species.elements), species.charge + 1)
        return self.load(name) if species.is_atomic and name in self.entries else None

    def made_of(self, symbols: Set[str]) -> list[Entry]:
        """Return the entries of the species that hold no other elements."""
        groups = self._by_elements.items()
        return [entry for own, entries in groups if own <= symbols for entry in entries]

    def isomers(self, formula: Formula, condensed: bool = False) -> list[str]:
        """Return the names of the gases, or else of the phases, that have a formula."""
        entries = self._by_elements.get(frozenset(formula[0]), ())
        return sorted(one.name for one in isomers_among(entries, formula, condensed))

    @cached_property
    def _by_elements(self) -> dict[frozenset[str], list[Entry]]:
        groups: dict[str, list[Entry]] = {}
        for entry in self.entries.values():
            groups.setdefault(entry.symbols, []).append(entry)
        return {frozenset(symbols.split()): group for symbols, group in groups.items()}

    @cached_property
    def _by_lower_case(self) -> dict[tuple[bool, str], list[str]]:
        """The names, by whether a bundled species has them, and by their lower case."""
        found = defaultdict(list)
        for name in self.entries:
            found[name in bundled_entries(), name.casefold()].append(name)
        return found

    @cached_property
    def _by_alias(self) -> dict[tuple[bool, str], set[str]]:
        """The names, by whether an alias of theirs is bundled, and by that alias."""
        # An overridden species keeps its bundled aliases.
        bundled = filter(None, map(bundled_entries().get, self.entries))
        found = defaultdict(set)
        for entry in {*self.entries.values(), *bundled}:
            # So RP1 is RP-1. A plain formula is left out: p-H2 is not PH2.
            hyphened = [entry.name] * ("-" in entry.name and entry.charge == "0")
            for alias in (*entry.aliases, *hyphened):
                found[entry.bundled, alias_key(alias)].add(entry.name)
        return found


def open_catalogue(species_dirs: Folders = ()) -> Catalogue:
    """Return the species of `species_dirs`, of the path variable and of the package.

    Where several give the same name, the first in that order is taken.
    """
    return _with_bundled(tuple(map(_user_files, user_folders(species_dirs))))


@lru_cache(maxsize=8)
def _with_bundled(folders: tuple[tuple[SpeciesFile, ...], ...]) -> Catalogue:
    """Return the catalogue of the user's `folders`, laid over the bundled species."""
    own = (file.species for file in chain(*reversed(folders)))
    entries = {one.name: Entry.of(one) for one in own if one}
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
    """Read all the files of a user's folder, since their names need not be the species'."""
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
    """Return the content of a species file, from memory if the file is unchanged."""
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
