"""The flag top-ion: whether an element has all the ions that it needs among the products.

That needs partition functions only roughly, so they are looked up in tables.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import BOLTZMANN, ELECTRON_MOLAR_MASS, T_MAX, T_MIN
from shockeq.equilibrium.flags.major_species import SolvedPoints
from shockeq.library.records import Atom, Species
from shockeq.thermo.best import internal_ln_q
from shockeq.thermo.functions import translational_q
from shockeq.thermo.levels.rydberg import has_series

_MOST_LEFT_OUT = 0.01

_LN_T = np.linspace(np.log(T_MIN), np.log(T_MAX), 200)
_T = np.exp(_LN_T)


@lru_cache(maxsize=32)
def _tops(species: tuple[Species, ...]) -> frozenset[int]:
    """Return the rows of the ions that have every stage below them, and none above."""
    present = {(one.composition, one.charge) for one in species}
    return frozenset(
        row
        for row, one in enumerate(species)
        if has_series(one)
        and (one.composition, one.charge + 1) not in present
        and all((one.composition, z) in present for z in range(one.charge))
    )


def top_ions(state: SolvedPoints) -> Iterator[tuple[str, Booleans]]:
    """Yield where Saha's equation puts over 1 % of an element in an ion left out."""
    species = state.species
    rows = sorted(_tops(species).intersection(state.major.rows))
    if not rows:
        return
    ln_T = np.log(state.T)
    for row in rows:
        one, share = species[row], state.major.share(row)
        ionization, table = _saha(one, state.gas.contents.next_ion[one])
        ln_K = np.interp(ln_T, _LN_T, table) - ionization / state.T
        # Had 1 % of the element left this stage, its own electrons would count as well.
        electrons = state.ne * share + _MOST_LEFT_OUT * state.x[row] * state.n
        K = np.exp(ln_K.clip(-300, 300))
        raised = K * (share - _MOST_LEFT_OUT) * share > _MOST_LEFT_OUT * electrons
        yield f"top-ion:{one.name}", raised


@lru_cache(maxsize=512)
def _saha(species: Species, ion: Species | None) -> tuple[float, Floats]:
    """Return I / k, and ln(n_ion ne / n) + I / kT by T. An unknown ion gets the same Q."""
    atom = species.best_data
    assert isinstance(atom, Atom) and atom.ionization_energy
    known = ion if ion and isinstance(ion.best_data, Atom) else species
    table = internal_ln_q(known, _T) - internal_ln_q(species, _T)
    table += np.log(2 * translational_q(ELECTRON_MOLAR_MASS, _T))
    return atom.ionization_energy / BOLTZMANN, table
