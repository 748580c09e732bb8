"""Estimates of the light that is no atomic line. They serve only to raise flags."""

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import (
    AVOGADRO,
    BOLTZMANN,
    COULOMB,
    ELECTRON_MOLAR_MASS,
    LIGHT_SPEED,
    PLANCK,
    RYDBERG,
)
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.records import Diatomic
from shockeq.spectra.line_lists import LONGEST, SHORTEST

_ELECTRON = ELECTRON_MOLAR_MASS / AVOGADRO
_KRAMERS = (
    16 * np.pi * COULOMB**3 / (3 * LIGHT_SPEED**2) / np.sqrt(6 * np.pi * _ELECTRON**3)
)
# One rate for all bands, 1/s. With it, air's bands equal its lines near 8000 K and 1 atm.
_BAND_RATE = 3e6


def continuum(state: State, low: float, high: float) -> Floats:
    """Return what free electrons emit between two wavelengths (m), W/(m^3 sr).

    By Kramers and Unsold, they emit the same at each frequency as they pass or join ions.
    Beyond the edge of the first excited levels, taken as Balmer's, that falls off.
    """
    charges = np.array([max(one.charge, 0) for one in internals_of(state).records])
    pairs = state.ne * (state.n @ charges**2)
    kT = BOLTZMANN * state.T

    def below(wavelength: float) -> Floats:
        photon = PLANCK * LIGHT_SPEED / wavelength
        beyond = max(photon - RYDBERG / 4, 0)
        return np.asarray(photon - beyond - kT * np.expm1(-beyond / kT))

    span = (below(low) - below(high)) / (PLANCK * LIGHT_SPEED)
    return np.ravel(_KRAMERS * pairs / np.sqrt(kT) * span)


def bands(state: State, low: float, high: float) -> Floats:
    """Return the order of what diatomics emit between two wavelengths (m), W/(m^3 sr).

    Each electronic state radiates at one rate to the lowest one of its spin. No bands are
    known, so that light is spread evenly over the range of the lines.
    """
    kT, power = BOLTZMANN * np.ravel(state.T), np.zeros(np.size(state.T))
    for column, species in enumerate(internals_of(state).records):
        if isinstance(species.structure, Diatomic):
            states = species.structure.states
            E = np.array([one.T0 or one.Te or 0.0 for one in states])
            spins = np.array([one.multiplicity or 0 for one in states])
            photon = E - [E[spins == spin].min() for spin in spins]
            seen = (photon > PLANCK * LIGHT_SPEED / LONGEST) & (
                photon < PLANCK * LIGHT_SPEED / SHORTEST
            )
            weights = [one.g for one in states] * np.exp(-E / kT[:, None])
            mean = weights @ (photon * seen) / weights.sum(axis=1)
            power += np.ravel(state.n[..., column]) * mean
    return _BAND_RATE * power / (4 * np.pi) * (high - low) / (LONGEST - SHORTEST)
