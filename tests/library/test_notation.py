"""One grammar for mixtures: on the command line, in TOML, in a log's cell and in Python."""

import math
import random
from pathlib import Path

import pytest

from shockeq import InputError, Mixture, ShockeqWarning, load_mixture

DILUTE = {"H2": 0.04, "O2": 0.02, "Ar": 0.94}
AIR = load_mixture("air").composition


def with_air(share, **others):
    return {
        name: others.get(name, 0) + share * AIR.get(name, 0) for name in others | AIR
    }


@pytest.mark.parametrize(
    "text",
    [
        *(
            "H2:4%,O2:2%,Ar:94%",
            "H2:4%,O2:2%,Ar",
            "H2:4%,O2:2%,Ar:bal",
            "Ar,H2:4%,O2:2%",
        ),
        *("H2:0.04,O2:0.02,Ar:balance", "H2:40000ppm O2:2e7ppb Ar", "H2:4%,O2:2,Ar:94"),
        *(
            "4% H2 / 2% O2 / Ar",
            "4% H2, 2% O2 in Ar",
            "4%H2+2%O2+94%Ar",
            "4%H2/2%O2/Ar",
        ),
        *("4 % H2 and 2 % O2, balance Ar", "4% H2 2% O2 Ar", "4% H2 2% O2 bal. Ar"),
        *(
            "H2 4%; O2 2%; Ar (balance)",
            "H2 (4%), O2 (2%), Ar (94%)",
            "H2 4 O2 2 Ar 94",
        ),
        *(
            "H2=0.04, O2=0.02, Ar=0.94",
            "4 vol% H2, 2 mol % O2, rest Ar",
            "H2:4%/O2:2%/Ar",
        ),
        *(
            "H2/O2/Ar = 4/2/94",
            "H2:O2:Ar=2:1:47",
            "H2/O2/Ar (4/2/94 %)",
            "4/2/94 H2/O2/Ar",
        ),
        *("2H2+O2+47Ar", "H2 + 0.5 O2 + 23.5 Ar", "2 (H2 + 0.5 O2) + 47 Ar"),
        *(
            "6% (2H2 + O2) in Ar",
            "Ar + 4% H2 + 2% O2",
            "4% hydrogen, 2% Oxygen IN argon",
        ),
        *("4% H\u2082 / 2% O\u2082 / AR", "H2:4, O2:2, Ar:94,", "Ar bal H2 4% O2 2%"),
    ],
)
def test_the_forms_of_one_mixture(text):
    assert load_mixture(text).composition == pytest.approx(DILUTE, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("H2:0.296,air:0.704", with_air(0.704, H2=0.296)),
        ("CH4:500ppm,air", with_air(0.9995, CH4=5e-4)),
        ("10% O2 in dry air", with_air(0.9, O2=0.1)),
        ("CH4 + 9 air", with_air(0.9, CH4=0.1)),
        ("10% CH4 in 20% O2/N2", {"CH4": 0.1, "O2": 0.18, "N2": 0.72}),
        ("CH4 + 2(O2 + 3.5 N2)", {"CH4": 0.1, "O2": 0.2, "N2": 0.7}),
        ("1% carbon dioxide in Ar", {"CO2": 0.01, "Ar": 0.99}),
        ("Ar III:1,e-:2", {"Ar+2": 1 / 3, "e-": 2 / 3}),
        ("CO, H2, 2 O2", {"CO": 0.25, "H2": 0.25, "O2": 0.5}),
        ("0.21 O2, N2", {"O2": 0.21, "N2": 0.79}),
        ("CO + \xbd O2 + 7/2 N2", {"CO": 0.2, "O2": 0.1, "N2": 0.7}),
        ("C4H6 1, Ar 99", {"C4H6-butadiene": 0.01, "Ar": 0.99}),
        ("O2:9,1,3-butadiene:1", {"O2": 0.9, "C4H6-butadiene": 0.1}),
        ("FeII:1,e-:1", {"Fe+": 0.5, "e-": 0.5}),
        ("NC7H16:1,IC8H18:1", {"n-C7H16": 0.5, "i-C8H18": 0.5}),
    ],
)
def test_components_and_names(text, expected):
    assert load_mixture(text).composition == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("H2:4,O2:2,Ar", "Write percentages as 4%"),
        ("CH4:1,air", "nothing for the rest"),
        ("H2:60%,O2:50%,Ar", "add up to 110 %"),
        ("H2:100%,O2:1", "nothing for the other"),
        ("H2/O2/Ar", "only one gas can be the rest"),
        ("H2+O2", "only one gas can be the rest"),
        ("5% H2/O2 in Ar", "needs its share"),
        ("H2 in Ar", "needs its share"),
        ("Ar 4% H2", "which amount belongs"),
        ("H2/Ar 4%", "which gas has that amount"),
        ("0.04 H2 + 0.02 O2 + Ar", "one part, or the rest"),
        ("Ar + 0.04 H2", "one part, or the rest"),
        ("H2, 0.5 O2", "one part, or the rest"),
        ("4 H2, 2 O2, Ar", "one part, or the rest"),
        ("4,5% H2 in Ar", "decimal points"),
        ("H2:0,04;Ar:0,96", "decimal points"),
        ("4 wt% H2, 2% O2 in Ar", "only some of the amounts are by mass"),
        ("H2:2,O2:1,Ar:90wt%", "only some of the amounts are by mass"),
        ("40 vol% C2H5OH(L) in H2O(L)", "only gases can be given by volume"),
        ("(" * 30 + "H2:1" + ")" * 30, "deeper than the limit of 4"),
        ("H2/O2/Ar = 4/96", "3 gases, and 2 amounts"),
        ("H2:2,02:1", "decimal points"),
        ("H2:-4%,Ar", "amount of H2"),
        ("4% H2 (Ar", "not closed"),
        ("fuel.toml:1,air:9", "fuel.toml: no such file"),
        ("4% H2 in argo", "unknown species 'argo'"),
    ],
)
def test_what_has_two_readings_or_none_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        load_mixture(text)


