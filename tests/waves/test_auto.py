"""Which model `gas="auto"` takes, and that it is then just that model."""

import dataclasses

import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq import State, load_mixture, normal_shock
from tests.gases import IDEAL
from tests.random_gases import ATM

TORR = ATM / 760
AIR, ARGON, HYDROGEN = map(load_mixture, ("air", "Ar", "H2"))
DILUTE = load_mixture("H2:4,O2:2,Ar:94")
F, E = "frozen", "equilibrium"


@pytest.mark.parametrize(
    ("feed", "gas"),
    [
        *(
            (feed, F)
            for feed in ("H2:1,Ar:9", "CO:1,Ar:9", "NO:1,Ar:99", "N2O:1,Ar:99")
        ),
        *((feed, F) for feed in ("SF6:1,Ar:99", "titan", "jupiter", "CH4:1e-4,Ar:1")),
        *((feed, E) for feed in ("O2:1,Ar:9", "wet-air", "H2O:1,Ar:99", "SO2:1,Ar:9")),
        *((feed, F) for feed in ("CF4:1,Ar:99", "TiCl4:1,O2:2,Ar:97", "HCl:1,Ar:9")),
        ("C3H8:200e-6,O2:0.21,Ar:0.79", F),
        ("CH4:2e-6,air:1", E),
        ("Al(cr):1,Ar:50", E),
        ("Al(cr):1,O2:1,Ar:50", F),
        ("CO:0.9e-3,CO2:1,N2:5", E),
        ("CO:1.1e-3,CO2:1,N2:5", F),
    ],
)
def test_a_fill_that_burns_or_falls_apart_is_frozen(feed, gas):
    assert normal_shock(load_mixture(feed), p1=1e3, mach=2, **IDEAL).gas == gas


@pytest.mark.parametrize("name", ["air", "mars", "venus", "examples/seeded-argon.toml"])
def test_other_fills_are_in_equilibrium_at_every_speed(examples, name):
    shock = normal_shock(load_mixture(name), p1=100, us=np.geomspace(400, 12e3, 8))
    assert (shock.gas, shock.solved.all()) == (E, True)


def test_a_plan_goes_by_its_target():
    plan = normal_shock(DILUTE, T5=[3500, 3501], p5=ATM)
    assert plan.gas.tolist() == [F, E]
    assert plan.status.tolist() == ["ok", "ok"]


def test_a_shot_is_in_equilibrium_only_where_both_models_are_hot():
    shots = {"p1": 0.1 * ATM, "us": [900, 1200, 1400, 1600]}
    auto, frozen, burnt = (normal_shock(DILUTE, **shots, gas=g) for g in ("auto", F, E))
    assert (frozen.reflected.T > 3500).tolist() == [False, False, True, True]
    assert (burnt.reflected.T > 3500).tolist() == [False, False, False, True]
    assert auto.gas.tolist() == [F, F, F, E]
    assert auto.status.tolist() == ["ok", "ok", "will-react", "ok"]


def test_a_state_beyond_the_range_counts_as_hot():
    shot = {"mixture": load_mixture("titan"), "p1": 10, "us": 13e3}
    assert "above 100000 K" in normal_shock(**shot, gas=F).status
    auto = normal_shock(**shot)
    assert (auto.gas, auto.solved) == (E, True)


@pytest.mark.parametrize("pair", ["auto,frozen", ("equilibrium", "auto")])
def test_auto_is_not_half_of_a_pair(pair):
    with pytest.raises(shockeq.InputError, match="auto"):
        normal_shock(DILUTE, p1=1e3, us=900, gas=pair)


@pytest.mark.parametrize(
    "feed", ["H2:4,O2:2,Ar:94", "H2:2,O2:1", "CH4:1,air:9.52", "N2O:1,Ar:4"]
)
@pytest.mark.parametrize("aim", ["us", "mach", "T2", "T5", "p5", "p4"])
def test_no_row_fails_on_the_way_through_the_cj_speed(feed, aim):
    mixture = load_mixture(feed, condensed=False)
    D_cj = shockeq.detonation(mixture, p1=1e4, **IDEAL).D_cj
    us = D_cj * np.array([0.6, 0.999, 1.001, 1.1, 1.5])
    tube = {"driver": load_mixture("He"), "T4": 3000, **IDEAL}
    solve = shockeq.shock_tube if aim == "p4" else normal_shock
    tube = tube if aim == "p4" else IDEAL
    frozen = solve(mixture, p1=1e4, us=us, gas=F, **tube)
    sweep = {
        "us": {"us": us},
        "mach": {"mach": frozen.mach1},
        "T2": {"T2": frozen.incident.T},
        "T5": {"T5": frozen.reflected.T},
        "p5": {"p1": None, "us": us, "p5": frozen.reflected.p},
        "p4": {"p4": getattr(frozen, "p4", None)},
    }[aim]
    found = solve(mixture, **{"p1": 1e4, **sweep}, **tube)
    assert found.solved.all()
    unburnt = np.broadcast_to(found.gas, 5) == F
    assert unburnt[0]
    assert found.us[unburnt] == approx(us[unburnt], rel=1e-6)


