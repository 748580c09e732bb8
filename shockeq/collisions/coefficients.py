"""From a composition to the transport coefficients, and to what may be wrong in them."""

from typing import NamedTuple

import numpy as np

from shockeq.collisions import heavy
from shockeq.collisions.charges import electrons, ionic_conductivity
from shockeq.collisions.conditions import Conditions
from shockeq.collisions.gas import Sample
from shockeq.collisions.integrals import Integrals
from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import AVOGADRO, BOLTZMANN
from shockeq.library.records import Species

# An estimate decides a result where its usual error would move that by this share.
_DECIDES = 0.05
_INSULATOR = 0.01  # S/m. Below it, nobody minds by what factor sigma is wrong.
_IONIC_ERROR = 0.3


class Coefficients(NamedTuple):
    """The fields of a `Transport` that follow from the collisions alone."""

    mu: Floats
    k_heavy: Floats
    k_internal: Floats
    k_electron: Floats
    k_reaction: Floats
    sigma: Floats


Estimated = list[tuple[Species, Booleans]]


def coefficients(
    integrals: Integrals, gas: Sample, reacts: bool, judge_sigma: bool
) -> tuple[Coefficients, Estimated]:
    """Return the coefficients in SI units, and the species whose estimates decide them.

    Diffusion carries a heat of reaction only if the gas `reacts`. Estimates that decide the
    electrical conductivity are named only if `judge_sigma`.
    """
    species, x = gas.species, gas.faded
    conditions = Conditions(gas.T, gas.n * (gas.x_e + np.abs(gas.charges) @ gas.x_ions))
    free = electrons(integrals, gas, conditions)
    ionic = ionic_conductivity(integrals, gas, conditions)

    sums = heavy.brackets(integrals, species, conditions)
    mu, in_mu = heavy.first_approximation(sums.viscous, sums.viscous_drag, x)
    k_heavy, in_k = heavy.first_approximation(sums.thermal, sums.thermal_drag, x)
    drag, unit = heavy.summed(sums.friction, x), BOLTZMANN / conditions.rate
    # Eucken's correction: internal energy diffuses with the species that holds it.
    tables = np.array([integrals.internal(one) for one in species]).swapaxes(0, 1)
    carried = x * np.maximum(gas.cp - 2.5, 0) / drag
    internal, its_error = conditions.at(tables) * carried
    k_reaction, drifts = np.zeros_like(mu), np.zeros_like(x)
    if reacts:
        k_reaction, drifts = heavy.reaction(gas, sums.friction, gas.x_e / free.friction)
    mu /= AVOGADRO * conditions.rate
    found = Coefficients(
        mu=mu + free.mu,
        k_heavy=unit * k_heavy,
        k_internal=unit * internal.sum(axis=0),
        k_electron=free.k,
        k_reaction=unit * k_reaction,
        sigma=free.sigma + ionic.sum(axis=0),
    )

    k_frozen = k_heavy + internal.sum(axis=0) + free.k / unit
    shares = [in_mu * (mu / found.mu), (in_k * k_heavy + internal) / k_frozen]
    of_mu, of_k, of_heat = _errors(sums.error, x, np.array(shares) / drag, drifts)
    of_k += its_error / k_frozen
    of_k[: len(gas.neutrals)] += free.errors * (free.k / unit / k_frozen)
    estimated = _deciding(species, of_mu) + _deciding(species, of_k)
    estimated += _deciding(species, of_heat / (k_frozen + k_reaction))
    if judge_sigma and (conducts := found.sigma > _INSULATOR).any():
        over_sigma = conducts / np.maximum(found.sigma, _INSULATOR)
        estimated += _deciding(gas.neutrals, free.errors * (free.sigma * over_sigma))
        estimated += _deciding(gas.ions, ionic * (_IONIC_ERROR * over_sigma))
    return found, estimated


def _errors(
    error: Floats, x: Floats, mobile: Floats, drifts: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the errors that each species' estimates cause in mu, k and k_reaction.

    A species' share in mu or k is `mobile` times its drag, whose `error` comes from the
    estimated integrals. k_reaction is the sum of x_i x_j (v_i - v_j)^2 / (n D).
    """
    flux = x * drifts
    weights = np.array([x, *mobile, flux, flux * drifts])
    by_x, *by_mobile, by_flux, by_square = np.einsum("ijp,kjp->kip", error, weights)
    of_mu, of_k = mobile * by_x + x * np.array(by_mobile)
    return of_mu, of_k, flux * (drifts * by_x - 2 * by_flux) + x * by_square


def _deciding(species: tuple[Species, ...], errors: Floats) -> Estimated:
    """Return the species with the largest `errors`, at the points whose sum is too great."""
    if not (decided := errors.sum(axis=0) > _DECIDES).any():
        return []
    named = decided & (errors >= errors.max(axis=0) / 2)
    return [(species[row], named[row]) for row in np.flatnonzero(named.any(axis=1))]
