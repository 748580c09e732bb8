"""What the options of a command add up to: a mixture, a grid, and an output."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from shockeq.cli.options.grids import Grid
from shockeq.cli.options.mixture import MixtureRequest
from shockeq.cli.options.output import output_in
from shockeq.cli.options.physics import physics_in
from shockeq.core.errors import InputError
from shockeq.core.outcome import Outcome, joined
from shockeq.library.mixtures.mixture import Mixture, contents_of
from shockeq.library.records import Species
from shockeq.report.output import Output
from shockeq.report.results.layout import Extras, Layout, title_of
from shockeq.report.sheets import Sheet

_Result = TypeVar("_Result", bound=Outcome)
Chunk = dict[str, Any]  # the inputs at some points, in SI units


@dataclass(frozen=True)
class Job:
    """A mixture to be solved over a grid.

    Attributes:
        mixture: with --phi, the stoichiometric one. The others have the same species.
        at_phi: gives those others.
        physics: the library's arguments that say how it is solved.
    """

    request: MixtureRequest
    mixture: Mixture
    at_phi: Callable[[float], Mixture]
    grid: Grid
    physics: Mapping[str, Any]
    layout: Layout
    output: Output

    @classmethod
    def of(
        cls,
        source: str,
        options: Mapping[str, Any],
        inputs: Iterable[str],
        check: Callable[[Collection[str]], object],
        present: Callable[[Mixture], Sequence[Species]],
    ) -> "Job":
        """Return the job that a command's options describe.

        Args:
            source: its mixture.
            options: all its options.
            inputs: those that may be axes of the grid, the fastest first.
            check: refuses a wrong set of them.
            present: gives the species that can be present in its results.
        """
        request = MixtureRequest.taken_from(options)
        at_phi = _mixture_by_phi(source, options, request)
        mixture = at_phi(1.0)
        axes = {name: options[name] for name in inputs if options.get(name)}
        check(axes)
        grid = Grid(axes | ({"phi": options["phi"]} if options["phi"] else {}))
        amounts = request.amounts(
            present(mixture),
            options["model"],
            options["p_unit"],
            contents_of(mixture).condensed,
        )
        title = mixture.name if options["phi"] else title_of(mixture)
        layout = Layout(
            title, grid.counts, amounts, grid.as_typed, Extras.among(options)
        )
        physics, output = physics_in(options), output_in(options)
        return cls(request, mixture, at_phi, grid, physics, layout, output)

    def sheets(
        self,
        make: Callable[[Layout, Chunk], Sheet],
        states: int = 1,
        rows_a_point: int = 1,
    ) -> Iterator[Sheet]:
        """Yield what `make` makes of as many points as a sheet of so many states holds."""
        rows = self.output.chunk_rows(states * (len(self.mixture.species) + 15))
        for chunk in self.grid.chunks(max(rows // rows_a_point, 1)):
            yield make(replace(self.layout, phi=chunk.get("phi")), chunk)

    def solve(
        self, function: Callable[..., _Result], chunk: Chunk, **changes: Any
    ) -> _Result:
        """Return `function` of the mixture, the inputs and the physics with any `changes`."""
        inputs = dict(chunk)
        phi = inputs.pop("phi", np.ones(1))
        starts = np.flatnonzero(np.diff(phi, prepend=0)).tolist()
        return joined(
            [
                function(
                    self.at_phi(phi[start]),
                    **{name: values[start:stop] for name, values in inputs.items()},
                    **{**self.physics, **changes},
                )
                for start, stop in zip(starts, [*starts[1:], None], strict=True)
            ]
        )


def _mixture_by_phi(
    source: str, options: Mapping[str, Any], request: MixtureRequest
) -> Callable[[float], Mixture]:
    if options["phi"]:
        return request.loader().by_phi(source, options["oxidizer"], options["diluent"])
    for name in ("oxidizer", "diluent"):
        if options[name] is not None:
            raise InputError(f"--{name} needs --phi")
    mixture = request.loader().mixture(source)
    return lambda _: mixture
