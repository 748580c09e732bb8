"""The commands and options that select and compare the papers' methods."""

import numpy as np
import pytest


def test_compare_gives_ratios_and_the_worst_point(run):
    state = "air --T 4000,9000 --p 1 --show e-"
    base, saha = (
        run(f"compose {state} {m}").rows for m in ("--ideal", "--method saha")
    )
    result = run(f"compare {state} --vary method=saha")
    for row, old, new in zip(result.rows, base, saha, strict=True):
        expected = float(new["x_e-"]) / float(old["x_e-"])
        assert float(row["ratio_e-"]) == pytest.approx(expected)
    assert "Worst: e- has a ratio of 0.2" in result.stderr
    assert "at 4000 K and 1 atm" in result.stderr


def test_models_are_listed_side_by_side_with_their_factors(run):
    rows = run("partition O2 CO2 --T 5000 --model best,morse").rows
    assert [(row["species"], row["model"].split()[0]) for row in rows] == [
        (name, model) for name in ("O2", "CO2") for model in ("best", "morse")
    ]
    assert rows[0]["Q_rot"] == ""
    assert float(rows[1]["Q_anh"]) > 1
    assert "rrho-electronic" in ",".join(rows[3].values())


def test_compose_names_the_fallbacks(run):
    result = run("compose CO2 --T 3000 --p 1 --species CO2,CO,O2,O --model miner")
    assert "miner does not cover CO2, so rrho is used" in result.stderr


def test_sensitivity_puts_the_largest_first(run):
    rows = run("sensitivity air --T 6000 --p 1 --of e-").rows
    sizes = [abs(float(row["dlnx_dlnQ"])) for row in rows]
    assert sizes == sorted(sizes, reverse=True)
    assert {row["species"] for row in rows[:3]} >= {"e-", "NO+"}


def test_boundaries_has_a_column_for_each_limit(run):
    (row,) = run("boundaries O2 --p 1 --stages 2").rows
    assert float(row["T_L0_K"]) < float(row["T_L1_K"]) < float(row["T_L2_K"])


def test_uncertainty_and_iterations_add_columns(run):
    (row,) = run("compose N2 --T 6000 --p 1 --uncertainty").rows
    assert 0 < float(row["relsigma_N"]) < 0.01
    (row,) = run("compose Ar:1,Fe:1e-3 --T 6000 --p 1 --method rich-flagg").rows
    assert int(row["iterations"]) >= 1


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (
            "compare air --T 5000 --p 1 --vary colour=red",
            "expected model=NAME or method",
        ),
        ("compare air --T 5000 --p 1 --vary model=x", "expected one of best"),
        ("compose air --h 0 --p 1 --method saha", "needs the state as T and p"),
        ("boundaries air --p 1", "one element"),
        ("boundaries H2 --p 1 --stages 4", "expected 0 to"),
        ("sensitivity air --T 5000 --p 1 --of Xe", "not among the gases"),
    ],
)
def test_refusals(run, line, words):
    result = run(line)
    assert result.exit_code == 2
    assert words in " ".join(result.stderr.split())


def test_debye_adds_its_columns_and_can_be_compared(run):
    (row,) = run("compose Ar --T 15000 --p 1").rows
    limiting = 1.439965e-9 / float(row["debye_length_m"])  # e^2 / 4 pi eps0 D, in eV
    kT = 15000 * 8.617333e-5
    assert float(row["lowering_eV"]) == pytest.approx(
        limiting / (1 + limiting / (2 * kT))
    )
    (row,) = run("shock Ar --p1 10torr --us 5000").rows
    assert float(row["lowering5_eV"]) > float(row["lowering2_eV"])
    line = "compare Ar --T 12000 --p 10"
    (less,) = run(f"{line} --vary plasma=ideal").rows
    (more,) = run(f"{line} --plasma ideal --vary plasma=debye").rows
    assert float(more["ratio_e-"]) > 1.01
    assert float(more["ratio_e-"]) * float(less["ratio_e-"]) == pytest.approx(1)


def test_q_rises_with_the_cutoff(run):
    rows = run("partition O --T 20000 --cutoff 4.5:6.5:1,all --rydberg").rows
    assert [row["cutoff"] for row in rows] == ["4.5", "5.5", "6.5", "all"]
    assert (np.diff([float(row["Q_int"]) for row in rows]) > 0).all()


def test_each_flag_is_explained_once(run):
    result = run("compose Cs --T 9000,9100 --p 1000 --species Cs,Cs+,e-")
    kinds = {flag.split(":")[0] for flag in result.rows[0]["status"].split(";")}
    assert kinds >= {"eos-range", "strongly-coupled"}
    assert [result.stderr.count(f"Note: {kind}:") for kind in kinds] == [1] * len(kinds)
