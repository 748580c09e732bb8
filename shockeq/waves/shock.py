"""Normal shocks, as users see them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import failed
from shockeq.core.outcome import Outcome, joined_flags
from shockeq.core.quantities import checked
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.auto import Fired, shots_of
from shockeq.waves.expansions import at_pressure
from shockeq.waves.gathering import Gathering, in_chunks
from shockeq.waves.reflection import Experiment
from shockeq.waves.upstream import check_gas_in, medium_behind

AIMS = ("us", "mach", "T2", "T5")
# Few tubes give state 2 a longer slug (m), or state 5 a longer time (s).
LONGEST_SLUG, _LONGEST_TEST = 1.0, 0.01
# The input that may give a quantity of each state.
_INPUTS = {
    "initial": {"T": "T1", "p": "p1"},
    "incident": {"T": "T2"},
    "reflected": {"T": "T5", "p": "p5"},
    "relaxed": {"p": "relax_to"},
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Shock(Outcome):
    """What `normal_shock` returns. What was not solved is NaN, and `status` says why.

    Attributes:
        gas: the model of the gas, or those of the two shocks joined by a comma. Where
            "auto" chose differently for some points, it is an array of the words.
        initial: state 1, the unreacted gas at rest.
        incident: state 2, behind the incident shock.
        reflected: state 5, at rest behind the reflected shock. It and `ur_lab` are None
            if state 2 alone was asked for.
        relaxed: state 5 taken to another pressure, if that was asked for.
        us: the speed of the incident shock in the laboratory, m/s.
        mach1: that speed over the sound speed of state 1.
        v2_lab: the speed of gas 2 in the laboratory, m/s.
        ur_lab: the speed of the reflected shock away from the end wall, m/s.
    """

    gas: str | Texts
    initial: State
    incident: State
    reflected: State | None
    relaxed: State | None
    us: Floats
    mach1: Floats
    v2_lab: Floats
    ur_lab: Floats | None

    def _leading(self) -> Sequence[str]:
        of_5 = ["reflected_T", "reflected_p"] * bool(self.reflected)
        return ["us", "initial_p", "incident_T", "incident_p", *of_5]

    def _found_flags(self) -> dict[str, Booleans]:
        return joined_flags(*self._flags_by_state.values())

    @cached_property
    def _flags_by_state(self) -> dict[str, dict[str, Booleans]]:
        states = {"1": self.initial, "2": self.incident}
        later = {"5": self.reflected, "5s": self.relaxed}
        flags = {tag: state.flags for tag, state in (states | later).items() if state}
        (length, time), leaving = self._room(), self.us - self.v2_lab
        flags["2"] |= slow_flag(self.initial, self.incident, length / leaving)
        if self.reflected:
            flags["5"] |= slow_flag(self.incident, self.reflected, time)
        return flags

    def _room(self) -> tuple[Floats | float, Floats | float]:
        """Return the length (m) and the time (s) that states 2 and 5 have to relax in."""
        return LONGEST_SLUG, _LONGEST_TEST


def flags_by_state(shock: Shock) -> dict[str, dict[str, Booleans]]:
    """Return the flags of each state of a shock, by its tag."""
    return shock._flags_by_state  # noqa: SLF001


def slow_flag(
    ahead: State, behind: State, limit: Floats | float
) -> dict[str, Booleans]:
    """Return the flag of an equilibrium that takes longer than `limit` (s) to reach."""
    reacts = internals_of(behind).reacts
    if not reacts.any():
        return {}
    from shockeq.waves.rates.approach import is_slow  # it loads the rates

    limits = np.where(reacts, np.ravel(limit), np.inf)
    slow = is_slow(ahead, behind, limits).reshape(np.shape(behind.T))
    return {"slow": slow} if slow.any() else {}


def normal_shock(
    mixture: Mixture,
    *,
    T1: ArrayLike = REFERENCE_TEMPERATURE,
    p1: ArrayLike | None = None,
    p5: ArrayLike | None = None,
    us: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    T2: ArrayLike | None = None,
    T5: ArrayLike | None = None,
    gas: str | Sequence[str] = "auto",
    reflected: bool = True,
    relax_to: ArrayLike | None = None,
    dp5_dt: ArrayLike | None = None,
    at: ArrayLike | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Shock:
    """Return the gas behind a shock, and behind its reflection from the end wall.

    Give p1 or p5, and one of us, mach, T2 and T5. Arrays broadcast.

    Args:
        mixture: the test gas, and its products.
        T1: the temperature of the fill, K.
        p1: the pressure of the fill, Pa.
        p5: the pressure that is wanted behind the reflected shock, Pa.
        us: the speed of the incident shock, m/s.
        mach: its Mach number.
        T2: the temperature that is wanted behind it, K.
        T5: the temperature that is wanted behind the reflected shock, K.
        gas: "equilibrium", "frozen" (no chemistry) or "vib-frozen" (no vibration
            either); or two of these, for the incident and the reflected shock. "auto"
            freezes a fill that burns or falls apart, unless T5 is above 3500 K.
        reflected: False gives state 2 alone.
        relax_to: a pressure, Pa, to which state 5 is then taken at constant entropy.
        dp5_dt: in place of that, the rise of p5 over itself, 1/s. 2 %/ms is 20.
        at: the time, s, for which it has risen.
        model: the way of computing the partition functions.
        plasma: "debye", or "ideal" to leave out the forces between charges.
        eos: "real", or "ideal" to leave out the forces between molecules.

    Raises:
        InputError: for a wrong set of arguments, or a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    inputs = checked(
        **{"T1": T1, "p1": p1, "p5": p5, "us": us, "mach": mach, "T2": T2, "T5": T5},
        **{"relax_to": relax_to, "dp5_dt": dp5_dt, "at": at},
    )
    check_aims(inputs[1], AIMS)
    shape, given, (test_gas,) = gases_at(physics, inputs, mixture=mixture)
    chemistries = Chemistry.of_shocks(gas)
    found = gathering_shots(test_gas, chemistries, shape, given, reflected=reflected)
    for points, part, (its,) in in_chunks(given, test_gas):
        for fired in shots_of(Experiment(its, chemistries, reflected), part):
            add_shots(found, points[fired.points], fired)
    return found.finish(Shock, gas=found.named(*chemistries))


