"""Waves with solids and liquids. Reference values are NASA CEA 3.3.4's."""

import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq import InputError, ShockeqWarning, load_mixture
from tests.gases import IDEAL
from tests.random_gases import ATM, balance_error


@pytest.mark.parametrize(
    ("mixture", "speed"),
    [
        (load_mixture("SiH4:1,O2:2,N2:7.52"), 1872.3),
        (load_mixture("C2H2"), 2001.3),
        (load_mixture("D2:2,O2:1"), 2683.7),
    ],
)
def test_detonations(mixture, speed):
    wave = shockeq.detonation(mixture, p1=ATM, **IDEAL)
    assert (wave.D_cj, wave.status) == (approx(speed, rel=1.2e-3), "ok")


def test_silane_detonates_only_by_forming_silicon():
    wave, gases = (
        shockeq.detonation(load_mixture("SiH4", condensed=condensed), p1=1e4)
        for condensed in (None, False)
    )
    assert wave.burnt.y_condensed == approx(28.085 / 32.117, rel=1e-3)
    assert gases.status.startswith("failed: the mixture releases no heat")


def test_who_asks_for_gases_alone_gets_no_flag_for_the_phase():
    gases = load_mixture("SiH4:1,O2:2,N2:7.52", condensed=False)
    wave = shockeq.detonation(gases, p1=ATM)
    assert (wave.burnt.y_condensed, wave.status) == (0, "ok")


def test_the_cj_wave_is_the_slowest_even_where_a_phase_melts():
    amounts = 0.85, 0.87, 0.9, 0.93, 0.95
    gases = "N2 O2 NO O NO2 AlO AlO2".split()
    dust = [
        load_mixture(f"Al(cr):{n},O2:3,N2:11.3", species=gases, condensed=True)
        for n in amounts
    ]
    waves = [shockeq.detonation(one, p1=ATM) for one in dust]
    T = [wave.burnt.T for wave in waves]
    assert min(T) < 2327 < max(T)
    assert 2327 in T
    for mixture, wave in zip(dust, waves, strict=True):
        us = wave.D_cj * np.array([0.9998, 1.0002])
        shock = shockeq.normal_shock(mixture, p1=ATM, us=us, gas="equilibrium")
        assert shock.incident.solved.tolist() == [False, True]


def test_the_cj_speed_has_no_jump_where_it_leaves_one_minimum_for_another():
    """The least speed on a curve is continuous in the feed, though its place is not."""
    feed = {"Al(cr)": np.linspace(0.8625, 0.88, 8), "O2": 3, "N2": 11.3}
    gases = "N2 O2 NO O NO2 AlO AlO2".split()
    dust = shockeq.Mixture(feed, species=gases, condensed=True)
    steps = np.diff(np.log(shockeq.detonation(dust, p1=ATM).D_cj))
    assert np.abs(steps).max() < 2e-3


@pytest.mark.parametrize(
    ("fuel", "choices", "T"),
    [
        ("C2H2", {"phi": 2.6}, 2247.9),
        ("C2H2", {"phi": 2.7}, 2254.0),
        ("C2H2", {"phi": 4}, 2353.8),
        ("SiH4", {"phi": 1, "oxidizer": "O2", "diluent": "Ar:97%"}, 961.5),
    ],
)
def test_flames(fuel, choices, T):
    flame = shockeq.flame(load_mixture(fuel, **choices), **IDEAL)
    assert (flame.T, flame.status) == (approx(T, rel=3e-3), "ok")


def test_sulfur_hexafluoride_and_potassium_have_their_gases():
    shock = shockeq.normal_shock(
        load_mixture("SF6:0.02,Ar:0.98"), p1=5e3, us=1000, gas="equilibrium", **IDEAL
    )
    assert shock.reflected.T == approx(1689.6, rel=1e-3)
    seeded = shockeq.equilibrate(
        load_mixture("K:1.03,H2:2.12,O2:0.9"), T=2000, p=ATM, **IDEAL
    )
    x = dict(zip(seeded.species, seeded.x, strict=True))
    assert (x["K"], x["KOH"]) == approx((0.148, 0.212), abs=5e-4)


