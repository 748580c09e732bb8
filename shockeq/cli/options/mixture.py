"""The options that give a mixture, and choose what is shown of its composition."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from shockeq.cli.invocation import credit
from shockeq.cli.notes import note
from shockeq.cli.options.common import Decorator, grid_options, names_option, together
from shockeq.cli.options.physics import paper_method_in
from shockeq.core.errors import InputError, blaming
from shockeq.core.quantities import FUEL_RATIOS
from shockeq.library.catalogue import Catalogue, open_catalogue
from shockeq.library.mixtures.files import bundled_mixtures
from shockeq.library.mixtures.loading import Loader, load_mixture
from shockeq.library.mixtures.mixture import Mixture, contents_of
from shockeq.library.mixtures.products import listed_names
from shockeq.library.names import spectra_in
from shockeq.library.records import Species
from shockeq.report.output import Output
from shockeq.report.results.state import Amounts
from shockeq.thermo.models import treatment

MIXTURE_HELP = """\b
MIXTURE is one species (Ar, methane), amounts by mole (N2:0.79,O2:0.21 or
"4% H2 in air"), a TOML file, or one of air, air5, air11, wet-air, mars,
venus, titan and jupiter. With --phi, it is the fuel."""


def complete_mixture(
    _: click.Context, __: click.Parameter, begun: str
) -> list[CompletionItem]:
    """Offer the shell the bundled mixtures whose names have `begun`, or else its files."""
    names = [name for name in bundled_mixtures() if begun and name.startswith(begun)]
    if names and not any(Path().glob(f"{begun}*")):
        return list(map(CompletionItem, names))
    return [CompletionItem(begun, type="file")]


def mixture_option(flag: str, help: str, **settings: Any) -> Decorator:
    """Return an option that names a mixture."""
    return click.option(
        flag, metavar="MIXTURE", shell_complete=complete_mixture, help=help, **settings
    )


species_dir_option = click.option(
    "--species-dir",
    "species_dirs",
    multiple=True,
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of species files that add to or override the bundled ones.",
)
phi_options = together(
    grid_options(*FUEL_RATIOS),
    mixture_option("--oxidizer", "What that fuel burns in. Default: air."),
    click.option(
        "--diluent",
        metavar="GAS:SHARE",
        help="A gas to add to them, with its share: Ar:94%.",
    ),
)
product_options = together(
    names_option(
        "--species",
        "species",
        "Allow only these products. The word all allows large molecules too.",
    ),
    names_option("--exclude", "exclude", "Leave these products out."),
    click.option("--no-ions", is_flag=True, help="Leave all charged products out."),
    click.option(
        "--condensed/--no-condensed",
        default=None,
        help="Whether solids and liquids form. Default: yes, unless --species names none.",
    ),
    species_dir_option,
)
amount_options = together(
    click.option(
        "--as",
        "form",
        type=click.Choice(["x", "y", "n", "molkg", "p"]),
        default="x",
        help="Give amounts as mole fractions (x, default), mass fractions (y), number "
        "densities (n), moles a kg, or partial pressures (p).",
    ),
    names_option(
        "--show", "show", "Report only these species, or with major those above 1e-3."
    ),
)


class MixtureRequest:
    """What the `product_options` and `amount_options` of a command ask for."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._options = own = {"form": "x", "show": None, **options}
        self._folders: Sequence[Path] = own["species_dirs"]
        self._shows_major = [name.lower() for name in own["show"] or ()] == ["major"]
        own["show"] = None if self._shows_major else own["show"]
        if own["condensed"] is None and paper_method_in(options):
            own["condensed"] = False
        catalogue = open_catalogue(self._folders)
        for name in (n for n in ("show", "species", "exclude") if own[n] is not None):
            with blaming(f"--{name}"):
                note_spectra(catalogue, own[name])
                read = listed_names if name == "species" else Catalogue.names_of
                own[name] = read(catalogue, own[name])

    def loader(self, beside: Path | None = None) -> Loader:
        """Return the loader of mixtures with these products. See `Loader.of`."""
        own = self._options
        products = own["species"], own["exclude"] or (), not own["no_ions"]
        return Loader.of(*products, self._folders, own["condensed"], beside)

    def second_gas(self, source: str | None, flag: str) -> Mixture | None:
        """Return any mixture that the option `flag` names, with its own products."""
        if source is None:
            return None
        with blaming(flag):
            gas = load_mixture(source, species_dirs=self._folders)
        credit(contents_of(gas).feed)
        return gas

    def species_named(self, text: str, flag: str) -> str:
        """Return the library's name of the species that the option `flag` names."""
        catalogue = open_catalogue(self._folders)
        with blaming(flag):
            note_spectra(catalogue, [text])
            return catalogue.name_of(text)

    def amounts(
        self, species: Sequence[Species], condenses: bool, output: Output
    ) -> Amounts:
        """Return the amounts to show, of the `species` that can be present.

        `condenses` says that phases may form, be there any or not.
        """
        own, present = self._options, {one.name: one for one in species}
        note_fallbacks(species, own["model"])
        credit(species)
        names = own["show"] if (chosen := own["show"] is not None) else present
        for name in names:
            if name not in present:
                raise InputError(
                    f"--show: {name} is not among the species of this gas, which are "
                    f"{', '.join(present)}"
                )
        if own["condensed"] is False and condenses:
            note(
                "--no-condensed does not hold where a solid or a liquid is fed or listed"
            )
        gases = [name for name in names if not present[name].condensed]
        phases = [n for n in names if present[n].condensed] if condenses else None
        use = output.format == "table", self._shows_major
        return Amounts(own["form"], gases, chosen, own["p_unit"], phases, *use)


def note_spectra(catalogue: Catalogue, texts: Iterable[str]) -> None:
    """Say of a molecule such as CI or NaI that it is not the spectrum of the same letters."""
    for text in texts:
        for atom in spectra_in(text, catalogue.entries, any_case=True):
            name = catalogue.name_of(text)
            if name != atom and catalogue.load(name).atoms > 1:
                note(
                    f"{text} is read as the molecule {name}. For the spectrum, write {atom}."
                )


def note_fallbacks(species: Iterable[Species], model: str) -> None:
    """Name the species that `model` does not cover, and the model that stands in."""
    groups: dict[str, list[str]] = {}
    for one in species:
        groups.setdefault(treatment(one, model).fallback, []).append(one.name)
    for fallback in filter(None, groups):
        names = ", ".join(groups[fallback])
        note(f"{model} does not cover {names}, so {fallback} is used there")
