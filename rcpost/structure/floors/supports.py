"""What holds the floors up, and what resists their turning there. Plan axes, N and mm."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Columns, Floats, Ints, Texts
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.structure.floors.nodes import Nodes
from rcpost.structure.flow import case_weights
from rcpost.structure.joints.finding import Supports
from rcpost.structure.joints.joint import extent
from rcpost.structure.members import HOLDERS, find_members
from rcpost.structure.slabs import Slabs, least_of_each, per_element, tree

# Shells that reach less far below a slab are a downstand, which deflects with it.
_LEAST_WALL = 1500.0
# A wall resists a slab's turning as if it were this high and fixed at its far end, unless its moment shows less.
_WALL_HEIGHT = 3000.0
# How far from a floor a stated support may lie, and the end of a column from the support that it is.
_STATED_REACH, _COLUMN_REACH = 300.0, 600.0


@dataclass(frozen=True, eq=False)
class Holds(Columns):
    """Places that do not sink.

    Attributes:
        kinds: "column", "wall", "foundation" or "stated"; or, from the forces, "unseen" and "line".
        cells: The slab element there; -1 at a node.
        sizes, angles: (hold, 2) of the rectangle that it covers, and the direction of the first side.
    """

    kinds: Texts
    places: Floats
    cells: Ints
    sizes: Floats
    angles: Floats

    @classmethod
    def bare(cls, kind: str, places: Floats, cells: Ints | None = None) -> "Holds":
        count = len(places)
        cells = np.full(count, -1) if cells is None else cells
        return cls(np.full(count, kind, "U10"), places, cells, np.zeros((count, 2)), np.zeros(count))


@dataclass(frozen=True, eq=False)
class Springs(Columns):
    """Each resists the slope along `ways` at a place. `elements` are the columns and walls that they stand for.

    Attributes:
        components, widths: Which of the element's forces is its moment, and over what width; -1 for a wall's larger.
    """

    places: Floats
    ways: Floats
    stiffness: Floats
    elements: Ints
    components: Ints
    widths: Floats


def slab_holds(job: Job, slabs: Slabs, supports: Supports) -> Holds:
    """The columns and walls under slabs, and the lone supports that the slabs' forces show."""
    joints, walls = supports.joints, supports.walls.nodes
    lifts = np.nan_to_num(joints.loads[..., 0]) @ case_weights(job) > 0
    points, columns = (
        joints[(joints.kinds == "point") & lifts],
        joints[(joints.kinds == "column") & (joints.below >= 0)],
    )
    reaches = extent(columns.discs, columns.angle[:, None] + np.arange(4) * np.pi / 2)
    sizes = (reaches[:, :2] + reaches[:, 2:]) * np.where(columns.discs[:, :1, 2] > 0, np.sqrt(np.pi) / 2, 1)
    under = walls.from_below.copy()
    if under.any():
        corners = slabs.corners(slabs.walls)
        distance, cell = tree(corners.mean(axis=1)).query(walls.places - (0, 0, _LEAST_WALL))
        under &= distance <= np.maximum(np.linalg.norm(np.ptp(corners[cell], axis=1), axis=1) * 0.55, 300)
    normals, of_walls = slabs.directions[walls.element], np.column_stack([walls.thickness, _widths(supports)])
    return Holds.followed_by(
        Holds(np.full(len(columns), "column"), columns.centres, columns.slab, sizes, columns.angle),
        Holds(
            np.full(len(walls), "wall"), walls.places, walls.slab, of_walls,
            np.arctan2(normals[:, 1], normals[:, 0]),
        )[under],
        Holds.bare("unseen", points.centres, points.slab),
    )  # fmt: skip


def _widths(supports: Supports) -> Floats:
    """The length of wall that each of its nodes stands for."""
    places, segments = supports.walls.nodes.places, supports.walls.segments
    lengths = np.linalg.norm(places[segments[:, 0]] - places[segments[:, 1]], axis=1)
    return np.asarray(np.bincount(segments.ravel(), np.repeat(lengths / 2, 2), len(places)), float)


def member_ends(job: Job, nodes: Nodes) -> tuple[Ints, Ints]:
    """The members that are in the floors, and (member, 2) the node nearest to each of their ends."""
    members = find_members(job)
    member, along = members.member_of[nodes.frames], along_runs(job, nodes)
    member, group = np.repeat(member, 2), np.unique(member)
    ends = [least_of_each(member, np.abs(along.ravel() - members.spans.ends[member, end])) for end in range(2)]
    return group, nodes.beams.ravel()[np.column_stack(ends)]