def test_a_shock_that_ends_on_a_plateau():
    shock = shockeq.normal_shock(
        load_mixture("SiH4:0.02,Ar:0.98"),
        T1=300,
        p1=2000,
        us=1300,
        gas="equilibrium",
        **IDEAL,
    )
    melting = shock.incident
    assert (melting.T, np.isnan(melting.cp_eq)) == (1690, True)
    assert (melting.rho, melting.a_eq) == approx((0.1129691, 600.16), rel=1e-3)
    assert melting.molkg[melting.species.index("Si(L)")] == approx(0.4428, rel=0.01)
    assert shock.reflected.T == approx(2879.9, rel=5e-3)  # the data of the gases differ


def test_iron_powder_in_argon():
    dusty = load_mixture("2% Fe(a) in Ar")
    us = np.linspace(500, 2000, 151)
    shock = shockeq.normal_shock(dusty, p1=5e3, us=us, relax_to=1e4)
    assert (shock.status == "ok").all()
    assert balance_error(shock) < 1e-8
    assert shock.relaxed.s == approx(shock.reflected.s, rel=1e-9)
    assert (np.diff(shock.incident.T) >= 0).all()


def test_a_powder_adds_mass_and_no_pressure():
    shock, vapour = (
        shockeq.normal_shock(load_mixture(feed), p1=5e3, us=[500, 2000], **IDEAL)
        for feed in ("2% Fe(a) in Ar", "2% Fe in Ar")
    )
    y = 0.02 * 55.845 / (0.02 * 55.845 + 0.98 * 39.95)
    argon = 5e3 * 0.03995 / (8.314462618 * 298.15)
    assert shock.initial.rho[0] == approx(argon / (1 - y), rel=1e-6)
    assert shock.incident.y_condensed == approx([y, 0], abs=1e-12)
    # JANAF's heat of sublimation, 415.471 kJ/mol, is what the vapour has more.
    heat = (vapour.initial.h - shock.initial.h) * 0.055845 / y
    assert heat == approx(415_471, rel=1e-3)
    assert "condensed:Fe(a)" in vapour.status[1]


def test_planning_crosses_a_plateau():
    T5 = [1700, 1809, 1815]
    shock = shockeq.normal_shock(load_mixture("20% Fe(a) in Ar"), p5=2e5, T5=T5)
    again = shockeq.normal_shock(
        load_mixture("20% Fe(a) in Ar"), p1=shock.initial.p, us=shock.us
    )
    assert again.reflected.T == approx(T5, rel=1e-7)


@pytest.mark.parametrize("gas", ["frozen", "vib-frozen"])
def test_a_frozen_dust_is_a_perfect_gas_with_more_mass_and_heat_capacity(gas):
    shock = shockeq.normal_shock(
        load_mixture("C(gr):1,Ar:4"), p1=1e4, mach=[1.0001, 11], gas=gas, **IDEAL
    )
    cp = 4 * 2.5 + shockeq.partition("C(gr)", 298.15).Cp_over_R
    mass = 4 * 0.03995 + 0.012011
    sound = np.sqrt(cp / (cp - 4) * 4 * 8.314462618 * 298.15 / mass)
    assert shock.us[0] == approx(1.0001 * sound, rel=1e-4)
    assert shock.status.tolist() == ["ok", "extrapolated:C(gr);will-react"]


def test_liquid_propellants_enter_at_their_own_temperatures():
    # The chamber of a rocket, in example 8 of NASA RP-1311.
    feed = shockeq.Mixture({"H2(L)": 1, "O2(L)": 5.55157}, basis="mass")
    with pytest.warns(ShockeqWarning, match="enters at its own"):
        flame = shockeq.flame(feed, p1=53.3172e5, **IDEAL)
    assert (flame.T, flame.status) == (approx(3383.84, rel=2e-3), "ok")
    kerosene = shockeq.flame(load_mixture("RP-1", phi=1), T1=[298.15, 500], **IDEAL)
    assert kerosene.status.tolist() == ["ok", "extrapolated:RP-1"]


@pytest.mark.parametrize(
    "call",
    [
        lambda m: shockeq.normal_shock(m, p1=1e4, us=2000),
        lambda m: shockeq.detonation(m, p1=1e4),
        lambda m: shockeq.flame(m, constant="v"),
        lambda m: shockeq.shock_tube(load_mixture("Ar"), driver=m, p1=1e4, us=900),
    ],
)
def test_waves_need_a_gas(call):
    with pytest.raises(InputError, match="gas"):
        call(load_mixture("Al(cr):2,Fe2O3(cr):1"))
