"""The slabs of a mesh, and the parts of them that lie round given points.

Places are in mm and in plan axes: two level ones, and up.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.mapping.selection import SQUARE
from rcpost.mechanics.point_location import locate
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.axes import dot, first_horizontal, project
from rcpost.model.mesh import Kind
from rcpost.model.status import Status

# Stand-ins, in mm, that serve only to find the joints which then cannot be checked: the thickness of a slab without a
# section, and the size of a model whose unit is not known.
_USUAL_THICKNESS, _USUAL_EXTENT = 250.0, 20_000.0
# Concrete that is no further apart than this, in mm, touches.
TOUCH = 10.0
# How far a slab may leave the plane that it has at a joint: per mm of distance, and in all.
_FOLD, _MOST_RISE = 0.3, 1000.0


def part_of(job: Job, kind: Kind) -> tuple[Part | None, Ints]:
    """The job's part of that kind, and each element's index in it or -1. One more -1 follows, for the element -1."""
    part = job.part(kind)
    index = np.full(len(job.elements) + 1, -1)
    if part is not None:
        index[part.elements] = np.arange(len(part))
    return part, index


def per_element(job: Job, kind: Kind, value: Any, missing: Any, elements: Any = slice(None)) -> Floats:
    """`value(layouts)` for some elements, or all and then the element -1; `missing` for one that is not checked."""
    part, index = part_of(job, kind)
    values = np.concatenate([*([value(part.layouts)] if part else []), np.array([missing], float)])
    return values[np.append(part.layout_of if part else np.zeros(0, int), -1)[index[elements]]]


def tree(points: Floats) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False, compact_nodes=False)


def pairs_within(points: Floats, others: Any, reach: Values) -> tuple[Ints, Ints]:
    """Each point with those of the tree `others` that lie within its reach, in the order of the points."""
    reach = np.broadcast_to(reach, len(points))
    pairs = tree(points).sparse_distance_matrix(others, reach.max(initial=0), output_type="ndarray")
    pairs = pairs[pairs["v"] <= reach[pairs["i"]]]
    order = np.argsort(pairs["i"] * others.n + pairs["j"])
    return pairs["i"][order], pairs["j"][order]


def components(count: int, first: Ints, second: Ints) -> Ints:
    """A label from 0 for each of `count` things, shared by those that the pairs join."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)


def least_of_each(group: Ints, values: Values) -> Ints:
    """The entry with the least value in each group that has one, in the order of the groups."""
    order = np.lexsort((values, group))
    return order[np.diff(group[order], prepend=-1) > 0]


