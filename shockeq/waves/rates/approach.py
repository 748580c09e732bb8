"""How long the gas behind a shock takes to reach equilibrium, as an order of magnitude.

It is reached once T stays within 2 %, and the electrons' mole fraction within 10 % or
1e-4, whichever is larger. Three times are added: those of vibration, of the first
electrons, and of the reactions. Their factors were fitted to solutions of Park's
equations in two temperatures.
"""

from collections.abc import Sequence

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import even_parts
from shockeq.core.constants import AVOGADRO, ELECTRON_MOLAR_MASS, GAS_CONSTANT
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.records import Species
from shockeq.waves.rates.mechanism import Mechanism, mechanism_of, rated_species
from shockeq.waves.rates.modes import decay_time
from shockeq.waves.rates.vibration import constants_of, pair_time

_FILLS = ("N2", "O2", "CO2", "Ar")
_TRACE = 1e-3  # of the fill
_UNRATED = 0.01  # the mole fraction that may form with no rate
_HEAT = 0.02 / 1.25  # of T; the density moves the more
_ELECTRONS, _FEW_ELECTRONS = 0.1, 1e-4
_INDUCTION = 0.1  # Pa s
_AVALANCHES = 3.0
_POINTS_AT_ONCE = 1500


def time_to_equilibrium(ahead: State, behind: State) -> Floats:
    """Return the time (s) in the gas's own frame from a shock to equilibrium, flat.

    It is 0 where nothing has to relax. It is NaN where a state failed, or the rates do
    not cover the gas: over 0.1 % of the fill is not N2, O2, CO2 or Ar, or species with
    no rates form 1 % of the gas or give its electrons, as a seed or second ions do.
    """
    return _times(ahead, behind, np.zeros(np.size(behind.T)))


def is_slow(ahead: State, behind: State, limit: Floats) -> Booleans:
    """Return whether `time_to_equilibrium` exceeds `limit` (s), at far less cost."""
    limit = np.broadcast_to(np.ravel(limit), np.size(behind.T))
    return _times(ahead, behind, limit) > limit


def _times(ahead: State, behind: State, limit: Floats) -> Floats:
    """Return the times (s). One that is within its `limit` may be given too short."""
    gas, times = internals_of(behind).gas, np.full(len(limit), np.nan)
    feed, records = gas.contents.feed, internals_of(behind).records
    covered = np.array([one.name in _FILLS for one in feed]) @ gas.x >= 1 - _TRACE
    covered = covered & np.isfinite(np.ravel(ahead.Z + behind.Z))
    # Each row is judged among only those species that can matter to it.
    kinds = 16 * (
        np.ravel(behind.x[..., _is_electron(records)].sum(-1)) > _FEW_ELECTRONS
    )
    symbols = ("N", "O", "C", "Ar")
    for bit, symbol in enumerate(symbols):
        holds = np.array([symbol in one.elements for one in feed])
        kinds += 2**bit * (holds @ gas.x > _TRACE)
    for kind in set(kinds[covered].tolist()):
        elements = {symbol for bit, symbol in enumerate(symbols) if kind >> bit & 1}
        rows = [
            row
            for row, one in enumerate(records)
            if one.name in rated_species()
            and one.elements <= elements
            and (kind >= 16 or not one.charge)
        ]
        points = np.flatnonzero(covered & (kinds == kind))
        for part in even_parts(len(points), _POINTS_AT_ONCE):
            at = points[part]
            times[at] = _time(ahead, behind, rows, at, limit[at])
    return times


