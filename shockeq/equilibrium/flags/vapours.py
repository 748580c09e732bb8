"""The flags two-phase and cold: a gas would turn into a liquid that is not among the phases.

NASA Glenn has no liquid of the common gases and fuels. Their equations give a vapour pressure,
or else a published curve does.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import spread
from shockeq.core.constants import AVOGADRO, GAS_CONSTANT, T_MIN
from shockeq.core.toml_file import read_toml
from shockeq.equilibrium.flags.major_species import SolvedPoints
from shockeq.equilibrium.nonideal.fluids import fluid, fluid_names, fluids_of
from shockeq.equilibrium.nonideal.mixing import Blend

# A file for each gas, by its name. `python -m tools.vapour_pressures` writes them.
CURVES = Path(__file__).with_name("vapour_pressures")

_HIGHEST_CRITICAL_POINT = 790.0  # K
_TRACE = 1e-3


def condensing(
    state: SolvedPoints, covered: dict[str, float]
) -> Iterator[tuple[str, Booleans]]:
    """Yield the flags of the gases that matter, and where they are raised.

    Some are `covered` by phases of their own up to a temperature (K), and not judged there.
    """
    points = np.flatnonzero((state.T < _HIGHEST_CRITICAL_POINT) & (state.n > 0))
    if not len(points):
        return
    for row in state.major.rows:
        if state.species[row].name not in _known() | covered.keys():
            yield "cold", (state.T < T_MIN) & state.major.matters(row)
    ratios = _saturations(state, state.major.rows, points, covered)
    ratios = {
        row: ratio * state.major.matters(row)[points] for row, ratio in ratios.items()
    }
    # An ideal solution of the liquids forms once their ratios add up to 1.
    wet, most = sum(ratios.values()) > 1, np.max([*ratios.values(), 0 * points], axis=0)
    for row, ratio in ratios.items():
        raised = spread(wet & (ratio == most), points, len(state.T))
        yield f"two-phase:{state.species[row].name}", raised


def all_liquid(state: SolvedPoints, covered: dict[str, float]) -> Booleans:
    """Return where such an ideal solution would take up the whole gas, but for traces.

    By Raoult's law, its vapour would have the fractions x^2 / ratio, which then lack of 1.
    """
    points = np.flatnonzero((state.T < _HIGHEST_CRITICAL_POINT) & (state.n > 0))
    x = state.x[:, points] * [[not one.condensed] for one in state.species]
    rows = np.flatnonzero((x > _TRACE).any(axis=1)).tolist()
    names = {row: state.species[row].name for row in rows}
    for row, name in names.items():  # most gas has a part that cannot be liquid
        critical = _saturation(name)[0][0, -1] if name in _known() else 0.0
        may = (x[row] <= _TRACE) | (state.T[points] < critical)
        points, x = points[may], x[:, may]
    ratios = _saturations(state, rows, points, covered) if len(points) else {}
    vapour = sum(
        (x[row] > _TRACE) * x[row] ** 2 / np.maximum(ratio, 1e-300)
        for row, ratio in ratios.items()
    )
    return spread(np.less(vapour, 1), points, len(state.T))


def _saturations(
    state: SolvedPoints, rows: list[int], points: Integers, covered: dict[str, float]
) -> dict[int, Floats]:
    """Return the fugacity of some gases over their liquid's, or 0 where none is known."""
    T, p, ratios = state.T[points], state.p[points], {}
    known = [row for row in rows if state.species[row].name in _known()]
    for row, ln_f in zip(known, ln_fugacities(state, known, points), strict=True):
        name = state.species[row].name
        liquid = _ln_of_liquid(name, T, p if state.gas.physics.real else None)
        judged = (covered.get(name, 0.0) < T) & (_saturation(name)[0][0, -1] > T)
        ratios[row] = judged * np.exp(np.minimum(ln_f - liquid, 300))
    return ratios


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


def vapour_pressure(name: str, T: float) -> tuple[float, str] | None:
    """Return a gas's vapour pressure (Pa) at T (K) and its source, if it has one there."""
    if name not in _known() or T >= _saturation(name)[0][0, -1]:
        return None
    return np.exp(_ln_of_liquid(name, np.array([T]), None)).item(), _saturation(name)[1]


@cache
def _known() -> frozenset[str]:
    return fluid_names() | {path.stem for path in CURVES.glob("*.toml")}


@cache
def _saturation(name: str) -> tuple[Floats, str]:
    """Return `Fluid.saturation` and its source. A curve's pressure is its fugacity too."""
    if name in fluid_names():
        return fluid(name).saturation, "Its reference equation of state"
    file = read_toml(CURVES / f"{name}.toml").values
    return np.transpose(file["saturation"])[[0, 1, 1, 2]], file["source"]


def _ln_of_liquid(name: str, T: Floats, p: Floats | None) -> Floats:
    """Return ln of a liquid's fugacity at T (K) and p, or else of its vapour pressure (Pa).

    That is straight in 1 / T between the data, as by Clausius and Clapeyron, and also
    below them, where the liquid is supercooled. Some curves start over the solid.
    """
    known, pressures, fugacities, densities = _saturation(name)[0]

    def along(values: Floats) -> Floats:
        warmth, ln = -1 / known, np.log(values)
        slope = (ln[1] - ln[0]) / (warmth[1] - warmth[0])
        below = slope * np.minimum(-1 / T - warmth[0], 0)
        return np.asarray(np.interp(-1 / T, warmth, ln) + below)

    if p is None:
        return along(pressures)
    poynting = (p - np.exp(along(pressures))) / np.interp(T, known, densities)
    return np.asarray(along(fugacities) + poynting / (GAS_CONSTANT * T))
