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
_OF_A_SHOT = "T5 p5 p1 us | mach1 T2 p2 ne5 v2_lab"
_OF_A_BODY = "shock_angle T_surface p_surface v_surface q Re | max_angle p_pitot"
_OF_STATE_2 = "T2 p2 p1 us | mach1 ne2 v2_lab rho2"


def shock_outline(shock: Shock, layout: Layout) -> Outline:
    """Return the outline of an incident shock and its reflection."""
    times = dict.fromkeys(RELAXATION)
    if "relaxation" in layout.extras:
        from shockeq.facilities.relaxation import relaxation  # seldom needed

        found = relaxation(shock)
        shock = with_flags(shock, own_flags(found))
        times = {name: getattr(found, name) for name in RELAXATION}
    return Outline(
        result=shock,
        lead=_OF_A_SHOT if shock.reflected else _OF_STATE_2,
        on_request=("Relaxed", "Relaxation"),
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
        featured="5" if shock.reflected else "2",
        with_recipe=True,
        hidden="rho1 h1 h2 h5 h5s".split(),
    )


def tube_outline(tube: Tube, layout: Layout) -> Outline:
    """Return the outline of a shock and of its driver."""
    from shockeq.facilities.tube import driver_flags

    shock = shock_outline(tube, layout)
    sections = {
        "Driver": "p4 T4 area_ratio piston_fill compression_ratio compressibility4 T3 "
        "tailor_fraction driver_length driven_length diameter test_time ended_by",
        "Boundary layer": "test_time2 test_time2_mirels gap gap_max",
    }
    last, time = ("T5 p5", "test_time") if tube.reflected else ("T2 p2", "test_time2")
    of_a_piston = " T4 compression_ratio" * (tube.compression_ratio is not None)
    layer = ["Boundary layer"] * ("diameter" in layout.inputs)
    # Unless it is given or a piston sets it, T4 is T1.
    T4 = None if tube.compression_ratio is None else tube.T4
    return replace(
        shock,
        sections={**shock.sections, **sections},
        lead=f"{last} p1 p4 tailor_fraction us {time}{of_a_piston} | ended_by mach1",
        on_request=[*shock.on_request, *layer],
        featured=None,
        derived={**shock.derived, "T4": T4},
        flags={**shock.flags, "3": driver_flags(tube)},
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
        lead="D_cj T2 p2 T5 p5 | T_vn p_vn rho2",
        featured="2",
        legend="State 2 is the burnt gas, and vn the unburnt gas behind the leading shock.",
    )


def nozzle_outline(flow: Nozzle, layout: Layout) -> Outline:
    """Return the outline of a nozzle."""
    shot = flow.shock
    return Outline(
        result=flow,
        sections={
            "Shot": "T1 p1 us mach1 T5 p5",
            "Supply and throat": "T0 p0 h0 T_throat p_throat mass_flux",
            "Exit": "area_ratio T_exit p_exit rho_exit v_exit mach_exit Re_exit",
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
        lead="mach_exit v_exit T_exit p_exit p_pitot Re_exit | area_ratio rho_exit h0",
        featured="_exit",
    )


def probe_outline(probe: Probe, layout: Layout, upstream: str) -> Outline:
    """Return the outline of a probe, in a stream that is as `upstream` says."""
    body = "Cone" if "cone" in layout.inputs else "Wedge"
    return Outline(
        result=probe,
        sections={
            "Stream and normal shock": "T p v rho mach T2 p2 rho2 v2 Re",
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
        lead=_OF_A_BODY if probe.surface else "p_pitot T_pitot q Re | mach T2 p2 rho2",
        featured="_surface" if probe.surface else "2",
    )


def expansion_tube_outline(tube: ExpansionTube, layout: Layout) -> Outline:
    """Return the outline of an expansion tube."""
    return Outline(
        result=tube,
        sections={
            "First shock": "T1 p1 us mach1 T2 p2 rho2 h2 v2_lab ne2",
            "Second shock": "us2 T6 p6 v6",
            "Test gas": "T7 p7 rho7 v7 mach7 p_pitot h0 expansion_tube.test_time Re7",
            "After the nozzle": "T8 p8 rho8 v8 mach8 p8_pitot Re8",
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
        lead="us2 v7 mach7 T7 p7 p_pitot test_time Re7 | h0 rho7",
        on_request=("After the nozzle",),
        featured="7",
        legend="State 7 is the test gas after its expansion.",
    )
