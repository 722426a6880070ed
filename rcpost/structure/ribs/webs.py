"""Which beams lie in or against a slab, and where that slab is in their section. Sizes are in mm."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.mapping.selection import select
from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.axes import dot
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.structure.members import find_stations
from rcpost.structure.members.solids import GAP, Balls, Plates, Sticks, near_pairs
from rcpost.structure.strips import areas_of, covered, entries_of

_SHAPES = ("rectangle", "tee", "L")
# The cosine within which a slab lies square to a beam's height: 10 degrees.
_FLAT = 0.985
# A beam whose axis is nearer than this to the slab's mid-plane is drawn in it.
_IN_PLANE = 5.0
# Forces show an offset that the mesh does not, where N times the usual offset is this share of My.
_HIDDEN_OFFSET = 0.1


@dataclass(frozen=True, eq=False)
class Overlaps(Columns):
    """Pairs of a beam and a shell parallel to it, in the beam's axes.

    Attributes:
        corners: (pair, 4, 2) x from the beam's start, and y from the middle of its web.
        level: Of the shell's mid-plane, along z from the beam's centroid.
    """

    beam: Ints
    plate: Ints
    corners: Floats
    level: Floats


@dataclass(frozen=True, eq=False)
class Webs(Columns):
    """Beam elements.

    Attributes:
        sticks: Their axes, which are taken to run along the middle of the web.
        entries: Index into the part of the frames.
        to_face: (beam, 2) from the centroid to the bottom and to the top.
        stated: (beam, 2) the width and thickness of the flange that the section has; 0 for a rectangle.
        flange_width, offset: As `RibKeys` has them, else NaN.
        level, thickness: Of the slab over the web, as in `Overlaps`.
        shell_size: The side of a square as large as its shells.
    """

    sticks: Sticks
    entries: Ints
    width: Floats
    to_face: Floats
    stated: Floats
    flange_width: Floats
    offset: Floats
    level: Floats
    thickness: Floats
    shell_size: Floats

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def y(self) -> Floats:
        return np.cross(self.sticks.z, self.sticks.x)

    def overlaps(self, balls: Balls, plates: Plates, plate_balls: Balls) -> Overlaps:
        """With the shells that touch some balls, whose owners are these beams."""
        beam, plate = near_pairs(balls, plate_balls)
        flat = np.abs(dot(self.sticks.z[beam], plates.normal[plate])) > _FLAT
        beam, plate = beam[flat], plate[flat]
        start, z, normal = self.sticks.start[beam], self.sticks.z[beam], plates.normal[plate]
        axes = np.stack([self.sticks.x, self.y], axis=2)[beam]
        middle = start + self.sticks.x[beam] * self.sticks.length[beam, None] / 2
        level = dot(plates.centre[plate] - middle, normal) / dot(z, normal)
        return Overlaps(beam, plate, (plates.corners[plate] - start[:, None]) @ axes, level)


def candidates(job: Job, frames: Part, scale: float) -> Webs:
    """The beams that may be ribs, as yet without a slab."""
    summed, sizes = np.ones(len(job.elements), bool), np.full((2, len(job.elements)), np.nan)
    for number, keys in enumerate(job.project.keys.ribs):
        chosen = _chosen(job, number)
        summed[chosen] = keys.summed
        sizes[:, chosen] = np.array([[keys.flange_width], [keys.offset]], float)
    layouts, sticks = frames.layouts, Sticks.of_frames(job, scale)
    suits = layouts.are("beam") & layouts.stated(lambda spec: spec.shape in _SHAPES, bool)
    entries = entries_of(frames, len(job.elements))[sticks.elements]
    chosen = (entries >= 0) & suits[frames.layout_of[entries]] & summed[sticks.elements]
    sticks, entries = sticks[chosen], entries[chosen]
    at, outlines = frames.layout_of[entries], layouts.frames.outlines
    stated = layouts.stated(lambda spec: (spec.width, spec.flange_width, spec.flange_thickness))[at]
    unknown = np.full((3, len(at)), np.nan)
    return Webs(
        sticks, entries, stated[:, 0], outlines.to_face[at, :2], stated[:, 1:], *sizes[:, sticks.elements], *unknown
    )


def _chosen(job: Job, number: int) -> Ints:
    selection = job.project.keys.ribs[number].elements
    if selection is None:
        return job.elements.of_kind(Kind.FRAME)
    return select(selection, job.elements, Kind.FRAME, f"{job.project.place}, ribs {number + 1}")


def refuse_unused_keys(job: Job, ribs: Ints) -> None:
    for number, keys in enumerate(job.project.keys.ribs):
        chosen = _chosen(job, number)
        if (keys.flange_width or keys.offset is not None) and not np.isin(chosen, ribs).any():
            cause = "none of its elements is a rib: a rectangle, tee or L that touches a slab and stands out of it"
            raise InputError(f"{job.project.place}, ribs {number + 1}", cause, "Check the selector and the mesh.")


def against_slabs(webs: Webs, plates: Plates, plate_balls: Balls) -> Webs:
    """Those whose concrete meets a slab's along most of their length, each with that slab. Of two, the upper counts."""
    pairs = webs.overlaps(webs.sticks.balls(), plates, plate_balls)
    half, faces = plates.thickness[pairs.plate] / 2 + GAP, webs.to_face[pairs.beam]
    reach, length = webs.width[pairs.beam] / 2 + GAP, webs.sticks.length[pairs.beam]
    area = covered(pairs.corners, 0, length, -reach, reach)
    meets = (pairs.level < faces[:, 1] + half) & (pairs.level > -faces[:, 0] - half) & (area > 1e-3 * reach * length)
    pairs, area = pairs[meets], area[meets]
    webs.level[:], webs.thickness[:] = -np.inf, np.inf
    np.maximum.at(webs.level, pairs.beam, pairs.level)
    own = pairs.level > webs.level[pairs.beam] - GAP
    pairs, area = pairs[own], area[own]
    np.minimum.at(webs.thickness, pairs.beam, plates.thickness[pairs.plate])
    total = np.bincount(pairs.beam, area, len(webs))
    webs.shell_size[:] = np.bincount(pairs.beam, area * np.sqrt(areas_of(pairs.corners)), len(webs)) / np.maximum(
        total, 1
    )
    return webs[total > GAP / 2 * webs.sticks.length]


