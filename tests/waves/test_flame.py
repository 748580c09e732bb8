"""Flames from 298.15 K and 1 atm. The expected values are NASA CEA 3.3.4's."""

import numpy as np
import pytest

from shockeq import InputError, Mixture, equilibrate, flame, load_mixture
from tests.gases import IDEAL

# T in K at phi 0.5, 1 and 2, in CEA's own dry air.
CEA = {
    ("H2", "p"): [1641.2, 2378.6, 2059.0],
    ("H2", "v"): [1987.0, 2747.3, 2478.0],
    ("CH4", "p"): [1478.9, 2224.2, 1563.7],
    ("CH4", "v"): [1803.3, 2586.1, 1930.6],
    ("C3H8", "p"): [1507.5, 2264.9, 1631.1],
    ("C3H8", "v"): [1839.5, 2629.4, 2023.2],
    ("NH3", "p"): [1428.6, 2071.5, 1489.7],
    ("NH3", "v"): [1746.6, 2456.1, 1841.5],
}
METHANE = Mixture({"CH4": 1, "O2": 2, "N2": 7.52})


@pytest.mark.parametrize(("fuel", "constant"), CEA)
def test_fuels_in_air(run, fuel, constant):
    rows = run(f"flame {fuel} --phi 0.5,1.0,2 --constant {constant} --ideal").rows
    assert [(row["phi"], row["status"]) for row in rows] == [
        (phi, "ok") for phi in ("0.5", "1", "2")
    ]
    tolerance = 0.0024 if fuel == "NH3" else 0.0013  # as docs/accuracy.md has them
    found = [float(row["T_K"]) for row in rows]
    assert found == pytest.approx(CEA[fuel, constant], rel=tolerance)


def test_methane_with_nitrogen_and_oxygen():
    in_the_open, closed = flame(METHANE, **IDEAL), flame(METHANE, constant="v", **IDEAL)
    found = [in_the_open.T, closed.T, closed.p / 101325]
    assert found == pytest.approx([2224.0, 2585.9, 8.798], rel=5e-4)


@pytest.mark.parametrize(
    ("fuel", "phi", "percent", "T"),
    [("CH3OH", 0.5, 6.527, 1537.3), ("H2S", 0.8, 10.049, 1823.4)],
)
def test_a_fuels_own_oxygen_counts_and_sulfur_burns_to_so2(fuel, phi, percent, T):
    mixture = load_mixture(fuel, phi=phi)
    assert round(100 * mixture.composition[fuel], 3) == percent
    assert flame(mixture, **IDEAL).T == pytest.approx(T, rel=0.001)


def test_a_flame_solves_through_stoichiometry(run):
    rows = run(
        "flame CH4 --phi 0.999,1,1.001 --oxidizer O2:1,N2:3.76 --constant v --ideal"
    ).rows
    assert [float(row["T_K"]) for row in rows] == pytest.approx([2585.9] * 3, rel=5e-4)


def test_the_first_law_holds_from_any_fill():
    rng = np.random.default_rng(0)
    fill = {"T1": rng.uniform(200, 1500, 20), "p1": 10 ** rng.uniform(2, 7, 20)}
    in_the_open, closed = flame(METHANE, **fill), flame(METHANE, **fill, constant="v")
    feed = closed.initial
    assert [in_the_open.p, closed.rho] == [
        pytest.approx(feed.p),
        pytest.approx(feed.rho),
    ]
    assert [in_the_open.h, closed.u] == [
        pytest.approx(e, abs=1) for e in (feed.h, feed.u)
    ]


def test_an_inert_gas_stays_as_it_is():
    assert flame(load_mixture("Ar"), T1=400).T == pytest.approx(400)
    with pytest.raises(InputError, match="expected p or v"):
        flame(METHANE, constant="T")


def test_the_columns_are_the_fill_and_those_of_compose(run):
    (row,), (state,) = (
        run("flame H2:2,O2:1").rows,
        run("compose H2:2,O2:1 --T 300 --p 1").rows,
    )
    assert list(row) == ["T1_K", "p1_atm", *state]


@pytest.mark.parametrize(
    ("line", "T"),
    [
        ("CH4 --phi 1 --p1 10 --T-oxidizer 800", 2505.8),
        ("C7H8(L) --phi 0.8 --p1 10 --T-oxidizer 650", 2330.4),
        ("toluene --phi 0.8 --p1 10 --T-oxidizer 650", 2330.4),  # a liquid, when alone
        ("RP-1 --oxidizer LOX --mass-ratio 2.4 --p1 60", 3600.3),
    ],
)
def test_preheated_air_and_a_rocket(run, line, T):
    (row,) = run(f"flame {line}").rows
    assert (float(row["T_K"]), row["status"]) == (pytest.approx(T, rel=1e-3), "ok")


@pytest.mark.parametrize("constant", ["p", "v"])
def test_an_oxidizer_at_T1_changes_nothing_in_an_ideal_gas(constant):
    mixture = load_mixture("CO:1,N2:1", phi=[0.5, 2], diluent="Ar:30%")
    fill = {"T1": [[300], [700]], "constant": constant, **IDEAL}
    apart, mixed = flame(mixture, T_oxidizer=fill["T1"], **fill), flame(mixture, **fill)
    np.testing.assert_allclose([apart.T, apart.p], [mixed.T, mixed.p], rtol=1e-9)


def test_a_closed_vessel_needs_a_gas_in_either_part():
    fill = {"T_oxidizer": 320, "constant": "v"}
    assert flame(load_mixture("H2", phi=1, oxidizer="H2O2(L)"), **fill).solved
    with pytest.raises(InputError, match="needs a gas"):
        flame(load_mixture("C7H8(L)", phi=1, oxidizer="H2O2(L)"), **fill)


def test_only_the_oxidizer_is_heated():
    mixture = load_mixture("H2", phi=1, oxidizer="O2:1,Ar:1", diluent="Ar:50%")
    burnt = flame(mixture, T1=300, T_oxidizer=900)
    parts = [("H2:2,Ar:4", 300, 6), ("O2:1,Ar:1", 900, 2)]
    states = [(equilibrate(Mixture(gas), T=T, p=101325), n) for gas, T, n in parts]
    h = np.average([s.h for s, _ in states], weights=[s.M * n for s, n in states])
    assert burnt.h == pytest.approx(h, rel=1e-6)
    assert (burnt.initial.T, burnt.oxidizer.T) == (300, 900)
    with pytest.raises(InputError, match="T_oxidizer needs"):
        flame(METHANE, T_oxidizer=900)


def test_the_mass_ratio_is_of_the_oxidizer_over_the_fuel(run):
    line = "compose H2 --oxidizer O2 --diluent He:50% --mass-ratio 4,8 --T 300 --p 1"
    for row, ratio in zip(run(f"{line} --gas frozen --as y").rows, (4, 8), strict=True):
        assert next(iter(row.items())) == ("mass_ratio", str(ratio))
        assert float(row["y_O2"]) / float(row["y_H2"]) == pytest.approx(ratio)
    x = load_mixture("H2", oxidizer="O2", mass_ratio=[4, 8]).composition
    assert x["O2"] / x["H2"] == pytest.approx([0.252, 0.504], rel=1e-3)
    assert "not both" in run(f"{line} --phi 1").stderr
