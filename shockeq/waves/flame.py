"""The adiabatic state that a feed burns to, as users see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import ATMOSPHERE, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.failures import first_of
from shockeq.core.outcome import failures_of, joined_flags, own_flags
from shockeq.core.quantities import checked
from shockeq.equilibrium.equilibrate import equilibrium_of
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.state import State, internals_of
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.library.mixtures.mixture import Mixture, oxidizer_in
from shockeq.waves.liquids import with_liquids
from shockeq.waves.upstream import check_gas_in, no_gas_in, unreacted

HELD = {"p": "pressure", "v": "volume"}


class _Inlet(NamedTuple):
    """A part of the feed, with one temperature.

    Attributes:
        saturated: the flags that its liquids answer, and where.
        totals: its h (J), u (J) and volume (m^3) in a kg of the whole feed, by points.
    """

    state: State
    saturated: Mapping[str, Booleans]
    totals: Floats

    @property
    def flags(self) -> dict[str, Booleans]:
        """The flags that it hands on to the flame."""
        left = {
            flag: raised & ~self.saturated.get(flag, np.False_)
            for flag, raised in self.state.flags.items()
        }
        return {flag: raised for flag, raised in left.items() if raised.any()}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Flame(State):
    """What `flame` returns: the State of the burnt gas.

    Attributes:
        initial: the feed, before it reacts. Its flags are the flame's too.
        oxidizer: that part of the feed, if it has a temperature of its own. `initial` is
            then the rest.
    """

    initial: State
    oxidizer: State | None
    _inlets: tuple[_Inlet, ...]

    def _found_flags(self) -> dict[str, Booleans]:
        return joined_flags(*self._flags_by_place.values())

    @cached_property
    def _flags_by_place(self) -> dict[str, dict[str, Booleans]]:
        return {
            "the fill": joined_flags(*(one.flags for one in self._inlets)),
            "the flame": joined_flags(own_flags(self), super()._found_flags()),
        }

    def _leading(self) -> Sequence[str]:
        return ["initial_T", "initial_p", *super()._leading()]


def flame(
    mixture: Mixture,
    *,
    T1: ArrayLike = REFERENCE_TEMPERATURE,
    p1: ArrayLike = ATMOSPHERE,
    T_oxidizer: ArrayLike | None = None,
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
        T_oxidizer: the oxidizer's own temperature, K, in a mixture that was loaded with
            phi or mass_ratio. The fuel and any diluent then enter apart from it, at T1.
        constant: "p" for a flame in the open, or "v" for a closed vessel.
        model: the way of computing the partition functions.
        plasma: "debye", or "ideal" to leave out the forces between charges.
        eos: "real", or "ideal" to leave out the forces between molecules.

    Raises:
        InputError: for a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    inputs = checked(T1=T1, p1=p1, T_oxidizer=T_oxidizer)
    apart = {} if T_oxidizer is None else {"oxidizer": oxidizer_in(mixture)}
    shape, given, (gas, *oxidizer) = gases_at(physics, inputs, mixture=mixture, **apart)
    if constant not in HELD:
        raise InputError(f"constant: expected p or v, not {constant!r}")
    parts = {"T1": gas.x}
    for one in oxidizer:
        parts = {"T1": gas.x - one.x, "T_oxidizer": one.x}
    inlets = [_inlet(gas, x, given[T], given["p1"], shape) for T, x in parts.items()]
    h, u, volume = np.sum([one.totals for one in inlets], axis=0)
    kept = {"h": h, "p": np.where(np.isnan(h), np.nan, given["p1"])}
    if constant == "v":
        widest = max(inlets, key=lambda one: np.nansum(one.totals[-1]))
        check_gas_in(internals_of(widest.state).gas, "a flame at constant volume")
        kept = {"u": u, "rho": 1 / volume}
    failures = first_of(*(failures_of(one.state) for one in inlets))
    burnt = equilibrium_of(gas, shape, kept, failures)
    return Flame(
        **{one.name: getattr(burnt, one.name) for one in fields(burnt)},
        initial=inlets[0].state,
        oxidizer=inlets[1].state if oxidizer else None,
        _inlets=tuple(inlets),
    )


def flagged_places(burnt: Flame) -> frozenset[tuple[str, str]]:
    """Return each kind of flag with what raises it: the fill, or the flame itself."""
    places = burnt._flags_by_place.items()  # noqa: SLF001
    return frozenset((f.partition(":")[0], place) for place, its in places for f in its)


def _inlet(
    whole: Gas, moles: Floats, T: Floats, p: Floats, shape: tuple[int, ...]
) -> _Inlet:
    """Return some `moles` of each species in a mole of a feed, at T (K) and p (Pa)."""
    gas, saturated = with_liquids(replace(whole, x=moles / moles.sum(axis=0)), T, p)
    builder = StateBuilder(gas, gas.contents.feed, len(T), {}, Chemistry.FROZEN)
    totals = np.empty((3, len(T)))
    for points, its in gas.groups(np.arange(len(T))):  # some may have no gas left
        feed = unreacted(its, T[points], p[points])
        builder.add(points, feed, no_gas_in(feed))
        totals[:, points] = feed.h, feed.u, 1 / feed.rho
    totals *= moles.sum(axis=0) * gas.molar_mass / whole.molar_mass
    wet = {flag: at.reshape(shape) for flag, at in saturated.items()}
    return _Inlet(builder.finish(shape), wet, totals)
