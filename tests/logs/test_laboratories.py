"""Logs built from the fields of real laboratories' public records. The numbers are ours.

Where a record keeps a unit elsewhere, it is here in the header.
"""

import pickle

import numpy as np
import pytest

from shockeq import InputError, ShockeqWarning, load_mixture, read_shots
from tests.gases import IDEAL
from tests.logs.argon import T1, found5, state5
from tests.logs.workbooks import workbook

LOGS = {
    # The records of the ShockTubePostProcessor project: counters from 0, in seconds.
    "ShockTubePostProcessor": (
        "Shot,Region 1 Pressure (torr),Region 1 Temperature (degC),Counter 0,Counter 1,"
        "Counter 2,Counter 3,Uis,Uis_bias\n"
        "20240105_001,50,21.85,3.81e-4,3.81e-4,3.81e-4,3.81e-4,801.3,2.1\n",
        "--mixture Ar --stations 1.6192,1.3144,1.0096,0.7048,0.4",
    ),
    # Frhodo's conditions of a shock, in a table: one optical timer, and a row of units.
    "Frhodo": (
        "Shock\tP1\tT1\tP4\tdt\tAr Mol frc\tKr Mol frc\n"
        "\tTorr\t°C\tpsi\tµs\t\t\n1\t50\t21.85\t250\t600\t1.0\t0\n",
        "--stations 0.58,0.1",
    ),
    # The detonation tube of Oregon State University: state 0, and u_ for an uncertainty.
    "Oregon State": (
        "date,shot,diluent,p_0 (Pa),u_p_0,t_0 (K),u_t_0,wave_speed,u_wave_speed\n"
        "2024-02-01,0,Ar,6666.118,12,295,0.3,800,1.5\n",
        "--mixture Ar",
    ),
    # The expansion tubes of the University of Queensland, in the words of PITOT.
    "Queensland": (
        "# X2 campaign\n"
        "# shot test_gas_name driver_gas p1(Pa) T1(K) at1(us) at2(us) at3(us) Ms1 p4(MPa)\n"
        "x2s1 Ar He 6666.118 295 1250 1750 2250 2.5 27.9\n",
        "--stations 2,1.6,1.2",
    ),
    # The shock tube of TU Berlin: a speed beside its Mach number, in a German spreadsheet.
    "Berlin": (
        "Nr.;drivergas;Xtest;T1 [K];p1 [mbar];Ws [m/s];Ms [-];T5 [K];p5 [bar]\n"
        "1;He;Ar:1;295,0;66,66118;800,0;2,50;1519;1,95\n",
        "",
    ),
    # A teaching laboratory's workbook: a title, instructions, and the students' sums.
    "teaching": (
        workbook(
            Instructions=[["Record the initial pressure before each run."]],
            Data=[
                ["Shock tube laboratory"],
                ["Driven gas:", "argon"],
                [],
                [
                    *("Run #", "Ambient Temperature (°F)", "Driver Pressure (psig)"),
                    *("Driven Pressure (psia)", "Δt (ms)"),
                ],
                [1, 71.33, 80, 0.9668387, 0.762],
                ["Average", 71.33, 80, 0.9668387, 0.762],
            ],
        ),
        "--stations 36,12in",
    ),
}


@pytest.mark.parametrize("name", LOGS)
def test_a_laboratorys_log_reduces_as_it_is(shots, name):
    (row,) = shots(*LOGS[name]).rows
    assert (found5(row), row["status"]) == (state5(), "ok")


def test_the_uncertainties_of_a_laboratorys_log_are_read(shots):
    text, options = LOGS["Oregon State"]
    stated = f"{options} --sigma-p1 12Pa --sigma-T1 0.3 --sigma-us 1.5"
    (own,), (given,) = (
        shots(text, options).rows,
        shots(text.replace("u_", "_x"), stated).rows,
    )
    assert own["p5_sigma_atm"] == given["p5_sigma_atm"] != ""


def test_python_reads_what_the_command_reads(run, examples):
    stations = [1.6, 1.2, 0.8, 0.4, 0.1]
    log = read_shots("examples/shots.csv", stations=stations, sigma_T1=0.5)
    table = pickle.loads(pickle.dumps(log)).reduce(gas="frozen")
    line = f"--stations {','.join(map(str, stations))} --gas frozen --sigma-T1 0.5"
    rows = run(f"shots examples/shots.csv {line}").rows
    for key, column in {
        "us": "us_m_s",
        "reflected_T": "T5_K",
        "T5_sigma": "T5_sigma_K",
        "reflected_x_N2": "x5_N2",
    }.items():
        assert table[key] == pytest.approx([float(row[column]) for row in rows])
    assert (
        table["status"].tolist() == log.status.tolist() == [r["status"] for r in rows]
    )
    assert log.columns["shot"].tolist() == ["1", "2", "3", "4"]
    assert list(log.mixtures[0].composition) == ["H2", "O2", "Ar"]


def test_python_names_columns_and_marks_bad_rows(tmp_path):
    (path := tmp_path / "log.csv").write_text("Fill (torr),Vs\n50,800\n50,none\n")
    with pytest.raises(InputError, match=r'columns=\{"p1": "Fill'):
        read_shots(path, mixture="Ar", T1=T1)
    with pytest.warns(ShockeqWarning, match="'Fill .torr.' as p1, 'Vs' as us"):
        log = read_shots(
            path, mixture=load_mixture("Ar"), T1=T1, columns={"p1": "Fill"}
        )
    table = log.reduce(**IDEAL)
    assert [table["reflected_T"][0], table["reflected_p"][0] / 101325] == state5()
    assert np.isnan([log.us[1], table["reflected_T"][1]]).all()
    assert table["status"][1] == log.status[1] == "failed: Vs: 'none' is not a number"


@pytest.mark.parametrize(
    "arguments",
    [{"T1": [300, 301]}, {"p1": -1}, {"mixture": {"Ar": 1}}, {"columns": {"p9": "a"}}],
)
def test_python_refuses_bad_arguments(examples, arguments):
    with pytest.raises(InputError):
        read_shots("examples/shots.csv", stations=[5, 4, 3, 2, 1], **arguments)
