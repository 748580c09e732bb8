"""Every bound and quasi-bound level of a diatomic molecule, from its constants.

The term formulas are those of Herzberg, Spectra of Diatomic Molecules, chapters III
and V. Energies are in J.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import WAVENUMBER
from shockeq.library.records import Diatomic, DiatomicState
from shockeq.thermo.levels.rydberg import highest_energy

# The most that a well is assumed to hold, where nothing says where it ends.
_DEEPEST_UNKNOWN_WELL = 15_000 * WAVENUMBER
# No real molecule comes near these. They bound the work that a wrong file can cause.
_MOST_V = 1000
_MOST_N = 3000


@dataclass(frozen=True)
class Well:
    """An electronic state with its unknown constants filled in, by Herzberg's names."""

    state: DiatomicState
    bottom: float  # above the ground state's v = 0
    depth: float
    we: float
    wexe: float
    Be: float
    alpha_e: float
    stretching: float  # De / Be

    @property
    def T0(self) -> float:
        """The energy (J) of the state's v = 0, above the ground state's."""
        return max(self.bottom + _zero_point(self.state), 0.0)

    @property
    def B0(self) -> float:
        """The rotational constant of v = 0."""
        return self.Be - self.alpha_e / 2

    @property
    def series_limit(self) -> int:
        """The last v of a Morse oscillator, or of the well where there is no such v."""
        last = self.depth / self.we
        if self.wexe > 0:
            last = self.we / (2 * self.wexe) - 0.5
        return int(np.clip(last, 0, _MOST_V))

    def B(self, v: Floats) -> Floats:
        """Return the rotational constants of some v."""
        half = v + 0.5
        return self.Be + half * (half * (self.state.gamma_e or 0.0) - self.alpha_e)

    def morse_levels(self, v: Floats) -> Floats:
        """Return G(v) - G(0), with no term beyond wexe."""
        return v * (self.we - self.wexe * (v + 1))


class Ladder(NamedTuple):
    """Some levels, each of the electronic state with the index `state`.

    `branch` is the 1 or 2 of F1 or F2 in a split doublet. Elsewhere it is 0,
    and J stands for N.
    """

    state: Integers
    branch: Integers
    energies: Floats
    weights: Floats
    v: Floats
    J: Floats


def diatomic_levels(molecule: Diatomic, charge: int, cutoff: float) -> Ladder:
    """Return the levels of all states, from the lowest up to each centrifugal barrier.

    Rydberg states diverge as an atom's do. Where the ionization energy is known, they
    are cut off at the same effective quantum number.
    """
    top = highest_energy(molecule.ionization_energy, charge, cutoff)
    sigma = molecule.symmetry_number
    ladders = [
        ladder
        for index, well in enumerate(wells_of(molecule))
        for ladder in _ladders(index, well, sigma, top if index else np.inf)
    ]
    whole = Ladder(*map(np.concatenate, zip(*ladders, strict=True)))
    return whole._replace(energies=whole.energies - whole.energies.min())


@lru_cache(maxsize=256)
def wells_of(molecule: Diatomic) -> tuple[Well, ...]:
    """Return the states with all their constants. A missing we or Be is the lower state's."""
    below = molecule.states[0]
    origin = _zero_point(below)
    wells = []
    for state in molecule.states:
        if state.we is None:
            state = replace(
                state, we=below.we, wexe=below.wexe, weye=below.weye, weze=below.weze
            )
        if state.Be is None:
            state = replace(
                state, Be=below.Be, alpha_e=below.alpha_e, gamma_e=below.gamma_e
            )
        wells.append(_well(state, origin, molecule.dissociation_energy))
        below = state
    return tuple(wells)


def _zero_point(state: DiatomicState) -> float:
    """Return G(0), the zero-point energy (J) of a state."""
    return (state.we or 0) / 2 - (state.wexe or 0) / 4 + (state.weye or 0) / 8


def _well(state: DiatomicState, origin: float, ground_limit: float) -> Well:
    we, Be = state.we, state.Be
    assert we is not None and Be is not None
    zero_point = _zero_point(state)
    bottom = state.T0 - zero_point if state.T0 is not None else (state.Te or 0) - origin
    depth = (state.limit or ground_limit) - bottom
    if depth <= zero_point:
        morse_depth = we**2 / (4 * state.wexe) if state.wexe else np.inf
        depth = min(abs(morse_depth), _DEEPEST_UNKNOWN_WELL)
    # Unknown constants take the values of a Morse curve (Pekeris's and Kratzer's).
    wexe = state.wexe if state.wexe is not None else we**2 / (4 * max(depth, we))
    alpha = state.alpha_e
    if alpha is None:
        alpha = 6 * Be**2 / we * max(np.sqrt(max(wexe, 0) / Be) - 1, 0)
    De = state.De if state.De is not None else 4 * Be**3 / we**2
    return Well(state, bottom, depth, we, wexe, Be, alpha, De / Be)


