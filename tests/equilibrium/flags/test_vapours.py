"""An ideal gas that would condense to a liquid which NASA Glenn lacks."""

import numpy as np
import pytest

import shockeq
from shockeq import load_mixture
from shockeq.equilibrium.flags.vapours import vapour_pressure
from shockeq.equilibrium.nonideal.fluids import FED_FLUIDS, model_of
from shockeq.library.bundled import bundled_entries


def test_each_curve_is_near_the_equation_that_it_is_from():
    for name, fluid in FED_FLUIDS.items():
        curve = model_of((fluid,)).build_ancillaries().pL
        T = np.linspace(max(curve.Tmin + 0.1, 0.4 * curve.Tmax), curve.Tmax - 0.1, 9)
        assert name in bundled_entries()
        np.testing.assert_allclose(
            vapour_pressure(name, T), [*map(curve, T)], rtol=0.06
        )


@pytest.mark.parametrize("eos", ["ideal", "real"])
def test_the_ideal_gas_is_flagged_where_the_real_one_is(eos):
    mixture = load_mixture("CO2:1,He:1", species=["CO2", "He"])
    state = shockeq.equilibrate(mixture, T=[140, 200, 400], p=1e5, eos=eos)
    assert state.flags["two-phase:CO2"].tolist() == [True, False, False]


def test_water_has_one_flag_and_a_trace_has_none():
    assert (
        shockeq.equilibrate(load_mixture("H2O"), T=300, p=1e5).status
        == "condensed:H2O(L)"
    )
    helium = load_mixture("He:1,Ar:1e-9")
    assert shockeq.equilibrate(helium, T=100, p=1e5).status == "ok"


def test_a_nozzle_flags_its_own_gas_and_not_a_vapour_that_it_lacks():
    cold = shockeq.nozzle(load_mixture("CO2"), T0=300, p0=5e5, area_ratio=5)
    assert "two-phase:CO2" in cold.flags
    air = load_mixture("air")
    assert (
        shockeq.nozzle(air, T0=3000, p0=1e6, area_ratio=1e3, flow="vib-frozen").status
        == "ok"
    )
