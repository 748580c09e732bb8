"""Small symmetric positive systems, one at each point (the last axis), all at once."""

import numpy as np

from shockeq.core.arrays import Floats


def factorize(matrix: Floats) -> Floats:
    """Put Cholesky's L in the lower triangle, in place, and return it.

    Any further rows, below the square, are right sides b. They become L^-1 b.
    """
    for k in range(matrix.shape[1]):
        column = matrix[k:, k]
        if k:
            column -= np.einsum("ijp,jp->ip", matrix[k:, :k], matrix[k, :k])
        column /= np.sqrt(column[0])
    return matrix


def back_substituted(factors: Floats, y: Floats) -> Floats:
    """Return L^-T y."""
    size, x = len(y), y.copy()
    for k in reversed(range(size)):
        x[k] -= np.einsum("ip,ip->p", factors[k + 1 : size, k], x[k + 1 :])
        x[k] /= factors[k, k]
    return x
