"""The flags that say where the model of the gas stops holding."""

from collections.abc import Iterator

import numpy as np

from shockeq.core.arrays import Booleans
from shockeq.core.constants import ELECTRON_MOLAR_MASS
from shockeq.equilibrium.flags.ionization import top_ions
from shockeq.equilibrium.flags.left_out import (
    covered_by_phases,
    missing_compounds,
    missing_molecules,
    supersaturated,
)
from shockeq.equilibrium.flags.major_species import SolvedPoints
from shockeq.equilibrium.flags.real_gas import beyond_equations
from shockeq.equilibrium.flags.vapours import all_liquid, condensing
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.nonideal.screening import landau_length
from shockeq.equilibrium.properties import Properties
from shockeq.thermo.functions import translational_q
from shockeq.thermo.models import data_flags


def is_liquid(gas: Gas, state: Properties) -> Booleans:
    """Return where a vapour in equilibrium should be all liquid, which has no data.

    Those who leave out the phases, or the forces that make them, ask for that vapour.
    """
    if not (gas.physics.real and gas.contents.condensed):
        return np.zeros(len(state.T), dtype=bool)
    T, p, species = state.T, state.p, state.thermo.species
    n = np.where(state.has_no_gas, 0.0, state.n)
    solved = SolvedPoints(gas, True, species, state.x, T, T, p, state.Z, n, 0 * n, {})
    return all_liquid(solved, covered_by_phases(solved))


def raised_flags(state: SolvedPoints) -> Iterator[tuple[str, Booleans]]:
    """Yield flags that might be raised at some solved points, and where. One may recur.

    A point is judged by itself alone. A gas that does not react is not judged by what it
    would turn into.
    """
    species, physics = state.species, state.gas.physics
    for row in state.major.rows:
        T = state.T if species[row].condensed else state.T_internal
        for flag, applies in data_flags(species[row], physics.model, T):
            yield flag, applies & state.major.matters(row)

    if physics.real:
        yield "eos-range", beyond_equations(state)
    yield from condensing(state, covered_by_phases(state))
    # Horton's Eqs. 43 and 10.
    length = landau_length(state.T)
    yield "strongly-coupled", state.ne * length * length**2 > 1 / (2 * np.pi)
    yield "degenerate", state.ne > translational_q(ELECTRON_MOLAR_MASS, state.T)
    yield from supersaturated(state)
    if state.reacts:
        yield from missing_molecules(state)
        yield from missing_compounds(state)
        yield from top_ions(state)
