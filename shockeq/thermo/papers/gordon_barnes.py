"""Gordon and Barnes's series (J. Chem. Phys. 1, 297), and the sum that it stands for.

Their Eqs. 9 and 11 for S and C are the derivatives of Eq. 6, and their tables are
the `vibrational_moments`; both are computed here. Their D is our -De.
"""

from collections.abc import Callable
from math import comb

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.library.records import Diatomic
from shockeq.thermo.jets import Jet, boltzmann_sum, exp, log, where
from shockeq.thermo.levels.diatomics import Well, wells_of
from shockeq.thermo.papers.factors import (
    Factors,
    before_B_collapses,
    capped_stretching,
    ground_term,
    ln_oscillator,
)

# The Q of a state without its degeneracy, given whether J is half-integral.
_Ladder = Callable[[Well, Jet, bool], Jet]

_SMALL_W = 0.6
_FIRST_TERMS = 11
_GREGORY = (1 / 2, -1 / 12, 1 / 24, -19 / 720, 3 / 160)


def series(molecule: Diatomic, kT: Jet) -> Factors:
    """Return Q by Gordon and Barnes's series: Eq. 6, or 17 for 3-Sigma and 26 for 2-Pi."""
    return _molecule(molecule, kT, _series)


def exact(molecule: Diatomic, kT: Jet) -> Factors:
    """Return Q as Gordon and Barnes call it exact: Eq. 4, 16 or 25, summed over v."""
    return _molecule(molecule, kT, _sum_over_v)


def _series(well: Well, kT: Jet, half_integral: bool) -> Jet:
    """Return the Q of one state without its degeneracy, by the series."""
    Q_V, mean_v, mean_v2 = vibrational_moments(well, kT)
    B0, B1, B2 = map(float, well.B(np.arange(3.0)))
    beta_2 = -(B2 - 2 * B1 + B0) / (2 * B0)
    beta_1 = (B0 - B1) / B0 - beta_2
    beta_2 += beta_1**2
    q = kT / B0
    d, rest = _small_terms(well, q, B0, _distortion(well, 0.0), half_integral)
    return Q_V * q * exp(beta_1 * mean_v + beta_2 * mean_v2 + d + 2.5 * d * d + rest)


def _sum_over_v(well: Well, kT: Jet, half_integral: bool) -> Jet:
    """Return the Q of one state without its degeneracy, as a sum over v."""
    v = np.arange(well.series_limit + 1.0)
    B = well.B(v)
    kept = before_B_collapses(B)
    v, B = v[kept, None], B[kept, None]
    q = kT / B
    d, rest = _small_terms(well, q, B, _distortion(well, v), half_integral)
    return (exp(-well.morse_levels(v) / kT) * q * (1 + d + 3 * d * d + rest)).sum()


def _distortion(well: Well, v: Floats | float) -> Floats | float:
    return well.stretching * well.Be + (well.state.beta_e or 0.0) * (v + 0.5)


def _small_terms(
    well: Well, q: Jet, B: Floats | float, D: Floats | float, half_integral: bool
) -> tuple[Jet, Jet]:
    """Return d, and the other small terms of Q_R over q."""
    d = capped_stretching(2 * D / B * q)
    f = -6 * (well.state.He or 0.0) / B * q * q
    if not half_integral:
        return d, 1 / (12 * q) + f
    A, C = well.state.odd_terms or (0.0, 0.0)
    a, c = -A / (2 * B) * (np.pi / q) ** 0.5, -3 * C / (4 * B) * (np.pi * q) ** 0.5
    return d, a + c + f - 1 / (6 * q)


