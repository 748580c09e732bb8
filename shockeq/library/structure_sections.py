"""The sections of a species file that give levels or spectroscopic constants."""

import re
from collections.abc import Sequence

import numpy as np

from shockeq.core.arrays import frozen
from shockeq.core.toml_file import Section, is_number
from shockeq.core.units import LEVEL_SCALES
from shockeq.library import records
from shockeq.library.records import Anharmonicity, Atom, Diatomic, Polyatomic, Rotor

STRUCTURES = ("atom", "diatomic", "polyatomic")

_CONSTANTS = "Te T0 A we wexe weye weze Be alpha_e gamma_e De beta_e He limit".split()
_WATSON_CONSTANTS = ("Delta_J", "Delta_JK", "Delta_K", "delta_J", "delta_K")
_ROTOR_KEYS = ("rotation", "symmetry_number", "frequencies", "degeneracies")


def read_structure(
    file: Section, composition: Sequence[tuple[str, float]]
) -> Atom | Diatomic | Polyatomic | None:
    """Read [atom], [diatomic] or [polyatomic], whichever the composition calls for."""
    atoms = round(sum(count for _, count in composition))
    kind = STRUCTURES[min(max(atoms, 1), 3) - 1]
    for other in STRUCTURES:
        if other != kind and other in file:
            raise file.error(other, f"the composition calls for [{kind}]")
    if kind not in file:
        if "fit" not in file and "table" not in file:
            raise file.error(kind, f"missing. Give [{kind}], [fit] or [table].")
        return None
    section = file.section(kind)
    if kind == "diatomic":
        return _diatomic(section, homonuclear=len(composition) == 1)
    if kind == "polyatomic":
        return _polyatomic(section, atoms)
    return _atom(section)


def _atom(section: Section) -> Atom:
    """Read [atom]."""
    section.allow("unit", "ionization_energy", "levels", "source")
    unit = _energy_unit(section)
    rows = section.value("levels", list, "a list of [energy, g, label]")
    for number, row in enumerate(rows, 1):
        match row:
            case [energy, g, *labels] if is_number(energy) and is_number(g) and g > 0:
                if len(labels) <= 3 and all(isinstance(one, str) for one in labels):
                    continue
        raise section.error(
            f"levels[{number}]",
            'expected [energy, g, "configuration", "term", "J"], with g above '
            f"zero and the labels optional, not {row!r:.60}",
        )
    rows = sorted(rows, key=lambda row: row[0])
    if not rows or rows[0][0] != 0:
        raise section.error("levels", "the lowest level must have energy 0")
    return Atom(
        energies=frozen(np.array([row[0] for row in rows], dtype=float) * unit),
        degeneracies=frozen(np.array([row[1] for row in rows], dtype=float)),
        labels=tuple(tuple(row[2:]) for row in rows),
        ionization_energy=section.optional("ionization_energy", unit, positive=True),
        source=section.text("source", ""),
    )


def _diatomic(section: Section, homonuclear: bool) -> Diatomic:
    """Read [diatomic] and its states."""
    section.allow(
        "unit", "dissociation_energy", "ionization_energy", "states", "source"
    )
    unit = _energy_unit(section)
    listed = [(_diatomic_state(one, unit), one) for one in section.sections("states")]
    listed.sort(key=lambda pair: pair[0].Te or pair[0].T0 or 0.0)
    ground, where = listed[0]
    if ground.Te or ground.T0:
        raise where.error("Te", "the lowest state must have Te = 0")
    if ground.we is None or ground.Be is None:
        raise where.error("we", "the ground state needs both we and Be")
    dissociation_energy = section.number("dissociation_energy", positive=True) * unit
    if dissociation_energy < ground.we / 10:
        raise section.error("dissociation_energy", "is far below we. Check its unit.")
    return Diatomic(
        states=tuple(state for state, _ in listed),
        symmetry_number=2 if homonuclear else 1,
        dissociation_energy=dissociation_energy,
        ionization_energy=section.optional("ionization_energy", unit, positive=True),
        source=section.text("source", ""),
    )


