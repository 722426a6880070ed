"""The user's mesh, laid out as VTK lays it out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcpost.model.arrays import Floats, Ints, Texts, as_texts, positions, ranges
from rcpost.model.errors import InputError, listing


class Kind(IntEnum):
    """What an element is. A shell and a frame may have the same id; two of one kind may not."""

    SHELL = 0
    FRAME = 1
    OTHER = 2

    @property
    def label(self) -> str:
        return self.name.lower()


# meshio's name: VTK's number, kind, corner nodes. Second-order cells list their corners first.
CELL_TYPES: dict[str, tuple[int, Kind, int]] = {
    "vertex": (1, Kind.OTHER, 1),
    "line": (3, Kind.FRAME, 2), "line3": (21, Kind.FRAME, 2), "line4": (35, Kind.FRAME, 2),
    "triangle": (5, Kind.SHELL, 3), "triangle6": (22, Kind.SHELL, 3), "triangle7": (34, Kind.SHELL, 3),
    "quad": (9, Kind.SHELL, 4), "quad8": (23, Kind.SHELL, 4), "quad9": (28, Kind.SHELL, 4),
    "tetra": (10, Kind.OTHER, 4), "tetra10": (24, Kind.OTHER, 4),
    "hexahedron": (12, Kind.OTHER, 4), "hexahedron20": (25, Kind.OTHER, 4), "hexahedron27": (29, Kind.OTHER, 4),
    "wedge": (13, Kind.OTHER, 4), "wedge15": (26, Kind.OTHER, 4), "pyramid": (14, Kind.OTHER, 4),
}  # fmt: skip
VERTEX = CELL_TYPES["vertex"][0]
_KINDS = np.full(256, Kind.OTHER, np.uint8)
_CORNERS = np.ones(256, np.int8)
for _number, _kind, _corners in CELL_TYPES.values():
    _KINDS[_number], _CORNERS[_number] = _kind, _corners


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes and cells in the user's own order and length unit.

    Attributes:
        points: (node, 3) coordinates as the file has them.
        cell_types: (cell,) VTK cell type numbers.
        offsets: (cell + 1,) where each cell's nodes start in `connectivity`.
        connectivity: Indices into `points`.
        ids: (cell,) element ids.
        unit: mm in one unit of `points`; None if the file does not say.
        groups: Cell indices by group name.
        fields: Other cell data, (cell, ...) each; sections may be chosen by it.
    """

    points: Floats
    cell_types: NDArray[np.uint8]
    offsets: Ints
    connectivity: Ints
    ids: Texts
    unit: float | None = None
    groups: Mapping[str, Ints] = field(default_factory=dict)
    fields: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        sizes = {"ids": len(self.ids), "offsets": len(self.offsets) - 1}
        for name, size in {**sizes, **{f'field "{n}"': len(v) for n, v in self.fields.items()}}.items():
            if size != len(self):
                raise InputError("mesh", f"{name} is for {size} cells, but there are {len(self)}")
        if self.points.ndim != 2 or self.points.shape[1] != 3 or not np.isfinite(self.points).all():
            raise InputError("mesh", "node coordinates must be three finite numbers each")
        nodes = self.connectivity
        if len(nodes) != self.offsets[-1] or (len(nodes) and not 0 <= nodes.min() <= nodes.max() < len(self.points)):
            raise InputError("mesh", "a cell refers to a node that is not there", "Export the mesh again.")
        if (np.diff(self.offsets) < _CORNERS[self.cell_types]).any():
            raise InputError("mesh", "a cell has fewer nodes than its type needs", "Export the mesh again.")
        for name, cells in self.groups.items():
            if len(cells) and not 0 <= np.min(cells) <= np.max(cells) < len(self):
                raise InputError("mesh", f'the group "{name}" refers to a cell that is not there')
        for kind in (Kind.SHELL, Kind.FRAME):
            ids = np.sort(self.ids[self.kinds == kind], kind="stable")
            twice = np.unique(ids[1:][ids[1:] == ids[:-1]])
            if len(twice):
                raise InputError("mesh", f"{kind.label} id {listing(twice)} occurs twice", "Give each its own id.")

    @classmethod
    def from_blocks(
        cls, points: ArrayLike, blocks: Iterable[tuple[str, ArrayLike]], ids: ArrayLike | None = None, **more: Any
    ) -> "Mesh":
        """A mesh from blocks such as `("quad", (cell, 4) node indices)`. Without `ids`, cells count from 1."""
        xyz = np.asarray(points, np.float64)
        if xyz.ndim == 2 and xyz.shape[1] == 2:
            xyz = np.column_stack([xyz, np.zeros(len(xyz))])
        types, counts, nodes = [np.zeros(0, np.uint8)], [np.zeros(1, np.int64)], [np.zeros(0, np.int64)]
        for name, block in blocks:
            if name not in CELL_TYPES:
                raise InputError("mesh", f'cells of type "{name}" cannot be read', "Use lines, triangles and quads.")
            cells = np.atleast_2d(np.asarray(block, np.int64))
            types.append(np.full(len(cells), CELL_TYPES[name][0], np.uint8))
            counts.append(np.full(len(cells), cells.shape[1]))
            nodes.append(cells.ravel())
        cell_types = np.concatenate(types)
        names = as_texts(np.arange(1, len(cell_types) + 1) if ids is None else ids)
        return cls(xyz, cell_types, np.cumsum(np.concatenate(counts)), np.concatenate(nodes), names, **more)

    def __len__(self) -> int:
        return len(self.cell_types)

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        """(cell,) the `Kind` of each cell."""
        return _KINDS[self.cell_types]

    @cached_property
    def corner_counts(self) -> NDArray[np.int8]:
        """(cell,) 2 for a frame, 3 or 4 for a shell."""
        return _CORNERS[self.cell_types]

    def find(self, kind: Kind, ids: Texts) -> Ints:
        """The cell of that kind with each id, or -1."""
        cells = np.flatnonzero(self.kinds == kind)
        return np.append(cells, -1)[positions(ids, self.ids[cells])]

    def corner_nodes(self, cells: Ints) -> Ints:
        """(cell, 4) corner nodes; a cell with fewer repeats its last."""
        first, last = self.offsets[cells], self.corner_counts[cells] - 1
        return np.column_stack([self.connectivity[first + np.minimum(slot, last)] for slot in range(4)])

    @cached_property
    def centres(self) -> Floats:
        """(cell, 3) the mean of each cell's corners."""
        total = np.zeros((len(self), 3))
        for slot in range(4):
            cells = np.flatnonzero(self.corner_counts > slot)
            total[cells] += self.points[self.connectivity[self.offsets[cells] + slot]]
        return total / self.corner_counts[:, None]

    def area_vectors(self, cells: Ints) -> Floats:
        """(cell, 3) shell normals by the right-hand rule, each as long as its cell's area."""
        a, b, c, d = (self.points.take(nodes, axis=0) for nodes in self.corner_nodes(cells).T)
        return np.cross(c - a, d - b) / 2

    def spans(self, cells: Ints) -> Floats:
        """(cell, 3) from the first node to the second."""
        first = self.offsets[cells]
        return self.points[self.connectivity[first + 1]] - self.points[self.connectivity[first]]

    def take(self, cells: Ints) -> "Mesh":
        """The mesh of these cells, in this order, on the same nodes."""
        counts = np.diff(self.offsets)[cells]
        new_index = np.full(len(self), -1)
        new_index[cells] = np.arange(len(cells))
        groups = {name: new_index[members][new_index[members] >= 0] for name, members in self.groups.items()}
        return Mesh(
            self.points,
            self.cell_types[cells],
            np.append(0, np.cumsum(counts)),
            self.connectivity[ranges(self.offsets[cells], counts)],
            self.ids[cells],
            self.unit,
            groups,
            {name: values[cells] for name, values in self.fields.items()},
        )
