"""Whatever may speak of the gas is used, or stops its rows. T5 is Cantera 3.2's."""

import csv
import io
import random

import pytest

from shockeq import read_shots
from shockeq.library.catalogue import open_catalogue
from shockeq.library.mixtures.feed import Components
from shockeq.logs.gases.names import line_of
from tests.logs.argon import found5, state5

ARGON, NITROGEN, DILUTE, BY_MASS, METHANE = 1519.5, 875.2, 1430.1, 1186.9, 1431.7
HEADER, SHOT = ["T1 (K)", "p1 (torr)", "us (m/s)"], ["295", "50", "800"]


def log(headers="", *rows, above=""):
    """Return a log with more columns, parted by |. A row that starts with ! is a remark."""
    text = io.StringIO(newline="")
    write = csv.writer(text).writerow
    write(HEADER + [one for one in headers.split("|") if one])
    for row in rows or [""]:
        cells = row.split("|") if headers else []
        text.write(row[1:] + "\n") if row.startswith("!") else write(SHOT + cells)
    return f"{above}\n{text.getvalue()}"


def T5(result):
    return [float(row["T5_K"]) if row["T5_K"] else None for row in result.rows]


def near(*values):
    return [value and pytest.approx(value, abs=0.6) for value in values]


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Mixture|phi|Diluent|Oxidizer", "CH4|1|95% Ar|O2", METHANE),
        ("Fuel|phi|Ar (%)|Oxidiser", "CH4|1|95|oxygen", METHANE),
        ("Fuel|Φ|Diluent|Dilution (%)|Oxidant", "methane|1.0|Ar|95|O2", METHANE),
        ("Mixture|Equivalence ratio|Dilution", "CH4/O2/Ar|1|95%", METHANE),
        ("Fuel|phi|O2 (%)|Bath gas", "H2|1|2|Ar", DILUTE),
        ("Fuel|Fuel (%)|phi|Oxidizer|Diluent", "H2|4|1|O2|Ar", DILUTE),
        ("Fuel|O2 (%)|Ar (%)|phi", "H2|2|94|1", DILUTE),
        ("Mixture|Diluent", "4% H2, 2% O2|Ar", DILUTE),
        ("H2 (wt%)|O2 (wt%)|Ar (wt%)", "1|8|91", BY_MASS),
        ("Y_H2|Y_O2|Y_Ar", "0.01|0.08|0.91", BY_MASS),
        ("w(H2)|O2 mass fraction|Balance", "0.01|0.08|Ar", BY_MASS),
        ("H2|O2|Ar", "1 wt%|8 wt%|rest", BY_MASS),
        ("Mixture (wt%)", "H2:1,O2:8,Ar:91", BY_MASS),
        ("Mixture|Basis", "H2:1,O2:8,Ar:91|mass", BY_MASS),
        ("p_H2 (torr)|p_O2 (torr)|p_Ar (torr)", "40|20|940", DILUTE),
        ("PH2 (mbar)|PO2 (mbar)|Ar partial pressure (bar)", "40|20|0.94", DILUTE),
        ("H2 (torr)|O2 (torr)|Diluent|Total (torr)", "40|20|Ar|1000", DILUTE),
        ("H2|O2|Ar", "40 torr|20 torr|940 torr", DILUTE),
        ("X_H2|X_O2|X_Ar|Y_H2", "4|2|94|0.00211", DILUTE),
        ("X_H2|X_O2|X_Ar|Jet-A (%)", "4|2|94|0", DILUTE),
    ],
)
def test_every_way_to_give_a_gas(shots, headers, cells, expected):
    result = shots(log(headers, cells))
    assert (T5(result), result.rows[0]["status"]) == (near(expected), "ok")
    again = shots(log("mixture", result.rows[0]["feed"]))
    assert T5(again) == pytest.approx(T5(result), rel=1e-8)


