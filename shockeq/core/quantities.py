"""Each quantity, declared once: its units, its range, its help and its column.

The library's checks of its arguments, the commands' options and the headers of the
sheets' columns all come from this table.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shockeq.core import units
from shockeq.core.arrays import Floats, broadcast, greatest, least, real_numbers
from shockeq.core.constants import (
    ELEMENTARY_CHARGE,
    REFERENCE_TEMPERATURE,
    T_COLDEST,
    T_MAX,
    T_MIN,
)
from shockeq.core.errors import InputError
from shockeq.core.units import NO_UNITS, Unit, Units

# Values of `digits` with a style of their own.
FRACTION = 0  # four decimals, or two digits and an exponent
AS_GIVEN = 8  # no trailing zeros, as an input was typed


class Heading(NamedTuple):
    """The unit of a quantity's column, in a file and on a terminal.

    Attributes:
        suffix: the unit in a file, which ends the column's name.
        unit: the unit on a terminal.
        scale: the size of the terminal's unit, in the file's.
        digits: the significant digits on a terminal.
        file_scale: the size of the file's unit, in SI units.
    """

    suffix: str = ""
    unit: str = ""
    scale: float = 1.0
    digits: int = 4
    file_scale: float = 1.0


_NO_UNIT = Heading()


@dataclass(frozen=True, eq=False)
class Quantity:
    """A physical quantity.

    Attributes:
        noun: the name of the quantity in a message.
        unit: its SI unit.
        heading: the unit of its column. A pressure's gives way to --p-unit.
        units: the units in which a value may be typed.
        low: its least value as an input, in SI units.
        high: its greatest value as an input, in SI units.
        help: the text of its option.
        default: the value of its option where that is not given, as it would be typed.
    """

    noun: str
    unit: str = ""
    heading: Heading = _NO_UNIT
    units: Units = NO_UNITS
    low: float = -math.inf
    high: float = math.inf
    help: str = ""
    default: str = ""

    def option(self, help: str, **changes: Any) -> "Quantity":
        """Return the quantity with the help of an option, and any other `changes`."""
        return replace(self, help=help, **changes)

    def headed(self, *heading: Any, **more: Any) -> "Quantity":
        """Return the quantity with another column. The arguments are a Heading's."""
        return replace(self, heading=Heading(*heading, **more))

    def check(self, values: ArrayLike, name: str, typed: Unit | None = None) -> Floats:
        """Return a copy of `values` as floats, or raise an error that names `name`."""
        array = real_numbers(values, self.unit, name)
        if array.size and not self.low <= least(array) <= greatest(array) <= self.high:
            outside = ~((array >= self.low) & (array <= self.high))
            raise InputError(f"{name}: {self.complaint(array[outside][0], typed)}")
        return array

    def complaint(self, value: float, typed: Unit | None = None) -> str:
        """Return a sentence on a value that is out of range, and was `typed` in a unit."""
        if np.isnan(value):
            return "nan is no value. If it is from a result, take the points `solved`."
        # Nobody thinks of a level in joules, or of a wavelength in metres.
        is_foreign = self.unit not in ("Pa", "rad") and self.units.choices[0].scale != 1
        name, scale, _ = typed if typed and is_foreign else Unit(self.unit, 1.0)
        unit, high = f" {name}".rstrip(), self.high / scale
        end = f"to {high:g}{unit}" if high < math.inf else "upwards"
        return (
            f"{value / scale:.10g}{unit} is out of range. "
            f"The {self.noun} must be from {self.low / scale:g} {end}."
        )


