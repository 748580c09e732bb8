"""Measured shots: the reflected state, with the uncertainty that its inputs give it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, frozen, real_numbers
from shockeq.core.quantities import INPUTS, checked
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.library.mixtures.mixture import Mixture
from shockeq.library.records import Species
from shockeq.waves.auto import Fired, shots_of
from shockeq.waves.gathering import in_chunks, reported_species
from shockeq.waves.planning import shot_for
from shockeq.waves.reflection import Experiment, Shot
from shockeq.waves.shock import Shock, add_shots, gathering_shots

MEASURED = ("us", "T1", "p1")
_DIFFERENCE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Shots(Shock):
    """What `reduce_shots` returns: a Shock, with uncertainties.

    Attributes:
        T5_sigma: that of the reflected temperature, K.
        p5_sigma: that of the reflected pressure, Pa.
        n5_sigma: that of the number density of each species (the last axis), per m^3.
        ne5_sigma: that of the electrons' density, per m^3.
        T2_sigma and the like: in place of those, if state 2 alone was asked for.

    They are NaN where no input has an uncertainty.
    """

    T5_sigma: Floats | None
    p5_sigma: Floats | None
    T2_sigma: Floats | None
    p2_sigma: Floats | None
    n5_sigma: Floats | None
    ne5_sigma: Floats | None
    n2_sigma: Floats | None
    ne2_sigma: Floats | None

    def _last_axis(self) -> tuple[str, ...]:
        return self.incident.species


def reduce_shots(
    mixture: Mixture,
    *,
    T1: ArrayLike,
    p1: ArrayLike,
    us: ArrayLike,
    sigma_T1: ArrayLike = 0.0,
    sigma_p1: ArrayLike = 0.0,
    sigma_us: ArrayLike = 0.0,
    gas: str | Sequence[str] = "auto",
    reflected: bool = True,
    dp5_dt: ArrayLike | None = None,
    at: ArrayLike | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Shots:
    """Return the shocks of `normal_shock`, with the uncertainties of state 5.

    The uncertainties of T1 (K), p1 (Pa) and us (m/s) are taken as independent, and
    are carried to first order. One that is NaN, as `end_wall_speed` gives for few
    intervals, is left out. Arrays broadcast.

    Raises:
        InputError: for a value out of range.
    """
    physics = Physics.named(model, plasma, eos)
    sigmas = {"sigma_T1": sigma_T1, "sigma_p1": sigma_p1, "sigma_us": sigma_us}
    for name, sigma in sigmas.items():
        known = real_numbers(sigma, INPUTS[name].unit, name, difference=True)
        sigmas[name] = np.where(np.isnan(known), 0.0, known)
    inputs = checked(T1=T1, p1=p1, us=us, dp5_dt=dp5_dt, at=at, **sigmas)
    return shots_for(mixture, inputs, physics, Chemistry.of_shocks(gas), reflected)


def shots_for(
    mixture: Mixture,
    inputs: tuple[tuple[int, ...], dict[str, Floats]],
    physics: Physics,
    chemistries: tuple[Chemistry, Chemistry],
    reflected: bool,
) -> Shots:
    """Return the shots of some inputs that were `checked`. A plan has no uncertainties."""
    shape, given, (whole,) = gases_at(physics, inputs, mixture=mixture)
    found = gathering_shots(whole, chemistries, shape, given, reflected=reflected)
    species = reported_species(whole.contents, chemistries)
    errors = np.full((2 + len(species), len(given["T1"])), np.nan)
    for points, part, (its,) in in_chunks(given, whole):
        for fired in shots_of(Experiment(its, chemistries, reflected), part):
            add_shots(found, points[fired.points], fired)
            errors[:, points[fired.points]] = _errors(fired, reflected, species)
    T, p, n = errors[0], errors[1], errors[2:]
    ne = np.array([one.name == "e-" for one in species]) @ n
    tag = "5" if reflected else "2"
    sigmas = {
        f"{name}{tag}_sigma": frozen(values, (*shape, *values.shape[1:]))
        for name, values in {"T": T, "p": p, "n": n.T, "ne": ne}.items()
    }
    return found.finish(Shots, gas=found.named(*chemistries), **sigmas)


def _errors(fired: Fired, reflected: bool, species: Sequence[Species]) -> Floats:
    """Return the uncertainties of T, p and each density (rows) behind the last shock."""

    def last(shot: Shot) -> Floats:
        state = (shot.reflected if reflected else shot.incident).behind
        n = state.n
        x = dict(zip(state.thermo.species, state.x, strict=True))
        densities = [n * x.get(one, 0) * (not one.condensed) for one in species]
        return np.array([state.T, state.p, *densities])

    _, given, experiment, shot = fired
    sigmas = [given[f"sigma_{name}"] * ("us" in given) for name in MEASURED]
    errors = np.where(np.any(sigmas, axis=0), 0 * last(shot), np.nan)
    for name, sigma in zip(MEASURED, sigmas, strict=True):
        if sigma.any():
            step = given[name] * _DIFFERENCE
            beside = shot_for(experiment, given | {name: given[name] + step})
            change = (last(beside) - last(shot)) / step * sigma
            errors = np.hypot(errors, np.where(sigma > 0, change, 0.0))
    return np.asarray(errors)
