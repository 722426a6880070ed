"""What the slab's own forces say of its supports: those that the mesh does not show, their forces, and the soil."""

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.structure.flow import Flow, case_weights, gravity, single_cases, summed
from rcpost.structure.joints.joint import ASSUMED_SIZE, Joints, rectangles
from rcpost.structure.joints.walls import Walls, taper
from rcpost.structure.slabs import Slabs, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

# A force at one node stands out above this stress, in MPa, on the square of the slab's thickness; and if it is this
# many times any force two or three elements away, as no line of supports is.
_STANDS_OUT, _ALONE = 0.6, 2.5
# An eccentricity below this share of an element's side cannot be told from none.
_BLURRED = 0.5
# The soil under a column counts as pressing no more than this many times as hard as it does on average.
_MOST_SOIL = 1.5
# Its pressure is the mean within so many slab thicknesses, fading by twice that. It must bear on this share of the area
# that is clear of columns and walls, as piles do not.
_SOIL_ZONE, _BEARING = 2.5, 0.65


class NodalLoads:
    """The upward force that enters each node of the slabs under gravity.

    Attributes:
        places, size, slab: (node, 3); the side of the elements there; and one of them.
        shear: (slab cell, 3) under gravity.
        pressures: (surface,) the median load.
    """

    def __init__(self, job: Job, surfaces: Surfaces) -> None:
        slabs = surfaces.slabs
        flow, count = Flow(job, slabs, slabs.cells, [gravity(job)]), len(slabs.points)
        self.shear = flow.shear[:, 0]
        nodes, slab = flow.nodes.ravel(), np.full(count, -1)
        slab[nodes] = np.repeat(slabs.cells, 4)
        used = slab >= 0
        self.forces, self.areas = (
            np.bincount(nodes, each.ravel(), count)[used] for each in (flow.forces(), flow.areas)
        )
        sizes = np.bincount(nodes, np.repeat(slabs.radii[slabs.cells] * 2**0.5, 4), count)[used]
        self.places, self.slab, self.size = (
            slabs.points[used],
            slab[used],
            sizes / np.bincount(nodes)[np.flatnonzero(used)],
        )
        self.densities = self.forces / np.maximum(self.areas, 1e-9)
        self.pressures = _medians(surfaces.surface_of[self.slab], self.densities, surfaces.surface_of.max() + 1)

    def pressure_round(self, slabs: Slabs, joints: Joints, reach: Floats) -> Floats:
        """(joint,) the median over the nodes within reach."""
        if not len(joints):
            return np.zeros(0)
        joint, node = pairs_within(joints.centres, tree(self.places), reach)
        own = slabs.follows(
            joints.slab[joint], joints.centres[joint], self.places[node], slabs.thickness[self.slab[node]]
        )
        return _medians(joint[own], self.densities[node[own]], len(joints))


