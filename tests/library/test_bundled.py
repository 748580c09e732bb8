from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest
from scipy import constants as codata

import shockeq
from shockeq.core import constants
from shockeq.library.bundled import INDEX, bundled_entries, bundled_folder
from shockeq.library.catalogue import open_catalogue
from shockeq.library.elements import elements
from shockeq.library.names import atom_name
from shockeq.library.records import Atom
from shockeq.thermo.best import covered_range
from shockeq.thermo.checks import doubts
from shockeq.thermo.standard_state import StandardState
from tests.gases import IDEAL
from tools.index import index_text
from tools.sources import kept


@pytest.fixture(scope="module")
def library():
    catalogue = open_catalogue()
    return {name: catalogue.load(name) for name in catalogue.entries}


def test_every_file_is_indexed_under_its_own_name(library):
    assert len(library) == len(list(bundled_folder().rglob("*.toml")))
    assert all(species.name == name for name, species in library.items())


def test_the_index_is_up_to_date():
    assert (bundled_folder() / INDEX).read_text("utf-8") == index_text()


def test_no_two_paths_collide_on_a_case_blind_disk():
    paths = [str(path).casefold() for path in bundled_folder().rglob("*.toml")]
    assert len(set(paths)) == len(paths)


def test_every_file_is_credited_and_sound(library):
    catalogue = open_catalogue()
    for species in library.values():
        assert species.formation.source, species
        parts = () if species.own_temperature else (species.structure, species.curve)
        assert all(part.source for part in parts if part), species
        assert list(doubts(species, catalogue)) == [], species


def test_each_element_has_every_ion_that_steps_below_400_eV_reach(library):
    symbols = frozenset().union(*(one.elements for one in library.values()))
    assert len(symbols) == 55
    for symbol in symbols - {"Ta"}:  # NIST has no ground level for Ta+7
        charge = 0
        while step := library[atom_name(symbol, charge)].structure.ionization_energy:
            if round(step / codata.eV, 3) >= 400:
                break
            charge += 1
        assert atom_name(symbol, charge + 1) not in library


def test_an_ion_with_only_its_ground_level_is_marked_poor(library):
    for species in library.values():
        atom = species.best_data
        if isinstance(atom, Atom) and atom.ionization_energy:
            assert bool(species.poor) == (len(atom.energies) == 1), species


def test_no_gas_came_in_again_under_nasa_glenns_name():
    gases = [one for one in bundled_entries().values() if not one.condensed]
    first = {
        (one.symbols, one.counts, one.charge) for one in gases if one.name in kept()
    }
    later = (one for one in gases if one.name not in kept())
    assert {
        one.name for one in later if (one.symbols, one.counts, one.charge) in first
    } == {
        *("CNN", "C2H2-vinylidene", "C3H6-cyclo", "C4H10-isobutane"),
        *("C5H12-i-pentane", "CH3C(CH3)2CH3", "C7H16-2-methylh"),
        *("C6H14-2-methylpentane", "C6H14-3-methylpentane"),
        *("C6H14-neohexane", "C6H14-diisopropyl"),
    }


def test_each_phase_starts_where_the_one_below_ends(library):
    substances = defaultdict(list)
    for one in library.values():
        if one.condensed and not one.feed_only:
            substances[frozenset(one.composition)].append(one)
    apart = set()
    for phases in substances.values():
        for below, above in pairwise(sorted(phases, key=covered_range)):
            T = covered_range(below)[1]
            g = -StandardState([below, above], "best")(np.array([T])).ln_q
            assert abs(g[1] - g[0]) < (0.02 if above.poor else 0.002), above
            if T != covered_range(above)[0]:
                apart.add(above.name)
    assert apart == {"LiNO3(L)", "Mg(OH)2(L)", "Mg2SiO4(L)", "SiC(L)", "SrCl2(b)"}


def test_constants_are_codata():
    assert constants.GAS_CONSTANT == pytest.approx(codata.R, rel=1e-10)
    assert constants.ELECTRON_MOLAR_MASS == pytest.approx(
        codata.m_e * codata.N_A, rel=1e-8
    )
    assert constants.RYDBERG == pytest.approx(
        codata.Rydberg * codata.h * codata.c, rel=1e-10, abs=0
    )


@pytest.mark.parametrize(
    "name", ["H2", "D2", "N2", "O2", "F2", "Cl2", "He", "Ar", "Xe", "Rn"]
)
def test_the_elements_have_no_enthalpy_at_298_K(name):
    state = shockeq.equilibrate(
        shockeq.Mixture({name: 1}, species=[name]), T=298.15, p=1e5, **IDEAL
    )
    assert state.h * state.M == pytest.approx(0, abs=1e-3)


def test_those_zeros_agree_with_nasa_glenn():
    # H(298.15 K) - H(0) in J/mol: McBride, Zehe and Gordon, NASA TP-2002-211556.
    glenn = {"H": 8468.102, "N": 8670.104, "O": 8680.104, "F": 8825.106, "Cl": 9181.11}
    ours = [2 * elements()[symbol].H298_minus_H0 for symbol in glenn]
    np.testing.assert_allclose(ours, list(glenn.values()), rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "kJ_mol"),
    # ATcT 1.112 at 298.15 K. The files hold its values at 0 K.
    [
        ("C2H2", 228.32),
        ("HCN", 129.291),
        ("CH2O", -109.16),
        ("O", 249.229),
        ("C", 716.873),
    ],
)
def test_heats_of_formation_carry_over_to_298_K(name, kJ_mol):
    state = shockeq.equilibrate(
        shockeq.Mixture({name: 1}, species=[name]), T=298.15, p=1e5, **IDEAL
    )
    assert state.h * state.M / 1000 == pytest.approx(kJ_mol, abs=0.03)
