"""Small linear systems, one at each point (the last axis), all eliminated at once.

LAPACK would spend its time in calls, one a point. Pivoting is not needed, as each
component dominates its own balance. The inputs may be overwritten, and any columns of
`right` are its middle axis. A pivot that is not what it should be is replaced, and
the result is then only a direction to search in.
"""

import numpy as np

from shockeq.core.arrays import Booleans, Floats

# Near a solution every pivot is far above this. Far from one, it averts a blow-up.
_SMALLEST_PIVOT = 1e-6


def solve_linear(matrix: Floats, right: Floats) -> Floats:
    """Solve systems whose pivots should be positive, and of the order of 1.

    A negative one is taken at its size. In a large system, several that were taken as all
    but zero would make the result overflow.
    """
    size, both = len(matrix), np.concatenate([matrix, right], axis=1)
    for k in range(size):
        row = both[k, k + 1 :]
        row *= 1 / np.maximum(np.abs(both[k, k]), _SMALLEST_PIVOT)
        if k + 1 < size:
            both[k + 1 :, k + 1 :] -= both[k + 1 :, k, None] * row
    right = both[:, size:]
    for k in range(size - 1, 0, -1):
        right[:k] -= both[:k, k, None] * right[k]
    return right


def eliminate(rows: Floats, count: int) -> Booleans:
    """Eliminate so many unknowns in place, by Crout's method. Tell where no pivot is negative.

    Their rows become those of a triangle with 1 on its diagonal. A negative pivot is taken as
    all but zero, since an unstable trial is best left by a long step.
    """
    for k in range(count):
        if k:
            rows[k:, k] -= np.einsum("ijp,jp->ip", rows[k:, :k], rows[:k, k])
            rows[k, k + 1 :] -= np.einsum("jp,jip->ip", rows[k, :k], rows[:k, k + 1 :])
        rows[k, k + 1 :] *= 1 / np.maximum(rows[k, k], _SMALLEST_PIVOT)
    if count:
        left, above = rows[count:, :count], rows[:count, count:]
        rows[count:, count:] -= np.einsum("ijp,jkp->ikp", left, above)
    return np.asarray((rows[range(count), range(count)] > 0).all(axis=0))


def solve_symmetric(triangle: Floats, right: Floats, scales: Floats) -> Floats:
    """Solve symmetric systems, given their upper triangles a row after another.

    The pivots are of the order of `scales`, and each has one sign at all points.
    """
    size = len(right)
    starts = [k * size - k * (k - 1) // 2 for k in range(size + 1)]
    rows = [triangle[starts[k] : starts[k + 1]] for k in range(size)]
    floors = scales * _SMALLEST_PIVOT
    for k, row in enumerate(rows):
        beyond = np.maximum if scales[k, 0] > 0 else np.minimum
        scale = 1 / beyond(row[0], floors[k])
        right[k] *= scale
        if k + 1 < size:
            right[k + 1 :] -= row[1:] * right[k]
            factors = row[1:] * scale
            for i, below in enumerate(rows[k + 1 :]):
                below -= row[1 + i] * factors[i:]
            rows[k] = factors
    for k in reversed(range(size - 1)):
        right[k] -= np.einsum("ip,ip->p", rows[k], right[k + 1 :])
    return right
