"""The text of a species file."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any


def species_toml(values: Mapping[str, Any]) -> str:
    """Return TOML for keys and sections. A key whose value is None is left out."""
    return "\n".join(_lines(values, "")) + "\n"


def _lines(table: Mapping[str, Any], prefix: str) -> Iterator[str]:
    below: list[tuple[str, str, Mapping[str, Any]]] = []
    for key, value in table.items():
        if isinstance(value, dict) and key != "composition":
            below.append((f"[{prefix}{key}]", key, value))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            below += [(f"[[{prefix}{key}]]", key, item) for item in value]
        elif value is not None:
            yield f"{key} = {_wrapped(value)}"
    for header, key, section in below:
        if not all(isinstance(value, dict) for value in section.values()):
            yield f"\n{header}"
        yield from _lines(section, f"{prefix}{key}.")


def _wrapped(value: object) -> str:
    text = _value(value)
    if not isinstance(value, list) or len(text) < 60:
        return text
    if isinstance(value[0], list):
        rows = [f"{_value(row)}," for row in value]
    else:
        rows = textwrap.wrap(f"{text[1:-1]},", 84, break_on_hyphens=False)
    return "[\n" + "".join(f"  {row}\n" for row in rows) + "]"


def _value(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # A file name that is not valid Unicode arrives with lone surrogates.
        text = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", value)
        return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, dict):
        pairs = ", ".join(f"{key} = {_value(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return repr(value).removesuffix(".0")
