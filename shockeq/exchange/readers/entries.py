"""What the readers of other programs' files hand on, and the checks that they share."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from shockeq.core.constants import (
    GAS_CONSTANT,
    REFERENCE_TEMPERATURE,
    STANDARD_PRESSURE,
)
from shockeq.core.errors import InputError
from shockeq.library.elements import elements
from shockeq.library.records import Fit, Formula
from shockeq.library.species_file import COUNT_DECIMALS
from shockeq.thermo.curves import fit_functions
from shockeq.thermo.functions import continued

NOT_PURE = "on a surface or in a solution"
NUMBER = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[DE]([-+ ]?\d+))?", re.I)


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
    joins: Sequence[float]  # K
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
        return 1.0 if self.condensed else self.pressure / STANDARD_PRESSURE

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


def remark_in(head: str) -> str:
    """Return the words that follow a label closely, in the 18 columns of the name."""
    found = re.match(r"\s*\S+ {1,2}(\S*[A-Za-z]{3}.*)", head[:18])
    return found[1].strip() if found else ""


def number(text: str, what: str) -> float:
    """Return a finite number, in Fortran's spellings too: 1.5D+03 and 1.5E 03."""
    found = NUMBER.fullmatch(text.strip())
    value = float(f"{found[1]}e{(found[2] or '0').strip()}") if found else math.nan
    if not math.isfinite(value):
        raise InputError(f"{what}: expected a number, not '{text.strip():.30}'")
    return value


def fixed_numbers(line: str, width: int, places: Iterable[int]) -> list[float]:
    """Return the coefficients in some fields of a line, each `width` columns wide."""
    spans = [(place * width, (place + 1) * width) for place in places]
    if not all(_is_whole(line, start, end) for start, end in spans):
        raise InputError(f"expected coefficients {width} columns wide: {line:.80}")
    return [number(line[start:end], "a coefficient") for start, end in spans]


def _is_whole(line: str, start: int, end: int) -> bool:
    """Tell whether a number fits its columns. Cut short, it may still look like a number."""
    field, following = line[start:end], line[end : 2 * end - start]
    if re.search(r"[DE][-+ ]?\d\d\s*$", field.upper()):
        return True
    if len(line) < end or not NUMBER.fullmatch(field.strip()):
        return False
    touches = not field.endswith(" ") and following[:1].strip()
    is_next = "." in following and NUMBER.fullmatch(following.strip())
    return not touches or bool(is_next)


def above_zero(joins: list[float]) -> list[float]:
    """Return joins (K) with 1 K for a start at 0 K, where ln T has no value."""
    return [1.0, *joins[1:]] if joins[:1] == [0] else joins


def formula_from(counts: Iterable[tuple[str, str]], condensed: bool = False) -> Formula:
    """Return the formula of pairs of a symbol and a count. E counts electrons.

    Only a `condensed` species may have fractions of atoms.
    """
    atoms: dict[str, float] = {}
    charge = 0
    for given, text in counts:
        given = given.strip()
        symbol = given.capitalize()
        if not symbol.strip("0") and not text.strip(" 0."):
            continue
        count = number(text, f"the count of {symbol or 'an element':.20}")
        if count == 0:
            continue
        if symbol != "E" and symbol not in elements():
            raise Unsupported(f"'{given:.20}' is not an element that shockeq has")
        if count != round(count) and (symbol == "E" or not condensed):
            raise Unsupported("a blend, with no whole number of atoms")
        if abs(count) > 9999 or (count < 0 and symbol != "E"):
            raise InputError(f"the count of {symbol} cannot be {count:g}")
        if symbol == "E":
            charge -= round(count)
        else:
            total = round(atoms.get(symbol, 0) + count, COUNT_DECIMALS)
            atoms[symbol] = int(total) if total.is_integer() else total
    if not atoms and charge != -1:
        raise InputError("no atoms are given")
    return atoms, charge
