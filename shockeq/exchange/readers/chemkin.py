"""Reading Chemkin's thermo and transport data: Kee, Rupley and Miller, SAND89-8009."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

from shockeq.core.constants import ATMOSPHERE
from shockeq.core.errors import InputError, warn
from shockeq.exchange.readers import entries, fields
from shockeq.exchange.readers.chemkin_columns import PAIR, realigned
from shockeq.exchange.readers.entries import FitEntry, Skipped, TransportEntry
from shockeq.exchange.readers.fields import NUMBER, fixed_numbers, number
from shockeq.exchange.readers.glenn import glenn_entries
from shockeq.library.elements import molar_mass_of
from shockeq.library.records import Formula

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
# The lines after a keyword, with its kind: THERMO, NASA9, SURFACE, TRANSPORT or "".
_Section = tuple[str, list[Line]]

_REALIGNED = "fields are not in their columns, and are read as they were meant."
_GEOMETRIES = {"0": "atom", "1": "linear", "2": "nonlinear"}


def _sections(text: str) -> list[_Section]:
    """Return the sections. Each ends at the next keyword, as END may be missing."""
    found: list[_Section] = [("", [])]
    for place, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("!")[0].rstrip()
        # In NASA's own file, the reactants follow END PRODUCTS.
        is_data = _HEAD.match(line) or line.upper().split() == ["END", "PRODUCTS"]
        if (keyword := _KEYWORD.match(line)) and not is_data:
            found.append((keyword.lastgroup or "", []))
            line = line[keyword.end() :] if keyword["SURFACE"] else ""
        if line:
            found[-1][1].append((place, line))
    if not any(kind in ("THERMO", "NASA9") for kind, _ in found):
        found[0] = "THERMO", found[0][1]  # bare entries, or else nothing
    return found


def _lines_of(found: list[_Section], kind: str) -> list[Line]:
    """Return the lines of all the sections of one kind."""
    return [line for own, lines in found if own == kind for line in lines]


def _split_defaults(lines: list[Line]) -> tuple[str, list[Line]]:
    """Return the common temperature, if a section starts with it, and the other lines."""
    words = lines[0][1].replace(",", " ").split()[:3] if lines else []
    if len(words) == 3 and all(map(NUMBER.fullmatch, words)):
        return words[1], lines[1:]
    return "", lines


def _has_coefficients(line: str) -> bool:
    """Tell a line of coefficients from the first of an entry, whose name may be a number."""
    numeric = _EXPONENTIAL.match(line) or NUMBER.fullmatch(line[:15].strip())
    return bool(numeric) and not _HEAD.match(line)


def read_chemkin(text: str) -> list[FitEntry | Skipped]:
    """Return the entries of a thermo file or of a mechanism.

    NASA-7 fits are at 1 atm. NASA-9 fits are at 1 bar, and count if a species has
    both, as in Cantera's ck2yaml.
    """
    found = _sections(text)
    nine: list[FitEntry | Skipped] = []
    seven: list[FitEntry | Skipped] = []
    common = ""
    for kind, whole in found:
        own, lines = _split_defaults(whole)
        if kind == "NASA9":
            nine += glenn_entries(lines)
        elif kind == "THERMO":
            common = own or common
            seven += _entries(lines, common)
        elif kind != "SURFACE":
            seven += [
                Skipped(_label(head), "outside THERMO ... END", expected=True)
                for (_, head), (_, following) in pairwise(whole)
                if _HEAD.match(head) and _EXPONENTIAL.match(following)
            ]
    if nine:
        warn(
            "THERMO NASA9 is taken to be at 1 bar, like NASA's own data, unless --p0 "
            "is given. Cantera's ck2yaml takes it to be at 1 atm."
        )
    # SITE and BULK declare names, with their data between slashes.
    declared = " ".join(line for _, line in _lines_of(found, "SURFACE"))
    surface = set(re.sub(r"/[^/]*/", " ", declared).split())
    listed = _transport_entries(_lines_of(found, "TRANSPORT"))
    transport = {one.label.upper(): one for one in reversed(listed)}
    results: list[FitEntry | Skipped] = []
    for one in nine + seven:
        if one.label in surface:
            one = Skipped(one.label, entries.NOT_PURE, expected=True)
        elif isinstance(one, FitEntry):
            one = replace(one, transport=transport.get(one.label.upper()))
        results.append(one)
    return results


def _entries(lines: list[Line], common: str) -> list[FitEntry | Skipped]:
    """Return the NASA-7 entries of a section, whose default join (K) is `common`."""
    blocks: list[tuple[int, list[str]]] = []
    for place, line in lines:
        if blocks and (_has_coefficients(line) or blocks[-1][1][-1].endswith("&")):
            blocks[-1][1].append(line)
        else:
            blocks.append((place, [line]))
    return [
        entries.attempt(_label(own[0]), f"line {at}: ", partial(_as_meant, own, common))
        for at, own in blocks
    ]


def _label(head: str) -> str:
    return (head[:24].split() or head.split())[0]


def _as_meant(lines: list[str], common: str) -> FitEntry:
    """Return an entry by its columns, or else as it is once its fields are back in them."""
    try:
        return _entry(lines, common)
    except InputError:
        with suppress(InputError):
            entry = _entry(realigned(lines), common)
            return replace(entry, note=entry.note or _REALIGNED)
        raise


def _entry(lines: list[str], common: str) -> FitEntry:
    head = lines[0].ljust(80)
    condensed = head[44].upper() in "SLC"
    continued = sum(line.endswith("&") for line in lines)
    body = lines[1 + continued :]
    if len(body) != 3:
        raise InputError(f"expected 3 lines of coefficients, not {len(body)}")
    if head[44].upper() not in "GSLC ":
        raise InputError(f"expected the phase G, L or S in column 45, not '{head[44]}'")
    values = fixed_numbers(body[0], 15, range(5)) + fixed_numbers(body[1], 15, range(5))
    values += fixed_numbers(body[2], 15, range(4))
    formula = fields.formula_from(_counts(head, lines[1 : 1 + continued]), condensed)
    joins, rows, note = _ranges(head, common, formula, condensed, values)
    return FitEntry(
        label=_label(head),
        formula=formula,
        joins=joins,
        rows=rows,
        pressure=ATMOSPHERE,
        remark=fields.remark_in(head),
        rank=1,  # after NASA-9
        note=note,
        comment=" ".join(head[:24].split()[1:]),
        condensed=condensed,
    )


def _counts(head: str, continuation: list[str]) -> list[tuple[str, str]]:
    """Return the elements in an entry's first line, or in the lines that continue it."""
    if words := " ".join(continuation).replace("&", " ").split():
        if len(words) % 2:
            raise InputError("expected pairs of an element and a count after &")
        return list(zip(words[::2], words[1::2], strict=True))
    if re.fullmatch(r" [A-Za-z]{2} +\d+ ", head[22:29]):  # SI would be read as iodine
        raise InputError("expected the elements to start in column 25")
    starts = [24, 29, 34, 39] + [73] * head[73].isalpha()
    counts = [(head[at : at + 2], head[at + 2 : at + 5]) for at in starts]
    # Large molecules have counts after column 80, which replace the earlier ones.
    later = _later_counts(head[80:])
    replaced = {symbol.upper() for symbol, _ in later}
    return [pair for pair in counts if pair[0].strip().upper() not in replaced] + later


