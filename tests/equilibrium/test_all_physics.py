"""The identities of thermodynamics, in every combination of phases, real gas and plasma."""

from itertools import product

import numpy as np
import pytest

import shockeq
from shockeq import load_mixture
from shockeq.library.mixtures.mixture import contents_of
from tests.gases import IDEAL

PHYSICS = pytest.mark.parametrize(
    ("condensed", "eos", "plasma"),
    [*product([False, True], ["ideal", "real"], ["ideal", "debye"])],
)
STEP = 1e-5
# Hot and dense, this has soot, a dense gas and the ions of caesium, all at once.
SEEDED = "CO:2,H2:1,Cs:0.1,C2H2:0.5"
PRODUCTS = "CO CO2 H2 H H2O CH4 C2H2 C O C3 Cs Cs+ H+ C+ O+ e-".split()


def seeded(condensed):
    return load_mixture(SEEDED, species=PRODUCTS + ["C(gr)"] * condensed)


def either_side(mixture, physics, varied, **given):
    """Return the change of each quantity with the logarithm of the one that is varied."""
    up, down = (
        shockeq.equilibrate(
            mixture, **given | {varied: given[varied] * np.exp(step)}, **physics
        )
        for step in (STEP, -STEP)
    )
    names = ("T", "p", "rho", "h", "u", "s")
    return {n: (getattr(up, n) - getattr(down, n)) / (2 * STEP) for n in names}


@PHYSICS
def test_heat_capacity_maxwell_relation_and_sound_speed(condensed, eos, plasma):
    rng, physics = np.random.default_rng(0), {"eos": eos, "plasma": plasma}
    T, p = rng.uniform(1500, 9000, 12), 10 ** rng.uniform(5, 7.3, 12)
    gas = seeded(condensed)
    state = shockeq.equilibrate(gas, T=T, p=p, **physics)
    assert (state.y_condensed > 0.01).any() == condensed
    plain = shockeq.equilibrate(gas, T=T, p=p, **IDEAL)
    differs = np.abs(state.rho / plain.rho - 1).max() > 1e-4
    assert differs == (eos == "real" or plasma == "debye")

    by_T, by_p = (either_side(gas, physics, name, T=T, p=p) for name in ("T", "p"))
    np.testing.assert_allclose(by_T["h"], state.cp_eq * T, rtol=1e-6)
    np.testing.assert_allclose(by_T["s"], state.cp_eq, rtol=1e-6)
    swelling = -by_T["rho"] / (state.rho**2 * T)
    np.testing.assert_allclose(by_p["s"] / p, -swelling, rtol=1e-6)
    squeezed = either_side(gas, physics, "p", s=state.s, p=p)
    np.testing.assert_allclose(p / squeezed["rho"], state.a_eq**2, rtol=1e-5)
    np.testing.assert_allclose(squeezed["h"], p / state.rho, rtol=1e-5)


@pytest.mark.parametrize("plasma", ["ideal", "debye"])
@pytest.mark.parametrize("eos", ["ideal", "real"])
@pytest.mark.parametrize(
    ("feed", "cold", "hot"),
    [("H2O", 360, 400), ("SiO2", 2900, 3400), ("Al2O3(a):1,Ar:5", 2320, 2335)],
    ids=["boiling water", "boiling silica", "melting alumina"],
)
def test_on_a_plateau(feed, cold, hot, eos, plasma):
    gas, physics = load_mixture(feed, condensed=True), {"eos": eos, "plasma": plasma}
    p = np.full(3, 101_325.0)
    ends = shockeq.equilibrate(gas, T=[cold, hot], p=p[0]).h
    h = ends[0] + np.random.default_rng(1).uniform(0.25, 0.75, 3) * np.diff(ends)
    state = shockeq.equilibrate(gas, h=h, p=p, **physics)
    assert np.isnan(state.cp_eq).all() and np.ptp(state.T) < 1e-4

    squeezed = either_side(gas, physics, "p", s=state.s, p=p)
    np.testing.assert_allclose(p / squeezed["rho"], state.a_eq**2, rtol=2e-3)
    by_volume = shockeq.equilibrate(gas, u=state.u, rho=state.rho, **physics)
    np.testing.assert_allclose(
        [by_volume.p, by_volume.a_eq], [p, state.a_eq], rtol=1e-4
    )
    # T ds = dh along the plateau, and Maxwell's relation is then Clapeyron's equation.
    np.testing.assert_allclose(state.T[1:] * np.diff(state.s), np.diff(h), rtol=1e-4)
    if "Ar" not in feed:  # a melting point stays where the data put it
        clapeyron = np.diff(1 / state.rho) / np.diff(state.s)
        np.testing.assert_allclose(squeezed["T"][1:] / p[1:], clapeyron, rtol=2e-3)


def test_debye_theory_leaves_boiling_water_as_it_is():
    water = load_mixture("H2O", condensed=True)
    plain, debye = (
        shockeq.equilibrate(water, h=-15.5e6, p=101_325, plasma=plasma)
        for plasma in ("ideal", "debye")
    )
    assert debye.ne < 1e-30 and np.isnan(debye.cp_eq)
    assert debye.a_eq == pytest.approx(plain.a_eq, rel=1e-7)


