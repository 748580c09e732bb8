"""Polyatomic molecules: a rigid rotor and oscillators, with first-order corrections."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import BOLTZMANN
from shockeq.library.records import Polyatomic, Rotor
from shockeq.thermo.functions import Functions, sum_of_states


class _Correction(NamedTuple):
    """A term of ln Q: coefficient (kT)^power, times the mean quanta in some modes."""

    coefficient: float
    power: int
    modes: tuple[int, ...] = ()


def polyatomic_functions(molecule: Polyatomic, T: Floats) -> Functions:
    """Return the internal functions at T (K), summed over the electronic states."""
    kT = BOLTZMANN * T
    rotors = {state.rotor for state in molecule.states}
    motions = {rotor: _nuclear_motion(rotor, kT) for rotor in rotors}
    zero = np.zeros_like(T)
    states = [
        motions[one.rotor].plus(Functions(one.T0 / kT, zero + np.log(one.g), zero))
        for one in molecule.states
    ]
    return sum_of_states(states)


def _nuclear_motion(rotor: Rotor, kT: Floats) -> Functions:
    """Return the functions of rotation and vibration in one electronic state."""
    if len(rotor.constants) == 1:
        power, scale = 1.0, 1 / rotor.constants[0]
    else:
        power, scale = 1.5, np.sqrt(np.pi / np.prod(rotor.constants))
    u = np.outer(rotor.frequencies, 1 / kT)
    quanta = 1 / np.expm1(np.minimum(u, 300))
    growth = u * (1 + quanta)  # d ln(quanta) / d ln T
    d = np.array(rotor.degeneracies, dtype=float)

    ln_q = np.log(scale * kT**power / rotor.symmetry_number) + d @ np.log1p(quanta)
    slope = power + d @ (u * quanta)
    curvature = d @ (u * quanta * (growth - 1))

    # A last mode with one quantum that never changes pads each term to two modes.
    coefficients, powers, first, second = _correction_table(rotor)
    still = np.zeros_like(kT)
    bends = np.vstack([growth * (u * quanta - 1), still])
    quanta, growth = np.vstack([quanta, still + 1]), np.vstack([growth, still])
    scales = np.array([1 / kT, still + 1, kT])
    values = coefficients * scales[powers + 1] * quanta[first] * quanta[second]
    rates = powers[:, None] + growth[first] + growth[second]
    return Functions.from_ln_q(
        ln_q + values.sum(axis=0),
        slope + (values * rates).sum(axis=0),
        curvature + (values * (rates**2 + bends[first] + bends[second])).sum(axis=0),
    )


@lru_cache(maxsize=256)
def _correction_table(rotor: Rotor) -> tuple[Floats, Integers, Integers, Integers]:
    """Return the terms' coefficients (a column), powers and two modes, -1 for none."""
    terms = list(_corrections(rotor))
    powers, first, second = np.array([(t.power, *t.modes, -1, -1)[:3] for t in terms]).T
    return np.array([[term.coefficient] for term in terms]), powers, first, second


def _corrections(rotor: Rotor) -> Iterator[_Correction]:
    """Yield the terms in ln Q beyond the classical rotor and the harmonic oscillators.

    Each small term of the energy adds minus its thermal mean over kT. The
    frequencies are fundamentals, so x_ii multiplies v (v - 1), and g_ii (l^2 - v).
    """
    constants, d = rotor.anharmonicity, rotor.degeneracies
    for i, j, x in constants.x:
        yield _Correction(-x * d[i] * (d[j] + (i == j)), -1, (i, j))
    for i, g in constants.g:
        yield _Correction(-2 * g, -1, (i, i))
    # Q goes as 1 / B for a linear molecule, and as 1 / sqrt(A B C) for the others.
    exponent = 1.0 if len(rotor.constants) == 1 else 0.5
    for axis, i, alpha in constants.alpha:
        yield _Correction(exponent * d[i] * alpha / rotor.constants[axis], 0, (i,))
    yield _Correction(_quantum_rotation(*rotor.constants), -1)
    if constants.distortion:
        yield _Correction(_stretching(rotor.constants, constants.distortion), 1)


def _quantum_rotation(*constants: float) -> float:
    """Return kT times the first quantum correction to the classical rotor's ln Q."""
    if len(constants) == 1:
        return constants[0] / 3
    A, B, C = constants
    return (2 * (A + B + C) - A * B / C - B * C / A - C * A / B) / 12


def _stretching(constants: tuple[float, ...], distortion: tuple[float, ...]) -> float:
    """Return the centrifugal term of ln Q over kT (Watson's A reduction, I^r axes)."""
    if len(constants) == 1:
        return 2 * distortion[0] / constants[0] ** 2
    Delta_J, Delta_JK, Delta_K, delta_J, delta_K = distortion
    a, b, c = (0.5 / constant for constant in constants)
    s = a + b + c
    return (
        Delta_J * (s**2 + 2 * (a**2 + b**2 + c**2))
        + Delta_JK * a * (s + 2 * a)
        + 3 * Delta_K * a**2
        + 2 * delta_J * (b - c) * (s + 2 * b + 2 * c)
        + 2 * delta_K * a * (b - c)
    )
