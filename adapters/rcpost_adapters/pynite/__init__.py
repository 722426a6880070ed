"""PyNite: the files of its VTKWriter, and models in memory."""

import re
from pathlib import Path

from rcpost.model import ReadOptions, Source
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.grids import read_steps
from rcpost_adapters.grids.collection import mentions
from rcpost_adapters.mesh import is_left_to_mesh
from rcpost_adapters.pynite import files
from rcpost_adapters.pynite.live import from_pynite

__all__ = ["PyniteAdapter", "from_pynite"]


class PyniteAdapter(FileAdapter):
    what = "a PyNite VTK file"
    how_to_get_forces = "Give the _quads.vtk and _members.vtk files of an analysed model."

    def claims(self, path: Path, options: ReadOptions) -> int:
        marks = (b"Moments%20m%20-%20", b"Force%20Reactions%20F%20-%20")
        return 2 if path.suffix.lower() == ".vtk" and not is_left_to_mesh(options) and mentions(path, *marks) else 0

    def label(self, path: Path) -> str:
        return re.sub(r"_(quads|members|nodes)$", "", path.stem)

    def read_file(self, job: FileJob) -> Source:
        return files.read(read_steps(job.path)[0], job)
