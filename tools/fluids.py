"""Write the file of each fluid, from teqp's reference equations.

python -m tools.fluids
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
import teqp

from shockeq.core.arrays import Floats
from shockeq.core.toml_file import read_toml
from shockeq.equilibrium.nonideal.fluids import FOLDER, Equation
from shockeq.equilibrium.nonideal.reference import NEWER_PAIRS, exact, teqp_file
from shockeq.equilibrium.nonideal.series import DENSE, EXPONENTS, ORDERS, Equations

# teqp's name of each species.
NAMES = {
    **{"N2": "Nitrogen", "O2": "Oxygen", "H2": "Hydrogen", "H2O": "Water"},
    **{"CO": "CarbonMonoxide", "CO2": "CarbonDioxide", "CH4": "Methane"},
    **{"NH3": "Ammonia", "SO2": "SulfurDioxide", "H2S": "HydrogenSulfide"},
    **{"HCl": "HydrogenChloride", "D2": "Deuterium", "D2O": "HeavyWater"},
    **{"He": "Helium", "Ne": "Neon", "Ar": "Argon", "Kr": "Krypton", "Xe": "Xenon"},
    **{"F2": "Fluorine", "N2O": "NitrousOxide", "COS": "CarbonylSulfide"},
    **{"SF6": "SulfurHexafluoride", "CF4": "R14", "C2F6": "R116", "CHF3": "R23"},
    **{"CH2F2": "R32", "CH3F": "R41", "CH3Cl": "R40", "CHF2Cl": "R22"},
    **{"CF2Cl2": "R12", "CF3Cl": "R13", "CFCl3": "R11", "C2H6": "Ethane"},
    **{"C2H4": "Ethylene", "C3H8": "n-Propane", "C3H6": "Propylene"},
    **{"C3H4-propyne": "Propyne", "C3H6-cyclo": "CycloPropane"},
    **{"n-C4H10": "n-Butane", "C4H10-isobutane": "IsoButane"},
    **{"C4H8-1-butene": "1-Butene", "C4H8-isobutene": "IsoButene"},
    **{"n-C5H12": "n-Pentane", "n-C6H14": "n-Hexane"},
    **{"C5H12-i-pentane": "Isopentane", "C6H12-cyclo": "CycloHexane"},
    **{"n-C7H16": "n-Heptane", "n-C8H18": "n-Octane", "C6H6": "Benzene"},
    **{"C7H8": "Toluene", "C2H5OH": "Ethanol", "CH3OCH3": "DimethylEther"},
    **{"C3H6O-acetone": "Acetone", "C2H4O-ethylen-o": "EthyleneOxide"},
}
_REDUCING = ("betaT", "gammaT", "betaV", "gammaV")
_HEAD = """\
# Made by `python -m tools.fluids` from the reference equations in NIST's teqp. A source is
# teqp's key of the publication: first author, journal and year. Units are K, Pa and mol/m^3.
"""
_DELTAS = [1e-5, 3e-4, *np.geomspace(1e-3, 0.02, 5), *np.linspace(0.03, DENSE, 7)]
_DELTAS += [0.2, 0.3, 0.4, 0.6, 1, 1.5, 2, 2.5]
# Of the rows of an Alpha. The higher derivatives are larger, and count for less.
_WEIGHTS = np.array([1, 1, 0.3, 0.5, 0.3, 0.1])[:, None]


def fluid_file(species: str) -> str:
    """Return the text of a fluid's file."""
    name, about = NAMES[species], _about(NAMES[species])
    reducing = about["STATES"]["reducing"]
    lines = [
        _HEAD,
        f'equation = "{name}"',
        f'source = "{about["BibTeX_EOS"]}"',
        f"T_critical = {reducing['T']}",
        f"n_critical = {reducing['rhomolar']}",
        f"T_triple = {about['Ttriple']}",
        *(f"{key} = {about[key]}" for key in ("T_max", "p_max")),
        "\n# A row for each power of delta, and a column for each exponent in series.py.",
        _matrix("series", _series(Equation(name, np.empty(0)), name), 10),
        "\n# T, p, the fugacity, and the density of the liquid.",
        _matrix("saturation", _saturation(name), 5),
    ]
    if pairs := [*_pairs(name)]:
        lines.append(
            "\n# The reducing figures are beta_T, gamma_T, beta_v and gamma_v."
        )
    for other, pair in pairs:
        lines += [f"[pairs.{other}]", f'source = "{pair["BibTeX"]}"']
        lines.append(f"reducing = {[float(pair[key]) for key in _REDUCING]}")
        if pair["F"]:
            departure = Equation(pair["function"], np.empty(0), is_departure=True)
            lines += [f"F = {pair['F']}", f'equation = "{departure.name}"']
            lines.append(_matrix("series", _series(departure, name), 10))
        lines.append("")
    return "\n".join(lines).rstrip() + "\n"


def _pairs(name: str) -> Iterator[tuple[str, Any]]:
    """Yield the fitted pairs that name a fluid first, with the other's species.

    Many of teqp's pairs cite a source and are only the guess, so the figures decide.
    """
    newer, known = read_toml(NEWER_PAIRS).values, _known_pairs()
    for species, other in NAMES.items():
        pair = known.get((_info(name)["CAS"], _info(other)["CAS"]))
        if (key := f"{name}-{other}") in newer:
            yield species, {**newer[key], "function": key}
        elif pair and (pair["F"] or any(pair[key] != 1 for key in _REDUCING)):
            yield species, pair