def gathering_shots(
    gas: Gas,
    chemistries: tuple[Chemistry, Chemistry],
    shape: tuple[int, ...],
    given: Mapping[str, Floats],
    numbers: Iterable[str] = (),
    reflected: bool = True,
) -> Gathering:
    """Return room for the fields of a Shock, and for some more `numbers`."""
    _check_drift(given)
    check_gas_in(gas, "a shock")
    if not reflected and given.keys() & {"relax_to", "at"}:
        raise InputError("a later state 5 needs the reflected shock")
    if "at" in given:
        if ((rise := given["dp5_dt"] * given["at"]) <= -1).any():
            raise InputError("at that dp5/dt, no pressure is left by that time")
        if (most := 1 + rise.max(initial=0)) > 2:
            warn(
                f"p5 is {most:.3g} times as high by that time. A bare time is in seconds"
            )
    first, second = chemistries
    states = {"initial": Chemistry.FROZEN, "incident": first}
    if reflected:
        states["reflected"], numbers = second, [*numbers, "ur_lab"]
    if given.keys() & {"relax_to", "dp5_dt"}:
        states["relaxed"] = second
    inputs = {
        state: {key: given[name] for key, name in its.items() if name in given}
        for state, its in _INPUTS.items()
    }
    found = Gathering(shape, ["us", "mach1", "v2_lab", *numbers])
    found.expect(gas, states, chemistries, inputs)
    return found


def add_incident(found: Gathering, points: Integers, fired: Fired) -> None:
    """Take states 1 and 2 of the shots at some points, and their speeds."""
    _, given, experiment, shot = fired
    found.choose(points, experiment.chemistries[0])
    fill, incident, sound = shot.fill, shot.incident, shot.fill.sound_speed
    if "p1" not in given:
        fill = fill.only(~failed(incident.failures))
    found.add(points, "initial", fill, incident.failures)
    found.add_shocked(points, "incident", incident.behind)
    us = given["mach"] * sound if "mach" in given else given.get("us", incident.speed)
    mach = given.get("mach", us / sound)
    found.put(points, us=us, mach1=mach, v2_lab=incident.piston_speed)


def add_shots(found: Gathering, points: Integers, fired: Fired) -> Properties:
    """Take all of the shots at some points, and return their last state."""
    _, given, experiment, shot = fired
    add_incident(found, points, fired)
    if not found.has("reflected"):
        return shot.incident.behind
    reflected, last = shot.reflected, shot.reflected.behind
    found.add_shocked(points, "reflected", last, reflected.failures)
    found.flag("weak-detonation", points[reflected.weak], "reflected")
    found.put(points, ur_lab=reflected.speed - reflected.piston_speed)
    p = given.get("relax_to")
    if "at" in given:
        p = last.p * (1 + given["dp5_dt"] * given["at"])
    if p is not None:
        medium = medium_behind(experiment.chemistries[1], experiment.gas, last)
        last, failures = at_pressure(medium, last, p, "the relaxed state")
        found.add(points, "relaxed", last, failures)
    return last


def check_aims(
    given: Collection[str], aims: Sequence[str], spell: Callable[[str], str] = str
) -> None:
    """Refuse anything but one pressure and one of `aims`."""
    one_of(("p1", "p5"), given, spell)
    one_of(aims, given, spell)
    _check_drift(given, spell)


def _check_drift(given: Collection[str], spell: Callable[[str], str] = str) -> None:
    """Refuse all but one way to a later state 5."""
    named = [name for name in ("relax_to", "dp5_dt", "at") if name in given]
    if named not in ([], ["relax_to"], ["dp5_dt", "at"]):
        pressure, rate, time = map(spell, ("relax_to", "dp5_dt", "at"))
        raise InputError(
            f"for a later state 5, give {rate} with {time}, or else {pressure}"
        )


def one_of(
    choices: Sequence[str], given: Collection[str], spell: Callable[[str], str] = str
) -> str:
    """Return the one of some `choices` that is given. `spell` is as users type them."""
    named = [name for name in choices if name in given]
    if len(named) != 1:
        got = f", not {' and '.join(map(spell, named))}" if named else ""
        raise InputError(f"give one of {', '.join(map(spell, choices))}{got}")
    return named[0]
