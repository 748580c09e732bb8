"""The names that laboratories give to their columns."""

import pytest

from tests.logs.argon import found5, sound_speed, state5
from tests.logs.workbooks import workbook

MACH = f"{800 / sound_speed():.6f}"
PLAIN = {"T1": ("T1_K", "295"), "p1": ("p1_torr", "50"), "us": ("us_m_s", "800")}
NAMES = {
    "T1": {
        "Initial Temperature (°C)": "21.85",
        "T_1 [K]": "295",
        "T₁ fill / K": "295",
        "FillTemp_F": "71.33",
        "Room temp. (deg C)": "21.85",
        "Region 1 Temperature (degC)": "21.85",
        "Driven gas temperature, T1 (K)": "295",
        "Tinit (K)": "295",
    },
    "p1": {
        "Initial Pressure (Torr)": "50",
        "P_1 (kPa)": "6.666118",
        "P_1": "0.06578947",
        "P1torr": "50",
        "Fill pressure in mmHg": "50",
        "FILL PRESSURE (MBAR)": "66.66118",
        "Driven pressure (psia)": "0.9668387",
        "Test gas pressure [bar(a)]": "0.06666118",
        "p_init (inHg)": "1.968504",
        "$p_1$ (Pa abs)": "6666.118",
    },
    "us": {
        "Shock velocity (m/s)": "800",
        "Vs": "800",
        "U_is": "800",
        "Ws (mm/µs)": "0.8",
        "Vs1 [km/s]": "0.8",
        "Incident shock speed (ft/s)": "2624.672",
        "wave_speed_mps": "800",
        "Vshock (m s-1)": "800",
        "Mach": MACH,
        "Ms": MACH,
        "M_1 [-]": MACH,
        "Incident shock Mach number": MACH,
    },
}


def log(columns, *others):
    headers, cells = zip(*columns.values(), *others, strict=True)
    return "\n".join(",".join(f'"{c}"' for c in row) for row in (headers, cells))


@pytest.mark.parametrize(
    ("quantity", "header"), [(q, header) for q in NAMES for header in NAMES[q]]
)
def test_a_usual_name_is_read_and_noted(shots, quantity, header):
    text = log(PLAIN | {quantity: (header, NAMES[quantity][header])})
    result = shots(text, "--mixture Ar")
    assert (found5(result.rows[0]), result.rows[0]["status"]) == (state5(), "ok")
    assert result.stderr.count("Note") == 1
    assert f"read '{header}'" in result.stderr or f", '{header}' as" in result.stderr


def test_plain_names_need_no_note(shots):
    assert shots(log(PLAIN), "--mixture Ar").stderr == ""


@pytest.mark.parametrize(
    ("quantity", "header"),
    [
        *(("T1", h) for h in ("Temperature (K)", "Test temperature (K)", "T0 (K)")),
        *(("T1", h) for h in ("Driver temperature (K)", "T2 (K)", "T10 (K)")),
        *(("p1", h) for h in ("Pressure (bar)", "Initial driver pressure (bar)")),
        *(("p1", h) for h in ("Ambient pressure (kPa)", "P0 (MPa)", "P11 (bar)")),
        *(("us", h) for h in ("Reflected shock speed (m/s)", "Vs2 (m/s)", "Su (m/s)")),
        *(("us", h) for h in ("Velocity (m/s)", "Piston speed (m/s)", "Mach 2")),
    ],
)
def test_a_name_that_may_be_something_else_is_not_guessed(shots, quantity, header):
    result = shots(log(PLAIN | {quantity: (header, "300")}), "--mixture Ar")
    assert result.exit_code == 2
    assert f'--column {quantity}="' in result.stderr


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (
            "Fill pressure",
            'is missing. Give it, as in --column p1="Fill pressure (torr)"',
        ),
        ("Fill pressure (psig)", "Gauge pressures need"),
        ("Fill pressure (cmH2O)", "is not one of atm"),
    ],
)
@pytest.mark.parametrize("options", ["", "--p1 1"])
def test_a_pressure_needs_its_unit(shots, header, message, options):
    result = shots(log(PLAIN | {"p1": (header, "50")}), f"--mixture Ar {options}")
    assert (result.exit_code, message in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("header", "option"),
    [
        ("Fill (torr)", "Fill (torr)"),
        ("Fill (torr)", "fill"),
        ("Fill", "Fill (torr)"),
        ("Baratron_torr", "Baratron_torr"),
    ],
)
def test_any_header_can_be_named(shots, header, option):
    text = log(PLAIN | {"p1": ("P1 (bar)", "7")}, (header, "50"))
    result = shots(text, f"--mixture Ar --column 'p1={option}'")
    assert found5(result.rows[0]) == state5()


def test_a_header_of_named_columns_alone_is_found(shots):
    text = "Versuche\n\nRaum;Füllung;A-B;B-C\n°C;torr;µs;µs\n21,85;50;500;500"
    options = "--column T1=Raum --column p1=Füllung --column dt1=A-B --column dt2=B-C"
    result = shots(text, f"--mixture Ar --stations 0.9,0.5,0.1 {options}")
    assert found5(result.rows[0]) == state5()


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("p1=Nothing", "log has: T1_K, p1_torr"),
        ("p2=p1_torr", "'p2' is no quantity"),
        ("p1", "name each quantity once"),
        ("p1=Fill", "the unit of 'Fill' is missing"),
        ("us=Fill --sheet 2", "has no sheets"),
    ],
)
def test_a_bad_name(shots, option, message):
    result = shots(log(PLAIN, ("Fill", "1")), f"--mixture Ar --column {option}")
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_options_serve_the_rows_without(shots):
    text = "p1_torr,us_m_s\n50,800\n,800"
    first, second = shots(text, "--mixture Ar --T1 21.85C --p1 0.1").rows
    assert [found5(first), found5(second)] == [state5(), state5(p1=10132.5)]


