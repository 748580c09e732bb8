"""The reference equations of state in NIST's teqp, and the species that they stand for.

Each is a residual Helmholtz energy, alpha(T, n, y) = F_res / N k T, for moles n a m^3 of
fluids in the fractions y. Mixtures follow the multi-fluid model of Kunz and Wagner 2012,
J. Chem. Eng. Data 57, 3032. A species with no equation counts as so much nitrogen as
suits its size. That is linear in the amounts, so the energy stays one function.
"""

import json
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import GAS_CONSTANT
from shockeq.core.roots import find_roots
from shockeq.library.records import Species

# The cost grows as the cube of the number of fluids. So only these count where they
# are mere products, and the others where they are fed.
_PRODUCTS = {
    **{"N2": "Nitrogen", "O2": "Oxygen", "H2": "Hydrogen", "H2O": "Water"},
    **{"CO": "CarbonMonoxide", "CO2": "CarbonDioxide", "CH4": "Methane"},
    **{"NH3": "Ammonia", "SO2": "SulfurDioxide", "H2S": "HydrogenSulfide"},
    **{"HCl": "HydrogenChloride", "D2": "Deuterium", "D2O": "HeavyWater"},
}
FED_FLUIDS = _PRODUCTS | {
    **{"He": "Helium", "Ne": "Neon", "Ar": "Argon", "Kr": "Krypton", "Xe": "Xenon"},
    **{"F2": "Fluorine", "N2O": "NitrousOxide", "COS": "CarbonylSulfide"},
    **{"SF6": "SulfurHexafluoride", "CF4": "R14", "C2F6": "R116", "CHF3": "R23"},
    **{"CH2F2": "R32", "CH3F": "R41", "CH3Cl": "R40", "CHF2Cl": "R22"},
    **{"CF2Cl2": "R12", "CF3Cl": "R13", "CFCl3": "R11", "C2H6": "Ethane"},
    **{"C2H4": "Ethylene", "C3H8": "n-Propane", "C3H6": "Propylene"},
    **{"C3H4-propyne": "Propyne", "C3H6-cyclo": "CycloPropane", "n-C4H10": "n-Butane"},
    **{"C4H10-isobutane": "IsoButane", "C4H8-1-butene": "1-Butene"},
    **{"C4H8-isobutene": "IsoButene", "n-C5H12": "n-Pentane", "n-C6H14": "n-Hexane"},
    **{"C5H12-i-pentane": "Isopentane", "C6H12-cyclo": "CycloHexane"},
    **{"n-C7H16": "n-Heptane", "n-C8H18": "n-Octane", "C6H6": "Benzene"},
    **{"C7H8": "Toluene", "C2H5OH": "Ethanol", "CH3OCH3": "DimethylEther"},
    **{"C3H6O-acetone": "Acetone", "C2H4O-ethylen-o": "EthyleneOxide"},
}
_STAND_IN = "Nitrogen"
# teqp's mixing rule divides by sums of two fractions, and squares them.
_LEAST_FRACTION = 1e-30
# Steps in density, over the critical one. Short ones cannot leap from gas to a false root.
_COLD_STEP, _WARM_STEP, _DENSEST = 0.08, 1.5, 12.0
# dp / dn over R T. A vapour's is below 1, and on a false branch it is far above.
_STIFFEST_VAPOUR = 1.2


class Alpha(NamedTuple):
    """alpha of a mole of gas, and a_ij = (1/T)^i n^j d^(i+j) alpha / d(1/T)^i dn^j.

    So a10 is the residual U / N k T, a01 is p / n k T - 1, and -a20 is the residual Cv / N k.
    """

    a00: Floats
    a01: Floats
    a02: Floats
    a10: Floats
    a11: Floats
    a20: Floats

    @property
    def by_density(self) -> Floats:
        """dp / dn at constant T, over R T."""
        return 1 + 2 * self.a01 + self.a02

    @property
    def by_temperature(self) -> Floats:
        """dp / dT at constant n, over n R."""
        return 1 + self.a01 - self.a11


class Fluids:
    """Some species as teqp's fluids. Mole fractions x are species by points.

    Attributes:
        names: teqp's.
        weights: the moles of each fluid (row) that a mole of each species counts as.
        own: the row of the species that each fluid is, where it is among them.
    """

    def __init__(self, species: tuple[Species, ...], fed: frozenset[str]) -> None:
        known = [
            (FED_FLUIDS if one.name in fed else _PRODUCTS).get(one.name)
            for one in species
        ]
        self.names = tuple(sorted({name or _STAND_IN for name in known}))
        self.own = {name: row for row, name in enumerate(known) if name}
        self.has_own = np.array([name is not None for name in known])
        self.weights = np.zeros((len(self.names), len(species)))
        for row, (name, one) in enumerate(zip(known, species, strict=True)):
            self.weights[self.names.index(name or _STAND_IN), row] = (
                1 if name else _size(one)
            )
        self.model = model_of(self.names)

    def amounts(self, x: Floats) -> Floats:
        """Return the moles of each fluid in a mole of gas."""
        return np.maximum(self.weights @ x, _LEAST_FRACTION)

    def blend(self, x: Floats) -> "Blend":
        """Return the gas of these fractions, at a row of points."""
        return Blend(self.model, self.amounts(x))

    def potentials(self, T: Floats, n: Floats, x: Floats) -> Floats:
        """Return the residual mu / kT of each fluid, at T (K) and n (mol/m^3)."""
        rows = by_point(self.model.build_Psir_gradient_autodiff, T, n * self.amounts(x))
        return rows.reshape(-1, len(self.names)).T / (GAS_CONSTANT * T)


