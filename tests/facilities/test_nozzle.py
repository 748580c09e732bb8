"""Nozzles against closed forms, CEA, ESTCN and their own balances."""

import numpy as np
import pytest
from pytest import approx

import shockeq
from tests import random_flows
from tests.facilities import perfect
from tests.facilities.perfect import ARGON
from tests.gases import IDEAL

ATM = 101325.0
AIR = shockeq.load_mixture("air")
AIR5 = shockeq.Mixture("N2:79,O2:21", species="N2 O2 NO N O".split())
MACH = np.array([1.0, 1.01, 1.5, 4.0, 12.0, 30.0])


@pytest.mark.parametrize("flow", ["equilibrium", "frozen", "vib-frozen"])
def test_cold_argon_is_a_perfect_gas(flow):
    found = shockeq.nozzle(
        ARGON, T0=900, p0=1e5, area_ratio=perfect.area(MACH), flow=flow, **IDEAL
    )
    T = 900 / perfect.warming(MACH)
    assert found.mach_exit == approx(MACH, rel=1e-7)
    assert found.exit.T == approx(T, rel=1e-7)
    assert found.exit.p == approx(1e5 * (T / 900) ** 2.5, rel=1e-7)
    assert found.pitot.p == approx(found.exit.p * perfect.rayleigh(MACH), rel=1e-7)
    assert found.mass_flux == approx(
        1e5 / (perfect.R * 900) * perfect.sound(900) * 9 / 16
    )
    # At 142 K and 1 kPa it is a gas. At 18 K, even 6 Pa are far too much.
    assert found.status.tolist() == ["ok"] * 4 + ["two-phase:Ar"] * 2


@pytest.mark.parametrize("flow", ["equilibrium", "frozen"])
def test_each_way_to_give_the_exit_finds_the_same_one(flow):
    supply, ratio = {"T0": 7000, "p0": 1e7, "flow": flow}, np.array([1.2, 30, 2000])
    first = shockeq.nozzle(AIR5, area_ratio=ratio, **supply)
    for end in ({"p_exit": first.exit.p}, {"pitot_ratio": first.pitot.p / 1e7}):
        assert shockeq.nozzle(AIR5, **end, **supply).area_ratio == approx(
            ratio, rel=1e-6
        )


def test_air_meets_cea():
    supply = {"T0": 6000, "p0": 100 * ATM, "area_ratio": 100}
    assert shockeq.nozzle(AIR, **supply, **IDEAL).exit.T == approx(2096.2, rel=1e-3)
    frozen = shockeq.nozzle(AIR, **supply, flow="frozen", **IDEAL)
    assert [frozen.exit.T, frozen.exit.p / ATM] == approx([707.5, 0.030214], rel=1e-3)
    assert frozen.status == "ok"  # its 1e-9 of carbon atoms is no soot
    assert frozen.exit.x == approx(frozen.supply.x)


def test_a_shock_tunnel_meets_the_manual_of_estcn():
    shot = {"T1": 300, "p1": 125e3, "us": 2414, "relax_to": 34.37e6}
    found = shockeq.nozzle(AIR5, **shot, area_ratio=27, **IDEAL)
    ours = found.supply.T, found.throat.p, found.mass_flux, found.exit.T, found.exit.p
    assert ours == approx((4143.27, 1.93258e7, 20267.1, 1280.98, 93940.5), rel=1e-3)
    assert [found.v_exit, found.pitot.p] == approx([2949.81, 2.15104e6], rel=1e-3)
    assert found.shock.reflected.T == approx(
        shockeq.normal_shock(AIR5, **shot, **IDEAL).reflected.T
    )


def test_helium_goes_far_below_100_k_with_no_flag():
    found = shockeq.nozzle(
        shockeq.Mixture("He"), T0=1000, p0=10 * ATM, area_ratio=100, **IDEAL
    )
    assert [found.mach_exit, found.exit.T] == approx([11.523, 22.09], abs=0.005)
    assert found.status == "ok"
    assert "estimated-transport:He" in shockeq.transport(found.exit).flags


