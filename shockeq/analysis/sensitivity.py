"""How a composition answers to the data of its species: exactly, from the Jacobian."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, Integers, frozen
from shockeq.core.chunks import chunks
from shockeq.core.constants import GAS_CONSTANT
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, Failure
from shockeq.core.outcome import Outcome, outcome
from shockeq.core.quantities import checked
from shockeq.equilibrium.at_temperature import response_at
from shockeq.equilibrium.flags.major_species import MajorSpecies
from shockeq.equilibrium.gas import Gas, gases_at
from shockeq.equilibrium.physics import Physics
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Properties
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.library.mixtures.mixture import Mixture
from shockeq.library.names import name_among
from shockeq.library.records import Species


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sensitivity(Outcome):
    """What `sensitivity` returns. The last axis is for the species that is changed.

    Attributes:
        of: the species whose mole fraction x answers.
        species: the products.
        dlnx_dlnQ: the change of ln x with the logarithm of each one's Q.
        dlnx_dH0: the change of ln x with each one's heat of formation, mol/J.
    """

    of: str
    species: tuple[str, ...]
    dlnx_dlnQ: Floats
    dlnx_dH0: Floats


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Uncertainty(Outcome):
    """What `uncertainty` returns.

    Attributes:
        species: the products.
        relsigma: the uncertainty of each mole fraction over itself, on the last axis.
            It is NaN for a molecule whose own file states none.
        unknown: the products whose files state none, and whose share is thus missing.
    """

    species: tuple[str, ...]
    relsigma: Floats
    unknown: tuple[str, ...]


def sensitivity(
    mixture: Mixture,
    *,
    T: ArrayLike,
    p: ArrayLike,
    of: str,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Sensitivity:
    """Return how the mole fraction `of` one product answers to the data of each.

    T (K) and p (Pa) are held fixed, and broadcast. The rest is as in `equilibrate`.

    Raises:
        InputError: if `of` cannot be present, or a value is out of range.
    """
    physics = Physics.named(model, plasma, eos)
    shape, given, (gas,) = gases_at(physics, checked(T=T, p=p), mixture=mixture)
    count, products = len(given["T"]), gas.contents.products
    gases = [one for one in _possible(gas, count) if not one.condensed]
    if (name := name_among(of, gases)) is None:
        names = ", ".join(one.name for one in gases)
        raise InputError(f"of: {of} is not among the gases that can form, {names}")
    builder = StateBuilder(gas, products, count, given)
    by_ln_q = np.full((count, len(products)), np.nan)
    for points, _, there, by_g in _responses(
        gas, given, lambda s: np.eye(len(s)), builder
    ):
        species = there.thermo.species
        if name in (names_here := [one.name for one in species]):
            rows, columns = _places(species, products)
            by_ln_q[points] = 0.0
            by_ln_q[points[:, None], columns] = -by_g[rows, names_here.index(name)].T
        else:
            builder.failures[points] = Failure(Cause.BAD_INPUT, f"{name} cannot form")
    by_heat = -by_ln_q / (GAS_CONSTANT * given["T"][:, None])
    return Sensitivity(
        of=name,
        species=mixture.species,
        dlnx_dlnQ=frozen(by_ln_q, (*shape, len(mixture.species))),
        dlnx_dH0=frozen(by_heat, (*shape, len(mixture.species))),
        **outcome(builder.finish(given["T"].shape).flags, builder.failures, shape),
    )


def uncertainty(
    mixture: Mixture,
    *,
    T: ArrayLike,
    p: ArrayLike,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Uncertainty:
    """Return the error bars that the heats of formation put on the mole fractions.

    The errors are taken as independent, except that an atomic ion shares those of its
    atom and of the ions before it. Where a species that matters states no uncertainty,
    the flag "no-uncertainty" names it. T (K) and p (Pa) broadcast.

    Raises:
        InputError: for a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    shape, given, (gas,) = gases_at(physics, checked(T=T, p=p), mixture=mixture)
    count, products = len(given["T"]), gas.contents.products
    builder = StateBuilder(gas, products, count, given)
    relsigma = np.zeros((count, len(products)))
    unknown = [s for s in _possible(gas, count) if s.formation.uncertainty is None]
    for points, its, there, by_g in _responses(
        gas, given, _independent_errors, builder
    ):
        species = there.thermo.species
        rows, columns = _places(species, products)
        spread = np.sqrt((by_g**2).sum(axis=0))[rows] / (GAS_CONSTANT * there.T)
        relsigma[points[:, None], columns] = spread.T
        matters = MajorSpecies(its, species, there.x, there.Z).matters
        for row, one in enumerate(species):
            if one in unknown:
                builder.flag(f"no-uncertainty:{one.name}", points[matters(row)])
            if one in unknown and one.charge and "e-" in mixture.species:
                relsigma[points[matters(row)], mixture.species.index("e-")] = np.nan
    for one in unknown:
        relsigma[:, products.index(one)] = np.nan
    return Uncertainty(
        species=mixture.species,
        relsigma=frozen(relsigma, (*shape, len(mixture.species))),
        unknown=tuple(one.name for one in unknown),
        **outcome(builder.finish(given["T"].shape).flags, builder.failures, shape),
    )


def _possible(gas: Gas, count: int) -> list[Species]:
    """Return the products that can exist at any of so many points."""
    systems = [its.system for _, its in gas.groups(np.arange(count))]
    present = {one for system in systems for one in system.species}
    return [one for one in gas.contents.products if one in present]


def _places(
    species: Sequence[Species], products: Sequence[Species]
) -> tuple[list[int], list[int]]:
    """Return the rows of the solver's species that are products, and their places there."""
    rows = [row for row, one in enumerate(species) if one in products]
    return rows, [products.index(species[row]) for row in rows]


def _responses(
    gas: Gas,
    given: Mapping[str, Floats],
    changes_of: Callable[[Sequence[Species]], Floats],
    builder: StateBuilder,
) -> Iterator[tuple[Integers, Gas, Properties, Floats]]:
    """Yield some points, their gas and state, and d ln x for each change (row) of g."""
    for group, whole in gas.groups(np.arange(len(given["T"]))):
        changes = changes_of(whole.system.species)
        for part in chunks(len(group), changes.size // 8):
            points, its = group[part], whole.take(part)
            problem = Problem.of(its, given["T"][points], "p", given["p"][points])
            there, by_g = response_at(problem._replace(changes=[*changes[..., None]]))
            builder.add(points, there, its.system.failures(problem.T, "the state"))
            yield points, its, there, by_g


def _independent_errors(species: Sequence[Species]) -> Floats:
    """Return, for each source of error (row), what it adds to each heat of formation."""

    def depends_on(one: Species, other: Species) -> bool:
        same_element = one.is_atomic and other.is_atomic
        same_element &= one.composition == other.composition
        nearer = other.charge * one.charge >= 0 and abs(other.charge) < abs(one.charge)
        return same_element and nearer

    variances: dict[Species, float] = {}
    for one in sorted(species, key=lambda one: abs(one.charge)):
        shared = sum(v for other, v in variances.items() if depends_on(one, other))
        variances[one] = max((one.formation.uncertainty or 0.0) ** 2 - shared, 0.0)
    reach = [[s is one or depends_on(s, one) for s in species] for one in variances]
    return np.asarray(np.sqrt([*variances.values()])[:, None] * reach)
