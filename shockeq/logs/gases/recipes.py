"""The gas of one row, from all that its cells say. Each cell is used, or must agree."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from shockeq.core.errors import InputError, blaming
from shockeq.library.mixtures.equivalence import Premix, phi_of, valence_of
from shockeq.library.mixtures.feed import Feed
from shockeq.logs.gases.claims import Claim, Says
from shockeq.logs.gases.shares import DILUENT, FUEL, OXIDIZER, TOTAL, Share
from shockeq.logs.gases.words import ROUNDING, GasNames

_ROLES = FUEL, OXIDIZER, DILUENT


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
        roles: the cells that name its FUEL, OXIDIZER and DILUENT.
        phi: the cell of its equivalence ratio, and that ratio.
        basis: "mole" or "mass": the measure of the shares that state none.
        p1: the pressure of the fill (Pa), which partial pressures cannot fall short of.
    """

    names: GasNames
    shares: Sequence[Share]
    roles: Mapping[str, Cell]
    phi: tuple[Cell, float] | None
    basis: str
    p1: float

    def with_fuel(self, cell: Cell) -> "Recipe | None":
        """Return the recipe, if phi is that of a cell such as CH4 or CH4/O2/Ar. Or None."""
        for texts in ([cell.text], re.split(r"\s*[/:-]\s*(?=[OAa]|[NH])", cell.text)):
            try:
                ratios = [phi_of(self.names.feed(text)) for text in texts]
            except InputError:
                continue
            if self.phi and ratios[0] == math.inf and ratios[1:2] in ([], [0]):
                cells = (cell._replace(text=text) for text in texts)
                own = dict(zip(_ROLES, cells, strict=False))
                return (
                    replace(self, roles=own | dict(self.roles))
                    if len(texts) < 4
                    else None
                )
        return None

    def feed(self) -> Feed | None:
        """Return the gas that the parts make, or None if the row gives no part.

        Raises:
            Incomplete: with what is lacking.
        """
        lacking = None
        measures = (self._measure(one) for one in self.shares if one.value > 0)
        for measure in dict.fromkeys(measures) or ["mole"]:
            try:
                return self._blended(measure) if self.shares or self.phi else None
            except Incomplete as error:
                lacking = lacking or error
        assert lacking
        raise lacking

    def claims(self) -> Iterator[tuple[str, Claim]]:
        """Yield all that the row claims, each with its header."""
        for header, text in self.roles.values():
            with blaming(header):
                yield header, Claim(Says.HOLDS, self.names.feed(text))
        if self.phi:
            yield self.phi[0].header, Claim(Says.PHI, value=self.phi[1])
        pressures = self._of("pressure")
        for share in self.shares:
            says = Says.BY_MASS if self._measure(share) == "mass" else Says.BY_MOLE
            if share.gas == TOTAL or (share.value == 0 and not self._is_known(share)):
                continue
            value = share.value / (self._total(pressures) if share in pressures else 1)
            part = self._part(share) or share.gas
            yield (
                share.header,
                Claim(Says.HOLDS if math.isnan(value) else says, part, value),
            )

    def _measure(self, share: Share) -> str:
        return share.measure or self.basis

    def _of(self, measure: str) -> list[Share]:
        """Return the shares of one measure, and the rest, which suits any."""
        return [
            one
            for one in self.shares
            if self._measure(one) == measure or math.isnan(one.value)
        ]

    def _is_known(self, share: Share) -> bool:
        with suppress(InputError):
            self._part(share)
            return True
        return False

    def _part(self, share: Share) -> Feed | None:
        """Return the gas of a share, or None for a role that no cell names."""
        header, text = self.roles.get(share.gas, Cell(share.header, share.gas))
        with blaming(header):
            return None if text in _ROLES else self.names.feed(text)

    def _total(self, pressures: Sequence[Share]) -> float:
        """Return the pressure (Pa) of the whole gas, or else the sum of its parts."""
        stated = [one.value for one in pressures if one.gas == TOTAL]
        parts = {one.gas: one.value for one in pressures if one.value > 0}
        return (stated[0] if stated else math.fsum(parts.values())) or 1.0

    def _blended(self, measure: str) -> Feed:
        shares = [
            one for one in self._of(measure) if one.gas != TOTAL and one.value != 0
        ]
        listing = ", ".join(dict.fromkeys(one.header for one in shares))
        scale = self._total(self._of(measure)) if measure == "pressure" else 1.0
        parts: list[tuple[Feed, float]] = []
        rest = self._role(DILUENT)
        for share in shares:
            if (part := self._part(share)) is None:
                raise Incomplete(f"{share.header}: no column names that gas")
            if math.isnan(share.value):
                rest = part
            elif all(part != other for other, _ in parts):  # a second one must agree
                parts.append((part, share.value / scale))
        if any(part == rest for part, _ in parts):
            rest = None
        has_total = any(one.gas == TOTAL for one in self.shares)
        is_short = rest or len(parts) < 2 or scale < (1 - ROUNDING) * self.p1
        if measure == "pressure" and is_short and not has_total:
            raise Incomplete(
                f"{listing}: no column gives the total pressure of the gas"
            )
        parts += self._by_phi(parts, rest, measure == "mass")
        missed = 1 - math.fsum(x for _, x in parts)
        if any(one.is_bare for one in shares) and (self.phi or missed > ROUNDING):
            raise Incomplete(f"{listing}: give the unit, as in {shares[0].header} (%)")
        if rest and missed > 0:
            parts.append((rest, missed))
        elif abs(missed) > ROUNDING + 1e-12:
            raise Incomplete(
                f"the shares of {listing} add up to {100 - 100 * missed:.4g} %"
                + ". Name the rest in a column 'balance'" * (missed > 0)
            )
        moles: Feed = {}
        for part, x in parts:
            for species, within in part.items():
                n = x * within / (_molar_mass(part) if measure == "mass" else 1)
                moles[species] = moles.get(species, 0.0) + n
        total = math.fsum(moles.values())
        return {species: n / total for species, n in moles.items() if n > 0}

    def _role(self, role: str) -> Feed | None:
        return self._part(Share("", role, "", 0)) if role in self.roles else None

    def _by_phi(
        self, parts: Sequence[tuple[Feed, float]], rest: Feed | None, by_mass: bool
    ) -> list[tuple[Feed, float]]:
        """Return the fuel and the oxidizer that phi adds to the `parts` that have shares."""
        fuels = [one for one in parts if _demand(one[0]) > 0]
        oxidizers = [one for one in parts if _demand(one[0]) < 0]
        if not self.phi or (fuels and oxidizers):
            return []
        (header, _), phi = self.phi
        fuel, oxidizer = self._role(FUEL), self._role(OXIDIZER)
        if rest and _demand(rest) < 0:  # as in air
            return []
        if not (fuels or fuel):
            raise Incomplete(f"{header}: the fuel is not known")
        if not (oxidizers or oxidizer):
            raise Incomplete(f"{header}: the oxidizer is not known. {{oxidizer}}")

        def valences(some: Sequence[tuple[Feed, float]]) -> float:
            masses = [_molar_mass(part) if by_mass else 1 for part, _ in some]
            return abs(
                sum(_demand(p) * x / m for (p, x), m in zip(some, masses, strict=True))
            )

        if fuels:
            assert oxidizer
            return [(oxidizer, valences(fuels) / phi / valences([(oxidizer, 1)]))]
        assert fuel
        Premix(fuel, oxidizer or oxidizers[0][0], {}, 0.0)  # which checks them
        if oxidizers:
            return [(fuel, phi * valences(oxidizers) / valences([(fuel, 1)]))]
        assert oxidizer
        if rest:
            raise Incomplete(f"{header}: the share of the diluent is not known")
        ratio = phi * valences([(oxidizer, 1)]) / valences([(fuel, 1)])
        left = max(1 - math.fsum(x for _, x in parts), 0) / (1 + ratio)
        return [(fuel, left * ratio), (oxidizer, left)]


def _demand(gas: Feed) -> float:
    """Return the valences that a mole of a gas needs to burn: less than 0 for an oxidizer."""
    demand = math.fsum(x * (valence_of(one) or 0) for one, x in gas.items())
    return demand if abs(demand) > 1e-9 else 0.0


def _molar_mass(gas: Feed) -> float:
    return math.fsum(x * one.molar_mass for one, x in gas.items())
