"""What a cell or a sentence claims of the test gas, and whether that is true of a gas."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

from shockeq.core.errors import InputError
from shockeq.library.mixtures.equivalence import phi_of, valence_of
from shockeq.library.mixtures.feed import Feed
from shockeq.library.mixtures.terms import AMOUNT, amount_in
from shockeq.logs.gases.shares import DILUENT, FUEL, OXIDIZER
from shockeq.logs.gases.words import GAS_WORDS, GasNames, any_of, is_of_another

# Two statements of phi agree if they are this near. So do two of a share, or of its rest.
_ALIKE = 0.05
_TRACE = 0.01  # of a blend
_ARGON_OF_AIR = 0.013  # over its nitrogen

_SENTENCE_END = re.compile(r"[;\n]|\.\s|\s-\s")
_CLAUSE_END = re.compile(r",(?=\s|[^\W\d])|\s\(|\sand\s")
_ADDS = any_of("add added adding addition dop(?:ed|ing) seed* spiked contaminated")
_CHANGES = any_of(
    "switch* chang* swap* replac* instead diluted(?=\\W+\\d) further now onward* from~here"
)
_NEWS = any_of(
    "(?:new|different|another|other|second|next|old|wrong|leaner|richer|no|without)"
    "~(?:test~)?(?:mix|mixture|gas|fuel|diluent|composition|blend) "
    r"(?:mix|mixture|blend)[\s#]+(?:\d+|[a-z])(?!\s[dhm]) (?:gas|mix|mixture|fuel)(?=\s?[:=])"
)
_SUPPLY = any_of("bottle cylinder regulator valve")
_DENIES = re.compile(r"(?i)\b(?:no|without|w/o)\W+$")
_SINGLES_OUT = re.compile(
    r"(?i)\b(?:pure|neat|only|more|less|extra|half|double)(?: the)?\W+$"
)
_ALWAYS_NEWS = re.compile(
    r"(?i)\d\s*pp[mb]|\bby (?:mass|weight)|\b(?:wt|mass|weight)\W*(?:%|frac)"
    r"|\bwrong (?:bottle|cylinder|tank)|\bhumid\b"
    r"|\b(?:dilution|lambda|egr|fuel)\W+\d|%\s*(?:dilut|fuel|egr)"
)
_PHI = re.compile(
    r"(?i)(?:\bphi|\u03c6|equivalence ratio)(?: of|[\s=:~])*(\d+(?:[.,]\d+)?)"
)


class Says(Enum):
    """What a claim says of its part."""

    IS = auto()
    HOLDS = auto()
    LACKS = auto()
    BY_MOLE = auto()
    BY_MASS = auto()
    PHI = auto()
    LEAN = auto()
    RICH = auto()
    CANNOT_BURN = auto()


_IN_WORDS = {
    Says.LEAN: any_of("lean"),
    Says.RICH: any_of("rich"),
    Says.CANNOT_BURN: any_of(
        "(?:no|without)~(?:fuel|oxid*) pyroly* (?:inert|non~reactive)~(?:run|shot|test)"
    ),
}


class Claim(NamedTuple):
    """A statement on a gas: on a `part` of it, or on its FUEL or the like."""

    says: Says
    part: Feed | str = ""
    value: float = math.nan

    def is_true_of(self, gas: Feed) -> bool:
        """Tell whether a gas bears the claim out, but for rounding."""
        says, part, value = self
        if says in (Says.PHI, *_IN_WORDS):
            return _has_phi(gas, says, value)
        if says in (Says.BY_MOLE, Says.BY_MASS):
            return _is_share(value, _share_of(part, gas, says is Says.BY_MASS))
        if isinstance(part, str):
            return _share_of(part, gas, False) > 0
        if says is Says.IS:  # either may leave out the traces of the other
            return any(
                all(_is_share(x, b.get(species, 0)) for species, x in a.items())
                for a, b in ((part, gas), (gas, part))
            )
        x = {one.name: its for one, its in gas.items()}
        if "O2" in x and x.get("Ar", 1) < _ARGON_OF_AIR * x.get("N2", 0):
            del x["Ar"]
        main = (one.name for one, its in part.items() if its > _TRACE)
        return all(name in x for name in main) == (says is Says.HOLDS)


def _has_phi(gas: Feed, says: Says, stated: float) -> bool:
    try:
        phi = 0 if math.isnan(phi := phi_of(gas)) else phi
    except InputError:  # what the gas burns to is not known
        return False
    return {
        Says.PHI: abs(stated - phi) <= _ALIKE * stated,
        Says.LEAN: 0 < phi < 1 - _TRACE,
        Says.RICH: 1 + _TRACE < phi < math.inf,
        Says.CANNOT_BURN: phi in (0, math.inf),
    }[says]


def _is_share(stated: float, actual: float) -> bool:
    return abs(stated - actual) <= _ALIKE * min(stated, abs(1 - stated)) + 1e-9


def _share_of(part: Feed | str, gas: Feed, by_mass: bool) -> float:
    weight = {one: one.molar_mass if by_mass else 1.0 for one in gas}
    if isinstance(part, str):
        sign = {FUEL: 1, OXIDIZER: -1, DILUENT: 0}[part]
        valences = ((one, valence_of(one) or 0) for one in gas)
        taken = {one: gas[one] for one, v in valences if (v > 0) - (v < 0) == sign}
    else:
        # Of a blend such as air, there is as much as its scarcest main species allows.
        moles = min(gas.get(one, 0) / x for one, x in part.items() if x > _TRACE)
        taken = {one: moles * x for one, x in part.items() if one in gas}
    whole = math.fsum(weight[one] * x for one, x in gas.items())
    return math.fsum(weight[one] * x for one, x in taken.items()) / whole


def may_speak(text: str, names: GasNames, beside: Collection[str] = ()) -> bool:
    """Tell whether a text says anything that the test gas could contradict."""
    return contradicts(text, [], False, names, beside)


def tells_of_a_change(text: str) -> bool:
    """Tell whether a text may hold for the shots that follow it too."""
    return any(words.search(text) for words in (_ADDS, _CHANGES, _NEWS))


def contradicts(
    text: str,
    gases: Sequence[Feed],
    are_own: bool,
    names: GasNames,
    beside: Collection[str] = (),
) -> bool:
    """Tell whether some claim of a text is true of none of the `gases`.

    News such as "new mixture" contradicts them too, unless they `are_own`: stated in
    their very rows. For `beside`, see `GasNames.is_gas`.
    """
    for clause, claims in _clauses(text, names, beside):
        try:
            claims += _claims(clause, names, beside)
        except InputError:  # a gas that is not known
            return True
        if not all(any(map(claim.is_true_of, gases)) for claim in claims):
            return True
        is_news = not are_own and _tells_of_new_gas(clause)
        if not claims and (is_news or _ALWAYS_NEWS.search(clause)):
            return True
    return False


def _tells_of_new_gas(clause: str) -> bool:
    is_changed = _CHANGES.search(clause) and GAS_WORDS.search(clause)
    is_new = is_changed or _NEWS.search(clause) or _ADDS.search(clause)
    return bool(is_new) and not _SUPPLY.search(clause)


def _clauses(
    text: str, names: GasNames, beside: Collection[str]
) -> Iterator[tuple[str, list[Claim]]]:
    """Yield the clauses on the test gas. A mixture that is written out comes as a claim."""
    for sentence in _SENTENCE_END.split(text):
        words, claims = names.mentions(sentence, beside), []
        if words[1:] and not is_of_another(sentence):
            first, last = map(re.escape, (words[0], words[-1]))
            line = (
                rf"(?:[\d.]+\s*(?:%|ppm)?\s*)?{first}.*{last}(?:[\s:=]+[\d.][\d./:%]*)?"
            )
            if found := re.search(line, sentence):
                with suppress(InputError):
                    claims = [Claim(Says.IS, names.feed(found[0]))]
                    sentence = sentence.replace(found[0], " ")
        for clause in _CLAUSE_END.split(sentence):
            if not is_of_another(clause):
                yield clause, list(claims)


def _claims(clause: str, names: GasNames, beside: Collection[str]) -> Iterator[Claim]:
    for number in _PHI.findall(clause):
        yield Claim(Says.PHI, value=float(number.replace(",", ".")))
    yield from (
        Claim(says) for says, words in _IN_WORDS.items() if words.search(clause)
    )
    shares = [found for found in AMOUNT.finditer(clause) if found["per"]]
    is_a_change = tells_of_a_change(clause) and not _SUPPLY.search(clause)
    for word in names.mentions(clause, beside, bool(shares or _ADDS.search(clause))):
        before, _, after = clause.partition(word)
        part, says = names.feed(word), Says.HOLDS
        its = [
            s for s in shares if re.search(rf"{re.escape(s[0])}(?: of)?\s*$", before)
        ]
        its += [
            s for s in shares if re.match(rf"(?:\W|at|to)*{re.escape(s[0])}", after)
        ]
        if its:
            _, value, basis = amount_in(its[0])
            yield Claim(Says.BY_MASS if basis == "mass" else Says.BY_MOLE, part, value)
            continue
        if _DENIES.search(before):
            says = Says.LACKS
        elif (
            _SINGLES_OUT.search(before)
            or re.match(r"\s*(?:only|[:=]\s*\d)", after)
            or (is_a_change and not shares)
        ):
            says = Says.IS
        yield Claim(says, part)
