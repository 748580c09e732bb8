"""NASA 9-coefficient polynomials fitted to our thermodynamics, and their errors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shockeq import __version__
from shockeq.core.arrays import Floats
from shockeq.core.constants import GAS_CONSTANT, REFERENCE_TEMPERATURE
from shockeq.exchange.pressures import in_words
from shockeq.library.records import Fit, Species
from shockeq.thermo.best import covered_range
from shockeq.thermo.curves import constant_cp_rows, fit_functions, fit_terms
from shockeq.thermo.functions import Functions
from shockeq.thermo.models import data_flags, treatment
from shockeq.thermo.standard_state import StandardState

GLENN_JOINS = (1000.0, 6000.0, 20000.0)  # K, where NASA Glenn's intervals end

# An interval is halved until it is this good, if the format leaves the joins free.
CP_GOAL = 1e-3  # relative
ENERGY_GOAL = 1e-4  # in H/RT, S/R and G/RT
_MOST_INTERVALS = 16

_CHECKS = 129  # an interval, for the error
_NODES = 32  # an interval, for the fit
# G sets the composition, so it counts most. Cp is weighed by its relative error.
_H_WEIGHT, _G_WEIGHT = 5.0, 30.0
# Large terms that cancel would not survive rounding, so their size has a small cost.
_DAMPING = 1e-7
# The power of T that each coefficient multiplies in Cp/R, and then in H/RT and S/R.
_POWERS = np.array([-2, -1, 0, 1, 2, 3, 4, -1, 0])

_ExactFunctions = Callable[[Floats], Functions]


class FitErrors(NamedTuple):
    """The largest errors of a fit: relative in Cp, absolute in H/RT, S/R and G/RT."""

    cp: float
    h: float
    s: float
    g: float

    def __str__(self) -> str:
        cp, h, s, g = self
        return f"Cp {100 * cp:.2g} %, H/RT {h:.1e}, S/R {s:.1e}, G/RT {g:.1e}"


@dataclass(frozen=True, eq=False)
class FittedSpecies:
    """A species with its fit, whose enthalpy includes the heat of formation.

    Attributes:
        enthalpy: H(298.15 K) in J/mol, which is the heat of formation there.
        errors: the errors of the coefficients as they are written, rounding included.
        caveats: where the data behind the fit are poor or extrapolated.
    """

    species: Species
    fit: Fit
    enthalpy: float
    errors: FitErrors
    caveats: tuple[str, ...]

    @property
    def formula(self) -> list[tuple[str, float]]:
        """The species' elements, and last its surplus of electrons as the element E."""
        charge = self.species.charge
        return [*self.species.composition, *([("E", -charge)] if charge else [])]

    @property
    def remarks(self) -> list[str]:
        """The species' sources, fit error and caveats, as sentences for a file."""
        return [
            f"Data: {self.fit.source or 'not given'}",
            f"Heat of formation: {self.species.formation.source or 'not given'}",
            f"Largest fit error: {self.errors}",
            *(f"Caution: {caveat}" for caveat in self.caveats),
        ]


def fit_species(
    species: Sequence[Species],
    model: str,
    joins: list[float],
    refine: bool,
    digits: int,
) -> list[FittedSpecies]:
    """Return fits at 1 bar, from the first of `joins` (K) to the last.

    The gases come first. A solid or a liquid keeps its own polynomials.

    Args:
        model: how the partition functions of the `species` are computed.
        joins: the ends of the intervals, rising.
        refine: whether a species may have more joins, where it needs them.
        digits: the significant digits that the coefficients will be written with.

    Raises:
        InputError: if the species cannot be put on one scale of enthalpy.
    """
    StandardState(species, model)  # they must agree on the zero of enthalpy
    fits = []
    formulas: dict[object, list[Species]] = {}
    for one in species:
        if one.condensed:
            formulas.setdefault(frozenset(one.composition), []).append(one)
        else:
            fits.append(_new_fit(one, model, joins, refine, digits))
    for phases in formulas.values():
        coldest, *others = sorted(phases, key=covered_range)
        fits.append(_copied_fit(coldest, model, digits, joins[0]))
        fits += [_copied_fit(one, model, digits, np.inf) for one in others]
    return fits


