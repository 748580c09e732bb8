"""The reference equations of state in NIST's teqp, as functions of tau and delta.

teqp is given the text of its files, and not their names: it would look for those in the
working folder first, and cannot open every path on Windows.
"""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import teqp

from shockeq.core.arrays import Floats
from shockeq.core.toml_file import read_toml
from shockeq.equilibrium.nonideal.fluids import Equation

# Gives the rows of an `Alpha`, at tau and delta.
Exact = Callable[[Floats, Floats], Floats]

NEWER_PAIRS = Path(__file__).with_name("newer_pairs.toml")
_ALPHA = [0, 1, 2, 3, 4, 6]  # in teqp's matrix of derivatives


def exact(equation: Equation) -> Exact:
    """Return an equation as teqp has it."""
    return (_departure if equation.is_departure else _pure)(equation.name)


@cache
def _pure(name: str) -> Exact:
    """Return the residual energy of the fluid that teqp knows by this name."""
    terms = teqp_file(f"fluids/{name}")["EOS"][0]["alphar"]
    return _equation(_model([_fluid("A", terms)], [], []), np.ones(1), 1.0)


@cache
def _departure(name: str) -> Exact:
    """Return a departure function: what a pair of fluids has beyond the mean of the two."""
    newer = read_toml(NEWER_PAIRS).values
    if name in newer:
        function = newer[name]["departure"]
    else:
        known = teqp_file("mixtures/mixture_departure_functions")
        function = next(one for one in known if name in (one["Name"], *one["aliases"]))
    function = {**_vanishing(function), "Name": name, "aliases": []}
    pair = {"Name1": "A", "Name2": "B", "CAS1": "A", "CAS2": "B", "function": name}
    figures = dict.fromkeys(("betaT", "gammaT", "betaV", "gammaV", "F"), 1.0)
    # In equal parts of two ideal gases, alpha is a quarter of it.
    ideal = [{"type": "ResidualHelmholtzPower", "n": [0], "t": [0], "d": [1], "l": [0]}]
    model = _model(
        [_fluid("A", ideal), _fluid("B", ideal)], [pair | figures], [function]
    )
    return _equation(model, np.full(2, 0.5), 4.0)


def teqp_file(name: str) -> Any:
    """Return the content of one of teqp's files of data."""
    return json.loads(Path(teqp.get_datapath(), "dev", f"{name}.json").read_bytes())


def _vanishing(function: dict[str, Any]) -> dict[str, Any]:
    """Return a departure function less its value in no gas, which CO2 with water has."""
    function = dict(function)
    for n, t, d in zip(function["n"], function["t"], function["d"], strict=True):
        for key, value in {"n": -n, "t": t, "d": 0, "l": 0}.items() if d == 0 else ():
            function[key] = [value, *function[key]]
    return function


def _fluid(name: str, terms: list[Any]) -> dict[str, Any]:
    """Return a fluid whose T is 1 / tau and whose density is delta."""
    reducing = {"reducing": {"T": 1.0, "rhomolar": 1.0}}
    return {
        "INFO": dict.fromkeys(("NAME", "CAS", "REFPROP_NAME"), name),
        "EOS": [{"STATES": reducing, "alphar": terms, "gas_constant": 1.0}],
    }


def _model(fluids: list[Any], pairs: list[Any], departures: list[Any]) -> Any:
    model = {"components": fluids, "BIP": pairs, "departure": departures, "root": ""}
    return teqp.make_model({"kind": "multifluid", "model": model}, validate=False)


def _equation(model: Any, fractions: Floats, factor: float) -> Exact:
    derivatives = model.get_deriv_mat2

    def alpha(tau: Floats, delta: Floats) -> Floats:
        states = zip((1 / tau).tolist(), delta.tolist(), strict=True)
        values = np.array([derivatives(T, n, fractions) for T, n in states])
        return np.asarray(factor * values.reshape(-1, 9).T[_ALPHA])

    return alpha
