"""The flag two-phase in an ideal gas: a common gas is above its vapour pressure.

NASA Glenn has no liquid of these, so they cannot be among the phases.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.toml_file import read_toml
from shockeq.library.records import Species

VAPOURS_FILE = Path(__file__).with_suffix(".toml")
_HIGHEST_CRITICAL_POINT = 650.0  # K


def condensing(
    species: Sequence[Species], rows: Iterable[int], x: Floats, T: Floats, p: Floats
) -> Iterator[tuple[str, Booleans]]:
    """Yield the flag of each of some gases (`rows` of x), and where it is, at K and Pa."""
    if not (T < _HIGHEST_CRITICAL_POINT).any():
        return
    for row in rows:
        name = species[row].name
        if (curve := _curves().get(name)) and (cold := curve["T"][-1] > T).any():
            raised = np.zeros_like(cold)
            raised[cold] = x[row][cold] * p[cold] > vapour_pressure(name, T[cold])
            yield f"two-phase:{name}", raised


def vapour_pressure(name: str, T: Floats) -> Floats:
    """Return that of a liquid (Pa) at T (K). It is taken as supercooled below its data.

    ln p is straight in 1 / T between the points, as by Clausius and Clapeyron.
    """
    curve = _curves()[name]
    warmth, ln_p = -1 / np.array(curve["T"]), np.log(curve["p"])
    slope = (ln_p[1] - ln_p[0]) / (warmth[1] - warmth[0])
    below = slope * np.minimum(-1 / T - warmth[0], 0)
    return np.asarray(np.exp(np.interp(-1 / T, warmth, ln_p) + below))


@cache
def _curves() -> dict[str, Any]:
    return read_toml(VAPOURS_FILE).values
