"""A table of measured lines, read as the arguments of `boltzmann`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.failures import worded
from shockeq.core.quantities import LEVEL, WAVELENGTH
from shockeq.logs.headers import Vocabulary
from shockeq.logs.names import bare_unit, plain_header
from shockeq.logs.tables.log import Log, load_log
from shockeq.logs.tables.numbers import StoredNumber, StoredShare, number_of, split_unit
from shockeq.spectra.line_lists import emitter_named

_NEEDED = ("species", "wavelength", "intensity")
_INTENSITY = "(?:intensity|int|i|area|signal|radiance|counts|photons)"
_ERROR = r"(?:sigma|\u03c3|std?(?: dev)?|sd|unc(?:ertainty)?|err(?:or)?|\xb1|\+/?-)"
_MEDIUM = r"\b(?:in )?(?:(air)|vac(?:uum)?)\b"
_RATE = r"(?:[x*\xd7] ?)?(?:(?:10\^?|1e\+?)(\d))? ?(?:1?/s|s(?: ?\^?[-\u2212]?1)?)?"
_UPPER = " ?(?:upper|up|u|k)"
# The start of a header, with spaces for its signs. The first that fits counts.
_NAMES = {
    "": rf"(?:wavelength|e{_UPPER}|a) {_ERROR}|a ?u|{_ERROR} (?:wavelength|a|nm)",
    "sigma": f"(?:rel(?:ative)? )?(?:{_INTENSITY} (?:rel )?{_ERROR}|di|"
    f"{_ERROR}(?: {_INTENSITY})?)",
    "species": "species|element|ion|atom|spectrum|emitter",
    "intensity": rf"(?:(?:rel|relative|integrated|line|peak|net|measured) )*{_INTENSITY}",
    "wavelength": "(?:(?:measured|observed|obs|air|vacuum) )*(?:wave ?length|wl|lambda|\u03bb)",
    "A": "a ?(?:ki|ul|ij|ji)?|transition probability",
    "g_upper": f"g{_UPPER}?",
    "E_upper": f"e{_UPPER}?|upper (?:level )?energy",
}


def _meaning(header: str) -> tuple[str, str]:
    """Return the quantity that a header names, or nothing, and the rest of the header."""
    text = plain_header(header)
    spaced = re.sub(r"[_.()\[\],]", " ", text)
    for quantity, pattern in _NAMES.items():
        pattern = pattern.replace(" ", "(?: +)")
        if found := re.match(rf"(?:{pattern})(?![^ /%])", spaced, re.IGNORECASE):
            rest = bare_unit(re.sub(f"(?i){_MEDIUM}", "", spaced[found.end() :]))
            is_lower = re.match(r"(?i)(low|l\b|i\b)", rest)
            return "" if is_lower else quantity, re.sub("^in ", "", rest)
    return "", ""


class _Vocabulary(Vocabulary):
    """The names of the columns of a table of lines."""

    row = "line"

    def is_measurement(self, header: str) -> bool:
        return _meaning(header)[0] in _NEEDED[1:]

    def score(self, cells: Sequence[str]) -> tuple[int, int]:
        count = len({_meaning(cell)[0] for cell in cells} & {*_NEEDED})
        return count, count

    def is_units_row(self, header: Sequence[str], cells: Sequence[str]) -> bool:
        pairs = zip(header, map(bare_unit, cells), strict=False)
        below = [unit for name, unit in pairs if self.is_measurement(name)]
        return any(below) and not any(unit[:1].isdigit() for unit in below)


def read_intensities(
    path: Path, sheet: str | None, vacuum: bool, photons: bool
) -> dict[str, Any]:
    """Return the columns of a file in SI units, and whether it is in vacuum and in photons.

    A header may say either of those too.
    """
    log = load_log(path, _Vocabulary(), sheet)
    headers = _headers(log, vacuum)
    for row, failure in zip(log.table.rows, log.misaligned, strict=True):
        if failure:
            raise InputError(f"{log.table.place(row.number)}: {worded(failure)}")
    # No wavelength has a separator of thousands, so 425.435 shows the decimal sign.
    cells = log.cells(headers["wavelength"])
    typed = "".join(cell for cell in cells if not isinstance(cell, StoredNumber))
    if log.decimal_mark is None and len(marks := {*typed} & {*".,"}) == 1:
        log = replace(log, decimal_mark=marks.pop())
    species, names = log.cells(headers.pop("species")), []
    for row, text in zip(log.table.rows, species, strict=True):
        with blaming(log.table.place(row.number)):
            names.append(emitter_named(text))
    columns: dict[str, Floats] = {}
    for quantity, header in headers.items():
        columns[quantity] = _numbers(log, header, quantity, columns.get("intensity"))
    wavelength, intensity = headers["wavelength"], headers["intensity"]
    medium = re.search(_MEDIUM, wavelength.lower().replace("_", " "))
    if vacuum and medium and medium[1]:
        raise InputError(f"{log.name}: {wavelength} is in air, and not in vacuum")
    photons = photons or bool(re.search(r"(?i)photon|\bph ?/", intensity))
    if not photons and re.search("(?i)count|cts|cps", intensity):
        warn(
            f"{intensity} is read as energy. If it is calibrated in photons, give "
            "--photons. Raw counts give a wrong T."
        )
    vacuum = vacuum or bool(medium and not medium[1])
    return {"species": names, **columns, "vacuum": vacuum, "photons": photons}


def _headers(log: Log, vacuum: bool) -> dict[str, str]:
    """Return the header of each quantity that a table has, with the error last."""
    found: dict[str, list[str]] = {quantity: [] for quantity in _NAMES}
    for header in log.columns:
        quantity = _meaning(header)[0]
        # A bare error that comes before the intensity is of another column.
        if quantity != "sigma" or found["intensity"] or re.search("(?i)int", header):
            found[quantity].append(header)
    if len(found["wavelength"]) == 2:
        word = "vac" if vacuum else "air"
        its = [header for header in found["wavelength"] if word in header.lower()]
        found["wavelength"] = its or found["wavelength"]
    del found[""]
    found["sigma"] = found.pop("sigma")
    for quantity, headers in found.items():
        if len(headers) > 1:
            problem = f"{' and '.join(headers)} could each be the {quantity}"
            raise InputError(f"{log.name}: {problem}. Rename all but one.")
        if not headers and quantity in _NEEDED:
            raise InputError(
                f"{log.name} has no column {quantity}. It needs species, wavelength and "
                f"intensity, and has {', '.join(log.columns):.200}."
            )
    return {quantity: headers[0] for quantity, headers in found.items() if headers}


def _numbers(log: Log, header: str, quantity: str, intensity: Floats | None) -> Floats:
    """Return a column in SI units, with NaN for an empty cell. A cell may have its own unit."""
    log.check(header)
    values, cells = np.full(log.rows, np.nan), log.texts(header)
    for place, (row, cell) in enumerate(zip(log.table.rows, cells, strict=True)):
        if not cell and quantity != "wavelength":
            continue
        text, unit = split_unit(cell)
        with blaming(f"{log.table.place(row.number)}: {header}"):
            if np.isnan(value := number_of(text, log.decimal_mark)):
                raise InputError(f"'{cell:.40}' is no number")
            values[place] = value * _scale(quantity, unit or _meaning(header)[1], value)
        if quantity == "sigma" and intensity is not None:
            if "%" in header + unit and not isinstance(cell, StoredShare):
                values[place] *= 0.01 * intensity[place]
            elif isinstance(cell, StoredShare) or re.search("(?i)rel", header):
                values[place] *= intensity[place]
    return values


def _scale(quantity: str, unit: str, value: float) -> float:
    """Return the size in SI units of a number's unit."""
    if quantity == "wavelength":
        return WAVELENGTH.units.find(unit).scale
    if quantity == "E_upper":  # no upper level lies as low as 1000 cm^-1
        unit = unit.replace("cm1", "cm-1") or ("eV" if value < 1000 else "cm-1")
        return LEVEL.units.find(unit).scale
    if quantity == "A":
        if not (found := re.fullmatch(_RATE, unit)):
            raise InputError(f"'{unit}' is not a unit here. Use s-1, or as in 1e8 s-1.")
        return float(10 ** int(found[1] or 0))
    return 1.0
