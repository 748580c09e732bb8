"""What the sheets of a grid have in common: a title, its inputs and its amounts."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import prod
from typing import Any, NamedTuple

from shockeq.core.arrays import Floats, Integers
from shockeq.core.units import Unit
from shockeq.library.mixtures.mixture import Mixture
from shockeq.report.results.state import Amounts
from shockeq.report.sheets import Column, Sheet, quantity_column


class Extras(NamedTuple):
    """Whether to add transport properties or slopes to states, and times to shocks."""

    transport: bool = False
    relaxation: bool = False
    derivatives: bool = False

    @classmethod
    def among(cls, options: Mapping[str, Any]) -> "Extras":
        """Return the extras that a command's options ask for."""
        return cls(*(options.get(name, False) for name in cls._fields))


@dataclass(frozen=True)
class Layout:
    """How the results of a grid are laid out.

    Attributes:
        title: the line that names the feed.
        inputs: the number of values of each input, the fastest input first.
        typed: the first value of each input that was typed with a unit, as words.
        ratios: phi or the mass ratio at each point of one sheet, if that is an input.
        extras: the further results that were asked for.
        relaxed: the label of the column that holds the pressure of --relax-to.
    """

    title: str
    inputs: Mapping[str, int]
    amounts: Amounts
    typed: Mapping[str, str]
    extras: Extras
    ratios: Mapping[str, Floats] = field(default_factory=dict)
    relaxed: str = "p5s"

    @property
    def p_unit(self) -> Unit:
        """The unit of the pressures."""
        return self.amounts.p_unit

    @property
    def varied(self) -> list[str]:
        """The inputs that have several values, the fastest first."""
        return [name for name, count in self.inputs.items() if count > 1]

    def of_the_major(self, sheets: Iterable[Sheet]) -> "Layout":
        """Return the layout of only the species that pass 1e-3 on any of some sheets."""
        major, amounts = set().union(*(sheet.major() for sheet in sheets)), self.amounts
        names = [name for name in amounts.names if name in major]
        phases = amounts.phases and [name for name in amounts.phases if name in major]
        return replace(
            self, amounts=replace(amounts, names=names, phases=phases, chosen=True)
        )

    def combinations(self, names: Iterable[str]) -> int:
        """Return how many combinations the values of some inputs have."""
        return prod(self.inputs[name] for name in names)

    def label_of(self, name: str) -> str:
        """Return the label of the column that holds an input."""
        return {"mach": "mach1", "relax_to": self.relaxed}.get(name, name)

    def feed_columns(self, points: Integers | slice = slice(None)) -> dict[str, Column]:
        """Return the columns that tell the feeds apart, and lead a file, by label."""
        return {n: quantity_column(n, its[points]) for n, its in self.ratios.items()}

    def keys(self, columns: Mapping[str, Column]) -> list[Column]:
        """Return the inputs among some `columns`, for a table."""
        return [columns[self.label_of(name)].as_input for name in self.inputs]

    def split_inputs(
        self, columns: Mapping[str, Column], shown: Collection[str] = ()
    ) -> tuple[list[Column], str]:
        """Return the inputs that tell the rows apart, and words for the rest not `shown`."""
        varied, fixed = [], []
        for key, (name, count) in zip(
            self.keys(columns), self.inputs.items(), strict=True
        ):
            if count > 1:
                varied.append(key)
            elif key.label not in shown:
                value = f"{key.values[0] / key.scale:.6g} {key.unit}".rstrip()
                fixed.append(f"{key.label} = {self.typed.get(name, value)}")
        return varied, ", ".join(fixed)

    def leading(self, columns: Mapping[str, Column]) -> list[Column]:
        """Return T, p and any other input, which lead a file that has no whole state."""
        return [
            columns[name]
            for name in dict.fromkeys([*self.feed_columns(), "T", "p", *self.inputs])
        ]


def title_of(mixture: Mixture) -> str:
    """Return a line that says what the feed is."""
    feed = ", ".join(f"{name} {x:.6g}" for name, x in mixture.composition.items())
    if len(mixture.composition) == 1:
        feed = "".join(mixture.composition)
    return f"{mixture.name}: {feed}" if mixture.name else feed
