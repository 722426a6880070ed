"""The forces in the cuts through piers and lintels, and what is left to their shells. Sizes are in mm."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.mapping.selection import select
from rcpost.model.arrays import Bools, Columns, Floats, Ints, Texts, ranges
from rcpost.model.axes import dot
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.structure.keeping import kept_for_raw_job
from rcpost.structure.members.solids import GAP, Plates, near_pairs
from rcpost.structure.piers.edges import SQUARE, Rectangles, between, wall_edges
from rcpost.structure.strips import (
    AXIAL,
    FLOW,
    MOMENT,
    SHEAR,
    Directions,
    areas_of,
    centroids_of,
    covered,
    entries_of,
    shortfall,
    slopes_along,
    summed,
    with_changed_shells,
)  # fmt: skip

# In wall thicknesses: the widest pier, and the deepest lintel.
_WIDEST = 10.0
# The least share of a section's second moment of area that the centres of its shells must have: two across have 3/4.
_RESOLVED = 0.6


@dataclass(frozen=True, eq=False)
class Slices(Columns):
    """Pairs of a band and a shell that lies in it.

    Attributes:
        entry: Index into the part of the shells.
        corners: (pair, 4, 2) along the member from the band's start, and across it from its middle.
    """

    band: Ints
    entry: Ints
    corners: Floats
    area: Floats

    def levers(self, steps: Floats, widths: Floats) -> tuple[Floats, Floats]:
        """z of each shell's centroid; and per band, the factor on their moment. The means of the shells miss the
        moment within each, and the factor restores it for a stress that is linear across the section."""
        across = centroids_of(self.corners)[:, 1]
        across -= (np.bincount(self.band, self.area * across) / np.bincount(self.band, self.area))[self.band]
        restored = steps * widths**3 / 12 / np.maximum(np.bincount(self.band, self.area * across**2), 1e-9)
        return across, np.clip(restored, 1, 1 / _RESOLVED)


@dataclass(frozen=True, eq=False)
class Piers:
    """Piers and lintels, each divided into bands about one shell long. As a frame, one has z `across` and y against
    its `normal`.

    Attributes:
        names, upright: (member,) "pier 12" or "lintel 40", after the id of its first shell; and which it is.
        member, starts, steps: (band,) its member, where it starts along that, and its length.
        means: (band, case, component) a frame's forces, as the mean over the band, in the cases of the shells.
        cuts: (band, end, case, component) those at its start and its end.
        cells, band_of: The shells that belong to a member, and the band that holds the centre of each.
        matrices, added: (cell, ...) what makes their forces those of their section; see `with_changed_shells`.
    """

    rectangles: Rectangles
    names: Texts
    upright: Bools
    member: Ints
    starts: Floats
    steps: Floats
    slices: Slices
    means: Floats
    cuts: Floats
    cells: Ints
    band_of: Ints
    matrices: Floats
    added: Floats


def find_piers(job: Job) -> Piers | None:
    return _recognised(job)[0]


def with_piers(job: Job) -> Job:
    """The shells of piers and lintels with the mean forces of their section, whose check takes the rest."""
    piers, warnings = _recognised(job)
    job = replace(job, warnings=job.warnings + warnings)
    return with_changed_shells(job, piers.cells, piers.matrices, piers.added) if piers else job


def _widest(job: Job) -> Floats:
    """(element,) as the project has it: 0 for a shell that is not to be summed, and NaN where it says nothing."""
    widest = np.full(len(job.elements), np.nan)
    for number, keys in enumerate(job.project.keys.piers, 1):
        place = f"{job.project.place}, piers {number}"
        chosen = select(keys.elements, job.elements, Kind.SHELL, place) if keys.elements else slice(None)
        widest[chosen] = (keys.widest or np.nan) if keys.summed else 0
    return widest


@kept_for_raw_job
def _recognised(job: Job) -> tuple[Piers | None, list[str]]:
    mesh, shells, up, stated = job.elements.mesh, job.part(Kind.SHELL), job.elements.up, _widest(job)
    if mesh is None or not mesh.unit or shells is None or not shells.layouts.are("wall").any():
        return None, []
    plates = Plates.of_shells(job, mesh.unit)
    entries, walls = entries_of(shells, len(job.elements))[plates.elements], np.abs(plates.normal @ up) < SQUARE
    if not walls.any():
        return None, []
    widest = np.where(np.isnan(stated[plates.elements]), _WIDEST * plates.thickness, stated[plates.elements])
    found = between(wall_edges(job, mesh, plates, np.flatnonzero(walls)), widest, up)
    usable = np.flatnonzero(
        walls & (entries >= 0) & shells.layouts.are("wall")[shells.layout_of[entries]] & (widest > 0)
    )
    found, inside = _solid(found, plates[usable], entries[usable])
    if not len(found):
        return None, []
    ids = job.elements.ids[shells.elements]
    across = centroids_of(inside.corners)[:, 1]
    coarse = np.bincount(inside.band, inside.area * across**2) < _RESOLVED * found.length * found.width**3 / 12
    firsts = inside.entry[np.unique(inside.band, return_index=True)[1]]
    warnings = [
        f"The pier or lintel at shell {listing(ids[firsts[coarse]])} is one element wide, so its moment cannot be "
        "summed and its shells are checked one by one. Mesh it two elements wide at least."
    ] * bool(coarse.any())
    if coarse.all():
        return None, warnings
    return _summed(job, shells, *_only(found, inside, ~coarse)), warnings


def _only(found: Rectangles, inside: Slices, kept: Bools) -> tuple[Rectangles, Slices]:
    return found[kept], replace(inside, band=(np.cumsum(kept) - 1)[inside.band])[kept[inside.band]]


def _solid(found: Rectangles, plates: Plates, entries: Ints) -> tuple[Rectangles, Slices]:
    """The rectangles that these plates fill, with each as one band."""
    middles = found.start + found.along * found.length[:, None] / 2
    member, plate = near_pairs(
        (np.arange(len(found)), middles, np.hypot(found.length, found.width) / 2), plates.balls()
    )
    own, arms = found[member], plates.corners[plate] - found.start[member, None]
    corners = arms @ np.stack([own.along, own.across], axis=2)
    area = covered(corners, 0, own.length, -own.width / 2, own.width / 2)
    within = (np.abs(dot(arms, own.normal[:, None])).max(axis=1, initial=0) < GAP) & (area > 1e-3 * areas_of(corners))
    inside = Slices(member, entries[plate], corners, area)[within]
    filled = np.abs(np.bincount(inside.band, inside.area, len(found)) / (found.length * found.width) - 1) < 0.02
    return _only(found, inside, filled & (np.bincount(inside.band, _belong(inside), len(found)) > 0))


def _belong(inside: Slices) -> Bools:
    return inside.area > 0.5 * areas_of(inside.corners)


def _summed(job: Job, shells: Part, found: Rectangles, inside: Slices) -> Piers:
    along = inside.corners[..., 0]
    size = np.bincount(inside.band, inside.area * np.ptp(along, axis=1)) / np.bincount(inside.band, inside.area)
    counts = np.maximum(np.round(found.length / size), 1).astype(int)
    member, firsts, step = np.repeat(np.arange(len(found)), counts), np.cumsum(counts) - counts, found.length / counts
    rank, steps, width = ranges(0 * counts, counts), step[member], found.width[member]

    def band_at(places: Floats) -> Ints:
        return firsts[inside.band] + np.clip(places // step[inside.band], 0, counts[inside.band] - 1).astype(int)

    first, last = band_at(along.min(axis=1)), band_at(along.max(axis=1))
    slices, band = inside[np.repeat(np.arange(len(first)), last - first + 1)], ranges(first, last - first + 1)
    corners = slices.corners - np.column_stack([rank * steps, 0 * steps])[band, None]
    slices = Slices(band, slices.entry, corners, covered(corners, 0, steps[band], -width[band] / 2, width[band] / 2))
    slices = slices[slices.area > 1e-6 * (steps * width)[band]]
    means, shear = _means(job, shells, found[member], steps, slices)
    joined = found.joined[member] * width / 2
    # Triangles with a drilling rotation pass part of the shear on as moments at their nodes, most of all at an end.
    triangles = np.bincount(slices.band, (slices.corners[:, 2] == slices.corners[:, 3]).all(axis=1), len(member)) > 0
    if (rough := triangles & ((rank == 0) | (rank == counts[member] - 1))).any():
        asked = -slopes_along(member, rank * steps, means[..., 4] + means[..., 0] * joined[:, None])
        means[rough, :, 2] += shortfall(means[..., 2], asked)[rough]
    cuts = _cuts(means, member, steps, joined)

    own = np.flatnonzero(_belong(inside))
    own = own[np.unique(inside.entry[own], return_index=True)[1]]
    entries, band_of = inside.entry[own], band_at(centroids_of(inside.corners)[:, 0])[own]
    lengthwise, crosswise = (
        Directions.of(job, shells, entries, axis[member[band_of]], found.normal[member[band_of]])
        for axis in (found.along, found.across)
    )
    taken = np.concatenate([lengthwise.taking, crosswise.taking[:, :1]], axis=1)
    given = np.concatenate([lengthwise.giving, crosswise.giving[:, :1]], axis=1)
    # Out of its plane, a band has the moment of its end that is nearer to the member's.
    outer = cuts[np.arange(len(member)), (2 * rank >= counts[member]).astype(int)]
    per_width = np.stack([means[..., 0], 0 * shear[..., 0], -outer[..., 5], *np.moveaxis(shear, 2, 0)], axis=2)
    added = (per_width / width[:, None, None])[band_of] @ given

    upright = np.abs(found.along @ job.elements.up) > 0.5
    leading = np.full(len(found), len(shells) - 1)
    np.minimum.at(leading, member[band_of], entries)
    names = np.strings.add(np.where(upright, "pier ", "lintel "), job.elements.ids[shells.elements[leading]])
    matrices = np.eye(8) - given.swapaxes(1, 2) @ taken
    return Piers(
        found, names, upright, member, rank * steps, steps, slices, means, cuts, shells.elements[entries], band_of,
        matrices, added,
    )  # fmt: skip


def _means(job: Job, shells: Part, own: Rectangles, steps: Floats, slices: Slices) -> tuple[Floats, Floats]:
    """`Piers.means`; and (band, case, 2) the sums of the transverse shear, and of the force across the member."""
    band, (across, restored) = slices.band, slices.levers(steps, own.width)
    taking = Directions.of(job, shells, slices.entry, own.along[band], own.normal[band]).taking
    factors = np.zeros((len(band), 8, 8))
    factors[:, 0], factors[:, 2], factors[:, 5] = taking[:, AXIAL], taking[:, FLOW], -taking[:, MOMENT]
    factors[:, 4] = -(across * restored[band])[:, None] * taking[:, AXIAL]
    factors[:, 6] = taking[:, SHEAR]
    factors[:, 7] = Directions.of(job, shells, slices.entry, own.across[band], own.normal[band]).taking[:, AXIAL]
    sums = summed(shells, slices.entry, band, factors * (slices.area / steps[band])[:, None, None], len(steps))
    return sums[..., :6], sums[..., 6:]


def _cuts(means: Floats, member: Ints, steps: Floats, joined: Floats) -> Floats:
    """My changes by Vz, and by what N gains along a joined side. All else changes as it does from band to band."""
    band = np.arange(len(member))
    before, after = (
        np.where(np.roll(member, -way) == member, np.clip(band + way, 0, band[-1]), band) for way in (-1, 1)
    )
    slopes = (means[after] - means[before]) / (np.maximum(after - before, 1) * steps)[:, None, None]
    slopes[..., 4] = -means[..., 2] - slopes[..., 0] * joined[:, None]
    return means[:, None] + slopes[:, None] * (steps[:, None] * (-0.5, 0.5))[..., None, None]
