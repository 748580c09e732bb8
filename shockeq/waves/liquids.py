"""The part of a feed that cannot be a vapour, and so enters a flame as its liquid."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import ATMOSPHERE
from shockeq.core.errors import warn
from shockeq.equilibrium.flags.vapours import vapour_pressure
from shockeq.equilibrium.gas import Gas
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Fit, Species

_NEAR = 6.0  # K: so a liquid that is known only at 298.15 K serves at 20 C too


def with_liquids(gas: Gas, T: Floats, p: Floats) -> tuple[Gas, dict[str, Booleans]]:
    """Return the feed at T (K) and p (Pa), and the flags that its liquids answer.

    The liquids are pure, so each gas stays a vapour up to its vapour pressure.
    """
    feed = gas.contents.feed
    if gas.contents.keeps_vapours:
        return gas, {}
    x = np.broadcast_to(gas.x, (len(feed), len(T)))
    gases = x * [[not one.condensed] for one in feed]
    excess = gases - _vapours(gases, np.array([_saturated(one, T, p) for one in feed]))
    amounts, answered = dict(zip(feed, x - excess, strict=True)), {}
    for vapour, own in zip(feed, excess, strict=True):
        if not (own.any() and (liquid := _liquid_of(vapour))):
            continue
        amounts[liquid] = amounts.get(liquid, 0.0) + own
        for flag in f"two-phase:{vapour.name}", f"condensed:{liquid.name}":
            answered[flag] = own > 0
        warn(
            f"where {vapour.name} is above its vapour pressure at T1, the excess enters as "
            f"{liquid.name}. --no-condensed keeps it all a vapour."
        )
    if not answered:
        return gas, {}
    contents = _feeding(gas.contents, tuple(amounts))
    return Gas(contents, gas.physics, np.array([*amounts.values()])), answered


def _saturated(gas: Species, T: Floats, p: Floats) -> Floats:
    """Return the most mole fraction that a gas can have: 1, unless its liquid has data."""
    liquid = _liquid_of(gas)
    if not liquid or liquid.poor or not isinstance(fit := liquid.curve, Fit):
        return np.ones(len(T))
    # A liquid that is known at one temperature does not boil there, in the open.
    near, otherwise = (_NEAR, ATMOSPHERE) if liquid.own_temperature else (0.0, np.inf)
    known = (fit.joins[0] - near <= T) & (fit.joins[-1] + near >= T)
    few, places = np.unique(T[known], return_inverse=True)
    found = [(vapour_pressure(gas.name, one) or [otherwise])[0] for one in few.tolist()]
    most = np.ones(len(T))
    most[known] = np.minimum(np.array(found)[places] / p[known], 1)
    return most


def _vapours(x: Floats, most: Floats) -> Floats:
    """Return how much of the amounts x is vapour, if each has at `most` a mole fraction."""
    total, wet = x.sum(axis=0), np.zeros(x.shape, dtype=bool)
    for _ in x:  # as one gas condenses, the others' fractions rise
        wet |= (most < 1) & (x > most * total)
        total = (x * ~wet).sum(axis=0) / np.maximum(1 - (most * wet).sum(axis=0), 1e-12)
    return np.where(wet, most * total, x)


@lru_cache(maxsize=64)
def _liquid_of(vapour: Species) -> Species | None:
    catalogue = open_catalogue()
    name = catalogue.liquid_of(vapour.name) if vapour.name in catalogue else None
    return catalogue.load(name) if name else None


@lru_cache(maxsize=8)  # what is cached for some contents is then found again
def _feeding(contents: Contents, feed: tuple[Species, ...]) -> Contents:
    next_ion = {**dict.fromkeys(feed), **contents.next_ion}
    return replace(contents, feed=feed, next_ion=next_ion)
