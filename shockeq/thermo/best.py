"""The `best` model: for each species, the most exact method that its data allow."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.library.disk_cache import remembered
from shockeq.library.records import Atom, Diatomic, Fit, Polyatomic, Species, Table
from shockeq.thermo.curves import Fits, table_functions
from shockeq.thermo.functions import Functions, continued, translation
from shockeq.thermo.levels.diatomics import diatomic_levels
from shockeq.thermo.levels.level_sums import Levels, LevelSums, node_weights
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF, atomic_levels
from shockeq.thermo.polyatomics import polyatomic_functions

_OfTemperature = Callable[[Floats], Functions]
# The rows of some species, and their functions of T (K).
Group = tuple[int | list[int], _OfTemperature]


def best_groups(species: Mapping[int, Species], cutoff: float) -> Iterator[Group]:
    """Yield the functions at 1 bar of some species by row, grouped by their method."""
    summed, fits = {}, {}
    for row, one in species.items():
        data = one.best_data
        if isinstance(data, Fit):
            fits[row] = data
        elif isinstance(data, Atom | Diatomic):
            summed[row] = one
        else:
            yield row, with_translation(one, _internal(data), *covered_range(one))
    if summed:
        yield list(summed), _summed(list(summed.values()), cutoff)
    if fits:
        yield list(fits), Fits(list(fits.values()))


def internal_ln_q(species: Species, T: Floats) -> Floats:
    """Return ln Q without translation, at T (K), of a species with a `known_zero`."""
    [(_, functions)] = best_groups({0: species}, DEFAULT_CUTOFF)
    return np.ravel(functions(T).ln_q - translation(species.molar_mass, T).ln_q)


def known_zero(species: Species) -> bool:
    """Tell whether a species' data reach back to 0 K. A fit alone does not."""
    data = species.best_data
    return not isinstance(data, Fit) or data.H298_minus_H0 is not None


def covered_range(species: Species) -> tuple[float, float]:
    """Return the temperatures (K) beyond which a species continues at constant Cp."""
    match species.best_data:
        case Fit(joins=T) | Table(T=T):
            return float(T[0]), float(T[-1])
        case Polyatomic(T_max=T_max):
            return 0.0, T_max
    return 0.0, np.inf


@remembered
def _node_weights(species: Species, cutoff: float) -> Floats:
    """Return the weights at the shared nodes of an atom's or a diatomic's levels."""
    data = species.best_data
    if isinstance(data, Atom):
        return node_weights(atomic_levels(data, species.charge, cutoff))
    assert isinstance(data, Diatomic)
    levels = diatomic_levels(data, species.charge, cutoff)
    return node_weights(Levels(levels.energies, levels.weights))


def _summed(species: Sequence[Species], cutoff: float) -> _OfTemperature:
    """Return the functions of atoms and diatomics, from the sums over their levels."""
    sums = LevelSums(np.array([_node_weights(one, cutoff) for one in species]))
    masses = np.array([[one.molar_mass] for one in species])
    return lambda T: sums(T).plus(translation(masses, T))


def _internal(data: Polyatomic | Table) -> _OfTemperature:
    """Return the internal functions of a polyatomic's constants, or of a table of Q."""
    if isinstance(data, Table):
        return table_functions(data)
    return partial(polyatomic_functions, data)


def with_translation(
    species: Species, internal: _OfTemperature, low: float, high: float
) -> _OfTemperature:
    """Add translation to `internal` functions, which hold from `low` to `high` (K)."""
    mass = species.molar_mass
    return lambda T: continued(internal, T, low, high).plus(translation(mass, T))
