"""A reduced log, reduced again: no stale result stays, and nothing of the user's is lost."""

import csv
import io
from functools import partial

import pytest

from tests.logs.argon import found5, state5
from tests.promises.test_stored_files import STORED

TIMERS = "dt1_us,dt2_us,dt3_us,dt4_us\n{0}500,501,,503.5\n{0}500,501,502.5,503"
STATIONS = "--stations 1.7,1.3,0.9,0.5,0.1"
LOGS = {
    "plain": ("T1_K,p1_torr,us_m_s\n295,10,3000", "--mixture air"),
    "our own names": ("T1_K,p1_atm,us_m_s\n295,0.1,3000", "--mixture N2 --sigma-us 1%"),
    "a laboratory's names": (
        "Room temp (C),Fill pressure (kPa),Ms,gas\n22,1,6,N2",
        "",
    ),
    "results of its own": (
        "T5_K,p5_bar,x5_OH,status,gas,tau,tau_log,T1_K,p1_Pa,us_m_s\n1,2,3,good,N2,10,1,295,99,3000",
        "",
    ),
    "two columns for one": (
        "T1_C,T1_K,p1,p1_atm,Vs,us_m_s\n22,1,2,0.1,3,3000",
        "--mixture N2",
    ),
    "named": (
        "P1 (bar),Fill (kPa),v\n9,1,3000",
        "--mixture N2 --T1 300 --column p1=Fill --column us=v",
    ),
    "gaps": (
        "T1_K,p1_atm,us_m_s\n300,,3000\n,0.1,3000",
        "--mixture N2 --T1 300 --p1 0.01",
    ),
    "no fill": ("us_m_s\n3000", "--mixture N2 --T1 300 --p1 0.01"),
    "timers": (
        "T1_K,p1_torr," + TIMERS.format("295,50,"),
        f"--mixture Ar {STATIONS} --sigma-us 2 --sigma-T1 1",
    ),
    "an empty speed before the timers": (
        "T1_K,p1_torr,us_m_s,us_sigma_m_s,"
        + TIMERS.format("295,50,,2,")
        + "\n295,50,900,3",
        f"--mixture Ar {STATIONS}",
    ),
    "a speed after the timers": (
        "T1_K,p1_torr,dt1_us,us_m_s\n295,50,500,900\n295,50,,900",
        "--mixture Ar --stations 0.5,0.1",
    ),
}
OTHER = "--p-unit bar --as n"


@pytest.fixture
def by_default(shots):
    return partial(shots, physics="")


@pytest.mark.parametrize("name", LOGS)
def test_it_is_as_if_the_first_had_not_been(by_default, name):
    text, options = LOGS[name]
    first = by_default(text, options, gas="--gas equilibrium")
    assert first.exit_code == 0
    assert by_default(first.stdout, options, "--gas equilibrium").stdout == first.stdout
    direct = by_default(text, f"{options} {OTHER}").stdout
    assert by_default(first.stdout, f"{options} {OTHER}").stdout == direct
    # All but the gas is remembered.
    mixture = " ".join(options.split()[:2])
    assert by_default(first.stdout, f"{mixture} {OTHER}").stdout == direct


@pytest.mark.parametrize("name", LOGS)
def test_no_cell_is_lost(shots, name):
    text, options = LOGS[name]
    header, *lines = (line.split(",") for line in text.splitlines())
    for cells, row in zip(lines, shots(text, options).rows, strict=True):
        for column, cell in zip(header, cells, strict=False):
            assert cell in ("", row[column], row.get(f"{column}_log"))


@pytest.mark.parametrize("output", ["out.xlsx", "out.csv --decimal-comma"])
def test_other_formats_remember_too(by_default, run, output):
    text, options = LOGS["an empty speed before the timers"]
    by_default(text, f"{options} --sigma-T1 0.5 -o {output}")
    again = run(f"shots {output.split()[0]} --mixture Ar --gas frozen")
    assert again.stdout == by_default(text, f"{options} --sigma-T1 0.5").stdout


