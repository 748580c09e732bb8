"""The lines of a gas, against two other programs and against closed forms."""

import numpy as np
import pytest

import shockeq
from shockeq import InputError
from shockeq.core.constants import BOLTZMANN, LIGHT_SPEED, PLANCK, WAVENUMBER
from shockeq.spectra.line_lists import FOLDER, in_air, line_list
from shockeq.spectra.slab import Slab
from tests.gases import IDEAL

NM = 1e-9


def gas(mixture, **given):
    return shockeq.equilibrate(shockeq.load_mixture(mixture), **given)


def black(wavelength, T):
    x = PLANCK * LIGHT_SPEED / (wavelength * BOLTZMANN * T)
    return 2 * PLANCK * LIGHT_SPEED**2 / wavelength**5 / np.expm1(x)


# libskit 0.2 (Egerland, DLR): one line in a slab, its peak a nm and its area in a window.
@pytest.mark.parametrize(
    ("element", "T", "ne", "length", "nm", "window", "peak", "area"),
    [
        ("Ar", 10_000, 1.5e22, 0.001, 763.721, 4, 17140, 396.7),
        ("Ar", 10_000, 1.5e22, 1, 696.735, 4, 105_400, 11110),
        ("Ar", 18_000, 1e23, 0.1, 480.736, 1.5, 827_400, 79680),
        ("Mg", 9000, 1e22, 0.1, 552.994, 3, 91930, 7215),
        ("Ca", 8000, 1e22, 1e-6, 422.792, 1.5, 2939, 24.1),
    ],
)
def test_a_slab_is_that_of_libskit(element, T, ne, length, nm, window, peak, area):
    state = gas(element, T=T, ne=ne, **IDEAL)
    ends = (nm - window) * NM, (nm + window) * NM
    (slab,) = shockeq.lines(state, range=ends, vacuum=True, length=length)._slabs
    alone = np.abs(slab.centre / NM - nm) < 6e-4
    slab = Slab(T, *(values[alone] for values in slab[1:]))
    wavelength, light = slab.spectrum(*ends, 2e-4 * NM)
    assert light.max() * NM == pytest.approx(peak, rel=0.01)
    assert light.mean() * np.ptp(wavelength) == pytest.approx(area, rel=0.01)


# minplascalc 1.1.1 (Reynolds, Mintek): all from 200 to 1000 nm, at 15,000 K and 1 atm.
@pytest.mark.parametrize(
    ("feed", "of", "emission", "tolerance"),
    [
        ("CO", "C", 6.536e7, 0.04),
        ("CO", "C II", 2.263e6, 0.04),
        ("O2", "OI", 1.185e8, 0.1),
    ],
)
def test_the_emission_is_that_of_minplascalc(feed, of, emission, tolerance):
    found = shockeq.lines(gas(feed, T=15_000, p=101_325, **IDEAL), of)
    assert found.emission.sum() == pytest.approx(emission, rel=tolerance)


def test_a_thin_line_goes_with_the_path():
    state = gas("Ar:1,Cr:1e-4", T=6000, p=2e5)
    for length in (1e-6, 3e-6):
        found = shockeq.lines(state, "Cr", length=length)
        np.testing.assert_allclose(found.radiance, length * found.emission, 2e-3)


def test_thick_lines_that_overlap_reach_planck_and_no_more():
    ends = 588.9 * NM, 589.7 * NM
    state = gas("Ar:1,Na:1e-4", T=3000, p=1e5)
    found = shockeq.lines(state, "Na", range=ends, length=1, lorentz=0.01 * NM)
    wavelength, light = found.spectrum(0.01 * NM)
    np.testing.assert_allclose(light, black(wavelength * 1.00028, 3000), 2e-3)
    # The rows share what the spectrum has, which is far less than they would have alone.
    wide = shockeq.lines(
        state, "Na", range=(530 * NM, 650 * NM), length=1, lorentz=0.01 * NM
    )
    wavelength, light = wide.spectrum(NM)
    assert wide.radiance.sum() == pytest.approx(
        light.mean() * np.ptp(wavelength), rel=0.02
    )
    assert (light <= 1.001 * black(wavelength * 1.00028, 3000)).all()


def test_a_black_lorentz_line_grows_as_the_root_of_its_strength():
    """Its equivalent width is the root of 2 times its thin one times its own (Ladenburg)."""
    centre, width, B = (
        np.array([500 * NM]),
        np.array([0.001 * NM]),
        black(500 * NM, 6000),
    )
    slab = Slab(6000, centre, 1e3 * width * B, width / 100, width)
    (depth,), (radiance,) = slab.leaving()
    assert depth == pytest.approx(2e3 / np.pi, rel=1e-3)
    assert radiance / B == pytest.approx(np.sqrt(2e3) * width[0], rel=0.005)


