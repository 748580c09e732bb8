import numpy as np
import pytest
from scipy.constants import k
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from shockeq import InputError, Mixture, equilibrate, load_mixture, shock_tube
from shockeq.library.catalogue import open_catalogue
from tests.gases import IDEAL
from tests.waves.test_shocks import perfect_gas

ARGON, HELIUM, XENON = map(load_mixture, ("Ar", "He", "Xe"))
GAMMA = 5 / 3


def sound(mixture, T=300):
    return np.sqrt(GAMMA * 8.314462618 * T / mixture.molar_mass)


def gas_speed(mach):
    return 2 / (GAMMA + 1) * (mach - 1 / mach) * sound(ARGON)


def fire(**arguments):
    return shock_tube(ARGON, **{"driver": HELIUM, "T1": 300, "p1": 1e3, **arguments})


@pytest.mark.parametrize("T4", [300, 900])
def test_noble_gases_meet_the_shock_tube_equation(T4):
    mach = np.array([1.01, 2, 4, 5])
    cooling = 1 - (GAMMA - 1) / 2 * gas_speed(mach) / sound(HELIUM, T4)
    p4 = 1e3 * perfect_gas(GAMMA, mach)[0] * cooling**-5
    tube = fire(mach=mach, T4=T4, gas="frozen", **IDEAL)
    np.testing.assert_allclose([tube.p4, tube.T3], [p4, T4 * cooling**2], rtol=1e-5)
    np.testing.assert_allclose(
        fire(p4=p4, T4=T4, gas="frozen", **IDEAL).mach1, mach, rtol=1e-5
    )


def test_the_driver_may_cool_below_100_K_but_has_a_limit():
    tube = fire(driver=ARGON, mach=[3, 5], gas="frozen", **IDEAL)
    assert tube.T3[0] == pytest.approx(300 / 9)
    assert tube.status[1].startswith("failed: no pressure of this driver is enough")
    assert tube.reflected.solved.all()
    assert np.isnan(tube.p4[1])
    assert fire(p4=500, **IDEAL).status.startswith("failed: p4 must be above p1")


def test_a_driver_with_a_real_heat_capacity():
    """The expansion of hot CO2, integrated from its equilibrium states."""
    gas = Mixture({"CO2": 1}, species=["CO2"])
    tube = fire(driver=gas, T4=1200, mach=3)
    rest = equilibrate(gas, T=1200, p=tube.p4)

    def rate(ln_p):
        state = equilibrate(gas, s=rest.s, p=np.exp(ln_p))
        return state.p / (state.rho * state.a_eq)

    speed = quad(rate, np.log(tube.incident.p), np.log(tube.p4), epsrel=1e-7)[0]
    assert speed == pytest.approx(tube.v2_lab, rel=1e-6)


def test_cold_hydrogen_keeps_its_ortho_and_para_shares():
    # Frozen, its cp/R falls from 7/2 towards 5/2. In equilibrium it would peak near 50 K.
    tube = fire(driver=load_mixture("H2"), mach=[17, 17.01], gas="vib-frozen", **IDEAL)
    assert (tube.T3 < 45).all()
    expansion = np.diff(np.log(tube.incident.p / tube.p4)) / np.diff(np.log(tube.T3))
    assert expansion == pytest.approx(2.5, abs=0.01)


def test_hydrogen_expands_as_three_parts_ortho_to_one_of_para():
    """Each form is a rotor with its own J, and the levels of the ground state's v = 0."""
    ground = open_catalogue().load("H2").structure.states[0]
    J = np.arange(12)
    kelvins = (
        (ground.Be - ground.alpha_e / 2 - ground.De * J * (J + 1)) * J * (J + 1) / k
    )

    def cp(T):
        total = 2.5
        for share, E, g in (
            (0.25, kelvins[::2], 2 * J[::2] + 1),
            (0.75, kelvins[1::2], 2 * J[1::2] + 1),
        ):
            weights = g * np.exp(-E / T) / (g @ np.exp(-E / T))
            total += share * (weights @ E**2 - (weights @ E) ** 2) / T**2
        return total

    tube = fire(driver=load_mixture("H2"), mach=9, gas="vib-frozen", **IDEAL)
    assert 100 < tube.T3 < 200
    expansion = quad(lambda T: cp(T) / T, tube.T3, 300)[0]
    assert np.log(tube.p4 / tube.incident.p) == pytest.approx(expansion, rel=1e-3)


@pytest.mark.parametrize("mach", [1.5, 2.5, 5])
@pytest.mark.parametrize("ratio", [1.0001, 2, 100])
def test_an_area_change_follows_the_perfect_gas_relations(mach, ratio):
    u = gas_speed(mach) / sound(HELIUM)

    def from_throat(M_b):
        """Sound speeds at the throat, and the gas's speed there, over a4."""
        flux = lambda M: M / (3 + M**2) ** 2  # noqa: E731
        M_a = brentq(lambda M: ratio * flux(M) - flux(M_b), 0, M_b)
        a_b = 3 / (3 + M_a) * np.sqrt((3 + M_a**2) / (3 + M_b**2))
        return a_b, M_b * a_b

    a3, sonic = from_throat(1)
    if u > sonic:
        a3 -= (u - sonic) / 3
    else:
        a3 = from_throat(brentq(lambda M: from_throat(M)[1] - u, 1e-3, 1))[0]
    tube = fire(mach=mach, area_ratio=ratio, gas="vib-frozen", **IDEAL)
    assert tube.p4 / tube.incident.p == pytest.approx(a3**-5, rel=1e-5)


