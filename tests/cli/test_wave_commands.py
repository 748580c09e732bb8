import re
from decimal import Decimal
from pathlib import Path

import pytest

import shockeq

SHOCK = (
    "T1_K p1_atm us_m_s mach1 rho1_kg_m3 h1_J_kg T2_K p2_atm rho2_kg_m3 h2_J_kg "
    "v2_lab_m_s ne2_m3 T5_K p5_atm rho5_kg_m3 h5_J_kg ur_lab_m_s ne5_m3"
).split()
NONIDEAL = (
    "lowering2_eV debye_length2_m lowering5_eV debye_length5_m "
    "compressibility1 compressibility2 compressibility5"
).split()
# A shot reduced by FROSH, from the records of the ShockTubePostProcessor project.
FROSH = "20230907_001,C2H4:0.06544 O2:0.19656 N2:0.738,301.95,3.85,1245.428"
TIMERS = "--mixture Ar --stations 1.57226,1.26756,0.96291,0.65834,0.35375"


def reduced(run, text, options=""):
    Path("log.csv").write_text(text, encoding="utf-8")
    return run(f"shots log.csv {options}")


def test_shock_columns_and_order_of_rows(run):
    rows = run("shock Ar:1,Fe:1e-4 --p1 1,2torr --us 1.5,2mm/us --as n --show Fe+").rows
    assert list(rows[0]) == [
        *SHOCK,
        *NONIDEAL,
        *("n2_Fe+_m3", "n5_Fe+_m3", "y2_condensed", "y5_condensed", "gas", "status"),
    ]
    assert [row["us_m_s"] for row in rows] == ["1500", "2000"] * 2
    gas = shockeq.load_mixture("Ar:1,Fe:1e-4")
    five = shockeq.normal_shock(gas, p1=101325 / 760, us=1500).reflected
    assert float(rows[0]["n5_Fe+_m3"]) == pytest.approx(
        five.n[five.species.index("Fe+")]
    )


def test_shock_with_two_models_and_a_relaxed_state(run):
    (row,) = run(
        "shock N2 --p1 1 --mach 3 --gas vib-frozen,frozen --relax-to 9bar --p-unit bar",
        *("--ideal", "--no-condensed"),
    ).rows
    assert list(row)[18:] == [
        *("T5s_K", "p5s_bar", "rho5s_kg_m3", "h5s_J_kg", "ne5s_m3"),
        *("x2_N2", "x5_N2", "x5s_N2", "gas", "status"),
    ]
    assert (row["gas"], row["p5s_bar"]) == ("vib-frozen,frozen", "9")


def test_a_subsonic_row_keeps_its_inputs(run):
    result = run("shock air --p1 1 --us 300,400")
    assert result.exit_code == 1
    assert [bool(row["T2_K"]) for row in result.rows] == [False, True]
    assert result.rows[0]["us_m_s"] == "300"


def test_tube_and_detonation_columns(run):
    line = "tube Ar --driver He --p1 0.1 --mach 2 --gas frozen --tailor N2"
    (row,) = run(f"{line} --driver-length 10ft --driven-length 8").rows
    assert list(row) == [
        *SHOCK,
        *("p4_atm", "compressibility4", "T3_K", "tailor_fraction"),
        *("driver_length_m", "driven_length_m", "test_time_s", "ended_by"),
        *NONIDEAL,
        *("x2_Ar", "x5_Ar", "y2_condensed", "y5_condensed", "gas", "status"),
    ]
    assert row["driver_length_m"] == "3.048"
    (row,) = run("detonation H2:2,O2:1 --p1 1 --show O2 --ideal --no-condensed").rows
    assert list(row) == [
        *"T1_K p1_atm D_cj_m_s T2_K p2_atm rho2_kg_m3 T_vn_K p_vn_atm x2_O2 status".split()
    ]


def cells_of(page, label):
    """Return a quantity's unit in a page of tables, and its cell in each row."""
    lines = page.splitlines()
    rules = [place for place, line in enumerate(lines) if line.startswith("──")]
    if not rules:  # a single point is listed downwards
        ((cell, unit),) = re.findall(rf"^{label} +(\S+) *(\S*)$", page, re.MULTILINE)
        return unit, [cell]
    (rule,) = [place for place in rules if label in lines[place - 2].split()]
    # Numbers stand flush right with their label.
    end = re.search(rf"\b{label}\b", lines[rule - 2]).end()
    rows = [lines[rule - 1], *lines[rule + 1 : lines.index("", rule)]]
    unit, *cells = (row.ljust(end)[:end].rpartition(" ")[2] for row in rows)
    return unit, cells


