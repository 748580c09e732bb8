"""The atomic lines of a gas: how bright, how wide and how thick each one is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shockeq.analysis.populations import populations
from shockeq.core.arrays import Booleans, Floats, Texts, frozen
from shockeq.core.constants import BOLTZMANN, GAS_CONSTANT, LIGHT_SPEED, RYDBERG
from shockeq.core.errors import InputError, blaming, warn
from shockeq.core.outcome import Outcome, failures_of, joined_flags, outcome
from shockeq.core.quantities import INPUTS, name_in
from shockeq.equilibrium.state import State, internals_of, number_density
from shockeq.library.records import Atom, Species
from shockeq.spectra import line_lists
from shockeq.spectra.background import outshone
from shockeq.spectra.line_lists import HC, LONGEST, SHORTEST, LineList, in_air
from shockeq.spectra.slab import FARTHEST_WING, FWHM, Slab, voigt_width
from shockeq.thermo.levels.lowered_limit import surviving
from shockeq.thermo.levels.rydberg import has_series

THICK = 0.3  # the optical depth at which a line has lost about a tenth
_NO_DEPTH = 1e-15  # m
# With a smaller share of electrons, neutrals broaden a line more. Our own estimate.
_STARK_RULES = 0.01
_WIDE, _WIDE_FROM = ("H", "D", "He", "He+"), 1e21  # electrons in a m^3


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
    optical_depth: Floats | None = None
    radiance: Floats | None = None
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
        shape = (*self.width.shape[:-1], len(wavelength))
        light = np.reshape([one[1] for one in spectra], shape)
        light = np.where(self.solved.all(axis=-1, keepdims=True), light, np.nan)
        light /= _NO_DEPTH if self.radiance is None else 1
        return wavelength if self._vacuum else in_air(wavelength), light

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return flat columns in SI units, with a row for each line at each `point`."""
        columns = {"point": np.arange(len(self._slabs)).repeat(len(self.A))}
        for name in Lines.__annotations__:
            if name[0] != "_" and (values := getattr(self, name)) is not None:
                columns[name] = np.broadcast_to(values, self.width.shape).ravel()
        return columns | {"status": np.ravel(self.status)}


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
    added = 0 if lorentz is None else one_value("lorentz", lorentz)
    emitters = _emitters(state, of)
    known = line_lists.line_list(*emitters)
    # The wings of lines beyond the range may reach into it.
    outside = np.maximum(1 - known.wavelength / low, known.wavelength / high - 1)
    known, listed = known.part(near := outside < FARTHEST_WING), outside[near] <= 0
    if not listed.any():
        raise InputError(f"no line of {', '.join(emitters)} is in that range")

    T, ne, centre = np.ravel(state.T), np.ravel(state.ne), known.wavelength
    upper, flags = _upper_levels(state, emitters, known)
    emission = upper * known.A * HC / (4 * np.pi * centre)
    masses = np.array([emitters[name].molar_mass for name in known.species])
    doppler = FWHM * centre / LIGHT_SPEED * np.sqrt(GAS_CONSTANT * T[:, None] / masses)
    natural = centre**2 * known.A / (2 * np.pi * LIGHT_SPEED)
    stark = known.stark_widths(T, ne)
    widths = natural + np.nan_to_num(stark) + added
    slabs = tuple(map(Slab, T, repeat(centre), depth * emission, doppler, widths))
    width = np.where(np.isnan(emission), np.nan, voigt_width(doppler, widths))
    by_point = {"emission": emission, "width": width, "stark_width": stark}

    flags = joined_flags(flags, outshone(state, emission.sum(axis=1), low, high))
    flags = {flag: at.repeat(listed.sum()) for flag, at in flags.items()}
    # Electrons widen these lines up to a hundred times, and none has its width here.
    is_wide = np.isin(known.species, _WIDE) & (ne > _WIDE_FROM)[:, None] & (not lorentz)
    flags["no-width"] = is_wide[:, listed].ravel()
    if length is not None:
        leaving = [(*slab.leaving(), slab.own_depth) for slab in slabs]
        tau, radiance, own = np.reshape(leaving, (-1, 3, len(centre))).swapaxes(0, 1)
        by_point |= {"optical_depth": tau, "radiance": radiance}
        is_plasma = ne > _STARK_RULES * number_density(state)
        has_width = np.isfinite(stark) & is_plasma[:, None] | (lorentz is not None)
        flags["no-width"] |= ((own > THICK) & ~has_width)[:, listed].ravel()
    known, shape = known.part(listed), (*np.shape(state.T), listed.sum())
    fields = outcome(flags, failures_of(state).repeat(shape[-1]), shape)
    fields |= {name: frozen(one[:, listed], shape) for name, one in by_point.items()}
    return Lines(
        species=frozen(known.species),
        wavelength_air=frozen(in_air(known.wavelength)),
        wavelength_vac=frozen(known.wavelength),
        A=frozen(known.A),
        E_upper=frozen(known.E),
        g_upper=frozen(known.g),
        _slabs=slabs,
        _range=(low, high),
        _vacuum=vacuum,
        **fields,
    )