def _series(equation: Equation, name: str) -> Floats:
    """Return the terms of a series, by least squares over the gas of the fluid `name`.

    Beyond the gas, they loosely follow the second virial coefficient, which goes on straight
    in the cold. In hot, dense gas they loosely follow the equation, for want of teqp.
    """
    about = _about(name)
    T_c, n_c = (about["STATES"]["reducing"][key] for key in ("T", "rhomolar"))
    coldest = min(1.1 * T_c / about["Ttriple"], 2.0)
    taus = [
        np.geomspace(min(1e-3, T_c / 1e5), 0.3, 30),
        np.linspace(0.33, coldest, 50),
        np.geomspace(1.05 * coldest, 30, 30),
    ]
    tau, delta = (one.ravel() for one in np.meshgrid(np.concatenate(taus), _DELTAS))
    wanted = exact(equation)(tau, delta)
    error = 2e-5 * delta * (1 + (T_c / tau / 4000) ** 2) * (1 + 6 * tau**8)
    error *= 1 + (delta / 0.1) ** 4 / (1 + (delta / 0.7) ** 4)
    error *= 1 + (delta > DENSE) * (2 * tau) ** 8
    weights = _WEIGHTS / error

    vapour = _curves(name).rhoV
    T = (T_c / tau).clip(vapour.Tmin + 0.01, vapour.Tmax - 0.01)
    saturated = np.array([vapour(one) for one in T.tolist()]) / n_c
    beyond = (tau > coldest) | ((tau > 1) & (delta > np.maximum(1.1 * saturated, 1e-5)))
    edge = np.minimum(tau, coldest)
    b, _, _, slope, _, bend = exact(equation)(edge, 1e-9 + 0 * tau) / 1e-9
    slope = np.where((tau > coldest) & (b < 0), np.minimum(slope, b), slope)
    b, slope = b + slope * (tau / edge - 1), slope * tau / edge
    second = np.array([b, b, 0 * b, slope, slope, bend * (tau <= coldest)]) * delta
    wanted = np.where(beyond, second, wanted)
    loose = 0.2 * (1 + np.abs(b)) * delta * (1 + (delta / 0.2) ** 2)
    weights = np.where(beyond, _WEIGHTS / loose, weights)

    units = np.eye(len(ORDERS) * len(EXPONENTS))
    each = [Equation("", one.reshape(len(ORDERS), -1)) for one in units]
    terms = Equations(each).series(tau)(delta, np.arange(len(tau)))
    matrix = (terms * weights[:, None]).swapaxes(1, 2).reshape(-1, len(units))
    # Small terms keep the rounding of their sum small.
    matrix, right = np.vstack([matrix, units / 20]), (wanted * weights).ravel()
    found = np.linalg.lstsq(matrix, np.append(right, 0 * units[0]), rcond=None)[0]
    return np.asarray(found.reshape(len(ORDERS), -1))


def _saturation(name: str) -> Floats:
    """Return the rows of the saturation line, at even steps of 1 / T."""
    curves, reducing = _curves(name), _about(name)["STATES"]["reducing"]
    T = 1 / np.linspace(1 / (curves.pL.Tmin + 0.01), 1 / (curves.pL.Tmax - 0.01), 24)
    p, gas, liquid = (
        np.array([curve(one) for one in T.tolist()])
        for curve in (curves.pL, curves.rhoV, curves.rhoL)
    )
    equation = exact(Equation(name, np.empty(0)))
    a00, a01, *_ = equation(reducing["T"] / T, gas / reducing["rhomolar"])
    return np.transpose([T, p, p * np.exp(a00 + a01) / (1 + a01), liquid])


def _matrix(key: str, rows: Iterable[Floats], digits: int) -> str:
    """Return an array, whose numbers have so many digits, or a series' so many decimals."""
    form = f".{digits}{'f' if key == 'series' else 'g'}"
    lines = (", ".join(f"{value:{form}}" for value in row) for row in rows)
    return f"{key} = [\n" + "".join(f"  [{line}],\n" for line in lines) + "]"


@cache
def _file(name: str) -> Any:
    return teqp_file(f"fluids/{name}")


def _about(name: str) -> Any:
    return _file(name)["EOS"][0]


def _info(name: str) -> Any:
    return _file(name)["INFO"]


@cache
def _curves(name: str) -> Any:
    model = {"components": [_file(name)], "root": "", "BIP": [], "departure": []}
    kind = {"kind": "multifluid", "model": model}
    return teqp.make_model(kind, validate=False).build_ancillaries()


@cache
def _known_pairs() -> dict[tuple[str, str], Any]:
    pairs = teqp_file("mixtures/mixture_binary_pairs")
    return {(one["CAS1"], one["CAS2"]): one for one in reversed(pairs)}


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for species in NAMES:
        (FOLDER / f"{species}.toml").write_text(fluid_file(species), "utf-8")


if __name__ == "__main__":
    main()
