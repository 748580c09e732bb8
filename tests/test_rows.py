"""A row is the same, in its numbers and its flags, whatever it is solved beside."""

import numpy as np
import pytest

import shockeq
from shockeq import InputError, Mixture, load_mixture
from tests.gases import IDEAL

PHI = np.array([0.3, 1.0, 1.0, 1.4, 3.0, 5.0])
P = np.array([1e3, 1e5, 2e4, 3e5, 5e4, 1e5])
US = np.array([2600, 3500, 900, 3000, 2800, 2500.0])
PRODUCTS = "C2H4 O2 H2 H O OH H2O CO CO2 CH4 C2H2 C HCO+ H3O+ C+ e-".split()


def check_row(together, row, alone):
    """A trace below 1e-100 magnifies the error of a T that is sought beyond 1e-9."""
    for name, values in alone.items():
        if values.dtype.kind in "OU":
            assert together[name][row] == values[0]
        elif not (name.endswith("debye_length") and values[0] > 1e30):
            floor = 1e-4 if name.rpartition("_")[2] in ("h", "u") else 1e-70
            np.testing.assert_allclose(
                together[name][row], values[0], 1e-9, floor, err_msg=name
            )


@pytest.mark.parametrize(
    ("phases", "physics"), [([], IDEAL), (["C(gr)", "H2O(L)"], {})]
)
@pytest.mark.parametrize(
    ("function", "given"),
    [
        (shockeq.equilibrate, {"T": US - 500, "p": P}),
        (shockeq.equilibrate, {"u": US * 100, "rho": P * 1e-5}),
        (shockeq.flame, {"p1": P}),
        (shockeq.detonation, {"p1": P}),
        (shockeq.normal_shock, {"p1": P, "us": US}),
        (shockeq.normal_shock, {"p5": P * 10, "T5": US + 2500}),
        (shockeq.nozzle, {"T0": US + 1000, "p0": P * 10, "area_ratio": PHI + 2}),
        (shockeq.probe, {"T": US / 5, "p": P / 10, "v": US + 2000, "radius": PHI}),
        (shockeq.expansion_tube, {"p1": P / 10, "us": US + 1000, "us2": US + 2500}),
        (shockeq.uncertainty, {"T": US, "p": P}),
    ],
    ids=lambda one: getattr(one, "__name__", None) or " ".join(one),
)
def test_by_phi(function, given, phases, physics):
    def at(phi):
        return load_mixture("C2H4", phi=phi, oxidizer="O2", species=PRODUCTS + phases)

    together = function(at(PHI), **given, **physics)
    assert together.solved.sum() > 3
    for row in (1, 2, 4):
        own = {name: values[row] for name, values in given.items()}
        check_row(
            together.to_dict(), row, function(at(PHI[row]), **own, **physics).to_dict()
        )


