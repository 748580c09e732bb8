"""The fluids that have an equation of state, and the species that they stand for.

A species with no equation counts as so much nitrogen as suits its size. That is linear in
the amounts, so the energy stays one function.
"""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.library.disk_cache import bundled_table
from shockeq.library.records import Species

# A file for each fluid, by the name of its species. `python -m tools.fluids` writes them.
FOLDER = Path(__file__).with_name("equations")

# Each fluid is one more unknown. So only these count where they are mere products, and
# the others where they are fed.
_PRODUCTS = frozenset("N2 O2 H2 H2O CO CO2 CH4 NH3 SO2 H2S HCl D2 D2O".split())
_STAND_IN = "N2"
# The mixing rule divides by sums of two fractions.
_LEAST_FRACTION = 1e-30


class Equation(NamedTuple):
    """A function of tau and delta: its name in teqp, and the terms of its `series`."""

    name: str
    series: Floats
    is_departure: bool = False


class Pair(NamedTuple):
    """The fitted figures of two fluids, as in `mixing`. These defaults are a guess."""

    beta_T: float = 1.0
    gamma_T: float = 1.0
    beta_v: float = 1.0
    gamma_v: float = 1.0
    F: float = 0.0
    departure: Equation | None = None


class Fluid(NamedTuple):
    """A pure fluid, in K, Pa and mol/m^3.

    Attributes:
        T_critical, n_critical: the state that its equation is reduced by.
        T_triple, T_max, p_max: the range to which that was fitted.
        saturation: rows of T, p, the fugacity and the liquid's density, as T rises.
        pairs: those that name this fluid first, by the other one.
    """

    name: str
    equation: Equation
    T_critical: float
    n_critical: float
    T_triple: float
    T_max: float
    p_max: float
    saturation: Floats
    pairs: Mapping[str, Pair]


class Fluids:
    """Some species as fluids. Mole fractions x are species by points.

    Attributes:
        records: the fluids.
        weights: the moles of each fluid (row) that a mole of each species counts as.
        own: the row of the species that each fluid is, where it is among them.
        pairs: the fitted pairs, by the places of their fluids.
    """

    def __init__(self, species: tuple[Species, ...], fed: frozenset[str]) -> None:
        known = _PRODUCTS | (fed & fluid_names())
        self.own = {
            one.name: row for row, one in enumerate(species) if one.name in known
        }
        kinds = [one.name if one.name in known else _STAND_IN for one in species]
        sizes = [1.0 if one.name in known else _size(one) for one in species]
        gases = {kind for kind, size in zip(kinds, sizes, strict=True) if size}
        names = sorted(gases or [_STAND_IN])
        self.records = tuple(map(fluid, names))
        self.weights: Floats = np.equal.outer(names, kinds) * np.array(sizes)
        self.pairs = {
            (first, names.index(other)): pair
            for first, one in enumerate(self.records)
            for other, pair in one.pairs.items()
            if other in names
        }

    def amounts(self, x: Floats) -> Floats:
        """Return the moles of each fluid in a mole of gas."""
        return np.maximum(self.weights @ x, _LEAST_FRACTION)


def fluids_of(species: tuple[Species, ...], feed: Iterable[Species]) -> Fluids:
    """Return the fluids of some species, which came from a feed."""
    return _fluids(species, frozenset(one.name for one in feed))


_fluids = lru_cache(maxsize=64)(Fluids)


@cache
def fluid_names() -> frozenset[str]:
    """Return the species that have an equation of their own."""
    return frozenset(path.stem for path in FOLDER.glob("*.toml"))


@cache
def fluid(name: str) -> Fluid:
    """Return the fluid that a species is."""
    file = bundled_table(FOLDER / f"{name}.toml")
    return Fluid(
        name,
        Equation(file["equation"], np.array(file["series"])),
        saturation=np.transpose(file["saturation"]),
        pairs={other: _pair(its) for other, its in file.get("pairs", {}).items()},
        **{key: file[key] for key in Fluid._fields[2:7]},
    )


def _pair(table: Mapping[str, Any]) -> Pair:
    pair = Pair(*table["reducing"])
    if "F" not in table:
        return pair
    departure = Equation(table["equation"], np.array(table["series"]), True)
    return pair._replace(F=table["F"], departure=departure)


def _size(species: Species) -> float:
    """Return the moles of nitrogen that have a mole of a species' second virial coefficient.

    That coefficient goes as their square, and is taken to go as the number of atoms, of
    which hydrogen is half.
    """
    if species.condensed:
        return 0.0
    atoms = sum(n / 2 if s in ("H", "D") else n for s, n in species.composition)
    return float(np.sqrt(atoms / 2))