@dataclass(frozen=True, eq=False)
class Fit(Columns):
    """How the slab and the beam make one section.

    Attributes:
        lever: From the beam's centroid, where its N acts, to the slab's mid-plane, along z.
        side: 1 where the slab lies at the section's top, -1 at its bottom, and 0 between.
        height: Of the two together.
    """

    lever: Floats
    side: Floats
    height: Floats


def fit(job: Job, webs: Webs, run_of: Ints) -> Fit:
    """A beam that overlaps the slab has the whole depth, and one that lies outside it is the web alone."""
    upward, half = np.sign(webs.sticks.z @ job.elements.up), webs.thickness / 2
    flush = (webs.to_face - half[:, None]) * (-1, 1)
    on_top = (webs.stated[:, 0] > 0) | ((upward > 0) != _are_upstands(job, webs, run_of))
    lever = np.where(np.abs(webs.level) < _IN_PLANE, np.where(on_top, flush[:, 1], flush[:, 0]), webs.level)
    lever = np.where(np.isnan(webs.offset), lever, upward * webs.offset)
    # How far the beam stands out below the slab, and above it.
    beyond = webs.to_face + lever[:, None] * (1, -1) - half[:, None]
    side = np.where((beyond > GAP).all(axis=1), 0.0, np.sign(beyond[:, 0] - beyond[:, 1]))
    outside = beyond.min(axis=1) < GAP - webs.thickness
    return Fit(lever, side, webs.to_face.sum(axis=1) + outside * webs.thickness)


def _are_upstands(job: Job, webs: Webs, run_of: Ints) -> Bools:
    """Programs that offset a beam from its nodes show it by N, which in an upstand is a compression where it sags."""
    stations, elements = find_stations(job), webs.sticks.elements
    beam, forces = np.repeat(np.arange(len(webs)), stations.counts[elements]), stations.gravity[stations.of(elements)]
    offset = np.maximum(webs.to_face.mean(axis=1) - webs.thickness / 2, 0) * np.sign(webs.sticks.z @ job.elements.up)
    run = np.unique(run_of[elements], return_inverse=True)[1]
    couple, moment = forces[:, 0] * offset[beam], forces[:, 4]
    sums = [np.bincount(run[beam], values) for values in (couple * moment, moment**2, couple**2)]
    # A steady N from the floor's plane does not follow the moment from place to place and from case to case.
    return np.asarray((sums[0] < -_HIDDEN_OFFSET * sums[1]) & (sums[0] ** 2 > 0.6 * sums[1] * sums[2]))[run]
