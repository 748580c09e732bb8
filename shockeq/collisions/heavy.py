"""What atoms, molecules and ions carry: the first approximation of Chapman and Enskog.

The brackets are those of Magin and Degrez, Phys. Rev. E 70, 046412 (2004). Here they are
divided by x_i x_j, so that a trace has a large diagonal, and does not make them singular.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shockeq.collisions.conditions import Conditions
from shockeq.collisions.gas import Sample
from shockeq.collisions.integrals import Integrals
from shockeq.core.arrays import Floats
from shockeq.library.records import Species

# Where the elements depend on each other, as in pure water, this stands for their pivot.
_RIDGE = 1e-12
_COUPLED = 0.05  # the error that is due to each of two ions, for a unit of 1 / T*


class Brackets(NamedTuple):
    """Sums of collision integrals, species by species by point, in units of the `rate`.

    Attributes:
        friction: 1 / (n D) of the pair.
        viscous, thermal: the off-diagonal brackets of viscosity and of conductivity.
        viscous_drag, thermal_drag: what the second species adds to the first one's diagonal.
        error: the friction, times the relative error that is due to the first species.
    """

    friction: Floats
    viscous: Floats
    viscous_drag: Floats
    thermal: Floats
    thermal_drag: Floats
    error: Floats


def brackets(
    integrals: Integrals, species: tuple[Species, ...], conditions: Conditions
) -> Brackets:
    """Return the brackets of some heavy species, of which the ions come last."""
    factors = _factors(species)
    at_nodes = factors @ _tables(integrals, species, conditions.nodes)
    values = conditions.among_nodes(np.moveaxis(at_nodes, 2, 0))
    if charges := [one.charge for one in species if one.charge]:
        products, kinds = np.unique(np.outer(charges, charges), return_inverse=True)
        Q = conditions.coulomb(products, "Q11", "Q22", "BQ11", "Q11")
        # Collisions cease to be of two at a time as T* falls to 1.
        Q[3] *= _COUPLED * np.clip(conditions.coupling(products) - 0.5, 0, 10)
        ions, kinds = slice(-len(charges), None), kinds.reshape(len(charges), -1)
        block = np.moveaxis(values, 0, 2)[ions, ions]
        np.matmul(factors[ions, ions], Q.swapaxes(0, 1)[kinds], out=block)
    return Brackets(*values)


def _tables(integrals: Integrals, species: tuple[Species, ...], nodes: slice) -> Floats:
    """Return Q11, Q22, B* Q11 and the error times Q11, by pair. Two charges have none."""
    pairs = np.zeros((len(species), len(species), 5, nodes.stop - nodes.start))
    for i, a in enumerate(species):
        for j, b in enumerate(species[: i + 1]):
            if not (a.charge and b.charge):
                pairs[i, j] = integrals.pair(a, b)[:, nodes]
    below = np.tri(len(species), dtype=bool)[..., None, None]
    tables = np.where(below, pairs[:, :, :4], pairs[:, :, [0, 1, 2, 4]].swapaxes(0, 1))
    tables[:, :, 3] *= tables[:, :, 0]
    return tables


@lru_cache(maxsize=4)
def _factors(species: tuple[Species, ...]) -> Floats:
    """Return the factors that turn the four rows of `_tables` into the Brackets, by pair."""
    masses = [one.molar_mass for one in species]
    m, n = np.meshgrid(masses, masses, indexing="ij")
    one, total, zero = np.ones_like(m), m + n, np.zeros_like(m)
    thermal = 1 / (25 * total**2)
    factors = np.array(
        [
            [one, zero, zero, zero],
            [-2 / total, 1.2 / total, zero, zero],
            [2 / total, 1.2 * n / m / total, zero, zero],
            np.multiply.outer([-55, 16, 12, 0], thermal * m * n),
            thermal * [30 * m**2 + 25 * n**2, 16 * m * n, -12 * n**2, zero],
            [zero, zero, zero, one],
        ]
    )
    factors = np.moveaxis(factors * np.sqrt(m * n / total), (0, 1), (2, 3))
    return np.ascontiguousarray(factors)


def summed(bracket: Floats, x: Floats) -> Floats:
    """Return the sum of a bracket over each species' partners, by their mole fractions."""
    return np.asarray(np.einsum("ijp,jp->ip", bracket, x))


