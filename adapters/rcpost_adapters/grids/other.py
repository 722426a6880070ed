"""The formats that meshio reads."""

import contextlib
import io
from pathlib import Path
from typing import Any

import numpy as np

from rcpost.model import InputError
from rcpost.model.mesh import CELL_TYPES
from rcpost_adapters.grids.grid import Grid

# Formats whose readers in meshio ask for further lines for ever if the file is cut short; and whether it is bytes.
_ENDLESS = {".mdpa": ("mdpa", True), ".ply": ("ply", True), ".off": ("off", False), ".tec": ("tecplot", False)}


class _StopsAtItsEnd:
    _empty_lines = 0

    def readline(self, *size: Any) -> Any:
        line = super().readline(*size)  # type: ignore[misc]
        self._empty_lines += not line
        if self._empty_lines > 100:
            raise EOFError("the file ends early")
        return line


class _Bytes(_StopsAtItsEnd, io.BufferedReader): ...


class _Text(_StopsAtItsEnd, io.TextIOWrapper): ...


def _meshio_read(path: Path) -> Any:
    import meshio

    if path.suffix.lower() not in _ENDLESS:
        return meshio.read(path)
    name, is_bytes = _ENDLESS[path.suffix.lower()]
    with _Bytes(io.FileIO(path)) if is_bytes else _Text(path.open("rb"), "utf-8-sig", "replace") as file:
        return meshio.read(file, name)


def read(path: Path) -> list[Grid]:
    import meshio

    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            mesh = _meshio_read(path)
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
