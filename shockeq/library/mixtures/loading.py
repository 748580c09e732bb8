"""The public way to a mixture: from a file, a name or a line, and perhaps from a fuel."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import cast

from numpy.typing import ArrayLike

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError, blaming, stored
from shockeq.core.quantities import FUEL_RATIOS, INPUTS
from shockeq.core.text_file import STANDARD_INPUT, name_of
from shockeq.library.catalogue import Folders, PathLike, open_catalogue, user_folders
from shockeq.library.mixtures.feed import Components, Feed, note_if_bundled
from shockeq.library.mixtures.files import MixtureFile, no_such_file, read_mixture_file
from shockeq.library.mixtures.mixture import Mixture, with_fractions
from shockeq.library.mixtures.products import listed_names
from shockeq.library.mixtures.terms import Amount, Kind, Term


def load_mixture(
    source: PathLike,
    *,
    species: Iterable[str] | None = None,
    exclude: Iterable[str] = (),
    ions: bool = True,
    species_dirs: Folders = (),
    phi: ArrayLike | None = None,
    mass_ratio: ArrayLike | None = None,
    oxidizer: PathLike | None = None,
    diluent: str | None = None,
    condensed: bool | None = None,
) -> Mixture:
    """Return the mixture that `source` names.

    Args:
        source: a TOML file, a bundled name ("air"), one species ("Ar"), or amounts
            by mole ("N2:0.79,O2:0.21", "4% H2 in air"). "-" is a TOML file on
            standard input.
        species: the products, in place of the file's `species` and `exclude`.
            "all" is the default ones and the large molecules.
        exclude: products to leave out, beside those that the file leaves out.
        ions: False leaves out every charged product.
        species_dirs: folders whose species files add to or override the bundled ones.
        phi: an equivalence ratio, or an array of them, which then broadcasts as T and
            p do. `source` is then the fuel.
        mass_ratio: in place of phi, the mass of the oxidizer over that of the fuel.
        oxidizer: what the fuel burns in, written as `source` is. The default is air.
        diluent: a gas with its share of the whole, such as "Ar:94%".
        condensed: as in `Mixture`, whatever the file says.

    Raises:
        InputError: if there is no such mixture, or it is not valid.

    Warns:
        ShockeqWarning: if "air.toml" does not exist, and the bundled air is taken, or
            if shares do not add up to 100 %.
    """
    loader = Loader.of(species, exclude, ions, species_dirs, condensed)
    ratios = {"phi": phi, "mass_ratio": mass_ratio}
    measure = measure_among({**ratios, "oxidizer": oxidizer, "diluent": diluent})
    if not measure:
        return loader.mixture(source)
    ratio = INPUTS[measure].check(cast(ArrayLike, ratios[measure]), measure)
    return loader.by_ratio(measure, source, oxidizer, diluent)(ratio)


def measure_among(
    arguments: Mapping[str, object], spell: Callable[[str], str] = str
) -> str | None:
    """Return which of the FUEL_RATIOS is given. `spell` gives a name as users type it."""
    given = [name for name in FUEL_RATIOS if arguments.get(name) is not None]
    either = " or ".join(map(spell, FUEL_RATIOS))
    if len(given) > 1:
        raise InputError(f"give {either}, not both")
    for name in () if given else ("oxidizer", "diluent", "T_oxidizer"):
        if arguments.get(name) is not None:
            raise InputError(f"{spell(name)} needs {either}")
    return given[0] if given else None


@dataclass(frozen=True)
class Loader:
    """Loads mixtures with one choice of products. See `load_mixture`."""

    components: Components
    species: list[str] | None
    exclude: list[str]
    ions: bool
    species_dirs: list[Path]
    condensed: bool | None
    _kinds: dict[Hashable, Mixture] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        species: Iterable[str] | None = None,
        exclude: Iterable[str] = (),
        ions: bool = True,
        species_dirs: Folders = (),
        condensed: bool | None = None,
        beside: Path | None = None,
    ) -> Loader:
        """Return a loader. It looks for files `beside` another first, if that is given."""
        folders = user_folders(species_dirs)
        catalogue = open_catalogue(folders)
        places = (beside.parent, Path()) if beside else (Path(),)
        # The caller's names are checked first, so that no file is blamed for them.
        names = None if species is None else listed_names(catalogue, species)
        excluded = catalogue.names_of(exclude)
        components = Components(catalogue, places)
        return cls(components, names, excluded, ions, folders, condensed)

    def from_here(self) -> Loader:
        """Return the loader that looks for files in the current folder alone."""
        return replace(self, components=Components(self.components.catalogue))

    def mixture(self, source: PathLike) -> Mixture:
        """Return the mixture that `source` names."""
        return self._made(*self._read(source))

    def by_ratio(
        self,
        measure: str,
        fuel: PathLike,
        oxidizer: PathLike | None,
        diluent: str | None,
    ) -> Callable[[float | Floats], Mixture]:
        """Return the mixture as a function of that `measure`. It pickles, for --jobs."""
        from shockeq.library.mixtures.equivalence import Premix  # seldom needed

        feed, file, culprit = self._read(fuel)
        with blaming("oxidizer"):
            oxidant = self._read(oxidizer or "air")[0]
        with blaming("diluent"):
            inert, dilution = self._diluent(diluent) if diluent else ({}, 0.0)
        premix = Premix(feed, oxidant, inert, dilution, measure)
        name = f"{file.name or culprit} with {oxidizer or 'air'}"
        name += f", diluted by {diluent}" * bool(diluent)
        typical = self._made(premix.at(1.0)[0], file._replace(name=name), culprit)
        return partial(premix.mixture, typical)

    def _read(self, source: PathLike) -> tuple[Feed, MixtureFile, str]:
        """Return the feed, what else a file says, and what an error would blame."""
        if not isinstance(source, str | os.PathLike):
            raise InputError(
                "source: expected a name or a path. For amounts in a dict, call Mixture."
            )
        text = os.fspath(source).strip()
        if path := self._file_named(text):
            note_if_bundled(text, path)
            file, culprit = read_mixture_file(path), name_of(Path(text))
            with blaming(culprit):
                return self.components.feed_in(path, file), file, culprit
        plain = MixtureFile("", text, "mole", None, [])
        if not re.search(r"[\s:,;%=]", text):
            return self._of_one_word(text), plain, text
        with blaming(f"{text:.80}"):
            return self.components.feed_of(text), plain, text

    def _file_named(self, text: str) -> Path | None:
        if text == str(STANDARD_INPUT):
            return STANDARD_INPUT
        is_pipe = os.path.exists(text) and not os.path.isdir(text)  # noqa: PTH110, PTH112
        return self.components.file_named(text) or (Path(text) if is_pipe else None)

    def _of_one_word(self, text: str) -> Feed:
        """Return the feed of a species, or of a line with no spaces such as 2H2+O2."""
        if re.fullmatch(r"\d+[A-Z][A-Za-z\d]*", text):  # 3He is no three parts of He
            return {self.components.catalogue.load(text): 1.0}
        try:
            return self.components.feed_of(text or {"": 1.0})
        except InputError:
            if re.search(r"(?i:\.toml)$|\\|^(?![A-Z\d]).*/", text):
                raise no_such_file(text) from None
            raise

    def _diluent(self, text: str) -> tuple[Feed, float]:
        """Return a diluent's own mole fractions, and its share of the whole."""
        terms = self.components.terms_of(text)
        share = math.fsum(term.amount.value for term in terms)
        if not 0 <= share < 1 or any(term.amount.kind is Kind.REST for term in terms):
            raise InputError("give its share of the whole, below 100 %, as in Ar:94%")
        if any(term.amount.basis == "mass" for term in terms):
            raise InputError("give its share by mole, as in Ar:94%")
        parts = [Term(one, Amount(Kind.PARTS, amount.value)) for one, amount in terms]
        return (self.components.blended(parts) if share else {}), share

    def _made(self, feed: Feed, file: MixtureFile, culprit: str) -> Mixture:
        # A log may have other shares in each row, and the products are slow to choose.
        kind = tuple(feed), repr(file._replace(composition=""))
        with blaming(f"{culprit:.80}"), stored():
            if kind in self._kinds:
                return with_fractions(self._kinds[kind], feed)
            own = self.species is None
            self._kinds[kind] = Mixture(
                {species.name: x for species, x in feed.items()},
                species=file.species if own else self.species,
                exclude=[*self.exclude, *(file.exclude if own else ())],
                ions=self.ions,
                name=file.name,
                species_dirs=self.species_dirs,
                condensed=file.condensed if self.condensed is None else self.condensed,
            )
        return self._kinds[kind]
