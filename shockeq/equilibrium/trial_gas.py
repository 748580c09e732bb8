"""An ideal gas whose g include the residual terms at trial mean fields, and its slopes.

Its unknowns are those fields, and ln of its scale of pressure over the ideal gas's.

The slopes are in each field, in ln of the feed's moles in a volume of gas, and in ln T. All
come from the solver's `Response` at a fixed volume, which stays finite while a liquid boils.
Eliminating the fields leaves the slopes of the real gas, and gives Newton's step.
"""

from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.chunks import as_index, put, taken
from shockeq.core.constants import GAS_CONSTANT, NOTHING, STANDARD_PRESSURE
from shockeq.equilibrium.nonideal.residual import (
    DENSITY,
    NO_FORCES,
    TEMPERATURE,
    Alpha,
    MeanFields,
    PhaseVolumes,
)
from shockeq.equilibrium.phases import block_potentials
from shockeq.equilibrium.problem import Problem
from shockeq.equilibrium.properties import Isochoric, Properties, mean
from shockeq.equilibrium.solver.elimination import eliminate
from shockeq.equilibrium.solver.response import Response
from shockeq.equilibrium.solver.schedule import CLOSE, Tolerance
from shockeq.equilibrium.solver.solution import LEAST_STIFFNESS, Guess