def one_value(key: str, value: ArrayLike) -> float:
    """Return the one value of an argument, checked as that of the `INPUTS` with this key."""
    name = name_in(key)
    if (values := INPUTS[key].check(value, name)).size != 1:
        raise InputError(f"{name}: expected one value")
    return float(values.item())


def _in_vacuum(range: ArrayLike | None, vacuum: bool) -> tuple[float, float]:
    """Return the ends of a range in vacuum."""
    if range is None:
        return SHORTEST, LONGEST
    ends = INPUTS["range"].check(range, "range")
    if ends.shape != (2,) or not 0.999 * SHORTEST < ends[0] < ends[1] < 1.001 * LONGEST:
        bundled = "Lines are bundled from 200 to 1000 nm."
        raise InputError(f"range: give two rising wavelengths. {bundled}")
    low, high = ends if vacuum else ends**2 / in_air(ends)
    return low, high


def _emitters(state: State, of: str | Sequence[str] | None) -> dict[str, Species]:
    """Return the species that are named, or else all of a gas that have lines."""
    internals = internals_of(state)
    has_molecules = any(one.atoms > 1 for one in internals.gas.contents.feed)
    if has_molecules and (np.ravel(state.solved) & ~internals.reacts).any():
        warn("where the gas is frozen, its molecules give no atoms, and so no lines")
    atoms = [one for one in internals.records if one.atoms == 1 and not one.condensed]
    listed = {one.name: one for one in atoms if _has_lines(one)}
    lacking = [one.name for one in atoms if not one.charge and one.name not in listed]
    if of is None and lacking:
        warn(f"no lines of {', '.join(lacking)} are bundled")
    with blaming("of"):
        texts = listed if of is None else [of] if isinstance(of, str) else of
        names = dict.fromkeys(map(line_lists.emitter_named, texts))
    if not names or names.keys() - listed.keys():
        wanted = ", ".join(name for name in names if name not in listed) or "any atom"
        others = f" It has those of {', '.join(listed)}." * bool(listed)
        raise InputError(f"this gas has no bundled lines of {wanted}.{others}")
    return {name: listed[name] for name in names}


def _has_lines(species: Species) -> bool:
    path = line_lists.FOLDER / f"{species.name}.txt"
    return isinstance(species.best_data, Atom) and path.is_file()


def _upper_levels(
    state: State, emitters: dict[str, Species], known: LineList
) -> tuple[Floats, dict[str, Booleans]]:
    """Return the number a m^3 in each line's upper level, by point, and the points' flags."""
    upper = known.g * np.exp(-known.E / (BOLTZMANN * np.reshape(state.T, (-1, 1))))
    flags: dict[str, Booleans] = {}
    for name, species in emitters.items():
        ground, its = populations(state, name, max_energy=0), known.species == name
        upper[:, its] *= ground.n[..., 0].reshape(-1, 1) / ground.g[0]
        upper[:, its] *= _surviving(state, species, known.E[its])
        flags = joined_flags(flags, ground.flags)
    return upper, {flag: np.ravel(at) for flag, at in flags.items()}


def _surviving(state: State, species: Species, E: Floats) -> Floats | float:
    """Return the share that the plasma leaves of levels at E (J), by point and level.

    A level above the ionization limit belongs to an excited ion. It is bound by at least
    its depth below the next level of that ion, and fades as any level of that depth.
    """
    gas, atom = internals_of(state).gas, species.best_data
    if not (len(E) and gas.physics.debye and has_series(species)):
        return 1.0
    assert isinstance(atom, Atom) and atom.ionization_energy
    ion = gas.contents.next_ion[species]
    cores = ion.structure.energies if ion and isinstance(ion.structure, Atom) else [0.0]
    core = np.append(cores, np.inf)[np.searchsorted(cores, E - atom.ionization_energy)]
    alike = replace(species, structure=replace(atom, energies=np.maximum(E - core, 0)))
    return surviving(alike, np.log(np.ravel(state.lowering) / RYDBERG + 1e-300))
