"""Other programs' labels of species, spelt as our names are."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from shockeq.library.catalogue import Catalogue
from shockeq.library.names import atom_name
from shockeq.library.records import Formula

_LONGEST = 80  # characters of a name


def respelled(name: str, formula: Formula, known: Catalogue) -> str:
    """Return our name for a plain atom or diatomic, which has no isomers: SH is HS."""
    ours = [one for one in known.isomers(formula) if is_plain_formula(one, formula)]
    small = sum(formula[0].values()) <= 2 and is_plain_formula(name, formula)
    return ours[0] if small and ours and name not in ours else name


def spelled(label: str, formula: Formula) -> str:
    """Return a valid name, with its elements and its charge written as ours are."""
    atoms, charge = formula
    if not atoms:
        return "e-"
    stem, tag = split_formula(label[:_LONGEST], atoms)
    sign = atom_name("", charge)
    if stem and re.fullmatch(r"\++|-+|[+-]\d+|\(\d*[+-]\)|", tag) and charge:
        return stem + sign
    # NASA Glenn's C3H4,cyclo- is no anion.
    tag = tag.rstrip("-") if "," in tag and not charge else tag
    name = re.sub(r"[^!-~]|[,:;\"]", "-", stem + tag)
    return name if re.match(r"[A-Za-z0-9(]", name) else f"X{name}"


def is_plain_formula(name: str, formula: Formula) -> bool:
    """Tell whether a name is only a formula, with no mark of a state or an isomer."""
    stem, tag = split_formula(name, formula[0])
    return bool(stem) and tag == atom_name("", formula[1])


def split_formula(label: str, atoms: Mapping[str, float]) -> tuple[str, str]:
    """Return the formula that a label starts with, in our letter case, and the rest."""
    for end in range(len(label), 0, -1):
        if not label[end : end + 1].isalnum():
            for tokens in _tokenizations(label[:end], atoms):
                if _atoms_in(tokens) == atoms:
                    return "".join(tokens), label[end:]
    return "", label


def _tokenizations(text: str, atoms: Mapping[str, float]) -> Iterator[list[str]]:
    """Yield the ways to cut `text` into symbols of the `atoms`, counts and brackets."""
    pending: list[tuple[list[str], str]] = [([], text)]
    # Among atoms of Co, C and O each CO has two readings, so the search is bounded.
    for _ in range(20 * _LONGEST):
        if not pending:
            return
        tokens, rest = pending.pop()
        if not rest:
            yield tokens
        elif found := re.match(r"[()]|[0-9]+", rest):
            pending.append(([*tokens, found[0]], rest[found.end() :]))
        else:
            pending += [
                ([*tokens, symbol], rest[len(symbol) :])
                for symbol in atoms
                if rest[: len(symbol)].capitalize() == symbol
            ]


def _atoms_in(tokens: list[str]) -> Counter[str] | None:
    """Return the atoms that a formula's tokens add up to, or None if it is no formula."""
    groups: list[Counter[str]] = [Counter()]
    last: Counter[str] = Counter()
    for token in tokens:
        if token == "(":
            groups.append(Counter())
            last = Counter()
            continue
        if token == ")":
            if len(groups) == 1:
                return None
            last = groups.pop()
        elif token.isdigit():
            if not last:  # a mass number, as in 13CO
                return None
            last = Counter({symbol: n * (int(token) - 1) for symbol, n in last.items()})
        else:
            last = Counter([token])
        groups[-1] += last
    return groups[0] if len(groups) == 1 else None