def _time(
    ahead: State, behind: State, rows: list[int], at: Integers, limit: Floats
) -> Floats:
    """Return the times (s) of some points, at which the same species (`rows`) matter."""
    own = internals_of(behind)
    species = tuple(own.records[row] for row in rows)
    mechanism = mechanism_of(tuple(one.name for one in species))
    reacting = mechanism.reacting
    T, p, Z, Z1, T1 = (
        np.reshape(values, -1)[at]
        for values in (
            behind.T,
            behind.p,
            behind.Z,
            ahead.Z,
            internals_of(ahead).T_internal,
        )
    )
    x1, x = (state.x.reshape(-1, len(own.records))[at] for state in (ahead, behind))
    dx = x1 * (Z1 / Z)[:, None] - x
    formed = np.maximum(-dx, 0.0)
    formed[:, np.array(rows)[reacting]] = 0.0
    x, dx = np.maximum(x.T[rows], 1e-100), dx.T[rows]
    thermo = own.gas.physics.standard_state(species)
    h, _, cp = thermo(T)
    C, c = (x * cp).sum(axis=0), p / (GAS_CONSTANT * T)
    time = _vibration(species, x, T, p, h - thermo(T1).h * T1 / T, cp, 1 - T1 / T)

    charges = np.array([max(one.charge, 0) for one in own.records], dtype=float)
    tolerance = np.maximum(_ELECTRONS * (charges[rows] @ x), _FEW_ELECTRONS)
    gauges = np.array([h / (C * _HEAT), charges[rows, None] / tolerance])
    heats, ionizes = (gauges * dx).sum(axis=1)
    gauges[1] *= abs(ionizes) > 1
    unrated = (formed.sum(axis=1) > _UNRATED) | (formed @ charges > tolerance)
    time[unrated] = np.nan
    if (some := ~unrated & (ionizes < -1)).any():
        its = (values[..., some] for values in (x, dx, T, c, h, cp))
        time[some] += _first_electrons(species, mechanism, *its)
    some = ~unrated & (np.maximum(abs(heats), abs(ionizes)) > 1)
    if len(reacting) and some.any():
        time += some * _INDUCTION / p
        r = c[some] * mechanism.rates(T[some], x[:, some])
        its = (v[..., reacting, :][..., some] for v in (x, h / np.sqrt(C), dx, gauges))
        time[some] += decay_time(mechanism, r, *its, (limit - time)[some])
    return time


def _vibration(
    species: Sequence[Species],
    x: Floats,
    T: Floats,
    p: Floats,
    dh: Floats,
    cp: Floats,
    dT: Floats,
) -> Floats:
    """Return the time (s) of vibration in one temperature. dh and dT are over RT and T."""
    lag, capacity, rate = np.zeros((3, len(T)))
    for row, one in enumerate(species):
        if one.atoms > 1 and not one.charge and constants_of(one):
            lag += x[row] * (dh[row] - one.cp_without_vibration * dT)
            its = x[row] * np.maximum(cp[row] - one.cp_without_vibration, 1e-9)
            capacity += its
            for partner, share in zip(species, x, strict=True):
                if not partner.charge:
                    rate += its * share / pair_time(one, partner, T, p)
    lifetimes = np.log(np.maximum(lag / (_HEAT * (x * cp).sum(axis=0)), 1.0))
    return np.asarray(lifetimes * capacity / np.where(lifetimes > 0, rate, 1.0))


def _first_electrons(
    species: Sequence[Species],
    mechanism: Mechanism,
    x: Floats,
    dx: Floats,
    T: Floats,
    c: Floats,
    h: Floats,
    cp: Floats,
) -> Floats:
    """Return the time (s) of an avalanche, dx_e/dt = a + b x_e^2, at c in mol/m^3.

    Atoms ionize each other at a, while the gas is still at T0. Each further electron is
    paid for by the heat that ions hand to the electrons, across T0 - T.
    """
    names, ionized = [one.name for one in species], np.zeros_like(x)
    electrons, by_mass = names.index("e-"), np.zeros(len(T))
    for row, one in enumerate(species):
        if one.charge > 0 and (neutral := one.name.rstrip("+")) in names:
            ionized[[row, electrons]] -= dx[row]
            ionized[names.index(neutral)] += dx[row]
            by_mass += x[row] * ELECTRON_MOLAR_MASS / one.molar_mass
    x0, xe, new = np.maximum(x - ionized, 0.0), x[electrons], ionized[electrons]
    C0 = (cp * x0).sum(axis=0)
    T0 = T * (1 + (h * ionized).sum(axis=0) / C0)
    a = c * (mechanism.first @ mechanism.rates(T0, x0)) + 1e-100
    # The cross section of an ion (m^2) is Hoffert and Lien's.
    logarithm = np.log(np.maximum(1.53e14 * T**3 / (AVOGADRO * c * xe), np.e))
    speed = np.sqrt(8 * GAS_CONSTANT * T / (np.pi * ELECTRON_MOLAR_MASS))
    frequency = AVOGADRO * c * speed * 1.95e-10 * logarithm / T**2
    b = 3 * frequency * by_mass / xe * new / C0
    scale = np.sqrt(b / a)
    turn = np.arctan2(scale * new, 1 + scale**2 * xe * x0[electrons])
    return np.asarray(_AVALANCHES * turn / (a * scale))


def _is_electron(species: Sequence[Species]) -> list[bool]:
    return [one.name == "e-" for one in species]
