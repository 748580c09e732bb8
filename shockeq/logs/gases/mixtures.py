"""The mixture of each row. Whatever may speak of the gas is used, or stops its rows."""

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.failures import Cause, Failure, worded
from shockeq.library.mixtures.loading import Loader
from shockeq.library.mixtures.mixture import Mixture, contents_of, feed_of, stacked
from shockeq.logs.columns import Columns, Source
from shockeq.logs.earlier import names_models
from shockeq.logs.gases.claims import Claim, Says, contradicts
from shockeq.logs.gases.doubts import doubted
from shockeq.logs.gases.recipes import Cell, Incomplete, Recipe
from shockeq.logs.gases.shares import (
    DILUENT,
    FUEL,
    OXIDIZER,
    TOTAL,
    Share,
    ShareColumn,
    share_columns,
)
from shockeq.logs.gases.words import GasNames, line_of
from shockeq.logs.names import ABOVE, PERCENT, Rank
from shockeq.logs.tables.numbers import number_of

RowGas = Mixture | Failure  # a row's mixture, or why it has none

_LABEL = re.compile(
    r"(?i)(?:(?:mix(?:ture)?|bottle|batch|cylinder|tank|lot)[ #._-]*|M(?=\d))?"
    r"(?:\d[\d._-]*|[a-z])"
)
_NOTHING = re.compile(r"(?i)no|none|nil|0")
_MEASURE = re.compile(r"(?i)(mass|weight|wt|w/w)|mol|vol")


def row_mixtures(
    columns: Columns,
    loader: Loader,
    names: GasNames,
    p1: Floats,
    earlier: Sequence[str],
) -> tuple[list[RowGas], dict[str, Source]]:
    """Return the mixture of each row or why it has none, and the columns that were read.

    Args:
        p1: the pressure of each fill, Pa.
        earlier: the gas that an earlier reduction gave each row, in place of a default.
    """
    log, settings = columns.log, columns.settings
    option, default = settings.option("mixture"), settings.mixture
    if isinstance(default, str):
        default = loader.from_here().mixture(default)
    if default and columns.is_declined("mixture"):
        return [default] * log.rows, {}
    reader = _Reader(columns, loader, names)
    if not (default or reader.headers or any(earlier)):
        raise InputError(
            f"{log.name} has no mixture column. Add one, name it as in "
            f"{settings.naming('mixture', 'Bottle')}, or give {option}."
        )
    has_pressures = any(one.measure == "pressure" for one in reader.shares)
    rows = zip(
        [default] * log.rows if default else earlier,
        p1.tolist() if has_pressures else [0.0] * log.rows,
        *map(log.texts, reader.headers),
        strict=True,
    )
    read = [reader.gas_of(*row) for row in rows]
    is_own = [own for _, own in read]
    if default and any(is_own):
        blank = " A blank cell is no ditto." * (not all(is_own))
        warn(f"{option} is used only where the log names no gas.{blank}".rstrip("."))
    mixtures = doubted([gas for gas, _ in read], is_own, columns, names, reader.headers)
    if all(isinstance(one, Failure) for one in mixtures):
        assert isinstance(mixtures[0], Failure)
        raise InputError(f"{log.name}: no row can be reduced: {worded(mixtures[0])}")
    return mixtures, reader.sources


def by_kind(
    gases: Sequence[RowGas], rows: Integers
) -> Iterator[tuple[RowGas, Integers]]:
    """Yield some rows in groups of the same species, each with the mixture of its feeds.

    Rows that have none come with their reason.
    """
    kinds: dict[Hashable, list[int]] = {}
    for row in rows.tolist():
        gas = gases[row]
        kinds.setdefault(
            gas if isinstance(gas, Failure) else contents_of(gas), []
        ).append(row)
    for its in kinds.values():
        mixtures = [gas for row in its if isinstance(gas := gases[row], Mixture)]
        yield (
            stacked(mixtures) if len(set(mixtures)) > 1 else gases[its[0]],
            np.array(its),
        )


