"""Fits as a NASA Glenn thermo.inp file.

The columns are those of McBride and Gordon, NASA RP-1311 (1996), Appendix A, as the
routine UTHERM of CEA reads them. CEA 3 uses the first interval of a gas up to 1000 K,
the second up to 6000 K and the third above, whatever temperatures the file gives.
"""

import re
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

from shockeq.core.errors import InputError, warn
from shockeq.exchange.writers import fitting
from shockeq.exchange.writers.fitting import GLENN_JOINS, FittedSpecies, span
from shockeq.library.records import Species
from shockeq.thermo.best import covered_range

_DIGITS = 10
_LOWEST = 200.0  # K, where NASA Glenn's first interval starts
_NAME_COLUMNS = 15
_MOST_ELEMENTS = 5
_EXPONENTS = "7 -2.0 -1.0  0.0  1.0  2.0  3.0  4.0  0.0"


def glenn_fits(
    species: Sequence[Species], model: str, low: float, high: float
) -> list[FittedSpecies]:
    """Return fits from `low` to `high` (K), joined at 1000 and 6000 K.

    The range is widened, if need be, to start below 1000 K and to reach 6000 K.

    Raises:
        InputError: if the format has no room for the name or formula of a species.
    """
    for one in species:
        if obstacle := _obstacle(one, high):
            raise InputError(
                f"{one.name} cannot be written as thermo.inp: {obstacle}. "
                "Change its file, leave it out with --exclude, or export to .yaml."
            )
    low, high = _widened(low, high)
    joins = [low, *(T for T in GLENN_JOINS[:2] if T < high), high]
    fit = partial(fitting.fit_species, model=model, refine=False, digits=_DIGITS)
    return [
        fit([one.species], joins=joins[:3])[0] if _ends_early(one.species) else one
        for one in fit(species, joins=joins)
    ]


def _ends_early(species: Species) -> bool:
    """Tell whether a gas gives up the third interval, to keep a name that fills its field.

    CEA spends a column on a star before the name of a gas with a third interval. Nothing
    is lost where the data end by then, as those of C2H2-vinylidene do.
    """
    ends = covered_range(species)[1] <= GLENN_JOINS[1]
    return len(species.name) == _NAME_COLUMNS and ends and not species.condensed


def _widened(low: float, high: float) -> tuple[float, float]:
    """Return a range (K) that has some of CEA's first interval, and all its second.

    CEA knows an interval by its place in the record, so the first cannot be left out.
    Its search for a temperature starts at 3800 K. If the fit has run away there, the
    search fails, or ends at a false solution.
    """
    first, second, _ = GLENN_JOINS
    wide = (low if low < first else _LOWEST, max(high, second))
    if wide != (low, high):
        warn(
            f"CEA needs fits that start below {first:g} K and reach {second:g} K, so "
            f"these are for {wide[0]:g} to {wide[1]:g} K."
        )
    return wide


def _obstacle(species: Species, high: float) -> str:
    """Return why a species does not fit the format up to `high` (K), or "" if it does."""
    starred = high > GLENN_JOINS[1] and not (species.condensed or _ends_early(species))
    longest = _NAME_COLUMNS - starred
    if len(species.name) > longest or not species.name.isascii():
        return f"a name has at most {longest} characters, all of them ASCII"
    if species.name == "Air":
        return "CEA replaces the formula of anything named Air"
    if species.name.upper().startswith("END"):
        return "a name that starts with END would end the file"
    if len(species.composition) + bool(species.charge) > _MOST_ELEMENTS:
        return f"a formula has at most {_MOST_ELEMENTS} elements, a charge being one"
    if species.charge > 99 or any(count > 999 for _, count in species.composition):
        return "a formula has at most 999 atoms of an element, and 99 charges"
    return ""


def glenn_text(fits: Sequence[FittedSpecies], model: str) -> str:
    """Return the file, with the sources and errors in comments at its head."""
    gases = [one for one in fits if not one.species.condensed]
    low, high = span(gases) if gases else (_LOWEST, 0.0)
    # The header always has four temperatures, even if the last intervals are unused.
    first, second, third = GLENN_JOINS
    joins = [low, first, second, high if high > second else third]
    lines = [*map(_comment, fitting.preamble(fits, model, "1bar"))]
    for one in fits:
        lines += ["!", f"! {one.species.name}"]
        lines += [_comment(text, "!   ") for text in one.remarks]
    lines += ["!", "thermo", "".join(f"{T:10.2f}" for T in joins) + "   shockeq"]
    feeds = [one for one in fits if one.species.condensed and one.species.feed_only]
    lines += _section([one for one in fits if one not in feeds])
    # CEA 3 cannot load a file with no reactant, so the first product may be one as well.
    lines += ["END PRODUCTS", *_section(feeds or fits[:1]), "END REACTANTS"]
    return "\n".join(lines) + "\n"


def holds_export(path: Path) -> bool:
    """Tell whether a file is a `glenn_text`, with no record from elsewhere."""
    text = path.read_text(encoding="utf-8", errors="replace")
    titles = re.findall(r"^(?!thermo$|END )[^-!\s].*", text, re.MULTILINE)
    return bool(titles) and all("shockeq, 1 bar." in title for title in titles)


def _section(fits: Sequence[FittedSpecies]) -> Iterator[str]:
    """Yield the records. A gas is phase 0, and the phases of a formula count from 1."""
    phases: Counter[object] = Counter()
    for one in fits:
        formula = frozenset(one.formula)
        phases[formula] += one.species.condensed
        yield from _records(one, phases[formula])


def _count(atoms: float) -> str:
    """Return six columns: two decimals as a rule, and more for such as JP-7's 2.0044."""
    return f"{atoms:6.2f}" if round(atoms, 2) == atoms else f"{atoms:.4f}"[:6]


def _records(one: FittedSpecies, phase: int) -> list[str]:
    species, fit, errors = one.species, one.fit, one.errors
    error = f"Cp {100 * errors.cp:.2g} %, G/RT {errors.g:.1e}"
    formula = [*one.formula, *[("", 0)] * _MOST_ELEMENTS][:_MOST_ELEMENTS]
    grams = 1000 * species.molar_mass
    # Without its leading zero, the electron's weight keeps nine digits.
    weight = f"{grams:13.7f}" if grams >= 1 else f"{grams:.12f}"[1:]
    lines = [
        f"{species.name:18}shockeq, 1 bar. Fit error: {error}",
        f"{len(fit.coefficients):2} shkeq  "
        + "".join(f"{symbol.upper():2}{_count(count)}" for symbol, count in formula)
        + f"{phase:2}{weight}{round(one.enthalpy, 3) + 0.0:15.3f}",
    ]
    if T := species.own_temperature:
        return [*lines, f"{T:11.3f}{0:11.3f}0{'  0.0' * 8}  {0:15.3f}"]
    for (low, high), row in zip(pairwise(fit.joins), fit.coefficients, strict=True):
        fields = [f"{a:16.{_DIGITS - 1}E}".replace("E", "D") for a in row]
        lines += [
            f"{low:11.3f}{high:11.3f}{_EXPONENTS}  {fit.H298_minus_H0 or 0:15.3f}",
            "".join(fields[:5]),
            "".join([*fields[5:7], " " * 16, *fields[7:]]),
        ]
    return lines


def _comment(text: str, start: str = "! ") -> str:
    """Return comment lines of 80 ASCII characters at most, accents left off."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split()))
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    wrapper = textwrap.TextWrapper(80, start, subsequent_indent=f"{start}  ")
    return wrapper.fill(re.sub("[^ -~]", "?", bare))
