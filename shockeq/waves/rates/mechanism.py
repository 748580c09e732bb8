"""The reactions of N2, O2, CO2 and Ar among the species of a gas, and their rates."""

from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import AVOGADRO
from shockeq.core.toml_file import read_toml
from shockeq.library.records import Species


class _Reaction(NamedTuple):
    """A reaction with k = A T^n exp(-theta / T), in m^3/(mol s). It has two reactants."""

    reactants: list[str]
    products: list[str]
    A: float
    n: float
    theta: float
    by: dict[str, float]  # the A of a partner over that of M


class Mechanism:
    """The reactions that some species allow. An ion needs its neutral among them.

    Attributes:
        reacting: the places of the species that take part.
        nu: the stoichiometric coefficients, reactions by those species.
        conserved: how many sums of those species no reaction changes.
        first: whether a reaction frees an electron with no need of another.
    """

    def __init__(self, species: tuple[Species, ...]) -> None:
        names = [one.name for one in species]
        allowed = {"M", *(name for name in names if name.rstrip("+") in names)}
        own = [r for r in _reactions() if {*r.reactants, *r.products} <= allowed]

        def table(rows: list[list[Any]], width: int = len(names)) -> Floats:
            return np.array(rows, dtype=float).reshape(len(own), width)

        def share(one: _Reaction, name: str, place: int) -> float:
            if one.reactants[place] != "M":
                return name == one.reactants[place]
            return one.by.get(name.rstrip("+"), name != "e-")

        self._pair = [
            table([[share(one, name, place) for name in names] for one in own])
            for place in (0, 1)
        ]
        self._arrhenius = table([[np.log(r.A), r.n, -r.theta] for r in own], 3)
        nu = table(
            [[r.products.count(s) - r.reactants.count(s) for s in names] for r in own]
        )
        self.reacting = np.flatnonzero(nu.any(axis=0))
        self.nu = nu[:, self.reacting]
        self.conserved = len(self.reacting) - (np.linalg.matrix_rank(nu) if own else 0)
        frees = ["e-" in r.products and "e-" not in r.reactants for r in own]
        self.first = np.array(frees, dtype=bool)

    def rates(self, T: Floats, x: Floats) -> Floats:
        """Return the forward rates over the square of the concentration, m^3/(mol s)."""
        k = np.exp(self._arrhenius @ np.array([np.ones(len(T)), np.log(T), 1 / T]))
        return np.asarray(k * (self._pair[0] @ x) * (self._pair[1] @ x))


mechanism_of = lru_cache(maxsize=32)(Mechanism)


@cache
def rated_species() -> frozenset[str]:
    """Return the names of all the species that have rates."""
    return frozenset(s for one in _reactions() for s in one.reactants + one.products)


@cache
def _reactions() -> list[_Reaction]:
    sets = read_toml(Path(__file__).with_name("reactions.toml")).values.values()
    return [
        term
        for its in sets
        for equation, rate in its["reactions"].items()
        for term in _terms(equation, rate)
    ]


def _terms(equation: str, rate: dict[str, Any]) -> Iterator[_Reaction]:
    """Yield a rate of the file as terms of Arrhenius's form."""
    left, right = (side.split(" + ") for side in equation.split(" = "))
    theta = rate["theta"]
    if "A" in rate:
        by = {name: A / rate["A"] for name, A in rate.get("by", {}).items()}
        yield _Reaction(left, right, 1e-6 * rate["A"], rate["n"], theta, by)
    else:
        C = AVOGADRO * rate["C"] * rate["revised"] / rate["slope"]
        yield _Reaction(left, right, C * theta, 0.5, theta, {})
        yield _Reaction(left, right, 2 * C, 1.5, theta, {})
