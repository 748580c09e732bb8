"""An import neither replaces nor doubles a substance unasked, in any format or order."""

import random
import shutil
from functools import cache
from pathlib import Path

import cantera
import numpy as np
import pytest

from shockeq import flame, load_mixture
from shockeq.core.constants import GAS_CONSTANT
from shockeq.library.catalogue import open_catalogue
from shockeq.thermo.standard_state import StandardState
from tests.exchange.samples import chemkin, glenn, reactant, yaml

FORMATS = ["chemkin", "glenn", "cantera"]


@cache
def like(name, heat=0.0, entropy=0.0):
    """Return a bundled gas's atoms and fit, moved by some kJ/mol and J/(mol K)."""
    species, T = open_catalogue().load(name), np.linspace(298.15, 3000, 20)
    h, s, cp = np.array(StandardState([species], "best")(T))[:, 0]
    a, n = np.polynomial.polynomial.polyfit(T, cp, 4), np.arange(1, 6)
    H = h[0] * T[0] - a @ (T[0] ** n / n) + 1000 * heat / GAS_CONSTANT
    S = (
        s[0]
        - a[0] * np.log(T[0])
        - a[1:] @ (T[0] ** n / n)[:4]
        + entropy / GAS_CONSTANT
    )
    return dict(species.composition), [float(x) for x in (*a, H, S)]


def file_of(kind, entries):
    """Return a file of entries, each a title and the arguments of `like`."""
    texts = ["species:\n"] * (kind == "cantera")
    for title, *data in entries:
        atoms, row = like(*data)
        if kind == "chemkin":
            counts = "".join(f"{symbol:2}{n:3}" for symbol, n in atoms.items())
            texts.append(chemkin(title, counts, rows=row * 2))
        elif kind == "glenn":
            texts.append(glenn(title, atoms, row=row, joins=(298, 3000)))
        else:
            counts = ", ".join(f"{symbol}: {n}" for symbol, n in atoms.items())
            texts.append(yaml(f"'{title.replace(' ', ',')}'", counts, row=row))
    return "".join(texts)


def flame_T(fuel, folder="out", phi=1):
    return flame(
        load_mixture(fuel, phi=phi, species_dirs=folder), T1=298.15, p1=101325
    ).T


def shifts(result):
    """Return each bundled name in the folder, with its change of heat in whole kJ/mol."""
    ours, T = open_catalogue(), np.array([298.15])

    def heat(one):
        return StandardState([one], "best")(T)[0].item() * GAS_CONSTANT * 0.29815

    return {
        name: round(heat(one) - heat(ours.load(name))) if name in ours else None
        for name, one in result.species.items()
    }


TWINS = [
    ("O2", "O2"),
    ("O2(t)", "O2", 0.1),
    ("O2(s)", "O2", 94, -3.4),
    ("OH", "OH"),
    ("OH_OLD", "OH", 2),
]
ACETYLENES = [("C2H2 vinylidene", "C2H2-vinylidene"), ("C2H2 acetylene", "C2H2")]

# The entries, and the names that they get. None marks one that is not bundled.
CASES = {
    "twins": (TWINS, {"O2": 0, "OH": 0, "O2(s)": None}),
    "a twin alone": ([("OHX", "OH", 2)], {"OH": 2}),
    "one label twice": ([("OH", "OH", 3), ("OH", "OH", 1)], {"OH": 1}),
    "two names of ours": ([("C3H8", "C3H8"), ("PROPANE", "C3H8", 2)], {"C3H8": 0}),
    "a copy of a new gas": (
        [("HCOH", "CH2O", 217), ("CHOH", "CH2O", 217)],
        {"CHOH": None},
    ),
    "one label, two isomers": (ACETYLENES, {"C2H2": 0, "C2H2-vinylidene": 0}),
    "a bare label": ([("C2H2", "C2H2-vinylidene", 3)], {"C2H2-vinylidene": 3}),
    "our alias, another isomer": ([("C4H6", "C4H6-1butyne")], {"C4H6-1butyne": 0}),
    "our alias, a new isomer": ([("HNO2", "HONO", 34, -15)], {"HNO2": None}),
    "our name, beside its owner": (
        [("C6H6", "C6H6", 133, 25), ("A1", "C6H6")],
        {"C6H6": 0, "C6H6_": None},
    ),
    "a remark": ([("C6H6 fulvene", "C6H6", 133, 25)], {"C6H6-fulvene": None}),
    "a remark on a state": ([("O2 singlet", "O2", 94, -3.4)], {"O2-singlet": None}),
    "a remark on a close isomer": (
        [("C3H7NO3 isopropyl", "C3H7NO3", -16)],
        {"C3H7NO3-isopropyl": None},
    ),
    "the name before close data": (
        [("C4H612", "C4H6-1butyne", -0.8, 0.6)],
        {"C4H6-1-2-butadiene": 2},
    ),
    "a close isomer": ([("ETBE", "C6H14O-DIPE", 5, 0.5)], {"ETBE": None}),
    "isomers with equal data": (
        [("C5H11-3", "C5H11-pentyl"), ("C5H11-1", "C5H11-pentyl", 13)],
        {"C5H11-pentyl": 13, "C5H11-3": None},
    ),
    "new isomers with equal data": (
        [("C7H15-3", "C7H15-n-heptyl", -13), ("C7H15-4", "C7H15-n-heptyl", -13)],
        {"C7H15-3": None, "C7H15-4": None},
    ),
    "close states": (
        [("F*", "F", 4.8), ("p-H2", "H2"), ("cis-HONO", "HONO", 1.7), ("N2(v0)", "N2")],
        dict.fromkeys(["F*", "p-H2", "cis-HONO", "N2(v0)"]),
    ),
    "a revised heat of formation": ([("NCO", "NCO", 50)], {"NCO": 50}),
}


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(("entries", "expected"), CASES.values(), ids=CASES)
def test_each_entry_is_the_substance_that_it_is(bring, kind, entries, expected):
    for order in (entries, entries[::-1]):
        # The second time, the folder already has them.
        result = bring(file_of(kind, order), "--overwrite")
        assert (result.exit_code, shifts(result)) == (0, expected)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("entry", [("O2", "O2", 94, -3.4), ("C6H6", "C6H6", 133)])
