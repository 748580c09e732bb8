"""How near two sets of data must be, if they are to count as one substance.

Sources of one gas differ by several kJ/mol, and isomers may differ by less. So the leeway
depends on whether the name and the formula leave room for a second substance.
"""

import re
from collections.abc import Iterable

from shockeq.library.records import Formula, Species

# Each is a gap at 298.15 K, in kJ/mol for the enthalpy and in J/(mol K) for the entropy.
NAMED = 20.0  # the names agree too
UNRIVALLED = 10.0  # there is no close isomer to confuse it with
UNMARKED = 4.0  # there may be, but the name does not claim to be one
COPIED = 1.0  # the name may well be another isomer's

# As in F*, Cl(2P1/2), Ar(1s4), 13CO, p-H2 and cis-HONO.
_STATE = re.compile(
    r"\*|[(_-]\d[SPDF]|^(\d\d|[cop]-)|\b(cis|syn|ortho|para|excit)", re.I
)
_VIBRATION = re.compile(r"[(_ -][vV][=_]?\d|\dv\d")  # N2(v1), CO2_v=2


def has_close_isomers(formula: Formula) -> bool:
    """Tell whether a formula has a carbon chain, on which groups can change places."""
    atoms = formula[0]
    size = sum(atoms.values())
    return atoms.get("C", 0) >= 2 and size >= 6 and size - atoms.get("H", 0) >= 3


def names_a_state(name: str, formula: Formula) -> bool:
    """Tell whether a name marks one state or form of a small molecule, and not all of it."""
    marked = _STATE.search(name) or _VIBRATION.search(name)
    return bool(marked) and not has_close_isomers(formula)


def doubled(name: str, heat: float, isomers: Iterable[Species]) -> str | None:
    """Return which of its `isomers` would count twice with a gas of a `heat` (J/mol).

    The data of a molecule hold all its levels of vibration, and any state near the lowest.
    """
    gaps = {one.name: abs(one.formation.enthalpy - heat) / 1000 for one in isomers}
    nearest = min(gaps, key=gaps.__getitem__, default=None)
    counts_twice = nearest and (gaps[nearest] < NAMED or _VIBRATION.search(name))
    return nearest if counts_twice else None
