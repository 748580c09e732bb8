"""The adiabatic state that a feed burns to, as users see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans
from shockeq.core.constants import ATMOSPHERE, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.outcome import joined_flags
from shockeq.core.quantities import checked
from shockeq.equilibrium.equilibrate import equilibrium_of
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.state import State
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.liquids import with_liquids
from shockeq.waves.upstream import check_gas_in, no_gas_in, unreacted

# What is conserved, and what is held.
KEPT = {"p": ("h", "p"), "v": ("u", "rho")}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Flame(State):
    """What `flame` returns: the State of the burnt gas.

    Attributes:
        initial: the feed, before it reacts. Its flags are the flame's too.
    """

    initial: State
    _saturated: Mapping[
        str, Booleans
    ]  # the feed's flags that its liquids answer, and where

    def _found_flags(self) -> dict[str, Booleans]:
        left = {
            flag: raised & ~self._saturated.get(flag, np.False_)
            for flag, raised in self.initial.flags.items()
        }
        return joined_flags(
            super()._found_flags(), {f: r for f, r in left.items() if r.any()}
        )

    def _leading(self) -> Sequence[str]:
        return ["initial_T", "initial_p", *super()._leading()]


def flame(
    mixture: Mixture,
    *,
    T1: ArrayLike = REFERENCE_TEMPERATURE,
    p1: ArrayLike = ATMOSPHERE,
    constant: str = "p",
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Flame:
    """Return the equilibrium that a feed reaches with no heat lost.

    The first law gives h = h1 at constant pressure, and u = u1 at constant volume. What
    cannot be a vapour at T1 and p1 enters as its liquid, if that has data.

    Args:
        mixture: the feed and its products.
        T1: its temperature, K.
        p1: its pressure, Pa. Arrays broadcast.
        constant: "p" for a flame in the open, or "v" for a closed vessel.
        model: the way of computing the partition functions.
        plasma: "debye", or "ideal" to leave out the forces between charges.
        eos: "real", or "ideal" to leave out the forces between molecules.

    Raises:
        InputError: for a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    shape, given, (gas,) = gases_at(physics, checked(T1=T1, p1=p1), mixture=mixture)
    if constant not in KEPT:
        raise InputError(f"constant: expected p or v, not {constant!r}")
    gas, saturated = with_liquids(gas, given["T1"], given["p1"])
    if constant == "v":
        check_gas_in(gas, "a flame at constant volume")
    count = len(given["T1"])
    builder = StateBuilder(gas, gas.contents.feed, count, {}, Chemistry.FROZEN)
    for points, its in gas.groups(np.arange(count)):  # some may have no gas left
        feed = unreacted(its, given["T1"][points], given["p1"][points])
        builder.add(points, feed, no_gas_in(feed))
    initial = builder.finish(shape)
    kept = {name: np.ravel(getattr(initial, name)) for name in KEPT[constant]}
    burnt = equilibrium_of(gas, shape, kept, builder.failures)
    return Flame(
        **{one.name: getattr(burnt, one.name) for one in fields(burnt)},
        initial=initial,
        _saturated={flag: wet.reshape(shape) for flag, wet in saturated.items()},
    )
