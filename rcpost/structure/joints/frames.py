"""Where columns and beams meet slabs, and what they do there. They need not share a node with the slab."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.elements import LONGEST_LINK
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.axes import dot, unit
from rcpost.model.mesh import Kind
from rcpost.structure.flow import case_weights
from rcpost.structure.joints.joint import ASSUMED_SIZE, DISCS, Beams, Joints, beyond, hulls, radii_of, rectangles
from rcpost.structure.members.stations import find_stations
from rcpost.structure.slabs import (
    TOUCH,
    Slabs,
    angle_of,
    dot2,
    heading,
    least_of_each,
    pairs_within,
    part_of,
    per_element,
    tree,
)  # fmt: skip

# A frame steeper than this, in degrees, is a column.
_COLUMN_SLOPE = 45
# Beams lie in one line if the cosine of their angle is above this.
_IN_LINE = 0.9


@dataclass(eq=False)
class Feet(Columns):
    """Columns and piers where they meet a slab, each from one side. See `Joints` for the attributes.

    Attributes:
        loads: About its own centre; NaN where it has no forces.
        through: It passes the slab without a node, or is a pier; the slab's own statics must fill in.
    """

    element: Ints
    slab: Ints
    centres: Floats
    from_below: Bools
    discs: Floats
    angle: Floats
    loads: Floats
    at_ends: Bools
    through: Bools


def column_feet(job: Job, slabs: Slabs) -> Feet:
    columns, at_first, nodes, others = _ends(slabs, slabs.slopes > _COLUMN_SLOPE)
    ends, away = slabs.points[nodes], slabs.points[others] - slabs.points[nodes]
    discs, angle = _footprints(job, slabs, columns)
    slab, level = _slabs_at(slabs, ends, radii_of(discs), angle)
    half, rise, side = slabs.thickness[slab] / 2 + TOUCH, ends[:, 2] - level, np.sign(away[:, 2])
    # The element that leaves the slab counts, not a stub within it; and one that stops short only if nothing follows.
    meets = (slab >= 0) & (side * (rise + away[:, 2]) > half) & (side * rise >= -half)
    follower = np.bincount(nodes, minlength=len(slabs.points))[nodes] > 1
    meets &= (side * rise <= half) | ~follower
    centres = ends - away * np.where(np.abs(rise) > half, rise / away[:, 2], 0)[:, None]
    centres[:, 2] = level
    force, moment, has_ends = end_actions(job, slabs, columns[meets], at_first[meets])
    moment += np.cross((ends - centres)[meets, None], force)
    loads = np.stack([force[..., 2], -moment[..., 1], moment[..., 0]], axis=2)
    known = (each[meets] for each in (columns, slab, centres, side < 0, discs, angle))
    feet = Feet(*known, loads, has_ends, np.zeros(len(loads), bool))  # type: ignore[call-arg]
    return feet.followed_by(_passing(slabs, columns[::2], discs[::2], angle[::2], loads.shape[1]))


def _passing(slabs: Slabs, columns: Ints, discs: Floats, angle: Floats, cases: int) -> Feet:
    """Columns that go through a slab between their ends."""
    ends = slabs.corners(columns)[:, :2]
    middle, way = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
    bands = np.unique(np.round(slabs.centres[slabs.cells, 2] / LONGEST_LINK)) * LONGEST_LINK
    column, band = np.nonzero(np.abs(bands - middle[:, 2:]) < np.abs(way[:, 2:]) / 2 - LONGEST_LINK / 2 - TOUCH)
    trials = middle[column] + way[column] * ((bands[band] - middle[column, 2]) / way[column, 2])[:, None]
    slab, level = slabs.under(trials, LONGEST_LINK / 2)
    inside = np.abs(level - middle[column, 2]) < (np.abs(way[column, 2]) - slabs.thickness[slab]) / 2 - TOUCH
    column, slab, level = (each[inside & (slab >= 0)] for each in (column, slab, level))
    centres, yes = middle[column] + way[column] * ((level - middle[column, 2]) / way[column, 2])[:, None], slab >= 0
    return Feet(
        columns[column], slab, centres, yes, discs[column], angle[column], np.zeros((len(slab), cases, 3)), ~yes, yes
    )


def _ends(slabs: Slabs, chosen: Bools) -> tuple[Ints, Bools, Ints, Ints]:
    """For both ends of each chosen frame: the frame, whether it is the first, its node and the other."""
    frames = np.flatnonzero(chosen & (slabs.mesh.kinds == Kind.FRAME))
    nodes = slabs.mesh.corner_nodes(frames)[:, :2]
    return np.repeat(frames, 2), np.tile([True, False], len(frames)), nodes.ravel(), nodes[:, ::-1].ravel()


def _outline(layouts: Layouts) -> Floats:
    """(layout, disc, 3) with z first and y second."""
    outlines, count = layouts.frames.outlines, len(layouts)
    layout, corner = np.nonzero(np.arange(outlines.corners.shape[1]) < np.maximum(outlines.outer_counts, 1)[:, None])
    round = outlines.round[layout, None]
    discs = np.hstack([outlines.corners[layout, corner, ::-1] * ~round, outlines.depth[layout, :1] / 2 * round])
    return hulls(layout, discs, np.zeros(count))


def _footprints(job: Job, slabs: Slabs, columns: Ints) -> tuple[Floats, Floats]:
    """The sections of columns as areas in plan. That of a raking one is taken no larger than its section."""
    assumed = rectangles(np.full((1, 2), ASSUMED_SIZE), np.zeros(1))[0]
    own = per_element(job, Kind.FRAME, _outline, assumed, columns)
    x, z = (axis[columns] @ slabs.basis.T for axis in (job.bar_x, job.bar_z))
    angle = angle_of(z)
    across = heading(angle - np.pi / 2) * np.where(x[:, 2:] < 0, -1, 1)
    corners = own[..., :1] * heading(angle)[:, None] + own[..., 1:2] * across[:, None]
    return np.dstack([corners, own[..., 2]]).reshape(-1, DISCS, 3), angle


def _slabs_at(slabs: Slabs, ends: Floats, radii: Floats, angle: Floats) -> tuple[Ints, Floats]:
    """As `Slabs.under`; or the slab that touches the column without reaching its axis."""
    slab, level = slabs.under(ends, LONGEST_LINK)
    missed = np.flatnonzero(slab < 0)
    probes = np.repeat(ends[missed, None], 8, axis=1)
    probes[..., :2] += (radii[missed, None, None] + TOUCH) * heading(angle[missed, None] + np.arange(8) * np.pi / 4)
    cells, levels = slabs.under(probes.reshape(-1, 3))
    chosen = np.arange(len(missed)) * 8 + cells.reshape(-1, 8).argmax(axis=1)
    slab[missed], level[missed] = cells[chosen], levels[chosen]
    return slab, level


def end_actions(job: Job, slabs: Slabs, frames: Ints, at_first_node: Bools) -> tuple[Floats, Floats, Bools]:
    """For an end of each of `frames`: the (end, case, 3) force and moment on the joint there, NaN where there are no
    forces; and whether the frame has forces at several points."""
    part, cases, stations = part_of(job, Kind.FRAME)[0], case_names(job.source), find_stations(job)
    x, z = (axis[frames] @ slabs.basis.T for axis in (job.bar_x, job.bar_z))
    # An adapter may have a frame's x run against the order of its nodes.
    at_start, counts = at_first_node == (dot(x, slabs.directions[frames]) >= 0), stations.counts[frames]
    forces, known = np.full((len(frames), len(cases), 6), np.nan), np.flatnonzero(counts)
    if part is not None:
        station = (stations.first[frames] + np.where(at_start, 0, counts - 1))[known]
        forces[known[:, None], [cases.index(case) for case in part.table.cases]] = stations.values[station]
    n, vy, vz, t, my, mz = np.moveaxis(forces[..., None] * np.where(at_start, 1.0, -1.0)[:, None, None, None], 2, 0)
    x, y, z = x[:, None], np.cross(z, x)[:, None], z[:, None]
    return n * x + vy * y + vz * z, t * x - my * y + mz * z, counts > 1


def take_off_beams(joints: Joints, job: Job, slabs: Slabs) -> Beams:
    """What a beam that stands out of the slab brings to a joint does not punch, and is checked as the beam's shear."""
    sizes = per_element(job, Kind.FRAME, _beam_sizes, (np.nan,) * 3)
    beams, at_first, nodes, others = _ends(slabs, (slabs.slopes <= _COLUMN_SLOPE) & ~np.isnan(sizes[:-1, 0]))
    joint, end = pairs_within(joints.centres, tree(slabs.points[nodes]), np.hypot(joints.radii, 2 * LONGEST_LINK))
    start, far = (slabs.points[each[end]] - joints.centres[joint] for each in (nodes, others))
    inside = [beyond(joints.discs[joint], joints.angle[joint], each[:, :2]) <= TOUCH for each in (start, far)]
    half, (down, up, width) = slabs.thickness[joints.slab[joint]] / 2, sizes[beams[end]].T
    low, high = start[:, 2] - down, start[:, 2] + up
    touches, stands_out = (low <= half + TOUCH) & (high >= -half - TOUCH), (low < -half - TOUCH) | (high > half + TOUCH)
    frames_in = np.flatnonzero(inside[0] & ~inside[1] & touches & stands_out)
    # A beam that ends where two joints overlap is taken off once.
    frames_in = np.sort(frames_in[least_of_each(end[frames_in], dot2(start, start)[frames_in])])
    joint, end, start, away = joint[frames_in], end[frames_in], start[frames_in, :2], unit(far - start)[frames_in]
    force, moment, _ = end_actions(job, slabs, beams[end], at_first[end])
    torque = dot(moment, away[:, None])[..., None] * away[:, None]
    np.add.at(joints.loads, joint, np.stack([force[..., 2], -torque[..., 1], torque[..., 0]], axis=2))
    lifting = np.nan_to_num(force[..., 2]) @ case_weights(job)
    found = Beams(joint, start, heading(angle_of(away)), width[frames_in], lifting)
    _leave_moment_across(found, joints)
    return found


def _beam_sizes(layouts: Layouts) -> Floats:
    """From the axis down and up, and the width of the web."""
    outlines = layouts.frames.outlines
    return np.column_stack([outlines.to_face[:, :2], outlines.web[:, 0]])


def _leave_moment_across(beams: Beams, joints: Joints) -> None:
    """Beams take the moment in their own plane. If all lie in one line, the slab has the other, less torsion."""
    line = np.zeros((len(joints), 2))
    line[beams.joint] = beams.direction
    joints.loads[..., 1:] -= np.einsum("jca,ja,jb->jcb", joints.loads[..., 1:], line, line)
    joints.at_ends[beams.joint] = False
    joints.has_moments[beams.joint[np.abs(dot2(beams.direction, line[beams.joint])) < _IN_LINE]] = False
