"""The moments along runs, so that a point can be checked with those near it and at its member's ends."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.stations import frame_lengths
from rcpost.mechanics.combine import Terms, combine
from rcpost.model.arrays import Bools, Floats, Ints, ranges
from rcpost.model.mesh import Kind
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.members.recognition import find_members
from rcpost.structure.members.spans import PITCH, span_of_each
from rcpost.structure.members.stations import find_stations


class Diagram(NamedTuple):
    """The moments about one axis of a span, as (point, combination) arrays in the axes of each point.

    Attributes:
        larger, smaller: At the ends, by size.
        peak: The largest size anywhere.
        bulge: The largest departure from the line between the ends, which loads along the span cause.
    """

    larger: Floats
    smaller: Floats
    peak: Floats
    bulge: Floats


@dataclass(frozen=True, eq=False)
class Lines:
    """The stations of all frames, run by run and in order along each. Without a mesh, an element is a run.

    Attributes:
        station_of: (point of the force table,)
        places: On the line of all runs, mm.
        values: (station, case, component), with My and Mz in the axes of the run.
        swapped, signs: Of its element, as in `Members`.
        members, storeys: (station, 2) and (station, axis of the run, 2): from and to which station its member reaches,
            and its span between what holds it along that axis.
        cases: Those of `values`.
    """

    station_of: Ints
    places: Floats
    values: Floats
    swapped: Bools
    signs: Floats
    members: Ints
    storeys: Ints
    cases: tuple[str, ...]

    def around(self, points: Ints, terms: Terms) -> "Neighbours":
        """For some points of the force table, in the combinations `terms`."""
        own = self.station_of[points]
        reach = np.concatenate([self.members[own, None], self.storeys[own]], axis=1)
        bounds = np.unique(reach[..., 0].min(axis=1) * (size := len(self.places) + 1) + reach[..., 1].max(axis=1))
        needed = np.unique(ranges(bounds // size, bounds % size - bounds // size))
        forces = combine(self.values[needed], terms, np.tile([1.0, 0.0, 1.0], (len(needed), 1))).forces
        at, reach = np.searchsorted(needed, own), np.searchsorted(needed, reach)
        return Neighbours(
            self.places[needed], forces, at, self.swapped[own], self.signs[own], reach[:, 0], reach[:, 1:]
        )


@dataclass(frozen=True, eq=False)
class Neighbours:
    """`places` and (station, combination, component) `forces` of some stations. The rest is per point: see `Lines`."""

    places: Floats
    forces: Floats
    at: Ints
    swapped: Bools
    signs: Floats
    members: Ints
    storeys: Ints

    def extremes(self, axis: int, reach: Floats) -> tuple[Floats, Floats]:
        """The least and the largest moment within a (point, combination) `reach` of each point, along its member."""
        column, sign = 4 + (axis ^ self.swapped), self.signs[:, axis, None]
        least = sign * self.forces[self.at, :, column]
        most, furthest = least.copy(), reach.max(axis=1)
        for step in (-1, 1):
            point, here = np.arange(len(self.at)), self.at
            while True:
                gone = np.abs(self.places[here] - self.places[self.at[point]])
                goes = (self.members[point, 0] <= here + step) & (here + step < self.members[point, 1])
                if not (goes := goes & (gone < furthest[point])).any():
                    break
                point, here, gone = point[goes], here[goes], gone[goes]
                first, last = (sign[point] * self.forces[at, :, column[point]] for at in (here, here + step))
                stretch = np.maximum(np.abs(self.places[here + step] - self.places[here]), 1e-6)
                share = np.minimum((reach[point] - gone[:, None]) / stretch[:, None], 1)
                moment = np.where(share > 0, first + share * (last - first), least[point])
                least[point], most[point] = np.minimum(least[point], moment), np.maximum(most[point], moment)
                here = here + step
        return least, most

    def diagram(self, axis: int, points: Ints) -> Diagram:
        """Of the spans in which these points lie."""
        along = axis ^ self.swapped[points]
        spans, index = np.unique(np.column_stack([self.storeys[points, along], along]), axis=0, return_inverse=True)
        (start, stop, along), counts = spans.T, spans[:, 1] - spans[:, 0]
        station, span, firsts = (
            ranges(start, counts),
            np.repeat(np.arange(len(spans)), counts),
            np.cumsum(counts) - counts,
        )
        moments = self.forces[station, :, 4 + along[span]]
        first, last = moments[firsts], moments[firsts + counts - 1]
        length = np.maximum(self.places[stop - 1] - self.places[start], 1e-6)
        share = (self.places[station] - self.places[start][span]) / length[span]
        bulge = np.maximum.reduceat(np.abs(moments - first[span] - share[:, None] * (last - first)[span]), firsts)
        in_order, sign, index = np.abs(first) >= np.abs(last), self.signs[points, axis, None], index.ravel()
        larger, smaller = np.where(in_order, first, last), np.where(in_order, last, first)
        peak = np.maximum.reduceat(np.abs(moments), firsts)
        return Diagram(sign * larger[index], sign * smaller[index], peak[index], bulge[index])

    def axial(self, points: Ints) -> Floats:
        return self.forces[self.at[points], :, 0]


@kept_per_job
def find_lines(job: Job) -> Lines | None:
    """None if no frame has a length."""
    part, members = job.part(Kind.FRAME), find_members(job)
    if part is None:
        return None
    stated = part.layouts.stated(lambda spec: bool(spec.effective_length), bool).any() or job.project.keys.members
    if not stated and not np.isfinite(frame_lengths(part, job.elements)).any():
        return None
    stations = find_stations(job)
    elements, run, member = stations.elements, stations.elements, stations.elements
    along = np.tile([0.0, 1000.0], (len(elements), 1))
    if len(members):
        run, member, along = members.run_of[elements], members.member_of[elements], members.along[elements]
    else:
        lengths = np.zeros(len(job.elements))
        lengths[part.elements] = np.nan_to_num(frame_lengths(part, job.elements), nan=1.0)
        along[:, 1] = lengths[elements]
    places = along[:, 0] + (along[:, 1] - along[:, 0]) * (0.5 + (stations.shares - 0.5) * (1 - 1e-4))
    order = np.lexsort((places, along.sum(axis=1), run))
    elements, run, places, values = elements[order], run[order], places[order], stations.values[order]
    swapped, signs = members.swapped[elements], members.signs[elements]
    moments = values[..., 4:] * signs[:, None]
    values[..., 4:] = np.where(swapped[:, None, None], moments[..., ::-1], moments)
    own = _stretches(elements)
    storeys = np.stack([own, own], axis=1)
    for axis, spans in enumerate(members.storeys):
        found = _stretches(span_of_each(spans, run, places[:, None] + np.zeros(2)))
        storeys[:, axis] = np.where(np.diff(found) > 1, found, own)
    station_of = np.zeros(len(part.table.points), int)
    station_of[stations.points[order]] = np.arange(len(order))
    reach = _stretches(member[order])
    return Lines(station_of, run * PITCH + places, values, swapped, signs, reach, storeys, part.table.cases)


def _stretches(numbers: Ints) -> Ints:
    """(entry, 2) from and to where the entries beside each have its number."""
    bounds = np.append(np.flatnonzero(np.diff(numbers, prepend=-2)), len(numbers))
    return np.repeat(np.column_stack([bounds[:-1], bounds[1:]]), np.diff(bounds), axis=0)
