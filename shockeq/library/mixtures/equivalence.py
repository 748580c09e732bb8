"""A fuel with its oxidizer, by the equivalence ratio phi or by their masses.

phi is the fuel a mole of oxidizer, over that which burns it exactly. What burns exactly
follows from the valences of NASA CEA: C goes to CO2, H to H2O, S to SO2, and N to N2. A
fuel's own oxygen counts.
"""

from dataclasses import dataclass
from math import fsum, inf, nan
from typing import Any

from shockeq.core.errors import InputError, warn
from shockeq.library.mixtures.feed import Feed, mean_molar_mass
from shockeq.library.mixtures.mixture import Mixture, with_fractions
from shockeq.library.records import Species

# NASA CEA 3, source/atomic_data.f90.
_VALENCES = {
    symbol: valence
    for valence, symbols in {
        -2: "O",
        -1: "F Cl Br I",
        0: "N He Ne Ar Kr Xe",
        1: "H D Li Na K Rb Cs",
        2: "Be Mg Ca Sr Ba Mn Co Ni Cu Zn Hg Pb",
        3: "B Al Cr Fe",
        4: "C Si S Ti Ge Zr Sn",
        5: "P V",
        6: "Mo W U",
    }.items()
    for symbol in symbols.split()
}


@dataclass(frozen=True)
class Premix:
    """A fuel, an oxidizer, and a diluent that takes a `dilution` of the whole.

    The first two are mixed by a `measure`: "phi", or "mass_ratio", the oxidizer over the fuel.
    """

    fuel: Feed
    oxidizer: Feed
    diluent: Feed
    dilution: float
    measure: str = "phi"

    def __post_init__(self) -> None:
        (demand, own), (burnt, supply) = _sides(self.fuel), _sides(self.oxidizer)
        if demand - own <= 1e-9 * demand:
            raise InputError(
                f"{self.measure.replace('_', ' ')} needs a fuel alone as the mixture, "
                "and this one has nothing left to burn"
            )
        if supply <= burnt:
            raise InputError("oxidizer: it has no oxygen to give")
        if any(_sides(self.diluent)):
            raise InputError(
                "diluent: it would burn, or give oxygen, and so change phi. Put that "
                "gas into the fuel or the oxidizer."
            )
        if own and self.measure == "phi":
            warn(
                "the fuel has an oxidizer of its own, which lessens what it needs at phi 1"
            )

    def at(self, ratio: Any) -> tuple[dict[Species, Any], ...]:
        """Return the mole fractions at one ratio or many, and the oxidizer's part of them."""
        if self.measure == "phi":
            (demand, own), (burnt, supply) = _sides(self.fuel), _sides(self.oxidizer)
            fuel, oxidizer = ratio * (supply - burnt), demand - own
        else:
            fuel = 1 / mean_molar_mass(self.fuel)
            oxidizer = ratio / mean_molar_mass(self.oxidizer)
        reacting = (1 - self.dilution) / (fuel + oxidizer)
        feed: dict[Species, Any] = {}
        for part, share in (
            (self.fuel, fuel * reacting),
            (self.oxidizer, oxidizer * reacting),
            (self.diluent, self.dilution),
        ):
            for species, x in part.items():
                feed[species] = feed.get(species, 0.0) + share * x
        return feed, {one: oxidizer * reacting * x for one, x in self.oxidizer.items()}

    def mixture(self, typical: Mixture, ratio: Any) -> Mixture:
        """Return the species of a `typical` mixture, at one ratio or many."""
        return with_fractions(typical, *self.at(ratio))


def phi_of(feed: Feed) -> float:
    """Return the equivalence ratio of a feed: infinite for a fuel, NaN for an inert gas."""
    demand, supply = _sides(feed)
    return demand / supply if supply else inf if demand else nan


def _sides(feed: Feed) -> tuple[float, float]:
    """Return the valences that the fuels of a feed have, and that its oxidizers lack."""
    valences = []
    for species, x in feed.items():
        if (valence := valence_of(species)) is None:
            symbol = min(species.elements - _VALENCES.keys())
            raise InputError(f"phi: what {symbol} burns to is not known. Give amounts.")
        valences.append(x * valence)
    return fsum(v for v in valences if v > 0), -fsum(v for v in valences if v < 0)


def valence_of(species: Species) -> float | None:
    """Return what a species needs to burn, in valences: less than 0 for an oxidizer."""
    if not species.elements <= _VALENCES.keys():
        return None
    return sum(count * _VALENCES[symbol] for symbol, count in species.composition)
