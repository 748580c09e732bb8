"""The `shockeq` command."""

import io
import os
import sys
from contextlib import redirect_stderr
from importlib import import_module
from typing import IO, Any, TextIO, cast

import click

from shockeq import __version__
from shockeq.cli.help_pages import ARGUMENTS, COMMANDS, laid_out
from shockeq.cli.notes import noting_warnings, wrapped
from shockeq.core.errors import InputError
from shockeq.report.terminal import Messages, drop, is_closed_pipe

# Each is a function in the module of its name, which is imported only when it is run.
_COMMANDS = sorted(name for names in COMMANDS.values() for name in names)

# What people type for an option, in lower case.
_OTHER_NAMES = {
    "--mach": "--ms --m --m1 --ma --ms1 --mach1",
    "--us": "--vs --v --u1 --uis --speed --velocity",
    "--v": "--us --u --speed --velocity --mach",
    "--T1": "--t --temp --temperature",
    "--p1": "--p --pressure",
    "--T": "--temp --temperature",
    "--p": "--pressure",
    "--oxidizer": "--oxidiser --oxidant",
}
_SPACES = """A space ends a value. Write 1bar and 1,2,5 without one, and put quotes
around a mixture or a file name that has one."""
_INTERRUPTED = 130


class _BadInput(click.ClickException):
    exit_code = 2

    def show(self, file: IO[Any] | None = None) -> None:
        click.echo(wrapped(f"Error: {self.message}"), file=file, err=True)


def _with_hints(error: click.NoSuchOption) -> click.NoSuchOption:
    """Offer the options that a user's word stands for, before any that look like it."""
    typed, command = error.option_name.lower(), error.ctx and error.ctx.command
    flags = [flag for one in command.params for flag in one.opts] if command else []
    meant = [f for f in flags if typed in (f.lower(), *_OTHER_NAMES.get(f, "").split())]
    if not meant:
        return error
    message = f"{error.message} Did you mean {' or '.join(meant)}?"
    return click.NoSuchOption(error.option_name, message, ctx=error.ctx)


class _Program(click.Group):
    """Turns errors and warnings into plain messages."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For a mistyped name click looks through them all.
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            own = name.replace("-", "_")
            folder = "spectra." * (name in COMMANDS["Work with a spectrum"])
            module = import_module(f"shockeq.cli.commands.{folder}{own}")
            self.add_command(laid_out(getattr(module, own)))
        return super().get_command(ctx, cmd_name)

    def format_commands(self, _: click.Context, page: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for task, summaries in COMMANDS.items():
            with page.section(task):
                page.write_dl([(n.ljust(width), s) for n, s in summaries.items()])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[ARGUMENTS] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with noting_warnings():
                return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from None
        except click.NoSuchOption as error:
            raise _with_hints(error) from None
        except click.UsageError as error:
            if not error.message.startswith("Got unexpected extra argument"):
                raise
            raise click.UsageError(f"{error.message}\n{_SPACES}", error.ctx) from None
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:  # the reader has all that it wants
            drop(sys.stdout)
            ctx.exit(0)

    def main(self, *args: Any, **settings: Any) -> Any:
        settings["windows_expand_args"] = False  # OH* is a species, and no pattern
        if sys.stdout is None:  # closed, so only a run that writes there must fail
            sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
        with redirect_stderr(cast(TextIO, Messages(sys.stderr or io.StringIO()))):
            try:
                return super().main(*args, **settings)
            except OSError as error:  # such as a full disk, under the help
                drop(sys.stdout)
                if is_closed_pipe(error):
                    sys.exit(0)
                place = error.filename or "standard output"
                _BadInput(f"{place}: {error.strerror}").show()
                sys.exit(_BadInput.exit_code)


@laid_out
@click.group(
    cls=_Program,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Each command has its own help, as in: shockeq compose -h",
)
@click.version_option(__version__, prog_name="shockeq")
def main() -> None:
    """Gas in equilibrium, from 100 to 100,000 K.

    Results are a table on a terminal, and CSV in a pipe. The exit code is 0 if all
    rows were solved, 1 if some failed, and 2 for bad input.

    \b
    Examples:
      shockeq compose air --T 3000:10000:1000 --p 0.01,1,10
      shockeq shock air --p1 1torr --us 3:7:1km/s
      shockeq flame CH4 --phi 1
      shockeq partition O2 --T 5000
    """
