"""The gas of a driver: perhaps a blend of two, and able to get very cold.

It expands too fast for any phase to form, and is flagged where one would.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shockeq.core.arrays import Booleans
from shockeq.core.errors import InputError
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.library.mixtures.products import Contents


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
    products = [one for its in contents for one in its.of_gases.products]
    for one in feed:
        if one.condensed:
            raise InputError(f"a driver is all gas, and cannot hold {one.name}")
    return replace(
        contents[0],
        feed=feed,
        products=tuple(dict.fromkeys([*feed, *products])),
        next_ion={one: ion for its in contents for one, ion in its.next_ion.items()},
        condensed=False,
        asks_for_phases=False,
        left_out=(),
    )


def flags_of(
    gas: Gas, state: Properties, reacts: bool
) -> Iterable[tuple[str, Booleans]]:
    """Return the flags of a state of the driver gas."""
    count, chemistry = (
        len(state.T),
        Chemistry.EQUILIBRIUM if reacts else Chemistry.FROZEN,
    )
    builder = StateBuilder(gas, state.thermo.species, count, {}, chemistry)
    builder.add(np.arange(count), state, None)
    return builder.finish((count,)).flags.items()
