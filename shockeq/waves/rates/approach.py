"""How long the gas behind a shock takes to reach equilibrium, as an order of magnitude.

It is reached once T stays within 2 %, and the electrons' mole fraction within 10 % or
1e-4, whichever is larger. Three times are added: those of vibration, of the first
electrons, and of the reactions. Their factors were fitted to solutions of Park's
equations in two temperatures.
"""

from typing import NamedTuple

import numpy as np

from shockeq.core.arrays import Booleans, Floats, Integers
from shockeq.core.chunks import even_parts
from shockeq.core.constants import AVOGADRO, ELECTRON_MOLAR_MASS, GAS_CONSTANT
from shockeq.equilibrium.state import State, internals_of
from shockeq.library.records import Species
from shockeq.waves.rates.mechanism import mechanism_of, rated_species
from shockeq.waves.rates.modes import decay_time
from shockeq.waves.rates.vibration import constants_of, pair_time

_FILLS = ("N2", "O2", "CO2", "Ar")
_ELEMENTS = ("N", "O", "C", "Ar")
_TRACE = 1e-3  # of the fill's atoms
_UNRATED = 0.01  # the mole fraction that may form with no rate
_HEAT = 0.02 / 1.25  # of T; the density moves the more
_ELECTRONS, _FEW_ELECTRONS = 0.1, 1e-4
_INDUCTION = 0.1  # Pa s
_AVALANCHES = 3.0
_POINTS_AT_ONCE = 1500


class _Gas(NamedTuple):
    """The gas behind a shock. x + dx is the gas ahead; h is H / RT, and cp is Cp / R."""

    x: Floats
    dx: Floats
    T: Floats
    p: Floats
    h: Floats
    cp: Floats


def time_to_equilibrium(ahead: State, behind: State) -> Floats:
    """Return the time (s) in the gas's own frame from a shock to equilibrium, flat.

    It is 0 where nothing has to relax. It is NaN where a state failed, or the rates do
    not cover the gas: over 0.1 % of the fill's atoms are not in N2, O2, CO2 or Ar, or
    species with no rates form 1 % of the gas or give its electrons, as second ions do.
    """
    return _times(ahead, behind, np.zeros(np.size(behind.T)))


def is_slow(ahead: State, behind: State, limit: Floats) -> Booleans:
    """Return whether `time_to_equilibrium` exceeds `limit` (s), at far less cost."""
    limit = np.broadcast_to(np.ravel(limit), np.size(behind.T))
    return _times(ahead, behind, limit) > limit


def _times(ahead: State, behind: State, limit: Floats) -> Floats:
    """Return the times (s). One that is within its `limit` may be given too short."""
    own, times = internals_of(behind), np.full(len(limit), np.nan)
    feed = own.gas.contents.feed
    atoms = np.array([[one.atoms] for one in feed]) * own.gas.x
    atoms = atoms / atoms.sum(axis=0)
    covered = np.dot([one.name in _FILLS for one in feed], atoms) >= 1 - _TRACE
    covered = covered & np.isfinite(np.ravel(ahead.Z + behind.Z))
    # A row is judged among only the species that can matter to it, which is quicker.
    has = {s: [s in one.elements for one in feed] @ atoms > _TRACE for s in _ELEMENTS}
    x = behind.x.reshape(-1, len(own.records))
    has["e-"] = x @ [max(one.charge, 0) for one in own.records] > _FEW_ELECTRONS
    has["Ar+"] = x @ [one.name == "Ar+" for one in own.records] > _FEW_ELECTRONS / 10
    kinds = np.asarray(sum(2**bit * its for bit, its in enumerate(has.values())))
    for kind in set(kinds[covered].tolist()):
        lacks = {name for bit, name in enumerate(has) if not kind >> bit & 1}
        rows = [
            row
            for row, one in enumerate(own.records)
            if one.name in rated_species()
            and lacks.isdisjoint([one.name, *one.elements, "e-" if one.charge else ""])
        ]
        points = np.flatnonzero(covered & (kinds == kind))
        for at in (points[part] for part in even_parts(len(points), _POINTS_AT_ONCE)):
            times[at] = _time(ahead, behind, rows, at, limit[at])
    return times


