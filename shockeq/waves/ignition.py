"""What a shock does to a gas that could burn, in the moment before it does."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans
from shockeq.equilibrium.state import State
from shockeq.library.mixtures.mixture import Mixture, feed_of, gases_of, with_fractions
from shockeq.waves.flame import flame
from shockeq.waves.shock import Shock, normal_shock

# A fill is far from equilibrium if reacting would warm it by this. Mars's CO gives 4 K.
_FAR = 10.0  # K


def before_ignition(
    mixture: Mixture, shock: Shock, **physics: Any
) -> tuple[int, State] | None:
    """Return one of a row of shocks whose fill could ignite, and its frozen state 5.

    Only a few are tried: a good shock, and the extremes of a feed that varies.
    """
    merit, feed = 2 * shock.reflected.solved + (shock.mach1 > 1), feed_of(mixture)
    x = np.array([np.broadcast_to(share, len(merit)) for share in feed.values()])
    extremes = (np.vstack([x, x.prod(axis=0)]) * (merit > 0)).argmax(axis=1)
    for point in dict.fromkeys([int(merit.argmax()), *extremes.tolist()]):
        one = with_fractions(mixture, dict(zip(feed, x[:, point], strict=True)))
        T1, p1, us = shock.initial.T[point], shock.initial.p[point], shock.us[point]
        if np.isfinite(p1 * us) and can_ignite(one, T1, p1, physics["model"]):
            frozen = normal_shock(one, T1=T1, p1=p1, us=us, gas="frozen", **physics)
            if frozen.solved:
                return point, frozen.reflected
    return None


def can_ignite(mixture: Mixture, T1: ArrayLike, p1: ArrayLike, model: str) -> Booleans:
    """Return where a fill at K and Pa would warm, by burning or by falling apart to soot."""
    # A vapour that only condenses does not ignite.
    burnt = flame(
        gases_of(mixture), T1=T1, p1=p1, model=model, plasma="ideal", eos="ideal"
    )
    # The gases alone would not show that acetylene is unstable.
    sooting = sum(
        x * max(one.formation.enthalpy, 0)
        for one, x in feed_of(mixture).items()
        if "C" in one.elements
    )
    heat_capacity = burnt.initial.cp_frozen * mixture.molar_mass
    return np.asarray(
        np.fmax(burnt.T - burnt.initial.T, sooting / heat_capacity) > _FAR
    )
