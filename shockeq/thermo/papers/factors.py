"""The factors into which the papers split a molecule's partition function."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.thermo.jets import Jet, boltzmann_sum, exp, log
from shockeq.thermo.levels.diatomics import Well


class Factors(NamedTuple):
    """The logarithms of the factors of Q_int.

    Attributes:
        rot: the classical rigid rotor of the ground state, over the symmetry number.
        vib: the harmonic oscillators of the ground state.
        anh: all that the ground state's Q has beyond `rot` and `vib`.
        elec: the degeneracy of the ground state, with what the other states add.
    """

    rot: Jet
    vib: Jet
    anh: Jet
    elec: Jet

    @classmethod
    def of_sums(cls, rot: Jet, vib: Jet, ground: Jet, whole: Jet) -> "Factors":
        """Return the factors, given the ground state's Q for g = 1, and all of Q."""
        return cls(rot, vib, log(ground) - rot - vib, log(whole / ground))

    @property
    def ln_q(self) -> Jet:
        """The logarithm of Q_int, the product of the factors."""
        return self.rot + self.vib + self.anh + self.elec


def ln_oscillator(quantum: float, kT: Jet) -> Jet:
    """Return ln Q of a harmonic oscillator, from its lowest level."""
    return -log(1 - exp(-quantum / kT))


def before_B_collapses(B: Floats) -> Booleans:
    """Return which v precede the collapse of B_v, where a sum of 1 / B_v runs away."""
    return np.logical_and.accumulate(B > B[0] / 5)


def capped_stretching(d: Jet) -> Jet:
    """Return the stretching term d = 2 D kT / B^2, held below 0.3.

    A series in d is asymptotic: in a shallow state it would exceed Q itself many times.
    A d of 0.03, as the papers have, changes by one part in 40,000.
    """
    square = d * d / 0.3**2
    return d * (1 + square * square) ** -0.25


def components(well: Well) -> list[tuple[float, float]]:
    """Return the energy and the degeneracy of each spin-orbit component of a state."""
    state = well.state
    if state.A and state.multiplicity == 2 and state.Lambda and well.T0 == 0:
        return [(0.0, state.g / 2), (abs(state.A) * state.Lambda, state.g / 2)]
    return [(well.T0, state.g)]


def ln_electronic(wells: Sequence[Well], kT: Jet) -> Jet:
    """Return ln of the sum of g exp(-T0 / kT) over the states."""
    energies, weights = np.concatenate([components(well) for well in wells]).T
    return log(boltzmann_sum(energies - energies.min(), weights, kT))


def ground_term(wells: Sequence[Well]) -> list[Well]:
    """Return the ground state, and its other components: the states also labelled X."""
    return [wells[0], *(w for w in wells[1:] if re.match(r"\(?X", w.state.label))]