def _diatomic_state(section: Section, unit: float) -> records.DiatomicState:
    """Read one of [[diatomic.states]], whose energies are in `unit` (J)."""
    section.allow(
        *("label", "g", "Lambda", "multiplicity", *_CONSTANTS),
        *("even_odd_weights", "spin_splittings", "odd_terms", "note", "source"),
    )
    if ("Te" in section) == ("T0" in section):
        raise section.error("Te", "give either Te or T0")
    constants = {
        key: section.optional(key, unit, positive=key in ("we", "Be", "limit"))
        for key in _CONSTANTS
    }
    we, Be, De = constants["we"], constants["Be"], constants["De"]
    if we and Be and not 2 * Be < we < 1e5 * Be:
        raise section.error("Be", "does not fit we. Are they in the same unit?")
    if we and 2 * (constants["wexe"] or 0) >= we:
        raise section.error("wexe", "must be well below we")
    if De and not 0 < De < 0.1 * (Be or np.inf):
        raise section.error(
            "De", "is the centrifugal distortion: positive, and far below Be"
        )
    weights = _pair(section, "even_odd_weights", 1.0)
    if weights and (min(weights) < 0 or abs(sum(weights) - 1) > 1e-3):
        raise section.error("even_odd_weights", "must be shares that add up to 1")
    has_spin = "multiplicity" in section
    return records.DiatomicState(
        label=section.text("label", ""),
        g=section.integer("g"),
        Lambda=section.integer("Lambda", 0, least=0),
        multiplicity=section.integer("multiplicity") if has_spin else None,
        even_odd_weights=weights,
        spin_splittings=_pair(section, "spin_splittings", unit),
        odd_terms=_pair(section, "odd_terms", unit),
        **constants,
    )


def _pair(section: Section, key: str, unit: float) -> tuple[float, float] | None:
    if key not in section:
        return None
    first, second = section.numbers(key, [2])
    return first * unit, second * unit


def _polyatomic(section: Section, atoms: int) -> Polyatomic:
    """Read [polyatomic] and its states."""
    section.allow("unit", "T_max", "states", "source")
    unit = _energy_unit(section)
    listed = section.sections("states")
    for state in listed:
        state.allow("label", "T0", "g", *_ROTOR_KEYS, "anharmonic", "note", "source")
    listed.sort(key=lambda state: state.number("T0"))
    if listed[0].number("T0") != 0:
        raise listed[0].error("T0", "the lowest state must have T0 = 0")
    states: list[records.PolyatomicState] = []
    for state in listed:
        borrows = states and not any(k in state for k in (*_ROTOR_KEYS, "anharmonic"))
        label, T0, g = state.text("label", ""), state.number("T0"), state.integer("g")
        rotor = states[0].rotor if borrows else _rotor(state, unit, atoms)
        states.append(records.PolyatomicState(label, T0 * unit, g, rotor))
    if (T_max := section.number("T_max", 6000.0)) < 300:
        raise section.error("T_max", "must be 300 K or more")
    return Polyatomic(tuple(states), T_max, section.text("source", ""))


def _rotor(section: Section, unit: float, atoms: int) -> Rotor:
    """Read the rotational constants and the fundamentals of a polyatomic's state."""
    constants = section.numbers("rotation", [1, 3], positive=True)
    frequencies = section.numbers("frequencies", positive=True)
    degeneracies = [1.0] * len(frequencies)
    if "degeneracies" in section:
        degeneracies = section.numbers("degeneracies", [len(frequencies)])
    if not set(degeneracies) <= {1, 2, 3, 4, 5}:
        raise section.error("degeneracies", "expected whole numbers from 1 to 5")
    linear = len(constants) == 1
    modes = 3 * atoms - (5 if linear else 6)
    if sum(degeneracies) != modes:
        raise section.error(
            "frequencies",
            f"a {'linear' if linear else 'non-linear'} molecule of {atoms} atoms has "
            f"{modes} modes, not {sum(degeneracies):g}. Check degeneracies.",
        )
    return Rotor(
        constants=tuple(constant * unit for constant in constants),
        symmetry_number=section.integer("symmetry_number"),
        frequencies=tuple(frequency * unit for frequency in frequencies),
        degeneracies=tuple(map(int, degeneracies)),
        anharmonicity=_anharmonicity(section, unit, len(frequencies), linear),
    )


def _anharmonicity(
    state: Section, unit: float, modes: int, linear: bool
) -> Anharmonicity:
    if "anharmonic" not in state:
        return Anharmonicity()
    section = state.section("anharmonic")
    axes = "B" if linear else "ABC"
    distortions = ("D_J",) if linear else _WATSON_CONSTANTS
    numbers = range(1, min(modes, 9) + 1)
    section.allow(
        *(f"x{i}{j}" for i in numbers for j in numbers if i <= j),
        *(f"g{i}{i}" for i in numbers),
        *(f"alpha_{axis}{i}" for axis in axes for i in numbers),
        *(*distortions, "note", "source"),
    )

    def given(pattern: str) -> list[tuple[str, int, float]]:
        return [
            (found[1], int(found[2]) - 1, section.number(key) * unit)
            for key in section.values
            if (found := re.fullmatch(pattern, key))
        ]

    return Anharmonicity(
        x=tuple((int(i) - 1, j, value) for i, j, value in given(r"x(\d)(\d)")),
        g=tuple((i, value) for _, i, value in given(r"g(\d)(\d)")),
        alpha=tuple((axes.index(a), i, v) for a, i, v in given(r"alpha_(.)(\d)")),
        distortion=tuple(section.number(key, 0.0) * unit for key in distortions),
    )


def _energy_unit(section: Section) -> float:
    return LEVEL_SCALES[section.choice("unit", LEVEL_SCALES)]
