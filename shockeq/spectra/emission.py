"""The atomic lines of a gas: how bright, how wide and how thick each one is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shockeq.analysis.populations import populations
from shockeq.core.arrays import Booleans, Floats, Integers, Texts, frozen
from shockeq.core.constants import (
    BOLTZMANN,
    GAS_CONSTANT,
    LIGHT_SPEED,
    PLANCK,
    RYDBERG,
)
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.outcome import Outcome, failures_of, joined_flags, outcome
from shockeq.core.quantities import INPUTS
from shockeq.equilibrium.state import State, internals_of, number_density
from shockeq.library.records import Atom, Species
from shockeq.spectra.background import bands, continuum
from shockeq.spectra.line_lists import (
    LONGEST,
    NM,
    SHORTEST,
    emitter_named,
    in_air,
    line_list,
)
from shockeq.spectra.slab import Slab, voigt_width
from shockeq.thermo.levels.lowered_limit import surviving
from shockeq.thermo.levels.rydberg import has_series

THICK = 0.3  # the optical depth at which a line has lost about a tenth
_NO_DEPTH = 1e-15  # m
_MARGIN = 0.1  # of the wavelength: lines this far outside a range may reach into it
# With a smaller share of electrons, neutrals broaden a line more than they do.
_STARK_RULES = 0.01


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Lines(Outcome):
    """What `lines` returns. The last axis of each array, and of `status`, is for the lines.

    Attributes:
        species: the atom or ion of each line.
        wavelength_air, wavelength_vac: in standard air and in vacuum, m.
        A: the transition probability, 1/s.
        E_upper, g_upper: the upper level's energy (J) and degeneracy.
        emission: at each point, W/(m^3 sr).
        width: the full width at half maximum of a thin line, m.
        stark_width: the width by electrons alone, m, or NaN where it is unknown.
        optical_depth: at the line's centre, or None if no length was given.
        radiance: what leaves the gas, W/(m^2 sr), or None likewise.
    """

    species: Texts
    wavelength_air: Floats
    wavelength_vac: Floats
    A: Floats
    E_upper: Floats
    g_upper: Floats
    emission: Floats
    width: Floats
    stark_width: Floats
    optical_depth: Floats | None
    radiance: Floats | None
    _slabs: tuple[Slab, ...]
    _range: tuple[float, float]  # in vacuum
    _vacuum: bool

    def spectrum(self, resolution: float) -> tuple[Floats, Floats]:
        """Return wavelengths (m), and at each point the spectrum that an instrument sees.

        `resolution` is the full width of its Gaussian profile, m. The wavelengths are in
        the medium of the range. The spectrum is in W/(m^2 sr) for a metre of wavelength,
        or in W/(m^3 sr) for that if no length was given.
        """
        width = one_value("resolution", resolution)
        spectra = [slab.spectrum(*self._range, width) for slab in self._slabs]
        wavelength = spectra[0][0] if spectra else np.empty(0)
        light = np.reshape(
            [one[1] for one in spectra], (*self.width.shape[:-1], len(wavelength))
        )
        light = np.where(self.solved.all(axis=-1, keepdims=True), light, np.nan)
        return (
            wavelength if self._vacuum else in_air(wavelength),
            light / (_NO_DEPTH if self.radiance is None else 1),
        )

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return flat columns in SI units, with a row for each line at each `point`."""
        columns = {"point": np.arange(len(self._slabs)).repeat(len(self.A))}
        for name in Lines.__annotations__:
            if name[0] != "_" and (values := getattr(self, name)) is not None:
                columns[name] = np.broadcast_to(values, self.width.shape).ravel()
        return columns | {"status": np.ravel(self.status)}


class _Emitted(NamedTuple):
    """Lines as in `Lines`, by point and line where they vary. `natural` is a width."""

    species: Texts
    wavelength: Floats
    A: Floats
    E: Floats
    g: Floats
    emission: Floats
    doppler: Floats
    natural: Floats
    stark: Floats

    def within(self, low: float, high: float) -> Booleans:
        """Return which lines are between two wavelengths."""
        return (low <= self.wavelength) & (self.wavelength <= high)

    def part(self, chosen: Booleans | Integers) -> "_Emitted":
        """Return some of the lines."""
        return _Emitted._make(field[..., chosen] for field in self)


