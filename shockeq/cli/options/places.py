"""What the commands share that look at one gas: a state, or that behind a shock."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from shockeq.cli.job import Chunk, Job
from shockeq.cli.options.common import choice_option, grid_options, is_default, together
from shockeq.cli.options.grid_command import STATE, STATE_HELP, grid_command, state_job
from shockeq.cli.options.grids import flag_of
from shockeq.cli.options.physics import nonideal_options
from shockeq.cli.options.waves import SHOT, gas_option, wave_job
from shockeq.core.errors import InputError
from shockeq.core.outcome import with_flags
from shockeq.equilibrium.equilibrate import equilibrate
from shockeq.equilibrium.state import State
from shockeq.report.results.state import property_columns
from shockeq.report.sheets import Column, quantity_column
from shockeq.waves.shock import AIMS, check_aims, normal_shock

place_command = together(
    grid_command(f"{STATE_HELP} Or give a shot, as to `shock`."),
    grid_options(*STATE, *SHOT),
    gas_option,
    choice_option(
        "--state",
        "25",
        "5",
        "Of a shot: behind the incident or the reflected shock (5).",
    ),
    nonideal_options,
)


def place_job(source: str, options: Mapping[str, Any]) -> Job:
    """Return the job of a command whose options give a state or a shot."""
    of_a_shot = [name for name in (*SHOT, "gas", "state") if not is_default(name)]
    if not of_a_shot:
        own = {k: v for k, v in options.items() if k not in (*SHOT, "gas")}
        return state_job(source, own)
    for name in (*STATE, *["method"] * ("method" in options)):
        if not is_default(name):
            raise InputError(
                f"{flag_of(name)} is for a state, and {flag_of(of_a_shot[0])} for a shot. "
                "Give one or the other."
            )
    own = {k: v for k, v in options.items() if k != "method"}
    own["reflected"] = options["state"] == "5"
    return wave_job(source, own, partial(check_aims, aims=AIMS))


def solved_place(job: Job, chunk: Chunk) -> tuple[State, dict[str, Column]]:
    """Return the gas at some points, and by label the columns of its inputs and properties."""
    layout, inputs = job.layout, {}
    if "gas" in job.physics:
        shock = job.solve(normal_shock, chunk)
        state = with_flags(shock.reflected or shock.incident, shock.flags)
        labels = {layout.label_of(name): values for name, values in chunk.items()}
        inputs = {k: quantity_column(k, v, layout.p_unit) for k, v in labels.items()}
    else:
        state = job.solve(equilibrate, chunk)
    properties = property_columns(state, layout.p_unit)
    return state, layout.feed_columns() | inputs | properties
