"""The sections of a Chemkin file, and the kinds of line in its thermo data."""

import re
from itertools import pairwise
from typing import NamedTuple

from shockeq.exchange.readers.entries import NUMBER

_KEYWORD = re.compile(
    r"\s*(?:(?P<NASA9>THER(?:MO?)?\s+NASA9)|(?P<THERMO>THER(?:MO?)?)|(?P<SURFACE>SITE|BULK)"
    r"|END(?:OFDATA)?|ELEM(?:ENTS)?|SPEC(?:IES)?|REAC(?:TIONS?)?|MATERIAL"
    r"|(?P<TRANSPORT>TRAN(?:SPORT)?))"
    r"(?=[\s/]|$)",
    re.IGNORECASE,
)
# The phase in column 45, and then two temperatures.
_HEAD = re.compile(r".{24}[A-Z].{19}[A-Z ] *\d+\.\d* +\d+\.", re.IGNORECASE)
_EXPONENTIAL = re.compile(r"\s*[-+]?\d*\.\d+[DE][-+ ]?\d", re.IGNORECASE)

Line = tuple[int, str]  # its number, and its text without any comment


class Section(NamedTuple):
    """The lines after a keyword. `kind` is THERMO, NASA9, SURFACE, TRANSPORT or ""."""

    kind: str
    lines: list[Line]


def sections(text: str) -> list[Section]:
    """Return the sections. Each ends at the next keyword, as END may be missing."""
    found = [Section("", [])]
    for place, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("!")[0].rstrip()
        keyword = _KEYWORD.match(line)
        # In NASA's own file, the reactants follow END PRODUCTS.
        if (
            not keyword
            or _HEAD.match(line)
            or line.upper().split() == ["END", "PRODUCTS"]
        ):
            found[-1].lines.extend([(place, line)] if line else [])
        elif keyword.lastgroup == "SURFACE":
            found.append(Section("SURFACE", [(place, line[keyword.end() :])]))
        else:
            found.append(Section(keyword.lastgroup or "", []))
    if not any(one.kind in ("THERMO", "NASA9") for one in found):
        found[0] = Section("THERMO", found[0].lines)  # bare entries, or else nothing
    return found


def surface_species(found: list[Section]) -> set[str]:
    """Return the names that SITE and BULK declare, without what stands between slashes."""
    lines = [line for one in found if one.kind == "SURFACE" for _, line in one.lines]
    return set(re.sub(r"/[^/]*/", " ", " ".join(lines)).split())


def split_defaults(lines: list[Line]) -> tuple[str, list[Line]]:
    """Return the common temperature, if a section starts with it, and the other lines."""
    words = lines[0][1].replace(",", " ").split()[:3] if lines else []
    if len(words) == 3 and all(map(NUMBER.fullmatch, words)):
        return words[1], lines[1:]
    return "", lines


def has_coefficients(line: str) -> bool:
    """Tell a line of coefficients from the first of an entry, whose name may be a number."""
    numeric = _EXPONENTIAL.match(line) or NUMBER.fullmatch(line[:15].strip())
    return bool(numeric) and not _HEAD.match(line)


def heads(lines: list[Line]) -> list[str]:
    """Return the first lines of any entries that have strayed among other text."""
    return [
        line
        for (_, line), (_, following) in pairwise(lines)
        if _HEAD.match(line) and _EXPONENTIAL.match(following)
    ]
