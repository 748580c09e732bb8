"""The names, places and text of the new species files."""

from collections.abc import Iterable, Sequence

from shockeq.core.errors import InputError
from shockeq.exchange.import_folder import file_name, species_toml
from shockeq.library.names import alias_key
from tools.sources import Values, choices, fuels, kept

_FIRST_KEYS = ("format", "name", "description", "aliases")


def library_files(drafts: Iterable[Values], folder: str = "") -> dict[str, str]:
    """Return the text of each file, by its path from the folder of the species.

    Unless a `folder` takes them all, each goes to that of its kind.
    """
    named = sorted(map(_with_choices, drafts), key=lambda one: one["name"])
    _check_aliases(named)
    taken = {entry.path.name.lower() for entry in kept().values()}
    files = {}
    for values in named:
        file = file_name(values["name"], taken)
        taken.add(file.lower())
        files[f"{folder or _folder(values)}/{file}"] = _text(values)
    return files


def _with_choices(values: Values) -> Values:
    """Add the names of choices/names.toml, and a warning from choices/poor.toml."""
    values = dict.fromkeys(_FIRST_KEYS) | values
    name = values["name"]
    if plain := choices("names")["descriptions"].get(name):
        values |= {"description": plain, "aliases": None}
    if chosen := choices("names")["aliases"].get(name):
        labels = [alias for alias in values["aliases"] or [] if "," in alias]
        values |= {"description": chosen[0], "aliases": [*chosen, *labels]}
    return values | {"poor": choices("poor").get(name, values.get("poor"))}


def _check_aliases(drafts: Sequence[Values]) -> None:
    """Refuse an alias that is another species' name or alias, however it is spelled."""
    aliases = {name: entry.aliases for name, entry in {**kept(), **fuels()}.items()}
    aliases |= {one["name"]: one["aliases"] or [] for one in drafts}
    owners: dict[str, set[str]] = {}
    for name, own in aliases.items():
        for spelling in (name, *own):
            owners.setdefault(alias_key(spelling), set()).add(name)
    for one in drafts:
        for alias in aliases[one["name"]]:
            if others := owners[alias_key(alias)] - {one["name"]}:
                raise InputError(f"{one['name']}: the alias {alias} is {min(others)}'s")


def _folder(values: Values) -> str:
    if values.get("condensed"):
        return "condensed"
    atoms = sum(values["composition"].values())
    return {1: "atoms", 2: "diatomics"}.get(atoms, "polyatomics")


def _text(values: Values) -> str:
    """Return the TOML, with the `remarks` on an atom's levels as comments."""
    remarks = iter(values.get("remarks", []))
    lines = []
    for line in species_toml(values | {"remarks": None}).splitlines():
        remark = next(remarks, "") if line.startswith("  [") else ""
        if line == "levels = [":
            remark = "energy, g, configuration, term, J"
        lines.append(f"{line}  # {remark}\n" if remark else f"{line}\n")
    return "".join(lines)
