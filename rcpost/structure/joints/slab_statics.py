"""What the slab's own forces say of its supports: those that the mesh does not show, and their forces."""

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.structure.flow import Flow, case_weights, gravity, medians, single_cases, summed
from rcpost.structure.joints.joint import ASSUMED_SIZE, Joints, rectangles
from rcpost.structure.joints.walls import taper
from rcpost.structure.slabs import Slabs, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

# A force at one node stands out above this stress, in MPa, on the square of the slab's thickness; and if it is this
# many times any force two or three elements away, as no line of supports is.
_STANDS_OUT, _ALONE = 0.6, 2.5
# An eccentricity below this share of an element's side cannot be told from none.
_BLURRED = 0.5
# On a foundation, a pile need stand out only from the nodes next to it. It must take this share of any force close by,
# as the ripples round that force do not; and this many times what even soil would take at its node.
_ABOVE_RIPPLES, _ABOVE_SOIL = 1 / 7, 3.0
# The share of a point force that the mean shears of quads show at its own node.
_SHOWN_BY_QUADS = 0.75
# The slab's own weight at a pile's node hides as much of its force; N/mm³.
_DENSITY = 25e-6


class NodalLoads:
    """The upward force that enters each node of the slabs under gravity.

    Attributes:
        nodes: Those of the mesh that belong to slabs. The other arrays are for these.
        places, size, slab: (node, 3); the side of the elements there; and one of them.
        shear: (slab cell, 3) under gravity.
        pressures: (surface,) the median load.
        trusted: (element,) as in `Flow`.
    """

    def __init__(self, job: Job, surfaces: Surfaces) -> None:
        slabs = surfaces.slabs
        flow, count = Flow(job, slabs, slabs.cells, [gravity(job)]), len(slabs.points)
        flow.trust_triangles(surfaces.surface_of[slabs.cells])
        self.shear, self.trusted = flow.shear[:, 0], np.zeros(len(slabs.mesh), bool)
        self.trusted[slabs.cells] = ~flow.doubtful
        nodes, slab = flow.nodes.ravel(), np.full(count, -1)
        slab[nodes] = np.repeat(slabs.cells, 4)
        used = self.nodes = np.flatnonzero(slab >= 0)
        self.forces, self.areas = (
            np.bincount(nodes, each.ravel(), count)[used] for each in (flow.forces(), flow.areas)
        )
        sizes = np.bincount(nodes, np.repeat(slabs.radii[slabs.cells] * 2**0.5, 4), count)[used]
        self.places, self.slab, self.size = (
            slabs.points[used],
            slab[used],
            sizes / np.bincount(nodes)[used],
        )
        self.densities = self.forces / np.maximum(self.areas, 1e-9)
        self.pressures = medians(surfaces.surface_of[self.slab], self.densities, surfaces.surface_of.max() + 1)

    def pressure_round(self, slabs: Slabs, joints: Joints, reach: Floats) -> Floats:
        """(joint,) the median over the nodes within reach."""
        if not len(joints):
            return np.zeros(0)
        joint, node = pairs_within(joints.centres, tree(self.places), reach)
        own = slabs.follows(
            joints.slab[joint], joints.centres[joint], self.places[node], slabs.thickness[self.slab[node]]
        )
        return medians(joint[own], self.densities[node[own]], len(joints))


def point_supports(job: Job, surfaces: Surfaces, nodal: NodalLoads, known: Floats, pressures: Floats) -> Joints:
    """Lone supports and loads, away from the `known` places where something meets the slab; and the piles under
    foundations. Those are the sheets on which it would take upward `pressures` to balance what is known."""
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
    joints = _points(job, nodal, peak)
    joints.loads = loads_by_statics(job, surfaces, nodal, joints)
    force, moment = (np.abs(joints.loads[..., each]).max(axis=(1, 2), initial=0) for each in ([0], [1, 2]))
    joints.has_moments = moment > _BLURRED * nodal.size[peak] * force
    large = np.abs(joints.loads[..., 0] @ case_weights(job)) > least[peak]
    mean = pressures[surfaces.sheet_of[nodal.slab]]
    candidates = np.flatnonzero((mean > 0) & (nodal.forces > np.maximum(least, _ABOVE_SOIL * mean * nodal.areas)))
    piles = _piles(nodal, candidates, excess, np.vstack([known, joints.centres[large]]))
    return joints[large].followed_by(_with_nodal_forces(job, surfaces, nodal, piles))


def _points(job: Job, nodal: NodalLoads, nodes: Ints) -> Joints:
    joints = Joints.blank(len(nodes), len(case_weights(job)), "point")
    joints.centres, joints.slab = nodal.places[nodes], nodal.slab[nodes]
    joints.discs = rectangles(np.full((len(nodes), 2), ASSUMED_SIZE), joints.angle)
    return joints


def _piles(nodal: NodalLoads, nodes: Ints, excess: Floats, known: Floats) -> Ints:
    """Those of `nodes` that push up alone, however close the next pile or column is."""
    if not len(nodes):
        return nodes
    nodes = nodes[tree(known).query(nodal.places[nodes])[0] > np.maximum(nodal.size[nodes] / 2, ASSUMED_SIZE)]
    owner, other = pairs_within(nodal.places[nodes], tree(nodal.places), 3.2 * nodal.size[nodes])
    own = nodes[owner]
    beside = np.linalg.norm(nodal.places[own] - nodal.places[other], axis=1) < 1.3 * nodal.size[own]
    beaten = beside & (own != other) & (_ALONE * nodal.forces[other] > nodal.forces[own])
    beaten |= _ABOVE_RIPPLES * excess[other] > excess[own]
    return nodes[np.bincount(owner, beaten, len(nodes)) == 0]


def _with_nodal_forces(job: Job, surfaces: Surfaces, nodal: NodalLoads, nodes: Ints) -> Joints:
    """Piles with the force at their own node, since a ring round it would take in their neighbours'."""
    slabs, joints = surfaces.slabs, _points(job, nodal, nodes)
    if not len(nodes):
        return joints
    cells = slabs.cells[np.isin(slabs.mesh.corner_nodes(slabs.cells), nodal.nodes[nodes]).any(axis=1)]
    flow = Flow(job, slabs, cells, single_cases(job), nodal.trusted[cells])
    forces = flow.forces() / np.where(slabs.mesh.corner_counts[cells] == 3, 1, _SHOWN_BY_QUADS)[:, None, None]
    forces = summed(flow.nodes.ravel(), forces.reshape(flow.nodes.size, -1), len(slabs.points))[nodal.nodes[nodes]]
    weight = _DENSITY * slabs.thickness[joints.slab] * nodal.areas[nodes]
    joints.loads[..., 0] = forces * (1 + weight / nodal.forces[nodes])[:, None]
    return joints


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
    flow, joint, arms = (
        Flow(job, slabs, cells, single_cases(job), nodal.trusted[cells]),
        patches.origin,
        patches.corners,
    )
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
