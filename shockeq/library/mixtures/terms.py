"""What every way of writing a mixture comes down to: components, and their amounts."""

import re
from enum import Enum
from typing import NamedTuple

_PER_WHOLE = {"%": 100, "ppm": 1e6, "ppb": 1e9}
_BASES = {"mol": "mole", "v": "volume", "": "mass"}  # by the start of their words
_BASIS = r"(?:w/w|m/m|v/v|wt|weight|mass|vol(?:ume)?|mol(?:ar|es?)?)(?![a-z])\.?"
NUMBER = r"-?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|nan\b|inf\b)"
AMOUNT = re.compile(
    rf"(?P<number>{NUMBER})"
    rf"(?:\s*(?:(?P<before>{_BASIS})[ -]?)?(?P<per>%|per ?cent|pp[mb])"
    rf"(?:(?P<letter>(?<=pp.)[vw])\b"
    rf"|\s*(?P<open>\()?(?:by )?(?P<after>{_BASIS})(?(open)\)))?)?",
    re.IGNORECASE | re.ASCII,
)
# What a line may say of all its amounts, at its start or its end.
_REMARK = rf"\(?(?:by |in )?({_BASIS})(?: fractions?| ratios?| basis)?\)?"
_WHOLE_LINE = rf"(?i)^{_REMARK}(?::|\s)|(?:[,;]|\s|(?=\()){_REMARK}$"
REST = re.compile(r"(?:balance|bal|rest|remainder)\b\.?", re.IGNORECASE)


class Kind(Enum):
    """What an amount is."""

    PARTS = "parts, on any scale"
    SHARE = "a fraction of the whole"
    REST = "what the others leave"


class Amount(NamedTuple):
    """How much there is of a component, by "mole", "mass" or "volume" if that was said."""

    kind: Kind
    value: float = 0.0
    basis: str = ""


class Term(NamedTuple):
    """A species, a named mixture or a group of terms, with its amount."""

    component: "str | tuple[Term, ...]"
    amount: Amount


THE_REST = Amount(Kind.REST)


def amount_in(found: re.Match[str]) -> Amount:
    """Return the amount that AMOUNT has matched."""
    if not found["per"]:
        return Amount(Kind.PARTS, float(found["number"]))
    share = float(found["number"]) / _PER_WHOLE.get(found["per"].lower(), 100)
    word = found["before"] or found["letter"] or found["after"]
    return Amount(Kind.SHARE, share, _basis_of(word) if word else "")


def split_basis(line: str) -> tuple[str, str]:
    """Return a line without a remark such as "by mass", and the basis that it names."""
    if found := re.search(_WHOLE_LINE, line := line.strip()):
        word = found[1] or found[2]
        return line[: found.start()] + line[found.end() :], _basis_of(word)
    return line, ""


def _basis_of(word: str) -> str:
    return next(one for start, one in _BASES.items() if word.lower().startswith(start))


def amount_of(text: str) -> Amount | None:
    """Return the amount that a text such as "4 %" or "balance" is, if it is one."""
    if found := AMOUNT.fullmatch(text.strip()):
        return amount_in(found)
    return THE_REST if REST.fullmatch(text.strip()) else None
