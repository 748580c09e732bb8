"""Reading TOML files, with errors that name the file, the key and the likely fix."""

import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli

from shockeq.core.errors import InputError
from shockeq.core.text_file import name_of, read_bytes, read_text

MAX_MEGABYTES = 5
MAX_NESTING = 20

_PACKAGE = Path(__file__).parent.parent
_BUNDLED = _PACKAGE, _PACKAGE.parent / "species"  # a checkout has those beside it
# What word processors and web pages make of quotes and of the minus sign.
_TYPESET = str.maketrans("\u201c\u201d\u201e\u2018\u2019\u2212", '"""\'\'-')


def did_you_mean(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str:
    """Return a sentence that offers the closest of `choices`, or nothing."""
    import difflib  # seldom needed

    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), by_folded, 1, cutoff)
    return f" Did you mean {by_folded[close[0]]}?" if close else ""


def is_number(value: object) -> bool:
    """Tell whether a TOML value is a finite number."""
    if type(value) is int:
        return abs(value) < 1e300
    return type(value) is float and math.isfinite(value)


@dataclass(frozen=True)
class Section:
    """A TOML table that knows where it came from, and checks what is taken from it."""

    values: dict[str, Any]
    path: str
    prefix: str = ""

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def error(self, key: str, problem: str) -> InputError:
        """Return an error about `key`."""
        return InputError(f"{self.path}: {self.prefix}{key}: {problem}")

    def respell(self, *keys: str) -> None:
        """Give each key the spelling of the one of `keys` that it is, but for its case."""
        if all(key in keys for key in self.values):
            return
        given: dict[str, str] = {}
        for key in self.values:
            folded = key.strip().casefold()
            fits = [key] if key in keys else [k for k in keys if k.casefold() == folded]
            if len(fits) > 1:
                raise self.error(key, f"ambiguous. Write {' or '.join(fits)}.")
            proper = fits[0] if fits else key
            if proper in given:
                raise self.error(
                    proper, f"given twice, as {given[proper]} and as {key}"
                )
            given[proper] = key
        values = {proper: self.values[key] for proper, key in given.items()}
        self.values.clear()
        self.values.update(values)

    def allow(self, *keys: str) -> None:
        """Take these keys in any case, and no other: a slip must not pass unnoticed."""
        self.respell(*keys)
        for key in self.values:
            if key not in keys:
                hint = did_you_mean(key, keys) or f" The keys are {', '.join(keys)}."
                raise self.error(key, f"unknown key.{hint}")

    def value(self, key: str, kind: type, wanted: str, default: Any = None) -> Any:
        """Return a value of type `kind`. Without a default, it must be there."""
        value = self.values.get(key, default)
        if value is None:
            raise self.error(key, f"missing. It should be {wanted}.")
        if not (is_number(value) if kind is float else type(value) is kind):
            quoted = kind in (int, float, bool) and type(value) is str
            hint = ". Write it without quotes." * quoted
            raise self.error(key, f"expected {wanted}, not {value!r:.40}{hint}")
        return value

    def text(self, key: str, default: str | None = None) -> str:
        """Return a string, trimmed."""
        return str(self.value(key, str, "text in quotes", default)).strip()

    def choice(
        self, key: str, choices: Collection[str], default: str | None = None
    ) -> str:
        """Return the one of `choices` that is given, in whatever letter case."""
        wanted = " or ".join(f'"{choice}"' for choice in choices)
        given = str(self.value(key, str, wanted, default))
        for choice in choices:
            if choice.casefold() == given.strip().casefold():
                return choice
        raise self.error(key, f'expected {wanted}, not "{given}"')

    def boolean(self, key: str, default: bool) -> bool:
        """Return true or false."""
        return bool(self.value(key, bool, "true or false", default))

    def integer(self, key: str, default: int | None = None, least: int = 1) -> int:
        """Return a whole number from `least` up."""
        value = int(self.value(key, int, "a whole number", default))
        if not least <= value <= 100_000:
            raise self.error(key, f"must be from {least} to 100000, not {value}")
        return value

    def number(
        self, key: str, default: float | None = None, *, positive: bool = False
    ) -> float:
        """Return a finite number."""
        value = float(self.value(key, float, "a finite number", default))
        if positive and value <= 0:
            raise self.error(key, f"must be above zero, not {value:g}")
        return value

    def optional(
        self, key: str, unit: float, *, positive: bool = False
    ) -> float | None:
        """Return a number times `unit`, or None where the key is absent."""
        return self.number(key, positive=positive) * unit if key in self else None

    def numbers(
        self, key: str, sizes: Collection[int] = (), *, positive: bool = False
    ) -> list[float]:
        """Return a list of finite numbers, whose length is one of `sizes` if given."""
        values = self.value(key, list, "a list of numbers")
        for value in values:
            if not is_number(value) or (positive and value <= 0):
                wanted = "numbers above zero" if positive else "finite numbers"
                raise self.error(key, f"expected {wanted}, not {value!r:.40}")
        if sizes and len(values) not in sizes:
            wanted = " or ".join(map(str, sizes))
            raise self.error(key, f"expected {wanted} numbers, not {len(values)}")
        return [float(value) for value in values]

    def texts(self, key: str) -> list[str]:
        """Return a list of strings."""
        wanted = 'a list of names, such as ["N2", "NO+"]'
        values = self.value(key, list, wanted)
        if not all(isinstance(value, str) for value in values):
            raise self.error(key, f"expected {wanted}")
        return list(values)

    def section(self, key: str) -> "Section":
        """Return a table."""
        values = self.value(key, dict, f"a table, [{self.prefix}{key}]")
        return Section(values, self.path, f"{self.prefix}{key}.")

    def sections(self, key: str) -> list["Section"]:
        """Return an array of tables, with at least one in it."""
        wanted = f"one or more tables, [[{self.prefix}{key}]]"
        tables = self.value(key, list, wanted)
        if not tables or not all(isinstance(table, dict) for table in tables):
            raise self.error(key, f"expected {wanted}")
        return [
            Section(table, self.path, f"{self.prefix}{key}[{number}].")
            for number, table in enumerate(tables, 1)
        ]

    def check_format(self, newest: int, default: int | None = None) -> None:
        """Refuse a file that is written in a later version of its format."""
        self.respell("format")
        version = self.value("format", int, str(newest), default)
        if not 1 <= version <= newest:
            raise self.error(
                "format",
                f"this shockeq reads format {newest}, not {version}. "
                "If the file comes from a newer shockeq, upgrade.",
            )


