"""From waves and flows, a chunk at a time, to the fields of a result."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers, Texts, frozen
from shockeq.core.chunks import chunks
from shockeq.core.failures import Failures, first_of, no_failures
from shockeq.core.outcome import Outcome, outcome, raise_flag, with_flags
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.physics import Chemistry
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Species
from shockeq.waves.auto import inputs_at, will_react

_Result = TypeVar("_Result", bound=Outcome)


def reported_species(
    contents: Contents, chemistries: Collection[Chemistry]
) -> list[Species]:
    """Return the species that can be present: the feed and, if it reacts, the products."""
    products = contents.products if any(one.may_react for one in chemistries) else ()
    return [*(one for one in contents.feed if one not in products), *products]


def in_chunks(
    given: Mapping[str, Floats], *gases: Gas, work: int = 1
) -> Iterator[tuple[Integers, dict[str, Floats], list[Gas]]]:
    """Yield some points at a time, with the inputs there and each gas as one group.

    `work` is about the number of states that are solved at once for a point.
    """
    groups = [np.arange(len(next(iter(given.values()))))]
    for gas in gases:
        groups = [some for group in groups for some, _ in gas.groups(group)]
    for group in groups:
        # A shock takes many calls of the solver, so longer chunks pay.
        for part in chunks(len(group), work * len(gases[0].contents.products) // 2):
            points = group[part]
            own = [next(gas.groups(points))[1] for gas in gases]
            yield points, inputs_at(given, points), own


def amended(
    result: _Result, flags: Mapping[str, Booleans], **numbers: Floats
) -> _Result:
    """Return a result with more flags and numbers, which are flat arrays."""
    shape = np.shape(result.solved)
    more: dict[str, Any] = {name: frozen(its, shape) for name, its in numbers.items()}
    flags = {flag: frozen(raised, shape) for flag, raised in flags.items()}
    return with_flags(replace(result, **more), flags)


class Gathering:
    """Collects states and numbers by their names, and the first failure of each point."""

    def __init__(self, shape: tuple[int, ...], numbers: Iterable[str]) -> None:
        self._shape, self._states = shape, dict[str, StateBuilder]()
        self.failures = no_failures(int(np.prod(shape)))
        self._numbers = {name: np.full(len(self.failures), np.nan) for name in numbers}
        self._flags: dict[str, Booleans] = {}
        self._reacts = np.ones(len(self.failures), dtype=bool)

    def expect(
        self,
        gas: Gas,
        chemistries: Mapping[str, Chemistry],
        earlier: Collection[Chemistry] = (),
        given: Mapping[str, Mapping[str, Floats]] | None = None,
    ) -> None:
        """Make room for some states of one gas.

        Args:
            chemistries: that of each state, by its name.
            earlier: any others that the gas has had.
            given: the quantities of each state that are inputs.
        """
        species = reported_species(gas.contents, [*chemistries.values(), *earlier])
        for name, chemistry in chemistries.items():
            its, count = (given or {}).get(name, {}), len(self.failures)
            self._states[name] = StateBuilder(gas, species, count, its, chemistry)

    def has(self, name: str) -> bool:
        """Tell whether a state is expected."""
        return name in self._states

    def choose(self, points: Integers, chemistry: Chemistry) -> None:
        """Say what AUTO stands for at some points, before their states are added."""
        self._reacts[points] = chemistry.reacts
        for state in self._states.values():
            if state.chemistry is Chemistry.AUTO:
                state.reacts[points] = chemistry.reacts

    def freeze(self, points: Integers, *names: str) -> None:
        """Say that some states are frozen at some points, whatever AUTO stands for."""
        for name in names:
            self._states[name].reacts[points] = False

    def named(self, *chemistries: Chemistry) -> str | Texts:
        """Return the words for some chemistries: at each point, if those differ."""
        if chemistries[0] is not Chemistry.AUTO:
            return ",".join(dict.fromkeys(chemistries))
        words = np.array([Chemistry.FROZEN.value, Chemistry.EQUILIBRIUM.value], object)
        if self._reacts.all() or not self._reacts.any():
            return str(words[int(self._reacts.all())])
        each: Texts = frozen(words[self._reacts.astype(int)], self._shape)
        return each

    def fail(self, points: Integers, *failures: Failures) -> None:
        """Take failures at some points, where there is none yet."""
        self.failures[points] = first_of(self.failures[points], *failures)

    def add(
        self, points: Integers, name: str, state: Properties, *why: Failures
    ) -> None:
        """Take a state at some points, and why it fails at any."""
        self.fail(points, *why)
        self._states[name].add(points, state, self.failures[points])

    def add_shocked(
        self, points: Integers, name: str, state: Properties, *why: Failures
    ) -> None:
        """Do as `add` with a state that a shock has heated, which may not stay frozen."""
        self.add(points, name, state, *why)
        if not self._states[name].reacts[points].any():
            self.flag("will-react", points[will_react(state)], name)

    def put(self, points: Integers, **numbers: Floats) -> None:
        """Take those of some numbers that are expected, at some points."""
        for name in numbers.keys() & self._numbers.keys():
            self._numbers[name][points] = numbers[name]

    def flag(self, flag: str, points: Integers, state: str = "") -> None:
        """Raise a flag at some points: that of a `state`, or else of the whole."""
        if state:
            self._states[state].flag(flag, points)
        else:
            raise_flag(self._flags, flag, points, len(self.failures))

    def finish(self, result: type[_Result], **others: Any) -> _Result:
        """Return the result, with some `others` of its fields. The rest are None."""
        shape = self._shape
        values: dict[str, Any] = dict.fromkeys(one.name for one in fields(result))
        values |= {name: state.finish(shape) for name, state in self._states.items()}
        values |= {name: frozen(its, shape) for name, its in self._numbers.items()}
        return result(**values | outcome(self._flags, self.failures, shape) | others)
