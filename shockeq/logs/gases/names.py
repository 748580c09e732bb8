"""Which words of a log are the names of gases."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace

from shockeq.core.errors import InputError
from shockeq.library.mixtures.feed import Components, Feed
from shockeq.library.mixtures.files import bundled_mixtures
from shockeq.library.mixtures.terms import Kind, Term
from shockeq.library.names import formula_of
from shockeq.library.records import Species

# How far from 1 the sum of rounded shares may be.
ROUNDING = 0.01 + 1e-12

# Fuels that may not be bundled.
_FUELS = re.compile(
    r".*(?:meth|eth|prop|but|pent|hex|hept|oct|non|dec)(?:[aey]ne|an(?:ol|al|one|oate))"
    r"|gasoline|diesel|kerosene|syngas|biogas|lpg|[lc]ng|jet-?a.*|(?:rp|jp|prf)-?\d+"
    r"|c\d+h\d+(?:o\d*h?)?",
    re.IGNORECASE,
)
_ELEMENT_GASES = frozenset("H2 D2 N2 O2 O3 F2 Cl2 Br2 I2 He Ne Ar Kr Xe".split())
_ODD = frozenset("H D B N F P Cl Br I".split())  # in their count of electrons
_SHORT_GASES = frozenset("CO HF He Ne Ar ar AR Kr Xe air Air".split())
_WORD = re.compile(r"(?:\d(?:,\d)*-)?[^\W\d_][^\W_]*(?:-[^\W_]+)*(?:\([A-Za-z]+\)\d*)?")


def line_of(feed: Feed, digits: int = 10) -> str:
    """Return mole fractions as a line that reads back as a mixture."""
    amounts = (f"{one.name}:{x:.{digits}g}" for one, x in feed.items())
    return ",".join(amounts) if len(feed) > 1 else next(iter(feed)).name


def _is_a_compound(word: str) -> bool:
    """Tell whether a word is a fuel or a formula, as AsH3 and C4F8 are, and PCB2 is not."""
    atoms, _ = formula_of(word) or ({}, 0)
    is_a_formula = len(atoms) > 1 and re.match(r".*[a-z].*\d|C\d", word)
    return bool(is_a_formula or _FUELS.fullmatch(word))


def words_of(text: str) -> list[str]:
    """Return the words of a text. Each may be a name, such as n-C7H16 or Fe(CO)5."""
    return _WORD.findall(text)


@dataclass(frozen=True)
class GasNames:
    """Tells the names of gases from other words.

    Attributes:
        beside: the words that stand around. Beside CH1, CH4 is a channel.
    """

    components: Components
    beside: Collection[str] = ()
    _known: dict[str, Species | bool] = field(default_factory=dict)
    _feeds: dict[str, Feed] = field(default_factory=dict)

    def among(self, words: Collection[str]) -> "GasNames":
        """Return the names as they are read beside these words."""
        return replace(self, beside=words)

    def feed(self, text: str) -> Feed:
        """Return the mole fractions of a name or a line, or raise an InputError."""
        if text not in self._feeds:
            if self.parts(text):
                raise InputError(f"the shares in '{text:.40}' are short of the whole")
            self._feeds[text] = self.components.feed_of(text)
        return self._feeds[text]

    def parts(self, text: str) -> list[Term]:
        """Return the terms of a line such as "95% Ar", if it gives only part of a gas."""
        with suppress(InputError):
            terms = self.components.terms_of(text) if re.search("%|pp", text) else []
            shares = [
                amount.value
                for gas, amount in terms
                if isinstance(gas, str) and amount.kind is Kind.SHARE
            ]
            if len(shares) == len(terms) and sum(shares) < 1 - ROUNDING:
                return terms
        return []

    def is_known(self, text: str) -> bool:
        """Tell whether a name or a line can be read as a gas."""
        with suppress(InputError):
            return bool(self.feed(text))
        return False

    def is_name(self, word: str) -> bool:
        """Tell whether a word is any species, a fuel or a bundled mixture."""
        return bool(self._species(word))

    def is_gas(self, word: str) -> bool:
        """Tell whether a word names what a tube is filled with, and is no mere label.

        Atoms, metals and radicals are labels, as B, lead and OH are.
        """
        species = self._species(word)
        if not species or (word[-1].isdigit() and word[:-1] + "1" in self.beside):
            return False
        if word.isalpha() and (len(word) < 3 or (len(word) < 4 and word.islower())):
            return word in _SHORT_GASES
        if not isinstance(species, Species):
            return True
        if len(species.elements) == 1:
            return species.name in _ELEMENT_GASES
        if species.condensed:
            return species.elements >= {"C", "H"}
        electrons = sum(n for one, n in species.composition if one in _ODD)
        return species.name in ("NO", "NO2") or not (electrons % 2 or word == "CH2")

    def mentions(self, text: str, any_name: bool = False) -> list[str]:
        """Return the words of a text that are gases or, if `any_name`, any species."""

        def counts(word: str) -> bool:
            if word == "NO" and re.search(r"(?:with|w/|ppm|\[) ?NO\b", text):
                return True
            is_plain = len(word) > 3 or bool(re.match(r"(?!No$|In$)[A-Z].", word))
            return self.is_gas(word) or (any_name and is_plain and self.is_name(word))

        # Hyphens join names, as in H2-O2, and are within them, as in n-heptane.
        parts = ([w] if counts(w) else w.split("-") for w in words_of(text))
        return [word for its in parts for word in its if word and counts(word)]

    def _species(self, word: str) -> Species | bool:
        """Return the species of a word, or else whether it is a name all the same."""
        if word not in self._known:
            catalogue = self.components.catalogue
            is_a_name = word.casefold() in bundled_mixtures() or _is_a_compound(word)
            try:
                name = catalogue.find(word)
                self._known[word] = catalogue.load(name) if name else is_a_name
            except InputError:  # the word could mean several species
                self._known[word] = True
        return self._known[word]
