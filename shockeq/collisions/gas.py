"""A state in pieces, each with only the species that count in it."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import chunk_size, even_parts
from shockeq.equilibrium.state import State, internals_of, number_density
from shockeq.library.records import Species

# A species fades out below twice this mole fraction, so that leaving it out is no step.
_TRACE = 1e-6
_ABSENT = 1e-40
_TRACE_OF_IONS = 1e-9
# Of points, times the pairs of species that count at them.
_PAIRS_AT_ONCE = 500_000
_NODES = 40


class Sample(NamedTuple):
    """The gas at some points of like temperature. Arrays are species by points.

    Attributes:
        species: the heavy ones that count at any of these points, the ions last.
        x, h, cp: their mole fractions, H / RT and Cp / R.
        ions, x_ions: those that count among the ions, as the least trace conducts.
        x_e, h_e: of the electrons.
    """

    species: tuple[Species, ...]
    x: Floats
    h: Floats
    cp: Floats
    ions: tuple[Species, ...]
    x_ions: Floats
    x_e: Floats
    h_e: Floats
    T: Floats
    n: Floats

    @property
    def faded(self) -> Floats:
        """The mole fractions of the `species`, less the traces."""
        return np.asarray(np.clip(2 * (self.x - _TRACE), 0, self.x) + _ABSENT)

    @property
    def neutrals(self) -> tuple[Species, ...]:
        """The `species` that have no charge. They come first."""
        return tuple(one for one in self.species if not one.charge)

    @property
    def charges(self) -> Integers:
        """The charges of the `ions`."""
        return np.array([one.charge for one in self.ions], dtype=np.intp)


def samples_of(state: State, among: Booleans) -> Iterator[tuple[Integers, Sample]]:
    """Yield those `among` the points that have a gas, some of like T and density at a time.

    The work goes as the cube of the species, and few of those count at such points.
    """
    internals = internals_of(state)
    rows = np.argsort([one.charge != 0 for one in internals.records], kind="stable")
    records = tuple(internals.records[row] for row in rows)
    x = state.x.reshape(-1, len(state.species)).T
    T, n = np.ravel(state.T), number_density(state)
    order = np.flatnonzero(among & ~np.isnan(n * np.ravel(state.Z)))
    if not len(order):
        return
    order = order[np.argsort(T[order], kind="stable")]
    is_heavy = np.array([bool(one.composition) for one in records])
    is_ion = is_heavy & [one.charge != 0 for one in records]
    known = np.fmax.reduce(x, axis=1)[rows] > _TRACE * is_heavy
    thermo = internals.gas.physics.standard_state(tuple(compress(records, known)))
    for part in even_parts(len(order), min(chunk_size(len(records) // 2), 10_000)):
        band = order[part]
        h, _, cp = thermo(T[band])
        if internals.vib_frozen:
            cp[:] = [[one.cp_without_vibration] for one in thermo.species]
        in_band = x.take(band, axis=1)[rows]
        for places in _pieces(in_band > _TRACE, n[band]):
            here, points = in_band.take(places, axis=1), band[places]
            counts = is_heavy & (here.max(axis=1) > _TRACE)
            ions, x_ions = is_ion.copy(), here[is_ion]
            ions[is_ion] = (x_ions > _TRACE_OF_IONS * x_ions.sum(axis=0)).any(axis=1)
            gas = Sample(
                species=tuple(compress(records, counts)),
                x=here[counts],
                h=h[counts[known]].take(places, axis=1),
                cp=cp[counts[known]].take(places, axis=1),
                ions=tuple(compress(records, ions)),
                x_ions=here[ions],
                x_e=here[~is_heavy].sum(axis=0),
                h_e=h[~is_heavy[known]].sum(axis=0)[places],
                T=T[points],
                n=n[points],
            )
            yield points, gas


def _pieces(counts: Booleans, n: Floats) -> Iterator[Integers]:
    """Divide some points, whose T rises, by density and then by T until each piece is small."""
    most = max(int(counts.sum(axis=0).max()), 1)
    by_density = np.argsort(n, kind="stable")
    size = max(_PAIRS_AT_ONCE // (2 * most**2), 1)
    pending = [by_density[some] for some in even_parts(len(n), size)]
    while pending:
        places = pending.pop()
        species = np.count_nonzero(counts.take(places, axis=1).any(axis=1))
        # Points that are far apart share few species, and many nodes of the tables.
        too_large = species**2 * (len(places) + _NODES) > _PAIRS_AT_ONCE
        if len(places) > 1 and (too_large or species > max(2 * most, 40)):
            pending += np.array_split(np.sort(places), 2)
        else:
            yield places
