"""How long vibration takes: Millikan and White's times, with Park's constants and limit."""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import ATMOSPHERE, BOLTZMANN, GAS_CONSTANT
from shockeq.core.outcome import joined_flags
from shockeq.core.toml_file import read_toml
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.records import Diatomic, Species

_TRACE = 1e-6
_SHARE_OF_THE_MOLECULES = 0.05  # that one must have, for its time to count
# So much of a partner with no constants may decide the rate, and so much of CO2.
_QUICK_PARTNER, _CO2_AS_PARTNER = 1e-4, 0.01


def slowest_vibration(state: State) -> tuple[Floats, dict[str, Booleans]]:
    """Return the time (s) of the slowest molecule, and the flags, as flat arrays."""
    records, x = internals_of(state).records, state.x.reshape(-1, len(state.species)).T
    T, p = np.ravel(state.T), np.ravel(state.p)
    peaks = np.fmax.reduce(x, axis=1, initial=0.0)
    present = {
        one: np.where(x[row] > _TRACE, x[row], 0.0)
        for row, one in enumerate(records)
        if peaks[row] > _TRACE and one.atoms
    }
    molecules = {one: its for one, its in present.items() if one.atoms > 1}
    enough = np.maximum(_SHARE_OF_THE_MOLECULES * sum(molecules.values()), _TRACE)
    slowest = np.full(len(T), np.nan)
    times: dict[Species, Floats] = {}
    doubted: dict[str, Booleans] = {}
    for one, its in molecules.items():
        if not (counts := its > enough).any():
            continue
        if not constants_of(one):
            doubted[one.name] = counts
            continue
        rate = sum(share / pair_time(one, by, T, p) for by, share in present.items())
        times[one] = 1 / np.where(counts, rate, np.nan)
        slowest = np.fmax(slowest, times[one])
    for one, time in times.items():
        for partner, least in _quick_partners(one, present):
            # To quicken any but the slowest molecule would change nothing.
            if (at := (time == slowest) & (present[partner] > least)).any():
                doubted = joined_flags(doubted, {partner.name: at})
    return slowest, {f"estimated-relaxation:{name}": at for name, at in doubted.items()}


def _quick_partners(
    molecule: Species, present: Iterable[Species]
) -> Iterator[tuple[Species, float]]:
    """Yield the partners for which the general formula fails, and the x that counts."""
    known = constants_of(molecule)["partners"]
    for partner in present:
        has_hydrogen = bool(partner.elements & {"H", "D"})
        if _neutral(partner) not in known and (has_hydrogen or partner.atoms > 2):
            yield partner, _CO2_AS_PARTNER if partner.name == "CO2" else _QUICK_PARTNER


def pair_time(molecule: Species, partner: Species, T: Floats, p: Floats) -> Floats:
    """Return Millikan and White's time (s) among one partner, and Park's limit on it."""
    constants = constants_of(molecule)
    mass = 1 / (1 / molecule.molar_mass + 1 / partner.molar_mass)
    grams = 1000 * mass
    general = 1.16e-3 * grams**0.5 * constants["theta"] ** (4 / 3), 0.015 * grams**0.25
    a, b = constants["partners"].get(_neutral(partner), general)
    speed = np.sqrt(8 * GAS_CONSTANT * T / (np.pi * mass))
    area = constants["sigma"] * (50_000 / T) ** 2
    limit = BOLTZMANN * T / (speed * area)
    fitted = ATMOSPHERE * np.exp(a * (T ** (-1 / 3) - b) - 18.42)
    return np.asarray((fitted + limit) / p)


def constants_of(molecule: Species) -> dict[str, Any]:
    """Return a molecule's constants of relaxation, if it has any.

    A diatomic with no hydrogen has the general formula, and N2's limit.
    """
    if own := _table().get(molecule.name):
        return dict(own)
    data, has_hydrogen = molecule.structure, molecule.elements & {"H", "D"}
    if not isinstance(data, Diatomic) or has_hydrogen or not (we := data.states[0].we):
        return {}
    return {"theta": we / BOLTZMANN, "sigma": _table()["N2"]["sigma"], "partners": {}}


def _neutral(partner: Species) -> str:
    """An ion is taken for its neutral."""
    return partner.name.rstrip("+-")


@cache
def _table() -> dict[str, Any]:
    return read_toml(Path(__file__).with_suffix(".toml")).values
