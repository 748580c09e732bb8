"""The gas of a driver: frozen, perhaps a blend of two, and able to get very cold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans
from shockeq.core.constants import T_MAX
from shockeq.core.errors import InputError
from shockeq.core.quantities import PRESSURE
from shockeq.equilibrium.equilibrate import equilibrium_of
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.library.mixtures.mixture import Contents

_NEVER_REACTS = 1500.0  # K


def ready_to_blend(gases: Sequence[Gas]) -> list[Gas]:
    """Return the gases of a driver with one list of species, so that their x can be added."""
    contents = _together(*(gas.contents for gas in gases))
    physics = replace(gases[0].physics, cold=True)
    places = [
        [[a is b for b in gas.contents.feed] for a in contents.feed] for gas in gases
    ]
    return [
        Gas(contents, physics, np.array(its) @ gas.x)
        for gas, its in zip(gases, places, strict=True)
    ]


@lru_cache(maxsize=8)
def _together(*contents: Contents) -> Contents:
    feed = tuple(dict.fromkeys(one for its in contents for one in its.feed))
    for one in feed:
        if one.condensed:
            raise InputError(f"a driver is all gas, and cannot hold {one.name}")
    return replace(
        contents[0],
        feed=feed,
        products=feed,
        next_ion={one: ion for its in contents for one, ion in its.next_ion.items()},
        condensed=False,
        asks_for_phases=False,
        left_out=(),
    )


def flags_of(gas: Gas, state: Properties) -> Iterator[tuple[str, Booleans]]:
    """Yield the flags of a state of the driver gas, but for `cold`, which is usual."""
    count = len(state.T)
    builder = StateBuilder(gas, gas.contents.feed, count, {}, Chemistry.FROZEN)
    builder.add(np.arange(count), state, None)
    return (one for one in builder.finish((count,)).flags.items() if one[0] != "cold")


def would_react(gas: Gas, rest: Properties) -> Booleans:
    """Return where a gas is so hot at rest that equilibrium would change its moles by 1 %."""
    raised = (rest.T > _NEVER_REACTS) & rest.solved
    if raised.any():
        T = np.minimum(rest.T[raised], T_MAX)
        p = rest.p[raised].clip(PRESSURE.low, PRESSURE.high)
        ideal = replace(gas.take(raised), physics=Physics(gas.physics.model))
        raised[raised] = (
            np.abs(equilibrium_of(ideal, T.shape, {"T": T, "p": p}).Z - 1) > 0.01
        )
    return raised
