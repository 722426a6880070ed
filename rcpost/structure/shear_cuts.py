"""The shear of slabs and walls as a mean along a cut of fixed width, so that it settles as the mesh is refined.

The cut runs square to the shear under gravity, which keeps the mean linear in the loads. N and mm.
"""

from typing import NamedTuple

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination, case_names
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.axes import dot, unit
from rcpost.structure.flow import Flow, case_weights, gravity, single_cases, summed
from rcpost.structure.joints.finding import Supports
from rcpost.structure.joints.listing import slab_supports
from rcpost.structure.members.solids import norm
from rcpost.structure.slabs import Slabs, dot2, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

# The mean sets in as the shear under gravity rises between these stresses on the whole thickness, MPa. Below them no
# slab fails.
_SETS_IN = 0.2, 0.3
# The cosine of the largest angle between the shear of two cells on one cut. Beyond a support it turns round.
_ALIKE = 0.3
# The cosine of the largest angle between two cells of a wall on one cut.
_ONE_PLANE = 0.95
# Triangles keep their own shear if the moments explain less than this share of it.
_UNEXPLAINED = 0.15
# Stands in for d/h.
_DEPTH = 0.75


class Cuts(NamedTuple):
    """For `elements`, in rising order: how far the mean stands in for their own shear, from 0 to 1; the width of the
    cut; and the (element, case, 2) mean, in their bars' axes."""

    elements: Ints
    shares: Floats
    widths: Floats
    means: Floats


class Across(NamedTuple):
    """Cuts right across a pad or strip: the element that each is for, its middle, its normal and its width."""

    elements: Ints
    middles: Floats
    normals: Floats
    widths: Floats


def shear_cuts(job: Job, width: float, across: Across) -> Cuts:
    """`width` is in thicknesses."""
    held, none = slab_supports(job) if width else None, np.zeros(0)
    if held is None or held[0].slabs.mesh.unit is None:
        return Cuts(np.zeros(0, int), none, none, np.zeros((0, len(case_names(job.source)), 2)))
    both = _in_slabs(job, *held, width, across), _in_walls(job, held[0].slabs, width)
    order = np.argsort(np.concatenate([each.elements for each in both]))
    return Cuts._make(np.concatenate(values)[order] for values in zip(*both, strict=True))


