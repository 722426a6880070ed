"""rcpost paraview"""

from pathlib import Path

import click

from rcpost.cli._shared import FILE


@click.command("paraview")
@click.option("--out", required=True, type=FILE, metavar="DIR", help="The folder for the plugin and the macro.")
def command(out: Path) -> None:
    """Write the ParaView plugin, which opens project files."""
    from rcpost.api.paraview import paraview
    from rcpost.output.maps.view_script import VIEW_SCRIPT
    from rcpost.output.terminal.console import say

    say(f"In ParaView, load {paraview(out).absolute()} under Tools > Manage Plugins, then open a project file.")
    say(f"For tubes and crack lines, import {(out / VIEW_SCRIPT).absolute()} under Macros, and run it on the project.")