def _copied_fit(phase: Species, model: str, digits: int, low: float) -> FittedSpecies:
    """Return a phase's own polynomials, moved to the heat of formation of its file.

    Data that start at room temperature go on down to `low` (K) at constant Cp, as ours do.
    Otherwise CEA would find iron to be a vapour at 298.15 K.
    """
    own = phase.best_data
    assert isinstance(own, Fit)
    first = own.joins[:1]
    if max(low + 1, 298) < first[0] <= 300 and not phase.feed_only:
        below = constant_cp_rows(fit_functions(own, first), first)
        rows = np.concatenate([below, own.coefficients])
        own = replace(own, joins=np.append(low, own.joins), coefficients=rows)
    caveats = _caveats(phase, model, own)
    if phase.own_temperature:
        exact = FitErrors(0.0, 0.0, 0.0, 0.0)
        bare = replace(own, coefficients=own.coefficients[:0])
        return FittedSpecies(phase, bare, phase.formation.enthalpy, exact, caveats)
    state = StandardState([phase], model)
    T = np.array([own.joins[0], REFERENCE_TEMPERATURE])
    start, enthalpy = state(T).h[0] * T
    moved = own.coefficients.copy()
    moved[:, 7] += start - fit_functions(own, T[:1]).h[0] * T[0]  # b1, in H/R
    fit = replace(own, coefficients=_rounded(moved, digits))
    errors = _errors(_only_row(state), fit.joins, fit.coefficients)
    largest = FitErrors(*errors.max(axis=0).tolist())
    return FittedSpecies(phase, fit, enthalpy * GAS_CONSTANT, largest, caveats)


def _new_fit(
    species: Species, model: str, given: Sequence[float], refine: bool, digits: int
) -> FittedSpecies:
    """Return a gas's fit between the `given` joins (K), and more joins if it may `refine`."""
    state = StandardState([species], model)
    exact_at, how = _only_row(state), treatment(species, model)
    joins = np.array(given, dtype=float)
    if refine:
        # Cp has a corner where the data end, which no polynomial follows.
        ends = [round(T, 2) for T in (how.low, how.high) if joins[0] < T < joins[-1]]
        joins = np.union1d(joins, ends)
    while True:
        coefficients = _rounded(fit_polynomials(exact_at, joins), digits)
        errors = _errors(exact_at, joins, coefficients)
        if not refine or len(finer := _refined(joins, errors)) == len(joins):
            break
        joins = finer

    T = REFERENCE_TEMPERATURE
    enthalpy = float(exact_at(np.array([T])).h[0]) * GAS_CONSTANT * T
    data = (species.structure if how.factors else None) or species.best_data
    H298_minus_H0: float | None = enthalpy - float(state.zeros[0, 0]) * GAS_CONSTANT
    if isinstance(data, Fit):
        H298_minus_H0 = data.H298_minus_H0
    fit = Fit(joins, coefficients, H298_minus_H0, data.source)
    largest = FitErrors(*errors.max(axis=0).tolist())
    return FittedSpecies(species, fit, enthalpy, largest, _caveats(species, model, fit))


def fit_polynomials(exact_at: _ExactFunctions, joins: Floats) -> Floats:
    """Return a1 to a7, b1 and b2 of each interval between `joins` (K).

    Cp, H and S are fitted together by least squares, and held continuous at the joins.
    H and S are held exact at 298.15 K, if the range takes that in or starts by 300 K.
    The form is that of McBride, Zehe and Gordon, NASA TP-2002-211556, Eqs. 1 to 3.
    """
    count = len(joins) - 1
    anchored = joins[0] <= 300 and joins[-1] >= REFERENCE_TEMPERATURE
    anchor = np.array([REFERENCE_TEMPERATURE if anchored else joins[0]])
    # Chebyshev's nodes bring least squares close to the least largest error.
    shares = (1 - np.cos(np.linspace(0, np.pi, _NODES))) / 2
    T = _temperatures_within(joins, shares).ravel()
    values = np.array(exact_at(np.append(T, anchor)))

    # Only the departure from constant Cp is fitted, so no heat of formation is in it.
    base = constant_cp_rows(Functions(*values[:, -1:]), anchor)[0]
    departure = values[:, :-1] - _terms(T) @ base
    if np.abs(departure).max() < 1e-9:
        return np.tile(base, (count, 1))

    scales = np.sqrt(joins[:-1] * joins[1:])[:, None] ** -_POWERS

    def rows(T: Floats, pieces: Floats) -> Floats:
        """Return H/RT, S/R and Cp/R by T by unknown, each of which is of order one."""
        chosen = np.arange(count) == pieces[:, None]
        terms = _terms(T)[:, :, None, :] * scales * chosen[:, :, None]
        return np.asarray(terms.reshape(3, len(T), 9 * count))

    def weighed(functions: Floats) -> Floats:
        h, s, cp = functions
        relative = cp / values[2, :-1, None]
        return np.concatenate([relative, _H_WEIGHT * h, _G_WEIGHT * (h - s)])

    pieces, inner = np.arange(count, dtype=float), joins[1:-1]
    held = [*(rows(inner, pieces[:-1]) - rows(inner, pieces[1:]))]
    if anchored:
        held += [*rows(anchor, pieces[np.searchsorted(inner, anchor)])[:2]]
    unknowns = _constrained_least_squares(
        weighed(rows(T, np.repeat(pieces, _NODES))),
        weighed(departure[:, :, None])[:, 0],
        np.concatenate(held),
    )
    return np.asarray(base + unknowns.reshape(count, 9) * scales)


