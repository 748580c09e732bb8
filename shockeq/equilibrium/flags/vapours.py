"""The flags two-phase and cold: a gas would turn into a liquid that is not among the phases.

NASA Glenn has no liquid of the common gases and fuels. Their equations give a vapour pressure.
"""

from collections.abc import Iterator

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import spread
from shockeq.core.constants import AVOGADRO, GAS_CONSTANT, T_MIN
from shockeq.equilibrium.flags.major_species import MajorSpecies
from shockeq.equilibrium.flags.solved_points import SolvedPoints
from shockeq.equilibrium.nonideal.fluids import fluid, fluid_names, fluids_of
from shockeq.equilibrium.nonideal.mixing import Blend

_HIGHEST_CRITICAL_POINT = 650.0  # K


def condensing(
    state: SolvedPoints, major: MajorSpecies, covered: dict[str, float]
) -> Iterator[tuple[str, Booleans]]:
    """Yield the flags of the gases that matter, and where they are raised.

    Some are `covered` by phases of their own up to a temperature (K), and not judged there.
    """
    points = np.flatnonzero((state.T < _HIGHEST_CRITICAL_POINT) & (state.n > 0))
    if not len(points):
        return
    T, p, ratios = state.T[points], state.p[points], {}
    known = [row for row in major.rows if state.species[row].name in fluid_names()]
    for row in major.rows:
        if row not in known and state.species[row].name not in covered:
            yield "cold", (state.T < T_MIN) & major.matters(row)
    for row, ln_f in zip(known, ln_fugacities(state, known, points), strict=True):
        name = state.species[row].name
        liquid = _ln_of_liquid(name, T, p if state.gas.physics.real else None)
        judged = (covered.get(name, 0.0) < T) & (fluid(name).saturation[0, -1] > T)
        judged &= major.matters(row)[points]
        ratios[name] = judged * np.exp(np.minimum(ln_f - liquid, 300))
    # An ideal solution of the liquids forms once their ratios add up to 1.
    wet, most = sum(ratios.values()) > 1, np.max([*ratios.values(), 0 * T], axis=0)
    for name, ratio in ratios.items():
        yield f"two-phase:{name}", spread(wet & (ratio == most), points, len(state.T))


def ln_fugacities(state: SolvedPoints, rows: list[int], points: Integers) -> Floats:
    """Return ln of the fugacity (Pa) of some gases (rows), at some points."""
    x, T, n = state.x[:, points], state.T[points], state.n[points] / AVOGADRO
    partial = x[rows] * (n * GAS_CONSTANT * T)
    # In the cold, even the least number there is would be a supersaturated carbon vapour.
    ln_f = np.log(partial, out=np.full_like(partial, -1e9), where=partial > 0)
    if rows and state.gas.physics.real:
        fluids = fluids_of(state.species, state.gas.contents.feed)
        ln_f += fluids.weights.T[rows] @ Blend(fluids, x).potentials(T, n).mu
    return np.asarray(ln_f)


def _ln_of_liquid(name: str, T: Floats, p: Floats | None) -> Floats:
    """Return ln of a liquid's fugacity at T (K) and p, or else of its vapour pressure (Pa).

    That is straight in 1 / T between the data, as by Clausius and Clapeyron, and also
    below them, where the liquid is supercooled.
    """
    known, pressures, fugacities, densities = fluid(name).saturation

    def along(values: Floats) -> Floats:
        warmth, ln = -1 / known, np.log(values)
        below = (
            (ln[1] - ln[0])
            / (warmth[1] - warmth[0])
            * np.minimum(-1 / T - warmth[0], 0)
        )
        return np.asarray(np.interp(-1 / T, warmth, ln) + below)

    if p is None:
        return along(pressures)
    squeezed = (p - np.exp(along(pressures))) / np.interp(T, known, densities)
    return np.asarray(
        along(fugacities) + squeezed / (GAS_CONSTANT * T)
    )  # Poynting's term
