"""Which headers and sentences of a log may speak of its test gas.

A word too many here stops a row, and its user learns why. A word too few gives a wrong T5.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field

from shockeq.core.errors import InputError
from shockeq.library.mixtures.feed import Components, Feed
from shockeq.library.mixtures.files import bundled_mixtures
from shockeq.library.mixtures.terms import Kind, Term
from shockeq.library.names import formula_of
from shockeq.library.records import Species

# How far from 1 the sum of rounded shares may be.
ROUNDING = 0.01


def any_of(words: str) -> re.Pattern[str]:
    """Return a pattern for whole words in any case. * is any ending, and ~ any gap."""
    choices = "|".join(words.split()).replace("*", "[a-z]*").replace("~", "[ _.-]*")
    return re.compile(rf"(?<![a-z])(?:{choices})s?(?![a-z])", re.IGNORECASE)


# Other things that have a gas or a material, or that detect one.
_OTHERS = any_of(
    "driver* drv treib* [pt]4 gas~4 tailor* accelerat* buffer~section dump piston purg* "
    "flush* diaphragm membrane operator author fired~by initials window clean* cool* "
    "calibrat* laser signal emission absor* fluoresc* chemilum* pmt detector filter gain "
    "wavelength sensor transducer camera scope compressed~air air~(?:liquide|prod*|cond*)"
)
_TEST_GAS = any_of("driven test~gas into")
# In a header, these mark a result, an uncertainty or a property of the room.
_RESULTS = any_of(
    "delay idt tau time age date day peak max* yield conversion final plateau rate rise "
    "slope power level threshold transmi* efficiency atten* decay scatter quality purity "
    "grade supplier err* sigma \u03c3 std stdev sd unc uncert* dev deviation diff* ± ci "
    "bias residual confidence accuracy precision tolerance room lab ambient relative rh "
    "speed velocity temp* gamma sound density molar~mass constant %/[a-z]+ ^u(?=_) "
    "[d\u0394]\\s?[pt]5?(?=/|\\W+%) (?-i:[xypn](?:2|5|5s)(?=_[A-Z]))"
)
GAS_WORDS = any_of(
    "mix mixture gas gases composition species fuel oxidi[sz]er oxidant dilu* inert "
    "bath carrier balance additive impurit* contamin* dop(?:ant|ed|ing) seed* spiked "
    "tracer inhibitor sensiti[sz]er precursor reactant blend* humid* moisture vapou?r "
    "phi \u03c6 equivalence stoich* lambda \u03bb egr afr far f/[ao] [ao]/f loading "
    "aerosol inject* conc concentration fraction frac content pp[mb][vw]? pct percent "
    "gemisch testgas m[eé]lange gaz"
)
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


def is_of_another(text: str) -> bool:
    """Tell whether a header or a clause is about something other than the test gas."""
    return bool(_OTHERS.search(_parted(text))) and not _TEST_GAS.search(text)


def is_a_label(header: str) -> bool:
    """Tell whether the numbers under a header are surely no part of the fill."""
    return is_of_another(header) or bool(_RESULTS.search(_parted(header)))


def _parted(text: str) -> str:
    """Put spaces between the words of IgnitionDelay."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)


def line_of(feed: Feed, digits: int = 10) -> str:
    """Return mole fractions as a line that reads back as a mixture."""
    amounts = (f"{one.name}:{x:.{digits}g}" for one, x in feed.items())
    return ",".join(amounts) if len(feed) > 1 else next(iter(feed)).name


def _is_a_formula(word: str) -> bool:
    """Tell whether a word spells a compound, as AsH3 and C4F8 do, and PCB2 does not."""
    atoms, _ = formula_of(word) or ({}, 0)
    return len(atoms) > 1 and bool(re.match(r".*[a-z].*\d|C\d", word))


def words_of(text: str) -> list[str]:
    """Return the words of a text. Each may be a name, such as n-C7H16 or Fe(CO)5."""
    return _WORD.findall(text)


@dataclass(frozen=True)
class GasNames:
    """Tells the names of gases from other words."""

    components: Components
    _known: dict[str, Species | bool] = field(default_factory=dict)
    _feeds: dict[str, Feed] = field(default_factory=dict)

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
            are_shares = all(
                isinstance(gas, str) and amount.kind is Kind.SHARE
                for gas, amount in terms
            )
            if (
                are_shares
                and sum(one.amount.value for one in terms) < 1 - ROUNDING - 1e-12
            ):
                return terms
        return []

    def is_name(self, word: str) -> bool:
        """Tell whether a word is any species, a fuel or a bundled mixture."""
        return bool(self._species(word))

    def is_gas(self, word: str, beside: Collection[str] = ()) -> bool:
        """Tell whether a word names what a tube is filled with, and is no mere label.

        Atoms, metals and radicals are labels, as B, lead and OH are. So is CH4 `beside` CH1.
        """
        species = self._species(word)
        if not species or (word[-1].isdigit() and word[:-1] + "1" in beside):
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

    def mentions(
        self, text: str, beside: Collection[str] = (), any_name: bool = False
    ) -> list[str]:
        """Return the words of a text that are gases or, if `any_name`, any species."""

        def counts(word: str) -> bool:
            is_plain = len(word) > 3 or (word[1:] and word[0].isupper())
            if word == "NO" and re.search(r"(?:with|w/|ppm|\[) ?NO\b", text):
                return True
            return self.is_gas(word, beside) or bool(
                any_name
                and is_plain
                and word not in ("No", "In")
                and self.is_name(word)
            )

        # Hyphens join names, as in H2-O2, and are within them, as in n-heptane.
        parts = ([w] if counts(w) else w.split("-") for w in words_of(text))
        return [word for its in parts for word in its if word and counts(word)]

    def _species(self, word: str) -> Species | bool:
        """Return the species of a word, or else whether it is a name all the same."""
        if word not in self._known:
            catalogue = self.components.catalogue
            try:
                name = catalogue.find(word)
                is_mixture = word.casefold() in bundled_mixtures()
                known = (
                    is_mixture or bool(_FUELS.fullmatch(word)) or _is_a_formula(word)
                )
                self._known[word] = catalogue.load(name) if name else known
            except InputError:  # the word could mean several species
                self._known[word] = True
        return self._known[word]
