"""rcpost explain"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, code_option, working


@click.command("explain")
@click.argument("project", type=FILE)
@click.option("--element", required=True, metavar="ID", help="The element's id, such as 12 or frame:12.")
@click.option(
    "--combination", metavar="NAME",
    help="Show every check in this combination; * and ? match several.  [default: the one that governs each check]",
)  # fmt: skip
@click.option("--point", metavar="NAME", help="The station, corner or Gauss point.  [default: the one that governs]")
@click.option("--kind", type=click.Choice(["shell", "frame"], case_sensitive=False), help="If both kinds have this id.")
@code_option
@click.option("--out", type=FILE, metavar="FILE", help="Write the sheet to this file; as HTML if it ends in .html.")
def command(project: Path, out: Path | None, **options: Any) -> None:
    """Show the calculation sheet of one element."""
    from rcpost.api.explain import explain
    from rcpost.output.terminal.console import say

    with working("Explaining"):
        sheet = explain(project, out=out, **options)
    say(sheet.text.rstrip() if out is None else f"The sheet is in {out}. The element's status is: {sheet.status}.")
    raise click.exceptions.Exit(0 if sheet.status in ("pass", "excluded") else 1)
