"""A gas that would condense to a liquid which NASA Glenn lacks."""

import numpy as np
import pytest

import shockeq
from shockeq import load_mixture


@pytest.mark.parametrize("eos", ["ideal", "real"])
@pytest.mark.parametrize(
    ("name", "T", "p"),
    # Span and Wagner 1996, and Span et al. 2000, as CoolProp gives them.
    [("CO2", 280, 41.607e5), ("N2", 100, 7.783e5)],
)
def test_a_vapour_is_flagged_from_its_vapour_pressure(name, T, p, eos):
    vapour = load_mixture(name, condensed=False)
    state = shockeq.equilibrate(vapour, T=T, p=p * np.array([0.997, 1.003]), eos=eos)
    assert state.status.tolist() == ["ok", f"two-phase:{name}"]


def test_water_has_one_flag_and_a_trace_has_none():
    wet = shockeq.normal_shock(load_mixture("H2O:1,Ar:9"), p1=1e5, mach=2, gas="frozen")
    assert wet.status == "condensed:H2O(L)"
    helium = load_mixture("He:1,Ar:1e-9")
    assert shockeq.equilibrate(helium, T=100, p=1e5).status == "ok"


@pytest.mark.parametrize("eos", ["ideal", "real"])
def test_cold_is_for_a_gas_whose_vapour_pressure_is_not_known(eos):
    flow = {"T0": 400, "p0": 1e4, "area_ratio": [2, 20], "gas": "frozen", "eos": eos}
    nitrogen, oxide = (
        shockeq.nozzle(load_mixture(gas), **flow) for gas in ("N2", "NO")
    )
    assert nitrogen.exit.T[1] < 100 and not nitrogen.flags
    assert oxide.flags["cold"].tolist() == [False, True]


def test_a_nozzle_flags_its_own_gas_and_not_a_vapour_that_it_lacks():
    cold = shockeq.nozzle(load_mixture("CO2"), T0=300, p0=5e5, area_ratio=5)
    assert "two-phase:CO2" in cold.flags
    air = load_mixture("air")
    assert (
        shockeq.nozzle(air, T0=3000, p0=1e6, area_ratio=1e3, flow="vib-frozen").status
        == "ok"
    )
