"""Which species matter: those that are abundant, or hold much of an element."""

from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.library.mixtures.mixture import Mixture, contents_of
from shockeq.library.records import Species

_MAJOR_FRACTION = 1e-3
_MAJOR_SHARE = 0.01


class MajorSpecies:
    """The standing of some species in a mixture, given x (species by points) and Z.

    Attributes:
        rows: the species that may matter at some point. No other does.
    """

    def __init__(
        self,
        mixture: Mixture,
        species: tuple[Species, ...],
        x: Floats,
        Z: Floats,
        feeds: Floats | None = None,
    ) -> None:
        """Take the mole fractions of each point's feed, if those are not the mixture's."""
        self._x, self._Z = x, Z
        self._in_a_mole = _shares_in_a_mole(mixture, species, feeds)
        peaks = np.fmax.reduce(x, axis=1, initial=0.0)
        shares = peaks * self._in_a_mole.max(axis=1) * np.fmax.reduce(Z, initial=0.0)
        may_matter = (peaks > _MAJOR_FRACTION) | (shares > _MAJOR_SHARE)
        self.rows: list[int] = np.flatnonzero(may_matter).tolist()

    def share(self, row: int) -> Floats:
        """Return the most of any one element that a species holds, at each point."""
        return np.asarray(self._x[row] * self._Z * self._in_a_mole[row])

    def matters(self, row: int) -> Booleans:
        """Return whether a species matters at each point."""
        return np.asarray(
            (self._x[row] > _MAJOR_FRACTION) | (self.share(row) > _MAJOR_SHARE)
        )


def least_that_matters(
    mixture: Mixture, species: tuple[Species, ...], Z: float, feeds: Floats | None
) -> Floats:
    """Return the least mole fraction at which each matters, in Z moles a mole of any feed."""
    by_share = _MAJOR_SHARE / (
        Z * _shares_in_a_mole(mixture, species, feeds).max(axis=1)
    )
    return np.asarray(np.minimum(by_share, _MAJOR_FRACTION))


def _shares_in_a_mole(
    mixture: Mixture, species: tuple[Species, ...], feeds: Floats | None
) -> Floats:
    """Return the most of an element in a mole of each (row), over that in each feed."""
    contents = contents_of(mixture)
    fed, own = _atoms(contents.feed, species)
    totals = fed.T @ (np.array(contents.fractions)[:, None] if feeds is None else feeds)
    return np.asarray((own[:, :, None] / totals).max(axis=1))


@lru_cache(maxsize=32)
def _atoms(feed: tuple[Species, ...], species: tuple[Species, ...]) -> list[Floats]:
    """Return the atoms of the feed's elements (columns) in both lists of species."""
    symbols = sorted({symbol for one in feed for symbol in one.elements})
    atoms = [dict(one.composition) for one in (*feed, *species)]
    counts = [[its.get(symbol, 0.0) for symbol in symbols] for its in atoms]
    return np.split(np.array(counts, dtype=float), [len(feed)])
