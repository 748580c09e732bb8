"""Seeded random mixtures and states, and measures of how well they were solved."""

from functools import cache

import numpy as np

import shockeq
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.mixture import contents_of

ATM = 101325.0


@cache
def _neutral_names():
    catalogue = open_catalogue()
    entries = catalogue.entries.values()
    return [e.name for e in entries if e.charge == "0" and not e.condensed]


def random_mixture(rng, condensed=None):
    """Up to six species of the whole library: stoichiometric, traces or even shares.

    One in four has a random part of its gases removed, and no phases, which gives
    dependent balances and species that are forced to zero.
    """
    count = rng.integers(1, 7)
    names = rng.choice(_neutral_names(), count, replace=False).tolist()
    amounts = [
        rng.integers(1, 5, count),
        10 ** rng.uniform(-12, 0, count),
        rng.uniform(0, 1, count),
    ][rng.integers(3)]
    feed = dict(zip(names, amounts.tolist(), strict=True))
    if rng.random() < 0.25:
        share = rng.uniform(0.05, 0.9)
        gases = shockeq.Mixture(feed, condensed=False).species
        kept = [name for name in gases if name in feed or rng.random() < share]
        return shockeq.Mixture(feed, species=kept)
    return shockeq.Mixture(feed, condensed=condensed)


def random_states(rng, count):
    """T (K) and p (Pa), log-uniform from 100 to 100,000 K and 1e-8 to 1e4 atm."""
    return 10 ** rng.uniform(2, 5, count), ATM * 10 ** rng.uniform(-8, 4, count)


def unexplained_states(state, T, p):
    """Where the default model has no state, though the gas is neither cold nor dense.

    No fluid with an equation is liquid above 650 K, the critical point of water.
    """
    status = np.asarray(state.status, dtype=str)
    liquid = (np.char.find(status, "would be liquid") >= 0) & (T < 650)
    dense = (np.char.find(status, "too dense") >= 0) & (p > 1000 * ATM)
    return ~(state.solved | liquid | dense)


def conservation_errors(mixture, state):
    """The worst error of any element over its own amount, and of charge likewise.

    Points with no solution are passed over.
    """
    load = open_catalogue().load
    products = [load(name) for name in state.species]
    feed = [(load(name), x) for name, x in mixture.composition.items()]
    worst, moles = 0.0, state.molkg[state.solved] * mixture.molar_mass
    for symbol in {symbol for species, _ in feed for symbol in species.elements}:
        fed = sum(x * dict(species.composition).get(symbol, 0) for species, x in feed)
        counts = [dict(species.composition).get(symbol, 0) for species in products]
        worst = np.maximum(worst, np.abs(moles @ counts / fed - 1).max(initial=0))
    charges = np.array([species.charge for species in products])
    present = np.maximum(moles @ np.abs(charges), 1e-300)
    return worst, np.max(np.abs(moles @ charges) / present, initial=0)


CHEMISTRIES = [
    *("auto", "auto", "equilibrium", "equilibrium", "frozen", "vib-frozen"),
    *("frozen,equilibrium", "vib-frozen,frozen", "equilibrium,frozen"),
]
# The reasons that a shock may have no solution.
NO_SOLUTION = (
    "would be above 100000 K",
    "would be below 100 K",
    "CJ speed of",
    "no gas is left",
)


def random_shocks(seed, count, **physics):
    """Shocks from Mach 1.001 to 30 and 1 Pa to 1 atm, with any chemistry."""
    rng = np.random.default_rng(seed)
    usual = ["air", "Ar", "CO2", "jupiter"]
    mixture = (
        random_mixture(rng) if seed % 2 else shockeq.load_mixture(usual[seed // 2 % 4])
    )
    weak = 1 + 10 ** rng.uniform(-3, 0, count)
    mach = np.where(rng.random(count) < 0.3, weak, rng.uniform(1.001, 30, count))
    T1, p1 = rng.uniform(250, 400, count), ATM ** rng.random(count)
    gas = rng.choice(CHEMISTRIES)
    if any(one.rotations is None for one in contents_of(mixture).feed):
        gas = gas.replace("vib-", "")  # which would refuse a molecule of unknown shape
    return shockeq.normal_shock(mixture, T1=T1, p1=p1, mach=mach, gas=gas, **physics)


def unexplained(shock):
    """The statuses of failures that give no physical reason."""
    failures = np.atleast_1d(shock.status)[~np.atleast_1d(shock.solved)]
    return [
        text
        for text in failures
        if not any(why in text for why in NO_SOLUTION)
        and not ("a gas condenses" in text and ";condensed:" in text)
    ]


def balance_error(shock):
    """The worst relative error in mass, momentum or energy, across either shock."""
    worst = 0.0
    for a, b, u_a, u_b in (
        (shock.initial, shock.incident, shock.us, shock.us - shock.v2_lab),
        (shock.incident, shock.reflected, shock.ur_lab + shock.v2_lab, shock.ur_lab),
    ):
        errors = [
            a.rho * u_a / (b.rho * u_b) - 1,
            (a.p + a.rho * u_a**2) / (b.p + b.rho * u_b**2) - 1,
            (a.h + u_a**2 / 2 - b.h - u_b**2 / 2) / (u_a**2 / 2),
        ]
        worst = np.maximum(worst, np.abs(errors)[:, b.solved].max(initial=0))
    return worst
