"""The note for those who shock a gas that can ignite, and have not chosen --gas."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from shockeq.cli.notes import note
from shockeq.cli.options.physics import physics_in
from shockeq.core.constants import ATMOSPHERE, REFERENCE_TEMPERATURE
from shockeq.library.mixtures.mixture import Mixture
from shockeq.waves.ignition import before_ignition, can_ignite
from shockeq.waves.shock import Shock

_Shock = TypeVar("_Shock", bound=Shock)


def note_if_it_burns(mixture: Mixture, options: Mapping[str, Any]) -> None:
    """Say that a gas which can ignite is taken as burnt, unless the user chose that."""
    chosen = options.get("upstream") == "equilibrium" or not is_default("gas")
    if not chosen and can_ignite(
        mixture, REFERENCE_TEMPERATURE, ATMOSPHERE, options["model"]
    ):
        note(
            "this gas can ignite, and is taken as burnt. Before that, use --gas frozen."
        )


def is_default(option: str) -> bool:
    """Tell whether the user left an option of the running command alone."""
    source = click.get_current_context().get_parameter_source(option)
    return source is ParameterSource.DEFAULT


class IgnitionNote:
    """Gives the frozen T5 and p5 beside the burnt ones, once in a run."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._due, physics = is_default("gas"), physics_in(options)
        self._physics = {name: physics[name] for name in ("model", "plasma", "eos")}
        self._unit = options["p_unit"]

    def __call__(self, mixture: Mixture, shock: Shock) -> None:
        """Look at a row of shocks, and give the note if it is due."""
        if not self._due or not shock.us.size:
            return
        if not (found := before_ignition(mixture, shock, **self._physics)):
            return
        self._due, (point, frozen) = False, found
        burnt = "has no such shock"
        if shock.reflected.solved[point]:
            burnt = (
                f"has {self._words(shock.reflected.T[point], shock.reflected.p[point])}"
            )
        note(
            f"this gas can ignite, and is taken as burnt. At {shock.us[point]:.5g} m/s "
            f"it {burnt}. Before ignition, --gas frozen gives "
            f"{self._words(frozen.T, frozen.p)}.",
            topic="ignition",  # each worker of --jobs has its own first shock
        )

    def watching(self, solve: Callable[..., _Shock]) -> Callable[..., _Shock]:
        """Return a function of a mixture that also shows its shocks to this note."""
        return partial(self._watched, solve)

    def _watched(
        self, solve: Callable[..., _Shock], mixture: Mixture, **arguments: Any
    ) -> _Shock:
        self(mixture, shock := solve(mixture, **arguments))
        return shock

    def _words(self, T: Any, p: Any) -> str:
        rounded = float(f"{p / self._unit.scale:.3g}")
        return f"T5 = {T:.0f} K and p5 = {rounded:g} {self._unit.name}"
