"""The temperature of lines that were computed at a known one."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import shockeq
from shockeq import InputError
from shockeq.core.constants import ATMOSPHERE, ELEMENTARY_CHARGE
from shockeq.spectra.line_lists import line_list

NM = 1e-9
SEEDED = shockeq.load_mixture("Ar:1,Cr:1e-4,Fe:1e-7")
STATE = shockeq.equilibrate(SEEDED, T=6000, p=2 * ATMOSPHERE)


@cache
def strongest(name, count, length=0.05):
    """Return the columns of a species' strongest lines above 330 nm, of those well apart."""
    rows = shockeq.lines(
        STATE, name, range=(330 * NM, 900 * NM), length=length
    ).to_dict()
    chosen = []
    for line in np.argsort(-rows["emission"])[: 3 * count]:
        if (
            np.abs(rows["wavelength_air"][chosen] - rows["wavelength_air"][line])
            > 0.15 * NM
        ).all():
            chosen.append(line)
    return {key: values[chosen[:count]] for key, values in rows.items()}


def fit(*sets, light="emission", **more):
    keys = ("species", "wavelength_air", light)
    return shockeq.boltzmann(
        *(np.concatenate([one[k] for one in sets]) for k in keys), **more
    )


def test_noisy_sets_are_unbiased_and_their_error_bars_cover():
    rows = {key: values[::5] for key, values in strongest("Cr", 150).items()}
    known = line_list("Cr")
    grade = known.accuracy[np.searchsorted(known.wavelength, rows["wavelength_vac"])]
    rng, found = np.random.default_rng(0), []
    for _ in range(300):
        light = rows["emission"] * np.exp(rng.normal(0, np.hypot(0.05, grade)))
        one = shockeq.boltzmann(
            "Cr I", rows["wavelength_air"], light, sigma=0.05 * light
        )
        found.append((one.T, one.T_sigma))
    T, sigma = np.transpose(found)
    assert T.mean() == pytest.approx(6000, rel=0.002)
    assert 0.6 <= np.mean(np.abs(T - 6000) < sigma) <= 0.75


@pytest.mark.parametrize(("length", "count"), [(0.05, 60), (0.3, 150)])
def test_thick_lines_of_chromium_are_left_out(length, count):
    rows = strongest("Cr", count, length)
    assert fit(rows, light="radiance").T > 6200
    found = fit(rows, light="radiance", mixture=SEEDED, p=2 * ATMOSPHERE, length=length)
    assert abs(found.T - 6000) < found.T_sigma < 300
    assert not found.used[rows["optical_depth"] > 0.4].any()
    assert found.used[rows["optical_depth"] < 0.2].all()


def test_a_line_that_is_thick_only_at_the_true_temperature_is_found():
    """Alone, these two give 5100 K, where sodium is ionized and both are thin."""
    gas, nm = shockeq.load_mixture("Ar:1,Na:1e-6"), np.array([588.995, 819.48])
    rows = shockeq.lines(shockeq.equilibrate(gas, T=3000, p=1e5), "Na", length=0.05)
    light = (np.abs(rows.wavelength_air / NM - nm[:, None]) < 0.1) @ rows.radiance
    assert shockeq.boltzmann("Na", nm * NM, light).T > 5000
    with pytest.raises(InputError, match="1 of 2 lines are left out as thick"):
        shockeq.boltzmann("Na", nm * NM, light, mixture=gas, p=1e5, length=0.05)


def test_the_gas_shows_a_blend_with_another_species():
    rows = shockeq.lines(STATE, range=(350 * NM, 440 * NM))
    nm = np.array([371.993, 385.991, 404.581, 426.047, 438.354, 360.545])
    near = np.abs(rows.wavelength_air / NM - nm[:, None]) < 0.1
    table, gas = ("Fe", nm * NM, near @ rows.emission), {"p": 2e5, "length": 1e-4}
    found = shockeq.boltzmann(*table, mixture=SEEDED, **gas)
    assert found.share[-1] < 0.01 and found.share[0] > 0.9
    assert abs(found.T - 6000) < found.T_sigma < 400
    assert found.blend[-1] / NM == pytest.approx(360.533, abs=0.002)  # chromium's


