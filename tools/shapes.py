"""Whether a molecule that has only a fit is linear, which the fit itself does not say.

It counts as linear only if Walsh's rules make it so and its heat capacity allows it.
Where the rules do not hold, as for TiO2 and SiC2, the shape is left unknown.
"""

from collections.abc import Mapping

import numpy as np

from shockeq.exchange.readers.entries import FitEntry
from shockeq.thermo.curves import fit_functions

_GROUPS = (
    "H D Li Na K Rb Cs",
    "Be Mg Ca Sr Ba Zn Cd Hg",
    "B Al Ga In",
    "C Si Ge Sn Pb",
    "N P",
    "O S",
    "F Cl Br I",
)
_VALENCE_ELECTRONS = {
    symbol: count for count, group in enumerate(_GROUPS, 1) for symbol in group.split()
}
_ENDS = ("H", "D", "F", "Cl", "Br", "I")
_HOT = np.array([3000.0, 5500.0])  # K
_FIT_ERROR = 0.06  # in Cp/R


def is_linear(entry: FitEntry) -> bool | None:
    """Tell whether a gas of three or more atoms is linear. None means unknown."""
    atoms, charge = entry.formula
    count = sum(atoms.values())
    # Hot, a linear molecule has one more vibration, for a rotation, and so R/2 more Cp.
    # Electronic states can add as much to a bent one, so this only rules out.
    if _classical_cp(entry) < 3 * count - 1.5 - _FIT_ERROR:
        return False
    if not atoms.keys() <= _VALENCE_ELECTRONS.keys():
        # The rules do not cover d and f electrons, but three ligands make no line.
        return None if count == 3 else False
    if count == 3 and all(_VALENCE_ELECTRONS[symbol] in (3, 4) for symbol in atoms):
        return None  # with so few electrons, a ring such as SiC2 may be the lowest form
    return _is_straight_chain(atoms, charge)


def _classical_cp(entry: FitEntry) -> float:
    """Return Cp/R with every vibration excited, which is approached as 1/T^2."""
    cp = fit_functions(entry.fit, _HOT).cp
    return float(np.polyfit(_HOT**-2, cp, 1)[1])


def _is_straight_chain(atoms: Mapping[str, float], charge: int) -> bool:
    """Apply Walsh's rules: a chain bends with more electrons than its kind of CO2 or C2H2.

    Hydrogen or a halogen can only end the chain, and gives it one electron.
    """
    inner = {s: n for s, n in atoms.items() if s not in _ENDS}
    links = sum(inner.values())
    ends = sum(atoms.values()) - links
    electrons = ends - charge + sum(_VALENCE_ELECTRONS[s] * n for s, n in inner.items())
    if links == 1:
        return ends == 2 and electrons <= 4
    return ends <= 2 and electrons <= 4 * links + (2 if ends else 4)