def _constrained_least_squares(design: Floats, target: Floats, held: Floats) -> Floats:
    """Return the x with held @ x = 0 that brings design @ x nearest to target."""
    free = np.linalg.qr(held.T, mode="complete")[0][:, len(held) :]
    size = free.shape[1]
    damped = np.concatenate([design @ free, _DAMPING * np.eye(size)])
    amounts = np.linalg.lstsq(damped, np.append(target, np.zeros(size)), rcond=None)[0]
    return np.asarray(free @ amounts)


def _terms(T: Floats) -> Floats:
    """Return H/RT, S/R and Cp/R by T (K) by coefficient, with that coefficient 1."""
    return np.array([np.pad(a.T, [(0, 0), (0, 9 - len(a))]) for a in fit_terms(T)])


def _temperatures_within(joins: Floats, shares: Floats) -> Floats:
    """Return temperatures (K) by interval and share, a share being of the span in ln T."""
    low, high = joins[:-1, None], joins[1:, None]
    return np.asarray(np.clip(low * (high / low) ** shares, low, high))


def _only_row(state: StandardState) -> _ExactFunctions:
    """Return the functions of T (K) of the one species of `state`."""
    return lambda T: Functions(*(values[0] for values in state(T)))


def _rounded(coefficients: Floats, digits: int) -> Floats:
    return np.array([[float(f"{a:.{digits}g}") for a in row] for row in coefficients])


def _errors(exact_at: _ExactFunctions, joins: Floats, coefficients: Floats) -> Floats:
    """Return the largest errors, interval by the fields of FitErrors."""
    T = _temperatures_within(joins, np.linspace(0, 1, _CHECKS))
    exact = np.array(exact_at(T.ravel())).reshape(3, *T.shape)
    fitted = fit_functions(Fit(joins, coefficients, None, ""), T.ravel())
    h, s, cp = np.array(fitted).reshape(exact.shape) - exact
    return np.asarray(np.abs([cp / exact[2], h, s, h - s]).max(axis=2).T)


def _refined(joins: Floats, errors: Floats) -> Floats:
    """Return `joins`, with the worst intervals halved unless they meet the goals."""
    excess = np.maximum(errors[:, 0] / CP_GOAL, errors[:, 1:].max(axis=1) / ENERGY_GOAL)
    # A step in the data, as between a source's own polynomials, is not chased for ever.
    excess[joins[1:] < 1.3 * joins[:-1]] = 0
    # Continuity spreads an error to the neighbours, which may need nothing themselves.
    worst = [i for i in np.argsort(-excess) if excess[i] > max(1, excess.max() / 3)]
    middles = [float(f"{np.sqrt(a * b):.2g}") for a, b in pairwise(joins)]
    room = _MOST_INTERVALS - len(middles)
    return np.union1d(joins, [middles[i] for i in worst[:room]])


def _caveats(species: Species, model: str, fit: Fit) -> tuple[str, ...]:
    """Return what the flags say of a species at the ends of its fit."""
    how, ends = treatment(species, model), fit.joins[[0, -1]]
    caveats = []
    for flag, raised in data_flags(species, model, ends):
        if flag.startswith("poor-data"):
            caveats.append(f"poor data: {species.poor}")
            continue
        if raised[0] and ends[0] < how.low:
            caveats.append(f"extrapolated at constant Cp below {how.low:g} K")
        if raised[1] and ends[1] > how.high:
            caveats.append(f"extrapolated at constant Cp above {how.high:.0f} K")
    return tuple(caveats)


def span(fits: Sequence[FittedSpecies]) -> tuple[float, float]:
    """Return the range (K) of the gases' fits, or of the phases' if there is no gas."""
    chosen = [one for one in fits if not one.species.condensed] or fits
    joins = np.concatenate([one.fit.joins for one in chosen])
    return float(joins.min()), float(joins.max())


def preamble(fits: Sequence[FittedSpecies], model: str, p0: str) -> list[str]:
    """Return the sentences with which a file of `fits` begins."""
    low, high = span(fits)
    phases = "Solids and liquids keep their own polynomials and joins."
    return [
        f"NASA 9-coefficient fits from {low:g} to {high:g} K, written by shockeq "
        f"{__version__} with the model {model}.",
        f"Ideal gases at a standard pressure of {in_words(p0)}.",
        "Enthalpy is zero for the elements' reference states at 298.15 K.",
        "Cp, H and S are continuous at the joins.",
        *[phases] * any(one.species.condensed for one in fits),
        "A fit error is the largest departure from shockeq's own functions in that "
        "range. It is not the uncertainty of the data.",
    ]
