"""The transport properties of a state, as users see them."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shockeq.collisions.coefficients import Coefficients, coefficients
from shockeq.collisions.gas import Sample, samples_of
from shockeq.collisions.heavy import reaction
from shockeq.collisions.integrals import integrals_with
from shockeq.core.arrays import Booleans, Floats, Integers, frozen
from shockeq.core.constants import AMAGAT, GAS_CONSTANT
from shockeq.core.errors import InputError
from shockeq.core.outcome import Outcome, failures_of, outcome
from shockeq.equilibrium.state import State, internals_of, number_density

_DENSE = 10 * AMAGAT
_NEARLY_ALL = 0.999


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Transport(Outcome):
    """What `transport` returns, in the shape of its state and with the state's flags.

    All is of the gas alone, without any solids or liquids, and as if it were dilute.

    Attributes:
        mu: viscosity, Pa s.
        k_frozen: thermal conductivity at a fixed composition, W/(m K). It is the sum of
            k_heavy, k_internal and k_electron.
        k_eq: that and k_reaction.
        Pr_frozen: the Prandtl number, mu cp_frozen / k_frozen.
        Pr_eq: likewise, mu cp_eq / k_eq.
        sigma: electrical conductivity, S/m.
        k_heavy: what atoms, molecules and ions carry by their motion.
        k_internal: what they carry as rotation, vibration and excitation.
        k_electron: what the free electrons carry.
        k_reaction: the heat of reaction that diffuses. It is 0 in a frozen gas.
    """

    mu: Floats
    k_frozen: Floats
    k_eq: Floats
    Pr_frozen: Floats
    Pr_eq: Floats
    sigma: Floats
    k_heavy: Floats
    k_internal: Floats
    k_electron: Floats
    k_reaction: Floats
    _state: State = field(repr=False)

    def _found_flags(self) -> dict[str, Booleans]:
        return self._state.flags


def transport(state: State) -> Transport:
    """Return the viscosity and the conductivities of a state, by Chapman and Enskog's theory.

    The flag "estimated-transport" names a species whose collisions are estimated, where
    that decides a result.

    >>> import shockeq
    >>> air = shockeq.equilibrate(shockeq.load_mixture("air"), T=300.0, p=1e5)
    >>> print(f"{shockeq.transport(air).Pr_frozen:.1f}")
    0.7

    Raises:
        InputError: if it is not given a State.
    """
    if not isinstance(state, State):
        raise InputError(
            "state: expected a State, such as equilibrate returns, or one of a wave's, "
            "as in shock.reflected"
        )
    return transport_of(state, judge_sigma=True)


def transport_of(state: State, judge_sigma: bool) -> Transport:
    """Return a state's Transport. The flags of sigma are raised only if `judge_sigma`."""
    internals, shape, count = internals_of(state), np.shape(state.Z), np.size(state.Z)
    integrals = integrals_with(internals.gas.contents.collisions)
    values = np.full((len(Coefficients._fields), count), np.nan)
    cp = np.array([np.ravel(state.cp_frozen), np.ravel(state.cp_eq)])
    flags: dict[str, Booleans] = defaultdict(lambda: np.zeros(count, dtype=bool))
    has_phases = np.ravel(state.y_condensed) > 0
    for reacts in (True, False):
        for points, gas in samples_of(state, internals.reacts == reacts):
            own, estimated = coefficients(integrals, gas, reacts, judge_sigma)
            values[:, points] = own
            for species, raised in estimated:
                flags[f"estimated-transport:{species.name}"][points[raised]] = True
            if (at := has_phases[points]).any():
                of_the_gas = _own_heat_capacities(state, points, gas, reacts)
                cp[:, points[at]] = of_the_gas[:, at]
    flags["dense"] = number_density(state) > _DENSE
    found = Coefficients(*values)
    k_frozen = found.k_heavy + found.k_internal + found.k_electron
    k_eq = k_frozen + found.k_reaction
    fields: dict[str, Any] = found._asdict() | {"k_frozen": k_frozen, "k_eq": k_eq}
    fields["Pr_frozen"], fields["Pr_eq"] = found.mu * cp / [k_frozen, k_eq]
    fields = {name: frozen(its, shape) for name, its in fields.items()}
    fields |= outcome(flags, failures_of(state), shape)
    return Transport(**fields, _state=state)


def _own_heat_capacities(
    state: State, points: Integers, gas: Sample, reacts: bool
) -> Floats:
    """Return cp, frozen and in equilibrium, of a kg of the gas without its phases."""
    internals, y = internals_of(state), np.ravel(state.y_condensed)[points]
    R = GAS_CONSTANT / ([one.molar_mass for one in gas.species] @ gas.faded)
    ideal = R * ((gas.faded * gas.cp).sum(axis=0) + 2.5 * gas.x_e)
    phases = tuple(one for one in internals.records if one.condensed)
    T = np.ravel(internals.T_internal)[points]
    molkg = internals.phase_molkg[:, points]
    theirs = internals.gas.physics.standard_state(phases)(T).cp * molkg
    # The forces in the gas count, unless there is so little that rounding hides them.
    rest = np.ravel(state.cp_frozen)[points] - GAS_CONSTANT * theirs.sum(axis=0)
    cp = np.where(y < _NEARLY_ALL, rest / (1 - np.minimum(y, _NEARLY_ALL)), ideal)
    # Reactions add the reactive conductivity of a gas in which all species diffuse alike.
    alike = np.ones((len(gas.x), *gas.x.shape))
    return np.array([cp, cp + R * (reaction(gas, alike, gas.x_e)[0] if reacts else 0)])
