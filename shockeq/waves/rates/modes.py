"""The decay of a small departure from chemical equilibrium, as a sum of exponentials.

With the one-way rates r at equilibrium, h = H / RT, and C = Cp / R of the mixture,

    d(dx)/dt = -nu' diag(r) nu (diag(1 / x) + h h' / C) dx,      dT / T = -h . dx / C.

With u = h sqrt(x / C), it is symmetric in y = (1 + u u')^(1/2) dx / sqrt(x).
"""

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.waves.rates.mechanism import Mechanism

# Far from equilibrium the gas is hotter, and so quicker than its last modes.
_MOST_LIFETIMES = 1.5


def decay_time(
    mechanism: Mechanism,
    r: Floats,
    negligible: Floats,
    x: Floats,
    heat: Floats,
    dx: Floats,
    gauges: Floats,
) -> Floats:
    """Return the time (s) until no mode moves any gauge by more than 1.

    Args:
        r: the one-way rates over the concentration, 1/s.
        negligible: a time (s). Where the answer is plainly shorter, it is given as 0.
        x, heat, dx: of the reacting species, by points. `heat` is h / sqrt(C).
        gauges: what a unit of dx adds to each: gauges by species by points.
    """
    nu, size, time = mechanism.nu, len(x), np.zeros(len(negligible))
    pairs = (nu[:, :, None] * nu[:, None]).reshape(len(nu), -1)
    root = np.sqrt(x)
    A = (pairs.T @ r).reshape(size, size, -1)
    A /= root
    A /= root[:, None]
    u = heat * root
    s = np.sqrt(1 + (u * u).sum(axis=0))
    # Twice the rate that would do, so that rounding cannot decide.
    least = 2 * _MOST_LIFETIMES / np.maximum(negligible, 1e-30)
    at = np.flatnonzero(_modes_below(least, A, u / s) != mechanism.conserved)
    u, s, root = u.T[at, :, None], s[at, None, None], root.T[at, None]
    outer = u * u.swapaxes(1, 2) / (1 + s)
    half, inverse = np.eye(size) + outer, np.eye(size) - outer / s
    rates, modes = np.linalg.eigh(half @ A.transpose(2, 0, 1)[at] @ half)
    start = (dx.T[at, None] / root) @ half @ modes
    moved = abs((gauges.transpose(2, 0, 1)[at] * root) @ inverse @ modes * start)
    lifetimes = np.minimum(np.log(moved.max(axis=1, initial=1.0)), _MOST_LIFETIMES)
    times = lifetimes / np.maximum(rates, 1e-16 * rates[:, -1:])
    time[at] = times[:, mechanism.conserved :].max(axis=1)
    return time


@np.errstate(all="ignore")  # a pivot of 0 spoils the count, which only costs time
def _modes_below(rate: Floats, A: Floats, v: Floats) -> Floats:
    """Count the modes slower than `rate`, which costs far less than finding them.

    By Sylvester's law of inertia, they are the negative pivots of A - rate (1 - v v').
    """
    left = rate * v * v[:, None]
    left += A
    for k in range(len(A)):
        left[k, k] -= rate
        column = left[k, k + 1 :] / left[k, k]
        for row, factor in enumerate(column, k + 1):
            left[row, row:] -= factor * left[k, row:]
    return np.asarray(np.heaviside(-left.diagonal(), np.nan).sum(axis=1))
