"""rcpost export"""

from pathlib import Path

import click

from rcpost.cli._shared import FILE


@click.command("export")
@click.argument("results", metavar="DIR", type=FILE)
@click.option("--out", required=True, type=FILE, metavar="FILE", help="A .vtu, .vtk or .xdmf file.")
def command(results: Path, out: Path) -> None:
    """Write the map in a form that meshio reads.

    DIR is the folder that check wrote. Names become whole numbers, and a CSV file beside the mesh is their key.
    """
    from rcpost.api.export import export
    from rcpost.output.terminal.console import say

    file, key = export(results, out)
    say(f"The map is {file}, and the key to its names is {key}.")
