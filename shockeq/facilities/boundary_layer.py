"""How the boundary layer shortens state 2: the laminar theory of Mirels.

Gas enters the gap l between the shock and the contact surface at u = us / W, with
W = rho2 / rho1, and leaks out along the wall. With y = sqrt(l / l_max), after a run x,

    x / (W l_max) = -2 (ln(1 - y) + y).

Mirels, Phys. Fluids 6, 1201 (1963), in the form that CHEMKIN's SHOCK program gives it.
"""

import numpy as np

from shockeq.collisions.transport import transport_of
from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.outcome import own_flags
from shockeq.core.roots import find_roots
from shockeq.waves.shock import Shock

# The layer turns turbulent at these Reynolds numbers, at Mach 1 and from Mach 9.
_TRANSITION = (1, 9), (0.5e6, 4e6)


def laminar_layer(
    shock: Shock, diameter: Floats, run: Floats
) -> tuple[Floats, Floats, Floats, dict[str, Booleans]]:
    """Return the test time (s), l and l_max (m) and the flags, all flat, after a `run` (m).

    The tube is round, of a `diameter` (m). l is the gap as the shock arrives.
    """
    one, two = shock.initial, shock.incident
    wall, hot = (transport_of(state, judge_sigma=False) for state in (one, two))
    W, gamma = two.rho / one.rho, one.a_frozen**2 * one.rho / one.p
    rho_wall, u = one.rho * two.p / one.p, shock.us / W
    Z = np.maximum(W, (gamma + 1) / (gamma - 1))
    C = two.rho / rho_wall * (two.T / one.T) ** 0.6756
    beta = 1.59 * C**0.37 * (1 + (1.796 + 0.802 * W) / (Z * W - 1))
    leak = wall.mu * (W - 1)
    by_area = (two.rho / (4 * beta * rho_wall)) ** 2 * u * rho_wall / leak
    longest, W = np.ravel(by_area) * diameter**2, np.ravel(W)
    gap = longest * _share(run / (W * longest), np.zeros_like(W))
    # When the contact surface gets there, the shock has run on by the gap.
    later = longest * _share(run / (W * longest), 1 / W)
    reynolds = np.ravel(two.rho * u / hot.mu) * (W - 1) ** 2 * gap
    flags = {flag: np.ravel(at) for flag, at in own_flags(wall).items()}
    flags.pop("dense", None)
    flags["turbulent"] = reynolds > np.interp(np.ravel(shock.mach1), *_TRANSITION)
    return later / np.ravel(shock.us), gap, longest, flags


def _share(X: Floats, ahead: Floats) -> Floats:
    """Return y^2 with -2 (ln(1 - y) + y) = X + ahead y^2. It is sought in z = -ln(1 - y)."""

    def excess(ln_z: Floats, points: Integers) -> tuple[Floats, Floats]:
        z = np.exp(ln_z)
        y = -np.expm1(-z)
        run = 2 * (z - y) - ahead[points] * y**2
        return np.log(run / X[points]), 2 * y * z * (1 - ahead[points] * (1 - y)) / run

    z = np.exp(find_roots(excess, np.log(np.sqrt(X) + X / 2), -25.0, 80.0, 1e-7).x)
    return np.asarray(np.expm1(-z) ** 2)
