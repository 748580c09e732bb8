"""Cantera's YAML: maps, lists and text, and quantities with units such as kN/m^2."""

import re
import warnings
from collections.abc import Mapping
from typing import Any

from shockeq.core.constants import AVOGADRO, ELEMENTARY_CHARGE
from shockeq.core.errors import InputError
from shockeq.core.extras import require
from shockeq.core.toml_file import MAX_NESTING
from shockeq.core.units import PRESSURE_UNITS
from shockeq.exchange.readers.fields import number

# The scale of each, and its powers of kg, m, s, K and mol.
_UNITS: dict[str, tuple[float, tuple[int, ...]]] = {
    "g": (1e-3, (1, 0, 0, 0, 0)),
    "m": (1.0, (0, 1, 0, 0, 0)),
    "s": (1.0, (0, 0, 1, 0, 0)),
    "K": (1.0, (0, 0, 0, 1, 0)),
    "mol": (1.0, (0, 0, 0, 0, 1)),
    "gmol": (1.0, (0, 0, 0, 0, 1)),
    "molec": (1 / AVOGADRO, (0, 0, 0, 0, 1)),
    "cc": (1e-6, (0, 3, 0, 0, 0)),
    "l": (1e-3, (0, 3, 0, 0, 0)),
    "L": (1e-3, (0, 3, 0, 0, 0)),
    "N": (1.0, (1, 1, -2, 0, 0)),
    "dyn": (1e-5, (1, 1, -2, 0, 0)),
    "J": (1.0, (1, 2, -2, 0, 0)),
    "cal": (4.184, (1, 2, -2, 0, 0)),
    "eV": (ELEMENTARY_CHARGE, (1, 2, -2, 0, 0)),
    "erg": (1e-7, (1, 2, -2, 0, 0)),
    **{unit.name: (unit.scale, (1, -1, -2, 0, 0)) for unit in PRESSURE_UNITS.choices},
}
_PREFIXES = {"G": 9, "M": 6, "k": 3, "h": 2, "": 0, "d": -1, "c": -2, "m": -3, "u": -6}

_FACTOR = re.compile(rf"(/?)([GMkhdcmu]??)({'|'.join(_UNITS)})(?:\^([-+]?\d))?")
_DEFAULT_UNITS = {
    "pressure": "Pa",
    "mass": "kg",
    "length": "m",
    "quantity": "kmol",
    "energy": "J",
}


class Node(dict[str, Any]):
    """A map, which is empty for anything else. Its `units` hold for all that lies within."""

    def __init__(self, value: Any, outer: Mapping[str, str] = _DEFAULT_UNITS) -> None:
        super().__init__(value if isinstance(value, dict) else {})
        own = self["units"] if isinstance(self.get("units"), dict) else {}
        self.units = {kind: as_text(own.get(kind)) or outer[kind] for kind in outer}

    def node(self, key: str) -> "Node":
        """Return a map within this one."""
        return Node(self.get(key), self.units)

    def text(self, key: str, default: object = "") -> str:
        """Return a scalar, or "" for anything else."""
        return as_text(self.get(key, str(default)))

    def quantity(self, key: str, form: str, default: object = "") -> float:
        """Return a value in SI units. `form` is that of its unit, as {mass}/{length}^3."""
        value, _, own = self.text(key, default).strip().partition(" ")
        unit = own.strip() or form.format_map(self.units)
        scale, powers = _product(unit)
        if powers != _product(form.format_map(_DEFAULT_UNITS))[1]:
            raise InputError(f"{key}: '{unit:.20}' is not a known unit for it")
        return number(value, key) * scale


def load_yaml(text: str) -> object:
    """Return the one document of a file."""
    require("yaml", "Reading Cantera's YAML")
    from ruamel.yaml import YAML
    from ruamel.yaml.error import MarkedYAMLError, YAMLError
    from ruamel.yaml.scanner import Scanner

    class ShallowScanner(Scanner):
        """Each token takes time for each open bracket, so the depth is checked as it grows."""

        def fetch_more_tokens(self) -> Any:
            if self.flow_level + len(self.indents) > MAX_NESTING:
                raise InputError(
                    f"line {self.reader.line + 1}: the YAML is nested too deeply: the "
                    f"limit is {MAX_NESTING} levels"
                )
            return super().fetch_more_tokens()

    # The base loader leaves every value as text, so NO is never "false".
    yaml = YAML(typ="base", pure=True)
    yaml.Scanner = ShallowScanner
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return yaml.load(_without_tabs(text))
    except MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}not valid YAML: {error.problem!s:.120}") from None
    except InputError:
        raise
    except (YAMLError, AssertionError, OverflowError, TypeError, ValueError) as error:
        raise InputError(f"not valid YAML: {error!s:.120}") from None


def as_list(value: object) -> list[Any]:
    """Return a list, or an empty one for anything else."""
    return value if isinstance(value, list) else []


def as_text(value: object) -> str:
    """Return a scalar, or "" for anything else."""
    return value if isinstance(value, str) else ""


def _without_tabs(text: str) -> str:
    """Turn tabs into spaces, as Cantera does and ruamel does not. Indenting tabs stay."""
    lines = []
    for line in text.split("\n"):
        content = line.lstrip()
        at = 0 if content[:1] in ("", "#") else len(line) - len(content)
        lines.append(line[:at] + line[at:].replace("\t", " "))
    return "\n".join(lines)


def _product(unit: str) -> tuple[float, list[int]]:
    """Return the scale and the powers of a unit. An unknown one has no powers."""
    scale, powers = 1.0, [0] * 5
    for factor in re.split(r"\*|(?=/)", "".join(unit.split())):
        if not (found := _FACTOR.fullmatch(factor)):
            return 1.0, []
        over, prefix, name, exponent = found.groups()
        power, (size, own) = int(exponent or 1) * (-1 if over else 1), _UNITS[name]
        scale *= (size * 10.0 ** _PREFIXES[prefix]) ** power
        powers = [a + power * b for a, b in zip(powers, own, strict=True)]
    return scale, powers
