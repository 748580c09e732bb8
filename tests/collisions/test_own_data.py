"""The user's collision data: typed, and imported from a mechanism."""

from pathlib import Path

import cantera
import numpy as np
import pytest
from pytest import approx

import shockeq
from shockeq.collisions.catalogue import SPECIES_FOLDER, bundled_collisions
from shockeq.collisions.integrals import NODES, integrals_with
from shockeq.core.constants import AVOGADRO, BOLTZMANN
from shockeq.library.catalogue import open_catalogue
from shockeq.library.elements import elements
from tests.gases import IDEAL

SPHERES = """[[transport.pairs]]
with = "{}"
T = [100, 100000]
Q11 = [{Q}, {Q}]
Q22 = [{Q}, {Q}]
"""
POTENTIAL = "[transport.lennard_jones]\ndiameter = 4.0\nwell_depth = 200\n"
TRAN_DAT = """! name, geometry, well, diameter, dipole, polarizability, relaxation
AR       0   140.0   3.30   0.0    0.0    0.0
H2O      2   600.0   2.60   1.85   0.0    4.0 ! polar
nc7h16   2   460.    6.25   0      1.3D+1 1
AR       0   999.0   9.99   0.0    0.0    0.0
C4H7OOH  2   400.0   5.00   0.0    0.0    1.0
E        0   850.    425.   0.0    0.0    1.0
END
H   HE   -9.0  2.1  -0.07  0.005
ENDDIFF
"""


def write(name, sections, folder="mine", file=None):
    Path(folder).mkdir(exist_ok=True)
    path = Path(folder, f"{file or name}.toml")
    path.write_text(f'format = 1\nname = "{name}"\n{sections}')


def of(feed, T, folders="mine"):
    mixture = shockeq.Mixture(feed, species_dirs=folders)
    return shockeq.transport(shockeq.flame(mixture, T1=T, p1=1e3).initial)


def test_hard_spheres_have_their_closed_form():
    write("Kr", SPHERES.format("Kr", Q=10))
    T, mass = np.array([123.0, 4567.0]), elements()["Kr"].molar_mass / AVOGADRO
    mu = 5 / 16 * np.sqrt(np.pi * mass * BOLTZMANN * T) / (np.pi * 10e-20)
    found = of("Kr", T)
    assert found.mu == approx(mu, rel=1e-6)
    assert found.k_frozen == approx(15 / 4 * BOLTZMANN / mass * mu, rel=1e-6)


def test_data_of_ones_own_take_the_flag_away():
    assert "estimated-transport:SiO" in of("SiO", 2500.0, ()).flags
    write("SiO", POTENTIAL + "[transport.internal]\nT = [300, 3000]\nfactor = [1, 1]")
    assert "estimated-transport:SiO" not in of("SiO", 2500.0).flags
    assert "estimated-transport:SiO" in of("SiO", 6000.0).flags  # its wall is too hard


def test_a_pair_may_be_in_the_file_of_either_and_the_first_folder_counts():
    write("Ar", SPHERES.format("helium", Q=30), "first")
    write("He", SPHERES.format("AR", Q=30), "same")
    write("He", "inherit = true\n" + SPHERES.format("Ar", Q=5), "second")
    first, same, both, second = (
        of("Ar:1,He:1", 500.0, folders).mu
        for folders in ("first", "same", ["first", "second"], "second")
    )
    assert first == same == both < 0.7 * second


def test_a_species_that_is_overridden_keeps_its_collisions():
    write("N2", 'inherit = true\ndescription = "mine"')
    assert of("N2", 500.0).mu == of("N2", 500.0, ()).mu


@pytest.mark.parametrize("power", [0, -0.5])
def test_electrons_in_a_gas_of_constant_cross_section_or_rate(power):
    """Lorentz's gas has the first approximation times 32 / 9 pi, or else times 1."""
    Q = [100 * (T / 2000) ** power for T in (1000, 4000)]
    write("Cs", f"[transport.electron]\nT = [1000, 4000]\nQ11 = {Q}")
    mixture = shockeq.Mixture("Cs", species=["Cs", "Cs+", "e-"], species_dirs="mine")
    state = shockeq.equilibrate(mixture, T=1000.0 + 100, p=1e5, **IDEAL)
    kT, Q11 = BOLTZMANN * state.T, np.pi * 100e-20 * (state.T / 2000) ** power
    nD = 3 / 16 * np.sqrt(2 * np.pi * kT / 9.1093837e-31) / Q11
    first = state.x[state.species.index("e-")] * 1.60217663e-19**2 / kT * nD
    factor = 1 if power else 32 / (9 * np.pi)
    assert shockeq.transport(state).sigma == approx(first * factor, rel=0.03)