@pytest.mark.parametrize("name", ["timers", "an empty speed before the timers"])
def test_corrected_stations_are_used(shots, name):
    text, options = LOGS[name]
    corrected = options.replace("1.7,1.3,0.9,0.5,0.1", "1.8,1.38,0.96,0.54,0.12")
    again = shots(shots(text, options).stdout, corrected)
    assert again.stdout == shots(text, corrected).stdout
    assert again.rows[0]["status"] == "dead-counter:dt3"


def test_a_corrected_option_is_used(shots):
    text, options = LOGS["gaps"]
    again = shots(shots(text, options).stdout, "--mixture N2 --T1 310")
    assert [row["T1_K"] for row in again.rows] == ["300", "310"]


@pytest.mark.parametrize(
    ("headers", "cells", "edited", "expected"),
    [
        ("Fill pressure (torr),T1_K,us_m_s", "25,295,800", "50,295,800", {}),
        ("p1,T1_K,us_m_s", "0.2,295,800", "0.1,295,800", {"p1": 10132.5}),
        ("p1_torr,Room temp (K),Vs", "50,290,700", "50,295,800", {}),
    ],
)
def test_a_corrected_cell_is_used(shots, headers, cells, edited, expected):
    first = shots(f"{headers}\n{cells}", "--mixture Ar").stdout
    (row,) = shots(first.replace(cells, edited), "--mixture Ar").rows
    assert found5(row) == state5(**expected)


def test_a_speed_that_is_typed_over_the_fit_is_used(shots):
    first = shots(
        "T1_K,p1_torr,us_m_s,dt1_us\n295,50,,500", "--mixture Ar --stations 0.5,0.1"
    )
    (row,) = shots(first.stdout.replace("50,800,", "50,900,"), "--mixture Ar").rows
    assert (found5(row), row["us_fit_m_s"]) == (state5(900), "")


def test_columns_that_were_added_since_are_kept(by_default):
    header, row = by_default(*LOGS["plain"]).stdout.splitlines()
    text = f"{header},x5_OH,p5_bar\n{row},7,8".replace("T5_K", "p5_gauge_atm,T5_K", 1)
    cells = text.splitlines()[1].split(",")
    cells.insert(header.split(",").index("T5_K"), "6")
    (again,) = by_default(
        f"{text.splitlines()[0]}\n{','.join(cells)}", "--mixture air"
    ).rows
    assert [again[name] for name in ("p5_gauge_atm", "x5_OH", "p5_bar")] == [
        "6",
        "7",
        "8",
    ]


