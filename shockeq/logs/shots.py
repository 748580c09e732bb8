"""Measured shots: the reflected state, with the uncertainty that its inputs give it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, real_numbers
from shockeq.core.quantities import INPUTS, checked
from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Chemistry, Physics
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.gathering import in_chunks
from shockeq.waves.planning import shot_for
from shockeq.waves.reflection import Experiment
from shockeq.waves.shock import Shock, add_shots, gas_named, gathering_shots

MEASURED = ("us", "T1", "p1")
_DIFFERENCE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Shots(Shock):
    """What `reduce_shots` returns: a Shock, with two uncertainties.

    Attributes:
        T5_sigma: that of the reflected temperature, K.
        p5_sigma: that of the reflected pressure, Pa.

    They are NaN where no input has an uncertainty.
    """

    T5_sigma: Floats
    p5_sigma: Floats


def reduce_shots(
    mixture: Mixture,
    *,
    T1: ArrayLike,
    p1: ArrayLike,
    us: ArrayLike,
    sigma_T1: ArrayLike = 0.0,
    sigma_p1: ArrayLike = 0.0,
    sigma_us: ArrayLike = 0.0,
    gas: str | Sequence[str] = "equilibrium",
    dp5_dt: ArrayLike | None = None,
    at: ArrayLike | None = None,
    model: str = "best",
    plasma: str = "debye",
    eos: str = "real",
) -> Shots:
    """Return the shocks of `normal_shock`, with the uncertainties of T5 and p5.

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
    shape, given, (whole,) = gases_at(physics, inputs, mixture=mixture)
    chemistries = Chemistry.of_shocks(gas)
    found = gathering_shots(whole, chemistries, shape, given, ["T5_sigma", "p5_sigma"])
    for points, part, (its,) in in_chunks(given, whole):
        experiment = Experiment(its, chemistries)
        shot = shot_for(experiment, part)
        add_shots(found, points, experiment, part, shot)
        here, variances = shot.reflected.behind, np.zeros((2, len(points)))
        for name in MEASURED:
            if (sigma := part[f"sigma_{name}"]).any():
                step = part[name] * _DIFFERENCE
                beside = shot_for(
                    experiment, part | {name: part[name] + step}
                ).reflected.behind
                change = np.array([beside.T - here.T, beside.p - here.p])
                variances += np.where(sigma > 0, (change / step * sigma) ** 2, 0.0)
        variances[:, ~np.any([part[name] for name in sigmas], axis=0)] = np.nan
        found.put(
            points, T5_sigma=np.sqrt(variances[0]), p5_sigma=np.sqrt(variances[1])
        )
    return found.finish(Shots, gas=gas_named(chemistries))
