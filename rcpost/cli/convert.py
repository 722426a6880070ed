"""rcpost convert"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, reading_options, reading_settings


@click.command("convert")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("--out", required=True, type=FILE, metavar="FILE", help="forces.h5, or forces.csv (kN and m).")
@reading_options
def command(files: tuple[Path, ...], out: Path, **options: Any) -> None:
    """Write result files as plain tables or as HDF5."""
    from rcpost.api.convert import convert
    from rcpost.api.read import read
    from rcpost.output.terminal.console import say

    source = read(files, **reading_settings(**options))
    written = convert(source, out)
    for notice in source.notices:
        say(f"Warning: {notice}", "yellow")
    if out.suffix.lower() == ".csv" and any(
        t.axes.rule != "reference" or t.axes.ids is not None for t in source.forces
    ):
        say(
            "Warning: the forces are in the program's own element axes, which a table does not hold. A .h5 file does.",
            "yellow",
        )
    say(f"Wrote {', '.join(map(str, written))}.")
