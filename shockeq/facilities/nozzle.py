"""A nozzle that is fed by a reservoir or by a reflected shock, as users see it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, Integers, Texts
from shockeq.core.constants import REFERENCE_TEMPERATURE, T_MIN
from shockeq.core.errors import InputError, warn
from shockeq.core.failures import Cause, Failures, due_to, failure_at
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import PRESSURE, checked
from shockeq.core.roots import differenced, find_roots
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.state import State
from shockeq.facilities.reynolds import unit_reynolds
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves import shock
from shockeq.waves.auto import HOT_AT_REST, inputs_at, is_reactive, parted, shots_of
from shockeq.waves.flows import Flow
from shockeq.waves.gathering import Gathering, in_chunks
from shockeq.waves.reflection import Experiment
from shockeq.waves.shock import Shock, add_shots, check_aims, gathering_shots, one_of
from shockeq.waves.upstream import gas_at, unreacted

_EXITS = ("area_ratio", "pitot_ratio", "p_exit", "mach_exit")
_RESERVOIR = ("T0", "h0", "p0")
_NUMBERS = ("mass_flux", "area_ratio", "v_exit", "mach_exit")
# A cold gas with less enthalpy than this has about that of its elements, as air does.
_ABOUT_ZERO = 2e4  # J/kg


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

    @property
    def Re_exit(self) -> Floats:
        """The exit's unit Reynolds number, 1/m."""
        return unit_reynolds(self.exit, self.v_exit)

    def _leading(self) -> Sequence[str]:
        return "area_ratio", "exit_T", "exit_p", "v_exit", "mach_exit", "pitot_p"