def _molecule(molecule: Diatomic, kT: Jet, ladder: _Ladder) -> Factors:
    """Return the factors of Q, where `ladder` gives the Q of each ground component."""
    wells, sigma = wells_of(molecule), molecule.symmetry_number
    ground, term = wells[0], ground_term(wells)
    state, q = ground.state, kT / ground.B0
    doublet = state.multiplicity == 2 and sum(well.state.g for well in term) == 4
    if doublet and (len(term) == 2 or state.A):
        lowest, whole = _doublet_pi(term, kT, ladder)
    else:
        term = [ground]
        lowest = exp(1 / (4 * q)) * ladder(ground, kT, False)
        whole = state.g * lowest
        if state.multiplicity == state.g == 3:
            whole = lowest * _triplet_sigma(ground, q, kT)
    # Eq. 21 is the first order of this. Eq. 6 itself runs away in a shallow state.
    for well in wells[len(term) :]:
        weight = well.state.g * exp((well.B0 / 4 - well.T0) / kT)
        whole += weight * _sum_over_v(well, kT, False)
    if state.multiplicity == state.g == 3 and sigma == 2:
        whole *= exp(2 / q)  # the lowest level has K = 1
    rot, vib = log(q / sigma), ln_oscillator(ground.we, kT)
    return Factors.of_sums(rot, vib, lowest / sigma, whole / sigma)


def _triplet_sigma(well: Well, q: Jet, kT: Jet) -> Jet:
    """Return Delta, of Eq. 20."""
    plus, minus = well.state.spin_splittings or (0.0, 0.0)
    root = (np.pi / q) ** 0.5
    return (1 + root) * exp(-plus / kT) + 1 + (1 - root) * exp(-minus / kT)


def _doublet_pi(term: list[Well], kT: Jet, ladder: _Ladder) -> tuple[Jet, Jet]:
    """Return the Q of the 1/2 component without its degeneracy, and that of both."""
    half, three_halves = term[0], term[-1]
    separation = three_halves.T0 if len(term) == 2 else half.state.A or 0.0
    lowest_level = min(half.B0, separation + 4 * three_halves.B0)
    q = kT / three_halves.B0
    plus = ladder(half, kT, True)
    minus = ladder(three_halves, kT, True) * (1 - 2 / q * exp(-1 / q))  # no J = 1/2
    both = plus * exp(lowest_level / kT) + minus * exp((lowest_level - separation) / kT)
    return plus * exp(half.B0 / kT), 2 * both


def vibrational_moments(well: Well, kT: Jet) -> tuple[Jet, Jet, Jet]:
    """Return Q_V from the lowest level, the mean of v, and the mean of v^2."""
    v = np.arange(well.series_limit + 1.0)
    sums = [boltzmann_sum(well.morse_levels(v), v**power, kT) for power in range(3)]
    small = well.we / kT.value < _SMALL_W
    if small.any() and len(v) > 2 * _FIRST_TERMS and well.wexe > 1e-4 * well.we:
        pairs = zip(_with_integral(well, kT), sums, strict=True)
        sums = [where(small, by_integral, by_terms) for by_integral, by_terms in pairs]
    return sums[0], sums[1] / sums[0], sums[2] / sums[0]


def _with_integral(well: Well, kT: Jet) -> list[Jet]:
    """Return the sums of v^0, v^1 and v^2 for a small w, by Eqs. 12 to 14.

    The first terms are summed, and the rest is an integral with Gregory's end corrections.
    """
    from scipy.special import dawsn  # slow to import, and seldom needed

    M, N = _FIRST_TERMS, well.series_limit
    # Each difference at an end of the integral is a weighted sum of nearby terms.
    end = [
        sum(c * comb(n, k) * (-1) ** (n - k) for n, c in enumerate(_GREGORY))
        for k in range(len(_GREGORY))
    ]
    near = np.arange(len(end))
    v = np.concatenate([np.arange(M), M + near, N - near]).astype(float)
    weights = np.concatenate([np.ones(M), end, end])

    r2 = well.wexe / kT
    r = r2**0.5
    s = (well.we - well.wexe) / kT / (2 * r)

    def dawson(x: Jet) -> Jet:
        F = dawsn(x.value)
        slope = 1 - 2 * x.value * F
        return x.chain_rule(F, slope, -2 * (F + x.value * slope))

    f_M, f_N = (exp(y * y * r2 - 2 * y * r * s) for y in (M, N))
    I0 = (f_M * dawson(s - M * r) - f_N * dawson(s - N * r)) / r
    I1 = s / r * I0 - (f_M - f_N) / (2 * r2)
    I2 = s / r * I1 - (I0 + M * f_M - N * f_N) / (2 * r2)
    return [
        integral + boltzmann_sum(well.morse_levels(v), weights * v**power, kT)
        for power, integral in enumerate((I0, I1, I2))
    ]
