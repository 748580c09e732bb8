"""The gases and the states that are timed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import shockeq
from benchmarks.timing import timed


class Gas(NamedTuple):
    """A feed and its products, by names that all three programs know."""

    feed: dict[str, float]
    species: list[str] | None  # None for each program's own, which `phases` chooses
    phases: bool = False  # neutral gases and phases, in place of gases and ions

    def mixture(self, ideal: bool = False) -> shockeq.Mixture:
        """Return a new Mixture, so that nothing is kept from an earlier solution."""
        if self.phases:
            return shockeq.Mixture(self.feed, ions=False, condensed=True)
        condensed = False if ideal else None
        return shockeq.Mixture(self.feed, species=self.species, condensed=condensed)

    def solved(
        self, function: Callable[..., Any], ideal: bool, **inputs: Any
    ) -> tuple[float, Any]:
        """Return the CPU seconds and the result of the default model, or of the peers'."""
        physics = {"eos": "ideal", "plasma": "ideal"} if ideal else {}
        return timed(function, self.mixture(ideal), **inputs, **physics)


AIR = Gas({"N2": 0.79, "O2": 0.21}, "N2 O2 NO N O N2+ O2+ NO+ N+ O+ e-".split())
WET_AIR = Gas(
    {"N2": 0.76, "O2": 0.2, "H2O": 0.02, "Ar": 0.01, "CO2": 0.01},
    (
        "N2 O2 H2O Ar CO2 H2 N O C H NO CO CN C2 OH NH CH HCN NO2 N2O O3 C3 "
        "N2+ O2+ NO+ CO+ OH+ H2+ N+ O+ C+ H+ Ar+ O- H- e-"
    ).split(),
)

SOOTING = Gas({"C2H4": 1, "O2": 0.75, "N2": 2.82}, None, phases=True)
SOOTING_GRID = np.linspace(500, 4500, 1000), np.geomspace(1e3, 1e7, 100)[:, None]

METHANE = Gas(shockeq.load_mixture("CH4", phi=1).composition, None)
METHANE_GRID = np.linspace(300, 6000, 1000), SOOTING_GRID[1]

# A table's temperatures (K) by its pressures (Pa).
GRID = np.linspace(300, 20_000, 1000), np.geomspace(10, 1e7, 100)[:, None]

_rng = np.random.default_rng(0)
SCATTERED = _rng.uniform(300, 20_000, 10**5), 10 ** _rng.uniform(1, 7, 10**5)

SHOCKS = {"T1": 300.0, "p1": 100.0, "us": np.linspace(3000, 7000, 10**4)}
NOZZLES = {"T0": np.linspace(3000, 9000, 10**4), "p0": 1e7, "area_ratio": 25.0}
