"""The levels that a partition function sums, with their labels and quantum numbers."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.errors import InputError
from shockeq.library.records import Atom, Diatomic, Polyatomic, Species
from shockeq.thermo.levels.diatomics import diatomic_levels
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF, atomic_levels
from shockeq.thermo.models import treatment


class LevelList(NamedTuple):
    """The terms of Q, in runs that each make one row of a listing. Energies are in J.

    Attributes:
        energies, weights: of each term.
        starts: the first term of each row.
        labels, v, J, g, E: of each row.
    """

    energies: Floats
    weights: Floats
    starts: Integers
    labels: Sequence[str]
    v: Floats
    J: Floats
    g: Floats
    E: Floats


@lru_cache(maxsize=8)
def level_list(
    species: Species, model: str, rotational: bool, whole: bool
) -> LevelList:
    """Return the levels of `species`. With `whole`, an atom's are not cut off."""
    data = species.best_data
    if isinstance(data, Atom):
        return _of_atom(data, species.charge, np.inf if whole else DEFAULT_CUTOFF)
    if not isinstance(data, Diatomic):
        is_large = isinstance(data, Polyatomic)
        has = "is polyatomic" if is_large else "has only a fit or a table"
        raise InputError(
            f"of: {species.name} {has}, so its partition function lists no levels. "
            "Populations are for atoms, atomic ions and diatomics with constants."
        )
    if treatment(species, model).factors:
        raise InputError(
            f"of: the {model} model sums the levels of {species.name} by a formula, and "
            "lists none. Use the model best."
        )
    return _of_diatomic(data, species.charge, rotational)


def _of_atom(atom: Atom, charge: int, cutoff: float) -> LevelList:
    energies, weights = atomic_levels(atom, charge, cutoff)
    labels = atom.labels[: len(energies)]
    return LevelList(
        energies,
        weights,
        starts=np.arange(len(energies)),
        labels=[" ".join(filter(None, label[:2])) for label in labels],
        v=np.full(len(energies), np.nan),
        J=np.array([_number("".join(label[2:])) for label in labels]),
        g=weights,
        E=energies,
    )


def _number(text: str) -> float:
    try:
        return float(Fraction(text))
    except (ValueError, ZeroDivisionError):
        return np.nan


def _of_diatomic(molecule: Diatomic, charge: int, rotational: bool) -> LevelList:
    levels = diatomic_levels(molecule, charge, DEFAULT_CUTOFF)
    order = np.lexsort((levels.energies, levels.v, levels.state))
    state, branch = levels.state[order], levels.branch[order]
    energies, weights, v, J = np.array(levels[2:])[:, order]
    names = [one.label or f"state {i + 1}" for i, one in enumerate(molecule.states)]
    if rotational:
        starts, pairs = np.arange(len(v)), zip(state, branch, strict=True)
        labels = [names[i] + f" F{b}" * bool(b) for i, b in pairs]
        return LevelList(energies, weights, starts, labels, v, J, weights, energies)
    starts = np.flatnonzero(np.diff([state, v], prepend=-1).any(axis=0))
    return LevelList(
        energies,
        weights,
        starts,
        labels=[names[i] for i in state[starts]],
        v=v[starts],
        J=np.full(len(starts), np.nan),
        g=np.array([float(molecule.states[i].g) for i in state[starts]]),
        E=energies[starts],
    )
