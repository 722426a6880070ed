"""The soil's pressure round the joints of a foundation, as far as the slab's own forces show it. N and mm."""

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.structure.flow import case_weights, summed
from rcpost.structure.joints.joint import Joints
from rcpost.structure.joints.slab_statics import NodalLoads
from rcpost.structure.joints.walls import Walls, taper
from rcpost.structure.slabs import pairs_within, tree
from rcpost.structure.surfaces import Surfaces

# The pressure under a column is the mean within so many slab thicknesses, fading by twice that.
_ZONE = 2.5
# It counts as no more than this many times the foundation's mean, or what the nodes clear of the column show.
_MOST = 1.5
# A force disturbs the nodes within so many elements: if half of it shows at its own node, and if not.
_SHARP, _BLURRED = 1.7, 2.5
# It takes this share of the area round a joint, clear of such forces, to tell soil from piles.
_LEAST_CLEAR = 0.15
# Their pressure's mean distance from a plane, over its mean: soil stays below the first, and piles above the second.
_UNEVEN = 0.5, 0.7


def _holders(joints: Joints, walls: Walls) -> tuple[Floats, Ints, Floats]:
    """Of the joints and the nodes of long walls: the place, the slab cell, and the upward force in each case."""
    nodes = walls.nodes[walls.long]
    forces = np.nan_to_num(joints.loads[..., 0]) * (joints.kinds != "wall")[:, None]
    return (
        np.vstack([joints.centres, nodes.places]),
        np.append(joints.slab, nodes.slab),
        np.vstack([forces, nodes.forces]),
    )


def mean_pressures(surfaces: Surfaces, nodal: NodalLoads, joints: Joints, walls: Walls) -> Floats:
    """(sheet, case) upward, that balance the joints and walls. Under gravity, they are positive for a foundation."""
    (_, cells, forces), count = _holders(joints, walls), surfaces.sheet_of.max() + 1
    areas = np.bincount(surfaces.sheet_of[nodal.slab], nodal.areas, count)
    return -summed(surfaces.sheet_of[cells], forces, count) / np.maximum(areas, 1e-9)[:, None]


def find_soil(job: Job, surfaces: Surfaces, nodal: NodalLoads, joints: Joints, walls: Walls, known: Floats) -> None:
    """Set `joints.soil` and `soil_shown`. All that stands on a foundation gives its mean pressure, and the balance of
    the slab round each joint how much more or less there is. Something meets the slab at the `known` places."""
    slabs, weights, count = surfaces.slabs, case_weights(job), surfaces.sheet_of.max() + 1
    places, cells, forces = _holders(joints, walls)
    sheet, holders = surfaces.sheet_of[joints.slab], surfaces.sheet_of[cells]
    mean = mean_pressures(surfaces, nodal, joints, walls)[sheet]
    pressed = np.flatnonzero((mean @ weights > 0) & (np.nan_to_num(joints.loads[..., 0]) @ weights < 0))
    if not len(pressed):
        return
    chosen, mean = joints[pressed], mean[pressed]
    inner = np.maximum(_ZONE * slabs.thickness[chosen.slab], chosen.radii + 2 * slabs.radii[chosen.slab])
    joint, holder, ways = _around(surfaces, chosen, places, cells, 2 * inner)
    shares = taper(np.hypot(*ways.T), inner[joint], 2 * inner[joint])
    held = np.bincount(joint, shares * (forces @ weights)[holder], len(chosen))
    reach = np.maximum(2 * inner, (_BLURRED + 2) * 2**0.5 * slabs.radii[chosen.slab])
    joint, node, ways = _around(surfaces, chosen, nodal.places, nodal.slab, reach)
    shares = taper(np.hypot(*ways.T), inner[joint], 2 * inner[joint])
    force, area = (np.bincount(joint, shares * each[node], len(chosen)) for each in (nodal.forces, nodal.areas))
    pad = np.bincount(holders, minlength=count)[sheet[pressed]] == 1
    balancing = np.where(pad, mean @ weights, (force - held) / area)
    pressure = np.minimum(balancing, _MOST * (mean @ weights))
    joints.soil[pressed] = mean * np.where(pressure > 0, pressure / (mean @ weights), np.nan)[:, None]

    clear = np.where(_are_clear(nodal, joints, joints.loads[..., 0] @ weights, known, node), nodal.areas[node], 0.0)
    enough = np.bincount(joint, clear - _LEAST_CLEAR * nodal.areas[node], len(chosen)) > 0
    at_joint, usual, scatter = _plane(joint, ways / reach[joint, None], clear, nodal.densities[node], len(chosen))
    # Piles near the rim of a small cap can blur into an even pressure, but one that is too high.
    even = np.interp(scatter, _UNEVEN, (1, 0)) * (usual < _MOST * np.maximum(balancing, mean @ weights))
    shown = even * np.clip(_MOST * at_joint / np.maximum(pressure, 1e-12), 0, 1)
    piled = np.isin(sheet[pressed], sheet[joints.loads[..., 0] @ weights > 0])
    joints.soil_shown[pressed] = np.where(enough | piled | (pressure <= 0), shown * enough, np.nan)


