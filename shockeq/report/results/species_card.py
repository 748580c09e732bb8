"""The page that `shockeq species show` prints."""

from collections.abc import Iterator, Sequence
from typing import TextIO

import numpy as np
from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from shockeq.collisions.catalogue import CollisionData
from shockeq.core.constants import ELEMENTARY_CHARGE, T_MAX, T_MIN, WAVENUMBER
from shockeq.equilibrium.flags.vapours import vapour_pressure
from shockeq.library.collision_file import Collisions
from shockeq.library.records import Atom, Diatomic, Polyatomic, Species
from shockeq.report.formats.tables import console_for, rendered
from shockeq.thermo.best import covered_range
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF, atomic_levels

_MOST_ROWS = 12
_METHODS = {
    "Atom": "a sum over levels",
    "Diatomic": "a sum over electronic states, v and J",
    "Polyatomic": "a rotor and oscillators",
    "Fit": "a polynomial fit",
    "Table": "a table of Q",
}


def card(species: Species, own: Sequence[Collisions], stream: TextIO) -> str:
    """Return a page on `species` and the user's `own` transport data, for `stream`."""
    title = f"{species.name}: {species.description}".removesuffix(": ")
    facts = Table(box=None, show_header=False, pad_edge=False)
    facts.add_column(style="bold", no_wrap=True)
    facts.add_column(overflow="fold")
    for label, fact in (*_facts(species), *_collisions(species, own)):
        if fact:
            facts.add_row(label, fact)
    parts = [Text(title, style="bold"), "", facts, *_listing(species)]
    return rendered(console_for(stream), parts)


def _facts(species: Species) -> Iterator[tuple[str, str | None]]:
    yield "Also named", ", ".join(species.aliases)
    yield "Composition", ", ".join(f"{s} {count}" for s, count in species.composition)
    yield "Charge", f"{species.charge:+d}" if species.charge else None
    yield "Molar mass", f"{species.molar_mass * 1000:.7g} g/mol"
    if density := species.density:
        volume = f"{species.molar_volume * 1e6:.4g} cm3/mol"
        yield "Density", f"{density.value:.5g} kg/m3 ({volume})"
        yield "  source", density.source
    heat = species.formation
    spread = "" if heat.uncertainty is None else f" +/- {heat.uncertainty / 1000:g}"
    enthalpy = f"{heat.enthalpy / 1000:.10g}{spread} kJ/mol"
    yield "Heat of formation", f"{enthalpy} at {heat.temperature:g} K"
    yield "  source", heat.source
    structure = species.structure
    if isinstance(structure, Diatomic):
        yield "Dissociation", _energy(structure.dissociation_energy)
    if isinstance(structure, Atom | Diatomic) and structure.ionization_energy:
        yield "Ionization", _energy(structure.ionization_energy)
    low, high = np.clip(covered_range(species), T_MIN, T_MAX)
    method = _METHODS[type(species.best_data).__name__]
    if species.own_temperature:
        yield "Thermodynamics", "none: it is a feed at that temperature"
    else:
        yield "Thermodynamics", f"{method}, from {low:g} to {high:g} K"
    yield "  source", species.best_data.source
    if isinstance(structure, Atom):
        kept = len(atomic_levels(structure, species.charge, DEFAULT_CUTOFF).energies)
        count = len(structure.energies)
        yield "Levels", f"{count}, {kept} of them below the default cut-off"
    if structure and species.curve:
        yield "Constants", "kept in the file, but not used by the best model"
        yield "  source", structure.source
    if vapour := vapour_pressure(species.name, 298.15):
        yield "Vapour pressure", f"{vapour[0]:.3g} Pa at 298.15 K"
        yield "  source", vapour[1]
    yield "Poor data", species.poor
    if species.feed_only and species.condensed:
        yield "Product", "no, it is only a feed"
    elif species.feed_only:
        yield "Product", "only if it is fed, or let in by --species"
    yield "File", species.path


def _collisions(
    species: Species, own: Sequence[Collisions]
) -> Iterator[tuple[str, str]]:
    if species.condensed or not species.composition:
        return
    data = CollisionData(own)
    if potential := data.potential(species):
        diameter, well, dipole, source = potential
        yield "Lennard-Jones", f"{diameter:g} angstrom, {well:g} K, {dipole:g} debye"
        yield "  source", source
    if table := data.table(species, species):
        yield "Own collisions", f"a table, from {table.T[0]:g} to {table.T[-1]:g} K"
        yield "  source", table.source
    elif not (potential or species.charge):
        yield "Own collisions", "estimated"
    if not species.charge:
        table = data.electron(species)
        yield "With electrons", "a table" if table else "estimated"
        yield "  source", table.source if table else ""


def _energy(joules: float) -> str:
    return f"{joules / WAVENUMBER:.8g} cm-1 ({joules / ELEMENTARY_CHARGE:.6g} eV)"


def _cm(*energies: float | None) -> str:
    return " ".join(f"{e / WAVENUMBER:.9g}" for e in energies if e is not None)


def _listing(species: Species) -> Iterator[RenderableType]:
    rows: list[Sequence[object]]
    match species.structure:
        case Atom(energies=energies, degeneracies=weights, labels=labels):
            heads = ["level", "E", "g"]
            rows = [
                (" ".join(filter(None, label)), _cm(energy), f"{g:g}")
                for energy, g, label in zip(energies, weights, labels, strict=True)
            ]
        case Diatomic(states=states):
            heads = ["state", "Te or T0", "g", "we", "wexe", "Be"]
            rows = [
                (s.label, _cm(s.T0 or s.Te), s.g, *map(_cm, (s.we, s.wexe, s.Be)))
                for s in states
            ]
        case Polyatomic(states=shapes):
            heads = ["fundamentals", "rotation", "T0", "g"]
            rows = [
                (_cm(*s.rotor.frequencies), _cm(*s.rotor.constants), _cm(s.T0), s.g)
                for s in shapes
            ]
        case _:
            return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, head in enumerate(heads):
        table.add_column(head, justify="right" if index else "left", overflow="fold")
    for row in rows[:_MOST_ROWS]:
        table.add_row(*map(str, row))
    hidden = len(rows) - _MOST_ROWS
    more = f" The file has {hidden} more rows." * (hidden > 0)
    yield from ("", table, "", Text(f"Energies are in cm-1.{more}", style="dim"))
