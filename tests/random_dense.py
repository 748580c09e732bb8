"""Seeded random shocks in a real gas."""

import numpy as np

import shockeq
from tests.random_gases import ATM, CHEMISTRIES

FEEDS = (
    "Ar Ar Ar N2 N2 He O2 H2 CO2 CO CH4 C2H4 C3H8 NH3 H2O N2O Kr Xe SF6 n-C7H16 NO C2H2 SiH4"
).split()
# The reasons that such a shock may have no solution.
NO_SOLUTION = ("would be liquid", "would be above", "CJ speed of")


def random_shocks(seed, count):
    """Up to four gases, from Mach 1.01 to 10 and fills of 0.01 to 50 atm."""
    rng = np.random.default_rng(seed)
    names = set(rng.choice(FEEDS, rng.integers(1, 5)).tolist())
    feed = {name: 10 ** rng.uniform(-2, 0) for name in sorted(names)}
    return shockeq.normal_shock(
        shockeq.Mixture(feed),
        T1=rng.uniform(250, 450, count),
        p1=50 * ATM * np.maximum(rng.random(count) ** 2, 2e-4),
        mach=1 + 10 ** rng.uniform(-2, 0.95, count),
        gas=rng.choice([*CHEMISTRIES, "frozen", "frozen"]),
    )


def unexplained(shock):
    """The statuses of failures that give no physical reason."""
    # Behind its reflection, so dense a gas may be far beyond its equations.
    failures = shock.status[~shock.solved & ~(shock.incident.p > 1000 * ATM)]
    return [text for text in failures if not any(why in text for why in NO_SOLUTION)]
