"""The gas ahead of a wave or a flow, and the medium that it becomes."""

from collections import Counter

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import Cause, Failures, failed, failure_at, first_of, only_at
from shockeq.equilibrium.frozen import Frozen
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Medium, meeting
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.reacting import Reacting

_PAIRING = frozenset("H D N O F Cl Br I".split())
_NOBLE = frozenset("He Ne Ar Kr Xe Rn".split())
_ATOMS_PAIR_UP = 1000.0  # K
_TRACE = 1e-3


def medium_behind(chemistry: Chemistry, gas: Gas, ahead: Properties) -> Medium:
    """Return the medium that the state `ahead` goes on as, by a chemistry."""
    if chemistry.reacts:
        return Reacting(gas)
    held = ahead.T_internal if chemistry is Chemistry.VIB_FROZEN else None
    return Frozen(gas, ahead.thermo.species, ahead.x, ahead.Z, held)


def unreacted(gas: Gas, T: Floats, p: Floats) -> Properties:
    """Return the feed at T (K) and p (Pa). A real feed is unsolved where it is no gas."""
    if not gas.physics.cold:  # a fast stream may well be frozen as atoms
        check_molecules(gas, T)
    return Frozen.feed(gas, len(T))(T, p, np.arange(len(T)))


def gas_at(
    gas: Gas,
    chemistry: Chemistry,
    T: Floats,
    p: Floats,
    name: str,
    h: Floats | None = None,
) -> tuple[Properties, Failures]:
    """Return the state `name` at K and Pa: the equilibrium, or else the feed as it is.

    With an enthalpy h (J/kg), T is only where the search for that starts.
    """
    medium = Reacting(gas) if chemistry.reacts else Frozen.feed(gas, len(T))
    if h is None:
        state = medium(T, p, np.arange(len(T)))
        failures = only_at(~state.solved, medium.failures(T, name))
    else:
        state, failures = medium.where(meeting("h", h), p, T, np.arange(len(T)), name)
    dry = failure_at(state.has_no_gas, Cause.ALL_CONDENSED, name)
    failures = first_of(dry, failures)
    return state.only(~failed(failures)), failures


def no_gas_in(fill: Properties) -> Failures:
    """Return the failures of the points at which a real fill would be no gas."""
    return failure_at(~fill.solved & np.isfinite(fill.p), Cause.NO_GAS, "the fill")


def check_gas_in(gas: Gas, what: str) -> None:
    """Refuse a feed of solids and liquids alone, for `what` needs its density."""
    if not gas.x[[not one.condensed for one in gas.contents.feed]].any(axis=0).all():
        raise InputError(
            f"{what} needs a gas in the feed, to carry the solids and liquids"
        )
    if gas.physics.cold:  # `unreacted` cannot tell this fill from a stream
        check_molecules(gas, np.zeros(1))
    for one in gas.contents.feed:
        if one.own_temperature and what == "a shock":
            warn(
                f"{one.name} is a solid or a liquid with no known heat capacity, so the "
                "gas comes out too hot wherever it is frozen"
            )


def check_molecules(gas: Gas, T: Floats) -> None:
    """Refuse a fill of free atoms at a low T (K): other programs mean the molecules."""
    names = [one.name for one in gas.contents.feed]
    if _PAIRING.isdisjoint(names):
        return
    free = [name in _PAIRING for name in names] @ gas.x
    wrong = (T < _ATOMS_PAIR_UP) & (free > _TRACE)
    if not wrong.any():
        return
    paired: Counter[str] = Counter()
    for name, x in zip(names, gas.take(np.flatnonzero(wrong)).x[:, 0], strict=True):
        paired.update({f"{name}2": x / 2} if name in _PAIRING else {name: x})
    line = ",".join(f"{name}:{x / paired.total():.4g}" for name, x in paired.items())
    # Beside other species, such as carbon, there is no telling which molecules were meant.
    atoms = [name for name in names if name in _PAIRING]
    if set(names) - _PAIRING - _NOBLE:
        line = f"such as {atoms[0]}2"
    raise InputError(
        f"free atoms of {' and '.join(atoms)} cannot be a cold fill, as they pair up. "
        f"Write the gas as its molecules: {line}."
    )
