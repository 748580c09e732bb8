"""What a shock does to a gas that could burn, in the moment before it does."""

import numpy as np

from shockeq.equilibrium.state import State
from shockeq.library.mixtures.mixture import Mixture, contents_of, one_of_pool
from shockeq.waves.flame import flame
from shockeq.waves.shock import Shock, normal_shock

# A fill is far from equilibrium if reacting would warm it by this. Mars's CO gives 4 K.
_FAR = 10.0  # K


def telling_points(mixture: Mixture, shock: Shock) -> list[int]:
    """Return a good one of a row of shocks, and of a pooled mixture its extremes too."""
    merit = 2 * shock.reflected.solved + (shock.mach1 > 1)
    points = [merit.argmax()]
    if (feeds := contents_of(mixture).feeds) is not None:
        shares = np.vstack([feeds, feeds.prod(axis=0)]) * (merit > 0)
        points += [*shares.argmax(axis=1)]
    return [int(point) for point in dict.fromkeys(points)]


def before_ignition(
    mixture: Mixture, shock: Shock, point: int, model: str, eos: str
) -> State | None:
    """Return the frozen state 5 of one of a row of shocks, if its fill could ignite."""
    mixture = one_of_pool(mixture, point)
    T1, p1, us = shock.initial.T[point], shock.initial.p[point], shock.us[point]
    if not (np.isfinite(p1 * us) and can_ignite(mixture, T1, p1, model)):
        return None
    frozen = normal_shock(
        mixture, T1=T1, p1=p1, us=us, gas="frozen", model=model, eos=eos
    )
    return frozen.reflected if frozen.solved else None


def can_ignite(mixture: Mixture, T1: float, p1: float, model: str) -> bool:
    """Tell whether a fill at K and Pa would warm, by burning or by falling apart to soot."""
    burnt = flame(mixture, T1=T1, p1=p1, model=model)
    # The gases alone would not show that acetylene is unstable.
    sooting = sum(
        x * max(one.formation.enthalpy, 0)
        for one, x in contents_of(mixture).fed
        if "C" in one.elements
    )
    heat_capacity = burnt.initial.cp_frozen * mixture.molar_mass
    return bool(np.fmax(burnt.T - T1, sooting / heat_capacity) > _FAR)
