"""The lengths and energies of Debye's theory, in SI units.

`strength` is the sum of z^2 n over all charged species, per m^3.
"""

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import BOLTZMANN, COULOMB


def landau_length(T: Floats) -> Floats:
    """Return the distance at which two charges have an energy of kT."""
    return COULOMB / (BOLTZMANN * T)


def inverse_debye_length(T: Floats, strength: Floats) -> Floats:
    """Return 1 over the Debye length of electrons and ions together."""
    return np.sqrt(4 * np.pi * landau_length(T) * strength)


def limiting_lowering(T: Floats, strength: Floats) -> Floats:
    """Return what an atom's ionization energy loses in thin plasma (Horton, Eq. 44), in J."""
    return COULOMB * inverse_debye_length(T, strength)


def lowering(T: Floats, strength: Floats) -> Floats:
    """Return the same among charges that come no nearer than half the Landau length."""
    thin = limiting_lowering(T, strength)
    return thin / (1 + thin / (2 * BOLTZMANN * T))