def test_shares_that_miss_the_whole_get_a_note():
    assert load_mixture("H2:4%,O2:2%,Ar:93.2%").composition["H2"] == pytest.approx(
        4 / 99.2
    )
    with pytest.warns(ShockeqWarning, match="add up to 6 %"):
        assert load_mixture("H2:4%,O2:2%").composition["H2"] == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    "text",
    [
        '[composition]\nH2 = "4%"\nO2 = "20000 ppm"\nAr = "balance"',
        'composition = "4% H2, 2% O2 in Ar"',
        '[composition]\nfuel.toml = "6 %"\nargon = "bal"',
        '[composition]\n"fuel.toml" = 3\nAr = 47',
    ],
)
def test_the_same_in_a_file_that_finds_others_beside_it(text):
    Path("lab").mkdir()
    Path("lab/fuel.toml").write_text('composition = "2 H2 + O2"')
    Path("lab/gas.toml").write_text(text)
    assert load_mixture("lab/gas.toml").composition == pytest.approx(DILUTE)
    assert load_mixture("6% lab/fuel.toml / Ar").composition == pytest.approx(DILUTE)


def test_the_same_in_python():
    for composition in (
        "4% H2, 2% O2 in Ar",
        {"H2": "4%", "O2": 0.02, "Ar": "balance"},
    ):
        assert Mixture(composition).composition == pytest.approx(DILUTE)


def test_shares_and_components_by_mass():
    gas = Mixture({"He": "10%", "air": "balance"}, basis="mass")
    helium, air = 0.1 / 4.002602e-3, 0.9 / load_mixture("air").molar_mass
    assert gas.composition["He"] == pytest.approx(helium / (helium + air))


@pytest.mark.parametrize(
    "text",
    [
        *("He:10wt%,Ar:90wt%", "10 wt.% He in Ar", "He:10 mass%,Ar", "10 wt-% He / Ar"),
        *("10% by weight He in Ar", "10 % (w/w) He in Ar", "He 10%wt, Ar bal"),
        *("He:10%,Ar:90% by mass", "He:1,Ar:9 (by weight)", "10% He in Ar, w/w"),
        *("mass fractions: He 0.1, Ar 0.9", "He/Ar = 10/90 wt%", "He:1e5ppmw,Ar"),
        "10 weight percent helium in argon",
    ],
)
def test_a_line_by_mass(text):
    helium, argon = 10 / 4.002602, 90 / 39.948
    assert load_mixture(text).composition["He"] == pytest.approx(
        helium / (helium + argon), rel=1e-4
    )


