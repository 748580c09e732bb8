"""Seeded random nozzles, probes, expansion tubes and drivers, and what they conserve."""

import numpy as np

import shockeq
from tests import random_gases
from tests.gases import IDEAL
from tests.random_gases import ATM

USUAL = [
    *("air", "Ar", "N2", "mars", "He", "H2", "jupiter", "titan", "H2O", "SF6"),
    *("H2:2,O2:1,Ar:7", "CH4:1,air:9.5"),
]
DUSTY = ["Al:2,O2:1.5,Ar:30", "C2H2:1,Ar:5", "SiH4:1,O2:2,N2:20", "H2O:1,N2:3"]
_REACTING = ["auto", "equilibrium"]
# The reasons that a case may have no solution.
NO_SOLUTION = (
    *random_gases.NO_SOLUTION,
    *("would be below 1 K", "is subsonic", "detaches", "below the supply's"),
    *("too dense for", "cannot reach that speed", "us2 must be", "no shock stands"),
    *("no pressure of this driver", "nothing to compress", "slower than sound"),
    *("no shock at or below", "no shock within the range"),
    "would be liquid",
)


def _gas(rng, seed):
    """A mixture and its physics: mostly usual ones, and some of each rarer kind."""
    if seed % 10 == 3:
        return random_gases.random_mixture(rng), {"gas": rng.choice(_REACTING)}
    if seed % 20 == 7:
        return shockeq.load_mixture(rng.choice(DUSTY)), {"gas": rng.choice(_REACTING)}
    gas = rng.choice([*_REACTING, *_REACTING, "frozen", "vib-frozen"])
    if seed % 5 == 4:
        gases = shockeq.load_mixture(rng.choice(USUAL), condensed=False)
        return gases, {"gas": gas, **IDEAL}
    return shockeq.load_mixture(rng.choice(USUAL)), {"gas": gas}


def _spread(rng, low, high, count):
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def _flow(rng, physics):
    may_freeze = physics.get("gas") != "vib-frozen"
    return "frozen" if may_freeze and rng.random() < 0.3 else None


def nozzles(seed, count):
    rng = np.random.default_rng(seed)
    mixture, physics = _gas(rng, seed)
    p0 = _spread(rng, 1e3, 1e8, count)
    supply = {"T0": _spread(rng, 250, 30_000, count), "p0": p0}
    if rng.random() < 0.3:
        supply = {"p1": p0 / 500, "mach": rng.uniform(1.5, 18, count)}
    end = [
        {"area_ratio": 1 + _spread(rng, 1e-4, 3000, count)},
        {"pitot_ratio": _spread(rng, 1e-3, 0.99, count)},
        {"p_exit": p0 * _spread(rng, 1e-6, 1.05, count)},
    ][rng.integers(3)]
    found = shockeq.nozzle(
        mixture, **supply, **end, flow=_flow(rng, physics), **physics
    )
    misses = _steady(found.supply, 0.0, found.exit, found.v_exit)
    misses.append(
        found.exit.rho * found.v_exit * found.area_ratio / found.mass_flux - 1
    )
    misses.append((found.pitot.h - found.supply.h) * found.supply.rho / found.supply.p)
    if "pitot_ratio" in end:
        misses.append(found.pitot.p / found.supply.p / end["pitot_ratio"] - 1)
    return found, _worst(found, misses)


