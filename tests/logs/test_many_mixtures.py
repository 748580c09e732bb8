"""Rows that differ in their shares are solved together, and each as it is alone."""

import numpy as np
import pytest

import shockeq
from shockeq import Mixture
from shockeq.library.mixtures.loading import Loader
from shockeq.logs.gases.mixtures import by_kind

HYDROGEN = "H2 O2 H2O H O OH HO2 Ar Ar+ e-".split()


def check_against_each_alone(mixtures, gas="equilibrium", products=None, **given):
    shares = [one.composition for one in mixtures]
    feeds = {name: [its[name] for its in shares] for name in shares[0]}
    many = Mixture(feeds, **products or {})
    together = shockeq.reduce_shots(many, gas=gas, **given)
    for row, mixture in enumerate(mixtures):
        own = {name: values[row] for name, values in given.items()}
        alone = shockeq.reduce_shots(mixture, gas=gas, **own).to_dict()
        for name, values in together.to_dict().items():
            if values.dtype == object:
                assert values[row] == alone[name][0]
            else:
                rtol = 1e-4 if "sigma" in name else 1e-9
                floor = 1e-3 if name[-2:] in ("_h", "_u") else 1e-200
                np.testing.assert_allclose(
                    values[row], alone[name], rtol, floor, err_msg=name
                )
    return together


def shots(rng, count, slowest=250, fastest=4000):
    return {
        "T1": rng.uniform(280, 400, count),
        "p1": 10 ** rng.uniform(2, 5, count),
        "us": np.geomspace(slowest, fastest, count),
    }


@pytest.mark.parametrize("gas", ["equilibrium", "frozen", "vib-frozen,equilibrium"])
def test_lean_rich_and_stoichiometric_rows(gas):
    rng = np.random.default_rng(0)
    oxygen = 10 ** rng.uniform(-3, 1.5, 9)
    hydrogen = oxygen * np.resize([2, 0.3, 7], 9)
    mixtures = [
        Mixture({"H2": a, "O2": b, "Ar": 90}, species=HYDROGEN)
        for a, b in zip(hydrogen, oxygen, strict=True)
    ]
    given = shots(rng, 9) | {"sigma_us": np.full(9, 5.0)}
    given |= {"dp5_dt": np.full(9, 20.0), "at": np.full(9, 1e-3)}
    assert (
        0
        < check_against_each_alone(
            mixtures, gas, products={"species": HYDROGEN}, **given
        ).solved.sum()
        < 9
    )


def test_traces_in_cold_gas_that_is_exactly_stoichiometric():
    mixtures = [
        Mixture({"H2": 2 * n, "O2": n, "Ar": 99}, species=HYDROGEN)
        for n in (1e-3, 7e-3)
    ]
    found = check_against_each_alone(
        mixtures,
        products={"species": HYDROGEN},
        **shots(np.random.default_rng(1), 2, 450, 500),
    )
    H2, O2 = found.incident.x[:, :2].T
    assert H2.max() < 1e-15
    np.testing.assert_allclose(H2 / O2, 2, rtol=0.01)


def test_each_row_has_its_own_flags_and_its_own_detonation_speed():
    shares = [(0.5, 2), (30, 1e-3), (10, 20), (8, 30)]
    gases = {"ions": False, "condensed": False}  # with no soot, benzene would matter
    mixtures = [Mixture({"CH4": a, "O2": b, "Ar": 60}, **gases) for a, b in shares]
    given = {
        "T1": np.full(4, 300.0),
        "p1": np.full(4, 2e4),
        "us": [1100, 1150, 900, 900],
    }
    lean, rich, *slow = check_against_each_alone(
        mixtures, products=gases, **given
    ).status
    assert lean == "ok" and "missing:C6H6" in rich
    assert all("CJ speed" in one for one in slow) and slow[0] != slow[1]


def test_a_real_gas_that_is_frozen():
    mixtures = [Mixture({"CO2": x, "He": 1 - x}) for x in (0.1, 0.5, 0.95)]
    given = shots(np.random.default_rng(2), 3, 1200, 900) | {"p1": np.full(3, 1e6)}
    assert check_against_each_alone(mixtures, "frozen", **given).solved.all()


def test_the_rows_of_the_same_species_are_solved_together():
    texts, loader = (
        ["N2:4,O2:1", "Ar", "N2:3,O2:1", "Ar", "N2:1,O2:1,Ar:1"],
        Loader.of(),
    )
    groups = [*by_kind([loader.mixture(text) for text in texts], np.arange(5))]
    assert [rows.tolist() for _, rows in groups] == [[0, 2], [1, 3], [4]]
    assert groups[0][0].composition["O2"].tolist() == [0.2, 0.25]


@pytest.mark.parametrize("options", ["", "--gas frozen --transport --relaxation"])
def test_a_log_gives_each_row_what_a_log_of_that_row_does(run, tmp_path, options):
    header, log = "X_H2,X_O2,balance,T1_K,p1_torr,mach\n", tmp_path / "log.csv"
    rows = [
        "1e-7,1e-7,Ar,295,20,4\n",
        "0.04,0.02,Ar,290,50,4.5\n",
        "0.9,0.9,Ar,290,50,4.5\n",
        "0.01,0.06,Ar,300,10,5\n",
    ]

    def reduced(*lines):
        log.write_text(header + "".join(lines))
        return run(f"shots {options}", str(log))

    whole = reduced(*rows)
    assert whole.rows[2]["status"].startswith("failed: the shares")
    for row in (0, 1, 3):
        (alone,) = reduced(rows[row]).rows
        for name, cell in alone.items():
            if whole.rows[row][name] != cell:
                assert float(whole.rows[row][name]) == pytest.approx(
                    float(cell), rel=1e-8
                )
