"""The mixture of each row. Whatever may speak of the gas is used, or stops its rows."""

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.failures import Cause, Failure, worded
from shockeq.library.mixtures.loading import Loader
from shockeq.library.mixtures.mixture import Mixture, contents_of, feed_of, stacked
from shockeq.logs.columns import Columns, Source
from shockeq.logs.gases.claims import contradicts, is_same
from shockeq.logs.gases.doubts import doubted
from shockeq.logs.gases.names import GasNames, line_of
from shockeq.logs.gases.recipes import Cell, Incomplete, Recipe
from shockeq.logs.gases.shares import (
    DILUENT,
    FUEL,
    OXIDIZER,
    ROLES,
    TOTAL,
    Share,
    measure_in,
    share_columns,
)
from shockeq.logs.names import ABOVE, PERCENT, Rank
from shockeq.logs.reduced.earlier import names_models
from shockeq.logs.tables.numbers import number_of

RowGas = Mixture | Failure  # a row's mixture, or why it has none

_LABEL = re.compile(
    r"(?i)(?:(?:mix(?:ture)?|bottle|batch|cylinder|tank|lot)[ #._-]*|M(?=\d))?"
    r"(?:\d[\d._-]*|[a-z])"
)
_NOTHING = re.compile(r"(?i)no|none|nil|0")
_IN_WORDS = {"mass": "mass", "pressure": "partial pressure"}
_BASES = "mass", "mole"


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
    gas_of = lru_cache(None, typed=True)(reader.gas_of)  # see StoredShare
    gases, is_own = zip(*(gas_of(*row) for row in rows), strict=True)
    if default and any(is_own):
        blank = ". A blank cell is no ditto" * (not all(is_own))
        warn(f"{option} is used only where the log names no gas{blank}")
    mixtures = doubted(gases, is_own, columns, names, reader.headers)
    failures = [one for one in mixtures if isinstance(one, Failure)]
    if len(failures) == log.rows:
        raise InputError(f"{log.name}: no row can be reduced: {worded(failures[0])}")
    return mixtures, reader.sources()


def by_kind(
    gases: Sequence[RowGas], rows: Integers
) -> Iterator[tuple[RowGas, Integers]]:
    """Yield some rows in groups of the same species, each with the mixture of its feeds.

    Rows that have none come with their reason.
    """
    kinds: dict[Hashable, list[int]] = {}
    for row in rows.tolist():
        gas = gases[row]
        kind = gas if isinstance(gas, Failure) else contents_of(gas)
        kinds.setdefault(kind, []).append(row)
    for its in kinds.values():
        mixtures = [gas for row in its if isinstance(gas := gases[row], Mixture)]
        gas = stacked(mixtures) if len(set(mixtures)) > 1 else gases[its[0]]
        yield gas, np.array(its)