def test_the_instrument_keeps_the_area_and_sets_the_width():
    state = gas("Ar:1,Li:1e-6", T=3000, p=1e5)
    found = shockeq.lines(state, "Li", range=(600 * NM, 620 * NM))
    _, light = found.spectrum(2 * NM)
    peak = found.emission.sum() / (2 * NM) * np.sqrt(4 * np.log(2) / np.pi)
    assert light.max() == pytest.approx(peak, rel=0.015)


def test_a_line_has_the_population_of_its_level_and_none_once_that_is_dissolved():
    state = gas("H2", T=12_000, ne=[1e19, 1e23])
    found, levels = shockeq.lines(state, "H"), shockeq.populations(state, "H")
    photon = PLANCK * LIGHT_SPEED / found.wavelength_vac
    upper = 4 * np.pi * found.emission / (found.A * photon)
    for n in (3, 7, 12, 20):
        line = np.flatnonzero(found.g_upper == 2 * n**2)[0]
        shell = np.abs(levels.E - found.E_upper[line]) < 5 * WAVENUMBER
        np.testing.assert_allclose(upper[:, line], levels.n[:, shell].sum(axis=1), 0.01)
    assert upper[0, line] > 0 == upper[1, line]


def test_a_level_deep_below_an_excited_ion_emits_above_the_limit():
    ratios = []
    for physics in ({}, IDEAL):
        state = gas("O2", T=12_000, ne=1e23, **physics)
        found = shockeq.lines(state, "O", range=(822.1 * NM, 822.2 * NM))
        assert (found.E_upper / WAVENUMBER > 109_837).all()
        ratios.append(found.emission / state.n[state.species.index("O")])
    np.testing.assert_allclose(*ratios, 0.01)


def test_wavelengths_in_air():
    """Sodium's D lines, as every handbook has them."""
    np.testing.assert_allclose(
        in_air(np.array([589.1583, 589.7558]) * NM) / NM,
        [588.9950, 589.5924],
        atol=2e-4,
    )


def test_every_list_is_whole_and_sorted():
    for path in FOLDER.glob("*.txt"):
        known = line_list(path.stem)
        assert (np.diff(known.wavelength) >= 0).all()
        assert 200 * NM <= known.wavelength[0] <= known.wavelength[-1] <= 1000 * NM
        assert (np.array(known[1:6]) > 0).all()
        # A line starts at least its photon above the ground.
        assert (known.E * known.wavelength > 0.999 * PLANCK * LIGHT_SPEED).all()


def test_flags_of_other_light():
    found = shockeq.lines(gas("air", T=[6000, 8000, 10_000, 20_000], p=101_325))
    assert found.status[:, 0].tolist() == ["molecules", "molecules", "ok", "continuum"]
    assert not shockeq.lines(gas("Ar:1,Fe(CO)5:1e-4", T=[4000, 6000], p=2e5)).flags


def test_only_a_thick_line_with_no_width_is_flagged():
    state, ends = gas("Ar:1,Fe:1e-4", T=6000, p=2e5), (370 * NM, 375 * NM)
    found = shockeq.lines(state, "Fe", range=ends, length=0.05)
    flagged = found.flags["no-width"]
    assert flagged[found.emission.argmax()]
    assert (found.optical_depth[flagged] > 0.3).all() and not flagged.all()
    assert not shockeq.lines(state, "Fe", range=ends, length=0.05, lorentz=1e-12).flags


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"of": "N2"}, "no atomic lines"),
        ({"of": "Fe"}, "no bundled lines of Fe. It has those of N,"),
        ({"range": (100 * NM, 300 * NM)}, "from 200 to 1000 nm"),
        ({"range": (350, 900)}, "out of range"),
        ({"range": (500 * NM, 500.00001 * NM)}, "no line of"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(InputError, match=words):
        shockeq.lines(gas("N2", T=9000, p=1e5), **given)


def test_the_command_takes_a_shot_and_a_terminal_has_the_strongest(run):
    line = (
        "lines Ar:1,Fe:1e-4 --p1 10torr --us 100,1700 --range 3700-3800A --length 5cm"
    )
    result = run(f"{line} --plot lines.png")
    rows = [row for row in result.rows if not row["status"].startswith("failed")]
    assert result.exit_code == 1 and 2 * len(rows) == len(result.rows) > 100
    assert all(370 <= float(row["wavelength_air_nm"]) <= 380 for row in rows)
    brightest = max(rows, key=lambda row: float(row["radiance_W_m2_sr"]))
    table = run(f"{line} --vacuum --format table").stdout
    assert f"{float(brightest['wavelength_vac_nm']):.3f}" in table
    assert "in vacuum" in table and "weaker lines" in table
    assert [run(f"{line} -o lines.csv").exit_code for _ in range(2)] == [1, 1]


@pytest.mark.parametrize(("ne", "flagged"), [("1e17cm-3", True), ("1e14cm-3", False)])
def test_a_thin_line_of_hydrogen_lacks_its_width_in_dense_plasma(run, ne, flagged):
    rows = run(f"lines H2 --T 12000 --ne {ne} --range 480:490").rows
    assert {"no-width" in row["status"] for row in rows} == {flagged}
