"""The partition function of one species, and the functions that follow from it."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats, broadcast, frozen
from shockeq.core.constants import STANDARD_PRESSURE
from shockeq.core.errors import InputError
from shockeq.core.failures import no_failures
from shockeq.core.outcome import Outcome, outcome
from shockeq.core.quantities import PRESSURE, TEMPERATURE
from shockeq.library.catalogue import Folders, open_catalogue
from shockeq.library.records import Species
from shockeq.thermo.best import known_zero
from shockeq.thermo.functions import translation, translational_q
from shockeq.thermo.jets import Jet
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF, filled, has_series
from shockeq.thermo.models import SpeciesFunctions, check_model, data_flags, treatment

_CUTOFF_MATTERS = 1.1  # a ratio of two Q
Cutoff = float | Literal["all"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Partition(Outcome):
    """What `partition` returns. The arrays are read-only, in the shape of T.

    Energies count from the lowest level, and nuclear spin is left out. For a fit that
    does not reach back to 0 K, Q_int and the functions measured from H0 are NaN.

    Attributes:
        species: the name of the species.
        model: the name of the model.
        fallback: the model that stood in for it with this species, or "".
        T: the temperature, K.
        Q_int: the internal partition function.
        Q_trans: the translational partition function, per m^3.
        minus_G_H0_over_RT: -(G - H0)/RT, at the standard pressure.
        H_H0_over_RT: (H - H0)/RT.
        S_over_R: the entropy, at the standard pressure.
        Cp_over_R: the heat capacity at constant pressure.
        Q_rot, Q_vib, Q_anh, Q_elec: the factors of Q_int, or NaN if the model has none.
    """

    species: str
    model: str
    fallback: str
    T: Floats
    Q_int: Floats
    Q_trans: Floats
    minus_G_H0_over_RT: Floats
    H_H0_over_RT: Floats
    S_over_R: Floats
    Cp_over_R: Floats
    Q_rot: Floats
    Q_vib: Floats
    Q_anh: Floats
    Q_elec: Floats


def partition(
    species: str,
    T: ArrayLike,
    *,
    model: str = "best",
    cutoff: Cutoff = DEFAULT_CUTOFF,
    rydberg: bool = False,
    p0: ArrayLike = STANDARD_PRESSURE,
    species_dirs: Folders = (),
) -> Partition:
    """Return the partition function of a species, with its G, H, S and Cp.

    Args:
        species: its name, such as "O2" or "Ar+2".
        T: temperatures from 100 to 100,000 K.
        model: "best", or one of the papers' models that docs/methods.md lists.
        cutoff: levels are summed below this effective quantum number. "all" sums
            every listed level below the ionization limit.
        rydberg: first fill an atom's Rydberg series, up to n = 40.
        p0: the standard pressure of G and S, in Pa.
        species_dirs: folders whose species files add to or override the bundled ones.

    Raises:
        InputError: for an unknown species or a value out of range.
    """
    catalogue = open_catalogue(species_dirs)
    record = catalogue.load(species)
    if rydberg:
        record = filled(record, catalogue.next_ion(record))
    return partition_of(record, T, model=model, cutoff=cutoff, p0=p0)


def partition_of(
    species: Species, T: ArrayLike, *, model: str, cutoff: Cutoff, p0: ArrayLike
) -> Partition:
    """Do the work of `partition`, for a species that is already loaded."""
    check_model(model)
    if species.own_temperature:
        raise InputError(
            f"{species.name} is a feed, of which only the enthalpy is known"
        )
    shape, flat = broadcast(T=TEMPERATURE.check(T, "T"), p0=PRESSURE.check(p0, "p0"))
    T = flat["T"]
    functions = SpeciesFunctions([species], model, check_cutoff(cutoff, "cutoff"))(T)
    h, s, cp = (values[0] for values in functions)
    how = treatment(species, model)
    if not (how.factors or known_zero(species)):
        h = np.full_like(h, np.nan)
    compression = np.log(flat["p0"] / STANDARD_PRESSURE) * (not species.condensed)
    with np.errstate(over="ignore"):
        internal_q = np.exp(s - h - translation(species.molar_mass, T).ln_q)
    columns = {
        "T": T,
        "Q_int": internal_q,
        "Q_trans": translational_q(species.molar_mass, T),
        "minus_G_H0_over_RT": s - h - compression,
        "H_H0_over_RT": h,
        "S_over_R": s - compression,
        "Cp_over_R": cp,
    }
    if species.condensed:
        # Its molecules do not move about, and pressure does not change its functions.
        columns["Q_int"] = columns["Q_trans"] = np.full_like(T, np.nan)
    factors = np.full((4, len(T)), np.nan)
    if how.factors:
        inside = T <= how.high
        factors[:, inside] = np.exp([ln.value for ln in how.factors(Jet.kT(T[inside]))])
    columns |= dict(zip(("Q_rot", "Q_vib", "Q_anh", "Q_elec"), factors, strict=True))
    flags = dict(data_flags(species, model, T))
    if has_series(species):
        lowest, whole = (
            SpeciesFunctions([species], model, n)(T).ln_q[0]
            for n in (DEFAULT_CUTOFF, np.inf)
        )
        flags["cutoff"] = whole - lowest > np.log(_CUTOFF_MATTERS)
    return Partition(
        species=species.name,
        model=model,
        fallback=how.fallback,
        **{name: frozen(values, shape) for name, values in columns.items()},
        **outcome(flags, no_failures(len(T)), shape),
    )


def check_cutoff(cutoff: object, name: str) -> float:
    """Return a cut-off as a number, which is infinite for "all"."""
    if cutoff == "all":
        return np.inf
    if not (isinstance(cutoff, Real) and float(cutoff) >= 1):
        raise InputError(
            f"{name}: expected all, or an effective quantum number of 1 or more, "
            f"not {cutoff!r}"
        )
    return float(cutoff)