def probes(seed, count):
    rng = np.random.default_rng(seed)
    mixture, physics = _gas(rng, seed)
    upstream = rng.choice(["feed", "equilibrium"])
    T = _spread(rng, 150, 600 if upstream == "feed" else 8000, count)
    sound = np.sqrt(1.4 * 8.314 * T / mixture.molar_mass)
    v, p = sound * (0.9 + _spread(rng, 0.05, 25, count)), _spread(rng, 1, ATM, count)
    angle = np.radians(_spread(rng, 0.5, 60, count))
    body = [{"radius": 0.01}, {"wedge": angle}, {"cone": angle}][rng.integers(3)]
    found = shockeq.probe(mixture, T=T, p=p, v=v, upstream=upstream, **body, **physics)
    ahead = found.stream
    misses = _steady(found.shocked, found.v2, found.pitot, 0.0)
    misses.append(found.shocked.rho * found.v2 / (ahead.rho * v) - 1)
    if found.surface:
        misses.append(_total_h(ahead, v, found.surface, found.v_surface))
    else:
        misses.append(0 * found.q)
    if "wedge" in body:
        beta = found.shock_angle
        across = found.v_surface * np.sin(beta - angle) / (v * np.sin(beta))
        misses.append(found.surface.rho * across / ahead.rho - 1)
    return found, _worst(found, misses)


def expansion_tubes(seed, count):
    rng = np.random.default_rng(seed)
    mixture, physics = _gas(rng, seed)
    p1, mach = _spread(rng, 300, ATM, count), rng.uniform(1.5, 20, count)
    second = {
        "accelerator": shockeq.load_mixture(rng.choice(["air", "He", "H2"])),
        "p_accelerator": p1 * _spread(rng, 1e-4, 3, count),
    }
    if rng.random() < 0.4:
        sound = np.sqrt(1.4 * 8.314 * 298 / mixture.molar_mass)
        second = {"us2": sound * mach * rng.uniform(0.7, 2.8, count)}
    found = shockeq.expansion_tube(
        mixture,
        **{
            "p1": p1,
            "mach": mach,
            "area_ratio": _spread(rng, 1, 30, count),
            "length": 5,
        },
        flow=_flow(rng, physics),
        **second,
        **physics,
    )
    seven, eight = found.expanded, found.exit
    misses = _steady(seven, found.v7, eight, found.v8)
    misses.append((seven.s - found.incident.s) / seven.cp_frozen)
    if found.accelerated:
        misses += [found.accelerated.p / seven.p - 1, found.v6 / found.v7 - 1]
    return found, _worst(found, misses)


def tubes(seed, count):
    """With a piston or a narrow driver, a boundary layer, a later state 5 and its times."""
    rng = np.random.default_rng(seed)
    mixture, physics = _gas(rng, seed)
    p1 = _spread(rng, 10, ATM, count)
    aim = {"mach": 1 + _spread(rng, 0.05, 12, count)}
    if rng.random() < 0.2:
        aim = {"p4": p1 * _spread(rng, 3, 1e4, count)}
    found = shockeq.shock_tube(
        mixture,
        driver=shockeq.load_mixture(rng.choice(["He", "H2", "N2", "He:8,Ar:2"])),
        area_ratio=_spread(rng, 0.05, 10, count),
        piston_fill=p1 * _spread(rng, 0.3, 100, count) if rng.random() < 0.5 else None,
        diameter=_spread(rng, 0.01, 0.5, count),
        **{
            "p1": p1,
            "driven_length": 8,
            "dp5_dt": rng.uniform(-50, 50, count),
            "at": 2e-3,
        },
        **aim,
        **physics,
    )
    times = shockeq.relaxation(found)
    misses = [
        (found.relaxed.s - found.reflected.s) / found.relaxed.cp_frozen,
        np.maximum(found.test_time2_mirels / found.test_time2 - 1, 0),
        0 * times.bifurcates * found.p4 * found.T4 * found.T3,
        np.fmin(times.tau_vib5, 0),
    ]
    return found, _worst(found, misses)


def unexplained(result):
    """The statuses of failures that give no physical reason."""
    failures = result.status[~result.solved]
    return [text for text in failures if not any(why in text for why in NO_SOLUTION)]


def _total_h(a, v_a, b, v_b):
    return (a.h + v_a**2 / 2 - b.h - v_b**2 / 2) / (a.p / a.rho + v_a**2)


def _steady(a, v_a, b, v_b):
    return [_total_h(a, v_a, b, v_b), (a.s - b.s) / b.cp_frozen]


def _worst(result, misses):
    return np.abs(misses)[:, result.solved].max(initial=0)
