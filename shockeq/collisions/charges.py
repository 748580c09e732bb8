"""What free charges carry: the electrons, to third order, and the current of the ions.

The electrons are so light that they are solved apart from all else (Devoto 1967; Magin
and Degrez, Phys. Rev. E 70, 046412, 2004).
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.collisions.conditions import Conditions
from shockeq.collisions.gas import Sample
from shockeq.collisions.integrals import NODES, Integrals
from shockeq.collisions.potentials import polarization
from shockeq.core import constants
from shockeq.core.arrays import Floats
from shockeq.core.constants import AVOGADRO, BOLTZMANN, ELEMENTARY_CHARGE
from shockeq.library.collision_file import ELECTRON_INTEGRALS
from shockeq.library.records import Species

# L00, L01, L02, L11, L12 and L22, by Q11 to Q15 with the heavy species,
_WITH_HEAVY = np.array(
    [
        [1, 0, 0, 0, 0],
        [5 / 2, -3, 0, 0, 0],
        [35 / 8, -21 / 2, 6, 0, 0],
        [25 / 4, -15, 12, 0, 0],
        [175 / 16, -315 / 8, 57, -30, 0],
        [1225 / 64, -735 / 8, 399 / 2, -210, 90],
    ]
)
# and the last three by Q22, Q23 and Q24 among the electrons.
_AMONG_ELECTRONS = np.sqrt(2) * np.array([[1, 0, 0], [7 / 4, -2, 0], [77 / 16, -7, 5]])
_ALIKE = np.ones(1, dtype=np.intp)
_ROOT_OF_THE_MASS = np.sqrt(constants.ELECTRON_MOLAR_MASS)


class Electrons(NamedTuple):
    """The electrons' electrical and thermal conductivity and viscosity, in SI units.

    Attributes:
        friction: the sum of x / (n D) over their partners, over the `rate`.
        errors: the share by which each neutral may make sigma and k wrong.
    """

    sigma: Floats
    k: Floats
    mu: Floats
    friction: Floats
    errors: Floats


def electrons(integrals: Integrals, gas: Sample, conditions: Conditions) -> Electrons:
    """Return the electrons' transport coefficients, in the third approximation."""
    neutrals, x_e = gas.neutrals, gas.x_e
    x, charges = gas.faded[: len(neutrals)], np.unique(gas.charges)
    by_charge = (gas.charges == charges[:, None]) @ gas.x_ions
    tables = np.array([integrals.electron(one) for one in neutrals])
    Q = conditions.at(tables.reshape(len(neutrals), 6, len(NODES)))
    q = np.einsum("isp,ip->sp", Q[:, :5], x)
    with_ions = conditions.coulomb(-charges, *ELECTRON_INTEGRALS, "Q22")
    *of_ions, q22 = np.einsum("szp,zp->sp", with_ions, by_charge)
    q22 += q[0]  # roughly, as their viscosity counts only where the neutrals are gone
    q += of_ions
    own = x_e * conditions.coulomb(_ALIKE, "Q22", "Q23", "Q24")[:, 0]
    L = _WITH_HEAVY @ q
    L[3:] += _AMONG_ELECTRONS @ own
    L00, L01, L02, L11, L12, L22 = L
    minor = L11 * L22 - L12**2
    third = L00 - (L01**2 * L22 - 2 * L01 * L02 * L12 + L02**2 * L11) / minor
    second = L00 - L01**2 / L11
    scale = x_e / (conditions.rate * _ROOT_OF_THE_MASS)
    # Near a Ramsauer minimum the series is slow, and its last step tells.
    unsettled = 0.25 * (1 - third / second)
    # The first approximation would be half the truth here. These factors are those of
    # Ji and Held, Phys. Plasmas 20, 042114 (2013), for ions of charge 1 and of any high one.
    viscous = 0.55 * q22 + 0.815 * own[0]
    return Electrons(
        sigma=scale * ELEMENTARY_CHARGE**2 / conditions.kT / third,
        k=scale * 25 / 4 * BOLTZMANN * L22 / minor,
        mu=scale * constants.ELECTRON_MOLAR_MASS / AVOGADRO / viscous,
        friction=_ROOT_OF_THE_MASS * q[0],
        errors=x * Q[:, 0] / q[0] * (Q[:, 5] + unsettled),
    )


def ionic_conductivity(
    integrals: Integrals, gas: Sample, conditions: Conditions
) -> Floats:
    """Return each ion's rough part of sigma (S/m), which counts where electrons attach.

    An ion drifts through the neutrals at Langevin's mobility, and other charges hinder it.
    """
    x, x_ions = gas.faded[: len(gas.neutrals)], gas.x_ions
    with_neutrals, with_charges, squares = _factors(integrals, gas.neutrals, gas.ions)
    friction = with_neutrals @ (x * np.sqrt(BOLTZMANN / conditions.kT))
    friction += with_charges * (squares @ x_ions * conditions.coulomb(_ALIKE, "Q11")[0])
    scale = x.sum(axis=0) * ELEMENTARY_CHARGE**2 / (conditions.kT * conditions.rate)
    return np.asarray(squares[:, None] * x_ions * scale / friction)


@lru_cache(maxsize=16)
def _factors(
    integrals: Integrals, neutrals: tuple[Species, ...], ions: tuple[Species, ...]
) -> tuple[Floats, Floats, Floats]:
    charges = np.array([abs(one.charge) for one in ions], dtype=float)
    m = np.array([one.molar_mass for one in ions])[:, None]
    n = np.array([one.molar_mass for one in neutrals])
    alphas = [integrals.polarizability(one)[0] for one in neutrals]
    at_one_kelvin = [polarization(1, alpha, np.ones(1))[0, 0] for alpha in alphas]
    with_neutrals = np.outer(charges, at_one_kelvin) * np.sqrt(m * n / (m + n))
    return with_neutrals, charges[:, None] ** 2 * np.sqrt(m / 2), charges**2
