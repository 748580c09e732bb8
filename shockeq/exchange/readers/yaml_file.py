"""Reading YAML as maps, lists and text."""

import warnings
from typing import Any

from shockeq.core.errors import InputError
from shockeq.core.extras import require
from shockeq.core.toml_file import MAX_NESTING

Node = dict[str, Any]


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


def as_map(value: object) -> Node:
    """Return a map, or an empty one for anything else."""
    return value if isinstance(value, dict) else {}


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
