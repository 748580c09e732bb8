"""A driver that is hot at rest expands in equilibrium, and a cold one does not burn."""

import cantera
import numpy as np
import pytest
from pytest import approx

from shockeq import Mixture, load_mixture, shock_tube
from tests.gases import IDEAL
from tests.random_gases import ATM

ARGON, HELIUM, HYDROGEN, NITROGEN = map(load_mixture, ("Ar", "He", "H2", "N2"))
SHOT = {"p1": 1e3, "gas": "frozen", **IDEAL}


def cantera_gas(T, p, x):
    gas = cantera.Solution("h2o2.yaml", transport_model=None)
    gas.TPX = T, p, x
    return gas


def fanned(gas, p3, reacts=True):
    """The speed (m/s) and T (K) at p3, by Riemann's integral of sqrt(-dp dv)."""
    p, v = np.geomspace(gas.P, p3, 200), []
    for one in p:
        gas.SP = gas.s, one
        if reacts:
            gas.equilibrate("SP")
        v.append(gas.v)
    return approx([np.sqrt(-np.diff(p) * np.diff(v)).sum(), gas.T], rel=3e-3)


def test_a_driver_that_was_heated_by_burning_recombines():
    """Ethylene with 3 O2, burnt in a closed driver. Cantera 3.2 gives 1923.7 m/s."""
    burnt = Mixture(
        {"CO": 0.2521, "CO2": 0.1151, "H": 0.0617, "H2": 0.0575, "H2O": 0.2211}
        | {"HO2": 0.0002, "O": 0.0716, "O2": 0.1055, "OH": 0.1154}
    )
    tube = shock_tube(NITROGEN, driver=burnt, p1=0.05 * ATM, T4=3601, p4=8.223 * ATM)
    assert (tube.us, tube.status) == (approx(1923.7, rel=1e-3), "ok")


@pytest.mark.parametrize("aim", [{"p4": 1e5}, {"us": 2500}])
def test_hot_hydrogen_expands_as_canteras_does(aim):
    """The test gas is frozen, which has no bearing on the driver."""
    tube = shock_tube(ARGON, driver=HYDROGEN, T4=3000, **aim, **SHOT)
    gas = cantera_gas(3000, tube.p4, "H2:1")
    gas.equilibrate("TP")
    assert gas["H"].X[0] > 0.05
    assert [tube.v2_lab, tube.T3] == fanned(gas, tube.incident.p)


def test_a_driver_that_can_burn_does_so_from_1000_kelvin():
    feed = "H2:2,O2:1,Ar:7"
    T4 = [999, 1000, 600]
    tube = shock_tube(ARGON, driver=load_mixture(feed), T4=T4, p4=2e4, **SHOT)
    for row, reacts in enumerate([False, True, False]):
        gas = cantera_gas(T4[row], 2e4, feed)
        if reacts:
            gas.equilibrate("TP")
        expected = fanned(gas, tube.incident.p[row], reacts)
        assert [tube.v2_lab[row], tube.T3[row]] == expected


def test_a_cold_driver_of_hydrogen_and_oxygen_in_helium_does_not_burn():
    driver = load_mixture("H2:2,O2:1,He:7")
    tube = shock_tube(ARGON, driver=driver, p1=1e4, p4=2e4, **IDEAL)
    cp = 0.2 * 28.836 + 0.1 * 29.376 + 0.7 * 20.786  # J/(mol K) at 298 K, from JANAF
    cooling = (tube.incident.p / 2e4) ** (8.314463 / cp)
    assert (tube.T3, tube.status) == (approx(298.15 * cooling, rel=1e-3), "ok")


def test_a_piston_dissociates_hydrogen_at_constant_entropy():
    piston = {"driver": HYDROGEN, "piston_fill": 100, **SHOT}
    tube = shock_tube(ARGON, p4=1e6, **piston)
    gas = cantera_gas(298.15, 100, "H2:1")
    before = gas.density
    gas.SP = gas.s, 1e6
    gas.equilibrate("SP")
    assert gas["H"].X[0] > 0.01
    squeezed = approx([gas.T, gas.density / before], rel=3e-3)
    assert [tube.T4, tube.compression_ratio] == squeezed
    assert [tube.v2_lab, tube.T3] == fanned(gas, tube.incident.p)
    assert shock_tube(ARGON, us=tube.us, **piston).p4 == approx(1e6, rel=1e-6)


def test_a_hot_blend_that_is_tailored_stops_at_p5():
    """The shock that brings it to p5 in equilibrium takes away just its speed."""
    hot = {"driver": HYDROGEN, "tailor": ARGON, "T4": 3000}
    tube = shock_tube(NITROGEN, us=2500, **hot, **SHOT)
    share, p3, p5 = tube.tailor_fraction, tube.incident.p, tube.reflected.p
    gas = cantera_gas(3000, tube.p4, {"H2": 1 - share, "AR": share})
    gas.equilibrate("TP")
    assert [tube.v2_lab, tube.T3] == fanned(gas, p3)
    h3, v3 = gas.h, gas.v
    for _ in range(20):
        gas.HP = h3 + (p5 - p3) * (v3 + gas.v) / 2, p5  # Hugoniot's relation
        gas.equilibrate("HP")
    assert np.sqrt((p5 - p3) * (v3 - gas.v)) == approx(tube.v2_lab, rel=3e-3)


def test_dense_helium_drives_the_shocks_that_it_was_planned_for():
    tube = {"driver": HELIUM, "p1": 0.01 * ATM}
    plan = shock_tube(ARGON, mach=[12, 13], **tube)
    assert plan.status.tolist() == ["eos-range"] * 2
    assert (plan.compressibility4 > 2).all()
    assert shock_tube(ARGON, p4=plan.p4, **tube).mach1 == approx([12, 13], rel=1e-6)
