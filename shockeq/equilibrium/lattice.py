"""A coarse, even grid laid over many points, to interpolate their starts from."""

import numpy as np

from shockeq.arrays import Floats, Integers

# With fewer points than this, solving a lattice first does not pay.
WORTH_A_LATTICE = 1500
_POINTS_A_NODE = 50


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
        cells = np.maximum(np.ceil(spans / step), 2).astype(np.intp)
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

    def refined(self, values: Floats) -> Floats:
        """Return `values` at the nodes (the last axis) and halfway, for `interpolate`."""
        table = values.reshape(len(values), -1, self._width)
        table = _halved(_halved(table.swapaxes(1, 2)).swapaxes(1, 2))
        return table.reshape(len(values), -1)

    def interpolate(self, refined: Floats, points: Integers) -> Floats:
        """Return some rows of `refined` values at some points."""
        down, along = 2 * self._down[points], 2 * self._along[points]
        width = 2 * self._width - 1
        row, column = np.floor(down), np.floor(along)
        corner = (row * width + column).astype(np.intp)
        a, b, c, d = (
            refined.take(corner + offset, axis=-1)
            for offset in (0, 1, width, width + 1)
        )
        along -= column
        return _between(_between(a, b, along), _between(c, d, along), down - row)


def _between(start: Floats, end: Floats, share: Floats) -> Floats:
    """Return the point that is `share` of the way, in the memory of `end`."""
    end -= start
    end *= share
    end += start
    return end


def _halved(values: Floats) -> Floats:
    """Put a value between each two of the last axis: by cubics, at the ends parabolas."""
    bends = np.diff(values, 2)
    bends = np.concatenate([bends[..., :1], bends, bends[..., -1:]], axis=-1)
    centred = values / 2 - bends / 16
    result = np.empty((*values.shape[:-1], 2 * values.shape[-1] - 1))
    result[..., ::2], result[..., 1::2] = values, centred[..., :-1] + centred[..., 1:]
    return result
