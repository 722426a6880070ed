"""Where along its element each point of the frame forces lies, whatever the source calls it."""

import re
from dataclasses import dataclass

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination, terms_of
from rcpost.mapping.part import Part
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Floats, Ints, Texts, ranges
from rcpost.model.mesh import Kind
from rcpost.structure.members.solids import norm

_NAMED = {"i": 0.0, "start": 0.0, "m": 0.5, "mid": 0.5, "middle": 0.5, "centre": 0.5, "j": 1.0, "end": 1.0}
_NUMBER = re.compile(r"(?:.* at )?([0-9]+(?:[.,][0-9]*)?(?:e[-+]?[0-9]+)?)(?: .*)?")
# mm in the units that stations may be given in: m, ft, in, cm and mm.
_UNITS = np.array([1000.0, 304.8, 25.4, 10.0, 1.0])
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


def frames_of(job: Job) -> Part | None:
    return next((part for part in job.parts if part.kind == Kind.FRAME), None)


def element_lengths(job: Job) -> Floats:
    """(job element,) of frames, mm; NaN where the mesh or its unit is not known."""
    lengths, mesh = np.full(len(job.elements), np.nan), job.elements.mesh
    if mesh is not None and mesh.unit:
        frames = np.flatnonzero(mesh.kinds == Kind.FRAME)
        lengths[frames] = norm(mesh.spans(frames)) * mesh.unit
    return lengths


def find_stations(job: Job) -> Stations:
    part = frames_of(job)
    if part is None:
        none, nowhere = np.zeros(0, int), np.zeros(len(job.elements), int)
        return Stations(nowhere, nowhere, none, none, np.zeros(0), np.zeros((0, 0, 6)), np.zeros((0, 6)))
    key = "stations", part.table, part.elements.tobytes(), part.turns.tobytes()
    return job.elements.kept(key, lambda: _stations(job, part))


def _stations(job: Job, part: Part) -> Stations:
    cases, counts = part.table.cases, part.table.counts[part.rows]
    terms, pieces = terms_of([Combination(case, "ultimate", {case: 1.0}) for case in cases], cases), []
    for some in np.array_split(np.arange(len(part)), min(len(part), 1 + counts.sum() * len(cases) // _VALUES_AT_ONCE)):
        chunk = part.chunk(some)
        turned = combine(chunk.read(), terms, chunk.turns)
        pieces.append(np.where(turned.status[..., None] > 0, np.nan, turned.forces))
    values, points = np.concatenate(pieces), ranges(part.table.starts[part.rows], counts)
    owner, firsts = np.repeat(np.arange(len(part)), counts), np.cumsum(counts) - counts
    shares = _shares(part.table.points[points], owner, firsts, element_lengths(job)[part.elements], values)
    order = np.lexsort((shares, owner))
    chosen = [each for each in job.combinations if each.kind == "ultimate"] or job.combinations
    weights = np.array([np.mean([each.factors.get(case, 0.0) for each in chosen]) for case in cases])
    first, every = np.zeros((2, len(job.elements)), int)
    first[part.elements], every[part.elements], values = firsts, counts, values[order]
    gravity = np.einsum("pck,c->pk", np.nan_to_num(values), weights)
    return Stations(first, every, points[order], part.elements[owner], shares[order], values, gravity)


def _shares(labels: Texts, owner: Ints, firsts: Ints, lengths: Floats, values: Floats) -> Floats:
    """By the labels, if they are names, shares or distances. Else evenly, in the sense in which M falls by V dx."""
    distinct, index = np.unique(labels, return_inverse=True)
    named, numbers = np.array([_read(label) for label in distinct.tolist()])[index].T
    counts, rank = np.bincount(owner), np.arange(len(owner)) - firsts[owner]
    given = np.fmax(named, numbers)
    least, most = np.minimum.reduceat(given, firsts), np.maximum.reduceat(given, firsts)
    has_names = np.bincount(owner, np.isfinite(named)) > 0
    as_shares = (most <= 1) & (has_names | (most == 1))
    covered = (least + most)[:, None] * _UNITS / lengths[:, None]
    fits = (np.abs(covered - 1) < 0.15) & (most[:, None] * _UNITS <= 1.01 * lengths[:, None])
    counted = (least == 1) & (most == counts)
    as_distances = ~has_names & ~counted & (fits.any(axis=1) | ((least == 0) & (most > 0)))
    whole = np.where(as_shares, 1.0, np.where(fits.any(axis=1), lengths / _UNITS[fits.argmax(axis=1)], most))
    even = np.where(counted[owner], given - 1, rank) / np.maximum(counts - 1, 1)[owner]
    forces = np.nan_to_num(values)
    falls = -((forces[1:, :, 4:] - forces[:-1, :, 4:]) * (forces[1:, :, 2:0:-1] + forces[:-1, :, 2:0:-1])).sum((1, 2))
    backwards = np.bincount(owner[1:], falls * (rank[1:] > 0), len(counts)) < 0
    even = np.where((backwards & ~counted)[owner], 1 - even, even)
    shares = np.where((as_shares | as_distances)[owner], given / np.maximum(whole, 1e-30)[owner], even)
    return np.clip(np.where(counts[owner] == 1, np.nan_to_num(named, nan=0.5), shares), 0, 1)


def _read(label: str) -> tuple[float, float]:
    number = _NUMBER.fullmatch(label.lower())
    return _NAMED.get(label.lower(), np.nan), float(number[1].replace(",", ".")) if number else np.nan
