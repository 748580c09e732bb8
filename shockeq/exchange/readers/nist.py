"""Reading a level export of the NIST Atomic Spectra Database: tabs, CSV or ASCII."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from shockeq.core.errors import InputError, blaming
from shockeq.exchange.readers.fields import number

HEADER = re.compile(r'^[ "=|]*Configuration[ "]*([\t,;|]).*Level', re.I | re.M)
# Rows that were copied without their header start with the ground level.
GROUND_ROW = re.compile(
    r'\A[-|\s]*+[ "=]*\d[spdf][\w.()<>*/]*[ "]*(?P<between>[\t,;|])'  # configuration
    r'[ "=]*(?:[a-z] )?[\d(][^\t;|\n]{1,20}?(?P=between)'  # term
    r'[ "=]*\d+(?:/2)?[ "]*(?P=between)'  # J
    r'(?P<plain>[ "=]*0(?:\.0*)?[ "]*(?:(?P=between)|\n))?'  # the energy, if it is next
)

# [interpolated], (theoretical), 12.3(4) with an uncertainty, 12.3+x, 12.3? and so on.
_ENERGY = re.compile(
    r"[\[(]?(\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)(?:\(\d+\))?([-+\])?&*\N{DAGGER}a-zA-Z]*)"
)
_SPECTRUM = re.compile(r"^[A-Z][a-z]? [IVXL]+\b")
_COLUMNS = ["Configuration", "Term", "J", "Level"]
_ORBITALS = "SPDFGHIKLMNOQ"
_ONE_A_FILE = "Export one spectrum a file."
_OFFSET = "have an unknown offset such as +x, which is taken as 0"
_UNCONNECTED = (
    "are left out: they are counted from a level such as 0+x, of unknown energy"
)


class Level(NamedTuple):
    """A level, with g = 0 if its row does not settle it."""

    energy: float
    g: int
    configuration: str
    term: str
    J: str


class Spectrum(NamedTuple):
    """The levels of one NIST export, each counted once, in the export's own unit."""

    levels: list[Level]
    unit: str  # as the header has it, which may be not at all
    limit: float | None  # the lowest series limit
    next_spectrum: str  # what the limits call the next ion, such as "Ar III"
    notes: list[str]


def read_nist(text: str) -> Spectrum:
    """Return the levels of one spectrum."""
    unit, rows = _table(text)
    levels: list[tuple[Level, str]] = []  # each with its unknown offset, if any
    limits: list[tuple[float, str]] = []
    spectra: set[str] = set()
    counts: Counter[str] = Counter()
    configuration = term = ""
    for place, row in rows:
        with blaming(f"line {place}"):
            energy, marks = _energy(row["level"])
            offset = "".join(re.findall(r"\+[a-zA-Z]?", marks + row.get("suffix", "")))
            if row["term"].lower().startswith("limit"):
                limits += [(energy, offset)] if energy else []
                spectra.update(_SPECTRUM.findall(row["configuration"]))
                continue
            # The ASCII table names a term only on its first row.
            if row["configuration"] or row["term"]:
                configuration, term = row["configuration"] or configuration, row["term"]
            if energy is None:
                counts["with no energy are left out"] += bool(row["j"])
                continue
            level = Level(energy, _weight(row), configuration, term, row["j"])
            levels.append((level, offset))
    # Mostly +x is a small correction to an estimate. After 0+x it is the whole energy.
    zeros = [offset for level, offset in levels if level.energy == 0]
    unconnected = set(zeros) - {"" if "" in zeros or not zeros else zeros[0]}
    for _, offset in levels:
        counts[_UNCONNECTED if offset in unconnected else _OFFSET] += bool(offset)
    connected = [one for one, offset in levels if offset not in unconnected]
    kept = _whole_terms(_shells_once(connected))
    counts["with no definite J are left out"] = sum(not level.g for level in kept)
    notes = [f"{count} levels {what}." for what, count in counts.items() if count]
    limit, offset = min(limits, default=(None, ""))
    if offset in unconnected:
        limit = None
        notes.append(f"the lowest Limit is left out, as it is counted from 0{offset}.")
    elif offset:
        told = f"the lowest Limit has the unknown offset {offset}, which is taken as 0."
        notes.append(told)
    spectrum = spectra.pop() if len(spectra) == 1 else ""
    return Spectrum(_from_the_ground(kept), unit, limit, spectrum, notes)


def _from_the_ground(found: list[Level]) -> list[Level]:
    """Return the levels that have a weight, rising from the one ground level."""
    levels = sorted((level for level in found if level.g), key=lambda one: one.energy)
    if not levels or levels[0].energy != 0:
        raise InputError("the ground level, with its J and the energy 0, is missing")
    if levels.count(levels[0]) > 1:
        raise InputError(f"the ground level is listed twice. {_ONE_A_FILE}")
    return levels


