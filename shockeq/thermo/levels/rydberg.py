"""An atom's Rydberg series: where their sum is cut off, and the levels that a list lacks.

Each level of the next ion is the core of a hydrogenic series (Horton, Section III-B).
Levels are counted in shells of the effective quantum number n*, which needs no labels:
whatever its quantum defect, a series has one member in each shell.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import RYDBERG
from shockeq.library.records import Atom, Species
from shockeq.thermo.levels.level_sums import Levels

# Horton's n <= 5 (JPL TR 32-1425, Section III-B), as an effective quantum number.
DEFAULT_CUTOFF = 5.5
LAST_SHELL = 40
# Lower shells are far from hydrogenic, and are the best observed.
_FIRST_SHELL = 4


def highest_energy(
    ionization_energy: float | None, charge: int, cutoff: float
) -> float:
    """Return the energy (J) at which the effective quantum number reaches `cutoff`.

    The sum over an isolated atom's levels diverges, so it has to be cut. A level is
    kept if it is bound by more than (z + 1)^2 Ry / cutoff^2.
    """
    if ionization_energy is None:
        return np.inf
    return ionization_energy - RYDBERG * ((charge + 1) / cutoff) ** 2


def atomic_levels(atom: Atom, charge: int, cutoff: float) -> Levels:
    """Return the levels below the cut-off. The ground level is always among them."""
    top = highest_energy(atom.ionization_energy, charge, cutoff)
    kept = (atom.energies < top) | (atom.energies == 0)
    return Levels(atom.energies[kept], atom.degeneracies[kept])


def has_series(species: Species) -> bool:
    """Tell whether a species is an atom or positive ion with levels and a known limit."""
    data = species.best_data
    has_limit = isinstance(data, Atom) and data.ionization_energy is not None
    return has_limit and species.charge >= 0


def quantum_numbers(species: Species, energies: Floats) -> Floats:
    """Return n* of some levels (J) of a species that `has_series`; infinite if unbound."""
    atom = species.best_data
    assert isinstance(atom, Atom) and atom.ionization_energy
    binding = np.maximum(atom.ionization_energy - energies, 0.0)
    with np.errstate(divide="ignore"):
        return np.asarray((species.charge + 1) * np.sqrt(RYDBERG / binding))


@lru_cache(maxsize=512)
def filled(species: Species, ion: Species | None) -> Species:
    """Return `species` with its shells complete up to n* = 40, and none beyond.

    `ion` is the next ion. Without its levels nothing is added.
    """
    if not has_series(species):
        return species
    atom = species.best_data
    assert isinstance(atom, Atom)
    shells = np.rint(quantum_numbers(species, atom.energies))
    kept = np.flatnonzero((shells <= LAST_SHELL) | (atom.energies == 0))
    energies, weights = atom.energies[kept], atom.degeneracies[kept]
    labels = [atom.labels[level] for level in kept]
    if ion is not None and isinstance(ion.structure, Atom) and shells[0] < LAST_SHELL:
        observed = np.bincount(shells[kept].astype(int), weights, LAST_SHELL + 1)
        first = max(_FIRST_SHELL, int(shells[0]) + 2)
        new, their_weights, names = _missing(
            species, ion.structure, observed.astype(float), first
        )
        energies, weights = np.append(energies, new), np.append(weights, their_weights)
        labels += names
    order = np.argsort(energies, kind="stable")
    complete = replace(
        atom,
        energies=energies[order],
        degeneracies=weights[order],
        labels=tuple(labels[level] for level in order),
    )
    return replace(species, structure=complete)


def _missing(
    species: Species, cores: Atom, observed: Floats, first: int
) -> tuple[Floats, Floats, list[tuple[str, ...]]]:
    """Return the energies, weights and labels that make up each shell's weight."""
    atom = species.best_data
    assert isinstance(atom, Atom) and atom.ionization_energy
    n = np.arange(first, LAST_SHELL + 1)
    binding = RYDBERG * ((species.charge + 1) / n) ** 2
    energies = atom.ionization_energy + cores.energies[:, None] - binding
    shells = np.rint(quantum_numbers(species, energies))
    core, place = np.nonzero(shells <= LAST_SHELL)
    shell = shells[core, place].astype(int)
    weights = 2 * n[place] ** 2 * cores.degeneracies[core]
    expected = np.bincount(shell, weights, LAST_SHELL + 1)

    # A shell with more than its share holds members of the next, which are not missing.
    shortfall = np.cumsum((np.arange(LAST_SHELL + 1) >= first) * (expected - observed))
    lacking = np.diff(np.maximum.accumulate(shortfall), prepend=0)
    weights = weights * lacking[shell] / expected[shell]
    new = weights > 0
    labels: list[tuple[str, ...]] = [
        (f"hydrogenic n={n[i]} on {' '.join(cores.labels[c][1:]) or f'level {c + 1}'}",)
        for c, i in zip(core[new], place[new], strict=True)
    ]
    return energies[core, place][new], weights[new], labels