@pytest.mark.parametrize(
    "line",
    [
        "shock air --p1 1torr --us 0.3,3,7km/s --relax-to 1",
        "shock air --T2 2000 --p1 1",
        "tube Ar --driver He --p1 0.1 --mach 2,3 --driver-length 3 --driven-length 8",
        "tube Ar --driver He --p1 0.1 --p4 3 --T4 400,500",
        "detonation H2:2,O2:1 --p1 1,2",
        "shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1 --show OH",
    ],
)
def test_tables_show_the_results(run, examples, line):
    page, rows = run(f"{line} --format table").stdout, run(line).rows
    tag = "2" if "detonation" in line else "5"
    for label, unit in {f"T{tag}": "K", f"p{tag}": "atm"}.items():
        shown_unit, cells = cells_of(page, label)
        assert shown_unit == unit
        for cell, row in zip(cells, rows, strict=True):
            value = row[f"{label}_{unit}"]
            assert bool(cell) == bool(value)
            if cell:  # the file's number, rounded to four digits or more
                assert Decimal(cell) == Decimal(value).quantize(Decimal(cell))
                assert len(Decimal(cell).as_tuple().digits) >= 4


def test_a_real_shot_with_its_own_columns_kept(run):
    text = f"shot,mixture,T1_K,p1 (torr),us_m_s,us_ci95_m_s,T5_K\n{FROSH},14.10,1\n"
    result = reduced(run, text, "--gas frozen --ideal --p-unit Pa --sigma-us 0.5%")
    (row,) = result.rows
    assert ",".join(list(row.values())[:6]) == f"{FROSH},14.10"
    assert list(row)[6] == "T5_K"
    names = " ".join(row)
    assert "mach1 attenuation_pct_m rho1_kg_m3" in names
    assert "T5_K_log T5_sigma_K p5_Pa p5_sigma_Pa" in names
    assert names.endswith("gas feed read_from shockeq_columns status")
    assert [float(row["T5_K"]), float(row["p5_Pa"])] == pytest.approx(
        [1590.06, 46527.1], rel=0.00105
    )
    assert 10 < float(row["T5_sigma_K"]) < 14
    assert "replace the log's columns T5_K" in result.stderr


def test_timers_give_the_speed(run):
    text = "T1 [C],p1_torr,dt1_us,dt2_us,dt3_us,dt4_us\n26.7,3.41,263.62,262.97,263.36,264.29\n"
    good, dead = reduced(
        run, text + "26.7,3.41,263.62,NaN,263.36,264.29\n", TIMERS
    ).rows
    assert float(good["us_m_s"]) == pytest.approx(1152.0, abs=0.05)
    assert float(good["attenuation_pct_m"]) == pytest.approx(0.34, abs=0.005)
    assert float(good["us_sigma_m_s"]) * 4.303 == pytest.approx(15.4, abs=0.06)  # 95 %
    assert (good["T1_K"], good["status"], dead["status"]) == (
        "299.85",
        "ok",
        "dead-counter:dt2",
    )


def test_a_reduced_log_reduces_to_itself(run, examples):
    options = "--stations 1.6,1.2,0.8,0.4,0.1 --gas frozen --sigma-T1 1C"
    once = run(f"shots examples/shots.csv {options}").stdout
    assert reduced(run, once, options).stdout == once
    names = once.splitlines()[0].split(",")
    assert len(set(names)) == len(names)


def test_bad_rows_are_marked_and_lose_nothing(run):
    rows = [
        "=1+1,Ar,300,1,1000",
        "b,C02,300,1,1000",
        "c,Ar,3OO,1,1000",
        "d,Ar,300,,1000",
        "e,Ar,30,1,1000",
        "f,Ar,300,1,100",
        "g,N2:1,O2:1,300,1,1000",
        "h,,300,1,1000",
        "i,He,300,1,2000",
    ]
    result = reduced(
        run, "\n".join(["id,mixture,T1_K,p1_kPa,us_m_s", *rows]), "--gas frozen"
    )
    assert result.exit_code == 1
    reasons = [
        "ok",
        "Did you mean CO2?",
        "T1_K: '3OO' is not a number",
        "p1_kPa: it is empty",
    ]
    reasons += ["out of range", "sound speed", "more cells", "mixture is empty", "ok"]
    for row, reason in zip(result.rows, reasons, strict=True):
        assert reason in row["status"]
    assert [result.rows[0]["id"], result.rows[2]["T1_K"]] == ["'=1+1", "3OO"]
    assert result.rows[6]["column_6"] == "1000"
    assert [result.rows[8]["x5_Ar"], result.rows[8]["x5_He"]] == ["0", "1"]


def test_of_two_columns_for_one_quantity_the_leftmost_is_read(run):
    text = "T1_K,p1_bar,p1_torr,us (km/s),us_m_s,note,note\n300,1,5,1,2000,a,b\n"
    (row,) = reduced(run, text, "--mixture Ar --p-unit Pa").rows
    assert [row[name] for name in ("p1_Pa", "us_m_s", "note", "note_2")] == [
        "100000",
        "1000",
        "a",
        "b",
    ]


