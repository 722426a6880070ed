"""Ribs as tees: their sections, the forces that they take over, and what is left to the slab. Sizes are in mm."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.bars.placing.flanges import Flanges
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Columns, Floats, Ints, distinct_rows, positions, ranges
from rcpost.model.axes import dot
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.structure import flow
from rcpost.structure.keeping import kept_for_raw_job
from rcpost.structure.members import find_members, find_stations
from rcpost.structure.members.solids import GAP, Plates
from rcpost.structure.ribs import widths
from rcpost.structure.ribs.webs import Fit, Overlaps, Webs, against_slabs, candidates, fit, refuse_unused_keys
from rcpost.structure.strips import (
    AXIAL,
    MOMENT,
    SHEAR,
    Directions,
    areas_of,
    changed,
    covered,
    entries_of,
    shortfall,
    slopes_along,
    summed,
    with_changed_shells,
)  # fmt: skip

# Outstands are rounded down to this, so that few distinct sections remain.
_STEP = 25.0
# Of the span's l_0: how far to each side the slab's n answers the N of an offset beam, and is summed.
_AXIAL_REACH = 1 / 3
# What a rib takes from the slab, and the share of a shell that it must cover to take all of it from that shell.
_TAKEN, _WHOLLY = [AXIAL, MOMENT, SHEAR], np.array([0.5, 0.9, 0.9])
# In slab thicknesses: a shallower rib leaves the shear of its outstands to the slab.
_TAKES_SHEAR = 2.0
# Stations further apart than this many shells, and this many mm, say too little of the beam between them.
_FARTHEST_SHELLS, _FARTHEST = 3.0, 1500.0


@dataclass(frozen=True, eq=False)
class Tees(Columns):
    """Per beam element.

    Attributes:
        web: Its width.
        l0: Between the points of zero moment; NaN where the flange's width is stated.
        available, outstands, axial_outstands: (beam, side) b_i; b_eff,i; and those over which n is summed.
        slab_level: From the tee's centroid to the slab's mid-plane, along z.
    """

    elements: Ints
    web: Floats
    fit: Fit
    l0: Floats
    available: Floats
    outstands: Floats
    axial_outstands: Floats
    flanges: Flanges
    slab_level: Floats


@dataclass(frozen=True, eq=False)
class Ribs:
    """Attributes:
    frames: The part of the frames, with the tees for layouts.
    points, tee_of: (station,) index into the frames' force table, and into `tees`.
    of_slab: (station, case, 3) the slab's N, My about its mid-plane and Vz, in the section's axes, in `frames`' cases.
    cells, left: The shells that give up forces, and the (cell, component, component) matrices that leave the rest.
    """

    tees: Tees
    frames: Part
    points: Ints
    tee_of: Ints
    of_slab: Floats
    cells: Ints
    left: Floats


def find_ribs(job: Job) -> Ribs | None:
    return _recognised(job)[0]


def with_ribs(job: Job) -> Job:
    """The frames with the ribs' sections and summed forces, and the shells with what those leave."""
    ribs, warnings = _recognised(job)
    refuse_unused_keys(job, ribs.tees.elements if ribs else np.zeros(0, int))
    job = replace(job, warnings=job.warnings + warnings)
    if ribs is None:
        return job
    tees, frames = ribs.tees[ribs.tee_of], ribs.frames
    cos, sin, _ = frames.turns[entries_of(frames, len(job.elements))[tees.elements]].T
    # In the element's own axes: a unit of the section's N, My and Vz.
    units = np.zeros((len(cos), 3, 6))
    units[:, 0, 0], units[:, 1, 4], units[:, 1, 5], units[:, 2, 2], units[:, 2, 1] = 1, cos, -sin, cos, -sin
    units[:, 0] -= tees.slab_level[:, None] * units[:, 1]
    matrices = np.tile(np.eye(6), (len(cos), 1, 1))
    matrices[:, :, 0] += (tees.fit.lever - tees.slab_level)[:, None] * units[:, 1]
    frames = changed(frames, ribs.points, np.arange(len(cos)), matrices, ribs.of_slab @ units)
    job = replace(job, parts=[frames if part.kind == frames.kind else part for part in job.parts])
    return with_changed_shells(job, ribs.cells, ribs.left)


