"""The command line. Each module here without a leading underscore holds one `command`, named after the module.

These modules import nothing heavy until their command runs.
"""

import atexit
import gc
import importlib
import io
import logging
import pkgutil
import sys
from typing import Any

import click

from rcpost.version import __version__

BAD_INPUT, INTERRUPTED = 2, 130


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
        except (ValueError, OSError) as error:
            from rcpost.model.errors import InputError
            from rcpost.output.terminal.console import say

            if isinstance(error, BrokenPipeError) or not isinstance(error, InputError | OSError):
                raise
            say(f"Error: {error}", "red", stderr=True)
            ctx.exit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rcpost")
def main() -> None:
    """Check a reinforced-concrete finite-element model in every load combination.

    Exit status: 0 everything was checked and passes; 1 something fails or could not be checked; 2 bad input or usage.
    """
    logging.basicConfig(format="%(message)s")
    # Collecting numba's objects at exit takes a fifth of a small run, and frees nothing that the exit would not.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page lacks most of the symbols and of users' alphabets.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