def test_our_name_on_another_substance_is_refused_unless_trusted(bring, kind, entry):
    result = bring(file_of(kind, [entry]))
    assert (result.exit_code, result.species) == (2, {})
    assert f"--trust-names: {entry[0]}" in result.said
    trusted = bring(file_of(kind, [entry]), "--trust-names")
    assert shifts(trusted) == {entry[0]: entry[2]}
    assert f"kJ/mol: {entry[0]}:+" in trusted.said


def test_a_new_name_with_two_meanings_is_refused(bring):
    result = bring(file_of("chemkin", [("X", "C6H6", 200), ("X", "C6H6", 133)]))
    assert (result.exit_code, set(result.species)) == (1, {"X"})
    assert "another entry of the name" in result.said


def test_the_files_labels_still_serve_and_a_new_meaning_is_told(bring):
    result = bring(file_of("chemkin", [*TWINS, ("C4H6", "C4H6-1butyne")]))
    names = open_catalogue("out").names_of(["O2(t)", "C4H6", "butadiene"])
    assert names == ["O2", "C4H6-1butyne", "C4H6-butadiene"]
    assert "C4H6=C4H6-1butyne (was C4H6-butadiene)" in result.said


def test_the_twin_that_is_asked_for_counts(bring):
    assert shifts(bring(file_of("chemkin", TWINS), "--species", "OH_OLD")) == {"OH": 2}


def test_a_liquid_does_not_take_the_name_of_its_vapour(bring):
    text = reactant("Toluene", {"C": 7, "H": 8}, 250, 9e4)
    assert set(bring(text, "--from=glenn").species) == {"Toluene(cond)"}
    assert open_catalogue("out").name_of("toluene") == "C7H8"


def test_a_second_file_neither_doubles_nor_replaces_what_the_folder_has(bring):
    bring(file_of("chemkin", [("OH", "OH"), ("CH2(S)", "CH2", 38, -6)]))
    before = {path: path.read_text() for path in Path("out").iterdir()}
    result = bring(file_of("glenn", [("OH_B", "OH", 2), ("SCH2", "CH2", 36, -6)]))
    assert "already in out (--overwrite replaces): SCH2 OH_B" in result.said
    assert {path: path.read_text() for path in Path("out").iterdir()} == before


def test_a_damaged_file_of_the_users_is_not_overwritten(bring):
    Path("out").mkdir()
    Path("out/oh.TOML").write_text(mine := "name = 'OH'  # not finished")
    assert bring(file_of("chemkin", [("OH", "OH")])).exit_code == 2
    assert [path.read_text() for path in Path("out").iterdir()] == [mine]


def test_any_order_of_the_entries_gives_the_same_flames(bring):
    entries = [*TWINS, *ACETYLENES, ("OH", "OH", -1), ("C4H6", "C4H6-1butyne")]
    entries += [("N2(v1)", "N2", 28), ("CO_A", "CO", 1), ("CO_B", "CO", -2)]
    chance, found = random.Random(24), []
    for kind in FORMATS * 2:
        shutil.rmtree("out", ignore_errors=True)
        bring(file_of(kind, chance.sample(entries, len(entries))), "--p0=1bar")
        found.append([flame_T(fuel) for fuel in ("CH4", "C2H2", "butadiene")])
    assert np.ptp(found, axis=0) == pytest.approx(0, abs=1e-3)
    assert found[0] == pytest.approx(
        [2224.2, 2539.3, 2370.7], rel=2e-3
    )  # NASA CEA 3.3.4


@pytest.mark.parametrize(
    "file", ["h2o2", "gri30_ion", "example_data/methane-plasma-pavan-2023"]
)
def test_canteras_mechanisms_hardly_move_a_flame(run, file):
    path = Path(cantera.__file__).parent / "data" / f"{file}.yaml"
    assert run("species import --to out", str(path)).exit_code == 0
    assert flame(load_mixture("CH4", phi=1, species_dirs="out")).status == "ok"
    for fuel, phi in (("H2", 1), ("CH4", 1), ("C2H2", 2), ("C3H8", 2)):
        assert flame_T(fuel, "out", phi) == pytest.approx(
            flame_T(fuel, (), phi), rel=3e-3
        )
