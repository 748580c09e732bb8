"""From the solver's rows of points to a State: all species, and the failures."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, frozen
from shockeq.core.chunks import put_rows
from shockeq.core.constants import NOTHING
from shockeq.core.failures import Failures, no_failures, only_at
from shockeq.core.outcome import outcome, raise_flag
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.phases import phase_rows
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.state import Internals, State, state_with
from shockeq.library.records import Species

# Smaller fractions are reported as 0, so that no multiple of one is subnormal.
_SMALLEST_FRACTION = 1e-280
# A cp that is so many times the frozen one stands for infinity.
_PLATEAU = 1e6

_SCALARS = [
    *("T", "p", "rho", "Z", "compressibility", "h", "u", "s"),
    *("cp", "cp_frozen", "gamma_s", "gamma_frozen", "adiabatic_gradient"),
]


class StateBuilder:
    """Collects the results for some `species` at `count` points, a chunk at a time.

    The `given` quantities stand as they were given.

    Attributes:
        reacts: whether each point is in equilibrium. With AUTO, the caller fills it in.
    """

    def __init__(
        self,
        gas: Gas,
        species: Sequence[Species],
        count: int,
        given: Mapping[str, Floats],
        chemistry: Chemistry = Chemistry.EQUILIBRIUM,
    ) -> None:
        self._gas, self.chemistry = gas, chemistry
        self.reacts = np.full(count, chemistry.reacts)
        self._species, self._given = tuple(species), given
        self._names = [name for name in _SCALARS if name not in given]
        self._names += ["T_internal"] * (chemistry is Chemistry.VIB_FROZEN)
        # One block of memory is much quicker to get than a dozen.
        self._scalars = np.empty((len(self._names), count))
        self._x = np.zeros((len(species), count))
        self._unsolved = np.ones(count, dtype=bool)
        self._kinds: dict[tuple[Species, ...], int] = {}
        self._kind = np.zeros(count, dtype=np.int16)
        elements = frozenset[str]().union(*(one.elements for one in gas.contents.feed))
        self._potentials = np.empty((len(elements) * chemistry.may_react, count))
        self._flags: dict[str, Booleans] = {}
        self.failures = no_failures(count)

    def add(
        self,
        points: Integers,
        properties: Properties,
        failures: Failures | None,
    ) -> None:
        """Take the results at some points, with the reasons for those that failed."""
        solved = properties.solved
        if not solved.all():
            self.failures[points] = only_at(~solved, np.asarray(failures))
            points, properties = points[solved], properties.take(solved)
        if not len(points):
            return
        self._unsolved[points] = False
        scalars = np.array([getattr(properties, name) for name in self._names])
        put_rows(self._scalars, [*range(len(scalars))], points, scalars)
        species, x = properties.thermo.species, properties.x
        present, columns = _placed(species, self._species)
        if len(present) < len(species):  # a stand-in vapour has no column
            x = x[[one in present for one in species]]
        put_rows(self._x, columns, points, x)
        for rows, rounded in _without_underflow(present, x):
            put_rows(self._x, [columns[row] for row in rows], points, rounded)
        if kind := self._kinds.setdefault(species, len(self._kinds)):
            self._kind[points] = kind
        if self.reacts[points[0]]:
            potentials = properties.potentials
            put_rows(self._potentials, [*range(len(potentials))], points, potentials)

    def flag(self, flag: str, points: Integers) -> None:
        """Raise a flag at some points, beside those that the state finds itself."""
        raise_flag(self._flags, flag, points, len(self._unsolved))

    def finish(self, shape: tuple[int, ...]) -> State:
        """Return the state."""
        if len(unsolved := self._unsolved.nonzero()[0]):
            self._scalars[:, unsolved] = self._x[:, unsolved] = np.nan
        scalars: dict[str, Any] = dict(zip(self._names, self._scalars, strict=True))
        scalars.update(self._given)
        scalars["M"] = self._gas.molar_mass / scalars["Z"]
        scalars["cp_eq"] = scalars.pop("cp")
        phases = phase_rows(self._species)
        phase_molkg = np.empty((0, len(self._unsolved)))
        if phases:
            phase_molkg = self._x[phases] / scalars["M"]
            self._x[phases] *= 0
            phase_molkg[phase_molkg < NOTHING] = 0.0
            self._leave_empty(scalars)
        internals = Internals(
            gas=self._gas,
            records=self._species,
            reacts=self.reacts,
            vib_frozen=self.chemistry is Chemistry.VIB_FROZEN,
            kinds=tuple(self._kinds),
            kind=self._kind,
            gamma_frozen=scalars.pop("gamma_frozen"),
            adiabatic_gradient=scalars.pop("adiabatic_gradient"),
            T_internal=scalars.pop("T_internal", scalars["T"]),
            potentials=self._potentials,
            phase_molkg=phase_molkg,
            given_ne=scalars.pop("ne", None),
        )
        return state_with(
            internals,
            species=tuple(one.name for one in self._species),
            x=frozen(self._x.T, (*shape, len(self._species))),
            **{name: frozen(values, shape) for name, values in scalars.items()},
            **outcome(self._flags, self.failures, shape),
        )

    def _leave_empty(self, scalars: dict[str, Floats]) -> None:
        """Take out what is infinite on a plateau, and what is of a gas where there is none."""
        scalars["cp_eq"][scalars["cp_eq"] > _PLATEAU * scalars["cp_frozen"]] = np.nan
        no_gas = scalars["Z"] < NOTHING
        self._flags["no-gas"] = no_gas & self.reacts
        scalars["Z"][no_gas], self._x[:, no_gas] = 0.0, np.nan
        empty = {"M", "compressibility", "gamma_s", "gamma_frozen"}
        # Only beside a real gas do the phases have a volume.
        for name in (
            empty if self._gas.physics.real else {*empty, "rho"}
        ) - self._given.keys():
            scalars[name][no_gas] = np.nan


@lru_cache(maxsize=32)
def _placed(
    species: tuple[Species, ...], reported: tuple[Species, ...]
) -> tuple[tuple[Species, ...], list[int]]:
    """Return the species that are `reported`, and their places."""
    columns = {one: column for column, one in enumerate(reported)}
    present = tuple(one for one in species if one in columns)
    return present, [columns[one] for one in present]


def _without_underflow(
    species: Sequence[Species], x: Floats
) -> Iterator[tuple[list[int], Floats]]:
    """Yield the rows whose least fractions are to be 0: all ions at once, for the charge."""
    scarce = (np.minimum.reduce(x, axis=1) < 1e20 * _SMALLEST_FRACTION).nonzero()[0]
    if len(scarce := scarce[x[scarce].any(axis=1)] if len(scarce) else scarce):
        charged = np.array([one.charge != 0 for one in species])
        ionized = charged @ x >= 1e20 * _SMALLEST_FRACTION
        few = x[scarce]
        few *= (few >= _SMALLEST_FRACTION) & (ionized | ~charged[scarce, None])
        yield scarce.tolist(), few