@kept_for_raw_job
def _recognised(job: Job) -> tuple[Ribs | None, list[str]]:
    mesh, frames, shells = job.elements.mesh, job.part(Kind.FRAME), job.part(Kind.SHELL)
    if mesh is None or not mesh.unit or frames is None or shells is None:
        return None, []
    if not len(webs := candidates(job, frames, mesh.unit)):
        return None, []
    plates, entries = Plates.of_shells(job, mesh.unit), entries_of(shells, len(job.elements))
    plates = plates[entries[plates.elements] >= 0]
    members, plate_balls = find_members(job), plates.balls()
    if not len(webs := against_slabs(webs, plates, plate_balls)):
        return None, []
    fits = fit(job, webs, members.run_of)
    stands_out = fits.height > webs.thickness + GAP
    apart = webs.sticks.length / np.maximum(find_stations(job).counts[webs.sticks.elements] - 1, 1)
    coarse = stands_out & (apart > np.maximum(_FARTHEST_SHELLS * webs.shell_size, _FARTHEST))
    warnings = [
        f"Frame {listing(job.elements.ids[webs.sticks.elements[coarse]])} lies against a slab but is checked alone, "
        "since its stations are far apart beside the slab's mesh. To sum it as a rib, divide it as the slab is."
    ] * bool(coarse.any())
    webs, fits = webs[stands_out & ~coarse], fits[stands_out & ~coarse]
    if not len(webs):
        return None, warnings

    l0, span_l0 = widths.zero_moment_distances(members, webs.sticks.elements)
    given = np.where(webs.stated[:, 0] > 0, webs.stated[:, 0], np.nan)
    given = np.maximum(np.where(np.isnan(webs.flange_width), given, webs.flange_width) - webs.width, 0)
    # Beyond half of l_0, more slab adds nothing to the flange.
    available = widths.to_next_rib(webs, members.run_of, np.fmax(span_l0 / 2, given))
    pairs = webs.overlaps(widths.tiles(webs, available + webs.width[:, None] / 2, True), plates, plate_balls)
    pairs = pairs[np.abs(pairs.level - webs.level[pairs.beam]) < GAP]
    available = np.minimum(available, widths.to_edge(webs, pairs))
    by_rule = np.isnan(given)[:, None]
    outstands = np.where(by_rule, widths.effective_outstands(available, l0), widths.shared_outstands(available, given))
    # A slab at mid-height is no flange.
    outstands *= (fits.side != 0)[:, None] & ((webs.stated[:, :1] == 0) | (fits.side > 0)[:, None])
    axial = np.maximum(outstands, np.minimum(available, _AXIAL_REACH * span_l0[:, None]))
    across = pairs.corners[..., 1]
    reach = axial[pairs.beam] + webs.width[pairs.beam, None] / 2
    pairs = pairs[(across.max(axis=1) > -reach[:, 0]) & (across.min(axis=1) < reach[:, 1])]
    pairs = replace(pairs, plate=entries[plates.elements[pairs.plate]])

    flanges = _flanges(job, shells, webs, fits, pairs, outstands, given)
    frames = _with_flanges(job, frames, webs.entries, flanges)
    to_face = frames.layouts.frames.to_face[frames.layout_of[webs.entries]]
    slab_level = np.where(fits.side > 0, to_face[:, 1], -to_face[:, 0]) - fits.side * webs.thickness / 2
    slab_level = np.where(flanges.height > 0, slab_level, fits.lever)
    l0 = np.where(by_rule[:, 0], l0, np.nan)
    tees = Tees(webs.sticks.elements, webs.width, fits, l0, available, outstands, axial, flanges, slab_level)
    return _summed(job, frames, shells, webs, tees, pairs), warnings


