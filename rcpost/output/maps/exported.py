"""The map as a mesh of meshio, which holds numbers only. Names become whole numbers, with a key beside them."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rcpost.model.errors import InputError
from rcpost.model.forces import Coded
from rcpost.model.mesh import CELL_TYPES, Mesh
from rcpost.output.files.csv_file import write_csv
from rcpost.output.summaries.columns import Columns

if TYPE_CHECKING:
    import meshio

# The formats in which meshio keeps every cell field, with the options for one file.
_FORMATS: dict[str, dict[str, Any]] = {
    ".vtu": {"file_format": "vtu"},
    ".vtk": {"file_format": "vtk42"},
    ".xdmf": {"file_format": "xdmf", "data_format": "XML"},
}
# A block is a run of cells of one type. With more runs than this, the cells are sorted by type.
_MOST_BLOCKS = 1000


def meshio_mesh(mesh: Mesh, fields: Columns) -> "meshio.Mesh":
    """`info` gives the names of each coded field, as a list that its values index."""
    import meshio

    order = np.arange(len(mesh))
    if np.count_nonzero(np.diff(mesh.cell_types)) >= _MOST_BLOCKS:
        order = np.argsort(mesh.cell_types, kind="stable")
    starts = [0, *(np.flatnonzero(np.diff(mesh.cell_types[order])) + 1), len(mesh)]
    blocks = [order[start:stop] for start, stop in pairwise(starts)]
    types, sizes = {number: name for name, (number, *_) in CELL_TYPES.items()}, np.diff(mesh.offsets)
    cells = [
        (types[mesh.cell_types[rows[0]]], mesh.connectivity[mesh.offsets[rows, None] + np.arange(sizes[rows[0]])])
        for rows in blocks
    ]
    numbers, names = {}, {}
    for name, column in {**fields, "row": np.arange(len(mesh))}.items():
        values = column.codes.astype(np.int32) if isinstance(column, Coded) else column
        if isinstance(column, Coded):
            names[name] = column.labels.tolist()
        elif values.dtype.kind == "U":
            names[name], values = values.tolist(), np.arange(len(values))
        numbers[name] = [values[rows].astype(np.int32 if values.itemsize < 4 else values.dtype) for rows in blocks]
    return meshio.Mesh(mesh.points.copy(), cells, cell_data=numbers, info=names)


def format_of(path: Path) -> Mapping[str, Any]:
    if path.suffix.lower() not in _FORMATS:
        remedy = f"End it with {', '.join(_FORMATS)}. In Python, Result.to_meshio() leads to any other format."
        raise InputError(path, "the name gives no format that keeps the results", remedy)
    return _FORMATS[path.suffix.lower()]


def key_file(path: Path) -> Path:
    return path.with_suffix(".names.csv")


def write_exported(path: Path, mesh: "meshio.Mesh") -> None:
    """The mesh, and beside it the key to its names."""
    mesh.write(path, **format_of(path))
    counts = [len(names) for names in mesh.info.values()]
    key = {
        "field": np.repeat(list(mesh.info), counts),
        "code": np.concatenate([np.arange(count) for count in counts]).astype(str),
        "name": np.concatenate(list(mesh.info.values())),
    }
    write_csv(key_file(path), key)
