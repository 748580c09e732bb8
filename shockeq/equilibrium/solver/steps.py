"""One step of the solver: Newton's near the solution, and a guarded one far from it.

With the residuals r of the `balances` and their Jacobian J in the unknowns (y, u),

    J step = r,   and then   ln x_i falls by sum_j nu_ij step_j,  and u by the last.

In cold gas a balance may start out wrong by a factor of e^1000. Its own logarithm is
then nearly linear in its component, but its pull on the other balances is not: their
terms vanish long before the step is over. So only the first part of each residual
goes through the full Jacobian. The rest moves that balance's own component alone.
"""

import numpy as np

from shockeq.core.arrays import Floats, greatest, largest_size
from shockeq.equilibrium.solver.balances import Balances
from shockeq.equilibrium.solver.elimination import solve_linear

# All are natural logarithms of amounts.
_COUPLED_RESIDUAL = 2.0
_LONGEST_COUPLED_STEP = 3.0
_HEADROOM = 1.0

_MOST_SHARERS = 4.0

# With an error below this, a point moves too little to need other components.
NEAR = 0.2


def newton_step(balances: Balances, damping: float) -> tuple[Floats, Floats]:
    """Return how far one step raises ln x and u, and the size of the error before it."""
    basis, residual, alone = balances.basis, balances.residual, None
    if balances.worst <= _COUPLED_RESIDUAL:
        step = balances.step()
    else:
        coupled = np.minimum(
            np.maximum(residual, -_COUPLED_RESIDUAL), _COUPLED_RESIDUAL
        )
        jacobian = balances.jacobian()
        alone = damping * _lone_steps(jacobian[:-1, :-1], (residual - coupled)[:-1])
        step = solve_linear(jacobian, coupled[:, None])[:, 0]
    length = largest_size(step)
    if not greatest(length) <= _LONGEST_COUPLED_STEP:
        step *= _LONGEST_COUPLED_STEP / np.maximum(length, _LONGEST_COUPLED_STEP)
    rise = basis.fall.dot(step)
    if alone is not None:
        # A species too scarce to show in the Jacobian must not leap past all others.
        ln_x, leap = balances.ln_terms[:-1] + rise[:-1], -basis.nu @ alone
        ceiling = np.maximum(ln_x.max(axis=0), 0) + _HEADROOM
        rise[:-1] += leap / np.maximum((leap / (ceiling - ln_x)).max(axis=0), 1)
    return rise, np.maximum(balances.error, length)


def last_step(balances: Balances) -> tuple[Floats, Floats]:
    """Return the rise of ln x and u by a plain step, and its length. Far points stay."""
    length = largest_size(step := balances.step())
    if not (balances.worst < NEAR and greatest(length) < NEAR):
        step[:, np.maximum(balances.error, length) >= NEAR] = 0.0
    return balances.basis.fall.dot(step), length


def _lone_steps(jacobian: Floats, residual: Floats) -> Floats:
    """Return the step that each balance asks of its own component.

    Where several balances would together overshoot, each takes only its share.
    """
    steps = residual / jacobian.diagonal().T
    together = np.add.reduce(jacobian * steps, axis=1)
    # Where a balance asks for nothing, this is NaN or infinite, and its step stays 0.
    return np.asarray(steps / np.fmin(np.fmax(together / residual, 1), _MOST_SHARERS))
