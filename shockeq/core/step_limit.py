"""A limit on Newton's steps, where a second unknown rules out a strict bracket."""

import numpy as np

from shockeq.core.arrays import Floats, Integers

_LONGEST = 1.0
# A turn halves the reach, and two steps onward must not quite undo that.
_GROWTH = 1.4


class StepLimit:
    """How far each point may step. A point that turns back has passed its root."""

    def __init__(self, count: int) -> None:
        self._reach = np.full(count, _LONGEST)
        self._last = np.zeros(count)

    def __call__(self, step: Floats, size: Floats, points: Integers) -> Floats:
        """Return `step`, cut to the reach. `size` is that of the step in all unknowns."""
        last = self._last[points]
        onward = np.minimum(_GROWTH * self._reach[points], _LONGEST)
        reach = np.where(step * last < 0, np.abs(last) / 2, onward)
        self._reach[points] = reach
        self._last[points] = np.sign(step) * np.minimum(size, reach)
        return np.clip(step, -reach, reach)
