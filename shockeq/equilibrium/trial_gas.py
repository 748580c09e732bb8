"""An ideal gas whose g include the residual terms at trial mean fields, and its slopes.

Its unknowns are those fields, and ln of its scale of pressure over the ideal gas's.

All slopes come from one matrix. If the solver's response to a change a of g is r_a, then
a second change b moves the sum of a over the species by -Q_ab for each mole of gas:

    Q_ab = <r_a r_b> - w_a <r_b> - w_b <r_a>,   over the gases alone,

where w is the response of u. Of all responses that keep the balances, the true one makes Q
stationary. So the error of Q is the square of the solver's.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.chunks import taken
from shockeq.core.constants import GAS_CONSTANT, NOTHING, STANDARD_PRESSURE
from shockeq.equilibrium.nonideal.residual import (
    NO_FORCES,
    Alpha,
    Change,
    MeanFields,
    PhaseVolumes,
)
from shockeq.equilibrium.phases import block_potentials
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Isochoric, Properties, mean
from shockeq.equilibrium.solver.elimination import solve_linear
from shockeq.equilibrium.solver.schedule import CLOSE, EXACT, Tolerance
from shockeq.equilibrium.solver.solution import Guess

_LONGEST_STEP = 0.7
_LN_STANDARD = np.log(STANDARD_PRESSURE)
_ROUNDING = 1e-6  # of d ln p / d ln rho, which is 0 while a liquid boils


class _Slopes(NamedTuple):
    """The slopes of a trial in each field, in ln of its scale, in ln T, and in any others.

    Those of H are over R T of the gas.
    """

    mismatch: Floats
    ln_p: Floats
    ln_V: Floats
    H: Floats

    def isochoric(self, volume: Floats | float) -> Isochoric:
        """Return the slopes of a gas whose fields follow its state, given its p V / R T.

        Where fields that are nudged would run away, they are NaN.
        """
        p, V, H = self[1:]
        if len(self.mismatch):
            # Eliminating the fields, one by one, leaves the slopes in the scale and in T.
            rows, determinant = (
                np.vstack([self.mismatch, np.broadcast_arrays(p, V, H)]),
                1.0,
            )
            for _ in self.mismatch:
                determinant = determinant * rows[0, 0]
                rows = rows[1:, 1:] - rows[1:, :1] * (rows[0, 1:] / rows[0, 0])
            p, V, H = np.where(determinant > 0, rows, np.nan)
        by_density = -p[0] / V[0]
        by_T = p[1] + by_density * V[1]
        # T dS = dH - V dp, and dS / dV at a fixed T is dp / dT at a fixed V.
        return Isochoric(H[1] / volume - p[1] - by_T * V[1], by_T, by_density)


class TrialGas:
    """The ideal gas that stands for the real one, at trial fields and a trial scale.

    Attributes:
        x: the moles of each species in a mole of gas.
        nkT: that of the gas, Pa. At a given pressure it is the scale.
        no_gas: where all is solid or liquid. x is then that of the vapours over those.
    """

    def __init__(
        self,
        problem: Problem,
        near: Guess | None = None,
        rough: float = 0.0,
        terms: Sequence[MeanFields] = (),
    ) -> None:
        """Take the terms at the fields of `near`. With none, this is the ideal gas."""
        gas, T, held, _, standard, others = self.problem = problem
        system, self._terms, scale = gas.system, terms, problem.scale
        self._unknowns = near.unknowns if near and terms else None
        if self._unknowns is not None:
            scale = scale * np.exp(self._unknowns[-1])
        self._ln_scale = np.log(scale)
        self._g, self._enthalpies = standard.h - standard.s, standard.h
        self._g[: system.gases] += self._ln_scale - _LN_STANDARD
        for term in terms:
            self._g += term.potentials
            if term.enthalpies is not None:
                self._enthalpies = self._enthalpies + term.enthalpies
        slopes = [slope for term in terms for slope in term.potential_slopes]
        self._fields = len(slopes)
        self._changes = changes = [self._enthalpies, system.gaseous, *slopes, *others]
        tolerance = Tolerance(EXACT if others else CLOSE, rough)
        self.solution = system.solve(
            gas.feed, T, self._g, changes, held == "rho", near, tolerance
        )
        self.x, self._Z, self.nkT = (
            self.solution.x,
            np.exp(-self.solution.ln_terms[-1]),
            scale,
        )
        if held == "rho":  # the terms are partial pressures over the scale
            self._Z *= np.add.reduce(self.x[: system.gases])
            self.x, self.nkT = self.x * (1 / self._Z), scale * self._Z
        self.no_gas = self._Z < NOTHING
        self._excesses = [term.excess(self.x, np.log(self.nkT)) for term in terms]
        self._compressibility = sum(
            (one.pressure for one in self._excesses), np.ones(1)
        )
        self._phases = next((t for t in terms if isinstance(t, PhaseVolumes)), None)
        # p V / R T of a mole of gas with its phases, and R T of a kg.
        self._volume = self._compressibility + (
            self._phases.volume if self._phases else 0
        )
        self._RT = GAS_CONSTANT / gas.molar_mass * self._Z * T
        self._p = self.nkT * self._compressibility
        self._rho = self._p / (self._RT * self._volume)

    @cached_property
    def error(self) -> Floats:
        """How far the fields, and p or rho, are from what they should be."""
        return self._size(self._misses)

    def guess(
        self, kept: Booleans, amounts: Floats | None = None, every_row: bool = False
    ) -> Guess:
        """Return the start that Newton's step gives some points.

        Args:
            amounts: by how much 1 / T rises over itself there, and ln of the ideal scale.
            every_row: whether all the species are wanted, and not only the components.
        """
        if amounts is None:
            amounts = np.zeros((2, np.count_nonzero(kept)))
        if self._unknowns is None:
            return self.solution.guess(kept, amounts, every_row)
        points = np.flatnonzero(kept)
        step, by_T, by_value = taken(self._moves, points)
        d_ln_T, d_ln_value = -amounts[0], amounts[1]
        if self.problem.held == "rho":
            d_ln_value = d_ln_value - d_ln_T
        step = step + by_T * d_ln_T + by_value * d_ln_value
        moves = np.vstack([amounts[0], step[-1], step[:-1]])
        step[-1] -= amounts[1]
        near = self.solution.guess(kept, moves, every_row)
        return near._replace(unknowns=taken(self._unknowns, points) + step)

    @cached_property
    def _misses(self) -> Floats:
        """How far each equation is from 0. The last is that of p or rho."""
        _, _, held, value, *_ = self.problem
        last = np.log((self._rho if held == "rho" else self._p) / value)
        misses = np.vstack([*(one.mismatch for one in self._excesses), last])
        if self._phases:  # they feel the pressure of all the terms
            misses[-2] -= np.log(self._compressibility)
        return misses

    @cached_property
    def _moves(self) -> Floats:
        """Newton's step in the unknowns, and their slopes in ln T and ln of p or rho."""
        slopes, count = self._shifting, self._fields + 1
        own = -slopes.ln_V if self.problem.held == "rho" else slopes.ln_p
        rows = np.vstack([slopes.mismatch, np.broadcast_to(own, slopes.H.shape)[None]])
        right = np.zeros((count, 3, len(self._p)))
        right[:, 0], right[:, 1], right[-1, 2] = -self._misses, -rows[:, count], 1.0
        # A negative pivot means an unstable trial, which is best left by a long step.
        moves = solve_linear(rows[:, :count], right, mirror=False).swapaxes(0, 1)
        moves[0] *= _LONGEST_STEP / np.maximum(self._size(moves[0]), _LONGEST_STEP)
        return moves

    def _size(self, changes: Floats) -> Floats:
        """Return the size of some changes of the unknowns (rows)."""
        size, row = np.abs(changes[-1]), 0
        for term in self._terms:
            own = changes[row : (row := row + len(term.potential_slopes))]
            size = np.maximum(size, np.abs(term.weighted(own)).max(axis=0))
        return np.asarray(size)

    def response(self) -> Floats:
        """Return d ln x of each species for each further change of g, at a given pressure."""
        response, fields = self.solution.response[:, :-1], self._fields
        if not fields:
            return response[2:]
        slopes = self._shifting
        rows = np.vstack([slopes.mismatch, slopes.ln_p[None]])
        moves = solve_linear(
            rows[:, : fields + 1], -rows[:, fields + 2 :], mirror=False
        )
        by_unknown = response[[*range(2, fields + 2), 1]]
        return np.asarray(
            response[fields + 2 :] + np.einsum("kip,kcp->cip", by_unknown, moves)
        )

    @cached_property
    def isochoric(self) -> Isochoric:
        """The slopes of the gas in equilibrium."""
        return self._shifting.isochoric(self._volume)

    @property
    def density(self) -> Floats:
        """That of the gas with its phases, kg/m^3."""
        return np.asarray(self._rho)

    def properties(self) -> Properties:
        """Return the state. Where it is not stable, it is unsolved."""
        gas, T, held, value, standard, _ = self.problem
        x, ln_x, system = self.x, self.solution.ln_terms[:-1], gas.system
        shifting = self.isochoric
        alpha = np.array(NO_FORCES) + sum(one.frozen_rows() for one in self._terms)
        frozen = Alpha(*alpha).isochoric(self._cp, self._volume)
        rho, h = self._rho, mean(x, self._enthalpies)
        s = mean(x, standard.s) - mean(x, ln_x) - (self._ln_scale - _LN_STANDARD)
        for term, excess in zip(self._terms, self._excesses, strict=True):
            h += excess.enthalpy
            s += excess.enthalpy - mean(x, term.potentials)
            if term.enthalpies is not None:
                s += mean(x, term.enthalpies)
            rho = np.where(term.in_range() | self.no_gas, rho, np.nan)
        if self._terms:
            if held == "p":  # a rough trial is not quite at that pressure
                off = np.where(self.no_gas, 0.0, self._misses[-1])
                rho, s = rho * np.exp(-off), s + off
            stable = (shifting.cv > 0) & (shifting.by_density > -_ROUNDING)
            stable &= (frozen.cv > 0) & (frozen.by_density > 0) & (self._p > 0)
            rho = np.where(stable, rho, np.nan)
        R = self._RT / T
        cp, gamma_s, gradient = shifting.derived(pv_over_T := R * self._volume)
        cp_frozen, gamma_frozen, frozen_gradient = frozen.derived(pv_over_T)
        return Properties(
            thermo=system.standard_state,
            T=T,
            T_internal=T,
            p=value if held == "p" else self._p,
            rho=rho,
            x=x,
            Z=self._Z,
            compressibility=self._compressibility + 0 * T,
            h=self._RT * h,
            s=R * s,
            cp=cp,
            gamma_s=gamma_s,
            adiabatic_gradient=gradient,
            cp_frozen=cp_frozen,
            gamma_frozen=gamma_frozen,
            frozen_gradient=frozen_gradient,
            potentials=block_potentials(system.blocks, self._g, ln_x),
        )

    @cached_property
    def _shifting(self) -> _Slopes:
        """The slopes of a gas whose composition shifts."""
        gases, own = self.problem.gas.system.gases, self._fields + 2
        r, w = self.solution.response[:, :gases], self.solution.response[:, -1]
        Q, totals = np.empty((own, *w.shape)), np.empty(w.shape)
        x, weighted = self.x[:gases], np.empty(r.shape[1:])
        # Where a field is the same at all points, one product of matrices does for many.
        plain = [a for a in range(2, own) if self._changes[a].shape[1] < len(w[0])]
        weights = np.reshape([self._changes[a][:gases, 0] for a in plain], (-1, gases))
        means = weights @ x
        for b in range(len(r)):
            np.multiply(x, r[b], out=weighted)
            totals[b] = np.add.reduce(weighted)
            Q[plain, b] = means * w[b] - weights @ weighted
            for a in () if b in plain else {*range(min(b + 1, own))} - {*plain}:
                Q[a, b] = mean(weighted, r[a]) - w[a] * totals[b] - w[b] * totals[a]
        for b in {*range(own)} - {*plain}:
            Q[b, plain] = Q[plain, b]
            Q[b, :b] = Q[:b, b]
        # The solver's order is -ln T, the scale, the fields and the others.
        Q = Q[:, [*range(2, own), 1, 0, *range(own, len(r))]]
        Q[:, own - 1] *= -1
        Q[1, :, self.no_gas] = 0.0
        return self._slopes(Q)

    def _slopes(self, Q: Floats) -> _Slopes:
        """Return the slopes, given Q of the solver's changes (rows) and of the variables."""
        units = _units(Q.shape[1])
        d_ln_scale, d_ln_T, d_ln_Z = units[self._fields], units[self._fields + 1], -Q[1]
        d_ln_nkT, d_ln_V = d_ln_scale, d_ln_T - d_ln_scale
        if self.problem.held == "rho":
            d_ln_nkT = d_ln_nkT + d_ln_Z
        else:
            d_ln_V = d_ln_V + d_ln_Z
        dH, d_ln_p, row = self._cp * d_ln_T - Q[0], d_ln_nkT, 0
        mismatches: list[Floats] = []
        for term, excess in zip(self._terms, self._excesses, strict=True):
            own = slice(row, row := row + len(term.potential_slopes))
            means = np.array([mean(self.x, one) for one in term.potential_slopes])
            shifts = -Q[2:][own] - means[:, None] * d_ln_Z
            change = term.excess_slopes(Change(units[own], shifts, d_ln_nkT, d_ln_T))
            mismatches.extend(change.mismatch)
            d_ln_p = d_ln_p + change.pressure / self._compressibility
            dH = dH + change.enthalpy + excess.enthalpy * d_ln_Z
        if self._phases:
            mismatches[-1] -= d_ln_p - d_ln_nkT
            d_ln_V = (self._compressibility * d_ln_V - Q[-1]) / self._volume
        return _Slopes(np.array(mismatches), d_ln_p, d_ln_V, dH)

    @cached_property
    def _cp(self) -> Floats:
        return mean(self.x, self.problem.standard.cp)


@cache
def _units(count: int) -> Floats:
    """Return the slopes of so many variables in each other, to multiply rows of points."""
    return np.eye(count)[..., None]