@pytest.mark.parametrize(
    ("headers", "cells", "options"),
    [
        ("Mixture|phi|Diluent", "CH4|1|95% Ar", ""),
        ("Fuel|phi|Ar (%)", "CH4|1|95", ""),
        ("Fuel|phi|Ar (%)", "CH4|1|95", "--mixture methane"),
        ("phi|Ar (%)", "1|95", "--mixture methane"),
    ],
)
def test_phi_needs_an_oxidizer(shots, headers, cells, options):
    refused = shots(log(headers, cells), options)
    assert "the oxidizer is not known" in refused.stderr
    assert "--oxidizer" in refused.stderr and "--column" not in refused.stderr
    result = shots(log(headers, cells), f"{options} --oxidizer O2")
    assert T5(result) == near(METHANE) == T5(shots(result.stdout))


def test_a_heavy_fuel_counts(shots, run):
    (row,) = shots(log("n-dodecane (%)|O2 (%)|Ar (%)", "0.5|9.25|90.25")).rows
    gas = "n-dodecane:0.5,O2:9.25,Ar:90.25"
    (alone,) = run(
        f"shock {gas} --T1 295 --p1 50torr --us 800 --gas frozen --ideal"
    ).rows
    assert found5(row) == pytest.approx(found5(alone))


@pytest.mark.parametrize(
    ("headers", "cells", "named"),
    [
        ("n-dodecan (%)|O2 (%)|Ar (%)", "0.5|9.25|90.25", "n-dodecan (%)"),
        ("Jet-A (%)|O2 (%)|Diluent", "1.2|20|N2", "Jet-A (%)"),
        ("Fuel|O2 (%)|Ar (%)", "CH4|2|97.5", "Fuel"),
        ("Fuel|phi|Oxidizer|Diluent", "CH4|1|O2|Ar", "the share of the diluent"),
        ("Fuel|phi|Oxidizer|Diluent|Dilution", "CH4|1|O2|Ar|3.76", "give the unit"),
        ("H2|O2|Diluent", "0.5|0.25|Ar", "give the unit"),
        ("p_H2 (torr)|p_O2 (torr)", "2|1", "total pressure"),
        ("p_H2 (torr)|p_O2 (torr)|Diluent", "40|20|Ar", "total pressure"),
        (
            "p_H2 (torr)|p_O2 (torr)|p_Ar (torr)|p_total (torr)",
            "40|60|1000|1000",
            "110 %",
        ),
        ("H2 (%)|O2 (wt%)|Ar (%)", "4|2|94", "add up to"),
        ("Fuel|phi|Oxidizer|Diluent", "CH4|1|O2|", "Diluent: it is empty"),
        ("Fuel|Oxidizer", "CH4|O2", "neither a share nor a phi"),
        ("Mixture", "1% CH4", "add up to 1 %"),
        ("Mixture|phi", "H2:4,O2:2,Ar:94|2", "phi '2' disagrees"),
        ("Mixture|Dilution (%)", "H2:4,O2:2,Ar:94|90", "Dilution (%)"),
        ("Mixture|Diluent", "CH4:1,air:9.5|Ar", "Diluent"),
    ],
)
def test_what_is_not_understood_is_named(shots, headers, cells, named):
    result = shots(log(headers, cells))
    assert (result.exit_code, named in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "remark",
    [
        *("New mixture: N2", "Mixture 2: N2", "# test gas = nitrogen", "Test gas:,N2"),
        *(
            "Gas,N2",
            ",Now gas: N2",
            "Driver: He, test gas: N2",
            "Mix B: N2; p1 = 1 atm",
        ),
    ],
)
def test_a_change_of_gas_between_two_shots(shots, remark):
    result = shots(log("", "", f"!{remark}", "", above="Test gas: Ar"))
    assert T5(result) == near(ARGON, NITROGEN) == T5(shots(result.stdout))
    assert [row["feed"] for row in result.rows] == ["Ar", "N2"]


@pytest.mark.parametrize(
    "remark", ["Switched to N2", "N2", "New mixture", "Mixture 2", "# 1% CO2 added"]
)
def test_a_remark_that_is_not_understood_stops_the_rows_below_it(shots, remark):
    rows = "", f"!{remark}", "", "", "!Test gas: N2", ""
    result = shots(log("", *rows, above="Test gas: Ar"))
    assert T5(result) == near(ARGON, None, None, NITROGEN) == T5(shots(result.stdout))
    assert remark.lstrip("# ") in result.rows[1]["status"]


