"""A quantity of astropy or pint is converted or refused. Its unit is never dropped."""

import astropy.table
import astropy.units
import numpy as np
import pint
import pytest

import shockeq
from shockeq import InputError

ARGON = shockeq.load_mixture("Ar")
REGISTRY = pint.UnitRegistry()


@pytest.fixture(params=["astropy", "pint"])
def q(request):
    if request.param == "pint":
        return lambda value, unit: REGISTRY.Quantity(value, unit.replace("deg_", "deg"))
    return astropy.units.Quantity


def test_a_state(q):
    state = shockeq.equilibrate(ARGON, T=q(10, "kK"), p=q(1, "bar"))
    assert (state.T, state.p) == (10_000, 1e5)
    assert state.ne == pytest.approx(shockeq.equilibrate(ARGON, T=1e4, p=1e5).ne)
    given = {
        "rho": q(state.rho * 1e-3, "g/cm**3"),
        "s": q(state.s / 1e3, "kJ/(kg*K)"),
        "ne": q(state.ne / 1e6, "cm**-3"),
        "T": 10_000,
    }
    for pair in (("s", "rho"), ("T", "ne")):
        again = shockeq.equilibrate(ARGON, **{name: given[name] for name in pair})
        assert again.p == pytest.approx(1e5)


def test_lists_and_arrays_of_them(q):
    mixed = [q(1, "bar"), q(1, "kPa")]
    held = np.empty(2, dtype=object)
    held[0], held[1] = mixed
    for p in (mixed, held, q(np.array([100.0, 1]), "kPa")):
        assert shockeq.equilibrate(ARGON, T=300, p=p).p.tolist() == [1e5, 1e3]


def test_a_temperature_has_an_offset_and_its_uncertainty_has_none(q):
    shot = {"p1": 1e3, "us": q(0.9, "km/s")}
    ours = shockeq.reduce_shots(
        ARGON, T1=q(25.0, "deg_C"), sigma_T1=q(2.0, "deg_C"), **shot
    )
    plain = shockeq.reduce_shots(ARGON, T1=298.15, sigma_T1=2, p1=1e3, us=900)
    assert [ours.initial.T, ours.T5_sigma] == pytest.approx([298.15, plain.T5_sigma])


def test_the_other_arguments(q):
    fit = shockeq.end_wall_speed(q([90, 50], "cm"), q([500], "us"))
    assert fit.us == pytest.approx(800)
    state = shockeq.equilibrate(ARGON, T=9000, p=1e5)
    levels = shockeq.populations(
        state, "Ar", max_energy=q(11.6, "eV"), length=q(5, "cm")
    )
    assert levels.column == pytest.approx(levels.n / 20)
    assert len(levels.E) == 2
    assert shockeq.partition("Ar", q(1, "kK"), p0=q(1, "bar")).T == 1000


def test_a_wrong_dimension_is_refused(q):
    with pytest.raises(InputError, match=r"p: cannot convert m\w* to Pa"):
        shockeq.equilibrate(ARGON, T=300, p=q(1, "m"))
    with pytest.raises(InputError, match="mach: cannot convert"):
        shockeq.normal_shock(ARGON, p1=1e3, mach=q(900, "m/s"))
    with pytest.raises(InputError, match="amount of H2"):
        shockeq.Mixture({"H2": q(4, "percent"), "Ar": 0.96})


def test_columns_times_masks_and_other_libraries():
    column = astropy.table.Column([1.0, 2], unit="bar")
    assert shockeq.equilibrate(ARGON, T=300, p=column).p.tolist() == [1e5, 2e5]
    times = np.array([500], dtype="timedelta64[us]")
    assert shockeq.end_wall_speed([0.9, 0.5], times).us == pytest.approx(800)
    with pytest.raises(InputError, match="nan is no value"):
        shockeq.equilibrate(ARGON, T=np.ma.masked_equal([300, 999], 999), p=1e5)

    class Labelled(float):
        units = "bar"

    with pytest.raises(InputError, match="cannot convert bar to Pa"):
        shockeq.equilibrate(ARGON, T=300, p=Labelled(1))
