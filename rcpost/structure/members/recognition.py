"""Beams and columns as chains of elements between their supports."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.axes import dot
from rcpost.model.mesh import Kind
from rcpost.structure.members.contacts import WALL, Contacts, with_frames, with_shells
from rcpost.structure.members.holds import Frames
from rcpost.structure.members.runs import find_runs
from rcpost.structure.members.solids import Plates, Sticks, norm
from rcpost.structure.members.spans import Spans, spans_between
from rcpost.structure.members.stations import find_stations, frames_of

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
        sways: (job element, 2) the spans between what holds it along its z, and along its y.
    """

    member_of: Ints
    run_of: Ints
    along: Floats
    names: Texts
    columns: Bools
    spans: Spans
    sways: Spans

    def __len__(self) -> int:
        return len(self.names)

    @property
    def positions(self) -> Floats:
        """(job element, 2) as `along`, from the start of its member."""
        return self.along - np.append(self.spans.ends[:, 0], np.nan)[self.member_of, None]


def find_members(job: Job) -> Members:
    """Worked out once for a mesh with its sections."""
    part = frames_of(job)
    sizes = [(each.elements.tobytes(), each.layouts.sections.depths[each.layout_of, 2].tobytes()) for each in job.parts]
    heights = part.layouts.height[part.layout_of].tobytes() if part else b""
    return job.elements.kept(("members", *sizes, heights), lambda: _recognised(job))


def _no_spans(*shape: int) -> Spans:
    return Spans(np.full(shape, -1), *np.full((2, *shape, 2), np.nan), np.zeros((*shape, 2), int))


def _recognised(job: Job) -> Members:
    count, mesh, up = len(job.elements), job.elements.mesh, job.elements.up
    member_of, run_of, along = np.full(count, -1), np.full(count, -1), np.full((count, 2), np.nan)
    sways = _no_spans(count, 2)
    if mesh is None or not mesh.unit or frames_of(job) is None or not len(job.elements.of_kind(Kind.FRAME)):
        return Members(member_of, run_of, along, np.zeros(0, str), np.zeros(0, bool), _no_spans(0), sways)
    sticks, plates = Sticks.of_frames(job, mesh.unit), Plates.of_shells(job, mesh.unit)
    upright = np.abs(sticks.x @ up) > _UPRIGHT
    runs = find_runs(sticks, upright, up)
    frames = Frames(sticks, runs, upright, find_stations(job), up)
    contacts = Contacts.joined(with_frames(sticks, runs, upright), with_shells(sticks, runs, upright, plates, up))
    holds = frames.holding(contacts, plates)
    holds = Contacts.joined(holds, frames.unseen(holds))
    at_end = _at_ends(holds, frames)
    # A wall along a column does not divide it.
    beside = upright[holds.stick] & (holds.holder == WALL) & (holds.middles[:, 1] > holds.middles[:, 0] + 1)
    spans, span_of = spans_between(holds[~beside], runs.run, frames.extents)

    own, elements = np.flatnonzero(sticks.checked), sticks.elements[sticks.checked]
    order = own[np.lexsort((frames.extents[own, 0], span_of[own]))]
    firsts = order[np.diff(span_of[order], prepend=-1) > 0]
    firsts = np.sort(firsts)
    number = np.zeros(len(spans), int)
    number[span_of[firsts]] = np.arange(len(firsts))
    member_of[elements], run_of[elements] = number[span_of[own]], runs.run[own]
    along[elements] = runs.along(own, sticks.length[own, None] * (0, 1))
    names = np.strings.add(np.where(upright[firsts], "column ", "beam "), job.elements.ids[sticks.elements[firsts]])

    # The sections of one run may be turned against each other, so both directions are those of its first.
    leading = sticks[frames.terminals[runs.run, 0]]
    turned = np.abs(dot(sticks.z, leading.z)) < _HOLDS_ALONG
    always = (norm(holds.direction) == 0) | ~upright[holds.stick] | ((at_end | _is_plane(sticks, plates)) & ~beside)
    for axis, direction in enumerate((leading.z, np.cross(leading.z, leading.x))):
        along_it = np.abs(dot(holds.direction, direction[holds.stick])) >= _HOLDS_ALONG
        found, found_of = spans_between(holds[always | along_it], runs.run, frames.extents)
        for name in ("run", "ends", "faces", "holders"):
            getattr(sways, name)[elements, axis ^ turned[own]] = getattr(found, name)[found_of[own]]
    return Members(member_of, run_of, along, names, upright[firsts], spans[span_of[firsts]], sways)


def _at_ends(holds: Contacts, frames: Frames) -> Bools:
    ends = frames.extents[frames.terminals, [0, 1]][frames.runs.run[holds.stick]]
    return np.asarray(((holds.faces[:, :1] <= ends + 50) & (holds.faces[:, 1:] >= ends - 50)).any(axis=1))


def _is_plane(sticks: Sticks, plates: Plates) -> bool:
    """A plane frame stands for one of many, whose floors hold it across its plane."""
    points = np.vstack([sticks.start, sticks.at(sticks.length)])
    points -= points.mean(axis=0)
    return not len(plates) and bool(np.ptp(points @ np.linalg.eigh(points.T @ points)[1][:, 0]) < 500)
