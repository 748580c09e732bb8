"""What imported species do to those that were known, for the user to check."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.exchange.matching import reference
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import Catalogue
from shockeq.library.records import Species
from shockeq.thermo.best import covered_range
from shockeq.thermo.standard_state import StandardState

_FLAME = 2500.0  # K
_NOTABLE = 2.0  # kJ/mol. Good sources of one species agree as closely.
_RARE = 150.0  # kJ/mol. In a flame, a form so far above the lowest is under 0.1 %.


def effects(added: Sequence[Species], known: Catalogue) -> dict[str, list[str]]:
    """Return lists of the `added` species, by what a user should know of them."""
    ours = [one for one in added if one.name in bundled_entries()]
    new = [one for one in added if one.name not in known]
    shifts = {one.name: _shift(one, reference(one.name, known)) for one in ours}
    notable = [name for name, shift in shifts.items() if abs(shift) > _NOTABLE]
    notable.sort(key=lambda name: -abs(shifts[name]))
    return {
        f"these differ from the bundled data that they replace, in H or G up to "
        f"{_FLAME:g} K, by kJ/mol": [f"{name}:{shifts[name]:+.0f}" for name in notable],
        "these can be fed, but do not form": [
            one.name for one in new if one.feed_only and not one.condensed
        ],
        "taken as isomers or states, to be counted side by side": [
            pair for one in new for pair in _rival(one, known)
        ],
        "with this folder, these names change their meaning": [
            change for one in added for change in _new_meanings(one, known)
        ],
    }


def _energies(species: Sequence[Species], T: Floats) -> Floats:
    """Return H and G (kJ/mol), each by species and by T (K)."""
    h, s, _ = StandardState(species, "best")(T)
    return np.array([h, h - s]) * GAS_CONSTANT * T / 1000


def _shift(new: Species, old: Species) -> float:
    """Return the greatest change in H or G (kJ/mol), in a cold gas or in a flame."""
    T = np.array([REFERENCE_TEMPERATURE, _FLAME])
    if new.condensed:
        T = T.clip(*covered_range(new))
    after, before = _energies([new, old], T).swapaxes(0, 1)
    return float(max(np.nan_to_num(after - before).flat, key=abs))


def _rival(new: Species, known: Catalogue) -> Iterator[str]:
    """Yield the pair of a new gas and the known isomer nearest to it, if both matter."""
    names = known.isomers((dict(new.composition), new.charge))
    if names and not (new.condensed or new.feed_only):
        T = np.array([REFERENCE_TEMPERATURE])
        own, *heats = _energies([new, *map(known.load, names)], T)[0, :, 0]
        if own < min(heats) + _RARE:
            yield f"{new.name}/{names[np.abs(heats - own).argmin()]}"


def _new_meanings(new: Species, known: Catalogue) -> Iterator[str]:
    """Yield each of a species' names that stood for another species."""
    for text in (new.name, *new.aliases):
        with suppress(InputError):  # it had no one meaning
            if (before := known.find(text)) not in (None, new.name):
                yield f"{text}={new.name} (was {before})"
