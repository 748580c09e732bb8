"""What users stored with a release opens whole. The files in stored/ are never edited.

The mixture, species and collision files hold every key of format 1. The reduced logs
are of log.csv or clashing-log.csv, in three formats: "reduced" is the first, "read-from"
remembers its options, and "listed" also lists its own columns. "mixed" and "incident" are
listed too, and have a model for each row; the second is of state 2 alone.
"""

import csv
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from scipy import constants

from shockeq import ShockeqWarning, load_mixture, partition
from shockeq.library.collision_file import read_collisions
from shockeq.library.species_file import read_species, read_species_file

STORED = Path(__file__).parent / "stored"
CM = 100 * constants.h * constants.c
OWN = {"species_dirs": STORED / "species"}


def species(name):
    return read_species(STORED / "species" / f"{name}.toml")


def close(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def test_a_mixture_with_every_key():
    gas = load_mixture(STORED / "mixture.toml")
    assert (gas.name, gas.species) == ("Every key", ("He", "Ar", "Ar+2", "Ar+", "e-"))
    assert gas.composition == pytest.approx({"He": 0.25, "Ar": 0.75})


def test_a_mixture_with_none():
    gas = load_mixture(STORED / "bare-mixture.toml")
    assert gas.name == "bare-mixture"
    assert gas.composition == close({"N2": 0.78, "NO+": 0.01, "e-": 0.01, "O2": 0.2})


@pytest.mark.parametrize(
    ("name", "joules", "T"),
    [
        ("atom", 10 * constants.e * constants.N_A, 0),
        ("diatomic", 1e5 * constants.calorie, 0),
        ("polyatomic", 5000, 0),
        ("fit", -50e3, 298.15),
        ("table", 1000 * CM * constants.N_A, 0),
    ],
)
def test_heats_of_formation(name, joules, T):
    heat = species(name).formation
    assert [heat.enthalpy, heat.temperature] == close([joules, T])


def test_a_phase():
    solid = species("phase")
    assert solid.condensed and solid.molar_volume == close(80e-6)


def test_an_atom():
    ion = species("atom")
    assert (ion.description, ion.poor, ion.feed_only) == ("an ion", "invented", True)
    assert (ion.composition, ion.charge) == ((("Lu", 1),), 1)
    assert ion.molar_mass == close(0.1755)
    assert ion.formation.uncertainty == close(ion.formation.enthalpy / 20)
    assert (ion.formation.source, ion.structure.source) == ("a heat", "levels")
    assert ion.structure.labels == (("6s2", "1S", "0"), ())
    assert ion.structure.ionization_energy == close(14 * constants.e)
    expected = 1 + 3 * np.exp(-1.5 * constants.e / (constants.k * 9000))
    assert partition("Lu+", 9000, **OWN).Q_int == pytest.approx(expected)


def test_a_diatomic():
    molecule = species("diatomic").structure
    limits = [molecule.dissociation_energy, molecule.ionization_energy]
    assert limits == close([30000 * CM, 70000 * CM])
    ground, excited = map(asdict, molecule.states)
    ground_energies = {
        **{"Te": 0, "we": 1500, "wexe": 12, "weye": 0.05, "weze": -0.001, "Be": 1.4},
        **{"alpha_e": 0.016, "gamma_e": 1e-5, "De": 5e-6, "beta_e": 1e-8, "He": 2e-12},
        "spin_splittings": [2.0, 1.9],
    }
    excited_energies = {"T0": 8000, "A": 120, "limit": 35000, "odd_terms": [0.01, 1e-6]}
    for state, energies in ((ground, ground_energies), (excited, excited_energies)):
        for key, value in energies.items():
            assert np.divide(state[key], CM) == close(value), key
    assert (ground["label"], ground["g"]) == ("X", 3)
    assert ground["even_odd_weights"] == (0.25, 0.75)
    assert [excited[key] for key in ("g", "Lambda", "multiplicity")] == [4, 1, 2]


def test_a_polyatomic():
    molecule, k = species("polyatomic").structure, constants.k
    bent, linear = (state.rotor for state in molecule.states)
    assert molecule.T_max == 4000
    assert [(state.T0 / k, state.g) for state in molecule.states] == [
        (0, 1),
        (close(9000), 3),
    ]
    assert (bent.symmetry_number, linear.degeneracies) == (2, (1, 2, 1))
    for values, kelvins in [
        (bent.constants + linear.constants, [30, 20, 10, 0.5]),
        (bent.frequencies + linear.frequencies, [3000, 1500, 3500, 1300, 600, 2300]),
        (bent.anharmonicity.distortion, [1e-3, -5e-3, 3e-2, 5e-4, 2e-3]),
        (linear.anharmonicity.distortion, [1e-7]),
    ]:
        assert np.divide(values, k) == close(kelvins)
    terms = [
        *(*bent.anharmonicity.x, *bent.anharmonicity.alpha),
        *(*linear.anharmonicity.g, *linear.anharmonicity.alpha),
    ]
    assert [term[:-1] for term in terms] == [
        (0, 1),
        (0, 0),
        (1, 1),
        (2, 2),
        (1,),
        (0, 0),
    ]
    assert [term[-1] / k for term in terms] == close([-15, 0.7, 0.2, 0.1, -1, 1e-3])


def test_a_fit():
    T = np.array([298.15, 3000])
    result = partition("Lu4", T, p0=constants.atm, **OWN)
    assert result.S_over_R == close(5 * np.log(T) + 2)
    assert result.H_H0_over_RT[0] == pytest.approx(12e3 / (constants.R * 298.15))
    assert species("fit").rotations == 2


def test_a_table():
    assert partition("LuO", 1000, **OWN).Q_int == close(500)


def test_an_inherited_species():
    assert species("inherited").formation.enthalpy == 250e3
    assert partition("O", 3000, **OWN).Q_int == close(partition("O", 3000).Q_int)


def test_a_collision_file():
    file = read_species_file(STORED / "collisions" / "Kr.toml")
    data = read_collisions(file.transport, lambda name: (name, name.count("+")))
    assert data.potential == (4.0, 200.0, 0.5, "a potential")
    assert data.polarizability == (2.5, 6.0, "a polarizability")
    tables = [data.internal, data.electron, data.pairs["Kr"], data.pairs["Kr+"]]
    assert [table.T[-1] for table in tables] == [3000, 30000, 100000, 30000]
    assert [{key: at[-1] for key, at in table.columns.items()} for table in tables] == [
        {"factor": 0.9},
        {"Q11": 3.0, "Q12": 3.01, "Q13": 3.02, "Q14": 3.03, "Q15": 3.04},
        {"Q11": 9.0, "Q22": 10.0, "Bstar": 1.0},
        {"Q11": 30.0},
    ]
    assert [table.estimated for table in tables] == [False, False, False, True]
    assert data.pairs["Kr"].source == "hard spheres"


def test_stored_collisions_give_the_viscosity_of_their_hard_spheres(run):
    line = "compose Kr --T 1000 --p 0.01 --transport --species-dir"
    (row,) = run(line, str(STORED / "collisions")).rows
    mass = float(row["M_g_mol"]) / 1000 / constants.N_A
    mu = 5 / 16 * np.sqrt(np.pi * mass * constants.k * 1000) / (np.pi * 10e-20)
    assert float(row["mu_Pa_s"]) == pytest.approx(mu, rel=1e-4)


OPTIONS = "--stations 1.6,1.2,0.8,0.4 --sigma-T1 0.5"
FIRST = ["reduced.csv", "reduced-comma.csv", "reduced.xlsx"]
REMEMBERING = ["read-from.csv", "read-from-extras.csv", "read-from.xlsx"]
REMEMBERING += ["listed.csv", "listed.xlsx"]
LOGS = [*((name, OPTIONS) for name in FIRST), *((name, "") for name in REMEMBERING)]


@pytest.mark.parametrize(("name", "options"), LOGS)
def test_a_reduced_log_keeps_every_cell_and_no_old_result(run, name, options):
    """The stored results are of the ideal gas. Their error bars may lack the rounding."""
    again = run(f"shots --gas frozen --ideal {options}", str(STORED / name))
    stored = list(csv.DictReader((STORED / "reduced.csv").read_text().splitlines()))
    assert again.exit_code == 0
    for old, new in zip(stored, again.rows, strict=True):
        for column, cell in old.items():
            if "sigma" in column:
                assert float(new[column]) >= float(cell or 0) * (1 - 1e-5)
            elif cell != new[column]:
                assert float(new[column]) == pytest.approx(float(cell), rel=1e-5), (
                    column
                )
    direct = run(f"shots --gas frozen --ideal {OPTIONS}", str(STORED / "log.csv"))
    assert list(again.rows[0]) == list(direct.rows[0])


@pytest.mark.parametrize(("name", "options"), LOGS)
def test_by_default_a_reduced_log_gives_what_its_source_does(run, name, options):
    again = run(f"shots --gas frozen {options}", str(STORED / name))
    direct = run(f"shots --gas frozen {OPTIONS}", str(STORED / "log.csv"))
    assert again.exit_code == 0
    for expected, row in zip(direct.rows, again.rows, strict=True):
        assert list(row) == list(expected)
        for column, cell in expected.items():
            if cell != row[column]:  # such as a number with a decimal comma
                assert float(row[column]) == close(float(cell)), column


@pytest.mark.parametrize("name", ["mixed.csv", "incident.csv"])
@pytest.mark.parametrize("options", ["", "--no-reflected", "--gas frozen"])
def test_a_log_of_mixed_models_gives_what_its_source_does(run, name, options):
    again = run(f"shots {options}", str(STORED / name))
    direct = run(f"shots {options} {OPTIONS}", str(STORED / "log.csv"))
    assert (again.exit_code, again.stdout) == (0, direct.stdout)


@pytest.mark.parametrize("name", ["clashing-read-from.csv", "clashing-listed.csv"])
def test_a_reduced_log_keeps_the_columns_that_are_named_like_results(run, name):
    again = run("shots --gas frozen", str(STORED / name))
    line = "shots --gas frozen --T1 295 --column"
    direct = run(line, "p1=Fill (kPa)", str(STORED / "clashing-log.csv"))
    assert again.stdout == direct.stdout
    own = [again.rows[0][column] for column in ("gas_log", "T5_K_log", "x5_OH")]
    assert own == ["Ar", "1500", "3e-6"]


@pytest.mark.parametrize(
    ("text", "feed"),
    [
        (
            'species = ["NI", "SI", "Ar"]\n[composition]\nNI = 1\nSI = 1',
            {"Ni": 0.5, "Si": 0.5},
        ),
        ("[composition]\nNo = 1", {"NO": 1}),
        ('composition = "H2, 0.25 O2"', {"H2": 0.75, "O2": 0.25}),
        ('composition = "Ar + 0.25 O2"', {"Ar": 0.8, "O2": 0.2}),
    ],
)
def test_a_mixture_file_keeps_its_reading_of_a_text_that_has_two(tmp_path, text, feed):
    (path := tmp_path / "gas.toml").write_text(text)
    with pytest.warns(ShockeqWarning, match="In a file it is read as"):
        assert load_mixture(path).composition == pytest.approx(feed)