def lines(
    state: State,
    of: str | Sequence[str] | None = None,
    *,
    range: ArrayLike | None = None,
    vacuum: bool = False,
    length: float | None = None,
    lorentz: float | None = None,
) -> Lines:
    """Return the atomic lines of a gas, by rising wavelength.

    Args:
        state: a gas, from `equilibrate` or from behind a shock.
        of: some of its atoms and ions. Only these emit and absorb. The default is all.
        range: the shortest and the longest wavelength, m, within 200 to 1000 nm.
        vacuum: the range is in vacuum, and not in air.
        length: that of the line of sight, m, through uniform gas.
        lorentz: a full width that is added to each line, m, such as that by neutrals.

    Raises:
        InputError: for a species that is absent or has no lines, or a range with none.
    """
    if not isinstance(state, State):
        raise InputError("state: expected a State, such as equilibrate returns")
    low, high = _in_vacuum(range, vacuum)
    depth = _NO_DEPTH if length is None else one_value("lines.length", length)
    emitters, internals = _emitters(state, of), internals_of(state)
    has_molecules = any(one.atoms > 1 for one in internals.gas.contents.feed)
    if has_molecules and (np.ravel(state.solved) & ~internals.reacts).any():
        warn("where the gas is frozen, its molecules give no atoms, and so no lines")
    parts, own_flags = zip(*(_emitted(state, one) for one in emitters), strict=True)
    found = _Emitted._make(np.hstack(field) for field in zip(*parts, strict=True))
    found = found.part(np.argsort(found.wavelength, kind="stable"))
    found = found.part(found.within(low * (1 - _MARGIN), high * (1 + _MARGIN)))
    if not (listed := found.within(low, high)).any():
        names = ", ".join(one.name for one in emitters)
        raise InputError(f"no line of {names} is in that range")

    widths = found.natural + np.nan_to_num(found.stark)
    widths += 0 if lorentz is None else one_value("lorentz", lorentz)
    slabs = tuple(
        Slab(T, found.wavelength, depth * emission, doppler, width)
        for T, emission, doppler, width in zip(
            np.ravel(state.T), found.emission, found.doppler, widths, strict=True
        )
    )
    width = voigt_width(found.doppler, widths)[:, listed]
    found, shape = found.part(listed), (*np.shape(state.T), width.shape[1])
    at_points = joined_flags(*own_flags, _outshone(state, found, low, high))
    flags = {flag: at.repeat(shape[-1]) for flag, at in at_points.items()}
    tau = radiance = None
    if length is not None:
        leaving = np.reshape(
            [(*slab.leaving(), slab.own_depth) for slab in slabs], (-1, 3, len(listed))
        )
        tau, radiance, own = leaving[..., listed].swapaxes(0, 1)
        is_plasma = np.ravel(state.ne) > _STARK_RULES * number_density(state)
        known = np.isfinite(found.stark) & is_plasma[:, None] | (lorentz is not None)
        flags["no-width"] = np.ravel((own > THICK) & ~known)
    return Lines(
        species=frozen(found.species),
        wavelength_air=frozen(in_air(found.wavelength)),
        wavelength_vac=frozen(found.wavelength),
        A=frozen(found.A),
        E_upper=frozen(found.E),
        g_upper=frozen(found.g),
        emission=frozen(found.emission, shape),
        width=frozen(np.where(np.isnan(found.emission), np.nan, width), shape),
        stark_width=frozen(found.stark, shape),
        optical_depth=None if tau is None else frozen(tau, shape),
        radiance=None if radiance is None else frozen(radiance, shape),
        _slabs=slabs,
        _range=(low, high),
        _vacuum=vacuum,
        **outcome(flags, failures_of(state).repeat(shape[-1]), shape),
    )


def one_value(key: str, value: ArrayLike) -> float:
    """Return the one value of an argument, checked as that of the `INPUTS` with this key."""
    name = key.rpartition(".")[2]
    if (values := INPUTS[key].check(value, name)).size != 1:
        raise InputError(f"{name}: expected one value")
    return float(values.item())


