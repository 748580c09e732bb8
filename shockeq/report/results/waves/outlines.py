"""What the sheet of each wave and flow holds, and in what order."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from shockeq.core.outcome import own_flags, with_flags
from shockeq.report.results.layout import Layout
from shockeq.report.results.waves.sheet import Outline
from shockeq.waves.shock import flags_by_state

# A command imports only its own physics.
if TYPE_CHECKING:
    from shockeq.facilities.expansion_tube import ExpansionTube
    from shockeq.facilities.nozzle import Nozzle
    from shockeq.facilities.probe import Probe
    from shockeq.facilities.tube import Tube
    from shockeq.waves.detonation import Detonation
    from shockeq.waves.shock import Shock

RELAXATION = ("tau_vib2_lab", "tau_vib5", "eq_length2", "eq_time5", "bifurcates")
_LEGEND = (
    "State 1 is the fill, 2 is behind the incident shock, and 5 behind the reflected "
    "one. Speeds are in the laboratory: us of the incident shock, v2_lab of the gas "
    "behind it, and ur_lab of the reflected shock."
)
_LEGEND_OF_2 = (
    "State 1 is the fill, and 2 is behind the shock. Speeds are in the laboratory: us of "
    "the shock, and v2_lab of the gas behind it."
)


def shock_outline(shock: Shock, layout: Layout) -> Outline:
    """Return the outline of an incident shock and its reflection."""
    times = dict.fromkeys(RELAXATION)
    if layout.extras.relaxation:
        from shockeq.facilities.relaxation import relaxation  # seldom needed

        found = relaxation(shock)
        shock = with_flags(shock, own_flags(found))
        times = {name: getattr(found, name) for name in RELAXATION}
    outline = Outline(
        result=shock,
        sections={
            "Incident shock": "T1 p1 us mach1 rho1 h1 T2 p2 rho2 h2 v2_lab ne2",
            "Reflected shock": "T5 p5 rho5 h5 ur_lab ne5",
            "Relaxed": "dp5_dt at T5s p5s rho5s h5s ne5s",
            "Relaxation": " ".join(RELAXATION),
        },
        states={
            "1": shock.initial,
            "2": shock.incident,
            "5": shock.reflected,
            "5s": shock.relaxed,
        },
        derived=times,
        detailed=("1", "2", "5", "5s"),
        with_amounts=("2", "5", "5s"),
        models={"gas": shock.gas},
        flags=flags_by_state(shock),
        legend=_LEGEND if shock.reflected else _LEGEND_OF_2,
        left_out="rho1, h1",
        lists_inputs=True,
    )
    hidden = "T1 rho1 h1 dp5_dt at" + " ne2 ne5 ne5s" * (not outline.reacts)
    return replace(outline, hidden=hidden.split())


def tube_outline(tube: Tube, layout: Layout, driver: str) -> Outline:
    """Return the outline of a shock and of its driver, whose gas is named `driver`."""
    from shockeq.facilities.tube import driver_flags

    shock, caption = shock_outline(tube, layout), f"Driver: {driver}"
    keys = (
        "p4 T4 area_ratio piston_fill compression_ratio compressibility4 T3 "
        "tailor_fraction driver_length driven_length diameter test_time ended_by "
        "test_time2 test_time2_mirels gap gap_max"
    )
    # Unless it is given or a piston sets it, T4 is T1.
    T4 = None if tube.compression_ratio is None else tube.T4
    return replace(
        shock,
        sections={**shock.sections, caption: keys},
        derived={**shock.derived, "T4": T4},
        flags={**shock.flags, "3": driver_flags(tube)},
        headline=caption,
    )


def detonation_outline(wave: Detonation, layout: Layout) -> Outline:
    """Return the outline of a Chapman-Jouguet detonation."""
    return Outline(
        result=wave,
        sections={"": "T1 p1 D_cj T2 p2 rho2 T_vn p_vn T5 p5 rho5 ur_lab"},
        states={
            "1": wave.initial,
            "2": wave.burnt,
            "_vn": wave.von_neumann,
            "5": wave.reflected,
        },
        detailed=("1", "2", "_vn", "5"),
        with_amounts=("2", "5"),
        legend="D_cj is the speed of the wave into the gas at rest. State 2 is the burnt "
        "gas, and vn the unburnt gas just behind the leading shock."
        + " State 5 is behind the shock that the end wall reflects."
        * bool(wave.reflected),
    )


def nozzle_outline(flow: Nozzle, layout: Layout) -> Outline:
    """Return the outline of a nozzle."""
    shot = flow.shock
    return Outline(
        result=flow,
        sections={
            "Shot": "T1 p1 us mach1 T5 p5",
            "Supply and throat": "T0 p0 h0 T_throat p_throat mass_flux",
            "Exit": "area_ratio T_exit p_exit rho_exit v_exit mach_exit"
            + " Re_exit" * layout.extras.transport,
            "Pitot state": "p_pitot T_pitot pitot_ratio",
        },
        states={
            "1": shot.initial if shot else None,
            "2": shot.incident if shot else None,
            "5": shot.reflected if shot else None,
            "0": flow.supply,
            "_throat": flow.throat,
            "_exit": flow.exit,
            "_pitot": flow.pitot,
        },
        derived={
            "us": shot.us if shot else None,
            "mach1": shot.mach1 if shot else None,
            "pitot_ratio": flow.pitot.p / flow.supply.p,
        },
        detailed=("0", "_exit"),
        with_amounts=("_exit",),
        models={"gas": flow.gas, "flow": flow.flow},
        flags=flags_by_state(shot) if shot else {},
        legend="State 0 is the supply, at rest. The mass flux is the throat's. The Pitot "
        "state is the exit's gas at rest on a probe.",
    )


def probe_outline(probe: Probe, layout: Layout, upstream: str) -> Outline:
    """Return the outline of a probe, in a stream that is as `upstream` says."""
    body = "Cone" if "cone" in layout.inputs else "Wedge"
    return Outline(
        result=probe,
        sections={
            "Stream and normal shock": "T p v rho mach T2 p2 rho2 v2"
            + " Re" * layout.extras.transport,
            "Pitot state": "T_pitot p_pitot q",
            body: "shock_angle max_angle T_surface p_surface rho_surface v_surface",
        },
        states={
            "": probe.stream,
            "2": probe.shocked,
            "_pitot": probe.pitot,
            "_surface": probe.surface,
        },
        detailed=("", "2", "_pitot", "_surface"),
        with_amounts=("2", "_surface"),
        models={"upstream": upstream, "gas": probe.gas},
        legend="State 2 is behind a normal shock, which the gas leaves at v2. The Pitot "
        "state is that gas at rest.",
    )


def expansion_tube_outline(tube: ExpansionTube, layout: Layout) -> Outline:
    """Return the outline of an expansion tube."""
    return Outline(
        result=tube,
        sections={
            "First shock": "T1 p1 us mach1 T2 p2 rho2 h2 v2_lab ne2",
            "Second shock": "us2 T6 p6 v6",
            "Test gas": "T7 p7 rho7 v7 mach7 p_pitot h0 expansion_tube.test_time"
            + " Re7" * layout.extras.transport,
            "After the nozzle": "T8 p8 rho8 v8 mach8 p8_pitot"
            + " Re8" * layout.extras.transport,
        },
        states={
            "1": tube.initial,
            "2": tube.incident,
            "6": tube.accelerated,
            "7": tube.expanded,
            "_pitot": tube.pitot,
            "8": tube.exit,
            "8_pitot": tube.exit_pitot,
        },
        derived={"h0": tube.expanded.h + tube.v7**2 / 2},
        detailed=("2", "7", "8"),
        with_amounts=("2", "7", "8"),
        models={"gas": tube.gas, "flow": tube.flow},
        legend="State 2 is behind the first shock, and 7 is that gas after it has "
        "expanded. State 6 is the accelerator gas behind the second shock, and 8 is after "
        "a nozzle. Speeds are in the laboratory.",
    )
