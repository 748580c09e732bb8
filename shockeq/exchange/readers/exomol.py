"""Reading an ExoMol partition function (.pf): rows of T and Q, nuclear spin included."""

import re

from shockeq.core.constants import T_MIN
from shockeq.core.errors import InputError, blaming
from shockeq.exchange.readers.fields import number
from shockeq.library.elements import elements

# Q has four decimals, often at every kelvin. Cp needs its second derivative, which
# would be mostly rounding error if the rows were closer than this ratio.
_SPACING = 1.05
_LOWEST = 0.7 * T_MIN  # K: a spline is poorest at its ends

_OTHER_FILES = re.compile(r"\.(states|trans|cp|cf|def|broad|xsec)(\.|$)", re.IGNORECASE)
_WANTED = "Give the partition function, which ExoMol has in the file that ends in .pf."

# The commonest isotope, where it is not the one nearest to the atomic weight. From the
# abundances of NIST's Atomic Weights and Isotopic Compositions.
_COMMONEST = (
    "58Ni 63Cu 64Zn 69Ga 74Ge 80Se 79Br 90Zr 98Mo 102Ru 107Ag 114Cd 120Sn 121Sb 130Te "
    "132Xe 138Ba 142Nd 152Sm 153Eu 158Gd 164Dy 166Er 174Yb 180Hf 187Re 192Os 193Ir "
    "202Hg 205Tl 208Pb"
)
_ISOTOPE = r"(\d+)([A-Z][a-z]?)(\d*)"  # mass number, element and count

Row = tuple[float, float]


def read_exomol(text: str, file_name: str = "") -> list[Row]:
    """Return rows of T (K) and Q, thinned to suit a spline."""
    # The first two columns of ExoMol's other files may pass for T and Q.
    if (found := _OTHER_FILES.search(file_name)) and not file_name.endswith(".pf"):
        raise InputError(f"this is a .{found[1]} file. {_WANTED}")
    rows: list[Row] = []
    for place, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].split()
        if not words or (not rows and words[0][0].isalpha()):
            continue
        with blaming(f"line {place}"):
            if len(words) < 2:
                raise InputError("expected a temperature and a partition function")
            if len(words) >= 4 and (words[0] + words[2]).isdecimal():
                raise InputError(f"these are states: index, energy, g and J. {_WANTED}")
            T, Q = number(words[0], "T"), number(words[1], "Q")
            if rows and (T <= rows[-1][0] or Q < rows[-1][1]):
                raise InputError("T must rise from row to row, and Q must not fall")
        rows.append((T, Q))
    kept: list[Row] = []
    for T, Q in reversed(rows):
        if T >= _LOWEST and (not kept or T * _SPACING <= kept[-1][0]):
            kept.append((T, Q))
    if len(kept) < 4:
        raise InputError(
            f"expected four or more rows from {_LOWEST:g} K up, at least 5 % apart"
        )
    return kept[::-1]


def molecule_in(file_name: str) -> tuple[str, list[str]]:
    """Return the formula and the rare isotopes in a name such as 1H2-16O__POKAZATEL.pf.

    2H is the element D. A name of another form has neither a formula nor isotopes.
    """
    form = rf"(?P<atoms>{_ISOTOPE}(-{_ISOTOPE})*)(?P<ion>_p)?(__|\.pf$)"
    if not (found := re.match(form, file_name)):
        return "", []
    formula, rare = "", []
    for mass, symbol, count in re.findall(_ISOTOPE, found["atoms"]):
        symbol = "D" if mass + symbol == "2H" else symbol
        formula += symbol + count
        if symbol in elements() and mass != _commonest(symbol):
            rare.append(mass + symbol)
    return formula + "+" * bool(found["ion"]), rare


def _commonest(symbol: str) -> str:
    listed = re.search(rf"(\d+){symbol}\b", _COMMONEST)
    return listed[1] if listed else str(round(1000 * elements()[symbol].molar_mass))
