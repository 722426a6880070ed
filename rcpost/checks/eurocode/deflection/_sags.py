"""From the displacements of the floors to each element's deflection, and its sag against its span."""

from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from rcpost.checks.base import utilisation
from rcpost.checks.eurocode.deflection._analysis import Analysis
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.structure.floors import Found, find_floors
from rcpost.structure.floors.gauges import slab_gauges
from rcpost.structure.floors.supports import along_runs
from rcpost.structure.members import HOLDERS, find_members
from rcpost.structure.slabs import least_of_each, per_element


@dataclass(frozen=True, eq=False)
class Sags(Columns):
    """(element, combination) in mm, downward. `sag` and `later_sag` are from the supports or the beams.

    Attributes:
        deflection, later: The largest in the element: in all, and after the partitions.
        span, later_span: Where `ratio` and `later_ratio` are greatest.
        working: (element, combination, 3, quantity) see `WORKING`.
        age: (element, 3) creep, modulus and shrinkage.
    """

    elements: Ints
    status: NDArray[np.int8]
    deflection: Floats
    later: Floats
    sag: Floats
    span: Floats
    ratio: Floats
    later_sag: Floats
    later_span: Floats
    later_ratio: Floats
    peak: Floats
    working: Floats
    age: Floats


class _Places(NamedTuple):
    """Where sag is measured: (place,) the index among plates and pieces, and the span."""

    owner: Ints
    span: Floats


class _Gauges:
    """A plate is measured at its corners and centre, from the supports and from the beams; a beam from its ends."""

    def __init__(self, analysis: Analysis) -> None:
        found, nodes = analysis.found, analysis.found.nodes
        self.nodes, plates = nodes, np.arange(len(nodes.plates))
        weights, unknowns = nodes.within(plates, nodes.places[nodes.plates].mean(axis=1))
        self.centres, self.unknowns = weights[:, 0], unknowns[:, 0]
        self.slabs = slab_gauges(found, np.sqrt(analysis.model.areas.sum(axis=1)))
        spans = [each.spans for each in self.slabs]

        members = find_members(analysis.job)
        member = members.member_of[nodes.frames]
        own, ends = members.spans[member], analysis.ends[member]
        free = own.holders == HOLDERS.index("free")
        share = (along_runs(analysis.job, nodes) - own.ends[:, :1]) / np.maximum(own.length, 1)[:, None]
        self.share, self.ends = np.select([free[:, :1], free[:, 1:]], [1, 0], share), ends
        # The stub of a beam within or just beyond its support has no span of its own.
        of_beams = np.maximum(own.length * (1 + free.any(axis=1)), 1500)
        self.places = _Places(
            np.concatenate([*[np.repeat(plates, 5)] * len(spans), len(plates) + np.repeat(np.arange(len(ends)), 2)]),
            np.concatenate([*(each.ravel() for each in spans), np.repeat(of_beams, 2)]),
        )

    def __call__(self, displacements: Floats) -> tuple[Floats, Floats]:
        """At each place: the deflection, and the sag."""
        w = displacements[:, 0]
        centres = (self.centres * displacements.ravel()[self.unknowns]).sum(axis=1)
        of_plates = np.column_stack([w[self.nodes.plates], centres])
        sags = [of_plates - each.base(w) for each in self.slabs]
        of_beams, (first, second) = w[self.nodes.beams], w[self.ends].T[..., None]
        every = [*[of_plates] * len(sags), of_beams], [*sags, of_beams - first - self.share * (second - first)]
        deflection, sag = (np.concatenate([part.ravel() for part in each]) for each in every)
        return deflection, sag


class Deflections(NamedTuple):
    """`at_nodes` (node, 2) is the largest, in all and after the partitions; NaN in a floor that has no result."""

    found: Found
    sags: Sags
    at_nodes: Floats


def find_deflections(job: Job) -> Deflections:
    """Of a job that has floors with supports. Worked out once, for its slabs, its beams and its pictures."""
    return job.elements.kept(("deflections", job.raw), lambda: _deflections(job.raw, cast(Found, find_floors(job))))


def _deflections(job: Job, found: Found) -> Deflections:
    analysis, nodes = Analysis(job, found), found.nodes
    gauges, owners, floors = _Gauges(analysis), np.append(nodes.cells, nodes.frames), np.append(*analysis.floors)
    elements, first, element_of = np.unique(owners, return_index=True, return_inverse=True)
    entry, longest = element_of[gauges.places.owner], np.zeros(floors.max() + 1)
    np.maximum.at(longest, floors[gauges.places.owner], gauges.places.span)
    order = np.argsort(entry, kind="stable")
    starts = np.searchsorted(entry[order], np.arange(len(elements)))

    def stated(key: str) -> Floats:
        of_shells, of_frames = (
            per_element(job, kind, lambda layouts: layouts.stated(lambda spec: getattr(spec, key)), 0.0, elements)
            for kind in (Kind.SHELL, Kind.FRAME)
        )
        return (of_shells + of_frames)[entry]

    def largest(values: Floats) -> Floats:
        return np.maximum.reduceat(values[order], starts)

    def spans_for(sag: Floats) -> Floats:
        """An overhang rises with the span behind it, so a rise has the longest span of its floor."""
        return np.where(sag < 0, longest[floors[gauges.places.owner]], gauges.places.span)

    def worst(sag: Floats, span: Floats, ratio: Floats) -> tuple[Floats, ...]:
        reached: Bools = ratio >= largest(ratio)[entry]
        at = np.flatnonzero(reached)[least_of_each(entry[reached], -sag[reached])]
        return sag[at], span[at], ratio[at]

    precamber, limit, columns = stated("precamber"), stated("deflection_limit"), []
    at_nodes = np.full((len(nodes.places), 2), -np.inf)
    for each in analysis.solve():
        (deflection, sag), (later, later_sag) = gauges(each.total), gauges(each.later)
        span, later_span = spans_for(sag), spans_for(later_sag)
        status = np.select([~each.complete, ~each.converged], [Status.NOT_CHECKED, Status.NO_CONVERGENCE], 0)
        own = np.column_stack([each.total[:, 0], each.later[:, 0]])
        at_nodes = np.maximum(at_nodes, np.where(status[found.floor_of, None] == 0, own, np.nan))
        columns.append((
            status[floors[first]].astype(np.int8), largest(deflection), largest(later),
            *worst(sag, span, utilisation(analysis.rules.sag(sag, precamber, span), span / limit)),
            *worst(later_sag, later_span, utilisation(np.abs(later_sag), later_span / analysis.keys.partition_limit)),
            each.peak[floors[first]], each.working[least_of_each(element_of, -np.abs(each.working[:, 0, 1]))],
        ))  # fmt: skip
    ages = [np.column_stack(x.ages.final)[x.layout_of] for x in (analysis.plates, analysis.beams) if x.ages]
    stacked = (np.stack(each, axis=1) for each in zip(*columns, strict=True))
    return Deflections(found, Sags(elements, *stacked, np.vstack(ages)[first]), at_nodes)  # type: ignore[call-arg]
