"""Species that are given by a curve: NASA polynomials, or a table of Q."""

from collections.abc import Callable, Sequence

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.library.records import Fit, Table
from shockeq.thermo.functions import Functions


def fit_functions(fit: Fit, T: Floats) -> Functions:
    """Return H/RT, S/R and Cp/R at 1 bar and T (K), with the fit's own zero of enthalpy."""
    return _of_rows(fit.coefficients[np.searchsorted(fit.joins[1:-1], T)], T)


def steps_at(fit: Fit, join: float) -> Functions:
    """Return by how much H/RT, S/R and Cp/R rise across a `join` (K) of a fit."""
    sides = fit_functions(fit, np.array([join, np.nextafter(join, np.inf)]))
    return Functions(*(above - below for below, above in sides))


class Fits:
    """The functions of several fits at 1 bar, each continued at constant Cp at its ends.

    An enthalpy is measured from that species' own at 0 K, or else at 298.15 K, so that
    the file's heat of formation can take the place of the fit's.
    """

    def __init__(self, fits: Sequence[Fit]) -> None:
        self._joins = np.array(sorted({T for fit in fits for T in fit.joins.tolist()}))
        ends = np.array([fit.joins[[0, -1]] for fit in fits]).ravel()
        outermost = np.vstack([fit.coefficients[[0, -1]] for fit in fits])
        beyond = constant_cp_rows(_of_rows(outermost, ends), ends)
        # Between two of all their joins, each fit is one polynomial.
        self._rows = np.empty((len(self._joins) + 1, len(fits), 9))
        tops = np.append(self._joins, np.inf)
        for index, fit in enumerate(fits):
            below, above = beyond[2 * index : 2 * index + 2]
            rows = np.vstack([below, fit.coefficients, above])
            self._rows[:, index] = rows[np.searchsorted(fit.joins, tops)]
        zeros = self(np.array([REFERENCE_TEMPERATURE])).h[:, 0] * REFERENCE_TEMPERATURE
        zeros -= [(fit.H298_minus_H0 or 0.0) / GAS_CONSTANT for fit in fits]
        self._rows[..., 7] -= zeros

    def __call__(self, T: Floats) -> Functions:
        """Return H/RT, S/R and Cp/R, species by temperature (K)."""
        stretch = np.searchsorted(self._joins, T)
        order = None
        if (stretch[1:] < stretch[:-1]).any():
            order = np.argsort(stretch, kind="stable")
            T, stretch = T[order], stretch[order]
        result = np.empty((3, self._rows.shape[1], len(T)))
        terms, ends = fit_terms(T), np.bincount(stretch).cumsum().tolist()
        for rows, start, end in zip(self._rows, [0, *ends], ends, strict=False):
            for values, its in zip(result, terms, strict=True) if end > start else ():
                part = slice(start, end)
                np.matmul(rows[:, : len(its)], its[:, part], out=values[:, part])
        if order is not None:
            result = result.take(order.argsort(), -1)
        return Functions(*result)


def constant_cp_rows(functions: Functions, T: Floats) -> Floats:
    """Return for each T (K) the coefficients of a constant Cp that has `functions` there."""
    h, s, cp = functions
    rows = np.zeros((len(T), 9))
    rows[:, [2, 7, 8]] = np.transpose([cp, (h - cp) * T, s - cp * np.log(T)])
    return rows


def _of_rows(rows: Floats, T: Floats) -> Functions:
    """Return the functions of one row of coefficients at each temperature."""
    return Functions(*((rows.T[: len(its)] * its).sum(axis=0) for its in fit_terms(T)))


def fit_terms(T: Floats) -> Functions:
    """Return what each coefficient (row) is multiplied by.

    McBride, Zehe and Gordon, NASA TP-2002-211556, Eqs. 1 to 3.
    """
    ln_T, r, one, T2 = np.log(T), 1 / T, np.ones_like(T), T * T
    r2, T3, T4 = r * r, T2 * T, T2 * T2
    return Functions(
        h=np.array([-r2, r * ln_T, one, T / 2, T2 / 3, T3 / 4, T4 / 5, r]),
        s=np.array([-r2 / 2, -r, ln_T, T, T2 / 2, T3 / 3, T4 / 4, 0 * T, one]),
        cp=np.array([r2, r, one, T, T2, T3, T4]),
    )


def table_functions(table: Table) -> Callable[[Floats], Functions]:
    """Return the internal functions of T (K), from a spline of ln Q in ln T."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    spline = CubicSpline(np.log(table.T), np.log(table.Q))
    return lambda T: Functions.from_ln_q(*(spline(np.log(T), n) for n in range(3)))