def read_toml(path: Path) -> Section:
    """Read a TOML file: a bundled one in UTF-8, and a user's in any usual encoding."""
    if any(map(path.is_relative_to, _BUNDLED)):
        text = read_bytes(path).decode(errors="replace")
    else:
        text = read_text(path, MAX_MEGABYTES)
    name = name_of(path)
    too_deep = f"nested too deeply: the limit is {MAX_NESTING} levels"
    try:
        values = _parse(text)
    except tomli.TOMLDecodeError as error:
        line = text.split("\n")[error.lineno - 1].strip()
        problem = _explain(line[:200], error.msg)
        raise InputError(f"{name}, line {error.lineno}: {problem}") from None
    except RecursionError:
        raise InputError(f"{name}: {too_deep}") from None
    except ValueError:
        raise InputError(f"{name}: a number has too many digits") from None
    if _is_too_deep(values):
        raise InputError(f"{name}: {too_deep}")
    return Section(values, name)


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError:
        # Only now, since typeset signs within a proper string are the user's own text.
        with suppress(tomli.TOMLDecodeError):
            return tomli.loads(text.translate(_TYPESET))
        raise


def _is_too_deep(values: dict[str, Any]) -> bool:
    level: list[Any] = [values]
    for _ in range(MAX_NESTING + 1):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if type(outer) is dict else outer)
            if type(inner) in (dict, list)
        ]
    return bool(level)


def _explain(line: str, message: str) -> str:
    """Say what is wrong with a line, where it is a mistake that is often made."""
    if found := re.match(r"([\w()*-]*[+()*][\w+()*-]*)\s*=\s*(.*)", line):
        return f'quote a name that holds + or brackets: "{found[1]}" = {found[2]}'
    if found := re.fullmatch(
        r"([^=]+=\s*)([\d.]+\s*(?:%|pp[mb])|bal\w*|rest)\s*(#.*)?", line
    ):
        return f'put a share or a word in quotes: {found[1]}"{found[2]}"'
    if re.fullmatch(r"[^=]+=\s*-?\d[\d.]*,[\d.,]*\d(?:[eE][+-]?\d+)?\s*(#.*)?", line):
        return f"write numbers with a decimal point and no commas: {line}"
    if found := re.fullmatch(r"([^=]+=\s*-?)(\.\d.*)", line):
        return f"a number needs a digit before its point: {found[1]}0{found[2]}"
    if "\\" in line and ("scape" in message or "hex" in message):
        return f"put text that holds a backslash in single quotes: {line:.60}"
    if message.startswith("Cannot overwrite"):
        return f"this key is given twice: {line:.60}"
    return f"not valid TOML ({message}): {line:.60}"