@pytest.mark.parametrize("flow", ["equilibrium", "frozen"])
def test_cold_hydrogen_keeps_its_spin_forms(flow):
    """Three quarters keep J = 1, so that a cold mole holds 3/4 of 2 B = 1.42 kJ more."""
    hydrogen = shockeq.Mixture("H2")
    found = shockeq.nozzle(
        hydrogen, T0=300, p0=1e5, p_exit=[30.0, 10.0], flow=flow, **IDEAL
    )
    H = (found.exit.h - found.supply.h) * hydrogen.molar_mass + 8467.4 + 53.4
    assert (found.exit.T < 35).all()
    assert H - 2.5 * 8.314463 * found.exit.T == approx([1063, 1063], rel=0.02)


def test_alumina_freezes_on_the_way():
    """CEA's temperatures. The first exit is subsonic."""
    dusty = shockeq.Mixture("Al:2,O2:1.5,Ar:30")
    found = shockeq.nozzle(
        dusty, T0=2600, p0=10 * ATM, p_exit=np.array([6.5, 1]) * ATM, **IDEAL
    )
    assert found.exit.T == approx([2327.0, 1306.1], abs=0.3)
    assert found.pitot.p[0] == approx(10 * ATM)


@pytest.mark.parametrize("T0", [2400, 2560, 2700, 2780, 2850])
def test_the_throat_has_the_largest_flux_wherever_a_plateau_lies(T0):
    dusty = shockeq.Mixture(
        "Al:2,O2:1.5,Ar:30", species=["Ar", "O2", "Al", "Al2O3(a)", "Al2O3(L)"]
    )
    found = shockeq.nozzle(dusty, T0=T0, p0=1e6, p_exit=np.linspace(4e5, 9e5, 60))
    assert 1 - 1e-7 < found.area_ratio.min() < 1.002


def test_what_has_no_exit_says_why():
    found = shockeq.nozzle(ARGON, T0=300, p0=1e5, p_exit=[2e5, 1e-3])
    assert "below the supply's" in found.status[0] and "below 1 K" in found.status[1]
    assert "below 1 K" in shockeq.nozzle(ARGON, T0=300, p0=1e5, pitot_ratio=1e-6).status
    soot = shockeq.nozzle(shockeq.Mixture("C(gr)"), T0=2000, p0=1e5, area_ratio=4)
    assert soot.status.startswith("failed: no gas is left, as the supply")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"T0": 900, "p0": 1e5, "area_ratio": 0.9}, "area ratio must be from 1"),
        ({"T0": 900, "p0": 1e5}, "give one of area_ratio"),
        ({"T0": 900, "area_ratio": 2}, "T0 and p0"),
        ({"T0": 900, "p0": 1e5, "us": 900, "area_ratio": 2}, "or else a shot"),
        (
            {"p1": 1e3, "us": 900, "p_exit": 1, "gas": "frozen", "flow": "equilibrium"},
            "cools",
        ),
    ],
)
def test_wrong_arguments(given, message):
    with pytest.raises(shockeq.InputError, match=message):
        shockeq.nozzle(ARGON, **given)


@pytest.mark.parametrize("kind", ["nozzles", "probes", "expansion_tubes", "tubes"])
@pytest.mark.parametrize("seed", [0, 1, 4, 17])
def test_random_flows_conserve_or_say_why_not(kind, seed):
    result, miss = getattr(random_flows, kind)(seed, 8)
    assert random_flows.unexplained(result) == []
    assert miss < 1e-6


def test_air_that_freezes_at_the_throat_meets_cea():
    found = shockeq.nozzle(
        AIR, T0=6000, p0=100 * ATM, area_ratio=100, flow="equilibrium,frozen"
    )
    assert found.exit.T == approx(771.1, rel=3e-3)
    assert [found.exit.p / ATM, found.v_exit] == approx([0.03110, 3775.0], rel=1e-2)
    assert found.exit.x == approx(found.throat.x)


