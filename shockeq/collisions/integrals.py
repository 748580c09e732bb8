"""The collision integrals of any pair: from a table, or else by an estimate.

Each is in square angstroms at the NODES, with its usual relative error beyond that of a
table. docs/transport.md says how those errors were measured.
"""

from functools import lru_cache

import numpy as np

from shockeq.collisions import catalogue, potentials
from shockeq.collisions.catalogue import CollisionData
from shockeq.collisions.potentials import USUAL_B, lennard_jones, phenomenological
from shockeq.core.arrays import Floats
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import load_entry
from shockeq.library.collision_file import ELECTRON_INTEGRALS, Collisions, Curves
from shockeq.library.records import Atom, Species

SPACING = 0.05
LN_NODES = np.arange(1.0, 11.6, SPACING)
NODES = np.exp(LN_NODES)  # K

# The usual relative errors of estimates. The first is for each of a pair's two neutrals.
_NO_TABLE = 0.12  # doubled for a metal or a large molecule
_ION = 0.25
_EXCHANGE = 0.4
_ELECTRON = 0.5  # likewise doubled
_NO_FACTOR = 0.1
_BEYOND = 0.05  # for each factor of e in T past the end of a table
_TOO_HARD = 0.25, 3000.0  # the same for a Lennard-Jones wall, above that T

_B_OF_AN_ION = 1.2
_SMALL = 8  # atoms. A larger molecule is far from a sphere.
_HOT = int(np.searchsorted(NODES, 1500.0))  # where dipoles have ceased to count


_Estimate = tuple[Floats, Floats, Floats]  # integrals, and the error due to each


class Integrals:
    """The integrals of all pairs, each worked out when it is first asked for."""

    def __init__(self, data: CollisionData) -> None:
        self.data = data
        self.pair = lru_cache(maxsize=25_000)(self._pair)
        self.electron = lru_cache(maxsize=1000)(self._electron)
        self.internal = lru_cache(maxsize=1000)(self._internal)
        self.polarizability = lru_cache(maxsize=3000)(data.polarizability)
        self._own_ratio = lru_cache(maxsize=1000)(self._ratio_to_estimate)

    def _pair(self, a: Species, b: Species) -> Floats:
        """Return Q11, Q22, B* Q11, and the errors that are due to `a` and to `b`.

        One of the two is neutral.
        """
        if b.charge:
            return self.pair(b, a)[[0, 1, 2, 4, 3]]
        table = self.data.table(a, b)
        guess, *errors = self._ion(a, b) if a.charge else self._neutrals(a, b, table)
        if table:
            B = _B_OF_AN_ION if a.charge else USUAL_B
            guess = _tabulated(table, guess, B)
            error = _beyond(table) * _BEYOND + table.estimated * _NO_TABLE
            errors = [error, 0 * error] if a.charge else [error / 2] * 2
        # Single precision is ample, and a large mixture has tens of thousands of pairs.
        return np.array([*guess, *errors], dtype=np.float32)

    def _neutrals(self, a: Species, b: Species, table: Curves | None) -> _Estimate:
        """Return the estimated integrals of two neutrals, and the errors due to each."""
        alphas = self.polarizability(a), self.polarizability(b)
        first, second = self.data.potential(a), self.data.potential(b)
        if first and second:
            error = _TOO_HARD[0] * np.maximum(np.log(NODES / _TOO_HARD[1]), 0) / 2
            guess = lennard_jones(first, second, (alphas[0][0], alphas[1][0]), NODES)
            return guess, error, error
        guess = phenomenological(*alphas, NODES)
        if table or a is b:
            return guess, _estimate_error(a, _NO_TABLE), _estimate_error(b, _NO_TABLE)
        (size_a, error_a), (size_b, error_b) = self._own_ratio(a), self._own_ratio(b)
        # What a cold dipole gains among its like, it does not gain among others.
        plain = [np.minimum(s, 1.1 * max(s[_HOT], 1)) for s in (size_a, size_b)]
        factor = np.maximum(np.sqrt(plain[0] * plain[1]), np.minimum(size_a, size_b))
        return guess * factor, error_a, error_b

    def _ratio_to_estimate(self, species: Species) -> tuple[Floats, Floats]:
        """Return a species' Q22 with itself over the estimate of that, and its error."""
        own, alpha = self.pair(species, species), self.polarizability(species)
        return own[1] / phenomenological(alpha, alpha, NODES)[1], own[3]

    def _ion(self, ion: Species, other: Species) -> _Estimate:
        """Return the estimated integrals of an ion and a neutral, and the error of each."""
        alpha = self.polarizability(other)
        core = phenomenological(self.polarizability(ion), alpha, NODES)
        pull = potentials.polarization(ion.charge, alpha[0], NODES)
        guess, error = (pull**4 + core**4) ** 0.25, _ION
        if abs(ion.charge) == 1 and set(ion.composition) == set(other.composition):
            guess[0] = np.maximum(guess[0], _charge_exchange(ion, other))
            guess[2], error = _B_OF_AN_ION * guess[0], _EXCHANGE
        return guess, np.full_like(NODES, error), np.zeros_like(NODES)

    def _electron(self, species: Species) -> Floats:
        """Return Q11 to Q15 of an electron and a neutral, and their relative error.

        A neutral with no table gets those of N2, scaled up by its polarizability.
        """
        if table := self.data.electron(species):
            error = np.minimum(_ELECTRON * _beyond(table) / 2, _ELECTRON)
            return np.vstack([_of_an_electron(table), error])
        nitrogen = catalogue.bundled_collisions("N2")
        assert nitrogen and nitrogen.electron and nitrogen.polarizability
        scale = max(self.polarizability(species)[0] / nitrogen.polarizability.value, 1)
        guess = scale * _of_an_electron(nitrogen.electron)
        return np.vstack([guess, _estimate_error(species, _ELECTRON)])

    def _internal(self, species: Species) -> Floats:
        """Return the factor on a species' internal conductivity, and the error of that."""
        if not (table := self.data.internal(species)):
            error = 0.0 if species.is_atomic else _NO_FACTOR
            return np.outer([1, error], np.ones_like(NODES))
        factor = np.interp(LN_NODES, np.log(table.T), table.columns["factor"])
        colder = np.maximum(np.log(table.T[0] / NODES), 0)
        # A factor near 0 comes of a fit that leaves nothing for the internal energy.
        return np.array([factor, 2 * _NO_FACTOR * colder + np.maximum(0.3 - factor, 0)])


