"""Each command's figure shows that command's results."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from shockeq.report.plots.canvas import MARK, formula


@pytest.fixture
def draw(run, monkeypatch):
    """Run a command with --plot, and return its rows and its panels."""
    figures, save = [], Figure.savefig

    def keep(figure, *arguments, **settings):
        figures.append(figure)
        # It would draw all a second time. The manual's examples are laid out.
        figure.set_layout_engine("none")
        save(figure, *arguments, **settings | {"dpi": 40})

    monkeypatch.setattr(Figure, "savefig", keep)

    def drawn(line, name="figure.png"):
        rows = run(f"{line} --plot {name}").rows
        assert Path(name).stat().st_size > 1000
        return rows, figures[-1].axes

    return drawn


def column(rows, name):
    return [float(row[name]) for row in rows]


def curve(panel, label):
    return next(
        line for line in panel.lines if label in (line.get_label(), line.get_gid())
    )


def marked(panel):
    """The points under which the band of flags lies."""
    bands = [line.get_xydata() for line in panel.lines if line.get_label() == MARK]
    points = np.vstack([np.empty((0, 2)), *bands])
    return points[np.isfinite(points).all(axis=1)]


def legend_below(panel):
    return [text.get_text() for one in panel.figure.legends for text in one.texts]


def test_composition_has_a_panel_a_pressure_and_labelled_curves(draw):
    rows, panels = draw("compose air --T 3000:9000:1000 --p 0.01,1", "air.svg")
    assert [panel.get_title() for panel in panels] == ["p = 0.01 atm", "p = 1 atm"]
    assert (panels[1].get_yscale(), panels[1].get_xlabel()) == ("log", "T (K)")
    np.testing.assert_allclose(
        curve(panels[1], "N₂").get_ydata(), column(rows[7:], "x_N2")
    )
    assert {text.get_text() for text in panels[1].texts} >= {"N₂", "O", "NO", "e⁻"}


@pytest.mark.parametrize(
    ("line", "label", "x", "y"),
    [
        ("compose N2 --T 7000 --p 1,2,3 --as n", "N", "p_atm", "n_N_m3"),
        ("compose N2 --h 5e6,9e6 --p 1", "N", "T_K", "x_N"),
        ("partition O2 --T 1000,2000 --model rrho", "rrho", "T_K", "Q_int"),
        ("partition O --T 2e4 --cutoff 4,5,6", "best, T = 20000 K", "cutoff", "Q_int"),
        ("shock Ar --p1 0.01 --mach 2,3,4", "T5_K", "mach1", "T5_K"),
        ("shock Ar --p1 0.01 --mach 2,3 --relax-to 0.1", "T5s_K", "mach1", "T5s_K"),
        (
            "expansion-tube Ar --p1 0.1 --us 900 --us2 1200 --area-ratio 2.0,4",
            *("v8_m_s", "area_ratio", "v8_m_s"),
        ),
        ("boundaries N2 --p 0.1,1", "T_L1", "p_atm", "T_L1_K"),
        (
            "compare N2 --T 5000,6000 --p 1 --vary model=rrho --show N",
            "N",
            "T_K",
            "ratio_N",
        ),
    ],
)
def test_a_curve_is_a_column(draw, line, label, x, y):
    rows, panels = draw(line)
    expected = np.transpose([column(rows, x), column(rows, y)])
    np.testing.assert_allclose(curve(panels[0], label).get_xydata(), expected)


def test_the_slope_of_a_boltzmann_plot_is_the_temperature(draw):
    """Up to where the levels fade out, at the lowered limit."""
    line = "populations O2 --T 8000 --p 1 --of O --max-energy 108000"
    _, (panel,) = draw(line, "levels.pdf")
    E, y = panel.lines[0].get_xydata().T
    assert -1.438777 / np.polyfit(E, np.log(y), 1)[0] == pytest.approx(8000, rel=1e-6)


def test_the_x_t_diagram_shows_the_shock_and_the_test_time(draw):
    line = "tube Ar --driver He --p1 0.1 --us 1000 --driver-length 3 --driven-length 8"
    (row,), (panel,) = draw(line)
    np.testing.assert_allclose(curve(panel, "shock").get_xydata()[:2], [[0, 0], [8, 8]])
    start, end = curve(panel, "test time").get_ydata()
    assert end - start == pytest.approx(1000 * float(row["test_time_s"]))


@pytest.mark.parametrize(
    ("shot", "ending"),
    [
        ("--T5 1500 --tailor N2 --driver-length 5", "reflected expansion"),
        ("--T5 1500 --driver-length 2 --area-ratio 3", "reflected expansion"),
        ("--T5 1500 --driver-length 3", "reflected expansion"),
        ("--T5 1500 --driver-length 20", "contact surface"),  # under-tailored
        ("--T5 6000 --driver-length 5", "contact surface"),  # over-tailored
        ("--T5 1500 --tailor N2 --driver-length 20", "expansion tail"),
        ("--T5 900 --tailor N2 --driver-length 20 --area-ratio 1.5", "area change"),
    ],
)
def test_the_wave_that_ends_the_test_reaches_the_wall_as_sound(draw, shot, ending):
    (row,), (panel,) = draw(
        f"tube Ar --driver He --p5 2 --driven-length 8 --ideal {shot}"
    )
    assert row["ended_by"] == ending
    wave = next(
        one
        for one in panel.lines
        if one.get_label().endswith(ending) and one.get_xdata()[-1] == 8
    )
    x, t = wave.get_data()
    assert t[-1] / 1000 == pytest.approx(
        8 / float(row["us_m_s"]) + float(row["test_time_s"])
    )
    assert (np.diff(t) >= 0).all()
    sound = np.sqrt(5 / 3 * 8.31446 / 0.039948 * float(row["T5_K"]))
    assert 1000 * (x[-1] - x[-2]) / (t[-1] - t[-2]) == pytest.approx(sound, rel=0.01)


def test_an_expansion_that_overtakes_the_shock_ends_on_it(draw):
    line = "tube Ar --driver He --p1 0.1 --us 800 --driver-length 0.3 --driven-length 8"
    _, (panel,) = draw(line)
    x, t = curve(panel, "reflected expansion").get_xydata()[-1]
    assert x < 8 and 1000 * x / t == pytest.approx(800)


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("shock Ar", ["p1_atm", "us_m_s"]),
        (
            "tube Ar --driver He --tailor N2 --driver-length 3 --driven-length 8",
            ["p1_atm", "p4_atm", "tailor_fraction", "us_m_s", "test_time_s"],
        ),
    ],
)
def test_a_plan_shows_what_its_shots_need_and_no_input(draw, line, names):
    rows, panels = draw(f"{line} --T5 1000,1200,1400 --p5 2,10 --ideal")
    assert legend_below(panels[0])[:2] == ["p5 = 2 atm", "p5 = 10 atm"]
    for panel, name in zip(panels, names, strict=True):
        lines = [one for one in panel.lines if one.get_label() != MARK]
        scale = 1000 if panel.get_ylabel().endswith("(ms)") else 1
        for one, p5 in zip(lines, (2, 10), strict=True):
            own = [row for row in rows if float(row["p5_atm"]) == p5]
            expected = [column(own, "T5_K"), scale * np.array(column(own, name))]
            np.testing.assert_allclose(one.get_data(), expected)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("shock N2 --p1 0.01 --us 3000,4000", "x5_N"),
        ("shock N2 --p1 0.01 --us 3000,4000 --no-reflected --as n", "n2_N_m3"),
        ("tube N2 --driver H2 --p1 0.01 --us 3000,3200", "x5_N"),
        ("nozzle N2 --T0 7000 --p0 10 --area-ratio 2,4", "x_exit_N"),
        ("probe N2 --T 300 --p 0.01 --v 4000,5000", "x2_N"),
    ],
)
def test_the_species_of_show_are_drawn_behind_a_wave(draw, line, name):
    rows, panels = draw(f"{line} --show N")
    np.testing.assert_allclose(curve(panels[-1], "N").get_ydata(), column(rows, name))


@pytest.mark.parametrize(
    ("line", "prefix"),
    [
        ("compose N2 --T 5000,6000 --p 1", "x"),
        ("shock N2 --p1 0.1 --us 2000,3000", "x5"),
    ],
)
def test_the_major_species_are_drawn(draw, line, prefix):
    rows, panels = draw(f"{line} --show major")
    assert {text.get_text() for text in panels[-1].texts} == {"N₂", "N"}
    np.testing.assert_allclose(
        curve(panels[-1], "N").get_ydata(), column(rows, f"{prefix}_N")
    )


def test_with_two_inputs_a_species_has_a_panel_against_the_longer_one(draw):
    rows, panels = draw("shock N2 --p1 0.01,0.02,0.03 --us 3000,4000 --show N")
    own = [row for row in rows if float(row["us_m_s"]) == 4000]
    expected = [column(own, "p1_atm"), column(own, "x5_N")]
    np.testing.assert_allclose(curve(panels[-1], "us = 4000 m/s").get_data(), expected)


@pytest.mark.parametrize(
    ("header", "cells", "label", "delays"),
    [
        ("tau (us)", "1.2 ms|no ignition|85", "tau (us)", [1200, 85]),
        ("IDT [ms]", "1.2||0.085", "IDT [ms]", [1.2, 0.085]),
        ("Ignition delay", "1200|>2000|85", "Ignition delay", [1200, 85]),
        ("t_ign", "1.2 ms|0|85 us", "t_ign (µs)", [1200, 85]),
    ],
)
def test_delays_are_drawn_against_1000_over_T5(draw, header, cells, label, delays):
    shots = zip(("Ar", "Ar", "N2"), (800, 850, 900), cells.split("|"), strict=True)
    Path("log.csv").write_text(
        f"mixture,T1_K,p1_torr,us_m_s,{header},tau error (us),Camera delay (us)\n"
        + "".join(f"{gas},295,50,{us},{tau},5,7\n" for gas, us, tau in shots)
    )
    rows, (panel, _) = draw("shots log.csv --sigma-us 1%")
    assert (panel.get_ylabel(), panel.get_yscale()) == (label, "log")
    assert legend_below(panel)[:2] == ["Ar", "N2"]
    for series, row, tau in zip(panel.containers, rows[::2], delays, strict=True):
        T5, sigma = float(row["T5_K"]), float(row["T5_sigma_K"])
        points = series[0].get_xydata()
        np.testing.assert_allclose(points[0], [1000 / T5, tau])
        assert np.isnan(points[1:, 1]).all()
        (left, _), (right, _) = series[2][0].get_segments()[0]
        assert (right - left) / 2 == pytest.approx(1000 * sigma / T5**2)


def test_a_log_that_gives_T5_and_p5_itself_is_drawn_with_its_species(draw):
    Path("log.csv").write_text("T1_K,T5_K,p5_atm\n295,5000,2\n295,6000,3\n")
    rows, panels = draw("shots log.csv --mixture N2 --show N --as n")
    for panel, name in zip(panels, ("T5_K", "p5_atm", "n5_N_m3"), strict=True):
        y = panel.containers[0][0].get_xydata()[:, 1]
        np.testing.assert_allclose(y, column(rows, name))


def test_shots_have_error_bars_and_their_labels_are_not_mathematics(draw):
    Path("log.csv").write_text(
        "shot,T1_K,p1_torr,us_m_s\n$\\oops$,295,10,1500\nb,295,10,10\n"
    )
    rows, (T5, p5) = draw("shots log.csv --mixture Ar --gas frozen --sigma-us 1%")
    (_, low), (_, high) = T5.collections[1].get_segments()[0]
    assert (high - low) / 2 == pytest.approx(float(rows[0]["T5_sigma_K"]))
    assert p5.get_xticklabels()[0].get_text() == r"\$\oops\$"


def test_a_single_point_has_a_bar_for_each_of_its_largest_amounts(draw):
    (row,), (panel,) = draw("compose air --T 5000 --p 1")
    x = {formula(name[2:]): float(row[name]) for name in row if name.startswith("x_")}
    names = [label.get_text() for label in panel.get_yticklabels()]
    assert names == sorted(x, key=x.get, reverse=True)[:20]
    widths = [bar.get_width() for bar in panel.patches]
    np.testing.assert_allclose(widths, [x[name] for name in names])
    assert panel.get_title() == "T = 5000 K, p = 1 atm"


@pytest.mark.parametrize(
    ("line", "xlabel"),
    [
        ("compose air --h 1e12,2e12 --p 1", "T (K)"),
        ("shock Ar --p1 0.01 --us 10,20", "Shock speed (m/s)"),
        (
            "tube Ar --driver He --p1 0.1 --us 10 --driver-length 3 --driven-length 8",
            "Distance from the diaphragm (m)",
        ),
    ],
)
def test_rows_that_all_failed_leave_the_panels_empty(draw, line, xlabel):
    rows, panels = draw(line)
    assert all(row["status"].startswith("failed") for row in rows)
    assert panels[-1].get_xlabel() == xlabel
    for panel in panels:
        assert not any(np.isfinite(one.get_ydata()).any() for one in panel.lines)


def test_a_line_breaks_where_the_model_of_the_gas_changes(draw):
    rows, panels = draw("shock H2:4,O2:2,Ar:94 --p1 0.1 --us 900,1400,1600,1800")
    assert [row["gas"] for row in rows] == ["frozen"] * 2 + ["equilibrium"] * 2
    lines = [line for line in panels[0].lines if line.get_label() != MARK]
    for line, name in zip(lines, ("T2_K", "T5_K"), strict=True):
        expected = np.insert([column(rows, "us_m_s"), column(rows, name)], 2, np.nan, 1)
        np.testing.assert_allclose(line.get_data(), expected)
    np.testing.assert_allclose(marked(panels[0])[:, 0], 1400)


def test_a_detonation_has_its_speed_and_both_its_states(draw):
    rows, panels = draw("detonation H2:2,O2:1 --p1 0.1,0.3")
    columns = [["D_cj_m_s"], ["T2_K", "T_vn_K"], ["p2_atm", "p_vn_atm"]]
    for panel, names in zip(panels, columns, strict=True):
        for line, name in zip(panel.lines, names, strict=True):
            expected = [column(rows, "p1_atm"), column(rows, name)]
            np.testing.assert_allclose(line.get_data(), expected)
    names = [text.get_text() for text in panels[1].get_legend().texts]
    assert names == ["burnt", "von Neumann"]


@pytest.mark.parametrize(
    ("grid", "x"), [("--T 6000,7000 --p 1", "T_K"), ("--T 6000 --p 1,10", "p_atm")]
)
def test_a_sensitivity_is_a_curve_along_the_input_that_varies(draw, grid, x):
    rows, (panel,) = draw(f"sensitivity N2 {grid} --of N")
    for name in ("N", "N2"):
        own = [row for row in rows if row["species"] == name]
        expected = [column(own, x), column(own, "dlnx_dlnQ")]
        np.testing.assert_allclose(curve(panel, formula(name)).get_data(), expected)
    assert set(legend_below(panel)[:2]) == {"N", "N₂"}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("compose air --T 3000:6000:100 --p 1:20:1", "room for 12 values of --p"),
        ("tube Ar --driver He --p1 0.1 --mach 3", "needs --driver-length"),
        ("compare air --T 3000,4000 --p 1 --vary model=rrho", "--show chooses"),
    ],
)
def test_a_figure_is_refused_before_the_work(run, line, words):
    result = run(f"{line} --plot figure.png")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


@pytest.mark.parametrize(
    ("line", "x", "flags"),
    [
        ("compose CH4 --T 150,400,1000 --p 0.1", "T_K", "extrapolated"),
        ("compose N2 --T 300,2000 --p 20 --transport", "T_K", "dense"),
        ("flame RP-1 --phi 1 --T1 300,500", "T1_K", "extrapolated"),
        (
            "compare CH4 --T 150,400 --p 0.1 --vary model=rrho --show CH4",
            *("T_K", "extrapolated"),
        ),
        ("sensitivity titan --T 150,400 --p 0.1 --of H2", "T_K", "extrapolated"),
        ("partition CH4 --T 1000,9000", "T_K", "extrapolated"),
        (
            "populations Cs --T 9000 --p 1,1000 --of Cs --max-energy 15000",
            *("E_cm1", "eos-range"),
        ),
        ("shock Ar --p1 2.0 --us 100,400,1000 --transport", "us_m_s", "dense"),
        ("detonation H2:2,O2:1,H2O:0.1 --p1 0.1,2", "p1_atm", "condensed"),
        ("nozzle Ar --T0 600 --p0 1 --area-ratio 1.5,99", "area_ratio", "two-phase"),
        ("probe NO --T 60,300 --p 0.01 --v 900 --gas frozen", "T_K", "cold"),
        ("expansion-tube Ar --p1 0.1 --us 900 --us2 900,2000", "us2_m_s", "two-phase"),
    ],
)
def test_the_flagged_rows_are_marked_and_no_others(draw, line, x, flags):
    rows, panels = draw(line)
    flagged = [row for row in rows if row["status"].startswith(flags)]
    assert 0 < len(flagged) < len(rows)
    assert set(marked(panels[0])[:, 0].round(3)) == set(np.round(column(flagged, x), 3))
    assert legend_below(panels[0])[-1].startswith(f"flagged: {flags}")
    curves = [one.get_xydata() for one in panels[0].lines if one.get_label() != MARK]
    assert {*map(tuple, marked(panels[0]))} < {*map(tuple, np.vstack(curves))}


@pytest.mark.parametrize(
    "line",
    [
        "compose CH4 --T {} --p 0.1 --no-condensed",
        "tube CH4 --driver He --T1 {} --p1 0.1 --mach 1.2 --gas frozen "
        "--driver-length 3 --driven-length 8",
        "expansion-tube CH4 --T1 {} --p1 0.1 --us 900 --us2 1100 --length 5 --gas frozen",
    ],
)
def test_a_figure_of_one_point_is_marked_only_if_that_is_flagged(draw, line):
    _, (panel,) = draw(line.format(150))
    assert len(marked(panel)) and "flagged: extrapolated" in legend_below(panel)
    _, (panel,) = draw(line.format(300))
    assert not len(marked(panel)) and "flagged" not in str(legend_below(panel))


def test_a_flagged_shot_is_marked_and_a_failed_one_keeps_its_place(draw):
    Path("log.csv").write_text("T1,p1,us\n295,0.1,900\n295,5,900\n295,0.1,10\n")
    rows, (T5, _) = draw("shots log.csv --mixture Ar --gas frozen --transport")
    np.testing.assert_allclose(marked(T5), [[2, float(rows[1]["T5_K"])]])
    assert T5.get_xlim()[1] > 3


def test_a_row_that_failed_to_find_its_place_still_leaves_a_gap(draw):
    rows, (panel,) = draw("compose N2 --h 1e6,2e6,1e12,5e7,6e7 --p 1 --show N2")
    assert [row["T_K"] == "" for row in rows] == [0, 0, 1, 0, 0]
    T, x = curve(panel, "N₂").get_data()
    assert np.isnan(x).tolist() == [0, 0, 1, 0, 0]
    (label,) = panel.texts
    assert not T[1] < np.interp(label.get_position()[0], [0, 1], T[[0, -1]]) < T[3]


def test_a_point_between_gaps_is_seen_and_the_axis_spans_the_failures(draw):
    rows, (panel, *_) = draw("shock Ar --p1 0.01 --us 100:300:10,900")
    assert [row["status"] for row in rows].index("ok") == len(rows) - 1
    line = curve(panel, "T2_K")
    assert line.get_marker() and line.get_markevery()[-1]
    assert panel.get_xlim()[0] < 100


def test_the_diagram_of_a_failed_shot_says_why(draw):
    line = "tube Ar --driver N2 --p1 9 --mach 9 --driver-length 3 --driven-length 8"
    (row,), (panel,) = draw(f"{line} --ideal --transport")
    assert row["status"].startswith(panel.get_title() + ";dense")
