"""The flags that say where the model of the gas stops holding."""

from collections.abc import Iterator

import numpy as np

from shockeq.core.arrays import Booleans
from shockeq.core.constants import (
    AMAGAT,
    ELECTRON_MOLAR_MASS,
    T_MIN,
)
from shockeq.equilibrium.flags.ionization import moved_by_lowering, top_ions
from shockeq.equilibrium.flags.left_out import missing_molecules, supersaturated
from shockeq.equilibrium.flags.major_species import MajorSpecies
from shockeq.equilibrium.flags.solved_points import SolvedPoints
from shockeq.equilibrium.flags.vapours import condensing
from shockeq.equilibrium.nonideal.screening import landau_length
from shockeq.equilibrium.system import Material
from shockeq.thermo.flags import data_flags
from shockeq.thermo.functions import translational_q

DENSE = 10 * AMAGAT
# Down to these temperatures (K), well above their boiling points, they are not in doubt.
_STAYS_A_GAS = {"He": 10.0, "H2": 50.0, "D2": 50.0, "Ne": 50.0}


def raised_flags(
    material: Material, state: SolvedPoints, reacts: bool
) -> Iterator[tuple[str, Booleans]]:
    """Yield each flag that might be raised at some solved points, and where it is.

    A gas that does not react is not judged by what it would turn into.
    """
    species = state.species
    major = MajorSpecies(material.mixture, species, state.x, state.Z, material.shares)
    for row in major.rows:
        T = state.T if species[row].condensed else state.T_internal
        for flag, applies in data_flags(species[row], material.model, T):
            yield flag, applies & major.matters(row)

    if material.eos == "ideal":
        yield "dense", state.n > DENSE
        # Water has phases of its own, and so is `supersaturated` below.
        rows = [row for row in major.rows if species[row].name != "H2O"]
        yield from condensing(species, rows, state.x, state.T, state.p)
        for row in major.rows if material.cold else ():
            coldest = _STAYS_A_GAS.get(species[row].name, T_MIN)
            yield "cold", (coldest > state.T) & major.matters(row)
    else:
        from shockeq.equilibrium.flags.real_gas import real_gas_flags  # seldom needed

        fluids = material.fluids(species)
        yield from real_gas_flags(species, fluids, state.x, state.T, state.p, state.n)
    # Horton's Eqs. 43 and 10.
    length = landau_length(state.T)
    yield "strongly-coupled", state.ne * length * length**2 > 1 / (2 * np.pi)
    yield "degenerate", state.ne > translational_q(ELECTRON_MOLAR_MASS, state.T)
    yield from supersaturated(material, state, reacts)
    if reacts:
        yield from missing_molecules(material, state)
        yield from top_ions(material.mixture, state, major)
        if material.plasma == "ideal":
            yield "lowering", moved_by_lowering(material.mixture, state, major)
