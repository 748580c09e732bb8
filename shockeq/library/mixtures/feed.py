"""From a mixture as it is written, in any of its forms, to the mole fractions of species."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path

from shockeq.core.errors import InputError, blaming, stored, warn
from shockeq.core.toml_file import did_you_mean
from shockeq.library.catalogue import Catalogue
from shockeq.library.mixtures import files
from shockeq.library.mixtures.files import MixtureFile, bundled_mixtures
from shockeq.library.mixtures.reactants import REACTANT, reactant
from shockeq.library.mixtures.terms import Amount, Kind, Term, amount_of, split_basis
from shockeq.library.names import formula_of, missing_element
from shockeq.library.records import Species

Feed = dict[Species, float]
Composition = str | Mapping[str, float | str]

MAX_DEPTH = 10
# Shares that miss 100 % by more than this get a note.
_ROUNDING = 0.01


@dataclass(frozen=True)
class Components:
    """The species and the mixtures that a composition can name.

    Attributes:
        folders: where a file is looked for, in order.
        within: the files that are being read, the outermost first.
    """

    catalogue: Catalogue
    folders: tuple[Path, ...] = (Path(),)
    within: tuple[Path, ...] = ()
    _read: dict[Path | str, Feed] = field(default_factory=dict)  # by file or species

    def feed_of(self, composition: Composition, basis: str = "mole") -> Feed:
        """Return the mole fractions of a composition, whose amounts are by mole or mass."""
        if basis not in ("mole", "mass"):
            raise InputError(f"basis: expected 'mole' or 'mass', not {basis!r}")
        said = ""
        if isinstance(composition, str) and not self._meaning(composition):
            composition, said = split_basis(composition)
        basis = said or basis.replace("mole", "")
        return self.blended(self.terms_of(composition), basis)

    def feed_in(self, path: Path, file: MixtureFile) -> Feed:
        """Return the feed of a file, which names other files from its own folder."""
        within = (*self.within, _real(path))
        inner = replace(self, folders=(path.parent,), within=within)
        with stored():
            return inner.feed_of(file.composition, file.basis)

    def terms_of(self, composition: Composition) -> list[Term]:
        """Return the terms of a line of text, or of amounts by name."""
        if isinstance(composition, str):
            # A bundled mixture need not wait for the grammar.
            from shockeq.library.mixtures.notation import terms_in

            return terms_in(composition, self._meaning, self._unknown)
        if not isinstance(composition, Mapping):
            raise InputError(
                'composition: expected amounts by species, as in {"N2": 0.79, "O2": 0.21}, '
                'or text such as "4% H2 in Ar".'
            )
        return [Term(name, _amount(name, value)) for name, value in composition.items()]

    def blended(self, terms: Sequence[Term], basis: str = "") -> Feed:
        """Return the mole fractions that some terms add up to.

        They are by their own basis, or else by the `basis`, or else by mole.
        """
        parts = [self._part(term.component, basis) for term in terms]
        _check_named_once(terms, parts)
        basis = _basis_of(terms, basis)
        _check_phases(terms, parts, basis)
        moles: Feed = {}
        for part, amount in zip(parts, _amounts(terms), strict=True):
            if basis == "mass":
                amount /= mean_molar_mass(part)
            for species, x in part.items():
                moles[species] = moles.get(species, 0.0) + amount * x
        if (total := math.fsum(moles.values())) == 0:
            raise InputError(
                "composition: give at least one species an amount above zero"
            )
        return {species: n / total for species, n in moles.items() if n > 0}

    def file_named(self, text: str) -> Path | None:
        """Return the mixture file that `text` names: the user's, or else a bundled one."""
        for folder in self.folders:
            # os.path, unlike pathlib, answers no for text that cannot be a path at all.
            if os.path.isfile(folder / text):  # noqa: PTH113
                return folder / text
        name = "-".join(text.casefold().removesuffix(".toml").split())
        return bundled_mixtures().get(name.removeprefix("dry-"))

    def _part(self, component: str | tuple[Term, ...], basis: str) -> Feed:
        """Return the mole fractions within one component: a species, a file or a group."""
        if isinstance(component, tuple):
            return self.blended(component, basis)
        if not isinstance(component, str):
            return {self.catalogue.load(component): 1.0}
        if REACTANT.fullmatch(component):
            return {reactant(component.replace(" ", "")): 1.0}
        if (meaning := self._meaning(component)) is None:
            raise self._unknown(component)
        if isinstance(meaning, Path):
            return self._of_file(meaning, component)
        if meaning not in self._read:
            self._read[meaning] = {self.catalogue.load(meaning): 1.0}
        return self._read[meaning]

    def _meaning(self, text: str) -> str | Path | None:
        """Return the species' name or the file that `text` means. Aliases come last."""
        is_species = self.catalogue.find(text, aliases=False)
        file = None if is_species else self.file_named(text)
        return file or self.catalogue.typed(text)

    def _of_file(self, path: Path, text: str) -> Feed:
        """Return the feed of a mixture file that another composition names as `text`."""
        key = _real(path)
        if key in self.within:
            loop = [*self.within[self.within.index(key) :], key]
            names = ", which names ".join(one.name for one in loop)
            raise InputError(f"mixture files name each other in a loop: {names}")
        if len(self.within) >= MAX_DEPTH:
            raise InputError(f"mixture files nest deeper than the limit of {MAX_DEPTH}")
        if key not in self._read:
            note_if_bundled(text, path)
            file = files.read_mixture_file(path)
            if file.species is not None or file.exclude:
                warn(f"{text} is a component, so its lists of products are not used")
            if file.condensed is not None:
                warn(f"{text} is a component, so what it says of condensed is not used")
            with blaming(text):
                self._read[key] = self.feed_in(path, file)
        return self._read[key]

    def _unknown(self, word: str) -> InputError:
        if word.casefold().endswith(".toml"):
            return files.no_such_file(word)
        is_species = formula_of(word) or missing_element(word, self.catalogue.entries)
        if not is_species and (hint := did_you_mean(word, bundled_mixtures(), 0.7)):
            return InputError(f"unknown mixture '{word}'.{hint}")
        return self.catalogue.unknown(word)


