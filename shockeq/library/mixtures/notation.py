"""A mixture in one line, as a command or a notebook has it. docs/mixtures.md has the forms.

Where a line has two readings, it is refused.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from shockeq.core.errors import InputError, refuse_unless_stored
from shockeq.library.mixtures.reactants import REACTANT
from shockeq.library.mixtures.terms import (
    AMOUNT,
    REST,
    THE_REST,
    Amount,
    Kind,
    Term,
    amount_in,
)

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

_SEPARATORS = (",", ";", "/", "+", "&", "and")
_MOST_BRACKETS = 4
# The gases that people fill up with.
_BATH_GASES = frozenset(
    "he ne ar kr xe n2 co2 air helium neon argon krypton xenon nitrogen".split()
)
_EXAMPLE = "as in N2:0.79,O2:0.21 or H2:4%,O2:2%,Ar"


class ComponentName(str):
    """The name of a species or a mixture, as the user wrote it."""


# Any other text is a sign.
Token = ComponentName | Amount | str
# With brackets, a token may be a group of terms.
_Piece = Token | list[Term]


def tokens_of(
    text: str, is_name: Callable[[str], object], unknown: Callable[[str], InputError]
) -> Iterator[Token]:
    """Yield the tokens of a text. `unknown` makes the error for a word that is no token."""
    text = _FRACTION.sub(
        lambda f: repr(int(f[1]) / int(f[2])), text.replace("\xbd", "1/2")
    )
    place = 0
    while place < len(text):
        if text[place].isspace():
            place += 1
            continue
        token: Token
        found = _SIGN.match(text, place)
        if reactant := REACTANT.match(text, place):
            token, place = ComponentName(reactant[0]), reactant.end()
        elif found and found[0] != "(" and not _INDIUM.match(text, place):
            token, place = found[0].lower(), found.end()
        elif name := _longest_name(text, place, is_name):
            token, place = ComponentName(name), place + len(name)
        elif text[place] == "(":
            token, place = "(", place + 1
        elif not _PLACES.match(text, place) and (found := AMOUNT.match(text, place)):
            token, place = amount_in(found), found.end()
            if token.kind is Kind.PARTS and _DECIMAL_COMMA.match(text, place):
                raise InputError(
                    "write amounts with decimal points, as in N2:0.79,O2:0.21"
                )
        elif found := REST.match(text, place):
            token, place = THE_REST, found.end()
        else:
            word = _WORD.match(text, place)
            raise unknown(word[0] if word else text[place])
        yield token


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


class _WrittenTerm(NamedTuple):
    """A term as it was written: its amount may be missing, or stand before its name."""

    component: str | tuple[Term, ...]
    amount: Amount | None
    prefixed: bool = False


def terms_in(tokens: Iterable[Token]) -> list[Term]:
    """Return the terms of a line."""
    stack: list[list[_Piece]] = [[]]
    for token in tokens:
        if _is(token, "("):
            if len(stack) > _MOST_BRACKETS:
                raise InputError(
                    f"brackets nest deeper than the limit of {_MOST_BRACKETS}"
                )
            stack.append([])
        elif _is(token, ")") and len(stack) == 1:
            raise InputError("a bracket is closed that was not opened")
        elif _is(token, ")"):
            inside = stack.pop()
            # Brackets around amounts alone mean nothing: Ar (94%).
            has_names = "n" in _shape(inside)
            stack[-1] += [_terms(inside)] if has_names else inside
        else:
            stack[-1].append(token)
    if stack[1:]:
        raise InputError("a bracket is not closed")
    return _terms(stack[0])


def _is(piece: _Piece, *signs: str) -> bool:
    return type(piece) is str and piece in signs


def _shape(pieces: Sequence[_Piece]) -> str:
    """Return a letter a piece: n a name or group, a an amount, r the rest, or the sign."""

    def letter(piece: _Piece) -> str:
        if isinstance(piece, Amount):
            return "r" if piece.kind is Kind.REST else "a"
        if isinstance(piece, ComponentName | list):
            return "n"
        return {"and": "&", "=": ":", "in": "|"}.get(piece, piece)

    return "".join(map(letter, pieces))


def _terms(pieces: Sequence[_Piece]) -> list[Term]:
    shape = _shape(pieces)
    if "|" in shape:  # 4% H2 in 21% O2 / N2
        place = shape.index("|")
        if shape.count("|") > 1:
            raise InputError("'in' stands twice. Put the inner mixture in brackets.")
        solutes = _written(pieces[:place])
        if any(one.amount is None for one in solutes):
            raise InputError(f"each gas before 'in' needs its share, {_EXAMPLE}")
        solvent = Term(tuple(_terms(pieces[place + 1 :])), THE_REST)
        return [*_completed(solutes, shape[:place]), solvent]
    return _ratio(pieces, shape) or _completed(_written(pieces), shape)


def _ratio(pieces: Sequence[_Piece], shape: str) -> list[Term]:
    """Return the terms of H2/O2/Ar = 2/1/7, if the line is of that form."""
    names, amounts = r"n([/:]n)+", r"a([/:]a)+"
    if not re.fullmatch(rf"{names}[:,]?{amounts}|{amounts}:?{names}", shape):
        return []
    components = [_component(p) for p in pieces if isinstance(p, ComponentName | list)]
    values = [piece for piece in pieces if isinstance(piece, Amount)]
    if len(components) != len(values):
        raise InputError(
            f"there are {len(components)} gases, and {len(values)} amounts"
        )
    # In 4/2/94 %, the sign holds for all.
    if values[-1].kind is Kind.SHARE and {v.kind for v in values[:-1]} == {Kind.PARTS}:
        if values[-1].value < 1e-3:
            raise InputError("give each of these amounts its own % or ppm")
        values[:-1] = [values[-1]._replace(value=v.value / 100) for v in values[:-1]]
    return list(map(Term, components, values))


def _component(piece: _Piece) -> str | tuple[Term, ...]:
    assert isinstance(piece, ComponentName | list)
    return tuple(piece) if isinstance(piece, list) else str(piece)


def _written(pieces: Sequence[_Piece]) -> list[_WrittenTerm]:
    """Return the terms of a list such as H2:4%, O2:2%, Ar, with amounts still missing."""
    items: list[list[_Piece]] = [[]]
    for piece in pieces:
        if _is(piece, *_SEPARATORS):
            items.append([])
        else:
            items[-1].append(piece)
    written = [one for item in items for one in _of_item(item)]
    if not written:
        raise InputError(f"no gas is named. Write them {_EXAMPLE}.")
    return written


def _of_item(item: list[_Piece]) -> Iterator[_WrittenTerm]:
    """Yield the terms between two separators. There may be several, parted by spaces."""
    shape = _shape(item)
    if rest := re.search(r"r:?n(?![a:r])", shape) or re.search(r"n:?r", shape):
        yield from _of_item(item[: rest.start()])
        yield _WrittenTerm(
            _component(item[rest.start() + rest[0].index("n")]), THE_REST
        )
        yield from _of_item(item[rest.end() :])
        return
    # "Ar 4% H2" is none of these: the amount could belong to either name.
    if not re.fullmatch(r"(an)*n?|(n:?a)+|(n:a)+n", shape):
        raise InputError(
            f"cannot tell which amount belongs to which gas. Write gas:amount, {_EXAMPLE}."
        )
    components = [_component(p) for p in item if isinstance(p, ComponentName | list)]
    amounts: list[Amount | None] = [p for p in item if isinstance(p, Amount)]
    for component, amount in zip(components, [*amounts, None], strict=False):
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
    if (
        bare
        and "/" in shape
        and any(not one.prefixed for one in written[bare[0] + 1 :])
    ):
        # H2/Ar 4%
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
        refuse_unless_stored(
            InputError(problem), "one part" if has_plus else "the rest"
        )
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
