"""A fill with more fuel than its vapour pressure allows."""

import numpy as np
import pytest

from shockeq import load_mixture, normal_shock
from shockeq.equilibrium.flags import vapours
from shockeq.equilibrium.nonideal.fluids import fluid_names
from shockeq.library.bundled import bundled_entries
from tools.sources import fuels

ATM, TORR = 101325, 101325 / 760


def condensing(fill, T1, p1, **more):
    """Return where each flag of a liquid or a solid is raised."""
    shock = normal_shock(load_mixture(fill), T1=T1, p1=p1, us=900, gas="frozen", **more)
    kinds = ("two-phase", "condensed")
    return {
        f: np.ravel(on).tolist() for f, on in shock.flags.items() if f.startswith(kinds)
    }


@pytest.mark.parametrize("eos", ["ideal", "real"])
@pytest.mark.parametrize(
    ("name", "p"),
    # Pa at 298.15 K, from the reference equations in CoolProp 8.2.0.
    [
        ("n-C10H22", 182.3),
        ("n-C12H26", 17.89),
        ("C8H10-o-xylene", 896),
        ("CH3OH", 16980),
        ("C4H8O-tetrahydrofuran", 21630),
    ],
)
def test_a_fill_is_flagged_from_the_vapour_pressure(name, p, eos):
    p1 = 3e4 * np.array([0.98, 1.02])
    flags = condensing(f"{name}:{p / 3e4},Ar:bal", 298.15, p1, eos=eos)
    assert flags == {f"two-phase:{name}": [False, True]}


@pytest.mark.parametrize(
    ("fill", "T1", "p1", "flag"),
    [
        ("C10H8:1,Ar:99", 295, ATM, "two-phase:C10H8-naphthale"),
        ("CH3OH:12.3,air:87.7", 298, 1500 * TORR, "two-phase:CH3OH"),
        ("dodecane:0.05%,air", 295, 10 * ATM, "two-phase:n-C12H26"),
        # NASA Glenn has this liquid, so its curve is not asked.
        ("Fe(CO)5:10,Ar:90", 295, ATM, "condensed:Fe(CO)5(L)"),
    ],
)
def test_a_fill_that_cannot_exist_has_one_flag(fill, T1, p1, flag):
    assert condensing(fill, T1, p1) == {flag: [True]}


@pytest.mark.parametrize("fill", ["dodecane:1%,air", "C10H8:1,Ar:99"])
def test_a_heated_tube_holds_what_a_cold_one_does_not(fill):
    shock = normal_shock(load_mixture(fill), T1=373, p1=ATM, us=900, gas="frozen")
    assert shock.status == "ok"


def test_a_curve_and_an_equation_share_one_solution():
    # CoolProp 8.2.0 has 17.89 and 3800 Pa, so each is at 0.6 of its own.
    fill = "dodecane:10.8,toluene:2280,Ar:97709"
    assert len(condensing(fill, 298.15, 1e5, eos="ideal")) == 1
    assert condensing(fill, 298.15, 0.8e5, eos="ideal") == {}


def test_every_curve_is_of_a_gas_and_rises():
    names = {path.stem for path in vapours.CURVES.glob("*.toml")}
    assert fuels().keys() <= names <= bundled_entries().keys() - fluid_names()
    for name in names:
        (T, p, _, density), source = vapours._saturation(name)
        assert (np.diff([T, p, -density]) >= 0).all() and source, name
        assert T[-1] < vapours._HIGHEST_CRITICAL_POINT


def test_a_species_page_gives_it_below_the_critical_point(run):
    assert "17.9 Pa at 298.15 K" in run("species show dodecane").stdout
    assert "Vapour pressure" not in run("species show N2").stdout