def mean_molar_mass(feed: Feed) -> float:
    """Return the molar mass (kg/mol) of some mole fractions."""
    return math.fsum(species.molar_mass * x for species, x in feed.items())


def note_if_bundled(text: str, path: Path) -> None:
    """Warn if a name that looks like a file's has led to a bundled mixture."""
    if text.casefold().endswith(".toml") and path in bundled_mixtures().values():
        warn(f"there is no file {text} here, so the bundled {path.stem} is used")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _amount(name: str, value: object) -> Amount:
    if isinstance(value, str) and (amount := amount_of(value)):
        return amount
    if isinstance(value, Real) and not isinstance(value, bool) and value < 1e300:
        return Amount(Kind.PARTS, float(value))
    raise _bad_amount(name, value)


def _bad_amount(name: object, value: object) -> InputError:
    return InputError(
        f"composition: the amount of {name} must be a finite number, zero or more, a "
        f'share such as "4%", or "balance"; not {value!r:.40}'
    )


def _check_named_once(terms: Sequence[Term], parts: Sequence[Feed]) -> None:
    seen = set()
    for term, part in zip(terms, parts, strict=True):
        if isinstance(term.component, str):
            name = term.component if len(part) > 1 else next(iter(part)).name
            if name in seen and not term.component.casefold().endswith(".toml"):
                raise InputError(f"composition: {name} is given twice")
            seen.add(name)


def _basis_of(terms: Sequence[Term], default: str) -> str:
    """Return the basis of one list of terms. Amounts that name none have the `default`."""
    given = [term.amount for term in terms if term.amount.kind is not Kind.REST]
    bases = {amount.basis or default for amount in given}
    if "mass" in bases and len(bases) > 1:
        raise InputError(
            "composition: only some of the amounts are by mass. Write wt% after each, or "
            "put those by mole in brackets, as in 10wt% (2 H2 + O2) in Ar."
        )
    return max(bases, default=default)


def _check_phases(terms: Sequence[Term], parts: Sequence[Feed], basis: str) -> None:
    """Mind that shares of solids and liquids are seldom meant by mole."""
    condensed = [one.condensed for part in parts for one in part]
    if basis == "volume" and any(condensed):
        raise InputError(
            "composition: only gases can be given by volume. Give solids and liquids in "
            "wt% or mol%."
        )
    has_shares = any(term.amount.kind is Kind.SHARE for term in terms)
    if not basis and has_shares and parts[1:] and all(condensed):
        warn(
            "% is by mole, though solutions and powders are mostly quoted by mass. Write "
            "wt% for that, or mol% to be rid of this note."
        )


def _amounts(terms: Sequence[Term]) -> list[float]:
    """Return the amounts on one scale. Shares are of the whole; parts divide what is left."""
    for component, amount in terms:
        if not 0 <= amount.value < 1e300:
            raise _bad_amount(component, amount.value)
    amounts = [term.amount for term in terms]
    kinds = [amount.kind for amount in amounts]
    shares = math.fsum(one.value for one in amounts if one.kind is Kind.SHARE)
    parts = math.fsum(one.value for one in amounts if one.kind is Kind.PARTS)
    if Kind.REST in kinds:
        if kinds.count(Kind.REST) > 1:
            raise InputError("composition: only one gas can be the rest")
        # Beside a rest, a bare number can only be a fraction.
        if shares + parts > 1 + 1e-12 or (parts and shares + parts > 1 - 1e-12):
            raise InputError(
                f"composition: the amounts leave nothing for the rest, as they add up to "
                f"{100 * (shares + parts):.6g} %. Write percentages as 4%, or give every "
                "gas an amount."
            )
        rest = max(1 - shares - parts, 0.0)
        return [rest if one.kind is Kind.REST else one.value for one in amounts]
    if not parts:
        if shares and abs(shares - 1) > _ROUNDING + 1e-12:
            names = ", ".join(name for name, _ in terms if isinstance(name, str))
            warn(
                f"the shares of {names:.80} add up to {100 * shares:.6g} %, and are "
                "scaled to 100 %. To fill up with another gas, name it last: H2:4%,Ar."
            )
        return [amount.value for amount in amounts]
    if shares >= 1:
        raise InputError("composition: the shares leave nothing for the other gases")
    scale = (1 - shares) / parts if shares else 1.0
    return [one.value * (scale if one.kind is Kind.PARTS else 1) for one in amounts]
