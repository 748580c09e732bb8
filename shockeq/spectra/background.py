"""Estimates of the light that is no atomic line. They serve only to raise flags."""

import numpy as np

from shockeq.core import constants
from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import BOLTZMANN, COULOMB, LIGHT_SPEED, RYDBERG
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.records import Diatomic
from shockeq.spectra.line_lists import HC, LONGEST, SHORTEST

_ELECTRON = constants.ELECTRON_MOLAR_MASS / constants.AVOGADRO  # kg
_KRAMERS = 16 / 3 * COULOMB**3 / LIGHT_SPEED**2 * np.sqrt(np.pi / 6 / _ELECTRON**3)
# One rate for all bands, 1/s. It is from no source, but tuned so that air's bands equal
# its lines near 8000 K and 1 atm.
_BAND_RATE = 3e6


def outshone(state: State, own: Floats, low: float, high: float) -> dict[str, Booleans]:
    """Return where other light between two wavelengths (m) is more than the lines' `own`."""
    molecules = _bands(state) * (high - low) / (LONGEST - SHORTEST)
    electrons = _continuum(state, HC / low) - _continuum(state, HC / high)
    lost, particles = molecules + electrons > own, np.ravel(state.y_condensed) > 0
    return {
        "molecules": lost & (molecules > electrons),
        "continuum": lost & (molecules <= electrons) | particles,
    }


def _continuum(state: State, photon: float) -> Floats:
    """Return what free electrons emit up to a photon's energy (J), W/(m^3 sr).

    By Kramers and Unsold, they emit the same at each frequency as they pass or join ions.
    Beyond the edge of the first excited levels, which we take as Balmer's, that falls off.
    """
    charges = np.array([max(one.charge, 0) for one in internals_of(state).records])
    pairs, kT = state.ne * (state.n @ charges**2), BOLTZMANN * state.T
    beyond = max(photon - RYDBERG / 4, 0)
    span = photon - beyond - kT * np.expm1(-beyond / kT)
    return np.ravel(_KRAMERS * pairs / np.sqrt(kT) * span / HC)


def _bands(state: State) -> Floats:
    """Return the order of what diatomics emit over the range of the lines, W/(m^3 sr).

    Each electronic state radiates at one rate to the lowest one of its spin.
    """
    kT, power = BOLTZMANN * np.ravel(state.T), np.zeros(np.size(state.T))
    for column, species in enumerate(internals_of(state).records):
        if isinstance(species.structure, Diatomic):
            states = species.structure.states
            E = np.array([one.T0 or one.Te or 0.0 for one in states])
            spins = np.array([one.multiplicity or 0 for one in states])
            photon = E - [E[spins == spin].min() for spin in spins]
            seen = (HC / LONGEST < photon) & (photon < HC / SHORTEST)
            weights = [one.g for one in states] * np.exp(-E / kT[:, None])
            mean = weights @ (photon * seen) / weights.sum(axis=1)
            power += np.ravel(state.n[..., column]) * mean
    return _BAND_RATE * power / (4 * np.pi)
