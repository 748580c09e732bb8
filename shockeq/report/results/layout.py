"""What the sheets of a grid have in common: a title, its inputs and its amounts."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from shockeq.core.arrays import Floats, Integers
from shockeq.core.units import Unit
from shockeq.library.mixtures.mixture import Mixture
from shockeq.report.results.state import Amounts
from shockeq.report.sheets import Column, quantity_column


@dataclass(frozen=True)
class Layout:
    """How the results of a grid are laid out.

    Attributes:
        title: the line that names the feed.
        inputs: the number of values of each input, the fastest input first.
        typed: the first value of each input that was typed with a unit, as words.
        ratios: phi or the mass ratio at each point of one sheet, if that is an input.
        extras: the further results that were asked for, such as transport.
        relaxed: the label of the column that holds the pressure of --relax-to.
    """

    title: str
    amounts: Amounts
    extras: Collection[str]
    inputs: Mapping[str, int] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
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
        for key, name in zip(self.keys(columns), self.inputs, strict=True):
            if name in self.varied:
                varied.append(key)
            elif key.label not in shown:
                typed = self.typed.get(name)
                fixed.append(f"{key.label} = {typed}" if typed else key.stated(0))
        return varied, ", ".join(fixed)

    def leading(self, columns: Mapping[str, Column]) -> list[Column]:
        """Return T, p and any other input, which lead a file that has no whole state."""
        labels = [*self.ratios, "T", "p", *map(self.label_of, self.inputs)]
        return [columns[label] for label in dict.fromkeys(labels)]


def title_of(mixture: Mixture) -> str:
    """Return a line that says what the feed is."""
    feed = ", ".join(f"{name} {x:.6g}" for name, x in mixture.composition.items())
    if len(mixture.composition) == 1:
        feed = "".join(mixture.composition)
    return f"{mixture.name}: {feed}" if mixture.name else feed