def _later_counts(text: str) -> list[tuple[str, str]]:
    """Return the pairs that are all of `text`, or else fill fields of ten columns."""
    if re.fullmatch(f"(?>{PAIR})+", text):
        pairs = re.findall(PAIR, text)
    else:
        found = [re.fullmatch(rf"{PAIR}\s*", one) for one in re.findall(".{10}", text)]
        pairs = [one.groups() for one in found if one]
    return [(symbol, count) for symbol, count in pairs if float(count)]


def _ranges(
    head: str, common: str, formula: Formula, condensed: bool, values: list[float]
) -> tuple[list[float], list[list[float]], str]:
    """Return the joins, the rows between them, and any note on how they were read."""
    upper, lower = values[:7], values[7:]
    low = number(head[45:55], "the lowest temperature")
    high = number(head[55:65], "the highest temperature")
    if lower == upper or not any(lower) or not any(upper):
        return [low, high], [lower if any(lower) else upper], ""
    # Most files let the common temperature run on into the fifth element's columns.
    field = head[65:73] if head[73].isalpha() else head[65:75]
    # Burcat's have a letter for the quality there, and then the molar mass.
    field = common if re.match(r"\s*([A-F?]\s|$)", field) else field
    middle, note = number(field, "the common temperature"), ""
    is_join = low <= middle <= high and _agree_in_cp(lower, upper, middle)
    grams = 1000 * molar_mass_of(formula[0])  # a file's is rounded, or of older weights
    if math.isclose(middle, grams, rel_tol=1e-3, abs_tol=0.5) and not is_join:
        note = "a molar mass stands in place of the common temperature"
        if not common:
            raise InputError(f"{note}, and no line after THERMO gives the default")
        middle = number(common, "the common temperature")
        note += f", so the file's default of {middle:g} K is taken."
    if condensed:  # its range is often all to one side of the usual 1000 K
        middle = min(max(middle, low), high)
    if middle in (low, high):
        return [low, high], [upper if middle == low else lower], note
    return [low, middle, high], [lower, upper], note


def _agree_in_cp(lower: list[float], upper: list[float], T: float) -> bool:
    """Tell whether two polynomials have the same Cp at T (K), as at their true join."""
    cold, hot = (sum(a * T**n for n, a in enumerate(row[:5])) for row in (lower, upper))
    return math.isclose(cold, hot, rel_tol=1e-3)


def read_chemkin_transport(text: str) -> list[TransportEntry]:
    """Return the entries of a transport file, or of a mechanism's TRANSPORT section."""
    found = _sections(text)
    return _transport_entries(_lines_of(found, "TRANSPORT") or found[0][1])


def _transport_entries(lines: list[Line]) -> list[TransportEntry]:
    results = []
    for _, line in lines:
        label, geometry, *numbers = [*line.split(), ""]
        shape = _GEOMETRIES.get(geometry.partition(".")[0], "")
        # With a number more or less, none can be trusted to be in its column.
        values = numbers[:4] if shape and len(numbers) == 6 else []
        results.append(TransportEntry(label, shape, values))
    return results
