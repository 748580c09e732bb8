"""The collision data on offer: the user's files, laid over the bundled ones."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from shockeq.core.toml_file import read_toml
from shockeq.library import collision_file
from shockeq.library.bundled import bundled_entries, isomers_among
from shockeq.library.collision_file import Collisions, Curves, Potential
from shockeq.library.records import Species

SPECIES_FOLDER = Path(__file__).with_name("species")
TABLES_FOLDER = Path(__file__).with_name("tables")

# Of a molecule's outer electrons, this share takes part in its attraction.
_ACTIVE_SHARE = 0.8
_METALLIC = 5.0  # cubic angstroms. The atoms of metals have more, and others less.


class CollisionData:
    """Collision data by species. Of the user's `own` files, the first with a datum counts."""

    def __init__(self, own: Sequence[Collisions]) -> None:
        self._files: dict[str, list[Collisions]] = {}
        self._tables: dict[frozenset[str], Curves] = {}
        for file in own:
            self._files.setdefault(file.name, []).append(file)
            for other, table in file.pairs.items():
                self._tables.setdefault(frozenset((file.name, other)), table)

    def files(self, species: Species) -> list[Collisions]:
        """Return the files with data on a species, the one that takes precedence first."""
        own = self._files.get(species.name, ())
        bundled = bundled_collisions(_bundled_name(species))
        return [*own, bundled] if bundled else [*own]

    def potential(self, species: Species) -> Potential | None:
        """Return a species' Lennard-Jones parameters, which only users give."""
        return next((f.potential for f in self.files(species) if f.potential), None)

    def internal(self, species: Species) -> Curves | None:
        """Return the factor on the conductivity of a species' internal energy."""
        return next((f.internal for f in self.files(species) if f.internal), None)

    def electron(self, species: Species) -> Curves | None:
        """Return a species' collision integrals with an electron."""
        return next((f.electron for f in self.files(species) if f.electron), None)

    def polarizability(self, species: Species) -> tuple[float, float]:
        """Return a neutral's polarizability (cubic angstroms) and its effective electrons.

        Where no file has them, they are sums over the atoms. An ion gets its parent's.
        """
        rows = [(count, *_element(s)) for s, count in species.composition]
        value = sum(count * alpha for count, alpha, _ in rows)
        electrons = sum(count * outer for count, _, outer in rows)
        electrons *= 1 if species.is_atomic else _ACTIVE_SHARE
        given = [f.polarizability for f in self.files(species) if f.polarizability]
        known = (one.electrons for one in given if one.electrons)
        return given[0].value if given else value, next(known, electrons)

    def table(self, a: Species, b: Species) -> Curves | None:
        """Return a pair's integrals. The user's potentials override a bundled table."""
        if own := self._tables.get(frozenset((a.name, b.name))):
            return own
        if self.potential(a) and self.potential(b):
            return None
        return bundled_table(_bundled_name(a), _bundled_name(b))


def bundled_table(a: str, b: str) -> Curves | None:
    """Return the bundled integrals of a pair, by its names."""
    for first, second in ((a, b), (b, a)):
        if (file := bundled_collisions(first)) and second in file.pairs:
            return file.pairs[second]
    return None


@cache
def bundled_collisions(name: str) -> Collisions | None:
    """Return the bundled collision data of a species, if it has any."""
    if name not in _bundled_paths():
        return None
    file = read_toml(_bundled_paths()[name])
    entries = bundled_entries()
    return collision_file.read_collisions(file, lambda n: (n, int(entries[n].charge)))


def holds_a_metal(species: Species) -> bool:
    """Tell whether a species has a loosely bound electron, which the estimates miss."""
    return any(_element(symbol)[0] > _METALLIC for symbol in species.elements)


@cache
def theory_table(name: str) -> dict[str, Any]:
    """Return one of the tables that belong to no species."""
    return read_toml(TABLES_FOLDER / f"{name}.toml").values


def _element(symbol: str) -> tuple[float, float]:
    """Return an atom's polarizability (cubic angstroms) and its effective electrons."""
    alpha, outer = theory_table("elements")["H" if symbol == "D" else symbol]
    return alpha, outer


@cache
def _bundled_paths() -> dict[str, Path]:
    return {path.stem: path for path in SPECIES_FOLDER.glob("*.toml")}


@lru_cache(maxsize=3000)
def _bundled_name(species: Species) -> str:
    """Return the bundled species whose data apply: an isotope or a name changes no force."""
    renamed = species.atoms <= 2 and species.name not in bundled_entries()
    if not (renamed or "D" in species.elements):
        return species.name
    atoms = dict(species.composition)
    if "D" in atoms:
        atoms["H"] = atoms.pop("D") + atoms.get("H", 0)
    isomers = isomers_among(bundled_entries().values(), (atoms, species.charge))
    names = sorted(entry.name for entry in isomers) or [species.name]
    return min(names, key=lambda name: name not in _bundled_paths())
