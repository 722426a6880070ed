"""The files that run inside ParaView: the script that opens a results folder, and the plugin."""

import sys
from importlib.resources import files
from pathlib import Path

from rcpost.output import palette
from rcpost.output.files.publishing import publishing

VIEW_SCRIPT, PLUGIN = "view.py", "rcpost_plugin.py"
_PLACEHOLDER = "COLOURS: dict[str, Any] = {}"


def write_view_script(folder: Path) -> None:
    """The script names no path, so the folder can be moved or sent on."""
    colours = {
        "bands": palette.BANDS,
        "names": palette.CATEGORIES,
        "above one": palette.ABOVE_ONE,
        "no verdict": palette.WITHOUT_VERDICT,
        "no value": palette.WITHOUT_VALUE,
    }
    entries = "".join(f"    {name!r}: {value!r},\n" for name, value in colours.items())
    script = (files("rcpost.output") / "assets" / VIEW_SCRIPT).read_text(encoding="utf-8")
    (folder / VIEW_SCRIPT).write_text(script.replace(_PLACEHOLDER, f"COLOURS = {{\n{entries}}}"), encoding="utf-8")


def write_plugin(folder: Path) -> None:
    """A copy that runs this installation of rcpost, which is seldom on ParaView's PATH; and the script, as a macro."""
    plugin = (files("rcpost_adapters") / "paraview" / PLUGIN).read_text(encoding="utf-8")
    command = [sys.executable, "-P", "-m", "rcpost"]
    with publishing(folder, [PLUGIN, VIEW_SCRIPT]) as staging:
        filled = plugin.replace("INSTALLED: list[str] = []", f"INSTALLED = {command!a}")
        (staging / PLUGIN).write_text(filled, encoding="utf-8")
        write_view_script(staging)
