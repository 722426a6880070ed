"""Finding the joints of slabs and columns in a mesh. They need not share a node."""

import numpy as np

from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.selection import SQUARE
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import dot, first_horizontal, project, reference_x
from rcpost.model.mesh import Kind
from rcpost.structure.joints.end_forces import case_weights, end_actions
from rcpost.structure.joints.joint import Beams, Joints
from rcpost.structure.joints.slabs import Slabs, per_element, tree

# A frame steeper than this, in degrees, is a column.
_COLUMN_SLOPE = 45
# Column ends nearer than this in plan, in mm, meet in one joint.
_SAME_PLACE = 100.0
# Stands in for the size of a column without a section, whose joint is found but not checked.
_USUAL_SIZE = 300.0
# Beams lie in one line if the cosine of their angle is above this.
_IN_LINE = 0.9


def find_joints(job: Job, slabs: Slabs) -> Joints:
    """Every place where a column ends in a slab, in the order of the columns."""
    cases = len(case_names(job.source))
    columns, at_first, ends, others = _ends(slabs, slabs.slopes > _COLUMN_SLOPE)
    if not len(columns) or not len(slabs.cells):
        return Joints.blank(0, cases)
    sections = per_element(job, Kind.FRAME, _section, (np.nan,) * 3)
    slab, places, beside = _slabs_at(slabs, ends, np.nan_to_num(sections[columns, :2], nan=_USUAL_SIZE).max(axis=1) / 2)
    meets = slab >= 0
    # A stub that lies wholly within the slab hands on the forces of the next element.
    meets &= ~np.repeat(meets.reshape(-1, 2).all(axis=1) & (_distance(places[::2], places[1::2]) < _SAME_PLACE), 2)
    if not meets.any():
        return Joints.blank(0, cases)
    columns, at_first, slab, places = columns[meets], at_first[meets], slab[meets], places[meets]
    from_below = (ends - others)[meets] @ slabs.up > 0
    _, firsts, joint = np.unique(_groups(places), return_index=True, return_inverse=True)
    joints = Joints.blank(len(firsts), cases)
    joints.centres, joints.slab, joints.beside = places[firsts], slab[firsts], beside[meets][firsts]
    joints.below[joint[from_below]], joints.above[joint[~from_below]] = columns[from_below], columns[~from_below]
    ids = job.elements.ids
    joints.names = np.strings.add(
        np.where(joints.below >= 0, "top of ", "foot of "), ids[np.where(joints.below >= 0, joints.below, joints.above)]
    )
    if slabs.mesh.unit is None:
        joints.report(joint, "the mesh's unit is not known: give length_unit")
    joints.report(joint[np.isnan(sections[columns, 0])], "a column has no section or no forces, or is excluded")
    joints.report(slabs.slopes[joints.slab] > SQUARE, f"the slab slopes by more than {SQUARE:g} degrees")

    force, first_moment, _, has_ends = end_actions(job, columns, at_first, columns=True)
    normals = slabs.normals(joints.slab)
    np.add.at(joints.loads[..., 0], joint, dot(force, normals[joint, None]))
    _shape(joints, job, slabs, sections)
    # Tension in a column above lifts the slab; in one below, it pulls the slab down.
    lifting = np.where(from_below, -1.0, 1.0)[:, None, None] * first_moment
    np.add.at(joints.loads[..., 1:], joint, np.einsum("eck,eak->eca", lifting, joints.axes[joint, :2]))
    joints.has_moments[:], joints.at_ends = True, np.bincount(joint, ~has_ends) == 0
    _take_off_beams(joints, job, slabs, sections)
    return joints


def _slabs_at(slabs: Slabs, ends: Floats, radii: Floats) -> tuple[Ints, Floats, Bools]:
    """As `Slabs.under`, and whether the slab was found only just beyond the column's faces."""
    slab, places = slabs.under(ends)
    missed, angles = np.flatnonzero(slab < 0), np.arange(8)[:, None] * np.pi / 4
    first = project(first_horizontal(slabs.up), slabs.up)
    ring = np.cos(angles) * first + np.sin(angles) * np.cross(slabs.up, first)
    probes = ends[missed, None] + (1.1 * radii[missed])[:, None, None] * ring
    cells, found = slabs.under(probes.reshape(-1, 3))
    chosen = np.arange(len(missed)) * len(ring) + cells.reshape(-1, len(ring)).argmax(axis=1)
    beside = slab < 0
    slab[missed], places[missed] = cells[chosen], ends[missed] + (found - probes.reshape(-1, 3))[chosen]
    return slab, places, beside


