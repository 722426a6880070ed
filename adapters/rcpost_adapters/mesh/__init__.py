"""Mesh files, with or without section forces among their fields."""

import re
from collections.abc import Sequence
from pathlib import Path

from rcpost.model import InputError, ReadOptions, Source
from rcpost.model.errors import listing
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.common.damage import head
from rcpost_adapters.grids import FORMATS, read_steps
from rcpost_adapters.mesh import names
from rcpost_adapters.mesh.fields import grid_source

__all__ = ["MeshAdapter", "is_left_to_mesh"]
# Tables use the suffix .dat too.
_NASTRAN = re.compile(rb"(?mi)^ *(BEGIN +BULK|CEND\s*$|GRID\*?[ ,\t]+\d)")


class MeshAdapter(FileAdapter):
    """Reads a mesh, and any forces in its fields.

    Keys of results:
        fields: For meshes: [which field](solvers.md#mesh-files) holds each force.
    """

    settings = FileAdapter.settings | {names.SETTING}
    what = "a mesh"

    def claims(self, path: Path, options: ReadOptions) -> int:
        suffix = path.suffix.lower()
        if suffix == ".dat":
            return 2 if _NASTRAN.search(head(path, 2**16)) else 0
        return int(suffix in FORMATS)

    def read(self, paths: Sequence[Path], options: ReadOptions) -> Source:
        mapping = names.stated_fields(options)
        source = super().read(paths, options)
        if mapping.keys() - {names.ELEMENT} and not source.forces:
            known = listing(list(source.mesh.fields), 20) if source.mesh else ""
            cause = f"none of the fields that [results.{names.SETTING}] names is there"
            raise InputError(listing(paths), cause, f"Its cell fields: {known or 'none'}.")
        return source

    def read_file(self, job: FileJob) -> Source:
        return grid_source(read_steps(job.path), job)


def is_left_to_mesh(options: ReadOptions) -> bool:
    """Whether the user wants a solver's VTK file read as a plain mesh."""
    return options.program == "mesh" or names.SETTING in options.settings
