"""The concrete of frames and shells as simple solids, and which of them touch. Lengths are in mm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Columns, Floats, Ints, ranges
from rcpost.model.axes import dot, first_horizontal, project, unit
from rcpost.model.mesh import Kind
from rcpost.structure.slabs import tree

# Concrete that comes this near counts as touching.
GAP = 30.0
# The size of a frame or shell without a section, which may still hold others.
_USUAL_SIZE = 200.0
# Frames are searched in pieces no longer than this.
_PIECE = 1000.0
# Directions with a smaller sine between them are parallel.
PARALLEL = 0.25


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


@dataclass(frozen=True, eq=False)
class Sticks(Columns):
    """Straight prisms.

    Attributes:
        elements: Index among the job's elements.
        start, x, length: The axis, in the sense of the forces.
        z: Out of the top face.
        halves: (stick, 2) half the depth along z, and along y.
        inertia: (stick, 2) for bending about y and about z.
        checked: It has a section and forces.
    """

    elements: Ints
    start: Floats
    x: Floats
    z: Floats
    length: Floats
    halves: Floats
    inertia: Floats
    checked: Bools

    @classmethod
    def of_frames(cls, job: Job, scale: float) -> "Sticks":
        mesh, up = job.elements.mesh_for(job.project.place), job.elements.up
        frames = job.elements.of_kind(Kind.FRAME)
        frames = frames[norm(mesh.spans(frames)) > 0]
        spans, checked = mesh.spans(frames) * scale, np.zeros(len(job.elements), bool)
        depth = np.full((len(job.elements), 2), _USUAL_SIZE)
        inertia = depth**4 / 12
        for part in (part for part in job.parts if part.kind == Kind.FRAME):
            outlines = part.layouts.frames.outlines
            depth[part.elements], checked[part.elements] = outlines.depth[part.layout_of], True
            inertia[part.elements] = outlines.inertia[:, [1, 0], [1, 0]][part.layout_of]
        backwards = (dot(job.bar_x[frames], spans) < 0)[:, None]
        start = mesh.points[mesh.corner_nodes(frames)[:, 0]] * scale + backwards * spans
        x = unit(np.where(backwards, -spans, spans))
        usual = project(np.where(np.abs(x @ up)[:, None] > 0.99, first_horizontal(up), up), x)
        z = np.where(checked[frames, None], job.bar_z[frames], usual)
        return cls(frames, start, x, z, norm(spans), depth[frames] / 2, inertia[frames], checked[frames])

    def at(self, along: Floats) -> Floats:
        return self.start + along[:, None] * self.x

    def reach(self, directions: Floats) -> Floats:
        """How far the section reaches from the axis along unit `directions`."""
        across = dot(directions, self.z), dot(directions, np.cross(self.z, self.x))
        return np.abs(across[0]) * self.halves[:, 0] + np.abs(across[1]) * self.halves[:, 1]

    def balls(self) -> tuple[Ints, Floats, Floats]:
        """Balls that cover them: the stick, centre and radius of each."""
        counts = np.minimum(np.ceil(self.length / _PIECE), 200).astype(int)
        owner, piece = np.repeat(np.arange(len(self)), counts), self.length / counts
        along = (ranges(np.zeros_like(counts), counts) + 0.5) * piece[owner]
        centres = self.start[owner] + along[:, None] * self.x[owner]
        return owner, centres, (np.hypot(piece / 2, norm(self.halves)) + GAP)[owner]


@dataclass(frozen=True, eq=False)
class Plates(Columns):
    """Shell elements. `corners` is (plate, 4, 3), anticlockwise about `normal`; a triangle repeats its last."""

    elements: Ints
    corners: Floats
    centre: Floats
    normal: Floats
    thickness: Floats

    @classmethod
    def of_shells(cls, job: Job, scale: float) -> "Plates":
        mesh, normals = job.elements.mesh_for(job.project.place), job.elements.directions(job.project.place)
        cells, thickness = job.elements.of_kind(Kind.SHELL), np.full(len(job.elements), _USUAL_SIZE)
        cells = cells[np.isfinite(normals[cells, 0])]
        for part in (part for part in job.parts if part.kind == Kind.SHELL):
            thickness[part.elements] = part.layouts.height[part.layout_of]
        corners = mesh.points[mesh.corner_nodes(cells)] * scale
        return cls(cells, corners, mesh.centres[cells] * scale, normals[cells], thickness[cells])

    def balls(self) -> tuple[Ints, Floats, Floats]:
        radius = norm(self.corners - self.centre[:, None]).max(axis=1, initial=0)
        return np.arange(len(self)), self.centre, np.hypot(radius, self.thickness / 2)

    def beyond_edges(self, points: Floats) -> Floats:
        """The way within each plate's plane from its outline to a point; 0 for a point over the plate."""
        arms = points[:, None] - self.corners
        arms -= dot(arms, self.normal[:, None])[..., None] * self.normal[:, None]
        edges = np.roll(self.corners, -1, axis=1) - self.corners
        inside = dot(np.cross(edges, arms), self.normal[:, None]).min(axis=1) >= 0
        ways = arms - np.clip(dot(arms, edges) / np.maximum(dot(edges, edges), 1e-12), 0, 1)[..., None] * edges
        return ways[np.arange(len(self)), dot(ways, ways).argmin(axis=1)] * ~inside[:, None]


