"""What the headers of one log mean, and which of its rows are headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import ClassVar

from shockeq.core.errors import InputError
from shockeq.logs.names import (
    OF_THE_GAS,
    Meaning,
    Rank,
    bare_unit,
    meaning_as,
    plain_header,
    splits,
    unit_of,
    usual_meaning,
)

# How far down the header is looked for, in rows that are not empty.
HEADER_ROWS = 200

BEST_SCORE = 3, 3

SPEEDS = ("us", "mach", "dt", "t")
# The kinds that a header needs. A table of results has T5 and p5 for the speed and p1.
_MEASURED = {"T1": "T1", "p1": "p1", "p5": "p1", **dict.fromkeys((*SPEEDS, "T5"), "us")}
_VALUE = re.compile(r"[=:]|[-+]?[\d.,]+")
_KEY = re.compile(
    r"(?P<plain>(?:sigma_)?(?:t1|p1|us|mach)|t5|p5|dp5_dt|at|mixture|balance|fuel|oxidizer|phi)"
    r"|(?P<timer>d?t)(?P<number>\d{1,2})|x_(?P<gas>.+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Vocabulary:
    """The usual names of columns, and the headers that a user has `named` for quantities.

    Raises:
        InputError: for a key of `named` that is no quantity.
    """

    row: ClassVar[str] = "shot"  # what a row is of
    named: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for key in self.named:
            self.quantity_of(key)

    def quantity_of(self, key: str) -> tuple[str, str]:
        """Return the quantity and the part that a key of `named` stands for."""
        key = re.sub(
            r"(?i)^(\w+)_sigma$",
            r"sigma_\1",
            {"gas": "mixture", "diluent": "balance"}.get(key, key),
        )
        if not (found := _KEY.fullmatch(key)):
            raise InputError(
                f"'{key:.40}' is no quantity of a log. Name T1, p1, us, mach, a timer "
                "dt1, an arrival time t1, sigma_us, mixture, a gas X_H2, balance, fuel, "
                "oxidizer, phi, T5, p5, dp5_dt or at."
            )
        if found["plain"] and not (key in ("t1", "t5") and "t2" in self.named):
            return re.sub(r"t(?=[15])", "T", key.lower()), ""
        if found["gas"]:
            return "x", found["gas"]
        return key.lower().rstrip("0123456789"), key.lstrip("dDtT")

    def meaning(self, header: str) -> Meaning | None:
        """Return the meaning of a header: the one that the user gave, or else the usual one."""
        for key in self.named:
            if meaning := self.as_named(key, header):
                return meaning
        return usual_meaning(header)

    def as_named(self, key: str, header: str) -> Meaning | None:
        """Return the meaning of a header, if it is the one that the user named for `key`.

        The header or the user's text may end in a unit that the other lacks.
        """
        quantity, part = self.quantity_of(key)
        short, long = sorted(map(plain_header, (self.named[key], header)), key=len)
        if not short or not long.casefold().startswith(short.casefold()):
            return None
        rests = [rest for _, rest in splits(long) if rest and unit_of(quantity, rest)]
        if len(long) > len(short):
            rest = bare_unit(long[len(short) :])
            return (
                meaning_as(quantity, Rank.NAMED, rest, part) if rest in rests else None
            )
        if not rests and quantity not in (*OF_THE_GAS, "mach", "x"):
            rests = re.findall(r"[(\[]([^()\[\]]+)[)\]]$", long)  # an unknown unit
        return meaning_as(quantity, Rank.NAMED, rests[-1] if rests else "", part)

    def is_measurement(self, header: str) -> bool:
        """Tell whether a header names the fill or the speed, in a unit that is known."""
        meaning = self._measured(header)
        return bool(meaning and meaning.unit)

    def score(self, cells: Sequence[str]) -> tuple[int, int]:
        """Count how many of T1, p1 and the speed a row names: in known units, and in any."""
        named = [
            (_MEASURED[one.quantity], one.unit)
            for cell, following in zip_longest(cells, cells[1:], fillvalue="")
            # "T1 (K), 295" is a setting above the table.
            if (one := self._measured(cell)) and not _VALUE.fullmatch(following)
        ]
        return len({kind for kind, unit in named if unit}), len(dict(named))

    def is_units_row(self, header: Sequence[str], cells: Sequence[str]) -> bool:
        """Tell whether the row below the header holds units, and no measurement."""
        below = [
            (name, unit)
            for name, unit in zip(header, map(bare_unit, cells), strict=False)
            if unit.strip("-") and self._measured(name)
        ]
        if not below:  # the measurements have their units in the header
            units = [unit for unit in map(bare_unit, cells) if unit.strip("-")]
            has_a_share = any(re.search("%|pp[mb]", unit) for unit in units)
            return has_a_share and not any(re.search(r"\d|\s", unit) for unit in units)
        return not any(unit[0].isdigit() for _, unit in below) and any(
            self.is_measurement(f"{name} ({unit})")
            or unit_of((self._measured(name) or ["x"])[0], unit)
            for name, unit in below
        )

    def with_unit(self, header: str, cell: str) -> str:
        """Return a header joined with its cell of the units row."""
        meaning, unit = self.meaning(header), bare_unit(cell)
        if not unit.strip("-") or (meaning and meaning.quantity == "mixture"):
            return header
        if meaning and meaning.rest and meaning.unit:
            if meaning.unit != unit_of(meaning.quantity, unit):
                raise InputError(f"the unit {unit} contradicts the header {header}")
            if meaning.rank is not Rank.NAMED or meaning.rest in plain_header(header):
                return header
        has_it = unit in re.split(r"[_ ()\[\]]", header)[1:]
        return header if has_it else f"{header} ({unit})"

    def _measured(self, header: str) -> Meaning | None:
        meaning = self.meaning(header)
        return meaning if meaning and meaning.quantity in _MEASURED else None