def _flanges(
    job: Job, shells: Part, webs: Webs, fits: Fit, pairs: Overlaps, outstands: Floats, given: Floats
) -> Flanges:
    """Bars count by cos⁴ of their angle to the rib, and as their mean over the outstands."""
    beam, count, half, length = pairs.beam, len(webs), webs.width[pairs.beam] / 2, webs.sticks.length
    area = covered(pairs.corners, 0, length[beam], -half - outstands[beam, 0], -half)
    area += covered(pairs.corners, 0, length[beam], half, half + outstands[beam, 1])
    total, stated = np.bincount(beam, area, count), webs.stated[:, 0] > 0
    outstand = np.where(stated, given / 2, np.floor((total / length / 2 + 0.01) / _STEP) * _STEP)
    sections, at, cells = shells.layouts.shells, shells.layout_of[pairs.plate], shells.elements[pairs.plate]
    thickness, counts = webs.thickness.copy(), area > 0.02 * total[beam]
    np.minimum.at(thickness, beam[counts], sections.thickness[at[counts]])
    thickness = np.where(stated, webs.stated[:, 1], thickness)

    x, bars, top = webs.sticks.x[beam], job.bar_x[cells], job.bar_z[cells]
    angle = np.arctan2(dot(x, np.cross(top, bars)), dot(x, bars))
    shares = np.cos(np.column_stack([angle, angle - np.arccos(sections.skew[at])])) ** 4
    outer_face = (dot(top, webs.sticks.z[beam]) * fits.side[beam] > 0).astype(int)
    rows, layers = sections.rows, []
    for layer in range(2):
        slots = at[:, None], 2 * (outer_face ^ layer)[:, None] + np.arange(2)
        steel, depth = rows.total[slots] / SHELL_WIDTH * shares * area[:, None], rows.mean_depth[slots]
        depth = sections.thickness[at, None] - depth if layer else depth
        sums = [
            np.bincount(beam, (steel * value).sum(axis=1), count) for value in (1, rows.largest[..., 0][slots], depth)
        ]
        diameter, depth = np.round(sums[1:] / np.maximum(sums[0], 1e-30))
        per_width = np.round(sums[0] / np.maximum(np.maximum(total, 2 * outstand * length), 1), 3)
        layers.append([per_width, diameter, np.minimum(depth, thickness - diameter)])
    flanges = Flanges(
        fits.height, outstand, thickness, (fits.side > 0).astype(float), *np.moveaxis(np.array(layers), 0, 2)
    )
    shaped = np.flatnonzero((fits.side > 0) | ((fits.side < 0) & ~stated))
    return flanges[shaped].spread(shaped, count)


def _with_flanges(job: Job, frames: Part, entries: Ints, flanges: Flanges) -> Part:
    layouts, every = frames.layouts, flanges.spread(entries, len(frames))
    kinds = np.zeros(len(frames), int)
    kinds[entries] = 1 + np.unique(flanges.table, axis=0, return_inverse=True)[1]
    first, layout_of = distinct_rows([frames.layout_of, kinds])
    before = frames.layout_of[first]
    traits = replace(layouts.traits[before], flange=every[first])
    layouts, misfits = Layouts.placed(layouts.project_sections, traits, layouts.bars[before], layouts.addition_texts)
    layouts.refuse(
        misfits, job.project.place, lambda at: f", as the rib {job.elements.ids[frames.elements[first[at]]]}"
    )
    return replace(frames, layouts=layouts, layout_of=layout_of)