def nozzle(
    mixture: Mixture,
    *,
    T0: ArrayLike | None = None,
    h0: ArrayLike | None = None,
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
    mach_exit: ArrayLike | None = None,
    gas: str | Sequence[str] = "auto",
    flow: str | Sequence[str] | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Nozzle:
    """Return the flow through a nozzle with no friction, from a supply at rest.

    The supply is a reservoir at p0 and T0 or h0, or state 5 of a shot, which is given as
    to `normal_shock`. Give one of area_ratio, pitot_ratio, p_exit and mach_exit. Arrays
    broadcast.

    Args:
        T0: the temperature of a reservoir, K.
        h0: or its enthalpy, J/kg. As for every h, the elements have none at 298.15 K.
        p0: its pressure, Pa.
        relax_to: the measured supply pressure of a shot, Pa.
        area_ratio: the exit's area over the throat's, in supersonic flow.
        pitot_ratio: the measured Pitot pressure at the exit, over the supply's pressure.
        p_exit: the pressure at the exit, Pa. Above the throat's, the exit is subsonic.
        mach_exit: the Mach number there, which may be below 1 too.
        gas: the chemistry of the supply. "auto" is as for a shock, but a reservoir that
            burns or falls apart is frozen only below 1000 K.
        flow: that of the expansion: "equilibrium", "frozen" or "vib-frozen". The
            default is the supply's. Of two, as in "equilibrium,frozen", the second
            holds after the throat.

    Raises:
        InputError: for a wrong set of arguments, or a value out of range.
    """
    physics = Physics.named(model, plasma, eos, cold=True)
    if T1 is None and T0 is None and h0 is None and p0 is None:
        T1 = REFERENCE_TEMPERATURE
    inputs = checked(
        "nozzle",
        **{"T0": T0, "p0": p0, "T1": T1, "p1": p1, "p5": p5, "relax_to": relax_to},
        **{"us": us, "mach": mach, "T2": T2, "T5": T5},
        **{"area_ratio": area_ratio, "pitot_ratio": pitot_ratio, "p_exit": p_exit},
        **{"h0": h0, "mach_exit": mach_exit},
    )
    check_nozzle(inputs[1])
    shape, given, (whole,) = gases_at(physics, inputs, mixture=mixture)
    first, hot = Chemistry.of_shocks(gas)
    hot, cooling, beyond = _chemistries(hot, flow)
    chemistries = first.where(hot), hot
    found = Gathering(shape, _NUMBERS)
    # An exit before the throat has not yet frozen.
    end = Chemistry.AUTO if cooling.reacts and beyond is Chemistry.FROZEN else beyond
    states = {"supply": hot, "throat": cooling, "exit": end, "pitot": end}
    found.expect(whole, states, chemistries)
    shots = None if "p0" in given else gathering_shots(whole, chemistries, shape, given)
    for points, part, (its,) in in_chunks(given, whole):
        experiment = Experiment(its, chemistries)
        supplies = _supplies(experiment, part, points, shots)
        for some, chemistry, supply, failures in supplies:
            at, own = points[some], inputs_at(part, some)
            found.choose(at, chemistry)
            found.add_shocked(at, "supply", supply, failures)
            ways = cooling.where(chemistry), beyond.where(chemistry)
            _expand(its.take(some), ways, supply, own, at, found)
    fired = shots and shots.finish(Shock, gas=shots.named(*chemistries))
    models = {"gas": found.named(*chemistries), "flow": found.named(cooling, beyond)}
    return found.finish(Nozzle, shock=fired, **models)


def _chemistries(
    supply: Chemistry, flow: str | Sequence[str] | None
) -> tuple[Chemistry, Chemistry, Chemistry]:
    """Return the chemistries of the supply, up to the throat, and beyond it."""
    first, *later = flow.split(",") if isinstance(flow, str) else flow or ["auto"]
    supply, cooling = supply.then(first)
    if len(later) > 1 or (later and cooling is Chemistry.AUTO):
        raise InputError(f"flow: expected one, or two but auto, not {flow!r}")
    return supply, *cooling.then(later[0] if later else None)


def _supplies(
    experiment: Experiment,
    given: Mapping[str, Floats],
    points: Integers,
    shots: Gathering | None,
) -> Iterator[tuple[Integers, Chemistry, Properties, Failures]]:
    """Yield parts of a chunk with their supply: the end of some `shots`, or a reservoir."""
    if shots:
        for fired in shots_of(experiment, given):
            supply = add_shots(shots, at := points[fired.points], fired)
            chemistry = fired.experiment.chemistries[1]
            yield fired.points, chemistry, supply, shots.failures[at]
        return
    gas, hot, p = experiment.gas, experiment.chemistries[1], given["p0"]
    T, h = given.get("T0", np.full(len(p), HOT_AT_REST)), given.get("h0")
    unburnt = T
    if h is not None:
        _note_zero(gas, len(p))
        unburnt = gas_at(gas, Chemistry.FROZEN, T, p, "", h)[0].T
    keeps = is_reactive(gas) & (unburnt >= T_MIN) & (unburnt <= HOT_AT_REST)
    for chosen, some in parted(~keeps, hot):
        its, own = gas.take(some), None if h is None else h[some]
        yield some, chosen, *gas_at(its, chosen, T[some], p[some], "the supply", own)


def _note_zero(gas: Gas, count: int) -> None:
    """Say how h0 is read, where that is not from the cold gas, as many tunnels count it."""
    T, p = np.full(count, REFERENCE_TEMPERATURE), np.full(count, PRESSURE.low)
    if np.abs(h := unreacted(gas, T, p).h).max() > _ABOUT_ZERO:
        span = dict.fromkeys(f"{end / 1e6:.4g}" for end in (h.min(), h.max()))
        warn(
            f"h0 counts from the elements at {T[0]} K, where this gas has "
            f"{' to '.join(span)} MJ/kg. If yours counts from the cold gas, add that."
        )


def check_nozzle(given: Collection[str], spell: Callable[[str], str] = str) -> None:
    """Refuse all but one supply and one exit. `spell` gives a name as users type it."""
    reservoir = [name for name in _RESERVOIR if name in given]
    of_a_shot = [name for name in given if name not in (*_EXITS, *_RESERVOIR)]
    is_whole = reservoir in (["T0", "p0"], ["h0", "p0"]) and not of_a_shot
    if (reservoir and not is_whole) or of_a_shot == ["T1"]:
        T0, h0, p0, p1, us = map(spell, (*_RESERVOIR, "p1", "us"))
        raise InputError(
            f"the supply is a reservoir, with {T0} and {p0} or {h0} and {p0}, or else a shot, "
            f"as with {p1} and {us}"
        )
    if not reservoir:
        check_aims(given, shock.AIMS, spell)
    one_of(_EXITS, given, spell)


def _expand(
    gas: Gas,
    chemistries: tuple[Chemistry, Chemistry],
    supply: Properties,
    given: Mapping[str, Floats],
    points: Integers,
    found: Gathering,
) -> None:
    """Take a supply to its exit, with one chemistry up to the throat and one beyond."""
    cooling, beyond = chemistries
    way = one_of(_EXITS, given)
    inlet = Flow.of(gas, cooling, supply, np.zeros(len(points)))
    throat, value = inlet.throat(), given[way]
    found.add(points, "throat", throat.state, throat.failures)
    if way == "p_exit":
        above = value >= supply.p * (1 - 1e-9)
        found.fail(points, failure_at(above, Cause.ABOVE_SUPPLY))
        value = np.where(above, np.nan, value)
        early = value >= throat.state.p  # the exit is at the throat or before it
    else:
        early = (value <= 1) & (way != "pitot_ratio")
    if not beyond.reacts:
        found.freeze(points[~early], "exit", "pitot")
    outlet = throat
    if beyond is not cooling:
        outlet = Flow.of(gas, beyond, throat.state, throat.v)
    before = throat if way == "area_ratio" else inlet
    for whole, its in (before, early), (outlet, ~early):
        if not len(some := np.flatnonzero(its)):
            continue
        flow, at, flux = whole.take(some), points[some], throat.mass_flux[some]
        end = _exit(flow, way, value[some], supply.p[some])
        found.add(at, "exit", end.state, end.failures)
        _, rest = end.pitot()
        found.add(at, "pitot", rest.state, rest.failures)
        area = value[some] if way == "area_ratio" else flux / end.mass_flux
        found.put(at, mass_flux=flux, area_ratio=area, v_exit=end.v, mach_exit=end.mach)


def _exit(flow: Flow, way: str, value: Floats, p0: Floats) -> Flow:
    """Return the exit that has a `value` of the quantity `way`, from a supply at p0 (Pa)."""
    if way == "area_ratio":
        return flow.widened(value, "the exit")
    if way == "p_exit":
        return flow.at_pressure(value, "the exit")
    if way == "pitot_ratio":
        return _at_pitot_pressure(flow, value, p0)
    end = flow.at_mach(value, 0 * value, "the exit")
    missed = np.abs(end.mach / value - 1) > 1e-5
    return end.failing(failure_at(missed, Cause.SKIPPED, "Mach number"))


def _at_pitot_pressure(sonic: Flow, ratio: Floats, p0: Floats) -> Flow:
    """Return the exit at which a probe reads a share of the supply's pressure p0 (Pa).

    A shock's loss starts as the cube of its strength, so its cube root is what is matched.
    """
    wanted, is_cold = np.cbrt(-np.log(ratio)), np.zeros(len(ratio), dtype=bool)

    def shortfall(ln_p: Floats, points: Integers) -> Floats:
        end = sonic.take(points).at_pressure(np.exp(ln_p))
        loss = np.log(p0[points] / end.pitot()[1].state.p)
        cold = due_to(end.failures, Cause.NEAR_ZERO)
        is_cold[points[cold]] = True
        return np.where(cold, -1.0, wanted[points] - np.cbrt(loss))

    highest = np.log(sonic.state.p)
    guess = highest - np.maximum(sonic.state.gamma_s, 1) * (wanted**3 + wanted)
    with_slope = differenced(shortfall, -1e-5)
    gaps = sonic.medium.has_gaps
    roots = find_roots(with_slope, guess, highest - 60, highest, 1e-7, gaps=gaps)
    end = sonic.at_pressure(np.exp(roots.x), "the exit")
    at_the_floor = is_cold & ~(end.state.T > 1.01 * sonic.medium.coldest)
    return end.failing(
        failure_at(at_the_floor, Cause.NEAR_ZERO, "the exit"),
        failure_at(roots.above, Cause.SKIPPED, "Pitot pressure"),
    )
