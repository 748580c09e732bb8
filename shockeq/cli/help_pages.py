"""The layout of --help: commands by task, and long lists of options by topic."""

from collections.abc import Iterable

import click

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
    "See how far to trust a result": {
        "compare": "What another model or method would change",
        "sensitivity": "Whose data decide the amount of one species",
    },
}

# The options that many commands share, in their order. A command's own come first.
_TOPICS = {
    "Fuel": "--phi --oxidizer --diluent",
    "Products": "--species --exclude --no-ions --condensed --species-dir",
    "Physics": "--ideal --plasma --eos --model --method",
    "Results": "--as --show --transport --uncertainty --p-unit",
    "Output": "-o --format --decimal-comma --plot --overwrite --jobs -h",
}
_TOPIC_OF = {flag: topic for topic, flags in _TOPICS.items() for flag in flags.split()}
_MOST_IN_ONE_LIST = 15
_WIDEST_NAME = 22
_HARD_HYPHEN = "\N{NON-BREAKING HYPHEN}"


class _Formatter(click.HelpFormatter):
    """Sorts options by topic, and never breaks a name such as --p-exit in two."""

    def write_text(self, text: str) -> None:
        super().write_text(text.replace("-", _HARD_HYPHEN))

    def write_dl(
        self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2
    ) -> None:
        rows = list(rows)
        width = min(max(len(name) for name, _ in rows), _WIDEST_NAME)
        topics: dict[str, list[tuple[str, str]]] = {key: [] for key in ("", *_TOPICS)}
        for name, words in rows:
            flag = _flag_in(name) * (len(rows) > _MOST_IN_ONE_LIST)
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


def laid_out(command: click.Command) -> click.Command:
    """Give this layout to a command and to those under it, and return the command."""
    command.context_class = _Context
    if isinstance(command, click.Group):
        for below in command.commands.values():
            laid_out(below)
    return command


def write_commands(formatter: click.HelpFormatter) -> None:
    """Write the commands under their tasks."""
    width = max(len(name) for names in COMMANDS.values() for name in names)
    for task, summaries in COMMANDS.items():
        with formatter.section(task):
            formatter.write_dl([(n.ljust(width), s) for n, s in summaries.items()])
