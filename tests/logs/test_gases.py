"""The log's own gas wins, however it is written."""

import io

import openpyxl
import pytest

from shockeq import Mixture, normal_shock
from tests.gases import IDEAL

SHOT = "T1_K,p1_torr,us_m_s,{}\n295,50,800,{}\n"
NITROGEN = 875.2  # T5, K
_FILL = {"T1": 295, "p1": 50 * 101325 / 760, "us": 800, "gas": "frozen", **IDEAL}
_DILUTE = normal_shock(Mixture({"H2": 4, "O2": 2, "Ar": 94}), **_FILL)
DILUTE = round(_DILUTE.reflected.T, 1)


def T5(result):
    return [round(float(row["T5_K"]), 1) for row in result.rows]


@pytest.mark.parametrize(
    "header",
    [
        *("Test gas", "Gas", "gas", "Gas type", "Mixture (mol%)", "Working gas"),
        *(
            "Driven gas",
            "Fill Gas",
            "test_gas_name",
            "Mix",
            "Composition",
            "driven_mixture",
        ),
    ],
)
def test_under_any_usual_header(shots, header):
    result = shots(SHOT.format(f"Driver gas,{header}", "He,N2"), "--mixture Ar")
    assert T5(result) == [NITROGEN]
    assert "N2" in result.rows[0].values()


@pytest.mark.parametrize(
    "remark",
    ["Test gas: N2", "# gas = nitrogen", "Operator:,Kim,Test gas,N2,Driver,He"],
)
def test_in_a_remark_above(shots, remark):
    assert T5(shots(f"{remark}\n" + SHOT.format("x", ""), "--mixture Ar")) == [NITROGEN]


def test_a_remark_holds_for_the_rows_below_it(shots):
    text = SHOT.format("x", "") + "# Mixture: H2:4,O2:2,Ar:94\n295,50,800,"
    assert T5(shots(text, "--mixture N2")) == [NITROGEN, DILUTE]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("X_H2,X_O2,X_Ar", "0.04,0.02,0.94"),
        ("X_H2,X_O2,X_Ar,X_SF6", "4,2,94,0"),
        ("xH2,x(O2),X AR,X_N2", "0.04,0.02,0.94,"),
        ("H2 (%),%O2,Ar [mol%]", "4,2,94"),
        ("H2 (ppm),O2 mole fraction,Argon", "40000,0.02,bal"),
        ("H2,O2,Ar", "4%,2%,94%"),
        ("H2,O2,Diluent", "4,2,Ar"),
        ("Fuel,X_fuel,X_O2,Bath gas", "H2,0.04,0.02,argon"),
        ("Mixture,X_H2,X_O2,X_Ar", "batch 7,0.04,0.02,0.94"),
        ("Gas,X_H2", "4% H2 / 2% O2 / Ar,0.04"),
    ],
)
def test_in_a_column_for_each_species(shots, headers, cells):
    assert T5(shots(SHOT.format(headers, cells), "--mixture N2")) == [DILUTE]


def test_a_workbook_stores_4_percent_as_004(shots):
    book = openpyxl.Workbook()
    book.active.append(["T1_K", "p1_torr", "us_m_s", "H2 (%)", "O2 (%)", "Balance"])
    book.active.append([295, 50, 800, 0.04, 2, "Ar"])
    book.active["D2"].number_format = "0.0%"
    book.save(file := io.BytesIO())
    assert T5(shots(file.getvalue())) == [DILUTE]


@pytest.mark.parametrize(
    ("headers", "cells", "message"),
    [
        ("X_H2,X_O2", "0.04,0.02", "add up to 6 %"),
        ("X_H2,X_O2,X_Ar", "0.04,0.2,0.94", "add up to 118 %"),
        ("X_H2,X_Ar", "0.04,0.94", "add up to 98 %"),
        ("X_AsH3,X_Ar", "0.002,0.998", "unknown species 'AsH3'"),
        ("X_H2,X_Ar", "trace,1", "X_H2: 'trace' is no share"),
        ("Gas,X_H2", "Ar,0.04", "X_H2 '0.04' disagrees with Gas"),
        ("Test gas", "bottle 3", "is a label"),
        ("Test gas,Gas", "Argn,He", "unknown species 'Argn'"),
        ("gas", "Nitrogen 5.0 grade", "gas: Nitrogen"),
        ("Gas,Test gas", "He,N2", "Gas 'He' disagrees with Test gas"),
        ("gas", "AsH3", "unknown species"),
        ("phi", "0.5", "phi '0.5' disagrees with --mixture"),
        ("Diluent", "N2", "Diluent 'N2' disagrees with --mixture"),
    ],
)
def test_the_option_is_never_used_against_the_log(shots, headers, cells, message):
    result = shots(SHOT.format(headers, cells), "--mixture Ar")
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert T5(shots(SHOT.format(headers, cells), "--mixture N2 --column mixture=")) == [
        NITROGEN
    ]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("gas", "bottle 3"),
        ("gas", "frozen"),
        ("No,OH,K,X,x1", "7,0.3,1,2,3"),
        ("X_H2,phi,Fuel", "0.04,1,H2"),
    ],
)
def test_the_option_is_used_where_the_log_says_nothing_against_it(
    shots, headers, cells
):
    result = shots(SHOT.format(headers, cells), "--mixture H2:4,O2:2,Ar:94")
    assert T5(result) == [DILUTE]
    assert set(cells.split(",")) <= set(result.rows[0].values())


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("mixture,Test gas", ",N2"),
        ("Mixture,Test gas", "A,N2"),
        ("Mix,Composition", "A,N2"),
    ],
)
def test_of_two_columns_the_one_with_the_test_gas_is_read(shots, headers, cells):
    assert T5(shots(SHOT.format(headers, cells), "--mixture Ar")) == [NITROGEN]


def test_two_columns_of_one_name_are_not_guessed_between(shots):
    text = SHOT.format("Gas,Gas", "He,N2")
    assert '--column mixture="Gas_2"' in shots(text).stderr
    assert T5(shots(text, "--column mixture=Gas_2 --ignore Gas")) == [NITROGEN]
