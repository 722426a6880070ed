"""rcpost plot"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, code_option, jobs_option, out_option, working


@click.command("plot")
@click.argument("project", type=FILE)
@out_option("plans", "The folder for the pictures.")
@click.option(
    "--field", "fields", multiple=True, metavar="NAME",
    help="A column of elements.csv, or required or provided for the steel. May be repeated.  "
    "[default: utilisation_load]",
)  # fmt: skip
@click.option("--storey", "storeys", multiple=True, type=int, metavar="N", help="Only this storey. May be repeated.")
@click.option("--wall", "walls", multiple=True, type=int, metavar="N", help="Only this wall. May be repeated.")
@code_option
@jobs_option
def command(project: Path, out: Path, **options: Any) -> None:
    """Draw plans of the storeys and elevations of the walls.

    PROJECT is a project file, or the folder that check or design wrote.
    """
    from rcpost.api.plot import plot
    from rcpost.output.terminal.console import say

    with working("Drawing") as progress:
        files, passed = plot(project, out=out, progress=progress, **options)
    say(f"{len(files):,} picture{'s are' if len(files) != 1 else ' is'} in {out}.")
    if not passed:
        say('Some elements fail or have no verdict: "rcpost check" lists them.', "yellow")
    raise click.exceptions.Exit(0 if passed else 1)
