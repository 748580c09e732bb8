"""What keeps the gas behind a shock from being ideal: slow vibration, and a split shock."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from shockeq.core.arrays import Booleans, Floats, frozen
from shockeq.core.errors import InputError
from shockeq.core.outcome import Outcome, failures_of, joined_flags, outcome
from shockeq.waves.rates.vibration import slowest_vibration
from shockeq.waves.shock import Shock


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Relaxation(Outcome):
    """What `relaxation` returns, in the shape of its shock and with the shock's flags.

    Attributes:
        tau_vib2_lab: how long vibration takes behind the incident shock, as a sensor in
            the wall sees it, s. It is NaN in a gas with no molecule that has constants.
        tau_vib5: the same behind the reflected shock, s.
        bifurcates: 1 where the reflected shock splits in the boundary layer, and else 0.
    """

    tau_vib2_lab: Floats
    tau_vib5: Floats
    bifurcates: Floats
    _shock: Shock = field(repr=False)

    def _found_flags(self) -> dict[str, Booleans]:
        return self._shock.flags


def relaxation(shock: Shock) -> Relaxation:
    """Return the vibrational times of a shock, and whether its reflection splits.

    The times are orders of magnitude, and those of the slowest of the main molecules. The
    flag "estimated-relaxation" names a species that may make them far shorter.

    Raises:
        InputError: if it is not given a Shock.
    """
    if not isinstance(shock, Shock):
        raise InputError("shock: expected a Shock, such as normal_shock returns")
    shape = np.shape(shock.us)
    (tau2, of_2), (tau5, of_5) = map(
        slowest_vibration, (shock.incident, shock.reflected)
    )
    return Relaxation(
        tau_vib2_lab=frozen(
            tau2 * np.ravel(shock.initial.rho / shock.incident.rho), shape
        ),
        tau_vib5=frozen(tau5, shape),
        bifurcates=frozen(_bifurcates(shock), shape),
        **outcome(joined_flags(of_2, of_5), failures_of(shock), shape),
        _shock=shock,
    )


def _bifurcates(shock: Shock) -> Floats:
    """Mark's criterion (NACA TM 1418), as in Petersen and Hanson, Shock Waves 15, 333 (2006).

    The gas at the wall is at rest, at T1 and p2. The shock splits if that gas, as it meets
    the shock, has a Pitot pressure below p5.
    """
    fill = shock.initial
    g = np.ravel(fill.a_frozen**2 * fill.rho / fill.p)
    M2 = np.ravel(shock.ur_lab / fill.a_frozen) ** 2
    total = (1 + (g - 1) / 2 * M2) ** (g / (g - 1))
    S = np.maximum(M2, 1)
    squeezing = ((g + 1) * S / ((g - 1) * S + 2)) ** g
    kept = (squeezing * (g + 1) / (2 * g * S - g + 1)) ** (1 / (g - 1))
    return np.asarray(
        np.heaviside(np.ravel(shock.reflected.p / shock.incident.p) - total * kept, 0.0)
    )
