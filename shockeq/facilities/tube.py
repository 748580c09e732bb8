"""The ideal shock tube, as users see it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Booleans, Floats, Integers, Texts, blanks, frozen
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, due_to, failure_at
from shockeq.core.outcome import own_flags
from shockeq.core.quantities import checked
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.facilities.driver.section import DriverFlow, DriverSection
from shockeq.facilities.wave_paths import WavePaths
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves import shock
from shockeq.waves.auto import Fired, inputs_at, shots_of
from shockeq.waves.gathering import amended, in_chunks
from shockeq.waves.planning import shot_for
from shockeq.waves.reflection import Experiment, Shot
from shockeq.waves.shock import Shock, add_shots, check_aims, gathering_shots

AIMS = (*shock.AIMS, "p4")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Tube(Shock):
    """What `shock_tube` returns: a Shock, and what it takes to make it.

    Attributes:
        p4: the pressure of the driver, Pa.
        T4: its temperature, K.
        T3: the temperature of the driver gas behind the contact surface, K.
        tailor_fraction: the mole fraction of the tailoring gas in the driver.
        test_time: how long state 5 lasts at the end wall, s.
        ended_by: the wave that ends it.
        compressibility4: p / n k T of a real driver gas.
        compression_ratio: by how much a piston shrinks the driver gas.
        test_time2: how long state 2 lasts at the end of the tube, were that open, s.
        test_time2_mirels: the same with a laminar boundary layer, s.
        gap: the length of gas 2 as the shock arrives there, with that layer, m.
        gap_max: the most that it could be in a longer tube, m.

    Those from `tailor_fraction` on are None unless they were asked for.
    """

    p4: Floats
    T4: Floats
    T3: Floats
    tailor_fraction: Floats | None
    test_time: Floats | None
    ended_by: Texts | None
    compressibility4: Floats | None
    compression_ratio: Floats | None
    test_time2: Floats | None
    test_time2_mirels: Floats | None
    gap: Floats | None
    gap_max: Floats | None
    _paths: dict[str, Floats]  # of the waves of a single shot, for its diagram
    _driven_length: Floats | None

    def _room(self) -> tuple[Floats | float, Floats | float]:
        length, time = super()._room()
        if self._driven_length is not None:
            length = self._driven_length * (1 - self.v2_lab / self.us)
        return (
            length if self.gap is None else self.gap,
            time if self.test_time is None else self.test_time,
        )


def shock_tube(
    mixture: Mixture,
    *,
    driver: Mixture,
    T1: ArrayLike = REFERENCE_TEMPERATURE,
    T4: ArrayLike | None = None,
    p1: ArrayLike | None = None,
    p5: ArrayLike | None = None,
    us: ArrayLike | None = None,
    mach: ArrayLike | None = None,
    T2: ArrayLike | None = None,
    T5: ArrayLike | None = None,
    p4: ArrayLike | None = None,
    tailor: Mixture | None = None,
    area_ratio: ArrayLike = 1.0,
    driver_length: ArrayLike | None = None,
    driven_length: ArrayLike | None = None,
    gas: str | Sequence[str] = "auto",
    reflected: bool = True,
    relax_to: ArrayLike | None = None,
    dp5_dt: ArrayLike | None = None,
    at: ArrayLike | None = None,
    piston_fill: ArrayLike | None = None,
    diameter: ArrayLike | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Tube:
    """Return the driver pressure for a shock, or the shock from a driver pressure.

    The arguments are those of `normal_shock`, and these. Arrays broadcast.

    Args:
        driver: the driver gas. It is frozen below 1000 K, and else in equilibrium.
        T4: its temperature, K. The default is T1.
        p4: its pressure, Pa, in place of us, mach, T2 or T5.
        tailor: a gas to blend into it, so that the contact surface reflects no wave.
        area_ratio: the driver's cross-section over the driven tube's.
        driver_length: m. With `driven_length`, it gives the test time.
        driven_length: m, from the diaphragm to the end wall.
        piston_fill: the pressure, Pa, from which a free piston compresses the driver gas.
            It starts at T1, and T4 is then a result.
        diameter: the driven tube's, m. With `driven_length`, it gives Mirels's test time.

    Raises:
        InputError: for a wrong set of arguments, or a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    inputs = checked(
        "tube",
        **{"T1": T1, "T4": T4, "p1": p1, "p5": p5, "p4": p4},
        piston_fill=piston_fill,
        **{"us": us, "mach": mach, "T2": T2, "T5": T5, "area_ratio": area_ratio},
        **{"relax_to": relax_to, "dp5_dt": dp5_dt, "at": at, "diameter": diameter},
        **{"driver_length": driver_length, "driven_length": driven_length},
    )
    check_tube(inputs[1], reflected=reflected)
    mixtures = {"mixture": mixture, "driver": driver}
    mixtures |= {} if tailor is None else {"tailor": tailor}
    shape, given, (test_gas, *drivers) = gases_at(physics, inputs, **mixtures)
    timed = reflected and "driver_length" in given
    if timed and (given["area_ratio"] < 1).any():
        raise InputError(
            "the test time of state 5 is not known for a driver that is narrower than "
            "the tube. Leave out the driver's length."
        )
    chemistries = Chemistry.of_shocks(gas)
    optional = {
        "tailor_fraction": tailor is not None,
        "compressibility4": physics.real,
        "compression_ratio": "piston_fill" in given,
        "test_time": timed,
        "test_time2": _times_state_2(given, reflected),
    }
    numbers = ["p4", "T4", "T3", *(name for name, asked in optional.items() if asked)]
    found = gathering_shots(test_gas, chemistries, shape, given, numbers, reflected)
    ended_by, paths = blanks(len(given["T1"])), {}
    for points, part, (its,) in in_chunks(given, test_gas):
        # A blend is tailored to the reflected shock, be that wanted or not.
        experiment = Experiment(its, chemistries, reflected or tailor is not None)
        driving = [one.take(points) for one in drivers], part.get("T4", part["T1"])
        section = DriverSection(
            *driving, part["area_ratio"], part.get("piston_fill"), part.get("p4")
        )
        for fired, flow in _driven(experiment, part, section):
            some, own, shot = points[fired.points], fired.given, fired.shot
            add_shots(found, some, fired)
            found.fail(some, flow.failures)
            for flag, raised in flow.flags:
                found.flag(flag, some[raised])
            found.put(some, **_numbers(shot, flow, own))
            if timed:
                waves = _waves(shot, flow, own)
                time, ended_by[some] = waves.test_time(own["area_ratio"] > 1)
                found.put(some, test_time=time)
                found.flag("past-test-time", some[own.get("at", 0.0) > time])
                paths = waves.lines() if len(ended_by) == 1 else {}
    run = given.get("driven_length")
    tube = found.finish(
        Tube,
        gas=found.named(*chemistries),
        ended_by=frozen(ended_by, shape) if timed else None,
        _paths=paths,
        _driven_length=None if run is None else frozen(run, shape),
    )
    if run is None or tube.test_time2 is None or "diameter" not in given:
        return tube
    from shockeq.facilities.boundary_layer import laminar_layer  # it loads collisions

    time, gap, gap_max, flags = laminar_layer(tube, given["diameter"], run)
    time = np.minimum(time, np.ravel(tube.test_time2))
    return amended(tube, flags, test_time2_mirels=time, gap=gap, gap_max=gap_max)


