"""First temperatures for many states that are given by h, u, s or rho.

A lattice is solved at known temperatures, and read backwards. It then also gives each
point the composition to start from.
"""

from collections.abc import Callable

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import T_MAX, T_MIN
from shockeq.equilibrium.at_temperature import equilibrium_at
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.sweeps.batches import WEIGHT_OF_T, Nodes
from shockeq.equilibrium.sweeps.lattice import Lattice

_LADDER = np.geomspace(T_MIN, T_MAX, 36)
_PARTS = 8  # of a step, in the table that is read

# A quantity that rises with T.
Rising = Callable[[Properties], Floats]


def first_temperatures(
    gas: Gas, rising: Rising, target: Floats, held: str, value: Floats
) -> tuple[Floats, Nodes]:
    """Return about the T (K) at which a quantity meets its `target`, and the lattice."""
    ends = _range(gas, rising, target, held, value)
    nodes = Nodes.of(gas, ends, held, value, len(target))
    first = _read_backwards(nodes.lattice, rising(nodes.state), target, np.log(value))
    return np.exp(first / WEIGHT_OF_T).clip(T_MIN, T_MAX), nodes


def _range(
    gas: Gas, rising: Rising, target: Floats, held: str, value: Floats
) -> Floats:
    """Return two temperatures (K) between which the answers should lie."""
    values = np.repeat([value.min(), value.max()], len(_LADDER))
    problem = Problem.of(gas, np.tile(_LADDER, 2), held, values)
    rungs = rising(equilibrium_at(problem, rough=0.05).state).reshape(2, -1)
    below = np.flatnonzero((rungs <= target.min()).all(axis=0))
    short = np.flatnonzero(~(rungs >= target.max()).all(axis=0))
    above = min(short.max(initial=0) + 1, len(_LADDER) - 1)
    return np.asarray(_LADDER[[min(below.max(initial=0), above - 1), above]])


def _read_backwards(
    lattice: Lattice, at_nodes: Floats, target: Floats, second: Floats
) -> Floats:
    """Return the first coordinate at which a rising quantity meets its target."""
    (table,) = lattice.refined(at_nodes[None], lattice.divided(_PARTS))
    # It is read from the hot end, as a search from there would be. Below a gap, a real
    # gas's equations may rise again. A polynomial's swing at a kink becomes flat too.
    table[np.isnan(table)] = np.fmin.reduce(table, axis=None, initial=target.min()) - 1
    table = np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1]
    (width, height), flat = table.shape, table.ravel()
    along = _PARTS * lattice.in_steps(1, second)
    column = np.minimum(along.astype(np.intp), width - 3)
    along -= column

    def between_columns(places: Integers) -> Floats:
        left = flat.take(places)
        return np.asarray(left + along * (flat[height:].take(places) - left))

    # The last row below the target, a binary digit at a time.
    bottom = column * height
    below, top = bottom.copy(), bottom + (height - 3)
    for digit in reversed(range(height.bit_length())):
        trial = np.minimum(below + 2**digit, top)
        below += (trial - below) * (between_columns(trial) <= target)
    low, high, higher = (between_columns(below + rows) for rows in range(3))
    rise = np.maximum(high - low, 1e-100)
    up = ((target - low) / rise).clip(0, 2)
    # What the straight lines miss of a parabola, in each direction.
    across = np.diff([flat[k * height :].take(below) for k in range(3)], 2, axis=0)[0]
    bulge = up * (1 - up) * (higher - 2 * high + low) + along * (1 - along) * across
    rows = below - bottom + up + (bulge / (2 * rise)).clip(-0.5, 0.5)
    ends = lattice.first[[0, -1]]
    return np.asarray(ends[0] + rows * (np.diff(ends) / (height - 1)))