def numbers_of(result, row=()):
    """The numbers of one row of a result, and of its states."""
    found = {}
    for field in dataclasses.fields(result):
        value = getattr(result, field.name)
        if isinstance(value, State):
            for name in ("T", "p", "rho", "h", "s", "a_eq", "cp_eq", "ne"):
                found[field.name, name] = getattr(value, name)[row]
            for name, x in zip(value.species, value.x[row], strict=True):
                found |= {(field.name, name): x} if x > 1e-12 else {}
        elif field.name[0] != "_" and np.asarray(value).dtype == float:
            found[field.name] = np.max(value[row])  # that of any species
    return found


FILL = {"p1": 1e4}
TUBE = {**FILL, "driver": HYDROGEN, "driver_length": 3, "driven_length": 8}
SPEEDS = "us", [1800.0, 900.0]


@pytest.mark.parametrize(
    ("solve", "fixed", "sweep"),
    [
        (normal_shock, {**FILL, "dp5_dt": 20, "at": 1e-3}, SPEEDS),
        (normal_shock, {"p5": 1e6}, ("T5", [5000.0, 1200.0])),
        (shockeq.reduce_shots, {**FILL, "T1": 295, "sigma_us": 3}, SPEEDS),
        (shockeq.shock_tube, {**TUBE, "diameter": 0.1}, SPEEDS),
        (shockeq.shock_tube, TUBE, ("p4", [3e6, 1e5])),
        (shockeq.nozzle, {**FILL, "area_ratio": 10}, SPEEDS),
        (shockeq.nozzle, {"p0": 1e6, "area_ratio": 2}, ("T0", [1000.0, 999.0])),
        (shockeq.probe, {"T": 300, "p": 1e3, "wedge": 0.3}, ("v", [3000.0, 1200.0])),
        (shockeq.expansion_tube, {**FILL, "us2": 2600}, ("us", [1800.0, 1200.0])),
    ],
)
def test_a_row_is_that_of_its_model_alone_and_in_a_sweep(solve, fixed, sweep):
    name, values = sweep
    swept = solve(DILUTE, **fixed, **{name: values})
    assert swept.gas.tolist() == [E, F]
    assert swept.solved.all()
    for row, gas in enumerate(swept.gas):
        named = solve(DILUTE, **fixed, **{name: values[row]}, gas=gas)
        alone = solve(DILUTE, **fixed, **{name: values[row]})
        expected = approx(numbers_of(named), rel=1e-6)
        assert numbers_of(swept, row) == expected
        assert numbers_of(alone) == expected
        assert (alone.gas, alone.status, swept.status[row]) == (
            gas,
            *[named.status] * 2,
        )


def test_a_flow_or_a_stream_in_equilibrium_makes_the_gas_so():
    cold = {"T0": 900, "p0": 1e6, "area_ratio": 2}
    assert shockeq.nozzle(DILUTE, **cold).flow == F
    assert shockeq.nozzle(DILUTE, **cold, flow=E).gas == E
    stream = {"T": 1000, "p": 1e3, "v": 1200}
    assert shockeq.probe(DILUTE, **stream).gas == F
    assert shockeq.probe(DILUTE, **stream, upstream=E).gas == E


# Argon's ionization energy, 15.76 eV (NIST ASD), is 20 k T at 9144 K.
@pytest.mark.parametrize(
    ("feed", "T"), [("N2", 3500), ("N2:1,Ar:99", 3500), ("Ar", 9144)]
)
def test_a_frozen_gas_that_is_too_hot_will_react(feed, T):
    shock = normal_shock(load_mixture(feed), p1=1e3, T5=[T - 2, T + 2], gas=F)
    assert shock.status.tolist() == ["ok", "will-react"]
    assert shock.incident.status.tolist() == ["ok", "ok"]


