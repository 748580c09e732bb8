"""The physics by which a gas is treated, and the chemistries that it may follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from shockeq.core.constants import T_COLDEST, T_MIN
from shockeq.core.errors import InputError
from shockeq.library.records import Species
from shockeq.thermo.models import check_model
from shockeq.thermo.standard_state import StandardState

PLASMAS = ("debye", "ideal")
EQUATIONS_OF_STATE = ("real", "ideal")


class Chemistry(StrEnum):
    """What follows the state of a gas, from the most to the least.

    AUTO stands for EQUILIBRIUM or FROZEN, as suits each point.
    """

    AUTO = "auto"
    EQUILIBRIUM = "equilibrium"
    FROZEN = "frozen"
    VIB_FROZEN = "vib-frozen"

    @classmethod
    def named(cls, text: str, name: str = "gas") -> "Chemistry":
        """Return the chemistry that users give for the argument `name`."""
        try:
            return cls(str(text).strip().lower())
        except ValueError:
            raise InputError(
                f"{name}: expected one of {', '.join(cls)}, not {text!r}"
            ) from None

    @classmethod
    def of_shocks(
        cls, gas: str | Sequence[str], name: str = "gas"
    ) -> tuple["Chemistry", "Chemistry"]:
        """Return the chemistries of the incident and the reflected shock: "A" or "A,B"."""
        parts = gas.split(",") if isinstance(gas, str) else list(gas)
        names = [str(part).strip().lower() for part in parts]
        is_mixed = cls.AUTO in names and len(set(names)) > 1
        if len(names) not in (1, 2) or not set(names) <= set(cls) or is_mixed:
            raise InputError(
                f"{name}: expected {', '.join(cls)}, or two but auto joined by a comma "
                f"for the incident and the reflected shock; not {gas!r}"
            )
        return cls(names[0]), cls(names[-1])

    @property
    def reacts(self) -> bool:
        """Whether the composition follows the state."""
        return self is Chemistry.EQUILIBRIUM

    @property
    def may_react(self) -> bool:
        """Whether it may do so at some point."""
        return self in (Chemistry.EQUILIBRIUM, Chemistry.AUTO)

    def then(self, flow: str | None) -> tuple["Chemistry", "Chemistry"]:
        """Return the chemistry of a gas and its expansion: that, or a slower `flow`."""
        cooling = Chemistry.AUTO if flow is None else Chemistry.named(flow, "flow")
        if cooling is Chemistry.AUTO:
            return self, self
        if [*Chemistry].index(cooling) < [*Chemistry].index(self):
            raise InputError(
                f"flow: a gas that is {self} when hot cannot be {cooling} as it cools. "
                "Leave the flow out, or choose another gas model."
            )
        return cooling if cooling.reacts else self, cooling

    def where(self, chosen: "Chemistry") -> "Chemistry":
        """Return this chemistry at points for which AUTO has `chosen` one."""
        return chosen if self is Chemistry.AUTO else self


@dataclass(frozen=True)
class Physics:
    """What the free energy of a gas is made of. With no arguments, the gas is ideal.

    Attributes:
        model: the way of computing the partition functions.
        debye: whether the forces between charges count.
        real: whether the forces between molecules count, and the volumes of phases.
        cold: whether the gas is in a fast flow, which may take it below T_MIN.
    """

    model: str = "best"
    debye: bool = False
    real: bool = False
    cold: bool = False

    @classmethod
    def named(cls, model: str, plasma: str, eos: str, cold: bool = False) -> "Physics":
        """Return the physics that users give by these arguments."""
        check_model(model)
        if plasma not in PLASMAS:
            raise InputError(f"plasma: expected ideal or debye, not {plasma!r}")
        if eos not in EQUATIONS_OF_STATE:
            raise InputError(f"eos: expected ideal or real, not {eos!r}")
        return cls(model, plasma == "debye", eos == "real", cold)

    @property
    def coldest(self) -> float:
        """The lowest temperature that the gas may have, K."""
        return T_COLDEST if self.cold else T_MIN

    def standard_state(self, species: tuple[Species, ...]) -> StandardState:
        """Return the functions of some species at 1 bar."""
        return _standard_state(species, self.model, self.cold)


@lru_cache(maxsize=32)
def _standard_state(
    species: tuple[Species, ...], model: str, cold: bool
) -> StandardState:
    if not cold:
        return StandardState(species, model)
    from shockeq.thermo.cold import ColdStandardState  # seldom needed

    return ColdStandardState(species, model)