def test_species_have_their_own_intercepts_until_ne_joins_the_ions():
    sets = strongest("Cr", 12), strongest("Cr+", 6), strongest("Fe", 12)
    apart, saha = fit(*sets), fit(*sets, ne=STATE.ne)
    assert [apart.T, saha.T] == pytest.approx([6000, 6000], abs=5)
    lone = fit(sets[0], strongest("Cr+", 1))
    assert (lone.lines_used, lone.status[-1]) == (12, "alone")
    assert saha.T_sigma < apart.T_sigma / 2
    assert fit(*sets[:2], ne=2 * STATE.ne).T > 6150
    assert fit(strongest("Cr", 1), strongest("Cr+", 1), ne=STATE.ne).T == pytest.approx(
        6000, abs=5
    )


def test_two_lines_give_the_closed_form():
    E = np.array([3, 5]) * ELEMENTARY_CHARGE
    found = shockeq.boltzmann(
        "U",
        [400 * NM, 1200 * NM],
        [100, 1],
        sigma=[3, 0.04],
        A=1e7,
        g_upper=[1, 3],
        E_upper=E,
    )
    assert found.T == pytest.approx(2 * 11604.518 / np.log(100))
    assert found.T_sigma == pytest.approx(found.T * 0.05 / np.log(100))


def test_photons_and_vacuum():
    rows = strongest("Fe", 20)
    counts = rows["emission"] * rows["wavelength_vac"]
    found = shockeq.boltzmann(
        "Fe", rows["wavelength_vac"], counts, photons=True, vacuum=True
    )
    assert found.T == pytest.approx(6000, abs=1)


@pytest.mark.parametrize("decimals", [1, 2, 3])
@pytest.mark.parametrize("count", [4, 40])
@pytest.mark.parametrize("vacuum", [False, True])
def test_the_wrong_medium_is_refused(decimals, count, vacuum):
    rows = strongest("Fe", count)
    wavelength = np.round(
        rows["wavelength_air" if vacuum else "wavelength_vac"] / NM, decimals
    )
    with pytest.raises(InputError, match="fit those in"):
        shockeq.boltzmann("Fe", wavelength * NM, rows["emission"], vacuum=vacuum)


def test_a_rough_calibration_finds_the_same_lines():
    rows = strongest("Fe", 25)
    alone = fit(rows).share > 0.9
    wavelength, light = rows["wavelength_air"][alone], rows["emission"][alone]
    off = np.random.default_rng(0).normal(0.02, 0.015, len(light)) * NM
    found = shockeq.boltzmann("Fe", wavelength + off, light)
    np.testing.assert_array_equal(found.wavelength, wavelength)


def test_whole_nanometres_stand_for_the_strong_lines():
    found = shockeq.boltzmann("Fe", [438 * NM, 405 * NM, 496 * NM], [90, 90, 4])
    assert (found.wavelength / NM).round(2).tolist() == [438.35, 404.58, 495.76]


def test_fine_structure_is_one_line_and_a_blend_is_named():
    state = shockeq.equilibrate(shockeq.load_mixture("He"), T=15_000, p=1e5)
    rows, nm = shockeq.lines(state, "He"), np.array([587.56, 447.15, 706.52, 501.57])
    light = (np.abs(rows.wavelength_air / NM - nm[:, None]) < 0.1) @ rows.emission
    found = shockeq.boltzmann("HeI", nm * NM, light)
    assert abs(found.T - 15_000) < found.T_sigma
    assert found.share[0] == pytest.approx(
        8 / 9, abs=0.01
    )  # by the lower levels' weights
    assert (found.status[0], round(found.blend[0] / NM, 2)) == ("blend", 587.6)


@pytest.mark.parametrize(
    ("species", "nm", "light", "words"),
    [
        (
            "Na",
            [589.3, 819.48],
            [9, 1],
            "nearest are at .*588.995 or 589.592 nm in air",
        ),
        ("Fe", [3719.9, 5383.4], [9, 1], "the wavelength's unit"),
        ("Cr", [520.52, 425.43], [9, 1], "could be the line at 520.451 or 520.604"),
        ("Fe", [371.99, 372.0, 538.34], [9, 9, 1], "two rows"),
        ("Ar", [696.54, 772.42], [9, 9], "different levels"),
        (["Fe", "Fe+"], [371.99, 259.94], [9, 1], "two lines of one species"),
        ("Fe", [371.99, 538.34], [9, 0], "two lines of one species"),
        ("Fe", [371.99, 538.34], [-1, 0], "two lines of one species"),
        ("Fe", [371.99, 538.34], [1, 900], "no temperature"),
        ("U", [358.49, 591.54], [9, 1], "no lines of U"),
    ],
)
def test_refusals(species, nm, light, words):
    with pytest.raises(InputError, match=words):
        shockeq.boltzmann(species, np.array(nm) * NM, light)