def _lengths(ways: Floats, along: Floats, normals: Floats, widths: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """The length of a cut within a cell whose centre is `ways` from its middle, and how far along the cut that lies."""
    beside = dot(ways, along)
    lengths = np.clip((widths / 2 - np.abs(beside)) / sizes + 0.5, 0, 1) * sizes
    return lengths * np.maximum(1 - np.abs(dot(ways, normals)) / sizes, 0), beside


def _inwards(cut: Ints, lengths: Floats, beside: Floats, count: int) -> Floats:
    """How far each cut must move along itself to lie wholly in the concrete."""
    return 2 * np.bincount(cut, lengths * beside, count) / np.maximum(np.bincount(cut, lengths, count), 1e-9)


def _in_bar_axes(job: Job, slabs: Slabs, cells: Ints, shear: Floats) -> Floats:
    x, z = (axis[cells] @ slabs.basis.T for axis in (job.bar_x, job.bar_z))
    return shear @ np.stack([x, np.cross(z, x)], axis=2)


def _in_walls(job: Job, slabs: Slabs, width: float) -> Cuts:
    """A cut keeps to one plane. It takes in all cells but those whose shear has turned round, as beyond a support."""
    cells = slabs.walls[job.bar_z[slabs.walls].any(axis=1)]
    size = 2**0.5 * np.linalg.norm(slabs.corners(cells) - slabs.centres[cells, None], axis=2).max(axis=1)
    fine = size < width * slabs.thickness[cells]
    cells, size = cells[fine], size[fine]
    h, centres, z = slabs.thickness[cells], slabs.centres[cells], job.bar_z[cells] @ slabs.basis.T
    shear = Flow(job, slabs, cells, [gravity(job)]).shear[:, 0]
    shares = np.interp(norm(shear) / h, _SETS_IN, (0, 1))
    chosen = np.flatnonzero(shares > 0)
    widths, middles, normals, near = width * h[chosen], centres[chosen], unit(shear[chosen]), tree(centres)
    along = np.cross(normals, z[chosen])

    def crossed() -> tuple[Ints, Ints, Floats, Floats, Floats]:
        cut, other = pairs_within(middles, near, widths / 2 + size[chosen])
        at, ways = chosen[cut], centres[other] - middles[cut]
        lengths, beside = _lengths(ways, along[cut], normals[cut], widths[cut], size[other])
        facing = dot(z[at], z[other])
        lengths *= (np.abs(facing) > _ONE_PLANE) & (np.abs(dot(ways, z[at])) < h[at] / 2)
        lengths *= np.abs(h[at] - h[other]) < 0.1 * h[at]
        lengths *= facing * dot(normals[cut], shear[other]) > -_ALIKE * norm(shear[at])
        return cut, other, lengths, beside, np.sign(facing)

    cut, _, lengths, beside, _ = crossed()
    middles += _inwards(cut, lengths, beside, len(chosen))[:, None] * along
    cut, other, lengths, _, sense = crossed()
    totals, (used, index) = np.bincount(cut, lengths, len(chosen)), np.unique(other, return_inverse=True)
    weights = sense * lengths / np.maximum(totals[cut], 1e-9)
    means = summed(
        cut, weights[:, None, None] * Flow(job, slabs, cells[used], single_cases(job)).shear[index], len(chosen)
    )
    chosen, widths, means = chosen[totals > 0], widths[totals > 0], means[totals > 0]
    return Cuts(cells[chosen], shares[chosen], widths, _in_bar_axes(job, slabs, cells[chosen], means))


def _in_slabs(job: Job, surfaces: Surfaces, supports: Supports, width: float, across: Across) -> Cuts:
    slabs, field = surfaces.slabs, _Shear(job, surfaces, supports, across.elements)
    cells, h, shear = slabs.cells, slabs.thickness[slabs.cells], field.under_gravity
    size, widths, middles, along = (
        slabs.radii[cells] * 2**0.5,
        width * h,
        slabs.centres[cells],
        np.nan_to_num(unit(shear)),
    )
    surface, triangles = surfaces.surface_of[cells], slabs.mesh.corner_counts[cells] == 3
    shares = np.interp(np.maximum(norm(shear), norm(supports.shear)) / h, _SETS_IN, (0, 1))
    pad, alike = np.searchsorted(cells, across.elements), np.full(len(cells), _ALIKE)
    normals, middles[pad], widths[pad], shares[pad], alike[pad] = along.copy(), across.middles, across.widths, 1, -2
    normals[pad] = across.normals
    chosen = np.flatnonzero((shares > 0) & ((size < widths) | triangles))
    centres, ways = tree(slabs.centres[cells]), np.cross(normals, slabs.directions[cells])

    def crossed(cuts: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """Pairs of a cut and a cell, the length of the cut within the cell, and how far along the cut that lies."""
        own, other = pairs_within(middles[cuts], centres, (widths / 2 + size)[cuts])
        at = cuts[own]
        way = slabs.centres[cells[other]] - middles[at]
        lengths, beside = _lengths(way, ways[at], normals[at], widths[at], size[other])
        turned = on_rim[at] & (dot(along[at], shear[other]) < -_ALIKE * norm(shear[at]))
        lengths *= ((dot(along[at], along[other]) > alike[at]) | on_rim[at] | (at == other)) & ~turned
        lengths *= (np.abs(h[at] - h[other]) < 0.1 * h[at]) & (surface[at] == surface[other])
        return own, other, lengths, beside

    # A cut that would leave the slab moves inwards, so that it keeps its width. A twisting moment runs along an edge as
    # a shear in the first row of elements, however narrow they are, so there the idle cells beside them count too.
    edges, on_rim = surfaces.free_edges, np.zeros(len(cells), bool)
    apart, edge = tree(edges.middle).query(middles[chosen], distance_upper_bound=widths.max())
    near = (apart < widths[chosen] / 2) & (alike[chosen] > 0)
    moved = chosen[near]
    on_rim[moved] = (apart[near] < h[moved]) & (np.abs(dot2(along[moved], edges.normal[edge[near]])) < 0.75)
    own, _, lengths, beside = crossed(moved)
    middles[moved] += _inwards(own, lengths, beside, len(moved))[:, None] * ways[moved]
    own, other, weights, _ = crossed(chosen)
    totals = np.bincount(own, weights, len(chosen))
    own, other, weights = own[weights > 0], other[weights > 0], weights[weights > 0]
    distinct, index = np.unique(other, return_inverse=True)
    means = summed(
        own, (weights / totals[own])[:, None, None] * field.of(distinct, single_cases(job))[index], len(chosen)
    )
    chosen, means = chosen[totals > 0], means[totals > 0]
    return Cuts(cells[chosen], shares[chosen], widths[chosen], _in_bar_axes(job, slabs, cells[chosen], means))


def over_walls(job: Job) -> Ints:
    """The slab cells that lie wholly within about d of the face of a wall that holds them up."""
    held = slab_supports(job)
    if held is None or held[0].slabs.mesh.unit is None or not len(held[1].walls.nodes):
        return np.zeros(0, int)
    slabs, nodes = held[0].slabs, held[1].walls.nodes
    lifts = np.bincount(nodes.line, nodes.forces @ case_weights(job))[nodes.line] > 0
    nodes, near = nodes[lifts & nodes.from_below & held[1].walls.long], np.zeros(len(slabs.points), bool)
    reach = nodes.thickness / 2 + _DEPTH * slabs.thickness[nodes.slab]
    near[pairs_within(nodes.places, tree(slabs.points), reach)[1]] = True
    small = slabs.cells[slabs.radii[slabs.cells] < slabs.thickness[slabs.cells]]
    return np.asarray(small[near[slabs.mesh.corner_nodes(small)].all(axis=1)])


class _Shear:
    """The shear of slab cells as vectors. That of triangles comes from the moments round those of their corners where
    nothing meets the slab. Next to a support it is raised by half a cell's load.

    That blurs, while the triangles' own shear swings from one to the next. Where the own is trusted it counts by half.
    It counts in full in large triangles, which blur most, and on the surfaces of the cells `in_pads`, since the swings
    cancel on a cut from edge to edge.
    """

    def __init__(self, job: Job, surfaces: Surfaces, supports: Supports, in_pads: Ints) -> None:
        self.job, self.slabs, self.under_gravity = job, surfaces.slabs, supports.shear
        slabs, cells = self.slabs, self.slabs.cells
        surface = surfaces.surface_of[cells]
        in_full = np.isin(surface, surfaces.surface_of[in_pads]) | (slabs.radii > 2 * slabs.thickness[:-1])[cells]
        own_shares = supports.trusted[cells] * np.where(in_full, 1, 0.5)
        self.from_moments = (slabs.mesh.corner_counts[cells] == 3) & supports.shear.any(axis=1) & (own_shares < 1)
        self.own_shares = np.zeros(len(cells))
        self.factors = np.ones(len(cells))
        if not self.from_moments.any():
            return
        self.free = _free_nodes(slabs, np.vstack([supports.places, surfaces.free_edges.start]))
        corners = self.free[slabs.mesh.corner_nodes(cells)]
        found = self.of(np.arange(len(cells)), [gravity(job)])[:, 0]
        self.from_moments &= corners.any(axis=1) | (norm(found) < norm(supports.shear))
        explained, own = (np.bincount(surface, norm(each) * self.from_moments) for each in (found, supports.shear))
        self.from_moments &= (explained > _UNEXPLAINED * own)[surface]
        more = np.abs(supports.pressures[surface]) * slabs.radii[cells] / 2 * ~corners.all(axis=1) * self.from_moments
        self.own_shares[:] = own_shares
        self.factors = (1 - own_shares) * (1 + np.minimum(more / np.maximum(norm(found), 1e-9), 1))
        found = found * self.factors[:, None] + supports.shear * own_shares[:, None]
        self.under_gravity = np.where(self.from_moments[:, None], found, supports.shear)

    def of(self, chosen: Ints, loads: list[Combination]) -> Floats:
        """(chosen cell, load, 3); `chosen` is in rising order."""
        slabs, wanted = self.slabs, self.from_moments[chosen]
        if not wanted.any():
            return Flow(self.job, slabs, slabs.cells[chosen], loads).shear
        nodes, used = slabs.mesh.corner_nodes(slabs.cells), np.zeros(len(slabs.points), bool)
        used[nodes[chosen[wanted]]] = True
        around = np.union1d(chosen, np.flatnonzero(used[nodes].any(axis=1)))
        flow, index = Flow(self.job, slabs, slabs.cells[around], loads), np.searchsorted(around, chosen)
        shear = flow.shear[index]
        shear[wanted] *= self.own_shares[chosen[wanted], None, None]
        shear[wanted] += flow.shear_from_moments(index[wanted], self.free) * self.factors[chosen[wanted], None, None]
        return shear


def _free_nodes(slabs: Slabs, places: Floats) -> Bools:
    """False for the nodes at these places, or within a usual column of them."""
    free = np.ones(len(slabs.points), bool)
    free[pairs_within(places, tree(slabs.points), 100.0)[1]] = False
    return free