def test_a_column_with_a_unit_wins_over_one_without(shots):
    text = "t1,T1_C,p1_torr,us_m_s\n400,21.85,50,800"
    assert found5(shots(text, "--mixture Ar").rows[0]) == state5()


def test_the_speed_at_one_of_several_sensors_is_not_guessed(shots):
    text = "T1_K,p1_torr,Shock speed 1 (m/s),Shock speed 2 (m/s)\n295,50,820,800"
    assert "no column gives us" in shots(text, "--mixture Ar").stderr


def test_a_temperature_that_could_be_in_celsius_needs_its_unit(shots):
    result = shots(log(PLAIN | {"T1": ("Initial temperature", "150")}), "--mixture Ar")
    assert "the unit of 'Initial temperature' is missing" in result.stderr


def test_the_fill_may_be_state_0(shots):
    text = "p_0 (torr),t_0 (K),u1\n50,295,800"
    assert found5(shots(text, "--mixture Ar").rows[0]) == state5()


def test_a_mach_number_counts_in_the_sound_speed_of_the_gas_model(shots, run):
    for gas in ("frozen", "vib-frozen"):
        (row,) = shots(
            "T1_K,p1_torr,Ms\n400,50,3", "--mixture CO2", f"--gas {gas}"
        ).rows
        (alone,) = run(
            f"shock CO2 --T1 400 --p1 50torr --mach 3 --gas {gas} --ideal"
        ).rows
        assert float(row["mach1"]) == pytest.approx(3)
        assert found5(row) == pytest.approx(found5(alone))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("us_sigma_m_s", "4"),
        ("sigma_us (km/s)", "0.004"),
        ("u_Vs", "4"),
        ("Shock speed uncertainty (%)", "0.5"),
        ("us err", "0.5%"),
        ("±", "± 4"),
    ],
)
def test_an_uncertainty_in_the_row(shots, header, cell):
    """T5 = T1 (3 M^4 + 2 M^2 - 1) / (4 M^2), so dT5 = T1 (3 M^2 + 1 / M^2) / 2 dus / us."""
    (row,) = shots(log(PLAIN, (header, cell)), "--mixture Ar --sigma-us 100").rows
    square = float(MACH) ** 2
    expected = 295 * (3 * square + 1 / square) / 2 * 0.005
    assert float(row["T5_sigma_K"]) == pytest.approx(expected, rel=1e-3)
    assert row[header] == cell


def test_an_uncertainty_has_the_unit_of_its_column_and_the_option_fills_in(shots):
    text = "T1_K,p1_torr,p1_sigma,us_m_s\n295,50,1,800\n295,50,,800\n295,50,-1,800"
    own, given, bad = shots(text, "--mixture Ar --sigma-p1 1%").rows
    shares = [float(r["p5_sigma_atm"]) / float(r["p5_atm"]) for r in (own, given)]
    assert shares == pytest.approx([0.02, 0.01], rel=1e-4)
    assert bad["status"].startswith("failed: p1_sigma")


def test_the_uncertainty_of_a_mach_number(shots):
    text = f"T1_K,p1_torr,Ms,Ms_sigma\n295,50,{MACH},{float(MACH) / 200}"
    by_speed = shots(log(PLAIN), "--mixture Ar --sigma-us 0.5%").rows[0]["T5_sigma_K"]
    (row,) = shots(text, "--mixture Ar").rows
    assert float(row["T5_sigma_K"]) == pytest.approx(float(by_speed), rel=1e-3)


def test_an_uncertainty_that_lost_its_unit_is_noted(shots):
    result = shots(log(PLAIN), "--mixture Ar --sigma-p1 0.1")
    assert "--sigma-p1 is read as 0.1 atm, which is 152 % of p1" in result.stderr
    assert shots(log(PLAIN), "--mixture Ar --sigma-p1 0.1torr").stderr == ""


ROWS = [["T1_K", "p1_torr", "us_m_s"], [295, 50, 800]]


def test_a_blank_form_does_not_hide_the_shots(shots):
    result = shots(workbook(form=ROWS[:1], May=ROWS), "--mixture Ar")
    assert found5(result.rows[0]) == state5()


def test_a_sheet_can_be_named(shots):
    book = workbook(May=ROWS, June=[ROWS[0], [295, 50, 900]])
    assert found5(shots(book, "--mixture Ar --sheet june").rows[0]) == state5(900)
    assert "no sheet 'July', but May, June" in shots(book, "--sheet July").stderr


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (
            "a note\n" * 299 + log(PLAIN),
            "line 300: the header is beyond the limit of 200",
        ),
        ("a;b\n" * 299 + log(PLAIN).replace(",", ";"), "beyond the limit of 200"),
        (
            "title\n" + "a note\n" * 298 + log(PLAIN).replace(",", "\t"),
            "beyond the limit of 200",
        ),
        (log(PLAIN, *[(f"c{i}", "1") for i in range(6000)]), "the limit of 5,000"),
    ],
    ids=["row 300", "row 300, semicolons", "row 300, tabs", "6000 columns"],
)
def test_the_limit_that_was_hit_is_named(shots, text, limit):
    assert limit in shots(text, "--mixture Ar").stderr