# Two lines of iron at 6000 K, by hand from NIST's A, g and E.
@pytest.mark.parametrize(
    "text",
    [
        "species,wavelength,intensity\nFe,371.993,1000\nFe,538.337,RATIO\nFe,500,0\nFe,600,\n",
        "Shot 12\n\nIon;Wavelength (\xc5);Area (a.u.)\nFe I;3719,93;1000\nFeI;5383,37;RATIO\n",
        "Element\tlambda\tI\terror\n\tnm\ta.u.\t%\n"
        "fe i\t371.993\t1000\t5\nFe\t538.337\tRATIO\t5\n",
        "species,wavelength_vac_nm,intensity,sigma\nFe,372.099,1000,50\nFe,538.487,RATIO,5%\n",
        "species,wavelength,wavelength error,intensity\n"
        "Fe,372.0,0.1,1000\nFe,538.3,0.1,RATIO\n",
        "species wavelength intensity\nFe 371.993 1000\nFe 538.337 RATIO\n",
    ],
)
def test_a_table_as_people_type_it(run, text):
    ratio = (
        13
        * 7.81e7
        / (11 * 1.62e7)
        * 371.993
        / 538.337
        * np.exp(-1.438777 * (53353 - 26875) / 6000)
    )
    Path("lines.csv").write_text(
        text.replace("RATIO", f"{1000 * ratio:.4f}".replace(".", ".,"[";" in text])),
        "utf-8",
    )
    result = run("boltzmann lines.csv")
    assert float(result.rows[0]["T_K"]) == pytest.approx(6000, abs=2)
    assert 60 < float(result.rows[0]["T_sigma_K"]) < 150
    assert (result.rows[0]["lines_used"], result.rows[0]["intensity_as"]) == (
        "2",
        "energy",
    )
    assert "unchecked" in result.stderr


@pytest.mark.parametrize(
    ("headers", "first", "second"),
    [
        ("A,g_upper,E_upper", "1e7,1,3", "2e7,3,5"),
        (
            "Aki (10\u2078 s\u207b\xb9),gk,Ek (cm\u207b\xb9)",
            "0.1,1,24196.6",
            "0.2,3,40327.7",
        ),
        ("A_s,g_upper,E_upper_cm1", "1e7,1,3 eV", "2e7,3,40327.7"),
    ],
)
def test_the_users_own_figures(run, headers, first, second):
    text = (
        f"species,wavelength,photons,{headers}\nU,400,100,{first}\nU,1200,6,{second}\n"
    )
    Path("lines.csv").write_text(text, "utf-8")
    row = run("boltzmann lines.csv" + " --plot fit.png" * ("eV" in first)).rows[0]
    assert float(row["T_K"]) == pytest.approx(2 * 11604.518 / np.log(100), rel=1e-4)
    assert (float(row["A_s"]), row["intensity_as"]) == (pytest.approx(1e7), "photons")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("wavelength,intensity\n371.99,5\n", "", "no column species"),
        ("species,wavelength,intensity,area\nFe,371.99,5,6\n", "", "could each be"),
        ("species,wavelength,intensity\nFe,371.99,high\n", "", "line 2: intensity"),
        ("species,wavelength,intensity\nFe,371,99,5\n", "", "more cells"),
        ("species,wavelength (air),intensity\nFe,371.99,5\n", "--vacuum", "is in air"),
        ("species,wavelength,intensity\nFe,371.99,5\n", "--p 1", "all of --mixture"),
    ],
)
def test_a_table_in_doubt_is_refused(run, text, options, words):
    Path("lines.csv").write_text(text, "utf-8")
    result = run(f"boltzmann lines.csv {options}")
    assert result.exit_code == 2
    assert words in " ".join(result.stderr.split())


def test_the_manuals_shot_comes_back(run, examples):
    page = (Path(__file__).parents[2] / "docs" / "spectra.md").read_text("utf-8")
    gas = "examples/seeded-argon.toml"
    (shot,) = run(f"shock {gas} --p1 10torr --us 1700").rows
    assert f"at {float(shot['T5_K']):.0f} K" in page
    for options in ("", f"--mixture {gas} --p 2.44 --length 5cm"):
        row = run(f"boltzmann examples/iron-lines.csv {options}").rows[0]
        T, sigma = float(row["T_K"]), float(row["T_sigma_K"])
        assert f"{T:.0f} \xb1 {sigma:.0f} K" in page
    assert abs(T - float(shot["T5_K"])) < sigma
