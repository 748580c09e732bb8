"""A coarse, even grid laid over many points, to interpolate their starts from.

Polynomials carry values from its nodes to a finer grid. Where the points themselves
are a grid, it is theirs. Otherwise it has a third of the step, and straight lines do the rest.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import distinct, even_parts

# With fewer points than this, solving a lattice first does not pay.
WORTH_A_LATTICE = 1500
_POINTS_A_NODE = 24
_LONGEST_AXIS = 4096
# Polynomials through many nodes swing if the step is longer than this.
_SHORT_STEP = 1.0
_NODES_A_POLYNOMIAL = 14
_PARTS = 3
_NODES_A_ROW, _LEAST_STRIDE, _SMOOTH = 300, 8, 0.01


class Coordinate(NamedTuple):
    """That of many points: its `few` values, and each point's place if they repeat."""

    few: Floats
    places: Integers | None

    @classmethod
    def logarithm(cls, values: Floats, weight: float = 1.0) -> "Coordinate":
        """Return a weighted logarithm."""
        few, places = distinct(values)
        return cls(weight * np.log(few), places)

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return at each point what is given for the `few`."""
        return values if self.places is None else values.take(self.places)


class Lattice:
    """Nodes that span a rectangle, with about the same step in its two coordinates.

    Attributes:
        first, second: the coordinates of the nodes.
        shape: how many there are along each.
    """

    def __init__(
        self, first: Floats, second: Floats, count: int, finest: float
    ) -> None:
        """Take the coordinates to span, the number of points, and the least step that gains."""
        self._lows = np.array([first.min(), second.min()])
        spans = np.array([first.max(), second.max()]) - self._lows
        most = count / _POINTS_A_NODE
        step = max(finest, np.sqrt(spans.prod() / most), spans.max() / most)
        even = np.maximum(np.ceil(spans / step), 1)
        # A short axis needs more cells than that, to carry a polynomial of some degree.
        wanted = np.minimum(np.ceil(7 * np.cbrt(spans)), most // even[::-1])
        cells = np.maximum(even, wanted).astype(np.intp)
        self.shape: list[int] = (cells + 1).tolist()
        self._order = _NODES_A_POLYNOMIAL if step < _SHORT_STEP else 4
        nodes = np.indices(self.shape).reshape(2, -1).T
        self.first, self.second = (self._lows + nodes * spans / cells).T
        self._scales = cells / np.maximum(spans, 1e-200)

    def divided(self, parts: int) -> list[Floats]:
        """Return the axes of a grid that has so many parts to a step, in steps."""
        return [np.arange(parts * (nodes - 1) + 1) / parts for nodes in self.shape]

    def in_steps(self, axis: int, values: Floats) -> Floats:
        """Return a coordinate in steps. It stops short of the last node, to be in a cell."""
        steps = (values - self._lows[axis]) * self._scales[axis]
        return np.asarray(steps.clip(0, (self.shape[axis] - 1) * (1 - 1e-12)))

    def refined(self, values: Floats, axes: Sequence[Floats]) -> Floats:
        """Return rows of `values` at the nodes as tables, by the second and the first axis."""
        table = _resampled(values.reshape(-1, *self.shape), axes[1], self._order)
        return _resampled(table.swapaxes(1, 2), axes[0], self._order)


class Placement:
    """Some points on a lattice.

    Attributes:
        nearest: the node that is nearest to each.
    """

    def __init__(self, lattice: Lattice, first: Coordinate, second: Coordinate) -> None:
        rows, columns = lattice.in_steps(0, first.few), lattice.in_steps(1, second.few)
        row, column = (np.rint(steps).astype(np.intp) for steps in (rows, columns))
        self.nearest: Integers = first.spread(row * lattice.shape[1]) + second.spread(
            column
        )
        self._lattice, self._places = lattice, None
        sizes = len(rows), len(columns)
        if max(sizes) <= _LONGEST_AXIS and sizes[0] * sizes[1] <= 2 * len(self.nearest):
            self._axes = [rows, columns]
            self._places = first.spread(np.arange(sizes[0]))
            self._places += second.spread(np.arange(sizes[1]) * sizes[0])
        else:
            self._axes = lattice.divided(_PARTS)
            self._down, self._along = (
                first.spread(_PARTS * rows),
                second.spread(_PARTS * columns),
            )

    def refined(self, values: Floats) -> Floats:
        """Return rows of `values` at the nodes as rows on the finer grid."""
        return self._lattice.refined(values, self._axes).reshape(len(values), -1)

    def interpolate(self, refined: Sequence[Floats], points: Integers) -> Floats:
        """Return some of the `refined` rows at some points."""

        def at(places: Integers, offset: int = 0) -> Floats:
            values = np.empty((len(refined), len(places)))
            for row, its in zip(refined, values, strict=True):
                row[offset:].take(places, out=its, mode="clip")
            return values

        if self._places is not None:
            return at(self._places[points])
        down, along = self._down[points], self._along[points]
        row, column, height = np.floor(down), np.floor(along), len(self._axes[0])
        corner = (column * height + row).astype(np.intp)
        a, b, c, d = (at(corner, offset) for offset in (0, 1, height, height + 1))
        down -= row
        return _between(_between(a, b, down), _between(c, d, down), along - column)


class Row(NamedTuple):
    """Evenly spaced `nodes` among many points, of which the `smooth` ones lie between them."""

    nodes: Integers
    smooth: Booleans

    @classmethod
    def of(cls, coordinates: Floats) -> "Row | None":
        """Return the row of points at some logarithms (rows), if most of them are a sweep."""
        if (count := coordinates.shape[1]) < WORTH_A_LATTICE:
            return None
        nodes = np.arange(0, count, max(count // _NODES_A_ROW, _LEAST_STRIDE))
        misses = cls(nodes, np.ones(count, bool)).between(coordinates[:, nodes])
        smooth = np.abs(misses - coordinates).max(axis=0) < _SMOOTH
        return cls(nodes, smooth) if smooth.mean() > 0.5 else None

    def between(self, values: Floats) -> Floats:
        """Return rows of `values` at the nodes at all the points. Those not smooth get NaN."""
        result = _resampled(values, np.arange(len(self.smooth)) / self.nodes[1], 6)
        result[:, ~self.smooth] = np.nan
        return result


def _between(start: Floats, end: Floats, share: Floats) -> Floats:
    """Return the point that is `share` of the way, in the memory of `end`."""
    end -= start
    end *= share
    end += start
    return end


def _resampled(values: Floats, positions: Floats, order: int) -> Floats:
    """Return `values` at `positions` on their last axis, by Lagrange's polynomials.

    Each goes through the `order` nearest nodes.
    """
    flat = values.reshape(-1, values.shape[-1])
    nodes = np.arange(min(order, flat.shape[1]))
    first = (positions.astype(np.intp) - (len(nodes) - 1) // 2).clip(
        0, flat.shape[1] - len(nodes)
    )
    distances = positions - first - nodes[:, None]
    weights = [
        distances[nodes != k].prod(axis=0) / (k - nodes[nodes != k]).prod()
        for k in nodes
    ]
    result = np.empty((len(flat), len(positions)))
    # Neighbouring positions need few nodes, which keeps each matrix small.
    for part in even_parts(len(positions), 128):
        own, run = first[part], slice(part[0], part[-1] + 1)
        matrix = np.zeros((own.max() - own.min() + len(nodes), len(part)))
        matrix[own - own.min() + nodes[:, None], part - part[0]] = [
            w[run] for w in weights
        ]
        np.matmul(flat[:, own.min() :][:, : len(matrix)], matrix, out=result[:, run])
    return result.reshape(*values.shape[:-1], -1)