def _section(layouts: Layouts) -> Floats:
    """Height, width, and 0 for a rectangle or box, 1 for a circle and 2 for another shape."""
    outlines = layouts.frames.outlines
    odd = outlines.free | layouts.stated(lambda spec: bool(spec.flange_width), bool)
    return np.column_stack([outlines.depth, outlines.round + 2 * odd])


def _distance(a: Floats, b: Floats) -> Floats:
    return np.linalg.norm(a - b, axis=-1)


def _ends(slabs: Slabs, chosen: Bools) -> tuple[Ints, Bools, Floats, Floats]:
    """For both ends of each chosen frame: the frame, whether its first node is there, that place and the other."""
    frames = np.flatnonzero(chosen & (slabs.mesh.kinds == Kind.FRAME))
    nodes = slabs.corners(frames)[:, :2]
    return (
        np.repeat(frames, 2),
        np.tile([True, False], len(frames)),
        nodes.reshape(-1, 3),
        nodes[:, ::-1].reshape(-1, 3),
    )


def _groups(places: Floats) -> Ints:
    """The first of the places that each is near to."""
    first, second = tree(places).query_pairs(_SAME_PLACE, output_type="ndarray").T
    groups = np.arange(len(places))
    np.minimum.at(groups, second, first)
    return groups[groups]


def _shape(joints: Joints, job: Job, slabs: Slabs, sections: Floats) -> None:
    """The axes and sizes are those of the column below, unless the one above presses harder."""
    pressed_down = np.nan_to_num(joints.loads[..., 0]) @ case_weights(job) < 0
    column = np.where((joints.below < 0) | (pressed_down & (joints.above >= 0)), joints.above, joints.below)
    height, width, shape = sections[column].T
    joints.sizes, joints.round = np.nan_to_num(np.column_stack([height, width]), nan=_USUAL_SIZE), shape == 1
    joints.report(shape == 2, "the column is neither rectangular nor round: give its size")
    normals = slabs.normals(joints.slab)
    u = project(np.where(joints.round[:, None], job.bar_x[joints.slab], job.bar_z[column]), normals)
    u = np.where(np.isnan(u), reference_x(normals, slabs.up), u)
    joints.axes = np.stack([u, np.cross(normals, u), normals], axis=1)


def _take_off_beams(joints: Joints, job: Job, slabs: Slabs, sections: Floats) -> None:
    """What a beam deeper than the slab brings to the column does not punch, and is checked as the beam's shear."""
    beams, at_first, ends, others = _ends(slabs, (slabs.slopes <= _COLUMN_SLOPE) & ~np.isnan(sections[:-1, 0]))
    if not len(beams):
        return
    distance, joint = tree(joints.centres).query(ends)
    inside = joints.sizes[joint].min(axis=1) / 2 + 1
    frames_in = (distance <= inside) & (_distance(others, joints.centres[joint]) > inside)
    frames_in &= sections[beams, 0] > slabs.thickness[joints.slab[joint]]
    beams, joint, away = beams[frames_in], joint[frames_in], (others - ends)[frames_in]
    force, _, torque, _ = end_actions(job, beams, at_first[frames_in], columns=False)
    np.add.at(joints.loads[..., 0], joint, dot(force, joints.axes[joint, None, 2]))
    joints.beams = Beams(joint, project(away, joints.axes[joint, 2]), sections[beams, 1])
    _leave_moment_across_beams(joints, torque)


def _leave_moment_across_beams(joints: Joints, torque: Floats) -> None:
    """Beams take the moment in their own plane. If all lie in one line, the slab has the other, less torsion."""
    joint, axes = joints.beams.joint, joints.axes[joints.beams.joint]
    lifting = np.cross(axes[:, None, 2], torque)
    np.add.at(joints.loads[..., 1:], joint, np.einsum("eck,eak->eca", lifting, axes[:, :2]))
    along, line = np.einsum("ek,eak->ea", joints.beams.direction, axes[:, :2]), np.zeros((len(joints), 2))
    line[joint] = along
    joints.loads[..., 1:] -= np.einsum("jca,ja,jb->jcb", joints.loads[..., 1:], line, line)
    joints.at_ends[joint] = False
    joints.has_moments[joint[np.abs((along * line[joint]).sum(axis=1)) < _IN_LINE]] = False
