"""Logs with headings, settings and asides, as laboratories keep them.

Each is written on one line, with // between its rows. HEAD and SHOT are the columns and the
cells of a shot at 295 K, 50 torr and 800 m/s. T5 is Cantera 3.2's.
"""

import io

import openpyxl
import pytest

from tests.logs.test_guilty import ARGON, BY_MASS, DILUTE, NITROGEN, T5, near
from tests.logs.workbooks import workbook

SETTINGS = "T1 = 295 K // p1 = 50 torr // Gas: Ar // shot,us (m/s) // 1,800"


def log(line):
    line = line.replace("HEAD", "T1 (K),p1 (torr),us (m/s)")
    return line.replace("SHOT", "295,50,800").replace(" // ", "\n")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (",,,Driver section, // HEAD,He (%),N2 (%) // SHOT,90,10", ARGON),
        (",,,Driver fill, // HEAD,Gas,p (bar) // SHOT,He,10", ARGON),
        (",,,Products (ppm), // HEAD,CO,NO // SHOT,120,30", ARGON),
        (",,,Driver,,Driven // HEAD,Gas,p4,Gas // SHOT,He,10,N2", NITROGEN),
        (",,,Driver // HEAD,Gas,Test gas // SHOT,He,N2", NITROGEN),
        (",,,Y // HEAD,H2,O2,Ar // SHOT,0.01,0.08,0.91", BY_MASS),
        (",,,Mole fraction,,Mass fraction // HEAD,N2,Ar,N2,Ar // SHOT,0,1,0,1", ARGON),
        ("Gravimetric composition // HEAD,H2,O2,Ar // SHOT,1,8,91", BY_MASS),
        ("K,torr,m/s // T1,p1,us // SHOT", ARGON),
        ("T1 = 21.85 ± 1 deg C // p1 = 50 mm Hg (6.7 kPa) // us // 800", ARGON),
        ("phi: equivalence ratio // HEAD // SHOT // T1: initial temperature", ARGON),
        ("HEAD,H2 (%),O2 (%),Ar (%),Sum (%) // SHOT,4.0 ± 0.1,2,94,100", DILUTE),
        ("HEAD,P2 (torr),Pump (%),Gas lot,Sponsor // SHOT,400,100,12,Air Force", ARGON),
        ("Driver pressures are gauge // HEAD // SHOT", ARGON),
        ("p1 gauge: Baratron 626 // HEAD // SHOT", ARGON),
        ("Pressures are absolute and not in psig // HEAD // SHOT", ARGON),
        ("Pressures are gauge // T1,p1 (torr abs),us // SHOT", ARGON),
        ("HEAD,Comment // SHOT,leak check with He; 10% ND filter added", ARGON),
    ],
)
def test_what_has_one_reading_is_read_and_read_again(shots, line, expected):
    result = shots(log(line), "--mixture Ar")
    assert T5(result) == near(expected) == T5(shots(result.stdout))
    assert float(result.rows[0]["p1_atm"]) == pytest.approx(50 / 760)


@pytest.mark.parametrize(
    "line",
    [
        ",,,Partial pressure (torr) // HEAD,H2,O2,Ar // SHOT,40,20,940",
        ",,,ppm // HEAD,H2,O2,Diluent // SHOT,40000,20000,Ar",
        "HEAD,H2 (torr),O2 (torr),Ar (torr),P2 (torr) // SHOT,40,20,940,400",
        "HEAD,H2 (torr),O2 (torr),Ar (psia) // SHOT,40,20,18.177",
    ],
)
def test_the_units_of_shares(shots, line):
    rows = [row.split(",") for row in log(line).split("\n")]
    rows[-1] = [cell if cell.isalpha() else float(cell) for cell in rows[-1]]
    result = shots(workbook(log=rows))
    assert T5(result) == near(DILUTE) == T5(shots(result.stdout))


def test_the_fill_of_the_driver_is_not_p1(shots):
    line = (
        ",Driver,Driven // T1,Fill pressure (bar),Pressure (torr),us // 295,10,50,800"
    )
    (row,) = shots(log(line), "--mixture Ar").rows
    assert float(row["p1_atm"]) == pytest.approx(50 / 760)


