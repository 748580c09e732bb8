"""Gas in equilibrium at shock-tube and plasma temperatures.

The names below are the public interface. The subpackages are internal.

    >>> import shockeq
    >>> state = shockeq.equilibrate(shockeq.load_mixture("air"), T=7000.0, p=101325.0)
    >>> print(f"{state.x[state.species.index('O')]:.2f}", state.status)
    0.26 ok
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shockeq.analysis.boundaries import Boundaries, boundaries
    from shockeq.analysis.populations import Populations, populations
    from shockeq.analysis.sensitivity import (
        Sensitivity,
        Uncertainty,
        sensitivity,
        uncertainty,
    )
    from shockeq.collisions.transport import Transport, transport
    from shockeq.core.errors import InputError, ShockeqError, ShockeqWarning
    from shockeq.equilibrium.equilibrate import equilibrate
    from shockeq.equilibrium.state import State
    from shockeq.facilities.expansion_tube import ExpansionTube, expansion_tube
    from shockeq.facilities.nozzle import Nozzle, nozzle
    from shockeq.facilities.probe import Probe, probe
    from shockeq.facilities.relaxation import Relaxation, relaxation
    from shockeq.facilities.tube import Tube, shock_tube
    from shockeq.library.mixtures.loading import load_mixture
    from shockeq.library.mixtures.mixture import Mixture
    from shockeq.logs.shot_log import ShotLog, read_shots
    from shockeq.logs.shots import Shots, reduce_shots
    from shockeq.logs.timers import SpeedFit, end_wall_speed
    from shockeq.spectra.emission import Lines, lines
    from shockeq.spectra.temperature import Boltzmann, boltzmann
    from shockeq.thermo.partition import Partition, partition
    from shockeq.waves.detonation import Detonation, detonation
    from shockeq.waves.flame import Flame, flame
    from shockeq.waves.shock import Shock, normal_shock

__version__ = "0.2.0"

__all__ = [
    "Boltzmann",
    "Boundaries",
    "Detonation",
    "ExpansionTube",
    "Flame",
    "InputError",
    "Lines",
    "Mixture",
    "Nozzle",
    "Partition",
    "Populations",
    "Probe",
    "Relaxation",
    "Sensitivity",
    "Shock",
    "ShockeqError",
    "ShockeqWarning",
    "ShotLog",
    "Shots",
    "SpeedFit",
    "State",
    "Transport",
    "Tube",
    "Uncertainty",
    "boltzmann",
    "boundaries",
    "detonation",
    "end_wall_speed",
    "equilibrate",
    "expansion_tube",
    "flame",
    "lines",
    "load_mixture",
    "normal_shock",
    "nozzle",
    "partition",
    "populations",
    "probe",
    "read_shots",
    "reduce_shots",
    "relaxation",
    "sensitivity",
    "shock_tube",
    "transport",
    "uncertainty",
]

# A module is imported when one of its names is first used, so that a command starts fast.
_MODULES = {
    "analysis.boundaries": ("Boundaries", "boundaries"),
    "equilibrium.equilibrate": ("equilibrate",),
    "analysis.populations": ("Populations", "populations"),
    "analysis.sensitivity": (
        "Sensitivity",
        "Uncertainty",
        "sensitivity",
        "uncertainty",
    ),
    "collisions.transport": ("Transport", "transport"),
    "equilibrium.state": ("State",),
    "core.errors": ("InputError", "ShockeqError", "ShockeqWarning"),
    "library.mixtures.mixture": ("Mixture",),
    "library.mixtures.loading": ("load_mixture",),
    "spectra.emission": ("Lines", "lines"),
    "spectra.temperature": ("Boltzmann", "boltzmann"),
    "thermo.partition": ("Partition", "partition"),
    "waves.detonation": ("Detonation", "detonation"),
    "waves.flame": ("Flame", "flame"),
    "waves.shock": ("Shock", "normal_shock"),
    "logs.shot_log": ("ShotLog", "read_shots"),
    "logs.shots": ("Shots", "reduce_shots"),
    "logs.timers": ("SpeedFit", "end_wall_speed"),
    "facilities.expansion_tube": ("ExpansionTube", "expansion_tube"),
    "facilities.nozzle": ("Nozzle", "nozzle"),
    "facilities.probe": ("Probe", "probe"),
    "facilities.relaxation": ("Relaxation", "relaxation"),
    "facilities.tube": ("Tube", "shock_tube"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"shockeq.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'shockeq' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
