"""Species in a fast expansion, which may take them far below 100 K."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.library.records import Diatomic, Species
from shockeq.thermo.functions import Functions, continued
from shockeq.thermo.standard_state import StandardState

_LEVEL_SUMS_END = 20.0  # K
# From here up, para and ortho hydrogen have their fixed ratio in equilibrium too.
_WARM = 1000.0  # K


class ColdStandardState(StandardState):
    """Functions that go on at constant Cp below 20 K, where the level sums fail.

    Hydrogen keeps its para and ortho forms, which do not convert in milliseconds.
    """

    _COLDEST = _LEVEL_SUMS_END

    def __init__(self, species: Sequence[Species], model: str) -> None:
        super().__init__(species, model)
        forms = [(row, *f) for row, one in enumerate(species) for f in _spin_forms(one)]
        self._rows = sorted({row for row, _, _ in forms})
        if forms:
            self._forms = StandardState([form for _, form, _ in forms], model)
            owners, _, shares = zip(*forms, strict=True)
            self._shares = np.equal.outer(self._rows, owners) * shares
            warm = np.array([_WARM])
            whole = np.array(super().__call__(warm))[:, self._rows]
            self._offsets = whole - self._shares @ np.array(self._forms(warm))

    def __call__(self, T: Floats) -> Functions:
        if (T < _LEVEL_SUMS_END).any():
            return continued(self._with_fixed_spins, T, _LEVEL_SUMS_END, np.inf)
        return self._with_fixed_spins(T)

    def _with_fixed_spins(self, T: Floats) -> Functions:
        functions = super().__call__(T)
        if self._rows and len(cool := np.flatnonzero(T < _WARM)):
            h, s, cp = self._shares @ np.array(self._forms(T[cool]))
            place = np.array(self._rows)[:, None], cool
            functions.h[place] = h + self._offsets[0] * _WARM / T[cool]
            functions.s[place], functions.cp[place] = s + self._offsets[1], cp
        return functions


def _spin_forms(species: Species) -> list[tuple[Species, float]]:
    """Return the para and the ortho form of a species that has them, with their shares."""
    data = species.best_data
    if not isinstance(data, Diatomic) or not data.states[0].even_odd_weights:
        return []
    ground, *excited = data.states
    forms, shares = [], data.states[0].even_odd_weights
    for weights, share in zip([(1, 0), (0, 1)], shares, strict=True):
        states = (replace(ground, even_odd_weights=weights), *excited)
        forms.append((replace(species, structure=replace(data, states=states)), share))
    return forms
