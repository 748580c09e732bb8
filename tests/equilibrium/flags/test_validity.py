"""Each flag on where the model holds, on either side of its threshold."""

import numpy as np
import pytest
from scipy import constants as codata
from scipy.optimize import brentq

from shockeq import (
    Mixture,
    detonation,
    equilibrate,
    load_mixture,
    normal_shock,
    sensitivity,
    transport,
)
from tests.gases import IDEAL

ATM = 101325.0
SIDES = np.array([0.97, 1.03])


def raised(result, flag):
    return result.flags.get(flag, np.zeros_like(result.solved)).tolist()


def test_dense_is_of_the_transport_properties_alone():
    n = 10 * codata.value("Loschmidt constant (273.15 K, 101.325 kPa)") * SIDES
    state = equilibrate(load_mixture("Ar"), T=1000, p=n * codata.k * 1000, **IDEAL)
    assert state.status.tolist() == ["ok", "ok"]
    assert transport(state).status.tolist() == ["ok", "dense"]


@pytest.mark.parametrize(
    ("flag", "limit"),
    [
        (
            "strongly-coupled",
            lambda kT: (
                (4 * np.pi * codata.epsilon_0 * kT / codata.e**2) ** 3 / (2 * np.pi)
            ),
        ),
        ("degenerate", lambda kT: (2 * np.pi * codata.m_e * kT / codata.h**2) ** 1.5),
    ],
)
def test_limits_of_the_electron_density(flag, limit):
    gas, kT = Mixture({"H": 1}, species=["H+", "e-"]), codata.k * 20_000
    state = equilibrate(gas, T=20_000, ne=limit(kT) * SIDES, eos="ideal")
    assert raised(state, flag) == [False, True]


@pytest.mark.parametrize(
    ("kept", "next_ion"), [(["Ar"], "Ar+"), (["Ar", "Ar+", "e-"], "Ar+2")]
)
def test_top_ion(kept, next_ion):
    def share(T):
        state = equilibrate(load_mixture("Ar"), T=T, p=ATM)
        return state.x[state.species.index(next_ion)] * state.Z

    T = brentq(lambda T: share(T) - 0.01, 5000, 22_000) * np.array([0.995, 1.005])
    state = equilibrate(load_mixture("Ar", species=kept), T=T, p=ATM)
    assert raised(state, f"top-ion:{kept[:2][-1]}") == [False, True]


def test_top_ion_where_the_library_ends():
    state = equilibrate(load_mixture("Xe"), T=1e5, p=[ATM, 1e-12])
    assert raised(state, "top-ion:Xe+16") == [False, True]


@pytest.mark.parametrize(
    ("phase", "T", "saturation"),
    [
        ("H2O(L)", 273.16, 611.657),
        ("H2O(cr)", 273.14, 611.657),
    ],
)
def test_water(phase, T, saturation):
    """On either side of the triple point (IAPWS)."""
    gas = load_mixture("H2O:1,Ar:1")
    state = equilibrate(gas, T=T, p=2 * saturation * SIDES)
    assert (state.molkg[:, state.species.index(phase)] > 0).tolist() == [False, True]
    shock = normal_shock(gas, T1=T, p1=2 * saturation * SIDES, mach=2, gas="frozen")
    assert raised(shock, f"condensed:{phase}") == [False, True]


def test_graphite():
    """CO and CO2 over graphite at 1000 K, where JANAF gives log Kf 10.461 and 20.679."""
    K = 10 ** (2 * 10.461 - 20.679)
    gas = Mixture({"CO": 1, "CO2": 1})
    state = equilibrate(gas, T=1000, p=2 * K * 1e5 * SIDES)
    assert (state.y_condensed > 0).tolist() == [False, True]


def test_fuel_soots_in_equilibrium_but_not_when_frozen():
    gas = load_mixture("C2H4:1,Ar:99")
    assert equilibrate(gas, T=1800, p=ATM).y_condensed > 0.005
    frozen = normal_shock(gas, p5=ATM, T5=1800, gas="frozen")
    assert (frozen.reflected.y_condensed, frozen.status) == (0, "ok")


def test_dense_xenon_is_flagged():
    state = equilibrate(load_mixture("Xe"), T=14_000, p=5000 * ATM)
    assert "strongly-coupled" in state.flags


def test_ordinary_air_is_not_flagged():
    T, p = np.arange(300, 10_001, 50), ATM * np.array([[0.01], [0.1], [1]])
    assert equilibrate(load_mixture("air"), T=T, p=p).flags == {}


def test_other_results_carry_the_flags():
    assert "eos-range" in detonation(load_mixture("H2:2,O2:1"), p1=50 * ATM).flags
    dense = sensitivity(load_mixture("Ar"), T=2e4, p=20_000 * ATM, of="e-")
    assert "strongly-coupled" in dense.flags


def test_a_trace_matters_from_a_hundredth_of_its_element():
    gas = load_mixture("Ar:1,FeO:1e-6", condensed=False)
    state = equilibrate(gas, T=np.arange(1500, 4000, 10), p=1e5)
    share = state.x[:, state.species.index("FeO")] * state.Z / gas.composition["FeO"]
    assert share[0] > 0.2 > 0.005 > share[-1]
    assert state.flags["poor-data:FeO"].tolist() == (share > 0.01).tolist()


def test_a_species_matters_from_a_thousandth_of_the_gas(tmp_path):
    (tmp_path / "NO.toml").write_text(
        'format = 1\nname = "NO"\ninherit = true\npoor = "x"'
    )
    gas = load_mixture("N2:1,O2:1", species=["N2", "O2", "NO"], species_dirs=tmp_path)
    state = equilibrate(gas, T=np.arange(1200, 1700, 10), p=1e5)
    x = state.x[:, 2]
    assert x[0] < 5e-4 and 2e-3 < x[-1] < 0.01  # less than 1 % of either element
    assert state.flags["poor-data:NO"].tolist() == (x > 1e-3).tolist()