def _table(text: str) -> tuple[str, list[tuple[int, dict[str, str]]]]:
    """Return the unit of the energies, and the numbered rows by their columns' names."""
    if header := HEADER.search(text):
        start = text.count("\n", 0, header.start()) + 1
        (_, titles), *lines = _cells(text[header.start() :], header[1], start)
    elif (ground := GROUND_ROW.match(text)) and ground["plain"]:
        start, titles, lines = 1, _COLUMNS, list(_cells(text, ground["between"], 1))
    else:
        line = (ground["between"] if ground else " | ").join(_COLUMNS)
        raise InputError(
            f"there is no header. Add a first line that names every column, as in: {line}"
        )
    keys = [re.sub(r"\s*\(.*", "", title).lower() for title in titles]
    for key in _COLUMNS:
        if key.lower() not in keys:
            raise InputError(f"line {start}: there is no column {key}. Export it too.")
    column = keys.index("level")
    unit = titles[column][len("level") :].strip("() ")
    rows: list[tuple[int, dict[str, str]]] = []
    for place, cells in lines:
        if cells[: len(titles)] == titles:
            raise InputError(f"line {place}: a second table. {_ONE_A_FILE}")
        if len(cells) <= column:
            if len(cells) > 1:
                raise InputError(f"line {place}: the row ends before its energy")
        elif not rows and re.fullmatch(r"\(\D.*\)", cells[column]):
            unit = cells[column].strip("()")
        else:
            rows.append((place, dict(zip_longest(keys, cells, fillvalue=""))))
    return unit, rows


def _cells(text: str, delimiter: str, start: int) -> Iterator[tuple[int, list[str]]]:
    for place, line in enumerate(text.split("\n"), start):
        if not line.strip("-| \t,;") or line.startswith("Partition function"):
            continue
        # NIST writes ="3/2", lest a spreadsheet take it for a date.
        line = re.sub(r'(^|[,;\t])="', r'\1"', line)
        try:
            cells = next(csv.reader([line], delimiter=delimiter))
        except csv.Error as error:
            raise InputError(f"line {place}: {error}") from None
        yield place, [re.sub(r'^="(.*)"$', r"\1", cell).strip() for cell in cells]


def _energy(cell: str) -> tuple[float | None, str]:
    """Return the number in a cell, if there is one, and the marks that follow it."""
    if not re.search(r"\d", cell):
        return None, ""
    found = _ENERGY.fullmatch("".join(cell.split()))
    if not found:
        raise InputError(f"expected an energy with a decimal point, not '{cell:.30}'")
    return number(found[1], "the energy"), found[2]


def _weight(row: dict[str, str]) -> int:
    """Return 2J + 1, summed where a row stands for several J, or else the row's g."""
    given = row["j"].replace("?", "").replace(" ", "")
    if not given.strip("-") or "or" in given:
        return int(row["g"]) if re.fullmatch(r"[0-9]{1,5}", row.get("g", "")) else 0
    total = 0
    for J in given.strip(",").split(","):
        found = re.fullmatch(r"(\d{1,3})(/2|\.5|\.0|)", J)
        if not found:
            raise InputError(
                f"expected a J such as 2 or 3/2, not '{row['j']:.20}'. "
                "A spreadsheet may have made a date of it."
            )
        whole = int(found[1])
        total += {"/2": whole + 1, ".5": 2 * whole + 2}.get(found[2], 2 * whole + 1)
    return total


def _shells_once(levels: list[Level]) -> list[Level]:
    """Count once a hydrogen shell that is listed whole and resolved: resolved, if complete."""

    def shell(level: Level) -> int:
        found = re.fullmatch(r"(\d{1,3})[a-z]?", level.configuration)
        return int(found[1]) if found else 0

    whole = {one for one in levels if one.configuration.isdecimal() and shell(one)}
    resolved: Counter[int] = Counter()
    for level in levels:
        resolved[shell(level)] += 0 if level in whole else level.g
    shells = {shell(one): one for one in whole}
    kept = {n: one for n, one in shells.items() if resolved[n] < 2 * n**2}
    others = [one for one in levels if one not in whole and shell(one) not in kept]
    return others + [one._replace(g=2 * n**2) for n, one in kept.items()]


def _whole_terms(levels: list[Level]) -> list[Level]:
    """Give an LS term with no J, which is listed only once, all of its weight."""
    rows = Counter((level.configuration, level.term) for level in levels)

    def weighed(level: Level) -> Level:
        found = re.fullmatch(rf"(?:[a-z] )?([1-9]\d?)([{_ORBITALS}])\*?", level.term)
        if level.g or level.J or not found or rows[level.configuration, level.term] > 1:
            return level
        return level._replace(g=int(found[1]) * (2 * _ORBITALS.index(found[2]) + 1))

    return [weighed(level) for level in levels]
