"""The slabs of a mesh, and the parts of them that lie round given points. Lengths are in mm."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.mapping.selection import SQUARE
from rcpost.mechanics.point_location import locate
from rcpost.model.arrays import Floats, Ints, Values
from rcpost.model.axes import dot
from rcpost.model.mesh import Kind
from rcpost.model.status import Status

# Stand-ins, in mm, that serve only to find the joints which then cannot be checked: the thickness of a slab without a
# section, and the size of a model whose unit is not known.
_USUAL_THICKNESS, _USUAL_EXTENT = 250.0, 20_000.0


def part_of(job: Job, kind: Kind) -> tuple[Part | None, Ints]:
    """The job's part of that kind, and each element's index in it or -1. One more -1 follows, for the element -1."""
    part = next((part for part in job.parts if part.kind == kind), None)
    index = np.full(len(job.elements) + 1, -1)
    if part is not None:
        index[part.elements] = np.arange(len(part))
    return part, index


def per_element(job: Job, kind: Kind, value: Any, missing: Any) -> Floats:
    """(element + 1, ...) `value(layouts)`, or `missing` for an element that is not checked."""
    part, index = part_of(job, kind)
    values = np.concatenate([*([value(part.layouts)] if part else []), np.array([missing], float)])
    return values[np.append(part.layout_of if part else np.zeros(0, int), -1)[index]]


def tree(points: Floats) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False, compact_nodes=False)


class Slabs:
    """The shells of a job with a mesh that are neither walls nor excluded.

    Attributes:
        scale: mm in the mesh's unit, or a guess.
        thickness: (element + 1,) of every shell.
    """

    def __init__(self, job: Job) -> None:
        self.mesh = mesh = job.elements.mesh_for(job.project.place)
        self.scale = mesh.unit or _USUAL_EXTENT / max(float(np.ptp(mesh.points, axis=0).max()), 1e-30)
        self.up, self.directions = job.elements.up, job.elements.directions(job.project.place)
        self.slopes = job.elements.slopes(job.project.place)
        shells = (mesh.kinds == Kind.SHELL) & (job.status != Status.EXCLUDED)
        self.cells = np.flatnonzero(shells & (self.slopes <= 90 - SQUARE))
        self.walls = np.flatnonzero(shells & (self.slopes > 90 - SQUARE))
        self.thickness = per_element(job, Kind.SHELL, lambda layouts: layouts.height, _USUAL_THICKNESS)

    def corners(self, cells: Ints) -> Floats:
        return self.mesh.points[self.mesh.corner_nodes(cells)] * self.scale

    def normals(self, cells: Ints) -> Floats:
        """Looking up."""
        return self.directions[cells] * np.sign(self.directions[cells] @ self.up)[:, None]

    @cached_property
    def _trees(self) -> list[tuple[Ints, Any, float]]:
        """Cells of like size, a tree of their centres, and their largest radius."""
        centres, radii = self.mesh.centres[self.cells], np.zeros(len(self.cells))
        for nodes in self.mesh.corner_nodes(self.cells).T:
            arms = self.mesh.points[nodes] - centres
            radii = np.maximum(radii, dot(arms, arms))
        radii = np.sqrt(radii) * self.scale
        sizes = np.ceil(np.log2(radii))
        alike = (sizes == size for size in np.unique(sizes))
        return [(self.cells[each], tree(centres[each] * self.scale), radii[each].max()) for each in alike]

    def near(self, points: Floats, reach: Values) -> tuple[Ints, Ints]:
        """Pairs of a point and a slab cell that may come within its `reach`, in the order of the points."""
        reach, around, found = np.broadcast_to(reach, len(points)), tree(points), [np.zeros((2, 0), int)]
        for cells, centres, radius in self._trees if len(points) else ():
            pairs = around.sparse_distance_matrix(centres, reach.max() + radius, output_type="ndarray")
            pairs = pairs[pairs["v"] <= reach[pairs["i"]] + radius]
            found.append(np.array([pairs["i"], cells[pairs["j"]]]))
        point, cell = np.concatenate(found, axis=1)
        order = np.lexsort((cell, point))
        return point[order], cell[order]

    def under(self, points: Floats) -> tuple[Ints, Floats]:
        """The slab cell within whose thickness each point lies, or -1; and the point's place in its mid-plane."""
        if not len(points):
            return np.zeros(0, int), points
        point, cell = self.near(points, self.thickness.max())
        normals = self.normals(cell)
        height = dot(points[point] - self.mesh.centres[cell] * self.scale, normals)
        level = np.abs(height) <= self.thickness[cell] / 2 + 10
        point, cell, normals, height = point[level], cell[level], normals[level], height[level]
        arms = self.corners(cell) - points[point, None]
        first = arms[:, 2] - arms[:, 0]
        first /= np.linalg.norm(first, axis=1, keepdims=True)
        flat = np.stack([dot(arms, axis[:, None]) for axis in (first, np.cross(normals, first))], axis=2)
        pair = locate(np.zeros((len(points), 1, 2)), flat, np.searchsorted(point, np.arange(len(points) + 1)))[:, 0]
        shift = np.vstack([height[:, None] * normals, np.zeros(3)])
        return np.append(cell, -1)[pair], points - shift[pair]

    def to_wall(self, points: Floats) -> Floats:
        """The distance from each point to the nearest node of a wall."""
        if not len(self.walls):
            return np.full(len(points), np.inf)
        nodes = np.unique(self.mesh.corner_nodes(self.walls))
        return np.asarray(tree(self.mesh.points[nodes] * self.scale).query(points)[0])

    def patches(self, centres: Floats, axes: Floats, reach: Floats) -> "Patches":
        """The slab round each centre, in its (joint, 3, 3) `axes`. A slab at another level is no part of it."""
        joint, cell = self.near(centres, reach)
        local = np.einsum("pck,pak->pca", self.corners(cell) - centres[joint, None], axes[joint])
        middle = np.einsum("pk,pak->pa", self.mesh.centres[cell] * self.scale - centres[joint], axes[joint])
        level = np.abs(middle[:, 2]) <= self.thickness[cell] / 2 + 0.05 * np.hypot(middle[:, 0], middle[:, 1])
        starts = np.searchsorted(joint[level], np.arange(len(centres) + 1))
        return Patches(joint[level], cell[level], middle[level, :2], local[level, :, :2], starts)


@dataclass(frozen=True)
class Patches:
    """Pairs of a joint and a slab cell, with the cell's centre and corners in the joint's plane."""

    joint: Ints
    cell: Ints
    centres: Floats
    corners: Floats
    starts: Ints

    def pair_at(self, points: Floats) -> Ints:
        """The pair in whose cell each of (joint, ..., 2) points lies, or -1."""
        return locate(points.reshape(len(points), -1, 2), self.corners, self.starts).reshape(points.shape[:-1])
