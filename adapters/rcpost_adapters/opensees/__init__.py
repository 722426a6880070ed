"""OpenSees: the files of its PVD, XML and plain recorders, and models in memory."""

import re
from pathlib import Path

from rcpost.model import ReadOptions, Source
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.common.damage import head, holds
from rcpost_adapters.grids.collection import mentions
from rcpost_adapters.mesh import is_left_to_mesh
from rcpost_adapters.opensees import pvd, streams
from rcpost_adapters.opensees.live import OpenSeesModel
from rcpost_adapters.opensees.shells import VERSION_SETTING

__all__ = ["OpenSeesAdapter", "OpenSeesModel"]


class OpenSeesAdapter(FileAdapter):
    """Reads the files of recorders.

    Keys of results:
        recorder: For the `.out` files of OpenSees: [what was recorded](solvers.md#opensees).
        opensees_version: Such as "3.8.0", where the axes of ASD shells depend on it.
    """

    settings = FileAdapter.settings | {VERSION_SETTING, streams.SETTING}
    what = "an OpenSees recorder file"

    def claims(self, path: Path, options: ReadOptions) -> int:
        suffix = path.suffix.lower()
        if suffix in (".out", ".xml", ".txt") and holds(path, b"<OpenSees"):
            return 2
        if suffix == ".out" or (suffix == ".txt" and streams.SETTING in options.settings):
            start = head(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
            return 2 if re.fullmatch(rb"(?i)[\s\d.,e+\-naif]+", start) else 0
        return 2 if not is_left_to_mesh(options) and mentions(path, b'Name="ElementTag"') else 0

    def label(self, path: Path) -> str:
        """The parts of one PVD step are one case."""
        return re.sub(r"_P\d+$", "", path.stem) if path.suffix.lower() == ".vtu" else path.stem

    def read_file(self, job: FileJob) -> Source:
        if job.path.suffix.lower() in (".pvd", ".vtu"):
            return pvd.read(job)
        return streams.read_xml(job) if holds(job.path, b"<OpenSees") else streams.read_plain(job)