def test_a_percentage_is_not_taken_for_the_same_number_in_another_row(shots):
    rows = [["T1", "p1", "us", "N2 (%)", "Balance"], *[[295, 0.1, 800, 0.5, "Ar"]] * 2]
    book = openpyxl.load_workbook(io.BytesIO(workbook(log=rows)))
    book.active["D2"].number_format = "0%"
    book.save(file := io.BytesIO())
    feeds = [row["feed"] for row in shots(file.getvalue()).rows]
    assert feeds == ["N2:0.5,Ar:0.5", "N2:0.005,Ar:0.995"]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("HEAD,H2 (torr),O2 (torr),Ar (torr) // SHOT,2,3,50", "running total"),
        ("Cumulative // HEAD,H2 (torr),Ar (torr) // SHOT,40,1000", "Cumulative"),
        ("HEAD,H2 (bar),Ar (bar),Final pressure (bar) // SHOT,0.1,1,1", "110 %"),
        ("HEAD,p_H2 (torr),p_O2 (torr),p_Ar // SHOT,40,20,940", "give the unit"),
        ("HEAD,TMP (torr),O2 (torr),Ar (torr) // SHOT,10,20,970", "TMP"),
        ("HEAD,X_H2,Diluent // SHOT,0.04 ± 5%,Ar", "is no share"),
        ("HEAD,Gas,H2 (g) // SHOT,Ar,1", "H2 (g)"),
        ("In ppm // HEAD,H2,O2,Diluent // SHOT,50,25,Ar", "In ppm"),
        ("HEAD,H2,O2,Ar // SHOT,1,8,91 // * percentages are by weight", "mass"),
        ("HEAD,H2,O2,Ar,Units // SHOT,1,8,91,mass", "Units"),
        ("HEAD,Fuel,phi,O2 in oxidizer (%),Diluent // SHOT,CH4,1,21,Ar", "oxidizer"),
        ("HEAD,Fuel,phi,Oxidizer,Dil. // SHOT,H2,1,O2,94", "Dil."),
        ("HEAD,Fuel,phi,Oxidizer,Note // SHOT,H2,1,O2,diluted", "diluted"),
        ("HEAD,H2 (%),phi,Oxidizer // SHOT,4,1,Ar", "Ar is no oxidizer"),
        ("HEAD,Gas,Calibration gas // SHOT,Ar,N2", "Calibration gas"),
        ("HEAD,Gas,CO level (%) // SHOT,Ar,1", "CO level"),
        ("HEAD,Gas,Note // SHOT,Ar,1% CO for laser absorption", "1% CO"),
        ("HEAD,Gas,Note // SHOT,H2:4%+Ar,argon shot", "argon shot"),
        ("Pressures in torr // T1,p1,us,Gas // SHOT,Ar", "unit of 'p1' is missing"),
        ("Units: K; torr; m/s // T1,p1,us,Gas // SHOT,Ar", "unit of 'p1' is missing"),
        ("p1 in torr; driver He // T1,p1,us,Gas // SHOT,Ar", "unit of 'p1' is missing"),
        ("Pressures are gauge // HEAD,Gas // SHOT,Ar", "said to be gauge"),
        ("All pressures in torr (gauge) // HEAD,Gas // SHOT,Ar", "said to be gauge"),
        ("HEAD,Gas // SHOT,Ar // * p1 is above atmospheric", "said to be gauge"),
        ("Gauge pressures (not absolute) // HEAD,Gas // SHOT,Ar", "said to be gauge"),
    ],
)
def test_what_would_be_misread_is_named(shots, line, named):
    result = shots(log(line))
    assert (result.exit_code, named in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "remark",
    [
        "p1 halved",
        "Fill pressure lowered to 20 torr",
        "p1 = 20 torr or 30 torr",
        "T1 = room temperature",
        "Heating on, T1 ≈ 373 K",
        "After cleaning switched to N2",
        "Calibration shots in N2",
        "Day 2,switched to N2",
    ],
)
def test_a_change_that_is_not_understood_stops_the_rows_below_it(shots, remark):
    result = shots(log(f"{SETTINGS} // {remark} // 2,800"))
    assert T5(result) == near(ARGON, None) == T5(shots(result.stdout))


def test_a_footnote_against_a_setting_stops_the_rows(shots):
    assert T5(shots(log(f"{SETTINGS} // * p1 = 20 torr"))) == [None]


def test_a_comment_against_a_setting_stops_its_row(shots):
    line = "p1 = 50 torr // T1,us,Notes // 295,800,p1 = 20 torr // 295,800,P1 was noisy"
    result = shots(log(line), "--mixture Ar")
    assert T5(result) == near(None, ARGON) == T5(shots(result.stdout))


@pytest.mark.parametrize("gas", ["N", "O", "NI", "C(gr)", "e-", "N:79 O:21"])
def test_a_gas_that_is_refused_fails_alone(shots, gas):
    line = f"T1,p1,mach,Gas // 295,0.1,2.501,{gas} // 295,0.1,2.501,Ar"
    first, second = shots(log(line)).rows
    assert (first["T5_K"], float(second["T5_K"])) == ("", *near(ARGON))


@pytest.mark.parametrize(
    ("cells", "feed"),
    [
        ("40,20,,", ""),
        ("40,20,0,", "H2:0.6"),
        ("40,20,,60", "H2:0.6"),
        ("30,20,,", "H2:0.6"),
    ],
)
def test_a_blank_partial_pressure_is_none_only_where_a_sum_shows_it(shots, cells, feed):
    head = "HEAD,H2 (torr),O2 (torr),Ar (torr),Total (torr)"
    first, second = shots(log(f"{head} // SHOT,40,20,940, // SHOT,{cells}")).rows
    assert float(first["T5_K"]) == near(DILUTE)[0]
    assert (second["feed"][:6], "write 0" in second["status"]) == (feed, not feed)
