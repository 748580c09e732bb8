"""Every result turns into flat columns, and prints readably."""

import multiprocessing
import pickle
from functools import partial

import numpy as np
import pytest

import shockeq

GAS = shockeq.load_mixture("N2")
T, P = np.array([5000.0, 6000, 7000]), np.array([[1e3], [1e5]])
RESULTS = {
    "x_N": lambda: shockeq.equilibrate(GAS, T=T, p=P),
    "ne": lambda: shockeq.equilibrate(GAS, T=300, p=1e5),
    "Q_int": lambda: shockeq.partition("N2", T),
    "reflected_T": lambda: shockeq.normal_shock(GAS, p1=P, us=T),
    "p4": lambda: shockeq.shock_tube(GAS, driver=GAS, p1=1e3, mach=2),
    "T5_sigma": lambda: shockeq.reduce_shots(GAS, T1=300, p1=P, us=T, sigma_us=1),
    "D_cj": lambda: shockeq.detonation(GAS, p1=1e5),
    "T_L1": lambda: shockeq.boundaries(GAS, p=P),
    "dlnx_dlnQ_N2": lambda: shockeq.sensitivity(GAS, T=T, p=P, of="N"),
    "relsigma_N": lambda: shockeq.uncertainty(GAS, T=T, p=P),
    "attenuation": lambda: shockeq.end_wall_speed([3, 2, 1], [1e-3, 1.01e-3]),
    "fraction": lambda: shockeq.populations(RESULTS["x_N"](), "N"),
}


@pytest.mark.parametrize("key", RESULTS)
def test_columns_are_flat_and_of_one_length(key):
    result = RESULTS[key]()
    columns = result.to_dict()
    assert {values.shape for values in columns.values()} == {(len(columns[key]),)}
    assert list(columns)[-1] == "status"
    title, header, first, *rest = str(result).splitlines()
    assert title.startswith(type(result).__name__)
    assert header.endswith("status")
    assert first.endswith(columns["status"][0])
    assert len(header) <= 88
    assert len(rest) <= 10


def test_rows_are_the_points_in_order():
    state = RESULTS["x_N"]()
    columns = state.to_dict()
    assert (columns["T"][4], columns["p"][4]) == (6000, 1e5)
    assert columns["x_N"][4] == state.x[1, 1, state.species.index("N")]
    levels = shockeq.populations(state, "N")
    rows = levels.to_dict()
    np.testing.assert_array_equal(rows["n"][rows["point"] == 4], levels.n[1, 1])


@pytest.mark.parametrize("key", RESULTS)
def test_a_result_pickles_and_stays_read_only(key):
    result = RESULTS[key]()
    copy = pickle.loads(pickle.dumps(result, protocol=4))
    columns = copy.to_dict()
    for name, values in result.to_dict().items():
        if values.dtype == float:
            np.testing.assert_allclose(columns[name], values, rtol=1e-15)
        else:
            np.testing.assert_array_equal(columns[name], values)
    arrays = [value for value in vars(copy).values() if isinstance(value, np.ndarray)]
    assert not any(array.flags.writeable for array in (*arrays, *copy.flags.values()))


def test_a_sweep_spreads_over_processes():
    solve = partial(shockeq.equilibrate, GAS, T=T)
    # Under Wine, any ProcessPoolExecutor may hang on the empty messages that wake it.
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        *tasks, bad = [pool.apply_async(solve, kwds={"p": p}) for p in (1e3, 1e5, -1)]
        states = [task.get() for task in tasks]
        with pytest.raises(shockeq.InputError):
            bad.get()
    whole = RESULTS["x_N"]()
    for row, state in enumerate(states):
        np.testing.assert_allclose(state.x, whole.x[row], rtol=1e-9)
        levels = shockeq.populations(state, "N")
        np.testing.assert_allclose(levels.n, shockeq.populations(whole, "N").n[row])
