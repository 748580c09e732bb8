"""Harrison's limit temperatures, as users see them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats, Integers, frozen
from shockeq.core.constants import STANDARD_PRESSURE, T_MAX, T_MIN
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, failure_at, first_of, no_failures
from shockeq.core.outcome import Outcome, joined_flags, outcome
from shockeq.core.quantities import checked
from shockeq.core.roots import differenced, find_roots
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.papers.harrison import Staged
from shockeq.equilibrium.physics import Physics
from shockeq.library.mixtures.mixture import Mixture
from shockeq.thermo.models import data_flags


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Boundaries(Outcome):
    """What `boundaries` returns.

    Attributes:
        p: the pressure, Pa.
        T: the limits T_L0, T_L1 and so on, in K, on the last axis. One that the gas
            does not have, such as T_L0 of argon, is NaN.
    """

    p: Floats
    T: Floats

    def _last_axis(self) -> tuple[str, ...]:
        return tuple(f"L{n}" for n in range(self.T.shape[-1]))


def boundaries(
    mixture: Mixture, *, p: ArrayLike, stages: int = 1, model: str = "best"
) -> Boundaries:
    """Return the temperatures at which each of Harrison's stages gives way to the next.

    T_L0 ends dissociation (his Eq. 93), and T_Ln the nth ionization (Eq. 117).

    Args:
        mixture: a gas of one element.
        p: pressures, Pa.
        stages: the last n that is wanted.
        model: the way of computing the partition functions.

    Raises:
        InputError: for several elements, or more stages than the element has.
    """
    physics = Physics.named(model, "ideal", "ideal")
    shape, given, (gas,) = gases_at(physics, checked(p=p), mixture=mixture)
    staged = Staged(gas.without_phases())
    ln_p = np.log(given["p"] / STANDARD_PRESSURE)
    ions = staged.stages.stop - 1
    if not isinstance(stages, int | np.integer) or not 0 <= stages <= ions:
        raise InputError(
            f"stages: expected 0 to {ions}, not {stages!r}. "
            "Each stage needs its ion among the products."
        )
    limits = np.full((len(ln_p), stages + 1), np.nan)
    failures = no_failures(len(ln_p))
    flags: dict[str, Booleans] = {}
    for n in [n for n in staged.stages[:-1] if n <= stages]:

        def beyond(ln_T: Floats, points: Integers, n: int = n) -> Floats:
            return staged.beyond(ln_p[points] - staged.thermo(np.exp(ln_T)).ln_q, n)

        guess, ends = np.full(len(ln_p), np.log(1e4)), np.log([T_MIN, T_MAX])
        limits[:, n] = T = np.exp(find_roots(differenced(beyond, 1e-6), guess, *ends).x)
        beyond_range = failure_at(np.isnan(T), Cause.OUT_OF_RANGE, f"T_L{n}")
        failures = first_of(failures, beyond_range)
        first = n - staged.stages.start
        for one in staged.thermo.species[first : first + 3]:
            raised = {f: at & ~np.isnan(T) for f, at in data_flags(one, model, T)}
            flags = joined_flags(flags, raised)
    return Boundaries(
        p=frozen(given["p"], shape),
        T=frozen(limits, (*shape, stages + 1)),
        **outcome(flags, failures, shape),
    )
