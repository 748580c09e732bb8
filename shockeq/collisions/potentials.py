"""Collision integrals from a potential. All are in square angstroms, without pi.

The integrals of two heavy species come as three rows, each by temperature: Q11, Q22 and B* Q11.
"""

from functools import cache

import numpy as np

from shockeq.collisions.catalogue import theory_table
from shockeq.core.arrays import Floats
from shockeq.core.constants import BOLTZMANN, ELEMENTARY_CHARGE
from shockeq.library.collision_file import Potential

USUAL_B = 1.15
# A debye squared over a cubic angstrom, in K.
_DIPOLE_ENERGY = 1e-19 / BOLTZMANN


def phenomenological(
    a: tuple[float, float], b: tuple[float, float], T: Floats
) -> Floats:
    """Return the integrals of two neutrals at T (K), from their polarizabilities.

    `a` and `b` are each a polarizability (cubic angstroms) and a number of electrons.
    The fit is that of Laricchiuta et al. (2007), with the correlations of Cambi et al. (1991).
    """
    (alpha1, electrons1), (alpha2, electrons2) = a, b
    softness = alpha1 ** (1 / 3) + alpha2 ** (1 / 3)
    distance = 1.767 * softness / (alpha1 * alpha2) ** 0.095
    roots = (alpha1 / electrons1) ** 0.5 + (alpha2 / electrons2) ** 0.5
    depth = 0.72 * 15.7 * alpha1 * alpha2 / roots / distance**6 * ELEMENTARY_CHARGE
    beta = 6 + 5 / softness
    a1, a2, a3, a4, a5, a6, a7 = (_laricchiuta() @ [1, beta, beta**2]).T[..., None]
    x = np.log(BOLTZMANN * T / depth)
    first, second = (1 + np.tanh([(x - a3) / a4, (x - a6) / a7])) / 2
    diameter = 0.8002 * beta**0.049256 * distance
    Q11, Q12, Q13, Q22 = diameter**2 * np.exp((a1 + a2 * x) * first + a5 * second)
    # The difference of two fits strays where T is far from the well.
    return np.array([Q11, Q22, np.clip(5 * Q12 - 4 * Q13, Q11, 1.4 * Q11)])


@cache
def _laricchiuta() -> Floats:
    table = theory_table("laricchiuta")
    return np.array([table[name] for name in ("Q11", "Q12", "Q13", "Q22")])


def lennard_jones(
    a: Potential, b: Potential, alphas: tuple[float, float], T: Floats
) -> Floats:
    """Return the integrals of two neutrals, from their potentials and polarizabilities.

    The combining rules are Chemkin's, with the dipole that a polar molecule induces in
    one that is not. The fits are those of Neufeld, Janzen and Aziz, J. Chem. Phys. 57,
    1100 (1972), less their small sine, and the term of two dipoles is Brokaw's (1969).
    """
    induced = 1.0
    for polar, other, alpha in ((a, b, alphas[1]), (b, a, alphas[0])):
        if not other.dipole:
            energy = _DIPOLE_ENERGY * polar.dipole**2 / polar.diameter**3
            well = (polar.well_depth * other.well_depth) ** 0.5
            induced += alpha / other.diameter**3 * energy / well / 4
    diameter = (a.diameter + b.diameter) / 2 / induced ** (1 / 6)
    well = (a.well_depth * b.well_depth) ** 0.5 * induced**2
    t = T / well
    moments = _DIPOLE_ENERGY * a.dipole * b.dipole
    dipoles = 0.19 * (moments / (2 * well * diameter**3)) ** 2
    Q11 = 1.06036 / t**0.1561 + 0.193 * np.exp(-0.47635 * t)
    Q11 += 1.03587 * np.exp(-1.52996 * t) + 1.76474 * np.exp(-3.89411 * t) + dipoles / t
    Q22 = 1.16145 / t**0.14874 + 0.52487 * np.exp(-0.7732 * t)
    Q22 += 2.16178 * np.exp(-2.43787 * t) + dipoles / t
    return np.asarray(diameter**2 * np.array([Q11, Q22, USUAL_B * Q11]))


def polarization(charge: int, alpha: float, T: Floats) -> Floats:
    """Return Langevin's integrals of an ion and a neutral, at T (K).

    `alpha` is the neutral's polarizability, in cubic angstroms.
    """
    Q11 = 424.443 * abs(charge) * np.sqrt(alpha / T)
    return np.array([Q11, 0.871 * Q11, 1.25 * Q11])
