"""The commands of nozzles, probes and expansion tubes, and the options of a real tube."""

from pathlib import Path

import pytest
from pytest import approx

NOZZLE = "nozzle air --T0 6000 --p0 100"
PROBE = "probe Ar --T 300 --p 0.01 --v 1000"
EXPANSION = "expansion-tube air --p1 3kPa --us 4237.22"
SHOTS = "shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1 --gas frozen"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            f"{NOZZLE} --p-exit 0.030214 --flow frozen",
            {"area_ratio": 100, "T_exit_K": 707.5, "T_pitot_K": 6000},
        ),
        (
            "nozzle N2:79,O2:21 --T1 300 --p1 125kPa --us 2414 --relax-to 34.37MPa "
            "--area-ratio 27 --p-unit Pa",
            {"p0_Pa": 34.37e6, "p_throat_Pa": 1.93258e7, "mass_flux_kg_m2_s": 20267.1},
        ),
        (
            f"{PROBE} --wedge 20",
            {"wedge_deg": 20, "shock_angle_deg": 40.325, "max_angle_deg": 28.647},
        ),
        (f"{EXPANSION} --accelerator air --p-accelerator 10Pa", {"us2_m_s": 8507.48}),
        (
            f"{EXPANSION} --us2 8507.48 --area-ratio 5.64 --length 5.167",
            {"T7_K": 2674.1, "T8_K": 2013.0, "v8_m_s": 8672.2, "test_time_s": 76.73e-6},
        ),
        (
            "shock N2 --T5 2000 --p5 1 --gas frozen --relaxation --dp5-dt 2%/ms --at 5ms",
            {"tau_vib5_s": 0.68e-3, "bifurcates": 1, "p5s_atm": 1.1, "at_s": 0.005},
        ),
        (
            "tube Ar --driver He --p1 0.1 --p4 32 --piston-fill 1 --gas frozen",
            {"T4_K": 4 * 298.15, "compression_ratio": 8},
        ),
        (
            "tube Ar --driver He --p1 10torr --us 1000 --diameter 5cm --driven-length 5",
            {"gap_max_m": 5.37, "diameter_m": 0.05},
        ),
    ],
)
def test_the_columns_hold_known_values(run, line, expected):
    """Those of the ideal gas, from CEA, ESTCN, PITOT and closed forms."""
    (row,) = run(line, "--ideal").rows
    assert {name: float(row[name]) for name in expected} == approx(expected, rel=0.01)
    assert list(row)[-1] == "status"
    assert run(line, "--format", "table").exit_code == 0


@pytest.mark.parametrize(
    ("line", "names"),
    [
        (
            "nozzle H2 --phi 0.8,1 --T0 3000 --p0 20 --area-ratio 4,9 --transport",
            "phi mu_exit_Pa_s x_exit_OH",
        ),
        (
            "nozzle Ar --T0 15000 --p0 10 --pitot-ratio 0.1",
            "lowering0_eV",
        ),
        (
            "nozzle N2 --T0 1500 --p0 1000 --area-ratio 30",
            "compressibility0",
        ),
        (
            "nozzle C2H2:1,Ar:9 --T0 2500 --p0 10 --area-ratio 3",
            "molkg_exit_C(gr)",
        ),
        (
            f"{PROBE} --cone 10,20 --radius 1cm --T-wall 20C --transport",
            "q_W_m2 mu_pitot_Pa_s",
        ),
        (
            "probe air --T 3000 --p 1 --v 3000 --upstream equilibrium --gas frozen",
            "x2_NO",
        ),
        (
            f"{EXPANSION} --us2 7000,8000 --accelerator He --p-accelerator 20Pa --transport",
            "T6_K mu7_Pa_s",
        ),
    ],
)
def test_they_take_the_other_options(run, line, names):
    result = run(line, "--plot", "figure.png")
    assert result.exit_code == 0 and Path("figure.png").stat().st_size
    assert all(float(row[name]) > 0 for row in result.rows for name in names.split())
    assert run(line, "--format", "table").exit_code == 0


