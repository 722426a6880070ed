"""Where walls of shells meet slabs: their lines in plan, what they carry, and their ends, corners and short piers.

The forces are those of the walls' own elements. They hardly change with the mesh, as the slab's shear there does.
"""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Columns, Floats, Ints, distinct_rows
from rcpost.structure.flow import Flow, case_weights, single_cases, summed
from rcpost.structure.joints.frames import Feet
from rcpost.structure.joints.joint import Joints, hulls
from rcpost.structure.slabs import (
    TOUCH,
    Slabs,
    angle_of,
    components,
    heading,
    least_of_each,
    pairs_within,
    tree,
)  # fmt: skip

# In mm: a wall that stops no further than this from a slab is linked to it; and the longest wall that is a pier.
_LINK, _PIER = 300.0, 1500.0 + TOUCH
# A wall that turns by more than this has a corner.
_CORNER = np.radians(40)
# In slab thicknesses from a wall's end or corner: its reaction counts in full so far, and fades by twice that.
_END_ZONE, _CORNER_ZONE = 5.0, 3.0
# A slab that reaches no more thicknesses than this beyond an end or corner cannot punch there.
_OVERHANG = 1.5


@dataclass(eq=False)
class WallNodes(Columns):
    """The nodes at which walls meet slabs, once for the wall below and once for that above.

    Attributes:
        places: (node, 3) in the slab's mid-plane.
        forces: (node, case) on the slab, upward.
        line: Shared by the nodes of one wall, on one side of one slab.
        element, thickness: Of a wall element there.
    """

    places: Floats
    slab: Ints
    from_below: Bools
    forces: Floats
    line: Ints
    element: Ints
    thickness: Floats


@dataclass(frozen=True, eq=False)
class Walls:
    """Attributes:
    segments: (segment, 2) neighbouring nodes.
    long: (node,) it belongs to no pier.
    """

    nodes: WallNodes
    segments: Ints
    long: Bools

    def piers(self) -> Feet:
        nodes, short = self.nodes, np.flatnonzero(~self.long)
        _, first, pier = np.unique(nodes.line[short], return_index=True, return_inverse=True)
        count, pier_of = len(first), np.full(len(nodes), -1)
        pier_of[short] = pier
        segments = self.segments[~self.long[self.segments[:, 0]]]
        owner, ends = pier_of[segments[:, 0]], nodes.places[segments]
        way, angle = ends[:, 1] - ends[:, 0], np.zeros(count)
        lengths, angle[owner] = np.hypot(*way[:, :2].T), angle_of(way)
        centres = (
            summed(owner, ends.mean(axis=1) * lengths[:, None], count) / np.bincount(owner, lengths, count)[:, None]
        )
        across = heading(angle_of(way) + np.pi / 2) * nodes.thickness[segments[:, :1]] / 2
        corners = (ends - centres[owner, None])[:, :, None, :2] + across[:, None, None] * np.array([[1], [-1]])
        discs = hulls(np.repeat(owner, 4), np.pad(corners.reshape(-1, 2), ((0, 0), (0, 1))), angle)
        loads = np.pad(summed(pier, nodes.forces[short], count)[..., None], ((0, 0), (0, 0), (0, 2)))
        one, no = nodes[short[first]], np.zeros(count, bool)
        return Feet(one.element, one.slab, centres, one.from_below, discs, angle, loads, no, ~no)


