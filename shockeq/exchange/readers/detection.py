"""The formats that can be imported, and how each is known by its content."""

import re

from shockeq.core.errors import InputError
from shockeq.exchange.readers.nist import GROUND_ROW, HEADER

TITLES = {
    "nist": "NIST ASD levels",
    "glenn": "NASA Glenn thermo.inp",
    "chemkin": "Chemkin thermo data",
    "chemkin-transport": "Chemkin transport data",
    "cantera": "Cantera YAML",
    "exomol": "ExoMol partition function",
}

# In the order of trial. YAML comes first, as its notes may quote any of the others.
_SIGNS = (
    ("cantera", r"""^["']?(species|phases)["']? *:|^[ -]*composition *:"""),
    # JSON and flow style. In Chemkin's files, any prose follows a "!".
    ("cantera", r"""\A\s*\{|^[^!\n]*\bcomposition["']?\s*:\s*\{"""),
    ("nist", HEADER.pattern),
    ("nist", GROUND_ROW.pattern),
    ("chemkin", r"^[ \t]*THER(MO?)?[ \t]+NASA9"),
    ("glenn", r"^.{22}7 *-2\.0* +-1\."),
    ("chemkin", r"^[ \t]*THER(MO?)?\b|^([ +-]\d?\.\d{8,9}[DE][-+ ]\d\d){5}"),
    ("chemkin", r"^.{79}1.*\n.{79}2 *\n.{79}3 *\n.{79}4"),
    (
        "chemkin-transport",
        r"^[ \t]*\S+[ \t]+[012](\.0*)?([ \t]+[\d.][\d.DE+-]*){5}\s*(!|$)",
    ),
    ("exomol", r"(^ *\d[\d.E+]*[ \t]+\d[\d.E+-]*([ \t].*)?(\n|\Z)){4}"),
)


def detect(text: str) -> str:
    """Return the key of the format that `text` is in."""
    for key, sign in _SIGNS:
        if re.search(sign, text, re.IGNORECASE | re.MULTILINE):
            return key
    raise InputError(
        f"this looks like none of: {', '.join(TITLES.values())}. "
        "If it is one, name it with --from."
    )
