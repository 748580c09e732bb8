"""The species that come with shockeq, as their index lists them.

A mixture needs few of the thousands of files, and the index says which without opening any.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from shockeq.library.records import Formula, Species

INDEX = "index.tsv"


class Entry(NamedTuple):
    """A line of the index: what is known of a species without opening its file.

    Attributes:
        file: the path, which for a bundled species starts at the `bundled_folder`.
        kind: "gas" or "phase"; for a `feed_only` species, "large" or "feed". A "fuel"
            is a bundled gas that neither "all" lets in nor a flag watches for.
        symbols, counts: the elements and their numbers of atoms, with spaces between them.
        other_names: the aliases, with | between them.
        bundled: whether the species comes with shockeq. This is no column of the index.
    """

    name: str
    file: str
    kind: str
    symbols: str
    counts: str
    charge: str
    other_names: str
    bundled: bool

    @classmethod
    def of(cls, species: Species) -> "Entry":
        """Return the entry of a user's species."""
        kinds = ("phase", "feed") if species.condensed else ("gas", "large")
        return cls(
            species.name,
            species.path,
            kinds[species.feed_only],
            *_formula_columns((dict(species.composition), species.charge)),
            "|".join(species.aliases),
            bundled=False,
        )

    @property
    def path(self) -> Path:
        """The path of the species' file."""
        return bundled_folder() / self.file if self.bundled else Path(self.file)

    @property
    def condensed(self) -> bool:
        """Whether the species is a solid or a liquid."""
        return self.kind in ("phase", "feed")

    @property
    def formula(self) -> Formula:
        """The species' atoms by element, and its charge."""
        counts = map(float, self.counts.split())
        return dict(zip(self.symbols.split(), counts, strict=True)), int(self.charge)

    @property
    def aliases(self) -> list[str]:
        """The names that mechanisms and people give the species."""
        return self.other_names.split("|") if self.other_names else []


def _formula_columns(formula: Formula) -> tuple[str, str, str]:
    """Return the `symbols`, `counts` and `charge` of a formula, as the index spells them."""
    symbols = sorted(formula[0])
    counts = (f"{formula[0][symbol]:.9g}" for symbol in symbols)
    return " ".join(symbols), " ".join(counts), str(formula[1])


def isomers_among(
    entries: Iterable[Entry], formula: Formula, condensed: bool = False
) -> list[Entry]:
    """Return the entries of the gases, or else of the phases, that have a formula."""
    symbols, counts, charge = _formula_columns(formula)
    alike = (one for one in entries if one.symbols == symbols and one.counts == counts)
    return [one for one in alike if one.charge == charge and one.condensed == condensed]


@cache
def bundled_folder() -> Path:
    """Return the folder of the bundled species."""
    package = Path(__file__).parent.parent
    # A wheel has them inside the package, and a checkout has them beside it.
    installed = package / "species"
    return installed if installed.is_dir() else package.parent / "species"


@cache
def bundled_entries() -> Mapping[str, Entry]:
    """Return the index, by name."""
    _, *lines = (bundled_folder() / INDEX).read_text("utf-8").splitlines()
    entries = (Entry._make((*line.split("\t"), True)) for line in lines)
    return {entry.name: entry for entry in entries}
