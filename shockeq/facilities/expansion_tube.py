"""The expansion tube, as users see it.

The incident shock bursts a second diaphragm. The test gas (state 2) then expands unsteadily
(to 7), and drives a second shock through the thin accelerator gas (to 6).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats, Integers, Texts
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, failure_at
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import checked
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.state import State
from shockeq.facilities.acceleration import expanded_to, matched
from shockeq.facilities.reynolds import unit_reynolds
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.auto import shots_of
from shockeq.waves.flows import Flow
from shockeq.waves.gathering import Gathering, in_chunks
from shockeq.waves.normal_waves import shock_at_speed
from shockeq.waves.reflection import Experiment
from shockeq.waves.shock import LONGEST_SLUG, add_incident, one_of, slow_flag
from shockeq.waves.upstream import check_gas_in, medium_behind, no_gas_in

AIMS = ("us", "mach", "T2")
_NUMBERS = ["us", "mach1", "v2_lab", "us2", "v7", "mach7"]

# Of p7 and p6, which a contact surface keeps equal. v7 = us2 is only a limit.
_MOST_MISMATCH = 10.0


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ExpansionTube(Outcome):
    """What `expansion_tube` returns. What was not solved is NaN, and `status` says why.

    Attributes:
        gas, flow: the chemistry behind the shocks, and that of the expansions, as in a Shock.
        initial, incident, us, mach1, v2_lab: as in a Shock.
        us2: the speed of the second shock, m/s.
        expanded: state 7, the test gas after its unsteady expansion.
        v7, mach7: its speed, m/s, and its Mach number.
        pitot: that gas at rest on the nose of a probe.
        accelerated: state 6, the accelerator gas behind the second shock.
        v6: its speed, m/s.
        exit, exit_pitot, v8, mach8: the same as for state 7, after a nozzle.
        test_time: the longest that state 7 can last at the end of the tube, s.

    Those from `accelerated` on are None unless they were asked for.
    """

    gas: str | Texts
    flow: str | Texts
    initial: State
    incident: State
    us: Floats
    mach1: Floats
    v2_lab: Floats
    us2: Floats
    expanded: State
    v7: Floats
    mach7: Floats
    pitot: State
    accelerated: State | None
    v6: Floats | None
    exit: State | None
    exit_pitot: State | None
    v8: Floats | None
    mach8: Floats | None
    test_time: Floats | None

    @property
    def Re7(self) -> Floats:
        """The test gas's unit Reynolds number, 1/m."""
        return unit_reynolds(self.expanded, self.v7)

    @property
    def Re8(self) -> Floats | None:
        """That after any nozzle."""
        if self.exit is None or self.v8 is None:
            return None
        return unit_reynolds(self.exit, self.v8)

    def _leading(self) -> Sequence[str]:
        return "us", "us2", "expanded_T", "expanded_p", "v7", "mach7", "pitot_p"

    def _found_flags(self) -> dict[str, Booleans]:
        limit = LONGEST_SLUG / (self.us - self.v2_lab)
        return super()._found_flags() | slow_flag(self.initial, self.incident, limit)