class Slabs:
    """The shells of a job with a mesh that are neither walls nor excluded.

    Attributes:
        scale: mm in the mesh's unit, or a guess.
        basis: The plan axes, a row each.
        points, centres: Of the mesh's nodes and cells.
        cells, walls: The shells that are slabs, and the steeper ones.
        thickness: (element + 1,) of every shell.
    """

    def __init__(self, job: Job) -> None:
        self.mesh = mesh = job.elements.mesh_for(job.project.place)
        self.scale = mesh.unit or _USUAL_EXTENT / max(float(np.ptp(mesh.points, axis=0).max()), 1e-30)
        up = job.elements.up
        first = project(first_horizontal(up), up)
        self.basis = np.array([first, np.cross(up, first), up])
        self.points, self.centres = (each @ (self.basis.T * self.scale) for each in (mesh.points, mesh.centres))
        self.directions = job.elements.directions(job.project.place) @ self.basis.T
        self.slopes = job.elements.slopes(job.project.place)
        shells = mesh.kinds == Kind.SHELL
        self.cells = np.flatnonzero(shells & (job.status != Status.EXCLUDED) & (self.slopes <= 90 - SQUARE))
        self.walls = np.flatnonzero(shells & (self.slopes > 90 - SQUARE))
        self.thickness = per_element(job, Kind.SHELL, lambda layouts: layouts.height, _USUAL_THICKNESS)

    def in_mesh(self, points: Floats) -> Floats:
        """Places in the mesh's own axes and unit."""
        return np.round(points @ self.basis / self.scale, 9) + 0.0

    def corners(self, cells: Ints) -> Floats:
        return self.points[self.mesh.corner_nodes(cells)]

    def level(self, cells: Ints, places: Floats) -> Floats:
        """The height of each cell's mid-plane at a place in plan."""
        normals = self.directions[cells]
        return (
            self.centres[cells, 2] - dot2(places[..., :2] - self.centres[cells, :2], normals[..., :2]) / normals[..., 2]
        )

    def follows(self, cells: Ints, origins: Floats, places: Floats, thickness: Floats) -> Bools:
        """Concrete at `places` can belong to the slab that has these cells at `origins`, and not to another floor."""
        allowed = np.minimum(_FOLD * np.hypot(*(places - origins)[:, :2].T), _MOST_RISE)
        return np.abs(places[:, 2] - self.level(cells, places)) <= (self.thickness[cells] + thickness) / 2 + allowed

    @cached_property
    def radii(self) -> Floats:
        """(element,) from the centre of each slab cell to its furthest corner."""
        centres, squares, radii = self.centres[self.cells], np.zeros(len(self.cells)), np.zeros(len(self.mesh))
        for nodes in self.mesh.corner_nodes(self.cells).T:
            arms = self.points[nodes] - centres
            squares = np.maximum(squares, dot(arms, arms))
        radii[self.cells] = np.sqrt(squares)
        return radii

    @cached_property
    def _trees(self) -> list[tuple[Ints, Any, float]]:
        """Cells of like size, a tree of their centres, and their largest radius."""
        sizes = np.ceil(np.log2(self.radii[self.cells]))
        alike = (self.cells[sizes == size] for size in np.unique(sizes))
        return [(cells, tree(self.centres[cells]), self.radii[cells].max()) for cells in alike]

    def near(self, points: Floats, reach: Values, rise: float = 0.0) -> tuple[Ints, Ints]:
        """Pairs of a point and a slab cell that may come within its `reach` in plan and `rise` in height."""
        found = [np.zeros((2, 0), int)]
        for cells, centres, radius in self._trees if len(points) else ():
            point, cell = pairs_within(points, centres, np.hypot(reach + radius, rise))
            found.append(np.array([point, cells[cell]]))
        point, cell = np.concatenate(found, axis=1)
        order = np.argsort(point, kind="stable")
        return point[order], cell[order]

    def under(self, points: Floats, gap: Values = 0.0) -> tuple[Ints, Floats]:
        """The nearest slab cell no further than `gap` above or below each point, or -1; and its level there."""
        if not len(points) or not len(self.cells):
            return np.full(len(points), -1), points[:, 2]
        gap = np.broadcast_to(gap, len(points)) + TOUCH
        point, cell = self.near(points, 1.0, self.thickness[self.cells].max() / 2 + gap.max())
        level = self.level(cell, points[point])
        apart = np.abs(level - points[point, 2]) - self.thickness[cell] / 2
        close = np.flatnonzero(apart <= gap[point])
        close = close[np.lexsort((apart[close], point[close]))]
        starts = np.searchsorted(point[close], np.arange(len(points) + 1))
        pair = np.append(close, -1)[locate(points[:, None, :2], self.corners(cell[close])[..., :2], starts)[:, 0]]
        return np.append(cell, -1)[pair], np.where(pair < 0, points[:, 2], np.append(level, 0)[pair])

    def patches(self, centres: Floats, cells: Ints, reach: Floats, sheet_of: Ints, least: Values = 0) -> "Patches":
        """The slab round each centre, as far as it is of one sheet with the cell there, and at least so thick."""
        origin, cell = self.near(centres, reach)
        own = sheet_of[cell] == sheet_of[cells[origin]]
        own &= self.thickness[cell] >= np.broadcast_to(least, len(centres))[origin]
        own &= self.follows(cells[origin], centres[origin], self.centres[cell], self.thickness[cell])
        origin, cell = origin[own], cell[own]
        starts, offset = np.searchsorted(origin, np.arange(len(centres) + 1)), centres[origin, :2]
        return Patches(
            origin, cell, self.centres[cell, :2] - offset, self.corners(cell)[..., :2] - offset[:, None], starts
        )


@dataclass(frozen=True)
class Patches:
    """Pairs of an origin and a slab cell, with the cell's centre and corners in plan from there."""

    origin: Ints
    cell: Ints
    centres: Floats
    corners: Floats
    starts: Ints

    def pair_at(self, points: Floats) -> Ints:
        """The pair in whose cell each of (origin, point, 2) points lies, or -1."""
        return locate(points, self.corners, self.starts)


def dot2(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross2(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def heading(angles: Values) -> Floats:
    """(..., 2) unit vectors in plan."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def angle_of(vectors: Floats) -> Floats:
    return np.arctan2(vectors[..., 1], vectors[..., 0])
