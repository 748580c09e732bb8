"""What a cell or a sentence claims of the test gas, and whether that is true of a gas."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from shockeq.core.errors import InputError
from shockeq.library.mixtures.equivalence import phi_of, valence_of
from shockeq.library.mixtures.feed import Feed
from shockeq.library.mixtures.terms import AMOUNT, amount_in
from shockeq.logs.gases.names import GasNames
from shockeq.logs.gases.shares import DILUENT, FUEL, OXIDIZER
from shockeq.logs.words import has, is_of_another

Claim = Callable[[Feed], bool]  # tells whether it is true of a gas, but for rounding
Part = Feed | str  # some species of a gas, or its FUEL or the like

# Two statements of phi agree if they are this near. So do two of a share, or of its rest.
_ALIKE = 0.05
_TRACE = 0.01  # of a blend
_ARGON_OF_AIR = 0.013  # over its nitrogen

_SENTENCE_END = re.compile(r"[;\n]|\.\s|\s-\s")
_CLAUSE_END = re.compile(r",(?=\s|[^\W\d])|\s\(|\sand\s")
_PHI = re.compile(r"(?i)(?:\bphi|\u03c6|equivalence ratio)(?: of|[\s=:~])*(\d[\d.,]*)")
_IN_WORDS: dict[str, Claim] = {
    "lean": lambda gas: 0 < _phi(gas) < 1 - _TRACE,
    "rich": lambda gas: 1 + _TRACE < _phi(gas) < math.inf,
    "cannot_burn": lambda gas: _phi(gas) in (0, math.inf),
    "diluted": lambda gas: holds(DILUENT, gas),
}


def is_same(one: Feed, other: Feed) -> bool:
    """Tell whether two gases are alike. Either may leave out the traces of the other."""
    return any(
        all(_is_share(x, b.get(species, 0)) for species, x in a.items())
        for a, b in ((one, other), (other, one))
    )


def holds(part: Part, gas: Feed) -> bool:
    """Tell whether a gas has some of a part. The argon of its air does not count."""
    if isinstance(part, str):
        return bool(_taken(part, gas))
    x = {one.name: its for one, its in gas.items()}
    if "O2" in x and x.get("Ar", 1) < _ARGON_OF_AIR * x.get("N2", 0):
        del x["Ar"]
    return all(one.name in x for one, its in part.items() if its > _TRACE)


def has_share(part: Part, share: float, measure: str, gas: Feed) -> bool:
    """Tell whether a gas has this share of a part, by "mass" or else by mole."""
    return _is_share(share, amount(_taken(part, gas), measure) / amount(gas, measure))


def has_phi(phi: float, gas: Feed) -> bool:
    """Tell whether a gas has this equivalence ratio."""
    return abs(phi - _phi(gas)) <= _ALIKE * phi


def amount(moles: Feed, measure: str) -> float:
    """Return the "mass" (kg) of some moles, or else their sum."""
    by_mass = measure == "mass"
    return math.fsum(n * (one.molar_mass if by_mass else 1) for one, n in moles.items())


def demand(gas: Feed) -> float:
    """Return the valences that a mole of a gas needs to burn: less than 0 for an oxidizer."""
    return round(math.fsum(x * (valence_of(one) or 0) for one, x in gas.items()), 12)


def _phi(gas: Feed) -> float:
    """Return phi: 0 for an inert gas, and NaN if what the gas burns to is not known."""
    with suppress(InputError):
        return 0 if math.isnan(phi := phi_of(gas)) else phi
    return math.nan


def _is_share(stated: float, actual: float) -> bool:
    return abs(stated - actual) <= _ALIKE * min(stated, abs(1 - stated)) + 1e-9


def _taken(part: Part, gas: Feed) -> Feed:
    """Return the moles of a part in one mole of a gas."""
    if isinstance(part, str):
        sign = {FUEL: 1, OXIDIZER: -1, DILUENT: 0}[part]
        valences = ((one, valence_of(one) or 0) for one in gas)
        return {one: gas[one] for one, v in valences if (v > 0) - (v < 0) == sign}
    # Of a blend such as air, there is as much as its scarcest main species allows.
    moles = min(gas.get(one, 0) / x for one, x in part.items() if x > _TRACE)
    return {one: moles * x for one, x in part.items() if one in gas}


def may_speak(text: str, names: GasNames) -> bool:
    """Tell whether a text says anything that the test gas could contradict."""
    return contradicts(text, [], False, names)


def tells_of_a_change(text: str) -> bool:
    """Tell whether a text may hold for the shots that follow it too."""
    return has(text, "adds", "changes", "new_gas")


def contradicts(text: str, gases: Sequence[Feed], own: bool, names: GasNames) -> bool:
    """Tell whether some claim of a text is true of none of the `gases`.

    News such as "new mixture" contradicts them too, unless they are their rows' `own`.
    """
    for clause, written in _clauses(text, names):
        try:
            claims = [*written, *_claims(clause, names)]
        except InputError:  # a gas that is not known
            return True
        if not claims and (has(clause, "unchecked") or (not own and _is_news(clause))):
            return True
        claims += [claim for kind, claim in _IN_WORDS.items() if has(clause, kind)]
        if not all(any(map(claim, gases)) for claim in claims):
            return True
    return False


def _is_news(clause: str) -> bool:
    is_changed = has(clause, "changes") and has(clause, "of_the_gas")
    return (is_changed or has(clause, "new_gas", "adds")) and not has(clause, "supply")


def _clauses(text: str, names: GasNames) -> Iterator[tuple[str, list[Claim]]]:
    """Yield the clauses on the test gas. A mixture that is written out comes as a claim."""
    for sentence in _SENTENCE_END.split(text):
        gases = list(map(re.escape, names.mentions(sentence)))
        written: list[Claim] = []
        if gases[1:] and not is_of_another(sentence):
            before, after = (
                r"(?:[\d.]+\s*(?:%|ppm)?\s*)?",
                r"(?:[\s:=]+[\d.][\d./:%]*)?",
            )
            if line := re.search(f"{before}{gases[0]}.*{gases[-1]}{after}", sentence):
                with suppress(InputError):
                    written = [partial(is_same, names.feed(line[0]))]
                    sentence = sentence.replace(line[0], " ")
        for clause in _CLAUSE_END.split(sentence):
            if not is_of_another(clause):
                yield clause, written


def _claims(clause: str, names: GasNames) -> Iterator[Claim]:
    """Yield what a clause claims of phi, and of each gas that it names."""
    for number in _PHI.findall(clause):
        yield partial(has_phi, float(".".join(re.findall(r"\d+", number)[:2])))
    shares = [found for found in AMOUNT.finditer(clause) if found["per"]]
    is_a_change = tells_of_a_change(clause) and not (shares or has(clause, "supply"))
    for word in names.mentions(clause, any_name=bool(shares) or has(clause, "adds")):
        before, _, after = clause.partition(word)
        part = names.feed(word)
        its = [s for s in shares if before.rstrip().removesuffix(" of").endswith(s[0])]
        its += [s for s in shares if re.match(rf"(\W|at|to)*{re.escape(s[0])}", after)]
        if its:
            yield partial(has_share, part, *amount_in(its[0])[1:])
        elif has(before, "before_an_absent_gas"):
            yield partial(lambda absent, gas: not holds(absent, gas), part)
        elif (
            is_a_change
            or has(before, "before_a_whole_gas")
            or re.match(r"\s*(?:only|[:=]\s*\d)", after)
            or (has(after, "after_an_inert_gas") and not demand(part))
        ):
            yield partial(is_same, part)
        else:
            yield partial(holds, part)