def expansion_tube(
    mixture: Mixture,
    *,
    T1: ArrayLike = REFERENCE_TEMPERATURE,
    p1: ArrayLike,
    us: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    T2: ArrayLike | None = None,
    accelerator: Mixture | None = None,
    p_accelerator: ArrayLike | None = None,
    us2: ArrayLike | None = None,
    area_ratio: ArrayLike | None = None,
    length: ArrayLike | None = None,
    gas: str = "auto",
    flow: str | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> ExpansionTube:
    """Return the flow of an expansion tube. The first shock is given as to `normal_shock`.

    Give the accelerator with its pressure, or us2, or both. Arrays broadcast.

    Args:
        accelerator: the gas in the acceleration tube, at T1.
        p_accelerator: its pressure, Pa.
        us2: the measured speed of the second shock, m/s. The test gas is then taken to
            that speed, as the boundary layer does. Without it, pressure and speed are
            matched at the contact surface.
        area_ratio: the exit's area of a nozzle, over the tube's.
        length: that of the acceleration tube, m, for the test time.
        gas: "equilibrium", "frozen" or "vib-frozen", behind every shock. "auto" is
            as for `normal_shock`, and leaves the accelerator in equilibrium.
        flow: likewise, in the expansions. The default is `gas`.

    Raises:
        InputError: for a wrong set of arguments, or a value out of range.
    """
    physics = Physics.named(model, plasma, eos, cold=True)
    inputs = checked(
        **{"T1": T1, "p1": p1, "us": us, "mach": mach, "T2": T2, "us2": us2},
        **{"p_accelerator": p_accelerator, "area_ratio": area_ratio, "length": length},
    )
    second = {} if accelerator is None else {"accelerator": accelerator}
    check_expansion_tube([*inputs[1], *second])
    shape, given, gases = gases_at(physics, inputs, mixture=mixture, **second)
    hot, cooling = Chemistry.named(gas).then(flow)
    beyond = hot.where(Chemistry.EQUILIBRIUM)
    numbers = _NUMBERS + ["v6"] * len(second) + ["test_time"] * ("length" in given)
    states = {"initial": Chemistry.FROZEN, "incident": hot}
    states |= {"expanded": cooling, "pitot": hot}
    if "area_ratio" in given:
        numbers += ["v8", "mach8"]
        states |= {"exit": cooling, "exit_pitot": hot}
    found = Gathering(shape, numbers)
    for one, its in zip(gases, (states, {"accelerated": beyond}), strict=False):
        check_gas_in(one, "a shock")
        found.expect(one, its)
    for points, part, (first, *others) in in_chunks(given, *gases, work=16):
        for fired in shots_of(Experiment(first, (hot, hot), reflects=False), part):
            some, own, experiment, shot = fired
            at, chosen, ahead = points[some], experiment.chemistries[0], None
            add_incident(found, at, fired)
            behind, u2 = shot.incident.behind, shot.incident.piston_speed
            test_gas = Flow.of(experiment.gas, cooling.where(chosen), behind, u2)
            for other in others:
                thin = Experiment(other.take(some), (beyond, beyond))
                fill = thin.fill(own["T1"], own["p_accelerator"])
                ahead = Flow.at(thin.medium(fill), fill)
            stream = _accelerate(test_gas, ahead, own, at, found)
            _deliver(stream, experiment.gas, chosen, own, at, found)
    return found.finish(ExpansionTube, gas=found.named(hot), flow=found.named(cooling))


def check_expansion_tube(
    given: Collection[str], spell: Callable[[str], str] = str
) -> None:
    """Refuse inputs that do not fix both shocks. `spell` gives a name as users type it."""
    one_of(AIMS, given, spell)
    names = ("accelerator", "p_accelerator", "us2")
    gas, pressure, speed = (name in given for name in names)
    if gas != pressure or not (gas or speed):
        raise InputError("give {} with {}, or a measured {}".format(*map(spell, names)))


def _accelerate(
    test_gas: Flow,
    accelerator: Flow | None,
    given: Mapping[str, Floats],
    points: Integers,
    found: Gathering,
) -> Flow:
    if "us2" in given:
        us2, stream = given["us2"], expanded_to(test_gas, given["us2"])
        wave = None
        if accelerator:
            wave = shock_at_speed(accelerator.medium, accelerator.state, us2, "state 6")
            wave = wave.failing(no_gas_in(accelerator.state))
    else:
        assert accelerator
        stream, wave = matched(test_gas, accelerator)
        us2 = wave.speed
    found.add(points, "expanded", stream.state, stream.failures)
    found.put(points, us2=us2, v7=stream.v, mach7=stream.mach)
    if wave:
        found.add(points, "accelerated", wave.behind, wave.failures)
        found.put(points, v6=wave.piston_speed)
        mismatch = np.abs(np.log(stream.state.p / wave.behind.p))
        found.flag("unmatched", points[mismatch > np.log(_MOST_MISMATCH)])
    return stream


def _deliver(
    seven: Flow,
    gas: Gas,
    behind_shocks: Chemistry,
    given: Mapping[str, Floats],
    points: Integers,
    found: Gathering,
) -> None:
    """Take state 7 to a probe, and through any nozzle."""

    def probed(name: str, flow: Flow) -> None:
        medium = medium_behind(behind_shocks, gas, flow.state)
        _, rest = Flow.at(medium, flow.state, flow.v).pitot()
        found.add_shocked(points, name, rest.state, rest.failures)

    probed("pitot", seven)
    v, sound = seven.v, seven.state.sound_speed
    if given.keys() & {"length", "area_ratio"}:
        slow = failure_at(v <= sound, Cause.SUBSONIC_STREAM, "state 7", sound)
        found.fail(points, slow)
        seven = seven.only(v > sound)
        v = seven.v
    if "length" in given:
        # From the contact surface to the tail of the expansion (Paull and Stalker 1992).
        found.put(points, test_time=given["length"] * sound / (v * (v - sound)))
    if "area_ratio" in given:
        end = seven.widened(given["area_ratio"], "state 8")
        found.add(points, "exit", end.state, end.failures)
        found.put(points, v8=end.v, mach8=end.mach)
        probed("exit_pitot", end)