TEMPERATURE = Quantity(
    "temperature", "K", Heading("_K", "K"), units.TEMPERATURE_UNITS, T_MIN, T_MAX
)
# These bounds are far outside any real gas. They keep products clear of overflow.
PRESSURE = Quantity(
    "pressure", "Pa", Heading("_Pa", "Pa"), units.PRESSURE_UNITS, 1e-20, 1e14
)
DENSITY = Quantity(
    "density", "kg/m3", Heading("_kg_m3", "kg/m3"), units.DENSITY_UNITS, 1e-25, 1e8
)
ELECTRON_DENSITY = Quantity(
    "electron density",
    "m-3",
    Heading("_m3", "1/m3", digits=3),
    units.NUMBER_DENSITY_UNITS,
    1e-10,
    1e32,
)
ENERGY = Quantity(
    "specific energy",
    "J/kg",
    Heading("_J_kg", "MJ/kg", 1e6),
    units.ENERGY_UNITS,
    -1e15,
    1e15,
)
ENTROPY = Quantity(
    "specific entropy",
    "J/(kg K)",
    Heading("_J_kgK", "kJ/kgK", 1e3),
    units.ENTROPY_UNITS,
    -1e10,
    1e10,
)
SPEED = Quantity("speed", "m/s", Heading("_m_s", "m/s"), units.SPEED_UNITS, 1e-3, 1e7)
LENGTH = Quantity("length", "m", Heading("_m", "m"), units.LENGTH_UNITS, 1e-6, 1e6)
TIME = Quantity("time", "s", Heading("_s", "ms", 1e-3), units.TIME_UNITS)
RATE = Quantity(
    "rate", "1/s", Heading("_pct_ms", "%/ms", file_scale=10.0), units.RATE_UNITS
)
ANGLE = Quantity(
    "half-angle (0.01 to 90 degrees)",
    "rad",
    Heading("_deg", "deg", file_scale=math.radians(1)),
    units.ANGLE_UNITS,
    math.radians(0.01),
    math.pi / 2,
)
LEVEL = Quantity(
    "energy of a level", "J", units=Units.scaled(units.LEVEL_SCALES), low=0.0
)
WAVELENGTH = Quantity(
    "wavelength", "m", units=units.WAVELENGTH_UNITS, low=0.0, high=1e-3
)
MACH = Quantity("Mach number", low=1e-6, high=1e5)
AREA_RATIO = Quantity("area ratio", low=1.0, high=1e6)

