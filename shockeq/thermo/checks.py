"""Checks that a species file, valid in form, also makes physical sense."""

from collections.abc import Iterator

import numpy as np

from shockeq.core.constants import AVOGADRO, T_MAX, T_MIN
from shockeq.library.bundled import bundled_entries
from shockeq.library.catalogue import Catalogue
from shockeq.library.elements import is_common
from shockeq.library.identity import doubled, has_close_isomers
from shockeq.library.names import atom_name, formula_of
from shockeq.library.records import Atom, Diatomic, Fit, Species
from shockeq.thermo.curves import steps_at
from shockeq.thermo.models import SpeciesFunctions

LEAST_CP = 2.49  # Cp/R of a gas: that of translation, less the error of a fit
_ENTHALPY_TOLERANCE = 500.0  # J/mol
_JUMP = 0.02  # in H/RT, S/R or Cp/R


def doubts(species: Species, catalogue: Catalogue) -> Iterator[str]:
    """Yield a sentence for each thing that looks wrong in a species' data."""
    formula = formula_of(species.name)
    if formula and formula != (dict(species.composition), species.charge):
        yield "the name spells another composition or charge than the file gives"
    yield from _doubles(species, catalogue)
    T = np.geomspace(T_MIN, T_MAX, 200)
    with np.errstate(all="ignore"):
        cp = SpeciesFunctions([species], "best")(T).cp[0]
    least, words = (0.0, "zero") if species.condensed else (LEAST_CP, "5/2")
    if (wrong := ~(cp >= least)).any():
        yield f"Cp/R is {cp[wrong][0]:.4g} at {T[wrong][0]:.0f} K, which is below {words}"
    # A phase whose fit jumps may own up to it with `poor`, which flags its results.
    if isinstance(species.curve, Fit) and not (species.condensed and species.poor):
        yield from _jumps(species.curve, species.condensed)
    if isinstance(species.structure, Atom):
        yield from _atom_doubts(species, species.structure, catalogue)
    if isinstance(species.structure, Diatomic) and species.charge == 0:
        atoms = [s for s, count in species.composition for _ in range(round(count))]
        energy = species.structure.dissociation_energy
        yield from _cycle(species, atoms, energy, "dissociation_energy", catalogue)


def _doubles(species: Species, catalogue: Catalogue) -> Iterator[str]:
    """Yield a sentence if a user's small gas forms beside one that already holds it."""
    formula = dict(species.composition), species.charge
    if species.name in bundled_entries() or species.condensed or species.feed_only:
        return
    ours = [name for name in catalogue.isomers(formula) if name in bundled_entries()]
    twin = doubled(species.name, species.formation.enthalpy, map(catalogue.load, ours))
    if not twin or has_close_isomers(formula):
        return
    # Any other bundled gas gives way to the user's.
    if is_common(catalogue.load(twin)) or not catalogue.entries[twin].bundled:
        yield (
            f"it counts twice with {twin}. To replace that, name it {twin}; to keep it "
            "apart, set feed_only = true"
        )


def _jumps(fit: Fit, condensed: bool) -> Iterator[str]:
    """Yield a sentence for each step of a fit at one of its joins."""
    # A solid's Cp does jump, as at its Curie point. A latent heat starts another phase.
    smooth = ("H/RT", "S/R") if condensed else ("H/RT", "S/R", "Cp/R")
    for join in fit.joins[1:-1]:
        for name, step in zip(smooth, steps_at(fit, join), strict=False):
            if abs(step) > _JUMP:
                yield f"the fit's {name} jumps by {step:.3g} at {join:g} K"


def _atom_doubts(species: Species, atom: Atom, catalogue: Catalogue) -> Iterator[str]:
    limit = atom.ionization_energy
    if limit is None:
        if species.charge >= 0 and len(atom.energies) > 1:
            yield "with no ionization_energy, the cut-off cannot be applied"
        return
    if above := np.count_nonzero(atom.energies >= limit):
        yield f"{above} levels are above the ionization energy, and are never summed"
    for symbol in species.elements:
        ion = atom_name(symbol, species.charge + 1)
        yield from _cycle(species, [ion], limit, "ionization_energy", catalogue)


def _cycle(
    species: Species, parts: list[str], energy: float, key: str, catalogue: Catalogue
) -> Iterator[str]:
    """Compare the `energy` (J) that splits a species with the heats of formation."""
    if not all(part in catalogue.entries for part in parts):
        return
    heats = [catalogue.load(part).formation for part in parts]
    if any(heat.temperature for heat in (*heats, species.formation)):
        return
    gap = sum(heat.enthalpy for heat in heats) - species.formation.enthalpy
    gap -= energy * AVOGADRO
    if abs(gap) > _ENTHALPY_TOLERANCE:
        yield (
            f"{key} is {abs(gap) / 1000:.1f} kJ/mol from what the heats of formation "
            f"of {species.name} and {' and '.join(dict.fromkeys(parts))} imply. "
            "Equilibria follow the heats of formation"
        )
