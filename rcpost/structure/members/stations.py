"""Where along its element each point of the frame forces lies, whatever the source calls it."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination, terms_of
from rcpost.mapping.part import Part
from rcpost.mapping.stations import frame_lengths, shares_along
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Floats, Ints, ranges
from rcpost.model.mesh import Kind
from rcpost.structure.keeping import kept_per_job

_VALUES_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class Stations:
    """The points of the job's frames, element by element and in rising order along each.

    Attributes:
        first, counts: (job element,) its points here; none if it is no frame that is checked.
        points, elements: (station,) index in the force table, and among the job's elements.
        shares: (station,) from 0 at the element's start to 1 at its end.
        values: (station, case, component) in the sections' axes, in the table's cases; NaN where there is no row.
        gravity: (station, component) the mean of the ultimate combinations, or of all, in which weight prevails.
    """

    first: Ints
    counts: Ints
    points: Ints
    elements: Ints
    shares: Floats
    values: Floats
    gravity: Floats

    def of(self, elements: Ints) -> Ints:
        return ranges(self.first[elements], self.counts[elements])


@kept_per_job
def find_stations(job: Job) -> Stations:
    part = job.part(Kind.FRAME)
    if part is None:
        none, nowhere = np.zeros(0, int), np.zeros(len(job.elements), int)
        return Stations(nowhere, nowhere, none, none, np.zeros(0), np.zeros((0, 0, 6)), np.zeros((0, 6)))
    return _stations(job, part)


def _stations(job: Job, part: Part) -> Stations:
    cases, counts = part.table.cases, part.table.counts[part.rows]
    terms, pieces = terms_of([Combination(case, "ultimate", {case: 1.0}) for case in cases], cases), []
    for some in np.array_split(np.arange(len(part)), min(len(part), 1 + counts.sum() * len(cases) // _VALUES_AT_ONCE)):
        chunk = part.chunk(some)
        turned = combine(chunk.read(), terms, chunk.turns)
        pieces.append(np.where(turned.status[..., None] > 0, np.nan, turned.forces))
    values, points = np.concatenate(pieces), ranges(part.table.starts[part.rows], counts)
    owner, firsts = np.repeat(np.arange(len(part)), counts), np.cumsum(counts) - counts
    shares = shares_along(part.table.points[points], counts, frame_lengths(part, job.elements), values)
    order = np.lexsort((shares, owner))
    chosen = [each for each in job.combinations if each.kind == "ultimate"] or job.combinations
    weights = np.array([np.mean([each.factors.get(case, 0.0) for each in chosen]) for case in cases])
    first, every = np.zeros((2, len(job.elements)), int)
    first[part.elements], every[part.elements], values = firsts, counts, values[order]
    gravity = np.einsum("pck,c->pk", np.nan_to_num(values), weights)
    return Stations(first, every, points[order], part.elements[owner], shares[order], values, gravity)