def test_an_amount_that_names_its_basis_keeps_it():
    assert Mixture({"He": "10 mol%", "Ar": "bal"}, basis="mass").composition == (
        pytest.approx({"He": 0.1, "Ar": 0.9})
    )
    with pytest.raises(InputError, match="only some of the amounts"):
        Mixture({"He": "10 mol%", "N2": "5%", "Ar": "bal"}, basis="mass")
    gas = load_mixture("10wt% He in 21% O2 / N2").composition
    assert gas["O2"] / gas["N2"] == pytest.approx(21 / 79)


def test_an_unquoted_share_is_explained():
    Path("gas.toml").write_text("[composition]\nH2 = 4%")
    with pytest.raises(InputError, match='H2 = "4%"'):
        load_mixture("gas.toml")


def chain(count, last):
    """Each file names the next in ten spellings, which must not be read 10^n times."""
    for n in range(count):
        names = [f"{'./' * k}{n + 1}.toml" for k in range(10)]
        Path(f"{n}.toml").write_text(
            "[composition]\n" + "".join(f'"{k}" = 1\n' for k in names)
        )
    Path(f"{count}.toml").write_text(f'composition = "{last}"')


def test_files_nest_to_a_limit_and_never_in_a_loop():
    chain(9, "Ar")
    assert load_mixture("0.toml").composition == {"Ar": 1}
    chain(40, "Ar")
    with pytest.raises(InputError, match="deeper than the limit of 10"):
        load_mixture("0.toml")
    chain(2, "1.toml:1,Ar:1")
    with pytest.raises(
        InputError, match=r"loop: 1.toml, which names 2.toml, which names 1"
    ):
        load_mixture("0.toml")


NAMES = "H2 O2 N2 Ar He CO2 CH4 n-C7H16 C2H5OH H2O N2O NO".split()


def printed(feed, chance):
    """Return a feed in one of the accepted forms."""
    items, join = list(feed.items()), chance.choice([",", ", ", "; ", " / ", " "]).join
    sign, whole = chance.choice([("%", 100), (" %", 100), ("ppm", 1e6), (" ppb", 1e9)])
    shares = [(name, f"{x * whole!r}{sign}") for name, x in items]
    last, scale = items[-1][0], chance.choice([1, 100, 7.3])
    parts = [(name, repr(x * scale)) for name, x in items]
    rest = chance.choice([last, f"{last}:bal", f"balance {last}", f"{last} (balance)"])
    return chance.choice(
        [
            join(f"{name}:{n}" for name, n in chance.choice([parts, shares])),
            join(f"{name} {n}" for name, n in chance.choice([parts, shares])),
            join(f"{n} {name}" for name, n in shares),
            " + ".join(f"{n} {name}" for name, n in parts),
            join(f"{name}:{n}" for name, n in shares[:-1]) + f", {rest}",
            join(f"{n} {name}" for name, n in shares[:-1]) + f" in {last}",
            "/".join(feed) + " = " + chance.choice("/:").join(n for _, n in parts),
        ]
    )


def random_feed(chance):
    amounts = {
        name: 10 ** chance.uniform(-4, 0)
        for name in chance.sample(NAMES, chance.randint(2, 5))
    }
    return {name: n / sum(amounts.values()) for name, n in amounts.items()}


@pytest.mark.parametrize("seed", range(4))
def test_a_mixture_in_any_form_reads_back_the_same(seed):
    chance = random.Random(seed)
    for _ in range(60):
        feed = random_feed(chance)
        text = printed(feed, chance)
        assert Mixture(text, species=feed).composition == pytest.approx(
            feed, rel=1e-9
        ), text


@pytest.mark.filterwarnings("ignore::shockeq.ShockeqWarning")
@pytest.mark.parametrize("seed", range(4))
def test_damaged_text_gives_a_mixture_or_a_clear_error(seed):
    chance, outcomes = random.Random(seed), set()
    junk = [
        *",;:/+=()% .-\\\0\n\u2082e",
        "",
        " in ",
        "bal",
        "air",
        "nan",
        "1e999",
        ".toml",
    ]
    for _ in range(150):
        text = printed(random_feed(chance), chance)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = (
                text[:at] + chance.choice(junk) + text[at + chance.choice([0, 1, 9]) :]
            )
        try:
            fractions = load_mixture(text, ions=False).composition.values()
        except InputError as error:
            assert 15 < len(str(error)) < 400, text
            outcomes.add("refused")
        else:
            assert math.fsum(fractions) == pytest.approx(1) and min(fractions) > 0
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