def _time(
    ahead: State, behind: State, rows: list[int], at: Integers, limit: Floats
) -> Floats:
    """Return the times (s) of some points, at which the same species (`rows`) matter."""
    own = internals_of(behind)
    species = tuple(own.records[row] for row in rows)
    mechanism = mechanism_of(species)
    scalars = behind.T, behind.p, behind.Z, ahead.Z, internals_of(ahead).T_internal
    T, p, Z, Z1, T1 = (np.ravel(values)[at] for values in scalars)
    x1, x = (state.x.reshape(-1, len(own.records))[at].T for state in (ahead, behind))
    dx = x1 * (Z1 / Z) - x
    unrated = np.maximum(-dx, 0.0)
    unrated[[rows[place] for place in mechanism.reacting]] = 0.0
    x, dx = np.maximum(x[rows], 1e-100), dx[rows]
    thermo = own.gas.physics.standard_state(species)
    h, _, cp = thermo(T)
    gas, C = _Gas(x, dx, T, p, h, cp), (x * cp).sum(axis=0)
    time = _vibration(species, gas, T1, thermo(T1).h)

    charges = np.array([max(one.charge, 0) for one in own.records], dtype=float)
    tolerance = np.maximum(_ELECTRONS * (charges[rows] @ x), _FEW_ELECTRONS)
    gauges = np.array([h / (C * _HEAT), charges[rows, None] / tolerance])
    heats, ionizes = (gauges * dx).sum(axis=1)
    gauges[1] *= abs(ionizes) > 1
    known = (unrated.sum(axis=0) <= _UNRATED) & (charges @ unrated <= tolerance)
    if (some := known & (ionizes < -1)).any():
        time[some] += _first_electrons(species, _Gas(*(v[..., some] for v in gas)))
    some = known & (np.maximum(abs(heats), abs(ionizes)) > 1)
    if len(mechanism.reacting) and some.any():
        time += some * _INDUCTION / p
        r = mechanism.rates(T[some], x[:, some]) * (p / (GAS_CONSTANT * T))[some]
        arrays = x, h / np.sqrt(C), dx, gauges
        its = (v[..., mechanism.reacting, :].compress(some, axis=-1) for v in arrays)
        time[some] += decay_time(mechanism, r, (limit - time)[some], *its)
    return np.where(known, time, np.nan)


def _vibration(
    species: tuple[Species, ...], gas: _Gas, T1: Floats, h1: Floats
) -> Floats:
    """Return the time (s) that vibration takes from T1 (K), if all modes go together."""
    x, _, T, p, h, cp = gas
    lag, capacity, rate = np.zeros((3, len(T)))
    neutrals = [(row, one) for row, one in enumerate(species) if not one.charge]
    for row, one in neutrals:
        if one.atoms > 1 and constants_of(one):
            rigid = one.cp_without_vibration
            lag += x[row] * (h[row] - rigid - (h1[row] - rigid) * T1 / T)
            capacity += (its := x[row] * np.maximum(cp[row] - rigid, 1e-9))
            rate += its * sum(x[k] / pair_time(one, by, T, p) for k, by in neutrals)
    lifetimes = np.log(np.maximum(lag / (_HEAT * (x * cp).sum(axis=0)), 1.0))
    return np.asarray(lifetimes * capacity / np.where(lifetimes > 0, rate, 1.0))


def _first_electrons(species: tuple[Species, ...], gas: _Gas) -> Floats:
    """Return the time (s) of an avalanche of electrons, dx/dt = a + b x^2.

    Atoms ionize each other at a, while the gas is still at T0. Each further electron is
    paid for by the heat that ions hand to the electrons, across T0 - T.
    """
    x, dx, T, p, h, cp = gas
    names, mechanism = [one.name for one in species], mechanism_of(species)
    electrons, ionized, by_mass = names.index("e-"), np.zeros_like(x), np.zeros(len(T))
    for row, one in enumerate(species):
        if one.charge > 0 and (neutral := one.name.rstrip("+")) in names:
            ionized[[row, electrons]] -= dx[row]
            ionized[names.index(neutral)] += dx[row]
            by_mass += x[row] * ELECTRON_MOLAR_MASS / one.molar_mass
    x0, xe, new = np.maximum(x - ionized, 0.0), x[electrons], ionized[electrons]
    C0, c = (cp * x0).sum(axis=0), p / (GAS_CONSTANT * T)
    T0 = T * (1 + (h * ionized).sum(axis=0) / C0)
    a = c * (mechanism.first @ mechanism.rates(T0, x0))
    # The cross section of an ion (m^2) is Hoffert and Lien's.
    logarithm = np.log(np.maximum(1.53e14 * T**3 / (AVOGADRO * c * xe), np.e))
    speed = np.sqrt(8 * GAS_CONSTANT * T / (np.pi * ELECTRON_MOLAR_MASS))
    frequency = AVOGADRO * c * speed * 1.95e-10 * logarithm / T**2
    b = 3 * frequency * by_mass / xe * new / C0
    root = np.sqrt(np.where(a * b > 0, a * b, np.nan))  # there may be no first one
    turn = np.arctan2(root * new, a + b * xe * x0[electrons])
    return np.asarray(_AVALANCHES * turn / root)