def _in_vacuum(range: ArrayLike | None, vacuum: bool) -> tuple[float, float]:
    """Return the ends of a range in vacuum."""
    if range is None:
        return SHORTEST, LONGEST
    ends = INPUTS["range"].check(range, "range")
    if ends.shape != (2,) or not 0.999 * SHORTEST < ends[0] < ends[1] < 1.001 * LONGEST:
        raise InputError(
            "range: give two rising wavelengths. Lines are bundled from "
            f"{SHORTEST / NM:g} to {LONGEST / NM:g} nm."
        )
    low, high = ends if vacuum else ends**2 / in_air(ends)
    return low, high


def _emitters(state: State, of: str | Sequence[str] | None) -> list[Species]:
    """Return the species that are named, or else all of a gas that have lines."""
    gases = [one for one in internals_of(state).records if not one.condensed]
    listed = {
        one.name: one
        for one in gases
        if isinstance(one.best_data, Atom) and len(line_list(one.name).A)
    }
    if of is None:
        atoms = [one.name for one in gases if one.atoms == 1 and not one.charge]
        if lacking := [name for name in atoms if name not in listed]:
            warn(f"no lines of {', '.join(lacking)} are bundled")
    with blaming("of"):
        texts = listed if of is None else [of] if isinstance(of, str) else of
        names = dict.fromkeys(emitter_named(text).name for text in texts)
    if not names or names.keys() - listed.keys():
        wanted = ", ".join(name for name in names if name not in listed) or "any atom"
        others = f" It has those of {', '.join(listed)}." * bool(listed)
        raise InputError(f"this gas has no bundled lines of {wanted}.{others}")
    return [listed[name] for name in names]


def _emitted(state: State, species: Species) -> tuple[_Emitted, dict[str, Booleans]]:
    """Return all the lines of one species, and the flags of its populations."""
    known, T = line_list(species.name), np.ravel(state.T)
    ground = populations(state, species.name, max_energy=0)
    per_weight = ground.n[..., 0].reshape(-1, 1) / ground.g[0]
    upper = per_weight * known.g * np.exp(-known.E / (BOLTZMANN * T[:, None]))
    upper *= _surviving(state, species, known.E)
    speed = np.sqrt(8 * np.log(2) * GAS_CONSTANT * T / species.molar_mass)
    emitted = _Emitted(
        np.full(len(known.A), species.name, dtype=object),
        known.wavelength,
        known.A,
        known.E,
        known.g,
        emission=upper
        * known.A
        * PLANCK
        * LIGHT_SPEED
        / (4 * np.pi * known.wavelength),
        doppler=np.outer(speed / LIGHT_SPEED, known.wavelength),
        natural=known.wavelength**2 * known.A / (2 * np.pi * LIGHT_SPEED),
        stark=known.stark_widths(T, np.ravel(state.ne)),
    )
    return emitted, {flag: np.ravel(at) for flag, at in ground.flags.items()}


def _surviving(state: State, species: Species, E: Floats) -> Floats | float:
    """Return the share that the plasma leaves of levels at E (J), by point and level.

    A level above the ionization limit belongs to an excited ion. It is bound by at least
    its depth below the next level of that ion, and fades as any level of that depth.
    """
    gas, atom = internals_of(state).gas, species.best_data
    if not (gas.physics.debye and has_series(species)):
        return 1.0
    assert isinstance(atom, Atom) and atom.ionization_energy
    ion = gas.contents.next_ion[species]
    cores = ion.structure.energies if ion and isinstance(ion.structure, Atom) else [0.0]
    core = np.append(cores, np.inf)[np.searchsorted(cores, E - atom.ionization_energy)]
    alike = replace(species, structure=replace(atom, energies=np.maximum(E - core, 0)))
    return surviving(alike, np.log(np.ravel(state.lowering) / RYDBERG + 1e-300))


def _outshone(
    state: State, found: _Emitted, low: float, high: float
) -> dict[str, Booleans]:
    """Return where other light between two wavelengths (m) is more than that of the lines."""
    molecules, electrons = bands(state, low, high), continuum(state, low, high)
    outshone = molecules + electrons > found.emission.sum(axis=1)
    particles = np.ravel(state.y_condensed) > 0
    return {
        "molecules": outshone & (molecules > electrons),
        "continuum": outshone & (molecules <= electrons) | particles,
    }
