"""The collision integrals at some points: tables by temperature, and screened charges."""

from functools import cache

import numpy as np

from shockeq.collisions.catalogue import theory_table
from shockeq.collisions.integrals import LN_NODES, SPACING
from shockeq.core.arrays import Floats, Integers
from shockeq.core.constants import AVOGADRO, BOLTZMANN, COULOMB

ANGSTROM = 1e-10  # m
_LONGEST_SCREENING = 1e40  # angstroms, for a gas that has no charges


class Conditions:
    """The temperature and the Debye length, on which the collision integrals depend.

    Attributes:
        nodes: the slice of the tables' temperatures that spans the points.
        weights: the weights of linear interpolation in ln T, node by point.
        rate: the factor that turns a pair's Q11 (square angstroms), times the root of its
            reduced molar mass (kg/mol), into 1 / (n D) in m s.
    """

    def __init__(self, T: Floats, charges: Floats) -> None:
        """Take T (K), and the elementary charges of either sign in a m^3."""
        place = np.maximum(np.log(T) - LN_NODES[0], 0) / SPACING
        self.nodes = slice(int(place.min()), int(place.max()) + 2)
        near = np.arange(self.nodes.start, self.nodes.stop)[:, None]
        self.weights = np.maximum(1 - np.abs(place - near), 0)
        kT = BOLTZMANN * T
        self.rate = 16 / 3 * np.pi * ANGSTROM**2 / np.sqrt(2 * np.pi * AVOGADRO * kT)
        self.kT = kT
        self._landau = COULOMB / kT / ANGSTROM  # e^2 / (4 pi eps0 k T), in angstroms
        # Debye's length for electrons and ions of one charge, as in Mutation++.
        squared = 4 * np.pi * self._landau * charges * ANGSTROM**3
        self._debye = 1 / np.sqrt(squared + _LONGEST_SCREENING**-2)

    def at(self, tables: Floats) -> Floats:
        """Interpolate tables, whose last axis runs over all the nodes, to the points."""
        return self.among_nodes(tables[..., self.nodes])

    def among_nodes(self, near: Floats) -> Floats:
        """Interpolate tables, whose last axis runs over `nodes` alone, to the points."""
        values: Floats = near.reshape(-1, near.shape[-1]) @ self.weights
        return values.reshape(*near.shape[:-1], len(self.kT))

    def coulomb(self, products: Integers, *names: str) -> Floats:
        """Return Coulomb integrals (square angstroms) by name, charge product and point.

        The table of the screened potential is that of Mason, Munn and Smith (1967).
        """
        nodes, table, slopes = _coulomb_table(names)
        closest = np.outer(np.abs(products), self._landau)
        reduced = np.log(self._debye / closest)
        # Above the table, integrals go as the Coulomb logarithm; below, their ratios stay.
        inside = np.maximum(reduced, nodes[0])
        cell = np.minimum(np.searchsorted(nodes, inside, "right"), len(nodes) - 1) - 1
        place = cell + (products[:, None] > 0) * (len(nodes) - 1)
        q = table.take(place, axis=1)
        q += slopes.take(place, axis=1) * (inside - nodes[cell])
        q *= closest**2 * np.exp(reduced - inside)
        return np.asarray(q)

    def coupling(self, products: Integers) -> Floats:
        """Return 1 / T*, the closest approach of two charges over the Debye length."""
        return np.outer(np.abs(products), self._landau / self._debye)


@cache
def _coulomb_table(names: tuple[str, ...]) -> tuple[Floats, Floats, Floats]:
    """Return ln T*, and in each cell the integrals times T*^2 with their slopes."""
    tables = []
    for sign in ("attractive", "repulsive"):
        q = {key: np.array(row) for key, row in theory_table("coulomb")[sign].items()}
        q["q12"], q["q23"] = q["Cstar"] * q["q11"], q["Estar"] * q["q22"]
        q["bq11"] = q["Bstar"] * q["q11"]
        q["q13"] = (5 * q["q12"] - q["bq11"]) / 4
        tables.append(np.array([q[name.lower()] for name in names]))
    nodes = np.log(q["Tstar"])
    slopes = np.hstack([np.diff(table) / np.diff(nodes) for table in tables])
    return nodes, np.hstack([table[:, :-1] for table in tables]), slopes