def test_a_comment_on_a_change_holds_for_the_next_rows(shots):
    text = log("Comment", "", "some air leaked in", "", "switched to N2", "")
    assert T5(shots(text, "--mixture Ar")) == near(ARGON, None, ARGON, None, None)
    ignored = shots(text, "--mixture Ar --ignore comment")
    assert T5(ignored) == near(*[ARGON] * 5) == T5(shots(ignored.stdout))


@pytest.mark.parametrize(
    "remark",
    ["Composition by mass", "# all in wt%", ",,,Mass fractions", "Basis: weight"],
)
def test_a_remark_on_the_basis(shots, remark):
    assert T5(shots(log("H2 (%)|O2 (%)|Ar (%)", "1|8|91", above=remark))) == near(
        BY_MASS
    )


def test_the_units_of_shares_in_a_row_of_their_own(shots):
    text = log("H2|O2|Ar", "!-,-,-,wt%,wt%,wt%", "1|8|91")
    assert T5(shots(text)) == near(BY_MASS)


def test_a_blank_is_no_ditto(shots):
    result = shots(log("Mixture", "N2", ""), "--mixture Ar")
    assert [row["feed"] for row in result.rows] == ["N2", "Ar"]
    assert "A blank cell is no ditto" in result.stderr


@pytest.mark.parametrize("ditto", ['"', '""""', "same", "Ditto", "”", "as above"])
def test_a_ditto(shots, ditto):
    row = f"{ditto},{ditto},50,800\n"
    result = shots(
        f"mixture,T1_K,p1_torr,us_m_s\nN2,295,50,800\n{row}{row}", "--mixture Ar"
    )
    assert T5(result) == near(*[NITROGEN] * 3) == T5(shots(result.stdout))
    assert result.rows[1]["mixture"] in (ditto, '"')


@pytest.mark.parametrize(
    "column",
    (
        "D=20|F/A=0.03|A/F=15|lambda=2|EGR (%)=10|Seeding=yes|Buffer gas=N2|[NO]=100|Foo (%)=1|"
        "Injected (uL)=5|Medium=Stickstoff|xF=0.01|Ar (%)=90|Comment=half the H2|"
        "Comment=lean|Comment=phi 0.5|Comment=no O2|Comment=inert run|Comment=Ar only|"
        "Comment=w/ NO|Comment=seeded with iron|Comment=He into air|Comment=2H2+O2+7Ar"
    ).split("|"),
)
def test_a_column_against_a_gas_that_holds_the_same_species(shots, column):
    header, cell = column.split("=")
    text = log(f"Mixture|{header}", f"H2:4,O2:2,Ar:94|{cell}")
    assert header in shots(text).stderr.partition("no row can be reduced")[2]
    assert T5(shots(text, f"--ignore '{header}'")) == near(DILUTE)


HARMLESS = {
    "Operator": "Ar",
    "Driver gas": "He",
    "Driver He (%)": "90",
    "DriverN2_pct": "10",
    "p4 (bar)": "12",
    "Ignition delay (us)": "350",
    "OH* peak (ppm)": "12",
    "CO yield (%)": "4",
    "Attenuation (%/m)": "1.2",
    "Laser power (%)": "80",
    "Humidity (%)": "45",
    "Mixing time (h)": "2",
    "Mixture pressure (torr)": "900",
    "Gas purity (%)": "99.999",
    "Diaphragm": "Al 0.2 mm",
    "Ignited": "NO",
    "Re": "1e5",
    "CH1|CH2|CH3|CH4": "1|2|3|4",
    "Series": "A7",
    "File": "Ar_0012.csv",
    "Comment": "PCB2 was 2% late; changed the O-ring",
    "Notes": "He driver, new Ar bottle, no ignition",
    "Remarks": "flushed with N2. CO laser drifted",
    "Additive": "none",
    "Seed (ppm)": "0",
    "Diluent": "argon",
}


@pytest.mark.parametrize("header", HARMLESS)
@pytest.mark.parametrize("own", ["", "Mixture|"])
def test_a_label_is_harmless(shots, header, own):
    text = log(own + header, "Ar|" * bool(own) + HARMLESS[header])
    (row,) = shots(text, "--mixture Ar").rows
    assert (found5(row), row["status"]) == (state5(), "ok")