def check_jump(ahead, behind, W, u):
    np.testing.assert_allclose(behind.rho * (W - u), ahead.rho * W, rtol=1e-8)
    np.testing.assert_allclose(behind.p - ahead.p, ahead.rho * W * u, rtol=1e-8)
    np.testing.assert_allclose(behind.h - ahead.h, u * (W - u / 2), rtol=1e-8)


@PHYSICS
@pytest.mark.parametrize("gas", ["equilibrium", "equilibrium,frozen", "vib-frozen"])
def test_the_jump_conditions(condensed, eos, plasma, gas):
    rng = np.random.default_rng(2)
    shot = {"p1": 10 ** rng.uniform(3, 4.7, 4), "us": rng.uniform(2300, 4500, 4)}
    shock = shockeq.normal_shock(
        seeded(condensed), **shot, gas=gas, eos=eos, plasma=plasma
    )
    assert shock.solved.all()
    check_jump(shock.initial, shock.incident, shock.us, shock.v2_lab)
    check_jump(
        shock.incident, shock.reflected, shock.ur_lab + shock.v2_lab, shock.v2_lab
    )


@pytest.mark.parametrize("plasma", ["ideal", "debye"])
@pytest.mark.parametrize("eos", ["ideal", "real"])
def test_the_jump_conditions_in_wet_steam(eos, plasma):
    fog = load_mixture("H2O(L):1,H2O:2")
    shock = shockeq.normal_shock(
        fog, T1=373, p1=1e5, us=[500, 650], eos=eos, plasma=plasma
    )
    assert shock.solved.all() and np.isnan(shock.incident.cp_eq).all()
    check_jump(shock.initial, shock.incident, shock.us, shock.v2_lab)
    check_jump(
        shock.incident, shock.reflected, shock.ur_lab + shock.v2_lab, shock.v2_lab
    )


@PHYSICS
def test_a_detonation_leaves_at_the_speed_of_sound(condensed, eos, plasma):
    wave = shockeq.detonation(seeded(condensed), p1=[1e5, 5e5], eos=eos, plasma=plasma)
    assert wave.solved.all()
    check_jump(wave.initial, wave.burnt, wave.D_cj, wave.D_cj - wave.burnt.a_eq)


@pytest.mark.parametrize("eos", ["ideal", "real"])
@pytest.mark.parametrize("flow", ["frozen", "vib-frozen"])
def test_a_frozen_plasma_keeps_its_forces(flow, eos):
    """It leaves the supply with the same h and s, and its throat has the most flux."""
    supply = {"T0": 15_000, "p0": 3e7, "plasma": "debye", "eos": eos, "flow": flow}
    argon = load_mixture("Ar")
    throat = shockeq.nozzle(argon, **supply, area_ratio=1).throat
    near = shockeq.nozzle(argon, **supply, p_exit=throat.p * np.array([0.999, 1.001]))
    neutral = shockeq.equilibrate(argon, T=15_000, p=3e7, eos=eos, plasma="ideal")
    assert near.supply.compressibility[0] < neutral.compressibility - 1e-3
    np.testing.assert_allclose(near.exit.s, near.supply.s, rtol=1e-9)
    np.testing.assert_allclose(
        np.diff(near.exit.h), np.diff(near.exit.p) / throat.rho, 1e-6
    )
    assert (near.area_ratio > 1).all() and np.ptp(near.area_ratio) < 1e-8


@pytest.mark.parametrize("products", [["Ar"], ["NO", "NO+", "e-"]])
def test_a_term_with_little_to_act_on_is_not_refused(products):
    """With no ions it is 0. With no atoms, the limiting law alone is left."""
    gas = load_mixture(products[0], species=products)
    plain, debye = (
        shockeq.equilibrate(gas, T=6000, p=1e5, eos="ideal", plasma=name)
        for name in ("ideal", "debye")
    )
    gain = np.exp(debye.lowering / (2 * 1.380649e-23 * 6000))
    assert debye.ne == pytest.approx(plain.ne * gain, rel=2e-4)
    assert (gain > 1.01) == ("e-" in products)


@PHYSICS
def test_a_sensitivity_is_that_of_the_state(condensed, eos, plasma, tmp_path):
    given = {"T": 3500, "p": 1e7, "eos": eos, "plasma": plasma}
    gas = seeded(condensed)
    heat = contents_of(gas).products[gas.species.index("H")].formation.enthalpy

    def ln_electrons(step):
        (folder := tmp_path / str(step)).mkdir()
        (folder / "H.toml").write_text(
            'format = 1\nname = "H"\ninherit = true\n[formation]\n'
            f'temperature = 0\nunit = "J/mol"\nenthalpy = {heat + step}\n'
        )
        changed = load_mixture(SEEDED, species=gas.species, species_dirs=folder)
        return np.log(shockeq.equilibrate(changed, **given).x[gas.species.index("e-")])

    found = shockeq.sensitivity(gas, of="e-", **given).dlnx_dH0[gas.species.index("H")]
    assert found == pytest.approx((ln_electrons(10) - ln_electrons(-10)) / 20, rel=1e-5)
