import numpy as np
import pytest

from shockeq import Mixture, equilibrate, load_mixture, normal_shock
from shockeq.library.catalogue import open_catalogue
from shockeq.library.records import Fit

ATM = 101325.0


@pytest.mark.parametrize(
    "products",
    [{"condensed": False}, {"exclude": ["C(gr)"]}, {"species": ["CO", "CO2"]}],
)
def test_a_phase_that_was_left_out_on_purpose_is_not_flagged(products):
    assert equilibrate(load_mixture("CO"), T=1000, p=ATM).y_condensed > 0.05
    state = equilibrate(load_mixture("CO", **products), T=1000, p=ATM)
    assert (state.y_condensed, state.status) == (0, "ok")


def test_a_fill_is_judged_only_by_what_condenses_as_it_is():
    # Bromine's vapour pressure is about 0.3 atm, and CO would soot only by reacting.
    shock = normal_shock(
        load_mixture("Br2:1,CO:1"), p1=[2e4, 1e5], mach=1.5, gas="frozen"
    )
    assert shock.initial.status.tolist() == ["ok", "condensed:Br2(L)"]


def test_a_phase_is_missing_beyond_its_data():
    # Glenn's tungsten carbide ends at 2500 K, where it is still stable.
    state = equilibrate(load_mixture("W(cr):1,C(gr):2,Ar:1"), T=[2400, 2600], p=ATM)
    assert state.status.tolist() == ["ok", "missing:WC(cr)"]


def test_missing_names_the_large_molecules_that_would_matter():
    T = np.linspace(600, 3000, 13)
    usual = equilibrate(load_mixture("C2H2", condensed=False), T=T, p=ATM)
    every = equilibrate(
        load_mixture("C2H2", species="all", condensed=False), T=T, p=ATM
    )
    benzene = every.x[:, every.species.index("C6H6")]
    assert "C6H6" not in usual.species
    assert usual.flags["missing:C6H6"].tolist() == (benzene > 1e-3).tolist()
    unflagged = np.array(["missing:" not in status for status in usual.status])
    assert unflagged.any()
    assert usual.rho[unflagged] == pytest.approx(every.rho[unflagged], rel=5e-3)
    assert not any("missing:" in status for status in every.status)


def test_no_large_molecule_is_missing_where_graphite_forms():
    T, p = np.linspace(300, 6000, 58), ATM * np.array([[0.01], [1], [100]])
    flags = equilibrate(load_mixture("C2H2"), T=T, p=p).flags
    assert not [flag for flag in flags if flag.startswith("missing")]


def test_a_list_of_products_misses_nothing():
    mixture = load_mixture("C2H2", species=["C2H2", "H2", "C2"])
    assert "missing" not in equilibrate(mixture, T=1000, p=ATM).status


@pytest.mark.parametrize(
    "feed",
    ["C:1,H:2", "S:1,F:6", "W:1,O:3", "P:2,O:5", "Al:1,Cl:3", "H:1,F:1", "Cs:2,I:2"],
)
def test_no_molecule_comes_back_beyond_its_fit(feed):
    mixture = Mixture(feed, species="all")
    state = equilibrate(mixture, T=np.geomspace(12_000, 1e5, 20), p=[[1e3], [1e7]])
    for species, x in zip(
        map(open_catalogue().load, state.species), state.x.T, strict=True
    ):
        if isinstance(species.curve, Fit) and species.atoms > 2:
            assert (np.diff(x, axis=0) <= 0).all(), species


@pytest.mark.parametrize(
    ("line", "flagged"),
    [
        ("Zn:1,Cl2:1 --T 1200", "no-compound:Zn"),
        ("Mn:1,air:9 --T 2500", "no-compound:Mn"),
        ("Mn:1,air:9 --T 8000", ""),
        ("Mn:1,Ar:9 --T 2500", ""),
        ("Fe:1,O2:9 --T 2500 --species Fe,O2,O", ""),
    ],
)
def test_a_metal_whose_compounds_have_no_data(run, line, flagged):
    (row,) = run(f"compose {line} --p 1").rows
    assert "".join(f for f in row["status"].split(";") if "no-compound" in f) == flagged
