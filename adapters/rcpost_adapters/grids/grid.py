"""Cells and their data as a mesh file has them."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.model import Group, InputError, Kind, Mesh, ReadOptions
from rcpost.model.arrays import Floats, Ints, Texts, as_texts, positions, ranges
from rcpost.model.errors import listing
from rcpost.model.limits import check_file_size
from rcpost.model.merging import join_field
from rcpost.model.mesh import CELL_TYPES

Fields = dict[str, NDArray[Any]]
POLY_LINE, POLYGON = 4, 7
_PIXEL, _POLYHEDRON, _POINT_SET = 8, 42, 41
_DUPLICATE_CELL = 1
# VTK types with any number of nodes, and the fixed types that they equal: poly-lines, polygons, Lagrange cells.
_FIXED_TYPES = {
    POLY_LINE: {2: "line"}, POLYGON: {3: "triangle", 4: "quad"}, 68: {2: "line", 3: "line3", 4: "line4"},
    69: {3: "triangle", 6: "triangle6", 7: "triangle7"}, 70: {4: "quad", 9: "quad9"},
}  # fmt: skip


class CellSet(NamedTuple):
    """A named set of cells. `dimensions` are as in `Group`, but in the file's length unit."""

    name: str
    cells: Ints
    is_property: bool = False
    dimensions: dict[str, float | str] | None = None


@dataclass(eq=False)
class Grid:
    """Attributes are those of `Mesh`, and:

    Attributes:
        step: The name or time of this step in a series.
        component_names: Those of the arrays that name their components.
    """

    points: Floats
    cell_types: Ints
    offsets: Ints
    connectivity: Ints
    ids: Texts | None = None
    cell_data: Fields = field(default_factory=dict)
    point_data: Fields = field(default_factory=dict)
    component_names: dict[str, list[str]] = field(default_factory=dict)
    sets: list[CellSet] = field(default_factory=list)
    step: str = ""
    notices: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    @classmethod
    def of_blocks(cls, points: Floats, blocks: Iterable[tuple[str, Ints]], ids: Any = None) -> "Grid":
        """From blocks of (cell, node) indices, by the names of `CELL_TYPES`."""
        filled = [(CELL_TYPES[name][0], cells) for name, cells in blocks if len(cells)]
        if not filled:
            raise InputError("mesh", "it holds no elements", "Export the mesh with its elements.")
        sizes = [len(cells) for _, cells in filled]
        return cls(
            points,
            np.repeat([number for number, _ in filled], sizes),
            offsets_of(np.repeat([cells.shape[1] for _, cells in filled], sizes)),
            np.concatenate([cells.ravel() for _, cells in filled]),
            None if ids is None else as_texts(ids),
        )

    def __len__(self) -> int:
        return len(self.cell_types)

    def reorder(self, cells: Ints) -> None:
        """Keep these cells, in this order. It must come before data and sets are added."""
        counts = np.diff(self.offsets)[cells]
        self.connectivity = self.connectivity[ranges(self.offsets[cells], counts)]
        self.cell_types, self.offsets = self.cell_types[cells], offsets_of(counts)
        self.ids = None if self.ids is None else self.ids[cells]

    def without_ghosts(self) -> "Grid":
        """Less the cells that VTK marks as copies of another piece's."""
        data = dict(self.cell_data)
        kinds, levels = (data.pop(name, np.zeros(len(self))) for name in ("vtkGhostType", "vtkGhostLevels"))
        if len(data) == len(self.cell_data):
            return self
        own = (kinds.astype(np.int64) & _DUPLICATE_CELL == 0) & (levels == 0)
        sets = [each._replace(cells=(np.cumsum(own) - 1)[each.cells[own[each.cells]]]) for each in self.sets]
        grid = replace(self, cell_data={name: values[own] for name, values in data.items()}, sets=sets)
        grid.reorder(np.flatnonzero(own))
        return grid

    def has_cells_of(self, other: "Grid") -> bool:
        pairs = [(getattr(self, n), getattr(other, n)) for n in ("cell_types", "offsets", "connectivity", "points")]
        return all(a is b or np.array_equal(a, b) for a, b in pairs)

    def mesh(self, ids: Any = None, fields: Fields | None = None) -> Mesh:
        """Without ids of the file's or the caller's, cells count from 1."""
        for name, values in self.point_data.items():
            if len(values) != len(self.points):
                raise InputError("mesh", f'field "{name}" is for {len(values)} of {len(self.points)} nodes')
        for name, values in self.cell_data.items():
            if len(values) != len(self):
                raise InputError("mesh", f'field "{name}" is for {len(values)} of {len(self)} cells')
        if ids is None:
            ids = np.arange(1, len(self) + 1) if self.ids is None else self.ids
        points = np.asarray(self.points, np.float64)
        points = np.pad(points, ((0, 0), (0, max(0, 3 - points.shape[1]))))
        types, nodes = self._plain_cells()
        groups: dict[str, Ints] = {}
        for name, cells, *_ in self.sets:
            groups[name] = np.union1d(groups[name], cells) if name in groups else cells
        return Mesh(points, types, self.offsets.astype(np.int64), nodes, as_texts(ids), None, groups, fields or {})

    def _plain_cells(self) -> tuple[NDArray[np.uint8], Ints]:
        types = self.cell_types.astype(np.uint8)
        nodes = self.connectivity.astype(np.int64)
        counts = np.diff(self.offsets)
        if len(counts) != len(types):
            raise InputError("mesh", f"there are {len(types)} cell types for {len(counts)} cells", "Export it again.")
        for general in np.intersect1d(types, list(_FIXED_TYPES)):
            for count, name in _FIXED_TYPES[general].items():
                types[(types == general) & (counts == count)] = CELL_TYPES[name][0]
        third = self.offsets[:-1][types == _PIXEL] + 2
        nodes[third], nodes[third + 1] = nodes[third + 1], nodes[third]
        types[types == _PIXEL] = CELL_TYPES["quad"][0]
        types[types == _POLYHEDRON] = _POINT_SET
        return types, nodes

    def groups(self, mesh: Mesh, options: ReadOptions) -> list[Group]:
        """The sets by element id. Their dimensions need the length unit, and are left out without it."""
        scale = options.millimetres("") if options.length_unit else None
        groups = []
        for name, cells, is_property, dimensions in self.sets:
            sizes = {
                key: size if isinstance(size, str) else round(float(size) * scale, 6)
                for key, size in (dimensions or {}).items()
                if scale
            }
            for kind in (Kind.SHELL, Kind.FRAME):
                members = cells[mesh.kinds[cells] == int(kind)]
                if len(members):
                    groups.append(Group(name, kind, mesh.ids[members], is_property, sizes))
        return groups