def test_argon_by_its_enthalpy_and_mach_number_is_a_perfect_gas():
    mach, h0 = np.array([0.02, 0.6, *MACH]), 2.5 * perfect.R * (900 - 298.15)
    found = shockeq.nozzle(ARGON, h0=h0, p0=1e5, mach_exit=mach, **IDEAL)
    assert found.exit.T == approx(900 / perfect.warming(mach), rel=1e-6)
    assert found.area_ratio == approx(perfect.area(mach), rel=1e-6)


@pytest.mark.parametrize("later", ["frozen", "vib-frozen"])
def test_each_exit_freezes_only_after_the_throat(later):
    supply, mach = {"T0": 7000, "p0": 1e7}, np.array([0.5, 3, 1, 8])
    reacting = shockeq.nozzle(AIR5, mach_exit=mach, **supply)
    supply["flow"] = f"equilibrium,{later}"
    first, late = shockeq.nozzle(AIR5, mach_exit=mach, **supply), mach > 1
    assert first.exit.x[~late] == approx(reacting.exit.x[~late])
    assert first.exit.x[late] == approx(reacting.throat.x[late])
    assert first.exit.h + first.v_exit**2 / 2 == approx(first.supply.h)
    assert shockeq.nozzle(AIR5, p_exit=first.exit.p, **supply).v_exit == approx(
        first.v_exit
    )
    for name, value in {
        "area_ratio": first.area_ratio,
        "pitot_ratio": first.pitot.p / 1e7,
    }.items():
        assert shockeq.nozzle(
            AIR5, **{name: value[late]}, **supply
        ).mach_exit == approx(mach[late])


@pytest.mark.parametrize(
    "flow", ["frozen,equilibrium", "frozen,frozen,frozen", "frozen,"]
)
def test_a_flow_that_cannot_be_is_refused(flow):
    with pytest.raises(shockeq.InputError, match="flow: "):
        shockeq.nozzle(AIR5, T0=3000, p0=1e6, area_ratio=4, flow=flow)


def test_an_enthalpy_is_read_from_the_elements_and_a_note_says_so():
    """JANAF: CO2 has -393.522 kJ/mol at 298.15 K, and 33.397 more at 1000 K."""
    h0, gas = (33.397 - 393.522) / 44.0095 * 1e6, shockeq.load_mixture("CO2")
    with pytest.warns(shockeq.ShockeqWarning, match=r"has -8\.94\d MJ/kg"):
        found = shockeq.nozzle(gas, h0=h0, p0=1e5, area_ratio=2)
    assert found.supply.T == approx(1000, rel=1e-3)


def test_a_fuel_by_its_enthalpy_burns_only_if_it_is_hot():
    gas = shockeq.load_mixture("H2:2,O2:1,Ar:20")
    found = shockeq.nozzle(gas, h0=[2e5, 6e5, -3e5], p0=1e6, area_ratio=2)
    assert found.gas.tolist() == ["frozen", "equilibrium", "equilibrium"]
    assert found.supply.h == approx([2e5, 6e5, -3e5])


def test_steam_skips_some_mach_numbers_as_it_condenses():
    steam = shockeq.load_mixture("H2O")
    found = shockeq.nozzle(steam, T0=900, p0=20 * ATM, mach_exit=[3, 3.4])
    assert found.solved.tolist() == [True, False]
    assert "jumps past that Mach number" in found.status[1]


def test_an_exit_many_decades_below_its_supply_is_found(run):
    (row,) = run("nozzle air --T0 15000 --p0 1 --mach-exit 25").rows
    line = f"compose air --T {row['T_exit_K']} --p {row['p_exit_atm']}"
    (exit_,), (supply,) = run(line).rows, run("compose air --T 15000 --p 1").rows
    assert float(exit_["s_J_kgK"]) == pytest.approx(float(supply["s_J_kgK"]), rel=1e-7)
