"""What the options of a command add up to: a mixture, a grid, and an output."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar

from shockeq.cli.invocation import deliver
from shockeq.cli.options.grids import Grid, axes_in, flag_of
from shockeq.cli.options.mixture import MixtureRequest
from shockeq.cli.options.output import output_in
from shockeq.cli.options.physics import extras_in, physics_in
from shockeq.core.arrays import Floats
from shockeq.core.outcome import Outcome
from shockeq.core.quantities import FUEL_RATIOS
from shockeq.library.mixtures.loading import measure_among
from shockeq.library.mixtures.mixture import Mixture, contents_of
from shockeq.library.mixtures.products import Contents
from shockeq.library.records import Species
from shockeq.report.output import Output
from shockeq.report.plots.canvas import Plot
from shockeq.report.results.layout import Layout, title_of
from shockeq.report.sheets import Sheet

_Result = TypeVar("_Result", bound=Outcome)
Chunk = dict[str, Any]  # the inputs at some points, in SI units


@dataclass(frozen=True)
class Job:
    """A mixture to be solved over a grid.

    Attributes:
        mixture: with --phi or --mass-ratio, that at 1. The others have the same species.
        at_ratio: gives those others.
        physics: the library's arguments that say how it is solved.
    """

    request: MixtureRequest
    mixture: Mixture
    at_ratio: Callable[[Floats], Mixture] | None
    grid: Grid
    physics: Mapping[str, Any]
    layout: Layout
    output: Output

    @classmethod
    def of(
        cls,
        source: str,
        options: Mapping[str, Any],
        check: Callable[..., object] | None = None,
        present: Callable[[Contents], Sequence[Species]] = attrgetter("products"),
    ) -> "Job":
        """Return the job of a command's mixture and its options.

        `check` refuses a wrong set of axes, whose names it may `spell` as options.
        `present` gives the species that can be present in the results.
        """
        request = MixtureRequest(options)
        loader, at_ratio = request.loader(), None
        if measure := measure_among(options, flag_of):
            others = options["oxidizer"], options["diluent"]
            at_ratio = loader.by_ratio(measure, source, *others)
        mixture = at_ratio(1.0) if at_ratio else loader.mixture(source)
        grid = Grid(axes_in(options))
        if check:
            check([name for name in grid.axes if name != measure], spell=flag_of)
        physics, output = physics_in(options), output_in(options)
        contents = contents_of(mixture)
        amounts = request.amounts(present(contents), contents.condensed, output)
        title = mixture.name if measure else title_of(mixture)
        layout = Layout(title, amounts, extras_in(options), grid.counts, grid.as_typed)
        return cls(request, mixture, at_ratio, grid, physics, layout, output)

    def laid_out(self, **changes: Any) -> "Job":
        """Return the job with some changes to its layout."""
        return replace(self, layout=replace(self.layout, **changes))

    def titled(self, words: str) -> "Job":
        """Return the job with some more words after its title."""
        return self.laid_out(title=f"{self.layout.title}, {words}")

    def deliver(
        self,
        make: Callable[["Job", Chunk], Sheet],
        plot: Callable[[Layout], Plot],
        states: int = 1,
        rows: int = 1,
        rows_on_screen: int | None = None,
    ) -> None:
        """Solve the grid a chunk at a time, and write the sheets and any figure.

        `make` is given each chunk, and the job with the layout of that chunk. A point has
        so many `states` of the gas and so many `rows`, of which a terminal may show fewer.
        """
        on_a_page = (self.output.format == "table" and rows_on_screen) or rows
        cells = states * (len(self.mixture.species) + 15)
        job, size = self, max(self.output.chunk_rows(cells) // on_a_page, 1)
        if (amounts := self.layout.amounts).seeks_major:  # a file's header comes first
            sheets = map(partial(_sheet_of, self, make), self.grid.chunks(size))
            job = self.laid_out(amounts=amounts.of_the_major(sheets))
        sheet, figure = partial(_sheet_of, job, make), partial(plot, job.layout)
        rows *= self.grid.count
        deliver(self.output, sheet, self.grid.chunks(size), rows, figure, self.first)

    @property
    def first(self) -> Chunk:
        """The first point of the grid."""
        return next(self.grid.chunks(1))

    def solve(
        self, function: Callable[..., _Result], chunk: Chunk, **changes: Any
    ) -> _Result:
        """Return `function` of the mixture, the inputs and the physics with any `changes`."""
        inputs = dict(chunk)
        ratio = [inputs.pop(name) for name in FUEL_RATIOS if name in chunk]
        mixture = self.at_ratio(*ratio) if self.at_ratio else self.mixture
        return function(mixture, **inputs, **{**self.physics, **changes})


def _sheet_of(job: Job, make: Callable[[Job, Chunk], Sheet], chunk: Chunk) -> Sheet:
    ratios = {name: chunk[name] for name in FUEL_RATIOS if name in chunk}
    return make(job.laid_out(ratios=ratios), chunk)