def test_a_frozen_supply_that_is_too_hot_will_react():
    flow = shockeq.nozzle(AIR, T0=[3400, 3600], p0=1e6, area_ratio=2, gas=F)
    assert flow.flags["will-react"].tolist() == [False, True]


def test_state_2_alone_is_that_of_the_whole_shot():
    shots = {"p1": 1e4, "us": [900, 1400, 1600]}
    whole = normal_shock(DILUTE, **shots)
    alone = normal_shock(DILUTE, **shots, reflected=False)
    assert (alone.reflected, alone.ur_lab) == (None, None)
    assert alone.gas.tolist() == whole.gas.tolist() == [F, F, E]
    assert alone.incident.T == approx(whole.incident.T, rel=1e-9)
    assert (whole.status[1], alone.status[1]) == ("will-react", "ok")


def test_only_an_equilibrium_behind_a_tubes_shock_is_slow():
    thin = {"p1": 0.1 * TORR, "us": 4000}
    assert normal_shock(AIR, **thin).status == "slow"
    assert "slow" not in normal_shock(AIR, **thin, gas=F).status
    assert normal_shock(AIR, p1=10 * TORR, us=4000).status == "ok"
    assert "slow" in shockeq.nozzle(AIR, **thin, area_ratio=2).status
    assert "slow" in shockeq.expansion_tube(AIR, **thin, us2=5000).status
    assert "slow" not in shockeq.probe(AIR, T=298, p=0.1 * TORR, v=4000).status


def test_a_tube_is_slow_by_its_own_slug():
    shot = {"driver": HYDROGEN, "T4": 600, "p1": TORR, "us": 4000, "reflected": False}
    free = shockeq.shock_tube(AIR, **shot)
    needed = shockeq.relaxation(free).eq_length2
    assert (free.status, needed < 1) == ("ok", True)
    # The gas of a tube's whole length is squeezed into the slug.
    lengths = needed * free.incident.rho / free.initial.rho * np.array([0.8, 1.25])
    ideal = shockeq.shock_tube(AIR, **shot, driver_length=5, driven_length=lengths)
    assert ideal.status.tolist() == ["slow", "ok"]
    leaking = shockeq.shock_tube(AIR, **shot, driven_length=20, diameter=[0.02, 0.3])
    assert leaking.gap[0] < needed < leaking.gap[1]
    assert leaking.flags["slow"].tolist() == [True, False]


def test_a_tube_is_slow_by_its_own_test_time():
    shot = {"driver": HYDROGEN, "p1": 1e3, "T5": 3000, "gas": "frozen,equilibrium"}
    metre = shockeq.shock_tube(AIR, **shot, driver_length=1, driven_length=1)
    needed = shockeq.relaxation(metre).eq_time5
    assert shockeq.shock_tube(AIR, **shot).status == "ok"
    # An ideal tube's times go as its lengths.
    scale = needed / metre.test_time * np.array([0.8, 1.25])
    tubes = shockeq.shock_tube(AIR, **shot, driver_length=scale, driven_length=scale)
    assert tubes.status.tolist() == ["slow", "ok"]


def test_a_later_state_5_is_flagged_once_the_test_is_over():
    shot = {**TUBE, "us": 900}
    time = shockeq.shock_tube(ARGON, **shot).test_time
    later = shockeq.shock_tube(ARGON, **shot, dp5_dt=20, at=[0.99 * time, 1.01 * time])
    assert later.status.tolist() == ["ok", "past-test-time"]


def test_a_detonation_that_leaves_no_gas_says_so_alone_and_in_a_sweep():
    def magnesium(phi, p1):
        dust = load_mixture("Mg(cr)", phi=phi, oxidizer="O2")
        return shockeq.detonation(dust, p1=np.multiply(p1, ATM)).status

    sweep = magnesium(3.35, [10, 20])
    assert not sweep[0].startswith("failed")
    assert sweep[1] == magnesium(3.35, 20) == magnesium(4, 30)
    assert sweep[1].startswith("failed: no gas is left")


def test_a_reflected_shock_that_leaves_no_gas_says_so():
    shock = normal_shock(load_mixture("H2O(L):5,H2O:1"), T1=374, p1=ATM, us=600)
    assert shock.incident.solved
    assert shock.status.startswith("failed: no gas is left, as state 5")