def along_runs(job: Job, nodes: Nodes) -> Floats:
    """(piece, 2) where its ends lie along its run."""
    along = find_members(job).along[nodes.frames]
    return np.asarray(along[:, :1] + nodes.shares * (along[:, 1:] - along[:, :1]))


def beam_holds(job: Job, nodes: Nodes) -> Holds:
    group, ends = member_ends(job, nodes)
    holders = np.array(HOLDERS)[find_members(job).spans.holders[group]]
    kinds = {"column": "column", "wall": "wall", "support": "unseen"}
    return Holds.followed_by(
        *(Holds.bare(kind, nodes.places[np.unique(ends[holders == name])]) for name, kind in kinds.items())
    )


def stated_holds(job: Job, nodes: Nodes) -> Holds:
    """Those of `[deflection]`. A line holds every node that lies on it."""
    keys, slabs = job.project.keys.deflection, nodes.slabs
    assert keys is not None
    to_plan, place = slabs.basis.T * slabs.scale, f"{job.project.place}, [deflection]"
    points = np.reshape(keys.supports, (-1, 3)) @ to_plan
    cells = slabs.under(points, _STATED_REACH)[0]
    distance, nearest = tree(nodes.places).query(points)
    on_plate = nodes.plate_of[cells] >= 0
    if (astray := ~on_plate & (distance > _STATED_REACH)).any():
        cause = f"there is no slab or beam at {list(keys.supports[astray.argmax()])}"
        raise InputError(f"{place}, supports", cause, "Give x, y and z in the mesh's unit.")
    holds = [
        Holds.bare("stated", np.where(on_plate[:, None], points, nodes.places[nearest]), np.where(on_plate, cells, -1))
    ]
    for line in keys.support_lines:
        corners, on_line = np.array(line) @ to_plan, np.zeros(len(nodes.places), bool)
        for start, way in zip(corners, np.diff(corners, axis=0), strict=False):
            share = np.clip((nodes.places - start) @ way / max(way @ way, 1e-9), 0, 1)
            apart = nodes.places - start - share[:, None] * way
            on_line |= (np.hypot(apart[:, 0], apart[:, 1]) <= 20) & (np.abs(apart[:, 2]) <= _STATED_REACH)
        if on_line.sum() < 2:
            cause = f"fewer than two nodes of a floor lie on the line from {list(line[0])}"
            raise InputError(f"{place}, support_lines", cause, "Give points on a line of the mesh, in its unit.")
        holds.append(Holds.bare("stated", nodes.places[on_line]))
    return Holds.followed_by(*holds)


def find_springs(job: Job, slabs: Slabs, supports: Supports | None, holds: Holds) -> Springs:
    """4 E I/H for each column and wall that ends at a support, from below or from above."""
    members, near = find_members(job), tree(holds.places)
    columns = np.flatnonzero(np.append(members.columns, False)[members.member_of])
    # Each end of each member, at the end of the element that is nearest to it.
    member, ends = np.repeat(members.member_of[columns], 2), slabs.corners(columns)[:, :2].reshape(-1, 3)
    last = np.concatenate([least_of_each(member, sense * ends[:, 2]) for sense in (1, -1)])
    distance, hold = near.query(ends[last])
    columns, places = columns[last // 2][distance <= _COLUMN_REACH], holds.places[hold[distance <= _COLUMN_REACH]]
    z = job.bar_z[columns] @ slabs.basis.T
    z = z[:, :2] / np.maximum(np.linalg.norm(z[:, :2], axis=1, keepdims=True), 1e-9)
    height = np.maximum(members.spans.length[members.member_of[columns]], 1000)
    pieces = []
    for axis, ways, component in ((1, z, 4), (0, z[:, ::-1] * (1, -1), 5)):
        stiffness = per_element(
            job, Kind.FRAME, lambda x, at=axis: x.concrete.Ecm * x.frames.outlines.inertia[:, at, at], 0.0, columns
        )
        pieces.append((places, ways, 4 * stiffness / height, columns, np.full(len(z), component), np.ones(len(z))))
    if supports is not None:
        held = near.query(supports.walls.nodes.places)[0] <= _COLUMN_REACH
        walls, widths = supports.walls.nodes[held], _widths(supports)[held]
        stiffness = per_element(job, Kind.SHELL, lambda x: x.concrete.Ecm * x.height**3 / 12, 0.0, walls.element)
        ways, larger = slabs.directions[walls.element, :2], np.full(len(walls), -1)
        pieces.append((walls.places, ways, 4 * stiffness * widths / _WALL_HEIGHT, walls.element, larger, widths))
    return Springs(*(np.concatenate(each) for each in zip(*pieces, strict=True)))