def _ladders(
    index: int, well: Well, symmetry_number: int, top: float
) -> Iterator[Ladder]:
    """Yield the levels of one state below `top`, a spin component at a time."""
    state = well.state
    G, B = _vibrational_levels(well)
    N, barrier = _barriers(well)
    x = N * (N + 1)
    # This form of B x - D x^2 does not turn over at high N.
    unsplit = G + B * (x / (1 + x * well.stretching) - state.Lambda**2)
    bound = unsplit < np.minimum(barrier, top - well.bottom)
    nuclear = np.full(len(N), 1 / symmetry_number)
    if state.even_odd_weights:
        nuclear = np.where(N % 2, state.even_odd_weights[1], state.even_odd_weights[0])
    for spin, shift, degeneracy in _spin_components(state, B, N):
        weights = np.broadcast_to(degeneracy * nuclear, bound.shape)
        kept = bound & (weights > 0)
        v, place = np.nonzero(kept)
        J = N[place] + spin
        # In a regular doublet the lone lowest J continues the lower ladder.
        lower = (spin > 0) | ((J < state.Lambda) & ((state.A or 0) > 2 * well.Be))
        branch = np.where(lower, 1, 2) * bool(spin)
        energies = (well.bottom + unsplit + shift)[kept]
        of = np.full(len(v), index)
        yield Ladder(of, branch, energies, weights[kept], v.astype(float), J)


def _vibrational_levels(well: Well) -> tuple[Floats, Floats]:
    """Return G(v) and B(v), as columns, until G reaches the limit or turns over."""
    v, higher = np.arange(float(_MOST_V)), [well.state.weze or 0, well.state.weye or 0]
    G, B = np.polyval(np.array([*higher, -well.wexe, well.we, 0]), v + 0.5), well.B(v)
    real = (well.depth > G) & (np.diff(G, prepend=0.0) > 0) & (B > 0)
    real[0] = True
    kept = np.logical_and.accumulate(real)
    return G[kept, None], B[kept, None]


def _barriers(well: Well) -> tuple[Floats, Floats]:
    """Return each N that leaves a well, and the top of its centrifugal barrier.

    With r in units of re, the curve is D (1 - e)^2 + Be x / r^2, where
    e = exp(-a (r - 1)) and x = N (N + 1). It has a top at r where
    Be x = D a r^3 e (1 - e).
    """
    we, Be, D = well.we, well.Be, well.depth
    a = we / (2 * np.sqrt(Be * D))
    r = 1 + np.geomspace(40, 0.3, 400) / a
    e = np.exp(-a * (r - 1))
    x = D * a * r**3 * e * (1 - e) / Be
    heights = D * (1 - e) ** 2 + Be * x / r**2
    tops = slice(np.argmax(x) + 1)
    last_N = min(np.sqrt(x.max() + 0.25) - 0.5, _MOST_N)
    N = np.arange(well.state.Lambda, int(last_N) + 1, dtype=float)
    return N, np.interp(N * (N + 1), x[tops], heights[tops])


def _spin_components(
    state: DiatomicState, B: Floats, N: Floats
) -> Iterator[tuple[float, Floats | float, Floats]]:
    """Yield J - N, the shift from the spinless rotor and the degeneracy of each.

    Doublets with a known A follow Hill and Van Vleck. Other multiplets are not split.
    """
    L = state.Lambda
    if not (state.A and state.multiplicity == 2 and L):
        yield 0.0, 0.0, state.g * (2 * N + 1)
        return
    Y = state.A / B
    for spin in (0.5, -0.5):
        J = N + spin
        root = np.sqrt(4 * ((J + 0.5) ** 2 - L**2) + (Y - 2) ** 2 * L**2)
        # The lowest J has one level only, whose side depends on the sign of Y - 2.
        root = np.where(J < L, (2 - Y) * L, root)
        shift = B * ((J + 0.5) ** 2 - spin * root - N * (N + 1))
        yield spin, shift, state.g * (J + 0.5)