def test_a_mixture_file_is_found_beside_the_log(run):
    Path("lab").mkdir()
    Path("lab/gas.toml").write_text("[composition]\nXe = 1")
    Path("lab/log.csv").write_text(
        "mixture,T1_K,p1_Pa,us_m_s\ngas.toml,300,100,500\n,300,100,500"
    )
    rows = run("shots lab/log.csv --mixture Ar --gas frozen").rows
    assert [row["x2_Xe"] for row in rows] == ["1", "0"]


def test_the_log_is_never_overwritten(run):
    text = "T1_K,p1_Pa,us_m_s\n300,100,1000\n"
    result = reduced(run, text, "--mixture Ar -o ./log.csv")
    assert (result.exit_code, Path("log.csv").read_text()) == (2, text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("T1_K,p1_Pa,us\n300,1,1000", "", "give --mixture"),
        ("T1_K,us_m_s\n300,1000", "--mixture Ar", "no column gives p1"),
        ("T1_K,p1_psig,us\n300,1,1000", "--mixture Ar", "the unit of 'p1_psig'"),
        ("T1_K,p1_Pa,dt1_us\n300,1,100", "--mixture Ar", "need --stations"),
        (
            "T1_K,p1_Pa,dt1_us\n300,1,100",
            "--mixture Ar --stations 3,2,1",
            "need 2 distances",
        ),
        (
            "T1_K,p1_Pa,dt1,dt3\n300,1,1,1",
            "--mixture Ar --stations 3,2,1",
            "none left out",
        ),
        ("T1_K,p1_Pa,us\n300,1,1000", "--mixture Ar --sigma-us -1", "--sigma-us"),
        ("T1_K,p1_Pa,us", "--mixture Ar", "a row for each shot"),
    ],
)
def test_a_log_that_cannot_be_used(run, text, options, message):
    result = reduced(run, text, options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_log_is_reduced_with_debye_theory_as_a_shock_is(run):
    Path("log.csv").write_text("T1_K,p1_torr,us_m_s\n300,10,7000\n300,10,none\n")
    line = "--species Ar,Ar+,Ar+2,e-"
    good, bad = run(f"shots log.csv --mixture Ar --sigma-us 1% {line}").rows
    (alone,) = run(f"shock Ar --T1 300 --p1 10torr --us 7000 {line}").rows
    for name in ("T5_K", "lowering5_eV"):
        assert float(good[name]) == pytest.approx(float(alone[name]))
        assert bad[name] == ""
    assert 0 < float(good["T5_sigma_K"]) < 0.03 * float(good["T5_K"])


def test_the_note_on_failures_leaves_the_flags_out(run):
    result = run("shock Ar --p1 1torr --us 32km/s --species Ar,Ar+,Ar+2,Ar+3,Ar+4,e-")
    assert result.rows[0]["status"].endswith(" K;top-ion:Ar+4")
    assert "failed (state 5 would be above 100000 K)." in result.stderr


@pytest.mark.parametrize(
    ("option", "kelvins"), [("1.5", 1.5), ("1.5C", 1.5), ("2.7F", 1.5), ("0.5%", 1.5)]
)
def test_an_uncertainty_of_temperature_is_a_difference(run, option, kelvins):
    """In a monatomic gas, T5 = T1 (3 M^4 + 2 M^2 - 1) / (4 M^2), and M^2 goes as 1 / T1."""
    text = "T1_K,p1_Pa,us_m_s\n300,1000,900\n"
    (row,) = reduced(
        run, text, f"--mixture Ar --gas frozen --ideal --sigma-T1 {option}"
    ).rows
    slope = 1 / 2 - 1 / (2 * float(row["mach1"]) ** 2)
    assert float(row["T5_sigma_K"]) == pytest.approx(slope * kelvins, rel=1e-4)


def test_the_command_names_the_option_where_python_names_the_argument(run):
    (row,) = run("shock H2:2,O2:1 --p1 1 --us 1000 --gas equilibrium").rows
    assert row["status"].endswith("For the unburnt gas use --gas frozen")


def test_the_scatter_of_the_timers_and_a_stated_error_add_in_quadrature(run):
    text = (
        "T1_K,p1_torr,dt1_us,dt2_us,dt3_us,dt4_us\n300,3.41,263.62,262.97,263.36,264.29"
    )
    alone, both = (
        float(reduced(run, text, f"{TIMERS} {more}").rows[0]["us_sigma_m_s"])
        for more in ("", "--sigma-us 4")
    )
    assert both**2 == pytest.approx(alone**2 + 16)
