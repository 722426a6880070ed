"""Mesh files as plain arrays, before anything is taken for a force.

meshio drops element ids, all but one piece of a VTU and all but one node block of a deck, and fails on string arrays.
So the formats that carry results or ids have readers here, and meshio reads the rest.
"""

from importlib import import_module
from pathlib import Path

from rcpost.model.limits import check_file_size
from rcpost_adapters.common.damage import reading
from rcpost_adapters.grids.grid import Grid

# Suffix: the module that reads it, and the format's name.
FORMATS = {
    ".vtu": ("vtu", "VTU"), ".vtp": ("vtu", "VTP"), ".vtk": ("legacy_vtk", "VTK"),
    ".pvd": ("collection", "PVD"), ".pvtu": ("collection", "PVTU"), ".xdmf": ("xdmf", "XDMF"), ".xmf": ("xdmf", "XDMF"),
    ".msh": ("gmsh", "a Gmsh mesh"), ".inp": ("abaqus", "an Abaqus deck"),
    **dict.fromkeys((".bdf", ".nas", ".fem", ".blk", ".dat"), ("bulk_data", "a Nastran deck")),
    **dict.fromkeys((".avs", ".mdpa", ".mesh", ".meshb", ".obj", ".off", ".ply", ".tec"), ("other", "a mesh")),
}  # fmt: skip


def read_steps(path: Path) -> list[Grid]:
    """A grid for each step of a series, or the file's one grid."""
    module, what = FORMATS[path.suffix.lower()]
    with reading(path, what):
        check_file_size(path)
        return [step.without_ghosts() for step in import_module(f"{__name__}.{module}").read(path)]