Balls = tuple[Ints, Floats, Floats]


def near_pairs(first: Balls, second: Balls) -> tuple[Ints, Ints]:
    """The owners of balls that overlap, each pair once. Balls of like size are searched together."""
    found, width = [np.zeros(0, np.int64)], int(second[0].max(initial=0)) + 1
    others = _by_size(second) if len(first[0]) else []
    for owners, own_tree, radii in _by_size(first):
        for other_owners, other_tree, other_radii in others:
            pairs = own_tree.sparse_distance_matrix(other_tree, radii.max() + other_radii.max(), output_type="ndarray")
            pairs = pairs[pairs["v"] <= radii[pairs["i"]] + other_radii[pairs["j"]]]
            found.append(owners[pairs["i"]].astype(np.int64) * width + other_owners[pairs["j"]])
    keys = np.sort(np.concatenate(found))
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], width)


def _by_size(balls: Balls) -> list[tuple[Ints, Any, Floats]]:
    owners, centres, radii = balls
    sizes = np.ceil(np.log2(np.maximum(radii, 500)))
    return [(owners[alike], tree(centres[alike]), radii[alike]) for alike in sizes == np.unique(sizes)[:, None]]


def sticks_touch(one: Sticks, other: Sticks) -> tuple[Bools, Floats, Floats]:
    """Of pairs that are not parallel: whether they touch, and where along each their axes come nearest."""
    apart, cosine = other.start - one.start, dot(one.x, other.x)
    along = (dot(apart, one.x) - cosine * dot(apart, other.x)) / np.maximum(1 - cosine**2, 1e-9)
    along_other = np.clip(dot(one.at(np.clip(along, 0, one.length)) - other.start, other.x), 0, other.length)
    along = np.clip(dot(other.at(along_other) - one.start, one.x), 0, one.length)
    way, touch = other.at(along_other) - one.at(along), np.ones(len(one), bool)
    for each in (one, other):
        for direction in (each.x, each.z, np.cross(each.z, each.x)):
            touch &= np.abs(dot(way, direction)) <= one.reach(direction) + other.reach(direction) + GAP
    return touch, along, along_other


def touching_plates(sticks: Sticks, plates: Plates) -> tuple[Ints, Ints, Floats, Floats]:
    """The stick and plate of each pair that touch; then, along the stick and (pair, 2), where their axis and mid-plane
    start and stop meeting, and where their concrete does."""
    stick, plate = near_pairs(sticks.balls(), plates.balls())
    height = dot(plates.centre[plate] - sticks.start[stick], plates.normal[plate])
    rise = dot(sticks.x[stick], plates.normal[plate])
    slack = plates.thickness[plate] / 2 + norm(sticks.halves)[stick] + GAP
    near = np.abs(height - rise * sticks.length[stick] / 2) <= np.abs(rise) * sticks.length[stick] / 2 + slack
    stick, plate, height, rise = stick[near], plate[near], height[near], rise[near]
    one, other = sticks[stick], plates[plate]
    crosses = np.abs(rise) > PARALLEL
    rise = np.where(crosses, rise, 1.0)
    level = np.where(crosses, height / rise, dot(other.centre - one.start, one.x))
    point = one.at(np.clip(level, 0, one.length))
    way = other.beyond_edges(point)
    touch = norm(way) <= one.reach(np.nan_to_num(unit(way))) + GAP
    touch &= np.abs(dot(point - other.centre, other.normal)) <= other.thickness / 2 + one.reach(other.normal) + GAP
    corners = dot(other.corners - one.start[:, None], one.x[:, None])
    beside = np.clip(np.column_stack([corners.min(axis=1), corners.max(axis=1)]), 0, one.length[:, None])
    middles = np.where(crosses[:, None], level[:, None], beside)
    faces = middles + (crosses * other.thickness / 2 / np.abs(rise))[:, None] * (-1, 1)
    return stick[touch], plate[touch], middles[touch], faces[touch]
