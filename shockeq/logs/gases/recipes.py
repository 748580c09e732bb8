"""The gas of one row, from all that its cells say. Each cell is used, or must agree."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from shockeq.core.errors import InputError, blaming
from shockeq.library.mixtures.equivalence import phi_of
from shockeq.library.mixtures.feed import Feed
from shockeq.logs.gases.claims import amount, demand, has_phi, has_share, holds
from shockeq.logs.gases.names import ROUNDING, GasNames, line_of
from shockeq.logs.gases.shares import DILUENT, FUEL, OXIDIZER, ROLES, TOTAL, Share

_Parts = list[tuple[Feed, float]]  # some gases, each with its share


class Cell(NamedTuple):
    """A text of a log, and the header or the option that it stands under."""

    header: str
    text: str


class Incomplete(InputError):
    """A row says something of its gas, but not all."""


@dataclass(frozen=True)
class Recipe:
    """What a row says of the parts of its gas.

    Attributes:
        shares: each with its measure.
        roles: the cells that name its FUEL, OXIDIZER and DILUENT.
        phi: the header of its equivalence ratio, and that ratio.
        p1: the pressure of the fill (Pa), which partial pressures cannot fall short of.
        option: that for the oxidizer, as its user writes it.
        blank: the headers of the partial pressures that only other rows give.
    """

    names: GasNames
    shares: Sequence[Share]
    roles: Mapping[str, Cell]
    phi: tuple[str, float] | None
    p1: float
    option: str
    blank: Sequence[str]

    def with_fuel(self, cell: Cell) -> "Recipe | None":
        """Return the recipe, if phi is that of a cell such as CH4 or CH4/O2/Ar. Or None."""
        for texts in ([cell.text], re.split(r"\s*[/:-]\s*(?=[OAaNH])", cell.text)):
            with suppress(InputError):
                fuel, *others = (phi_of(self.names.feed(text)) for text in texts)
                if self.phi and fuel == math.inf and not any(others[:1] + texts[3:]):
                    cells = (Cell(cell.header, text) for text in texts)
                    own = dict(zip(ROLES, cells, strict=False))
                    return replace(self, roles={**own, **self.roles})
        return None

    def feed(self) -> Feed:
        """Return the gas that the parts make, by the first measure that gives all of it.

        Raises:
            Incomplete: with what is lacking.
        """
        lacking = []
        measures = [one.measure for one in self.shares if one.value > 0]
        for measure in dict.fromkeys(measures or ["mole"]):
            try:
                parts = self._parts(measure)
            except Incomplete as error:
                lacking.append(error)
                continue
            moles: Feed = {}
            for part, share in parts:
                for one, x in part.items():
                    moles[one] = moles.get(one, 0) + share * x / amount(part, measure)
            return {one: n / amount(moles, "mole") for one, n in moles.items() if n > 0}
        raise lacking[0]

    def against(self, gas: Feed) -> Iterator[str]:
        """Yield the headers of the cells that are not true of a gas."""
        for role, cell in self.roles.items():
            if not holds(self._gas(role) or role, gas):
                yield cell.header
        if self.phi and not has_phi(self.phi[1], gas):
            yield self.phi[0]
        for header, name, measure, value, _ in self.shares:
            # None of something unknown is harmless.
            counts = value or name in ROLES or self.names.is_known(name)
            if name == TOTAL or not counts:
                continue
            part, share = self._gas(name, header) or name, value / self._whole(measure)
            is_rest = math.isnan(value) and holds(part, gas)
            if not (is_rest or has_share(part, share, measure, gas)):
                yield header

    def _gas(self, name: str, header: str = "") -> Feed | None:
        """Return the gas of a name or a role, or None for a role that no cell names."""
        header, text = self.roles.get(name, (header, name))
        with blaming(header):
            return None if text in ROLES else self.names.feed(text)

    def _of(self, measure: str) -> list[Share]:
        """Return the shares of one measure, and the rest, which suits any."""
        return [o for o in self.shares if o.measure == measure or math.isnan(o.value)]

    def _whole(self, measure: str) -> float:
        """Return what the shares should add up to: 1, or else a pressure in Pa."""
        own = {one.gas: one.value for one in self._of(measure) if one.value > 0}
        if measure != "pressure" or not own:
            return 1.0
        # If one gas reaches the pressure of the fill, the gauge was read as each was added.
        parts = math.fsum(own.values())
        is_running = math.isclose(max(own.values()), self.p1, rel_tol=1e-3)
        is_running &= parts > (1 + ROUNDING) * self.p1
        return own.get(TOTAL, self.p1 if is_running else parts)

    def _parts(self, measure: str) -> _Parts:
        """Return all the parts of the gas, by the shares of one measure and by phi."""
        shares = [one for one in self._of(measure) if one.value and one.gas != TOTAL]
        whole, rest = self._whole(measure), self._gas(DILUENT)
        parts: _Parts = []
        for share in shares:
            if (part := self._gas(share.gas, share.header)) is None:
                raise Incomplete(f"{share.header}: no column names that gas")
            if math.isnan(share.value):
                rest = part
            elif all(part != other for other, _ in parts):  # a second one must agree
                parts.append((part, share.value / whole))
        rest = None if any(part == rest for part, _ in parts) else rest
        listing = ", ".join(dict.fromkeys(one.header for one in shares))
        bare = [one.header for one in self._of(measure) if one.is_bare and one.value]
        if is_pressure := measure == "pressure":
            is_short = rest or len(parts) < 2 or whole < (1 - ROUNDING) * self.p1
            if bare:
                raise Incomplete(f"{listing}: give the unit, as in {bare[0]} (torr)")
            has_total = any(one.gas == TOTAL for one in self.shares)
            if is_short and not has_total:
                raise Incomplete(f"{listing}: no column gives the total pressure")
            # With no sum to check by, a blank could be a ditto.
            if self.blank and not has_total and whole > (1 + ROUNDING) * self.p1:
                raise Incomplete(f"{self.blank[0]}: it is empty. For none, write 0")
        parts += self._by_phi(parts, rest, measure)
        missed = 1 - math.fsum(x for _, x in parts)
        if bare and (self.phi or missed > ROUNDING):
            raise Incomplete(f"{listing}: give the unit, as in {bare[0]} (%)")
        if rest and missed > 0:
            return [*parts, (rest, missed)]
        if abs(missed) <= ROUNDING:
            return parts
        problem = f"the shares of {listing} add up to {100 - 100 * missed:.4g} %"
        if missed > 0:
            problem += ". If another gas is the rest, name it in a column 'balance'"
        elif is_pressure:
            problem += ". Give each gas's own pressure, and no running total"
        raise Incomplete(problem)

    def _by_phi(self, parts: _Parts, rest: Feed | None, measure: str) -> _Parts:
        """Return the fuel and the oxidizer that phi adds to the `parts` that have shares."""
        demands = [x * demand(part) / amount(part, measure) for part, x in parts]
        needed = sum(one for one in demands if one > 0)
        offered = -sum(one for one in demands if one < 0)
        if not self.phi or (needed and offered) or (rest and demand(rest) < 0):
            return []
        header, phi = self.phi

        def giving(role: str, valences: float) -> tuple[Feed, float]:
            """Return the gas of a role, and the share of it that has so many valences."""
            if not (gas := self._gas(role)):
                advice = f". Give it in a column, or by {self.option}" * (role != FUEL)
                raise Incomplete(f"{header}: the {role} is not known{advice}")
            phi_of(gas)  # which refuses a gas whose products are not known
            if demand(gas) * valences <= 0:
                raise InputError(f"{header}: {line_of(gas, 3):.40} is no {role}")
            return gas, valences * amount(gas, measure) / demand(gas)

        if needed:
            return [giving(OXIDIZER, -needed / phi)]
        if offered:
            return [giving(FUEL, offered * phi)]
        both = giving(FUEL, phi), giving(OXIDIZER, -1)
        if rest:
            raise Incomplete(f"{header}: the share of the diluent is not known")
        left = max(1 - math.fsum(x for _, x in parts), 0) / sum(x for _, x in both)
        return [(gas, left * x) for gas, x in both]
