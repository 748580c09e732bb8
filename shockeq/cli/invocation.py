"""One run of a command: the data that it used, its results and its exit code."""

import shlex
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import TypeVar

import click

from shockeq import __version__
from shockeq.cli.help_pages import ARGUMENTS
from shockeq.cli.notes import note, wrapped
from shockeq.library.records import Species
from shockeq.report.output import Output
from shockeq.report.plots.canvas import Plot
from shockeq.report.sheets import Sheet
from shockeq.report.statuses import advice, failure_reasons

_SPECIES = "shockeq.species"  # a key of click's context
_Part = TypeVar("_Part")


def credit(species: Iterable[Species]) -> None:
    """Record that the results rest on the data of some species."""
    used = click.get_current_context().meta.setdefault(_SPECIES, {})
    used.update({one.name: one for one in species})


def deliver(
    output: Output,
    make: Callable[[_Part], Sheet],
    parts: Iterable[_Part],
    rows: int,
    plot: Callable[[], Plot] | None = None,
    sample: _Part | None = None,
) -> None:
    """Write a sheet for each part, explain the flags, and exit with 1 if any row failed.

    With --jobs, other processes make the sheets. So `make` and the parts must pickle,
    which a closure does not, and a sheet must not depend on an earlier sheet. A `sample`
    is a part of one point, by which a wrong name in --columns is refused at once.
    """
    if output.selection.names and sample is not None:
        output.selection.of(make(sample))
    if (jobs := click.get_current_context().params.get("jobs", 1)) == 1:
        pages = map(output.page, map(make, parts))
        tally = output.write(pages, rows, plot, _provenance())
    else:
        from shockeq.cli.workers import pages_of  # others need not wait for it

        with closing(pages_of(make, parts, output, jobs)) as shared:
            tally = output.write(shared, rows, plot, _provenance())
    # Of two subjects with one extreme, the first tells it.
    told = {one.words: subject for subject, one in reversed(tally.extremes.items())}
    for words, subject in reversed(told.items()):
        click.echo(wrapped(f"{subject}: {words}."), err=True)
    if tally.step:
        note(f"the results have a step, as the model of the gas is {tally.step}")
    statuses = tally.statuses
    failures = failure_reasons(statuses)
    if output.format != "table" or output.path:
        for sentence in advice(statuses, tally.places):
            note(sentence)
        if failures:
            reason = failures.most_common(1)[0][0]
            note(
                f"{failures.total()} of {statuses.total()} rows failed ({reason}"
                f"{', and others' * (len(failures) > 1)}). See the status column."
            )
    if failures:
        raise click.exceptions.Exit(1)


def _provenance() -> Iterator[list[str]]:
    """Yield rows that give the command, the version and the sources of the data."""
    meta = click.get_current_context().meta
    yield ["command", shlex.join(["shockeq", *meta[ARGUMENTS]])]
    yield ["version", __version__]
    yield []
    yield ["species", "heat of formation from", "partition function from"]
    for name, one in meta.get(_SPECIES, {}).items():
        yield [name, one.formation.source, one.best_data.source]
