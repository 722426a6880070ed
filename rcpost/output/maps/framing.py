"""What was recognised of the slabs, as lines to draw on plans: edges, supports and control perimeters."""

from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any

import numpy as np

from rcpost.checks.base import Table
from rcpost.checks.eurocode.ultimate.punching.sites import Sites, punching_sites
from rcpost.mapping.job import Job
from rcpost.model.arrays import Columns, Floats, Ints, Values
from rcpost.structure.joints.joint import Joints
from rcpost.structure.joints.listing import all_joints, slab_supports
from rcpost.structure.joints.perimeters import Perimeters
from rcpost.structure.slabs import least_of_each


class Stroke(IntEnum):
    """A `LOAD` stands on the slab with nothing below. `LOST` is what openings and beams take off a perimeter."""

    EDGE = 0
    SUPPORT = 1
    LOAD = 2
    WALL_BELOW = 3
    WALL_ABOVE = 4
    PERIMETER = 5
    LOST = 6


@dataclass(eq=False)
class Framing(Columns):
    """Straight pieces of line, in the mesh's own axes and unit.

    Attributes:
        ends: (piece, 2, 3)
        cell: A slab element of its floor.
        joint: Its row in `punching.csv`, or -1.
        width: Of a wall, whose middle line it is.
        utilisation: Of its joint, or NaN.
    """

    ends: Floats
    stroke: Ints
    cell: Ints
    joint: Ints
    width: Floats
    utilisation: Floats

    @classmethod
    def none(cls) -> "Framing":
        whole = np.zeros(0, np.int32)
        return cls(np.zeros((0, 2, 3)), whole, whole, whole, np.zeros(0), np.zeros(0))

    @classmethod
    def of(cls, job: Job, punching: Table | None) -> "Framing":
        """With the table `punching.csv`, each joint has the perimeters at the distance that governs it."""
        if (held := slab_supports(job)) is None:
            return cls.none()
        (surfaces, supports), sites = held, None if punching is None else punching_sites(job)
        edges, nodes = surfaces.free_edges, supports.walls.nodes
        walls = supports.walls.segments[supports.walls.long[supports.walls.segments[:, 0]]]
        first = nodes[walls[:, 0]]
        wall_strokes = np.where(first.from_below, Stroke.WALL_BELOW, Stroke.WALL_ABOVE)
        whole = _pieces(np.stack([edges.start, edges.end], axis=1), Stroke.EDGE, edges.cell, -1).followed_by(
            _pieces(nodes.places[walls], wall_strokes, first.slab, -1, first.thickness / surfaces.slabs.scale),
            _supports(sites.joints if sites else all_joints(job).joints),
            *([_perimeters(sites, punching["distance"])] if sites and punching else []),
        )
        if punching:
            whole.utilisation = np.append(punching["utilisation"], np.nan)[whole.joint]
        whole.ends = surfaces.slabs.in_mesh(whole.ends)
        return whole

    def joint_with(self, utilisation: float) -> tuple[Floats, int] | None:
        """The centre of a joint that has this utilisation, and the slab element on which `explain` shows it."""
        supports = self[(self.stroke <= Stroke.LOAD) & np.isclose(self.utilisation, utilisation, rtol=1e-6, atol=0)]
        if not len(supports):
            return None
        ends = supports.ends[supports.joint == supports.joint[0]]
        return (ends.min(axis=(0, 1)) + ends.max(axis=(0, 1))) / 2, int(supports.cell[0])

    def arrays(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


def _pieces(lines: Floats, stroke: Any, cell: Ints, joint: Any, width: Values = 0.0) -> Framing:
    """From (line, point, 3) places; the other arguments are for each line, or for each of its pieces."""
    ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2)
    real = np.abs(ends[:, :, 0] - ends[:, :, 1]).max(axis=2) > 1e-3  # and not NaN, as a joint without a place is

    def each(values: Any, dtype: type) -> Any:
        return np.broadcast_to(np.transpose(values), real.shape[::-1]).T[real].astype(dtype)

    numbers = each(stroke, np.int8), each(cell, np.int32), each(joint, np.int32)
    return Framing(ends[real], *numbers, each(width, float), each(np.nan, float))


def _about(centres: Floats, offsets: Floats) -> Floats:
    return centres[:, None] + np.pad(offsets, ((0, 0), (0, 0), (0, 1)))


def _supports(joints: Joints) -> Framing:
    lines = Perimeters.closed(joints.discs, joints.angle, np.zeros(len(joints))).line()
    strokes = np.where((joints.below < 0) & (joints.above >= 0), Stroke.LOAD, Stroke.SUPPORT)
    return _pieces(_about(joints.centres, lines), strokes, joints.slab, np.arange(len(joints)))


def _perimeters(sites: Sites, distances: Floats) -> Framing:
    """One for each loaded area: that of a joint, of close joints together, and of a drop."""
    joint, control = (each[~np.isnan(distances[sites.served[0]])] for each in sites.served)
    controls = sites.controls[control]
    miss = np.abs(controls.perimeters.distance - distances[joint]) - 1e-3 * controls.perimeters.open
    chosen = least_of_each(controls.area, miss)
    return perimeter_pieces(sites, joint[chosen], control[chosen])


def perimeter_pieces(sites: Sites, numbers: Ints, control: Ints) -> Framing:
    """In mm and plan axes, as `Sites` has them. Each perimeter's pieces have its number as their `joint`."""
    controls = sites.controls[control]
    is_open = controls.perimeters.open[:, None, None]
    line = controls.perimeters.line()
    between = controls.samples[:, 1::2]
    first, last = (np.where(is_open, line[:, [end]], between[:, [-1]]) for end in (0, -1))
    places = _about(sites.areas.centres[controls.area], np.concatenate([first, between[:, :-1], last], axis=1))
    strokes = np.where(controls.kept[:, ::2], Stroke.PERIMETER, Stroke.LOST)
    return _pieces(places, strokes, sites.joints.slab[sites.joint[control]], numbers)