def first_approximation(
    bracket: Floats, drag: Floats, x: Floats
) -> tuple[Floats, Floats]:
    """Return x G^-1 x for a matrix G of brackets, and roughly each species' share in it."""
    size, own = len(x), summed(drag, x) / x
    matrix = np.empty((size + 1, *x.shape))
    matrix[:size], matrix[size] = bracket, 1.0
    np.einsum("iip->ip", matrix[:size])[:] += own
    y, parts = factorize(matrix)[size], 1 / own
    return np.einsum("ip,ip->p", y, y), parts / parts.sum(axis=0)


def reaction(gas: Sample, friction: Floats, mobility: Floats) -> tuple[Floats, Floats]:
    """Return the heat that diffusion carries, over k, and the species' drifts with it.

    This is Butler and Brokaw's conductivity: no element moves, and no charge. It needs no
    list of reactions as the least of (h - A c) R^-1 (h - A c) over the elements' potentials
    c. A holds the formulas, R is Stefan and Maxwell's matrix, and h is H / RT. The
    electrons' `mobility` is their mole fraction over their friction.
    """
    species, x = gas.species, gas.faded
    size, formulas = len(x), _formulas(species)
    drag = summed(friction, x)
    matrix = np.empty((size + len(formulas) + 1, *x.shape))
    # R is singular for a common drift. The atoms have none, so a term in it does no harm.
    atoms = np.array([one.atoms for one in species], dtype=float)
    stiffness = np.einsum("ip,ip->p", drag, x) / (atoms @ x) ** 2
    np.multiply(np.outer(atoms, atoms)[..., None], stiffness, out=matrix[:size])
    matrix[:size] -= friction
    np.einsum("iip->ip", matrix[:size])[:] += drag / x
    matrix[size:-1], matrix[-1] = formulas[..., None], gas.h
    reduced = factorize(matrix)[size:]

    normal = np.einsum("aip,bip->abp", reduced, reduced[:-1])
    has_ions = any(one.charge for one in species)
    if has_ions:
        normal[-2, -1] += mobility
        normal[-1, -1] -= mobility * gas.h_e
    np.einsum("aap->ap", normal[:-1])[:] *= 1 + _RIDGE
    potentials = back_substituted(factorize(normal), normal[-1])
    rest = reduced[-1] - np.einsum("aip,ap->ip", reduced[:-1], potentials)
    heat = np.einsum("ip,ip->p", rest, rest)
    if has_ions:
        heat += mobility * (gas.h_e + potentials[-1]) ** 2
    return heat, back_substituted(matrix, rest) / x


@lru_cache(maxsize=8)
def _formulas(species: tuple[Species, ...]) -> Floats:
    """Return each element's atoms by species, and last their charges if they have any."""
    symbols = sorted({symbol for one in species for symbol in one.elements})
    rows = [[dict(one.composition).get(s, 0) for one in species] for s in symbols]
    charges = [one.charge for one in species]
    return np.array([*rows, *[charges] * any(charges)], dtype=float)


def factorize(matrix: Floats) -> Floats:
    """Overwrite the lower triangle of a matrix with Cholesky's L, at each point (last axis).

    Any further rows, below the square, are right sides b. They become L^-1 b.
    """
    for k in range(matrix.shape[1]):
        column = matrix[k:, k]
        if k:
            column -= np.einsum("ijp,jp->ip", matrix[k:, :k], matrix[k, :k])
        column /= np.sqrt(column[0])
    return matrix


def back_substituted(factors: Floats, y: Floats) -> Floats:
    """Return L^-T y at each point, for the L that `factorize` left in `factors`."""
    size, x = len(y), y.copy()
    for k in reversed(range(size)):
        x[k] -= np.einsum("ip,ip->p", factors[k + 1 : size, k], x[k + 1 :])
        x[k] /= factors[k, k]
    return x