def _driven(
    experiment: Experiment, given: Mapping[str, Floats], section: DriverSection
) -> Iterator[tuple[Fired, DriverFlow]]:
    """Yield the shots and their drivers, in groups that have the same chemistries."""
    if section.p4 is None:
        for fired in shots_of(experiment, given):
            for some, its in section.take(fired.points).by_chemistry(fired.shot):
                yield fired.take(some), its.flow(fired.shot.take(some))
        return
    for some, its in section.by_chemistry(None):
        inputs = inputs_at(given, some)
        for fired in shots_of(experiment.take(some), inputs, partial(_from_p4, its)):
            flow = its.take(fired.points).flow(fired.shot)
            yield fired._replace(points=some[fired.points]), flow


def _from_p4(
    section: DriverSection,
    experiment: Experiment,
    given: dict[str, Floats],
    points: Integers,
) -> Shot:
    shot = shot_for(experiment, given, section := section.take(points))
    if not (experiment.gas.physics.real and section.stranded.any()):
        return shot
    missed = section.stranded & ~shot.incident.behind.solved
    missed &= ~due_to(shot.incident.failures, Cause.BELOW_CJ)
    return shot.failing(failure_at(missed, Cause.NO_GAS, "the driver gas"))


def check_tube(
    given: Collection[str], spell: Callable[[str], str] = str, reflected: bool = True
) -> None:
    """Refuse inputs that do not go together. `spell` gives a name as users type it."""
    check_aims(given, AIMS, spell)
    lengths = ("driver_length", "driven_length")
    if "diameter" in given and "driven_length" not in given:
        raise InputError(f"{spell('diameter')} needs {spell('driven_length')}")
    # State 2 has a test time with no driver's length.
    if not _times_state_2(given, reflected) and len(set(lengths) & set(given)) == 1:
        raise InputError(
            f"the test time needs both {' and '.join(map(spell, lengths))}"
        )
    if "piston_fill" in given and "T4" in given:
        raise InputError(
            f"with {spell('piston_fill')}, the gas starts at T1 and the piston sets T4. "
            f"Leave out {spell('T4')}."
        )


def _times_state_2(given: Collection[str], reflected: bool) -> bool:
    return "driven_length" in given and ("diameter" in given or not reflected)


def _numbers(
    shot: Shot, flow: DriverFlow, given: Mapping[str, Floats]
) -> dict[str, Floats]:
    """Return the numbers of the driver, and the ideal test time of state 2."""
    rest = flow.expansion.rest
    numbers = {
        "p4": given.get("p4", rest.p),
        "T4": rest.T if "piston_fill" in given else given.get("T4", given["T1"]),
        "T3": flow.expansion.end.state.T,
        "tailor_fraction": flow.share,
        "compressibility4": rest.compressibility,
        "compression_ratio": flow.compression,
    }
    if "driven_length" in given:
        run, wave = given["driven_length"], shot.incident
        time = run / wave.piston_speed - run / wave.speed
        if "driver_length" in given:
            time = np.minimum(time, _waves(shot, flow, given).head_arrives())
        numbers["test_time2"] = time
    return numbers


def _waves(shot: Shot, flow: DriverFlow, given: Mapping[str, Floats]) -> WavePaths:
    lengths = given["driver_length"], given["driven_length"]
    return WavePaths(shot, flow.expansion, flow.transmitted, *lengths)


def driver_flags(tube: Tube) -> dict[str, Booleans]:
    """Return the flags that are of the driver gas."""
    others = ("turbulent", "past-test-time", "estimated-")
    return {
        flag: at for flag, at in own_flags(tube).items() if not flag.startswith(others)
    }


def paths_in(tube: Tube) -> dict[str, Floats]:
    """Return the `WavePaths.lines` of a single shot whose test time was found."""
    return tube._paths
