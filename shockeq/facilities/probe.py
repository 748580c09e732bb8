"""A probe, a wedge or a cone in a supersonic stream, as users see it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, Integers, Texts
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, failure_at
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import checked
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.state import State
from shockeq.facilities.oblique import Body
from shockeq.facilities.reynolds import unit_reynolds
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.auto import in_equilibrium, inputs_at, parted, temperature_of
from shockeq.waves.flows import Flow
from shockeq.waves.gathering import Gathering, amended, in_chunks
from shockeq.waves.upstream import gas_at, unreacted

UPSTREAMS = {"feed": Chemistry.FROZEN, "equilibrium": Chemistry.EQUILIBRIUM}
_OF_A_BODY = ("shock_angle", "max_angle", "v_surface")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Probe(Outcome):
    """What `probe` returns. What was not solved is NaN, and `status` says why.

    Attributes:
        gas: the chemistry behind the shock, as in a Shock.
        stream: the gas that arrives.
        shocked: state 2, behind a normal shock.
        pitot: that gas at rest.
        v, mach: the stream's speed, m/s, and its Mach number.
        v2: the speed that is left behind the normal shock, m/s.
        surface: the gas on the wedge or the cone.
        v_surface: its speed, m/s.
        shock_angle: that of their shock to the stream, rad.
        max_angle: the largest half-angle that keeps it attached, rad.
        q: the heat flux into the nose of a sphere, W/m^2.

    The last five are None unless they were asked for.
    """

    gas: str | Texts
    stream: State
    shocked: State
    pitot: State
    v: Floats
    mach: Floats
    v2: Floats
    surface: State | None
    v_surface: Floats | None
    shock_angle: Floats | None
    max_angle: Floats | None
    q: Floats | None

    @property
    def Re(self) -> Floats:
        """The stream's unit Reynolds number, 1/m."""
        return unit_reynolds(self.stream, self.v)

    def _leading(self) -> Sequence[str]:
        return "mach", "shocked_T", "shocked_p", "pitot_T", "pitot_p"


def probe(
    mixture: Mixture,
    *,
    T: ArrayLike,
    p: ArrayLike,
    v: ArrayLike,
    upstream: str = "feed",
    gas: str = "auto",
    wedge: ArrayLike | None = None,
    cone: ArrayLike | None = None,
    radius: ArrayLike | None = None,
    T_wall: ArrayLike | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Probe:
    """Return what a body meets in a supersonic stream. Arrays broadcast.

    Args:
        mixture: the gas, and its products.
        T: the stream's temperature, K.
        p: its pressure, Pa.
        v: its speed, m/s.
        upstream: "feed" if it is the mixture as given, or "equilibrium" if it has reacted.
        gas: "equilibrium", "frozen" or "vib-frozen", behind the shock. "auto" is as
            for `normal_shock`, by the Pitot temperature.
        wedge: the angle by which a wedge turns it, rad.
        cone: or the half-angle of a cone, rad.
        radius: that of a sphere, m, for the heat flux into its nose.
        T_wall: the sphere's temperature, K. The default is 298.15.

    Raises:
        InputError: for a wrong set of arguments, or a value out of range.
    """
    physics = Physics.named(model, plasma, eos, cold=True)
    inputs = checked(
        "probe", T=T, p=p, v=v, wedge=wedge, cone=cone, radius=radius, T_wall=T_wall
    )
    shape, given, (whole,) = gases_at(physics, inputs, mixture=mixture)
    body, chemistry = check_probe(given), Chemistry.named(gas)
    if upstream not in UPSTREAMS:
        raise InputError(f"upstream: expected feed or equilibrium, not {upstream!r}")
    ahead = UPSTREAMS[upstream]
    chemistry = chemistry.where(ahead) if ahead.reacts else chemistry
    found = Gathering(shape, ["v", "mach", "v2", *_OF_A_BODY * bool(body)])
    behind = dict.fromkeys(["shocked", "pitot", *["surface"] * bool(body)], chemistry)
    found.expect(whole, {"stream": ahead, **behind})
    sphere = None
    if "radius" in given:
        from shockeq.facilities.heat_flux import Sphere  # it loads the collision data

        T_wall = given.get("T_wall", np.full(len(given["v"]), REFERENCE_TEMPERATURE))
        sphere = Sphere(whole, chemistry, ahead, given["radius"], T_wall)
    for points, part, its, chosen in _chosen(given, whole, chemistry):
        found.choose(points, chosen)
        state, failures = gas_at(its, ahead, part["T"], part["p"], "the stream")
        stream = Flow.of(its, chosen, state, part["v"])
        v, sound = stream.v, stream.state.sound_speed
        slow = failure_at(v <= sound, Cause.SUBSONIC_STREAM, "the stream", sound)
        found.add(points, "stream", state, failures, slow)
        shock, rest = stream.pitot(0.0, "state 2")
        found.add_shocked(points, "shocked", shock.behind, shock.failures)
        found.add_shocked(points, "pitot", rest.state, rest.failures)
        v2 = shock.speed - shock.piston_speed
        found.put(points, v=v, mach=stream.mach, v2=v2)
        if sphere:
            found.fail(points, sphere.add(points, its, chosen, rest.state))
        if body:
            shaped = Body(stream, body == "cone")
            beta, largest, on_it = shaped.attached(part[body], shock.piston_speed)
            found.add(points, "surface", on_it.state, on_it.failures)
            found.put(points, shock_angle=beta, max_angle=largest, v_surface=on_it.v)
    result = found.finish(Probe, gas=found.named(chemistry))
    if not sphere:
        return result
    q, flags = sphere.heat_flux(result.stream, result.pitot, given["v"])
    return amended(result, flags, q=q)


def _chosen(
    given: Mapping[str, Floats], whole: Gas, asked: Chemistry
) -> Iterator[tuple[Integers, dict[str, Floats], Gas, Chemistry]]:
    """Yield the points in chunks of one chemistry, with their inputs and their gas."""
    for points, part, (gas,) in in_chunks(given, whole):
        reacts = np.ones(len(points), dtype=bool)
        if asked is Chemistry.AUTO:
            hottest = partial(_pitot_temperature, gas, part)
            reacts = in_equilibrium(gas, len(points), hottest)
        for chemistry, some in parted(reacts, asked):
            yield points[some], inputs_at(part, some), gas.take(some), chemistry


def _pitot_temperature(
    gas: Gas, given: Mapping[str, Floats], chemistry: Chemistry, points: Integers
) -> Floats:
    T, p, v = (given[name][points] for name in ("T", "p", "v"))
    feed = unreacted(gas.take(points), T, p)
    _, rest = Flow.of(gas.take(points), chemistry, feed, v).pitot(0.0)
    return temperature_of(rest.state, rest.failures)


def check_probe(given: Collection[str], spell: Callable[[str], str] = str) -> str:
    """Refuse inputs that do not go together, and return the name of any body."""
    if "wedge" in given and "cone" in given:
        raise InputError(f"give {spell('wedge')} or {spell('cone')}, not both")
    if "T_wall" in given and "radius" not in given:
        raise InputError(f"{spell('T_wall')} needs {spell('radius')}")
    return next((name for name in ("wedge", "cone") if name in given), "")