def _around(
    surfaces: Surfaces, joints: Joints, places: Floats, cells: Ints, reach: Floats
) -> tuple[Ints, Ints, Floats]:
    """Pairs of a joint and a place on its slab, and the way there in plan."""
    slabs = surfaces.slabs
    joint, other = pairs_within(joints.centres, tree(places), reach)
    own = slabs.follows(joints.slab[joint], joints.centres[joint], places[other], slabs.thickness[cells[other]])
    own &= surfaces.sheet_of[cells[other]] == surfaces.sheet_of[joints.slab[joint]]
    return joint[own], other[own], (places[other[own]] - joints.centres[joint[own]])[:, :2]


def _are_clear(nodal: NodalLoads, joints: Joints, lifting: Floats, known: Floats, nodes: Ints) -> Bools:
    """No column, wall or load disturbs the force at these nodes. A column's own force shows how far that blurs: hardly
    where the shear is the solver's, and widely where it was averaged or comes from the moments. Piles count as clear.
    """
    used, index = np.unique(nodes, return_inverse=True)
    places, size = nodal.places[used], nodal.size[used]
    pressing = np.flatnonzero((joints.kinds != "wall") & ((joints.kinds != "point") | (lifting < 0)))
    clear = tree(known).query(places)[0] > _SHARP * size
    if len(pressing):
        around = tree(places)
        own = used[around.query(joints.centres[pressing])[1]]
        blur = np.where(nodal.forces[own] * lifting[pressing] > lifting[pressing] ** 2 / 2, _SHARP, _BLURRED)
        radii = joints.radii[pressing]
        reach = blur * nodal.size[own] + radii * (radii > nodal.size[own])
        clear[pairs_within(joints.centres[pressing], around, reach)[1]] = False
    return np.asarray(clear[index])


def _plane(group: Ints, ways: Floats, areas: Floats, pressures: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Of the plane that fits each group's pressures best: its value at the origin; their mean; and their mean distance
    from it, over that mean."""
    shares = areas / np.maximum(np.bincount(group, areas, count), 1e-9)[group]
    middle, usual = summed(group, shares[:, None] * ways, count), np.bincount(group, shares * pressures, count)
    arms, excess = ways - middle[group], pressures - usual[group]
    inertia = summed(group, shares[:, None, None] * arms[:, None] * arms[..., None], count) + 1e-3 * np.eye(2)
    slope = np.linalg.solve(inertia, summed(group, (shares * excess)[:, None] * arms, count)[..., None])[..., 0]
    scatter = np.bincount(group, shares * np.abs(excess - (slope[group] * arms).sum(axis=1)), count)
    return usual - (slope * middle).sum(axis=1), usual.astype(float), scatter / np.maximum(usual, 1e-12)