@dataclass(frozen=True)
class _Reader:
    """Reads the columns that give the gas, once for each distinct row."""

    columns: Columns
    loader: Loader
    names: GasNames
    _rows: dict[Hashable, tuple[RowGas, bool]] = field(default_factory=dict)
    _mixtures: dict[str, Mixture] = field(default_factory=dict)

    @cached_property
    def named(self) -> list[Source]:
        """The columns that name the whole gas, the surest first."""
        log, sources = self.columns.log, self.columns.all_of("mixture")
        return [one for one in sources if not names_models(log.columns[one.header])]

    @cached_property
    def shares(self) -> list[ShareColumn]:
        """The columns of shares. A total pressure counts only beside partial ones."""
        found = share_columns(self.columns, self.names)
        is_needed = any(one.measure == "pressure" and one.gas != TOTAL for one in found)
        return [one for one in found if is_needed or one.gas != TOTAL]

    @cached_property
    def others(self) -> dict[str, Source]:
        """The columns of phi, of the basis, and of the FUEL and the like."""
        quantities = FUEL, OXIDIZER, DILUENT, "phi", "basis"
        return {name: one for name in quantities if (one := self.columns.best(name))}

    @cached_property
    def headers(self) -> list[str]:
        """The headers of all those columns."""
        headers = [one.header for one in (*self.named, *self.others.values())]
        for header in headers:
            self.columns.log.check(header)
        return headers + [one.header for one in self.shares]

    @property
    def sources(self) -> dict[str, Source]:
        """The columns, by the words in which a note tells what they were read as."""
        read = {"mixture": self.named[0]} if self.named else {}
        for one in self.shares:
            measure = one.measure.replace("pressure", "partial pressure") or "share"
            words = f"the {measure.replace('mole', 'share')} of {one.gas}"
            read[words] = Source(one.header, "x", PERCENT, Rank.USUAL)
        return read | {f"the {name}": one for name, one in self.others.items()}

    def gas_of(
        self, default: Mixture | str, p1: float, *cells: str
    ) -> tuple[RowGas, bool]:
        """Return the gas of a row, and whether its own cells give it."""
        if (key := (default, p1, cells)) not in self._rows:
            row = dict(zip(self.headers, cells, strict=True))
            try:
                self._rows[key] = self._read(row, default, p1)
            except InputError as error:
                option = self.columns.settings.option("oxidizer")
                advice = f"Give it in a column, or by {option}"
                problem = str(error).replace("{oxidizer}", advice)
                self._rows[key] = Failure(Cause.BAD_INPUT, problem), True
        return self._rows[key]

    def _read(
        self, row: dict[str, str], default: Mixture | str, p1: float
    ) -> tuple[RowGas, bool]:
        option = self.columns.settings.option("mixture")
        cells = [Cell(one.header, row[one.header]) for one in self.named]
        recipe, whole, words = self._recipe(row, [c for c in cells if c.text], p1)
        fallback = (
            self._loaded(default) if default and isinstance(default, str) else default
        )
        is_fuel = False
        if isinstance(fallback, Mixture) and not whole:
            fuelled = recipe.with_fuel(Cell(option, line_of(feed_of(fallback))))
            recipe, is_fuel = fuelled or recipe, bool(fuelled)
        gas: Mixture | None = whole[0][1] if whole else None
        lacking = None
        # Alone, phi says nothing of a dilution, and pressures may be those of the driver.
        is_sure = any(one.measure != "pressure" for one in recipe.shares)
        if not gas and (is_sure or is_fuel or not fallback):
            try:
                gas = (
                    self._loaded(line_of(feed, 17)) if (feed := recipe.feed()) else None
                )
            except Incomplete as error:
                lacking = error
        self._check_words(
            words, whole[0][0] if whole else None, bool(gas), bool(fallback)
        )
        if not (found := gas or fallback):
            if lacking:
                raise lacking
            return Failure(Cause.NO_MIXTURE), False
        assert isinstance(found, Mixture)
        feed = feed_of(found)
        claims = [
            (cell.header, Claim(Says.IS, feed_of(its))) for cell, its in whole[1:]
        ]
        false = [
            h for h, claim in (*claims, *recipe.claims()) if not claim.is_true_of(feed)
        ]
        false += [h for h, text in words if contradicts(text, [feed], True, self.names)]
        if recipe.basis == "mass" and not gas and len(feed) > 1:
            false.append(self.others["basis"].header)
        if false:
            source = whole[0][0].header if whole else "the shares" if gas else option
            raise lacking or InputError(
                f"{false[0]} '{row.get(false[0], ''):.40}' disagrees with {source}, "
                f"{line_of(feed, 3):.80}"
            )
        return found, bool(gas) and not (whole and whole[0][0].header.endswith(ABOVE))

    def _check_words(
        self, words: Sequence[Cell], used: Cell | None, has_gas: bool, has_default: bool
    ) -> None:
        """Refuse a text that is no mixture, unless it merely labels one that is known."""
        ranks = {one.header: one.rank for one in self.named}
        for header, text in words:
            if self._is_a_label(header, text):
                is_alone = len(self._texts[header]) == 1
                if has_gas or (
                    has_default and is_alone and ranks[header] >= Rank.LOOSE
                ):
                    continue
                raise InputError(f"{header}: '{text}' is a label, and names no gas")
            is_a_list = len(self.names.mentions(text)) > 1 and not re.search(
                "[%:=]", text
            )
            if (used or not has_gas) and not (is_a_list and (has_gas or has_default)):
                with blaming(header):
                    self._loaded(text)

    def _recipe(
        self, row: dict[str, str], named: Sequence[Cell], p1: float
    ) -> tuple[Recipe, list[tuple[Cell, Mixture]], list[Cell]]:
        """Return a row's parts, its cells that are whole mixtures, and its other names."""
        mark = self.columns.log.decimal_mark
        cells = {
            name: Cell(one.header, row[one.header])
            for name, one in self.others.items()
            if row[one.header] and not _NOTHING.fullmatch(row[one.header])
        }
        if (oxidizer := self.columns.settings.oxidizer) and "phi" in cells:
            cells.setdefault(
                OXIDIZER, Cell(self.columns.settings.option("oxidizer"), oxidizer)
            )
        basis, phi = _basis_in(cells.pop("basis", None)), None
        if cell := cells.pop("phi", None):
            if not (number := number_of(cell.text, mark)) > 0:
                raise InputError(f"{cell.header}: '{cell.text:.20}' is not a number")
            phi = cell, number
        shares = [
            one.share(row[one.header], mark) for one in self.shares if row[one.header]
        ]
        # Nothing that fails to add up would show a dilution that was left blank.
        dilution = [
            one.header for one in (*self.shares, self.others.get(DILUENT)) if one
        ]
        if phi and FUEL in cells and dilution and not any(map(row.get, dilution)):
            raise InputError(f"{dilution[0]}: it is empty. For no dilution, write 0")
        # A cell such as "95% Ar" gives only a part.
        parts = {cell: self._parts(cell) for cell in (*cells.values(), *named)}
        shares += [share for its in parts.values() for share in its]
        roles = {role: cell for role, cell in cells.items() if not parts[cell]}
        recipe, whole, words = Recipe(self.names, shares, roles, phi, basis, p1), [], []
        for cell in (one for one in named if not parts[one]):
            if fuelled := recipe.with_fuel(cell):
                recipe = fuelled
                words += [cell] * (fuelled.roles[FUEL].header != cell.header)
                continue
            by_mass = _basis_in(cell._replace(text=cell.header), basis) == "mass"
            with suppress(InputError):
                if not self._is_a_label(*cell):
                    text = cell.text
                    if by_mass:
                        text = line_of(self.names.components.feed_of(text, "mass"), 17)
                    whole.append((cell, self._loaded(text)))
                    continue
            words.append(cell)
        return recipe, whole, words

    def _is_a_label(self, header: str, text: str) -> bool:
        """Tell whether a text only tells mixtures apart, as B or P2 do, or D2 beside D1."""
        is_numbered = re.fullmatch(r"[A-Z]\d", text)
        is_a_mark = is_numbered and not self.names.is_gas(text, self._texts[header])
        return bool(is_a_mark or _LABEL.fullmatch(text))

    @cached_property
    def _texts(self) -> dict[str, set[str]]:
        log = self.columns.log
        return {one.header: set(log.texts(one.header)) - {""} for one in self.named}

    def _parts(self, cell: Cell) -> list[Share]:
        terms = self.names.parts(cell.text)
        return [
            Share(cell.header, str(gas), basis.replace("volume", "mole"), value)
            for gas, (_, value, basis) in terms
        ]

    def _loaded(self, text: str) -> Mixture:
        if text not in self._mixtures:
            self._mixtures[text] = self.loader.mixture(text)
        return self._mixtures[text]


def _basis_in(cell: Cell | None, default: str = "") -> str:
    """Return the basis that a cell names. Without a `default`, it must name one."""
    if cell and (found := _MEASURE.search(cell.text)):
        return "mass" if found[1] else "mole"
    if cell and not default:
        raise InputError(f"{cell.header}: '{cell.text:.20}' is neither mole nor mass")
    return default or "mole"
