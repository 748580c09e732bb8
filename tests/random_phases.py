"""Seeded random mixtures with condensed phases, and the conditions of their minimum."""

import numpy as np

import shockeq
from shockeq.library.catalogue import open_catalogue
from shockeq.thermo.standard_state import StandardState
from tests.random_gases import ATM


def random_mixture(rng):
    """Gases and phases of up to six elements: stoichiometric, traces or even shares.

    Half the elements are of those that make the most compounds. One mixture in six has
    a random part of its products removed.
    """
    catalogue = open_catalogue()
    every = sorted({s for e in catalogue.entries.values() for s in e.symbols.split()})
    usual = "O O O H H C N Cl F S Si Al Fe Ar".split()
    count = rng.integers(1, 7)
    symbols = {rng.choice(usual if rng.random() < 0.5 else every) for _ in range(count)}
    names = [one.name for one in catalogue.made_of(symbols) if one.charge == "0"]
    count = min(rng.integers(1, 7), len(names))
    amounts = [
        rng.integers(1, 5, count),
        10 ** rng.uniform(-12, 0, count),
        rng.uniform(0, 1, count),
    ][rng.integers(3)]
    names = rng.choice(names, count, replace=False).tolist()
    feed = dict(zip(names, amounts.tolist(), strict=True))
    mixture = shockeq.Mixture(feed, condensed=True)
    if rng.random() < 1 / 6:
        share = rng.uniform(0.05, 0.9)
        kept = [
            name
            for name in mixture.species
            if catalogue.load(name).is_atomic or rng.random() < share
        ]
        mixture = shockeq.Mixture(feed, species=kept, condensed=True)
    return mixture


def random_states(rng, count):
    """T (K) and p (Pa), log-uniform from 200 to 6000 K and 1e-6 to 1e3 atm."""
    return 200 * 30 ** rng.random(count), ATM * 10 ** rng.uniform(-6, 3, count)


def distance_from_minimum(state):
    """The worst breach of mass action, and the largest ln activity of an absent phase.

    The state must be of the ideal model. The potentials of the elements are fitted to the
    amounts that are reported, so this trusts nothing in the solver. A phase that those
    amounts cannot judge is passed over.
    """
    species = [open_catalogue().load(name) for name in state.species]
    symbols = sorted({symbol for one in species for symbol in one.elements})
    formulas = np.array(
        [[dict(one.composition).get(s, 0) for s in symbols] for one in species], float
    )
    neutral = np.array([not one.charge for one in species])
    is_phase = np.array([one.condensed for one in species])
    low, high = np.transpose(
        [one.curve.joins[[0, -1]] if one.condensed else (0, 0) for one in species]
    )
    g = -StandardState(species, "best")(state.T).ln_q.T
    breach = activity = 0.0
    for own, T, p, x, n in zip(g, state.T, state.p, state.x, state.molkg, strict=True):
        there = neutral & np.where(is_phase, n > 0, x > 1e-250)
        mu = own[there] + np.log(np.where(is_phase, 1, x * p / 1e5)[there])
        inverse = np.linalg.pinv(formulas[there], rcond=1e-10)
        offered = formulas @ (inverse @ mu)
        breach = max(breach, np.abs(offered[there] - mu).max())
        known = (
            np.abs(formulas @ inverse @ formulas[there] - formulas).max(axis=1) < 1e-7
        )
        absent = known & ~there & (low <= T) & (T < high)
        activity = max(activity, (offered - own)[absent].max(initial=0))
    return breach, activity
