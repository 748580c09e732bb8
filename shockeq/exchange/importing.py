"""From the text of another program's file, whose format its content tells, to drafts."""

import re
from dataclasses import replace

from shockeq.core.errors import InputError
from shockeq.exchange.fit_drafts import fit_drafts, transport_drafts
from shockeq.exchange.level_drafts import Answers, atom_draft, table_draft
from shockeq.exchange.matching import substances
from shockeq.exchange.pressures import STANDARD_PRESSURES
from shockeq.exchange.readers.cantera import read_cantera
from shockeq.exchange.readers.chemkin import read_chemkin, read_chemkin_transport
from shockeq.exchange.readers.entries import Draft, FitEntry, Skipped
from shockeq.exchange.readers.exomol import read_exomol
from shockeq.exchange.readers.glenn import read_glenn
from shockeq.exchange.readers.nist import GROUND_ROW, HEADER, read_nist
from shockeq.library.catalogue import Catalogue
from shockeq.library.names import resolve, suggest

TITLES = {
    "nist": "NIST ASD levels",
    "glenn": "NASA Glenn thermo.inp",
    "chemkin": "Chemkin thermo data",
    "chemkin-transport": "Chemkin transport data",
    "cantera": "Cantera YAML",
    "exomol": "ExoMol partition function",
}

_FITS = {"glenn": read_glenn, "chemkin": read_chemkin, "cantera": read_cantera}
_TWIN = "another entry gives the same substance"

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


def drafts_of(
    kind: str, text: str, file: str, answers: Answers, known: Catalogue
) -> tuple[list[Draft], list[Skipped]]:
    """Return the species of a `file` in the format `kind`, and the entries left out."""
    origin, wanted = f"{file} ({TITLES[kind]})", answers.given.get("species", [])
    if kind == "nist":
        return [atom_draft(read_nist(text), file, answers, known)], []
    if kind == "exomol":
        return [table_draft(read_exomol(text, file), file, answers, known)], []
    if kind == "chemkin-transport":
        drafts, skipped = transport_drafts(read_chemkin_transport(text), origin, known)
    elif found := _FITS[kind](text):
        entries = [one for one in found if isinstance(one, FitEntry)]
        if p0 := STANDARD_PRESSURES.get(answers.given.get("p0", "")):
            entries = [replace(one, pressure=p0) for one in entries]
        # Of two entries for one substance, the one that is asked for counts.
        entries = [replace(e, rank=-1) if e.label in wanted else e for e in entries]
        kept, skipped = substances(entries, known, "trust_names" in answers.given)
        twins = (f"{twin.label}={one.name}" for one in kept for twin in one.twins)
        skipped += [Skipped(twin, _TWIN, expected=True) for twin in twins]
        skipped += [one for one in found if isinstance(one, Skipped)]
        drafts = fit_drafts(kept, origin, known)
    else:
        raise InputError("there is no species in it")
    if "species" in answers.given:
        return _chosen(wanted, drafts, skipped), []
    return drafts, skipped


def _chosen(
    wanted: list[str], drafts: list[Draft], skipped: list[Skipped]
) -> list[Draft]:
    """Return the drafts that are named, in our spelling or in the source's."""
    by_name = {one.label: one for one in drafts} | {one.name: one for one in drafts}
    reasons = {one.label: one.reason for one in skipped}
    chosen = {}
    for text in wanted:
        if (name := resolve(text, by_name)) is None:
            reason = reasons.get(text, f"not in the file.{suggest(text, by_name)}")
            raise InputError(f"--species: {text}: {reason}")
        chosen[by_name[name].name] = by_name[name]
    return list(chosen.values())
