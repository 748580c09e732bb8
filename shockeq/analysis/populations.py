"""How a species is spread over its levels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shockeq.core.arrays import Floats, frozen
from shockeq.core.chunks import chunks
from shockeq.core.constants import BOLTZMANN, RYDBERG, WAVENUMBER
from shockeq.core.errors import InputError
from shockeq.core.outcome import Outcome, failures_of, joined_flags, outcome
from shockeq.core.quantities import LENGTH
from shockeq.core.unit_objects import in_si
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.names import name_among
from shockeq.thermo.levels.level_lists import level_list
from shockeq.thermo.levels.lowered_limit import surviving
from shockeq.thermo.levels.rydberg import filled, has_series
from shockeq.thermo.models import data_flags

_ABOVE_ALL_LEVELS = 1e-6  # J


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Populations(Outcome):
    """What `populations` returns. The last axis of each array is for the levels.

    Attributes:
        species: the name of the species.
        level: the label of each level, or of its electronic state.
        v: the vibrational quantum number, or NaN for an atom.
        J: the angular momentum, or NaN where it is unknown or summed over.
        g: the degeneracy. Where rotation is summed over, it is the electronic one.
        E: the energy above the lowest level, J.
        fraction: the share of the species that is in each, at each point.
        n: their number densities, per m^3.
        column: their column densities, per m^2, or None if no length was given.
    """

    species: str
    level: tuple[str, ...]
    v: Floats
    J: Floats
    g: Floats
    E: Floats
    fraction: Floats
    n: Floats
    column: Floats | None

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return flat columns in SI units, with a row for each level at each `point`."""
        points = np.arange(np.size(self.solved)).repeat(len(self.level))
        labels = np.resize(np.array(self.level, object), len(points))
        columns = {"point": points, "level": labels}
        for name in ("v", "J", "g", "E", "fraction", "n", "column"):
            if (values := getattr(self, name)) is not None:
                columns[name] = np.broadcast_to(values, self.n.shape).ravel()
        return columns | {"status": np.ravel(self.status)[points]}


def populations(
    state: State,
    of: str,
    *,
    rotational: bool = False,
    min_energy: float | None = None,
    max_energy: float | None = None,
    length: ArrayLike | None = None,
) -> Populations:
    """Return the number density in each level of an atom, an ion or a diatomic.

    The levels are those of the partition function that gave the state.

    Args:
        state: a gas, from `equilibrate` or from behind a shock.
        of: one of its species.
        rotational: list a diatomic's rotational levels, not their sum in each v.
        min_energy: list no level below this, J.
        max_energy: list no level above this, J. Those still hold their share.
        length: that of the line of sight, m. It broadcasts to the state's shape.

    Raises:
        InputError: for a species that is absent or has no list of levels, or a state
            whose vibration is frozen.
    """
    if not isinstance(state, State):
        raise InputError("state: expected a State, such as equilibrate returns")
    name = name_among(of, internals_of(state).records)
    if name is None:
        raise InputError(f"of: {of} is not among {', '.join(state.species)}")
    low = _energy(min_energy, "min_energy", 0)
    high = _energy(max_energy, "max_energy", np.inf)
    internals, column = internals_of(state), state.species.index(name)
    physics, species = internals.gas.physics, internals.records[column]
    shape, T = np.shape(state.T), np.ravel(state.T)
    if (np.abs(internals.T_internal / T - 1) > 1e-6).any():
        raise InputError(
            "state: the levels of a vib-frozen gas have no one temperature"
        )
    fades = physics.debye and has_series(species)
    if fades:
        species = filled(species, internals.gas.contents.next_ion[species])
    levels = level_list(species, physics.model, rotational, whole=fades)
    shown = np.flatnonzero((low <= levels.E) & (levels.E <= high))

    L = np.log(np.ravel(state.lowering) / RYDBERG + 1e-300)
    fraction = np.empty((len(T), len(shown)))
    for points in chunks(len(T), len(levels.energies)):
        kT = BOLTZMANN * T[points, None]
        terms = levels.weights * np.exp(-levels.energies / kT)
        if fades:
            terms *= surviving(species, L[points])
        rows = np.add.reduceat(terms, levels.starts, axis=1)
        fraction[points] = rows[:, shown] / rows.sum(axis=1, keepdims=True)
    fraction[~np.ravel(state.solved)] = np.nan
    fraction = fraction.reshape(*shape, len(shown))
    n = fraction * state.n[..., column, None]

    # Whoever asks for a species' levels wants its flags, however scarce it is.
    solved = np.ravel(state.solved)
    own = {f: at & solved for f, at in data_flags(species, physics.model, T)}
    flags = joined_flags({f: np.ravel(at) for f, at in state.flags.items()}, own)
    return Populations(
        species=name,
        level=tuple(levels.labels[row] for row in shown.tolist()),
        **{key: frozen(getattr(levels, key)[shown]) for key in ("v", "J", "g", "E")},
        fraction=frozen(fraction),
        n=frozen(n),
        column=None if length is None else frozen(n * _lengths(length, shape)),
        **outcome(flags, failures_of(state), shape),
    )


def _energy(value: float | None, name: str, default: float) -> float:
    energy = default if value is None else in_si(value, "J", name)
    if not energy >= 0:
        raise InputError(f"{name}: expected 0 or more, not {energy!r}")
    if _ABOVE_ALL_LEVELS < energy < np.inf:
        raise InputError(
            f"{name}: {energy:g} J is far above any level. 1 cm^-1 is {WAVENUMBER:.6g} J."
        )
    return float(energy)


def _lengths(length: ArrayLike, shape: tuple[int, ...]) -> Floats:
    values = LENGTH.check(length, "length")
    try:
        return np.broadcast_to(values, shape)[..., None]
    except ValueError:
        raise InputError(f"length: does not fit a state of shape {shape}") from None