@lru_cache(maxsize=4)
def integrals_with(own: tuple[Collisions, ...]) -> Integrals:
    """Return the integrals that follow from the user's `own` files and the bundled ones."""
    return Integrals(CollisionData(own))


def _estimate_error(species: Species, error: float) -> Floats:
    is_harder = catalogue.holds_a_metal(species) or species.atoms > _SMALL
    return np.full(len(NODES), error * (1 + is_harder))


def _beyond(table: Curves) -> Floats:
    """Return how far each node is outside a table, in ln T."""
    inside: Floats = np.clip(NODES, table.T[0], table.T[-1])
    return np.asarray(np.abs(np.log(NODES / inside)))


def _tabulated(table: Curves, guess: Floats, usual_B: float) -> Floats:
    """Return Q11, Q22 and B* Q11 of a table. The `guess` supplies what the table lacks."""
    Q11, Q22 = (
        _continued(table.T, table.columns[key], row) if key in table.columns else row
        for key, row in zip(("Q11", "Q22"), guess, strict=False)
    )
    B = table.columns.get("Bstar", np.full_like(table.T, usual_B))
    return np.array([Q11, Q22, Q11 * np.interp(LN_NODES, np.log(table.T), B)])


def _continued(T: Floats, Q: Floats, guess: Floats) -> Floats:
    """Return a tabulated integral at the NODES, shaped as `guess` beyond its ends."""
    ln_T, ln_Q, ln_guess = np.log(T), np.log(Q), np.log(guess)
    inside = np.clip(LN_NODES, ln_T[0], ln_T[-1])
    shape = ln_guess - np.interp(inside, LN_NODES, ln_guess)
    # A dipole's pull, which the guess lacks, shows in the table's first slope.
    slope = max((ln_Q[1] - ln_Q[0]) / (ln_T[1] - ln_T[0]), -2 / 3)
    np.maximum(shape, slope * (LN_NODES - inside), out=shape, where=LN_NODES < inside)
    return np.asarray(np.exp(np.interp(inside, ln_T, ln_Q) + shape))


def _charge_exchange(ion: Species, parent: Species) -> Floats:
    """Return Q11 of an ion in its own gas: argon's, over the ionization energy."""
    table = catalogue.bundled_table("Ar", "Ar+")
    assert table
    Q11 = np.exp(np.interp(LN_NODES, np.log(table.T), np.log(table.columns["Q11"])))
    argon, atom = load_entry(bundled_entries()["Ar"]).structure, parent.structure
    assert isinstance(argon, Atom) and argon.ionization_energy
    if ion.charge > 0 and isinstance(atom, Atom) and atom.ionization_energy:
        Q11 *= argon.ionization_energy / atom.ionization_energy
    return np.asarray(Q11)


def _of_an_electron(table: Curves) -> Floats:
    """Return Q11 to Q15 of an electron's table at the NODES, constant beyond its ends.

    Their ratios are interpolated, so that they stay the moments of one cross section.
    """
    ln_T, Q11 = np.log(table.T), table.columns["Q11"]
    if "Q12" in table.columns:
        ratios = np.array([table.columns[key] for key in ELECTRON_INTEGRALS]) / Q11
    else:
        # Q(1,s+1) = Q(1,s) + T dQ(1,s)/dT / (s + 2), as for a power of T.
        power = np.clip(np.gradient(np.log(Q11), ln_T), -1.5, 1.5)
        steps = [np.ones_like(power), *(1 + power / (s + 2) for s in range(1, 5))]
        ratios = np.cumprod(steps, axis=0)
    first = np.exp(np.interp(LN_NODES, ln_T, np.log(Q11)))
    return np.asarray(first * np.array([np.interp(LN_NODES, ln_T, r) for r in ratios]))
