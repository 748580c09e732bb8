"""What keeps the gas behind a shock from being ideal: slow relaxation, and a split shock."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats, frozen
from shockeq.core.errors import InputError
from shockeq.core.outcome import Outcome, failures_of, joined_flags, outcome
from shockeq.equilibrium.state import State, internals_of
from shockeq.waves.rates.approach import time_to_equilibrium
from shockeq.waves.rates.vibration import slowest_vibration
from shockeq.waves.shock import Shock


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Relaxation(Outcome):
    """What `relaxation` returns, in the shape of its shock and with the shock's flags.

    Attributes:
        tau_vib2_lab: how long vibration takes behind the incident shock, as a sensor in
            the wall sees it, s. It is NaN in a gas with no molecule that has constants.
        tau_vib5: the same behind the reflected shock, s.
        eq_length2: how far behind the incident shock equilibrium is reached, m. It is NaN
            in frozen gas, and in any but of N2, O2, CO2 and Ar.
        eq_time5: how long that takes behind the reflected shock, s.
        bifurcates: 1 where the reflected shock splits in the boundary layer, and else 0.

    Those of the reflected shock are None if it was not asked for.
    """

    tau_vib2_lab: Floats
    tau_vib5: Floats | None
    eq_length2: Floats
    eq_time5: Floats | None
    bifurcates: Floats | None
    _shock: Shock = field(repr=False)

    def _found_flags(self) -> dict[str, Booleans]:
        return self._shock.flags


def relaxation(shock: Shock) -> Relaxation:
    """Return how long vibration and equilibrium take behind a shock, and if it splits.

    The times are orders of magnitude, and vibration's are of the slowest main molecule.
    The flag "estimated-relaxation" names a species that may make those far shorter.

    Raises:
        InputError: if it is not given a Shock.
    """
    if not isinstance(shock, Shock):
        raise InputError("shock: expected a Shock, such as normal_shock returns")
    shape, (tau, flags) = np.shape(shock.us), slowest_vibration(shock.incident)
    leaving = np.ravel(shock.us - shock.v2_lab)
    values = {
        "tau_vib2_lab": tau * leaving / np.ravel(shock.us),
        "eq_length2": _time_to_equilibrium(shock.initial, shock.incident) * leaving,
    }
    if reflected := shock.reflected:
        values["tau_vib5"], more = slowest_vibration(reflected)
        values["eq_time5"] = _time_to_equilibrium(shock.incident, reflected)
        values["bifurcates"] = _bifurcates(shock, reflected)
        flags = joined_flags(flags, more)
    fields: dict[str, Any] = dict.fromkeys(("tau_vib5", "eq_time5", "bifurcates"))
    fields |= {name: frozen(its, shape) for name, its in values.items()}
    fields |= outcome(flags, failures_of(shock), shape)
    return Relaxation(**fields, _shock=shock)


def _time_to_equilibrium(ahead: State, behind: State) -> Floats:
    reacts = internals_of(behind).reacts
    return np.where(reacts, time_to_equilibrium(ahead, behind), np.nan)


def _bifurcates(shock: Shock, reflected: State) -> Floats:
    """Mark's criterion (NACA TM 1418), as in Petersen and Hanson, Shock Waves 15, 333 (2006).

    The gas at the wall is at rest, at T1 and p2. The shock splits if that gas, as it meets
    the shock, has a Pitot pressure below p5.
    """
    fill = shock.initial
    assert shock.ur_lab is not None
    g = np.ravel(fill.a_frozen**2 * fill.rho / fill.p)
    M2 = np.ravel(shock.ur_lab / fill.a_frozen) ** 2
    total = (1 + (g - 1) / 2 * M2) ** (g / (g - 1))
    S = np.maximum(M2, 1)
    squeezing = ((g + 1) * S / ((g - 1) * S + 2)) ** g
    kept = (squeezing * (g + 1) / (2 * g * S - g + 1)) ** (1 / (g - 1))
    rise = np.ravel(reflected.p / shock.incident.p)
    return np.asarray(np.heaviside(rise - total * kept, 0.0))
