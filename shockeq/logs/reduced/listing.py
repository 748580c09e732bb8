"""The column in which a reduced log lists the columns that shockeq wrote.

Every row holds the whole list, so that rows can be sorted, deleted or copied elsewhere.
To keep it short, each species is named once:

    T5_K gas status | x2_* x5_*: H2 O2 Ar | gas -> gas_log

The last part says that the user's own column `gas` was renamed `gas_log`.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

LISTING = "shockeq_columns"
FEED = "feed"
US_FIT = "us_fit_m_s"
# The suffix for a column of the user's whose name a result takes.
OWN_SUFFIX = "_log"

_BETWEEN = " | "


class Listing(NamedTuple):
    """The columns that a reduction wrote.

    Attributes:
        results: the names of the columns.
        renamed: the new names of the user's columns whose names the results took.
    """

    results: Collection[str]
    renamed: Mapping[str, str]

    @classmethod
    def in_cells(cls, cells: Iterable[str]) -> "Listing":
        """Return the union of the cells' lists, which differ if logs were joined."""
        results: set[str] = set()
        renamed = {}
        for part in {part for cell in set(cells) for part in cell.split(_BETWEEN)}:
            old, is_renamed, new = part.partition(" -> ")
            if is_renamed:
                renamed[old] = new
                continue
            starts, _, ends = part.rpartition(":")
            for start in starts.split() or [""]:
                results.update(start.removesuffix("*") + end for end in ends.split())
        return cls(results, renamed)

    def as_cell(self) -> str:
        """Return the text that `in_cells` reads."""
        starts_of: dict[str, list[str]] = {}
        for name in self.results:
            start, sign, end = name.partition("_")
            starts_of.setdefault(end, []).append(start + sign)
        ends_of: dict[tuple[str, ...], list[str]] = {}
        for end, its_starts in starts_of.items():
            ends_of.setdefault(tuple(its_starts), []).append(end)
        plain, groups = [], []
        for starts, ends in ends_of.items():
            if len(starts) > 1 and len(ends) > 1:
                groups.append(f"{'* '.join(starts)}*: {' '.join(ends)}")
            else:
                plain += [start + end for start in starts for end in ends]
        renamed = [f"{old} -> {new}" for old, new in self.renamed.items()]
        return _BETWEEN.join([" ".join(plain), *groups, *renamed])