# The inputs, in the order in which a grid varies them, the fastest first. Where one
# command gives a name a range, a help or a place of its own, the key is "command.name".
INPUTS = {
    "wedge": ANGLE.option("Angle of a wedge to the stream, degrees."),
    "cone": ANGLE.option("Half-angle of a cone, degrees."),
    "v": SPEED.option("The stream's speed, m/s."),
    "probe.T": TEMPERATURE.option("The stream's temperature, K.", low=T_COLDEST),
    "probe.p": PRESSURE.option("The stream's pressure, atm."),
    "radius": LENGTH.option("Radius of a sphere, for its heat flux, m."),
    "T_wall": TEMPERATURE.option(
        f"Temperature of that sphere, K. Default: {REFERENCE_TEMPERATURE}."
    ),
    # An equilibrium state
    "T": TEMPERATURE.option("Temperature, K."),
    "h": ENERGY.option("Enthalpy, J/kg."),
    "u": ENERGY.option("Internal energy, J/kg."),
    "s": ENTROPY.option("Entropy, J/(kg K)."),
    "rho": DENSITY.option("Density, kg/m3."),
    "ne": ELECTRON_DENSITY.option("Electron density, m-3."),
    "p": PRESSURE.option("Pressure, atm."),
    # The end of an expansion, and a reservoir
    "nozzle.area_ratio": AREA_RATIO.option("Exit area over throat area."),
    "pitot_ratio": Quantity(
        "Pitot pressure over the supply's", low=1e-7, high=0.9999
    ).option("Pitot pressure over supply pressure."),
    "p_exit": PRESSURE.option("Exit pressure, atm."),
    "mach_exit": MACH.option("Exit Mach number.", low=0.01, high=100.0),
    "us2": SPEED.option(
        "Measured speed of the second shock, m/s. The test gas is taken to reach it."
    ),
    "p_accelerator": PRESSURE.option("Pressure of the accelerator gas, atm."),
    "T0": TEMPERATURE.option("Reservoir temperature, K."),
    "h0": ENERGY.option("Or its enthalpy over the elements at 298.15 K, J/kg."),
    "p0": PRESSURE.option("Reservoir pressure, atm."),
    # A shot
    "us": SPEED.option("Speed of the incident shock, m/s."),
    "mach": MACH.option("Or the Mach number of that shock."),
    "T2": TEMPERATURE.option("Or the wanted T behind it, K."),
    "T5": TEMPERATURE.option("Or the wanted T behind its reflection, K."),
    "p4": PRESSURE.option("Driver pressure, atm."),
    "T1": TEMPERATURE.option(
        "Fill temperature, K.", default=f"{REFERENCE_TEMPERATURE}"
    ),
    "T_oxidizer": TEMPERATURE.option(
        "The oxidizer's own temperature, K. T1 is then the fuel's."
    ),
    "p1": PRESSURE.option("Fill pressure, atm."),
    "flame.p1": PRESSURE.option("Fill pressure, atm.", default="1"),
    "p5": PRESSURE.option("Wanted p5, atm, in place of --p1."),
    "relax_to": PRESSURE.option(
        "Also take state 5 to this pressure at constant entropy, atm."
    ),
    "dp5_dt": RATE.option(
        "Measured rise of p5, %/ms. Needs --at.",
        noun="relative rate of p5",
        low=-1e5,
        high=1e5,
    ),
    "at": TIME.option(
        "With --dp5-dt: also give state 5 this much later, s. As in 1ms.",
        noun="time after the reflection",
        low=0.0,
        high=0.5,
    ),
    # A tube and its driver
    "T4": TEMPERATURE.option("Driver temperature, K. Default: T1."),
    "tube.area_ratio": AREA_RATIO.option(
        "Driver area over driven area.", noun="driver's area over the tube's", low=0.01
    ),
    "piston_fill": PRESSURE.option(
        "A free piston compresses the driver from this pressure, atm."
    ),
    "driver_length": LENGTH.option("Length of the driver, for the test time, m."),
    "driven_length": LENGTH.option("Length of the tube beyond the diaphragm, m."),
    "diameter": LENGTH.option("Diameter of the tube, for its boundary layer, m."),
    # An expansion tube
    "area_ratio": AREA_RATIO.option("Exit area of a nozzle over the tube's."),
    "length": LENGTH.option("Length of the acceleration tube, for the test time, m."),
    # The feed
    "phi": Quantity("equivalence ratio", low=1e-6, high=1e6).option(
        "Equivalence ratio. MIXTURE is then the fuel."
    ),
    "mass_ratio": Quantity("mass ratio", low=1e-6, high=1e6).option(
        "Or the oxidizer over that fuel, by mass."
    ),
    # No grid varies these.
    "populations.length": LENGTH.option(
        "Add column densities, for a line of sight this long, m."
    ),
    "min_energy": LEVEL.option("List no level below this, cm-1. Or as in 3eV."),
    "max_energy": LEVEL.option("List no level above this, cm-1."),
    "range": WAVELENGTH.option("The wavelengths, nm. Default: 200:1000."),
    "lines.length": LENGTH.option(
        "Length of the line of sight, for optical depths, m."
    ),
    "lorentz": WAVELENGTH.option(
        "Add this full width to each line, as for collisions with neutrals, nm.",
        noun="width",
        high=1e-8,
    ),
    "resolution": WAVELENGTH.option(
        "The instrument's full width at half maximum, nm.",
        noun="resolution",
        low=1e-12,
        high=5e-8,
    ),
    "boltzmann.ne": ELECTRON_DENSITY.option("Electron density, for Saha's plot, m-3."),
    "boltzmann.p": PRESSURE.option("Pressure of that gas, atm."),
    "partition.p0": PRESSURE.option(
        "Standard pressure of G and S; a bare number is in atm.", default="1bar"
    ),
    "shots.T1": TEMPERATURE.option("T1 of rows that have none, K."),
    "shots.p1": PRESSURE.option("p1 of rows that have none, atm."),
    "cutoff": Quantity("effective quantum number", low=1.0, high=1e6),
    "stations": LENGTH.option(
        "The sensors' distances from the end wall, farthest first, m.",
        noun="distance from the end wall",
        low=0.0,
        high=1e4,
    ),
}
FUEL_RATIOS = "phi", "mass_ratio"  # the inputs that mix a fuel with its oxidizer
INPUTS["boltzmann.resolution"] = INPUTS["resolution"].option(
    "A line is looked for, and blends with others, within this, nm.", default="0.1"
)
INPUTS |= {
    f"sigma_{name}": INPUTS[name].option(
        f"Uncertainty of {name} in rows that have none: a value, "
        f"{INPUTS[name].units.choices[0].name}, or a share (0.5%).",
        noun="uncertainty",
        default="",
        units=INPUTS[name].units.differences,
        low=0.0,
        high=1e14,
    )
    for name in ("T1", "p1", "us")
}

