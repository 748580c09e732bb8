"""Mixture files: where the bundled ones are, and what a file says."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from shockeq.core.errors import InputError
from shockeq.core.toml_file import Section, did_you_mean, read_toml
from shockeq.library.mixtures.products import ALL
from shockeq.library.mixtures.terms import NUMBER

FORMAT = 1

_KEYS = "format name source basis species exclude condensed composition".split()


class MixtureFile(NamedTuple):
    """The content of a mixture file. `species` is None if the file lists no products."""

    name: str
    composition: str | dict[str, float | str]
    basis: str
    species: list[str] | None
    exclude: list[str]
    condensed: bool | None = None


@cache
def bundled_mixtures() -> Mapping[str, Path]:
    """Return the files of the bundled mixtures, by name."""
    folder = Path(__file__).with_name("bundled")
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def no_such_file(text: str) -> InputError:
    """Return the error for a mixture file that is not there."""
    bundled = bundled_mixtures()
    hint = did_you_mean(text.casefold().removesuffix(".toml"), bundled)
    return InputError(
        f"{text}: no such file.{hint} The bundled mixtures are {', '.join(bundled)}."
    )


def read_mixture_file(path: Path) -> MixtureFile:
    """Read a file, and check its form."""
    file = read_toml(path)
    file.check_format(FORMAT, default=1)
    file.allow(*_KEYS)
    composition: Any = file.values.get("composition")
    if not isinstance(composition, str):
        composition = dict(_amounts(file.section("composition")))
    if file.values.get("species") == ALL:
        file.values["species"] = [ALL]
    return MixtureFile(
        name=file.text("name", path.stem),
        composition=composition,
        basis=file.choice("basis", ("mole", "mass"), "mole"),
        species=file.texts("species") if "species" in file else None,
        exclude=file.texts("exclude") if "exclude" in file else [],
        condensed=file.boolean("condensed", False) if "condensed" in file else None,
    )


def _amounts(section: Section) -> Iterator[tuple[str, float | str]]:
    """Yield the names in [composition], each with a number or a text such as "4 %"."""
    for key, value in section.values.items():
        if key.casefold() in _KEYS:
            raise section.error(key, "belongs above the [composition] line")
        if isinstance(value, dict) and list(value) == ["toml"]:
            # Without quotes, TOML takes fuel.toml for a key within a table.
            named = {f"{key}.toml": value["toml"]}
            yield from _amounts(Section(named, section.path, section.prefix))
        elif isinstance(value, str) and not re.fullmatch(NUMBER, value.strip(), re.I):
            yield key, value
        else:
            yield key, section.number(key)
