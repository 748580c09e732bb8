"""A coarse, even grid laid over many points, to interpolate their starts from."""

import numpy as np

from shockeq.arrays import Floats, Integers

# With fewer points than this, solving a lattice first does not pay.
WORTH_A_LATTICE = 1500
_POINTS_A_NODE = 60


class Lattice:
    """Nodes that span some points in two coordinates, with the same step in each.

    Attributes:
        first, second: the coordinates of the nodes.
    """

    def __init__(self, first: Floats, second: Floats, finest: float) -> None:
        """Take the points, and the step below which nothing is gained."""
        lows = np.array([first.min(), second.min()])
        spans = np.array([first.max(), second.max()]) - lows
        most = len(first) / _POINTS_A_NODE
        step = max(finest, np.sqrt(spans.prod() / most), spans.max() / most)
        cells = np.maximum(np.ceil(spans / step), 1).astype(np.intp)
        self._steps = spans / cells
        across, along = (
            low + one * np.arange(count + 1)
            for low, one, count in zip(lows, self._steps, cells, strict=True)
        )
        self.first = across.repeat(len(along))
        self.second = np.tile(along, len(across))
        self._width = len(along)
        # Just short of the last node, so that every point is inside a cell.
        scales = cells * (1 - 1e-9) / np.maximum(spans, 1e-300)
        self._down = (first - lows[0]) * scales[0]
        self._along = (second - lows[1]) * scales[1]

    def nearest(self) -> Integers:
        """Return the node that is nearest to each point."""
        nodes = np.rint(self._down) * self._width + np.rint(self._along)
        return np.asarray(nodes.astype(np.intp))

    def interpolate(self, values: Floats, points: Integers) -> Floats:
        """Return `values`, which have the nodes on their last axis, at some points."""
        down, along = self._down[points], self._along[points]
        row, column = np.floor(down), np.floor(along)
        corner = (row * self._width + column).astype(np.intp)
        a, b, c, d = (
            values.take(corner + offset, axis=-1)
            for offset in (0, 1, self._width, self._width + 1)
        )
        along -= column
        a += along * (b - a)
        c += along * (d - c)
        return np.asarray(a + (down - row) * (c - a))