def _medians(group: Ints, values: Floats, count: int) -> Floats:
    counts = np.bincount(group, minlength=count)
    middle = np.where(counts > 0, np.cumsum(counts) - (counts + 1) // 2, -1)
    return np.append(values[np.lexsort((values, group))], 0.0)[middle]


def point_supports(job: Job, surfaces: Surfaces, nodal: NodalLoads, known: Floats) -> Joints:
    """Lone supports and loads, away from the `known` places where something meets the slab."""
    slabs, surface = surfaces.slabs, surfaces.surface_of[nodal.slab]
    least = _STANDS_OUT * slabs.thickness[nodal.slab] ** 2
    excess = np.abs(nodal.forces - nodal.areas * nodal.pressures[surface])
    peak = np.flatnonzero(excess > least)
    if len(peak) and len(known):
        peak = peak[
            tree(known).query(nodal.places[peak])[0] > 2.5 * nodal.size[peak] + slabs.thickness[nodal.slab[peak]]
        ]
    rivals = np.flatnonzero(excess > least / _ALONE)
    owner, other = pairs_within(nodal.places[peak], tree(nodal.places[rivals]), 3.2 * nodal.size[peak])
    own, other = peak[owner], rivals[other]
    apart = np.linalg.norm(nodal.places[own] - nodal.places[other], axis=1) > np.maximum(1.7 * nodal.size[own], 700)
    beaten = excess[other] * np.where(apart, _ALONE, 1) * (1 + 1e-9 * np.sign(own - other)) > excess[own]
    beaten &= surfaces.sheet_of[nodal.slab[own]] == surfaces.sheet_of[nodal.slab[other]]
    beaten &= np.abs(nodal.places[own, 2] - nodal.places[other, 2]) < nodal.size[own]
    peak = peak[np.bincount(owner, beaten, len(peak)) == 0]
    joints = Joints.blank(len(peak), len(case_weights(job)), "point")
    joints.centres, joints.slab = nodal.places[peak], nodal.slab[peak]
    joints.discs = rectangles(np.full((len(peak), 2), ASSUMED_SIZE), joints.angle)
    joints.loads = loads_by_statics(job, surfaces, nodal, joints)
    force, moment = (np.abs(joints.loads[..., each]).max(axis=(1, 2), initial=0) for each in ([0], [1, 2]))
    joints.has_moments = moment > _BLURRED * nodal.size[peak] * force
    return joints[np.abs(joints.loads[..., 0] @ case_weights(job)) > least[peak]]


def loads_by_statics(job: Job, surfaces: Surfaces, nodal: NodalLoads, joints: Joints) -> Floats:
    """`Joints.loads` as all that enters the slab within an element or two, less the distributed load there."""
    slabs = surfaces.slabs
    if not len(joints):
        return joints.loads
    size = slabs.radii[joints.slab] * 2**0.5
    inner = joints.radii + np.maximum(size * np.where(slabs.mesh.corner_counts[joints.slab] == 3, 1.5, 1), 500)
    outer = inner + np.maximum(size, 500)
    patches = slabs.patches(joints.centres, joints.slab, outer + size, surfaces.sheet_of)
    cells, index = np.unique(patches.cell, return_inverse=True)
    flow, joint, arms = Flow(job, slabs, cells, single_cases(job)), patches.origin, patches.corners
    weights = taper(np.hypot(arms[..., 0], arms[..., 1]), inner[joint, None], outer[joint, None])
    levers = weights[..., None] * np.dstack([np.ones(weights.shape), arms])
    loads = np.einsum("pnk,pnc->pck", levers, flow.forces()[index])
    loads[..., 1:] += np.einsum("pn,pnck->pck", weights, flow.couples()[index])
    loads = summed(joint, loads, len(joints))
    spread = summed(joint, np.einsum("pnk,pn->pk", levers, flow.areas[index]), len(joints))
    spread *= nodal.pressure_round(slabs, joints, outer + size)[:, None]
    # Each case has its share of the distributed load, as it has of the force.
    whole = loads[..., 0] @ case_weights(job)
    shares = np.divide(loads[..., 0], whole[:, None], out=np.zeros(loads.shape[:2]), where=whole[:, None] != 0)
    return np.asarray(loads - np.clip(shares, -1, 1)[..., None] * spread[:, None])


def find_soil(job: Job, surfaces: Surfaces, nodal: NodalLoads, joints: Joints, walls: Walls) -> None:
    """Set `joints.soil`. All that stands on a foundation gives its mean pressure, and the balance of the slab round
    each joint how much more or less there is."""
    slabs, weights, count = surfaces.slabs, case_weights(job), surfaces.sheet_of.max() + 1
    sheet, nodes = surfaces.sheet_of[joints.slab], walls.nodes[walls.long]
    loads = np.vstack([np.nan_to_num(joints.loads[..., 0]) * (joints.kinds != "wall")[:, None], nodes.forces])
    holders = np.append(sheet, surfaces.sheet_of[nodes.slab])
    areas = np.bincount(surfaces.sheet_of[nodal.slab], nodal.areas, count)
    mean = (-summed(holders, loads, count) / np.maximum(areas, 1e-9)[:, None])[sheet]
    pressed = np.flatnonzero((mean @ weights > 0) & (np.nan_to_num(joints.loads[..., 0]) @ weights < 0))
    if not len(pressed):
        return
    chosen = joints[pressed]
    inner = np.maximum(_SOIL_ZONE * slabs.thickness[chosen.slab], chosen.radii + 2 * slabs.radii[chosen.slab])

    def near(places: Floats, cells: Ints) -> tuple[Ints, Ints, Floats]:
        joint, other = pairs_within(chosen.centres, tree(places), 2 * inner)
        own = slabs.follows(chosen.slab[joint], chosen.centres[joint], places[other], slabs.thickness[cells[other]])
        own &= surfaces.sheet_of[cells[other]] == sheet[pressed[joint]]
        distances = np.hypot(*(places[other] - chosen.centres[joint])[:, :2].T)
        return joint, other, own * taper(distances, inner[joint], 2 * inner[joint])

    places = np.vstack([joints.centres, nodes.places])
    joint, holder, shares = near(places, np.append(joints.slab, nodes.slab))
    known = np.bincount(joint, shares * (loads @ weights)[holder], len(chosen))
    joint, node, shares = near(nodal.places, nodal.slab)
    force, area = (np.bincount(joint, shares * each[node], len(chosen)) for each in (nodal.forces, nodal.areas))
    pressure = (force - known) / area
    clear = shares * nodal.areas[node] * (tree(places).query(nodal.places[node])[0] > 1.7 * nodal.size[node])
    bears = np.bincount(joint, clear * ((nodal.densities[node] > pressure[joint] / 4) - _BEARING), len(chosen)) >= 0
    pad = np.bincount(holders, minlength=count)[sheet[pressed]] == 1
    factor = np.where(pad, 1, np.minimum(pressure / (mean[pressed] @ weights), _MOST_SOIL))
    joints.soil[pressed] = mean[pressed] * np.where((pressure > 0) & bears, factor, np.nan)[:, None]
