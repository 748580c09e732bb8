"""Measures of how sound the transport properties of a mixture are."""

import numpy as np

import shockeq

POSITIVE = ("mu", "k_frozen", "k_eq", "Pr_frozen", "Pr_eq")


def unsound(found):
    """Where a value is not finite, or not above zero. Only sigma may be zero."""
    values = np.array([getattr(found, name) for name in POSITIVE])
    parts = np.array(
        [found.sigma, found.k_internal, found.k_electron, found.k_reaction]
    )
    sound = (values > 0).all(axis=0) & (parts >= 0).all(axis=0)
    return ~(sound & np.isfinite(values.sum(axis=0) + parts.sum(axis=0)))


def largest_step(mixture, p, count=400, coldest=100, **physics):
    """The largest jump of ln mu, ln k_eq or ln (sigma + 1e-6) with T, up to 100,000 K.

    The sharpest bend of each is magnified three times. A slope shrinks, and a step stays.
    The mixture must have a gas from `coldest` (K) upwards.
    """

    def logarithms(T):
        found = shockeq.transport(shockeq.equilibrate(mixture, T=T, p=p, **physics))
        return np.log([found.mu, found.k_eq, found.sigma + 1e-6])

    T = np.geomspace(coldest, 100_000, count)
    values, T = logarithms(T), np.tile(T, (3, 1))
    for _ in range(3):
        bends = np.abs(np.diff(values, 2)).argmax(axis=1)
        T = np.array(
            [np.linspace(t[i], t[i + 2], 31) for t, i in zip(T, bends, strict=True)]
        )
        values = np.einsum("iij->ij", logarithms(T))
    return np.abs(np.diff(values, 2)).max()