def find_walls(job: Job, slabs: Slabs) -> Walls:
    walls = slabs.walls[job.bar_z[slabs.walls].any(axis=1)]
    distinct, corner = np.unique(slabs.mesh.corner_nodes(walls), return_inverse=True)
    corner, places = corner.reshape(-1, 4), slabs.points[distinct]
    slab, level = slabs.under(places, _LINK)
    rise, half = places[:, 2] - level, slabs.thickness[slab] / 2 + TOUCH
    towards = (slabs.centres[walls, 2:] - places[corner, 2]) * np.sign(rise[corner]) < 0
    last = np.bincount(corner.ravel(), towards.ravel(), len(places)) == 0
    inside = ((slab >= 0) & ((np.abs(rise) <= half) | last))[corner]
    # The elements that leave the slab hand on the forces of all that lie beyond.
    leaves = np.abs(places[corner, 2][:, None] - level[corner][..., None]).max(axis=2) > half[corner]
    cut = np.flatnonzero((inside & leaves).any(axis=1))
    cells, corner, inside = walls[cut], corner[cut], (inside & leaves)[cut]
    cell, at = np.nonzero(inside)[0], corner[inside]
    below = slabs.centres[cells[cell], 2] < level[at]
    places = np.column_stack([places[at, :2], level[at]])
    first, node = distinct_rows(
        [below, *(np.unique(axis, return_inverse=True)[1] for axis in np.round(places.T / TOUCH))]
    )
    forces = -summed(node, Flow(job, slabs, cells, single_cases(job)).forces()[inside], len(first))
    node_at = np.full(corner.shape, -1)
    node_at[inside] = node
    segments = np.sort(np.stack([node_at, np.roll(node_at, 1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    segments = np.unique(segments[(segments[:, 0] >= 0) & (segments[:, 0] < segments[:, 1])], axis=0)
    places, element = places[first], cells[cell[first]]
    segments = segments[
        np.abs(places[segments[:, 0], 2] - places[segments[:, 1], 2])
        < np.hypot(*np.diff(places[segments], axis=1)[:, 0, :2].T)
    ]
    line = components(len(first), *segments.T)
    nodes = WallNodes(places, slab[at[first]], below[first], forces, line, element, slabs.thickness[element])
    middle = summed(line, places, len(line)) / np.maximum(np.bincount(line, minlength=len(line)), 1)[:, None]
    length = np.zeros(len(line))
    np.maximum.at(length, line, 2 * np.hypot(*(places - middle[line])[:, :2].T))
    return Walls(nodes, segments, ((length > _PIER) | (length == 0))[line])


def taper(distances: Floats, inner: Floats, outer: Floats) -> Floats:
    """1 up to `inner`, and 0 from `outer` on."""
    return np.clip((outer - distances) / (outer - inner), 0, 1)


def wall_ends(job: Job, slabs: Slabs, walls: Walls, columns: Joints) -> Joints:
    """The ends and outer corners of walls. `columns` stand in walls, and their forces count with those."""
    nodes, (tip, arms) = walls.nodes, _tips(walls)
    outward = heading(arms[:, 0] - ((arms[:, 0] - arms[:, 1]) % (2 * np.pi)) / 2 + np.pi)
    probes = np.repeat(nodes.places[tip, None], 2, axis=1)
    beyond_tip = nodes.thickness[tip] / 2 + _OVERHANG * slabs.thickness[nodes.slab[tip]]
    probes[..., :2] += beyond_tip[:, None, None] * heading(angle_of(outward)[:, None] + (0.5, -0.5))
    in_slab = (
        (slabs.under(probes.reshape(-1, 3), slabs.thickness[nodes.slab[tip]].repeat(2))[0] >= 0)
        .reshape(-1, 2)
        .any(axis=1)
    )
    places, forces = np.vstack([nodes.places, columns.centres]), np.vstack([nodes.forces, columns.loads[..., 0]])
    zones = np.where(arms[:, 0] - arms[:, 1] > 0.1, _CORNER_ZONE, _END_ZONE) * slabs.thickness[nodes.slab[tip]]
    loads = _reactions(walls, tip, zones, places, forces)
    # A wall that the slab hangs from has no end where another stands under it.
    pushes = (np.nan_to_num(loads) @ case_weights(job) >= 0) == nodes.from_below[tip]
    alone = (
        np.bincount(
            pairs_within(nodes.places[tip], tree(nodes.places), nodes.thickness[tip] / 2)[0], minlength=len(tip)
        )
        < 2
    )
    chosen = in_slab & (pushes | alone)
    at, arms, joints = nodes[tip[chosen]], arms[chosen], Joints.blank(int(chosen.sum()), forces.shape[1], "wall")
    joints.centres, joints.slab, joints.arms, joints.angle = at.places, at.slab, arms, arms[:, 0].copy()
    joints.loads[..., 0] = loads[chosen]
    joints.below, joints.above = np.where([at.from_below, ~at.from_below], at.element, -1)
    joints.discs = _tip_areas(joints, at.thickness, columns)
    return joints


def _tips(walls: Walls) -> tuple[Ints, Floats]:
    """The nodes round which the slab can pass, and their `Joints.arms`."""
    start, end = np.concatenate([walls.segments, walls.segments[:, ::-1]]).T
    angle = angle_of(walls.nodes.places[end] - walls.nodes.places[start])
    order = np.lexsort((angle, start))
    start, angle = start[order], angle[order]
    last, first = np.diff(start, append=-1) != 0, np.searchsorted(start, start)
    following = np.where(last, angle[first] + 2 * np.pi, np.roll(angle, -1))
    free = (following - angle > np.pi + _CORNER) & walls.long[start]
    return start[free], np.column_stack([angle, following - 2 * np.pi])[free]


def _reactions(walls: Walls, tip: Ints, inner: Floats, places: Floats, forces: Floats) -> Floats:
    """(tip, case) of the forces near each tip that lie on its own wall, or just over or under it. A force near two
    tips of one wall goes to the nearer."""
    nodes, outer = walls.nodes, 2 * inner
    stacked = pairs_within(places, tree(nodes.places), nodes.thickness.max(initial=0) / 2 + TOUCH)
    count = len(places) + len(nodes)
    wall = components(
        count, np.append(stacked[0], np.arange(len(nodes))), np.append(stacked[1], len(places) + nodes.line)
    )
    owner, source = pairs_within(nodes.places[tip], tree(places), outer)
    way = places[source] - nodes.places[tip[owner]]
    distance = np.hypot(way[:, 0], way[:, 1])
    own = (wall[source] == wall[tip[owner]]) & (np.abs(way[:, 2]) <= distance / 2 + inner[owner] / 4)
    owner, source, distance = owner[own], source[own], distance[own]
    rivals = np.unique(source * len(nodes) + nodes.line[tip[owner]], return_inverse=True)[1]
    nearest = distance <= distance[least_of_each(rivals, distance)][rivals] + TOUCH
    weights = taper(distance, inner[owner], outer[owner]) * nearest / np.bincount(rivals, nearest)[rivals]
    return summed(owner, weights[:, None] * forces[source], len(tip))


def _tip_areas(joints: Joints, thickness: Floats, columns: Joints) -> Floats:
    """The end face or the outer corner of each wall, with any column that stands there."""
    arms, half = joints.arms, thickness[:, None] / 2
    between, count = arms[:, :1] - arms[:, 1:], len(joints)
    sides = half[..., None] * heading(arms + np.array([1, -1]) * np.pi / 2)
    mitres = sides - (half / np.tan(np.maximum(between, 1.0) / 2) * (between > 0.1))[..., None] * heading(arms)
    column, tip = pairs_within(columns.centres, tree(joints.centres), columns.radii + TOUCH)
    shifted = columns.discs[column] + np.pad(
        (columns.centres[column] - joints.centres[tip])[:, None, :2], ((0, 0), (0, 0), (0, 1))
    )
    group = np.append(np.repeat(np.arange(count), 2), np.repeat(tip, shifted.shape[1]))
    return hulls(
        group, np.vstack([np.pad(mitres.reshape(-1, 2), ((0, 0), (0, 1))), shifted.reshape(-1, 3)]), joints.angle
    )