def offsets_of(counts: Any) -> Ints:
    return np.append(0, np.cumsum(counts, dtype=np.int64))


def node_indices(wanted: Ints, numbers: Ints) -> Ints:
    """Where the nodes of these numbers stand."""
    found = positions(wanted.ravel(), numbers)  # type: ignore[arg-type]
    if (found < 0).any():
        lost = listing(np.unique(wanted.ravel()[found < 0]))
        raise InputError("mesh", f"elements refer to node {lost}, which is not defined", "Export the whole mesh.")
    return found.reshape(wanted.shape)


def split_by(keys: NDArray[Any]) -> list[tuple[Any, Ints]]:
    """Each distinct key, with the indices that have it."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return list(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))


def join_grids(parts: Sequence[Grid]) -> Grid:
    """The pieces of one step. Pieces with the very same cells hold different fields of them."""
    parts = [part.without_ghosts() for part in parts]
    first = parts[0]
    if len(parts) == 1:
        return first
    files = [file for part in parts for file in part.files]
    names = {name: labels for part in parts for name, labels in part.component_names.items()}
    if all(first.has_cells_of(part) for part in parts):
        cell_data = _pooled([part.cell_data for part in parts])
        point_data = _pooled([part.point_data for part in parts])
        shared = (first.points, first.cell_types, first.offsets, first.connectivity)
        return Grid(*shared, None, cell_data, point_data, names, first.sets, first.step, files=files)
    nodes, cells = offsets_of([len(part.points) for part in parts]), offsets_of([len(part) for part in parts])
    return Grid(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.cell_types for part in parts]),
        offsets_of(np.concatenate([np.diff(part.offsets) for part in parts])),
        np.concatenate([part.connectivity.astype(np.int64) + nodes[i] for i, part in enumerate(parts)]),
        None,
        _join_fields([(part.cell_data, len(part)) for part in parts]),
        _join_fields([(part.point_data, len(part.points)) for part in parts]),
        names,
        [each._replace(cells=each.cells + cells[i]) for i, part in enumerate(parts) for each in part.sets],
        first.step,
        files=files,
    )


def _pooled(parts: Sequence[Fields]) -> Fields:
    pooled: Fields = {}
    for name, values in (item for part in parts for item in part.items()):
        if not np.array_equal(pooled.setdefault(name, values), values, equal_nan=values.dtype.kind == "f"):
            cause = f'two steps have the same time, but different values of "{name}"'
            raise InputError("mesh", cause, "Give each step a time of its own.")
    return pooled


def _join_fields(parts: Sequence[tuple[Fields, int]]) -> Fields:
    names = dict.fromkeys(name for data, _ in parts for name in data)
    joined = {name: join_field([(data.get(name), count) for data, count in parts]) for name in names}
    return {name: values for name, values in joined.items() if values is not None}


def companion(path: Path, name: str) -> Path:
    """A file that `path` refers to. It must lie in the folder of `path` or below."""
    folder = path.absolute().parent
    name = name.strip().replace("\\", "/")
    file = Path(os.path.normpath(folder / name))
    if not file.is_relative_to(os.path.normpath(folder)):
        # A folder that was moved keeps the absolute paths of its old place.
        file = folder / file.name
        if not (name.startswith("/") or name[1:2] == ":") or not file.is_file():
            raise InputError(path, f'it refers to "{name}", outside its own folder', "Keep the files together.")
    elif name[1:2] == ":" and not file.is_file():
        file = folder / file.name
    if not file.is_file():
        raise InputError(path, f'it refers to "{name}", which is not there', "Keep the files together.")
    check_file_size(file)
    return file
