"""The pages of the manual and of the help, and the files that their examples read."""

import re
from pathlib import Path

import click

from shockeq.cli.main import main
from shockeq.exchange.writers.glenn import glenn_fits, glenn_text
from shockeq.library.catalogue import open_catalogue
from tests.exchange import samples

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
_FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
BLOCKS = [
    (page.name, language, text)
    for page in PAGES
    for language, text in _FENCE.findall(page.read_text("utf-8"))
]


def blocks(language):
    return [text for _, its, text in BLOCKS if its == language]


def _helps(command, path):
    yield path.strip(), command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from _helps(command.get_command(context, name), f"{path} {name}")


# Each command, by the words that call it.
HELPS = dict(_helps(main, ""))


def _gri30():
    import cantera

    return (Path(cantera.__file__).parent / "data" / "gri30.yaml").read_text("utf-8")


def _thermo_inp():
    species = [open_catalogue().load(name) for name in ("NO2", "HNO3")]
    return glenn_text(glenn_fits(species, "best", 200, 6000), "best")


# Stand-ins for the files that the manual expects its reader to bring.
BROUGHT = {
    "gri30.yaml": _gri30,
    "thermo.inp": _thermo_inp,
    "levels.csv": lambda: samples.table(delimiter=","),
    "12C-16O__Li2015.pf": lambda: samples.rotor(10),
    "therm.dat": lambda: (ROOT / "examples" / "argon-therm.dat").read_text("utf-8"),
    "tran.dat": lambda: "AR  0  136.5  3.33  0.0  0.0  0.0\n",
}
