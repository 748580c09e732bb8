"""Horton's three levels of approximation (JPL TR 32-1425, Eqs. 27 to 32)."""

import numpy as np

from shockeq.library.records import Diatomic, Polyatomic
from shockeq.thermo.jets import Jet, boltzmann_sum, exp, log
from shockeq.thermo.levels.diatomics import wells_of
from shockeq.thermo.papers.factors import (
    Factors,
    ground_term,
    ln_electronic,
    ln_oscillator,
)


def rrho(molecule: Diatomic, kT: Jet) -> Factors:
    """A rigid rotor and a harmonic oscillator, in the ground term alone."""
    wells = wells_of(molecule)
    ground = wells[0]
    degeneracy = sum(well.state.g for well in ground_term(wells))
    return Factors(
        rot=log(kT / (molecule.symmetry_number * ground.B0)),
        vib=ln_oscillator(ground.we - 2 * ground.wexe, kT),
        anh=0 * kT,
        elec=0 * kT + np.log(degeneracy),
    )


def rrho_electronic(molecule: Diatomic, kT: Jet) -> Factors:
    """`rrho` times q_E: every state rotates and vibrates as the ground state does."""
    return rrho(molecule, kT)._replace(elec=ln_electronic(wells_of(molecule), kT))


def anharmonic(molecule: Diatomic, kT: Jet) -> Factors:
    """`rrho_electronic` times q_A: stretching, coupling and anharmonicity, to first order."""
    ground = wells_of(molecule)[0]
    we, Be = ground.we, ground.Be
    u = (we - 2 * ground.wexe) / kT
    quanta = exp(-u) / (1 - exp(-u))
    ln_q_A = (
        8 * Be / (we * u)
        + ground.alpha_e / Be * quanta
        + 2 * ground.wexe / we * u * quanta * quanta
    )
    return rrho_electronic(molecule, kT)._replace(anh=ln_q_A)


def polyatomic(molecule: Polyatomic, kT: Jet) -> Factors:
    """A classical rotor and harmonic oscillators, in the ground state (Eq. 27)."""
    ground = molecule.states[0]
    rotor = ground.rotor
    if len(rotor.constants) == 1:
        q_R = kT / rotor.constants[0]
    else:
        A, B, C = rotor.constants
        q_R = (np.pi * (kT / A) * (kT / B) * (kT / C)) ** 0.5
    modes = zip(rotor.frequencies, rotor.degeneracies, strict=True)
    return Factors(
        rot=log(q_R / rotor.symmetry_number),
        vib=sum((d * ln_oscillator(quantum, kT) for quantum, d in modes), 0 * kT),
        anh=0 * kT,
        elec=0 * kT + np.log(ground.g),
    )


def polyatomic_electronic(molecule: Polyatomic, kT: Jet) -> Factors:
    """`polyatomic` times q_E, the sum over the electronic states."""
    energies, weights = np.array([(state.T0, state.g) for state in molecule.states]).T
    ln_q_E = log(boltzmann_sum(energies, weights, kT))
    return polyatomic(molecule, kT)._replace(elec=ln_q_E)