class _Reader:
    """Reads the columns that give the gas.

    Attributes:
        named: the columns that name the whole gas, by header, the surest first.
        others: the columns of phi, of the basis, and of the FUEL and the like.
        partials: the headers of the partial pressures that any row gives.
    """

    def __init__(self, columns: Columns, loader: Loader, names: GasNames) -> None:
        log, self.settings, self.names = columns.log, columns.settings, names
        self.mark, self.load = log.decimal_mark, cache(loader.mixture)
        self.named = {
            one.header: one
            for one in columns.all_of("mixture")
            if not names_models(log.columns[one.header])
        }
        self.texts = {header: set(log.texts(header)) - {""} for header in self.named}
        quantities = *ROLES, "phi", "basis"
        self.others = {name: one for name in quantities if (one := columns.best(name))}
        self.shares = share_columns(columns, names)
        self.partials = [
            header
            for header, gas, measure, *_ in self.shares
            if measure == "pressure" and gas != TOTAL and any(log.texts(header))
        ]
        self.headers = [*self.named, *(one.header for one in self.others.values())]
        self.headers += [one.header for one in self.shares]
        for header in self.headers:
            log.check(header)

    def sources(self) -> dict[str, Source]:
        """Return the columns, by the words in which a note tells what they were read as."""
        read = {"mixture": next(iter(self.named.values()))} if self.named else {}
        for header, gas, measure, *_ in self.shares:
            what = _IN_WORDS.get(measure, "share")
            read[f"the {what} of {gas}"] = Source(header, "x", PERCENT, Rank.USUAL)
        return read | {f"the {name}": one for name, one in self.others.items()}

    def gas_of(
        self, default: Mixture | str, p1: float, *cells: str
    ) -> tuple[RowGas, bool]:
        """Return the gas of a row, and whether its own cells give it."""
        row = dict(zip(self.headers, cells, strict=True))
        try:
            if isinstance(default, str):
                return self._read(row, self.load(default) if default else None, p1)
            return self._read(row, default, p1)
        except InputError as error:
            return Failure(Cause.BAD_INPUT, str(error)), True

    def _read(
        self, row: dict[str, str], default: Mixture | None, p1: float
    ) -> tuple[RowGas, bool]:
        """Take the gas from a whole mixture, from the parts, or else from the default."""
        option, basis = self.settings.option("mixture"), self._basis(row)
        recipe, wholes, words = self._sorted(row, self._recipe(row, basis, p1), basis)
        source, stated = next(iter(wholes.items()), (option, None))
        # Beside a default, phi says nothing of a dilution, and pressures may be the driver's.
        is_sure = any(one.measure != "pressure" for one in recipe.shares) or not default
        if default and not stated:
            fuelled = recipe.with_fuel(Cell(option, line_of(feed_of(default))))
            recipe, is_sure = fuelled or recipe, is_sure or bool(fuelled)
        lacking = None
        if not stated and is_sure and (recipe.shares or recipe.phi):
            try:
                source, stated = "the shares", self.load(line_of(recipe.feed(), 17))
            except Incomplete as error:
                lacking = error
        for cell in words:
            self._check_word(cell, bool(wholes), bool(stated), bool(default))
        if not (gas := stated or default):
            if lacking:
                raise lacking
            if FUEL in recipe.roles:
                raise InputError("the fuel has neither a share nor a phi")
            return Failure(Cause.NO_MIXTURE), False
        feed = feed_of(gas)
        if all(species.condensed for species in feed):
            raise InputError(f"{source}: it has solids or liquids, but no gas")
        false = [h for h, other in wholes.items() if not is_same(feed_of(other), feed)]
        false += recipe.against(feed)
        false += [h for h, text in words if contradicts(text, [feed], True, self.names)]
        if basis == "mass" and not stated and len(feed) > 1:
            false.append(self.others["basis"].header)
        if false:
            raise lacking or InputError(
                f"{false[0]} '{row.get(false[0], ''):.40}' disagrees with {source}, "
                f"{line_of(feed, 3):.80}"
            )
        return gas, bool(stated) and not source.endswith(ABOVE)

    def _cell(self, row: dict[str, str], quantity: str) -> Cell | None:
        """Return a row's cell in one of the `others`, unless it says nothing."""
        source = self.others.get(quantity)
        if source and (text := row[source.header]) and not _NOTHING.fullmatch(text):
            return Cell(source.header, text)
        return None

    def _basis(self, row: dict[str, str]) -> str:
        """Return "mole" or "mass": the measure of the shares that state none."""
        header, text = self._cell(row, "basis") or ("", "mole")
        if basis := measure_in(text, _BASES):
            return basis
        raise InputError(f"{header}: '{text:.20}' is neither mole nor mass")

    def _recipe(self, row: dict[str, str], basis: str, p1: float) -> Recipe:
        """Return what a row says of the parts of its gas."""
        option, phi = self.settings.option("oxidizer"), None
        roles = {role: cell for role in ROLES if (cell := self._cell(row, role))}
        if cell := self._cell(row, "phi"):
            phi = cell.header, number_of(cell.text, self.mark)
            if not phi[1] > 0:
                raise InputError(f"{cell.header}: '{cell.text:.20}' is not a number")
            if self.settings.oxidizer:
                roles.setdefault(OXIDIZER, Cell(option, self.settings.oxidizer))
        # Nothing that fails to add up would show a dilution that was left blank.
        dilution = [o.header for o in (*self.shares, self.others.get(DILUENT)) if o]
        if phi and FUEL in roles and dilution and not any(map(row.get, dilution)):
            raise InputError(f"{dilution[0]}: it is empty. For no dilution, write 0")
        filled = (column for column in self.shares if row[column.header])
        shares = [column.in_cell(row[column.header], self.mark) for column in filled]
        # A cell such as "95% Ar" gives only a part.
        for header, text in (*roles.values(), *((h, row[h]) for h in self.named)):
            for gas, (_, value, its_basis) in self.names.parts(text):
                shares.append(Share(header, str(gas), measure_in(its_basis), value))
        shares = [one._replace(measure=one.measure or basis) for one in shares]
        roles = {role: c for role, c in roles.items() if not self.names.parts(c.text)}
        blank = [header for header in self.partials if not row[header]]
        return Recipe(self.names, shares, roles, phi, p1, option, blank)

    def _sorted(
        self, row: dict[str, str], recipe: Recipe, basis: str
    ) -> tuple[Recipe, dict[str, Mixture], list[Cell]]:
        """Sort the `named` cells into the recipe's fuel, whole mixtures, and mere words."""
        wholes, words = {}, []
        for header in self.named:
            cell = Cell(header, text := row[header])
            if not text or self.names.parts(text):
                continue
            if fuelled := recipe.with_fuel(cell):
                recipe = fuelled
                if recipe.roles[FUEL].header == header:
                    continue
            elif not self._is_a_label(cell):
                with suppress(InputError):
                    if (measure_in(header, _BASES) or basis) == "mass":
                        text = line_of(self.names.components.feed_of(text, "mass"), 17)
                    wholes[header] = self.load(text)
            if header not in wholes:
                words.append(cell)
        return recipe, wholes, words

    def _check_word(
        self, cell: Cell, has_a_whole: bool, has_gas: bool, has_default: bool
    ) -> None:
        """Refuse a text that is no mixture, unless it merely labels one that is known."""
        header, text = cell
        if self._is_a_label(cell):
            is_loose = self.named[header].rank >= Rank.LOOSE
            if has_gas or (has_default and is_loose and len(self.texts[header]) == 1):
                return
            raise InputError(f"{header}: '{text}' is a label, and names no gas")
        # "H2/O2/Ar" only lists what a known gas holds.
        is_a_list = len(self.names.mentions(text)) > 1 and not re.search("[%:=]", text)
        is_of_a_known_gas = is_a_list and (has_gas or has_default)
        if (has_a_whole or not has_gas) and not is_of_a_known_gas:
            with blaming(header):
                self.load(text)

    def _is_a_label(self, cell: Cell) -> bool:
        """Tell whether a text only tells mixtures apart, as B or P2 do, or D2 beside D1."""
        header, text = cell
        if re.fullmatch(r"[A-Z]\d", text):
            return not self.names.among(self.texts[header]).is_gas(text)
        return bool(_LABEL.fullmatch(text))
