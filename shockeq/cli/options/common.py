"""The kinds of option: a grid, one value, a choice, a file and a list of names."""

import inspect
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from shockeq.cli.options.grids import Axis, flag_of, read_axis, read_value
from shockeq.core.errors import InputError
from shockeq.core.quantities import INPUTS, Quantity, name_in
from shockeq.library.bundled import bundled_entries
from shockeq.library.names import alias_key

Decorator = Callable[[Any], Any]

FILE_TO_READ = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
FILE_TO_WRITE = click.Path(dir_okay=False, readable=False, path_type=Path)
GRID_HELP = """\b
GRID is a number, a list 0.01,1,10, a range start:stop:step, or
start:stop:logN for N log-spaced points. A unit may follow: 1,2,5bar."""


def together(*options: Decorator) -> Decorator:
    """Return one decorator that adds several options, in this order."""

    def decorate(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def command(*paragraphs: str) -> Decorator:
    """Return `click.command`, with shared `paragraphs` before the docstring's examples."""

    def decorate(function: Any) -> click.Command:
        text, _, examples = (inspect.getdoc(function) or "").rpartition("\n\n")
        return click.command(help="\n\n".join([text, *paragraphs, examples]))(function)

    return decorate


def input_option(key: str, read: Callable[..., object], **settings: Any) -> Decorator:
    """Return the option of one of the `INPUTS`. Its value is None if it is not given.

    `read` is given the texts that were typed for the option, its Quantity and its flag.
    """
    name, quantity = name_in(key), INPUTS[key]
    flag, help = flag_of(name), quantity.help
    if quantity.default:
        help += f" Default: {quantity.default}."
        settings["default"] = [quantity.default]

    def callback(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> Any:
        return read(texts, quantity, flag) if texts else None

    return click.option(
        flag, name, multiple=True, callback=callback, help=help, **settings
    )


def grid_options(*keys: str, metavar: str = "GRID", **settings: Any) -> Decorator:
    """Return the options of some of the `INPUTS`, each of whose values is an Axis."""
    return together(
        *(input_option(key, _read_grid, metavar=metavar, **settings) for key in keys)
    )


def _read_grid(texts: tuple[str, ...], quantity: Quantity, flag: str) -> Axis:
    if len(texts) > 1:
        raise InputError(f"{flag} is given twice. Join the values with commas.")
    return read_axis(texts[0], quantity, flag)


def value_option(key: str, metavar: str) -> Decorator:
    """Return the option of one of the `INPUTS`, whose value is one number in SI units."""
    return input_option(key, read_value, metavar=metavar)


def choice_option(
    flag: str, choices: Iterable[str], default: str | None, help: str, **settings: Any
) -> Decorator:
    """Return an option that takes one of some words, in any letter case."""
    kind = click.Choice(list(choices), case_sensitive=False)
    return click.option(flag, type=kind, default=default, help=help, **settings)


def names_option(flag: str, name: str, help: str) -> Decorator:
    """Return an option whose value is a list of names, or None if it is not given."""

    def read(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> Any:
        return split_names(texts) if texts else None

    return click.option(
        flag, name, metavar="A,B", multiple=True, callback=read, help=help
    )


def is_default(option: str) -> bool:
    """Tell whether the user left an option of the running command alone."""
    source = click.get_current_context().get_parameter_source(option)
    return source is ParameterSource.DEFAULT


def split_names(texts: tuple[str, ...]) -> list[str]:
    """Return the names in some comma-separated lists."""
    parts, names = [*filter(None, map(str.strip, ",".join(texts).split(",")))], []
    while parts:
        # 2,2,4-trimethylpentane is one name, and so is NASA Glenn's C2H2,vinylidene.
        runs = {n: alias_key(",".join(parts[:n])) for n in (4, 3, 2)}
        count = next((n for n in runs if runs[n] in _with_commas()), 1)
        names.append(",".join(parts[:count]))
        del parts[:count]
    return names


@cache
def _with_commas() -> frozenset[str]:
    entries = (one for one in bundled_entries().values() if "," in one.other_names)
    return frozenset(alias_key(a) for one in entries for a in one.aliases if "," in a)
