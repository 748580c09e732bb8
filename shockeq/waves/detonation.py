"""Chapman-Jouguet detonations, as users see them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.failures import Cause, failure_at
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import checked
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.equilibrium.reacting import Reacting
from shockeq.equilibrium.state import State
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.gathering import Gathering, in_chunks
from shockeq.waves.normal_waves import (
    chapman_jouguet,
    shock_at_piston_speed,
    shock_at_speed,
)
from shockeq.waves.upstream import check_gas_in, medium_behind, no_gas_in, unreacted

# It takes only enough heat to warm the gas by about a kelvin.
_SLOWEST_MACH = 1.05


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Detonation(Outcome):
    """What `detonation` returns. What was not solved is NaN, and `status` says why.

    Attributes:
        D_cj: the speed of the wave, m/s.
        initial: the unburnt gas at rest.
        von_neumann: the gas behind the leading shock, with vibration but no chemistry.
        burnt: the gas in equilibrium, where it leaves the wave at its sound speed.
        reflected: state 5, that gas brought to rest by the end wall, in equilibrium.
        ur_lab: the speed of the reflected shock in the laboratory, m/s.

    The last two are None unless they were asked for.
    """

    D_cj: Floats
    initial: State
    von_neumann: State
    burnt: State
    reflected: State | None
    ur_lab: Floats | None

    def _leading(self) -> Sequence[str]:
        return ("initial_T", "initial_p", "D_cj", "burnt_T", "burnt_p")


def detonation(
    mixture: Mixture,
    *,
    T1: ArrayLike = REFERENCE_TEMPERATURE,
    p1: ArrayLike,
    reflected: bool = False,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Detonation:
    """Return the Chapman-Jouguet detonation of a mixture at T1 (K) and p1 (Pa).

    Arrays broadcast. A mixture that releases no heat fails, with that as its `status`.
    `reflected` adds state 5, as it is just when the wave has met the end wall.
    `model`, `plasma` and `eos` are as in `equilibrate`.

    Raises:
        InputError: for a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    shape, given, (whole,) = gases_at(physics, checked(T1=T1, p1=p1), mixture=mixture)
    check_gas_in(whole, "a detonation")
    found = Gathering(shape, ["D_cj", *["ur_lab"] * reflected])
    frozen = Chemistry.FROZEN
    hot = dict.fromkeys(["burnt", *["reflected"] * reflected], Chemistry.EQUILIBRIUM)
    found.expect(whole, {"initial": frozen, "von_neumann": frozen, **hot})
    for points, part, (gas,) in in_chunks(given, whole):
        fill = unreacted(gas, part["T1"], part["p1"])
        wave = chapman_jouguet(Reacting(gas), fill)
        feeble = wave.speed < _SLOWEST_MACH * fill.sound_speed
        wave = wave.failing(no_gas_in(fill), failure_at(feeble, Cause.NO_HEAT))
        spike = shock_at_speed(medium_behind(frozen, gas, fill), fill, wave.speed)
        found.put(points, D_cj=wave.speed)
        found.add(points, "initial", fill, wave.failures)
        found.add(points, "burnt", wave.behind)
        found.add(points, "von_neumann", spike.behind, spike.failures)
        if reflected:
            u = wave.piston_speed
            back = shock_at_piston_speed(Reacting(gas), wave.behind, u, "state 5")
            found.add(points, "reflected", back.behind, back.failures)
            found.put(points, ur_lab=back.speed - u)
    return found.finish(Detonation)
