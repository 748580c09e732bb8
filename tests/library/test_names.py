import pytest

from shockeq import InputError, equilibrate, load_mixture, populations
from shockeq.library.catalogue import open_catalogue
from shockeq.library.elements import elements, is_common
from shockeq.library.mixtures.feed import Components
from shockeq.library.names import formula_of


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Ar++", "Ar+2"),
        ("Ar III", "Ar+2"),
        ("AR III", "Ar+2"),
        ("cs i", "Cs"),
        ("Fe XIV", "Fe+13"),
        ("Ar+1", "Ar+"),
        ("O-1", "O-"),
        ("AR", "Ar"),
        ("co2", "CO2"),
        ("E-", "e-"),
        ("CS", "CS"),
        ("Cs", "Cs"),
        (" NO+ ", "NO+"),
        ("N2+", "N2+"),
        *[(text, "n-C7H16") for text in ("NC7H16", "nC7H16", "n-Heptane", "heptane")],
        *[(text, "i-C8H18") for text in ("IC8H18", "isooctane", "iso-octane")],
        ("Argon", "Ar"),
        ("hydrogen", "H2"),
        ("sulphur hexafluoride", "SF6"),
        ("CO\u2082", "CO2"),
        *[(text, "CO") for text in ("co", "cO", "CO")],
        ("Co", "Co"),
        ("co+", "CO+"),
        ("Co II", "Co+"),
        ("cs2", "CS2"),
        ("Cs2", "Cs2"),
        ("si", "Si"),
        ("FE", "Fe"),
        ("AL2O3(a)", "Al2O3(a)"),
        ("C(GR)", "C(gr)"),
        ("water", "H2O"),
    ],
)
def test_other_spellings(text, name):
    assert open_catalogue().name_of(text) == name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cs", "Write CS or Cs"),
        ("Ar2+", "Did you mean Ar+2?"),
        ("C2H6O", "Did you mean C2H5OH or CH3OCH3?"),
        ("C8H18", "Did you mean i-C8H18 or n-C8H18?"),
        ("HO", "The molecule HO is named OH."),
        ("ON", "Did you mean NO?"),
        ("c2h6o", "Did you mean C2H5OH or CH3OCH3?"),
        ("h3n", "Did you mean NH3?"),
        ("c02", "Did you mean CO2?"),
        ("C02", "Did you mean CO2?"),
        ("e", "Did you mean e-?"),
        ("Hf", "unknown species 'Hf'"),  # hafnium is not hydrogen fluoride
        ("SN", "Write NS or Sn"),
        ("SI", "Write S or Si"),
        ("", "unknown species"),
    ],
)
def test_mistakes_get_a_hint(text, message):
    with pytest.raises(InputError) as error:
        open_catalogue().name_of(text)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "text",
    "C3H7I Ni(CO)4 Hf HOCN c-C7H14 nonanol TiAl H2Se os sb np bio2 os+ sb2".split(),
)
def test_a_hint_never_names_another_substance(text):
    with pytest.raises(InputError, match=r"not bundled.*species import") as error:
        load_mixture(text)
    assert "Did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("text", "element", "molecule"), [("os", "osmium", "SO"), ("sb", "antimony", "BS")]
)
def test_partition_offers_no_molecule_of_an_elements_letters(
    run, text, element, molecule
):
    result = run(f"partition {text} --T 1000")
    assert result.exit_code == 2
    assert element in result.stderr
    assert molecule not in result.stderr


def test_an_element_that_is_not_bundled_is_named_as_such():
    catalogue = open_catalogue()
    # These letters are the names of bundled molecules, such as HF.
    molecules = {"Bi", "Hf", "Nd"}
    for symbol in elements().keys() - catalogue.entries.keys() - molecules:
        name = elements()[symbol].name
        for text in (symbol, symbol.lower(), symbol.upper(), f"{symbol} II", name):
            with pytest.raises(InputError) as error:
                load_mixture(text)
            assert f"The element {symbol}, {name}, is not bundled" in str(error.value)
            assert "Did you mean" not in str(error.value)


def test_each_bundled_alias_leads_to_its_own_species():
    catalogue = open_catalogue()
    for name in catalogue.entries:
        for alias in catalogue.load(name).aliases:
            assert catalogue.name_of(alias) == name
            own = catalogue.entries[name].formula
            # Mechanisms mark an isomer with a first letter, as in IC8H18, or with a place.
            spelt = [formula_of(text) for text in (alias, alias[1:], alias[:-2])]
            assert own in spelt or not spelt[0]


def test_a_common_gas_is_found_in_any_letter_case():
    catalogue = open_catalogue()
    for name, entry in catalogue.entries.items():
        if is_common(catalogue.load(name)) and name.lower() not in ("cs", "cs-", "si"):
            for text in (name, *entry.aliases):
                assert catalogue.names_of([text.lower(), text.upper()]) == [name]


def test_your_own_spellings_come_before_those_of_bundled_species(write_species):
    table = "[table]\nT = [100, 200, 400, 800]\nQ = [1, 2, 4, 8]"
    write_species("NI", "N = 1, I = 1", table)
    write_species("Cs", "Cs = 1", table)
    folder = write_species("NS", "N = 1, S = 1", table, top='aliases = ["SN"]')
    catalogue = open_catalogue(folder)
    assert catalogue.names_of(["ni", "Ni", "SN", "Sn"]) == ["NI", "Ni", "NS", "Sn"]
    with pytest.raises(InputError, match="Write CS or Cs"):
        catalogue.name_of("cs")


@pytest.mark.parametrize(
    ("text", "feed"),
    [
        ("In", {"In": 1}),
        ("In:1,Ar:3", {"In": 0.25, "Ar": 0.75}),
        ("25% In in Ar", {"In": 0.25, "Ar": 0.75}),
        ("25% In(cr) In Ar", {"In(cr)": 0.25, "Ar": 0.75}),
        ("25% H2 In Ar", {"H2": 0.25, "Ar": 0.75}),
        ("C2H2,vinylidene:0.25,Ar:0.75", {"C2H2-vinylidene": 0.25, "Ar": 0.75}),
        ("Fe.947O(cr):1,(WO3)2:3", {"Fe.947O(cr)": 0.25, "(WO3)2": 0.75}),
        ("Cr2O3(I'):1 Fe(CO)5:3", {"Cr2O3(I')": 0.25, "Fe(CO)5": 0.75}),
    ],
)
def test_names_that_look_like_the_signs_of_a_mixture(text, feed):
    assert load_mixture(text).composition == pytest.approx(feed)


def test_every_neutral_species_can_be_typed_in_a_mixture():
    components = Components(open_catalogue())
    for name, entry in components.catalogue.entries.items():
        if entry.charge == "0" and name != "Ar":
            for text in (f"{name}:1,Ar:1", f"50% {name} in Ar"):
                assert [one.name for one in components.feed_of(text)] == [name, "Ar"]


def test_your_own_aliases_come_first_and_bundled_ones_follow_an_override(write_species):
    table = "[table]\nT = [100, 200, 400, 800]\nQ = [1, 2, 4, 8]"
    write_species("CH4", "C = 1, H = 4", table)
    folder = write_species("iso", "C = 4, H = 10", table, top='aliases = ["butane"]')
    catalogue = open_catalogue(folder)
    assert catalogue.names_of(["methane", "Butane"]) == ["CH4", "iso"]


def test_a_species_of_a_result_can_be_named_by_its_alias():
    state = equilibrate(load_mixture("air"), T=4000, p=1e5)
    assert populations(state, "nitric oxide").species == "NO"
