"""The models by name, which of them treats each species, and how far its data hold."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import BOLTZMANN, REFERENCE_TEMPERATURE
from shockeq.core.errors import InputError
from shockeq.library.records import Atom, Diatomic, Polyatomic, Species
from shockeq.thermo import best
from shockeq.thermo.functions import Functions
from shockeq.thermo.jets import Jet
from shockeq.thermo.levels.rydberg import DEFAULT_CUTOFF
from shockeq.thermo.papers.factors import Factors

# A feed that is known at one temperature counts as good so far from that.
_NEAR_ITS_OWN = 10.0  # K
_Formula = Callable[[Any, Jet], Factors]


@dataclass(frozen=True)
class _Model:
    """The formula for each kind of data, or the name of the model that stands in."""

    formulas: Mapping[type, _Formula | str] = field(default_factory=dict)
    is_series: bool = False  # in T, which runs away as kT nears the dissociation energy
    sums_atoms: bool = True


MODELS = tuple(
    "best rrho rrho-electronic horton morse miner gordon-barnes gordon-barnes-exact".split()
)


@cache
def _model(name: str) -> _Model:
    """Return a model. The papers' are seldom needed, so a start does not wait for them."""
    if name == "best":
        return _Model()
    from shockeq.thermo.papers import gordon_barnes, horton, miner, rich_flagg

    return {
        "rrho": _Model({Diatomic: horton.rrho, Polyatomic: horton.polyatomic}),
        "rrho-electronic": _Model(
            {Diatomic: horton.rrho_electronic, Polyatomic: horton.polyatomic_electronic}
        ),
        "horton": _Model(
            {Diatomic: horton.anharmonic, Polyatomic: horton.polyatomic}, True
        ),
        "morse": _Model({Diatomic: rich_flagg.morse, Polyatomic: "rrho-electronic"}),
        "miner": _Model({Diatomic: miner.euler_maclaurin, Polyatomic: "rrho"}),
        "gordon-barnes": _Model({Diatomic: gordon_barnes.series}, True, False),
        "gordon-barnes-exact": _Model({Diatomic: gordon_barnes.exact}, True, False),
    }[name]


@dataclass(frozen=True)
class Treatment:
    """How a model treats a species.

    Attributes:
        fallback: the model that stands in, or "" where none has to.
        factors: the factors of Q as a function of kT, or None where Q is that of `best`.
        low, high: the temperatures (K) beyond which the species continues at constant Cp.
    """

    fallback: str
    factors: Callable[[Jet], Factors] | None
    low: float
    high: float


def treatment(species: Species, model: str) -> Treatment:
    """Return how `model` treats `species`."""
    chosen, data = _model(model), species.structure
    formula = chosen.formulas.get(type(data))
    if formula is None:
        own = (
            model == "best"
            or species.condensed
            or (chosen.sums_atoms and isinstance(species.best_data, Atom))
        )
        return Treatment("" if own else "best", None, *best.covered_range(species))
    if isinstance(formula, str):
        return Treatment(formula, treatment(species, formula).factors, 0.0, np.inf)
    high = np.inf
    if chosen.is_series and isinstance(data, Diatomic):
        high = max(data.dissociation_energy / (3 * BOLTZMANN), 300.0)
    return Treatment("", partial(formula, data), 0.0, high)


def data_flags(
    species: Species, model: str, T: Floats
) -> Iterator[tuple[str, Booleans]]:
    """Yield each flag that the data of `species` can raise, and at which T (K)."""
    how = treatment(species, model)
    low, high = how.low, how.high
    if species.own_temperature:
        # A liquefied gas is meant to be at its boiling point, in a room of any warmth.
        low -= _NEAR_ITS_OWN
        high = max(high, REFERENCE_TEMPERATURE) + _NEAR_ITS_OWN
    elif species.condensed:  # on a plateau, each of two phases is just past its end
        low, high = low * (1 - 1e-6), high * (1 + 1e-6)
    if high < np.inf:
        # Many fits start at 300 K, and a laboratory is often a little colder.
        low = min(low, 270.0) if low <= 300 and not species.own_temperature else low
        yield f"extrapolated:{species.name}", (low > T) | (high < T)
    if species.poor:
        yield f"poor-data:{species.name}", np.ones(T.shape, dtype=bool)


def check_model(model: str, name: str = "model") -> str:
    """Return the name of a model, or raise an InputError that lists the models."""
    if model not in MODELS:
        raise InputError(f"{name}: expected one of {', '.join(MODELS)}, not {model!r}")
    return model


class SpeciesFunctions:
    """The functions of several species at 1 bar, by one model.

    Each enthalpy is measured from that species' own at 0 K, or at 298.15 K where a fit
    with no `known_zero` is used.
    """

    def __init__(
        self, species: Sequence[Species], model: str, cutoff: float = DEFAULT_CUTOFF
    ) -> None:
        self._count = len(species)
        self._groups: list[best.Group] = []
        others = {}
        for row, one in enumerate(species):
            how = treatment(one, model)
            if how.factors:
                internal = partial(_internal, how.factors)
                functions = best.with_translation(one, internal, how.low, how.high)
                self._groups.append((row, functions))
            else:
                others[row] = one
        self._groups += best.best_groups(others, cutoff)

    def __call__(self, T: Floats) -> Functions:
        """Return H/RT, S/R and Cp/R, species by temperature (K)."""
        result = np.empty((3, self._count, len(T)))
        for rows, functions in self._groups:
            for whole, own in zip(result, functions(T), strict=True):
                whole[rows] = own
        return Functions(*result)


def _internal(factors: Callable[[Jet], Factors], T: Floats) -> Functions:
    return factors(Jet.kT(T)).ln_q.functions()