class Blend:
    """A gas of fixed composition at each of a row of points. n is in mol/m^3.

    Attributes:
        T_critical, n_critical: the reducing state, which in a pure fluid is about those.
    """

    def __init__(self, model: Any, amounts: Floats) -> None:
        self._model, self._total = model, amounts.sum(axis=0)
        self._y = list(np.ascontiguousarray((amounts / self._total).T))
        self.T_critical = np.array([model.get_Tr(y) for y in self._y])
        self.n_critical = np.array([model.get_rhor(y) for y in self._y]) / self._total

    def alpha(self, T: Floats, n: Floats, points: Integers) -> Alpha:
        """Return the residual energy of some of the points."""
        total, derive, y = self._total[points], self._model.get_deriv_mat2, self._y
        known = np.isfinite(T * n * total)
        states = zip(
            T[known].tolist(),
            (n * total)[known].tolist(),
            points[known].tolist(),
            strict=True,
        )
        values = np.full((len(T), 9), np.nan)
        values[known] = np.reshape(
            [derive(a, b, y[at]) for a, b, at in states], (-1, 9)
        )
        return Alpha(*values.T[[0, 1, 2, 3, 4, 6]] * total)

    def compressibility(
        self, T: Floats, p: Floats, points: Integers, guess: Floats | float = 1.0
    ) -> Floats:
        """Return p / n k T of the gas at T (K) and p (Pa). It is NaN where that is no gas.

        Below the critical temperature, the isotherm is followed up from thin gas for as
        long as p rises. The equations have false roots between the gas and the liquid.
        """
        ideal = p / (GAS_CONSTANT * T)
        critical, cold = self.n_critical[points] / ideal, T < self.T_critical[points]
        longest = critical * np.where(cold, _COLD_STEP, _WARM_STEP)

        def excess(ratio: Floats, some: Integers) -> tuple[Floats, Floats]:
            alpha = self.alpha(T[some], ratio * ideal[some], points[some])
            miss, slope = ratio * (1 + alpha.a01) - 1, alpha.by_density
            least = np.abs(miss) / np.minimum(longest[some], ratio)
            is_gas = (slope > 0) & ~(cold[some] & (slope > _STIFFEST_VAPOUR))
            return np.where(is_gas, miss, np.nan), np.where(
                is_gas, np.maximum(slope, least), 1
            )

        first = np.where(
            cold, np.minimum(1, longest / 2), np.minimum(1 / guess, 2 * longest)
        )
        most = critical * np.where(cold, 1, _DENSEST)
        with np.errstate(all="ignore"):
            return 1 / find_roots(excess, first, 0.0, most, 1e-7).x

    def at_entropy(self, T: Floats, ideal: Floats, points: Integers) -> Floats:
        """Return n at which the gas has the entropy that an ideal one has at `ideal`."""

        def excess(ln_ratio: Floats, some: Integers) -> tuple[Floats, Floats]:
            alpha = self.alpha(T[some], ideal[some] * np.exp(ln_ratio), points[some])
            return ln_ratio + alpha.a00 - alpha.a10, alpha.by_temperature

        room = np.log(self.n_critical[points] / ideal)
        with np.errstate(all="ignore"):
            found = find_roots(
                excess, np.minimum(0, room), np.minimum(room, 0) - 5, room + 2, 1e-7
            )
        return ideal * np.exp(found.x)


def by_point(function: Any, T: Floats, densities: Floats) -> Floats:
    """Return teqp's `function` of T and the densities (rows) at each point, as rows."""
    states = zip(T.tolist(), np.ascontiguousarray(densities.T), strict=True)
    return np.array([function(*state) for state in states])


@lru_cache(maxsize=64)
def _fluids(species: tuple[Species, ...], fed: frozenset[str]) -> Fluids:
    return Fluids(species, fed)


def fluids_of(species: tuple[Species, ...], feed: Iterable[Species]) -> Fluids:
    """Return the fluids of some species, which came from a feed."""
    return _fluids(species, frozenset(one.name for one in feed))


@cache
def model_of(names: tuple[str, ...]) -> Any:
    """Return teqp's model of some fluids."""
    import teqp

    # "estimate" fills in only the pairs that teqp lacks (multifluid_reducing.hpp), and
    # with one R for all fluids, its energy and its derivatives agree exactly.
    flags = {"estimate": "Lorentz-Berthelot", "Rmodel": "CODATA"}
    folder = teqp.get_datapath()
    pairs = f"{folder}/dev/mixtures/mixture_binary_pairs.json"
    return teqp.build_multifluid_model(list(names), folder, pairs, flags)


@cache
def described(names: tuple[str, ...]) -> Any:
    """Return what teqp says of a model: its "pures", and the pairs of its "mix"."""
    return json.loads(model_of(names).get_meta())


def _size(species: Species) -> float:
    """Return the moles of nitrogen that have the second virial coefficient of a mole of it.

    That coefficient goes as their square, and is taken to go as the number of atoms, of
    which hydrogen is half.
    """
    atoms = sum(n / 2 if s in ("H", "D") else n for s, n in species.composition)
    return float(np.sqrt(atoms / 2))
