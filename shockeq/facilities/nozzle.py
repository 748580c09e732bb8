"""A nozzle that is fed by a reservoir or by a reflected shock, as users see it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, Integers, Texts
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, Failures, due_to, failure_at, first_of
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import checked
from shockeq.core.roots import differenced, find_roots
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.state import State
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves import shock
from shockeq.waves.auto import HOT_AT_REST, is_reactive, parted, shots_of
from shockeq.waves.flows import Flow, Stream
from shockeq.waves.gathering import Gathering, in_chunks
from shockeq.waves.reflection import Experiment
from shockeq.waves.shock import (
    Shock,
    add_shots,
    check_aims,
    gathering_shots,
    one_of,
)
from shockeq.waves.upstream import gas_at

_EXITS = ("area_ratio", "pitot_ratio", "p_exit")
_RESERVOIR = ("T0", "p0")
_NUMBERS = ("mass_flux", "area_ratio", "v_exit", "mach_exit")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Nozzle(Outcome):
    """What `nozzle` returns. What was not solved is NaN, and `status` says why.

    Attributes:
        gas, flow: the chemistry of the supply and of the expansion, as in a Shock.
        shock: the shot that made the supply, or None for a reservoir.
        supply: the gas at rest before the nozzle.
        throat: the gas at the narrowest place.
        exit: the gas that leaves.
        pitot: that gas at rest on the nose of a probe.
        mass_flux: at the throat, kg/(m^2 s).
        area_ratio: the exit's area over the throat's.
        v_exit: m/s.
        mach_exit: that over the sound speed of the `flow`.
    """

    gas: str | Texts
    flow: str | Texts
    shock: Shock | None
    supply: State
    throat: State
    exit: State
    pitot: State
    mass_flux: Floats
    area_ratio: Floats
    v_exit: Floats
    mach_exit: Floats

    def _leading(self) -> Sequence[str]:
        return "area_ratio", "exit_T", "exit_p", "v_exit", "mach_exit", "pitot_p"


def nozzle(
    mixture: Mixture,
    *,
    T0: ArrayLike | None = None,
    p0: ArrayLike | None = None,
    T1: ArrayLike | None = None,
    p1: ArrayLike | None = None,
    p5: ArrayLike | None = None,
    us: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    T2: ArrayLike | None = None,
    T5: ArrayLike | None = None,
    relax_to: ArrayLike | None = None,
    area_ratio: ArrayLike | None = None,
    pitot_ratio: ArrayLike | None = None,
    p_exit: ArrayLike | None = None,
    gas: str | Sequence[str] = "auto",
    flow: str | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Nozzle:
    """Return the flow through a nozzle with no friction, from a supply at rest.

    The supply is a reservoir at T0 and p0, or state 5 of a shot, which is given as to
    `normal_shock`. Give one of area_ratio, pitot_ratio and p_exit. Arrays broadcast.

    Args:
        T0: the temperature of a reservoir, K.
        p0: its pressure, Pa.
        relax_to: the measured supply pressure of a shot, Pa.
        area_ratio: the exit's area over the throat's, in supersonic flow.
        pitot_ratio: the measured Pitot pressure at the exit, over the supply's pressure.
        p_exit: the pressure at the exit, Pa. Above the throat's, the exit is subsonic.
        gas: the chemistry of the supply. "auto" is as for a shock, but a reservoir that
            burns or falls apart is frozen only below 1000 K.
        flow: that of the expansion: "equilibrium", "frozen" or "vib-frozen". The
            default is the supply's.

    Raises:
        InputError: for a wrong set of arguments, or a value out of range.
    """
    physics = Physics.named(model, plasma, eos, cold=True)
    if T1 is None and T0 is None and p0 is None:
        T1 = REFERENCE_TEMPERATURE
    inputs = checked(
        "nozzle",
        **{"T0": T0, "p0": p0, "T1": T1, "p1": p1, "p5": p5, "relax_to": relax_to},
        **{"us": us, "mach": mach, "T2": T2, "T5": T5},
        **{"area_ratio": area_ratio, "pitot_ratio": pitot_ratio, "p_exit": p_exit},
    )
    check_nozzle(inputs[1])
    shape, given, (whole,) = gases_at(physics, inputs, mixture=mixture)
    first, hot = Chemistry.of_shocks(gas)
    hot, cooling = hot.then(flow)
    chemistries = first.where(hot), hot
    found = Gathering(shape, _NUMBERS)
    states = {"supply": hot, **dict.fromkeys(("throat", "exit", "pitot"), cooling)}
    found.expect(whole, states, chemistries)
    shots = None if "T0" in given else gathering_shots(whole, chemistries, shape, given)
    for points, part, (its,) in in_chunks(given, whole):
        experiment = Experiment(its, chemistries)
        for some, chemistry, supply, failures in (
            _fired(experiment, part, points, shots)
            if shots
            else _stored(experiment, part)
        ):
            at, own = points[some], {name: part[name][some] for name in part}
            found.choose(at, chemistry)
            found.add_shocked(at, "supply", supply, failures)
            still = np.zeros(len(at))
            _expand(
                Flow.of(its.take(some), cooling.where(chemistry), supply, still),
                own,
                at,
                found,
            )
    fired = shots and shots.finish(Shock, gas=shots.named(*chemistries))
    models = {"gas": found.named(*chemistries), "flow": found.named(cooling)}
    return found.finish(Nozzle, shock=fired, **models)


# Some points of a chunk, with the chemistry and the state of their supply.
_Supplies = Iterator[tuple[Integers, Chemistry, Properties, Failures]]


def _fired(
    experiment: Experiment,
    given: Mapping[str, Floats],
    points: Integers,
    shots: Gathering,
) -> _Supplies:
    for fired in shots_of(experiment, given):
        supply = add_shots(shots, points[fired.points], fired)
        failures = shots.failures[points[fired.points]]
        yield fired.points, fired.experiment.chemistries[1], supply, failures


def _stored(experiment: Experiment, given: Mapping[str, Floats]) -> _Supplies:
    gas, hot, T, p = experiment.gas, experiment.chemistries[1], given["T0"], given["p0"]
    reacts = ~is_reactive(gas) | (T > HOT_AT_REST)
    for chosen, some in parted(reacts, hot):
        yield (
            some,
            chosen,
            *gas_at(gas.take(some), chosen, T[some], p[some], "the supply"),
        )


def check_nozzle(given: Collection[str], spell: Callable[[str], str] = str) -> None:
    """Refuse all but one supply and one exit. `spell` gives a name as users type it."""
    reservoir = [name for name in _RESERVOIR if name in given]
    of_a_shot = [name for name in given if name not in (*_EXITS, *_RESERVOIR)]
    if len(reservoir) == 1 or (reservoir and of_a_shot) or (of_a_shot == ["T1"]):
        T0, p0, p1, us = map(spell, ("T0", "p0", "p1", "us"))
        raise InputError(
            f"the supply is a reservoir, with {T0} and {p0}, or else a shot, "
            f"as with {p1} and {us}"
        )
    if not reservoir:
        check_aims(given, shock.AIMS, spell)
    one_of(_EXITS, given, spell)


def _expand(
    supply: Flow, given: Mapping[str, Floats], points: Integers, found: Gathering
) -> None:
    throat = supply.throat()
    found.add(points, "throat", throat.state, throat.failures)
    if "area_ratio" in given:
        end = supply.going_on(throat).widened(given["area_ratio"], "the exit")
    elif "p_exit" in given:
        above = given["p_exit"] >= supply.start.p * (1 - 1e-9)
        found.fail(points, failure_at(above, Cause.ABOVE_SUPPLY))
        end = supply.at_pressure(np.where(above, np.nan, given["p_exit"]), "the exit")
    else:
        end = _at_pitot_pressure(supply, throat, given["pitot_ratio"])
    found.add(points, "exit", end.state, end.failures)
    _, rest = supply.going_on(end).pitot()
    found.add(points, "pitot", rest.state, rest.failures)
    found.put(
        points,
        mass_flux=throat.mass_flux,
        area_ratio=given.get("area_ratio", throat.mass_flux / end.mass_flux),
        v_exit=end.v,
        mach_exit=end.mach,
    )


def _at_pitot_pressure(supply: Flow, throat: Stream, ratio: Floats) -> Stream:
    """Return the exit at which a probe reads a share of the supply's pressure.

    A shock's loss starts as the cube of its strength, so its cube root is what is matched.
    """
    wanted, is_cold = np.cbrt(-np.log(ratio)), np.zeros(len(ratio), dtype=bool)

    def shortfall(ln_p: Floats, points: Integers) -> Floats:
        some = supply.take(points)
        end = some.at_pressure(np.exp(ln_p), "")
        loss = np.log(some.start.p / some.going_on(end).pitot()[1].state.p)
        cold = due_to(end.failures, Cause.NEAR_ZERO)
        is_cold[points[cold]] = True
        return np.where(cold, -1.0, wanted[points] - np.cbrt(loss))

    highest = np.log(throat.state.p)
    guess = highest - np.maximum(throat.state.gamma_s, 1) * (wanted**3 + wanted)
    with_slope = differenced(shortfall, -1e-5)
    gaps = supply.medium.has_gaps
    ln_p = find_roots(with_slope, guess, highest - 60, highest, 1e-7, gaps=gaps).x
    end = supply.at_pressure(np.exp(ln_p), "the exit")
    at_the_floor = is_cold & ~(end.state.T > 1.01 * supply.medium.coldest)
    failures = first_of(
        failure_at(at_the_floor, Cause.NEAR_ZERO, "the exit"), end.failures
    )
    return Stream(
        end.state.only(~at_the_floor), np.where(at_the_floor, np.nan, end.v), failures
    )