_LONGEST_STEP = 0.7
_ROUNDING = 1e-6  # of d ln p / d ln rho, which is 0 while a liquid boils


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
        gas, T, held, _, standard, _ = self.problem = problem
        system, self._terms, scale = gas.system, terms, problem.scale
        self._unknowns = near.unknowns if near and terms else None
        if self._unknowns is not None:
            scale = scale * np.exp(self._unknowns[-1])
        self._g, self._enthalpies = standard.h - standard.s, standard.h
        self._g[: system.gases] += np.log(scale / STANDARD_PRESSURE)
        for term in terms:
            self._g += term.potentials
            if term.enthalpies is not None:
                self._enthalpies = self._enthalpies + term.enthalpies
        slopes = [slope for term in terms for slope in term.potential_slopes]
        self._fields = len(slopes)
        self._changes = [*slopes, system.gaseous, self._enthalpies]
        self.solution = system.solve(
            gas.feed, T, self._g, held == "rho", near, Tolerance(CLOSE, rough)
        )
        self.x, self.nkT = self.solution.x, scale
        self._Z = np.exp(-self.solution.ln_terms[-1])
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
        moves = np.zeros((self._fields + 2, len(kept)))
        step, points = np.zeros(moves[1:].shape), as_index(np.flatnonzero(kept))
        if self._unknowns is not None:
            moves = self._moves(-self._misses[-1], 0.0, self._slopes[0][:, -1])
            size = self._size(self._step(moves))
            moves *= _LONGEST_STEP / np.maximum(size, _LONGEST_STEP)
        if amounts is not None:
            put(both := np.zeros((2, len(kept))), points, amounts)
            d_ln_T, by_rho = -both[0], self.problem.held == "rho"
            moves += self._moves(both[1] + by_rho * both[0], d_ln_T)
            step[-1] = -both[1]
        # The solver's changes are those of the fields, of ln of the scale and of -ln T.
        changes = np.vstack([moves[:-2], moves[-2] + moves[-1], -moves[-1]])
        if self._phases:
            changes[-3] *= self._phases.unit
        d_ln_Z = self._shift_of_Z(moves) * (self.problem.held == "p")
        if every_row:
            change = reduce(np.add, map(np.multiply, self._changes, changes))
            shift = np.vstack([self._response(change), 0 * d_ln_Z]) - d_ln_Z
            near = Guess(self.solution.ln_terms + shift, self.solution.groups)
            near = near.of(np.flatnonzero(kept))
        else:
            shift = self._response.of_components(changes) - d_ln_Z
            near = self.solution.guess(kept, np.vstack([shift, -d_ln_Z]))
        if self._unknowns is None:
            return near
        step += self._unknowns + self._step(moves)
        return near._replace(unknowns=taken(step, points))

    @cached_property
    def _misses(self) -> Floats:
        """How far each equation is from 0. The last is that of p or rho."""
        _, _, held, value, *_ = self.problem
        last = np.log((self._rho if held == "rho" else self._p) / value)
        misses = np.vstack([*(one.fields for one in self._excesses), last])
        if self._phases:  # they feel the pressure of all the terms
            misses[-2] = np.log(self._p)
        if self._unknowns is not None:
            np.subtract(self._unknowns[:-1], misses[:-1], out=misses[:-1])
        return misses

    def _moves(
        self,
        d_ln_value: Floats | float,
        d_ln_T: Floats | float,
        push: Floats | None = None,
    ) -> Floats:
        """Return how the variables move with ln of p or rho, and ln T.

        A `push` is one more column of the `_slopes`, by which the fields are to follow.
        """
        rows, fields = self._slopes[0], self._fields
        row, sign = (fields + 1, -1) if self.problem.held == "rho" else (fields, 1)
        right = rows[: row + 1, fields + 1] * -d_ln_T
        if push is not None:
            right -= push[: row + 1]
        stiffness = np.maximum(sign * rows[row, fields], LEAST_STIFFNESS)
        moves = np.empty((fields + 2, len(stiffness)))
        moves[DENSITY] = (d_ln_value + sign * right[row]) / stiffness
        moves[TEMPERATURE] = d_ln_T
        for k in reversed(range(fields)):
            moves[k] = right[k] - mean(rows[k, k + 1 : fields + 1], moves[k + 1 : -1])
        return moves

    def _step(self, moves: Floats) -> Floats:
        """Return the change of the unknowns for some moves, were the ideal scale to stay."""
        step = moves[:-1].copy()
        step[-1] += moves[TEMPERATURE]
        if self.problem.held == "p":
            step[-1] += self._shift_of_Z(moves)
        return step

    def _shift_of_Z(self, moves: Floats) -> Floats:
        return mean(self._shifts[self._fields], moves)

    def _size(self, changes: Floats) -> Floats:
        """Return the size of some changes of the unknowns (rows)."""
        size, row = np.abs(changes[-1]), 0
        for term in self._terms:
            own = changes[row : (row := row + len(term.potential_slopes))]
            size = np.maximum(size, np.abs(term.weighted(own)).max(axis=0))
        return np.asarray(size)

    def response(self) -> Floats:
        """Return d ln x of each species for the problem's `changes`, at a given pressure."""
        changes, gases = self.problem.changes, self.problem.gas.system.gases
        own = np.array([self._response(one) for one in self._changes])
        if self._phases:
            own[-3] *= self._phases.unit
        sums = np.hstack(changes).T @ (self.x * own)  # since Q is symmetric
        rows = self._eliminated(np.concatenate([sums, self._shifts], axis=1))[0]
        shifts = np.array([self._response(one) for one in changes])
        for shift, push in zip(shifts, rows.swapaxes(0, 1)[len(own) :], strict=True):
            shift += np.einsum("kip,kp->ip", own, self._moves(0.0, 0.0, push))
            shift -= mean(self.x[:gases], shift[:gases])
        return shifts

    def properties(self) -> Properties:
        """Return the state. Where it is not stable, it is unsolved."""
        gas, T, held, value, *_ = self.problem
        x, ln_x, system = self.x, self.solution.ln_terms[:-1], gas.system
        rows, stable = self._slopes
        p, V, H = rows[self._fields :, self._fields :]
        by_density = -p[0] / V[0]
        by_T = p[1] + by_density * V[1]
        # T dS = dH - V dp, and dS / dV at a fixed T is dp / dT at a fixed V.
        shifting = Isochoric(H[1] / self._volume - p[1] - by_T * V[1], by_T, by_density)
        alpha = np.array(NO_FORCES) + sum(one.frozen_rows() for one in self._terms)
        frozen = Alpha(*alpha).isochoric(self._cp, self._volume)
        rho = self._rho
        h = mean(x, self._enthalpies) + sum(one.enthalpy for one in self._excesses)
        s = h - mean(x, self._g) - mean(x, ln_x)
        for term in self._terms:
            rho = np.where(term.in_range() | self.no_gas, rho, np.nan)
        if self._terms:
            if held == "p":  # a rough trial is not quite at that pressure
                off = np.where(self.no_gas, 0.0, self._misses[-1])
                rho, s = rho * np.exp(-off), s + off
            stable = stable & (shifting.cv > 0) & (shifting.by_density > -_ROUNDING)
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
    def _response(self) -> Response:
        system, groups = self.problem.gas.system, self.solution.groups
        return Response(
            system.stoichiometry, groups, self.x, system.gases, self._changes
        )

    @cached_property
    def _shifts(self) -> Floats:
        """The slopes of the sum of each change (row) over the species, a mole of gas."""
        shifts = self._response.shifts
        if self._phases:
            shifts[-3] *= self._phases.unit
            shifts[:, -3] *= self._phases.unit
        shifts[:, TEMPERATURE] = shifts[:, DENSITY] - shifts[:, TEMPERATURE]
        if self.no_gas.any():
            shifts[self._fields, :, self.no_gas] = 0.0
        return shifts

    @cached_property
    def _slopes(self) -> tuple[Floats, Booleans]:
        """The rows of `_eliminated`, whose last column is that of the misses."""
        return self._eliminated(self._shifts)

    def _eliminated(self, shifts: Floats) -> tuple[Floats, Booleans]:
        """Return slopes with the fields eliminated, and where nudged fields would come back.

        The rows are the mismatches, ln p, ln V and H over R T. After the variables comes a
        column for the misses, or one for each further variable that leads the `shifts`.
        """
        fields, further = self._fields, shifts.shape[1] - self._fields - 2
        rows = np.zeros((fields + 3, fields + 2 + max(further, 1), len(self._p)))
        slopes = rows[:, : shifts.shape[1]]
        (p, V, H), row = slopes[fields:], 0
        p += shifts[fields]
        H += shifts[-1]
        H[TEMPERATURE] += self._cp
        for term in self._terms:
            own = range(row, row := row + len(term.potential_slopes))
            change = term.excess_slopes(shifts[own.start : row], further + own.start)
            np.negative(change.fields, out=slopes[own.start : row])
            p += change.pressure
            H += change.enthalpy
        p /= self._compressibility
        p[[DENSITY, TEMPERATURE]] += 1
        V[DENSITY] = -self._compressibility
        if self._phases:
            slopes[fields - 1] = -p
            V += shifts[fields - 1]
        V /= self._volume
        if further:
            rows = np.roll(rows, -further, axis=1)
        elif self._unknowns is not None:
            rows[:fields, -1] = self._misses[:-1]
        for k in range(fields):
            rows[k, k] += 1
        return rows, eliminate(rows, fields)

    @cached_property
    def _cp(self) -> Floats:
        return mean(self.x, self.problem.standard.cp)
