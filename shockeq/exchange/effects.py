"""What imported species do to those that were known, for the user to check."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.exchange.matching import enthalpy_and_entropy, reference
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import Catalogue
from shockeq.library.records import Species
from shockeq.thermo.best import covered_range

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


def _shift(new: Species, old: Species) -> float:
    """Return the greatest change in H or G (kJ/mol), in a cold gas or in a flame."""
    ends = np.array([REFERENCE_TEMPERATURE, _FLAME])
    ends = ends.clip(*covered_range(new)) if new.condensed else ends
    after, before = ([enthalpy_and_entropy(one, T) for T in ends] for one in (new, old))
    H, S = np.subtract(after, before).T
    return float(max(np.nan_to_num([H, H - ends * S]).flat, key=abs)) / 1000


def _rival(new: Species, known: Catalogue) -> Iterator[str]:
    """Yield the pair of a new gas and the known isomer nearest to it, if both matter."""
    names = known.isomers((dict(new.composition), new.charge))
    if names and not (new.condensed or new.feed_only):
        isomers = [new, *map(known.load, names)]
        own, *heats = (enthalpy_and_entropy(one)[0] for one in isomers)
        if own < min(heats) + 1000 * _RARE:
            yield f"{new.name}/{names[np.abs(np.subtract(heats, own)).argmin()]}"


def _new_meanings(new: Species, known: Catalogue) -> Iterator[str]:
    """Yield each of a species' names that stood for another species."""
    for text in (new.name, *new.aliases):
        with suppress(InputError):  # it had no one meaning
            if (before := known.find(text)) not in (None, new.name):
                yield f"{text}={new.name} (was {before})"
