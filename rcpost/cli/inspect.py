"""rcpost inspect"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, reading_options, reading_settings


@click.command("inspect")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@reading_options
def command(files: tuple[Path, ...], **options: Any) -> None:
    """Show what result files hold, which loads their forces imply, and what is left out."""
    from rcpost.api.inspect import inspect
    from rcpost.output.summaries.implied_loads import HEADERS, NUMERIC, load_rows
    from rcpost.output.terminal.console import print_table, say

    found = inspect(files, **reading_settings(**options))
    say(f"Program: {found.program}")
    say(f"Units in the files: {', '.join(found.units) or 'not stated'}")
    spans = (f"{axis} {low:g} to {high:g}" for axis, low, high in zip("xyz", *found.extent or ((), ()), strict=False))
    say(f"Mesh: {', '.join(spans) or 'none, so there will be tables but no maps'}")
    if found.fields:
        say(f"Cell fields: {', '.join(found.fields)}")
    ranges = found.ranges.groupby(["kind", "force", "unit"], sort=False).agg({"least": "min", "largest": "max"})
    for table in (found.counts, found.cases, found.groups, ranges.map("{:.6g}".format).reset_index()):
        if len(table):
            say()
            numeric = [*table.select_dtypes("number"), "least", "largest"]
            print_table(list(table), table.itertuples(index=False), numeric)
    if not found.ranges.empty:
        say("\nStatics", "bold")
        if len(found.statics):
            print_table(HEADERS, load_rows(found.statics.to_dict("records")), NUMERIC)
        else:
            say("Nothing is tested. That takes a mesh with its unit, inner nodes or frames, and concurrent forces.")
        for remark in found.findings:
            say(remark, "yellow")
    say()
    if found.ranges.empty:
        say("There are no section forces in these files.", "yellow")
    for notice in found.notices:
        say(f"Note: {notice}", "yellow")
    for reason in found.unstated.values():
        say(f"To state: {reason}", "yellow")
