"""Finding every place where a slab of the mesh is held or loaded over a small area."""

from typing import NamedTuple

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.selection import SQUARE
from rcpost.model.arrays import Bools, Floats, Texts, factorize
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.structure.flow import case_weights, summed
from rcpost.structure.joints.frames import Feet, column_feet, take_off_beams
from rcpost.structure.joints.joint import Beams, Joints, beyond, hulls, radii_of
from rcpost.structure.joints.slab_statics import NodalLoads, loads_by_statics, point_supports
from rcpost.structure.joints.soil import find_soil, mean_pressures
from rcpost.structure.joints.walls import Walls, find_walls, taper, wall_ends
from rcpost.structure.slabs import TOUCH, Slabs, components, least_of_each, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

# A wall that takes less than this share of a column's force, as a kerb does, changes nothing.
_KERB = 0.25
# The end of a wall is no joint if its force is always below this stress, in MPa, on the square of the slab's thickness.
_IDLE = 0.25
UNKNOWN_COLUMN = "a column has no section or no forces, or is excluded"


class Supports(NamedTuple):
    """How the slabs of a mesh are held.

    Attributes:
        places: Wherever something meets a slab, or it folds.
        shear, pressures: Under gravity: that of each slab cell, and the usual upward load on each surface.
        trusted: (element,) its own shear agrees with the moments round it.
    """

    joints: Joints
    beams: Beams
    walls: Walls
    places: Floats
    shear: Floats
    pressures: Floats
    trusted: Bools


def find_supports(job: Job, surfaces: Surfaces) -> Supports:
    """The joints are columns and piers, then the ends and corners of walls, then supports that the mesh lacks."""
    slabs, walls = surfaces.slabs, find_walls(job, surfaces.slabs)
    nodal = NodalLoads(job, surfaces)
    joints = _of_feet(job, surfaces, nodal, column_feet(job, slabs).followed_by(walls.piers()))
    in_walls = _mind_walls(job, slabs, joints, walls)
    frames = slabs.corners(job.elements.of_kind(Kind.FRAME))[:, :2].reshape(-1, 3)
    known = np.vstack([joints.centres, walls.nodes.places, frames, surfaces.seams])
    pressures = mean_pressures(surfaces, nodal, joints, walls) @ case_weights(job)
    joints = joints.followed_by(
        wall_ends(job, slabs, walls, joints[in_walls]), point_supports(job, surfaces, nodal, known, pressures)
    )
    largest = np.abs(joints.loads[..., 0]) @ _largest_factors(job)
    joints = joints[(joints.kinds == "column") | ~(largest < _IDLE * slabs.thickness[joints.slab] ** 2)]
    joints.names = _names(job, slabs, joints)
    if slabs.mesh.unit is None:
        joints.problems[:] = "the mesh's unit is not known: give length_unit"
    joints.report(slabs.slopes[joints.slab] > 2 * SQUARE, f"the slab slopes by more than {2 * SQUARE:g} degrees")
    find_soil(job, surfaces, nodal, joints, walls, known)
    return Supports(
        joints,
        take_off_beams(joints, job, slabs),
        walls,
        np.vstack([known, joints.centres]),
        nodal.shear,
        nodal.pressures,
        nodal.trusted,
    )


def _largest_factors(job: Job) -> Floats:
    return np.array(
        [max(abs(each.factors.get(case, 0)) for each in job.combinations) for case in case_names(job.source)]
    )