@pytest.mark.parametrize(("driver", "tailor"), [(HELIUM, XENON), (XENON, HELIUM)])
def test_a_tailored_driver_has_the_test_gass_sound_speed(driver, tailor):
    """That is the condition where both gases have the same gamma."""
    tube = fire(
        driver=driver, tailor=tailor, mach=[1.5, 2.5, 3.2], gas="frozen", **IDEAL
    )
    share = tube.tailor_fraction
    molar_mass = (1 - share) * driver.molar_mass + share * tailor.molar_mass
    np.testing.assert_allclose(
        tube.T3 / molar_mass, tube.incident.T / 0.03995, rtol=1e-6
    )
    again = fire(driver=driver, tailor=tailor, p4=tube.p4, gas="frozen", **IDEAL)
    np.testing.assert_allclose(again.tailor_fraction, share, rtol=1e-5)


def test_a_shot_that_no_blend_tailors_keeps_its_shock():
    assert "too heavy" in fire(tailor=XENON, mach=6).status
    light = fire(tailor=load_mixture("Ne"), mach=1.1)
    assert "too light" in light.status
    assert light.reflected.solved
    assert np.isnan([light.p4, light.tailor_fraction]).all()


def test_the_contact_surface_ends_an_untailored_shot():
    tube = fire(mach=2, driver_length=50, driven_length=8)
    arrival = 8 / tube.us
    met = (8 - tube.v2_lab * arrival) / (tube.v2_lab + tube.ur_lab)
    assert tube.test_time == pytest.approx(
        met * (1 + tube.ur_lab / tube.reflected.a_eq)
    )
    assert tube.ended_by == "contact surface"


def test_the_reflected_expansion_ends_a_shot_with_a_short_driver():
    tube = fire(mach=2, driver_length=[2.5, 0.05], driven_length=8, **IDEAL)
    u, a4 = tube.v2_lab[0], sound(HELIUM)
    a3 = a4 - u / 3

    def speed(t, x):
        """u + a along the head: in the fan, in the driver gas and in the test gas."""
        ray = x[0] / t
        if ray < u - a3:
            return [(3 * a4 + ray) / 2]
        return [u + (a3 if ray < u else tube.incident.a_eq[0])]

    def meets_shock(t, x):
        return x[0] - (8 - tube.ur_lab[0] * (t - 8 / tube.us[0]))

    path = solve_ivp(
        speed, (2.5 / a4, 0.03), [-2.5], events=meets_shock, rtol=1e-9, atol=1e-10
    )
    t, x = path.t_events[0][0], path.y_events[0][0, 0]
    expected = t + (8 - x) / tube.reflected.a_eq[0] - 8 / tube.us[0]
    assert tube.test_time.tolist() == pytest.approx([expected, 0], rel=1e-5)
    assert tube.ended_by.tolist() == [
        "reflected expansion",
        "expansion overtakes the shock",
    ]


def test_a_tailored_shot_ends_when_the_tail_has_crossed_both_gases():
    """With another gamma, the driver gas at rest has another sound speed than state 5."""
    tube = shock_tube(
        load_mixture("N2"),
        **{"driver": HELIUM, "tailor": ARGON, "gas": "vib-frozen"},
        **{"T1": 300, "p1": 1e3, "mach": 2.5, "driver_length": 50, "driven_length": 8},
        **IDEAL,
    )
    x, u, ratio = tube.tailor_fraction, tube.v2_lab, tube.reflected.p / tube.incident.p
    a3 = sound(HELIUM, tube.T3) / np.sqrt(
        1 - x + x * ARGON.molar_mass / HELIUM.molar_mass
    )
    mach = np.sqrt((4 * ratio + 1) / 5)
    a8, a5 = a3 * np.sqrt(perfect_gas(GAMMA, mach)[1]), tube.reflected.a_eq
    assert a8 > 1.05 * a5
    t_contact = (8 + tube.ur_lab * 8 / tube.us) / (u + tube.ur_lab)
    t_tail = t_contact * mach / (mach - 1)
    crossing = (u * t_contact - (u - a3) * t_tail) / a8 + (8 - u * t_contact) / a5
    assert tube.ended_by == "expansion tail"
    assert tube.test_time == pytest.approx(t_tail + crossing - 8 / tube.us, rel=1e-5)


def test_tailoring_lengthens_the_test_time():
    lengths = {"driver_length": 50, "driven_length": 8, "mach": 2}
    tailored = fire(tailor=XENON, area_ratio=[1, 4], **lengths)
    assert tailored.ended_by.tolist() == ["expansion tail", "area change"]
    assert (tailored.test_time > 2 * fire(**lengths).test_time).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mach": 2, "p4": 1e5}, "not mach and p4"),
        ({"mach": 2, "driver_length": 2}, "needs both"),
        ({"mach": 2, "area_ratio": 0.001}, "area_ratio: 0.001 is out of range"),
        ({"mach": 2, "driver": "He"}, "driver: expected a Mixture"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        fire(**arguments)


def test_a_shot_counts_as_tailored_while_the_echo_is_below_one_percent():
    mach = np.linspace(2, 4.5, 101)
    tube = fire(mach=mach, gas="frozen", driver_length=50, driven_length=5, **IDEAL)
    # The shock that stops the driver gas, by the piston formula of a perfect gas.
    share = (GAMMA + 1) / 4 * gas_speed(mach) / sound(HELIUM, tube.T3)
    stopping = share + np.sqrt(1 + share**2)
    p8 = tube.incident.p * (2 * GAMMA * stopping**2 - (GAMMA - 1)) / (GAMMA + 1)
    echo = np.abs(p8 / tube.reflected.p - 1)
    assert np.histogram(echo, [0, 0.005, 0.01, 0.02, 1])[0].all()
    assert ((tube.ended_by == "contact surface") == (echo > 0.01)).all()
