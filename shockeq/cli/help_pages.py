"""The pages of help. --help has all, by task and by topic, and -h fits a screen."""

import re
from collections.abc import Iterable
from copy import copy
from inspect import cleandoc

import click

ARGUMENTS = "shockeq.arguments"  # the key under which click's context holds them

# The summaries are here so that the list needs none of the commands' imports.
COMMANDS = {
    "Find what a hot gas is made of": {
        "compose": "Its composition and properties, at any T and p",
        "flame": "The temperature and the products of a flame",
        "detonation": "The speed of a detonation, and the gas behind it",
    },
    "Work with a shock tube": {
        "shock": "The gas behind the incident and the reflected shock",
        "tube": "The driver pressure for a shot, and its test time",
        "shots": "T5 and p5 of the shots in your log, with error bars",
    },
    "Work with a wind tunnel": {
        "nozzle": "The flow through a nozzle, as in a shock tunnel",
        "expansion-tube": "The test flow of an expansion tube",
        "probe": "What a Pitot probe, a wedge or a cone meets in a stream",
    },
    "Look at atoms and molecules": {
        "species": "List, show, check, import and export their data",
        "partition": "Partition functions, with G, H, S and Cp",
        "populations": "The number of particles in each energy level",
        "boundaries": "Where dissociation and each ionization end",
    },
    "Work with a spectrum": {
        "lines": "The atomic lines of a gas: how bright and how thick",
        "boltzmann": "The temperature from your measured lines",
    },
    "See how far to trust a result": {
        "compare": "What another model or method would change",
        "sensitivity": "Whose data decide the amount of one species",
    },
}

# The options that many commands share, in their order. A command's own come first.
_TOPICS = {
    "Fuel": "--phi --mass-ratio --oxidizer --diluent --T-oxidizer",
    "Products": "--species --exclude --no-ions --condensed --species-dir",
    "Physics": "--ideal --plasma --eos --model --method",
    "Results": "--as --show --columns --transport --derivatives --uncertainty "
    "--p-unit --n-unit",
    "Output": "-o --format --decimal-comma --plot --overwrite --jobs -h",
}
_TOPIC_OF = {flag: topic for topic, flags in _TOPICS.items() for flag in flags.split()}
# -h has these options, those that are required, and those that its own text names.
_EVERYDAY = """--T1 --phi --oxidizer --diluent --show --columns --plot -o
--driver-length --driven-length --mixture --sigma-us --reflected""".split()
_OF_SYNTAX = re.compile("\b\n(MIXTURE|GRID) is")
_OF_PAPERS = re.compile(r"(model|method)[ =]")
_GRID = "A GRID is a number, a list such as 1,2,5bar, or a range such as 300:900:100."
_LINES_OF_EXAMPLES = 4  # two, after click's mark and their caption
_MOST_IN_ONE_LIST = 15
_WIDEST_NAME = 22
_HARD_HYPHEN = "\N{NON-BREAKING HYPHEN}"


class _Formatter(click.HelpFormatter):
    """Sorts a whole list of options by topic, and never breaks a name such as --p-exit."""

    def write_text(self, text: str) -> None:
        super().write_text(text.replace("-", _HARD_HYPHEN))

    def write_dl(
        self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2
    ) -> None:
        rows = list(rows)
        width = min(max(len(name) for name, _ in rows), _WIDEST_NAME)
        by_topic = len(rows) > _MOST_IN_ONE_LIST and _flag_in(rows[-1][0]) == "-h"
        topics: dict[str, list[tuple[str, str]]] = {key: [] for key in ("", *_TOPICS)}
        for name, words in rows:
            flag = _flag_in(name) * by_topic
            row = name.ljust(width), words.replace("-", _HARD_HYPHEN)
            topics[_TOPIC_OF.get(flag, "")].append(row)
        for topic, listed in topics.items():
            if topic and listed:
                self.write(f"\n{topic}:\n")
                listed.sort(key=lambda row: [*_TOPIC_OF].index(_flag_in(row[0])))
            if listed:
                super().write_dl(listed, width, col_spacing)

    def getvalue(self) -> str:
        return super().getvalue().replace(_HARD_HYPHEN, "-")


def _flag_in(entry: str) -> str:
    return entry.split()[0].rstrip(",")


class _Context(click.Context):
    formatter_class = _Formatter

    def get_help(self) -> str:
        if "--help" not in self.meta.get(ARGUMENTS, ["--help"]):
            return _shortened(self.command, self.command_path).get_help(self)
        if option := self.command.get_help_option(self):
            option.help = "Show the everyday options (-h), or this page."
        return super().get_help()


def _shortened(command: click.Command, path: str) -> click.Command:
    """Return a copy of a command that has only its everyday text and options."""
    *prose, examples = cleandoc(command.help or "").split("\n\n")
    lines = [line for line in examples.split("\n") if not _OF_PAPERS.search(line)]
    prose = [paragraph for paragraph in prose if not _OF_SYNTAX.match(paragraph)]
    short = copy(command)
    short.help = "\n\n".join([*prose, "\n".join(lines[:_LINES_OF_EXAMPLES])])
    named = {*_EVERYDAY, *re.findall(r"--\w[\w-]*", short.help)}
    short.params = [
        one
        for one in command.params
        if one.required or isinstance(one, click.Argument) or named & {*one.opts}
    ]
    places = {flag: place for place, flag in enumerate(_TOPIC_OF)}
    short.params.sort(key=lambda one: places.get(one.opts[0], -1))
    short.add_help_option = False
    ending = [_GRID] * any(one.metavar == "GRID" for one in short.params)
    ending += [command.epilog] if command.epilog else []
    short.epilog = "\n".join(["\b", *ending, f"For all the rest: {path} --help"])
    return short


def laid_out(command: click.Command) -> click.Command:
    """Give this layout to a command and to those under it, and return the command."""
    command.context_class = _Context
    if isinstance(command, click.Group):
        for below in command.commands.values():
            laid_out(below)
    return command
