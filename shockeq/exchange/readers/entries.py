"""What the readers of other programs' files hand on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from shockeq.core import constants
from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.library.records import Fit, Formula
from shockeq.thermo.curves import fit_functions
from shockeq.thermo.functions import continued

NOT_PURE = "on a surface or in a solution"


class Skipped(NamedTuple):
    """An entry that is not imported. A sound entry of no use here is `expected`."""

    label: str
    reason: str
    expected: bool = False


class Unsupported(InputError):
    """A sound entry, of a kind that shockeq has no use for."""


class TransportEntry(NamedTuple):
    """Lennard-Jones parameters, as their source spells them.

    Attributes:
        values: the well depth (K), diameter (angstroms), dipole (debye) and
            polarizability (cubic angstroms), or fewer if the source is at fault.
    """

    label: str
    geometry: str  # atom, linear or nonlinear
    values: Sequence[str]


@dataclass(frozen=True)
class FitEntry:
    """The NASA polynomials of one gas, solid or liquid, as its source gives them."""

    label: str
    formula: Formula
    joins: Sequence[float]  # K. A start at 0 K becomes 1 K.
    rows: Sequence[Sequence[float]]  # 7 or 9 coefficients between each two joins
    pressure: float  # Pa
    remark: str = ""  # the words after the label, which may tell isomers apart
    rank: int = 0  # of two entries for one substance, the file prefers the lower
    comment: str = ""
    H298_minus_H0: float | None = None  # J/mol
    linear: bool | None = None
    feed_only: bool = False
    note: str = ""  # for the user, on how it was read
    condensed: bool = False
    # Of a reactant with no polynomials, in J/mol. Its one join is its temperature.
    assigned_enthalpy: float | None = None
    transport: TransportEntry | None = None
    density: float | None = None  # kg/m^3
    poor: str | None = None  # why the data are poor

    def __post_init__(self) -> None:
        if self.condensed and self.formula[1]:
            raise Unsupported("a charged species that is not a gas")
        if self.rows and list(self.joins[:1]) == [0]:  # where ln T has no value
            vars(self)["joins"] = [1.0, *self.joins[1:]]
        has_data = self.rows or self.assigned_enthalpy is not None
        if not has_data or len(self.joins) != len(self.rows) + 1:
            raise InputError("each temperature range needs one set of coefficients")
        if any(low >= high for low, high in pairwise([0.0, *self.joins])):
            shown = ", ".join(f"{T:g}" for T in self.joins)
            raise InputError(f"the temperatures must be positive and rise, not {shown}")

    @property
    def title(self) -> str:
        """The label with its remark."""
        return f"{self.label} {self.remark}".strip()

    @property
    def pressure_in_bar(self) -> float:
        """The fit's standard pressure (bar). A phase has the same entropy at any pressure."""
        return 1.0 if self.condensed else self.pressure / constants.STANDARD_PRESSURE

    @property
    def fit(self) -> Fit:
        """The entry's polynomials, with 9 coefficients and at 1 bar."""
        rows = np.array([[0.0] * (9 - len(row)) + list(row) for row in self.rows])
        rows[:, 8] += np.log(self.pressure_in_bar)
        return Fit(np.array(self.joins), rows, self.H298_minus_H0, self.comment)

    @cached_property
    def heat(self) -> float:
        """The heat of formation (J/mol), at 298.15 K unless it is an assigned one."""
        return self.enthalpy_and_entropy(REFERENCE_TEMPERATURE)[0]

    def enthalpy_and_entropy(self, T: float) -> tuple[float, float]:
        """Return H (J/mol) and S (J/(mol K)) at T (K) and 1 bar, as our model finds them."""
        if self.assigned_enthalpy is not None:
            return self.assigned_enthalpy, np.nan
        functions, ends = partial(fit_functions, self.fit), self.joins
        with np.errstate(all="ignore"):
            h, s, _ = continued(functions, np.array([T]), ends[0], ends[-1])
        return float(h[0]) * GAS_CONSTANT * T, float(s[0]) * GAS_CONSTANT


class Draft(NamedTuple):
    """The keys and sections of a species file, and the source's label for the species."""

    label: str
    values: dict[str, Any]

    @property
    def name(self) -> str:
        """Our name for the species."""
        return str(self.values["name"])


def attempt(label: str, place: str, read: Callable[[], FitEntry]) -> FitEntry | Skipped:
    """Return an entry, or why it cannot be had: one bad entry must not stop the rest."""
    try:
        return read()
    except Unsupported as reason:
        return Skipped(label, str(reason), expected=True)
    except InputError as error:
        return Skipped(label, f"{place}{error}")
