"""Every unit and constant, against SciPy's tables."""

import pytest
from scipy import constants as si

from shockeq import InputError
from shockeq.core import constants, units

SIZES = {
    "PRESSURE_UNITS": {
        **{"atm": si.atm, "Pa": 1, "mPa": si.milli, "hPa": si.hecto, "kPa": si.kilo},
        **{"MPa": si.mega, "bar": si.bar, "mbar": si.milli * si.bar, "psi": si.psi},
        **{"torr": si.torr, "mtorr": si.milli * si.torr, "mmHg": si.mmHg},
        **{"GPa": si.giga, "kbar": si.kilo * si.bar, "Mbar": si.mega * si.bar},
        **{"psia": si.psi, "inHg": si.mmHg * si.inch / si.milli},
    },
    "DENSITY_UNITS": {"kg/m3": 1, "g/m3": si.gram, "g/cm3": si.gram / si.centi**3},
    "NUMBER_DENSITY_UNITS": {"m-3": 1, "cm-3": si.centi**-3},
    "ENERGY_UNITS": {"J/kg": 1, "kJ/kg": si.kilo, "MJ/kg": si.mega},
    "ENTROPY_UNITS": {"J/kgK": 1, "kJ/kgK": si.kilo},
    "SPEED_UNITS": {
        **{"m/s": 1, "km/s": si.kilo, "mm/us": si.milli / si.micro},
        **{"cm/s": si.centi, "ft/s": si.foot},
    },
    "LENGTH_UNITS": {
        "m": 1,
        "cm": si.centi,
        "mm": si.milli,
        "in": si.inch,
        "ft": si.foot,
    },
    "WAVELENGTH_UNITS": {
        **{"nm": si.nano, "pm": si.pico, "um": si.micro, "m": 1},
        **dict.fromkeys("A\xc5", si.angstrom),
    },
    "TIME_UNITS": {"s": 1, "ms": si.milli, "us": si.micro, "ns": si.nano},
    "RATE_UNITS": {"%/ms": 0.01 / si.milli, "%/s": 0.01, "%/us": 0.01 / si.micro},
    "ANGLE_UNITS": {"deg": si.degree, "rad": 1},
    "NO_UNITS": {"": 1},
}


def exactly(expected):
    return pytest.approx(expected, rel=1e-14, abs=0)


def test_no_table_of_units_is_left_unchecked():
    tables = {name for name in vars(units) if name.endswith("_UNITS")}
    assert tables == {*SIZES, "TEMPERATURE_UNITS"}


@pytest.mark.parametrize("table", SIZES)
def test_each_unit_has_its_size(table):
    choices = getattr(units, table).choices
    assert {unit.name: unit.scale for unit in choices} == exactly(SIZES[table])
    assert not any(unit.offset for unit in choices)
    assert choices[0].name == next(iter(SIZES[table]))


@pytest.mark.parametrize("unit", units.TEMPERATURE_UNITS.choices, ids=lambda u: u.name)
def test_each_scale_of_temperature(unit):
    for value in (-40, 1000):
        if unit.name == "eV":
            expected = value * si.value("electron volt-kelvin relationship")
        else:
            expected = si.convert_temperature(value, unit.name, "K")
        assert unit.in_si(value) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("table", "spellings", "name"),
    [
        ("PRESSURE_UNITS", "mbar|mBar", "mbar"),
        ("PRESSURE_UNITS", "Mbar|MBar", "Mbar"),
        ("PRESSURE_UNITS", "mtorr|mTorr|MTORR", "mtorr"),
        ("PRESSURE_UNITS", "inHg|in Hg|in. Hg|INHG", "inHg"),
        ("SPEED_UNITS", "m/s|m s-1|m.s^-1|m\xb7s\u207b\xb9|M/S|M/SEC|m/sec", "m/s"),
        ("TIME_UNITS", "us|\xb5s|usec|micros|microseconds", "us"),
        ("TEMPERATURE_UNITS", "C|\xb0C|degC|Celsius|degrees Celsius", "C"),
        ("NUMBER_DENSITY_UNITS", "cm-3|cm^-3|/cm3|1/cm\xb3", "cm-3"),
        ("PRESSURE_UNITS", "kilopascal|Kilopascals|kilo-pascal", "kPa"),
        ("PRESSURE_UNITS", "megapascal|MEGAPASCALS", "MPa"),
        ("PRESSURE_UNITS", "millibar|Millibars", "mbar"),
        ("PRESSURE_UNITS", "atmosphere|atmospheres", "atm"),
        ("PRESSURE_UNITS", "millimetres of mercury|millimeter Hg", "mmHg"),
        (
            "SPEED_UNITS",
            "metres per second|METERS PER SECOND|meter/second|meter_per_second",
            "m/s",
        ),
        ("SPEED_UNITS", "millimeters per microsecond", "mm/us"),
        ("SPEED_UNITS", "feet per second", "ft/s"),
        ("LENGTH_UNITS", "inch|inches", "in"),
        ("TEMPERATURE_UNITS", "kelvin|Kelvins|degK|degrees Kelvin", "K"),
        ("TEMPERATURE_UNITS", "electronvolt|electron volts", "eV"),
        ("DENSITY_UNITS", "kilograms per cubic metre", "kg/m3"),
        ("NUMBER_DENSITY_UNITS", "per cubic centimeter", "cm-3"),
        (
            "ENTROPY_UNITS",
            "joules per kilogram kelvin|J/(kg K)|J/kg/K|J kg-1 K-1",
            "J/kgK",
        ),
    ],
)
def test_spellings(table, spellings, name):
    assert {getattr(units, table).find(one).name for one in spellings.split("|")} == {
        name
    }


@pytest.mark.parametrize("table", SIZES)
def test_milli_is_never_taken_for_mega_nor_mega_for_milli(table):
    table = getattr(units, table)
    for unit in (one for one in table.choices if one.name[:1] in "mM" and one.name[1:]):
        other = unit.name[0].swapcase() + unit.name[1:]
        if other in [one.name for one in table.choices]:
            assert table.find(other).name == other
        elif other not in (other.upper(), other.lower()):
            with pytest.raises(InputError, match="not a unit"):
                table.find(other)


@pytest.mark.parametrize(
    ("text", "words"), [("MBAR", "ambiguous"), ("psig", "gauge"), ("bar(g)", "gauge")]
)
def test_a_pressure_that_could_mislead_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        units.PRESSURE_UNITS.find(text)


def test_the_constants():
    expected = {
        "AVOGADRO": si.N_A,
        "BOLTZMANN": si.k,
        "ELEMENTARY_CHARGE": si.e,
        "LIGHT_SPEED": si.c,
        "PLANCK": si.h,
        "PERMITTIVITY": si.epsilon_0,
        "ELECTRON_MOLAR_MASS": si.m_e * si.N_A,
        "GAS_CONSTANT": si.R,
        "WAVENUMBER": si.h * si.c / si.centi,
        "COULOMB": si.e**2 / (4 * si.pi * si.epsilon_0),
        "RYDBERG": si.value("Rydberg constant times hc in J"),
        "ATMOSPHERE": si.atm,
        "STANDARD_PRESSURE": si.bar,
        "REFERENCE_TEMPERATURE": si.zero_Celsius + 25,
    }
    # An older SciPy has CODATA 2018.
    assert {name: getattr(constants, name) for name in expected} == pytest.approx(
        expected, rel=3e-9, abs=0
    )