def saved(rows, columns, separator=","):
    """Return the text of a spreadsheet that has these rows and columns."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("name", LOGS)
@pytest.mark.parametrize("separator", ",;")
def test_results_are_known_in_any_order_of_rows_and_columns(
    by_default, name, separator
):
    text, options = LOGS[name]
    rows = by_default(text, options, gas="").rows
    typed = text.partition("\n")[0].split(",")
    own = [n for n in rows[0] if n.removesuffix("_log") in typed]
    columns = sorted(set(rows[0]) - set(own), reverse=True) + own
    again = by_default(saved(rows[::-1], columns, separator), options)
    assert again.rows[::-1] == by_default(text, options).rows


@pytest.mark.parametrize(
    "name", ["x5_OH", "T5s_K", "mu5_Pa_s", "T2_K_log", "read_from"]
)
def test_a_column_put_among_the_results_is_kept(by_default, name):
    text, options = LOGS["plain"]
    (row,) = by_default(text, options).rows
    columns = list(row)
    columns.insert(columns.index("x5_N2"), name)
    (again,) = by_default(saved([row | {name: "7"}], columns), options).rows
    assert again == row | {name: "7"}


def test_a_listed_result_is_dropped_whatever_its_name(shots):
    text, options = LOGS["plain"]
    (row,) = shots(text, options).rows
    later = row | {"new": "1", "shockeq_columns": "new " + row["shockeq_columns"]}
    assert shots(saved([later], later), options).rows == [row]


def test_shots_are_deleted_and_added(shots):
    first = shots("shot,T1_C,p1_torr,Vs\na,20,9,700\nb,21.85,50,800", "--mixture Ar")
    new = {"shot": "c", "T1_C": "26.85", "p1_torr": "50", "Vs": "900"}
    again = shots(saved([new, first.rows[1]], first.rows[0]), "--mixture Ar")
    assert list(map(found5, again.rows)) == [state5(900, 300), state5()]
    assert list(again.rows[0]) == list(first.rows[0])
    assert "replaced" not in again.stderr
    typed = shots(
        saved([new | {"T5_K": "1"}, first.rows[1]], first.rows[0]), "--mixture Ar"
    )
    assert "new rows have cells in T5_K, which are results" in typed.stderr


def test_a_result_is_read_once_its_source_is_deleted(shots):
    (row,) = shots("T1_C,p1_torr,Vs\n21.85,50,800", "--mixture Ar").rows
    kept = [name for name in row if name not in ("T1_C", "p1_torr", "Vs", "p2_atm")]
    (again,) = shots(saved([row], kept), "--mixture Ar").rows
    assert found5(again) == state5()


@pytest.mark.parametrize("form", ["x", "n", "p"])
def test_the_list_names_each_species_once(by_default, form):
    text, options = LOGS["plain"]
    (row,) = by_default(text, f"{options} --as {form}", gas="").rows
    assert row["shockeq_columns"].count("NO+") == 1 + (form == "n")  # its error bar


@pytest.mark.parametrize("name", LOGS)
def test_a_log_whose_list_was_deleted(by_default, name):
    text, options = LOGS[name]
    rows = by_default(text, options).rows
    columns = [one for one in rows[0] if one != "shockeq_columns"]
    assert by_default(saved(rows, columns), options).rows == rows


def test_joined_logs_of_two_tubes_keep_their_own_speeds_and_fills(shots):
    first, second = (
        shots(
            "p1_torr,dt1_us\n50,500", f"--mixture Ar --T1 {T1} --stations {x},0.1"
        ).stdout
        for T1, x in ((295, 0.5), (300, 0.55))
    )
    joined = first + second.partition("\n")[2]
    for _ in range(2):
        again = shots(joined, "--mixture Ar")
        assert list(map(found5, again.rows)) == [state5(), state5(900, 300)]
        joined = again.stdout


def test_every_result_is_known_as_one(by_default):
    text, options = "T1_K,p1_torr,dt1_us\n295,10,60", "--mixture Ar --stations 0.5,0.1"
    direct = by_default(text, options).stdout
    for form in ("x", "y", "n", "molkg", "p"):
        more = f"--as {form} --p-unit Pa"
        first = by_default(text, f"{options} {more}", gas="").stdout
        assert by_default(first, options).stdout == direct


def test_a_log_of_the_first_release_keeps_its_fit_without_the_stations(shots):
    stored = (STORED / "reduced.csv").read_text()
    header, *lines = (line.split(",") for line in stored.splitlines())
    rows = shots(stored, "--sigma-T1 0.5").rows
    assert [row["status"] for row in rows] == ["ok", "dead-counter:dt2"]
    for name in ("us_m_s", "attenuation_pct_m", "us_sigma_m_s", "T5_sigma_K"):
        expected = float(lines[0][header.index(name) + 1])  # its comment has a comma
        assert float(rows[0][name]) == pytest.approx(expected, rel=1e-5)
    assert "give --sigma-us and the like again" in shots(stored).stderr
    assert shots(again := shots(stored, "--sigma-T1 0.5").stdout).stdout == again
