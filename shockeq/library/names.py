"""Species names: the ways they are written, and what a mistyped one may have meant."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

from shockeq.core.errors import InputError, refuse_unless_stored
from shockeq.library.bundled import bundled_entries
from shockeq.library.elements import elements
from shockeq.library.records import Species

_FORMULA = r"(?:[a-z]-)?((?:[A-Z][a-z]?(?:[1-9]\d{0,3})?)+)(?:([+-])(\d{0,3}))?"
_NUMERAL = r"(?=.)(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_PHASE = re.compile(r"\((?:[a-z-]+|[LIVS]+)\)$")
_ROMAN_DIGITS = {"I": 1, "V": 5, "X": 10, "L": 50}
_RAISED = "\u2070\xb9\xb2\xb3\u2074-\u2079"
_DASHES = str.maketrans("\u2010\u2011\u2013\u2212", "----")
# The elements with no stable isotope, and so no data, whose symbols spell a molecule.
_UNSTABLE = {"Po": "polonium", "Cf": "californium", "No": "nobelium", "Bh": "bohrium"}
_UNSTABLE |= {"Hs": "hassium", "Cn": "copernicium", "Nh": "nihonium"}


def formula_of(name: str) -> tuple[Counter[str], int] | None:
    """Return the atoms and the charge that a name spells, if it is a formula."""
    if name == "e-":
        return Counter(), -1
    if not (found := re.fullmatch(_FORMULA, name)):
        return None
    atoms: Counter[str] = Counter()
    for symbol, count in re.findall(r"([A-Z][a-z]?)(\d*)", found[1]):
        if symbol not in elements():
            return None
        atoms[symbol] += int(count or 1)
    return atoms, int(found[2] + (found[3] or "1")) if found[2] else 0


def atom_name(symbol: str, charge: int) -> str:
    """Return the name of an atom or of one of its ions."""
    return symbol + {-1: "-", 0: "", 1: "+"}.get(charge, f"{charge:+d}")


def resolve(text: str, names: Collection[str]) -> str | None:
    """Return the name among `names` that `text` means, or None. Refuse an ambiguous text."""
    if text.strip() in names:
        return text.strip()
    spelling = standard_spelling(text)
    if spelling in names:
        return spelling
    fits = sorted(name for name in names if name.casefold() == spelling.casefold())
    if len(fits) > 1:
        raise ambiguous(text, fits)
    if fits and (element := _UNSTABLE.get(spelling.rstrip("+-"))):
        problem = (
            f"'{text.strip()}' could be {element}, which is not bundled, or the molecule "
            f"{fits[0]}. For that, write {fits[0]}."
        )
        refuse_unless_stored(InputError(problem), fits[0])
    # Co and Cs2 are formulas in their own right, not slips for CO and CS2.
    deliberate = spelling != spelling.upper() and formula_of(spelling) is not None
    return fits[0] if fits and not deliberate else None


def spectra_in(text: str, names: Collection[str], any_case: bool = False) -> list[str]:
    """Return the `names` that a text spells as a spectrum, as FeII does."""
    text, found = standard_spelling(text), []
    for symbol, numeral in ((text[:n], text[n:]) for n in (1, 2)):
        if any_case:
            symbol, numeral = symbol.capitalize(), numeral.upper()
        if symbol in elements() and re.fullmatch(_NUMERAL, numeral):
            found.append(atom_name(symbol, _from_roman(numeral) - 1))
    return [name for name in found if name in names]


def one_reading(text: str, name: str | None, names: Collection[str]) -> str | None:
    """Return the `name` that a text fits, or its spectrum. Refuse two inexact readings."""
    if name == standard_spelling(text):
        return name
    spectra = spectra_in(text, names) or spectra_in(text, names, any_case=not name)
    readings = {*spectra, *filter(None, [name])}
    if len(readings) > 1:
        refuse_unless_stored(ambiguous(text, readings), name)
    return name or min(readings, default=None)


def ambiguous(text: str, names: Collection[str]) -> InputError:
    """Return the error for a text that may mean any of several species' `names`."""
    choices = " or ".join(sorted(names))
    return InputError(f"the species '{text.strip()}' is ambiguous. Write {choices}.")


def alias_key(text: str) -> str:
    """Return an alias without what varies between its spellings: n-Heptane is nheptane."""
    text = unicodedata.normalize("NFKC", text).translate(_DASHES).casefold()
    return re.sub(r"[\s_]|-(?!$)", "", text).replace("sulph", "sulf")


def name_among(text: str, species: Sequence[Species]) -> str | None:
    """Return the name of the member of `species` that `text` means, or None."""
    key, names = alias_key(text), [one.name for one in species]
    by_alias = (one.name for one in species if key in map(alias_key, one.aliases))
    return one_reading(text, resolve(text, names) or next(by_alias, None), names)