def test_a_row_that_fails_keeps_its_inputs(run):
    result = run(f"{NOZZLE} --p-exit 200,1")
    assert result.exit_code == 1
    assert [result.rows[0][name] for name in ("p_exit_atm", "T_exit_K")] == ["200", ""]
    assert "failed" in run(f"{PROBE} --wedge 29 --format table").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{NOZZLE} --area-ratio 0.5", "--area-ratio: 0.5 is out of range"),
        (f"{NOZZLE} --T1 400 --area-ratio 5", "or else a shot"),
        ("nozzle air --area-ratio 5", "--T0 and --p0"),
        (f"{PROBE} --wedge 95", "90 degrees"),
        (f"{EXPANSION} --accelerator He", "--accelerator with --p-accelerator"),
        (f"{EXPANSION} --us2 8000 --plot x.png", "needs --length"),
        ("shock Ar --p1 0.1 --mach 2 --dp5-dt 2 --at 1", "--at: 1 s is out of range"),
        (f"{SHOTS} --dp5-dt 2,3 --at 1ms", "--dp5-dt: give one"),
    ],
)
def test_wrong_options(run, examples, line, message):
    result = run(line)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_the_diagram_of_an_expansion_tube(run):
    assert run(f"{EXPANSION} --us2 8500 --length 5 --plot x.svg").exit_code == 0
    assert "Test time at most" in Path("x.svg").read_text("utf-8")


def test_a_log_takes_the_times_and_a_later_state_and_keeps_none_stale(run, examples):
    more = "--relaxation --dp5-dt 2 --at 1ms --transport"
    for row in run(f"{SHOTS} {more}").rows:
        assert float(row["p5s_atm"]) == approx(1.02 * float(row["p5_atm"]))
        assert row["bifurcates"] in ("0", "1")
    assert "tau_vib5" in run(f"{SHOTS} {more} --format table").stdout
    run(f"{SHOTS} {more} -o examples/first.csv")
    assert run("shots examples/first.csv --gas frozen").stdout == run(SHOTS).stdout


@pytest.mark.parametrize(
    ("line", "words", "given"),
    [
        ("probe N2 --T 6000 --p 0.1 --v 3000", "--upstream equilibrium", True),
        ("probe N2 --T 6000 --p 0.1 --v 3000 --upstream feed", "--upstream", False),
        ("probe N2 --T 300 --p 0.1 --v 3000", "--upstream", False),
        ("flame H2", "add --phi 1", True),
        ("flame H2:2,O2:1", "--phi", False),
    ],
)
def test_a_default_that_may_not_be_meant_is_noted(run, line, words, given):
    assert (words in " ".join(run(line).stderr.split())) == given


def test_a_reflected_detonation_meets_cantera(run):
    (row,) = run("detonation CH4 --phi 1 --T1 300 --p1 1 --reflected --transport").rows
    assert float(row["T5_K"]) == pytest.approx(3142.5, rel=3e-3)
    assert float(row["p5_atm"]) == pytest.approx(41.60, rel=1e-2)
    assert float(row["x5_OH"]) > float(row["x2_OH"])
    assert float(row["mu5_Pa_s"]) > float(row["mu2_Pa_s"])


def test_a_plan_of_ammonia_has_the_fill_of_the_unburnt_gas(run):
    line = (
        "tube NH3 --phi 1 --oxidizer O2 --diluent Ar:98% --T5 1800 --p5 40 --driver He"
    )
    assert float(run(f"{line} --ideal").rows[0]["p1_atm"]) == pytest.approx(
        1.035, rel=1e-2
    )


@pytest.mark.parametrize(
    ("line", "tags"),
    [
        (
            "nozzle N2 --h0 8MJ/kg --p0 50 --mach-exit 6 --flow equilibrium,frozen",
            ["_exit"],
        ),
        ("probe N2 --T 250 --p 0.01 --v 2000", [""]),
        ("expansion-tube N2 --p1 3kPa --us 2000 --us2 4000 --area-ratio 4", ["7", "8"]),
    ],
)
def test_transport_adds_the_unit_reynolds_number(run, line, tags):
    (row,) = run(f"{line} --transport").rows
    for tag in tags:
        names = f"rho{tag}_kg_m3", f"v{tag}_m_s", f"mu{tag}_Pa_s", f"Re{tag}_per_m"
        rho, v, mu, Re = (float(row[name]) for name in names)
        assert Re == pytest.approx(rho * v / mu)
