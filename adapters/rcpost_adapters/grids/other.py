"""The formats that meshio reads."""

import contextlib
import io
from pathlib import Path

import numpy as np

from rcpost.model import InputError
from rcpost.model.mesh import CELL_TYPES
from rcpost_adapters.grids.grid import Grid


def read(path: Path) -> list[Grid]:
    import meshio

    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            mesh = meshio.read(path)
    except (SystemExit, meshio.ReadError, AssertionError) as error:
        raise ValueError("meshio could not read it") from error
    for name in {block.type for block in mesh.cells} - CELL_TYPES.keys():
        raise InputError(path, f'cells of type "{name}" cannot be read', "Use lines, triangles and quads.")
    grid = Grid.of_blocks(mesh.points, [(block.type, block.data) for block in mesh.cells])
    grid.cell_data = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    grid.point_data = dict(mesh.point_data)
    if "element" not in map(str.casefold, grid.cell_data):
        grid.notices.append(f"{path.name}: element ids are not read from this format; its cells count from 1.")
    return [grid]
