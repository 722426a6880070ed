"""The ParaView plugin."""

from pathlib import Path

from rcpost.api.paths import PathArgument
from rcpost.output.maps.view_script import PLUGIN, write_plugin


def paraview(out: PathArgument) -> Path:
    """Write the plugin, set up for this installation, and the view macro into a folder. Returns the plugin's path."""
    write_plugin(Path(out))
    return Path(out) / PLUGIN