def _of_feet(job: Job, surfaces: Surfaces, nodal: NodalLoads, feet: Feet) -> Joints:
    """What stands on the other side of the slab, with one's axis within the other, is of the same joint."""
    slabs, weights = surfaces.slabs, case_weights(job)
    a, b = pairs_within(feet.centres, tree(feet.centres), np.hypot(radii_of(feet.discs), slabs.thickness[feet.slab]))
    way = feet.centres[b] - feet.centres[a]
    stacked = (feet.from_below[a] != feet.from_below[b]) | (np.hypot(way[:, 0], way[:, 1]) < TOUCH)
    stacked &= beyond(feet.discs[a], feet.angle[a], way[:, :2]) <= TOUCH
    joint = factorize(components(len(feet), a[stacked], b[stacked]))[0]
    joints = Joints.blank(joint.max(initial=-1) + 1, feet.loads.shape[1], "column")
    count, lifting = len(joints), np.nan_to_num(feet.loads[..., 0]) @ weights
    # The loaded area is that of what pushes on the slab: from below, unless what is above presses harder.
    pushes = feet.from_below == (np.bincount(joint, lifting, count) >= 0)[joint]
    pushes |= (np.bincount(joint, pushes, count) == 0)[joint]
    main = least_of_each(joint, np.where(pushes, -np.abs(lifting), 1))
    joints.centres, joints.slab, joints.angle = feet.centres[main], feet.slab[main], feet.angle[main]
    offsets = (feet.centres - joints.centres[joint]) * (1, 1, 0)
    discs = (feet.discs + offsets[:, None])[pushes]
    joints.discs = hulls(np.repeat(joint[pushes], discs.shape[1]), discs.reshape(-1, 3), joints.angle)
    joints.loads = summed(joint, feet.loads + feet.loads[..., :1] * np.roll(offsets, 1, axis=1)[:, None], count)
    joints.below[joint[feet.from_below]] = feet.element[feet.from_below]
    joints.above[joint[~feet.from_below]] = feet.element[~feet.from_below]
    is_frame = job.elements.kinds[feet.element] == Kind.FRAME
    joints.kinds[np.bincount(joint, is_frame, count) == 0] = "pier"
    joints.has_moments[:], joints.at_ends = True, np.bincount(joint, ~feet.at_ends, count) == 0
    joints.report(joint[is_frame & (job.status[feet.element] != Status.PASS)], UNKNOWN_COLUMN)
    unsure, unsplit = (np.bincount(joint, each, count) > 0 for each in (feet.through, feet.through & is_frame))
    found = loads_by_statics(job, surfaces, nodal, joints[unsure])
    joints.loads[unsure, :, 1:], joints.loads[unsplit] = found[..., 1:], found[unsplit[unsure]]
    return joints


def _mind_walls(job: Job, slabs: Slabs, joints: Joints, walls: Walls) -> Bools:
    """A wall that takes a column's force relieves the slab. Returns the joints that stand in a wall which holds the
    slab as they do: only that wall's ends and corners can punch."""
    nodes, weights, h = walls.nodes[walls.long], case_weights(job), slabs.thickness[joints.slab]
    inner = joints.radii + h
    outer = inner + np.maximum(2 * h, 2 * slabs.radii[joints.slab])
    joint, node = pairs_within(joints.centres, tree(nodes.places), outer)
    way = nodes.places[node] - joints.centres[joint]
    touches = beyond(joints.discs[joint], joints.angle[joint], way[:, :2]) <= nodes.thickness[node] / 2 + TOUCH
    touches &= np.abs(way[:, 2]) <= h[joint]
    key = joint * len(walls.nodes) + nodes.line[node]
    shares = taper(np.hypot(way[:, 0], way[:, 1]), inner[joint], outer[joint]) * np.isin(key, key[touches])
    taken = summed(joint, shares[:, None] * nodes.forces[node], len(joints))
    own = np.nan_to_num(joints.loads[..., 0]) @ weights
    carries = np.abs(taken @ weights) > _KERB * np.abs(own)
    alongside = touches & (nodes.from_below[node] == (own + taken @ weights >= 0)[joint])
    in_wall = carries & (np.bincount(joint, alongside, len(joints)) > 0)
    joints.waived[in_wall] = "in a wall: the slab's shear is checked, and the wall's ends"
    joints.loads[carries & ~in_wall, :, 0] += taken[carries & ~in_wall]
    joints.has_moments[carries] = False
    return np.asarray(in_wall)


def _names(job: Job, slabs: Slabs, joints: Joints) -> Texts:
    held, ids = joints.below >= 0, job.elements.ids
    columns = np.strings.add(np.where(held, "top of ", "foot of "), ids[np.where(held, joints.below, joints.above)])
    scale = 10.0 ** np.floor(np.log10(slabs.scale) - 0.5)
    x, y, z = np.strings.mod("%.10g", np.round(slabs.in_mesh(joints.centres).T * scale) / scale + 0.0)
    corner = np.abs(joints.arms[:, 0] - joints.arms[:, 1]) > 0.1
    words = np.select(
        [corner, joints.kinds == "wall", joints.kinds == "pier"], ["wall corner", "wall end", "pier"], "point"
    )
    return np.where(joints.kinds == "column", columns, words + " at (" + x + ", " + y + ", " + z + ")")
