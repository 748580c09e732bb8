"""A mixture in one line, as a command or a notebook has it. docs/mixtures.md has the forms.

Where a line has two readings, it is refused.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from shockeq.core.errors import InputError, refuse_unless_stored
from shockeq.library.mixtures import terms
from shockeq.library.mixtures.reactants import REACTANT
from shockeq.library.mixtures.terms import AMOUNT, THE_REST, Amount, Kind, Term

_NEXT = re.compile(r"\S")
_SIGN = re.compile(r"[,;/+&:=()]|(?:in|and)\b(?!\s*[:=])", re.IGNORECASE)
# A name may hold signs (NO+, CH2(S), gases/fuel.toml) and spaces (carbon dioxide).
# NASA Glenn's hold commas too (C2H2,vinylidene).
_LONGEST_NAME = re.compile(r"(?:[A-Za-z]:[\\/])?[^\s;:]{1,200}(?: [^\s,;:]{1,60}){0,2}")
# A comma before or among the places of a name, as in O2:9,1,3-butadiene, is no decimal one.
_PLAIN_COMMA = r",(?![\d,]+-[A-Za-z])"
_DECIMAL_COMMA = re.compile(rf"{_PLAIN_COMMA}\d")
_END_OF_NAME = re.compile(r"(?=[\s,/+&=)]|\((?:[\d.]|bal|re))|$", re.IGNORECASE)
_INDIUM = re.compile(r"In(?!\s+(?!(?:in|and|bal\w*)\b)[A-Za-z(])")
_PLACES = re.compile(r"(?<![:=])\d+(?:,\d+)*-[A-Za-z(]")  # as of 3-hexanol
# Only in an equation, such as H2 + 1/2 O2, is a slash a fraction's.
_FRACTION = re.compile(r"(?:^|(?<=\+)) *(\d\d?)/([1-9])(?= *[A-Z]\w* *(?:\+|$))")
_NO_NAME = re.compile(r"|.*\s|[A-Z]\d\S* \d+")  # C4H6 1 is not the alias C4H6-1
_WORD = re.compile(
    r"[^\s,;:]*?\.toml|(?:[^\s,;:/=]|,(?=[\d,]+-[A-Za-z]))+", re.IGNORECASE
)

_SIGNS = {"and": "&", "=": ":", "in": "|"}  # each other sign is its own letter
_BRACKETS = 4  # within each other, at most
# The gases that people fill up with.
_BATH_GASES = frozenset(
    "he ne ar kr xe n2 co2 air helium neon argon krypton xenon nitrogen".split()
)
_EXAMPLE = "as in N2:0.79,O2:0.21 or H2:4%,O2:2%,Ar"


class _Token(NamedTuple):
    """A part of a line. The letters of a line's tokens are its shape.

    n is a name or a group of terms, a an amount, r the rest, and ? an unknown word.
    """

    letter: str
    value: Any = None


class _WrittenTerm(NamedTuple):
    """A term as it was written: its amount may be missing, or stand before its name."""

    component: str | tuple[Term, ...]
    amount: Amount | None
    prefixed: bool = False


def terms_in(
    text: str, is_name: Callable[[str], object], unknown: Callable[[str], InputError]
) -> list[Term]:
    """Return the terms of a line. `unknown` makes the error for a word that is no token."""
    text = text.replace("\xbd", "1/2")
    text = _FRACTION.sub(lambda found: repr(int(found[1]) / int(found[2])), text)
    stack: list[list[_Token]] = [[]]
    place = 0
    while start := _NEXT.search(text, place):
        token, place = _token_at(text, start.start(), is_name)
        if token.letter == "?":
            raise unknown(token.value)
        if token.letter == "(":
            if len(stack) > _BRACKETS:
                raise InputError(f"brackets nest deeper than the limit of {_BRACKETS}")
            stack.append([])
        elif token.letter != ")":
            stack[-1].append(token)
        elif len(stack) == 1:
            raise InputError("a bracket is closed that was not opened")
        elif "n" in _shape(inside := stack.pop()):
            stack[-1].append(_Token("n", tuple(_terms(inside))))
        else:  # brackets around amounts alone mean nothing: Ar (94%)
            stack[-1] += inside
    if stack[1:]:
        raise InputError("a bracket is not closed")
    return _terms(stack[0])


def _token_at(
    text: str, place: int, is_name: Callable[[str], object]
) -> tuple[_Token, int]:
    """Return the token that starts at a `place`, and where it ends."""
    if found := REACTANT.match(text, place):
        return _Token("n", found[0]), found.end()
    found = _SIGN.match(text, place)
    if found and found[0] != "(" and not _INDIUM.match(text, place):
        return _Token(_SIGNS.get(found[0].lower(), found[0])), found.end()
    if name := _longest_name(text, place, is_name):
        return _Token("n", name), place + len(name)
    if text[place] == "(":
        return _Token("("), place + 1
    if not _PLACES.match(text, place) and (found := AMOUNT.match(text, place)):
        if not found["per"] and _DECIMAL_COMMA.match(text, found.end()):
            raise InputError("write amounts with decimal points, as in N2:0.79,O2:0.21")
        return _Token("a", terms.amount_in(found)), found.end()
    if found := terms.REST.match(text, place):
        return _Token("r"), found.end()
    word = _WORD.match(text, place)
    return _Token("?", word[0] if word else text[place]), place


def _longest_name(text: str, place: int, is_name: Callable[[str], object]) -> str:
    stretch = _LONGEST_NAME.match(text, place)
    if not stretch:
        return ""
    word = re.split(f" |{_PLAIN_COMMA}", stretch[0])[0]
    if AMOUNT.fullmatch(word) and word != "InF":  # a fluoride, and no infinity
        return ""
    ends = [end.start() for end in _END_OF_NAME.finditer(stretch[0])][:12]
    names = (stretch[0][:end] for end in reversed(ends))
    return next((n for n in names if not _NO_NAME.fullmatch(n) and is_name(n)), "")


def _shape(tokens: Sequence[_Token]) -> str:
    return "".join(token.letter for token in tokens)


def _values(tokens: Sequence[_Token], letter: str) -> list[Any]:
    return [token.value for token in tokens if token.letter == letter]


def _terms(tokens: Sequence[_Token]) -> list[Term]:
    shape = _shape(tokens)
    if "|" in shape:  # 4% H2 in 21% O2 / N2
        place = shape.index("|")
        if shape.count("|") > 1:
            raise InputError("'in' stands twice. Put the inner mixture in brackets.")
        solutes = _written(tokens[:place])
        if any(one.amount is None for one in solutes):
            raise InputError(f"each gas before 'in' needs its share, {_EXAMPLE}")
        solvent = Term(tuple(_terms(tokens[place + 1 :])), THE_REST)
        return [*_completed(solutes, shape[:place]), solvent]
    names, amounts = r"n([/:]n)+", r"a([/:]a)+"
    if re.fullmatch(rf"{names}[:,]?{amounts}|{amounts}:?{names}", shape):
        return _ratio(_values(tokens, "n"), _values(tokens, "a"))
    return _completed(_written(tokens), shape)


def _ratio(gases: list[str], values: list[Amount]) -> list[Term]:
    """Return the terms of a line such as H2/O2/Ar = 2/1/7."""
    if len(gases) != len(values):
        raise InputError(f"there are {len(gases)} gases, and {len(values)} amounts")
    # In 4/2/94 %, the sign holds for all.
    if values[-1].kind is Kind.SHARE and _all_parts(values[:-1]):
        if values[-1].value < 1e-3:
            raise InputError("give each of these amounts its own % or ppm")
        values[:-1] = [values[-1]._replace(value=v.value / 100) for v in values[:-1]]
    return list(map(Term, gases, values))


def _written(tokens: Sequence[_Token]) -> list[_WrittenTerm]:
    """Return the terms of a list such as H2:4%, O2:2%, Ar, with amounts still missing."""
    items = (tokens[slice(*m.span())] for m in re.finditer("[^,;/+&]+", _shape(tokens)))
    if not (written := [one for item in items for one in _of_item(item)]):
        raise InputError(f"no gas is named. Write them {_EXAMPLE}.")
    return written


def _of_item(item: Sequence[_Token]) -> Iterator[_WrittenTerm]:
    """Yield the terms between two separators. There may be several, parted by spaces."""
    shape = _shape(item)
    if rest := re.search(r"r:?n(?![a:r])", shape) or re.search(r"n:?r", shape):
        yield from _of_item(item[: rest.start()])
        yield _WrittenTerm(item[shape.index("n", rest.start())].value, THE_REST)
        yield from _of_item(item[rest.end() :])
        return
    # "Ar 4% H2" is none of these: the amount could belong to either name.
    if not re.fullmatch(r"(an)*n?|(n:?a)+|(n:a)+n", shape):
        raise InputError(
            f"cannot tell which amount belongs to which gas. Write gas:amount, {_EXAMPLE}."
        )
    for component, amount in zip_longest(_values(item, "n"), _values(item, "a")):
        yield _WrittenTerm(component, amount, shape[0] == "a")


def _completed(written: list[_WrittenTerm], shape: str) -> list[Term]:
    """Give a name with no amount the rest, or in a reaction's left side one part."""
    given = [one for one in written if one.amount is not None]
    bare = [place for place, one in enumerate(written) if one.amount is None]
    amounts = [one.amount for one in written if one.amount is not None]
    default = THE_REST
    if bare and all(one.prefixed for one in given) and _all_parts(amounts):
        default = _beside_parts(written, "+" in shape)
    if default is THE_REST and bare[1:]:
        raise InputError(f"only one gas can be the rest. Give amounts, {_EXAMPLE}.")
    after = written[bare[0] + 1 :] if bare else []
    if "/" in shape and not all(one.prefixed for one in after):  # H2/Ar 4%
        raise InputError(f"cannot tell which gas has that amount. Write it {_EXAMPLE}.")
    return [_term(one, default) for one in written]


