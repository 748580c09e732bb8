"""The papers' approximate methods by name, and the state that each leads to."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from shockeq.core.arrays import Floats, frozen
from shockeq.core.constants import GAS_CONSTANT, STANDARD_PRESSURE
from shockeq.core.errors import InputError
from shockeq.core.failures import Cause, failure_at
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.phases import block_potentials, building_blocks
from shockeq.equilibrium.properties import Isochoric, Properties
from shockeq.equilibrium.state import State
from shockeq.equilibrium.sweeps.assembly import StateBuilder
from shockeq.thermo.standard_state import StandardState

METHODS = ("exact", "saha", "staged", "staged-ideal", "rich-flagg")

_DIFFERENCE = 1e-5
_SLOPES = "cp gamma_s adiabatic_gradient cp_frozen gamma_frozen frozen_gradient".split()


class Moles(NamedTuple):
    """The moles of each species from a mole of feed, which are NaN where it fails."""

    moles: Floats
    iterations: Floats | None = None


class Method(Protocol):
    """A composition from g = G/RT + ln(p/p0) of the species of `thermo`, by points."""

    thermo: StandardState

    def __call__(self, g: Floats, centre: Floats, /) -> Moles:
        """`centre` is g at a state close by, whose regime is to be kept."""


def check_method(method: str, given: Collection[str], name: str = "method") -> str:
    """Return the name of a method, if there is such a one and it takes what is `given`."""
    if method not in METHODS:
        raise InputError(
            f"{name}: expected one of {', '.join(METHODS)}, not {method!r}"
        )
    if method != "exact" and set(given) != {"T", "p"}:
        raise InputError(f"{name}: {method} needs the state as T and p")
    return method


def approximate(
    gas: Gas, name: str, shape: tuple[int, ...], given: Mapping[str, Floats]
) -> State:
    """Return the state at T and p by the method `name`."""
    physics = gas.physics
    if physics.debye or physics.real:
        setting = "plasma: debye" if physics.debye else "eos: real"
        raise InputError(f"{setting} needs the exact method, not {name}")
    if gas.contents.asks_for_phases:
        raise InputError(f"condensed phases need the exact method, not {name}")
    T, p, products = given["T"], given["p"], gas.contents.products
    builder = StateBuilder(gas, products, len(T), given)
    iterations = np.full(len(T), np.nan)
    for points, its in gas.without_phases().chunks(np.arange(len(T)), len(products)):
        method, M = _method(name, its), its.molar_mass
        there, iterations[points] = _properties(method, M, T[points], p[points])
        lost = failure_at(~there.solved, Cause.NOT_CONVERGED, f"the {name} method")
        builder.add(points, there, lost)
    state = builder.finish(shape)
    if name == "rich-flagg":
        state = replace(state, iterations=frozen(iterations, shape))
    return state


def _method(name: str, gas: Gas) -> Method:
    """Return a method. They are seldom needed, so a start does not wait for them."""
    from shockeq.equilibrium.papers.harrison import Staged
    from shockeq.equilibrium.papers.rich_flagg import RichFlagg
    from shockeq.equilibrium.papers.saha import Saha

    methods: dict[str, Callable[[Gas], Method]] = {
        "saha": Saha,
        "staged": Staged,
        "staged-ideal": partial(Staged, ideal=True),
        "rich-flagg": RichFlagg,
    }
    return methods[name](gas)


@np.errstate(all="ignore")
def _properties(
    method: Method, molar_mass: Floats, T: Floats, p: Floats
) -> tuple[Properties, Floats | float]:
    """Return the gas and the iterations. These methods have no Jacobian to ask."""
    h, s, cp = method.thermo(T)
    ln_p = np.log(p / STANDARD_PRESSURE)
    g = h - s + ln_p
    moles, iterations = method(g, g)

    def rate(change_of_g: Floats | float) -> Floats:
        up, down = (method(g + s * _DIFFERENCE * change_of_g, g).moles for s in (1, -1))
        return np.asarray((up - down) / (2 * _DIFFERENCE))

    by_T, by_p = rate(-h), rate(1.0)
    Z = moles.sum(axis=0)
    x, R = moles / Z, GAS_CONSTANT / molar_mass
    cv_frozen, one = (x * cp).sum(axis=0) - 1, np.ones_like(T)
    expansion, compression = 1 + by_T.sum(axis=0) / Z, 1 - by_p.sum(axis=0) / Z
    cv = cv_frozen + 1 + (by_T * h).sum(axis=0) / Z - expansion**2 / compression
    shifting = Isochoric(cv, expansion / compression, 1 / compression).derived(R * Z)
    held = Isochoric(cv_frozen, one, one).derived(R * Z)
    blocks = building_blocks(method.thermo.species)
    properties = Properties(
        thermo=method.thermo,
        T=T,
        T_internal=T,
        p=p,
        rho=p / (Z * R * T),
        x=x,
        Z=np.where(np.isnan(by_T + by_p).any(axis=0), np.nan, Z),
        h=R * T * (moles * h).sum(axis=0),
        s=R * (moles * (s - ln_p - np.log(np.maximum(x, 1e-300)))).sum(axis=0),
        compressibility=one,
        **dict(zip(_SLOPES, (*shifting, *held), strict=True)),
        potentials=block_potentials(blocks, g, np.log(x)),
    )
    return properties, np.nan if iterations is None else iterations
