"""What frame elements do to the joints at their ends."""

import re

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination, case_names, terms_of
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.axes import dot
from rcpost.model.mesh import Kind
from rcpost.structure.joints.slabs import part_of

_VALUES_AT_ONCE = 500_000
_NAMED_PLACES = {"i": 0.0, "start": 0.0, "mid": 0.5, "middle": 0.5, "j": 1.0, "end": 1.0}


def case_weights(job: Job) -> Floats:
    """(case,) the factors of all ultimate combinations together, in which gravity prevails."""
    ultimate = [each.factors for each in job.combinations if each.kind == "ultimate"]
    return np.array([sum(factors.get(case, 0.0) for factors in ultimate) for case in case_names(job.source)])


def end_actions(job: Job, frames: Ints, at_first_node: Bools, columns: bool) -> tuple[Floats, Floats, Floats, Bools]:
    """For an end of each of `frames`, in global axes and for each of the job's cases; NaN where there are no forces.

    Returns:
        (end, case, 3) the force on the joint; (end, case, 3) the first moment about the frame's axis of the stresses
        that pull on it; (end, case, 3) the torque on it; and (end,) whether the frame has forces at several points.
    """
    (part, index), cases = part_of(job, Kind.FRAME), case_names(job.source)
    # An adapter may have a frame's x run against the order of its nodes.
    forwards = dot(job.bar_x[frames], job.elements.directions(job.project.place)[frames]) >= 0
    at_start = at_first_node == forwards
    forces, has_ends = np.full((len(frames), len(cases), 6), np.nan), np.zeros(len(frames), bool)
    if part is not None:
        known = np.flatnonzero(index[frames] >= 0)
        known = known[np.argsort(index[frames[known]])]
        terms = terms_of([Combination(case, "ultimate", {case: 1.0}) for case in cases], part.table.cases)
        weights = case_weights(job)
        for ends in np.array_split(known, 1 + len(known) * len(cases) // _VALUES_AT_ONCE) if len(known) else ():
            chunk = part.chunk(index[frames[ends]])
            combined = combine(chunk.read(), terms, chunk.turns)
            firsts, counts = np.flatnonzero(np.diff(chunk.owners, prepend=-1)), np.bincount(chunk.owners)
            places = (
                _along_columns(combined.forces, firsts, chunk.owners) if columns else combined.forces[..., 2] @ weights
            )
            named = _named_places(part.table.points[chunk.points], firsts) if forwards[ends].all() else None
            places = places if named is None else named
            order = np.lexsort((places, chunk.owners))
            chosen = order[np.where(at_start[ends], firsts, firsts + counts - 1)]
            forces[ends] = np.where(combined.status[chosen, :, None] > 0, np.nan, combined.forces[chosen])
            has_ends[ends] = counts > 1
    x, z = job.bar_x[frames, None], job.bar_z[frames, None]
    y = np.cross(z, x)
    sign = np.where(at_start, 1.0, -1.0)[:, None, None]
    n, vy, vz, t, my, mz = np.moveaxis(forces[..., None], 2, 0)
    return sign * (n * x + vy * y + vz * z), -(mz * y + my * z), sign * t * x, has_ends


def _named_places(labels: Texts, firsts: Ints) -> Floats | None:
    """The order that the points' names give, which holds whatever the sign of the shear; None unless all have one.

    Numbers must start at 0 or 1 in every frame, as stations do. Others may be the ids of nodes.
    """
    distinct, index = np.unique(labels, return_inverse=True)
    places = np.array([_named_place(label) for label in distinct.tolist()])[index]
    return places if (np.minimum.reduceat(places, firsts) <= 1).all() else None


def _named_place(label: str) -> float:
    if re.fullmatch(r"[0-9]+([.,][0-9]*)?", label):
        return float(label.replace(",", "."))
    return _NAMED_PLACES.get(label.lower(), np.nan)


def _along_columns(forces: Floats, firsts: Ints, owners: Ints) -> Floats:
    """A number that rises along each column, whatever its points are called: the moments fall by V dx.

    A beam's points are put in order by Vz, which rises under gravity. If that misleads, the beam is credited with less
    of the joint's force than it takes.
    """
    shears = np.add.reduceat(forces[..., 1:3], firsts)[owners]
    return -(forces[..., 4] * shears[..., 1] + forces[..., 5] * shears[..., 0]).sum(axis=1)
