"""What the driver section must hold to make a shot, tailored if that is wished.

Its gas expands too fast for any phase to form, and is flagged where one would.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.errors import InputError
from shockeq.core.failures import (
    Cause,
    Failures,
    failed,
    failure_at,
    first_of,
    no_failures,
)
from shockeq.core.quantities import PRESSURE
from shockeq.core.roots import differenced, find_roots
from shockeq.equilibrium.frozen import Frozen
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.media import Medium, meeting
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.reacting import Reacting
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.facilities.driver.expansion import (
    Expansion,
    expansion_of,
    perfect_tube,
    pressure_ratio,
)
from shockeq.library.mixtures.products import Contents
from shockeq.waves.auto import HOT_AT_REST, parted, will_react
from shockeq.waves.expansions import at_pressure
from shockeq.waves.flows import Flow
from shockeq.waves.normal_waves import Wave, shock_at_piston_speed
from shockeq.waves.reflection import Shot
from shockeq.waves.upstream import check_molecules, unreacted

_LEAST_SHARE = 1e-30


@dataclass(frozen=True)
class DriverFlow:
    """The driver gas in a shot. All is NaN where it fails.

    Attributes:
        share: the mole fraction of the tailoring gas.
        transmitted: the shock that brings the driver gas to rest.
        compression: by how much a piston has shrunk the gas.
    """

    share: Floats
    expansion: Expansion
    transmitted: Wave
    failures: Failures
    compression: Floats
    flags: list[tuple[str, Booleans]]


@dataclass(frozen=True)
class DriverSection:
    """A driver, with its temperature (K) and its area over that of the driven tube.

    Attributes:
        gases: the driver gas, and any that tailors it.
        piston_fill: the pressure (Pa) from which a piston compresses them, if one does. T4
            is then their temperature before that.
        p4: the pressure that they end at, if that is given.
        reacts: whether they are in equilibrium, and else frozen.
    """

    gases: Sequence[Gas]
    T4: Floats
    area_ratio: Floats
    piston_fill: Floats | None = None
    p4: Floats | None = None
    reacts: bool = False

    def take(self, points: Integers) -> "DriverSection":
        """Return the driver of some points."""
        arrays = {
            name: values[points]
            for name in ("T4", "area_ratio", "piston_fill", "p4")
            if (values := getattr(self, name)) is not None
        }
        return replace(self, gases=[one.take(points) for one in self.gases], **arrays)

    def by_chemistry(
        self, shot: Shot | None
    ) -> Iterator[tuple[Integers, "DriverSection"]]:
        """Yield the drivers that are hot enough at rest to react, and the others.

        How hot a piston makes one follows from p4, or else from the `shot` that it drives.
        """
        points = np.arange(len(self.T4))
        medium = self._medium(np.full(len(points), 1e-6), points)
        if self.piston_fill is None:
            rest = medium(self.T4, np.full(len(points), PRESSURE.low), points)
        elif shot is None:
            assert self.p4 is not None
            rest = self._at_rest(medium, self.p4, points).state
        else:
            rest = self.flow(shot).expansion.rest
        # Atoms that are colder than this have too few ions to change a result.
        hot = will_react(rest, HOT_AT_REST, ionizing=40)
        for chemistry, some in parted(hot, Chemistry.AUTO):
            yield some, replace(self.take(some), reacts=chemistry.reacts)

    @property
    def is_tailored(self) -> bool:
        """Whether the driver gas is blended to suit the reflected shock."""
        return len(self.gases) > 1

    def shortfall(self, incident: Wave, p5: Floats, points: Integers) -> Floats:
        """Do as a `Driver` does. Where no blend tailors a shot, the closest one is taken."""
        assert self.p4 is not None
        medium = self._medium(self._share(incident, p5, points)[0], points)
        p4, p2 = self.p4[points], incident.behind.p
        p3 = np.minimum(p2, p4 * (1 - 1e-6))
        expansion = self._expansion(medium, p4, p3, points)
        more = expansion.shortfall(incident.piston_speed, self.piston_fill is not None)
        lost = np.isnan(more) & np.isfinite(p2)
        self.stranded[points[lost]] = True
        return np.where(lost & expansion.rest.solved, -np.inf, more + np.log(p2 / p3))

    @cached_property
    def stranded(self) -> Booleans:
        """Where the gas has had no state on its way from p4 to some p2 that was tried."""
        return np.zeros(len(self.T4), dtype=bool)

    def rough_speed(self, fill: Properties) -> tuple[Floats, Floats]:
        """Return the u2 (m/s) that p4 gives perfect gases, and d ln p4 / d ln u2 there."""
        assert self.p4 is not None
        points = np.arange(len(self.p4))
        ideal = replace(self._parts[0], physics=Physics(self.gases[0].physics.model))
        rest = Frozen.feed(ideal, len(points))(self.T4, self.p4, points)
        gamma, sound = rest.gamma_frozen, rest.sound_speed
        if self.piston_fill is not None:
            sound = sound * (self.p4 / self.piston_fill) ** ((gamma - 1) / (2 * gamma))
        return perfect_tube(fill, self.p4, gamma, sound, self.area_ratio)

    def flow(self, shot: Shot) -> DriverFlow:
        """Return the driver gas of each shot."""
        points, p2 = np.arange(len(self.T4)), shot.incident.behind.p
        share, untailored = self._share(shot.incident, shot.reflected.behind.p, points)
        u2 = np.where(failed(untailored), np.nan, shot.incident.piston_speed)
        gas, medium = self._blend(share, points), self._medium(share, points)
        expansion, transmitted = self._stopped(medium, u2, p2, points)
        rest, end = expansion.rest, expansion.end.state
        weak = Cause.WEAK_REAL_DRIVER if gas.physics.real else Cause.WEAK_DRIVER
        fill = rest
        if self.piston_fill is not None:
            fill = unreacted(gas, self.T4, self.piston_fill)
        return DriverFlow(
            share=np.where(end.solved, share, np.nan),
            expansion=expansion,
            transmitted=transmitted,
            failures=first_of(
                untailored,
                failure_at(rest.p < fill.p * (1 - 1e-6), Cause.PISTON_FILL),
                failure_at(~end.solved, weak),
            ),
            compression=rest.rho / fill.rho,
            flags=[*self._flags(gas, rest), *self._flags(gas, end)],
        )

    def _flags(self, gas: Gas, state: Properties) -> Iterable[tuple[str, Booleans]]:
        chemistry = Chemistry.EQUILIBRIUM if self.reacts else Chemistry.FROZEN
        builder = StateBuilder(gas, state.thermo.species, len(state.T), {}, chemistry)
        builder.add(np.arange(len(state.T)), state, None)
        return builder.finish(state.T.shape).flags.items()

    @cached_property
    def _parts(self) -> list[Gas]:
        """The gases with one list of species, so that their x can be added."""
        contents = _together(*(gas.contents for gas in self.gases))
        physics, parts = replace(self.gases[0].physics, cold=True), []
        for gas in self.gases:
            check_molecules(gas, self.T4)
            places = [[a is b for b in gas.contents.feed] for a in contents.feed]
            parts.append(Gas(contents, physics, np.array(places) @ gas.x))
        return parts

    @cached_property
    def _near(self) -> Floats:
        """What the last search at each point left as a start for the next.

        The rows are for `pressure_ratio`, `expansion_of`, the share, and its sign.
        """
        return np.full((4, len(self.T4)), np.nan)

    def _blend(self, share: Floats, points: Integers) -> Gas:
        driver, tailor = self._parts[0].take(points), self._parts[-1].take(points)
        x = driver.x * (1 - share) + tailor.x * share if self.is_tailored else driver.x
        # In equilibrium, all the points must have the same elements.
        return replace(driver, x=np.maximum(x, _LEAST_SHARE) if self.reacts else x)

    def _medium(self, share: Floats, points: Integers) -> Medium:
        gas = self._blend(share, points)
        return Reacting(gas) if self.reacts else Frozen.feed(gas, len(points))

    def _at_rest(self, medium: Medium, p4: Floats, points: Integers) -> Flow:
        """Return state 4. A piston keeps the entropy of its fill, unless that burns."""
        T, everywhere = self.T4[points], np.arange(len(points))
        if self.piston_fill is None:
            return Flow.at(medium, medium(T, p4, everywhere))
        cold = medium.unreacted(len(points))
        fill = cold(T, self.piston_fill[points], everywhere)
        state, _ = at_pressure(cold, fill, p4, "")
        if self.reacts:
            squeezed, (state, _) = state, at_pressure(medium, fill, p4, "")
            same_h = meeting("h", squeezed.h)
            burnt, _ = medium.where(same_h, p4, squeezed.T, everywhere, "")
            state = state.where(burnt.T > squeezed.T + 1, burnt)
        return Flow.at(medium, state)

    def _expansion(
        self, medium: Medium, p4: Floats, p3: Floats, points: Integers
    ) -> Expansion:
        rest, near = self._at_rest(medium, p4, points), self._near[1, points]
        expansion = expansion_of(rest, p3, self.area_ratio[points], near)
        self._near[1, points] = near
        return expansion

    def _p4(self, medium: Medium, u2: Floats, p2: Floats, points: Integers) -> Floats:
        """Speed and pressure are the same on both sides of the contact surface."""
        if self.p4 is not None:
            return np.where(np.isnan(u2), np.nan, self.p4[points])

        def expand(r: Floats, some: Integers) -> Expansion:
            p3 = p2[some]
            return self._expansion(medium.take(some), p3 * np.exp(r), p3, points[some])

        at_p3, near = self._at_rest(medium, p2, points).state, self._near[0, points]
        r = pressure_ratio(expand, u2, at_p3, self.piston_fill is not None, near)
        self._near[0, points] = near
        return p2 * np.exp(r)

    def _stopped(
        self, medium: Medium, u2: Floats, p2: Floats, points: Integers
    ) -> tuple[Expansion, Wave]:
        """Return the expansion to u2 (m/s) at p2 (Pa), and the shock that stops it again."""
        p4 = self._p4(medium, u2, p2, points)
        expansion = self._expansion(medium, p4, p2, points)
        end = expansion.end.state
        return expansion, shock_at_piston_speed(medium, end, u2, "the driver gas")

    def _share(
        self, incident: Wave, p5: Floats, points: Integers
    ) -> tuple[Floats, Failures]:
        """Return the blend that stops at p5, as the test gas does, or why none does."""
        count = len(points)
        if not self.is_tailored:
            return np.zeros(count), no_failures(count)
        u2, p2 = incident.piston_speed, incident.behind.p

        def stiffness(share: Floats, some: Integers) -> Floats:
            medium = self._medium(share, points[some])
            p = self._stopped(medium, u2[some], p2[some], points[some])[1].behind.p
            # A gas too heavy to reach the speed is colder and stiffer than any other.
            return np.log(np.where(np.isnan(p), np.inf, p) / p5[some])

        guess, sign = self._near[2:, points]
        if len(new := np.flatnonzero(np.isnan(guess))):
            ends = stiffness(np.repeat([0.0, 1.0], len(new)), np.tile(new, 2))
            sign[new] = np.where(np.less_equal(*np.split(ends, 2)), 1.0, -1.0)
            guess[new] = (1 - sign[new]) / 2
        rising = differenced(lambda x, some: sign[some] * stiffness(x, some), 1e-6)
        roots = find_roots(rising, guess, 0.0, 1.0)
        self._near[2:, points] = roots.x, sign
        none = np.isnan(roots.x)
        light = np.where(sign > 0, roots.above, roots.below)
        return np.where(none, roots.above * 1.0, roots.x), first_of(
            failure_at(light, Cause.BLENDS_TOO_LIGHT),
            failure_at(none, Cause.BLENDS_TOO_HEAVY),
        )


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
