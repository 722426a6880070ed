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
    """Write result files as plain tables or as HDF5.

    A .h5 file keeps the mesh, the element axes and which way is up. A .csv table has the forces in the element axes,
    but does not say what those are. With both shells and frames, it becomes NAME.shells.csv and NAME.frames.csv.
    """
    from rcpost.api.convert import convert
    from rcpost.api.read import read
    from rcpost.mapping.reading.stated import STATED_KEYS
    from rcpost.output.terminal.console import say

    settings = reading_settings(**options)
    source = read(files, **settings)
    written = convert(source, out, **{key: value for key, value in settings.items() if key.casefold() in STATED_KEYS})
    losses = {
        "the forces are in the program's own element axes": any(
            table.axes.rule != "reference" or table.axes.ids is not None for table in source.forces
        ),
        "some shells are marked as giving no usable shear": any(len(table.without_shear) for table in source.forces),
        "some cases are marked as non-linear": "nonlinear" in source.case_kinds.values(),
    }
    lost = [what for what, happens in losses.items() if happens and out.suffix.lower() == ".csv"]
    for notice in (*source.notices, *(f"{what}, which a table does not hold. A .h5 file does." for what in lost)):
        say(f"Warning: {notice}", "yellow")
    say(f"Wrote {', '.join(map(str, written))}.")