@pytest.mark.parametrize(
    ("name", "sections", "message"),
    [
        ("N2", POTENTIAL.replace("4.0", "4e-10"), "from 1 to 50 angstroms"),
        ("N2", POTENTIAL.replace("diameter", "diamter"), "Did you mean diameter"),
        ("N2+", POTENTIAL, "is for a neutral"),
        ("Zz2", POTENTIAL, "name: unknown species"),
        ("N2", SPHERES.format("C(gr)", Q=9), "not a gas"),
        ("N2", SPHERES.format("e-", Q=9), "transport.electron"),
        ("N+", SPHERES.format("O+", Q=9), "Coulomb"),
        ("N2", SPHERES.format("O2", Q=1e-19), "square angstroms"),
        ("N2", SPHERES.format("O2", Q=9) * 2, "O2 is given twice"),
        ("N2", SPHERES.format("O2", Q=9).replace("100,", "2e5,"), "rising"),
        ("N2", SPHERES.format("O2", Q=9).replace("Q22 = [9, 9]", ""), "Q22: missing"),
        ("N2", SPHERES.format("O2", Q=9) + "Bstar = [1.1]", "expected 2 numbers"),
        (
            "K",
            "[transport.electron]\nT = [1, 2]\n"
            + "".join(
                f"Q1{s} = [{Q}, {Q}]\n" for s, Q in enumerate((1, 9, 1, 1, 1), 1)
            ),
            "no cross section",
        ),
    ],
)
def test_faults_are_named(run, name, sections, message):
    write(name, sections)
    with pytest.raises(shockeq.InputError, match=message):
        shockeq.Mixture("Ar", species_dirs="mine")
    checked = run("species check mine")
    assert (checked.exit_code, "1 unusable" in checked.stdout) == (2, True)


def test_two_files_may_not_give_one_pair():
    write("Ar", SPHERES.format("He", Q=9))
    write("He", SPHERES.format("Ar", Q=8))
    with pytest.raises(shockeq.InputError, match="both give Ar with He"):
        shockeq.Mixture("Ar", species_dirs="mine")


def test_a_mechanisms_potentials_give_canteras_values(run):
    gas = cantera.Solution("gri30.yaml")
    line = "species import --to mine --species N2,H2O,H2,CO2"
    assert (
        run(line, str(Path(cantera.__file__).parent / "data/gri30.yaml")).exit_code == 0
    )
    catalogue = open_catalogue("mine")
    node = int(np.searchsorted(NODES, 500))
    gas.TP = (T := NODES[node]), 1e3
    for a, b, within in [
        ("N2", "H2O", 0.005),
        ("H2", "CO2", 0.005),
        ("H2O", "H2O", 0.05),
    ]:
        pair = catalogue.load(a), catalogue.load(b)
        Q11 = integrals_with(catalogue.collisions).pair(*pair)[0, node] * np.pi * 1e-20
        speed = (
            2 * np.pi * BOLTZMANN * T * AVOGADRO * sum(1 / s.molar_mass for s in pair)
        )
        D = gas.binary_diff_coeffs[gas.species_index(a), gas.species_index(b)]
        assert 3 / 16 * np.sqrt(speed) / Q11 * BOLTZMANN * T / 1e3 == approx(
            D, rel=within
        )
        mu = gas.species_viscosities[gas.species_index(a)]
        assert of(a, T).mu == approx(mu, rel=within)


@pytest.mark.parametrize("head", ["", "SPECIES AR H2O END\nTRANSPORT\n"])
def test_a_chemkin_transport_file(run, head):
    Path("tran.dat").write_text(head + TRAN_DAT)
    result = run("species import tran.dat --to mine")
    assert result.exit_code == 0
    assert "3 species imported" in result.stdout and "C4H7OOH" in result.stderr
    found = {one.name: one for one in open_catalogue("mine").collisions}
    assert found["Ar"].potential[:3] == (3.3, 140, 0)
    assert found["H2O"].potential[:3] == (2.6, 600, 1.85)
    assert (found["H2O"].polarizability, found["n-C7H16"].polarizability.value) == (
        None,
        13,
    )
    assert "3.3 angstrom, 140 K" in run("species show Ar --species-dir mine").stdout
    assert run("species check mine").exit_code == 0

    Path("tran.dat").write_text(TRAN_DAT.replace("3.30", "3.40"))
    assert "--overwrite" in run("species import tran.dat --to mine").stderr
    run("species import tran.dat --to mine --overwrite --species AR")
    assert open_catalogue("mine").collisions[0].potential.diameter == 3.4
    assert len(list(Path("mine").iterdir())) == 3


def test_a_faulty_line_spoils_nothing_else(run, examples):
    lines = TRAN_DAT.replace("1.85   0.0", "1.85").replace("460.", "-460")
    Path("tran.dat").write_text(lines)
    result = run("species import tran.dat --to mine")
    assert (result.exit_code, "1 species imported" in result.stdout) == (1, True)
    assert "five numbers" in result.stderr and "well_depth" in result.stderr

    thermo = Path("examples/argon-therm.dat").read_text()
    for folder, diameter in (("good", "3.30"), ("bad", "3e-10")):
        Path("chem.inp").write_text(
            f"{thermo}\nTRANSPORT\nar 0 140 {diameter} 0 0 0\nEND\n"
        )
        result = run(f"species import chem.inp --to {folder}")
        assert result.exit_code == 0
        assert len(open_catalogue(folder).collisions) == (folder == "good")
    assert "without its transport data" in result.stderr


def test_each_bundled_table_has_its_source():
    for path in SPECIES_FOLDER.glob("*.toml"):
        file = bundled_collisions(path.stem)
        parts = [
            file.polarizability,
            file.internal,
            file.electron,
            *file.pairs.values(),
        ]
        assert file.name == path.stem
        assert all(part.source for part in parts if part)


def test_each_element_has_an_estimate():
    data, catalogue = integrals_with(()).data, open_catalogue()
    for symbol in elements().keys() & catalogue.entries.keys():
        assert min(data.polarizability(catalogue.load(symbol))) > 0
