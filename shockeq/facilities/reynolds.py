"""The unit Reynolds number of a test flow."""

from shockeq.core.arrays import Floats, frozen
from shockeq.equilibrium.state import State


def unit_reynolds(state: State, v: Floats) -> Floats:
    """Return rho v / mu (1/m) of a state that moves at v (m/s)."""
    from shockeq.collisions.transport import transport  # it loads the collision data

    return frozen(state.rho * v / transport(state).mu)