def _summed(job: Job, frames: Part, shells: Part, webs: Webs, tees: Tees, pairs: Overlaps) -> Ribs:
    """The slab's forces are means over pieces of a beam, no shorter than a shell or than the stations are apart."""
    stations, length = find_stations(job), webs.sticks.length
    counts = stations.counts[tees.elements]
    pieces = np.maximum(np.minimum(counts - 1, np.round(length / webs.shell_size)), 1).astype(int)
    step, firsts = length / pieces, np.cumsum(pieces) - pieces
    ends = np.array([pairs.corners[..., 0].min(axis=1), pairs.corners[..., 0].max(axis=1)]) / step[pairs.beam]
    first, last = np.clip(np.floor(ends), 0, pieces[pairs.beam] - 1).astype(int)
    pairs, piece = pairs[np.repeat(np.arange(len(first)), last - first + 1)], ranges(first, last - first + 1)
    beam = pairs.beam
    deep = (tees.fit.height >= _TAKES_SHEAR * webs.thickness)[:, None]
    reach = np.array([tees.axial_outstands, tees.outstands, tees.outstands * deep]) + webs.width[:, None] / 2
    start, stop = piece * step[beam], (piece + 1) * step[beam]
    area = np.column_stack([covered(pairs.corners, start, stop, -each[beam, 0], each[beam, 1]) for each in reach])
    kept = area[:, 0] > 1e-6 * step[beam] ** 2
    pairs, piece, area, beam = pairs[kept], piece[kept], area[kept], beam[kept]
    rough = ~shells.table.has_shear[shells.rows[pairs.plate]] | (pairs.corners[:, 2] == pairs.corners[:, 3]).all(axis=1)
    rough = (np.bincount(beam, rough, len(webs)) > 0) & deep[:, 0]

    directions = Directions.of(job, shells, pairs.plate, webs.sticks.x[beam], webs.sticks.z[beam])
    used, shell = np.unique(pairs.plate, return_inverse=True)
    whole = areas_of(pairs.corners)[:, None]
    taken = _taken(directions, shell, area / whole)
    taking, giving = directions.taking[:, _TAKEN], directions.giving[:, _TAKEN]
    factors = (np.where(taken > 0, taken * whole, area) / step[beam, None])[..., None] * taking
    sums = summed(shells, pairs.plate, firsts[beam] + piece, factors, int(pieces.sum()))
    left = np.tile(np.eye(8), (len(used), 1, 1))
    np.subtract.at(left, shell, (giving * taken[..., None]).swapaxes(1, 2) @ taking)

    station, tee_of = stations.of(tees.elements), np.repeat(np.arange(len(webs)), counts)
    place = stations.shares[station] * pieces[tee_of]
    piece = np.minimum(place.astype(int), pieces[tee_of] - 1)
    cases = positions(np.array(frames.table.cases), np.array(shells.table.cases))
    of_slab = np.where((cases >= 0)[:, None], sums[firsts[tee_of] + piece][:, cases], np.nan)
    # A shell's shear is its least accurate force, so it may add to the beam's but not relieve it.
    of_slab[..., 2] *= ~(of_slab[..., 2] * stations.values[station, :, 2] < 0)
    past = ((place - piece - 0.5) * step[tee_of])[:, None]
    if rough.any():
        n, _, shear, _, moment, _ = np.moveaxis(stations.values[station], 2, 0)
        moment = moment + shear * past + n * tees.fit.lever[tee_of, None] + of_slab[..., 1]
        shares = (piece + 0.5) / pieces[tee_of]
        lacking = _lacking_shear(job, tees.elements[tee_of], shares, moment, shear + of_slab[..., 2])
        of_slab[..., 2] += lacking * rough[tee_of, None]
    # From the middle of its piece to the station, the slab's moment falls by its shear.
    of_slab[..., 1] -= of_slab[..., 2] * past
    return Ribs(tees, frames, stations.points[station], tee_of, of_slab, shells.elements[used], left)


def _lacking_shear(job: Job, elements: Ints, shares: Floats, moments: Floats, shears: Floats) -> Floats:
    """(station, case) by the slope of the rib's moments, for a slab whose shear is missing or that of triangles.

    Each station has its element, the share of that at which the middle of its piece lies, and the moment there.
    """
    members = find_members(job)
    member, (start, end) = members.member_of[elements], members.along[elements].T
    places, sense = start + shares * (end - start), np.sign(end - start)[:, None]
    pieces, first, piece = np.unique(np.column_stack([member, places]), axis=0, return_index=True, return_inverse=True)
    moments, shears = (flow.summed(piece, each, len(first)) / np.bincount(piece)[:, None] for each in (moments, shears))
    return shortfall(shears, -sense[first] * slopes_along(member[first], pieces[:, 1], moments))[piece]


def _taken(directions: Directions, shell: Ints, shares: Floats) -> Floats:
    """(pair, force) the share of a shell's force that goes to a rib. Ribs that run one way take all of it, or none.

    A shell that is covered in part keeps its forces, since the rest of it has no more bars than its own.
    """
    cos, sin, count = directions.cos**2 - directions.sin**2, 2 * directions.cos * directions.sin, shell.max() + 1
    sums = [np.array([np.bincount(shell, share * by, count) for share in shares.T]).T[shell] for by in (1, cos, sin)]
    # The shares of all a shell's ribs, each by cos² of its angle to this one.
    along = (sums[0] + sums[1] * cos[:, None] + sums[2] * sin[:, None]) / 2
    return np.where(along >= _WHOLLY, shares / np.maximum(along, 1e-9), 0.0)
