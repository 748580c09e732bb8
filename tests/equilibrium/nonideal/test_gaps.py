"""A fluid has no gas below its boiling point. Searches go round such gaps."""

import numpy as np
import pytest

from shockeq import equilibrate, load_mixture

CO2 = load_mixture("CO2")


@pytest.mark.parametrize("pair", ["h p", "s p", "rho p", "u rho", "s rho"])
def test_a_state_beside_a_gap_is_found_from_any_pair(pair):
    # It boils at 253.6 K at 20 bar, and at 287.4 K at 50 bar (Span and Wagner 1996).
    T, p = np.array([200, 255, 289, 3000]), np.array([[20e5], [50e5]])
    state = equilibrate(CO2, T=T, p=p)
    assert state.solved.tolist() == [[0, 1, 1, 1], [0, 0, 1, 1]]
    given = {name: getattr(state, name)[state.solved] for name in pair.split()}
    again = equilibrate(CO2, **given)
    np.testing.assert_allclose(again.T, state.T[state.solved], rtol=1e-7)


def test_no_pressure_gives_a_liquid_metal_its_electrons():
    state = equilibrate(load_mixture("Fe"), T=5000, ne=[1e20, 1e26])
    assert state.solved.tolist() == [True, False]
    assert "no pressure gives so many electrons" in state.status[1]


def test_a_state_in_the_gap_says_so_and_one_above_the_range_does_not():
    vapour = equilibrate(CO2, T=289, p=50e5)
    state = equilibrate(CO2, h=vapour.h + np.array([-1e4, -2e5, 1e10]), p=50e5)
    assert all("would be liquid or two-phase" in text for text in state.status[:2])
    assert state.status[2] == "failed: T would be above 100000 K"