def suggest(text: str, names: Collection[str]) -> str:
    """Return a sentence on what the unknown `text` may have meant, or nothing.

    Only other spellings of the same substance are offered: CH3I is no slip for CH3,
    and os is osmium, not SO.
    """
    text = standard_spelling(text)
    guesses = " or ".join(_other_spellings(text, names))
    carbonyl = re.fullmatch(r"([A-Z][a-z]?)(\d?)\(CO\)(\d\d?)", text)
    if carbonyl and carbonyl[1] in names:
        return (
            " It is not bundled. For a trace of it in hot gas, feed the metal and CO in "
            f"its place: {carbonyl[2] or 1} {carbonyl[1]} and {carbonyl[3]} CO for each "
            "molecule. Or add it with `shockeq species import`."
        )
    if symbol := missing_element(text, names):
        hint = (
            f" The element {symbol}, {elements()[symbol].name}, is not bundled: "
            "`shockeq species import` adds species from other programs' files."
        )
        # In capitals, as in HO, the same letters are a formula too.
        return hint + f" The molecule {text} is named {guesses}." * bool(guesses)
    return f" Did you mean {guesses}?" if guesses else ""


def missing_element(text: str, names: Collection[str]) -> str | None:
    """Return the symbol of the element that `text` names, if `names` lack its atom."""
    stem = re.sub(r"[\d^+-]+$", "", text).casefold()
    for symbol, element in elements().items():
        if stem in (symbol.casefold(), element.name) and symbol not in names:
            return symbol
    return None


def _other_spellings(text: str, names: Collection[str]) -> list[str]:
    """Return the `names` that spell the substance of `text`, or an isomer of it."""
    bundled = bundled_entries()
    guesses = ["e-"] if text in ("e", "E") else []
    if found := re.fullmatch(r"([A-Za-z]{1,2})(\d+)\+", text):
        guesses.append(f"{found[1].capitalize()}+{found[2]}")
    if "0" in text:  # a zero for the letter O is an easy slip
        letters = text.upper() if text.islower() else text
        guesses.append(re.sub(r"(?<!\d)0", "O", letters))
    # Two small letters may be one element or two. Only an organic formula is sure.
    if text.islower() and (re.match(r"c\d*h", text) or not re.search("[a-z]{2}", text)):
        text = text.upper()
    if (formula := formula_of(text)) and _is_molecular(text, formula[0]):
        own = {n: bundled[n].formula if n in bundled else formula_of(n) for n in names}
        guesses += [name for name in names if own[name] == formula]
    # Butanol may be any of the gases whose plain name has a prefix before that.
    isomer = re.compile(rf"[^-|]+-{re.escape(text)}(\||$)", re.IGNORECASE)
    guesses += [name for name, one in bundled.items() if isomer.match(one.other_names)]
    guesses = [name for name in guesses if name in names]
    # A formula with no mark of a phase means the gas.
    gases = [n for n in guesses if not (n in bundled and bundled[n].condensed)]
    return list(dict.fromkeys(gases or guesses or _phases_of(text, names)))


def _phases_of(text: str, names: Collection[str]) -> list[str]:
    """Return the `names` that differ from a text such as Jet-A or C(s) only in their phase."""
    stem = re.sub(r"\((s|cr?|solid)\)$", "", text, flags=re.IGNORECASE)
    alike = [n for n in names if alias_key(_PHASE.sub("", n)) == alias_key(stem)]
    if stem != text:
        return [name for name in alike if _PHASE.search(name) and name[-2] not in "Lg"]
    return alike if all(map(_PHASE.search, alike)) else []


def _is_molecular(text: str, atoms: Counter[str]) -> bool:
    """Tell whether a formula only counts atoms, as C2H6O does, and so fits any isomer.

    In another order than Hill's, a formula spells a structure: HOCN is not HNCO.
    """
    symbols = re.findall("[A-Z][a-z]?", text)
    first = ["C", "H"] if "C" in atoms else []
    hill = [s for s in first if s in atoms] + sorted(atoms.keys() - set(first))
    return text[0].isupper() and (symbols == hill or atoms.total() == 2)


@lru_cache(maxsize=1024)
def standard_spelling(text: str) -> str:
    """Turn Ar++, Ar III, Ar_III and Ar^2+ into Ar+2, Ar+1 into Ar+, and N_2 into N2."""
    # A raised number before a sign is a charge, and no count of atoms.
    text = re.sub(f"[{_RAISED}]+[\u207a\u207b]$", r"^\g<0>", text.strip())
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = re.sub(r"\^(\d*)([+-])$", r"\2\1", text)
    text = re.sub(r"(?<=[A-Za-z)])_(?=\d)", "", text)
    if found := re.fullmatch(r"([A-Za-z]{1,2})[\s_-]+([IVXL]+)", text, re.IGNORECASE):
        stem, charge = found[1], _from_roman(found[2].upper()) - 1
        # A spectrum belongs to an element, which settles the letter case.
        stem = stem.capitalize()
    elif found := re.fullmatch(r"([^+]+)(\++)", text):
        stem, charge = found[1], len(found[2])
    elif found := re.fullmatch(r"([^+]+)\+(\d{1,3})", text):
        stem, charge = found[1], int(found[2])
    else:
        return re.sub(r"-1$", "-", text)
    return atom_name(stem, charge)


def _from_roman(numeral: str) -> int:
    digits = [_ROMAN_DIGITS[letter] for letter in numeral]
    return sum(-a if a < b else a for a, b in pairwise([*digits, 0]))