_NUMBER = Quantity("number")
_PER_METRE = Quantity("number in a metre", "1/m")

# The results that are no inputs. A state's have no tag here: T, not T2.
_RESULTS = {
    # A state
    "M": Quantity("molar mass", "kg/mol", Heading("_g_mol", "g/mol", file_scale=1e-3)),
    "Z gamma_s compressibility": _NUMBER,
    "cp_eq cp_frozen cv_eq": ENTROPY,
    "dp_du": DENSITY,
    "dp_drho": Quantity("slope of p", "m2/s2", Heading("_m2_s2", "m2/s2")),
    "a_eq a_frozen": SPEED,
    "lowering": LEVEL.headed("_eV", "eV", digits=3, file_scale=ELEMENTARY_CHARGE),
    "debye_length": LENGTH.headed("_m", "m", digits=3),
    "iterations": _NUMBER.headed(digits=AS_GIVEN),
    # Its transport properties
    "mu": Quantity("viscosity", "Pa s", Heading("_Pa_s", "uPa s", 1e-6)),
    "k_frozen k_eq": Quantity("conductivity", "W/(m K)", Heading("_W_mK", "W/mK")),
    "Pr_frozen Pr_eq": _NUMBER,
    "sigma": Quantity("electrical conductivity", "S/m", Heading("_S_m", "S/m")),
    # A shock or a detonation
    "v2_lab ur_lab D_cj us_fit": SPEED,
    "mach1": MACH,
    "tau_vib2_lab tau_vib5 eq_time5": TIME.headed("_s", "us", 1e-6, 2),
    "bifurcates": _NUMBER.headed(digits=AS_GIVEN),
    "eq_length2": LENGTH.headed("_m", "m", digits=2),
    "T2_sigma T5_sigma": TEMPERATURE.headed("_K", "K", digits=2),
    "p2_sigma p5_sigma": PRESSURE.headed("_Pa", "Pa", digits=2),
    "ne2_sigma ne5_sigma": ELECTRON_DENSITY.headed("_m3", "1/m3", digits=2),
    "us_sigma": SPEED.headed("_m_s", "m/s", digits=2),
    "attenuation": _PER_METRE.headed("_pct_m", "%/m", digits=2, file_scale=0.01),
    # A tube and its driver
    "T3": TEMPERATURE,
    "tailor_fraction compression_ratio compressibility4": _NUMBER,
    "test_time test_time2 test_time2_mirels": TIME,
    "ended_by": Quantity("wave that ends the test time"),
    "gap gap_max": LENGTH,
    # A nozzle, a probe or an expansion tube
    "mass_flux": Quantity("mass flux", "kg/(m2 s)", Heading("_kg_m2_s", "kg/m2s")),
    "v_exit v2 v_surface v6 v7 v8": SPEED,
    "mach7 mach8": MACH,
    "Re Re_exit Re7 Re8": _PER_METRE.headed("_per_m", "1/m", digits=3),
    "shock_angle max_angle": ANGLE,
    "q": Quantity("heat flux", "W/m2", Heading("_W_m2", "MW/m2", 1e6, 3)),
    "expansion_tube.test_time": TIME.headed("_s", "us", 1e-6),
}
QUANTITIES = INPUTS | {key: _RESULTS[keys] for keys in _RESULTS for key in keys.split()}


def name_in(key: str) -> str:
    """Return a quantity's name, without the command that its key may start with."""
    return key.rpartition(".")[2]


def checked(
    command: str = "", /, **inputs: ArrayLike | None
) -> tuple[tuple[int, ...], dict[str, Floats]]:
    """Check and `broadcast` the `inputs` that are given, by any ranges of a `command`."""
    arrays = {
        name: (INPUTS.get(f"{command}.{name}") or INPUTS[name]).check(values, name)
        for name, values in inputs.items()
        if values is not None
    }
    return broadcast(**arrays)