@pytest.mark.parametrize("pair", ["T p", "h p", "u rho"])
def test_in_a_grid_that_is_solved_from_a_lattice(pair):
    gas = load_mixture(
        "C2H4", phi=np.array([[[1.0]], [[4.0]]]), species=[*PRODUCTS, "N2", "Ar"]
    )
    known = shockeq.equilibrate(
        gas, T=np.geomspace(300, 2e4, 80), p=np.geomspace(10, 1e7, 20)[:, None]
    )
    given = {name: getattr(known, name) for name in pair.split()}
    together = shockeq.equilibrate(gas, **given).to_dict()
    for row in range(0, 3200, 97):
        one = load_mixture("C2H4", phi=[1, 4][row // 1600], species=gas.species)
        own = {name: values.flat[row] for name, values in given.items()}
        check_row(together, row, shockeq.equilibrate(one, **own).to_dict())


def test_a_driver_and_a_test_gas_that_both_vary():
    oxygen, argon = np.array([0.0, 0.2, 1.0]), np.array([0.5, 0.0, 0.1])

    def tube(at):
        gas = Mixture(
            {"N2": 1 - oxygen[at], "O2": oxygen[at]}, species="N2 O2 NO N O".split()
        )
        driver = Mixture({"He": 1 - argon[at], "Ar": argon[at]})
        return shockeq.shock_tube(
            gas, driver=driver, p1=1e3, p4=1e6, area_ratio=2
        ).to_dict()

    together = tube(slice(None))
    for row in range(3):
        check_row(together, row, tube(row))


@pytest.mark.parametrize("method", ["saha", "rich-flagg"])
def test_by_the_papers_methods(method):
    def state(oxygen):
        gas = Mixture({"N2": 1, "O2": oxygen}, species="N2 O2 NO N O N+ O+ e-".split())
        return shockeq.equilibrate(gas, T=7000, p=1e5, method=method)

    together = state([0.01, 0.3, 5])
    np.testing.assert_allclose(together.x[2], state(5).x, rtol=1e-9)


@pytest.mark.parametrize("gas", ["equilibrium", "frozen"])
def test_a_lone_row_that_fails_and_no_rows_at_all(gas):
    soot = load_mixture("C2H4", phi=4, oxidizer="O2", species=[*PRODUCTS, "C(gr)"])
    for v in ([100.0], []):
        slow = shockeq.probe(soot, T=300, p=1e3, v=v, radius=1, cone=0.1, gas=gas)
        assert ["is subsonic" in status for status in slow.status] == [True] * len(v)
        tube = shockeq.shock_tube(
            soot,
            driver=load_mixture("N2"),
            p1=1e3,
            us=v,
            area_ratio=0.5,
            gas=gas,
        )
        assert ["no shock at" in status for status in tube.status] == [True] * len(v)


def test_a_feed_broadcasts_as_T_and_p_do():
    gas = load_mixture("H2", phi=PHI[:, None])
    assert shockeq.flame(gas, T1=[300, 400]).T.shape == (6, 2)
    with pytest.raises(InputError, match="do not broadcast"):
        shockeq.flame(gas, T1=np.full((4, 1), 300))


def test_a_row_whose_feed_cannot_make_the_species_of_a_sensitivity():
    gas = Mixture({"N2": 1, "O2": [0, 1]})
    found = shockeq.sensitivity(gas, T=6000, p=1e5, of="NO")
    assert found.status.tolist() == ["failed: NO cannot form", "ok"]


def test_a_log_takes_no_mixture_of_many_feeds(tmp_path):
    (log := tmp_path / "log.csv").write_text("T1_K,p1_atm,us_m_s\n300,0.1,3900\n")
    with pytest.raises(InputError, match="give one feed"):
        shockeq.read_shots(log, mixture=load_mixture("H2", phi=PHI))


def test_from_the_command_by_phi_and_from_a_log(run, tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "mixture,T1_K,p1_atm,us_m_s\n"
        + "".join(f"H2:{2 * phi} O2:1,300,0.1,3900\n" for phi in (0.5, 1, 2))
    )
    logged = run("shots", str(log)).rows
    line = "shock H2 --oxidizer O2 --T1 300 --p1 0.1 --us 3900 --phi"
    swept, (alone,) = run(f"{line} 0.5,1,2").rows, run(f"{line} 2").rows
    assert swept[2].pop("status") == logged[2]["status"] == alone["status"]
    shared = swept[2].keys() & logged[2].keys() - {"gas"}
    assert {"T5_K", "x5_OH", "x2_e-"} <= shared
    for name in shared:
        numbers = [float(row[name]) for row in (logged[2], alone)]
        assert numbers == pytest.approx([float(swept[2][name])] * 2, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("supply", "ratios", "statuses"),
    [
        ("Ar:1,He:1 --T0 600", "10,300", ["ok", "two-phase:Ar"]),
        # Radon has no known vapour pressure.
        ("Rn:1,He:1 --T0 600", "2,10", ["ok", "cold"]),
        ("CO:10,Ar:90 --T0 778", "50,1100", ["extrapolated:C(gr);two-phase:CO2"] * 2),
    ],
)
def test_the_flags_of_a_cold_nozzle(run, supply, ratios, statuses):
    line = f"nozzle {supply} --p0 2 --gas equilibrium --area-ratio"
    alone = [run(line, ratio).rows[0] for ratio in ratios.split(",")]
    for rows in (run(line, ratios).rows, alone):
        assert [row["status"] for row in rows] == statuses