@pytest.mark.parametrize(
    "remark",
    [
        *(
            "Argon calibration, May 2024",
            "Driver gas: He",
            "Driver:,He,N2",
            "Operator: Kim",
        ),
        *("Diaphragm changed", "Changed the second sensor", "Shocks in argon"),
        *(",,,Driver", "Room temperature: 30 C", "All pressures are absolute"),
    ],
)
def test_a_remark_on_something_else_is_harmless(shots, remark):
    text = log("", "", f"!# {remark}", "", above=remark)
    assert T5(shots(text, "--mixture Ar")) == near(ARGON, ARGON)


def test_a_title_need_not_fit_every_row(shots):
    text = log("Mixture", "4% H2 / 2% O2 / Ar", "N2", above="Ignition of H2/O2/Ar")
    assert T5(shots(text)) == near(DILUTE, NITROGEN)


def test_the_columns_under_a_heading_driver_are_harmless(shots):
    text = log("He (%)|N2 (%)", "90|10", above="Fill,,,Driver")
    assert T5(shots(text, "--mixture Ar")) == near(ARGON)


GASES = (
    "N2 nitrogen CO2 CH4 methane n-heptane Jet-A RP-3 H2O Kr SF6 DME AsH3 air".split()
)
HEADERS = (
    "{} (%)|{} [mol%]|%{}|X_{}|x({})|{} ppm|{} (wt%)|Y_{}|p_{} (torr)|{} (mbar)|{} added|"
    "{} mole fraction|{} content|Added {} (vol%)|{} flow (sccm)|{}/Ar ratio|{}|{}_pct"
).split("|")
TEXTS = (
    "{}|1% {}|with {}|{} added|switched to {}|now {}|doped with 500 ppm {}|Gas: {}|{}/Ar|"
    "5% {} in Ar|changed from Ar to {}|{} instead of argon|Ar + {} (2%)|tube filled with {}"
).split("|")
COLUMNS = (
    "Comment|Notes|Additive|Seed|Fuel|Diluent|Bath gas|Gas 2|Gaz|Tracer|Mix|Info".split(
        "|"
    )
)


@pytest.mark.filterwarnings("ignore::shockeq.ShockeqWarning")
@pytest.mark.parametrize("seed", range(4))
def test_a_further_word_on_the_gas_never_leaves_the_old_one_ok(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "log.csv"
    for _ in range(100):
        gas, said = rng.choice(GASES), rng.choice(TEXTS)
        header, cell, above, between = "", "", "", []
        match rng.randrange(5):
            case 0 | 1:
                header, cell = (
                    rng.choice(HEADERS).format(gas),
                    rng.choice(["0.4", "2", "15"]),
                )
            case 2:
                header, cell = rng.choice(COLUMNS), said.format(gas)
            case 3:
                above = rng.choice(["", "# "]) + said.format(gas)
            case 4:
                between = ["!" + rng.choice(["", "# ", ",,"]) + said.format(gas)]
        own, argon = rng.choice([("", ""), ("Mixture|", "Ar|"), ("X_Ar|", "1|")])
        row = (argon + cell).strip("|")
        rows = rng.choice([[row, *between, row], [row, *between]])
        path.write_text(
            text := log((own + header).strip("|"), *rows, above=above), "utf-8"
        )
        try:
            read = read_shots(path, mixture="Ar")
        except ValueError as error:
            assert "no row can be reduced" in str(error), text
            continue
        is_argon = read.mixtures[-1] and read.mixtures[-1].composition == {"Ar": 1}
        assert not (is_argon and read.status[-1] == "ok"), text


def test_the_feed_of_any_species_reads_back():
    catalogue = open_catalogue()
    names = [name for name, one in catalogue.entries.items() if one.charge == "0"]
    components = Components(catalogue)
    for name in random.Random(0).sample(names, 150):
        feed = {catalogue.load("Xe"): 0.75, catalogue.load(name): 0.25}
        assert components.feed_of(line_of(feed)) == pytest.approx(feed)
