"""How the solver spends its steps among many points, and when it has its answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans
from shockeq.equilibrium.solver.balances import Balances

# The error from which a last step is taken. Convergence is quadratic, so the balances are
# then met to its square.
EXACT, CLOSE = 1e-10, 1e-6

_UNDAMPED_ROUNDS, _LENIENT_ROUNDS = 12, 6
# The calls of one step cost as much as its arithmetic at about so many points.
_OVERHEAD = 400


class Tolerance(NamedTuple):
    """The error before the last step with which a point is let go.

    Attributes:
        settled: that of an answer.
        rough: a larger one, for a search that will ask again nearby. Or 0.
    """

    settled: float
    rough: float = 0.0


STRICT = Tolerance(EXACT)


@dataclass(frozen=True)
class Schedule:
    """When a group's turn ends, and when its points are given up.

    Attributes:
        far_share: the share of a group that may be far off without ending its turn.
    """

    most_rounds: int
    far_share: float
    steps_a_turn: int = 5

    def rounds(self, tolerance: Tolerance) -> Iterator[tuple[Tolerance, float]]:
        """Yield the tolerance and the damping of each round.

        A slow point may be swinging, which short steps stop. Or it may look nearly met
        while it has far to go, and so it is no longer let off early.
        """
        for count in range(1, self.most_rounds + 1):
            damping = min(1.0, _UNDAMPED_ROUNDS / count)
            yield tolerance if count <= _LENIENT_ROUNDS else STRICT, damping

    def time_to_finish(
        self, balances: Balances, tolerance: Tolerance, steps_left: int
    ) -> bool:
        """Tell whether enough points meet their balances. A few can wait for a round."""
        count, most = len(balances.error), max(tolerance)
        may_wait = max((count - _OVERHEAD) // 4, 0) if steps_left else count - 1
        if balances.worst < most or not may_wait:
            return balances.worst < most
        return bool(count - np.count_nonzero(balances.error < most) <= may_wait)

    def time_to_regroup(self, far: Booleans) -> bool:
        """Tell whether too many points are far off to go on with these components."""
        return bool(np.count_nonzero(far) > self.far_share * len(far))


FROM_A_GUESS = Schedule(most_rounds=12, far_share=1 / 8)
FROM_SCRATCH = Schedule(most_rounds=200, far_share=0.0)
# For equations that may have no solution, and have a surer way to fall back on.
FOR_A_WHILE = Schedule(most_rounds=24, far_share=0.0)
