"""The command line. Each module here without a leading underscore holds one `command`, named after the module.

These modules import nothing heavy until their command runs.
"""

import atexit
import gc
import importlib
import io
import logging
import os
import pkgutil
import sys
import traceback
from pathlib import Path
from typing import Any

import click

from rcpost.version import __version__

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141
_LONGEST_MESSAGE = 3000
_TRACEBACK_VARIABLE = "RCPOST_TRACEBACK"


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return (
            importlib.import_module(f"{__name__}.{cmd_name}").command if cmd_name in self.list_commands(ctx) else None
        )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("Interrupted. Earlier results are as they were.", err=True)
            ctx.exit(INTERRUPTED)
        except (click.ClickException, click.exceptions.Exit, GeneratorExit):
            raise
        except BaseException as error:  # a library's own exit, or a panic in its Rust, must not end with status 1
            ctx.exit(_report(error))


def _report(error: BaseException) -> int:
    """Say what stopped a command, and return its exit status."""
    from rcpost.model.errors import InputError

    if isinstance(error, BrokenPipeError) or isinstance(error.__context__, BrokenPipeError):
        return PIPE_CLOSED
    if isinstance(error, InputError | OSError):
        from rcpost.output.terminal.console import say

        # A damaged file may put pages of text where a name should be.
        text, half = str(error), _LONGEST_MESSAGE // 2
        say(f"Error: {text if len(text) <= 2 * half else f'{text[:half]} ... {text[-half:]}'}", "red", stderr=True)
        return BAD_INPUT
    detail = " ".join(str(error).split())[:200]
    if isinstance(error, MemoryError):
        message = f"Out of memory. {detail}".rstrip(". ") + ". Split the model, or convert its forces to a .h5 file."
    else:
        last = traceback.extract_tb(error.__traceback__)[-1]
        message = (
            f"Internal error: {type(error).__name__} in {Path(last.filename).name}, line {last.lineno}: {detail}\n"
            f"This is a fault of rcpost {__version__}, and no verdict was reached. "
            f"For a report, run again with the environment variable {_TRACEBACK_VARIABLE}=1."
        )
    if os.environ.get(_TRACEBACK_VARIABLE):
        traceback.print_exception(error)
    click.echo(message, err=True)
    return INTERNAL_ERROR


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rcpost")
def main() -> None:
    """Check a reinforced-concrete finite-element model in every load combination.

    Exit status: 0 everything was checked and passes; 1 something fails or could not be checked; 2 bad input or usage;
    3 an internal error, or too little memory.
    """
    logging.basicConfig(format="%(message)s")
    # Collecting numba's objects at exit takes a fifth of a small run, and frees nothing that the exit would not.
    atexit.register(gc.freeze)
    gc.set_threshold(500_000)  # imports and the rows of a table make that many objects, and none is garbage
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page lacks most of the symbols and of users' alphabets.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
