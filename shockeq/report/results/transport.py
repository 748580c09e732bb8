"""The columns of the transport properties of some states."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from shockeq.core.arrays import Booleans
from shockeq.core.outcome import Outcome, joined_flags, own_flags, with_flags
from shockeq.equilibrium.state import State
from shockeq.report.results.state import place_of
from shockeq.report.sheets import Block, Column

_Result = TypeVar("_Result", bound=Outcome)

# Each one's unit in a file and on a terminal, and the size of the second.
PROPERTIES = {
    "mu": ("_Pa_s", "uPa s", 1e-6),
    "k_frozen": ("_W_mK", "W/mK", 1.0),
    "k_eq": ("_W_mK", "W/mK", 1.0),
    "Pr_frozen": ("", "", 1.0),
    "Pr_eq": ("", "", 1.0),
    "sigma": ("_S_m", "S/m", 1.0),
}


@dataclass(frozen=True)
class TransportColumns:
    """The columns by the tag of their state, and the flags that come with them."""

    by_tag: Mapping[str, list[Column]] = field(default_factory=dict)
    flags: Mapping[str, Booleans] = field(default_factory=dict)

    @classmethod
    def of(cls, states: Mapping[str, State], wanted: bool) -> "TransportColumns":
        """Return those of some states by their tags, or none if they are not `wanted`."""
        if not wanted:
            return cls()
        from shockeq.collisions.transport import transport  # seldom needed

        found = {tag: transport(state) for tag, state in states.items()}
        by_tag = {
            tag: [
                Column(name + tag + end, getattr(its, name), name + tag, unit, scale)
                for name, (end, unit, scale) in PROPERTIES.items()
            ]
            for tag, its in found.items()
        }
        return cls(by_tag, joined_flags(*map(own_flags, found.values())))

    @property
    def columns(self) -> list[Column]:
        """All of them, a state after another."""
        return [column for columns in self.by_tag.values() for column in columns]

    @property
    def blocks(self) -> list[Block]:
        """A table for each state."""
        return [
            Block(f"Transport{place_of(tag)}", columns)
            for tag, columns in self.by_tag.items()
        ]

    def flagging(self, result: _Result) -> _Result:
        """Return a result with these flags too."""
        return with_flags(result, self.flags)
