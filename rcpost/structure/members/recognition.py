"""Beams and columns as chains of elements between their supports."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.axes import dot, project
from rcpost.model.mesh import Kind
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.members.contacts import FREE, WALL, Contacts, along_slabs, with_frames, with_shells
from rcpost.structure.members.holds import Frames
from rcpost.structure.members.runs import find_runs
from rcpost.structure.members.solids import Plates, Sticks, norm
from rcpost.structure.members.spans import Spans, spans_between
from rcpost.structure.members.stations import find_stations
from rcpost.structure.members.sway import PINNED, UNKNOWN_ENDS, flexibilities, swaying_storeys

# The sine of the slope above which a frame is a column: 45 degrees.
_UPRIGHT = 0.7072
# The cosine within which a beam or wall must look along a direction to hold a column in it.
_HOLDS_ALONG = 0.7


@dataclass(frozen=True, eq=False)
class Members:
    """A run is a line of frame elements that goes on through its supports, and a member one span of it. Lengths are mm.

    Attributes:
        member_of, run_of: (job element,) -1 for what is no frame with a section and forces, or without a mesh.
        along: (job element, 2) where its start and its end, in the sense of its forces, lie along its run.
        names: (member,) "beam 12" or "column 7", after the id of its first element.
        columns: (member,) it is steeper than 45 degrees, and runs upwards.
        spans: (member,) its run, ends, `length`, `clear` length, and what holds each end.
        sways: (job element, 2) the spans between what holds it along its z, and along its y. A beam in a slab has no
            clear length there.
        flexibility: (job element, 2, end) k of those spans' ends, as `sway.flexibilities` gives it.
        unbraced, unwalled: (job element, 2) its storey sways that way; and (job element,) nothing is seen to brace it.
        swapped, signs: (job element,) its z lies along its run's y; and (job element, 2) the factors on its My and Mz
            that give the run's.
        storeys: All the spans of the runs, along their z and along their y.
    """

    member_of: Ints
    run_of: Ints
    along: Floats
    names: Texts
    columns: Bools
    spans: Spans
    sways: Spans
    flexibility: Floats
    unbraced: Bools
    unwalled: Bools
    swapped: Bools
    signs: Floats
    storeys: tuple[Spans, ...]

    @classmethod
    def none(cls, count: int) -> "Members":
        return cls(
            np.full(count, -1), np.full(count, -1), np.full((count, 2), np.nan), np.zeros(0, str), np.zeros(0, bool),
            Spans.none(0), Spans.none(count, 2), np.broadcast_to(UNKNOWN_ENDS, (count, 2, 2)).copy(),
            np.zeros((count, 2), bool), np.zeros(count, bool), np.zeros(count, bool), np.ones((count, 2)), (),
        )  # fmt: skip

    def __len__(self) -> int:
        return len(self.names)

    @property
    def positions(self) -> Floats:
        """(job element, 2) as `along`, from the start of its member."""
        return self.along - np.append(self.spans.ends[:, 0], np.nan)[self.member_of, None]


def find_members(job: Job) -> Members:
    """Worked out once, from the job as it was modelled."""
    return _recognised(job.raw)


@kept_per_job
def _recognised(job: Job) -> Members:
    found, mesh, up = Members.none(len(job.elements)), job.elements.mesh, job.elements.up
    if mesh is None or not mesh.unit or job.part(Kind.FRAME) is None:
        return found
    sticks, plates = Sticks.of_frames(job, mesh.unit), Plates.of_shells(job, mesh.unit)
    upright = np.abs(sticks.x @ up) > _UPRIGHT
    runs = find_runs(sticks, upright, up)
    frames = Frames(sticks, runs, upright, find_stations(job), up)
    contacts = Contacts.followed_by(with_frames(sticks, runs, upright), with_shells(sticks, runs, upright, plates, up))
    holds = frames.holding(contacts, plates)
    holds = Contacts.followed_by(holds, frames.unseen(holds))
    # A wall along a column does not divide it.
    beside = upright[holds.stick] & (holds.holder == WALL) & (holds.middles[:, 1] > holds.middles[:, 0] + 1)
    spans, span_of = spans_between(holds[~beside], runs.run, frames.extents)

    own, elements = np.flatnonzero(sticks.checked), sticks.elements[sticks.checked]
    order = own[np.lexsort((frames.extents[own, 0], span_of[own]))]
    firsts = np.sort(order[np.diff(span_of[order], prepend=-1) > 0])
    number = np.zeros(len(spans), int)
    number[span_of[firsts]] = np.arange(len(firsts))
    found.member_of[elements], found.run_of[elements] = number[span_of[own]], runs.run[own]
    found.along[elements] = runs.along(own, sticks.length[own, None] * (0, 1))
    names = np.strings.add(np.where(upright[firsts], "column ", "beam "), job.elements.ids[sticks.elements[firsts]])

    axes = _run_axes(frames)
    cosines = np.einsum("sak,sbk->sab", np.stack([sticks.z, np.cross(sticks.z, sticks.x)], axis=1), axes)
    swapped = np.abs(cosines[:, 0, 1]) > np.abs(cosines[:, 0, 0])
    found.swapped[elements], found.signs[elements] = swapped[own], np.where(cosines.sum(axis=2) < 0, -1, 1)[own]
    always = (norm(holds.direction) == 0) | ~upright[holds.stick]
    always |= (frames.at_ends(holds).any(axis=1) | _is_plane(sticks, plates)) & ~beside
    unwalled, pushes = swaying_storeys(job, frames, contacts, plates, spans[span_of])
    open_ways = np.trace(unwalled, axis1=1, axis2=2).round()
    found.unwalled[elements], storeys = open_ways[own] > 0, []
    for axis in range(2):
        acting = holds[always | (np.abs(dot(holds.direction, axes[holds.stick, axis])) >= _HOLDS_ALONG)]
        every, index = spans_between(acting, runs.run, frames.extents)
        storeys.append(every)
        k = flexibilities(frames, acting, plates, every, axes[:, axis], span_of, spans.length)[index]
        sways = (np.abs(dot(pushes, axes[:, axis])) > 0.3) | (
            (norm(pushes) > 0) & (open_ways == 2) & (k[:, 1] < PINNED)
        )
        at = elements, axis ^ swapped[own]
        for name in ("run", "ends", "faces", "holders"):
            getattr(found.sways, name)[at] = getattr(every, name)[index[own]]
        found.flexibility[at] = k[own]
        found.unbraced[at] = (upright & (sways | (every.holders[index] == FREE).any(axis=1)))[own]
    found.sways.faces[sticks.elements[along_slabs(sticks, upright, plates, up) & sticks.checked]] = 0
    return replace(found, names=names, columns=upright[firsts], spans=spans[span_of[firsts]], storeys=tuple(storeys))


def _run_axes(frames: Frames) -> Floats:
    """(stick, 2, 3) z and y of its run. The sections of one run may be turned, so these follow its first."""
    sticks = frames.sticks
    x = sticks.x * frames.runs.sense[:, None]
    z = project(sticks.z[frames.terminals[frames.runs.run, 0]], x)
    z = np.where(np.isnan(z), sticks.z, z)
    return np.stack([z, np.cross(z, x)], axis=1)


def _is_plane(sticks: Sticks, plates: Plates) -> bool:
    """A plane frame stands for one of many, whose floors hold it across its plane."""
    points = np.vstack([sticks.start, sticks.at(sticks.length)])
    points -= points.mean(axis=0)
    return not len(plates) and bool(np.ptp(points @ np.linalg.eigh(points.T @ points)[1][:, 0]) < 500)
