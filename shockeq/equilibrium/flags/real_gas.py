"""Where the equations of a real gas stop holding: the flag eos-range."""

from itertools import combinations

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.chunks import spread
from shockeq.core.constants import AMAGAT, AVOGADRO
from shockeq.core.errors import warn
from shockeq.equilibrium.flags.major_species import SolvedPoints
from shockeq.equilibrium.nonideal.fluids import Fluids, fluids_of
from shockeq.equilibrium.nonideal.mixing import Blend
from shockeq.equilibrium.nonideal.series import DENSE, has_teqp

_MOST_DOUBT = 0.005  # of the density
# p / n k T of nitrogen and its like departs from 1 by about this for each amagat, and
# attraction adds more below this temperature (K).
_AN_AMAGAT, _ATTRACTIVE = 0.001, 500.0
_BEYOND_DOUBT = 0.01 * AMAGAT


def beyond_equations(state: SolvedPoints) -> Booleans:
    """Return where the density may be wrong by over 0.5 %."""
    if not len(at := np.flatnonzero(state.n > _BEYOND_DOUBT)):
        return np.zeros(len(state.T), dtype=bool)
    fluids = fluids_of(state.species, state.gas.contents.feed)
    x, T, n = state.x[:, at], state.T[at], state.n[at] / AVOGADRO
    blend, points = Blend(fluids, x), np.arange(len(at))
    correction = np.abs(blend.isotherms(T, points)(n, points)[1])
    own = [*fluids.own.values()]
    y = fluids.weights[:, own] @ x[own]
    doubt = _guessed(fluids, x, y, T) * state.n[at] / AMAGAT
    doubt += correction * _extrapolated(fluids, y, T, state.p[at])
    raised = doubt > _MOST_DOUBT
    if not has_teqp() and (dense := n > DENSE * blend.n_critical).any():
        warn(
            "gas this dense needs the package teqp, and is only rough without it. "
            "Install it with: pip install teqp"
        )
        raised |= dense
    return spread(raised, at, len(state.T))


def _guessed(fluids: Fluids, x: Floats, y: Floats, T: Floats) -> Floats:
    """Return the doubt in an amagat, from the species and the pairs that have no figures."""
    squares = (fluids.weights**2).sum(axis=0)
    squares[[*fluids.own.values()]] = 0.0
    stand_ins = squares @ x
    doubt = stand_ins + (_ATTRACTIVE / T * stand_ins) ** 2
    for (i, one), (j, other) in combinations(enumerate(fluids.records), 2):
        if not fluids.pairs.keys() & {(i, j), (j, i)}:
            # Nitrogen is attractive up to four times its critical temperature.
            attraction = 16 * one.T_critical * other.T_critical / T**2
            doubt += 2 * y[i] * y[j] * (1 + attraction) / 3
    return np.asarray(_AN_AMAGAT * doubt)


def _extrapolated(fluids: Fluids, y: Floats, T: Floats, p: Floats) -> Floats:
    """Return the share of the correction that is in doubt beyond the equations' ranges."""
    limits = [[one.T_max, one.p_max, one.T_triple] for one in fluids.records]
    hottest, highest, coldest = np.log(limits).T[..., None]
    # The part that is lost for each factor of e beyond a limit.
    beyond = [
        0.05 * (np.log(T) - hottest),
        0.3 * (np.log(p) - highest),
        coldest - np.log(T),
    ]
    return np.asarray((y * np.maximum(beyond, 0)).sum(axis=(0, 1)))