def _beside_parts(written: list[_WrittenTerm], has_plus: bool) -> Amount:
    """Return the amount of a bare name, where the others have numbers before them.

    It is one part in CH4, 2 O2 and in H2 + 0.5 O2, and the rest in 0.04 H2, Ar.
    """
    bare = [str(one.component) for one in written if one.amount is None]
    total = sum(one.amount.value for one in written if one.amount)
    is_bath = not _BATH_GASES.isdisjoint(map(str.casefold, bare))
    if has_plus:
        could_be_rest = total < 1 and (is_bath or written[-1].amount is None)
    elif is_bath and (total < 1 or bare[1:]):
        return THE_REST
    else:
        could_be_rest = total < (100 if is_bath else 1)
    if could_be_rest and not bare[1:]:
        name = bare[0] if len(bare[0]) < 30 else "(...)"
        rest = f"bal {name}" if total < 1 else "% after each number"
        problem = (
            f"{name} could be one part, or the rest. For one part, write 1 {name}. For "
            f"the rest, write {rest}."
        )
        reading = "one part" if has_plus else "the rest"
        refuse_unless_stored(InputError(problem), reading)
        return Amount(Kind.PARTS, 1.0) if has_plus else THE_REST
    return Amount(Kind.PARTS, 1.0)


def _term(written: _WrittenTerm, default: Amount) -> Term:
    """Return a term with its amount, which is `default` if none was written."""
    component, amount = written.component, written.amount or default
    if isinstance(component, tuple) and amount.kind is Kind.PARTS:
        # As in algebra, 2 (O2 + 3.76 N2) is 9.52 parts.
        inner = [term.amount for term in component]
        if _all_parts(inner):
            if not written.prefixed and written.amount is not None:
                raise InputError("write a number before its bracket: 2 (O2 + 3.76 N2)")
            amount = Amount(Kind.PARTS, amount.value * sum(one.value for one in inner))
    return Term(component, amount)


def _all_parts(amounts: Sequence[Amount]) -> bool:
    return {amount.kind for amount in amounts} == {Kind.PARTS}
