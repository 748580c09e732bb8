"""Inputs that are not in the usual columns: in cells, in remarks, or T5 and p5 alone."""

import numpy as np
import pytest

from shockeq import end_wall_speed, read_shots
from tests.logs.argon import found5, state5


@pytest.mark.parametrize(
    "text",
    [
        "T1,p1,us\n21.85 C,50 torr,0.8 mm/us",
        "T1;p1;us\n21,85°C;66,66118 mbar;800m s-1",
        "Initial temperature,Fill pressure,Vs\n71.33 F,50 Torr,800 m/s",
        "T1 (C),p1 (kPa),us (km/s)\n295 K,50 torr,0.8",
        "T1 = 295 K\np1 = 50 torr\nshot,us (m/s)\n1,800",
        "# T1 = 21.85 C, p1: 50 torr\nshot,us (m/s)\n1,800",
        "T1 (C),21.85,p1 (torr),50\nshot,Vs\n1,800",
        "Initial temperature;21,85;°C\nFill pressure:;50;torr\nshot;Vs\n1;800",
        "Tests at p1 = 50 torr and T1 = 295 K\nshot,Vs\n1,800",
        "T1 = 400 K, p1 = 50 torr\nT1 (C),p1 (kPa),Vs\n21.85,,800",
    ],
)
def test_units_in_cells_and_the_fill_above_the_header(shots, text):
    result = shots(text, "--mixture Ar")
    for row in (*result.rows, *shots(result.stdout).rows):
        assert (found5(row), row["status"]) == (state5(), "ok")


def test_a_remark_holds_until_the_next(shots):
    text = "p1 = 50 torr\nT1_K,Vs\n295,800\np1 = 0.1 atm\n295,800"
    rows = shots(text, "--mixture Ar").rows
    assert list(map(found5, rows)) == [state5(), state5(p1=10132.5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T1_K,p1,Vs\n295,50 torr,800\n295,60,800", "'60' has no unit"),
        ("T1_K,p1_torr,Vs\n295,50,800\n295,5 psig,800", "'5 psig' is not a number"),
        ("p1 = 50\nT1_K,Vs\n295,800", "the unit of 'p1 (above)' is missing"),
        ("Driver p1 = 9 bar\nT1_K,Vs\n295,800", "no column gives p1"),
        ("p1 = 1 bar\np1 = 2 bar\nT1_K,Vs\n295,800", "is not a number"),
    ],
)
def test_a_unit_or_a_value_is_not_guessed(shots, text, message):
    assert message in shots(text, "--mixture Ar").output


DELAYS = (
    "Delays in hydrogen\nT5 (K),p5 (atm),delay (us)\n1213.4,10,771.5\n1239,10,604.5"
)


def test_a_table_of_T5_and_p5_is_planned(shots, tmp_path):
    """Cantera 3.2 gives 725.44 m/s and 0.4788 atm."""
    result = shots(DELAYS, "--mixture H2:3.33%,O2:1.667%,Ar --T1 298.15")
    plan = [float(result.rows[0][name]) for name in ("us_m_s", "p1_atm")]
    assert plan == pytest.approx([725.44, 0.4788], rel=3e-4)
    corrected = shots(result.stdout.replace("1213.4,", "1239,", 1)).rows
    assert corrected[0]["us_m_s"] == corrected[1]["us_m_s"] == result.rows[1]["us_m_s"]
    (path := tmp_path / "delays.csv").write_text(DELAYS)
    with pytest.warns(match="as T5"):
        log = read_shots(path, mixture="H2:3.33%,O2:1.667%,Ar", T1=298.15)
    assert log.reduce(eos="ideal")["us"][0] == pytest.approx(725.44, rel=3e-4)


@pytest.mark.parametrize("header", ["dp/dt (%/ms)", "dP5/dt", "Pressure rise (%/ms)"])
def test_each_shot_has_its_own_rise_of_p5(shots, header):
    """In argon, T goes as p^0.4 at constant entropy."""
    text = f"T1_K,p1_torr,Vs,{header},tau (us)\n" + "295,50,800,{},{}\n" * 3
    text = text.format(2, 500, 4, 2000, "", 500)

    def rises(options):
        rows = shots(text, f"--mixture Ar {options}").rows
        return [
            r["T5s_K"] and (float(r["T5s_K"]) / float(r["T5_K"])) ** 2.5 for r in rows
        ]

    assert rises("--at 1ms") == pytest.approx([1.02, 1.04, ""])
    assert rises("--column at=tau --dp5-dt 1") == pytest.approx([1.01, 1.08, 1.005])
    assert "is used only with --at" in shots(text, "--mixture Ar").stderr


def test_an_error_bar_is_never_less_than_the_rounding_of_the_timers():
    """Times anywhere within their last digit scatter the speed by that much."""
    stations, times = [1.06, 0.74, 0.42, 0.1], np.array([400, 401, 402])
    true = times + np.random.default_rng(0).uniform(-0.5, 0.5, (4000, 3))
    scatter = end_wall_speed(stations, true * 1e-6).us.std()
    assert end_wall_speed(stations, times * 1e-6).us_sigma == pytest.approx(
        scatter, rel=0.03
    )


def test_that_holds_for_a_single_timer_too(shots, run):
    text, options = "T1_K,p1_torr,dt_us\n295,50,400", "--mixture Ar --stations 0.42,0.1"
    (row,) = shots(text, f"{options} --sigma-us 0.001").rows
    assert float(row["us_sigma_m_s"]) == pytest.approx(2 / 12**0.5, rel=1e-2)
    assert shots(text, options).rows[0]["T5_sigma_K"] == ""
    table = shots(text, f"{options} --sigma-us 1 --format table").stdout
    assert "one standard deviation" in table


def test_intervals_in_rows_are_said_to_belong_in_columns(shots):
    text = "Counter,Time (s)\n1,2.6e-4\n2,2.6e-4"
    result = shots(text, "--mixture Ar --T1 295 --p1 1torr --stations 0.9,0.6,0.3")
    assert "each of its times has a column" in result.stderr


@pytest.mark.parametrize(("tag", "options"), [("5", ""), ("2", "--no-reflected")])
def test_the_error_bars_of_densities_are_those_of_shots_a_sigma_apart(
    shots, tag, options
):
    text = "T1_K,p1_torr,Vs\n295,10,1700\n295,10,1698.3\n295,10,1701.7"
    options += " --mixture Ar:1,Fe:1e-4 --as n --show Fe --sigma-us 0.1%"
    row, slow, fast = shots(text, options, gas="", physics="").rows
    for name in (f"n{tag}_Fe", f"ne{tag}"):
        half = abs(float(fast[f"{name}_m3"]) - float(slow[f"{name}_m3"])) / 2
        assert float(row[f"{name}_sigma_m3"]) == pytest.approx(half, rel=1e-3)
