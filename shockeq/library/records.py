"""What is known of a species. Energies are in J a particle, enthalpies in J/mol."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shockeq.core.arrays import Floats

Formula = tuple[Mapping[str, float], int]  # atoms by element, and the charge


@dataclass(frozen=True)
class Formation:
    """The heat of formation from the elements, at 0 K or at 298.15 K.

    For a feed with no fit, it is at the feed's own temperature, from the elements at 298.15 K.
    """

    enthalpy: float
    temperature: float
    uncertainty: float | None
    source: str


@dataclass(frozen=True)
class Density:
    """The density of a solid or a liquid, taken to be the same at every T and p."""

    value: float  # kg/m^3
    source: str


@dataclass(frozen=True, eq=False)
class Atom:
    """The levels of an atom, an atomic ion or the electron, lowest first."""

    energies: Floats
    degeneracies: Floats
    labels: tuple[tuple[str, ...], ...]  # configuration, term and J, as far as given
    ionization_energy: float | None
    source: str


@dataclass(frozen=True)
class DiatomicState:
    """An electronic state, in Herzberg's symbols. None stands for an unknown value."""

    label: str
    g: int
    Te: float | None  # the minimum of the well, above the ground state's
    T0: float | None  # in place of Te: its v = 0, above the ground state's
    Lambda: int
    multiplicity: int | None
    A: float | None
    we: float | None
    wexe: float | None
    weye: float | None
    weze: float | None
    Be: float | None
    alpha_e: float | None
    gamma_e: float | None
    De: float | None
    beta_e: float | None
    He: float | None
    spin_splittings: tuple[float, float] | None  # F1 - F2 and F3 - F2 of a 3-Sigma
    odd_terms: tuple[float, float] | None  # of (J + 1/2) and its cube, in a 2-Pi
    limit: float | None  # where it dissociates, above the ground state's v = 0
    even_odd_weights: tuple[float, float] | None  # nuclear spin, by rotational level


@dataclass(frozen=True, eq=False)
class Diatomic:
    """The electronic states of a diatomic molecule, the ground state first."""

    states: tuple[DiatomicState, ...]
    symmetry_number: int
    dissociation_energy: float
    ionization_energy: float | None
    source: str


@dataclass(frozen=True)
class Anharmonicity:
    """Departures from rigid rotation and harmonic vibration. Modes count from 0."""

    x: tuple[tuple[int, int, float], ...] = ()
    g: tuple[tuple[int, float], ...] = ()
    alpha: tuple[tuple[int, int, float], ...] = ()  # axis, mode, value
    distortion: tuple[float, ...] = ()  # D_J, or Watson's five quartic constants


@dataclass(frozen=True)
class Rotor:
    """The rotational constants (B, or A, B and C) and fundamentals of one shape."""

    constants: tuple[float, ...]
    symmetry_number: int
    frequencies: tuple[float, ...]
    degeneracies: tuple[int, ...]
    anharmonicity: Anharmonicity


@dataclass(frozen=True)
class PolyatomicState:
    """An electronic state, whose lowest level lies T0 above the ground state's."""

    label: str
    T0: float
    g: int
    rotor: Rotor


@dataclass(frozen=True)
class Polyatomic:
    """The electronic states of a polyatomic molecule, trusted up to T_max (K)."""

    states: tuple[PolyatomicState, ...]
    T_max: float
    source: str


@dataclass(frozen=True, eq=False)
class Fit:
    """NASA 9-coefficient polynomials at 1 bar, one row between each two joins (K)."""

    joins: Floats
    coefficients: Floats
    H298_minus_H0: float | None
    source: str


@dataclass(frozen=True, eq=False)
class Table:
    """The internal partition function at rising temperatures (K)."""

    T: Floats
    Q: Floats
    source: str


@dataclass(frozen=True, eq=False, repr=False)
class Species:
    """A species, as its file defines it."""

    name: str
    composition: tuple[tuple[str, float], ...]  # whole numbers, in a gas
    molar_mass: float  # kg/mol
    formation: Formation
    path: str
    description: str = ""
    charge: int = 0
    structure: Atom | Diatomic | Polyatomic | None = None
    curve: Fit | Table | None = None
    rotations: int | None = None  # its axes of rotation: 0, 2 or 3, if that is known
    poor: str | None = None  # why the data are poor
    feed_only: bool = (
        False  # left out of the default products, unless it is in the feed
    )
    aliases: tuple[str, ...] = ()  # the names that mechanisms and people give it
    condensed: bool = False  # a pure solid or liquid
    density: Density | None = None  # every solid and liquid has one, and no gas has
    # Of a bundled file's bytes. A copy that `replace` makes does not inherit it.
    fingerprint: str = field(default="", init=False)

    @property
    def elements(self) -> frozenset[str]:
        """The symbols of the species' elements."""
        return frozenset(symbol for symbol, _ in self.composition)

    @property
    def atoms(self) -> int:
        """The number of atoms in the formula."""
        return round(sum(count for _, count in self.composition))

    @property
    def is_atomic(self) -> bool:
        """Whether the species is a free atom or an atomic ion."""
        return self.atoms == 1 and not self.condensed

    @property
    def cp_without_vibration(self) -> float:
        """Cp / R of translation and rotation alone. An unknown shape counts as bent."""
        return 2.5 + (3 if self.rotations is None else self.rotations) / 2

    @property
    def molar_volume(self) -> float:
        """The volume (m^3/mol) of a solid or a liquid. It is 0 for a gas."""
        return self.molar_mass / self.density.value if self.density else 0.0

    @property
    def own_temperature(self) -> float | None:
        """The one temperature (K) at which a feed with no heat capacity is known."""
        curve = self.curve
        known = isinstance(curve, Fit) and curve.joins[0] == curve.joins[-1]
        return self.formation.temperature if known else None

    @property
    def best_data(self) -> Atom | Diatomic | Polyatomic | Fit | Table:
        """The data that the `best` model uses: the curve if there is one, else the levels."""
        data = self.curve or self.structure
        assert data is not None
        return data

    def __repr__(self) -> str:
        return f"<species {self.name}>"
